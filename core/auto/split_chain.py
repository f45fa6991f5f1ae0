"""One worker's search where demands may split: whole routes first, then parts."""

import math
from collections.abc import Sequence
from types import ModuleType
from typing import NamedTuple

from trunkline.core.design import Design, Part, design_if_feasible
from trunkline.core.problem import Problem, Route
from trunkline.core.routing.feasibility import Routing
from trunkline.core.search.chain import Chain
from trunkline.core.split.search import SplitSearch, searches_all_at_once

# The share of the work for whole routes: where parts are searched over the whole network, and
# where they only polish it region by region.
_BRIEF, _LONG = 0.15, 0.7


class SplitRouting(NamedTuple):
    """What `build_design` takes."""

    routes: list[Route]
    backups: list[Route]
    splits: dict[int, list[Part]]


class SplitChain:
    """As a Chain. If `side_by_side`, both searches get all of every piece of work.

    Whole routes are then searched exactly as they would be without splits, so the design cannot be
    dearer than that run's.
    """

    def __init__(
        self,
        problem: Problem,
        first: Routing,
        seed: Sequence[int],
        whole: Chain,
        start: Design | None,
        *,
        side_by_side: bool,
    ) -> None:
        self._problem, self._first, self._side_by_side = problem, first, side_by_side
        self._whole, self._parts = whole, SplitSearch(problem, seed, start)
        self._share = _BRIEF if searches_all_at_once(problem) else _LONG
        self._is_splitting, self._reported = False, math.inf
        self._spent = 0.0  # on whole routes, as if without numba

    @property
    def work(self) -> int:
        """The work done so far."""
        return self._whole.work + self._parts.work

    @property
    def stalled(self) -> bool:
        """Whether more work is unlikely to find anything."""
        return self._parts.stalled and (self._whole.stalled or not self._side_by_side)

    @property
    def speedup(self) -> float:
        """How much faster than plain Python the next work will be done."""
        return 1.0 if self._is_splitting else self._whole.speedup

    def use_compiled(self, compiled: ModuleType) -> None:
        """Search whole routes under numba."""
        self._whole.use_compiled(compiled)

    def advance(self, work: float, work_left: float) -> None:
        """Spend about `work`, planning to have finished by the time `work_left` is spent."""
        if self._side_by_side:
            self._whole.advance(work, work_left)
            self._hand_over()
            self._parts.advance(work, work_left)
        elif self._is_splitting:
            self._parts.advance(work, work_left)
        else:
            spent = self._spent * self.speedup
            left = max(self._share * (spent + work_left) - spent, 1.0)
            self._spent += work / self.speedup
            self._whole.advance(min(work, left), left)
            if left <= work or self._whole.stalled:
                self._whole.wrap_up()
                self._hand_over()
                self._is_splitting = True

    def wrap_up(self) -> None:
        """Make a design of whatever is under way, with few parts."""
        self._whole.wrap_up()
        self._hand_over()
        self._parts.wrap_up()
        self._reported = math.inf

    def news(self) -> list[Routing | SplitRouting]:
        """The routings found since the last call that may be the best so far."""
        self._hand_over()
        cost = self._parts.cost
        if cost == math.inf or (cost >= self._reported and not self._parts.stalled):
            return []
        self._reported, (routes, splits) = cost, self._parts.best()
        routes = [route or first for route, first in zip(routes, self._first.routes, strict=True)]
        return [SplitRouting(routes, self._first.backups, splits)]

    def _hand_over(self) -> None:
        for routing in self._whole.news():
            if design := design_if_feasible(self._problem, *routing):
                self._parts.adopt(design)
