"""The search for a bound: raise the relaxation, strengthen it, and then branch."""

import heapq
import math
from collections.abc import Iterator
from itertools import count

import numpy as np

from trunkline.core.bounds.commodities import Commodities
from trunkline.core.bounds.cuts import Cut
from trunkline.core.bounds.network import Network
from trunkline.core.bounds.relaxation import Relaxation
from trunkline.core.bounds.splits import best_split
from trunkline.core.problem import Problem
from trunkline.core.support.arrays import Floats

# Work is counted in cells: about 2 ns, the time that a step spends on one row and group.
_WORK_PER_ADVANCE = 20_000_000
_STEPS = 60
_FIRST_PACE, _REHEATED_PACE, _LAST_PACE = 0.04, 0.015, 0.002
_FIRST_CELLS, _QUICK_CELLS, _MOST_CELLS = 300_000, 4_000_000, 25_000_000  # rows x groups
_MOST_PRICED = 10_000_000  # links x groups, at first
_WORTH_KEEPING, _WORTH_REPEATING, _WORTH_GOING_ON = 0.002, 0.002, 0.0001  # shares of the bound
_LARGEST_BRANCHING = 400_000  # rows x groups
_MOST_BYTES = 300e6  # in all open branches
_BRANCH_PACES, _BRANCH_STEPS, _POLISH = (0.012, 0.005), 30, 0.003


