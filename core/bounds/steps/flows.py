"""The rows' knapsacks, filled quickly, and the flow that they leave undelivered."""

import numpy as np

from trunkline.core.bounds.dual import Multipliers
from trunkline.core.bounds.knapsack import Knapsacks, fill_whole
from trunkline.core.bounds.network import Network
from trunkline.core.bounds.steps.rows import Rows, Singles
from trunkline.core.support.arrays import Floats, Ints

_CELLS_IN_CACHE = 40_000
_HASTEN, _BRAKE, _HASTES = 1.2, 0.7, (0.6, 12.0)


class RowFlows:
    """Volumes are counted in typical loads, and money in units of `money`.

    Sorting is slow, so a knapsack takes what is worth more than its threshold, and the threshold
    moves with each step towards filling it exactly.
    """

    def __init__(self, network: Network, point: Multipliers, rows: Rows, money: float) -> None:
        levels, groups, link = network.levels, point.commodities, rows.link
        self._a, self._b, self._whole = network.a[link], network.b[link], point.whole
        load = network.typical_load
        self._rate = money / load
        capacity = levels.free[link] + levels.covered[levels.kind[link], rows.level]
        threshold, new = rows.threshold.copy(), np.isnan(rows.threshold[:, 0])
        if new.any():
            knapsacks = Knapsacks(network, groups, point.potentials, point.tolls)
            threshold[new] = knapsacks.thresholds(link[new], capacity[new])
        self._threshold = (threshold.T / self._rate).astype(np.float32)
        self._haste: Singles = np.ones_like(self._threshold)
        self._over: Singles = np.zeros_like(self._threshold)
        self._unit = (levels.unit[link] / self._rate).astype(np.float32)
        self.capacity = np.maximum(capacity / load, 1e-9).astype(np.float32)
        self.volume = (groups.volume / load).astype(np.float32)
        self._supply = (groups.supply / load).astype(np.float32)
        sizes, size = np.unique(capacity, return_inverse=True)
        fits = (groups.fitting(sizes) / load).astype(np.float32)[size]
        ways = groups.ways(link)
        self._forward: Singles = fits if ways is None else fits * ways[0]
        self._backward: Singles = -fits if ways is None else -fits * ways[1]
        self._flow = np.empty(fits.shape, np.float32)
        self.cells = fits.size * (1 + 6 * self._whole) + 1000 * len(link) * self._whole
        height = max(1, _CELLS_IN_CACHE // groups.count)
        self._parts = [slice(start, start + height) for start in range(0, len(link), height)]
        self._scratch = np.empty((2, min(height, len(link)), groups.count), np.float32)
        self._blocks = self._site_blocks(network.sites, 2 * fits.size)

    def _site_blocks(self, sites: int, cells: int) -> list[tuple[slice, Ints, Singles]]:
        """Runs of sites, the rows that meet them, and which way: a few small matrix products."""
        width = min(max(1, _CELLS_IN_CACHE * sites // cells), 32)
        blocks = []
        for start in range(0, sites, width):
            own = np.arange(start, min(start + width, sites))[:, None]
            met = np.flatnonzero(
                (self._a // width == start // width) | (self._b // width == start // width)
            )
            ends = (self._b[met] == own).astype(np.float32) - (self._a[met] == own)
            blocks.append((slice(start, start + width), met, ends))
        return blocks

    @property
    def thresholds(self) -> Floats:
        """By row and lane, in the problem's own units."""
        return np.asarray(self._threshold.T.astype(float) * self._rate)

    def gains(
        self, potentials: Singles, tolls: Singles | None, sharpness: Singles, pace: Singles
    ) -> Singles:
        """Fill the rows. A group is taken in full once `sharpness` x its excess worth says so."""
        if self._whole:
            return self._whole_gains(potentials, tolls)
        threshold, capacity = self._threshold, self.capacity
        gain, load = threshold.sum(axis=0) * capacity, np.empty_like(threshold)
        above, below = (threshold[0] + self._unit)[:, None], -(threshold[-1] + self._unit)[:, None]
        ones = np.ones_like(sharpness)
        for part in self._parts:
            a, b, flow = self._a[part], self._b[part], self._flow[part]
            excess, work = self._scratch[:, : len(a)]
            potentials.take(b, axis=0, out=excess, mode="clip")
            excess -= potentials.take(a, axis=0, out=work, mode="clip")
            high, low = above[part], below[part]
            if tolls is not None:
                tolls.take(a, axis=0, out=flow, mode="clip")
                flow += tolls.take(b, axis=0, out=work, mode="clip")
                high, low = np.add(high, flow, out=work), np.subtract(low, flow, out=flow)
            excess -= np.maximum(np.minimum(excess, high, out=work), low, out=work)
            np.minimum(np.multiply(excess, sharpness, out=work), self._forward[part], out=work)
            np.maximum(work, self._backward[part], out=flow)
            gain[part] += np.vecdot(flow, excess)
            load[:, part] = np.abs(flow, out=work) @ ones
            if len(load) > 1:
                load[:, part] = (load[0, part] + np.outer([1, -1], flow @ ones)) / 2
        self._move_thresholds(np.minimum(load / capacity - 1, 2), pace)
        return np.asarray(gain)

    def _move_thresholds(self, over: Singles, pace: Singles) -> None:
        """One that lags moves faster, and one that swings more slowly."""
        over = over * ((over > 0) | (self._threshold > 0))
        haste = self._haste * np.where(over * self._over > 0, np.float32(_HASTEN), _BRAKE)
        self._haste, self._over = np.minimum(np.maximum(haste, _HASTES[0]), _HASTES[1]), over
        self._threshold = np.maximum(self._threshold + self._haste * over * pace / self.capacity, 0)

    def _whole_gains(self, potentials: Singles, tolls: Singles | None) -> Singles:
        rise = potentials[self._b] - potentials[self._a]
        volume = np.where(rise > 0, self._forward, -self._backward)
        charge = self._unit[:, None] + (0 if tolls is None else tolls[self._a] + tolls[self._b])
        lanes = [rise, -rise] if len(self._threshold) > 1 else [np.abs(rise)]
        room = self.capacity * (1 + 1e-6)
        filled = [fill_whole(np.maximum(lane - charge, 0), volume, room) for lane in lanes]
        self._flow = np.copysign(sum(taken for _, taken in filled), rise)
        return np.asarray(sum(gain for gain, _ in filled))

    def slopes(self, mass: Singles, missing: Singles, passing: Singles | None) -> None:
        """By site and group, with rows in these shares: what is `missing`, and all that is
        `passing` over the site's links."""
        for sites, met, ends in self._blocks:
            flow, weight = self._flow.take(met, axis=0), ends * mass[met]
            np.matmul(weight, flow, out=missing[sites])
            if passing is not None:
                np.matmul(np.abs(weight), np.abs(flow, out=flow), out=passing[sites])
        np.subtract(self._supply, missing, out=missing)
