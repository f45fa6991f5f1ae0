"""One move: ruin, recreate, and then keep it or put everything back."""

import math

from trunkline.core.pricing.staircase import SLACK
from trunkline.core.search.kernel.data import (
    BEST,
    COST,
    FROZEN,
    MOVE,
    OVERLOADED,
    REMOVED,
    TOUCHED,
    UNSAVED,
    WORK,
    Ints,
    Moves,
    Net,
    Prices,
    State,
)
from trunkline.core.search.kernel.links import (
    keep_promise,
    reprice,
    restore_twin,
    touch,
    unlist_open,
)
from trunkline.core.search.kernel.routes import choose_route
from trunkline.core.search.kernel.ruin import ruin
from trunkline.core.search.kernel.sharing import (
    end_rows,
    insert_shared,
    pair_up,
    refresh_load,
    reserve_change,
)
from trunkline.core.support.chance import below, uniform


def settle(net: Net, pr: Prices, st: State) -> float:
    """Reprice the links after the ruin, for any load promised. Returns the change."""
    change = 0.0
    for at in range(st.tally[TOUCHED]):
        link = st.touched[at]
        if net.row:
            refresh_load(net, st, link)
            if net.two_way:
                refresh_load(net, st, net.twin[link])
        change += reprice(net, pr, st, link)
        if st.promised[link]:
            change += keep_promise(net, pr, st, link)
    return change


def order_removed(net: Net, st: State, mv: Moves) -> None:
    """Shuffle the removed legs, then usually sort them largest first."""
    removed = st.removed
    for at in range(1, st.tally[REMOVED]):
        other = below(st, at + 1)
        removed[at], removed[other] = removed[other], removed[at]
    if uniform(st) < mv.shuffle:
        return
    for at in range(1, st.tally[REMOVED]):
        leg = removed[at]
        while at and net.volume[removed[at - 1]] < net.volume[leg]:
            removed[at] = removed[at - 1]
            at -= 1
        removed[at] = leg


def carriage(net: Net, leg: int, links: Ints, length: int, weight: float) -> float:
    """The leg's routing cost, plus `weight` times the worth of the capacity that it takes."""
    rate, unit, rates, units = net.rate, net.unit, 0.0, 0.0
    for slot in range(leg * net.stride, leg * net.stride + length):
        rates += rate[links[slot]]
        units += unit[links[slot]]
    return weight * net.worth[leg] * rates + net.billed[leg] * units


def insert(net: Net, pr: Prices, st: State, leg: int) -> float:
    """Put the leg on its trial route. Returns the cost of the circuits that this adds."""
    if net.row:
        return insert_shared(net, pr, st, leg)
    volume, added = net.volume[leg], 0.0
    for slot in range(leg * net.stride, leg * net.stride + st.trial_length[leg]):
        link = st.trial[slot]
        if not st.is_touched[link]:
            touch(net, st, link)
        st.load[link] += volume
        st.users[link] += 1
        st.room[link] -= volume
        if st.room[link] < 0.0:
            added += reprice(net, pr, st, link)
    return added


def least_carriage(net: Net, leg: int) -> float:
    """The worth of the capacity that the leg takes on its shortest route."""
    return net.worth[leg] * net.to_go[net.source[leg] * net.sites + net.target[leg]]


def try_move(
    net: Net, pr: Prices, st: State, mv: Moves, temperature: float, weight: float, toll: float
) -> bool:
    """Ruin and recreate, giving up as soon as the move cannot be accepted.

    The objective is the cost plus `weight` times the worth of the capacity in use. That term
    rewards freeing capacity before it amounts to a whole circuit.
    """
    allowance = -temperature * math.log(uniform(st))
    st.tally[MOVE] = ruin(net, pr, st, mv, allowance)
    allowance -= settle(net, pr, st)
    order_removed(net, st, mv)
    freed = 0.0
    if net.row:
        pair_up(net, st)
    if net.weighs_reserve:
        freed = -weight * reserve_change(net, st)
        allowance += freed
    for at in range(st.tally[REMOVED]):
        leg = st.removed[at]
        allowance += carriage(net, leg, st.route, st.length[leg], weight)
        allowance -= weight * least_carriage(net, leg)
    reach = mv.reach if uniform(st) < 1.0 - mv.any_link else net.links
    for at in range(st.tally[REMOVED]):
        leg = st.removed[at]
        least = least_carriage(net, leg)
        if allowance < 0.0:
            return False
        bound = allowance + least * (toll + max(toll - weight, 0.0) / 2)
        choose_route(net, pr, st, leg, toll, bound, reach)
        if st.trial_length[leg] == 0:
            return False
        allowance -= insert(net, pr, st, leg) - weight * least
        allowance -= carriage(net, leg, st.trial, st.trial_length[leg], weight)
    for at in range(st.tally[TOUCHED]):
        if st.promised[st.touched[at]]:
            allowance -= reprice(net, pr, st, st.touched[at])
    if net.weighs_reserve:
        allowance -= freed + weight * reserve_change(net, st)
    return allowance >= 0.0


