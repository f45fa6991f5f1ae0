import itertools
import math
import random
from dataclasses import replace

import pytest
from metric_problems import PRICES, drawn_problem, true_cost

from trunkline.core import Demand, Link, Problem, Site, generate
from trunkline.core.metric.moves import MOVES
from trunkline.core.metric.parameters import Parameters
from trunkline.core.metric.search import MetricSearch
from trunkline.core.metric.starts import first_metrics


def search(problem, work, starts=(), compiled=None, switch_at=0):
    """The search after this work, and every design that it reported."""
    found, reported = MetricSearch(problem, (1, 0), starts), []
    for piece in range(4):
        if compiled and piece == switch_at:
            found.use_compiled(compiled)
        found.advance(work / 4, work - found.work)
        reported += found.news()
    return found, reported


def wan(sites, protected=False):
    problem = replace(generate(sites, seed=sites, tariff="sonet"), routing="metric")
    return problem.with_protection() if protected else problem


def network(links, demands):
    """Sites are letters. Each link has 10 installed, and nothing more can be ordered."""
    names = sorted({*"".join(links)})
    unpriced = replace(PRICES, circuits=())
    return Problem(
        tuple(map(Site, names)),
        tuple(Link(k, *map(names.index, k), 100, unpriced, installed=10) for k in links),
        tuple(Demand(d, *map(names.index, d), volume) for d, volume in demands.items()),
        routing="metric",
    )


def test_every_design_that_it_reports_is_feasible_and_costs_what_it_says():
    draw, designs = random.Random(3), 0
    for problem in filter(lambda p: p.traffic, (drawn_problem(draw) for _ in range(50))):
        found, reported = search(problem, 100_000)
        costs = [true_cost(problem, metrics) for metrics in reported]
        assert None not in costs
        assert costs[-1:] == pytest.approx([found.cost] if found.cost < math.inf else [])
        designs += bool(costs)
    assert designs > 8


def test_it_finds_even_splits_where_nothing_else_fits():
    problem = network(["AB", "AC", "CB", "AD", "DE", "EB"], {"AB": 28})
    assert true_cost(problem, first_metrics(problem)) is None
    found = MetricSearch(problem, (1, 0))
    while not (reported := found.news()) and not found.stalled:
        found.advance(50_000, 1e8)
    ab, ac, cb, ad, de, eb = (metric for metric, _ in reported[-1].values())
    assert ab == ac + cb == ad + de + eb


def test_it_meets_the_best_of_all_small_metrics():
    links = tuple(
        Link(f"{a}{b}", a, b, 60 * (1 + a + 2 * b), PRICES)
        for a, b in [(0, 1), (1, 2), (2, 3), (3, 0)]
    )
    demands = Demand("x", 0, 2, 3.5), Demand("y", 1, 3, 1.5), Demand("z", 0, 1, 7.5, protect=True)
    problem = Problem(tuple(map(Site, "ABCD")), links, demands, routing="metric")
    every = itertools.product([(1, 1), (2, 2), (3, 3)], repeat=4)
    best = min(true_cost(problem, dict(enumerate(metrics))) for metrics in every)
    assert search(problem, 300_000)[0].cost <= best + 1e-9


def test_it_stalls_at_once_if_a_demand_can_have_no_path():
    problem = network(["AB", "BC"], {"AC": 1}).with_protection()
    found, reported = search(problem, 1000)
    assert (first_metrics(problem), found.stalled, reported) == ({}, True, [])


@pytest.mark.parametrize("protected", [False, True])
def test_it_improves_on_its_first_start_and_never_loses_a_given_one(protected):
    problem = wan(10, protected)
    found, reported = search(problem, 1_000_000)
    assert found.cost < true_cost(problem, first_metrics(problem))
    assert search(problem, 200_000, reported[-1:])[0].cost <= found.cost
    assert sum(count.improved > 0 for count in found.counts.values()) >= 3


def test_limits_on_hops_are_kept_where_a_tree_would_break_them():
    problem = wan(10)
    problem = replace(problem, demands=tuple(replace(d, max_hops=2) for d in problem.demands))
    assert true_cost(problem, search(wan(10), 300_000)[1][-1]) is None
    found, reported = search(problem, 500_000)
    assert true_cost(problem, reported[-1]) == pytest.approx(found.cost)


def test_both_engines_take_the_same_path_wherever_the_switch_comes():
    pytest.importorskip("numba")
    from trunkline.core.metric import compiled

    draw = random.Random(5)
    drawn = [problem for _ in range(6) if (problem := drawn_problem(draw)).traffic]
    for problem in (wan(9, protected=True), *drawn):
        runs = (search(problem, 200_000, (), *how) for how in ((), (compiled,), (compiled, 2)))
        plain, *others = ((found.work, found.counts, reported) for found, reported in runs)
        assert others == [plain, plain]


def test_every_move_has_a_weight_and_every_weight_a_move():
    usual = Parameters()
    weighed = {*usual.weights, *usual.thorough().weights, *usual.coarse().weights}
    assert weighed == {move.__name__ for move in MOVES}
    with pytest.raises(ValueError, match="hot must be 0 or more"):
        Parameters(hot=-1)
