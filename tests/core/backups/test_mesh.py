from dataclasses import replace
from itertools import islice
from random import Random

import numpy as np
import pytest
from wide_problems import mesh, with_rules

from trunkline.core import Demand
from trunkline.core.backups.mesh.cuts import Cuts
from trunkline.core.backups.mesh.flow import Flow
from trunkline.core.backups.mesh.moves import MOVES
from trunkline.core.backups.mesh.sizes import Sizes
from trunkline.core.backups.mesh.sketch import MeshSketch
from trunkline.core.backups.parameters import MeshParameters
from trunkline.core.backups.terrain import Terrain
from trunkline.core.pricing.cost_table import CostTable
from trunkline.core.routing import loads
from trunkline.core.routing.rules import route_faults

USUAL = MeshParameters()


def surveyed(problem):
    terrain = Terrain(problem, CostTable(problem, problem.traffic))
    return terrain, Sizes(terrain)


def capacities(sites, pairs):
    capacity = np.zeros((sites, sites), np.float32)
    for a, b in pairs:
        capacity[a, b] = capacity[b, a] = 10
    return capacity


def test_the_sizes_are_the_circuits_and_a_few_of_each():
    _, sizes = surveyed(mesh(30, 0))
    assert sizes.capacity[[sizes.usual, sizes.large]].round(3).tolist() == [10, 100]
    assert 11 not in sizes.capacity.round(3)


@pytest.mark.parametrize(("volume", "transit", "fits"), [(8, 1, 1), (12, 1, 0), (8, 0, 0)])
def test_a_ring_holds_what_one_way_round_does(volume, transit, fits):
    problem = replace(mesh(4, 0), demands=(Demand("d", 0, 2, volume, protect=True),))
    sites = [replace(s, transit=bool(transit or n != 1)) for n, s in enumerate(problem.sites)]
    terrain, sizes = surveyed(replace(problem, sites=tuple(sites)))
    overload = Flow(terrain, sizes, USUAL).overload(capacities(4, [(0, 1), (1, 2), (2, 3), (3, 0)]))
    assert overload < 20 if fits else overload > 1000


def test_a_bridge_is_found_once():
    terrain, sizes = surveyed(mesh(6, 0))
    pairs = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 5), (5, 3)]
    cuts, capacity = Cuts(terrain, sizes, USUAL), capacities(6, pairs)
    group = cuts.short_between(capacity, [(2, 3)])
    assert np.flatnonzero(group).tolist() == [3, 4, 5]
    cuts.add(group, [dict.fromkeys(row.nonzero()[0].tolist(), sizes.usual) for row in capacity])
    assert cuts.tally[:, -1].sum() == 1
    assert cuts.short_between(capacity, [(2, 3)]) is None


@pytest.mark.parametrize("seed", range(2, 8))
def test_the_router_keeps_the_rules_and_knows_the_true_loads(seed):
    problem = with_rules(mesh(10, seed), seed)
    demands = (replace(d, max_hops=None, max_latency=None) for d in problem.demands)
    problem = replace(problem, demands=tuple(demands))
    terrain, sizes = surveyed(problem)
    sketch = MeshSketch(terrain, sizes, 3 * (seed % 2), USUAL, Random(seed))
    sketch.begin_stage(0.0)
    assert sum(sketch.attempt(move, 0.1) for move in [*MOVES] * 40) > 3
    cost = sketch.cost
    sketch.begin_stage(1.0)
    assert sketch.cost == pytest.approx(cost, rel=1e-5)

    router = sketch.router()
    assert list(islice(router.improving(), 14))[-1]
    router._best = router._routes, router._backups
    routed = [row for row in zip(problem.demands, *router.routing(), strict=True) if row[1]]
    assert len(routed) > 25
    assert not [fault for row in routed for fault in route_faults(problem, *row)]
    true = loads.link_loads(problem, [loads.Flow(d, d.volume, r, b) for d, r, b in routed])
    peak = router._load.max(axis=1).reshape(-1, len(router._links)).max(axis=0)
    for link, found in zip(router._links.tolist(), peak, strict=True):
        load = true.get(link, loads.Load())
        assert found == pytest.approx(
            max(load.normal, terrain.failure_ratio * load.worst), abs=1e-4
        )
