"""Links sized for their own busiest sample: costs, bounds and searches, against brute force."""

import math
from dataclasses import replace
from functools import cache
from itertools import count, islice
from random import Random

import numpy as np
import pytest
from oracle.search import cost_by_metrics, optimum_by_metrics, true_cost
from problems import network
from sweeping import SWEEP
from tiny_plans import designs, metric_plan, random_plan, sampled

from trunkline.core import (
    Circuit,
    InService,
    NoDesignError,
    Samples,
    Tariff,
    failures,
    solve,
)
from trunkline.core.auto.solver_worker import Task, searcher_for
from trunkline.core.bounds.branching import BoundSearch
from trunkline.core.bounds.flow import cost_grain, flow_bound, round_up
from trunkline.core.design import build_design, metric_design_if_feasible
from trunkline.core.pricing.cost_table import CostTable
from trunkline.core.routing.feasibility import Routing, first_routes
from trunkline.core.routing.over_time import all_series
from trunkline.core.routing.stand_ins import busy_weights
from trunkline.core.sampled.network import Network
from trunkline.core.sampled.parameters import Parameters
from trunkline.core.sampled.refitting import Refitting
from trunkline.core.search.today import route_today

KINDS = ("single", "dedicated", "shared")
TENS = Tariff("tens", (Circuit("10", 10, 0, 1),))


@cache
def cases(kind):
    """Problems with every design that they have, each of which the oracle has costed too."""
    plans = (sampled(random_plan(seed, kind), seed) for seed in count())
    found = ((problem, designs(problem, 40)) for problem in plans if problem.traffic)
    return list(islice(((p, every) for p, every in found if every and every[1:]), 4 * (SWEEP or 1)))


def night_and_day(**options):
    """A to B is busy by night, and A to C by day."""
    times, links = ("02:00", "14:00"), [("AB", 200), ("BC", 300), ("AC", 450)]
    night, day = ({"samples": Samples(times, rates)} for rates in ([9, 0.5], [0.5, 9]))
    return network(links, [("AB", 9, night), ("AC", 9, day)], TENS, sizing="samples", **options)


def in_service(problem):
    """With one circuit on A - B and one on B - C, and nothing to order."""
    held = (InService("10", 10, 100),)
    links = (replace(k, tariff=Tariff("none", ()), existing=held) for k in problem.links[:2])
    return replace(problem, links=tuple(links))


def proved_bound(problem, upper):
    search = BoundSearch(problem)
    for _ in range(2 if SWEEP else 1):
        search.advance(upper)
    return search


@pytest.mark.parametrize("kind", KINDS)
def test_no_bound_passes_the_optimum(kind):
    for problem, every in cases(kind):
        search = proved_bound(problem, least := every[0].cost)
        bound = max(round_up(search.bound, cost_grain(problem)), flow_bound(problem))
        assert bound <= least * (1 + 1e-6)
        assert not search.impossible
        first_routes(problem)


def test_the_bound_of_the_peaks_would_be_false():
    problem = night_and_day()
    assert proved_bound(problem.without_samples(), 650).bound > 550
    assert 450 < proved_bound(problem, 650).bound <= 500


@pytest.mark.parametrize("kind", KINDS)
def test_the_search_finds_the_optimum(kind):
    for problem, every in cases(kind):
        search = searcher_for(Task(problem, first_routes(problem), by_rounds=True), (1, 0))
        search.advance(work := 500_000 if SWEEP else 60_000, work)
        design = build_design(problem, *search.news()[-1])
        assert true_cost(problem, design) == pytest.approx(every[0].cost)


@pytest.mark.parametrize("kind", KINDS)
def test_refitting_keeps_the_rules_and_knows_its_cost(kind):
    for problem, every in cases(kind):
        costs, dearest = CostTable(problem, problem.traffic), every[-1]
        start = Routing(list(dearest.routes), list(dearest.backups))
        network_ = Network(problem, costs, range(len(problem.links)))
        search = Refitting(network_, all_series(problem), start, Parameters(), Random(1))
        search.advance(20_000, 20_000)
        cost = build_design(problem, *search.news()[-1]).cost
        assert cost <= dearest.cost
        if kind != "shared" or not any(link.unit_cost for link in problem.links):
            assert search.least + costs.idle.sum() == pytest.approx(cost)


@pytest.mark.parametrize("calls", [1, 10])
def test_refitting_cools_however_its_work_is_cut_up(calls, monkeypatch):
    """A budget gives it a whole stage in one call."""
    problem, rng, allowances = night_and_day(), Random(1), []
    network_ = Network(problem, CostTable(problem, 18), range(3))
    start, parameters = Routing([(0,), (2,)], [(), ()]), Parameters()
    search = Refitting(network_, all_series(problem), start, parameters, rng)
    move = search._try_a_move
    monkeypatch.setattr(search, "_try_a_move", lambda rise: (allowances.append(rise), move(rise)))
    for left in range(calls, 0, -1):
        search.advance(200_000 / calls, left * 200_000 / calls)
    assert np.mean(allowances[:30]) > 10 * np.mean(allowances[-30:])


