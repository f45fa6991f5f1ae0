"""What the search calls: `stage` each link of a change, `attempt` it, and `conclude`.

A network's *score* is what the search minimises: blurred prices, and penalties for broken rules.
"""

from trunkline.core.metric.kernel.data import (
    BREACH,
    CALM,
    CHANGED,
    COST,
    DOWN,
    IDLE,
    OVERLOADED,
    PENALTY,
    SCORE,
    SIDE,
    TRIAL,
    TRIAL_CALM,
    TRIAL_SCORE,
    WIDTH,
    WORK,
    Net,
    State,
)
from trunkline.core.metric.kernel.failures import sort_failures, try_failures, weigh_stakes
from trunkline.core.metric.kernel.prices import blurred_price, price_normal, usage
from trunkline.core.metric.kernel.routes import follow_change
from trunkline.core.search.kernel.data import INF, Prices
from trunkline.core.search.kernel.links import step_for
from trunkline.core.search.kernel.sharing import copy_span


def stage(st: State, slot: int, link: int, a: int, b: int, metric: int, reverse: int) -> None:
    """Put new metrics for a link on trial. If it is down, `slot` must be a free one."""
    for arc in range(2 * slot, 2 * slot + 2):
        if st.settled[2 * slot] == DOWN:
            st.tail[arc], st.head[arc] = a, b
            st.after[arc], st.first[b] = st.first[b], arc
            st.link[slot], st.priced[slot] = link, -1.0
        st.metric[arc] = st.in_failure[arc] = metric
        st.changed[st.tally[CHANGED]] = arc
        st.tally[CHANGED] += 1
        a, b, metric = b, a, reverse
    st.tally[WIDTH] = max(st.tally[WIDTH], slot + 1)


def attempt(net: Net, pr: Prices, st: State, limit: float, is_idle: bool) -> float:
    """The score with the staged change; only roughly if above `limit`; INF if it cuts a demand off.

    If the change `is_idle`, it only takes down links that carry nothing in any state.
    """
    st.tally[TRIAL] += 1
    side, width = st.tally[SIDE] ^ 1, st.tally[WIDTH]
    copy_span(st.normal[side ^ 1], st.normal[side], 0, 2 * width)
    copy_span(st.protected[side ^ 1], st.protected[side], 0, 2 * width)
    copy_span(st.calm_need[side ^ 1], st.calm_need[side], 0, width)
    copy_span(st.calm_price[side ^ 1], st.calm_price[side], 0, width)
    st.tally[WORK] += 100 + width
    st.value[TRIAL_CALM], breach = st.value[CALM], 0.0
    for number in range(net.roots):
        holds = follow_change(net, st, number)
        if not holds or number + 1 == net.guarded or number + 1 == net.roots:
            price_normal(net, pr, st, number < net.guarded)
        if not holds:
            return INF
        breach += st.breach[st.trial_row[number]]
    st.value[TRIAL_SCORE] = st.value[TRIAL_CALM] + breach * st.value[PENALTY]
    copy_span(st.calm_need[side], st.need[side], 0, width)
    copy_span(st.calm_price[side], st.price[side], 0, width)
    if not net.guarded:
        return st.value[TRIAL_SCORE]
    if is_idle:
        copy_span(st.need[side ^ 1], st.need[side], 0, width)
        copy_span(st.price[side ^ 1], st.price[side], 0, width)
        copy_span(st.witness[side ^ 1], st.witness[side], 0, width)
        st.value[TRIAL_SCORE] = st.value[SCORE]
        return st.value[SCORE]
    copy_span(st.no_witness, st.witness[side], 0, width)
    return try_failures(net, pr, st, limit)


def conclude(net: Net, pr: Prices, st: State, accept: bool) -> None:
    """Settle the change, which must have been within its limit, or drop it."""
    for at in range(st.tally[CHANGED]):
        arc = st.changed[at]
        metric = st.metric[arc] if accept else st.settled[arc]
        st.settled[arc] = st.metric[arc] = st.in_failure[arc] = metric
        if st.settled[arc & ~1] == DOWN:
            _unlist(st, arc)
    st.tally[CHANGED] = 0
    if accept:
        st.tally[SIDE] ^= 1
        copy_span(st.trial_row, st.row, 0, net.roots)
        st.value[CALM], st.value[SCORE] = st.value[TRIAL_CALM], st.value[TRIAL_SCORE]
        _appraise(net, pr, st)


def rescore(net: Net, pr: Prices, st: State) -> None:
    """Price the settled needs afresh, after a change to the blur or the penalties."""
    side, calm, rest = st.tally[SIDE], 0.0, 0.0
    for slot in range(st.tally[WIDTH]):
        st.calm_price[side][slot] = blurred_price(net, pr, st, slot, st.calm_need[side][slot])
        st.price[side][slot] = blurred_price(net, pr, st, slot, st.need[side][slot])
        calm += st.calm_price[side][slot] + usage(net, st, side, slot)
        rest += st.price[side][slot] - st.calm_price[side][slot]
    st.value[CALM], st.value[SCORE] = calm, calm + rest + st.value[BREACH] * st.value[PENALTY]
    st.tally[WORK] += 18 * st.tally[WIDTH]


def _unlist(st: State, arc: int) -> None:
    site = st.head[arc]
    if st.first[site] == arc:
        st.first[site] = st.after[arc]
    else:
        before = st.first[site]
        while st.after[before] != arc:
            before = st.after[before]
        st.after[before] = st.after[arc]


def _appraise(net: Net, pr: Prices, st: State) -> None:
    """The settled network's true cost, the rules that it breaks, and its dearest failures."""
    side, total, breach = st.tally[SIDE], 0.0, 0.0
    st.tally[IDLE] = 0
    need, priced, cost = st.need[side], st.priced, st.cost
    for slot in range(st.tally[WIDTH]):
        if need[slot] != priced[slot]:
            cost[slot], capacity = step_for(pr, st.link[slot], need[slot] - net.noise)
            st.tally[OVERLOADED] += (capacity < 0.0) - st.is_over[slot]
            priced[slot], st.is_over[slot] = need[slot], capacity < 0.0
        total += cost[slot]
        st.trust[slot] = 1.0
        if need[slot] <= net.noise and st.settled[2 * slot] != DOWN:
            st.tally[IDLE] += 1
        if net.unit[st.link[slot]]:
            total += usage(net, st, side, slot)
    for number in range(net.roots):
        breach += st.breach[st.row[number]]
    st.value[COST], st.value[BREACH] = total, breach
    st.tally[WORK] += 30 + 2 * st.tally[WIDTH]
    if net.guarded:
        weigh_stakes(net, st, side)
        sort_failures(net, st)
