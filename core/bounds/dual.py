"""The Lagrangian dual function: knapsacks, connectivity and cuts together.

Its multipliers are one vector: the potentials, then one per link for connectivity, from
`trees_at`, then one per cut, from `cuts_at`. Any such vector whose last two parts are not negative
gives a valid bound.
"""

from typing import NamedTuple

import numpy as np

from trunkline.core.bounds.cuts import Bools, CutFinder, CutPool
from trunkline.core.bounds.knapsack import Knapsacks
from trunkline.core.bounds.levels import Levels
from trunkline.core.bounds.trees import heaviest_between, spanning_tree, strength
from trunkline.core.problem import Problem
from trunkline.core.support.arrays import Floats, Ints

_MOST_SITES_FOR_TREES = 40  # larger networks are so well connected that it adds nothing


class Point(NamedTuple):
    """The dual at some multipliers, and its subgradient.

    `error` allows for rounding in `value`. `level` is each link's choice, and `regret` what each
    other level of the links evaluated would add.
    """

    value: float
    error: float
    slope: Floats
    level: Ints
    regret: Floats


class Dual:
    """All that is fixed about one problem's dual."""

    def __init__(self, problem: Problem) -> None:
        self.levels = levels = Levels(problem)
        self.finder = CutFinder(problem, levels)
        self.links: Ints = np.arange(len(problem.links))
        self._sites = len(problem.sites)
        self._knapsacks = knapsacks = Knapsacks(problem, levels)
        self.trees_at = knapsacks.supply.size
        self.cuts_at = self.trees_at + len(self.links)
        self.typical_cost = (
            float((levels.opening + levels.rate * levels.trunk).mean()) * self._sites
        )
        whole = strength(self.finder.traffic) if self._sites <= _MOST_SITES_FOR_TREES else 0.0
        self._tree_worth = np.minimum(1.0, (levels.most + 1e-9) / whole) if whole else None
        volume = knapsacks.volume
        typical = float((volume**2).sum() / volume.sum())
        per_trunk = max(min(float(np.median(levels.trunk)), volume.sum()) / typical, 1.0)
        self._metric = np.append(
            np.tile(volume / typical, self._sites), [per_trunk] * len(self.links)
        )
        self._pace = np.append([1 / typical] * self.trees_at, self._metric[self.trees_at :])
        self._cut_pace = 0.1 * per_trunk

    def starting_point(self) -> Floats:
        """Multipliers at which the dual is the flow bound."""
        return np.append(self._knapsacks.starting_potentials(), np.zeros(len(self.links)))

    def scaling(self, size: int) -> tuple[Floats, Floats]:
        """The weight of each of `size` slopes in a step's length, and how far each one moves."""
        if size > len(self._metric):
            more = [self._cut_pace] * (size - len(self._metric))
            self._metric, self._pace = np.append(self._metric, more), np.append(self._pace, more)
        return self._metric[:size], self._pace[:size]

    def evaluate(self, point: Floats, links: Ints, pool: CutPool, banned: Bools) -> Point:
        """The dual, if `links` are all the links. Otherwise the rest are held to lease nothing."""
        potentials = point[: self.trees_at].reshape(self._knapsacks.supply.shape)
        tree_price, cut_price = point[self.trees_at : self.cuts_at], point[self.cuts_at :]
        reward = pool.reward(cut_price, links)
        earned = self._knapsacks.delivered(potentials) + float(cut_price @ pool.need)
        tree_slope = np.zeros(len(self.links))
        if self._tree_worth is not None:
            reward += tree_price[links, None] * self._tree_worth[links]
            tree = self._tree(links, tree_price)
            earned += tree_price[tree].sum()
            tree_slope[tree] = 1.0
        reward[banned[links]] = -np.inf
        values, imbalance = self._knapsacks.fill(potentials, links, reward)
        level = np.zeros(len(self.links), dtype=np.int64)
        level[links] = values.argmin(axis=1)
        if self._tree_worth is not None:
            tree_slope[links] -= self._tree_worth[links, level[links]]
        least = values.min(axis=1)
        return Point(
            float(earned + least.sum()),
            float(abs(earned) + np.abs(least).sum()) * (1e-11 + 1e-15 * len(links) ** 2),
            np.concatenate([imbalance.ravel(), tree_slope, pool.shortfall(level)]),
            level,
            values - least[:, None],
        )

    def _tree(self, links: Ints, weight: Floats) -> Ints:
        a, b = self._knapsacks.a[links], self._knapsacks.b[links]
        return links[spanning_tree(self._sites, a, b, weight[links])]

    def connected(self, wanted: Bools, weight: Floats) -> Ints:
        """The `wanted` links, and the lightest others that join all the sites."""
        return np.union1d(
            np.flatnonzero(wanted), self._tree(self.links, np.where(wanted, -1, weight))
        )

    def extend(self, point: Floats, links: Ints) -> Floats:
        """Give the other links the least connectivity prices that keep them out of the tree."""
        if self._tree_worth is None:
            return point
        a, b = self._knapsacks.a, self._knapsacks.b
        point = point.copy()
        price = point[self.trees_at : self.cuts_at]
        tree, others = self._tree(links, price), np.setdiff1d(self.links, links)
        price[others] = heaviest_between(self._sites, a[tree], b[tree], price[tree])[a, b][others]
        return point
