"""The rules that choose which legs to remove, and where to promise capacity."""

import math
from bisect import bisect_left

from trunkline.core.pricing.staircase import SLACK
from trunkline.core.search.kernel.data import (
    AROUND,
    CUT,
    DROP_TRUNK,
    FROZEN,
    MOVE_TRUNK,
    REWIRE,
    WORK,
    Moves,
    Net,
    Prices,
    State,
)
from trunkline.core.search.kernel.picking import (
    end_of,
    leg_on,
    link_near,
    link_of,
    pick_link,
    used_link_at,
)
from trunkline.core.search.kernel.removing import promise, remove
from trunkline.core.search.kernel.rings import rewire
from trunkline.core.search.kernel.sharing import list_failures, load_when_cut, refresh_load
from trunkline.core.support.chance import below, uniform

REWIRING_TRIES = 8


def remove_around(net: Net, st: State, link: int, legs: int) -> None:
    """Remove legs along a random walk over neighbouring links."""
    for _ in range(legs):
        leg = leg_on(net, st, link)
        remove(net, st, leg)
        nearby = used_link_at(net, st, end_of(net, st, link_of(net, st, leg)))
        if nearby >= 0:
            link = nearby


def circuit_on(net: Net, pr: Prices, st: State, link: int) -> float:
    """The size of the best-value circuit that the link has, which may be far less than a trunk."""
    need = max(st.load[link], st.load[net.twin[link]]) - pr.installed[link] - SLACK
    if need <= 0.0 or need > pr.capacity[pr.last[link]]:
        return pr.trunk[link]
    return net.circuit[bisect_left(pr.capacity, need, pr.first[link], pr.last[link])]


def shrink_link(net: Net, pr: Prices, st: State, link: int, trunk: float) -> None:
    """Remove legs until the link needs a trunk less."""
    extra = max(st.load[link], st.load[net.twin[link]]) - pr.installed[link]
    goal = (math.ceil(extra / trunk - 1e-9) - 1) * trunk + pr.installed[link]
    unload(net, st, link, goal)
    if net.two_way and st.users[net.twin[link]]:
        unload(net, st, net.twin[link], goal)


def unload(net: Net, st: State, link: int, goal: float) -> None:
    """Remove legs until the load is down to `goal`."""
    slot, turns = st.head[link], 4 * st.users[link]
    for _ in range(below(st, st.users[link])):
        slot = st.after[slot]
    if net.row:
        refresh_load(net, st, link)
    while turns and st.users[link] and st.load[link] > goal + SLACK:
        if not net.row:
            remove(net, st, slot // net.stride)
        elif st.place[slot // net.stride] < 0 and is_needed(
            net, st, slot // net.stride, link, goal
        ):
            remove(net, st, slot // net.stride)
            refresh_load(net, st, link)
        slot = st.after[slot] if st.after[slot] >= 0 else st.head[link]
        turns -= 1


def is_needed(net: Net, st: State, leg: int, link: int, goal: float) -> bool:
    """Whether the leg loads the link in its worst state, or all must go to reach `goal`."""
    if not net.is_spare[leg] or goal <= 0.0:
        return True
    list_failures(net, st, leg)
    st.tally[WORK] += 8 + 2 * st.tally[CUT]
    return load_when_cut(net, st, link, 0.0) >= st.load[link] - SLACK


def remove_attracted(net: Net, st: State, link: int, tries: int) -> None:
    """Remove legs nearby whose routes the link would shorten."""
    a, b = net.a[link] * net.sites, net.b[link] * net.sites
    for _ in range(tries):
        nearby = used_link_at(net, st, end_of(net, st, link))
        if nearby < 0:
            continue
        leg = leg_on(net, st, nearby)
        s, t = net.source[leg], net.target[leg]
        saving = -min(net.to_go[a + s] + net.to_go[b + t], net.to_go[b + s] + net.to_go[a + t])
        for slot in range(leg * net.stride, leg * net.stride + st.length[leg]):
            saving += net.rate[st.route[slot]]
        st.tally[WORK] += 12
        if saving > net.rate[link] * 1.02:
            remove(net, st, leg)


def promise_trunk(net: Net, pr: Prices, st: State, mv: Moves, link: int, trunk: float) -> None:
    """Promise one more trunk or, where links are far smaller than that, one more link's worth."""
    load = st.old_load[link] if st.is_touched[link] else st.load[link]
    other = pick_link(net, st, 1)
    usual = st.old_load[other] if st.is_touched[other] else st.load[other]
    if usual < trunk / 2 and uniform(st) < mv.small_promise:
        promise(net, st, link, load + usual * (0.7 + uniform(st)))
    else:
        trunks = math.floor(max(load - pr.installed[link], 0.0) / trunk + 0.25) + 1
        promise(net, st, link, pr.installed[link] + trunks * trunk)


def draw_move(mv: Moves, draw: float) -> int:
    """The move that a random number from 0 to 1 stands for, by their weights."""
    left = draw * (mv.around + mv.drop_trunk + mv.move_trunk)
    if left < mv.around:
        return AROUND
    return DROP_TRUNK if left < mv.around + mv.drop_trunk else MOVE_TRUNK


def drop(net: Net, pr: Prices, st: State, mv: Moves, link: int, trunk: float) -> None:
    """Shrink the link, and loosen the routes around it."""
    shrink_link(net, pr, st, link, trunk)
    if uniform(st) < mv.freeze:
        st.tally[FROZEN] = net.owner[link]
    remove_around(net, st, link, below(st, mv.legs_beside))


def add_trunk(net: Net, pr: Prices, st: State, mv: Moves, link: int, trunk: float) -> None:
    """Promise a trunk near the link, and remove the legs that might use it.

    With no size given, it is the trunk of the link that gets it.
    """
    near = link_near(net, st, link)
    if net.owner[near] != net.owner[link]:
        remove_attracted(net, st, near, below(st, mv.legs_attracted))
        promise_trunk(net, pr, st, mv, near, trunk or pr.trunk[near])


def ruin(net: Net, pr: Prices, st: State, mv: Moves, allowance: float) -> int:
    """Remove some legs by one of the moves, which it returns, and perhaps promise capacity."""
    if net.has_backups and uniform(st) < mv.rewire:
        for _ in range(REWIRING_TRIES):
            if rewire(net, pr, st, pick_link(net, st, 1), allowance):
                return REWIRE
    move = draw_move(mv, uniform(st))
    link = pick_link(net, st, 1 + below(st, mv.links_compared))
    if move == AROUND:
        remove_around(net, st, link, 1 + below(st, mv.legs_around))
        return move
    own = circuit_on(net, pr, st, link) if uniform(st) < mv.own_circuit else 0.0  # or the trunk
    drop(net, pr, st, mv, link, own or pr.trunk[link])
    if move == MOVE_TRUNK:
        add_trunk(net, pr, st, mv, link, own)
    return move
