from dataclasses import replace

import pytest
from problems import network

from trunkline.core import InputError
from trunkline.core.design import build_design
from trunkline.core.routing.capacity import Overload, overloads
from trunkline.core.routing.loads import Flow, Loading, State
from trunkline.core.routing.rules import Hazard

FIRST_LINK, SITE_A = Hazard("link", 0), Hazard("site", 0)


def triangle(**settings):
    """6 goes from A to B with a backup by C, and 1 from B to C without one."""
    demands = [("AB", 6, {"protect": True}), ("BC", 1)]
    problem = network(["AB", "AC", "CB"], demands, **settings)
    one, other = problem.demands
    return problem, Loading(problem, [Flow(one, 6, (0,), (1, 2)), Flow(other, 1, (2,))])


@pytest.mark.parametrize(
    ("settings", "state", "lanes"),
    [
        ({}, State(), {0: 6, 2: 6, 4: 7}),
        ({}, State(failure=SITE_A), {0: 0, 2: 0, 4: 1}),
        ({"direction": "duplex"}, State(), {0: 6, 2: 6, 4: 6, 5: 1}),
        ({"backup": "shared"}, State(), {0: 6, 4: 1}),
        ({"backup": "shared"}, State(failure=FIRST_LINK), {0: 0, 2: 6, 4: 7}),
        ({"backup": "shared"}, State(failure=Hazard("link", 2)), {0: 6, 4: 0}),
        ({"backup": "shared"}, State({"1": 2}, FIRST_LINK), {0: 0, 2: 12, 4: 13}),
    ],
)
def test_the_loads_of_a_state(settings, state, lanes):
    assert triangle(**settings)[1].at(state) == lanes


def test_overloads_come_worst_first_with_the_failure_that_causes_them():
    problem, loading = triangle(backup="shared", max_utilisation=0.5, failure_utilisation=1)
    assert overloads(problem, loading.by_link(), lambda link: 6) == [
        Overload(0, 12, 6, None),
        Overload(2, 7, 6, FIRST_LINK),
    ]
    assert overloads(problem, loading.by_link(), lambda link: 12) == []


@pytest.mark.parametrize("currency", ["", "EUR"])
def test_only_a_listed_route_may_visit_a_site_twice_whatever_the_labels(currency):
    problem = network(["AB", "BC", "CA", "AD"], [("AD", 1)], currency=currency)
    looped = (0, 1, 2, 3)
    with pytest.raises(InputError, match="visits A twice"):
        build_design(problem, [looped])
    listed = replace(problem, demands=(replace(problem.demands[0], routes=(looped,)),))
    assert build_design(listed, [looped]).cost == 4
