"""Turning a problem into the kernel's flat data."""

from itertools import accumulate
from typing import Any

import numpy as np

from trunkline.core.pricing.cost_table import CostTable
from trunkline.core.problem import Problem
from trunkline.core.routing.distances import all_distances
from trunkline.core.routing.paths import arcs_by_site
from trunkline.core.routing.restrictions import allowed_routes
from trunkline.core.routing.rules import allowed_links, limits_of, link_latencies, risk_groups
from trunkline.core.routing.ways import ways_of
from trunkline.core.search.backbones import Backbone
from trunkline.core.search.kernel.data import (
    CUT,
    FROZEN,
    INF,
    MOVES,
    Net,
    Prices,
    State,
)
from trunkline.core.search.legs import kernel_route, legs_of
from trunkline.core.support.achieved import no_counts
from trunkline.core.support.arrays import Bools, Floats, Ints
from trunkline.core.support.chance import SEED

# A shared backup pays toll on a share of its volume. Where sites have many legs each, the share is
# less, and it pays in full for the reserve that it adds. With few legs that only costs time.
_SPARE_SHARE, _WEIGHED_SPARE_SHARE, _MANY_LEGS = 0.5, 0.2, 8
_SPARE_HOPS = 22  # how much longer than twice the longest first route any route may become


def _lanes_per_link(problem: Problem) -> int:
    return 1 if ways_of(problem).pooled else 2


def kernel_links(problem: Problem) -> Ints:
    """The problem's link behind each of the kernel's."""
    return np.repeat(np.arange(len(problem.links)), _lanes_per_link(problem))


def build_prices(problem: Problem, table: CostTable) -> Prices:
    """The step costs of the links in `table`."""
    first_step = table.cost[np.minimum(table.first + 1, table.last)]
    entry = table.opening + table.scale * np.where(
        table.last > table.first, first_step, table.period_cost
    )
    dearest = float((table.opening + table.trunk_price).max()) or 1.0
    volumes = [demand.volume for demand in problem.demands if demand.volume]
    columns = "first last scale period period_cost capacity cost opening trunk"
    return Prices(
        **{name: getattr(table, name).tolist() for name in columns.split()},
        installed=table.free.tolist(),
        entry=np.where(table.can_grow, entry, INF).tolist(),
        overload=[dearest / 10, dearest * len(volumes) / sum(volumes) / 10],
    )


def trunks_only(
    problem: Problem, table: CostTable, prices: Prices, share: float, backbone: Backbone
) -> Prices:
    """Prices for building: whole trunks at `share` of their cost, and the backbone for nothing."""
    size, price, most = table.trunk, table.trunk_price, table.most - table.free
    steps: dict[tuple[float, int], int] = {}
    capacity: list[float] = []
    cost: list[float] = []
    first, last = [], []
    counts = np.where(np.isinf(most), 1, np.minimum(most / size * (1 + 1e-12), 50)).astype(int)
    for key in zip(size.tolist(), counts.tolist(), strict=True):
        if key not in steps:
            steps[key] = len(capacity)
            capacity += [key[0] * count for count in range(key[1] + 1)]
            cost += map(float, range(key[1] + 1))
        first.append(steps[key])
        last.append(steps[key] + key[1])
    gift = np.zeros(len(problem.links))
    gift[backbone.links] = backbone.capacity
    installed = table.free + np.minimum(most, gift[kernel_links(problem)]).clip(0, problem.traffic)
    opening = share * table.opening
    return prices._replace(
        overload=list(prices.overload),
        installed=installed.tolist(),
        first=first,
        last=last,
        scale=(share * price).tolist(),
        period=np.where(np.isinf(most), size, 0.0).tolist(),
        period_cost=[1.0] * len(first),
        capacity=capacity,
        cost=cost,
        opening=opening.tolist(),
        entry=np.where(counts > 0, opening + share * price, INF).tolist(),
    )


