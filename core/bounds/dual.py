"""The Lagrangian dual on all links and levels: the only place where a bound is worked out.

Each link takes the level whose cost, less its gain and its reward from the cuts, is least. Any
potentials give a valid bound, with any prices, tolls and rents that are not negative.
"""

from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from trunkline.core.bounds.commodities import Commodities
from trunkline.core.bounds.cuts import CutPool, Rewards
from trunkline.core.bounds.failures import share_kept
from trunkline.core.bounds.knapsack import Knapsacks
from trunkline.core.bounds.network import Network
from trunkline.core.bounds.transit import Transit
from trunkline.core.support.arrays import Bools, Floats, Ints

_CELLS_AT_ONCE = 60_000
_WORK_PER_CELL = 15
_NEAR = 0.25  # the share of its cost that an option may lack, and still be worth steps
_VERY_NEAR = 0.07  # one that is screened and lacks more is not priced exactly
_NO_RISE = 1e-100
_LOOKS = 3  # at the level that a link would take, where flows are untangled
_SHRINKS = 1 - np.append(0, np.geomspace(0.0005, 0.7, 20))

SCALED = ("potentials", "prices", "tolls", "rents")
"""The fields of `Multipliers` that hold numbers."""


class Multipliers(NamedTuple):
    """Potentials by site and group, a price for each cut, and perhaps the sites' tolls and rents.

    If `whole`, each group is one demand, and knapsacks take whole ones.
    """

    commodities: Commodities
    potentials: Floats
    pool: CutPool
    prices: Floats
    transit: Transit | None = None
    tolls: Floats | None = None
    rents: Floats | None = None
    whole: bool = False

    @property
    def delivered(self) -> float:
        """No routing gains more than this on all its links together."""
        tolls = 0.0 if self.tolls is None else np.vdot(self.tolls, self.commodities.own)
        return float(np.vdot(self.potentials, self.commodities.supply) - tolls)


class Options(NamedTuple):
    """Levels of links, each with its `cost` and what it `earns`."""

    link: Ints
    level: Ints
    cost: Floats
    earns: Floats

    def where(self, chosen: Bools | Ints) -> "Options":
        """Only these."""
        return Options(self.link[chosen], self.level[chosen], self.cost[chosen], self.earns[chosen])


class Certificate(NamedTuple):
    """A `bound`, and the options that are `near` to being taken.

    In a branch, `held` is the bound with each link held at each level.
    """

    bound: float
    near: Options
    held: Floats | None


