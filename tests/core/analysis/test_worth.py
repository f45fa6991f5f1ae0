from dataclasses import replace

import pytest
from problems import network

from trunkline.core import generate, solve
from trunkline.core.analysis.worth import worth_having
from trunkline.core.design import build_design
from trunkline.core.editing.what_if import scaling_prices

pytestmark = pytest.mark.usefixtures("short_rounds")


def chain(**limits):
    """A reaches C by way of B, which has no traffic of its own, for 2 + 3 a month."""
    problem = network([("AB", 2), ("BC", 3), ("AC", 20), ("CD", 1)], [("AC", 5, limits)])
    return problem, build_design(problem, [(0, 1)])


def test_a_link_is_worth_what_it_replaces_even_while_it_is_forbidden():
    problem, design = chain()
    closed = replace(problem.links[2], allowed=False)
    for each in (problem, replace(problem, links=(*problem.links[:2], closed, problem.links[3]))):
        worth = worth_having(each, design, 2)
        assert (worth.price, worth.lease.description, worth.share) == (5, "1 x S", 0.25)


def test_a_link_that_helps_nobody_or_breaks_a_rule_is_worth_nothing():
    assert worth_having(*chain(), 3) is None
    assert worth_having(*chain(max_latency=0.1), 2) is None


def test_a_backup_may_move_but_stays_disjoint():
    links = [("AB", 1), ("AC", 4), ("BC", 4), ("AB", 30)]
    problem = network(links, [("AB", 5, {"protect": True})])
    design = build_design(problem, [(0,)], [(1, 2)])
    assert worth_having(problem, design, 3).price == 8


def test_the_price_agrees_with_solving_again():
    problem = generate(5, seed=3, tariff="sonet")
    result = solve(problem, budget=2, workers=1, engine="python", iteration_limit=5)
    unused = [i for i in range(len(problem.links)) if i not in result.design.leases]
    worths = {i: worth for i in unused if (worth := worth_having(problem, result.design, i))}
    index, worth = max(worths.items(), key=lambda item: item[1].share)
    cheaper = scaling_prices(problem, index, 0.95 * worth.share)
    again = solve(cheaper, result.settings, start=result)
    assert index in again.design.leases
    assert again.cost <= result.cost - 0.05 * worth.price + 1e-6
