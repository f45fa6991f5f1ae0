"""A shared backup may take a link that holds it only under the cap for failures."""

from dataclasses import replace

import pytest
from problems import network

from trunkline.core import Circuit, Tariff
from trunkline.core.bounds.branching import BoundSearch
from trunkline.core.design import build_design
from trunkline.core.exact.formulation import Formulation
from trunkline.core.routing.feasibility import Routing
from trunkline.core.search.annealer import Annealer

LARGE = Tariff("large", (Circuit("10", 10, 0, 1),), mix=False)
SMALL = Tariff("small", (Circuit("2", 2, 0, 1),), mix=False)
BY_THE_LONG_WAY = Routing([(0,)], [(3, 4)])


@pytest.fixture(params=["sum", "duplex"])
def problem(request):
    links = ["AB", "AC", "CB", ("AD", 5), ("DB", 5)]
    problem = network(links, [("AB", 1.9, {"protect": True})], LARGE, direction=request.param)
    links = tuple(replace(k, tariff=SMALL) if k.id == "3" else k for k in problem.links)
    return replace(
        problem, links=links, backup="shared", max_utilisation=0.5, failure_utilisation=1
    )


def test_the_search_finds_it(problem):
    search = Annealer(problem, BY_THE_LONG_WAY, (1, 0), sharing=True)
    search.advance(20_000, 20_000)
    assert build_design(problem, *search.best_routing()).cost == 3


def test_the_bound_allows_for_it(problem):
    search, known = BoundSearch(problem), build_design(problem, *BY_THE_LONG_WAY).cost
    for _ in range(20):
        search.advance(known)
    assert 1 <= search.bound <= 3


@pytest.mark.parametrize("kind", ["full", "export"])
def test_the_programme_has_it(problem, kind):
    formulation = Formulation(problem, kind)
    values = formulation.encode(build_design(problem, [(0,)], [(1, 2)]))
    for row in formulation.programme.rows:
        over = sum(values[column] * factor for column, factor in row.terms) - row.bound
        assert {"<=": over, ">=": -over, "=": abs(over)}[row.sense] <= 1e-9, row.name
