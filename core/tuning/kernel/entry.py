"""What the annealer calls."""

import math

from trunkline.core.search.kernel.sharing import copy_span
from trunkline.core.support.chance import uniform
from trunkline.core.tuning.kernel.data import (
    CASES,
    COST,
    FEE,
    HEAT,
    MOVES,
    PENDING,
    POWER,
    WORK,
    Net,
    Policy,
    State,
)
from trunkline.core.tuning.kernel.moves import pend_with_siblings, propose
from trunkline.core.tuning.kernel.paths import route_afresh, split_again
from trunkline.core.tuning.kernel.trials import (
    drop,
    fullest_tried,
    further_changes,
    keep,
    take_trial_loads,
    trial_keeps_limits,
    try_case,
)


def route_row(net: Net, st: State, row: int) -> None:
    """Add a row's traffic to its case's load. Its slot is to hold what each node sends."""
    case, slot = row // net.targets, st.slot[row]
    for arc in range(net.arcs):
        st.flow[slot][arc] = 0.0
    route_afresh(net, st, slot, st.metric[case], net.target[row % net.targets])
    split_again(net, st, slot, st.metric[case], st.load[case])


def recost(net: Net, st: State) -> None:
    """Cost the loads again, after a change of the cases, the power or the scale."""
    for case in range(st.tally[CASES]):
        copy_span(st.load[case], st.trial[case], 0, net.arcs)
    take_trial_loads(net, st, True)


def anneal(net: Net, st: State, policy: Policy, work: int) -> None:
    """Try moves for about this much work."""
    end = st.tally[WORK] + work
    while st.tally[WORK] < end:
        st.tally[WORK] += 5
        case = propose(net, st, policy)
        if case < 0:
            continue
        st.tally[MOVES] += 1
        # Heat and fee are shares of the utilisation, and the cost goes as a power of that.
        leeway = -st.value[HEAT] * math.log(uniform(st)) - st.value[FEE] * further_changes(net, st)
        allowed = st.value[COST] * (math.exp(st.value[POWER] * leeway) - 1)
        if _is_within(net, st, policy, case, allowed) and trial_keeps_limits(net, st):
            keep(net, st)
        else:
            drop(st)


def _is_within(net: Net, st: State, policy: Policy, first: int, allowed: float) -> bool:
    """Whether the cost rises by no more than that. It gives up once the other cases are unlikely
    to make up for those that were tried.
    """
    rise, untried = try_case(net, st, first), st.value[COST] - st.cost[first]
    if rise > max(allowed, 0.0):
        return False
    for case in range(st.tally[CASES]):
        if case != first:
            if rise - policy.veto * untried > allowed:
                return False
            rise += try_case(net, st, case)
            untried -= st.cost[case]
    return rise <= allowed


def undo_if_needless(net: Net, st: State, arc: int, ceiling: float) -> bool:
    """Give an arc today's metric, with its parallels or alone, unless that passes the ceiling."""
    if st.metric[0][arc] == net.today[arc]:
        return False
    if _undo(net, st, arc, True, ceiling):
        return True
    return st.tally[PENDING] > 1 and _undo(net, st, arc, False, ceiling)


def _undo(net: Net, st: State, arc: int, together: bool, ceiling: float) -> bool:
    st.tally[PENDING] = 0
    pend_with_siblings(net, st, arc, 0, together)
    for case in range(st.tally[CASES]):
        try_case(net, st, case)
        if fullest_tried(net, st, case) > ceiling:
            drop(st)
            return False
    if not trial_keeps_limits(net, st):
        drop(st)
        return False
    keep(net, st)
    return True
