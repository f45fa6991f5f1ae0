"""Turning a problem into the metric kernel's flat data."""

import math
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from trunkline.core.metric.kernel.data import DOWN, FAR, TALLIES, VALUES, Net, State
from trunkline.core.pricing.cost_table import CostTable
from trunkline.core.problem import Demand, Problem
from trunkline.core.routing.kept import kept_metrics
from trunkline.core.routing.restrictions import has_limit
from trunkline.core.routing.rules import limits_of, link_latencies, risk_groups
from trunkline.core.routing.ways import ways_of

_SUM_BITS = 50  # volumes are cut to a grid on which all their sums are exact
_NOISE = 1e-13  # of all traffic: what even splits may leave of rounding
_LEAST_VOLUME = 1e-10  # likewise, so that no demand is taken for noise


class Root(NamedTuple):
    """A site, and the demands that its tree carries. Each is given with its other end."""

    site: int
    is_protected: bool
    demands: list[tuple[int, Demand]]


def is_symmetric(problem: Problem) -> bool:
    """Whether every link has one metric for both ways, so that paths back are the paths there."""
    kept = kept_metrics(problem).values()
    return not ways_of(problem).one_way and all(there == back for there, back in kept)


def roots_of(problem: Problem) -> list[Root]:
    """Few roots for all demands with traffic, the protected first."""
    symmetric, pooled = is_symmetric(problem), ways_of(problem).pooled
    roots = []
    for protect in (True, False):
        at: list[list[tuple[int, Demand]]] = [[] for _ in problem.sites]
        for demand in (d for d in problem.demands if d.volume and d.protect == protect):
            at[demand.b].append((demand.a, demand))
            if symmetric or pooled:
                at[demand.a].append((demand.b, demand))
        taken: set[int] = set()
        weight = [(len(ends), sum(demand.volume for _, demand in ends)) for ends in at]
        for site in sorted(range(len(at)), key=weight.__getitem__, reverse=True):
            if demands := [pair for pair in at[site] if not (symmetric and pair[0] in taken)]:
                roots.append(Root(site, protect, demands))
                taken.add(site)
    return roots


def build_net(
    problem: Problem, costs: CostTable, roots: list[Root], trust: tuple[float, float]
) -> Net:
    """The sites, the demands, and what the links have besides their prices."""
    groups = list(risk_groups(problem).values())
    risks = sorted((link, group) for group, links in enumerate(groups) for link in links)
    counts = np.bincount([link + 1 for link, _ in risks], minlength=len(problem.links) + 1)
    return Net(
        sites=len(problem.sites),
        roots=len(roots),
        guarded=sum(root.is_protected for root in roots),
        risk_groups=len(groups),
        groups=len(groups) + len(problem.sites) * (problem.disjoint == "site"),
        pooled=ways_of(problem).pooled,
        noise=_NOISE * problem.traffic,
        near_trust=trust[0],
        far_trust=trust[1],
        transit=[int(site.transit) for site in problem.sites],
        root=[root.site for root in roots],
        volume=_volumes(problem, roots),
        latency=link_latencies(problem).tolist(),
        failure_ratio=costs.failure_ratio.tolist(),
        unit=costs.unit.tolist(),
        risk_start=counts.cumsum().tolist(),
        risks=[group for _, group in risks],
        **_limit_fields(roots),
    )


def _volumes(problem: Problem, roots: list[Root]) -> list[list[complex]]:
    grid = 2.0 ** (math.frexp(problem.traffic)[1] - _SUM_BITS)
    both_ways = ways_of(problem).pooled and is_symmetric(problem)
    inward, outward = (1 + 1j, 1 + 1j) if both_ways else (1 + 0j, 1j * is_symmetric(problem) or 1)
    rows = [[0j] * len(problem.sites) for _ in roots]
    for row, root in zip(rows, roots, strict=True):
        for site, demand in root.demands:
            amount = max(demand.volume, _LEAST_VOLUME * problem.traffic) // grid * grid
            row[site] += amount * (inward if demand.a == site else outward)
    return rows


def _limit_fields(roots: list[Root]) -> dict[str, Any]:
    by_root = [sorted({(s, limits_of(d)) for s, d in r.demands if has_limit(d)}) for r in roots]
    every = [pair for pairs in by_root for pair in pairs]
    return {
        "limit_start": [0, *accumulate(map(len, by_root))],
        "limit_site": [site for site, _ in every],
        "hop_limit": [float(limits.hops) for _, limits in every],
        "latency_limit": [limits.latency for _, limits in every],
    }


def empty_state(net: Net, slots: int) -> State:
    """No link is up, and there is room for `slots`."""
    sites, arcs, rows, failures = net.sites, 2 * slots, 2 * net.roots + 1, net.groups + slots
    distance = [[FAR] * sites for _ in range(rows)]
    for number, site in enumerate(net.root):
        distance[2 * number][site] = 0

    def each(names: str, value: object, length: int) -> dict[str, Any]:
        return {name: [value] * length for name in names.split()}

    def sides(names: str, value: object, length: int) -> dict[str, Any]:
        return {name: [[value] * length, [value] * length] for name in names.split()}

    return State(
        tally=[0] * TALLIES,
        value=[0.0] * VALUES,
        row=list(range(0, rows - 1, 2)),
        trial_row=[0] * net.roots,
        distance=distance,
        via=[[-1] * sites for _ in range(rows)],
        flow=[[0j] * sites for _ in range(rows)],
        is_tied=[[0] * sites for _ in range(rows)],
        has_ties=[0] * rows,
        breach=[0.0] * rows,
        first=[-1] * sites,
        no_witness=[-1] * slots,
        order=list(range(failures)),
        stake=[0.0] * failures,
        done=[0] * failures,
        crossing=[0] * 2 * arcs,
        heap=[],
        urgent=[0] * 3 * slots,
        **each("link is_over", 0, slots),
        **each("priced cost trust", 0.0, slots),
        **each("tail head after changed failed", 0, arcs),
        **each("settled metric in_failure", DOWN, arcs),
        **each("delta unused", 0j, arcs),
        **each("mark moved reached outward_ways", 0, sites),
        **each("inward outward hops delay", 0.0, sites),
        **sides("normal protected", 0.0, arcs),
        **sides("calm_need calm_price need price", 0.0, slots),
        **sides("witness", -1, slots),
    )
