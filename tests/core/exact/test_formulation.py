"""Every design is a solution of every programme, at its own cost, whatever cuts are added."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle.loads import loads, traffic
from oracle.search import routing_of, true_cost
from strategies import ALL_KINDS, designed_plans
from sweeping import examples, exercises, tally

from trunkline.core.exact.formulation import Formulation
from trunkline.core.exact.separation import Separator


def with_cuts(formulation):
    """Adds the cuts that some arbitrary fractions break, and returns how many."""
    separator, columns = Separator(formulation), len(formulation.programme.names)
    points = np.random.default_rng(0).random((2, columns)) * [[0.1], [0.5]]
    return sum(map(separator.add_violated, points))


def assert_satisfies(formulation, design):
    values, programme = formulation.encode(design), formulation.programme
    assert programme.offset + values @ programme.costs == pytest.approx(design.cost)
    assert ((values >= 0) & (values <= np.array(programme.upper) + 1e-9)).all()
    values = values.tolist()
    for row in programme.rows:
        excess = sum(values[column] * factor for column, factor in row.terms) - row.bound
        assert {"<=": excess, ">=": -excess, "=": abs(excess)}[row.sense] < 1e-9, row.name


@pytest.mark.parametrize("kind", ALL_KINDS)
@exercises(cuts=50)
@examples(12)
@given(data=st.data())
def test_designs_satisfy_every_row_and_cut(kind, data):
    problem, designs = data.draw(designed_plans(kind, count=4))
    for shape in ("export", "full", "small")[: 3 - problem.protected]:
        formulation = Formulation(problem, shape)
        tally(cuts=with_cuts(formulation))
        for design in designs:
            assert_satisfies(formulation, design)


@pytest.mark.parametrize("shape", ["export", "full", "small"])
def test_the_thesis_bundles_are_five_counts(published, shape):
    formulation = Formulation(published.problem, shape)
    assert {len(link.counts) for link in formulation.links} == {5}
    assert with_cuts(formulation)
    assert_satisfies(formulation, published.design)


def loads_of(problem, design):
    return loads(problem, traffic(problem, routing_of(problem, design)))


@pytest.mark.parametrize("kind", ALL_KINDS)
@examples(10)
@given(data=st.data())
def test_a_design_comes_back_from_its_values(kind, data):
    """Merged flows may be taken apart into other routes, but those add to no link's load."""
    problem, (design,) = data.draw(designed_plans(kind))
    formulation, no_routes = Formulation(problem), [()] * len(problem.demands)
    found = formulation.demands.decode(formulation.encode(design), [no_routes, no_routes])
    assert found.cost == pytest.approx(true_cost(problem, found))
    before, after = (loads_of(problem, each) for each in (design, found))
    assert all(load <= before[index] + 1e-9 for index, load in after.items())
    assert found.cost <= design.cost + 1e-9
