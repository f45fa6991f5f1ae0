"""The pieces of the split search, each against brute force."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from problems import all_routes, network
from strategies import seeds
from sweeping import examples, exercises, tally
from tiny_plans import random_plan, solved_plans

from trunkline.core import Circuit, Tariff
from trunkline.core.pricing.cost_table import CostTable
from trunkline.core.routing.loads import Flow, link_loads
from trunkline.core.routing.rules import path_fault
from trunkline.core.split.cheapest_paths import CheapestPaths
from trunkline.core.split.cuts import Bottlenecks
from trunkline.core.split.lanes import Lanes
from trunkline.core.split.loading import Loading
from trunkline.core.split.region import Region
from trunkline.core.split.router import Router
from trunkline.core.split.steps import Steps
from trunkline.core.split.trimming import trimmed


@exercises(compared=60)
@examples(60)
@given(seeds)
def test_the_cheapest_path_is_the_cheapest_that_keeps_the_rules(seed):
    rng = np.random.default_rng(seed)
    problem = random_plan(seed, "split", sites=6)
    problem = replace(problem, demands=tuple(replace(d, routes=()) for d in problem.demands))
    lanes = Lanes(problem)
    finder, lengths = CheapestPaths(problem, lanes), rng.integers(0, 4, len(lanes.link)) * 1.0
    finder.measure(lengths)
    for flow, demand in enumerate(problem.demands):
        routes = all_routes(problem.links, demand.a, demand.b)
        allowed = [r for r in routes if not path_fault(problem, demand, r, backup=False)]
        paths = [lanes.path_of(demand, route) for route in allowed]
        length, path = finder.path(flow) or (math.inf, None)
        assert length == min((lengths[list(p)].sum() for p in paths), default=math.inf)
        assert path in (paths or [None])
        tally(compared=bool(paths))


def test_capacities_either_carry_the_flows_or_fail_a_cut_that_every_design_meets():
    rng, outcomes = np.random.default_rng(0), []
    for problem, designs in solved_plans("split", 20):
        links = [index for index, link in enumerate(problem.links) if link.allowed]
        region = Region(Loading.of(problem, designs[0]), links)
        router = Router(region, Steps(CostTable(region.problem, problem.traffic)), rng)
        needs = [[d.leases[k].load if k in d.leases else 0 for k in links] for d in designs]
        for _ in range(4):
            size = rng.uniform(0, 1.2 * problem.traffic, len(links)) * (
                rng.random(len(links)) < 0.8
            )
            cuts = [*Bottlenecks(region).cuts(size, rng), *filter(None, [router.quick_cut(size)])]
            outcomes.append(router.fits(size))
            if outcomes[-1]:
                assert (region.lanes.larger(router.loads()) <= size + 1e-9).all()
                carried = [sum(shares.values()) for shares in router.shares()]
                assert carried == pytest.approx(region.volume)
            else:
                cuts.append(router.cuts(size)[0])
            assert bool(cuts) != outcomes[-1]
            for cut in cuts:
                assert cut.toll @ size < cut.need or router.has_unit_costs
                assert (needs @ cut.toll).min() >= cut.need * (1 - 1e-9)
    assert 10 < sum(outcomes) < len(outcomes) - 10


@given(st.integers(0, 19), st.randoms(use_true_random=False))
def test_a_loading_and_its_region_keep_the_plain_loads_through_changes(number, rng):
    problem, designs = solved_plans("split", 20)[number]
    loading = Loading.of(problem, rng.choice(designs))
    other = Loading.of(problem, rng.choice(designs))
    loading.change({index: parts for index, parts in enumerate(other.parts) if rng.random() < 0.5})
    routed = zip(problem.demands, loading.parts, strict=True)
    flows = [Flow(d, v, route) for d, parts in routed for route, v in parts.items() if d.volume]
    plain = link_loads(problem, flows)
    assert loading.carried == pytest.approx({index: load.carried for index, load in plain.items()})
    region = Region(loading, sorted(plain))
    larger = region.lanes.larger(region.loads())
    assert larger == pytest.approx([plain[index].normal for index in region.links])


def test_levels_hold_loads_at_the_tables_prices():
    rng = np.random.default_rng(0)
    for problem, _ in solved_plans("split", 20):
        costs = CostTable(problem, 60.0)
        steps, load = Steps(costs), np.minimum(rng.uniform(0, 60, len(problem.links)), costs.most)
        size, cost = steps.at(steps.holding(load))
        assert (size >= load - 1e-9).all()
        assert cost == pytest.approx(costs.step(load)[0])


def test_a_route_that_comes_back_to_a_region_loses_its_loop():
    problem = network(["AB", "BC", "CD", "DE", "EF", "DA", "AE"], [("AF", 2)], routing="split")
    region = Region(Loading(problem, [{(0, 1, 2, 3, 4): 2}]), [0, 3, 5, 6, 4])
    assert region.fixed.tolist() == [2, 0, 0, 0, 0]
    assert region.changes([{(2, 3, 4): 1.5, (1, 4): 0.5}]) == {
        0: {(6, 4): 1.5, (0, 1, 2, 3, 4): 0.5}
    }


def test_only_a_demand_too_large_for_its_links_is_trimmed():
    tariff = Tariff("one", (Circuit("C", 10, 0, 1),), mix=False)
    problem = network(["AB", "AC", "CB"], [("AB", 14), ("AC", 6)], tariff, routing="units")
    assert [demand.volume for demand in trimmed(problem).demands] == [4, 6]
    assert trimmed(halved := problem.scaled(0.5)) is halved