class Dual:
    """The dual at one set of multipliers, for the designs that avoid the `banned` levels.

    Shrinking all multipliers by a factor shrinks what a link earns at least as much, so one
    evaluation gives a bound for every factor. That rescues it where many links earn too much.
    """

    def __init__(self, network: Network, point: Multipliers, banned: Bools | None) -> None:
        self._network, self._point, self._banned = network, point, banned
        self._levels = network.levels
        self._knapsacks = Knapsacks(network, point.commodities, point.potentials, point.tolls)
        self._cuts = Rewards(network, point.pool, point.prices)
        self._delivered = point.delivered if network.reroutes_all else 0.0
        terms = [point.potentials * point.commodities.supply, point.prices * point.pool.need]
        if point.transit and point.rents is not None and point.tolls is not None:
            terms += point.transit.values(point.rents, point.tolls)
        self._earned = float(sum(term.sum() for term in terms))
        # A load may pass its capacity by the slack, and sums of floats are not exact.
        steepest = float(np.ptp(point.potentials, axis=0).max())
        turnover = float(sum(np.abs(term).sum() for term in terms)) + network.idle
        self._error = network.slack * steepest + turnover * (1e-10 + 1e-14 * len(network.a))

    def certify(self, wanted: float = 0.0) -> Generator[int, None, Certificate]:
        """Work out the bound, yielding the work done. One below `wanted` may be given as 0."""
        links = np.arange(len(self._network.a))
        shrinks = _SHRINKS if self._banned is None else _SHRINKS[:1]
        near: list[Options] = []
        if self._network.screened:
            links, shrinks = yield from self._screen(near, wanted)
        paid, regrets = np.zeros(len(shrinks)), []
        for part, work in self._parts(links, self._levels.size.shape[1]):
            cost, earns = self._all_levels(part)
            least = (net := cost - earns).min(axis=1, keepdims=True)
            if np.isinf(least).any():
                return Certificate(np.inf, Options(*[links[:0]] * 4), None)  # type: ignore[arg-type]
            # Level 0 costs nothing, so a level that does not pay now is not taken after shrinking.
            row, level = np.nonzero(net <= np.maximum(least, 0))
            shrunk = cost[row, level] - shrinks[:, None] * earns[row, level]
            first = np.flatnonzero(np.diff(row, prepend=-1))
            paid += np.minimum.reduceat(shrunk, first, axis=1).sum(axis=1)
            near.append(self._near(part, cost, net, least))
            if self._banned is not None:
                regrets.append(net - least)
            yield work
        bounds = self._network.idle + shrinks * self._earned + paid - self._error
        held = bounds[0] + np.concatenate(regrets) if regrets else None
        return Certificate(float(bounds.max(initial=0.0)), _joined(near), held)

    def _parts(self, links: Ints, levels: int) -> Iterator[tuple[Ints, int]]:
        """The links a few at a time, and the work that each lot takes."""
        width = self._point.commodities.count + 2 * levels
        size = max(
            _CELLS_AT_ONCE // width, min(len(self._point.prices), 8 * _CELLS_AT_ONCE // width), 1
        )
        for start in range(0, len(links), size):
            part = links[start : start + size]
            yield part, _WORK_PER_CELL * len(part) * width + 500_000

    def _screen(
        self, near: list[Options], wanted: float
    ) -> Generator[int, None, tuple[Ints, Floats]]:
        """The links that may earn more than they cost, and the factors at which no others can.

        Gains and rewards are subadditive in the size. So where no basic size earns its price, no
        sum of them does, and a link without free capacity is best left unleased.
        """
        levels, found = self._levels, []
        for part, work in self._parts(np.arange(len(levels.kind)), levels.basic_size.shape[1]):
            found.append(self._near_basics(part))
            yield work
        near.append(options := _joined(found))
        options = options.where(options.earns > options.cost)
        lost = [np.minimum(options.cost - shrink * options.earns, 0).sum() for shrink in _SHRINKS]
        hope = self._network.idle + _SHRINKS * self._earned + lost
        shrink = _SHRINKS[max(int(hope.argmax()) - 1, 0)]
        paying = options.link[shrink * options.earns > options.cost]
        if hope.max() < wanted and len(paying) > 4 * self._network.sites:
            return paying[:0], _SHRINKS[:0]
        unscreened = np.flatnonzero((levels.free > 0) | ~levels.has_basic[levels.kind])
        return np.union1d(paying, unscreened), _SHRINKS[shrink >= _SHRINKS]

    def _near_basics(self, links: Ints) -> Options:
        """The basic sizes that earn nearly their price, or more. No earning is put too low."""
        levels = self._levels
        kind, cost = levels.kind[links], levels.basic_cost(links)
        size, reward = levels.basic_size[kind], self._rewards(links, levels.basic_column[kind])
        wanted = (1 - _VERY_NEAR) * cost - reward
        rates = np.divide(wanted.clip(0), 2 * size, out=np.zeros(size.shape), where=size > 0)
        gain = self._knapsacks.ceilings(links, size, rates[:, -2:])
        if (close := (gain > wanted).any(axis=1)).any():
            gain[close] = self._knapsacks.gains(links[close], size[close])[0]
        earns = self._after_a_failure(gain) + reward
        row, at = np.nonzero(earns > (1 - _NEAR) * cost)
        return Options(links[row], levels.basic_level[kind[row], at], cost[row, at], earns[row, at])

    def _rewards(self, links: Ints, column: Ints) -> Floats:
        used = np.bincount(column.ravel()) > 0
        reward = self._cuts.of(links, np.flatnonzero(used))
        return np.take_along_axis(reward, (np.cumsum(used) - 1)[column], axis=1)

    def _all_levels(self, links: Ints) -> tuple[Floats, Floats]:
        """By link and level: the cost, and no less than what it earns."""
        network, levels, point = self._network, self._levels, self._point
        kind, free, cost = levels.kind[links], levels.free[links, None], levels.cost(links)
        if self._banned is not None:
            cost[self._banned[links]] = np.inf
        size, covered = free + levels.size[kind], free + levels.covered[kind]
        gain, rise = self._knapsacks.gains(links, covered)
        gain = self._after_a_failure(gain)
        gain += (rise - levels.rate[links, None]).clip(0) * (size - covered)
        reward = self._rewards(links, levels.column[kind])
        if point.transit and point.rents is not None:
            for end in (network.a[links], network.b[links]):
                reward += np.vecdot(point.transit.counts(end, size), point.rents[end, None])
        groups, knapsacks = point.commodities, self._knapsacks
        if len(groups.families):
            gain = self._untangled(links, size, gain, rise, cost, reward)
        elif groups.unsplit:
            binds = point.whole | (size < groups.smallest.max())
            row, level = np.nonzero(self._close(links, cost, gain, reward) & binds)
            if len(row):
                fitted = knapsacks.fitted_gains(links[row], size[row, level], point.whole)
                gain[row, level] = np.minimum(gain[row, level], self._after_a_failure(fitted))
        return cost, gain + reward

    def _untangled(
        self, links: Ints, size: Floats, gain: Floats, rise: Floats, cost: Floats, reward: Floats
    ) -> Floats:
        """Lower gains. The rate that is best for one level limits the gains of all the others.

        A knapsack now takes at least half of what is worth its rate. So that lies between the
        plain `rise` at its size and that at twice its size.
        """
        knapsacks = self._knapsacks.untangled(links)
        gain = np.minimum(gain, knapsacks.most()[:, None])
        wanted, is_loose = self._basic_levels(links), rise > _NO_RISE
        for _ in range(_LOOKS):
            wanted[np.arange(len(links)), (cost - gain - reward).argmin(axis=1)] = True
            row, level = np.nonzero(wanted & is_loose & self._close(links, cost, gain, reward))
            if not len(row):
                break
            is_loose[row, level], own = False, size[row, level]
            lowest = (rise[row] * (size[row] >= 2 * own[:, None])).max(axis=1)
            base, rate = knapsacks.limits(row, own, np.sort([lowest, rise[row, level]], axis=0))
            first = np.flatnonzero(np.diff(row, prepend=-1))
            limit = np.minimum.reduceat(base[:, None] + rate[:, None] * size[row], first)
            gain[row[first]] = np.minimum(gain[row[first]], limit)
        return gain

    def _close(self, links: Ints, cost: Floats, gain: Floats, reward: Floats) -> Bools:
        """The levels that could be taken, or become rows, and so deserve a closer look."""
        sure = (cost - reward).min(axis=1, keepdims=True)
        lack = cost - gain - reward - np.where(sure < np.inf, sure, 0.0)
        is_near = self._basic_levels(links) & (lack < _NEAR * cost)
        return np.asarray(((lack < 0) | is_near) & (gain > 0))

    def _after_a_failure(self, gain: Floats) -> Floats:
        """Where all traffic is rerouted, the links deliver it without the one that gains most."""
        return gain * share_kept(gain, self._delivered) if self._delivered > 0 else gain

    def _basic_levels(self, links: Ints) -> Bools:
        levels = self._levels
        marked = np.zeros((len(links), levels.size.shape[1]), dtype=bool)
        np.put_along_axis(marked, levels.basic_level[levels.kind[links]], True, axis=1)
        return marked

    def _near(self, links: Ints, cost: Floats, net: Floats, least: Floats) -> Options:
        """Of each link's basic sizes and its best level above 0, those that are nearly its best."""
        marked = self._basic_levels(links)
        if cost.shape[1] > 1:
            marked[np.arange(len(links)), 1 + net[:, 1:].argmin(axis=1)] = True
        lack = np.where(net > least, net - least, np.minimum(net, 0))
        row, level = np.nonzero(marked & (lack < _NEAR * cost + 1e-100))
        return Options(links[row], level, cost[row, level], cost[row, level] - lack[row, level])


def _joined(parts: list[Options]) -> Options:
    return Options(*map(np.concatenate, zip(*parts, strict=True)))
