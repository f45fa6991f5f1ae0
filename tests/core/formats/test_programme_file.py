from pathlib import Path

import pytest
from problems import network, optimum
from tiny_plans import KINDS, solved_plans

from trunkline.core import Circuit, InputError, Tariff, generate, save
from trunkline.core.exact import divisible

FILES = ["model.lp", "model.mps"]


def optimum_of_file(problem, name):
    highspy = pytest.importorskip("highspy")
    save(problem, name)
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(name) == highspy.HighsStatus.kOk
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue()


@pytest.mark.parametrize("name", FILES)
def test_another_solver_finds_the_optimum_in_the_file(name):
    cases = [(p, every[0].cost) for kind in KINDS[:3] for p, every in solved_plans(kind, 15)[:6]]
    for problem, cost in [(generate(3), optimum(generate(3))), *cases]:
        assert optimum_of_file(problem, name) == pytest.approx(cost)


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize(("routing", "cost"), [("split", 3), ("units", 4), ("single", 4)])
def test_only_free_splitting_may_take_fractions(name, routing, cost):
    """There is room for half a unit on the way round by C."""
    tariff = Tariff("one size", (Circuit("C", 10.5, 0, 1),))
    demands = [("AB", 11), ("AC", 10), ("CB", 10)]
    problem = network(["AB", "AC", "CB"], demands, tariff, routing=routing)
    assert optimum_of_file(problem, name) == pytest.approx(cost)


def test_the_mps_file_says_that_it_is_free_format():
    save(generate(3), "model.mps")
    assert Path("model.mps").read_text().splitlines()[0] == "NAME trunkline FREE"


def test_limits_that_the_file_could_not_keep_are_refused(monkeypatch):
    monkeypatch.setattr(divisible, "_MOST_ROUTES", 0)
    problem = network(["AB", "BC", "CA"], [("AB", 5, {"max_latency": 9})], routing="split")
    with pytest.raises(InputError, match=r"demand 1 \(A - B\) has too many routes"):
        save(problem, "model.lp")
