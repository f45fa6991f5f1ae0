"""Trying the pending metrics in each case, and then keeping or dropping them.

An arc's *strain* is its utilisation to a high power, so their sum, the cost, follows the fullest.
"""

from trunkline.core.search.kernel.sharing import copy_span
from trunkline.core.tuning.kernel.data import (
    BEST,
    CASES,
    CHANGED,
    COST,
    DOWN,
    FEWEST,
    PENDING,
    POWER,
    SCALE,
    TRIED,
    WORK,
    Net,
    State,
)
from trunkline.core.tuning.kernel.paths import keeps_limits, lift, lower, split_again

SAME = 1e-9
"""Utilisations that differ by less than this share are the same."""


def strain_at(net: Net, st: State, arc: int, load: float) -> float:
    """The arc's strain under some load. Past twice the scale it only doubles, so stays finite."""
    share = max(load, 0.0) / (net.capacity[arc] * st.value[SCALE])
    if share > 2.0:
        return float(2.0 ** st.value[POWER] * share / 2.0)
    return float(share ** st.value[POWER])


def try_case(net: Net, st: State, case: int) -> float:
    """Route a case by the pending metrics, and put the old back. Returns its change of cost."""
    metric, load, trial = st.metric[case], st.load[case], st.trial[case]
    copy_span(load, trial, 0, net.arcs)
    for at in range(st.tally[PENDING]):
        arc = st.pending[at]
        st.was[at] = metric[arc]
        if metric[arc] != DOWN:
            _change(net, st, case, arc, st.wanted[at])
    for at in range(st.tally[PENDING]):
        metric[st.pending[at]] = st.was[at]
    rise, strain = 0.0, st.strain[case]
    for arc in range(net.arcs):
        if trial[arc] != load[arc]:
            rise += strain_at(net, st, arc, trial[arc]) - strain[arc]
    st.tally[WORK] += net.arcs >> 4
    return rise


def _change(net: Net, st: State, case: int, arc: int, new: int) -> None:
    metric, tail, head = st.metric[case], net.tail[arc], net.head[arc]
    old, metric[arc] = metric[arc], new
    least = min(old, new)
    for row in range(case * net.targets, (case + 1) * net.targets):
        far = st.far[st.slot[row]]
        if far[head] + least <= far[tail]:
            slot = _trial_slot(net, st, row)
            if new < old:
                lower(net, st, slot, metric, arc)
            else:
                lift(net, st, slot, metric, arc, new - old)
            split_again(net, st, slot, metric, st.trial[case])
    st.tally[WORK] += net.targets >> 3


def _trial_slot(net: Net, st: State, row: int) -> int:
    if not st.is_tried[row]:
        old = st.slot[row]
        st.slot[row] = new = old ^ 1
        copy_span(st.far[old], st.far[new], 0, net.nodes)
        copy_span(st.held[old], st.held[new], 0, net.nodes)
        copy_span(st.flow[old], st.flow[new], 0, net.arcs)
        st.is_tried[row], st.tried[st.tally[TRIED]] = 1, row
        st.tally[TRIED] += 1
        st.tally[WORK] += 3 + (net.arcs >> 7)
    return st.slot[row]


def trial_keeps_limits(net: Net, st: State) -> bool:
    """Whether the limits on hops and latency hold, once case 0 has been tried."""
    keeps, metric = True, st.metric[0]
    for at in range(st.tally[PENDING]):
        st.was[at], metric[st.pending[at]] = metric[st.pending[at]], st.wanted[at]
    for at in range(st.tally[TRIED]):
        row = st.tried[at]
        if keeps and row < net.targets and net.is_limited[row]:
            keeps = keeps_limits(net, st, st.slot[row], row)
    for at in range(st.tally[PENDING]):
        metric[st.pending[at]] = st.was[at]
    return keeps


def fullest_tried(net: Net, st: State, case: int) -> float:
    """The highest utilisation in a case that has been tried."""
    most, trial, capacity = 0.0, st.trial[case], net.capacity
    for arc in range(net.arcs):
        if trial[arc] > most * capacity[arc]:
            most = trial[arc] / capacity[arc]
    return most


def further_changes(net: Net, st: State) -> int:
    """How many more metrics would differ from today's."""
    more = 0
    for at in range(st.tally[PENDING]):
        arc = st.pending[at]
        more += int(st.wanted[at] != net.today[arc]) - int(st.metric[0][arc] != net.today[arc])
    return more


def drop(st: State) -> None:
    """Forget the trial."""
    for at in range(st.tally[TRIED]):
        st.slot[st.tried[at]] ^= 1
        st.is_tried[st.tried[at]] = 0
    st.tally[TRIED] = 0


def keep(net: Net, st: State) -> None:
    """Make the trial, in which every case took part, the state."""
    for at in range(st.tally[TRIED]):
        st.is_tried[st.tried[at]] = 0
    st.tally[TRIED] = 0
    st.tally[CHANGED] += further_changes(net, st)
    for case in range(st.tally[CASES]):
        for at in range(st.tally[PENDING]):
            if st.metric[case][st.pending[at]] != DOWN:
                st.metric[case][st.pending[at]] = st.wanted[at]
    take_trial_loads(net, st, False)


def take_trial_loads(net: Net, st: State, afresh: bool) -> None:
    """Cost them, and note the metrics if they are the best: the least full, or changing fewer."""
    st.value[COST] = most = 0.0
    for case in range(st.tally[CASES]):
        load, trial, strain, cost = st.load[case], st.trial[case], st.strain[case], 0.0
        for arc in range(net.arcs):
            if afresh or trial[arc] != load[arc]:
                load[arc], strain[arc] = trial[arc], strain_at(net, st, arc, trial[arc])
            cost += strain[arc]
        st.cost[case] = cost
        st.value[COST] += cost
        most = max(most, fullest_tried(net, st, case))
    st.tally[WORK] += st.tally[CASES] * net.arcs >> 3
    is_as_good = most <= st.value[BEST] * (1 + SAME) and st.tally[CHANGED] < st.tally[FEWEST]
    if is_as_good or most < st.value[BEST] * (1 - SAME):
        st.value[BEST], st.tally[FEWEST] = most, st.tally[CHANGED]
        for arc in range(net.arcs):
            st.best[arc] = st.metric[0][arc]
