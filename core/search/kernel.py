"""Ruin and recreate. This one source runs on lists in CPython and on arrays under numba.

It keeps to what numba compiles and allocates nothing. It is one file because numba's cache is
renewed only when the file of the compiled function changes.
"""

import math
from bisect import bisect_left

from trunkline.core.search.data import Ints, Net, Prices, State

INF = 1e300
SLACK = 1e-9  # as in staircase; an imported value would go stale in numba's cache
REACH = 5  # how many of a site's nearest unused links a route may open

# The ruin rules, as cumulative chances. The rest of the moves add a trunk.
RULE_AROUND = 0.30
RULE_SITE = 0.37
RULE_DROP_STEP = 0.49
RULE_DROP_TRUNK = 0.60
RULE_MOVE_TRUNK = 0.94

# State.tally
SEED, WORK, REMOVED, TOUCHED, FROZEN, UNSAVED, OVERLOADED = range(7)
# State.value
COST, BEST = range(2)


# --- Random numbers


def uniform(st: State) -> float:
    """A number strictly between 0 and 1 (Park and Miller)."""
    st.tally[SEED] = seed = st.tally[SEED] * 48271 % 2147483647
    return seed / 2147483647


def below(st: State, limit: int) -> int:
    """A whole number from 0 to `limit` - 1."""
    return int(uniform(st) * limit)


# --- Links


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


def reprice(pr: Prices, st: State, link: int) -> float:
    """Fit the link's circuits to its load. Returns the change in cost."""
    if st.users[link] == 0:
        st.load[link] = 0.0
    cost, capacity = step_for(pr, link, st.load[link])
    change = cost - st.paid[link]
    st.paid[link] = cost
    st.room[link] = capacity - st.load[link] + SLACK if capacity >= 0.0 else -1.0
    return change


def list_open(net: Net, st: State, link: int) -> None:
    """Put the link among those that every route search looks at."""
    st.is_open[link] = 1
    a, b = net.a[link], net.b[link]
    for site in (a, b):
        at = net.start[site] + st.open_count[site]
        st.open_link[at] = link
        st.open_site[at] = a + b - site
        st.open_count[site] += 1


def unlist_open(net: Net, st: State, link: int) -> None:
    """The reverse of `list_open`."""
    st.is_open[link] = 0
    for site in (net.a[link], net.b[link]):
        st.open_count[site] -= 1
        at = last = net.start[site] + st.open_count[site]
        while st.open_link[at] != link:
            at -= 1
        st.open_link[at] = st.open_link[last]
        st.open_site[at] = st.open_site[last]


def touch(net: Net, st: State, link: int) -> None:
    """Remember the link as it was before this move."""
    st.is_touched[link] = 1
    st.touched[st.tally[TOUCHED]] = link
    st.tally[TOUCHED] += 1
    st.old_load[link] = st.load[link]
    st.old_users[link] = st.users[link]
    st.old_paid[link] = st.paid[link]
    st.old_room[link] = st.room[link]
    if not st.is_open[link]:
        list_open(net, st, link)


# --- Finding a route


def bar_partner(net: Net, st: State, leg: int, barred: int) -> None:
    """Close the links, and perhaps the sites, of the leg's partner; or open them again."""
    other = net.partner[leg]
    links, length = st.route, st.length[other]
    if st.place[other] >= 0:
        links, length = st.trial, st.trial_length[other]
    site = net.source[other]
    for slot in range(other * net.stride, other * net.stride + length):
        link = links[slot]
        st.barred[link] = barred
        site = net.a[link] + net.b[link] - site
        if net.site_disjoint and site != net.target[other]:
            st.label[site] = -1.0 if barred else INF


def route_price(
    net: Net, pr: Prices, st: State, leg: int, toll: float, links: Ints, first: int, end: int
) -> float:
    """What it would add to put the leg on `links[first:end]`."""
    volume, site, total = net.volume[leg], net.source[leg], 0.0
    for at in range(first, end):
        link = links[at]
        site = net.a[link] + net.b[link] - site
        if st.barred[link] or st.label[site] < 0.0:
            return INF
        total += volume * (toll * net.rate[link] + net.unit[link])
        if st.room[link] < volume:
            if link == st.tally[FROZEN]:
                return INF
            total += step_for(pr, link, st.load[link] + volume)[0] - st.paid[link]
    return total


