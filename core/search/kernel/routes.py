"""Finding the route that adds least."""

from trunkline.core.search.kernel.data import (
    CUT,
    FROZEN,
    INF,
    WORK,
    Ints,
    Net,
    Prices,
    State,
)
from trunkline.core.search.kernel.links import step_for
from trunkline.core.search.kernel.sharing import list_failures, load_when_cut


def bar_partner(net: Net, st: State, leg: int, change: int) -> None:
    """Close (1) all that could fail with the leg's partner, or open it again (-1)."""
    other = net.partner[leg]
    links, length = st.route, st.length[other]
    if st.place[other] >= 0:
        links, length = st.trial, st.trial_length[other]
    site, has_more = net.source[other], net.two_way or net.member_start[1] > 0
    for slot in range(other * net.stride, other * net.stride + length):
        link = links[slot]
        st.barred[link] += change
        if has_more:
            st.barred[net.twin[link]] += change
            for at in range(net.risk_start[link], net.risk_start[link + 1]):
                first, end = net.member_start[net.risks[at]], net.member_start[net.risks[at] + 1]
                st.tally[WORK] += (end - first) // 3
                for member in range(first, end):
                    st.barred[net.members[member]] += change
        site = net.a[link] + net.b[link] - site
        if net.site_disjoint and site != net.target[other]:
            st.label[site] = -1.0 if change > 0 else INF


def spare_price(net: Net, pr: Prices, st: State, link: int, volume: float, toll: float) -> float:
    """What a backup adds, if the failures in `cut` call on it."""
    load = load_when_cut(net, st, link, volume)
    st.tally[WORK] += 3 + st.tally[CUT] // 2
    more = load - st.load[link]
    if more <= 0.0:
        return 0.0
    price = toll * net.rate[link] * more if net.weighs_reserve else 0.0
    if more > st.room[link]:
        price += max(step_for(pr, link, load)[0] - st.paid[link], 0.0)
    return price


def route_price(
    net: Net, pr: Prices, st: State, leg: int, toll: float, links: Ints, first: int, end: int
) -> float:
    """What it would add to put the leg on `links[first:end]`."""
    volume, site, total = net.volume[leg], net.source[leg], 0.0
    tolled, billed = toll * net.worth[leg], net.billed[leg]
    for at in range(first, end):
        link = links[at]
        site = net.a[link] + net.b[link] - site
        if st.barred[link] or (st.label[site] < 0.0 and at + 1 < end):
            return INF
        total += tolled * net.rate[link] + billed * net.unit[link]
        if st.room[link] < volume or (net.is_spare[leg] and net.weighs_reserve):
            if net.owner[link] == st.tally[FROZEN] and st.room[link] < volume:
                return INF
            if net.is_spare[leg]:
                total += spare_price(net, pr, st, link, volume, toll)
            else:
                total += max(step_for(pr, link, st.load[link] + volume)[0] - st.paid[link], 0.0)
    return total


def add_closed(
    net: Net, pr: Prices, st: State, site: int, target: int, spare: float, reach: int
) -> int:
    """Append the unused links worth a look to the site's open ones. Returns the end of them all.

    They are the `reach` nearest and the direct link to the target, if `spare` could pay for them.
    """
    first = net.start[site]
    end = first + st.open_count[site]
    direct = net.between[site * net.sites + target]
    if direct >= 0 and not st.is_open[direct] and pr.entry[direct] < spare:
        st.open_link[end] = direct
        st.open_site[end] = target
        end += 1
    for at in range(first, min(first + reach, net.start[site + 1])):
        link = net.near[at]
        if pr.entry[link] >= spare:
            break
        if not st.is_open[link] and link != direct:
            st.open_link[end] = link
            st.open_site[end] = net.a[link] + net.b[link] - site
            end += 1
    return end


