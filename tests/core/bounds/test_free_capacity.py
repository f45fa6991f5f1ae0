"""Bounds where links have some capacity whatever their load."""

import math

import pytest
from hypothesis import assume, given
from strategies import crowded_splits
from sweeping import examples

from trunkline.core import save
from trunkline.core.bounds.branching import BoundSearch
from trunkline.core.bounds.flow import flow_bound
from trunkline.core.design import Part, build_design
from trunkline.core.problem import Demand, Link, Problem, Site
from trunkline.core.tariff import Circuit, InService, Quote, Tariff

LIST = Tariff("list", (Circuit("four", 4, 3.0),), True)
SITES = tuple(map(Site, "ABCD"))


def link(name, **fields):
    return Link(name, *map("ABCD".index, name), distance=1.0, tariff=LIST, **fields)


def test_a_link_pointed_both_ways_along_trees_counts_for_all_its_size():
    links = (
        link("AB"),
        link("AC", installed=4),
        link("AD"),
        link("BC", installed=5),
        link("CD", installed=4),
    )
    traffic = {"AB": 4.25, "AC": 4.25, "BC": 4.25, "BD": 2.5, "CD": 4.25}
    demands = tuple(Demand(n, *map("ABCD".index, n), volume) for n, volume in traffic.items())
    problem = Problem(SITES, links, demands, routing="split")
    splits = {
        1: [Part((1,), 4.0), Part((0, 3), 0.25)],
        4: [Part((4,), 4.0), Part((3, 0, 2), 0.25)],
    }
    design = build_design(problem, [(0,), (1,), (3,), (0, 2), (4,)], None, splits)
    assert design.cost == 9
    search = BoundSearch(problem)
    for _ in range(4):
        search.advance(math.inf)
    assert 8 < search.bound <= 9


@pytest.mark.parametrize(
    ("fields", "bound"),
    [
        ({}, 6),
        ({"max_utilisation": 0.5}, 12),
        ({"installed": 1, "installed_cost": 2}, 2),
        ({"min_capacity": 1}, 3),
        ({"quotes": (Quote(circuit="ten", capacity=10, monthly=5),)}, 4),
        ({"existing": (InService(circuit="old", capacity=8, monthly=4, cancel_fee=36),)}, 4),
    ],
)
def test_the_first_bound_is_the_idle_cost_and_the_least_rate(fields, bound):
    problem = Problem(SITES[:2], (link("AB", **fields),), (Demand("AB", 0, 1, 8),))
    assert flow_bound(problem) == pytest.approx(bound)


@examples(5)
@given(crowded_splits())
def test_no_bound_passes_the_optimum_of_demands_just_above_a_circuit(problem):
    highs = pytest.importorskip("highspy").Highs()
    assume(problem.traffic)
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(save(problem, "split.lp")[0]))
    highs.run()
    search = BoundSearch(problem)
    for _ in range(4):
        search.advance(math.inf)
    assert search.bound <= highs.getInfo().objective_function_value + 1e-6
