import importlib.util
from dataclasses import replace

import pytest
from problems import network

from trunkline.core import Circuit, InputError, NoDesignError, Tariff, generate, load, solve
from trunkline.core.exact import formulation, method
from trunkline.core.running.record import Record
from trunkline.tui.samples import sample_path

needs_highs = pytest.mark.skipif(not importlib.util.find_spec("highspy"), reason="no highspy")
QUICK = {"method": "exact", "engine": "python", "workers": 1}


@needs_highs
def test_exact_proves_a_sample():
    """The example in the docs proves the larger one."""
    result = solve(load(sample_path("thesis-6.dat")), time_limit=200, **QUICK)
    assert (result.status, result.cost, result.lower_bound) == ("optimal", 196088, 196088)
    assert result.stop_reason == "the design is proved optimal"


@needs_highs
def test_exact_out_of_time_does_not_claim_optimality():
    result = solve(generate(12), time_limit=1, **QUICK)
    assert (result.status, result.stop_reason) == ("feasible", "reached the time limit")


@needs_highs
def test_a_programme_too_large_to_help_is_not_built():
    result = solve(generate(30), time_limit=0.001, **QUICK)
    assert "The problem is too large for HiGHS, so auto had all the time." in result.notes


@needs_highs
def test_without_a_process_for_highs_auto_still_answers(monkeypatch):
    def refuse(*arguments):
        raise OSError(11, "too many processes")

    monkeypatch.setattr(method, "Worker", refuse)
    result = solve(generate(12), time_limit=0.5, **QUICK)
    assert result.stop_reason == "HiGHS could not be started: too many processes"


@needs_highs
def test_exact_proves_that_no_design_exists():
    tariff = Tariff("one size", (Circuit("C", 10, 1),), mix=False)
    with pytest.raises(NoDesignError, match="No design exists"):
        solve(network(["AB", "AB"], [("AB", 6)] * 3, tariff), **QUICK)


@needs_highs
def test_exact_goes_on_where_no_first_routes_are_found(monkeypatch):
    def give_up(problem):
        raise NoDesignError("none of the routes tried leaves a backup", proved=False)

    monkeypatch.setattr(formulation, "first_routes", give_up)
    problem = network(["AB", "BC", "CA"], [("AB", 6)]).with_protection()
    result = solve(problem, **QUICK)
    assert (result.status, result.cost) == ("optimal", 3)
    in_one_duct = tuple(replace(link, risks=("duct",)) for link in problem.links)
    with pytest.raises(NoDesignError, match="No design exists"):
        solve(replace(problem, links=in_one_duct), **QUICK)


@pytest.mark.parametrize(
    ("changes", "extra"), [({"method": "exact"}, "exact"), ({"engine": "numba"}, "fast")]
)
def test_a_missing_extra_says_how_to_install_it(thesis7, monkeypatch, changes, extra):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    with pytest.raises(InputError, match=rf"pip install '.\[{extra}\]'"):
        solve(thesis7, **changes)


@pytest.mark.parametrize(("rise", "is_behind"), [(0.0, True), (1.0, False)])
def test_highs_is_dropped_only_if_it_would_not_catch_up(published, monkeypatch, rise, is_behind):
    monkeypatch.setattr(Record, "seconds", 20.0)
    record = Record()
    record.offer(published.design)
    record.raise_bound(100.0)
    bounds = [(second, 50 + rise * second) for second in range(21)]
    assert method._is_left_behind(bounds, record, deadline=60) is is_behind
