"""The search for a bound: raise the relaxation, strengthen it, and then branch."""

import heapq
import math
from collections.abc import Iterator, Sequence
from itertools import count
from types import ModuleType
from typing import Any

import numpy as np

from trunkline.core.bounds.commodities import Commodities
from trunkline.core.bounds.cuts import Cut
from trunkline.core.bounds.network import Network
from trunkline.core.bounds.parameters import BoundParameters
from trunkline.core.bounds.relaxation import Relaxation
from trunkline.core.bounds.splits import best_split
from trunkline.core.problem import Problem
from trunkline.core.routing.stand_ins import for_bound
from trunkline.core.support.arrays import Floats

# Work is counted in cells: the time that a step spends on one row and group, a few nanoseconds.
_WORK_PER_ADVANCE = 15_000_000
_ROWS_PER_SITE = 12  # about what the rounds settle on
_BAN_MARGIN = 1e-9
_MOST_BYTES = 300e6  # in all open branches
_LEAF_PACES = (0.2, 0.02)  # bold, since the levels that are left may not hold the traffic at all


class BoundSearch:
    """Raises a bound for all routes, a little at a time. It never reads the clock.

    While it `is_starting`, a round may gain nothing though the next gains much.
    `branching` says that only branching can raise it further, and `finished` that nothing can.
    """

    def __init__(self, problem: Problem, parameters: BoundParameters | None = None) -> None:
        if problem.is_calendar:
            raise ValueError("a calendar is bounded by its blocks of periods, in `calendar/bound`")
        problem = for_bound(problem)
        self._parameters = parameters or BoundParameters()
        self._schedule, self._splitting = self._parameters.schedule, self._parameters.branching
        self._kernel: Any = None
        self._problem, self._work = problem, self._search(problem)
        self._root: Relaxation | None = None
        self._open: list[tuple[float, int, Relaxation]] = []
        self._ticket = count()
        self._upper = self._ceiling = self._lowest_dropped = math.inf
        self._proved = 0.0
        self.branching, self.finished, self.is_starting = False, False, True

    @property
    def impossible(self) -> bool:
        """Whether the bound has passed what any design could cost, so that none exists."""
        return self.bound >= self._ceiling

    @property
    def bound(self) -> float:
        """No design costs less. It is not cut off at the upper bound, so that a fault shows."""
        proved = max(self._proved, self._root.bound if self._root else 0.0)
        return min(proved, self._lowest_dropped, self._ceiling)

    @property
    def _too_dear(self) -> float:
        """A level is banned from this cost on. The known design's own levels never are."""
        return self._upper * (1 + _BAN_MARGIN) + _BAN_MARGIN

    @property
    def leased(self) -> Floats:
        """Each link's capacity in the relaxation's own solution, before any branching."""
        leased = np.zeros(len(self._problem.links))
        if self._root:
            network, rows = self._root.network, self._root.solution.rows
            size = network.levels.size[network.levels.kind[rows.link], rows.level]
            np.add.at(leased, network.usable[rows.link], size * rows.mass)
        return leased

    def use_compiled(self, compiled: ModuleType) -> None:
        """Take the steps of further rounds under numba, which rounds their sums differently."""
        self._kernel = compiled.compiled_kernel()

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
        yield 3000 * len(network.a)
        schedule, rows = self._schedule, _ROWS_PER_SITE * network.sites
        most = self._most_groups(network, rows, schedule.quick_cells)
        # Untangling pays only once each demand is a group, by when there are twice the rows.
        is_worth = schedule.most_whole_demands < len(network.demands) <= most / 2
        untangled = is_worth and network.suits_untangling
        groups = Commodities.coarse(network, max(8, most), untangled=untangled)
        self._root = root = Relaxation(network, groups, self._parameters)
        root.refine(self._most_groups(network, rows, schedule.first_cells))
        yield 1000 * len(network.a)
        yield from root.first_cuts()
        yield from self._first_cycle(root)
        self.is_starting = False
        yield from self._strengthen(root)
        if self._may_branch(self._root):
            yield from self._branch(self._root.copy())

    def _first_cycle(self, root: Relaxation) -> Iterator[int]:
        """From few groups of demands to as many as are quick."""
        schedule = self._schedule
        pace = schedule.first_pace
        while pace > schedule.last_pace:
            yield from self._round(root, pace)
            pace *= schedule.cooling
            if self._refine(root, schedule.quick_cells):
                pace = max(pace, schedule.refined_pace)

    def _round(self, node: Relaxation, pace: float) -> Iterator[int]:
        return node.round(pace, self._schedule.steps, self._too_dear, kernel=self._kernel)

    def _most_groups(self, network: Network, rows: int, cells: int) -> int:
        """How many groups of demands fit so many cells, in the steps and in pricing every link."""
        return cells // max(rows, len(network.a) // self._schedule.priced_per_cell, 1)

    def _refine(self, root: Relaxation, cells: int) -> bool:
        """Split the groups of demands, if that keeps the steps within so many cells."""
        network, groups = root.network, root.solution.point.commodities.count
        most = min(self._most_groups(network, len(root.solution.rows.link), cells), 3 * groups)
        if groups == len(network.demands) or most < min(1.3 * groups, len(network.demands)):
            return False
        root.refine(most)
        return True

    def _cycle(self, node: Relaxation, pace: float, cooling: float) -> Iterator[int]:
        """The slower it cools, the colder it ends."""
        if self._upper >= self._ceiling:
            yield from node.overshoot()
        last = self._schedule.last_pace * (1 - cooling) / (1 - self._schedule.cooling)
        while pace > last and node.bound < self._upper:
            yield from self._round(node, pace)
            self._proved, pace = max(self._proved, node.bound), pace * cooling

    def _strengthen(self, root: Relaxation) -> Iterator[int]:
        """Keep the first of the dearer steps that pays. Then cool ever more slowly."""
        schedule, network = self._schedule, root.network
        trials = [Relaxation.keep_whole] * _suits_whole(root, schedule.most_whole_demands)
        if network.suits_transit and network.sites <= schedule.most_transit_sites:
            trials.append(Relaxation.add_transit)
        for strengthen in trials:
            trial = root.copy()
            trial.tangle()
            strengthen(trial)
            yield from self._cycle(trial, schedule.changed_pace, schedule.cooling)
            if trial.bound > root.bound * (1 + schedule.gain_to_keep):
                self._root = root = trial
                break  # both together slow the branches by more than they gain
        cooling = schedule.cooling
        while True:
            before, refined = root.bound, self._refine(root, schedule.most_cells)
            pace = schedule.refined_pace if refined else schedule.repeated_pace
            yield from self._cycle(root, pace, cooling)
            worth = schedule.gain_to_repeat if self._may_branch(root) else schedule.gain_to_go_on
            if not refined:
                if root.bound <= before * (1 + worth):
                    return
                cooling = 1 - (1 - cooling) / 2

    def _may_branch(self, root: Relaxation) -> bool:
        point, rows, _ = root.solution
        small = len(rows.link) * point.commodities.count <= self._splitting.most_cells
        return small and not root.network.screened

    def _branch(self, root: Relaxation) -> Iterator[int]:
        """Split the branch with the lowest bound, again and again."""
        self.branching, tuning = True, self._splitting
        root.ban(np.isinf(root.network.levels.cost(np.arange(len(root.network.a)))))
        assert root.banned is not None
        size = 3 * root.solution.point.potentials.nbytes + root.banned.nbytes
        size += 2 * root.solution.point.pool.worth.nbytes
        self._keep(root)
        while self._open and len(self._open) * size < _MOST_BYTES:
            lowest, _, node = heapq.heappop(self._open)
            self._proved = max(self._proved, lowest)
            yield from self._rounds(node, [tuning.splitting_pace], cuts=True)
            if self._drops(node):
                continue
            if split := best_split(node, tuning):
                for half in split.halves:
                    child = node.copy()
                    child.require(half) if isinstance(half, Cut) else child.ban(half)
                    yield from self._rounds(
                        child, (tuning.first_pace, tuning.second_pace), cuts=False
                    )
                    self._keep(child)
                continue
            yield from self._rounds(node, _LEAF_PACES, cuts=True)
            yield from node.overshoot()
            if node.bound <= lowest * (1 + 1e-9):
                return  # the links' levels are all fixed, and the relaxation fits them
            self._keep(node)
        self._proved = max(self._proved, self._open[0][0] if self._open else math.inf)

    def _rounds(self, node: Relaxation, paces: Sequence[float], *, cuts: bool) -> Iterator[int]:
        for pace in paces:
            if node.bound < self._upper:
                yield from node.round(
                    pace, self._splitting.steps, self._too_dear, cuts=cuts, kernel=self._kernel
                )

    def _keep(self, node: Relaxation) -> None:
        if not self._drops(node):
            heapq.heappush(self._open, (node.bound, next(self._ticket), node))

    def _drops(self, node: Relaxation) -> bool:
        """Give up a branch that holds no cheaper design, but remember its bound."""
        if is_beaten := node.bound >= self._upper:
            self._lowest_dropped = min(self._lowest_dropped, node.bound)
        return is_beaten


def _suits_whole(root: Relaxation, most: int) -> bool:
    """Whether many of the links in use hold only a few demands."""
    network, (point, rows, _) = root.network, root.solution
    levels, volume = network.levels, network.volume
    if not (network.unsplit and len(volume) == point.commodities.count <= most):
        return False
    size = levels.free[rows.link] + levels.size[levels.kind[rows.link], rows.level]
    return bool(rows.mass @ (size < 8 * np.median(volume)) > 0.3 * rows.mass.sum())
