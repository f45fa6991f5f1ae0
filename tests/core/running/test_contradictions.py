"""A fault is planted in one part of the solver. It must be told, and must not become a proof."""

import sys
from dataclasses import replace

import pytest
from brief import set_rounds
from problems import network

from trunkline.core import NoDesignError, Settings, compare_protection, solve
from trunkline.core.analysis.protection import with_bounds_carried
from trunkline.core.auto.solver_worker import SolverWorker
from trunkline.core.bounds.branching import BoundSearch
from trunkline.core.bounds.dual import Dual
from trunkline.core.classic import method as classic
from trunkline.core.errors import Contradiction
from trunkline.core.routing.feasibility import Routing
from trunkline.core.running.record import Record
from trunkline.core.running.worker import InProcess
from trunkline.core.search.chain import Chain

pytestmark = pytest.mark.usefixtures("short_rounds")

QUICK = Settings(budget=2, workers=1, engine="python")
RING = network([("AB", 3), ("BC", 4), ("CD", 3), ("DA", 5)], [("AC", 7), ("BD", 6), ("AB", 5)])


def contradicted(problem, **changes):
    with pytest.warns(Contradiction):
        result = solve(problem, QUICK, **changes)
    assert sum("bug in Trunkline" in note for note in result.notes) == 1
    return result


def assert_proves_nothing(result):
    assert (result.status, result.lower_bound) == ("feasible", 0)
    assert "proved" not in result.stop_reason


def test_a_contradiction_fails_any_test_that_does_not_expect_it(monkeypatch):
    monkeypatch.setattr("trunkline.core.auto.method.flow_bound", lambda problem: 1e9)
    with pytest.raises(Contradiction):
        solve(RING, QUICK)


def test_a_false_first_bound_is_discarded_and_the_search_goes_on(monkeypatch, thesis7):
    monkeypatch.setattr("trunkline.core.auto.method.flow_bound", lambda problem: 1e9)
    set_rounds(monkeypatch, short=False)
    result = contradicted(thesis7)
    assert_proves_nothing(result)
    assert result.cost == 268541


def test_a_bound_that_only_a_later_design_disproves_is_discarded(monkeypatch, thesis7):
    monkeypatch.setattr("trunkline.core.auto.method.flow_bound", lambda problem: 270000)
    set_rounds(monkeypatch, short=False)
    result = contradicted(thesis7)
    assert_proves_nothing(result)
    assert max(row.lower_bound for row in result.history) == 0


@pytest.mark.parametrize("branches_only", [False, True])
def test_a_false_certificate_is_not_cut_off_at_the_cost(monkeypatch, thesis7, branches_only):
    certify, branch, is_false = Dual.certify, BoundSearch._branch, [not branches_only]

    def inflated(self, *arguments):
        found = yield from certify(self, *arguments)
        return found._replace(bound=found.bound * (1 + is_false[0]))

    def branching(self, root):
        is_false[0] = True
        return branch(self, root)

    monkeypatch.setattr(Dual, "certify", inflated)
    monkeypatch.setattr(BoundSearch, "_branch", branching)
    search = BoundSearch(thesis7)
    while not search.finished:
        search.advance(268541)
    assert search.branching == branches_only
    assert search.bound > 1.01 * 268541


def test_a_false_classic_bound_is_discarded(monkeypatch, thesis7):
    iterate = classic.iterate

    def raised(*arguments):
        return (replace(it, lower=it.lower + 1e6) for it in iterate(*arguments))

    monkeypatch.setattr(classic, "iterate", raised)
    assert_proves_nothing(contradicted(thesis7, method="classic"))


def test_a_workers_invalid_design_is_told_once(monkeypatch, thesis7):
    found, nowhere = SolverWorker._found, [(0,)] * len(thesis7.demands)
    broken = [Routing(nowhere, [()] * len(nowhere))]
    monkeypatch.setattr(SolverWorker, "_found", lambda self: replace(found(self), routings=broken))
    result = contradicted(thesis7)
    assert "A design that broke a rule was dropped: demand" in " ".join(result.notes)
    assert result.cost == 274700


def test_invalid_whole_routes_are_told_where_demands_may_split(monkeypatch, thesis7):
    nowhere = [(0,)] * len(thesis7.demands)
    monkeypatch.setattr(Chain, "news", lambda self: [Routing(nowhere, [()] * len(nowhere))])
    assert "was dropped" in " ".join(contradicted(replace(thesis7, routing="split")).notes)


@pytest.mark.parametrize("outcome", ["infeasible", "numerical trouble"])
def test_highs_ruling_out_a_design_that_holds_is_told(monkeypatch, thesis7, outcome):
    pytest.importorskip("highspy")
    monkeypatch.setattr("trunkline.core.exact.method.Worker", InProcess)
    monkeypatch.setattr("trunkline.core.exact.proof.Proof.run", lambda self: outcome)
    assert_proves_nothing(contradicted(thesis7, method="exact"))


def test_no_design_exists_is_not_believed_beside_a_design(monkeypatch):
    def refuse(problem):
        raise NoDesignError("of a planted fault", proved=True)

    start = solve(RING, QUICK)
    monkeypatch.setattr(sys.modules["trunkline.core.solve"], "first_routes", refuse)
    result = contradicted(RING, start=start)
    assert_proves_nothing(result)
    assert result.cost == start.cost


def test_a_false_bound_is_not_carried_to_dearer_protection():
    results = compare_protection(RING, QUICK)
    results["none"] = replace(results["none"], lower_bound=results["shared"].cost * 1.1)
    results["none"] = replace(results["none"], design=replace(results["none"].design, cost=1e6))
    with pytest.warns(Contradiction):
        carried = with_bounds_carried(results)
    assert [result.lower_bound for result in carried.values()] == [0, 0, 0]
    assert all("bug in Trunkline" in result.notes[-1] for result in carried.values())


def test_rounding_is_no_contradiction():
    record = Record()
    record.offer(solve(RING, QUICK).design)
    record.raise_bound(record.cost * (1 + 1e-12))
    assert (record.lower_bound, record.notes) == (record.cost, [])
