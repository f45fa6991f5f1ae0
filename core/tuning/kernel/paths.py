"""Mending the paths and flows towards one target, after one metric has changed.

Distances are mended first. The nodes whose next hops may have changed are queued meanwhile, and
then split their traffic again, the farthest first.
"""

from heapq import heappop, heappush

from trunkline.core.tuning.kernel.data import (
    FAR,
    NODE_BITS,
    NODE_MASK,
    QUEUED,
    SETTLING,
    STAMP,
    WORK,
    Floats,
    Ints,
    Net,
    State,
)


def route_afresh(net: Net, st: State, slot: int, metric: Ints, target: int) -> None:
    """Find every node's distance, in a slot that has no flows yet."""
    far = st.far[slot]
    for node in range(net.nodes):
        far[node] = FAR
    _bring_nearer(st, far, target, 0)
    _settle(net, st, slot, metric)


def lower(net: Net, st: State, slot: int, metric: Ints, arc: int) -> None:
    """The arc's metric has fallen, so that it is on a shortest path."""
    far, node = st.far[slot], net.tail[arc]
    through = far[net.head[arc]] + metric[arc]
    _queue(st, node)
    if through < far[node]:
        _bring_nearer(st, far, node, through)
        _settle(net, st, slot, metric)


def lift(net: Net, st: State, slot: int, metric: Ints, arc: int, rise: int) -> None:
    """The metric of an arc that was on a shortest path has risen."""
    far, head, next_out = st.far[slot], net.head, net.next_out
    for at in range(_push_back(net, st, slot, metric, net.tail[arc], rise)):
        node = st.doubtful[at]
        least, out = far[node], net.first_out[node]
        while out >= 0:
            least = min(least, far[head[out]] + metric[out])
            out = next_out[out]
        _queue(st, node)
        if least < far[node]:
            _bring_nearer(st, far, node, least)
    _settle(net, st, slot, metric)


def _push_back(net: Net, st: State, slot: int, metric: Ints, start: int, rise: int) -> int:
    """Add `rise` to the distance of each node that has lost all of its shortest paths.

    Returns the number of `doubtful` nodes: those with a second way that is no longer than that.
    """
    far, mark, behind = st.far[slot], st.mark, st.behind
    head, tail, first_out, next_out = net.head, net.tail, net.first_out, net.next_out
    first_in, next_in = net.first_in, net.next_in
    st.tally[STAMP] = stamp = st.tally[STAMP] + 2
    behind[0], at, size, doubts = start, 0, 1, 0
    while at < size:
        node = behind[at]
        at += 1
        if mark[node] > stamp:
            continue
        here, ways, is_lost, arc = far[node], 0, True, first_out[node]
        while arc >= 0:
            longer = far[head[arc]] + metric[arc] - here
            if longer <= rise:
                ways += 1
                if longer == 0:
                    is_lost = False
            arc = next_out[arc]
        if (ways > 1 or not is_lost or node == start) and mark[node] != stamp:
            mark[node], st.doubtful[doubts] = stamp, node
            doubts += 1
        if is_lost:
            mark[node], far[node], arc = stamp + 1, here + rise, first_in[node]
            while arc >= 0:
                if here + metric[arc] == far[tail[arc]]:
                    behind[size] = tail[arc]
                    size += 1
                arc = next_in[arc]
    st.tally[WORK] += size
    return doubts


def _bring_nearer(st: State, far: Ints, node: int, distance: int) -> None:
    far[node] = distance
    heappush(st.nearest, distance << NODE_BITS | node)
    st.tally[SETTLING] += 1


def _queue(st: State, node: int) -> None:
    if not st.is_queued[node]:
        st.is_queued[node] = 1
        st.queue[st.tally[QUEUED]] = node
        st.tally[QUEUED] += 1


def _settle(net: Net, st: State, slot: int, metric: Ints) -> None:
    """Dijkstra's method, from the nodes that have come nearer."""
    far, held, flow, heap = st.far[slot], st.held[slot], st.flow[slot], st.nearest
    tail, first_in, next_in = net.tail, net.first_in, net.next_in
    done, pushed = 0, st.tally[SETTLING]
    while done < pushed:
        key = heappop(heap)
        done += 1
        node = key & NODE_MASK
        here = far[node]
        arc = first_in[node] if here == key >> NODE_BITS else -1
        while arc >= 0:
            before, through = tail[arc], here + metric[arc]
            if through <= far[before]:
                if flow[arc] != held[before]:
                    _queue(st, before)
                if through < far[before]:
                    far[before] = through
                    heappush(heap, through << NODE_BITS | before)
                    pushed += 1
            arc = next_in[arc]
    st.tally[SETTLING] = 0
    st.tally[WORK] += done


def split_again(net: Net, st: State, slot: int, metric: Ints, load: Floats) -> None:
    """Split the traffic evenly at each queued node, and wherever that changes what arrives."""
    far, held, flow, heap = st.far[slot], st.held[slot], st.flow[slot], st.farthest
    head, first_out, next_out = net.head, net.first_out, net.next_out
    is_queued, dust = st.is_queued, net.dust
    done, pushed = 0, st.tally[QUEUED]
    for at in range(pushed):
        node = st.queue[at]
        heappush(heap, node - (far[node] << NODE_BITS))
    while done < pushed:
        node = heappop(heap) & NODE_MASK
        done += 1
        is_queued[node], here, ways, arc = 0, far[node], 0, first_out[node]
        while arc >= 0:
            if far[head[arc]] + metric[arc] == here:
                ways += 1
            arc = next_out[arc]
        share, arc = held[node] / ways if ways else 0.0, first_out[node]
        while arc >= 0:
            after = head[arc]
            now = share if far[after] + metric[arc] == here else 0.0
            more = now - flow[arc]
            if more > dust or more < -dust:
                flow[arc] = now
                held[after] += more
                load[arc] += more
                if not is_queued[after]:
                    is_queued[after] = 1
                    heappush(heap, after - (far[after] << NODE_BITS))
                    pushed += 1
            arc = next_out[arc]
    st.tally[QUEUED] = 0
    st.tally[WORK] += done


def keeps_limits(net: Net, st: State, slot: int, number: int) -> bool:
    """Whether every shortest path to the target of this number is within its limits."""
    far, metric, hops, delay = st.far[slot], st.metric[0], st.hops, st.delay
    for node in range(net.nodes):
        heappush(st.nearest, far[node] << NODE_BITS | node)
    keeps = True
    for _ in range(net.nodes):
        node = heappop(st.nearest) & NODE_MASK
        hops[node], delay[node], arc = 0.0, 0.0, net.first_out[node]
        while arc >= 0:
            after = net.head[arc]
            if far[after] + metric[arc] == far[node]:
                hops[node] = max(hops[node], hops[after] + 1)
                delay[node] = max(delay[node], delay[after] + net.latency[arc])
            arc = net.next_out[arc]
        if hops[node] > net.most_hops[number][node] or delay[node] > net.most_latency[number][node]:
            keeps = False
    st.tally[WORK] += net.nodes
    return keeps
