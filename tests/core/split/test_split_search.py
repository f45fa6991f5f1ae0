import math
import random
from dataclasses import replace
from itertools import combinations, product

import pytest
from hypothesis import given
from problems import all_routes, network
from strategies import seeds
from sweeping import examples
from tiny_plans import random_plan, solved_plans

from trunkline.core import Circuit, Demand, Link, Part, Problem, Site, Tariff
from trunkline.core.design import build_design, design_if_feasible
from trunkline.core.split.search import SplitSearch, fewer_parts, searches_all_at_once

TENS = Tariff("tens", (Circuit("10", 10, 0, 1),))
ONE_TEN = replace(TENS, mix=False)
TRIANGLE = ["AB", "AC", "CB"]


def searched(problem, start=None, *, work=4e5, target=-1.0):
    search = SplitSearch(problem, (1, 0), start)
    while search.work < work and not search.stalled and search.cost > target * (1 + 1e-9):
        search.advance(2e4, work - search.work)
    search.wrap_up()
    if search.cost == math.inf:
        return None
    routes, splits = search.best()
    design = build_design(problem, routes, None, splits)
    assert design.cost == pytest.approx(search.cost)
    return design


def test_what_overflows_a_circuit_goes_round_by_spare_capacity():
    design = searched(network(TRIANGLE, [("AB", 13), ("AC", 6), ("CB", 7)], TENS, routing="split"))
    assert design.cost == 3
    assert design.splits == {0: (Part((0,), 10), Part((1, 2), 3))}


def test_nothing_is_split_where_nothing_is_saved():
    problem = network(TRIANGLE, [("AB", 3), ("AC", 8), ("CB", 8)], TENS, routing="split")
    design = searched(problem)
    assert (design.cost, design.splits) == (3, {})
    apart = build_design(problem, design.routes, None, {0: [Part((0,), 2), Part((1, 2), 1)]})
    assert fewer_parts(problem, apart) == design


def test_a_demand_larger_than_any_link_is_carried():
    design = searched(network(TRIANGLE, [("AB", 20)], ONE_TEN, routing="split"))
    assert sorted(design.splits[0]) == [Part((0,), 10), Part((1, 2), 10)]


@pytest.mark.parametrize(
    "rule", [{"max_hops": 1}, {"max_latency": 0.01}, {"routes": ((0,),)}, {"routing_unit": 6}]
)
def test_no_part_breaks_a_rule_to_make_room(rule):
    free = network(TRIANGLE, [("AB", 18)], ONE_TEN, routing="units")
    assert searched(free, target=3).cost == 3
    assert searched(network(TRIANGLE, [("AB", 18, rule)], ONE_TEN, routing="units")) is None


@pytest.mark.parametrize("scale", [1e-4, 1 / 3, 1e9 / 7])
def test_circuits_filled_to_the_brim_do_not_creep_over(scale):
    tariff = Tariff("odd", (Circuit("C", 10 * scale, 0, 1),))
    demands = [("AB", 13.3 * scale), ("AC", 6.7 * scale), ("CB", 6.7 * scale)]
    problem = network(TRIANGLE, demands, tariff, routing="split")
    design = searched(problem, target=3)
    assert design.cost == 3
    assert sum(part.volume for part in design.splits[0]) == pytest.approx(13.3 * scale, rel=1e-15)


def test_it_is_never_dearer_than_brute_force_under_the_planners_rules():
    for problem, designs in solved_plans("split", 20):
        assert searched(problem, target=designs[0].cost).cost <= designs[0].cost * (1 + 1e-9)


def least_cost_in_units(problem):
    """Each demand is two units, and each unit tries every route."""
    ways = []
    for demand in problem.demands:
        routes = all_routes(problem.links, demand.a, demand.b)
        pairs = [*combinations(routes, 2), *zip(routes, routes, strict=True)]
        ways.append([[Part(route, demand.routing_unit) for route in pair] for pair in pairs])
    nowhere = [()] * len(ways)
    found = (design_if_feasible(problem, nowhere, None, dict(enumerate(c))) for c in product(*ways))
    return min((design.cost for design in found if design), default=math.inf)


@examples(12)
@given(seeds)
def test_whole_units_meet_brute_force(seed):
    problem = random_plan(seed, "split", sites=3, demands=2)
    units = zip(problem.demands, (1.5, 2), strict=True)
    demands = tuple(replace(d, volume=2 * unit, routing_unit=unit) for d, unit in units)
    problem = replace(problem, demands=demands, routing="units")
    least = least_cost_in_units(problem)
    design = searched(problem, target=least if least < math.inf else -1)
    assert (design.cost if design else math.inf) == pytest.approx(least)


def test_it_repeats_however_the_work_is_divided():
    problem = scattered(6, "sum", TENS)
    at_once, in_steps = SplitSearch(problem, (4, 0)), SplitSearch(problem, (4, 0))
    at_once.advance(3e5, math.inf)
    while in_steps.work < at_once.work:
        in_steps.advance(1, math.inf)
    assert (in_steps.work, in_steps.best()) == (at_once.work, at_once.best())


def test_it_stalls_and_takes_up_only_a_cheaper_design():
    problem = network(TRIANGLE, [("AB", 13), ("AC", 6), ("CB", 7)], TENS, routing="split")
    direct, best = build_design(problem, [(0,), (1,), (2,)]), searched(problem, target=3)
    search = SplitSearch(problem, (0, 0), direct)
    assert search.cost == 4
    search.adopt(best)
    search.adopt(direct)
    assert search.cost == 3
    search.advance(1e7, 1e7)
    assert search.stalled


def scattered(size, direction, tariff):
    """All pairs as candidate links, with limits on some demands and a site without transit."""
    rng = random.Random(size)
    places = [(rng.uniform(0, 100), rng.uniform(0, 100)) for _ in range(size)]
    pairs = list(combinations(range(size), 2))
    links = [Link(f"{a}-{b}", a, b, math.dist(places[a], places[b]), tariff) for a, b in pairs]
    demands = [
        Demand(k.id, k.a, k.b, rng.randint(1, 7), max_hops=rng.choice([None, 3]))
        for k in rng.sample(links, 2 * size)
    ]
    demands[::3] = [replace(demand, max_latency=1.1) for demand in demands[::3]]
    sites = tuple(Site(str(site), transit=site != 1) for site in range(size))
    return Problem(sites, tuple(links), tuple(demands), direction=direction, routing="split")


@pytest.mark.parametrize("direction", ["sum", "duplex"])
def test_a_large_network_is_improved_region_by_region(direction):
    problem = scattered(30, direction, TENS)
    assert not searches_all_at_once(problem)
    position = {link.id: index for index, link in enumerate(problem.links)}
    direct = build_design(problem, [(position[demand.id],) for demand in problem.demands])
    assert searched(problem, direct, work=1e6, target=0.97 * direct.cost).cost < 0.97 * direct.cost


def test_a_large_network_is_relieved_of_its_overloads():
    problem = scattered(20, "sum", ONE_TEN)
    problem = replace(problem, demands=(Demand("huge", 3, 7, 35), *problem.demands[:6]))
    design = searched(problem, work=2e6, target=1e9)
    assert len(design.splits[0]) >= 4
