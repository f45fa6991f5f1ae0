"""A link's price, and the lists of links in use."""

import math
from bisect import bisect_left

from trunkline.core.pricing.staircase import SLACK
from trunkline.core.search.kernel.data import (
    FREE,
    TOUCHED,
    WIDTH,
    Net,
    Prices,
    State,
)


def step_for(pr: Prices, link: int, load: float) -> tuple[float, float]:
    """The cost and the capacity of the cheapest circuits that carry `load`."""
    installed, last = pr.installed[link], pr.last[link]
    need = load - installed - SLACK
    if need <= 0.0:
        return 0.0, installed
    top = pr.capacity[last]
    if need <= top:
        step = bisect_left(pr.capacity, need, pr.first[link], last)
        return pr.opening[link] + pr.scale[link] * pr.cost[step], installed + pr.capacity[step]
    period = pr.period[link]
    if period == 0.0:
        penalty = pr.overload[0] + pr.overload[1] * (need - top)
        return pr.opening[link] + pr.scale[link] * pr.cost[last] + penalty, -1.0
    repeats = math.ceil((need - top) / period)
    step = bisect_left(pr.capacity, need - repeats * period, pr.first[link], last)
    cost = pr.scale[link] * (pr.cost[step] + repeats * pr.period_cost[link])
    return pr.opening[link] + cost, installed + pr.capacity[step] + repeats * period


def reprice(net: Net, pr: Prices, st: State, link: int) -> float:
    """Fit the link's circuits to its load. Returns the change in cost."""
    if st.users[link] == 0:
        st.load[link] = 0.0
    load, twin = st.load[link], net.twin[link]
    if twin != link:
        if st.users[twin] == 0:
            st.load[twin] = 0.0
        cost, capacity = step_for(pr, link, max(load, st.load[twin]))
        st.paid[twin] = cost
        st.room[twin] = capacity - st.load[twin] + SLACK if capacity >= 0.0 else -1.0
    else:
        cost, capacity = step_for(pr, link, load)
    change = cost - st.paid[link]
    st.paid[link] = cost
    st.room[link] = capacity - load + SLACK if capacity >= 0.0 else -1.0
    return change


def keep_promise(net: Net, pr: Prices, st: State, link: int) -> float:
    """Buy the link's circuits for its promised load. Returns the change in cost."""
    twin, change = net.twin[link], 0.0
    if st.promised[link] > max(st.load[link], st.load[twin]):
        cost, capacity = step_for(pr, link, st.promised[link])
        if capacity >= 0.0:
            change = cost - st.paid[link]
            for way in (link, twin):
                st.paid[way], st.room[way] = cost, capacity - st.load[way] + SLACK
    return change


def list_open(net: Net, st: State, link: int) -> None:
    """Put the link among those that every route search looks at."""
    a, b, twin = net.a[link], net.b[link], net.twin[link]
    st.is_open[link] = st.is_open[twin] = 1
    for site in (a, b):
        at = net.start[site] + st.open_count[site]
        st.open_link[at] = link if site == a else twin
        st.open_site[at] = a + b - site
        st.open_count[site] += 1
    if net.row:
        if st.tally[FREE]:
            st.tally[FREE] -= 1
            st.column[link] = st.column[twin] = st.free_columns[st.tally[FREE]]
        else:
            st.column[link] = st.column[twin] = st.tally[WIDTH]
            st.tally[WIDTH] += 1


def unlist_open(net: Net, st: State, link: int) -> None:
    """The reverse of `list_open`."""
    a, twin = net.a[link], net.twin[link]
    st.is_open[link] = st.is_open[twin] = 0
    for site in (a, net.b[link]):
        st.open_count[site] -= 1
        at = last = net.start[site] + st.open_count[site]
        way = link if site == a else twin
        while st.open_link[at] != way:
            at -= 1
        st.open_link[at] = st.open_link[last]
        st.open_site[at] = st.open_site[last]
    if net.row:
        st.free_columns[st.tally[FREE]] = st.column[link]
        st.tally[FREE] += 1


def touch(net: Net, st: State, link: int) -> None:
    """Remember the link as it was before this move."""
    if net.two_way:
        link = net.owner[link]
        twin = net.twin[link]
        st.is_touched[twin] = 1
        st.old_load[twin], st.old_users[twin] = st.load[twin], st.users[twin]
        st.old_room[twin] = st.room[twin]
    st.is_touched[link] = 1
    st.touched[st.tally[TOUCHED]] = link
    st.tally[TOUCHED] += 1
    st.old_load[link] = st.load[link]
    st.old_users[link] = st.users[link]
    st.old_paid[link] = st.paid[link]
    st.old_room[link] = st.room[link]
    if not st.is_open[link]:
        list_open(net, st, link)


def restore_twin(net: Net, st: State, link: int) -> None:
    """Put a touched link's twin back as it was."""
    twin = net.twin[link]
    st.load[twin], st.users[twin] = st.old_load[twin], st.old_users[twin]
    st.paid[twin], st.room[twin] = st.old_paid[link], st.old_room[twin]
