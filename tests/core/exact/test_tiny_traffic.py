"""Traffic so small that the slack by which a load may pass a capacity is a share of it."""

import math

import pytest

from trunkline.core.design import build_design
from trunkline.core.exact.formulation import Formulation
from trunkline.core.exact.highs import Highs
from trunkline.core.problem import Demand, Link, Problem, Site
from trunkline.core.tariff import Circuit, Tariff


@pytest.mark.parametrize("routing", ["single", "split"])
def test_the_programme_allows_what_a_design_may_do(routing):
    pytest.importorskip("highspy")
    link = Link("AB", 0, 1, distance=1.0, tariff=Tariff("list", (Circuit("c", 4e-7, 3.0),), True))
    demand = Demand("AB", 0, 1, 4.004e-7)
    problem = Problem((Site("A"), Site("B")), (link,), (demand,), routing=routing)
    assert build_design(problem, [(0,)]).cost == 3
    assert Highs(Formulation(problem, "full").programme, math.inf).branch().cost == pytest.approx(3)
