"""What Trunkline says of a problem is true, from end to end, as the oracle judges it."""

import math
from dataclasses import replace
from itertools import islice

import pytest
from hypothesis import example, given
from oracle.search import fits_today, optimum, true_cost
from problems import network
from strategies import ALL_KINDS, NO_PRICES, WHOLE_KINDS, plans
from sweeping import examples, exercises, tally

from trunkline.core import InService, NoDesignError, Run, Settings, compare_protection

AUTO = Settings(budget=1, workers=1, engine="python")
EXACT = replace(AUTO, method="exact")
# On these problems, so many candidates are all the routes that there are.
CLASSIC = Settings(method="classic", routes=200, hop_limit=10, iteration_limit=20)
PROVED_SHORT = "Today's network cannot carry"


@pytest.fixture(autouse=True)
def short_rounds(one_process, monkeypatch):
    """A search that often misses the optimum is quick, and hides fewer false bounds."""
    monkeypatch.setattr("trunkline.core.auto.solver_worker.ROUND_WORK", 10_000)


def idle_link_with_a_fee():
    """Cancelling the second link's circuit costs as much as its rent, but saves the setup cost."""
    problem = network(["AB", "BC"], [("AB", 1)])
    used, idle = problem.links
    idle = replace(idle, setup_cost=4, existing=(InService("E", 5, 1, cancel_fee=36),))
    return replace(problem, links=(used, idle))


def backup_that_needs_the_failure_cap():
    """The second link can take the demand only when it may run full."""
    rules = {"backup": "shared", "max_utilisation": 0.5, "failure_utilisation": 1}
    problem = network(["AB", "AB"], [("AB", 5, {"protect": True})], NO_PRICES, **rules)
    links = (
        replace(link, existing=(InService("E", size, 1),))
        for link, size in zip(problem.links, (10, 5), strict=True)
    )
    return replace(problem, links=tuple(links))


def at_most(low, high):
    return low <= high + 1e-7 * max(1, high)


def check_result(result, best):
    """`best` is the optimum. Where demands split freely it is only the cost of some design."""
    problem = result.problem
    assert result.cost == pytest.approx(true_cost(problem, result.design))
    assert at_most(best, result.cost) or problem.routing == "split"
    bounds = [result.lower_bound, *(max(row.dual, row.lower_bound) for row in result.history)]
    assert at_most(max(bounds), best)
    if result.status == "optimal":
        assert at_most(result.cost, best)
    tally(designs=1, optimal=result.status == "optimal")


def check_today(result):
    problem = result.problem
    if not (problem.traffic and any(link.existing for link in problem.links)):
        assert not result.shortfall
    elif fits_today(problem):
        assert not result.shortfall.startswith(PROVED_SHORT)
        tally(today_fits=1)
    elif problem.routing != "split":
        assert result.shortfall
        tally(proved_short=result.shortfall.startswith(PROVED_SHORT))


def checked_run(problem, settings, best, most_events=None):
    """The result, with all that was said on the way checked too; None if there is no design."""
    try:
        with Run(problem, settings) as run:
            events = list(islice(run, most_events))
            result = run.result()
    except NoDesignError as error:
        if error.proved:
            assert best == math.inf
        tally(refused=error.proved)
        return None
    assert all(at_most(event.lower_bound, best) for event in events)
    for design in {id(event.design): event.design for event in events if event.design}.values():
        assert design.cost == pytest.approx(true_cost(problem, design))
    check_result(result, best)
    check_today(result)
    return result


@exercises(refused=1, optimal=3, today_fits=5, proved_short=5)
@examples(120)
@given(plans(*WHOLE_KINDS, "shared"))
@example(backup_that_needs_the_failure_cap())
def test_what_is_said_before_the_search_is_true(problem):
    """Refusals, and the verdict on today's network. They are quick, so many more are tried."""
    checked_run(problem, AUTO, optimum(problem), most_events=1)


@exercises(designs=6)
@examples(30)
@given(plans(*WHOLE_KINDS))
@example(idle_link_with_a_fee())
def test_auto_says_nothing_false_of_whole_routes(problem):
    checked_run(problem, AUTO, optimum(problem))


@exercises(designs=2)
@examples(10)
@given(plans("split", "units"))
def test_auto_says_nothing_false_of_split_routes(problem):
    checked_run(problem, AUTO, optimum(problem))


@exercises(designs=8)
@examples(30)
@given(plans("single"))
@example(idle_link_with_a_fee())
def test_classic_says_nothing_false(problem):
    if problem.direction == "duplex":
        problem = replace(problem, direction="sum")
    checked_run(problem, CLASSIC, optimum(problem))


@exercises(designs=3)
@examples(8)
@given(plans(*ALL_KINDS))
@example(idle_link_with_a_fee())
@example(backup_that_needs_the_failure_cap())
def test_exact_meets_the_optimum(problem):
    pytest.importorskip("highspy")
    best = optimum(problem)
    if result := checked_run(problem, EXACT, best):
        assert result.status == "optimal"
    else:
        assert best == math.inf


@exercises(designs=5)
@examples(7)
@given(plans("shared", routable=True))
@example(backup_that_needs_the_failure_cap())
def test_each_kind_of_protection_has_a_true_bound(problem):
    protected = problem if problem.protected else problem.with_protection(problem.disjoint)
    best = {
        "none": optimum(problem.with_protection(None)),
        "shared": optimum(protected),
        "dedicated": optimum(replace(protected, backup="dedicated")),
    }
    try:
        results = compare_protection(problem, AUTO)
    except NoDesignError as error:
        if error.proved:
            assert best["shared"] == math.inf
        return
    for kind, result in results.items():
        check_result(result, best[kind])
    costs = [result.cost for result in results.values()]
    assert all(map(at_most, costs, costs[1:]))