def build_net(
    problem: Problem, table: CostTable, prices: Prices, longest: int, *, sharing: bool
) -> Net:
    """The sites, links and legs. A route of `longest` links must fit."""
    sites, legs = len(problem.sites), legs_of(problem)
    longest = max([longest, *(len(r) for demand in problem.demands for r in demand.routes)])
    stride = max(longest, min(sites - 1, 2 * longest + _SPARE_HOPS))
    site_column = 1 + len(risk_groups(problem))
    link_column = site_column + sites * (problem.disjoint == "site")
    weighs_reserve = sharing and len(legs) >= _MANY_LEGS * sites
    spare_share = _WEIGHED_SPARE_SHARE if weighs_reserve else _SPARE_SHARE
    return Net(
        weighs_reserve=weighs_reserve,
        sites=sites,
        links=len(table.free),
        legs=len(legs),
        stride=stride,
        site_disjoint=problem.disjoint == "site",
        two_way=not ways_of(problem).pooled,
        row=(link_column + len(problem.links)) * sharing,
        site_column=site_column,
        link_column=link_column,
        has_backups=problem.protected,
        blank=[INF if site.transit else -1.0 for site in problem.sites],
        **_link_fields(problem, table, prices),
        **_risk_fields(problem),
        **_leg_fields(problem, legs, stride, sharing, spare_share),
    )


def _link_fields(problem: Problem, table: CostTable, prices: Prices) -> dict[str, Any]:
    sites, link = len(problem.sites), kernel_links(problem)
    start, tail, head, arc = arcs_by_site(sites, *problem.ends)
    number, (a, b) = np.arange(len(link)), (end[link] for end in problem.ends)
    if two_way := not ways_of(problem).pooled:
        arc = 2 * arc + (tail != problem.ends[0][arc])
        a, b = np.where(number % 2, b, a), np.where(number % 2, a, b)
    rate: Floats = table.trunk_price / table.trunk
    # A link with nothing to lease still takes its share of the toll, or routes would wander.
    rate[~table.can_grow] = rate.mean()
    order = np.lexsort((np.array(prices.entry)[arc], tail))
    between = np.full(sites * sites, -1)
    between[(tail * sites + head)[order[::-1]]] = arc[order[::-1]]
    latency, usable = link_latencies(problem)[link], ~_closed(problem, table)

    def least(length: Floats, is_needed: bool, apart: float) -> Floats:
        if not is_needed:
            return np.zeros(sites * sites)
        found = all_distances(sites, a[usable], b[usable], length[usable])
        return np.nan_to_num(found, posinf=apart).ravel()

    counts_hops = any(d.max_hops or d.max_backup_hops for d in problem.demands)
    is_timed = any(d.max_latency is not None for d in problem.demands)
    fields = {
        "a": a,
        "b": b,
        "twin": number ^ two_way,
        "owner": number - number % (1 + two_way),
        "latency": latency,
        "failure_ratio": table.failure_ratio,
        "rate": rate,
        "unit": table.unit,
        "circuit": _best_value_sizes(table),
        "start": start,
        "near": arc[order],
        "between": between,
        "to_go": least(rate, True, 0.0),
        "hops": least(np.ones(len(a)), counts_hops, sites).astype(int),
        "fastest": least(latency, is_timed, 0.0)[: sites * sites if is_timed else 1],
    }
    return {name: column.tolist() for name, column in fields.items()}


def _best_value_sizes(table: CostTable) -> Floats:
    """For each step, the size of the one with the least cost per unit that is no larger."""
    sizes = table.capacity.copy()
    for first, last in set(zip(table.first.tolist(), table.last.tolist(), strict=True)):
        steps = slice(first + 1, last + 1)
        rate = table.cost[steps] / table.capacity[steps]
        is_better = rate < np.minimum.accumulate(np.append(np.inf, rate))[:-1] * (1 - 1e-9)
        sizes[steps] = np.maximum.accumulate(table.capacity[steps] * is_better)
    return sizes


