"""The step costs of many links as flat arrays, for methods that price them all at once."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from trunkline.core.pricing.staircase import SLACK, scales_with_distance, staircase
from trunkline.core.problem import Link
from trunkline.core.tariff import Tariff

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

_MOST_EXACT_LINKS = 1500


class CostTable:
    """Link i's steps are `capacity` and `scale[i] * cost` from `first[i]` to `last[i]`.

    Capacities are on top of `installed`. `opening` is paid once a link has any load, and `idle`
    whatever its load. Prices are exact for loads up to `most`, which may differ by link.
    If `approximate`, thousands of links of like length share their steps, to within about 1 %.
    """

    def __init__(
        self, links: Sequence[Link], most: float | Floats, *, approximate: bool = False
    ) -> None:
        approximate = approximate and len(links) > _MOST_EXACT_LINKS
        capacity: list[float] = []
        cost: list[float] = []
        placed = {}
        rows = []
        for link, reach in zip(links, np.broadcast_to(most, len(links)).tolist(), strict=True):
            distance = link.distance
            if approximate and distance and not scales_with_distance(link.tariff):
                distance = 1.02 ** round(math.log(distance, 1.02))
            steps, scale = staircase(link.tariff, distance, reach)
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


def best_circuits(links: Sequence[Link]) -> tuple[Floats, Floats]:
    """The capacity and price of each link's circuit with the least cost per unit.

    Of equals it is the smallest. A link that can lease nothing gets capacity 1 and price 0.
    """
    size, price = np.ones(len(links)), np.zeros(len(links))
    distance = np.array([link.distance for link in links], dtype=float)
    groups: dict[Tariff, list[int]] = {}
    for index, link in enumerate(links):
        groups.setdefault(link.tariff, []).append(index)
    for tariff, members in groups.items():
        least, far = np.full(len(members), np.inf), distance[members]
        at = np.array(members)
        for circuit in sorted(tariff.circuits, key=lambda circuit: circuit.capacity):
            cost = circuit.fixed_cost + circuit.distance_cost * far
            better = cost / circuit.capacity < least * (1 - 1e-12)
            least[better] = cost[better] / circuit.capacity
            size[at[better]], price[at[better]] = circuit.capacity, cost[better]
    return size, price
