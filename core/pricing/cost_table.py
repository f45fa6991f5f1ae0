"""The step prices of many links as flat arrays, for methods that price them all at once."""

import math

import numpy as np

from trunkline.core.pricing.mixes import offer_steps
from trunkline.core.pricing.offers import (
    failure_cap,
    has_list_prices_only,
    list_in_force,
    offers_on,
    priced_alike,
    utilisation_cap,
)
from trunkline.core.pricing.staircase import SLACK, Staircase, scales_with_distance, staircase
from trunkline.core.problem import Problem
from trunkline.core.support.arrays import Bools, Floats, Ints, groups_of

_MOST_EXACT_LINKS = 1500
_LENGTH_STEP = 1.01


class CostTable:
    """The price of a load on each link, with the utilisation cap folded in.

    A link pays `idle` whatever its load, and for that can carry `free`. Its further steps are
    `capacity` and `scale[i] * cost` from `first[i]` to `last[i]`; `opening` is paid once it has any
    load. Prices are exact for loads up to `most`, which may differ by link. If `approximate`,
    thousands of links of like length share their steps, which may then be 1 % too cheap.

    A link's *trunk* is its circuit with the least cost per unit: it carries `trunk` for
    `trunk_price`. No step costs less per unit than `rate`. With shared backups, a load during a
    failure needs what `relief` times as much needs normally.
    """

    def __init__(
        self, problem: Problem, most: float | Floats, *, approximate: bool = False
    ) -> None:
        count = len(problem.links)
        self.first: Ints = np.zeros(count, dtype=np.int64)
        self.last: Ints = np.zeros(count, dtype=np.int64)
        self.scale, self.trunk, self.relief = np.ones((3, count))
        self.period, self.period_cost, self.trunk_price, self.rate = np.zeros((4, count))
        self.free, self.unit, self.idle, self.opening = np.zeros((4, count))
        self._capacity: list[float] = []
        self._cost: list[float] = []
        self._placed: dict[tuple[int, float], tuple[int, Staircase]] = {}
        reach = np.broadcast_to(most, count)
        for members in priced_alike(problem):
            link = problem.links[members[0]]
            share = utilisation_cap(problem, link)
            self.relief[members] = share / failure_cap(problem, link)
            self.unit[members] = link.unit_cost
            if has_list_prices_only(link):
                rough = approximate and count > _MOST_EXACT_LINKS
                self._add_listed(problem, members, reach[members] / share, rough)
            else:
                self._add_offered(problem, members, float(reach[members].max()) / share)
            self.idle[members] += link.installed_cost + link.setup_cost * (self.free[members] > 0)
            self.opening[members] = link.setup_cost * (self.free[members] == 0)
        self.capacity: Floats = np.array(self._capacity, dtype=float)
        self.cost: Floats = np.array(self._cost, dtype=float)
        del self._capacity, self._cost, self._placed

    def _add_listed(self, problem: Problem, members: Ints, reach: Floats, rough: bool) -> None:
        link, distance = problem.links[members[0]], problem.distances[members]
        tariff, share = list_in_force(problem, link)[0], utilisation_cap(problem, link)
        self.free[members] = link.installed * share
        least = np.full(len(members), np.inf)
        for circuit in sorted(tariff.circuits, key=lambda circuit: circuit.capacity):
            price = circuit.fixed_cost + circuit.distance_cost * distance
            better = price / circuit.capacity < least * (1 - 1e-12)
            least[better] = price[better] / circuit.capacity
            self.trunk[members[better]] = circuit.capacity * share
            self.trunk_price[members[better]] = price[better]
        self.rate[members] = self.trunk_price[members] / self.trunk[members]
        if scales_with_distance(tariff):
            self._place(members, staircase(tariff, 1.0, float(reach.max()))[0], share)
            if any(circuit.distance_cost for circuit in tariff.circuits):
                self.scale[members] = distance
            return
        if rough:
            shorter = _LENGTH_STEP ** np.floor(np.log(distance.clip(1e-9)) / math.log(_LENGTH_STEP))
            distance = np.minimum(distance, shorter)
        for part in groups_of(distance):
            steps, _ = staircase(tariff, float(distance[part[0]]), float(reach[part].max()))
            self._place(members[part], steps, share)

    def _add_offered(self, problem: Problem, members: Ints, reach: float) -> None:
        for index in members.tolist():
            link = problem.links[index]
            offers, share = offers_on(problem, link), utilisation_cap(problem, link)
            steps, base, self.idle[index] = offer_steps(
                offers, max(link.min_capacity - link.installed, 0.0), reach
            )
            self.free[index] = (link.installed + base) * share
            self._place(index, steps, share)
            rates = [c / q for q, c in zip(steps.capacity[1:], steps.cost[1:], strict=True)]
            rates += [steps.period_cost / steps.period] if steps.period else []
            self.rate[index] = min(rates, default=0.0) / share
            if optional := [offer for offer in offers.items if offer.most > offer.least]:
                best = min(
                    optional, key=lambda offer: (offer.cost / offer.capacity, offer.capacity)
                )
                self.trunk[index], self.trunk_price[index] = best.capacity * share, best.cost

    def _place(self, members: Ints | int, steps: Staircase, share: float) -> None:
        if (id(steps), share) not in self._placed:
            # The steps are held, so that their id stays their own.
            self._placed[id(steps), share] = (len(self._capacity), steps)
            self._capacity += [capacity * share for capacity in steps.capacity]
            self._cost += steps.cost
        self.first[members] = first = self._placed[id(steps), share][0]
        self.last[members] = first + len(steps.capacity) - 1
        self.period[members], self.period_cost[members] = steps.period * share, steps.period_cost

    @property
    def most(self) -> Floats:
        """The largest load that each link can carry."""
        return np.where(self.period > 0, np.inf, self.free + self.capacity[self.last])

    @property
    def can_grow(self) -> Bools:
        """Whether each link has any step above what is free."""
        return (self.last > self.first) | (self.period > 0)

    def of(self, links: Ints) -> "CostTable":
        """The table of only these links."""
        part = object.__new__(CostTable)
        for name, column in vars(self).items():
            setattr(part, name, column if name in ("capacity", "cost") else column[links])
        return part

    def price(self, load: Floats, links: Ints | slice = slice(None)) -> Floats:
        """The whole cost of `links` at these loads; infinite where a load does not fit."""
        total = self.step(load, links)[0] + self.idle[links] + self.unit[links] * load
        return np.asarray(total)

    def step(self, load: Floats, links: Ints | slice = slice(None)) -> tuple[Floats, Floats]:
        """The cost of the step that holds each load, without idle and unit costs, and its size."""
        low, high, period = self.first[links], self.last[links], self.period[links]
        need = load - self.free[links] - SLACK
        top = self.capacity[high]
        repeats = np.ceil(np.maximum(need - top, 0) / np.where(period > 0, period, np.inf))
        fits = (need <= top) | (period > 0)
        need = np.minimum(need - repeats * period, top)
        while (low < high).any():
            middle = (low + high) // 2
            enough = self.capacity[middle] >= need
            low, high = np.where(enough, low, middle + 1), np.where(enough, middle, high)
        total = self.scale[links] * (self.cost[low] + repeats * self.period_cost[links])
        total += self.opening[links] * (load > 0)
        size = self.free[links] + self.capacity[low] + repeats * period
        return np.where(fits, total, np.inf), size
