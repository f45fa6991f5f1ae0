"""The rules that choose which legs to remove, and where to promise capacity."""

import math

from trunkline.core.pricing.staircase import SLACK
from trunkline.core.search.kernel.chance import below, uniform
from trunkline.core.search.kernel.data import (
    CUT,
    FROZEN,
    INF,
    REMOVED,
    WORK,
    Net,
    Prices,
    State,
)
from trunkline.core.search.kernel.links import step_for, touch
from trunkline.core.search.kernel.routes import search_route
from trunkline.core.search.kernel.sharing import list_failures, load_when_cut, refresh_load, spread

# The ruin rules, as cumulative chances. The rest of the moves add a trunk.
RULE_AROUND = 0.30
RULE_SITE = 0.37
RULE_DROP_STEP = 0.49
RULE_DROP_TRUNK = 0.60
RULE_MOVE_TRUNK = 0.94


def take_off(net: Net, st: State, leg: int) -> None:
    """Take the leg off its links, which are repriced later."""
    st.place[leg] = st.tally[REMOVED]
    st.removed[st.tally[REMOVED]] = leg
    st.tally[REMOVED] += 1
    st.trial_length[leg] = 0
    st.tally[WORK] += 8 * st.length[leg]
    volume = net.volume[leg]
    for slot in range(leg * net.stride, leg * net.stride + st.length[leg]):
        link = st.route[slot]
        if not st.is_touched[link]:
            touch(net, st, link)
        st.load[link] -= volume
        st.users[link] -= 1


def remove(net: Net, st: State, leg: int) -> None:
    """Remove the leg, unless it is removed already. A shared backup goes with its route."""
    if st.place[leg] >= 0:
        return
    if net.row:
        other = net.partner[leg]
        if other >= 0 and net.is_spare[other] and st.place[other] < 0:
            spread(net, st, other, st.route, st.length[other], -net.volume[leg])
            take_off(net, st, other)
        spread(net, st, leg, st.route, st.length[leg], -net.volume[leg])
    take_off(net, st, leg)


def leg_on(net: Net, st: State, link: int) -> int:
    """A random leg of those that used the link before this move."""
    slot = st.head[link]
    for _ in range(below(st, st.old_users[link] if st.is_touched[link] else st.users[link])):
        slot = st.after[slot]
    return slot // net.stride


def link_of(net: Net, st: State, leg: int) -> int:
    """A random link of the leg's route."""
    return st.route[leg * net.stride + below(st, st.length[leg])]


def used_link_at(net: Net, st: State, site: int) -> int:
    """A random link of the site that carried traffic before this move, or -1."""
    if st.open_count[site] == 0:
        return -1
    link = st.open_link[net.start[site] + below(st, st.open_count[site])]
    return link if st.head[link] >= 0 else -1


def end_of(net: Net, st: State, link: int) -> int:
    """One end of the link, at random."""
    return net.a[link] if uniform(st) < 0.5 else net.b[link]


def pick_link(net: Net, pr: Prices, st: State, draws: int) -> int:
    """Of a few random links in use, the one that pays most above its rate for what it carries."""
    chosen, most = -1, -INF
    while draws > 0 or chosen < 0:
        draws -= 1
        link = used_link_at(net, st, below(st, net.sites))
        if link >= 0:
            waste = st.paid[link] - net.rate[link] * st.load[link]
            if waste > most:
                chosen, most = link, waste
    return chosen


def remove_around(net: Net, st: State, link: int, legs: int) -> None:
    """Remove legs along a random walk over neighbouring links."""
    for _ in range(legs):
        leg = leg_on(net, st, link)
        remove(net, st, leg)
        if net.partner[leg] >= 0 and uniform(st) < 0.5:
            remove(net, st, net.partner[leg])
        nearby = used_link_at(net, st, end_of(net, st, link_of(net, st, leg)))
        if nearby >= 0:
            link = nearby


def remove_at_site(net: Net, st: State, site: int, most: int) -> None:
    """Remove the legs that end at the site, or `most` of them."""
    first, count = net.ends_start[site], net.ends_start[site + 1] - net.ends_start[site]
    offset = below(st, count)
    for at in range(min(count, most)):
        remove(net, st, net.ends[first + (offset + at) % count])


