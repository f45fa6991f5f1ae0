from dataclasses import replace

import pytest
from problems import network
from tiny_plans import solved_plans

from trunkline.core import Circuit, InputError, NoDesignError, Tariff, generate, solve


def test_its_bound_and_design_enclose_the_optimum_under_the_planners_rules():
    solved = 0
    for problem, designs in solved_plans("single", 40):
        if problem.direction != "duplex":
            try:
                result = solve(problem, method="classic", routes=50, iteration_limit=30)
            except NoDesignError as error:
                assert not error.proved  # noqa: PT017
                continue
            assert result.lower_bound - 1e-6 <= designs[0].cost <= result.cost
            solved += 1
    assert solved > 20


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