def _closed(problem: Problem, table: CostTable) -> Bools:
    """The kernel's links that no route may take."""
    closed = ~allowed_links(problem)[kernel_links(problem)]
    closed[1::2] |= ways_of(problem).one_way
    return np.asarray(closed | (table.most <= 0))


def _risk_fields(problem: Problem) -> dict[str, Any]:
    ways = _lanes_per_link(problem)
    groups = [
        [ways * link + way for link in links for way in range(ways)]
        for links in risk_groups(problem).values()
    ]
    pairs = sorted((link, group) for group, links in enumerate(groups) for link in links)
    links = np.arange(ways * len(problem.links) + 1)
    return {
        "risk_start": np.searchsorted([link for link, _ in pairs], links).tolist(),
        "risks": [group for _, group in pairs] or [0],
        "member_start": [0, *accumulate(map(len, groups or [[]]))],
        "members": [link for links in groups for link in links] or [0],
    }


def _leg_fields(
    problem: Problem, legs: list[tuple[int, bool]], stride: int, sharing: bool, spare_share: float
) -> dict[str, Any]:
    demands = [problem.demands[index] for index, _ in legs]
    limits = [limits_of(problem.demands[index], backup=backup) for index, backup in legs]
    lists = [
        [
            kernel_route(problem, index, route)
            for route in allowed_routes(problem, demand, backup=backup)
        ]
        for demand, (index, backup) in zip(demands, legs, strict=True)
    ]
    ends = np.array([d.a for d in demands] + [d.b for d in demands])
    volume = np.array([demand.volume for demand in demands], dtype=float)
    is_spare = np.array([backup and sharing for _, backup in legs])
    return {
        "source": [demand.a for demand in demands],
        "target": [demand.b for demand in demands],
        "volume": volume.tolist(),
        "worth": np.where(is_spare, spare_share * volume, volume).tolist(),
        "billed": np.where(is_spare, 0.0, volume).tolist(),
        "hop_limit": [int(min(limit.hops, stride)) for limit in limits],
        "latency_limit": [min(limit.latency, INF) for limit in limits],
        "is_spare": is_spare.astype(int).tolist(),
        "partner": [
            (leg - 1 if backup else leg + 1) if demands[leg].protect else -1
            for leg, (_, backup) in enumerate(legs)
        ],
        "list_start": [0, *accumulate(map(len, lists))],
        "listed_start": [0, *accumulate(len(route) for routes in lists for route in routes)],
        "listed": [link for routes in lists for route in routes for link in route] or [0],
        "own_traffic": (np.bincount(ends, np.tile(volume, 2), len(problem.sites)) / 2).tolist(),
    }


def build_state(problem: Problem, table: CostTable, net: Net, seed: int) -> State:
    """An empty state: give it routes with `put_routes`, then `rebuild`."""
    links, legs = net.links, net.legs
    sizes = (
        (links, 0.0, "load paid room old_load old_paid old_room promised"),
        (links, 0, "users head is_open touched is_touched old_users column free_columns"),
        (2 * links, 0, "open_link open_site"),
        (legs, 0, "length removed order trial_length best_length unsaved is_unsaved"),
        (legs, -1, "place"),
        (legs * net.stride, 0, "route after before trial best_route"),
        (net.sites, 0, "open_count via depth seen frontier"),
        (net.sites, INF, "key delay"),
        (links * net.row + 1, 0.0, "extra old_extra"),
        (net.site_column + 2 * net.stride + 2, 0, "cut"),
        (2, INF, "value"),
        (CUT + 1, 0, "tally"),
    )
    fields: dict[str, Any] = {n: [fill] * size for size, fill, ns in sizes for n in ns.split()}
    barred = _closed(problem, table).astype(int).tolist()
    state = State(**fields, counts=no_counts(MOVES), label=list(net.blank), barred=barred)
    state.tally[SEED], state.tally[FROZEN] = seed, -1
    return state
