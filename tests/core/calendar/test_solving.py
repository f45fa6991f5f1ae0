import math
from dataclasses import replace

import pytest
from calendars import growing
from hypothesis import assume, given
from hypothesis import strategies as st
from oracle import calendars as oracle
from problems import network
from strategies import plans
from sweeping import examples, exercises, tally
from tiny_calendars import TODAY, over_time
from tiny_plans import metric_plan, random_plan, sampled

from trunkline.core import Circuit, InputError, NoDesignError, Tariff, solve
from trunkline.core.auto import solver_worker
from trunkline.core.calendar.bound import CalendarBound
from trunkline.core.calendar.costing import routes_of
from trunkline.core.calendar.parameters import USUAL
from trunkline.core.calendar.timeline import Timeline

ONE_OF = Tariff("one of", (Circuit("C", 10, 100),), mix=False)


@pytest.fixture(autouse=True)
def short_rounds(one_process, monkeypatch):
    monkeypatch.setattr(solver_worker, "ROUND_WORK", 100_000)


def solved(problem, budget=1, **options):
    return solve(problem, budget=budget, engine="python", **options)


@exercises(close=2)
@examples(6)
@given(plans("single", "dedicated", "shared", routable=True), st.integers(0, 999), st.booleans())
def test_no_calendar_is_below_the_bound(plan, seed, in_one_block):
    problem = over_time(plan, seed)
    least = oracle.optimum(problem, most=300)
    assume(problem.traffic and least is not None and least < math.inf)
    blocks = {"fewest_blocks": 1, "most_blocks": 1} if in_one_block else {}
    bound = CalendarBound(problem, USUAL.varied(blocks))
    for _ in range(problem.periods):
        bound.advance(math.inf)
    tally(close=bound.bound > 0.8 * least)
    assert bound.bound <= least * (1 + 1e-9)
    assert not bound.impossible


def drawn(kind, seed):
    size = {"sites": 3, "demands": 2}
    plan = metric_plan(seed, **size) if kind == "metric" else random_plan(seed, kind, **size)
    return over_time(sampled(plan, seed) if seed % 3 == 2 else plan, seed)


@pytest.mark.parametrize("kind", ["single", "dedicated", "shared", "metric"])
@examples(2)
@given(st.integers(0, 10**6))
def test_a_calendar_costs_what_the_oracle_says(kind, seed):
    problem = drawn(kind, seed)
    least = None if kind == "metric" else oracle.optimum(problem, most=300)
    try:
        result = solved(problem)
    except NoDesignError as refusal:
        assert least in (None, math.inf) or not refusal.proved  # noqa: PT017
        assume(False)
    assert result.cost == pytest.approx(oracle.true_cost(problem, result.design))
    assert (
        result.lower_bound - 1e-6 <= (result.cost if least is None else least) <= result.cost + 1e-6
    )
    assert result.cost <= (result.design.calendar.day_one or math.inf) + 1e-6


def test_routes_change_when_that_pays():
    """A - C's own link is worth its price only once the traffic has outgrown the others."""
    tariff = Tariff("by distance", (Circuit("C", 10, 0, 100, term=12),))
    demands = [("AB", 1), ("BC", 1), ("AC", 2, {"yearly_growth": 0.7})]
    problem = network(["AB", "BC", ("AC", 1.5)], demands, tariff, periods=3, today=TODAY)
    result = solved(problem, 3)
    assert result.cost == pytest.approx(oracle.optimum(problem))
    assert len({tuple(each.routes) for each in routes_of(result.design)}) > 1
    assert result.cost < result.design.calendar.day_one


def test_a_calendar_is_found_where_no_plan_for_day_one_fits():
    falling, rising = {"yearly_growth": -0.5}, {"yearly_growth": 1.0}
    demands = [("AB", 16, falling), ("AB", 1, rising)]
    result = solved(network(["AB"], demands, ONE_OF, periods=3, today=TODAY), 3)
    assert (result.cost, result.design.calendar.day_one) == (100, None)


def test_a_refusal_names_the_period():
    problem = network(["AB"], [("AB", 3)], ONE_OF, periods=3, yearly_growth=1, today=TODAY)
    with pytest.raises(NoDesignError, match="in period 2, demand 1") as refusal:
        solved(problem)
    assert refusal.value.proved


def test_it_is_compared_with_today_and_goes_on_from_a_result():
    problem = growing()
    problem = replace(problem, demands=problem.demands[:1])
    result = solved(problem, 2)
    unchanged = result.design.calendar.unchanged
    assert (unchanged.cost, unchanged.full_after) == (1000, 15)  # 8 x 1.2 ** (15 / 12) is over 10
    again = solved(problem, 1, start=result, seed=2)
    assert again.design == result.design
    assert again.lower_bound >= result.lower_bound > 0
    assert solved(replace(problem, periods=12), 1, start=result).cost <= result.cost


def test_one_period_with_growth_is_the_plan_for_its_last_day():
    result = solved(growing(periods=1))
    last_day = solved(Timeline(result.problem).sized(0))
    assert result.cost == pytest.approx(last_day.cost) == result.design.calendar.day_one
    assert result.lower_bound == pytest.approx(last_day.lower_bound)


@pytest.mark.parametrize(
    ("rules", "options", "words"),
    [
        (
            {"periods": 5},
            {},
            "36 months does not divide into 5 periods.*2, 3, 4, 6, 9, 12, 18 or 36",
        ),
        ({"periods": 61}, {}, "periods must be a whole number from 1 to 60"),
        ({"yearly_growth": -1}, {}, "yearly_growth must be above -100 %"),
        ({"routing": "split"}, {}, "calendar does not cover split routing"),
        ({}, {"method": "exact"}, "exact method does not plan a calendar"),
        ({}, {"method": "classic"}, "classic method does not plan a calendar"),
    ],
)
def test_what_cannot_be_planned_is_refused(rules, options, words):
    with pytest.raises(InputError, match=words):
        solved(growing(**rules), **options)
