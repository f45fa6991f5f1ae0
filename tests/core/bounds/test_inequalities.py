"""Each inequality and reduction by itself: no design may break it."""

from itertools import product

import numpy as np
import pytest
from held_levels import levels_of
from problems import network
from tiny_plans import KINDS, solved_plans

from trunkline.core import generate
from trunkline.core.bounds import levels as levels_module
from trunkline.core.bounds.commodities import Commodities
from trunkline.core.bounds.cuts import CutPool, Rewards
from trunkline.core.bounds.knapsack import Knapsacks, fill_whole
from trunkline.core.bounds.network import Network
from trunkline.core.bounds.orientations import Drain, supplies, tree_over
from trunkline.core.bounds.parameters import Separation
from trunkline.core.bounds.separation import CutFinder
from trunkline.core.bounds.sides import Arcs
from trunkline.core.bounds.transit import Transit
from trunkline.core.bounds.trees import strength
from trunkline.core.pricing.cost_table import CostTable

PLANS = 8


def cases(kind):
    """Each tiny problem's network, a random generator, and the levels of each of its designs."""
    for seed, (problem, designs) in enumerate(solved_plans(kind, PLANS)):
        net = Network(problem)
        taken = np.unique([levels_of(net, design) for design in designs], axis=0)
        yield net, np.random.default_rng(seed), taken


def capacities(net, level):
    return net.levels.free + net.levels.size[net.levels.kind, level]


def thin_solution(net, rng):
    links = np.arange(len(net.a))
    column = rng.integers(len(net.levels.sizes), size=len(links))
    return Arcs(net.a, net.b, column, 0.4 * rng.random(len(links)))


def least_slack(net, cuts, prices, taken):
    links, pool = np.arange(len(net.a)), CutPool(net, cuts)
    rewards = Rewards(net, pool, prices).of(links, np.arange(len(net.levels.sizes)))
    earned = rewards[links, net.levels.column[net.levels.kind, taken]].sum(axis=1)
    return earned.min() - prices.sum()


@pytest.mark.parametrize("kind", KINDS)
def test_no_design_breaks_a_plain_cut(kind):
    slacks = [
        least_slack(net, [cut], np.ones(1), taken)
        for net, rng, taken in cases(kind)
        for cut in CutFinder(net, Separation()).plain_cuts(thin_solution(net, rng))
    ]
    assert len(slacks) > 30
    assert min(slacks) == pytest.approx(0, abs=1e-5)
    assert min(slacks) > -1e-9


