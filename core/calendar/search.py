"""One worker's search for a calendar: auto's searches, on one block of periods after another.

It begins with one routing for the whole term, on a coarse timeline. Then it searches each block at
the prices that the rest of the calendar leaves, until none gains. Then it makes the timeline finer,
or shakes the calendar, and does the same again.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from random import Random
from types import ModuleType
from typing import NamedTuple

from trunkline.core.auto.searcher import Periods
from trunkline.core.auto.solver_worker import Task
from trunkline.core.calendar.blocks import Block, Turns, steady_block, whole_block
from trunkline.core.calendar.costing import Costing, Routes, Usage, static_design
from trunkline.core.calendar.parameters import USUAL, Parameters
from trunkline.core.calendar.stages import WORK_PER_ITEM, Stages, Work
from trunkline.core.calendar.stand_ins import SharedPrices
from trunkline.core.calendar.steps import StepPrices
from trunkline.core.calendar.timeline import Timeline, coarse_cuts, finer_cuts
from trunkline.core.errors import InputError
from trunkline.core.pricing.staircase import rounded_reach
from trunkline.core.running.pacing import Length
from trunkline.core.support.arrays import Floats

_BELOW_ROUNDING = 1 - 1e-9


class Draft(NamedTuple):
    """What each period's routes ask, and the calendar's cost."""

    usages: tuple[Usage, ...]
    cost: float

    @property
    def routes(self) -> list[Routes]:
        """Each period's."""
        return [usage.routes for usage in self.usages]


