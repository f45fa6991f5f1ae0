"""One root's traffic, routed again: the change in load, and the limits that it breaks."""

from trunkline.core.metric.kernel.data import (
    CHANGED,
    FAILED,
    FAR,
    TIED,
    WORK,
    Net,
    State,
)
from trunkline.core.metric.kernel.ties import mark_ties, moves_a_tie, spread
from trunkline.core.metric.kernel.trees import (
    add_those_behind,
    cut_loose,
    find_paths,
    lay_flows,
    lift_flows,
)
from trunkline.core.search.kernel.data import Ints
from trunkline.core.search.kernel.sharing import copy_span


def follow_change(net: Net, st: State, number: int) -> bool:
    """Route a root by the metrics on trial. Returns whether all its demands have a path."""
    root, old, count = net.root[number], st.row[number], st.tally[CHANGED]
    st.trial_row[number] = old
    st.tally[WORK] += 6 + 2 * count
    size = cut_loose(net, st, root, old, st.changed, count, st.settled)
    if not size and not _attracts(st, old):
        return True
    st.trial_row[number] = new = old ^ 1
    _copy_row(net, st, old, new)
    size, crossings = add_those_behind(net, st, old, new, size, st.settled)
    for at in range(count):
        st.crossing[crossings + at] = st.changed[at]
    size, reached = find_paths(net, st, root, new, size, crossings + count, st.metric)
    if reached < size and _cuts_off(net, st, number, new, size, -1):
        return False
    is_split = moves_a_tie(st, old, new, size)
    lift_flows(net, st, number, old, new, size, st.unused if is_split else st.delta)
    lay_flows(st, new, reached, st.unused if is_split else st.delta)
    if is_split:
        _split_again(net, st, number, old, new, size, st.settled, st.metric)
    st.has_ties[new] = (is_split or st.has_ties[old] > 0) and mark_ties(net, st, root, new)
    st.breach[new] = _breach(net, st, number, new)
    return True


def follow_failure(net: Net, st: State, number: int, failed_site: int) -> bool:
    """The same, while the `failed` arcs are down. Demands that end at a failed site drop out."""
    root, old, new = net.root[number], st.trial_row[number], 2 * net.roots
    size = cut_loose(net, st, root, old, st.failed, st.tally[FAILED], st.metric)
    if not size:
        return True
    _copy_row(net, st, old, new)
    size, crossings = add_those_behind(net, st, old, new, size, st.metric)
    size, reached = find_paths(net, st, root, new, size, crossings, st.in_failure)
    if reached < size and _cuts_off(net, st, number, new, size, failed_site):
        return False
    if moves_a_tie(st, old, new, size):
        _split_again(net, st, number, old, new, size, st.metric, st.in_failure)
    else:
        lift_flows(net, st, number, old, new, size, st.delta)
        lay_flows(st, new, reached, st.delta)
    return True


def _attracts(st: State, row: int) -> bool:
    """Whether any changed arc is now as short as the path from its tail."""
    distance = st.distance[row]
    for at in range(st.tally[CHANGED]):
        arc = st.changed[at]
        if distance[st.head[arc]] + st.metric[arc] <= distance[st.tail[arc]]:
            return True
    return False


def _copy_row(net: Net, st: State, old: int, new: int) -> None:
    copy_span(st.distance[old], st.distance[new], 0, net.sites)
    copy_span(st.via[old], st.via[new], 0, net.sites)
    copy_span(st.flow[old], st.flow[new], 0, net.sites)
    st.tally[TIED] = 0
    st.tally[WORK] += net.sites >> 2


def _cuts_off(net: Net, st: State, number: int, new: int, size: int, failed_site: int) -> bool:
    """Whether any moved site with traffic has no path, though neither end has failed."""
    for at in range(size):
        site = st.moved[at]
        if st.distance[new][site] == FAR:
            st.via[new][site] = -1
            if net.volume[number][site] and failed_site != site and failed_site != net.root[number]:
                return True
    return False


def _split_again(
    net: Net, st: State, number: int, old: int, new: int, size: int, was: Ints, now: Ints
) -> None:
    for at in range(size):
        site = st.moved[at]
        amount = net.volume[number][site]
        if amount:
            spread(net, st, net.root[number], old, was, site, -amount)
            spread(net, st, net.root[number], new, now, site, amount)


def _breach(net: Net, st: State, number: int, row: int) -> float:
    """For each limit that a path breaks: 1, and the share of the path that is too much."""
    root, via, total = net.root[number], st.via[row], 0.0
    for limit in range(net.limit_start[number], net.limit_start[number + 1]):
        site = net.limit_site[limit]
        hops = delay = 0.0
        if st.has_ties[row] and st.is_tied[row][site]:
            spread(net, st, root, row, st.metric, site, 0j)
            hops, delay = st.hops[root], st.delay[root]
        else:
            while via[site] >= 0:
                hops += 1.0
                delay += net.latency[st.link[via[site] >> 1]]
                site = st.head[via[site]]
        if hops > net.hop_limit[limit]:
            total += 2 - net.hop_limit[limit] / hops
        if delay > net.latency_limit[limit]:
            total += 2 - net.latency_limit[limit] / delay
        st.tally[WORK] += 6
    return total
