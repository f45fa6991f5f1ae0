"""Even splits. Where a root's paths have ties, its demands are routed one at a time."""

from heapq import heappop, heappush

from trunkline.core.metric.kernel.data import (
    FAR,
    SITE_BITS,
    SITE_MASK,
    WIDTH,
    WORK,
    Net,
    State,
)
from trunkline.core.search.kernel.data import Ints


def has_ties(net: Net, st: State, root: int, row: int) -> bool:
    """Whether any site has two next hops towards the root."""
    distance, via = st.distance[row], st.via[row]
    st.tally[WORK] += 2 * st.tally[WIDTH]
    for arc in range(2 * st.tally[WIDTH]):
        site, onward = st.tail[arc], st.head[arc]
        is_on_path = distance[onward] + st.metric[arc] == distance[site]
        if is_on_path and via[site] != arc and (net.transit[onward] or onward == root):
            return True
    return False


def spread(
    net: Net, st: State, root: int, row: int, metric: Ints, start: int, amount: complex
) -> None:
    """Add one site's traffic to `delta`, each way split evenly at each site.

    Leaves in `hops[root]` and `delay[root]` the most that any of its paths takes.
    """
    distance, count = st.distance[row], 0
    if distance[start] == FAR:
        return
    first, after, tail, ways, heap = st.first, st.after, st.tail, st.outward_ways, st.heap
    inward, hops, delay, next_hops = st.inward, st.hops, st.delay, st.crossing
    inward[start], hops[start], delay[start] = amount.real, 0.0, 0.0
    heappush(heap, (FAR - distance[start]) << SITE_BITS | start)
    while True:  # the farthest first, so that all of a site's traffic has arrived
        site = heappop(heap) & SITE_MASK
        if site == root:
            break
        began, arc = count, first[site]
        while arc >= 0:
            onward = tail[arc]
            is_on_path = distance[onward] + metric[arc ^ 1] == distance[site]
            if is_on_path and (net.transit[onward] or onward == root):
                next_hops[count] = arc ^ 1
                count += 1
            arc = after[arc]
        part = inward[site] / (count - began)
        for at in range(began, count):
            arc = next_hops[at]
            onward = st.head[arc]
            if not ways[onward]:
                inward[onward] = hops[onward] = delay[onward] = st.outward[onward] = 0.0
                heappush(heap, (FAR - distance[onward]) << SITE_BITS | onward)
            ways[onward] += 1
            st.delta[arc] += part
            inward[onward] += part
            hops[onward] = max(hops[onward], hops[site] + 1)
            delay[onward] = max(delay[onward], delay[site] + net.latency[st.link[arc >> 1]])
    _spread_outward(st, root, count, amount.imag)


def _spread_outward(st: State, root: int, count: int, amount: float) -> None:
    """Send `amount` back from the root, over the arcs that `spread` listed."""
    st.outward[root] = amount
    st.tally[WORK] += 15 + 17 * count
    while count:
        count -= 1
        arc = st.crossing[count]
        site = st.head[arc]
        part = st.outward[site] / st.outward_ways[site]
        st.outward[site] -= part
        st.outward_ways[site] -= 1
        st.outward[st.tail[arc]] += part
        st.delta[arc ^ 1] += part