class BoundSearch:
    """Raises a bound for all routes, a little at a time. It never reads the clock.

    `branching` says that only branching can raise it further, and `finished` that nothing can.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem, self._work = problem, self._search(problem)
        self._root: Relaxation | None = None
        self._open: list[tuple[float, int, Relaxation]] = []
        self._ticket = count()
        self._upper = self._ceiling = math.inf
        self._proved = 0.0
        self.branching = self.finished = False

    @property
    def impossible(self) -> bool:
        """Whether the bound has passed what any design could cost, so that none exists."""
        return self.bound >= self._ceiling

    @property
    def bound(self) -> float:
        """No design costs less. Branches that were dropped hold none below the upper bound."""
        return min(max(self._proved, self._root.bound if self._root else 0.0), self._upper)

    @property
    def leased(self) -> Floats:
        """Each link's capacity in the relaxation's own solution, before any branching."""
        leased = np.zeros(len(self._problem.links))
        if self._root:
            network, rows = self._root.network, self._root.solution.rows
            size = network.levels.size[network.levels.kind[rows.link], rows.level]
            np.add.at(leased, network.usable[rows.link], size * rows.mass)
        return leased

    def advance(self, upper_bound: float) -> None:
        """Do a little work. `upper_bound` is the cost of a feasible design, or infinite."""
        self._upper, done = min(self._upper, upper_bound), 0
        while done < _WORK_PER_ADVANCE and not self.finished:
            work = None if self.bound >= self._upper else next(self._work, None)
            self.finished = work is None
            done += work or 0

    def _search(self, problem: Problem) -> Iterator[int]:
        network = Network(problem)
        self._ceiling, self._proved = network.ceiling, network.idle
        self._upper = min(self._upper, network.ceiling)
        if not network.demands or not len(network.a) or network.idle == math.inf:
            self._proved = math.inf if network.demands else network.idle
            return
        yield 1000 * len(network.a)
        groups = Commodities.coarse(network, max(8, _MOST_PRICED // len(network.a)))
        self._root = root = Relaxation(network, groups)
        root.refine(min(_FIRST_CELLS // (12 * network.sites), _MOST_PRICED // 5 // len(network.a)))
        yield 1000 * len(network.a)
        yield from root.first_cuts()
        yield from self._first_cycle(root)
        yield from self._strengthen(root)
        if self._may_branch(self._root):
            yield from self._branch(self._root.copy())

    def _first_cycle(self, root: Relaxation) -> Iterator[int]:
        """From few groups of demands to as many as are quick."""
        pace = _FIRST_PACE
        while pace > _LAST_PACE:
            yield from root.round(pace, _STEPS, self._upper)
            pace *= 0.75
            if root.rounds >= 2 and root.network.hubs is None and self._refine(root, _QUICK_CELLS):
                pace = max(pace, _REHEATED_PACE)

    def _refine(self, root: Relaxation, cells: int) -> bool:
        """Split the groups of demands, if that keeps the steps within so many cells."""
        network, groups = root.network, root.solution.point.commodities.count
        most = min(cells // len(root.solution.rows.link), 3 * cells // len(network.a), 3 * groups)
        if groups == len(network.demands) or most < min(1.3 * groups, len(network.demands)):
            return False
        root.refine(most)
        return True

    def _cycle(self, node: Relaxation, cooling: float) -> Iterator[int]:
        pace = _REHEATED_PACE
        while pace > _LAST_PACE * (1 - cooling) / 0.3 and node.bound < self._upper:
            yield from node.round(pace, _STEPS, self._upper)
            self._proved, pace = max(self._proved, node.bound), pace * cooling
        if self._upper >= self._ceiling:
            self._proved = max(self._proved, (yield from node.scaled_bound(1000.0)))

    def _strengthen(self, root: Relaxation) -> Iterator[int]:
        """Try what makes steps dearer, and keep it if it pays. Then cool ever more slowly."""
        network, cooling = root.network, 0.75
        trials = [Relaxation.add_transit] * network.suits_transit
        for strengthen in [Relaxation.keep_whole] * _suits_whole(root) + trials:
            strengthen(trial := root.copy())
            yield from self._cycle(trial, cooling)
            if trial.bound > root.bound * (1 + _WORTH_KEEPING):
                self._root = root = trial
        while True:
            before = root.bound
            refined = self._refine(root, _MOST_CELLS)
            cooling = 1 - (1 - cooling) * (1 if refined else 0.6)
            yield from self._cycle(root, cooling)
            worth = _WORTH_REPEATING if self._may_branch(root) else _WORTH_GOING_ON
            if not refined and root.bound <= before * (1 + worth):
                return

    def _may_branch(self, root: Relaxation) -> bool:
        point, rows, _ = root.solution
        small = len(rows.link) * point.commodities.count <= _LARGEST_BRANCHING
        return small and not root.network.screened

    def _branch(self, root: Relaxation) -> Iterator[int]:
        """Split the branch with the lowest bound, again and again."""
        self.branching = True
        root.ban(np.isinf(root.network.levels.cost(np.arange(len(root.network.a)))))
        assert root.banned is not None
        size = 3 * root.solution.point.potentials.nbytes + root.banned.nbytes
        size += 2 * root.solution.point.pool.worth.nbytes
        self._keep(root)
        while self._open and len(self._open) * size < _MOST_BYTES:
            lowest, _, node = heapq.heappop(self._open)
            self._proved = max(self._proved, lowest)
            if _POLISH:
                yield from node.round(_POLISH, _BRANCH_STEPS, self._upper)
                if node.bound >= self._upper:
                    continue
            if (split := best_split(node)) is None:
                before = node.bound
                yield from self._cycle_branch(node)
                if node.bound <= before * (1 + 1e-9):
                    return
                self._keep(node)
                continue
            for half in split.halves:
                child = node.copy()
                child.require(half) if isinstance(half, Cut) else child.ban(half)
                for pace in _BRANCH_PACES:
                    if child.bound < self._upper:
                        yield from child.round(pace, _BRANCH_STEPS, self._upper, cuts=False)
                self._keep(child)
        self._proved = max(self._proved, self._open[0][0] if self._open else math.inf)

    def _cycle_branch(self, node: Relaxation) -> Iterator[int]:
        for pace in (0.1, 0.03, 0.01):
            if node.bound < self._upper:
                yield from node.round(pace, _STEPS, self._upper)

    def _keep(self, node: Relaxation) -> None:
        if node.bound < self._upper:
            heapq.heappush(self._open, (node.bound, next(self._ticket), node))


def _suits_whole(root: Relaxation) -> bool:
    """Whether many of the links in use hold only a few demands."""
    network, (point, rows, _) = root.network, root.solution
    levels, volume = network.levels, network.volume
    if not network.unsplit or point.commodities.count < len(volume) or len(volume) > 150:
        return False
    size = levels.free[rows.link] + levels.size[levels.kind[rows.link], rows.level]
    return bool(rows.mass @ (size < 8 * np.median(volume)) > 0.3 * rows.mass.sum())
