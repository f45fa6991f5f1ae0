from collections import defaultdict
from dataclasses import replace
from functools import partial
from itertools import combinations, pairwise
from random import Random

import numpy as np
import pytest
from oracle.routes import all_routes, may_back_up
from problems import random_problem
from wide_problems import branches, with_rules

from trunkline.core.backups.chains.build import build_state
from trunkline.core.backups.chains.kernel import network
from trunkline.core.backups.chains.kernel.data import COST, LIVE, NEW, NONE, OLD, Ground
from trunkline.core.backups.chains.pairs import cheapest_routes
from trunkline.core.backups.chains.sketch import ChainSketch, Region
from trunkline.core.backups.parameters import ChainParameters
from trunkline.core.backups.terrain import Terrain
from trunkline.core.pricing.cost_table import CostTable
from trunkline.core.routing.rules import shared_hazard


def test_the_cheapest_pair_is_that_of_brute_force():
    found = 0
    for seed in range(120):
        problem, rng = random_problem(seed, protect=True, sites=6), Random(seed)
        demand = replace(problem.demands[0], protect=True, routes=(), max_hops=None)
        price, exits = [rng.randint(1, 9) for _ in problem.links], defaultdict(list)
        usable = [n for n in range(len(price)) if rng.random() < 0.9]
        for n, link in ((n, problem.links[n]) for n in usable):
            exits[link.a].append((link.b, (n, link.a), price[n]))
            exits[link.b].append((link.a, (n, link.b), price[n]))
        routes = [r for r in all_routes(problem.links, demand.a, demand.b) if {*r} <= {*usable}]
        pairs = [pair for pair in combinations(routes, 2) if may_back_up(problem, demand, *pair)]
        pair = cheapest_routes(problem, demand, exits)
        assert bool(pair) == bool(pairs)
        if pair:
            found += 1
            assert may_back_up(problem, demand, *pair)
            least = min(sum(price[n] for n in one + other) for one, other in pairs)
            assert sum(price[n] for n in pair[0] + pair[1]) == least
    assert 40 < found < 120


def level_ground(protected, loads, prices, *, two_homes):
    """All links cost the same."""
    count = len(protected)
    return Ground(
        *(0, [], [1] * count, protected, two_homes, len(loads) - 1, loads),
        *([[0] * count] * count, [[complex(price)] for price in prices], [], [], []),
    )


def replaced(ground, state, old, stops, allowance):
    """Whether one chain with these stops is put for the `old` one, if there is any."""
    new = state.chains[state.tally[LIVE]]
    state.stops[new][: len(stops)], state.length[new] = stops, len(stops)
    state.old[0], state.tally[OLD], state.tally[NEW] = old, old != NONE, 1
    return network.replace(ground, state, allowance, 0.0)


def test_a_chain_passes_half_its_load_to_each_home_and_may_not_hang_from_itself():
    state = build_state([0, 0, 1, 2, 4], 1)
    put = partial(replaced, level_ground([1] * 5, [3, 5, 9], [1, 10, 100], two_homes=False), state)
    assert put(NONE, [0, 2, 3, 1], 3)
    assert not put(NONE, [3, 4, 1], 46)
    assert put(NONE, [3, 4, 1], 47)
    assert (state.weight, state.value[COST]) == ([2.5, 4.5, 1, 4, 4], 50)
    assert not put(state.chain_of[2], [0, 2, 3, 4], 1e9)
    assert (state.weight, state.value[COST]) == ([2.5, 4.5, 1, 4, 4], 50)


def test_only_an_unprotected_site_is_on_a_spur_and_nothing_hangs_from_it():
    state = build_state([0, 0, 1, 2], 1)
    put = partial(replaced, level_ground([1, 1, 1, 0], [3, 5], [1, 10], two_homes=True), state)
    assert not put(NONE, [0, 2, 0], 1e9)
    assert put(NONE, [0, 3, 0], 1e9)
    assert state.value[COST] == 10
    assert not put(NONE, [3, 2, 1], 1e9)


def sketch_of(problem, seed):
    terrain = Terrain(problem, CostTable(problem, problem.traffic))
    sketch = ChainSketch(Region(terrain, [0, 1, 2], ChainParameters()), Random(seed))
    sketch.begin_stage(0.0)
    return sketch


def test_both_engines_make_the_same_moves_wherever_the_switch_comes():
    pytest.importorskip("numba")
    from trunkline.core.auto import compiled

    problem, found = with_rules(branches(24, 1), 1), []
    for switch in (0, 4, None):
        sketch = sketch_of(replace(problem, links=branches(24, 1).links), 1)
        for step in range(8):
            if step == switch:
                sketch.use_compiled(compiled)
            sketch.begin_stage(step / 8)
            sketch.anneal(0.2)
        found.append((sketch.chains(), sketch.cost, sketch.counts))
    assert found[0] == found[1] == found[2]
    assert max(len(chain.stops) for chain in found[0][0]) > 3


@pytest.mark.parametrize("seed", range(4))
def test_moves_keep_the_books_and_every_demand_its_two_routes(seed):
    problem = with_rules(branches(24, seed), seed)
    problem = replace(problem, links=branches(24, seed).links)
    sketch = sketch_of(problem, seed)
    for _ in range(8):
        sketch.anneal(1.0)
    assert all(count.accepted for count in sketch.counts.values())
    chains, region, kept = sketch.chains(), sketch._region, sketch.cost
    assert sorted(site for chain in chains for site in chain.stops[1:-1]) == region.sites
    weight = region.weights.copy()
    for stops, load in chains:
        np.add.at(weight, [stops[0], stops[-1]], load / 2)
    for stops, load in chains:
        assert load == pytest.approx(weight[list(stops[1:-1])].sum())
        links = set(map(frozenset, pairwise(stops)))
        assert len(links) == len(stops) - 1 or not region.ground.protected[stops[1]]
    sketch.begin_stage(0.0)
    assert sketch.cost == pytest.approx(kept)
    router = sketch.router()
    assert any(router.improving())
    for demand, route, backup in zip(problem.demands, *router.routing(), strict=True):
        assert bool(route) == bool(demand.volume)
        assert bool(backup) == bool(demand.volume and demand.protect)
        assert not shared_hazard(problem, demand, route, backup)
        for path in filter(None, (route, backup)):
            assert all(problem.sites[s].transit for s in problem.stops(demand, path)[1:-1])
