from dataclasses import replace

import pytest
from problems import network

from trunkline.core import Circuit, Tariff, generate, solve
from trunkline.core.auto.split_chain import SplitChain
from trunkline.core.design import build_design
from trunkline.core.routing.feasibility import first_routes

TENS = Tariff("tens", (Circuit("10", 10, 0, 1),))


@pytest.mark.parametrize(
    ("tariff", "demands"),
    [(TENS, [("AB", 13), ("AC", 6), ("CB", 7)]), (replace(TENS, mix=False), [("AB", 17)])],
)
def test_whole_routes_hand_over_to_parts(tariff, demands):
    problem = network(["AB", "AC", "CB"], [*demands, ("BC", 0)], tariff, routing="split")
    first = first_routes(problem)
    chain = SplitChain(problem, first, (0, 0), earlier=None, start=None, by_rounds=False)
    designs = []
    while not chain.stalled and chain.work < 6e5:
        chain.advance(2e4, 6e5 - chain.work)
        designs += [build_design(problem, *routing) for routing in chain.news()]
    assert (designs[-1].cost, list(designs[-1].splits)) == (3, [0])
    assert all(designs[-1].routes)


def test_a_budget_with_splits_is_never_dearer():
    whole = generate(6, seed=2)
    one, several = (
        solve(problem, budget=1, workers=1, engine="python")
        for problem in (whole, replace(whole, routing="split"))
    )
    assert several.design.cost <= one.design.cost