class CalendarSearch:
    """The task's problem is the calendar. The first worker also plans for day one."""

    speedup = 1.0  # its work is counted as it would be without numba

    def __init__(self, task: Task, seed: Sequence[int], parameters: Parameters = USUAL) -> None:
        self._task, self._p, self._is_first = task, parameters, not seed[-1]
        self._rng = Random(repr([int(number) for number in seed]))
        self._stages = Stages(task, seed, parameters)
        self._news: dict[str, Routes | Periods] = {}
        self.work, self._day_one = 0, math.inf
        self._use(coarse_cuts(task.problem, parameters.first_periods, task.periods))
        self._steps = self._plan()

    def _use(self, cuts: Sequence[int]) -> None:
        """Begin on a timeline."""
        self._timeline = Timeline(self._task.problem, cuts)
        self._costing, self._turns = Costing(self._timeline), Turns(self._timeline.count)
        self._prices = StepPrices(self._costing, self._p)
        self._best: Draft | None = None
        self._stale, done = 0, self._stages.done
        self._finer = finer_cuts(self._timeline, self._p.most_periods)
        is_wanted = 0 < len(self._finer) <= self._p.wanted_periods + 1
        self._refine_at = done + self._p.refine_after * (1 - done) if is_wanted else math.inf

    def _plan(self) -> Work[None]:
        draft = yield from self._begun()
        while True:
            draft = yield from self._descended(draft)
            assert self._best
            is_settled = self._stale >= self._p.shakes_before_refining
            if self._finer and (is_settled or self._stages.done >= self._refine_at):
                draft = yield from self._refined(self._best)
            else:
                is_near = draft.cost <= self._best.cost * (1 + self._p.leeway)
                self._stale += 1
                draft = yield from self._shaken(draft if is_near else self._best)

    def _begun(self) -> Work[Draft]:
        """The calendar that was given, or one routing for the whole term."""
        timeline, given = self._timeline, self._task.periods
        resumed = given and (yield from self._costed([given[k - 1] for k in timeline.cuts[1:]]))
        start = next(iter([*given[-1:], *self._task.starts]), None)
        if self._is_first:
            peak = timeline.sized(0, timeline.count)
            for start in (yield from self._stages.searched(peak, start, self._p.day_one)):  # noqa: B020
                self._note_day_one(start)
                yield from self._costed([start] * timeline.count)
        if not resumed:
            block = whole_block(timeline, range(timeline.count), ())
            yield from self._rerouted(None, block, start, self._p.whole_term)
        while not self._best:
            yield from self._each_period_apart()
        return self._best

    def _each_period_apart(self) -> Work[None]:
        """For where no routing fits the peaks of all periods together."""
        timeline, routes = self._timeline, list[Routes]()
        for period in range(timeline.count):
            found = yield from self._stages.searched(timeline.sized(period), None, self._p.day_one)
            routes += found[-1:]
        self._stale += 1
        if len(routes) == timeline.count:
            yield from self._costed(routes)
        elif cuts := finer_cuts(timeline, timeline.problem.periods):
            self._use(cuts)

    def _descended(self, draft: Draft) -> Work[Draft]:
        """Search blocks until none gains."""
        while self._stages.done < self._refine_at and (periods := self._turns.take()):
            before = draft.cost
            if block := steady_block(self._timeline, periods, draft.usages):
                given = draft.routes[periods[-1]]
                found = yield from self._rerouted(draft, block, given, self._p.block)
                draft = found if found and found.cost < before * _BELOW_ROUNDING else draft
            self._turns.note(periods, has_gained=draft.cost < before * (1 - self._p.least_gain))
        return draft

    def _shaken(self, draft: Draft) -> Work[Draft]:
        """A calendar that may be dearer: a block is routed anew, with less regard for the rest."""
        timeline, rng = self._timeline, self._rng
        periods = range(*sorted(rng.sample(range(timeline.count + 1), 2)))
        block = whole_block(timeline, periods, draft.usages)
        self._turns.shaken(periods)
        if rng.random() < self._p.shakes_at_shared_prices:
            cuts = sorted({0, periods.start, periods.stop, timeline.count})
            prices = SharedPrices(self._costing, cuts, self._p)
            stand_in = prices.problem(cuts.index(periods.start), block.traffic)
        else:
            kept = {k: need for k, need in block.anyway.items() if rng.random() > self._p.forgotten}
            noise = [math.exp(rng.gauss(0, self._p.noise)) for _ in timeline.problem.links]
            stand_in = yield from self._prices.problem(
                block._replace(anyway=kept), self._reach, noise
            )
        found = yield from self._stages.searched(stand_in, None, self._p.block)
        return (yield from self._best_with(draft, block, found)) or draft

    def _refined(self, draft: Draft) -> Work[Draft]:
        coarse, cuts = self._timeline.cuts, self._finer
        self._use(cuts)
        finer = yield from self._costed(
            [draft.routes[bisect_left(coarse, k) - 1] for k in cuts[1:]]
        )
        assert finer  # no period has more traffic than the one that it was part of
        return finer

    def _rerouted(
        self, draft: Draft | None, block: Block, given: Routes | None, length: Length
    ) -> Work[Draft | None]:
        """The calendar with the best routes that a search finds for a block."""
        stand_in = yield from self._prices.problem(block, self._reach)
        found = yield from self._stages.searched(stand_in, given, length)
        return (yield from self._best_with(draft, block, found))

    @property
    def _reach(self) -> float:
        """A need that no link is likely to pass. It is a round number, so that prices are kept."""
        if not self._best:
            return math.inf
        most = max(need for usage in self._best.usages for need in usage.needs.values())
        return rounded_reach(self._p.reach * most)

    def _best_with(
        self, draft: Draft | None, block: Block, found: Sequence[Routes]
    ) -> Work[Draft | None]:
        drafts = []
        for new in found:
            routes = block.applied(draft.routes, new) if draft else [new] * len(block.periods)
            drafts.append((yield from self._costed(routes, draft)))
            if all(own == new for own in routes):
                self._note_day_one(new)
        return min(filter(None, drafts), key=lambda each: each.cost, default=None)

    def _costed(self, routes: Sequence[Routes], like: Draft | None = None) -> Work[Draft | None]:
        """None if they break a rule. Periods that are as in `like` are not worked out again."""
        usages, items = list[Usage](), 0
        for period, own in enumerate(routes):
            if like and like.usages[period].routes == own:
                usages.append(like.usages[period])
                continue
            try:
                usages.append(self._costing.usage(period, own))
            except InputError:
                return None
            items += self._stages.demands + len(usages[-1].needs)
        draft = Draft(tuple(usages), self._costing.cost(usages))
        if not self._best or draft.cost < self._best.cost * _BELOW_ROUNDING:
            self._best, self._stale, cuts = draft, 0, self._timeline.cuts
            own_periods = (routes[bisect_left(cuts, k + 1) - 1] for k in range(cuts[-1]))
            self._news["calendar"] = Periods(tuple(own_periods))
        yield WORK_PER_ITEM * items
        return draft

    def _note_day_one(self, routes: Routes) -> None:
        try:
            cost = static_design(self._timeline.sized(0, self._timeline.count), routes).cost
        except InputError:
            return
        if cost < self._day_one:
            self._day_one, self._news["day one"] = cost, routes

    @property
    def stalled(self) -> bool:
        """Whether many shakes have led to nothing better."""
        return self._stale >= max(self._p.stale_shakes * self._stages.demands, self._p.least_shakes)

    def use_compiled(self, compiled: ModuleType) -> None:
        """Search the blocks under numba."""
        self._stages.use_compiled(compiled)

    def guide(self, leased: Floats) -> None:
        """The bound has a relaxation for each block, so none is used."""

    def advance(self, work: float, work_left: float) -> None:
        """Spend about `work`, planning to have finished by the time `work_left` is spent."""
        end, self._stages.left = self.work + work, max(work_left, 1.0)
        while self.work < end and not self.stalled:
            self._stages.spend(spent := max(int(next(self._steps)), 1))
            self.work += spent

    def wrap_up(self) -> None:
        """Make a calendar of the search that is under way."""
        self._stages.left, search = 1.0, self._stages.under_way
        while search and self._stages.under_way is search:
            next(self._steps)

    def news(self) -> list[Routes | Periods]:
        """The best calendar and the best routes for day one, in that order, where they are new."""
        for routes in () if self._best else self._stages.news():  # so that a run soon has a plan
            self._note_day_one(routes)
        found, self._news = self._news, {}
        return [found[kind] for kind in sorted(found)]
