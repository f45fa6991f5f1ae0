"""Routing a trial through the failures, until it is plainly too dear.

Each link's settled price has a *witness*: the failure that needs most of it. Until that failure is
routed, the trial will probably need as much. This *pending* price lets most trials end early.
"""

from trunkline.core.metric.kernel.data import (
    CHANGED,
    DOWN,
    FAILED,
    PENDING,
    SIDE,
    TRIAL,
    TRIAL_SCORE,
    WIDTH,
    WORK,
    Net,
    State,
)
from trunkline.core.metric.kernel.prices import price_failure
from trunkline.core.metric.kernel.routes import follow_failure
from trunkline.core.search.kernel.data import INF, Prices


def try_failures(net: Net, pr: Prices, st: State, limit: float, trust: float) -> float:
    """The trial's score; or, as soon as that is above `limit`, its likely score."""
    weigh_stakes(net, st, st.tally[SIDE] ^ 1)
    urgent = _list_urgent(net, st)
    for at in range(urgent + net.groups + st.tally[WIDTH]):
        failure = st.urgent[at] if at < urgent else st.order[at - urgent]
        if st.done[failure] == st.tally[TRIAL]:
            continue
        likely = st.value[TRIAL_SCORE] + trust * st.value[PENDING]
        if likely > limit:
            return likely
        if not _try_failure(net, pr, st, failure):
            return INF
        st.done[failure] = st.tally[TRIAL]
        st.value[PENDING] -= st.stake[failure]
    return st.value[TRIAL_SCORE]


def weigh_stakes(net: Net, st: State, side: int) -> None:
    """For each failure, by how much the links that it witnesses cost more than in normal use."""
    price, witness, calm = st.price[st.tally[SIDE]], st.witness[st.tally[SIDE]], st.calm_price[side]
    stake, pending = st.stake, 0.0
    for failure in range(net.groups + st.tally[WIDTH]):
        stake[failure] = 0.0
    for slot in range(st.tally[WIDTH]):
        if witness[slot] >= 0 and price[slot] > calm[slot]:
            stake[witness[slot]] += price[slot] - calm[slot]
            pending += price[slot] - calm[slot]
    st.value[PENDING] = pending
    st.tally[WORK] += 2 * st.tally[WIDTH]


def sort_failures(net: Net, st: State) -> None:
    """By insertion, since the order changes little."""
    order, stake = st.order, st.stake
    for at in range(1, net.groups + st.tally[WIDTH]):
        failure, place = order[at], at
        while place and stake[order[place - 1]] < stake[failure]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = failure
        st.tally[WORK] += 1 + (at - place >> 1)


def _list_urgent(net: Net, st: State) -> int:
    """The failures of the changed links, and their witnesses. Those tell most about a trial."""
    count, witness = 0, st.witness[st.tally[SIDE]]
    for at in range(0, st.tally[CHANGED], 2):
        slot = st.changed[at] >> 1
        st.urgent[count] = net.groups + slot
        count += 1
        if witness[slot] >= 0:
            st.urgent[count] = witness[slot]
            count += 1
    return count


def _try_failure(net: Net, pr: Prices, st: State, failure: int) -> bool:
    site = failure - net.risk_groups if net.risk_groups <= failure < net.groups else -1
    _take_down(net, st, failure, site)
    count, holds = st.tally[FAILED], True
    if not count:
        return True
    arc = st.failed[0]
    a, b = st.tail[arc], st.head[arc]
    for number in range(net.guarded):
        row = st.trial_row[number]
        if count == 2 and not st.has_ties[row]:
            via, flow = st.via[row], st.flow[row]
            if not ((via[a] == arc and flow[a]) or (via[b] == arc + 1 and flow[b])):
                continue
        if not follow_failure(net, st, number, site):
            holds = False
            break
    st.tally[WORK] += 2 * net.guarded
    for at in range(count):
        st.in_failure[st.failed[at]] = st.metric[st.failed[at]]
    price_failure(net, pr, st, failure)
    return holds


def _take_down(net: Net, st: State, failure: int, site: int) -> None:
    st.tally[FAILED] = 0
    if failure >= net.groups:
        _fail_slot(st, failure - net.groups)
    elif site >= 0:
        arc = st.first[site]
        while arc >= 0:
            _fail_slot(st, arc >> 1)
            arc = st.after[arc]
    else:
        st.tally[WORK] += 2 * st.tally[WIDTH]
        for slot in range(st.tally[WIDTH]):
            for at in range(net.risk_start[st.link[slot]], net.risk_start[st.link[slot] + 1]):
                if net.risks[at] == failure:
                    _fail_slot(st, slot)


def _fail_slot(st: State, slot: int) -> None:
    if st.metric[2 * slot] != DOWN:
        for arc in range(2 * slot, 2 * slot + 2):
            st.failed[st.tally[FAILED]], st.in_failure[arc] = arc, DOWN
            st.tally[FAILED] += 1
