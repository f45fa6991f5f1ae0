"""The step prices of many links as flat arrays, for methods that price them all at once."""

import math
from bisect import bisect_left
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from trunkline.core.pricing.mixes import every_step
from trunkline.core.pricing.offers import (
    Offers,
    failure_cap,
    has_list_prices_only,
    list_in_force,
    offers_of_list,
    offers_on,
    priced_alike,
    utilisation_cap,
)
from trunkline.core.pricing.same_speed import steps_at_one_speed
from trunkline.core.pricing.staircase import (
    SLACK,
    Staircase,
    TooLongError,
    rounded_reach,
    scales_with_distance,
    staircase,
)
from trunkline.core.pricing.thinning import Wanted, thinned_steps
from trunkline.core.problem import Link, Problem
from trunkline.core.support.arrays import Bools, Floats, Ints, groups_of

_MOST_EXACT_LINKS = 1500
_LENGTH_STEP = 1.01
_SHARED = ("capacity", "cost", "is_thinned")  # what a table has that is not by link
# The work of listing every step, at a few million units a second. The least that one list may take
# is enough for five sizes of circuit and a few in service.
_WORK_IN_ALL, _LEAST_WORK, _MOST_WORK = 2_000_000, 2**12, 2**14
_WORK_PER_COUNT = 16
_MOST_TOO_LONG = 16  # lists that are tried in vain, before the rest are thinned untried


class _Group(NamedTuple):
    """Links that have the steps of `link`, for capacities up to `reach`.

    If it has list prices only, its tariff is the list in force.
    """

    members: Ints
    link: Link
    reach: float

    def offers(self, problem: Problem) -> Offers:
        if has_list_prices_only(self.link):
            return offers_of_list(problem, self.link.tariff, self.link.distance)
        return offers_on(problem, self.link)


