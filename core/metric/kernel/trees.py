"""Mending one root's tree of shortest paths, after a change of metrics or a failure.

Only the *moved* sites are routed again: those that had a path over a changed arc, or gain one.
"""

from heapq import heappop, heappush

from trunkline.core.metric.kernel.data import (
    FAR,
    SITE_BITS,
    SITE_MASK,
    STAMP,
    TIED,
    WORK,
    Amounts,
    Net,
    State,
)
from trunkline.core.search.kernel.data import Ints


def cut_loose(net: Net, st: State, root: int, row: int, arcs: Ints, count: int, was: Ints) -> int:
    """Start `moved` with the sites whose paths began with any of `arcs`. Returns how many."""
    st.tally[STAMP] = stamp = st.tally[STAMP] + 1
    distance, size = st.distance[row], 0
    for at in range(count):
        arc = arcs[at]
        site, onward = st.tail[arc], st.head[arc]
        is_on_path = distance[onward] + was[arc] == distance[site]
        if is_on_path and st.mark[site] != stamp and (net.transit[onward] or onward == root):
            st.mark[site], st.moved[size] = stamp, site
            size += 1
    return size


def add_those_behind(
    net: Net, st: State, old: int, new: int, size: int, was: Ints
) -> tuple[int, int]:
    """Add all sites with a path through a moved one, and forget their distances in row `new`.

    Returns their number, and that of the `crossing` arcs, by which they may find a way out.
    """
    distance, fresh, stamp = st.distance[old], st.distance[new], st.tally[STAMP]
    first, after, tail, mark, moved = st.first, st.after, st.tail, st.mark, st.moved
    transit, crossing = net.transit, st.crossing
    at = crossings = 0
    while at < size:
        site = moved[at]
        at += 1
        fresh[site] = FAR
        here, arc = distance[site], first[site]
        while arc >= 0:
            other = tail[arc]
            if mark[other] != stamp:
                if here + was[arc] == distance[other] and transit[site]:
                    mark[other] = stamp
                    moved[size] = other
                    size += 1
                else:
                    crossing[crossings] = arc ^ 1
                    crossings += 1
            arc = after[arc]
    return size, crossings


def find_paths(
    net: Net, st: State, root: int, new: int, size: int, crossings: int, metric: Ints
) -> tuple[int, int]:
    """Dijkstra's method from the crossing arcs. Sites that gain a path join the moved.

    Returns how many are moved, and how many of those are `reached`.
    """
    distance, via, stamp = st.distance[new], st.via[new], st.tally[STAMP]
    first, after, tail, mark, heap = st.first, st.after, st.tail, st.mark, st.heap
    transit, reached = net.transit, st.reached
    size, waiting = _enter(net, st, root, new, size, crossings, metric)
    count = 0
    while waiting:
        key = heappop(heap)
        waiting -= 1
        site = key & SITE_MASK
        here = distance[site]
        if key >> SITE_BITS != here:
            continue
        reached[count] = site
        count += 1
        arc = first[site] if transit[site] else -1
        while arc >= 0:
            other, through = tail[arc], here + metric[arc]
            if through <= distance[other]:
                is_new = mark[other] != stamp
                if is_new:
                    mark[other], st.moved[size] = stamp, other
                    size += 1
                if through < distance[other]:
                    distance[other], via[other], is_new = through, arc, True
                elif via[other] != arc:
                    st.tally[TIED] = 1
                if is_new:
                    heappush(heap, through << SITE_BITS | other)
                    waiting += 1
            arc = after[arc]
    st.tally[WORK] += 40 + 16 * size
    return size, count


def _enter(
    net: Net, st: State, root: int, new: int, size: int, crossings: int, metric: Ints
) -> tuple[int, int]:
    """Put the tails of the crossing arcs in the heap. Returns the moved, and those in the heap."""
    distance, via, stamp = st.distance[new], st.via[new], st.tally[STAMP]
    mark, head, crossing, waiting = st.mark, st.head, st.crossing, 0
    for at in range(crossings):
        arc = crossing[at]
        onward = head[arc]
        if mark[onward] != stamp and (net.transit[onward] or onward == root):
            site, through = st.tail[arc], distance[onward] + metric[arc]
            if through <= distance[site]:
                is_new = mark[site] != stamp
                if is_new:
                    mark[site], st.moved[size] = stamp, site
                    size += 1
                if through < distance[site]:
                    distance[site], via[site], is_new = through, arc, True
                elif via[site] != arc:
                    st.tally[TIED] = 1
                if is_new:
                    heappush(st.heap, through << SITE_BITS | site)
                    waiting += 1
    return size, waiting


def lift_flows(
    net: Net, st: State, number: int, old: int, new: int, size: int, on: Amounts
) -> None:
    """Take the moved sites' traffic off the old tree, and off the loads `on` its arcs."""
    via, flow, fresh, volume = st.via[old], st.flow[old], st.flow[new], net.volume[number]
    head, mark, moved, stamp = st.head, st.mark, st.moved, st.tally[STAMP]
    for at in range(size):
        site = moved[at]
        fresh[site] = volume[site]
        amount, arc = flow[site], via[site]
        if amount and arc >= 0:
            on[arc] -= amount
            site = head[arc]
            if mark[site] != stamp:
                arc = via[site]
                while arc >= 0:
                    on[arc] -= amount
                    fresh[site] -= amount
                    site = head[arc]
                    arc = via[site]


def lay_flows(st: State, new: int, count: int, on: Amounts) -> None:
    """Put the reached sites' traffic on the new tree."""
    via, flow = st.via[new], st.flow[new]
    head, mark, reached, stamp = st.head, st.mark, st.reached, st.tally[STAMP]
    while count:
        count -= 1
        site = reached[count]
        amount = flow[site]
        if amount:
            arc = via[site]
            on[arc] += amount
            site = head[arc]
            if mark[site] == stamp:
                flow[site] += amount
            else:
                arc = via[site]
                while arc >= 0:
                    on[arc] += amount
                    flow[site] += amount
                    site = head[arc]
                    arc = via[site]
