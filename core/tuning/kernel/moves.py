"""Drawing a move: metrics that should take some traffic off a full arc."""

from trunkline.core.support.chance import uniform
from trunkline.core.tuning.kernel.data import (
    CASES,
    CHANGED,
    COST,
    FAR,
    MOST_AT_ONCE,
    PENDING,
    WORK,
    Floats,
    Net,
    Policy,
    State,
)
from trunkline.core.tuning.kernel.trials import further_changes, strain_at


def _drawn(st: State, weights: Floats, size: int, total: float) -> int:
    """A position, in proportion to its weight."""
    left = uniform(st) * total
    for at in range(size):
        left -= weights[at]
        if left < 0:
            return at
    return size - 1


def propose(net: Net, st: State, policy: Policy) -> int:
    """Make a move pending. Returns the case that it is meant for, or -1 if none was found."""
    st.tally[PENDING] = 0
    case = _drawn(st, st.cost, st.tally[CASES], st.value[COST])
    if st.tally[CHANGED] and uniform(st) < policy.undo:
        pend_with_siblings(net, st, _a_changed_arc(net, st), 0, uniform(st) < policy.together)
        return case
    hot = _drawn(st, st.strain[case], net.arcs, st.cost[case])
    st.tally[WORK] += net.arcs >> 5
    if uniform(st) < policy.blind:
        arc = int(uniform(st) * net.arcs)
        swing = 2 * uniform(st) - 1
        step = int(st.metric[0][arc] * ((1 + policy.stretch) ** (swing * abs(swing)) - 1))
        step = step or (1 if swing > 0 else -1)
    elif uniform(st) < policy.wild:
        arc, step = hot, 1 + int(st.metric[0][hot] * policy.stretch * uniform(st) ** 3)
    else:
        arc, step = _gentlest_diversion(net, st, policy, case, hot)
    if step == 0 or net.is_drained[arc] or not 1 <= st.metric[0][arc] + step <= net.largest:
        return -1
    pend_with_siblings(net, st, arc, st.metric[0][arc] + step, uniform(st) < policy.together)
    return case if _make_room(net, st) else -1


def pend_with_siblings(net: Net, st: State, arc: int, new: int, together: bool) -> None:
    """Give an arc a new metric, or today's if that is 0. Its equals in parallel may go with it."""
    old, other = st.metric[0][arc], arc
    while st.tally[PENDING] < MOST_AT_ONCE:
        wanted = new or net.today[other]
        if st.metric[0][other] == old != wanted and not _is_pending(st, other):
            st.pending[st.tally[PENDING]], st.wanted[st.tally[PENDING]] = other, wanted
            st.tally[PENDING] += 1
        other = net.sibling[other]
        if other == arc or not together:
            break


def _is_pending(st: State, arc: int) -> bool:
    count = 0
    for at in range(st.tally[PENDING]):
        count += st.pending[at] == arc
    return count > 0


def _make_room(net: Net, st: State) -> bool:
    """Undo other changes, if the move would make too many. Returns whether it is now allowed."""
    for _ in range(MOST_AT_ONCE):
        if st.tally[CHANGED] + further_changes(net, st) <= net.most_changes:
            return True
        if st.tally[CHANGED]:
            pend_with_siblings(net, st, _a_changed_arc(net, st), 0, True)
    return False


def _a_changed_arc(net: Net, st: State) -> int:
    left, metric, arc = int(uniform(st) * st.tally[CHANGED]), st.metric[0], -1
    while left >= 0:
        arc += 1
        left -= metric[arc] != net.today[arc]
    st.tally[WORK] += net.arcs >> 5
    return arc


def _gentlest_diversion(
    net: Net, st: State, policy: Policy, case: int, hot: int
) -> tuple[int, int]:
    """Of a few diversions, the arc and step of the one that should disturb other traffic least."""
    users = 0
    for row in range(case * net.targets, (case + 1) * net.targets):
        if st.flow[st.slot[row]][hot] > net.dust:
            st.users[users] = st.slot[row]
            users += 1
    st.tally[WORK] += net.targets >> 4
    found = best_arc = best_step = 0
    for _ in range(policy.tries if users else 0):
        arc, step = _diversion(net, st, policy, case, st.users[int(uniform(st) * users)], hot)
        if step and (not found or abs(step) < abs(best_step)):
            best_arc, best_step = arc, step
        found += step != 0
        if found == policy.draws:
            break
    return best_arc, best_step


