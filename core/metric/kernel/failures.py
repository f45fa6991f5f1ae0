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
    STAMP,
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


def try_failures(net: Net, pr: Prices, st: State, limit: float) -> float:
    """The trial's score; or, as soon as that is above `limit`, its likely score."""
    urgent = _list_urgent(net, st)
    weigh_stakes(net, st, st.tally[SIDE] ^ 1)
    for at in range(urgent + net.groups + st.tally[WIDTH]):
        failure = st.urgent[at] if at < urgent else st.order[at - urgent]
        if st.done[failure] == st.tally[TRIAL]:
            continue
        likely = st.value[TRIAL_SCORE] + st.value[PENDING]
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
            amount = st.trust[slot] * (price[slot] - calm[slot])
            stake[witness[slot]] += amount
            pending += amount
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
    """The failures that tell most about a trial: those of its links, and the witnesses near it.

    A link is near if it meets a changed one, or its normal load has changed. It is trusted less.
    """
    side, count, near = st.tally[SIDE], 0, net.near_trust
    st.tally[STAMP] = stamp = st.tally[STAMP] + 1
    for at in range(0, st.tally[CHANGED], 2):
        arc = st.changed[at]
        st.mark[st.tail[arc]] = st.mark[st.head[arc]] = stamp
        st.urgent[count] = net.groups + (arc >> 1)
        count += 1
    witness, was, now = st.witness[side], st.calm_need[side], st.calm_need[side ^ 1]
    mark, tail, trust, far = st.mark, st.tail, st.trust, net.far_trust
    for slot in range(st.tally[WIDTH]):
        trust[slot] = far
        if now[slot] != was[slot] or max(mark[tail[2 * slot]], mark[tail[2 * slot + 1]]) == stamp:
            trust[slot] = near if st.metric[2 * slot] != DOWN else 0.0
            if witness[slot] >= 0:
                st.urgent[count] = witness[slot]
                count += 1
    st.tally[WORK] += 2 * st.tally[WIDTH]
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
