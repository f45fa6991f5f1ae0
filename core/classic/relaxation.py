"""The classic relaxation: capacity constraints priced by one multiplier per link."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from trunkline.core.design import lease_for
from trunkline.core.pricing.cost_table import CostTable
from trunkline.core.problem import Link, Problem, Route
from trunkline.core.support.arrays import Floats, Ints
from trunkline.core.tariff import Circuit, Tariff


@dataclass(frozen=True, slots=True)
class Relaxed:
    """The relaxation's answer for one set of multipliers.

    By demand: the candidate chosen and its price. By link: the load, the capacity chosen, and
    that choice's cost less multiplier x capacity.
    """

    choice: Ints
    route_price: Floats
    load: Floats
    capacity: Floats
    link_value: Floats
    dual: float


class Relaxation:
    """Solves the relaxation over fixed candidate routes, which follow `problem.demands`."""

    def __init__(self, problem: Problem, candidates: Sequence[Sequence[Route]]) -> None:
        self._problem, self.candidates = problem, candidates
        self.volume: Floats = np.array([demand.volume for demand in problem.demands], dtype=float)
        self._links = len(problem.links)
        self._hops, self._missing = _pad(candidates, self._links)
        reach = [0.0] * self._links
        for demand, routes in zip(problem.demands, candidates, strict=True):
            for index in set().union(*routes):
                reach[index] += demand.volume
        self.costs = CostTable(problem, np.array(reach))
        if problem.has_rules:
            types = [_step_types(self.costs, index, most) for index, most in enumerate(reach)]
        else:
            types = list(map(_listed_types, problem.links, reach))
        self._type_capacity, self._type_cost = _type_table(types)
        self._type_capacity += self.costs.free[:, None]
        self._type_cost[:, 1:] += self.costs.opening[:, None]
        self._type_cost += self.costs.idle[:, None]
        self.price_unit = self.step_unit = 1.0
        if not problem.thesis and problem.traffic:
            # The thesis's thresholds suit its own units. Traffic in bit/s would fall under them.
            price = (self._type_cost.max(axis=1) / self._type_capacity.max(axis=1).clip(1)).mean()
            self.price_unit = min(1.0, float(price)) or 1.0  # circuits may cost nothing
            self.step_unit = self.price_unit / max(problem.traffic, self._type_capacity.max(), 1.0)

    def solve(self, multipliers: Floats) -> Relaxed:
        """Route each pair and choose each link's circuit, independently."""
        choice, route_price = self._route_each_pair(multipliers)
        capacity, link_value = self._choose_circuits(multipliers)
        dual = float((self.volume * route_price).sum() + link_value.sum())
        return Relaxed(choice, route_price, self.load(choice), capacity, link_value, dual)

    def _route_each_pair(self, multipliers: Floats) -> tuple[Ints, Floats]:
        link_price = np.append(multipliers + self.costs.unit, 0.0)
        prices = self._missing.copy()
        for hop in self._hops:
            prices += link_price[hop]
        return prices.argmin(axis=1), prices.min(axis=1)

    def _choose_circuits(self, multipliers: Floats) -> tuple[Floats, Floats]:
        values = self._type_cost - multipliers[:, None] * self._type_capacity
        chosen = np.arange(self._links), values.argmin(axis=1)
        return self._type_capacity[chosen], values[chosen]

    def load(self, choice: Ints) -> Floats:
        """Each link's load when every demand takes its chosen candidate."""
        links = self._hops[:, np.arange(len(choice)), choice]
        weights = np.tile(self.volume, len(links))
        return np.bincount(links.ravel(), weights, self._links + 1)[:-1].astype(float)

    def price(self, load: Floats) -> float:
        """The cost of the cheapest circuits for these loads, which thinned steps fall short of."""
        if not self.costs.is_thinned:
            return float(self.costs.price(load).sum())
        problem = self._problem
        paying = {*np.flatnonzero(load).tolist(), *problem.standing_links}
        leases = (lease_for(problem, problem.links[i], float(load[i])) for i in paying)
        return math.fsum(lease.cost if lease else math.inf for lease in leases)

    def routes(self, choice: Ints) -> list[Route]:
        """The chosen candidates themselves."""
        pairs = zip(self.candidates, choice.tolist(), strict=True)
        return [routes[i] if routes else () for routes, i in pairs]


