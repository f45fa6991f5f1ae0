"""Turning changes in load into changes in price."""

from trunkline.core.metric.kernel.data import (
    BLUR,
    PENDING,
    SIDE,
    TRIAL,
    TRIAL_CALM,
    TRIAL_SCORE,
    WIDTH,
    WORK,
    Net,
    State,
)
from trunkline.core.search.kernel.data import Prices
from trunkline.core.search.kernel.links import step_for


def blurred_price(net: Net, pr: Prices, st: State, slot: int, need: float) -> float:
    """The step price, less a share of what the step has to spare.

    Steps alone give no reward for a move that only brings a link nearer to a smaller circuit.
    """
    cost, capacity = step_for(pr, st.link[slot], need - net.noise)
    if capacity > 0.0:
        cost -= st.value[BLUR] * cost * (1.0 - need / capacity)
    return cost


def usage(net: Net, st: State, side: int, slot: int) -> float:
    """What a link costs by the unit of its load."""
    there, back = st.normal[side][2 * slot], st.normal[side][2 * slot + 1]
    return net.unit[st.link[slot]] * (max(there, back) if net.pooled else there + back)


def price_normal(net: Net, pr: Prices, st: State, is_protected: bool) -> None:
    """Move `delta` into the trial's normal loads."""
    side, delta = st.tally[SIDE] ^ 1, st.delta
    normal, protected, price = st.normal[side], st.protected[side], st.calm_price[side]
    st.tally[WORK] += st.tally[WIDTH] >> 1
    for arc in range(0, 2 * st.tally[WIDTH], 2):
        if delta[arc] or delta[arc + 1]:
            one, other, slot = delta[arc], delta[arc + 1], arc >> 1
            delta[arc] = delta[arc + 1] = 0j
            before = price[slot] + usage(net, st, side, slot)
            there, back = one.real + other.imag, other.real + one.imag
            normal[arc] += there
            normal[arc + 1] += back
            if is_protected:
                protected[arc] += there
                protected[arc + 1] += back
            st.calm_need[side][slot] = need = max(normal[arc], normal[arc + 1])
            price[slot] = blurred_price(net, pr, st, slot, need)
            st.value[TRIAL_CALM] += price[slot] + usage(net, st, side, slot) - before
            st.tally[WORK] += 18


def price_failure(net: Net, pr: Prices, st: State, failure: int) -> None:
    """Raise the trial's needs to the loads of one failure, which are in `delta`."""
    side, delta, link, failure_ratio = st.tally[SIDE] ^ 1, st.delta, st.link, net.failure_ratio
    protected, needs = st.protected[side], st.need[side]
    st.tally[WORK] += 20 + st.tally[WIDTH]
    for arc in range(0, 2 * st.tally[WIDTH], 2):
        if delta[arc] or delta[arc + 1]:
            one, other, slot = delta[arc], delta[arc + 1], arc >> 1
            delta[arc] = delta[arc + 1] = 0j
            there = protected[arc] + one.real + other.imag
            back = protected[arc + 1] + other.real + one.imag
            need = (there if there > back else back) * failure_ratio[link[slot]]
            if need > needs[slot]:
                needs[slot], st.witness[side][slot] = need, failure
                _raise_price(st, slot, blurred_price(net, pr, st, slot, need))


def _raise_price(st: State, slot: int, price: float) -> None:
    side = st.tally[SIDE]
    before, settled, witness = (
        st.price[side ^ 1][slot],
        st.price[side][slot],
        st.witness[side][slot],
    )
    st.price[side ^ 1][slot] = price
    st.value[TRIAL_SCORE] += price - before
    st.tally[WORK] += 12
    if witness >= 0 and st.done[witness] != st.tally[TRIAL]:
        shown = st.trust[slot] * (min(price, settled) - min(before, settled))
        st.stake[witness] -= shown
        st.value[PENDING] -= shown
