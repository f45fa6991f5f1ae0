"""The price steps of every link as a table of levels, and the least that each level can cost."""

from typing import NamedTuple

import numpy as np

from trunkline.core.pricing.cost_table import CostTable
from trunkline.core.support.arrays import Bools, Floats, Ints, groups_of

MOST_LEVELS = 128
_MOST_SIZES = 200
_MOST_STEPS_COMPARED, _MOST_BASIC = 400, 8
_BARGAIN_RANGES = 3.0 ** np.arange(-1, 5)


class _Steps(NamedTuple):
    capacity: Floats
    cost: Floats


class Levels:
    """A link is at level t when it needs more leased than level t - 1 gives, and at most `size`.

    Level 0 leases nothing. Links with the same steps are of one `kind`, and the tables are by kind
    and level. A level that spans several steps costs as the lowest of them, so a load past
    `covered` also pays the link's `rate`. `sizes[column]` is a level's size, perhaps rounded up.

    If a kind `has_basic` sizes, each of its steps is a sum of those, and costs no less.
    Every step below `listed_to` is among the `sizes`.
    """

    def __init__(self, table: CostTable, most: float, typical: float) -> None:
        self.free, self.unit, self.rate = table.free, table.unit, table.rate
        self._scale, self._opening = table.scale, table.opening
        _, models, self.kind = np.unique(table.first, return_index=True, return_inverse=True)
        listed = [_listed_steps(table, link) for link in models]
        steps = [
            _repeated(own, table.period[link], table.period_cost[link], most)
            for own, link in zip(listed, models, strict=True)
        ]
        steps = [_banded(own, typical) if table.is_thinned else _thinned(own) for own in steps]
        self.size = _padded([own.capacity for own in steps], 0.0)
        self.size = np.maximum.accumulate(self.size, axis=1)
        self._cost = _padded([own.cost for own in steps], np.inf)
        self.covered = _covered(self.size, self._cost, table.rate[models], table.scale[models])
        most_compared = MOST_LEVELS if table.is_thinned else np.inf
        basic = [
            _basic_steps(own, table.period[link], table.period_cost[link])
            if len(own.cost) <= most_compared
            else None
            for own, link in zip(listed, models, strict=True)
        ]
        self.has_basic: Bools = np.array([own is not None for own in basic], dtype=bool)
        basic = [
            own
            or (
                _bargains(steps, typical)
                if table.is_thinned
                else _telling_steps(steps, table.trunk[link])
            )
            for own, steps, link in zip(basic, listed, models, strict=True)
        ]
        self.basic_size = _padded([own.capacity for own in basic if own], 0.0)
        self._basic_cost = _padded([own.cost for own in basic if own], np.inf)
        self.circuit_sizes = self._commonest_sizes()
        self.sizes = _grid(self.size, self.basic_size, self.circuit_sizes)
        few = self.sizes[: min(MOST_LEVELS // 2, _MOST_SIZES // 3)]
        self.listed_to = 0.0 if table.is_thinned else float(few[-1])
        self.column: Ints = np.searchsorted(self.sizes, self.size)
        self.basic_column: Ints = np.searchsorted(self.sizes, self.basic_size)
        self.basic_level: Ints = (self.size[:, None] < self.basic_size[..., None]).sum(axis=2)
        self.basic_level = np.minimum(self.basic_level, np.isfinite(self._cost).sum(1)[:, None] - 1)

    def cost(self, links: Ints, level: Ints | None = None) -> Floats:
        """What the links pay at these levels, or at each; without idle and unit costs."""
        if level is not None:
            steps = self._cost[self.kind[links], level]
            return np.asarray(steps * self._scale[links] + self._opening[links] * (level > 0))
        cost = self._priced(self._cost, links)
        cost[:, 0] = 0.0
        return cost

    def basic_cost(self, links: Ints) -> Floats:
        """What each of the links' basic sizes costs, without the charge for opening the link."""
        return self._priced(self._basic_cost, links) - self._opening[links, None]

    def _priced(self, table: Floats, links: Ints) -> Floats:
        steps = table[self.kind[links]]
        np.multiply(steps, self._scale[links, None], out=steps, where=steps < np.inf)
        return steps + self._opening[links, None]

    def _commonest_sizes(self) -> Floats:
        links = np.broadcast_to(np.bincount(self.kind)[:, None], self.basic_size.shape)
        offered = self.basic_size > 0
        found = self.basic_size[offered]
        _, first, which = np.unique(
            found.astype(np.float32), return_index=True, return_inverse=True
        )
        sizes, count = found[first], np.bincount(which, links[offered])
        return np.sort(sizes[np.lexsort((-sizes, -count))[:5]])


def _listed_steps(table: CostTable, link: int) -> _Steps:
    own = slice(table.first[link], table.last[link] + 1)
    return _Steps(table.capacity[own], table.cost[own])


def _repeated(steps: _Steps, period: float, period_cost: float, most: float) -> _Steps:
    """The steps up to the first that holds `most`. Far out, many become one at the least cost."""
    capacity, cost = steps
    if period and capacity[-1] < most:
        cycle = capacity > capacity[-1] - period
        count = int(np.ceil((most - capacity[-1]) / period))
        near = np.arange(1, min(count, MOST_LEVELS) + 1)[:, None]
        far = np.unique(np.geomspace(near[-1, 0], count, 4 * MOST_LEVELS).round())
        capacity = np.concatenate(
            [capacity, (capacity[cycle] + near * period).ravel(), capacity[-1] + far[1:] * period]
        )
        first = cost[cycle][0] + (far[:-1] + 1) * period_cost
        cost = np.concatenate([cost, (cost[cycle] + near * period_cost).ravel(), first])
    end = int(np.searchsorted(capacity, most)) + 1
    return _Steps(capacity[:end], cost[:end])


def _thinned(steps: _Steps) -> _Steps:
    """At most MOST_LEVELS levels: the smallest steps, then runs that end before a jump in size."""
    capacity, cost = steps
    if len(capacity) <= MOST_LEVELS:
        return steps
    low = MOST_LEVELS // 2
    spread = np.geomspace(capacity[low], capacity[-1], MOST_LEVELS - low)[:-1]
    ends = np.searchsorted(capacity, spread, side="right") - 1
    ends = np.unique(np.concatenate([np.arange(low), ends, [len(capacity) - 1]]))
    return _Steps(capacity[ends], cost[np.append(0, ends[:-1] + 1)])


def _banded(steps: _Steps, typical: float) -> _Steps:
    """At most MOST_LEVELS levels, as bands of cost that are narrowest near a `typical` load's.

    Among many sizes of circuit, the smallest steps are all far below any load.
    """
    capacity, cost = steps
    if len(capacity) <= MOST_LEVELS or not cost[-1]:
        return steps
    usual = max(float(np.interp(typical, capacity, cost)), cost[-1] * 1e-6)
    height = np.log1p(np.log1p(cost / usual))
    band = np.ceil(height / height[-1] * (MOST_LEVELS - 2))
    ends = np.union1d([0, len(cost) - 1], np.flatnonzero(np.diff(band)))
    return _Steps(capacity[ends], cost[np.append(0, ends[:-1] + 1)])


def _covered(size: Floats, cost: Floats, rate: Floats, scale: Floats) -> Floats:
    """The size up to which a level's own cost is above what the least rate would charge."""
    rate = np.divide(rate, scale, out=np.zeros_like(rate), where=scale > 0)[:, None]
    paid_for = np.divide(cost, rate, out=np.full_like(cost, np.inf), where=rate > 0)
    return np.minimum(size, paid_for * (1 + 1e-12))


def _basic_steps(steps: _Steps, period: float, period_cost: float) -> _Steps | None:
    """The steps that no two smaller ones match; None if there are many."""
    capacity, cost = steps.capacity[1:], steps.cost[1:]
    if len(capacity) <= _MOST_STEPS_COMPARED:
        place = np.arange(len(capacity))
        rest = np.searchsorted(capacity, capacity[:, None] * (1 - 1e-14) - capacity)
        smaller = np.maximum(rest, place) < place[:, None]
        matched = cost + cost[rest] <= cost[:, None] * (1 + 1e-13)
        kept = ~(smaller & matched).any(axis=1)
        capacity, cost = capacity[kept], cost[kept]
        if period and not ((capacity >= period) & (cost <= period_cost)).any():
            capacity, cost = np.append(capacity, period), np.append(cost, period_cost)
        if len(capacity) <= _MOST_BASIC:
            return _Steps(capacity, cost)
    return None


def _telling_steps(steps: _Steps, trunk: float) -> _Steps:
    """Stand-ins for basic steps: the first, the last and the trunk."""
    kept = np.unique(
        [1, min(np.searchsorted(steps.capacity, trunk), len(steps.cost) - 1), len(steps.cost) - 1]
    )
    return _Steps(steps.capacity[kept], steps.cost[kept])


def _bargains(steps: _Steps, typical: float) -> _Steps:
    """Stand-ins among many sizes: the least cost per unit in each range about a `typical` load."""
    capacity, cost = steps.capacity[1:], steps.cost[1:]
    ranges = np.searchsorted(typical * _BARGAIN_RANGES, capacity)
    rate = cost / capacity
    kept = [own[rate[own].argmin()] for own in groups_of(ranges)]
    return _Steps(capacity[kept], cost[kept])


def _grid(size: Floats, basic: Floats, circuits: Floats) -> Floats:
    """The sizes at which cuts are valued. Each is a hair large, to stand for its near equals."""
    points = np.unique(np.concatenate([[0.0], size.ravel(), basic.ravel()]))
    points = points[np.append(np.diff(points) > 1e-13 * points[1:], True)]
    if len(points) > _MOST_SIZES:
        low = _MOST_SIZES // 3
        spread = np.geomspace(points[low], points[-1], _MOST_SIZES - low)
        wanted = np.append(spread, np.outer(circuits, np.arange(1, 9))) * (1 + 1e-9)
        kept = np.searchsorted(points, wanted, side="right") - 1
        points = np.unique(np.concatenate([points[:low], points[kept], points[-1:]]))
    return np.asarray(points)


def _padded(rows: list[Floats], filler: float) -> Floats:
    table = np.full((len(rows), max([1, *map(len, rows)])), filler)
    for target, row in zip(table, rows, strict=True):
        target[: len(row)] = row
    return table