def add_closed(
    net: Net, pr: Prices, st: State, site: int, target: int, volume: float, spare: float, reach: int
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
    net: Net,
    pr: Prices,
    st: State,
    source: int,
    target: int,
    volume: float,
    hop_limit: int,
    toll: float,
    bound: float,
    reach: int,
) -> bool:
    """A* for a route that adds less than `bound`, left in `via`.

    Besides new circuits, each link charges `toll` times its rate for the capacity taken. That
    keeps spare capacity from inviting detours, and gives A* its estimate.
    """
    label, via, depth = st.label, st.via, st.depth
    frontier, key, seen = st.frontier, st.key, st.seen
    open_link, open_site, room = st.open_link, st.open_site, st.room
    rate, unit, to_go = net.rate, net.unit, net.to_go
    row, tolled, frozen = target * net.sites, toll * volume, st.tally[FROZEN]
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
        end = add_closed(net, pr, st, site, target, volume, bound - least, reach)
        work += 6 + end - first
        for at in range(first, end):
            other, link = open_site[at], open_link[at]
            cost = here + tolled * rate[link] + volume * unit[link]
            if cost >= label[other]:
                continue
            ahead = tolled * to_go[row + other]
            if cost + ahead >= bound:
                continue
            if room[link] < volume:
                work += 4
                cost += step_for(pr, link, st.load[link] + volume)[0] - st.paid[link]
                if cost >= label[other] or cost + ahead >= bound or link == frozen:
                    continue
            if st.barred[link] or net.hops[row + other] >= hops_left:
                continue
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
    slot, source, site, volume = leg * net.stride, net.source[leg], net.target[leg], net.volume[leg]
    if net.partner[leg] >= 0:
        bar_partner(net, st, leg, 1)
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
    elif search_route(net, pr, st, source, site, volume, net.hop_limit[leg], toll, bound, reach):
        st.trial_length[leg] = st.depth[site]
        for at in range(st.depth[site] - 1, -1, -1):
            st.trial[slot + at] = link = st.via[site]
            site = net.a[link] + net.b[link] - site
    if net.partner[leg] >= 0:
        bar_partner(net, st, leg, 0)


# --- Ruin


def remove(net: Net, st: State, leg: int) -> None:
    """Take the leg off its links, which are repriced later."""
    if st.place[leg] >= 0:
        return
    st.place[leg] = st.tally[REMOVED]
    st.removed[st.tally[REMOVED]] = leg
    st.tally[REMOVED] += 1
    st.trial_length[leg] = 0
    st.tally[WORK] += 8 * st.length[leg]
    volume = net.volume[leg]
    for slot in range(leg * net.stride, leg * net.stride + st.length[leg]):
        link = st.route[slot]
        if not st.is_touched[link]:
            touch(net, st, link)
        st.load[link] -= volume
        st.users[link] -= 1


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


def pick_link(net: Net, pr: Prices, st: State, draws: int) -> int:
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


def remove_around(net: Net, st: State, link: int, legs: int) -> None:
    """Remove legs along a random walk over neighbouring links."""
    for _ in range(legs):
        leg = leg_on(net, st, link)
        remove(net, st, leg)
        if net.partner[leg] >= 0 and uniform(st) < 0.5:
            remove(net, st, net.partner[leg])
        nearby = used_link_at(net, st, end_of(net, st, link_of(net, st, leg)))
        if nearby >= 0:
            link = nearby


def remove_at_site(net: Net, st: State, site: int, most: int) -> None:
    """Remove the legs that end at the site, or `most` of them."""
    first, count = net.ends_start[site], net.ends_start[site + 1] - net.ends_start[site]
    offset = below(st, count)
    for at in range(min(count, most)):
        remove(net, st, net.ends[first + (offset + at) % count])