def _diversion(
    net: Net, st: State, policy: Policy, case: int, slot: int, hot: int
) -> tuple[int, int]:
    """An arc, and a step of its metric that sends one target's traffic round the hot arc.

    The step is 0 if no way round was drawn, or if even that traffic would be worse off on it.
    """
    far, metric = st.far[slot], st.metric[case]
    old_size = _climb(net, st, policy, slot, hot)
    used = st.old_path[old_size - 1]
    fork, other = net.tail[used], _another_way(net, st, used)
    slack = far[net.head[other]] + metric[other] - far[fork]
    if other == used or slack > FAR // 2:
        return 0, 0
    climbed, st.new_path[0] = old_size, other
    old_size, new_size = _until_they_meet(net, st, slot, case, old_size)
    is_whole = slack == 0 or uniform(st) < 0.5
    amount = st.flow[slot][used] * (1.0 if is_whole else 0.5)
    if not new_size or _rise(net, st, case, amount, old_size, new_size) >= 0:
        return 0, 0
    step, is_anywhere = slack + int(is_whole), uniform(st) < policy.anywhere
    if uniform(st) < policy.lower:
        arc = st.new_path[int(uniform(st) * new_size)] if is_anywhere else other
        if metric[arc] > step:
            return arc, -step
    return st.old_path[int(uniform(st) * old_size) if is_anywhere else climbed - 1], step


def _climb(net: Net, st: State, policy: Policy, slot: int, hot: int) -> int:
    """Go some way up the flow from the hot arc, noting it in `old_path`. Returns its length."""
    flow, size = st.flow[slot], 1
    st.old_path[0] = hot
    while uniform(st) < policy.climb:
        arc, chosen, total = net.first_in[net.tail[st.old_path[size - 1]]], -1, 0.0
        while arc >= 0:
            if flow[arc] > 2 * net.dust:
                total += flow[arc]
                chosen = arc if chosen < 0 or uniform(st) * total < flow[arc] else chosen
            arc = net.next_in[arc]
        if chosen < 0:
            break
        st.old_path[size] = chosen
        size += 1
    st.tally[WORK] += size + 2
    return size


def _another_way(net: Net, st: State, used: int) -> int:
    """Any other arc from the same node, or this one if there is none."""
    arc, chosen, count = net.first_out[net.tail[used]], used, 0
    while arc >= 0:
        if arc != used:
            count += 1
            chosen = arc if uniform(st) * count < 1 else chosen
        arc = net.next_out[arc]
    return chosen


def _until_they_meet(net: Net, st: State, slot: int, case: int, old_size: int) -> tuple[int, int]:
    """Follow both paths, and give their lengths. The new has none if it leads to the hot arc."""
    far, metric, hot, new_size = st.far[slot], st.metric[case], st.old_path[0], 1
    old, new = net.head[hot], net.head[st.new_path[0]]
    while old != new:
        is_new = far[new] >= far[old]
        node = new if is_new else old
        arc = net.first_out[node]
        while far[net.head[arc]] + metric[arc] != far[node]:
            arc = net.next_out[arc]
        if arc == hot:
            return old_size, 0
        if is_new:
            st.new_path[new_size], new = arc, net.head[arc]
            new_size += 1
        else:
            st.old_path[old_size], old = arc, net.head[arc]
            old_size += 1
    st.tally[WORK] += old_size + new_size
    return old_size, new_size


def _rise(net: Net, st: State, case: int, amount: float, old_size: int, new_size: int) -> float:
    """The change of cost if that much traffic, and no other, left the old path for the new."""
    load, strain, rise = st.load[case], st.strain[case], 0.0
    for at in range(old_size):
        arc = st.old_path[at]
        rise += strain_at(net, st, arc, load[arc] - amount) - strain[arc]
    for at in range(new_size):
        arc = st.new_path[at]
        rise += strain_at(net, st, arc, load[arc] + amount) - strain[arc]
    return rise
