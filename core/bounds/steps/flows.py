"""The rows' knapsacks, filled quickly, and the flow that they leave undelivered."""

from typing import Any

import numpy as np

from trunkline.core.bounds.dual import Multipliers
from trunkline.core.bounds.knapsack import Knapsacks, fill_whole
from trunkline.core.bounds.network import Network
from trunkline.core.bounds.parameters import Steps
from trunkline.core.bounds.steps.cells import BlockLoops, Cells, Loops, PlainLoops, Values
from trunkline.core.bounds.steps.rows import Rows, Singles
from trunkline.core.support.arrays import Floats, Ints

_COMPILED_SPEEDUP = 5


class RowFlows:
    """Volumes are counted in typical loads, and money in units of `money`.

    Sorting is slow, so a knapsack takes what is worth more than its threshold, and the threshold
    moves with each step towards filling it exactly. `kernel` has the compiled loops, if any.
    """

    def __init__(
        self,
        network: Network,
        point: Multipliers,
        rows: Rows,
        money: float,
        tuning: Steps,
        kernel: Any,
    ) -> None:
        levels, groups, link = network.levels, point.commodities, rows.link
        self._whole, self._tuning, load = point.whole, tuning, network.typical_load
        self._rate = money / load
        capacity = levels.free[link] + levels.covered[levels.kind[link], rows.level]
        threshold, new = rows.threshold.copy(), np.isnan(rows.threshold[:, 0])
        if new.any():
            knapsacks = Knapsacks(network, groups, point.potentials, point.tolls)
            threshold[new] = knapsacks.thresholds(link[new], capacity[new])
        self._threshold = (threshold.T / self._rate).astype(np.float32)
        self._speed: Singles = np.ones_like(self._threshold)
        self._over: Singles = np.zeros_like(self._threshold)
        self._unit = (levels.unit[link] / self._rate).astype(np.float32)
        self.capacity = np.maximum(capacity / load, 1e-9).astype(np.float32)
        self.volume = (groups.volume / load).astype(np.float32)
        self.supply = (groups.supply / load).astype(np.float32)
        self._cells = cells = _cells_of(network, point, link, capacity, tuning)
        self._loops: Loops = (
            PlainLoops(cells, kernel) if kernel else BlockLoops(cells, network.sites)
        )
        self.work = cells.flow.size // (_COMPILED_SPEEDUP if kernel else 1)
        self.work *= 2 if len(cells.families) else 1
        self.work += self._whole * (6 * cells.flow.size + 1000 * len(link))

    @property
    def thresholds(self) -> Floats:
        """By row and lane, in the problem's own units."""
        return np.asarray(self._threshold.T.astype(float) * self._rate)

    def gains(
        self, potentials: Singles, tolls: Singles, sharpness: Singles, pace: Singles
    ) -> Singles:
        """Fill the rows. `tolls` may be empty."""
        if self._whole:
            return self._whole_gains(potentials, tolls)
        threshold, capacity = self._threshold, self.capacity
        above, below = threshold[0] + self._unit, -(threshold[-1] + self._unit)
        gain, load, net = np.empty((3, len(capacity)), np.float32)
        self._loops.fill(Values(potentials, tolls, above, below, sharpness), gain, load, net)
        lanes = np.stack([load + net, load - net]) / 2 if len(threshold) > 1 else load
        self._move_thresholds(np.minimum(lanes / capacity - 1, 2), pace)
        return np.asarray(gain + threshold.sum(axis=0) * capacity)

    def _move_thresholds(self, over: Singles, pace: Singles) -> None:
        tuning, over = self._tuning, over * ((over > 0) | (self._threshold > 0))
        change = np.where(over * self._over > 0, np.float32(tuning.speed_up), tuning.slow_down)
        speed = np.minimum(np.maximum(self._speed * change, tuning.least_speed), tuning.most_speed)
        self._threshold = np.maximum(self._threshold + speed * over * pace / self.capacity, 0)
        self._speed, self._over = speed, over

    def _whole_gains(self, potentials: Singles, tolls: Singles) -> Singles:
        a, b, limits, forward, backward, flow, *_ = self._cells
        rise = potentials[b] - potentials[a]
        volume = np.where(rise > 0, forward[limits], -backward[limits])
        charge = self._unit[:, None] + (tolls[a] + tolls[b] if len(tolls) else 0)
        lanes = [rise, -rise] if len(self._threshold) > 1 else [np.abs(rise)]
        room = self.capacity * (1 + 1e-6)
        filled = [fill_whole(np.maximum(lane - charge, 0), volume, room) for lane in lanes]
        flow[:] = np.copysign(sum(taken for _, taken in filled), rise)
        return np.asarray(sum(gain for gain, _ in filled))

    def slopes(self, mass: Singles, due: float, missing: Singles, passing: Singles) -> None:
        """By site and group, with rows in these shares: what is `missing` of the share of the
        supply that is `due`, and all that is `passing` over the site's links."""
        self._loops.spread(mass, missing, passing)
        np.subtract(due * self.supply, missing, out=missing)


def _cells_of(
    network: Network, point: Multipliers, link: Ints, capacity: Floats, tuning: Steps
) -> Cells:
    """Rows of one capacity share their limits, unless some groups may not cross some links."""
    groups = point.commodities
    sizes, limits = np.unique(capacity, return_inverse=True)
    forward = backward = (groups.fitting(sizes) / network.typical_load).astype(np.float32)
    if (ways := groups.ways(link)) is not None:
        (forward, backward), limits = forward[limits] * ways, np.arange(len(link))
    flow = np.empty((len(link), groups.count), np.float32)
    leaning = groups.families, np.float32(tuning.decisiveness)
    return Cells(network.a[link], network.b[link], limits, forward, -backward, flow, *leaning)
