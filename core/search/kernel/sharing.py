"""Shared backups: each link's load in each failure."""

from typing import Any

from trunkline.core.search.kernel.data import (
    CUT,
    FREE,
    INF,
    REMOVED,
    TOUCHED,
    WIDTH,
    WORK,
    Floats,
    Ints,
    Net,
    Prices,
    State,
)
from trunkline.core.search.kernel.links import reprice, touch


def largest(values: Floats, first: int, end: int) -> float:
    """The largest of `values[first:end]`."""
    return max(values[first:end])


def copy_span(source: list[Any], target: list[Any], first: int, end: int) -> None:
    """Copy `source[first:end]` to the same place in `target`."""
    target[first:end] = source[first:end]


def list_failures(net: Net, st: State, leg: int) -> None:
    """Put in `cut` the failures that change the leg's load: those of its demand's working route.

    The failure of one of its own sites frees the working route, and calls on no backup.
    """
    working = net.partner[leg] if net.is_spare[leg] else leg
    links, length = st.route, st.length[working]
    if st.place[working] >= 0:
        links, length = st.trial, st.trial_length[working]
    cut, count, site = st.cut, 0, net.source[working]
    for slot in range(working * net.stride, working * net.stride + length):
        link = links[slot]
        cut[count] = st.column[link]
        count += 1
        for at in range(net.risk_start[link], net.risk_start[link + 1]):
            cut[count], earlier = 1 + net.risks[at], 0
            while cut[earlier] != cut[count]:
                earlier += 1
            count += int(earlier == count)
        if net.site_disjoint:
            site = net.a[link] + net.b[link] - site
            if leg == working or site != net.target[working]:
                cut[count] = net.site_column + site
                count += 1
    if net.site_disjoint and leg == working:
        cut[count] = net.site_column + net.source[working]
        count += 1
    st.tally[CUT] = count


def spread(net: Net, st: State, leg: int, links: Ints, length: int, volume: float) -> None:
    """Add `volume` of the leg to its links' rows. A failure frees a route and loads its backup."""
    list_failures(net, st, leg)
    extra, cut, count, is_spare = st.extra, st.cut, st.tally[CUT], net.is_spare[leg]
    change = volume if is_spare else -volume
    for slot in range(leg * net.stride, leg * net.stride + length):
        row = links[slot] * net.row
        if not is_spare:
            extra[row] += volume
        for at in range(count):
            extra[row + cut[at]] += change
    st.tally[WORK] += 6 + (2 + count) * length // 2


def refresh_load(net: Net, st: State, link: int) -> None:
    """Work out the link's load from its row."""
    row, load = link * net.row, 0.0
    if st.users[link]:
        worst = st.extra[row] + largest(st.extra, row + 1, row + st.tally[WIDTH])
        load = max(st.extra[row], net.failure_ratio[link] * worst)
    st.load[link] = load
    st.tally[WORK] += 4 + st.tally[WIDTH] // 12


def load_when_cut(net: Net, st: State, link: int, volume: float) -> float:
    """The load that the failures in `cut` ask of the link, with `volume` more in each."""
    extra, cut, row, most = st.extra, st.cut, link * net.row, -INF
    for at in range(st.tally[CUT]):
        if extra[row + cut[at]] > most:
            most = extra[row + cut[at]]
    return net.failure_ratio[link] * (extra[row] + most + volume)


def insert_shared(net: Net, pr: Prices, st: State, leg: int) -> float:
    """As `insert`."""
    first, added = leg * net.stride, 0.0
    for slot in range(first, first + st.trial_length[leg]):
        if not st.is_touched[st.trial[slot]]:
            touch(net, st, st.trial[slot])
    spread(net, st, leg, st.trial, st.trial_length[leg], net.volume[leg])
    for slot in range(first, first + st.trial_length[leg]):
        link = st.trial[slot]
        before = st.load[link]
        st.users[link] += 1
        refresh_load(net, st, link)
        st.room[link] -= st.load[link] - before
        if st.room[link] < 0.0:
            added += reprice(net, pr, st, link)
    return added


def reserve_change(net: Net, st: State) -> float:
    """The worth of what this move has added to the capacity held in reserve for failures."""
    total = 0.0
    for at in range(st.tally[TOUCHED]):
        link = st.touched[at]
        for _ in range(1 + net.two_way):
            normal = st.extra[link * net.row] - st.old_extra[link * net.row]
            total += net.rate[link] * (st.load[link] - st.old_load[link] - normal)
            link = net.twin[link]
    return total


def pair_up(net: Net, st: State) -> None:
    """Have each removed backup follow its route, since its cost depends on what cuts that."""
    count = 0
    for at in range(st.tally[REMOVED]):
        leg = st.removed[at]
        other = net.partner[leg]
        if not net.is_spare[leg] or st.place[other] < 0:
            st.order[count] = leg
            count += 1
            if other >= 0 and not net.is_spare[leg]:
                st.order[count] = other
                count += 1
    for at in range(count):
        st.removed[at] = st.order[at]


def end_rows(net: Net, st: State, keep: bool) -> None:
    """Keep the touched links' rows, or put them back."""
    source, target = (st.extra, st.old_extra) if keep else (st.old_extra, st.extra)
    for at in range(st.tally[TOUCHED]):
        link = st.touched[at]
        copy_span(source, target, link * net.row, link * net.row + st.tally[WIDTH])
        if net.two_way:
            row = net.twin[link] * net.row
            copy_span(source, target, row, row + st.tally[WIDTH])
    st.tally[WORK] += 4 * st.tally[TOUCHED]


def clear_rows(net: Net, st: State) -> None:
    """Empty every row, and free the links' columns."""
    for link in range(net.links):
        if st.column[link]:  # it has been open, and only then can its row hold anything
            st.column[link] = 0
            for at in range(link * net.row, link * net.row + st.tally[WIDTH]):
                st.extra[at] = st.old_extra[at] = 0.0
    st.tally[WIDTH], st.tally[FREE] = net.link_column, 0
