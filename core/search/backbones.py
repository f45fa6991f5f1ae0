"""Networks to start from.

Where large circuits are far cheaper per unit than small ones, the best design gathers traffic at a
few hubs. Local moves cannot turn a mesh into that, so such networks are tried as starts.
"""

from typing import NamedTuple

import numpy as np

from trunkline.core.pricing.cost_table import CostTable
from trunkline.core.problem import Problem
from trunkline.core.routing.distances import all_distances
from trunkline.core.routing.pairs import traffic_matrix
from trunkline.core.routing.paths import Graph
from trunkline.core.search.parameters import StartParameters
from trunkline.core.support.arrays import Floats, Ints

_HUB_COUNTS = (1, 2, 3, 4, 6, 9, 13)
_AVOID = 1e4


class Backbone(NamedTuple):
    """The `links` to build on, and the `capacity` that each has for nothing meanwhile."""

    links: Ints
    capacity: Floats | float = np.inf


MESH = Backbone(np.zeros(0, dtype=np.int64))


def promising_hubs(problem: Problem, costs: CostTable, p: StartParameters) -> list[Backbone]:
    """The networks of hubs that are worth a try beside a mesh, likeliest first."""
    traffic = traffic_matrix(problem)
    if not p.hub_starts or _hubs_would_overflow(costs, traffic):
        return []
    graph = Graph(problem)
    length = graph.distance + graph.distance.mean() / 4 + 1e-9  # each hop has a fixed cost too
    apart = np.nan_to_num(all_distances(graph.size, graph.a, graph.b, length), posinf=length.sum())

    def estimate(weight: Floats) -> tuple[float, Ints]:
        load = _shortest_path_loads(graph, length * weight, traffic)
        return float(costs.price(load).sum()), np.flatnonzero(load)

    rank = apart.argsort(axis=1, kind="stable").argsort(axis=1)
    near = np.minimum(rank[graph.a, graph.b], rank[graph.b, graph.a]) <= p.mesh_neighbours
    hub_sets = _hub_sets(apart, traffic.sum(axis=1))
    is_large = graph.size > p.most_sites_to_estimate
    starts = [(np.inf if is_large else estimate(np.where(near, 1.0, _AVOID))[0], MESH)]
    for hubs in hub_sets[-1:] if is_large else hub_sets:
        homes = hubs[apart[hubs].argsort(axis=0, kind="stable")[: 1 + problem.protected]]
        spoke = ((homes[:, graph.a] == graph.b) | (homes[:, graph.b] == graph.a)).any(axis=0)
        core = np.isin(graph.a, hubs) & np.isin(graph.b, hubs)
        cost, used = estimate(np.where(core, 1.0, np.where(spoke, 2.0, _AVOID)))
        if np.isfinite(cost) and len(hubs) > problem.protected:
            starts.append((cost, Backbone(np.union1d(used, np.flatnonzero(spoke)))))
    starts.sort(key=lambda start: start[0])
    most = p.hub_margin * starts[0][0]
    return [found for cost, found in starts[: p.hub_starts] if cost <= most and found is not MESH]


def rounded_backbone(trunk: Floats, leased: Floats, round_up_from: float) -> Backbone:
    """The whole trunks nearest to the capacity that the relaxation leases on each link."""
    capacity = trunk * np.floor(leased / trunk + 1 - round_up_from)
    links = np.flatnonzero(capacity)
    return Backbone(links, capacity[links])


def _hubs_would_overflow(costs: CostTable, traffic: Floats) -> bool:
    return bool(len(traffic) < 8 or traffic.sum(axis=1).mean() > costs.most.max() / 2)


def _hub_sets(apart: Floats, traffic: Floats) -> list[Ints]:
    """Each next hub is the one that most shortens the traffic's way to its nearest hub."""
    hubs: list[int] = []
    to_hub = np.full(len(apart), np.inf)
    for _ in range(min(max(_HUB_COUNTS), len(apart) // 3)):
        hubs.append(int((np.minimum(apart, to_hub) * traffic).sum(axis=1).argmin()))
        to_hub = np.minimum(to_hub, apart[hubs[-1]])
    return [np.array(hubs[:count]) for count in _HUB_COUNTS if count <= len(hubs)]


def _shortest_path_loads(graph: Graph, weight: Floats, traffic: Floats) -> Floats:
    """Each link's load when all traffic takes its lightest route."""
    apart = all_distances(graph.size, graph.a, graph.b, weight)
    # A lightest route uses only links that are themselves the lightest way between their ends.
    useful = np.flatnonzero(weight[graph.link] <= apart[graph.tail, graph.head] * (1 + 1e-9))
    next_arc = np.zeros(apart.shape, dtype=np.int64)
    for site in np.unique(graph.tail[useful]):
        arcs = useful[graph.tail[useful] == site]
        next_arc[site] = arcs[
            (weight[graph.link[arcs], None] + apart[graph.head[arcs]]).argmin(axis=0)
        ]
    at, target = np.nonzero(np.triu(traffic))
    volume, load = traffic[at, target], np.zeros(len(weight))
    for _ in range(graph.size):
        arcs = next_arc[at, target]
        load += np.bincount(graph.link[arcs], volume, len(weight))
        going = graph.head[arcs] != target
        at, target, volume = graph.head[arcs][going], target[going], volume[going]
    return load
