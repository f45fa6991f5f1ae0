import math
from dataclasses import replace

import pytest
from hypothesis import given
from oracle.search import optimum, true_cost
from problems import network, random_problem
from strategies import WHOLE_KINDS, designed_plans, plans, seeds
from sweeping import examples, exercises, tally

from trunkline.core import Circuit, Tariff
from trunkline.core.bounds.branching import BoundSearch
from trunkline.core.exact import divisible
from trunkline.core.exact.proof import Brief, Proof
from trunkline.core.routing.feasibility import Routing

pytest.importorskip("highspy")

TENS = Tariff("tens", (Circuit("C", 10, 0, 1),))
ONE_TEN = replace(TENS, mix=False)


def prove(problem, start=None):
    nothing = [()] * len(problem.demands)
    proof = Proof(Brief(problem, Routing(nothing, nothing), 1, 60))
    proof.offer(start)
    return proof.run(), proof


def proved_cost(problem, start=None):
    outcome, proof = prove(problem, start)
    assert outcome == ("optimal" if proof.design else "infeasible")
    if proof.design:
        assert proof.bound == proof.cost == pytest.approx(true_cost(problem, proof.design))
    return proof.cost


@pytest.mark.parametrize("protect", [False, True])
@examples(15)
@given(seed=seeds)
def test_price_lists_have_the_brute_force_optimum(protect, seed):
    problem = random_problem(seed, protect=protect)
    assert proved_cost(problem) == pytest.approx(optimum(problem))


@exercises(with_a_design=30, without=2)
@examples(100)
@given(plans(*WHOLE_KINDS, "units"))
def test_the_planners_rules_have_the_brute_force_optimum_or_are_proved_to_have_none(problem):
    best = optimum(problem)
    assert proved_cost(problem) == pytest.approx(best)
    tally(with_a_design=best < math.inf, without=best == math.inf)


@exercises(bettered=1)
@examples(30)
@given(designed_plans(*WHOLE_KINDS))
def test_a_design_to_start_from_does_not_change_the_optimum(plan):
    problem, (start,) = plan
    best = optimum(problem)
    assert proved_cost(problem, start) == pytest.approx(best)
    tally(bettered=best < start.cost - 1e-6)


@exercises(with_a_design=5)
@given(plans("split"))
def test_splitting_freely_is_no_dearer_than_any_split_tried(problem):
    best_tried = optimum(problem)
    assert proved_cost(problem) <= best_tried + 1e-9
    tally(with_a_design=best_tried < math.inf)


@pytest.mark.parametrize("limit", [{}, {"max_hops": 1}, {"max_latency": 1.5}])
def test_each_part_keeps_the_limits(limit):
    """The way round by C has room to spare, and would be within the limits on average."""
    links = [("AB", 1), ("AC", 1), ("CB", 1), ("AB", 1)]
    demands = [("AB", 12, limit), ("AC", 5, {"max_hops": 1}), ("CB", 5, {"max_hops": 1})]
    problem = network(links, demands, ONE_TEN, routing="split", latency_per_km=1)
    outcome, proof = prove(problem)
    assert (outcome, proof.cost) == ("optimal", 4 if limit else 3)
    routes = {route for route, _ in proof.design.splits[0]}
    assert routes == ({(0,), (3,)} if limit else {(0,), (1, 2)})


def test_parts_with_rules_may_cross_a_duplex_link_both_ways():
    """Each part loads one way of C - D, so half the demand's capacity will do there."""
    halves = Tariff("halves", (Circuit("C", 5, 0, 1),), mix=False)
    demands = [("AB", 10, {"routes": ((0, 2, 4), (1, 2, 3))})]
    links = ["AC", "AD", "CD", "CB", "DB"]
    assert proved_cost(network(links, demands, halves, routing="split", direction="duplex")) == 5


def test_limits_kept_only_on_average_prove_nothing_false(monkeypatch):
    """The four cheap links would do, if a small part could take two slow ones in a row."""
    links = [("AC", 1), ("AC", 1), ("CB", 1), ("CB", 1), ("AC", 9), ("CB", 9)]
    problem = network(links, [("AB", 12, {"max_latency": 3})], ONE_TEN, routing="split")
    timed = zip(problem.links, [2, 2, 2, 0, 0, 0], strict=True)
    problem = replace(problem, links=tuple(replace(link, latency=ms) for link, ms in timed))
    assert proved_cost(problem) == 12
    monkeypatch.setattr(divisible, "_MOST_ROUTES", 0)
    outcome, proof = prove(problem)
    assert outcome == "demand 1 (A - B) has too many routes to list"
    assert proof.bound <= 12 <= proof.cost


@pytest.mark.parametrize(("money", "size"), [(1e-10, 1), (1e12, 1), (1, 1e-6), (1e-9, 1e11)])
def test_the_units_of_price_and_traffic_do_not_matter(money, size):
    links = [("AB", 3), ("BC", 4), ("CD", 3), ("DA", 5), ("AC", 6), ("BD", 7)]
    demands = [("AB", 6), ("AC", 7), ("BD", 12), ("CD", 3)]
    circuits = Circuit("S", 10 * size, 0, money), Circuit("L", 40 * size, 0, 2.5 * money)
    problem = network(links, [(pair, v * size) for pair, v in demands], Tariff("scaled", circuits))
    assert proved_cost(problem) / money == pytest.approx(optimum(network(links, demands)))


def test_one_huge_price_does_not_hide_the_differences_between_the_rest():
    links = [("AB", 3e-6), ("BC", 4e-6), ("AC", 6e-6), ("AC", 1e14)]
    assert proved_cost(network(links, [("AB", 4), ("AC", 4)], TENS)) / 1e-6 == pytest.approx(7)


@pytest.mark.parametrize("excess", [1e-8, 1e-7, 1e-6])
def test_a_load_just_above_a_capacity_does_not_fit(excess):
    demands = [("AB", 4), ("AC", 6 + excess), ("BC", 1)]
    problem = network([("AB", 4), ("BC", 3), ("AC", 6.5)], demands, TENS)
    assert proved_cost(problem) == optimum(problem) == 10.5
    full = network(["AB", "AB"], [("AB", 5 + excess), ("AB", 5), ("AB", 9)], ONE_TEN)
    assert proved_cost(full) == math.inf


@pytest.mark.parametrize("protect", [False, True])
def test_the_bound_holds_against_highs_on_problems_too_large_to_enumerate(protect):
    problems = (
        random_problem(seed, protect=protect, sites=6, demands=9) for seed in range(100, 160)
    )
    solved = ((p, best) for p in problems if (best := proved_cost(p)) < math.inf)
    for _ in range(2):
        problem, best = next(solved)
        search = BoundSearch(problem)
        for _ in range(40):
            search.advance(1.2 * best + 1)
        assert search.bound <= best + 1e-6
