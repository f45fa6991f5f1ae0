"""Prices where a link's circuits must all have one capacity.

A circuit of another speed that is pinned, or dearer to cancel than to keep, stays and is paid for,
but carries nothing. So a need costs what those do, and the least that any one speed adds.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from trunkline.core.pricing.offers import Offers
from trunkline.core.pricing.staircase import SLACK, Staircase, unbeaten_steps
from trunkline.core.support.arrays import Floats


class _Lot(NamedTuple):
    """Up to `most` more circuits of the offer at `position`."""

    cost: float
    is_new: bool
    position: int
    most: float


class _Speed(NamedTuple):
    """Circuits of one `size`: those `held` in any case, and the `lots` to add, cheapest first.

    A price list that allows one line only gives a speed for each line, which is taken `first`.
    """

    size: float
    held: float
    lots: tuple[_Lot, ...]
    first: int | None = None
    first_cost: float = 0.0

    @property
    def most(self) -> float:
        return sum(lot.most for lot in self.lots)

    @property
    def limited(self) -> float:
        return sum(lot.most for lot in self.lots if lot.most < math.inf)

    def count_for(self, need: float) -> int:
        return max(math.ceil((need - self.held - SLACK) / self.size), 0)

    def cost_of(self, counts: Floats) -> Floats:
        total, left = np.full(len(counts), self.first_cost), counts
        for lot in self.lots:
            taken = np.minimum(left, lot.most)
            total, left = total + taken * lot.cost, left - taken
        return total


def _speeds(offers: Offers) -> Iterator[_Speed]:
    for size, members in offers.by_speed().items():
        held = sum(offer.least * offer.capacity for offer in members.values())
        lots = sorted(
            _Lot(offer.cost, not offer.in_service, position, offer.most - offer.least)
            for position, offer in members.items()
            if offer.most > offer.least and not offers.is_one_of(offer)
        )
        last = next((n for n, lot in enumerate(lots) if lot.most == math.inf), len(lots))
        yield (speed := _Speed(size, held, tuple(lots[: last + 1])))
        for position, offer in members.items():
            if offers.is_one_of(offer):
                more = held + offer.capacity
                yield speed._replace(held=more, first=position, first_cost=offer.cost)


def cheapest_at_one_speed(offers: Offers, need: float) -> dict[int, int] | None:
    """How many of each offer, by its position, hold `need` at least cost; None if none do."""
    held = {i: offer.least for i, offer in enumerate(offers.items) if offer.least}
    if need <= SLACK:
        return held
    best, least, most_kept = None, math.inf, -1
    for speed in _speeds(offers):
        if (left := speed.count_for(need)) > speed.most:
            continue
        counts, cost = held | ({} if speed.first is None else {speed.first: 1}), speed.first_cost
        for lot in speed.lots:
            count = int(min(left, lot.most))
            counts[lot.position] = counts.get(lot.position, 0) + count
            cost, left = cost + count * lot.cost, left - count
        kept = sum(count for i, count in counts.items() if offers.items[i].in_service)
        is_tie = math.isclose(cost, least, rel_tol=1e-12)
        if kept > most_kept if is_tie else cost < least:
            best, least, most_kept = counts, cost, kept
    return best


@lru_cache(maxsize=8192)
def steps_at_one_speed(
    offers: Offers, least: float, most: float, limit: int
) -> tuple[Staircase, bool]:
    """The steps from the first that has `least` to one that has `most`, and if they are thinned.

    They are where a speed has more than `limit` counts. Several counts then share a step, with the
    capacity of the largest and the cost of the smallest.
    """
    speeds = list(_speeds(offers))
    unlimited = (speed for speed in speeds if speed.most == math.inf)
    trunk = min(unlimited, key=lambda s: (s.lots[-1].cost / s.size, s.size), default=None)
    reach = max(least, most)
    counts = [min(speed.count_for(reach), _most_worthwhile(speed, trunk)) for speed in speeds]
    period, period_cost = (trunk.size, trunk.lots[-1].cost) if trunk else (0.0, 0.0)
    if trunk:  # Past all the others and its own limited lots, its steps repeat.
        top = max(least, *(s.held + n * s.size for s, n in zip(speeds, counts, strict=True)))
        repeating = max(trunk.count_for(top), min(trunk.limited, trunk.count_for(reach))) + 1
        counts[speeds.index(trunk)] = repeating
    capacity, cost = [np.zeros(1)], [np.zeros(1)]  # taking nothing, which is listed only once
    for speed, count in zip(speeds, counts, strict=True):
        largest = _counts_up_to(int(count), limit)
        smallest, start = np.append(0.0, largest[:-1] + 1), 0 if speed.held else 1
        capacity.append(speed.held + largest[start:] * speed.size)
        cost.append(speed.cost_of(smallest[start:]))
    floor = max(least, *(speed.held for speed in speeds if speed.first is None), 0.0)
    sizes, costs = unbeaten_steps(np.concatenate(capacity), np.concatenate(cost), floor, math.inf)
    costs = costs + sum(offer.least * offer.cost for offer in offers.items)
    steps = Staircase(sizes.tolist(), costs.tolist(), period, period_cost)
    return steps, max(counts, default=0) > limit


def _most_worthwhile(speed: _Speed, trunk: _Speed | None) -> float:
    """A count past which the trunk's speed is cheaper, even with a whole circuit to spare."""
    if speed is trunk:
        return 0
    if trunk is None or speed.most < math.inf:
        return speed.most
    rate, each = trunk.lots[-1].cost / trunk.size, speed.lots[-1].cost
    overpaid = each * (1 - 1e-9) - rate * speed.size
    start = rate * (speed.held + trunk.size) + speed.limited * each
    return math.ceil(start / overpaid) if overpaid > 0 else math.inf


def _counts_up_to(count: int, limit: int) -> Floats:
    """Every count from 0, or about `limit` of them, ever further apart."""
    if count <= limit:
        return np.arange(count + 1.0)
    return np.append(0.0, np.unique(np.geomspace(1, count, limit).round()))
