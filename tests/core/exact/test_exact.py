import importlib.util
import math

import pytest
from problems import network, optimum, random_problem

from trunkline.core import Circuit, InputError, NoDesignError, Tariff, generate, save, solve
from trunkline.core.bounds.branching import BoundSearch
from trunkline.core.design import build_design
from trunkline.core.exact.formulation import Formulation
from trunkline.core.exact.highs import Branching
from trunkline.core.exact.strengthen import strengthen
from trunkline.core.routing.feasibility import first_routes

needs_highs = pytest.mark.skipif(not importlib.util.find_spec("highspy"), reason="no highspy")


def proved_optimum(problem):
    routing = first_routes(problem)
    branching, routes = Branching(problem, None, 1, False), {}
    while True:
        standing = branching.advance(0.5)
        routes = standing.routes or routes
        if standing.outcome:
            break
    if standing.outcome == "infeasible":
        return math.inf
    for demand, paths in routes.items():
        for leg, path in enumerate(paths):
            routing[leg][demand] = path
    assert build_design(problem, *routing).cost == pytest.approx(standing.bound)
    return standing.bound


def routable(seeds, **options):
    for seed in seeds:
        problem = random_problem(seed, **options)
        try:
            first_routes(problem)
        except NoDesignError:
            continue
        if problem.traffic:
            yield problem


@needs_highs
@pytest.mark.parametrize("protect", [False, True])
def test_the_programme_has_the_brute_force_optimum(protect):
    problems = list(routable(range(70), protect=protect))
    assert len(problems) > 25
    for problem in problems:
        assert proved_optimum(problem) == pytest.approx(optimum(problem))


@needs_highs
@pytest.mark.parametrize("protect", [False, True])
def test_the_bound_holds_against_highs_on_problems_too_large_to_enumerate(protect):
    problems = list(routable(range(100, 160), protect=protect, sites=6, demands=9))[:6]
    assert len(problems) == 6
    for problem in problems:
        best, search = proved_optimum(problem), BoundSearch(problem)
        for _ in range(40):
            search.advance(1.2 * best + 1)
        assert search.bound <= best + 1e-6


def test_a_design_satisfies_every_row(published):
    formulation = Formulation(published.problem)
    strengthen(published.problem, formulation)
    values, programme = formulation.encode(published.design), formulation.programme
    assert sum(cost * x for cost, x in zip(programme.costs, values, strict=True)) == 274700
    for row in programme.rows:
        excess = sum(values[column] * factor for column, factor in row.terms) - row.bound
        assert {"<=": excess, ">=": -excess, "=": abs(excess)}[row.sense] < 1e-9, row.name


@needs_highs
def test_exact_proves_the_sample(thesis7):
    result = solve(thesis7, method="exact", time_limit=200)
    assert (result.status, result.cost, result.lower_bound) == ("optimal", 268541, 268541)
    assert list(dict.fromkeys(row.phase for row in result.history))[-2:] == ["search", "exact"]


@needs_highs
def test_exact_out_of_time_does_not_claim_optimality():
    result = solve(generate(12), method="exact", time_limit=1.5)
    assert (result.status, result.stop_reason) == ("feasible", "reached the time limit")


@needs_highs
def test_exact_proves_that_no_design_exists():
    tariff = Tariff("one size", (Circuit("C", 10, 1),), mix=False)
    with pytest.raises(NoDesignError, match="No design exists"):
        solve(network(["AB", "AB"], [("AB", 6)] * 3, tariff), method="exact")


@pytest.mark.parametrize(
    ("changes", "extra"), [({"method": "exact"}, "exact"), ({"engine": "numba"}, "fast")]
)
def test_a_missing_extra_says_how_to_install_it(thesis7, monkeypatch, changes, extra):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    with pytest.raises(InputError, match=rf"pip install '.\[{extra}\]'"):
        solve(thesis7, **changes)


@needs_highs
@pytest.mark.parametrize("name", ["model.lp", "model.mps"])
def test_another_solver_reads_the_export(name):
    import highspy

    for problem in [generate(3), *routable(range(8), protect=True)]:
        save(problem, name)
        highs = highspy.Highs()
        highs.silent()
        highs.readModel(name)
        highs.run()
        found = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        assert (highs.getObjectiveValue() if found else math.inf) == pytest.approx(optimum(problem))
