"""Turning a problem into the kernel's flat data."""

from collections.abc import Sequence
from itertools import accumulate
from typing import Any

import numpy as np

from trunkline.core.pricing.cost_table import CostTable
from trunkline.core.pricing.offers import most_load
from trunkline.core.problem import Problem, Route
from trunkline.core.routing.paths import Graph, all_distances
from trunkline.core.search import kernel
from trunkline.core.search.backbones import Start
from trunkline.core.search.data import Net, Prices, State
from trunkline.core.support.arrays import Floats


def legs_of(problem: Problem) -> list[tuple[int, bool]]:
    """Each leg's demand, and whether it is the backup."""
    return [
        (index, backup)
        for index, demand in enumerate(problem.demands)
        if demand.volume
        for backup in (False, True)[: 1 + demand.protect]
    ]


def build_prices(problem: Problem, table: CostTable) -> Prices:
    """The links' step costs."""
    entry = table.opening + table.scale * table.cost[np.minimum(table.first + 1, table.last)]
    size, price = table.trunk, table.trunk_price
    dearest = float((table.opening + price).max()) or 1.0
    volumes = [demand.volume for demand in problem.demands if demand.volume]
    columns = "first last scale period period_cost capacity cost opening"
    return Prices(
        **{name: getattr(table, name).tolist() for name in columns.split()},
        installed=table.free.tolist(),
        entry=np.where(table.last > table.first, entry, kernel.INF).tolist(),
        trunk=size.tolist(),
        overload=[dearest / 10, dearest * len(volumes) / sum(volumes) / 10],
    )


def trunks_only(problem: Problem, prices: Prices, share: float, start: Start) -> Prices:
    """Prices for building: whole trunks at `share` of their cost, and the start's for nothing."""
    table = CostTable(problem, problem.traffic, approximate=True)
    size, price = table.trunk, table.trunk_price
    most = np.array([most_load(problem, link) - link.installed for link in problem.links])
    steps: dict[tuple[float, int], int] = {}
    capacity: list[float] = []
    cost: list[float] = []
    first, last = [], []
    counts = np.where(np.isinf(most), 1, np.minimum(most / size, 50)).astype(int)
    for key in zip(size.tolist(), counts.tolist(), strict=True):
        if key not in steps:
            steps[key] = len(capacity)
            capacity += [key[0] * count for count in range(key[1] + 1)]
            cost += map(float, range(key[1] + 1))
        first.append(steps[key])
        last.append(steps[key] + key[1])
    installed = np.array(prices.installed)
    installed[start.links] += np.minimum(most[start.links], start.capacity).clip(0, problem.traffic)
    opening = share * np.array(prices.opening)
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
        entry=np.where(counts > 0, opening + share * price, kernel.INF).tolist(),
    )


def build_net(problem: Problem, prices: Prices, longest: int) -> Net:
    """The sites, links and legs. `longest` is the longest route that must fit."""
    graph, sites = Graph(problem), len(problem.sites)
    table = CostTable(problem, problem.traffic, approximate=True)
    size, price = table.trunk, table.trunk_price
    rate: Floats = price / size
    # A link with nothing to lease still takes its share of the toll, or routes would wander.
    rate[[not link.tariff.circuits for link in problem.links]] = rate.mean()
    order = np.lexsort((np.array(prices.entry)[graph.link], graph.tail))
    between = np.full(sites * sites, -1)
    between[(graph.tail * sites + graph.head)[order[::-1]]] = graph.link[order[::-1]]
    hops = np.array([graph.hops_to(site) for site in range(sites)])
    longest = max([longest, *(len(r) for demand in problem.demands for r in demand.routes)])
    stride = max(longest, min(sites - 1, 2 * int(hops.max()) + 22))
    legs = legs_of(problem)
    demands = [problem.demands[index] for index, _ in legs]
    limits = [
        stride if backup else min(demand.max_hops or stride, stride)
        for demand, (_, backup) in zip(demands, legs, strict=True)
    ]
    lists = [[r for r in d.routes if len(r) <= h] for d, h in zip(demands, limits, strict=True)]
    ends = np.array([d.a for d in demands] + [d.b for d in demands])
    by_end = np.argsort(ends, kind="stable")
    return Net(
        sites=sites,
        links=len(problem.links),
        legs=len(legs),
        stride=stride,
        site_disjoint=problem.disjoint == "site",
        a=graph.a.tolist(),
        b=graph.b.tolist(),
        rate=rate.tolist(),
        unit=[float(link.unit_cost) for link in problem.links],
        start=graph.start.tolist(),
        near=graph.link[order].tolist(),
        between=between.tolist(),
        to_go=np.nan_to_num(all_distances(sites, graph.a, graph.b, rate), posinf=0)
        .ravel()
        .tolist(),
        hops=np.where(hops < 0, sites, hops).ravel().tolist(),
        source=[demand.a for demand in demands],
        target=[demand.b for demand in demands],
        volume=[float(demand.volume) for demand in demands],
        hop_limit=limits,
        partner=[
            (leg - 1 if backup else leg + 1) if demands[leg].protect else -1
            for leg, (_, backup) in enumerate(legs)
        ],
        list_start=[0, *accumulate(map(len, lists))],
        listed_start=[0, *accumulate(len(route) for routes in lists for route in routes)],
        listed=[link for routes in lists for route in routes for link in route] or [0],
        ends_start=np.searchsorted(ends[by_end], np.arange(sites + 1)).tolist(),
        ends=(by_end % len(legs)).tolist(),
    )


def build_state(net: Net, prices: Prices, seed: int) -> State:
    """An empty state: give it routes with `put_routes`, then `rebuild`."""
    links, legs = len(net.a), len(net.volume)
    sizes = (
        (links, 0.0, "load paid room old_load old_paid old_room promised"),
        (links, 0, "users head is_open touched is_touched old_users barred"),
        (2 * links, 0, "open_link open_site"),
        (legs, 0, "length removed trial_length best_length unsaved is_unsaved"),
        (legs, -1, "place"),
        (legs * net.stride, 0, "route after before trial best_route"),
        (net.sites, 0, "open_count via depth seen frontier"),
        (net.sites, kernel.INF, "label key"),
        (2, kernel.INF, "value"),
        (7, 0, "tally"),
    )
    fields: dict[str, Any] = {n: [fill] * size for size, fill, ns in sizes for n in ns.split()}
    state = State(**fields)
    state.tally[kernel.SEED], state.tally[kernel.FROZEN] = seed, -1
    for link, (entry, installed) in enumerate(zip(prices.entry, prices.installed, strict=True)):
        state.barred[link] = int(entry >= kernel.INF and not installed)
    return state


def put_routes(net: Net, state: State, routes: Sequence[Route]) -> None:
    """Give each leg its route."""
    for leg, route in enumerate(routes):
        state.length[leg] = len(route)
        state.route[leg * net.stride : leg * net.stride + len(route)] = route


def take_routes(net: Net, links: Sequence[int], lengths: Sequence[int]) -> list[Route]:
    """The legs' routes out of one of the state's tables."""
    if isinstance(links, np.ndarray) and isinstance(lengths, np.ndarray):
        links, lengths = links.tolist(), lengths.tolist()
    return [tuple(links[k * net.stride : k * net.stride + n]) for k, n in enumerate(lengths)]