def _pad(candidates: Sequence[Sequence[Route]], no_link: int) -> tuple[Ints, Floats]:
    """Links by hop, demand and candidate; and an infinite price where a candidate is missing."""
    width = max([1, *map(len, candidates)])
    depth = max((len(route) for routes in candidates for route in routes), default=1)
    hops = np.full((len(candidates), width, depth), no_link)
    missing = np.zeros((len(candidates), width))
    filler = (no_link,) * depth
    for row, routes in enumerate(candidates):
        if routes:
            hops[row, : len(routes)] = [(route + filler)[:depth] for route in routes]
            missing[row, len(routes) :] = np.inf
    return np.ascontiguousarray(hops.transpose(2, 0, 1)), missing


def _type_table(types: list[list[tuple[float, float]]]) -> tuple[Floats, Floats]:
    """Capacity and cost of the types that each link chooses from. Type 0 is "no circuit"."""
    width = max(map(len, types), default=0)
    nothing = [(0.0, 0.0)]
    table = np.array([nothing + row + nothing * (width - len(row)) for row in types], dtype=float)
    table = table.reshape(len(types), width + 1, 2)
    return table[:, :, 0].copy(), table[:, :, 1].copy()


def _step_types(costs: CostTable, link: int, reach: float) -> list[tuple[float, float]]:
    """The link's price steps, and those of its last period repeated until they hold `reach`.

    A step's value is linear in its repeats, so the best has either none or the most.
    """
    steps = slice(costs.first[link] + 1, costs.last[link] + 1)
    capacity, cost = costs.capacity[steps], costs.cost[steps]
    period, top = costs.period[link], costs.capacity[costs.last[link]]
    if period and (beyond := reach - costs.free[link] - top) > 0:
        cycle, repeats = capacity >= top - period, math.ceil(beyond / period)
        capacity = np.append(capacity, capacity[cycle] + repeats * period)
        cost = np.append(cost, cost[cycle] + repeats * costs.period_cost[link])
    return list(zip(capacity.tolist(), (costs.scale[link] * cost).tolist(), strict=True))


def _listed_types(link: Link, reach: float) -> list[tuple[float, float]]:
    circuits = link.tariff.circuits
    if not (link.tariff.mix and circuits):
        return [(c.capacity, c.price(link.distance)) for c in _contenders(link.tariff)]
    # If any mix is worth its price, the best is all that the link could use, at the best rate.
    best = min(circuits, key=lambda circuit: circuit.price(link.distance) / circuit.capacity)
    count = max(1, math.ceil((reach - link.installed) / best.capacity))
    return [(count * best.capacity, count * best.price(link.distance))]


@lru_cache(maxsize=64)
def _contenders(tariff: Tariff) -> list[Circuit]:
    """The circuits that some multiplier could select: those on the lower convex hull."""
    if any(circuit.fixed_cost for circuit in tariff.circuits):
        return list(tariff.circuits)
    hull: list[Circuit] = []
    for c in sorted(tariff.circuits, key=lambda c: (c.capacity, -c.distance_cost)):
        while len(hull) > 1:
            a, b = hull[-2:]
            rise = (b.distance_cost - a.distance_cost) * (c.capacity - a.capacity)
            if rise <= (c.distance_cost - a.distance_cost) * (b.capacity - a.capacity):
                break
            hull.pop()
        hull.append(c)
    return [circuit for circuit in tariff.circuits if circuit in hull]
