"""One worker's search where demands may split: whole routes and parts in turn."""

import math
from collections.abc import Iterator, Sequence
from itertools import repeat
from types import ModuleType

from trunkline.core.auto.parameters import USUAL, Parameters
from trunkline.core.auto.searcher import SplitRouting
from trunkline.core.design import Design, design_if_feasible
from trunkline.core.problem import Problem
from trunkline.core.routing.feasibility import Routing
from trunkline.core.search.chain import Chain
from trunkline.core.split.search import SplitSearch, searches_all_at_once
from trunkline.core.split.trimming import trimmed
from trunkline.core.support.achieved import Achieved
from trunkline.core.support.arrays import Floats

_SINGULAR = (
    "Rounding errors made the search for split routes lose a routing, which it worked out again. "
    "The design has been checked as usual."
)


class SplitChain:
    """A Searcher. If `by_rounds`, both searches get all of every piece of work.

    Whole routes are then searched exactly as they would be without splits, so the design cannot be
    dearer than that run's.
    """

    def __init__(
        self,
        problem: Problem,
        first: Routing,
        seed: Sequence[int],
        *,
        earlier: Routing | None,
        start: Design | None,
        by_rounds: bool,
        parameters: Parameters = USUAL,
    ) -> None:
        self._problem, self._first, self._by_rounds = problem, first, by_rounds
        self._p = p = parameters.split
        unsplit = trimmed(problem, p.turns)
        self._must_split = unsplit is not problem
        self._side_by_side = by_rounds and not self._must_split
        self._whole = Chain(unsplit, first, seed, earlier=earlier, parameters=parameters.search)
        self._parts, self._whole_cost = SplitSearch(problem, seed, start, p), math.inf
        self._turns = self._plan()
        self._is_splitting, self._until = next(self._turns)
        self._spent = 0.0  # as if without numba
        self._reported = (math.inf, 0)
        self._latest: list[Routing] = []  # whole routes that the other search has not seen
        self._broken: list[Routing] = []  # those that break a rule, for the record to tell of

    def _plan(self) -> Iterator[tuple[bool, float]]:
        """Each turn: whether it searches parts, and the share of all the work at which it ends.

        Where demands are small beside the circuits, parts save next to nothing, and the time is
        better spent on whole routes. Parts then only polish the result.
        """
        p, is_small = self._p.turns, searches_all_at_once(self._problem, self._p)
        if self._must_split:
            yield False, p.first_whole / 2 if is_small else p.shaping
            yield from repeat((True, 1.0))
        if is_small:
            yield False, p.first_whole
            yield True, p.first_parts
            if not self._parts_lead and self._parts.work < p.fair_trial:
                yield True, 2 * p.first_parts
            if self._parts_lead or self._whole_cost == math.inf:
                yield True, 1.0
        yield False, p.last_whole
        while True:
            yield True, 1.0
            yield False, 1.0

    @property
    def _parts_lead(self) -> bool:
        return self._parts.cost < self._whole_cost * (1 - self._p.turns.clear_gain)

    @property
    def work(self) -> int:
        return self._whole.work + self._parts.work

    @property
    def counts(self) -> dict[str, Achieved]:
        """What the moves and starts of both searches have done."""
        walks = {f"walk: {style}": count for style, count in self._parts.counts.items()}
        return self._whole.counts | walks

    @property
    def note(self) -> str:
        """What the user should know of the search, if anything."""
        return _SINGULAR if self._parts.met_singular_basis else ""

    @property
    def stalled(self) -> bool:
        is_beaten = self._parts_lead and not self._side_by_side
        return self._parts.stalled and (self._whole.stalled or is_beaten or self._must_split)

    @property
    def speedup(self) -> float:
        return 1.0 if self._is_splitting or self._by_rounds else self._whole.speedup

    def use_compiled(self, compiled: ModuleType) -> None:
        """Search whole routes under numba."""
        self._whole.use_compiled(compiled)

    def guide(self, leased: Floats) -> None:
        """Pass the relaxation's capacities on to the search for whole routes."""
        self._whole.guide(leased)

    def advance(self, work: float, work_left: float) -> None:
        if self._side_by_side:
            self._whole.advance(work, work_left)
            self._hand_over()
            self._parts.advance(work, work_left)
            return
        factor, before = self.speedup, self.work
        left = max(self._until * (self._spent * factor + work_left) - self._spent * factor, 1.0)
        if self._is_splitting:
            self._parts.advance(work, work_left)
        else:
            self._whole.advance(min(work, left), left)
        self._spent += (self.work - before) / factor
        is_stalled = (self._parts if self._is_splitting else self._whole).stalled
        if is_stalled or (left <= work and self._until < 1) or self._whole_has_failed(work_left):
            self._whole.wrap_up()
            self._hand_over()
            self._is_splitting, self._until = next(self._turns)

    def _whole_has_failed(self, work_left: float) -> bool:
        """Whether half of the work has gone on whole routes, and there is still no design."""
        is_late = not self._is_splitting and self._spent * self.speedup > work_left
        return (
            is_late and self._parts.cost == math.inf and not (self._latest or self._parts.stalled)
        )

    def wrap_up(self) -> None:
        """Make a design of whatever is under way, with few parts."""
        self._whole.wrap_up()
        self._hand_over()
        self._parts.wrap_up()

    def news(self) -> list[Routing | SplitRouting]:
        if self._broken:
            return [self._broken.pop()]
        if not (self._is_splitting or self._side_by_side):
            # Costing each of them here as well would take time from the search.
            found = self._whole.news()
            self._latest = found or self._latest
            if found and not self._must_split:
                return [*found]
        else:
            self._hand_over()
        best = self._parts.cost, self._parts.extra_parts
        if best[0] == math.inf or best == self._reported:
            return []
        self._reported, (routes, splits) = best, self._parts.best()
        routes = [route or first for route, first in zip(routes, self._first.routes, strict=True)]
        return [SplitRouting(routes, self._first.backups, splits)]

    def _hand_over(self) -> None:
        routings, self._latest = self._whole.news() or self._latest, []
        for routing in routings:
            if self._must_split:
                self._parts.start_from(routing.routes)
            elif design := design_if_feasible(self._problem, *routing):
                self._whole_cost = min(self._whole_cost, design.cost)
                self._parts.adopt(design)
            else:
                self._broken.append(routing)
