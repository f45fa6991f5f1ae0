"""The instant bound: all traffic on its shortest route, at the best rate per unit of capacity."""

import math

import numpy as np

from trunkline.core.pricing.cost_table import CostTable
from trunkline.core.pricing.offers import most_load
from trunkline.core.problem import Problem
from trunkline.core.routing.paths import all_distances
from trunkline.core.support.arrays import Floats


def least_rates(problem: Problem) -> Floats:
    """For every two sites, the least that one more unit of traffic between them can cost."""
    links = problem.links
    table = CostTable(problem, problem.traffic, approximate=True)
    size, price = table.trunk, table.trunk_price
    rate = np.where([link.installed > 0 for link in links], 0.0, price / size)
    rate += [link.unit_cost for link in links]
    usable = np.array([most_load(problem, link) > 0 for link in links], dtype=bool)
    a, b = np.array([(link.a, link.b) for link in links], dtype=np.int64).reshape(-1, 2)[usable].T
    return all_distances(len(problem.sites), a, b, rate[usable])


def flow_bound(problem: Problem) -> float:
    """What the problem would cost if capacity could be leased in any amount."""
    rates = least_rates(problem).tolist()
    carried = sum(d.volume * (1 + d.protect) * rates[d.a][d.b] for d in problem.demands if d.volume)
    return float(carried + CostTable(problem, 0.0, approximate=True).idle.sum())


def cost_grain(problem: Problem) -> float:
    """A whole number that divides the cost of every design, or 0 if there is none."""
    amounts: set[float] = set()
    for link in problem.links:
        amounts.update((link.installed_cost, link.setup_cost, link.unit_cost))
    if any(link.unit_cost for link in problem.links):
        amounts.update(1.0 if float(d.volume).is_integer() else 0.5 for d in problem.demands)
    for tariff, distance in {(link.tariff, link.distance) for link in problem.links}:
        amounts.update(circuit.price(distance) for circuit in tariff.circuits)
    whole = all(float(amount).is_integer() for amount in amounts)
    return float(math.gcd(*map(int, amounts))) if whole else 0.0


def round_up(bound: float, grain: float) -> float:
    """The least multiple of `grain` that the bound allows."""
    return max(bound, grain * math.ceil(bound / grain * (1 - 1e-11) - 1e-6)) if grain else bound
