"""The step costs of many links as flat arrays, for methods that price them all at once."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from trunkline.core.problem import Link
from trunkline.core.staircase import SLACK, staircase

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


class CostTable:
    """Link i's steps are `capacity` and `scale[i] * cost` from `first[i]` to `last[i]`.

    Capacities are on top of `installed`. `opening` is paid once a link has any load, and `idle`
    whatever its load. Prices are exact for loads up to `most`, which may differ by link.
    """

    def __init__(self, links: Sequence[Link], most: float | Floats) -> None:
        capacity: list[float] = []
        cost: list[float] = []
        placed = {}
        rows = []
        for link, reach in zip(links, np.broadcast_to(most, len(links)).tolist(), strict=True):
            steps, scale = staircase(link.tariff, link.distance, reach)
            if id(steps) not in placed:
                placed[id(steps)] = (len(capacity), steps)  # held, so that its id stays its own
                capacity += steps.capacity
                cost += steps.cost
            first = placed[id(steps)][0]
            last = first + len(steps.capacity) - 1
            rows.append((first, last, scale, steps.period, steps.period_cost))
        columns = np.array(rows, dtype=float).reshape(-1, 5).T.copy()
        self.first: Ints = columns[0].astype(np.int64)
        self.last: Ints = columns[1].astype(np.int64)
        self.scale: Floats = columns[2]
        self.period: Floats = columns[3]
        self.period_cost: Floats = columns[4]
        self.capacity: Floats = np.array(capacity, dtype=float)
        self.cost: Floats = np.array(cost, dtype=float)
        self.installed: Floats = np.array([link.installed for link in links], dtype=float)
        self.unit: Floats = np.array([link.unit_cost for link in links], dtype=float)
        self.idle: Floats = np.array([link.idle_cost for link in links], dtype=float)
        self.opening: Floats = np.array(
            [0.0 if link.installed else link.setup_cost for link in links], dtype=float
        )

    @property
    def most(self) -> Floats:
        """The largest load that each link can carry."""
        return np.where(self.period > 0, np.inf, self.installed + self.capacity[self.last])

    def price(self, load: Floats, links: Ints | slice = slice(None)) -> Floats:
        """The whole cost of `links` at these loads; infinite where a load does not fit."""
        low, high, period = self.first[links], self.last[links], self.period[links]
        need = load - self.installed[links] - SLACK
        top = self.capacity[high]
        repeats = np.ceil(np.maximum(need - top, 0) / np.where(period > 0, period, np.inf))
        fits = (need <= top) | (period > 0)
        need = np.minimum(need - repeats * period, top)
        while (low < high).any():
            middle = (low + high) // 2
            enough = self.capacity[middle] >= need
            low, high = np.where(enough, low, middle + 1), np.where(enough, middle, high)
        total = self.scale[links] * (self.cost[low] + repeats * self.period_cost[links])
        total += self.idle[links] + self.unit[links] * load + self.opening[links] * (load > 0)
        return np.where(fits, total, np.inf)