def shrink_link(net: Net, pr: Prices, st: State, link: int, trunks: bool) -> None:
    """Remove legs until the link needs a trunk less, or just a smaller step."""
    extra = max(st.load[link], st.load[net.twin[link]]) - pr.installed[link]
    goal = (math.ceil(extra / pr.trunk[link] - 1e-9) - 1) * pr.trunk[link] + pr.installed[link]
    paid = -INF if trunks else st.paid[link]
    unload(net, pr, st, link, goal, paid)
    if net.two_way and st.users[net.twin[link]]:
        unload(net, pr, st, net.twin[link], goal, paid)


def unload(net: Net, pr: Prices, st: State, link: int, goal: float, paid: float) -> None:
    """Remove legs until the load is down to `goal`, or costs less than `paid`."""
    slot, turns = st.head[link], 4 * st.users[link]
    for _ in range(below(st, st.users[link])):
        slot = st.after[slot]
    if net.row:
        refresh_load(net, st, link)
    while turns and st.users[link] and st.load[link] > goal + SLACK:
        if paid > -INF and step_for(pr, link, st.load[link])[0] < paid:
            break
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


def link_near(net: Net, st: State, link: int) -> int:
    """A link that could stand in for `link`: from one end, to a site near either end."""
    site = end_of(net, st, link)
    pivot = end_of(net, st, link)
    count = net.start[pivot + 1] - net.start[pivot]
    near = net.near[net.start[pivot] + int(-1.8 * math.log(uniform(st))) % count]
    other = net.between[site * net.sites + net.a[near] + net.b[near] - pivot]
    return other if other >= 0 and pivot != site else near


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


def promise(net: Net, st: State, link: int, load: float) -> None:
    """Have the link's circuits bought for `load` in advance: no single demand could justify it."""
    if not st.is_touched[link]:
        touch(net, st, link)
    st.promised[net.owner[link]] = load


def promise_trunk(net: Net, pr: Prices, st: State, link: int) -> None:
    """Promise one more trunk or, where links are far smaller than that, one more link's worth."""
    load = st.old_load[link] if st.is_touched[link] else st.load[link]
    other = pick_link(net, pr, st, 1)
    usual = st.old_load[other] if st.is_touched[other] else st.load[other]
    if usual < pr.trunk[link] / 2 and uniform(st) < 0.8:
        promise(net, st, link, load + usual * (0.7 + uniform(st)))
    else:
        trunks = math.floor(max(load - pr.installed[link], 0.0) / pr.trunk[link] + 0.25) + 1
        promise(net, st, link, pr.installed[link] + trunks * pr.trunk[link])


def remove_all(net: Net, st: State, link: int) -> None:
    """Remove every leg on the link."""
    slot = st.head[link]
    while slot >= 0:
        remove(net, st, slot // net.stride)
        slot = st.after[slot]


def divert(net: Net, pr: Prices, st: State, link: int, toll: float) -> None:
    """Empty the link, and promise room for all of its load on the best way round.

    This is how small circuits merge into large ones.
    """
    st.tally[FROZEN], twin, site = net.owner[link], net.twin[link], net.b[link]
    load = max(st.load[link], st.load[twin])
    st.barred[link] += 1
    bound = 2 * (st.paid[link] + load * (toll * net.rate[link] + net.unit[link]))
    if search_route(net, pr, st, net.a[link], site, load, net.legs, toll, bound, net.stride):
        for _ in range(st.depth[site]):
            around = st.via[site]
            promise(net, st, around, st.load[around] + load)
            site = net.a[around] + net.b[around] - site
        remove_all(net, st, link)
        if twin != link:
            remove_all(net, st, twin)
    st.barred[link] -= 1


def ruin(net: Net, pr: Prices, st: State, toll: float) -> None:
    """Remove some legs by one of the rules, and perhaps promise capacity nearby."""
    rule = uniform(st)
    link = pick_link(net, pr, st, 1 + below(st, 5))
    if st.load[link] < pr.trunk[link] / 2 and uniform(st) < 0.3:
        divert(net, pr, st, link, toll / 2)
    elif rule < RULE_AROUND:
        remove_around(net, st, link, 1 + below(st, 13))
    elif rule < RULE_SITE:
        remove_at_site(net, st, end_of(net, st, link), 30)
    else:
        if rule < RULE_MOVE_TRUNK:
            shrink_link(net, pr, st, link, rule >= RULE_DROP_STEP)
            if uniform(st) < 0.5:
                st.tally[FROZEN] = net.owner[link]
            remove_around(net, st, link, below(st, 4))
        gift = link_near(net, st, link) if rule >= RULE_DROP_TRUNK else link
        if net.owner[gift] != net.owner[link]:
            remove_attracted(net, st, gift, below(st, 35))
            promise_trunk(net, pr, st, gift)