def search_route(
    net: Net, pr: Prices, st: State, leg: int, toll: float, bound: float, reach: int
) -> bool:
    """A* for a route that adds less than `bound`, left in `via`. It keeps the leg's limits.

    Besides new circuits, each link charges `toll` times its rate for the capacity taken. That
    keeps spare capacity from inviting detours, and gives A* its estimate.
    """
    source, target, volume = net.source[leg], net.target[leg], net.volume[leg]
    label, via, depth = st.label, st.via, st.depth
    frontier, key, seen = st.frontier, st.key, st.seen
    open_link, open_site, room = st.open_link, st.open_site, st.room
    rate, unit, to_go = net.rate, net.unit, net.to_go
    row, tolled, billed, frozen = target * net.sites, toll * volume, volume, st.tally[FROZEN]
    hop_limit, latency_limit, is_spare = (
        net.hop_limit[leg],
        net.latency_limit[leg],
        net.is_spare[leg],
    )
    if is_spare:
        tolled, billed = toll * net.worth[leg], 0.0
    prices_all = is_spare and net.weighs_reserve
    is_timed, label[target], st.delay[source] = latency_limit < INF, INF, 0.0
    label[source], key[source], depth[source] = 0.0, tolled * to_go[row + source], 0
    frontier[0] = seen[0] = source
    waiting = labelled = 1
    work = 0
    while waiting:
        pick, least = 0, INF
        for at in range(waiting):
            if key[frontier[at]] < least:
                pick, least = at, key[frontier[at]]
        if least >= bound:
            break
        site = frontier[pick]
        waiting -= 1
        frontier[pick] = frontier[waiting]
        key[site] = -1.0
        here, hops_left = label[site], hop_limit - depth[site]
        first = net.start[site]
        end = add_closed(net, pr, st, site, target, bound - least, reach)
        work += 6 + end - first
        for at in range(first, end):
            other, link = open_site[at], open_link[at]
            cost = here + tolled * rate[link] + billed * unit[link]
            if cost >= label[other]:
                continue
            ahead = tolled * to_go[row + other]
            if cost + ahead >= bound:
                continue
            if prices_all or room[link] < volume:
                work += 4
                if is_spare:
                    cost += spare_price(net, pr, st, link, volume, toll)
                else:
                    more = step_for(pr, link, st.load[link] + volume)[0] - st.paid[link]
                    cost += more if more > 0.0 else 0.0  # its twin may be what overflows
                if cost >= label[other] or cost + ahead >= bound:
                    continue
                if net.owner[link] == frozen and room[link] < volume:
                    continue
            if st.barred[link] or net.hops[row + other] >= hops_left:
                continue
            if is_timed:
                delay = st.delay[site] + net.latency[link]
                if delay + net.fastest[row + other] > latency_limit:
                    continue
                if label[other] == INF or key[other] >= 0.0:
                    st.delay[other] = delay
            if label[other] == INF:
                seen[labelled] = other
                labelled += 1
                if other != target:
                    frontier[waiting] = other
                    waiting += 1
            elif key[other] < 0.0:
                continue
            label[other], key[other] = cost, cost + ahead
            via[other], depth[other] = link, depth[site] + 1
            if other == target:
                bound = cost
    found = label[target] < INF
    for at in range(labelled):
        label[seen[at]] = INF
    label[source], label[target] = net.blank[source], net.blank[target]
    st.tally[WORK] += work + 30
    return found


def copy_trial(net: Net, st: State, leg: int, links: Ints, first: int, end: int) -> None:
    """Make `links[first:end]` the leg's trial route."""
    st.trial_length[leg] = end - first
    shift = leg * net.stride - first
    for at in range(first, end):
        st.trial[at + shift] = links[at]


def choose_route(
    net: Net, pr: Prices, st: State, leg: int, toll: float, bound: float, reach: int
) -> None:
    """Set the leg's trial route to the cheapest that adds less than `bound`, if there is one."""
    slot, site = leg * net.stride, net.target[leg]
    if net.partner[leg] >= 0:
        bar_partner(net, st, leg, 1)
        if net.is_spare[leg]:
            list_failures(net, st, leg)
    price = route_price(net, pr, st, leg, toll, st.route, slot, slot + st.length[leg])
    if price < bound:
        bound = price * (1.0 - 1e-12)
        copy_trial(net, st, leg, st.route, slot, slot + st.length[leg])
    if net.list_start[leg] < net.list_start[leg + 1]:
        for listed in range(net.list_start[leg], net.list_start[leg + 1]):
            first, end = net.listed_start[listed], net.listed_start[listed + 1]
            price = route_price(net, pr, st, leg, toll, net.listed, first, end)
            st.tally[WORK] += 4 * (end - first)
            if price < bound:
                bound = price
                copy_trial(net, st, leg, net.listed, first, end)
    elif search_route(net, pr, st, leg, toll, bound, reach):
        st.trial_length[leg] = st.depth[site]
        for at in range(st.depth[site] - 1, -1, -1):
            st.trial[slot + at] = link = st.via[site]
            site = net.a[link] + net.b[link] - site
    if net.partner[leg] >= 0:
        bar_partner(net, st, leg, -1)
