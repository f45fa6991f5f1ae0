import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from problems import SIMPLE, optimum, random_problem, true_cost
from strategies import seeds
from sweeping import examples, exercises, tally
from tiny_plans import random_plan, solved_plans

from trunkline.core import NoDesignError, generate
from trunkline.core.bounds.branching import BoundSearch
from trunkline.core.design import build_design
from trunkline.core.pricing.cost_table import CostTable
from trunkline.core.routing.feasibility import first_routes
from trunkline.core.routing.loads import Flow, link_loads
from trunkline.core.search.annealer import Annealer
from trunkline.core.search.parameters import USUAL

GUIDED_AT_ONCE = USUAL.varied({"starts.relaxation_from": 0, "policy.first_work": 200})


def anneal(problem, work, compiled=None, switch_at=0, leased=None, enough=-1):
    sharing = problem.backup == "shared"
    chain = Annealer(
        problem,
        first_routes(problem),
        (1, 0),
        sharing=sharing,
        parameters=USUAL if leased is None else GUIDED_AT_ONCE,
    )
    if leased is not None:
        chain.guide(leased)
    idle = CostTable(problem, 0.0).idle.sum()
    for step in range(4):
        if compiled and step == switch_at:
            chain.use_compiled(compiled)
        chain.advance(work / 4, work - chain.work)
        if chain.cost + idle == pytest.approx(enough):
            break
    if chain.cost == math.inf:
        return math.inf, None
    return chain.cost + idle, build_design(problem, *chain.best_routing())


@pytest.mark.parametrize("kind", ["single", "dedicated", "shared"])
def test_the_search_keeps_the_planners_rules_and_finds_the_optimum(kind):
    solved = 0
    for problem, designs in solved_plans(kind, 40):
        cost, design = anneal(problem, 60_000, enough=designs[0].cost)
        assert cost == pytest.approx(design.cost)
        solved += cost == pytest.approx(designs[0].cost)
    assert solved >= (35 if kind == "shared" else 39)  # with any of several seeds


@pytest.mark.parametrize("protect", [False, True])
@exercises(optimal=25, margin=0)
@examples(80)
@given(seeds)
def test_the_search_finds_the_optimum_of_tiny_problems_and_keeps_its_books(protect, seed):
    problem = random_problem(seed, protect=protect)
    assume(problem.traffic)
    best = optimum(problem)
    try:
        cost, design = anneal(problem, 60_000, enough=best)
    except NoDesignError as error:
        assert (error.proved, best) == (True, math.inf)  # noqa: PT017
        return
    if design:
        assert cost == pytest.approx(design.cost) == pytest.approx(true_cost(problem, design))
    assert (cost == math.inf) == (best == math.inf)
    is_optimal = cost == pytest.approx(best)
    tally(optimal=is_optimal, margin=1 if is_optimal else -20)  # at most one miss in 21


@given(st.integers(0, 10**6), st.sampled_from(["single", "dedicated", "shared"]))
def test_the_kernels_loads_are_the_plain_ones(seed, kind):
    problem = random_plan(seed, kind, sites=5, demands=4)
    try:
        first = first_routes(problem)
    except NoDesignError:
        first = None
    assume(first and problem.traffic)
    chain = Annealer(problem, first, (1, 0), sharing=kind == "shared" and problem.protected)
    chain.advance(10_000, 10_000)
    chain.wrap_up()
    plain, failure_ratio = np.zeros(len(problem.links)), CostTable(problem, 0.0).failure_ratio
    routed = zip(problem.demands, *chain.present_routing(), strict=True)
    flows = [Flow(d, d.volume, route, backup) for d, route, backup in routed if d.volume]
    for index, load in link_loads(problem, flows).items():
        plain[index] = max(load.normal, failure_ratio[index] * load.worst)
    assert np.reshape(chain._draft._state.load, (len(plain), -1)).max(axis=1) == pytest.approx(
        plain
    )


def roomy(problem):
    """The same problem with prices and hop limits that leave it a design."""
    demands = tuple(replace(d, max_hops=d.max_hops and 4, routes=()) for d in problem.demands)
    return replace(problem, demands=demands).with_tariff(SIMPLE)


@pytest.mark.parametrize(
    "problem",
    [
        generate(12),
        generate(9, tariff="sonet").with_protection("site"),
        roomy(random_problem(3, sites=8, demands=25)),
        roomy(random_problem(8, sites=8, demands=25, protect=True)),
        replace(generate(10).with_protection("site"), backup="shared", direction="duplex"),
        *(problem for problem, _ in solved_plans("shared", 40)[:2]),
    ],
    ids=["thesis", "protected", "features", "more features", "shared", "plan", "another plan"],
)
def test_both_engines_take_the_same_path_wherever_the_switch_comes(problem):
    pytest.importorskip("numba")
    from trunkline.core.search import compiled

    expected = anneal(problem, 400_000)
    assert expected[1] is not None
    assert anneal(problem, 400_000, compiled) == expected == anneal(problem, 400_000, compiled, 2)


def test_hubs_are_found_where_large_circuits_are_much_cheaper():
    problem = generate(40, tariff="sonet")
    _, design = anneal(problem, 1_500_000)
    assert len(design.leases) < 1.5 * len(problem.sites)


def test_the_relaxation_is_a_start_that_beats_a_mesh_built_without_it():
    problem = generate(16, seed=3).with_protection()
    plain, _ = anneal(problem, 100_000)
    bounds = BoundSearch(problem)
    while not bounds.branching:
        bounds.advance(plain)
    search = Annealer(problem, first_routes(problem), (1, 0), parameters=GUIDED_AT_ONCE)
    search.guide(bounds.leased)
    while not search.counts.get("start: relaxation"):
        search.advance(50_000, 1e9)
    assert search.counts["start: relaxation"].improved == 1
    assert (
        bounds.bound
        < search.cost
        == true_cost(problem, build_design(problem, *search.best_routing()))
    )


@examples(15)
@given(seeds)
def test_a_start_from_the_relaxation_respects_every_feature_of_the_model(seed):
    problem = random_problem(seed, protect=True)
    assume(problem.traffic and (best := optimum(problem)) < math.inf)
    bounds = BoundSearch(problem)
    bounds.advance(math.inf)
    cost, design = anneal(problem, 60_000, leased=bounds.leased)
    assert best - 1e-6 <= cost == pytest.approx(true_cost(problem, design))


@pytest.mark.parametrize("direction", ["sum", "duplex"])
def test_shared_backups_keep_their_books_and_beat_dedicated_routes_costed_as_shared(direction):
    dedicated = replace(generate(10, tariff="case-a").with_protection("site"), direction=direction)
    shared = replace(dedicated, backup="shared")
    cost, design = anneal(shared, 600_000)
    _, plain = anneal(dedicated, 600_000)
    assert cost == pytest.approx(design.cost)
    assert cost < build_design(shared, plain.routes, plain.backups).cost
