"""What the annealer calls."""

import math

from trunkline.core.search.kernel.data import (
    COST,
    INF,
    MOVE,
    OVERLOADED,
    TOUCHED,
    UNSAVED,
    WIDTH,
    WORK,
    Moves,
    Net,
    Prices,
    State,
)
from trunkline.core.search.kernel.links import list_open, reprice
from trunkline.core.search.kernel.moves import (
    carriage,
    end_move,
    index_route,
    insert,
    save_if_best,
    try_move,
)
from trunkline.core.search.kernel.routes import choose_route, copy_trial
from trunkline.core.search.kernel.sharing import clear_rows, copy_span, refresh_load, spread
from trunkline.core.support.achieved import count_try
from trunkline.core.support.chance import uniform


def empty_links(net: Net, st: State) -> None:
    """Take everything off the links."""
    for link in range(net.links):
        st.load[link] = st.paid[link] = 0.0
        st.users[link] = st.is_open[link] = st.is_touched[link] = 0
    for site in range(net.sites):
        st.open_count[site] = 0
    st.tally[OVERLOADED] = st.tally[TOUCHED] = 0
    if net.row:
        clear_rows(net, st)


def price_links(net: Net, pr: Prices, st: State) -> float:
    """Fit every link's circuits to its load. Returns their cost."""
    total = 0.0
    for link in range(net.links):
        if net.owner[link] == link:
            total += reprice(net, pr, st, link)
            st.tally[OVERLOADED] += int(st.room[link] == -1.0)
    return total


def open_links(net: Net, pr: Prices, st: State) -> None:
    """Open the links that are in use, or have capacity for nothing."""
    for link in range(net.links):
        if (st.users[link] or pr.installed[link]) and not st.is_open[link]:
            list_open(net, st, net.owner[link])


def rebuild(net: Net, pr: Prices, st: State) -> None:
    """Derive everything from the routes. This also clears the drift of fractional loads."""
    empty_links(net, st)
    for link in range(net.links):
        st.head[link] = -1
    total = 0.0
    st.tally[UNSAVED] = net.legs
    for leg in range(net.legs):
        st.unsaved[leg], st.is_unsaved[leg], st.place[leg] = leg, 1, -1
        index_route(net, st, leg)
        total += carriage(net, leg, st.route, st.length[leg], 0.0)
        for slot in range(leg * net.stride, leg * net.stride + st.length[leg]):
            st.load[st.route[slot]] += net.volume[leg]
            st.users[st.route[slot]] += 1
    open_links(net, pr, st)
    if net.row:
        for leg in range(net.legs):
            spread(net, st, leg, st.route, st.length[leg], net.volume[leg])
        for link in range(net.links):
            if st.users[link]:
                refresh_load(net, st, link)
                copy_span(st.extra, st.old_extra, link * net.row, link * net.row + st.tally[WIDTH])
    st.value[COST] = total + price_links(net, pr, st)
    save_if_best(net, st)


def clear(net: Net, pr: Prices, st: State) -> None:
    """Empty the network for `construct`. The routes stay, to fall back on."""
    for leg in range(net.legs):
        st.place[leg], st.trial_length[leg] = leg, 0
    empty_links(net, st)
    open_links(net, pr, st)
    price_links(net, pr, st)


def keep_routes(net: Net, pr: Prices, st: State, end: int) -> None:
    """Put the legs `removed[:end]` back on the routes that they have."""
    for at in range(end):
        leg = st.removed[at]
        copy_trial(net, st, leg, st.route, leg * net.stride, leg * net.stride + st.length[leg])
        insert(net, pr, st, leg)


def construct(net: Net, pr: Prices, st: State, first: int, end: int, reach: int) -> None:
    """Route the legs `removed[first:end]` one by one, at full toll."""
    for at in range(first, end):
        leg = st.removed[at]
        choose_route(net, pr, st, leg, 1.0, INF, reach)
        insert(net, pr, st, leg)


def finish_construction(net: Net, pr: Prices, st: State) -> None:
    """Adopt the constructed routes. A demand that lacks one, or its backup, keeps its old ones."""
    for leg in range(net.legs):
        other = net.partner[leg]
        if st.trial_length[leg] and (other < 0 or st.trial_length[other]):
            st.length[leg] = st.trial_length[leg]
            for slot in range(leg * net.stride, leg * net.stride + st.length[leg]):
                st.route[slot] = st.trial[slot]
    rebuild(net, pr, st)


def anneal(
    net: Net,
    pr: Prices,
    st: State,
    mv: Moves,
    work: int,
    temperature: float,
    weight: float,
    least_toll: float,
    toll_span: float,
) -> None:
    """Try moves until `work` more units are spent. A unit is about one link looked at."""
    work += st.tally[WORK]
    while st.tally[WORK] < work:
        toll = least_toll * math.exp(toll_span * uniform(st))
        cost, began = st.value[COST], st.tally[WORK]
        keep = try_move(net, pr, st, mv, temperature, weight, toll)
        end_move(net, st, keep)
        count_try(st.counts, st.tally[MOVE], keep, cost - st.value[COST], st.tally[WORK] - began)
        if keep:
            save_if_best(net, st)
