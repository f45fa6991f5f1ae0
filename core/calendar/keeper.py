"""The best calendar of a run, and what it is compared with."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from trunkline.core.calendar.costing import Costing, Routes, own_routes, static_design
from trunkline.core.calendar.timeline import Timeline
from trunkline.core.calendar.unchanged import cost_unchanged, lifetime
from trunkline.core.design import Design
from trunkline.core.errors import InputError
from trunkline.core.periods import Unchanged
from trunkline.core.problem import Problem
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.running.record import Record
from trunkline.core.search.today import offer_today


class Keeper:
    """Costs what is offered, and keeps the `record`'s design complete with its comparisons."""

    def __init__(self, problem: Problem, record: Record) -> None:
        self.record, self.timeline = record, Timeline(problem)
        self.costing = Costing(self.timeline)
        self.peak = self.timeline.sized(0, self.timeline.count)
        earlier = record.design and record.design.calendar
        self._day_one = earlier.day_one if earlier else None
        self._unchanged: Unchanged | None = earlier.unchanged if earlier else None

    def offer_found(self, routes: Sequence[Routes]) -> None:
        """Offer each period's routes, which a search holds to be feasible."""
        self.keep(self.record.built(lambda: self.costing.design(routes)))

    def offer_constant(self, routes: Routes, *, even_if_equal: bool = False) -> None:
        """Offer routes for the whole term, as a calendar and as a plan for day one, if they fit."""
        self._note_day_one(routes)
        with suppress(InputError):
            self.keep(
                self.costing.design([routes] * self.timeline.count), even_if_equal=even_if_equal
            )

    def offer_day_one(self, routes: Routes) -> None:
        """The same, but the calendar is made only if the best so far is dearer than day one."""
        self._note_day_one(routes)
        if self._day_one is not None and self._day_one < self.record.cost:
            self.offer_constant(routes)
        self.keep(None)

    def day_one_design(self, routes: Routes) -> Design | None:
        """What the routes need if everything is decided today, or None if they do not fit."""
        try:
            return static_design(self.peak, routes)
        except InputError:
            return None

    def _note_day_one(self, routes: Routes) -> None:
        if design := self.day_one_design(routes):
            self._day_one = min(design.cost, math.inf if self._day_one is None else self._day_one)

    def compare_with_today(self) -> Iterator[None]:
        """Find how long today's network lasts, and offer it if it does. Yields between tries."""
        problem = self.timeline.problem
        if any(problem.links[index].existing for index in problem.standing_links):
            self._unchanged = self._unchanged or (yield from lifetime(problem))
        if scheme_of(problem).by_metrics or (
            self._unchanged and self._unchanged.full_after is None
        ):
            offer_today(self.peak, today := Record())
            if today.design:
                self.offer_day_one(own_routes(today.design))
        self.keep(None)

    def keep(self, design: Design | None, *, even_if_equal: bool = False) -> None:
        """Keep a calendar if it is the best so far."""
        record = self.record
        if design and even_if_equal and design.cost <= record.cost * (1 + 1e-12):
            record.design = design
        record.offer(design)
        if not ((best := record.design) and best.calendar):
            return
        unchanged = self._unchanged and replace(
            self._unchanged, cost=cost_unchanged(self.timeline.problem, best)
        )
        if (best.calendar.day_one, best.calendar.unchanged) != (self._day_one, unchanged):
            calendar = replace(best.calendar, day_one=self._day_one, unchanged=unchanged)
            record.design = replace(best, calendar=calendar)
