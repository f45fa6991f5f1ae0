"""Every design is a solution of every programme, at its own cost, whatever cuts are added."""

import numpy as np
import pytest
from tiny_plans import KINDS, solved_plans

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


@pytest.mark.parametrize("kind", KINDS)
def test_designs_satisfy_every_row_and_cut(kind):
    cuts = 0
    for problem, designs in solved_plans(kind, 15)[:10]:
        for shape in ("export", "full", "small")[: 3 - problem.protected]:
            formulation = Formulation(problem, shape)
            cuts += with_cuts(formulation)
            for design in designs[:: 1 + len(designs) // 8]:
                assert_satisfies(formulation, design)
    assert cuts > 50


@pytest.mark.parametrize("shape", ["export", "full", "small"])
def test_the_thesis_bundles_are_five_counts(published, shape):
    formulation = Formulation(published.problem, shape)
    assert {len(link.counts) for link in formulation.links} == {5}
    assert with_cuts(formulation)
    assert_satisfies(formulation, published.design)


@pytest.mark.parametrize("kind", KINDS)
def test_a_design_comes_back_from_its_values(kind):
    for problem, designs in solved_plans(kind, 15):
        formulation, design = Formulation(problem), designs[-1]
        found = formulation.demands.decode(
            formulation.encode(design), [design.routes, design.backups]
        )
        assert found.cost <= design.cost + 1e-9  # merged flows may be taken apart in a better way
        assert found.cost >= designs[0].cost - 1e-9 or kind == "split"
