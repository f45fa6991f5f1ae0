"""The price steps of some links, numbered from 0 for what each has without paying more."""

from bisect import bisect_left

import numpy as np

from trunkline.core.pricing.cost_table import CostTable
from trunkline.core.support.arrays import Floats, Ints

MOST_MOVES = 5
"""The levels that a link may move to in one direction."""

_NOISE = 5e-13  # half of what a design forgives parts that fill a circuit exactly


class Steps:
    """A link's *level* is the number of its step. Past those in the table, the last ones repeat."""

    def __init__(self, costs: CostTable) -> None:
        self.costs = costs
        self._listed = costs.last - costs.first
        self._cycle = np.ones(len(costs.first), dtype=np.int64)
        for link in np.flatnonzero(costs.period).tolist():
            sizes = costs.capacity[costs.first[link] : costs.last[link] + 1]
            repeated = sizes > sizes[-1] - costs.period[link] * (1 - 1e-9)
            self._cycle[link] = repeated.sum()
        self.top: Ints = np.where(costs.period > 0, 2**60, self._listed)
        self._moves: dict[tuple[int, int], Floats] = {}

    def at(self, levels: Ints, links: Ints | slice | int = slice(None)) -> tuple[Floats, Floats]:
        """The load that each of these levels holds, and its cost without idle and unit costs."""
        costs, cycle = self.costs, self._cycle[links]
        repeats = np.maximum(levels - self._listed[links] + cycle - 1, 0) // cycle
        step = costs.first[links] + levels - repeats * cycle
        size = costs.free[links] + costs.capacity[step] + repeats * costs.period[links]
        cost = costs.scale[links] * (costs.cost[step] + repeats * costs.period_cost[links])
        return size, cost + costs.opening[links] * (levels > 0)

    def holding(self, load: Floats) -> Ints:
        """The lowest level of each link that holds its load, or else the highest that it has."""
        costs = self.costs
        size = costs.step(load * (1 - _NOISE))[1] * (1 - 1e-13)
        low = np.zeros(len(load), dtype=np.int64)
        repeats = np.ceil(load / np.where(costs.period > 0, costs.period, np.inf))
        high = self._listed + self._cycle * repeats.astype(np.int64)
        while (low < high).any():
            middle = (low + high) // 2
            enough = self.at(middle)[0] >= size
            low, high = np.where(enough, low, middle + 1), np.where(enough, middle, high)
        return high

    def price(self, load: Floats, carried: Floats) -> Floats:
        """Each link's cost without its idle cost; infinite where the load does not fit."""
        return self.costs.step(load * (1 - _NOISE))[0] + self.costs.unit * carried

    def moves(self, link: int, level: int) -> Floats:
        """Levels worth trying next, up and down: each level, its change in size and in cost.

        The shape is 3 x 2 x MOST_MOVES. Unused places hold the present level.
        """
        if (link, level) not in self._moves:
            near = {k for k in self._near(link, level) if 0 <= k <= self.top[link]}
            ways = sorted(k for k in near if k > level), sorted(k for k in near if k < level)
            levels = np.array([(way + [level] * MOST_MOVES)[:MOST_MOVES] for way in ways])
            (size, cost), now = self.at(levels, link), self.at(np.array(level), link)
            self._moves[link, level] = np.array([levels, size - now[0], cost - now[1]])
        return self._moves[link, level]

    def _near(self, link: int, level: int) -> list[int]:
        """The next steps, a trunk more or less, nothing, and the bargains on either side."""
        cycle, listed = int(self._cycle[link]), int(self._listed[link])
        size, cost = self.at(np.arange(listed + 2 * cycle + 1).clip(max=self.top[link]), link)
        gain, extra = np.diff(size), np.diff(cost)
        if listed and np.allclose(gain, gain[0], atol=0) and np.allclose(extra, extra[0], atol=0):
            return [level - 1, level + 1]
        # A bargain costs less per unit than any smaller step, and the next step does not.
        rate = np.append(cost[1 : listed + 1] / (size[1 : listed + 1] - size[0]), np.inf)
        record = rate < np.minimum.accumulate(np.append(np.inf, rate[:-1])) * (1 - 1e-9)
        bargains = (1 + np.flatnonzero(record[:-1] & ~record[1:])).tolist()
        at = bisect_left(bargains, level)
        above = [k for k in bargains[at : at + 2] if k > level][:1]
        trunks = [level - cycle, level + cycle] if level >= cycle else []
        return [0, *range(level - 2, level + 3), *trunks, *bargains[max(at - 1, 0) : at], *above]
