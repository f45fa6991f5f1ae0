import math
import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from strategies import seeds
from sweeping import examples, exercises, tally

from trunkline.core import (
    Circuit,
    Demand,
    InService,
    Link,
    NoDesignError,
    Problem,
    Quote,
    Site,
    Tariff,
)
from trunkline.core.design import build_design, design_if_feasible
from trunkline.core.pricing.cost_table import CostTable
from trunkline.core.routing.feasibility import first_routes
from trunkline.core.search import survey
from trunkline.core.search.chain import Chain
from trunkline.core.search.shortlist import Shortlist
from trunkline.core.search.tree import MOST_NEW_ROOTS, Tree, tree_routes
from trunkline.core.search.tree_prices import TreePrices

SEEDS = 12
TENFOLD = Tariff("tenfold", (Circuit("S", 1, 100, 1), Circuit("L", 10, 300, 3)))


def branch_network(size, seed=1, **options):
    """Every pair is a candidate, and each site talks to one of the first two."""
    rng = random.Random(seed)
    spots = [complex(rng.randrange(300), rng.randrange(200)) for _ in range(size)]
    pairs = [(a, b) for b in range(size) for a in range(b)]
    links = [Link(f"{a}-{b}", a, b, round(abs(spots[a] - spots[b])), TENFOLD) for a, b in pairs]
    demands = [
        Demand(str(n), *rng.sample([n, rng.randrange(2)], 2), rng.choice([0.1, 0.2, 0.3, 0.7]))
        for n in range(2, size)
    ]
    sites = tuple(Site(str(n), transit=n % 5 < 4) for n in range(size))
    return Problem(sites, tuple(links), tuple(demands), **options)


def best_of(problem, work, **options):
    chain = Chain(problem, first_routes(problem), (1, 0), **options)
    while chain.work < work:
        chain.advance(work / 10, work - chain.work)
    chain.wrap_up()
    return min((build_design(problem, *found) for found in chain.news()), key=lambda d: d.cost)


@pytest.mark.parametrize("direction", ["sum", "duplex"])
def test_a_tree_keeps_its_books_through_random_moves(direction):
    problem = branch_network(16, direction=direction, max_utilisation=0.7)
    prices = TreePrices(problem, CostTable(problem, problem.traffic))
    tree, rng, costs = Tree(problem, prices), np.random.default_rng(1), set()
    for move in range(600):
        if (site := int(rng.integers(16))) != tree.root:
            noise = 100 * rng.gumbel(size=16 * MOST_NEW_ROOTS)
            tree.move_subtree(site, noise, rng.integers(99, size=MOST_NEW_ROOTS))
        if move % 20 == 0:
            design = build_design(problem, tree_routes(problem, prices, tree.parent))
            assert tree.link_costs().sum() == pytest.approx(design.cost)
            costs.add(design.cost)
    assert len(costs) > 20


def test_without_noise_no_move_makes_a_tree_dearer():
    problem = branch_network(16, direction="duplex")
    tree = Tree(problem, TreePrices(problem, CostTable(problem, problem.traffic)))
    tree.set_parents([-1] + [0] * 15)
    costs = [tree.link_costs().sum()]
    for site in list(range(1, 16)) * 3:
        tree.move_subtree(site, np.zeros(16 * MOST_NEW_ROOTS), np.arange(MOST_NEW_ROOTS))
        costs.append(tree.link_costs().sum())
    assert costs == sorted(costs, reverse=True)
    assert costs[-1] < 0.9 * costs[0]


def test_a_tree_is_mended_where_it_breaks_a_limit():
    problem = branch_network(20)
    limited = replace(problem, demands=tuple(replace(d, max_hops=2) for d in problem.demands))
    assert max(map(len, best_of(problem, 200_000).routes)) > 2
    assert best_of(limited, 200_000).cost < build_design(limited, *first_routes(limited)).cost


@pytest.mark.parametrize("backup", [None, "dedicated", "shared"])
def test_a_large_network_is_searched_on_the_links_that_matter(backup):
    problem = branch_network(80)
    problem = replace(problem.with_protection(), backup=backup) if backup else problem
    first = first_routes(problem)
    short = Shortlist(problem, CostTable(problem, problem.traffic), first, [])
    assert len(short.links) < len(problem.links) / 3
    assert short.inward(short.outward(short.first)) == short.first
    assert best_of(problem, 400_000).cost < 0.9 * build_design(problem, *first).cost


def test_a_shortlist_keeps_the_route_of_a_demand_that_may_take_no_time():
    problem = branch_network(80)
    links = list(problem.links)
    far = max(range(len(links)), key=lambda index: links[index].distance)
    links[far] = replace(links[far], latency=0)
    demands = [Demand(k.id, k.a, k.b, 0.1) for k in links[:500] if k is not links[far]]
    demands.append(Demand("at once", links[far].a, links[far].b, 0.1, max_latency=0))
    problem = replace(problem, links=tuple(links), demands=tuple(demands))
    short = Shortlist(problem, CostTable(problem, problem.traffic), first_routes(problem), [])
    assert far in short.links
    assert len({link for route in short.first.routes for link in route}) < 400


def test_a_chain_prices_its_links_once(monkeypatch):
    built = []
    monkeypatch.setattr(survey, "CostTable", lambda *a, **k: built.append(a) or CostTable(*a, **k))
    best_of(branch_network(12), 100_000)
    assert len(built) == 1


def varied_network(seed):
    """A branch network with the planner's rules thrown in at random."""
    rng = random.Random(seed)
    problem = branch_network(
        rng.randint(10, 14),
        seed,
        direction=rng.choice(["sum", "duplex"]),
        max_utilisation=rng.choice([1, 0.7]),
        latency_per_km=0.01,
    )
    ways = [{}] * 6 + [
        {"allowed": False},
        {"quotes": (Quote("Q", 1, 50, available=1),)},
        {"existing": (InService("E", 1, 150, cancel_fee=900, keep=rng.random() < 0.3),)},
        {"installed": 0.4, "unit_cost": 20},
        {"setup_cost": 60, "risks": ("duct",)},
        {"tariff": Tariff("nothing", ())},
    ]
    links = [replace(link, **rng.choice(ways)) for link in problem.links if rng.random() < 0.9]
    links += [replace(link, id=f"{link.id}b", distance=9) for link in rng.sample(links, 3)]
    limits = [{}] * 5 + [{"max_hops": 3}, {"max_latency": 4}, {"volume": 0}]
    demands = tuple(replace(demand, **rng.choice(limits)) for demand in problem.demands)
    closed = rng.choice([0, 0.2, 0.7])
    sites = tuple(replace(site, transit=rng.random() >= closed) for site in problem.sites)
    return replace(problem, sites=sites, links=tuple(links), demands=demands)


@exercises(solved=SEEDS // 3)
@examples(SEEDS)
@given(seeds)
def test_trees_and_routes_together_keep_every_rule(seed):
    problem = varied_network(seed)
    try:
        chain = Chain(problem, first := first_routes(problem), (1, 0))
    except NoDesignError:
        return
    while chain.work < 90_000:
        chain.advance(10_000, 90_000 - chain.work)
    plain = design_if_feasible(problem, *first)
    assert build_design(problem, *chain.news()[-1]).cost <= (plain.cost if plain else math.inf)
    tally(solved=1)