@pytest.mark.parametrize("kind", KINDS)
def test_every_design_can_be_pointed_to_meet_an_orientations_cuts(kind):
    slacks = []
    for net, rng, taken in cases(kind):
        inside = np.arange(net.sites) != rng.integers(net.sites)
        parts = [inside & (rng.random(net.sites) < p) for p in (1, 0.7)]
        ways = [Drain(part, supplies(net.traffic, part, net.site_traffic)) for part in parts]
        for way in filter(None, [*ways, tree_over(net, net.site_traffic > 0)]):
            cuts = CutFinder(net, Separation()).oriented_cuts(
                0, way, thin_solution(net, rng).both_ways()
            )
            for _ in range(6 * bool(cuts)):
                slacks.append(least_slack(net, cuts, 1.0 * (rng.random(len(cuts)) < 0.7), taken))
    assert len(slacks) > 50
    assert min(slacks) > -1e-9


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("groups", [1, 9])
def test_every_design_gains_what_its_flows_deliver_and_its_sites_ask(kind, groups):
    for net, rng, taken in cases(kind):
        commodities = Commodities.coarse(net, 1).refined(groups)[0]
        transit, links = Transit(net, commodities), np.arange(len(net.a))
        whole = net.unsplit and commodities.count == len(net.demands)
        for level in taken[:: len(taken) // 12 + 1]:
            capacity = capacities(net, level)
            potentials = np.sign(commodities.supply) + rng.normal(0, 0.2, commodities.supply.shape)
            rents = rng.random((net.sites, 3)) * rng.choice([0, 3])
            tolls = rng.random(potentials.shape) * rng.choice([0, 0.3])
            knapsacks = Knapsacks(net, commodities, potentials, tolls)
            earned = knapsacks.fitted_gains(links, capacity, whole).sum()
            earned += net.levels.unit @ (capacity * (1 + net.duplex))
            earned += sum(
                (transit.counts(end, capacity) * rents[end]).sum() for end in (net.a, net.b)
            )
            asked = sum(term.sum() for term in transit.values(rents, tolls))
            assert earned >= (potentials * commodities.supply).sum() + asked - 1e-6


@pytest.mark.parametrize("kind", KINDS)
def test_the_quick_ceilings_are_never_below_the_gains_and_meet_them_at_the_right_rate(kind):
    for net, rng, _ in cases(kind):
        groups, links = Commodities.coarse(net, 1).refined(9)[0], np.arange(len(net.a))
        knapsacks = Knapsacks(net, groups, rng.random(groups.supply.shape), None)
        capacity = 9 * rng.random((len(links), 3))
        gain, rate = knapsacks.gains(links, capacity)
        assert (knapsacks.ceilings(links, capacity, rng.random(rate.shape)) >= gain - 1e-9).all()
        assert net.duplex or knapsacks.ceilings(links, capacity, rate) == pytest.approx(gain)


def test_a_site_with_one_circuit_passes_on_nothing():
    net = Network(network(["AB", "BC", "AC"], [("AC", 3), ("AB", 2)]))
    transit = Transit(net, Commodities.coarse(net, 1).refined(2)[0])
    rents, tolls = np.tile([90.0, 10, 100], (3, 1)), np.ones((3, 2))
    # B rents one circuit for its own traffic, and a second only if the tolls pay for it.
    assert transit.values(rents, tolls)[0][1] == pytest.approx(10)
    assert transit.values(rents, 2 * tolls)[0][1] == pytest.approx(20 - 2 * 2 * 3)


def test_whole_knapsacks_are_exact_for_few_demands_and_never_too_low():
    rng = np.random.default_rng(0)
    for count in (3, 7, 11):
        worth, volume = rng.random((2, 40, count)) * (rng.random((2, 40, count)) < 0.9)
        capacity, subsets = 3 * rng.random(40), np.array(list(product([0, 1], repeat=count))).T
        best = ((worth * volume) @ subsets * (volume @ subsets <= capacity[:, None])).max(axis=1)
        gain = fill_whole(worth, volume, capacity)[0]
        assert (gain >= best - 1e-12).all()
        assert count > 7 or gain == pytest.approx(best)


@pytest.mark.parametrize("most_levels", [6, 128])
def test_no_load_costs_less_than_its_level_or_its_basic_sizes(most_levels, monkeypatch):
    monkeypatch.setattr(levels_module, "MOST_LEVELS", most_levels)
    problems = [problem for problem, _ in solved_plans("single", PLANS)]
    problems += [generate(4, tariff=name).scaled(9) for name in ("listing", "ethernet", "sonet")]
    for problem in problems:
        net = Network(problem)
        table, levels = CostTable(problem, problem.traffic).of(net.usable), net.levels
        links, kind = np.arange(len(net.a)), levels.kind
        for share in np.geomspace(1e-3, 1, 25):
            load = np.minimum(share * problem.traffic, table.most)
            price, size = table.step(load)
            need = load - levels.free
            level = (levels.size[kind] < need[:, None] - 1e-9).sum(axis=1)
            beyond = levels.rate * (need - levels.covered[kind, level]).clip(0)
            assert (levels.cost(links, level) + beyond <= price + 1e-6).all()
            assert (levels.sizes[levels.column[kind, level]] >= levels.size[kind, level]).all()
            assert (net.least_holding(load) <= size + 1e-9).all()
            # Any subadditive worth that no basic size earns its price with, such as this one.
            basic, cost = levels.basic_size[kind], levels.basic_cost(links)
            rate = (cost / np.sqrt(basic + 1e-30)).min(axis=1)
            leased = levels.has_basic[kind] & (need > 1e-9)
            assert (
                rate[leased] * np.sqrt((size - levels.free)[leased]) <= price[leased] + 1e-6
            ).all()


def test_strength_is_no_more_than_any_partition_allows():
    rng = np.random.default_rng(0)
    labels = np.array([label for label in product(range(5), repeat=5) if len(set(label)) > 1])
    parts = np.array([len(set(label)) for label in labels.tolist()])
    for _ in range(10):
        traffic = np.triu(rng.random((5, 5)) * (rng.random((5, 5)) < 0.8), 1)
        across = ((labels[:, :, None] != labels[:, None]) * traffic).sum(axis=(1, 2))
        exact = (across / (parts - 1)).min()
        assert 0.9 * exact <= strength(traffic + traffic.T) <= exact
