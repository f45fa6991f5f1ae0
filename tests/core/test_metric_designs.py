"""Designs routed by metrics: their cost, their paths, their failures and their bound."""

import math
import random
from collections import Counter
from dataclasses import replace

import pytest
from oracle.metrics import shortest_paths, spread
from oracle.search import cost_by_metrics, optimum_by_metrics
from routed import ring
from tiny_plans import metric_plan

from trunkline.core import Circuit, Demand, InputError, Link, NoDesignError, Problem, Site, Tariff
from trunkline.core.analysis.failures import availabilities, single_failures
from trunkline.core.analysis.worth import worth_having
from trunkline.core.bounds.branching import BoundSearch
from trunkline.core.bounds.flow import cost_grain, flow_bound, round_up
from trunkline.core.design import (
    build_design,
    design_by_metrics,
    metric_design_if_feasible,
    parts_of,
    paths_of,
    shares_of,
)
from trunkline.core.routing.feasibility import first_routes
from trunkline.core.routing.kept import kept_metrics

TENS = Tariff("tens", (Circuit("10G", 10, 100, 1),))


def network(pairs, demands, **rules):
    """Links of length 1 between lettered sites, such as "AB BC"."""
    names = sorted(set(pairs) - {" "})
    links = (Link(p, names.index(p[0]), names.index(p[1]), 1, TENS) for p in pairs.split())
    return Problem(tuple(map(Site, names)), tuple(links), demands, routing="metric", **rules)


def all_at_one(problem):
    return dict.fromkeys(range(len(problem.links)), (1, None))


def drawn_designs(seeds):
    for seed in seeds:
        problem, draw = metric_plan(seed), random.Random(seed)
        up = [
            i for i, link in enumerate(problem.links) if draw.random() < 0.3 + 0.65 * link.allowed
        ]
        metrics = {i: (draw.choice([1, 1, 2]), draw.choice([None, None, 1, 2])) for i in up}
        yield problem, metrics, metric_design_if_feasible(problem, metrics)


def test_a_design_costs_what_the_brute_force_says_or_is_refused_with_it():
    seen = Counter()
    for problem, metrics, design in drawn_designs(range(300)):
        assert (design.cost if design else math.inf) == pytest.approx(
            cost_by_metrics(problem, metrics)
        )
        if design:  # also without the links that it leaves down
            assert design.cost == pytest.approx(cost_by_metrics(problem, design.metrics))
        seen[problem.protected, bool(design)] += 1
    assert min(seen[p, d] for p in (False, True) for d in (False, True)) > 15, seen


def test_each_demands_paths_add_up_to_the_loads():
    split = 0
    for problem, _, design in (each for each in drawn_designs(range(150)) if each[2]):
        lanes = Counter()
        for number, demand in enumerate(problem.demands):
            if demand.volume:
                lanes.update(paths_of(problem, design).lanes(demand))
                parts = parts_of(problem, design, number)
                paths = shortest_paths(problem, design.metrics, demand.a, demand.b)
                assert {part.route for part in parts} == {tuple(s[0] for s in p) for p in paths}
                assert sum(part.volume for part in parts) == pytest.approx(demand.volume)
                split += len(parts) > 1
        loads = spread(problem, design.metrics)[0].items()
        expected = {2 * i + (site != problem.links[i].a): float(k) for (i, site), k in loads}
        assert lanes == pytest.approx(expected)
    assert split > 10


