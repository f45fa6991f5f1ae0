"""The search as a whole, against brute force."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from problems import network, optimum, random_problem
from strategies import seeds
from sweeping import examples, exercises, tally
from tiny_plans import KINDS, solved_plans

from trunkline.core import Circuit, Tariff, generate
from trunkline.core.bounds import levels
from trunkline.core.bounds import network as network_module
from trunkline.core.bounds.branching import BoundSearch
from trunkline.core.bounds.flow import cost_grain, flow_bound, round_up
from trunkline.core.bounds.parameters import BoundParameters, Schedule
from trunkline.core.design import build_design
from trunkline.core.routing.feasibility import first_routes

# Few and short rounds, so that every stage is reached quickly.
HURRIED = BoundParameters(Schedule(steps=20, last_pace=0.025, changed_pace=0.026, gain_to_repeat=1))


def searched(problem, upper, advances, parameters=None):
    search = BoundSearch(problem, parameters)
    for _ in range(advances):
        search.advance(upper)
    return search


def share_proved(problem, best, advances, parameters=None):
    # Given the optimum as its upper bound, the search could hide an error behind it.
    bound = searched(problem, 1.3 * best + 1, advances, parameters).bound
    assert round_up(bound, cost_grain(problem)) <= best + 1e-9
    return bound / best if best else 1.0


@pytest.mark.parametrize("kind", KINDS)
def test_no_bound_passes_the_optimum_under_the_planners_rules(kind):
    shares = [share_proved(p, designs[0].cost, 2, HURRIED) for p, designs in solved_plans(kind, 8)]
    assert np.mean(shares) > 0.8


@pytest.mark.parametrize("kind", KINDS)
def test_the_instant_bound_and_the_grain_hold_for_every_design(kind):
    for problem, designs in solved_plans(kind, 8):
        assert flow_bound(problem) <= designs[0].cost + 1e-9
        grain = cost_grain(problem)
        assert all(round_up(d.cost, grain) == pytest.approx(d.cost) for d in designs)


@pytest.mark.parametrize(
    ("module", "name", "value"),
    [(levels, "MOST_LEVELS", 4), (network_module, "MOST_CELLS_UNSCREENED", 0)],
)
@exercises(close=4)
@examples(10)
@given(seeds)
def test_bounds_hold_with_the_short_cuts_of_large_problems(module, name, value, monkeypatch, seed):
    monkeypatch.setattr(module, name, value)
    problem = random_problem(seed, protect=seed % 3 == 0)
    assume(problem.traffic and (best := optimum(problem)) < math.inf)
    tally(close=share_proved(problem, best, 1) > 0.7)


@pytest.mark.parametrize("seed", range(2))
def test_branching_closes_in_on_the_optimum_and_never_passes_it(seed):
    problem = generate(4, seed=seed, tariff=("listing", "case-b")[seed]).scaled(1 + 2 * seed)
    best, search, bounds = optimum(problem), BoundSearch(problem, HURRIED), []
    for _ in range(12):
        search.advance(1.3 * best)
        bounds.append(search.bound)
    assert search.branching
    assert bounds == sorted(bounds)
    assert 0.9 * best < bounds[-1] <= best


def test_cuts_lift_the_bound_past_the_plain_relaxation_and_runs_repeat(thesis7):
    one, other = (searched(thesis7, 274700, 4) for _ in range(2))
    assert 1.05 * 228872 < one.bound == other.bound < 268541
    assert one.leased.sum() > 672


@pytest.mark.parametrize(("traffic", "money"), [(1e9, 1.0), (1e-4, 1e-9), (1.0, 1e11)])
def test_the_units_of_traffic_and_money_do_not_matter(traffic, money):
    def bound(traffic, money):
        circuits = (Circuit(str(n), n * traffic, p * money) for n, p in ((30, 3), (300, 10)))
        problem = generate(6, seed=1).scaled(traffic).with_tariff(Tariff("t", tuple(circuits)))
        return searched(problem, math.inf, 2).bound / money

    assert bound(traffic, money) == pytest.approx(bound(1.0, 1.0), rel=0.05)


def test_branches_each_pay_for_their_own_way_to_the_data_centre():
    # Unpointed, a ring of half circuits would do, for 10.
    links = [(pair, 4) for pair in ("AB", "BC", "CD", "DE", "EA", "AC", "BD", "CE", "DA", "EB")]
    problem = network(links, [(f"{branch}A", 1) for branch in "BCDE"])
    assert searched(problem, math.inf, 2).bound == pytest.approx(16, rel=0.01)


def test_traffic_that_cannot_fit_is_proved_impossible():
    single = Tariff("single", (Circuit("S", 10, 0, 1),), mix=False)
    assert searched(
        network(["AB", "BC", "AC"], [("AB", 9)] * 3, single), math.inf, 6, HURRIED
    ).impossible
    fits = network(["AB", "BC", "AC"], [("AB", 9)] * 2, single)
    assert not searched(fits, math.inf, 6, HURRIED).impossible


def test_without_traffic_or_usable_links_there_is_nothing_to_search():
    problem = network(["AB"], [("AB", 0)])
    problem = replace(problem, links=(replace(problem.links[0], installed_cost=7),))
    search = searched(problem, math.inf, 1)
    assert (search.finished, search.bound, search.impossible) == (True, 7, False)
    closed = network(["AB"], [("AB", 1)])
    closed = replace(closed, links=(replace(closed.links[0], allowed=False),))
    assert searched(closed, math.inf, 1).impossible


def test_a_calendar_is_not_bounded_as_one_period():
    with pytest.raises(ValueError, match="calendar"):
        BoundSearch(replace(network(["AB"], [("AB", 1)]), periods=3))


def test_every_design_costs_a_multiple_of_the_grain():
    problem = network([("AB", 4), ("BC", 8)], [("AC", 55)])
    assert cost_grain(problem) == 2
    assert build_design(problem, first_routes(problem).routes).cost % 2 == 0
    assert (round_up(10.5, 2), round_up(10 + 1e-9, 2)) == (12, pytest.approx(10))
    assert cost_grain(network([("AB", 1)], [])) == 0
