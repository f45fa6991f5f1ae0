"""A circuit whose fee is at least its rent is still cancelled to save an idle link's setup."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
from problems import network

from trunkline.core import InputError, InService, Quote, load_result, save, solve, verify
from trunkline.core.design import build_design, lease_for
from trunkline.core.exact.circuits import LinkCircuits
from trunkline.core.exact.programme import Programme

DATA = Path(__file__).parents[2] / "data"


def triangle(setup=1000, fee=360, **rules):
    """A-C has a small circuit in service, and the traffic is cheapest by way of B."""
    problem = network(["AB", "BC", "AC"], [("AB", 4), ("AC", 5)], **rules)
    prices = zip(problem.links, (200, 300, 500), strict=True)
    ab, bc, ac = (replace(k, quotes=(Quote("10G", 10, monthly),)) for k, monthly in prices)
    ac = replace(ac, setup_cost=setup, existing=(InService("1G", 1, 10, cancel_fee=fee),))
    return replace(problem, links=(ab, bc, ac))


@pytest.mark.parametrize(
    ("setup", "fee", "action", "cost"),
    [
        (1000, 360, "cancel", 10),
        (11, 720, "cancel", 20),
        (10, 720, "keep", 20),
        (0, 360, "keep", 10),
    ],
)
def test_it_is_cancelled_only_where_that_is_cheaper(setup, fee, action, cost):
    problem = triangle(setup, fee)
    idle, busy = (lease_for(problem, problem.links[2], load) for load in (0, 5))
    assert ([line.action for line in idle.lines], idle.cost) == ([action], cost)
    assert ([line.action for line in busy.lines], busy.cost) == (["keep", "order"], setup + 510)


@pytest.mark.parametrize(("method", "fee"), [("auto", 720), ("classic", 360)])
def test_the_plan_cancels_it_and_verifies(method, fee, short_rounds):
    problem = triangle(fee=fee)
    result = solve(problem, method=method, budget=1, workers=1, engine="python")
    assert result.cost == 500 + fee / 36
    assert verify(problem, *save(result, "plan.json")) == result.cost


@pytest.mark.parametrize("routes", [[(0,), (0, 1)], [(0,), (2,)]])
@pytest.mark.parametrize(("setup", "fee"), [(1000, 360), (1000, 720), (4, 720)])
def test_the_programme_costs_the_link_as_its_lease_does(setup, fee, routes):
    problem, programme = triangle(setup, fee), Programme()
    link, lease = LinkCircuits(problem, 2, programme, True), build_design(problem, routes).leases[2]
    values = [0.0] * len(programme.upper)
    link.encode(lease, values)
    paid = sum(value * cost for value, cost in zip(values, programme.costs, strict=True))
    assert programme.offset + paid == pytest.approx(lease.cost)
    assert link.free + sum(values[y] * o.capacity for y, o in link.counts) == lease.capacity


@pytest.mark.parametrize(
    ("name", "cost", "status"), [("idle", 510, "optimal"), ("used", 1460, "feasible")]
)
def test_a_result_of_2_0_0_opens_whole_with_a_bound_that_holds(name, cost, status):
    """Both were saved as optimal, at 1510 and 1460. The best design costs 510."""
    path = DATA / f"{name}-link-2.0.0.json"
    stored, result = json.loads(path.read_text()), load_result(path)
    assert (result.cost, result.status) == (cost, status)
    assert result.lower_bound == stored["lower_bound"] - 1000
    assert ("proved" in result.stop_reason) == (status == "optimal")
    assert len(result.history) == len(stored["history"])
    assert max(row.lower_bound for row in result.history) <= 510
    assert "lowered by 1000" in result.notes[-1]
    again = load_result(*save(result, "again.json"))
    assert (again.lower_bound, again.notes) == (result.lower_bound, result.notes)


def test_verify_refuses_a_bound_that_the_files_own_routes_refute():
    with pytest.raises(InputError, match="bound 1510 is false: the same routes cost 510"):
        verify(triangle(), DATA / "idle-link-2.0.0.json")