def test_paths_that_are_too_many_to_list_are_one_last_part():
    sites = tuple(Site(f"S{n}") for n in range(41))
    links = tuple(Link(f"L{n}", n // 2, n // 2 + 1, 1, TENS) for n in range(80))
    problem = Problem(sites, links, (Demand("D", 0, 40, 8),), routing="metric")
    design = design_by_metrics(problem, all_at_one(problem))
    *listed, rest = parts_of(problem, design, 0)
    assert [part.volume for part in listed] == [8 / 2**40] * 8
    assert rest == ((), 8 - 64 / 2**40)
    assert shares_of(problem, design, 0)[79] == 4


def test_no_bound_or_refusal_is_disproved_by_a_design():
    refused, shares = [], []
    for problem in (p for p in map(metric_plan, range(40)) if len(p.links) <= 5 and p.traffic):
        best = optimum_by_metrics(problem)
        try:
            first_routes(problem)
        except NoDesignError as refusal:
            refused.append((refusal.proved, best))
            continue
        if 0 < best < math.inf:
            search = BoundSearch(problem)
            search.advance(1.3 * best + 1)
            assert not search.impossible
            shares.append(
                round_up(max(search.bound, flow_bound(problem)), cost_grain(problem)) / best
            )
    assert set(refused) == {(True, math.inf)}
    assert len(shares) > 5
    assert 0.95 < max(shares) <= 1 + 1e-9


def test_routers_need_no_two_disjoint_routes():
    problem = network("AB", (Demand("D", 0, 1, 4, protect=True),))
    risks = [("x", "y"), ("y", "z"), ("x", "z")]
    links = tuple(replace(problem.links[0], id="".join(each), risks=each) for each in risks)
    problem = replace(problem, links=links)
    with pytest.raises(NoDesignError):
        first_routes(replace(problem, routing="single"))
    first_routes(problem)
    assert design_by_metrics(problem, all_at_one(problem)).cost == 303
    with pytest.raises(NoDesignError, match="all its routes cross risk group y") as refusal:
        first_routes(replace(problem, links=links[:2]))
    assert refusal.value.proved


@pytest.mark.parametrize(
    ("changes", "metrics", "fault"),
    [
        ({"max_hops": 1}, {0: (1, 1), 1: (1, 1), 2: (2, 2)}, "a shortest path has 2 links"),
        ({"max_hops": 1}, {0: (1, 1), 1: (1, 1), 2: (1, 3)}, "a shortest path has 2 links"),
        ({"protect": True}, {2: (1, 1)}, r"no path when link AC \(A - C\) fails"),
        ({}, {0: (1, 1)}, "it has no path"),
        ({}, {2: (0, 1)}, "its metric must be a whole number from 1"),
        ({}, {2: (1, 0)}, "its reverse_metric must be a whole number from 1"),
    ],
)
def test_faults_are_named(changes, metrics, fault):
    with pytest.raises(InputError, match=fault):
        design_by_metrics(network("AB BC AC", (Demand("D", 0, 2, 4, **changes),)), metrics)


def test_what_routers_cannot_keep_to_is_refused():
    with pytest.raises(InputError, match="cannot pin routes"):
        build_design(problem := network("AB", (Demand("D", 0, 1, 4),)), [(0,)])
    with pytest.raises(InputError, match="availability is worked out for pinned routes"):
        availabilities(problem, design_by_metrics(problem, {0: (1, 1)}), 0.99)
    with pytest.raises(InputError, match="cannot keep to listed routes"):
        network("AB", (Demand("D", 0, 1, 4, routes=((0,),)),))
    with pytest.raises(InputError, match="cannot keep to a backup's hop limit"):
        network("AB", (Demand("D", 0, 1, 4, protect=True, max_backup_hops=2),))


def test_the_metrics_that_are_kept():
    problem = network("AB BC AC", (Demand("D", 0, 2, 4),), traffic_unit="Gbit/s")
    given, running, new = problem.links
    links = replace(given, metric=7, reverse_metric=9), replace(running, installed=10), new
    problem = replace(problem, links=links)
    assert kept_metrics(problem) == {}
    problem = replace(problem, keep_metrics=True)
    assert kept_metrics(problem) == {0: (7, 9), 1: (10, 10)}
    assert kept_metrics(replace(problem, metric_rule="hops")) == {0: (7, 9), 1: (1, 1), 2: (1, 1)}
    with pytest.raises(InputError, match="its metric is 7, but is to be kept at 7 and 9 back"):
        design_by_metrics(problem, {0: (7, None), 2: (1, None)})


def test_a_failure_cuts_traffic_off_or_overloads_its_new_paths():
    problem = ring(routing="metric")
    design = design_by_metrics(problem, all_at_one(problem))
    by_name = {f.name(problem): f for f in single_failures(problem, design)}
    assert by_name["C - E"].no_path == (2,)
    assert (by_name["C"].local_traffic, by_name["C"].no_path_traffic) == (6, 2)
    # All 13 then leave A for B, where there is room for 10. Demand 2 loses its share unmoved.
    full = by_name["D - A"]
    assert (full.no_room_traffic, full.no_path, full.hit) == (pytest.approx(3), (), (0, 1, 2))
    assert full.rerouted == {0: (0, 1), 2: (0, 1, 4)}
    demands = (replace(problem.demands[0], protect=True), *problem.demands[1:])
    guarded = replace(problem, demands=demands)
    for failure in single_failures(guarded, design_by_metrics(guarded, design.metrics)):
        assert 0 not in failure.lost


def test_no_protected_traffic_is_lost_in_a_failure_that_was_planned_for():
    moved = 0
    for problem, _, design in (each for each in drawn_designs(range(1, 300, 2)) if each[2]):
        for failure in single_failures(problem, design):
            if failure.kind != "site" or problem.disjoint == "site":
                assert not any(problem.demands[number].protect for number in failure.lost)
                moved += any(problem.demands[number].protect for number in failure.rerouted)
    assert moved > 30


def test_the_price_at_which_a_link_is_worth_having():
    problem = network("AB BC AC", (Demand("D", 0, 2, 4),))
    worth = worth_having(problem, design_by_metrics(problem, {0: (5, 5), 1: (5, 5)}), 2)
    assert (worth.price, worth.lease.description) == (202, "1 x 10G")