class CostTable:
    """The price of a load on each link, with the utilisation cap folded in.

    A link pays `idle` whatever its load, and for that can carry `free`. Its further steps are
    `capacity` and `scale[i] * cost` from `first[i]` to `last[i]`; `opening` is paid once it has any
    load. Prices are exact for loads up to `most`, which may differ by link. If `approximate`,
    thousands of links of like length share their steps, which may then be 1 % too cheap.
    If `is_thinned`, some links had too many steps to list, and theirs may be too cheap as well.
    No price is ever above the true one, so bounds hold; only a lease says what a load costs.

    A link's *trunk* is its circuit with the least cost per unit: it carries `trunk` for
    `trunk_price`. No lease costs less per unit than `rate`. With shared backups, a load during a
    failure needs what `failure_ratio` times as much needs normally.
    """

    def __init__(
        self, problem: Problem, most: float | Floats, *, approximate: bool = False
    ) -> None:
        count = len(problem.links)
        self.first: Ints = np.zeros(count, dtype=np.int64)
        self.last: Ints = np.zeros(count, dtype=np.int64)
        self.scale, self.trunk, self.failure_ratio = np.ones((3, count))
        self.period, self.period_cost, self.trunk_price, self.rate = np.zeros((4, count))
        self.free, self.unit, self.idle, self.opening = np.zeros((4, count))
        self._capacity: list[float] = []
        self._cost: list[float] = []
        self._placed: dict[tuple[int, float], tuple[int, Staircase]] = {}
        groups, reach = list[_Group](), np.broadcast_to(most, count)
        for members in priced_alike(problem):
            link = problem.links[members[0]]
            share = utilisation_cap(problem, link)
            self.failure_ratio[members] = share / failure_cap(problem, link)
            self.unit[members] = link.unit_cost
            if has_list_prices_only(link):
                self._set_list_trunks(problem, members)
                rough = approximate and count > _MOST_EXACT_LINKS
                groups += self._listed_groups(problem, members, reach[members] / share, rough)
            else:
                far = float(reach[members].max()) / share
                groups += (_Group(one, problem.links[one[0]], far) for one in members[:, None])
        self.is_thinned = self._add_steps(problem, groups)
        self.capacity: Floats = np.array(self._capacity, dtype=float)
        self.cost: Floats = np.array(self._cost, dtype=float)
        del self._capacity, self._cost, self._placed

    def _set_list_trunks(self, problem: Problem, members: Ints) -> None:
        link, distance = problem.links[members[0]], problem.distances[members]
        tariff, share = list_in_force(problem, link)[0], utilisation_cap(problem, link)
        least = np.full(len(members), np.inf)
        for circuit in sorted(tariff.circuits, key=lambda circuit: circuit.capacity):
            price = circuit.fixed_cost + circuit.distance_cost * distance
            better = price / circuit.capacity < least * (1 - 1e-12)
            least[better] = price[better] / circuit.capacity
            self.trunk[members[better]] = circuit.capacity * share
            self.trunk_price[members[better]] = price[better]
        self.rate[members] = self.trunk_price[members] / self.trunk[members]

    def _listed_groups(
        self, problem: Problem, members: Ints, reach: Floats, rough: bool
    ) -> list[_Group]:
        """Links with list prices only, by length; or all together, with their lengths as scales."""
        link, distance = problem.links[members[0]], problem.distances[members]
        tariff = list_in_force(problem, link)[0]
        # The band is settled, so the group's link may have any length.
        link = replace(link, tariff=tariff)
        if scales_with_distance(tariff):
            if any(circuit.distance_cost for circuit in tariff.circuits):
                self.scale[members] = distance
            distance = np.ones(len(members))
        elif rough:
            shorter = _LENGTH_STEP ** np.floor(np.log(distance.clip(1e-9)) / math.log(_LENGTH_STEP))
            distance = np.minimum(distance, shorter)
        return [
            _Group(members[i], replace(link, distance=float(distance[i[0]])), float(reach[i].max()))
            for i in groups_of(distance)
        ]

    def _add_steps(self, problem: Problem, groups: list[_Group]) -> bool:
        """List the steps that are few enough, and thin the others. Returns whether any were."""
        each = min(max(_WORK_IN_ALL // max(len(groups), 1), _LEAST_WORK), _MOST_WORK)
        work = 2 ** int(math.log2(each))  # a round number, so that tables share their lists
        if problem.bundles == "same-speed":
            return self._add_steps_at_one_speed(problem, groups, work // _WORK_PER_COUNT)
        too_long: list[_Group] = []
        for group in groups:
            with suppress(TooLongError):
                if len(too_long) < _MOST_TOO_LONG:
                    self._add_every_step(problem, group, work)
                    continue
            too_long.append(group)
        wanted = [Wanted(g.offers(problem), _lacking(g.link), g.reach) for g in too_long]
        for group, (offers, _, _), steps in zip(
            too_long, wanted, thinned_steps(wanted), strict=True
        ):
            self._add_group(problem, group, offers, steps)
        return bool(too_long)

    def _add_steps_at_one_speed(self, problem: Problem, groups: list[_Group], limit: int) -> bool:
        any_thinned = False
        for group in groups:
            offers, reach = group.offers(problem), rounded_reach(group.reach)
            steps, is_thinned = steps_at_one_speed(offers, _lacking(group.link), reach, limit)
            self._add_group(problem, group, offers, steps)
            any_thinned |= is_thinned
        return any_thinned

    def _add_every_step(self, problem: Problem, group: _Group, work: int) -> None:
        _, link, reach = group
        if has_list_prices_only(link):
            self._add_listed(problem, group, staircase(link.tariff, link.distance, reach, work))
        else:
            offers = offers_on(problem, link)
            self._add_group(problem, group, offers, every_step(offers, _lacking(link), reach, work))

    def _add_group(self, problem: Problem, group: _Group, offers: Offers, steps: Staircase) -> None:
        if has_list_prices_only(group.link):
            self._add_listed(problem, group, steps)
        else:
            self._add_offered(problem, int(group.members[0]), offers, steps)

    def _add_listed(self, problem: Problem, group: _Group, steps: Staircase) -> None:
        members, link, _ = group
        share = utilisation_cap(problem, link)
        self.free[members] = link.installed * share
        self.idle[members] = link.installed_cost + link.setup_cost * bool(link.installed)
        self.opening[members] = link.setup_cost * (not link.installed)
        self._place(members, steps, share)

    def _add_offered(self, problem: Problem, index: int, offers: Offers, whole: Staircase) -> None:
        """The first of the `whole` steps is what the link has when idle, unless it then closes."""
        link = problem.links[index]
        share = utilisation_cap(problem, link)
        sizes, costs = whole.capacity or [0.0], whole.cost or [0.0]
        base, paid = sizes[0], costs[0] if whole.cost else math.inf
        above = [cost - costs[0] for cost in costs]
        if offers.opening and base:
            base, paid, sizes, above = 0.0, 0.0, [0.0, *sizes], [0.0, *above]
        steps = replace(whole, capacity=[size - base for size in sizes], cost=above)
        self._place(index, steps, share)
        self.free[index], self.opening[index] = (link.installed + base) * share, offers.opening
        setup = 0.0 if offers.opening else link.setup_cost
        self.idle[index] = offers.fees + paid + (link.installed_cost + setup)
        rates = [c / q for q, c in zip(steps.capacity[1:], steps.cost[1:], strict=True)]
        rates += [steps.period_cost / steps.period] if steps.period else []
        self.rate[index] = min(rates, default=0.0) / share
        if optional := [offer for offer in offers.items if offer.most > offer.least]:
            best = min(optional, key=lambda offer: (offer.cost / offer.capacity, offer.capacity))
            self.trunk[index], self.trunk_price[index] = best.capacity * share, best.cost
        elif len(sizes) > 1:
            self.trunk[index] = sizes[1] * share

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
            setattr(part, name, column if name in _SHARED else column[links])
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

    def step_of(self, link: int) -> Callable[[float], tuple[float, float]]:
        """`step` for one link, and far quicker for one load. The load must fit."""
        steps = slice(self.first[link], self.last[link] + 1)
        sizes, costs = self.capacity[steps].tolist(), (self.scale[link] * self.cost[steps]).tolist()
        free, opening, period = (float(k[link]) for k in (self.free, self.opening, self.period))
        period_cost, top = float(self.scale[link] * self.period_cost[link]), sizes[-1]

        def step(load: float) -> tuple[float, float]:
            need = load - free - SLACK
            repeats = math.ceil((need - top) / period) if need > top and period else 0
            at = bisect_left(sizes, min(need - repeats * period, top))
            cost = costs[at] + repeats * period_cost + opening * (load > 0)
            return cost, free + sizes[at] + repeats * period

        return step


def _lacking(link: Link) -> float:
    return max(link.min_capacity - link.installed, 0.0)
