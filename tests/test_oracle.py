"""The oracle against figures worked out by hand, and the product's costing against the oracle."""

import ast
import math
from dataclasses import replace
from itertools import product
from pathlib import Path

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from oracle.loads import capacities_needed
from oracle.prices import link_price
from oracle.routes import Flow, is_lawful, ways
from oracle.search import cost_of, fits_today, optimum, true_cost
from problems import network
from renewals import made, renewal
from strategies import ALL_KINDS, plans, routings, trails
from sweeping import examples, exercises, tally
from tiny_plans import built, design_of

from trunkline.core import InService, Quote

RING = ["AB", "BC", "CD", "DA"]


def test_it_imports_only_data_classes_from_the_product():
    imported = set()
    for path in (Path(__file__).parent / "oracle").glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                imported |= {f"{getattr(node, 'module', '')}.{each.name}" for each in node.names}
    assert {name for name in imported if "trunkline" in name} == {"trunkline.core.Tariff"}


def test_a_renewal_by_hand():
    assert true_cost(renewal(), made().design) == optimum(renewal()) == 800 + 2400 / 12
    assert fits_today(renewal())
    assert not fits_today(renewal(max_utilisation=0.35))


@pytest.mark.parametrize(
    ("needed", "cost"), [(0, 2), (5, 4 + 1), (8, 4 + 1 + 3), (9, math.inf)], ids=str
)
def test_a_link_by_hand(needed, cost):
    link = replace(
        network(["AB"], []).links[0],
        setup_cost=4,
        existing=(InService("E", 5, 1, cancel_fee=24),),
        quotes=(Quote("Q", 3, 2, one_off=12, available=1),),
    )
    assert link_price(link, 12, needed, needed) == cost


@pytest.mark.parametrize(
    ("rules", "needed"),
    [
        ({}, [12, 12, 12, 12]),
        ({"direction": "duplex"}, [12, 8, 12, 8]),
        ({"backup": "shared"}, [12, 8, 12, 8]),
        ({"backup": "shared", "max_utilisation": 0.5}, [24, 16, 24, 16]),
        ({"backup": "shared", "max_utilisation": 0.5, "failure_utilisation": 1}, [16, 8, 12, 8]),
    ],
)
def test_backups_on_a_ring_by_hand(rules, needed):
    problem = network(RING, [("AB", 8), ("DC", 4)], **rules).with_protection()
    routing = [(Flow((0,), 8, (3, 2, 1)),), (Flow((2,), 4, (3, 0, 1)),)]
    assert capacities_needed(problem, routing) == needed


@exercises(with_a_choice=3)
@given(plans(*ALL_KINDS))
def test_its_search_skips_no_cheaper_routing(problem):
    options = [ways(problem, demand) for demand in problem.demands]
    assume(math.prod(map(len, options)) <= 300)
    costs = {cost_of(problem, routing) for routing in product(*options)}
    assert optimum(problem) == pytest.approx(min(costs, default=math.inf))
    tally(with_a_choice=len(costs) > 1)


@exercises(fitting=100)
@examples(100)
@given(plans(*ALL_KINDS, routable=True), st.data())
def test_the_product_costs_a_routing_as_the_oracle_does(problem, data):
    for _ in range(4):
        tally(fitting=bool(design_of(problem, data.draw(routings(problem)))))


@exercises(lawful=20, unlawful=100)
@given(plans("single", "dedicated"))
def test_the_product_allows_the_routes_that_the_oracle_does(problem):
    ample = tuple(replace(link, installed=1000) for link in problem.links)
    for demand in (demand for demand in problem.demands if demand.volume):
        alone = replace(problem, links=ample, demands=(demand,))
        shortest = sorted(trails(ample, demand.a, demand.b), key=len)[:8]
        routes = [*demand.routes, *shortest, (0,), (1, 0)]
        for route, backup in product(routes, [(), *routes] if demand.protect else [()]):
            way = (Flow(route, demand.volume, backup),)
            lawful = is_lawful(alone, demand, way)
            assert bool(built(alone, [way])) == lawful, way
            tally(lawful=lawful, unlawful=not lawful)
