"""One of auto's searches after another, each on a one-period problem, within one worker's time."""

import math
from collections.abc import Generator, Sequence
from types import ModuleType
from typing import TypeVar

from trunkline.core.auto.searcher import Searcher, unsplit
from trunkline.core.auto.solver_worker import Task, searcher_for
from trunkline.core.calendar.costing import Routes
from trunkline.core.calendar.parameters import Parameters
from trunkline.core.problem import Problem
from trunkline.core.routing.feasibility import Routing, completed
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.running.pacing import ALL_BUT_DONE, Length, demands_counted, share_done

Outcome = TypeVar("Outcome")
Work = Generator[float, None, Outcome]
"""Yields the work that it has done, as it would count without numba."""

WORK_PER_ITEM = 300  # to cost a link or demand in one period, or to set it up for a search
_CHUNK = 60_000
_COMPARED = 2  # of a search's last findings, since each of its stages counts costs in its own way


class Stages:
    """`left` is the work that the run has left, and `done` the share that it has behind it."""

    def __init__(self, task: Task, seed: Sequence[int], parameters: Parameters) -> None:
        self._task, self._seed, self._count = task, seed, 0
        self.demands = demands_counted(task.problem)
        by_metrics = scheme_of(task.problem).by_metrics
        self._size = self.demands * (parameters.by_metrics if by_metrics else 1)
        self._compiled: ModuleType | None = None
        self.under_way: Searcher | None = None
        self._found: list[Routes] = []
        self.left, self.done = math.inf, 0.0

    def use_compiled(self, compiled: ModuleType) -> None:
        """Search under numba from now on."""
        self._compiled = compiled
        if self.under_way:
            self.under_way.use_compiled(compiled)

    def spend(self, work: float) -> None:
        """Take note of work that was done, in a search or between two."""
        self.done = min(share_done(self.done, min(work / self.left, 0.5), 1), ALL_BUT_DONE)
        self.left = max(self.left - work, 1.0)

    def searched(
        self, problem: Problem, given: Routes | None, length: Length
    ) -> Work[list[Routes]]:
        """What a search finds, the best last. Of `given` routes some may be missing."""
        task, self._count = self._task._replace(problem=problem, starts=()), self._count + 1
        if isinstance(given, Routing):
            task = task._replace(first=completed(given, task.first), earlier=given)
        elif given:
            task = task._replace(starts=(given,))
        self.under_way = search = searcher_for(task, (*self._seed, self._count))
        self._found = []
        if self._compiled:
            search.use_compiled(self._compiled)
        yield WORK_PER_ITEM * (len(problem.links) + len(problem.demands))
        done = 0.0
        # The stage's length follows the run's, which is known better as its speed is measured.
        while not search.stalled:
            whole = length.work(self.left / (1 - self.done), self._size)
            if (left := min((1 - done) * whole, self.left - 1)) < 1:
                break
            factor, before = 1.0 if task.by_rounds else search.speedup, search.work
            search.advance(min(left, _CHUNK) * factor, left * factor)
            spent = max((search.work - before) / factor, 1)
            done = share_done(done, spent, left)
            yield spent
        search.wrap_up()
        self.news()
        self.under_way = None
        return self._found[-_COMPARED:]

    def news(self) -> list[Routes]:
        """What the search under way has found since the last call."""
        news = list(map(unsplit, self.under_way.news())) if self.under_way else []
        self._found += news
        return news
