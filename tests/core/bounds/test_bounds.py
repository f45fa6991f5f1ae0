import math
import random
from dataclasses import replace

import numpy as np
import pytest
from problems import network, optimum, random_problem
from tiny_plans import KINDS, solved_plans

from trunkline.core import generate
from trunkline.core.bounds import levels
from trunkline.core.bounds.branching import BoundSearch
from trunkline.core.bounds.cuts import CutFinder
from trunkline.core.bounds.flow import cost_grain, flow_bound, round_up
from trunkline.core.bounds.trees import strength
from trunkline.core.design import build_design
from trunkline.core.routing.feasibility import first_routes
from trunkline.core.routing.paths import traffic_matrix


def feasible(count, **options):
    problems = (random_problem(seed, **options) for seed in range(10 * count))
    solved = ((problem, optimum(problem)) for problem in problems if problem.traffic)
    pairs = (pair for pair in solved if pair[1] < math.inf)
    return [next(pairs) for _ in range(count)]


def bound_of(problem, upper, steps):
    search = BoundSearch(problem)
    for _ in range(steps):
        if not search.finished:
            search.advance(upper)
    return round_up(search.bound, cost_grain(problem))


@pytest.mark.parametrize("protect", [False, True])
def test_no_bound_passes_the_brute_force_optimum(protect):
    shares = []
    for problem, best in feasible(30, protect=protect):
        # Given the optimum as its upper bound, the search could hide an error behind it.
        bound = bound_of(problem, 1.3 * best + 1, 30)
        assert flow_bound(problem) <= best + 1e-9
        assert bound <= best + 1e-9
        shares.append(bound / best if best else 1.0)
    assert np.mean(shares) > 0.9


def test_bounds_hold_when_levels_span_several_price_steps(monkeypatch):
    monkeypatch.setattr(levels, "MOST_LEVELS", 4)
    for problem, best in feasible(20):
        assert bound_of(problem, 1.3 * best + 1, 20) <= best + 1e-9


@pytest.mark.parametrize("seed", range(4))
def test_bounds_hold_with_the_thesis_tariffs(seed):
    problem = generate(4, seed=seed, tariff=("listing", "case-b")[seed % 2]).scaled(1 + 2 * seed)
    best = optimum(problem)
    assert 0.85 * best < bound_of(problem, 1.3 * best, 50) <= best


@pytest.mark.parametrize("seed", range(6))
def test_no_cut_excludes_a_real_design(seed):
    problem = generate(7, seed=seed).scaled(2)
    scale = levels.Levels(problem)
    mix = np.zeros(scale.cost.shape)
    mix[:, 0], mix[:, 40] = 0.8, 0.2
    cuts = CutFinder(problem, scale).violated(mix, [])
    assert cuts
    assert all(cut.shortfall(mix) > 0 for cut in cuts)
    position = {frozenset((link.a, link.b)): i for i, link in enumerate(problem.links)}
    rng = random.Random(seed)
    for hub in range(7):
        stops = (
            (d.a, d.b) if hub in (d.a, d.b) or rng.random() < 0.1 else (d.a, hub, d.b)
            for d in problem.demands
        )
        routes = [
            tuple(position[frozenset(s[i : i + 2])] for i in range(len(s) - 1)) for s in stops
        ]
        chosen = np.zeros(scale.cost.shape)
        for index, lease in build_design(problem, routes).leases.items():
            chosen[index, np.searchsorted(scale.size, lease.load)] = 1
        assert max(cut.shortfall(chosen) for cut in cuts) <= 1e-9


def test_cuts_and_connectivity_lift_the_bound_past_the_plain_relaxation(thesis7):
    search = BoundSearch(thesis7)
    while not search.branching:
        search.advance(274700)
    assert 1.05 * 228872 < search.bound < 268541


def test_strength_is_a_lower_bound():
    triangle = network(["AB", "BC", "AC"], [("AB", 10), ("BC", 10), ("AC", 10)])
    assert 14.5 < strength(traffic_matrix(triangle)) <= 15
    assert strength(traffic_matrix(replace(triangle, demands=triangle.demands[:1]))) == 0


def test_every_design_costs_a_multiple_of_the_grain():
    problem = network([("AB", 4), ("BC", 8)], [("AC", 55)])
    assert cost_grain(problem) == 2
    assert build_design(problem, first_routes(problem).routes).cost % 2 == 0
    assert (round_up(10.5, 2), round_up(10 + 1e-9, 2)) == (12, pytest.approx(10))
    assert cost_grain(network([("AB", 1)], [])) == 0


@pytest.mark.parametrize("kind", KINDS)
def test_no_bound_passes_the_optimum_under_the_planners_rules(kind):
    for problem, designs in solved_plans(kind, 15):
        best, grain = designs[0].cost, cost_grain(problem)
        assert flow_bound(problem) <= best + 1e-9
        assert bound_of(problem, 1.3 * best + 1, 12) <= best + 1e-9
        assert all(round_up(d.cost, grain) == pytest.approx(d.cost) for d in designs)
