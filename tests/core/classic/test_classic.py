import csv
import math
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle.routes import Flow, all_routes
from oracle.search import optimum, true_cost
from problems import network, random_problem
from strategies import seeds
from sweeping import examples, exercises, tally

from trunkline.core import InputError, NoDesignError, Run, Settings, generate, load, solve
from trunkline.core.classic.candidates import Candidates
from trunkline.core.formats.netdat import write_outdat

INDIRECT = {
    2: (4, 13), 5: (4, 13, 14), 6: (4, 13, 15), 8: (1, 3), 9: (1, 4), 12: (13, 4, 3),
    16: (3, 4), 18: (3, 4, 13, 15), 19: (13, 14), 20: (13, 15),
}  # fmt: skip


def test_the_published_result(published):
    assert published.cost == 274700
    assert f"{100 * published.gap:.4f}" == "63.5411"
    assert published.history[-1].lambda_ == 0.25
    assert (published.status, published.bound_scope) == ("feasible", "candidate-routes")
    routes = [tuple(i + 1 for i in route) for route in published.design.routes]
    assert routes == [INDIRECT.get(pair, (pair,)) for pair in range(1, 22)]


def test_the_published_trace(published):
    with (Path(__file__).parents[2] / "data" / "thesis-7-trace.csv").open() as file:
        expected = list(csv.reader(file))[1:]
    rows = published.history
    assert [
        [str(r.iteration), f"{r.dual:.2f}", f"{r.upper_bound:.0f}", str(r.lambda_)] for r in rows
    ] == expected


def test_out_dat(published):
    lines = write_outdat(published).split("\n")
    assert lines[:3] == ["", "relative error bound: 63.5411 %", "LAMBDA: 0.25"]
    assert lines[4] == "The best feasible solution: 274700.00"
    assert lines[9] == " 5 [ 1- 6] :    4  13  14"
    types = [int(cell.partition("]")[2]) for cell in "".join(lines[26:]).split("[")[1:]]
    bought = {1: 12, 3: 40, 4: 40, 11: 16, 13: 40, 14: 16, 15: 24, 21: 1}
    assert types == [bought.get(link, 0) for link in range(1, 22)]


@exercises(designs=10)
@examples(30)
@given(
    st.builds(random_problem, seeds)
    | st.builds(generate, st.just(4), seed=seeds, tariff=st.just("case-b"))
)
def test_designs_are_feasible_and_no_dual_passes_the_optimum_over_the_candidates(problem):
    settings = Settings(method="classic", routes=3, iteration_limit=60, initial_lambda=1.5)
    try:
        result = solve(problem, settings)
    except NoDesignError as error:
        assert optimum(problem) == math.inf or not error.proved  # noqa: PT017
        return
    candidates = Candidates(problem, settings)
    options = [
        [(Flow(route, d.volume),) for route in candidates.of(d)] if d.volume else [()]
        for d in problem.demands
    ]
    best = optimum(problem, options)
    assert result.cost == pytest.approx(true_cost(problem, result.design))
    assert max(row.dual for row in result.history) <= best + 1e-7 <= result.cost + 2e-7
    tally(designs=1)


@given(seeds)
def test_the_shortest_rule_gives_the_direct_link_and_then_the_true_shortest(seed):
    problem = random_problem(seed, sites=6)
    finder = Candidates(problem, Settings(routes=5, hop_limit=3, route_rule="shortest"))
    demand = replace(problem.demands[0], routes=(), max_hops=None, volume=0)
    routes = [r for r in all_routes(problem.links, demand.a, demand.b) if len(r) <= 3]
    lengths = sorted(map(finder.length, routes))
    if direct := [finder.length(route) for route in routes if len(route) == 1]:
        lengths.remove(min(direct))
        lengths.insert(0, min(direct))
    found = finder.of(demand)
    assert [finder.length(route) for route in found] == lengths[:5]
    assert len(set(found) & set(routes)) == len(found)


def test_the_rule_follows_the_problem_and_the_hop_limit(thesis7):
    assert Candidates(thesis7, Settings()).rule == "listing"
    assert Candidates(thesis7, Settings(hop_limit=3)).rule == "shortest"
    assert Candidates(replace(thesis7, thesis=False), Settings()).rule == "shortest"
    with pytest.raises(InputError, match="every two"):
        Candidates(network(["AB", "BC"], []), Settings(route_rule="listing"))


def at_one_spot(problem):
    return replace(problem, links=tuple(replace(link, distance=0) for link in problem.links))


@pytest.mark.parametrize("method", ["classic", "auto"])
@pytest.mark.parametrize(
    "problem",
    [
        generate(2, seed=2),
        generate(3),
        at_one_spot(generate(5)),
        network(["AB"], [("AB", 0)]),
        network(["AB"], []),
    ],
    ids=["2 sites", "3 sites", "one spot", "no traffic", "no demands"],
)
def test_degenerate_problems_with_more_routes_than_exist(problem, method, short_rounds):
    result = solve(problem, method=method, routes=50, budget=2, workers=1)
    assert result.cost == true_cost(problem, result.design)
    assert result.cost == (optimum(problem) if len(problem.sites) < 4 else 0)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"iteration_limit": 3}, "iteration limit"),
        ({"improvement_limit": 1, "lambda_limit": 0.1}, "lambda"),
        ({"step_limit": 1.0}, "step size"),
        ({"tolerance": 20.0}, "tolerance"),
    ],
)
def test_each_stop_rule_says_so(thesis7, changes, reason):
    result = solve(thesis7, method="classic", **changes)
    assert reason in result.stop_reason
    assert len(result.history) < 20


def test_resetting_the_multipliers_returns_to_the_best_dual(thesis7):
    rows = solve(thesis7, method="classic", reset_multipliers=True).history
    assert (rows[96].lambda_, rows[96].dual) == (0.25, rows[95].lower_bound)


def test_a_pair_too_large_for_any_circuit_is_named(thesis7):
    demands = (replace(thesis7.demands[0], volume=1579), *thesis7.demands[1:])
    with pytest.raises(NoDesignError, match=r"No design exists: demand 1 \(1 - 2\)"):
        solve(replace(thesis7, demands=demands), method="classic")


def test_a_run_can_be_stepped_and_stopped(thesis7):
    with Run(thesis7, Settings(method="classic")) as run:
        assert [next(run).row.iteration for _ in range(10)] == list(range(1, 11))
        paused_at = run.result().seconds
        assert run.result().seconds == paused_at
    assert (run.result().cost, run.result().stop_reason) == (326183, "stopped before the end")


def test_classic_refuses_protection(thesis7):
    with pytest.raises(InputError, match="does not design backups"):
        solve(thesis7.with_protection(), method="classic")


@pytest.mark.parametrize("name", ["n10-b", "n15-a", "n20-listing"])
def test_the_reference_costs(bench_data, name):
    with (bench_data / "thesis" / "reference.csv").open() as file:
        expected = next(row["classic"] for row in csv.DictReader(file) if row["problem"] == name)
    problem = load(bench_data / "thesis" / f"{name}.dat")
    assert min(solve(problem, method="classic", routes=n).cost for n in (8, 12, 16, 20)) == int(
        expected
    )
