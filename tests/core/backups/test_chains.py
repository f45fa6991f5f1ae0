from collections import defaultdict
from dataclasses import replace
from itertools import combinations, pairwise
from random import Random

import pytest
from oracle.routes import all_routes, may_back_up
from problems import random_problem
from wide_problems import branches, with_rules

from trunkline.core.backups.chains.moves import MOVES
from trunkline.core.backups.chains.network import Chains
from trunkline.core.backups.chains.pairs import cheapest_routes
from trunkline.core.backups.chains.sketch import ChainSketch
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


def test_a_chain_passes_half_its_load_to_each_home_and_may_not_hang_from_itself():
    chains = Chains(
        [0, 0, 1, 2, 4], [True] * 5, [True] * 5, [[0] * 5] * 5, [3, 5, 9], two_homes=False
    )
    chains.use_prices([[1], [10], [100]])
    assert chains.replace([], [[0, 2, 3, 1]], 3)
    assert not chains.replace([], [[3, 4, 1]], 46)
    assert chains.replace([], [[3, 4, 1]], 47)
    assert (chains.weight, chains.cost) == ([2.5, 4.5, 1, 4, 4], 50)
    assert not chains.replace([chains.chain_of[2]], [[0, 2, 3, 4]], 1e9)
    assert (chains.weight, chains.cost) == ([2.5, 4.5, 1, 4, 4], 50)


def test_only_an_unprotected_site_is_on_a_spur_and_nothing_hangs_from_it():
    protected = [True, True, True, False]
    chains = Chains([0, 0, 1, 2], [True] * 4, protected, [[0] * 4] * 4, [3, 5], two_homes=True)
    chains.use_prices([[1], [10]])
    assert not chains.replace([], [[0, 2, 0]], 1e9)
    assert chains.replace([], [[0, 3, 0]], 1e9)
    assert chains.cost == 10
    assert not chains.replace([], [[3, 2, 1]], 1e9)


@pytest.mark.parametrize("seed", range(4))
def test_moves_keep_the_books_and_every_demand_its_two_routes(seed):
    problem = with_rules(branches(24, seed), seed)
    problem = replace(problem, links=branches(24, seed).links)
    terrain = Terrain(problem, CostTable(problem, problem.traffic))
    sketch = ChainSketch(terrain, [0, 1, 2], ChainParameters(), Random(seed))
    sketch.begin_stage(1.0)
    chains, made = sketch._chains, set()
    for move in [*MOVES] * 200:
        made |= {move} if sketch.attempt(move, 1.0) else set()
    assert made | {"hang"} == set(MOVES)
    for chain in chains.all():
        assert chain.load == pytest.approx(sum(chains.weight[s] for s in chain.stops[1:-1]))
        links = set(map(frozenset, pairwise(chain.stops)))
        assert len(links) == len(chain.stops) - 1 or not chains.protected[chain.stops[1]]
    assert sketch.cost == pytest.approx(sum(chains.price(c.stops, c.load) for c in chains.all()))
    router = sketch.router()
    assert any(router.improving())
    for demand, route, backup in zip(problem.demands, *router.routing(), strict=True):
        assert bool(route) == bool(demand.volume)
        assert bool(backup) == bool(demand.volume and demand.protect)
        assert not shared_hazard(problem, demand, route, backup)
        for path in filter(None, (route, backup)):
            assert all(problem.sites[s].transit for s in problem.stops(demand, path)[1:-1])
