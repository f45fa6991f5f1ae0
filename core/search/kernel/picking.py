"""Random choices of legs, links and sites."""

import math

from trunkline.core.search.kernel.data import (
    INF,
    Net,
    State,
)
from trunkline.core.support.chance import below, uniform


def leg_on(net: Net, st: State, link: int) -> int:
    """A random leg of those that used the link before this move."""
    slot = st.head[link]
    for _ in range(below(st, st.old_users[link] if st.is_touched[link] else st.users[link])):
        slot = st.after[slot]
    return slot // net.stride


def link_of(net: Net, st: State, leg: int) -> int:
    """A random link of the leg's route."""
    return st.route[leg * net.stride + below(st, st.length[leg])]


def used_link_at(net: Net, st: State, site: int) -> int:
    """A random link of the site that carried traffic before this move, or -1."""
    if st.open_count[site] == 0:
        return -1
    link = st.open_link[net.start[site] + below(st, st.open_count[site])]
    return link if st.head[link] >= 0 else -1


def end_of(net: Net, st: State, link: int) -> int:
    """One end of the link, at random."""
    return net.a[link] if uniform(st) < 0.5 else net.b[link]


def pick_link(net: Net, st: State, draws: int) -> int:
    """Of a few random links in use, the one that pays most above its rate for what it carries."""
    chosen, most = -1, -INF
    while draws > 0 or chosen < 0:
        draws -= 1
        link = used_link_at(net, st, below(st, net.sites))
        if link >= 0:
            waste = st.paid[link] - net.rate[link] * st.load[link]
            if waste > most:
                chosen, most = link, waste
    return chosen


def link_near(net: Net, st: State, link: int) -> int:
    """A link that could stand in for `link`: from one end, to a site near either end."""
    site = end_of(net, st, link)
    pivot = end_of(net, st, link)
    count = net.start[pivot + 1] - net.start[pivot]
    near = net.near[net.start[pivot] + int(-1.8 * math.log(uniform(st))) % count]
    other = net.between[site * net.sites + net.a[near] + net.b[near] - pivot]
    return other if other >= 0 and pivot != site else near
