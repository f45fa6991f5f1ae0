"""Even splits. Where paths tie, a tree will not do, and demands are routed one at a time."""

from heapq import heappop, heappush

from trunkline.core.metric.kernel.data import (
    FAR,
    SITE_BITS,
    SITE_MASK,
    TIED,
    WIDTH,
    WORK,
    Net,
    State,
)
from trunkline.core.search.kernel.data import Ints


def mark_ties(net: Net, st: State, root: int, row: int) -> bool:
    """Mark the sites that have several shortest paths to the root. Returns whether any has."""
    distance, via, is_tied, found = st.distance[row], st.via[row], st.is_tied[row], st.reached
    for site in range(net.sites):
        is_tied[site] = 0
    at = count = 0
    for arc in range(2 * st.tally[WIDTH]):
        site, onward = st.tail[arc], st.head[arc]
        is_second = distance[onward] + st.metric[arc] == distance[site] and via[site] != arc
        if is_second and not is_tied[site] and (net.transit[onward] or onward == root):
            is_tied[site], found[count] = 1, site
            count += 1
    while at < count:
        arc = st.first[found[at]]
        at += 1
        while arc >= 0:
            site = st.tail[arc]
            if via[site] == arc and not is_tied[site]:
                is_tied[site], found[count] = 1, site
                count += 1
            arc = st.after[arc]
    st.tally[WORK] += 4 * st.tally[WIDTH] + 5 * count
    return count > 0


def moves_a_tie(st: State, old: int, new: int, size: int) -> bool:
    """Whether any moved site may have several paths, before or after."""
    if st.tally[TIED] or not st.has_ties[old]:
        return bool(st.tally[TIED])
    is_tied, via = st.is_tied[old], st.via[new]
    for at in range(size):
        site = st.moved[at]
        if is_tied[site] or (via[site] >= 0 and is_tied[st.head[via[site]]]):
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
