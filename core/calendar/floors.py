"""The least that a lack of capacity can add to a link's cost, period by period.

Each charge is shared among the periods so that no span is overpriced. The cheapest mix for each
period alone, at those prices, then sums to a lower bound.
"""

import math
from typing import NamedTuple

import numpy as np

from trunkline.core.calendar.parameters import SCHEDULES
from trunkline.core.support.arrays import Floats, Ints


class Priced(NamedTuple):
    """Up to `most` circuits of a `size` and `speed`, at `prices` by period."""

    size: float
    speed: int
    most: float
    prices: Floats


class Floor(NamedTuple):
    """By speed, period and level, the least `cost` of a lack of up to `capacity[level]`."""

    capacity: Floats
    cost: Floats

    def of(self, lack: Floats, speeds: Ints) -> Floats:
        """For a lack whose last two axes are these speeds and the periods."""
        levels = self.capacity.searchsorted(lack)
        return np.asarray(self.cost[speeds[:, None], np.arange(lack.shape[-1]), levels])


class Steps(NamedTuple):
    """Mixes of circuits, smallest first: their `capacity`, and their `cost` in each period."""

    capacity: Floats
    cost: Floats

    def with_any(self, circuits: Priced, reach: float) -> "Steps":
        """The steps if some of these circuits may be added. Past `reach` all count alike."""
        steps, left, lot = self, min(circuits.most, math.ceil(reach / circuits.size)), 1.0
        while left > 0:
            lot = min(lot, left)
            capacity = np.minimum(steps.capacity + lot * circuits.size, reach)
            steps = steps.or_else(Steps(capacity, steps.cost + lot * circuits.prices))
            left, lot = left - lot, 2 * lot
        return steps

    def or_else(self, other: "Steps") -> "Steps":
        """The steps of both that no larger one matches in every period."""
        capacity = np.concatenate([self.capacity, other.capacity])
        order = np.argsort(-capacity, kind="stable")
        capacity = capacity[order]
        cost = np.minimum.accumulate(np.concatenate([self.cost, other.cost])[order])
        is_kept = np.ones(len(cost), dtype=bool)
        is_kept[1:] = (cost[1:] < cost[:-1]).any(axis=1)
        return Steps(capacity[is_kept][::-1], cost[is_kept][::-1]).thinned()

    def thinned(self) -> "Steps":
        """Where there are too many, near ones merge: with the most capacity and the least cost."""
        capacity, most = self.capacity, SCHEDULES.most_floor_levels
        if len(capacity) <= most:
            return self
        marks = np.geomspace(capacity[most // 4], capacity[-1], most // 2)
        ends = capacity.searchsorted(marks * (1 + 1e-12), side="right") - 1
        ends = np.union1d(np.arange(most // 4), ends)
        return Steps(capacity[ends], self.cost[np.append(0, ends[:-1] + 1)])


def floor_of(by_speed: list[Steps], ceiling: float) -> Floor:
    """What cannot be had costs the `ceiling`, since a true infinity would spoil sums."""
    capacity = np.unique(np.concatenate([[0.0], *(steps.capacity for steps in by_speed)]))
    costs = []
    for own, cost in by_speed:
        cost = np.vstack([cost, np.full(cost.shape[1], ceiling)])
        costs.append(cost[own.searchsorted(np.append(capacity, np.inf))].T)
    return Floor(capacity * (1 + 1e-13), np.array(costs))