def index_route(net: Net, st: State, leg: int) -> None:
    """Enter the leg's slots in its links' lists."""
    for slot in range(leg * net.stride, leg * net.stride + st.length[leg]):
        link = st.route[slot]
        st.before[slot], st.after[slot] = -1, st.head[link]
        if st.head[link] >= 0:
            st.before[st.head[link]] = slot
        st.head[link] = slot


def adopt_trial(net: Net, st: State, leg: int) -> None:
    """Make the leg's trial route its route."""
    first = leg * net.stride
    st.value[COST] -= carriage(net, leg, st.route, st.length[leg], 0.0)
    for slot in range(first, first + st.length[leg]):
        before, after = st.before[slot], st.after[slot]
        if before >= 0:
            st.after[before] = after
        else:
            st.head[st.route[slot]] = after
        if after >= 0:
            st.before[after] = before
    st.length[leg] = st.trial_length[leg]
    for slot in range(first, first + st.length[leg]):
        st.route[slot] = st.trial[slot]
    index_route(net, st, leg)
    st.value[COST] += carriage(net, leg, st.route, st.length[leg], 0.0)
    if not st.is_unsaved[leg]:
        st.is_unsaved[leg] = 1
        st.unsaved[st.tally[UNSAVED]] = leg
        st.tally[UNSAVED] += 1


def route_changed(net: Net, st: State, leg: int) -> bool:
    """Whether the leg's trial route differs from its route."""
    slot, end = leg * net.stride, leg * net.stride + st.length[leg]
    while slot < end and st.route[slot] == st.trial[slot]:
        slot += 1
    return slot < end or st.length[leg] != st.trial_length[leg]


def end_move(net: Net, st: State, keep: bool) -> None:
    """Keep the trial routes, or put everything back."""
    for at in range(st.tally[REMOVED]):
        leg = st.removed[at]
        st.place[leg] = -1
        if keep and route_changed(net, st, leg):
            adopt_trial(net, st, leg)
    if net.row:
        end_rows(net, st, keep)
    two_way = net.two_way
    for at in range(st.tally[TOUCHED]):
        link = st.touched[at]
        st.is_touched[link], st.promised[link] = 0, 0.0
        if keep:
            st.value[COST] += st.paid[link] - st.old_paid[link]
            st.tally[OVERLOADED] += int(st.room[link] == -1.0) - int(st.old_room[link] == -1.0)
        else:
            st.load[link], st.users[link] = st.old_load[link], st.old_users[link]
            st.paid[link], st.room[link] = st.old_paid[link], st.old_room[link]
        if two_way:
            st.is_touched[net.twin[link]] = 0
            if not keep:
                restore_twin(net, st, link)
        if st.users[link] == 0 and st.room[link] <= SLACK and st.users[net.twin[link]] == 0:
            unlist_open(net, st, link)
    st.tally[WORK] += 40 + 6 * st.tally[TOUCHED]
    st.tally[REMOVED] = st.tally[TOUCHED] = 0
    st.tally[FROZEN] = -1


def save_if_best(net: Net, st: State) -> None:
    """Copy the design if it fits and is the cheapest yet."""
    if st.tally[OVERLOADED] or st.value[COST] >= st.value[BEST] * (1.0 - 1e-11):
        return
    st.value[BEST] = st.value[COST]
    for at in range(st.tally[UNSAVED]):
        leg = st.unsaved[at]
        st.is_unsaved[leg] = 0
        st.best_length[leg] = st.length[leg]
        for slot in range(leg * net.stride, leg * net.stride + st.length[leg]):
            st.best_route[slot] = st.route[slot]
    st.tally[UNSAVED] = 0