def test_refitting_looks_again_at_a_long_series():
    """Only a rare time keeps the two demands from sharing a circuit."""
    times, rates = tuple(map(str, range(50))), np.full((2, 50), 1.0)
    rates[0, :10], rates[1, 10:20], rates[:, 40] = 9, 9, 6
    problem = night_and_day()
    pairs = zip(problem.demands, rates, strict=True)
    problem = replace(
        problem, demands=tuple(replace(d, samples=Samples(times, r)) for d, r in pairs)
    )
    network_ = Network(problem, CostTable(problem, 18), range(3))
    start = Routing([(0,), (2,)], [(), ()])
    search = Refitting(network_, rates, start, Parameters(times=8, first_heat=0.003), Random(1))
    search.advance(50_000, 50_000)
    assert build_design(problem, *search.present_routing()).cost == search.least == 650


@pytest.mark.parametrize("seed", range(8 * (SWEEP or 1)))
def test_metrics_are_costed_and_bounded_by_samples(seed):
    problem, rng = sampled(metric_plan(seed, sites=4), seed), Random(seed)
    for _ in range(3):
        metrics = {i: (rng.randint(1, 2), None) for i, k in enumerate(problem.links) if k.allowed}
        design, cost = (
            metric_design_if_feasible(problem, metrics),
            cost_by_metrics(problem, metrics),
        )
        assert (design.cost if design else math.inf) == pytest.approx(cost)
    if SWEEP and (least := optimum_by_metrics(problem, (1,))) < math.inf:
        assert proved_bound(problem, least).bound <= least * (1 + 1e-6)


def test_one_load_is_priced_as_the_table_prices_many():
    for problem, _ in cases("single"):
        costs, links = CostTable(problem, 60), range(len(problem.links))
        for load in (0, 0.3, 2, 5, 12, 41.5):
            loads = np.minimum(load, costs.most)
            one_by_one = [costs.step_of(link)(loads[link]) for link in links]
            assert np.allclose(one_by_one, np.transpose(costs.step(loads)))


def test_the_weights_keep_every_site_busy():
    problem = night_and_day()
    assert busy_weights(problem, all_series(problem)) == pytest.approx([0.5, 0.5])


@pytest.mark.parametrize("routing", ["single", "metric"])
def test_each_link_is_sized_for_its_own_time(routing):
    problem = night_and_day(routing=routing)
    result = solve(problem, budget=1, engine="python")
    leases = result.design.leases
    assert (result.cost, leases[0].load, leases[1].load) == (500, 9.5, 9)
    assert problem.time_at(leases[1].time) == "14:00"


@pytest.mark.parametrize("routing", ["single", "metric"])
def test_only_a_sample_proves_that_there_is_no_design(routing):
    problem = in_service(night_and_day(routing=routing))
    result = solve(problem, budget=1, engine="python")
    assert (result.cost, result.shortfall) == (200, "")
    with pytest.raises(NoDesignError, match=r"needs 10\.45, and the links there hold at most 10"):
        solve(problem.scaled(1.1), budget=1, engine="python")


def test_todays_network_is_routed_by_samples():
    """The direct link holds only one demand by day, and the way round is free then."""
    day, night = ({"samples": Samples(("14:00", "02:00"), rates)} for rates in ([6, 1], [1, 9]))
    demands = [("AC", 6, day), ("AC", 6, day), ("AB", 9, night), ("BC", 9, night)]
    problem = network(["AB", "BC", "AC"], demands, TENS, sizing="samples")
    links = (replace(link, existing=(InService("10", 10, 100),)) for link in problem.links)
    assert route_today(replace(problem, links=tuple(links))).routing


@pytest.mark.parametrize("routing", ["single", "metric"])
def test_a_failure_finds_room_that_is_free_at_the_time(routing):
    problem = night_and_day(routing=routing)
    held = (InService("10", 10, 1, keep=True),)
    problem = replace(problem, links=tuple(replace(k, existing=held) for k in problem.links))

    def lost(problem):
        found = failures(solve(problem, budget=1, engine="python"))
        return max(each.lost_traffic for each in found if each.kind == "link")

    assert lost(problem) == 0 < lost(problem.without_samples())


def test_a_calendar_grows_each_demands_samples():
    problem = night_and_day(periods=2, term_months=24)
    night, day = problem.demands
    problem = replace(problem, demands=(replace(night, yearly_growth=1.0), day))
    periods = solve(problem, budget=1, engine="python").design.calendar.periods
    for period, grown in zip(periods, (2, 4), strict=True):
        own = replace(night_and_day(), demands=(night.scaled(grown), day))
        again = build_design(own, period.design.routes).leases
        assert {i: period.design.leases[i].load for i in again} == {i: again[i].load for i in again}
        assert again[0].load in (9 * grown, 9 * grown + 0.5)
