"""The demands of one site cross a link one way: in the knapsacks, and against every design."""

import math
from dataclasses import replace
from itertools import combinations, pairwise, product

import numpy as np
import pytest
from held_levels import bound_at, levels_of
from problems import network
from tiny_plans import KINDS, solved_plans

from trunkline.core import Circuit, Tariff
from trunkline.core.bounds.branching import BoundSearch
from trunkline.core.bounds.commodities import Commodities
from trunkline.core.bounds.network import Network
from trunkline.core.bounds.parameters import BoundParameters, Schedule
from trunkline.core.bounds.untangling import Untangled

FAMILIES = np.array([0, 3, 4, 8])
LARGE = Tariff("large", (Circuit("L", 1000, 0, 1),))


def best_filling(worth, is_forward, volume, capacity):
    """By trying each way for each family."""
    best = 0.0
    for ways in product((False, True), repeat=len(FAMILIES) - 1):
        room, gain = capacity, 0.0
        for group in np.argsort(-worth):
            if is_forward[group] == np.repeat(ways, np.diff(FAMILIES))[group]:
                taken = min(room, volume[group])
                room, gain = room - taken, gain + taken * worth[group]
        best = max(best, gain)
    return best


def test_no_filling_passes_a_limit_and_the_best_comes_close():
    rng, rows = np.random.default_rng(0), np.arange(60)
    worth, is_forward = rng.normal(1, 1, (60, 8)).clip(0), rng.random((60, 8)) < 0.5
    volume, capacity = rng.uniform(0.1, 2, 8), rng.uniform(0.2, 5, 60)
    knapsacks = Untangled(worth, is_forward, volume, FAMILIES)

    def best(capacities):
        return np.array(
            [best_filling(worth[r], is_forward[r], volume, capacities[r]) for r in rows]
        )

    assert knapsacks.most() == pytest.approx(best(100 + capacity))
    for rates in (np.sort(rng.uniform(0, 2, (2, 60)), axis=0), np.outer([0, 1], worth.max(axis=1))):
        base, rate = knapsacks.limits(rows, capacity, rates)
        for size in (capacity / 3, 3 * capacity, capacity):
            assert (base + rate * size >= best(size) - 1e-12).all()
    assert (base + rate * capacity).sum() < 1.03 * best(capacity).sum()


def groups_of(net):
    return Commodities.coarse(net, 99, untangled=True).refined(len(net.demands))[0]


@pytest.mark.parametrize("kind", KINDS)
def test_the_cheapest_designs_carry_untangled_flows(kind):
    tried = 0
    for problem, designs in solved_plans(kind, 40):
        net = Network(problem)
        if net.pooled and net.demands and len(groups_of(net).families) and tried < 6:
            tried += 1
            level = levels_of(net, designs[0])
            assert bound_at(net, level, groups=groups_of(net)) <= designs[0].cost + 1e-6
    assert tried >= (1 if kind == "dedicated" else 4)


def ring(sites, **rules):
    names = "ABCDEFGH"[:sites]
    links = ["".join(pair) for pair in pairwise(names + "A")]
    return network(links, [("".join(pair), 1, rules) for pair in combinations(names, 2)], LARGE)


def test_a_demand_with_a_rule_of_its_own_is_in_no_family():
    assert np.diff(groups_of(Network(ring(5))).families).tolist() == [1, 2, 3, 4]
    assert not len(groups_of(Network(ring(5, max_hops=2))).families)
    assert not len(groups_of(Network(ring(5, protect=True))).families)
    assert len(groups_of(Network(replace(ring(5, protect=True), backup="shared"))).families)


def test_a_ring_of_half_circuits_no_longer_carries_everything(monkeypatch):
    monkeypatch.setattr("trunkline.core.bounds.relaxation.orientations_of", lambda *_: [])

    def bound(most_whole_demands):
        schedule = Schedule(most_whole_demands=most_whole_demands, most_transit_sites=0)
        search = BoundSearch(ring(8), BoundParameters(schedule))
        while not search.branching:
            search.advance(math.inf)
        return search._root.bound

    assert bound(100) < 6.2 < 6.7 < bound(0) <= 7