def shrink_link(net: Net, pr: Prices, st: State, link: int, trunks: bool) -> None:
    """Remove legs until the link needs a trunk less, or just a smaller step."""
    extra = st.load[link] - pr.installed[link]
    goal = (math.ceil(extra / pr.trunk[link] - 1e-9) - 1) * pr.trunk[link] + pr.installed[link]
    paid = st.paid[link]
    slot = st.head[link]
    for _ in range(below(st, st.users[link])):
        slot = st.after[slot]
    while st.users[link] and st.load[link] > goal + SLACK:
        remove(net, st, slot // net.stride)
        slot = st.after[slot] if st.after[slot] >= 0 else st.head[link]
        if not trunks and step_for(pr, link, st.load[link])[0] < paid:
            break


def link_near(net: Net, st: State, link: int) -> int:
    """A link that could stand in for `link`: from one end, to a site near either end."""
    site = end_of(net, st, link)
    pivot = end_of(net, st, link)
    count = net.start[pivot + 1] - net.start[pivot]
    near = net.near[net.start[pivot] + int(-1.8 * math.log(uniform(st))) % count]
    other = net.between[site * net.sites + net.a[near] + net.b[near] - pivot]
    return other if other >= 0 and pivot != site else near


def remove_attracted(net: Net, st: State, link: int, tries: int) -> None:
    """Remove legs nearby whose routes the link would shorten."""
    a, b = net.a[link] * net.sites, net.b[link] * net.sites
    for _ in range(tries):
        nearby = used_link_at(net, st, end_of(net, st, link))
        if nearby < 0:
            continue
        leg = leg_on(net, st, nearby)
        s, t = net.source[leg], net.target[leg]
        saving = -min(net.to_go[a + s] + net.to_go[b + t], net.to_go[b + s] + net.to_go[a + t])
        for slot in range(leg * net.stride, leg * net.stride + st.length[leg]):
            saving += net.rate[st.route[slot]]
        st.tally[WORK] += 12
        if saving > net.rate[link] * 1.02:
            remove(net, st, leg)


def promise(net: Net, st: State, link: int, load: float) -> None:
    """Have the link's circuits bought for `load` in advance: no single demand could justify it."""
    if not st.is_touched[link]:
        touch(net, st, link)
    st.promised[link] = load


def promise_trunk(net: Net, pr: Prices, st: State, link: int) -> None:
    """Promise one more trunk or, where links are far smaller than that, one more link's worth."""
    load = st.old_load[link] if st.is_touched[link] else st.load[link]
    other = pick_link(net, pr, st, 1)
    usual = st.old_load[other] if st.is_touched[other] else st.load[other]
    if usual < pr.trunk[link] / 2 and uniform(st) < 0.8:
        promise(net, st, link, load + usual * (0.7 + uniform(st)))
    else:
        trunks = math.floor(max(load - pr.installed[link], 0.0) / pr.trunk[link] + 0.25) + 1
        promise(net, st, link, pr.installed[link] + trunks * pr.trunk[link])


def divert(net: Net, pr: Prices, st: State, link: int, toll: float) -> None:
    """Empty the link, and promise room for all of its load on the best way round.

    This is how small circuits merge into large ones.
    """
    st.tally[FROZEN], load, site = link, st.load[link], net.b[link]
    st.barred[link] = 1
    bound = 2 * (st.paid[link] + load * (toll * net.rate[link] + net.unit[link]))
    if search_route(net, pr, st, net.a[link], site, load, net.stride, toll, bound, net.stride):
        for _ in range(st.depth[site]):
            around = st.via[site]
            promise(net, st, around, st.load[around] + load)
            site = net.a[around] + net.b[around] - site
        slot = st.head[link]
        while slot >= 0:
            remove(net, st, slot // net.stride)
            slot = st.after[slot]
    st.barred[link] = 0


def ruin(net: Net, pr: Prices, st: State, toll: float) -> None:
    """Remove some legs by one of the rules, and perhaps promise capacity nearby."""
    rule = uniform(st)
    link = pick_link(net, pr, st, 1 + below(st, 5))
    if st.load[link] < pr.trunk[link] / 2 and uniform(st) < 0.3:
        divert(net, pr, st, link, toll / 2)
    elif rule < RULE_AROUND:
        remove_around(net, st, link, 1 + below(st, 13))
    elif rule < RULE_SITE:
        remove_at_site(net, st, end_of(net, st, link), 30)
    else:
        if rule < RULE_MOVE_TRUNK:
            shrink_link(net, pr, st, link, rule >= RULE_DROP_STEP)
            if uniform(st) < 0.5:
                st.tally[FROZEN] = link
            remove_around(net, st, link, below(st, 4))
        gift = link_near(net, st, link) if rule >= RULE_DROP_TRUNK else link
        if gift != link:
            remove_attracted(net, st, gift, below(st, 35))
            promise_trunk(net, pr, st, gift)


def settle(pr: Prices, st: State, link: int) -> float:
    """Reprice a link after the ruin, for its promised load if it has one. Returns the change."""
    change = reprice(pr, st, link)
    if st.promised[link] > st.load[link]:
        cost, capacity = step_for(pr, link, st.promised[link])
        if capacity >= 0.0:
            change += cost - st.paid[link]
            st.paid[link], st.room[link] = cost, capacity - st.load[link] + SLACK
    return change


# --- Recreate


def order_removed(net: Net, st: State) -> None:
    """Shuffle the removed legs, then usually sort them largest first."""
    removed = st.removed
    for at in range(1, st.tally[REMOVED]):
        other = below(st, at + 1)
        removed[at], removed[other] = removed[other], removed[at]
    if uniform(st) < 0.25:
        return
    for at in range(1, st.tally[REMOVED]):
        leg = removed[at]
        while at and net.volume[removed[at - 1]] < net.volume[leg]:
            removed[at] = removed[at - 1]
            at -= 1
        removed[at] = leg


def carriage(net: Net, leg: int, links: Ints, length: int, weight: float) -> float:
    """The leg's routing cost, plus `weight` times the worth of the capacity that it takes."""
    total = 0.0
    for slot in range(leg * net.stride, leg * net.stride + length):
        total += weight * net.rate[links[slot]] + net.unit[links[slot]]
    return total * net.volume[leg]


def insert(net: Net, pr: Prices, st: State, leg: int) -> float:
    """Put the leg on its trial route. Returns the cost of the circuits that this adds."""
    volume, added = net.volume[leg], 0.0
    for slot in range(leg * net.stride, leg * net.stride + st.trial_length[leg]):
        link = st.trial[slot]
        if not st.is_touched[link]:
            touch(net, st, link)
        st.load[link] += volume
        st.users[link] += 1
        st.room[link] -= volume
        if st.room[link] < 0.0:
            added += reprice(pr, st, link)
    return added


def least_carriage(net: Net, leg: int) -> float:
    """The worth of the capacity that the leg takes on its shortest route."""
    return net.volume[leg] * net.to_go[net.source[leg] * net.sites + net.target[leg]]


def try_move(
    net: Net, pr: Prices, st: State, temperature: float, weight: float, toll: float
) -> bool:
    """Ruin and recreate, giving up as soon as the move cannot be accepted.

    The objective is the cost plus `weight` times the worth of the capacity in use. That term
    rewards freeing capacity before it amounts to a whole circuit.
    """
    ruin(net, pr, st, toll)
    allowance = -temperature * math.log(uniform(st))
    for at in range(st.tally[TOUCHED]):
        allowance -= settle(pr, st, st.touched[at])
    order_removed(net, st)
    for at in range(st.tally[REMOVED]):
        leg = st.removed[at]
        allowance += carriage(net, leg, st.route, st.length[leg], weight)
        allowance -= weight * least_carriage(net, leg)
    reach = REACH if uniform(st) < 0.95 else net.links
    for at in range(st.tally[REMOVED]):
        leg = st.removed[at]
        least = least_carriage(net, leg)
        if allowance < 0.0:
            return False
        bound = allowance + least * (toll + max(toll - weight, 0.0) / 2)
        choose_route(net, pr, st, leg, toll, bound, reach)
        if st.trial_length[leg] == 0:
            return False
        allowance -= insert(net, pr, st, leg) - weight * least
        allowance -= carriage(net, leg, st.trial, st.trial_length[leg], weight)
    for at in range(st.tally[TOUCHED]):
        if st.promised[st.touched[at]]:
            allowance -= reprice(pr, st, st.touched[at])
    return allowance >= 0.0


# --- Keeping or undoing a move


def index_route(net: Net, st: State, leg: int) -> None:
    """Enter the leg's slots in its links' lists."""
    for slot in range(leg * net.stride, leg * net.stride + st.length[leg]):
        link = st.route[slot]
        st.before[slot], st.after[slot] = -1, st.head[link]
        if st.head[link] >= 0:
            st.before[st.head[link]] = slot
        st.head[link] = slot


def adopt_trial(net: Net, st: State, leg: int) -> None:
    """Make the leg's trial route its route."""
    first = leg * net.stride
    st.value[COST] -= carriage(net, leg, st.route, st.length[leg], 0.0)
    for slot in range(first, first + st.length[leg]):
        before, after = st.before[slot], st.after[slot]
        if before >= 0:
            st.after[before] = after
        else:
            st.head[st.route[slot]] = after
        if after >= 0:
            st.before[after] = before
    st.length[leg] = st.trial_length[leg]
    for slot in range(first, first + st.length[leg]):
        st.route[slot] = st.trial[slot]
    index_route(net, st, leg)
    st.value[COST] += carriage(net, leg, st.route, st.length[leg], 0.0)
    if not st.is_unsaved[leg]:
        st.is_unsaved[leg] = 1
        st.unsaved[st.tally[UNSAVED]] = leg
        st.tally[UNSAVED] += 1


def route_changed(net: Net, st: State, leg: int) -> bool:
    """Whether the leg's trial route differs from its route."""
    slot, end = leg * net.stride, leg * net.stride + st.length[leg]
    while slot < end and st.route[slot] == st.trial[slot]:
        slot += 1
    return slot < end or st.length[leg] != st.trial_length[leg]


def end_move(net: Net, st: State, keep: bool) -> None:
    """Keep the trial routes, or put everything back."""
    for at in range(st.tally[REMOVED]):
        leg = st.removed[at]
        st.place[leg] = -1
        if keep and route_changed(net, st, leg):
            adopt_trial(net, st, leg)
    for at in range(st.tally[TOUCHED]):
        link = st.touched[at]
        st.is_touched[link], st.promised[link] = 0, 0.0
        if keep:
            st.value[COST] += st.paid[link] - st.old_paid[link]
            st.tally[OVERLOADED] += int(st.room[link] == -1.0) - int(st.old_room[link] == -1.0)
        else:
            st.load[link], st.users[link] = st.old_load[link], st.old_users[link]
            st.paid[link], st.room[link] = st.old_paid[link], st.old_room[link]
        if st.users[link] == 0 and st.room[link] <= SLACK:
            unlist_open(net, st, link)
    st.tally[WORK] += 40 + 6 * st.tally[TOUCHED]
    st.tally[REMOVED] = st.tally[TOUCHED] = 0
    st.tally[FROZEN] = -1


def save_if_best(net: Net, st: State) -> None:
    """Copy the design if it fits and is the cheapest yet."""
    if st.tally[OVERLOADED] or st.value[COST] >= st.value[BEST] * (1.0 - 1e-11):
        return
    st.value[BEST] = st.value[COST]
    for at in range(st.tally[UNSAVED]):
        leg = st.unsaved[at]
        st.is_unsaved[leg] = 0
        st.best_length[leg] = st.length[leg]
        for slot in range(leg * net.stride, leg * net.stride + st.length[leg]):
            st.best_route[slot] = st.route[slot]
    st.tally[UNSAVED] = 0


# --- Entry points


def rebuild(net: Net, pr: Prices, st: State) -> None:
    """Derive everything from the routes. This also clears the drift of fractional loads."""
    for link in range(net.links):
        st.load[link] = st.paid[link] = 0.0
        st.users[link] = st.is_open[link] = st.tally[OVERLOADED] = 0
        st.head[link] = -1
    for site in range(net.sites):
        st.open_count[site] = 0
    total = 0.0
    st.tally[UNSAVED] = net.legs
    for leg in range(net.legs):
        st.unsaved[leg], st.is_unsaved[leg] = leg, 1
        index_route(net, st, leg)
        total += carriage(net, leg, st.route, st.length[leg], 0.0)
        for slot in range(leg * net.stride, leg * net.stride + st.length[leg]):
            st.load[st.route[slot]] += net.volume[leg]
            st.users[st.route[slot]] += 1
    for link in range(net.links):
        total += reprice(pr, st, link)
        st.tally[OVERLOADED] += int(st.room[link] == -1.0)
        if st.users[link] or pr.installed[link]:
            list_open(net, st, link)
    st.value[COST] = total
    save_if_best(net, st)


def clear(net: Net, pr: Prices, st: State) -> None:
    """Empty the network for `construct`. The routes stay, to fall back on."""
    for leg in range(net.legs):
        st.place[leg], st.trial_length[leg] = leg, 0
    for site in range(net.sites):
        st.open_count[site] = 0
    for link in range(net.links):
        st.users[link] = st.is_open[link] = 0
        reprice(pr, st, link)
        if pr.installed[link]:
            list_open(net, st, link)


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
        st.place[leg] = -1
    for at in range(st.tally[TOUCHED]):
        st.is_touched[st.touched[at]] = 0
    st.tally[TOUCHED] = 0
    rebuild(net, pr, st)


def anneal(
    net: Net,
    pr: Prices,
    st: State,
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
        keep = try_move(net, pr, st, temperature, weight, toll)
        end_move(net, st, keep)
        if keep:
            save_if_best(net, st)
