from dataclasses import replace

import pytest
from problems import network
from renewals import renewal

from trunkline.core import Circuit, InputError, InService, Tariff, generate, solve


@pytest.mark.parametrize(
    ("changes", "words"),
    [({"direction": "duplex"}, "duplex"), ({"routing": "split"}, "does not split routes")],
)
def test_it_names_what_it_cannot_do(changes, words):
    with pytest.raises(InputError, match=words):
        solve(replace(generate(4), **changes), method="classic")


@pytest.mark.parametrize("mix", [True, False])
@pytest.mark.parametrize("larger", [(), (Circuit("paid", 40, 5),)])
def test_circuits_may_cost_nothing(mix, larger):
    tariff = Tariff("free", (Circuit("free", 10), *larger), mix)
    problem = network(["AB", "BC", "AC"], [("AB", 6), ("AC", 7)], tariff)
    assert solve(problem, method="classic").cost == 0


def test_it_says_where_todays_network_falls_short():
    assert "A - C" in solve(renewal(max_utilisation=0.35), method="classic").shortfall
    assert solve(renewal(), method="classic").shortfall == ""


def test_its_plan_is_never_dearer_than_todays_network():
    problem = network([("AB", 100), ("BC", 100), ("AC", 100)], [("AC", 4)])
    held = [replace(k, existing=(InService("old", 10, 0.01),)) for k in problem.links[:2]]
    problem = replace(problem, links=(*held, problem.links[2]))
    result = solve(problem, method="classic", routes=1)
    assert (result.cost, result.design.routes) == (0.02, ((0, 1),))
    assert result.status == "feasible"
