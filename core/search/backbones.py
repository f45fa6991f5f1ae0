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
from trunkline.core.support.arrays import Floats, Ints

_HUB_COUNTS = (1, 2, 3, 4, 6, 9, 13)
_MESH_NEIGHBOURS = 4
_WORTH_TRYING = 1.15  # times the best estimate
_MOST_STARTS = 2
_MOST_SITES_TO_COMPARE = 300  # past this an estimate takes too long, and most hubs do best
_AVOID = 1e4


class Start(NamedTuple):
    """The `links` to build on, none for a mesh, and the most weight that cooling may use.

    Hubs live on detours, which a large weight would punish. `capacity` is what each of the links
    has for nothing while the network is built.
    """

    links: Ints
    most_weight: float
    capacity: Floats | float = np.inf


_MESH = Start(np.zeros(0, dtype=np.int64), 5.0)
_SPARSE_MESH = _MESH._replace(most_weight=0.3)
_HUB_WEIGHT = 0.7
TREE_WEIGHT = 0.3


def promising_starts(problem: Problem, costs: CostTable, *, with_hubs: bool = True) -> list[Start]:
    """The starts worth a try, likeliest first."""
    traffic = traffic_matrix(problem)
    if not with_hubs or _hubs_would_overflow(costs, traffic):
        return [_MESH]
    graph = Graph(problem)
    length = graph.distance + graph.distance.mean() / 4 + 1e-9  # each hop has a fixed cost too
    apart = np.nan_to_num(all_distances(graph.size, graph.a, graph.b, length), posinf=length.sum())

    def estimate(weight: Floats) -> tuple[float, Ints]:
        load = _shortest_path_loads(graph, length * weight, traffic)
        return float(costs.price(load).sum()), np.flatnonzero(load)

    rank = apart.argsort(axis=1, kind="stable").argsort(axis=1)
    near = np.minimum(rank[graph.a, graph.b], rank[graph.b, graph.a]) <= _MESH_NEIGHBOURS
    hub_sets, is_large = _hub_sets(apart, traffic.sum(axis=1)), graph.size > _MOST_SITES_TO_COMPARE
    starts = [(np.inf if is_large else estimate(np.where(near, 1.0, _AVOID))[0], _MESH)]
    for hubs in hub_sets[-1:] if is_large else hub_sets:
        homes = hubs[apart[hubs].argsort(axis=0, kind="stable")[: 1 + problem.protected]]
        spoke = ((homes[:, graph.a] == graph.b) | (homes[:, graph.b] == graph.a)).any(axis=0)
        core = np.isin(graph.a, hubs) & np.isin(graph.b, hubs)
        cost, used = estimate(np.where(core, 1.0, np.where(spoke, 2.0, _AVOID)))
        if np.isfinite(cost) and len(hubs) > problem.protected:
            starts.append((cost, Start(np.union1d(used, np.flatnonzero(spoke)), _HUB_WEIGHT)))
    starts.sort(key=lambda start: start[0])
    kept = [start for cost, start in starts[:_MOST_STARTS] if cost <= _WORTH_TRYING * starts[0][0]]
    meshes = [start for start in (_MESH, _SPARSE_MESH) if not any(start is k for k in kept)]
    return kept + meshes if any(len(start.links) for start in kept) else [_MESH]


def rounded_start(trunk: Floats, leased: Floats, round_up_from: float) -> Start:
    """The whole trunks nearest to the capacity that the relaxation leases on each link."""
    capacity = trunk * np.floor(leased / trunk + 1 - round_up_from)
    links = np.flatnonzero(capacity)
    return _MESH._replace(links=links, capacity=capacity[links])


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
