from dataclasses import replace

import pytest
from problems import network
from renewals import renewal, result_of

from trunkline.core import InputError, bill, load, save, verify
from trunkline.core.editing.closing import closed_sites, closing
from trunkline.core.editing.differences import differences

A, B, C = range(3)


def test_a_closed_sites_circuits_stay_in_todays_bill_and_their_fees_in_the_cost():
    result = result_of(closing(renewal(), C, B), [(0,), (0,)])
    assert (bill(result).today, bill(result).monthly, bill(result).one_off) == (1400, 500, 1200)
    assert result.cost == 500 + 1200 / 12


def test_a_pinned_circuit_is_still_paid_for():
    result = result_of(closing(renewal(max_utilisation=1), B, None), [(2,)])
    assert [(line.action, line.monthly) for line in result.design.leases[0].lines] == [
        ("keep", 500)
    ]
    with pytest.raises(InputError, match="not allowed"):
        result_of(result.problem, [(0, 1)])


def test_traffic_moves_with_its_limits_unless_it_would_not_leave_the_site():
    limits = {"max_hops": 2, "protect": True, "routes": ((2,),)}
    problem = network(["AB", "BC", "AC"], [("CA", 4, limits), ("BC", 1), ("AB", 3)])
    moved, other = closing(problem, C, B).demands
    assert moved == replace(problem.demands[0], a=B, routes=())
    assert other == problem.demands[2]
    assert closing(problem, C, None).demands == (other,)


@pytest.mark.parametrize("name", ["closed.json", "closed.xlsx", "closed"])
def test_a_closed_problem_is_saved_and_verified(name):
    result = result_of(closing(renewal(), C, B), [(0,), (0,)])
    save(result.problem, name)
    save(result, "result.json")
    assert closed_sites(load(name)) == {C}
    assert verify(load(name), "result.json") == 600


@pytest.mark.parametrize(
    ("site", "heir", "words"),
    [(C, A, "C is closed already"), (A, A, "another site"), (A, C, "C is closed, so")],
)
def test_what_cannot_be_closed(site, heir, words):
    with pytest.raises(InputError, match=words):
        closing(closing(renewal(), C, B), site, heir)


def test_closing_is_told_as_one_change():
    assert differences(renewal(), closing(renewal(), C, B)) == ["close C into B"]
    assert differences(renewal(), closing(renewal(), C, None)) == ["close C"]
