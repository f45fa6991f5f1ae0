"""Running a method: as a stream of progress events, or in one call."""

import math
from collections.abc import Generator
from dataclasses import replace
from typing import Any, Self

from trunkline.core.classic.method import classic_refusal, run_classic
from trunkline.core.design import (
    Design,
    Part,
    design_if_feasible,
    metric_design_if_feasible,
    parts_of,
)
from trunkline.core.errors import InputError, NoDesignError, contradiction
from trunkline.core.problem import Demand, Problem, Route
from trunkline.core.result import Progress, Result, Stop
from trunkline.core.routing.feasibility import Routing, first_routes, lawful_part
from trunkline.core.routing.kept import kept_metrics
from trunkline.core.routing.metric_rules import spelled_out
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.routing.shortest import Metrics
from trunkline.core.running.record import Record
from trunkline.core.running.remarks import contract_notes, explained, sample_notes
from trunkline.core.running.unfinished import unfinished_notes
from trunkline.core.settings import Settings, seconds_allowed

_METRIC_OF_THE_LONGEST = 1000
_UNSUITED = "The earlier design does not suit this problem, so it was not used."


class Run:
    """A solve in progress. Iterate to make it work; between events it is paused.

    `start` is an earlier result for auto or exact to go on from. Use a `with` block, or call
    `close`, so that its worker processes end if you stop early.
    """

    def __init__(
        self, problem: Problem, settings: Settings | None = None, *, start: Result | None = None
    ) -> None:
        self.problem = problem
        self.settings = settings or Settings()
        self._record = Record()
        self._events = self._work(start)

    def _work(self, start: Result | None) -> Generator[Progress, None, None]:
        problem, settings, record = self.problem, self.settings, self._record
        if scheme_of(problem).by_metrics and settings.method != "auto":
            raise InputError(f"the {settings.method} method does not route by metrics; use auto")
        if problem.is_calendar and settings.method != "auto":
            raise InputError(f"the {settings.method} method does not plan a calendar; use auto")
        if problem.by_samples and settings.method != "auto":
            raise InputError(f"the {settings.method} method does not size by samples; use auto")
        problem.check_priced()
        if settings.method == "classic" and (refusal := classic_refusal(problem)):
            raise InputError(f"the classic method {refusal}; use auto or exact")
        deadline = seconds_allowed(settings)
        if problem.is_calendar:
            from trunkline.core.calendar.method import run_calendar

            routes = _carry_calendar_over(start, problem, record) if start else []
            yield from run_calendar(problem, settings, record, deadline, routes)
            return
        if settings.method == "classic":
            first_routes(problem)
            if problem.standing_links:
                from trunkline.core.search.today import offer_today

                offer_today(problem, record)
            yield from run_classic(problem, settings, record, deadline)
            return
        # Loading these would take longer than a whole classic run on a small problem.
        from trunkline.core.auto.method import run_auto
        from trunkline.core.exact.method import run_exact

        if start:
            _carry_over(start, problem, record)
        try:
            first = _first_routes(problem, record)
        except NoDesignError as error:
            if error.proved or settings.method != "exact":  # where the programme may find some
                raise
            first = None
        if first and settings.method == "auto":
            yield from run_auto(problem, settings, record, first, deadline)
        else:
            yield from run_exact(problem, settings, record, first, deadline)

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Progress:
        self._record.resume()
        try:
            return next(self._events)
        except NoDesignError as refusal:
            raise explained(refusal, self.problem) from None
        finally:
            self._record.pause()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def close(self) -> None:
        """Stop for good. `result` still works."""
        self._events.close()

    def result(self) -> Result:
        """The best so far, at any time. Raises NoDesignError if there is no design yet."""
        record = self._record
        reason = str(record.stop_reason or Stop.EARLY)
        if record.design is None:
            raise NoDesignError(reason, proved=False)
        result = Result(
            problem=self.problem,
            settings=self.settings,
            design=record.design,
            lower_bound=record.lower_bound,
            bound_scope=record.bound_scope,
            seconds=record.seconds,
            stop_reason=reason,
            engine=record.engine,
            history=tuple(record.history),
            notes=(
                *record.notes,
                *contract_notes(self.problem, record.design),
                *sample_notes(self.problem),
            ),
        )
        return replace(result, notes=(*result.notes, *unfinished_notes(result)))


def _first_routes(problem: Problem, record: Record) -> Routing:
    """Where none are found, those of a design that is already known will do."""
    try:
        return first_routes(problem)
    except NoDesignError as error:
        if record.design is None:
            raise
        if error.proved:
            record.discard_bounds(contradiction(f"This design disproves the finding: {error}."))
        return Routing(list(record.design.routes), list(record.design.backups))


def _carried(start: Result, problem: Problem) -> tuple[Routing, dict[int, list[Part]]]:
    """An earlier design's routes and parts, on this problem's links of the same ids."""
    ids = [link.id for link in start.problem.links]
    position = {link.id: index for index, link in enumerate(problem.links)}
    earlier = {demand.id: index for index, demand in enumerate(start.problem.demands)}

    def renumbered(route: Route) -> Route:
        return tuple(position.get(ids[index], -1) for index in route)

    def carried(routes: tuple[Route, ...], demand: Demand) -> Route:
        return renumbered(routes[earlier[demand.id]]) if demand.id in earlier else ()

    own = start.design.routes
    if start.design.metrics:
        own = tuple(parts_of(start.problem, start.design, k)[0].route for k in earlier.values())
    routes = [carried(own, demand) for demand in problem.demands]
    backups = [carried(start.design.backups, d) if d.protect else () for d in problem.demands]
    splits = {
        index: [Part(renumbered(route), volume) for route, volume in parts]
        for index, demand in enumerate(problem.demands)
        if scheme_of(problem).splits
        and (parts := start.design.splits.get(earlier.get(demand.id, -1)))
    }
    return Routing(routes, backups), splits


def _carried_metrics(start: Result, problem: Problem) -> Metrics:
    """An earlier design's links that are up, by id. Pinned routes are best followed by distance."""
    earlier, design, kept = start.problem, start.design, kept_metrics(problem)
    metrics = design.metrics
    if not scheme_of(earlier).by_metrics:
        lengths = {i: earlier.links[i].distance for i, k in design.leases.items() if k.capacity}
        scale = _METRIC_OF_THE_LONGEST / (max(lengths.values(), default=0.0) or 1.0)
        metrics = {i: (max(1, round(length * scale)), None) for i, length in lengths.items()}
    position = {link.id: index for index, link in enumerate(problem.links) if link.allowed}
    moved = ((position.get(earlier.links[index].id), both) for index, both in metrics.items())
    return spelled_out(problem, {i: kept.get(i, both) for i, both in moved if i is not None})


def _at_month(start: Result, month: float) -> Result:
    """An earlier calendar's routes in the period that ends then or next, or else in its last."""
    if not start.design.calendar:
        return start
    periods = start.design.calendar.periods
    return replace(start, design=next((p for p in periods if p.end >= month), periods[-1]).design)


def _carried_periods(start: Result, problem: Problem) -> list[Routing | Metrics]:
    """An earlier design's routes or metrics for each of this problem's periods."""
    months = (problem.term_months * (k + 1) / problem.periods for k in range(problem.periods))
    earlier = [_at_month(start, month) for month in months]
    if scheme_of(problem).by_metrics:
        return [_carried_metrics(each, problem) for each in earlier]
    return [_carried(each, problem)[0] for each in earlier]


def carried_design(start: Result, problem: Problem) -> Design | None:
    """The earlier design's routes or metrics, costed for this problem, if they all suit it."""
    if problem.is_calendar:
        from trunkline.core.calendar.costing import build_calendar

        try:
            return build_calendar(problem, _carried_periods(start, problem))
        except InputError:
            return None
    start = _at_month(start, math.inf)
    if scheme_of(problem).by_metrics:
        return metric_design_if_feasible(problem, _carried_metrics(start, problem))
    routing, splits = _carried(start, problem)
    return design_if_feasible(problem, *routing, splits)


def _carry_over(start: Result, problem: Problem, record: Record) -> None:
    """Keep as much of an earlier design as suits this problem, and its bound if it is the same."""
    record.offer(carried_design(start, problem))
    start = _at_month(start, math.inf)
    if scheme_of(problem).by_metrics:
        record.starts += filter(None, [_carried_metrics(start, problem)])
    elif record.design is None:
        kept = lawful_part(problem, _carried(start, problem)[0])
        record.earlier = kept if any(kept.routes) else None
    if not (record.design or record.earlier or record.starts):
        record.notes.append(_UNSUITED)
    elif record.design and start.bound_scope == "all-routes" and start.problem == problem:
        record.raise_bound(start.lower_bound)


def _carry_calendar_over(
    start: Result, problem: Problem, record: Record
) -> list[Routing | Metrics]:
    """The same for a calendar. Returns each period's routes, of which some may be missing."""
    record.offer(design := carried_design(start, problem))
    if design and design.calendar and (own := start.design.calendar) and start.problem == problem:
        calendar = replace(design.calendar, day_one=own.day_one, unchanged=own.unchanged)
        record.design = replace(design, calendar=calendar)
        record.raise_bound(start.lower_bound)
    carried = _carried_periods(start, problem)
    routes = [lawful_part(problem, each) if isinstance(each, Routing) else each for each in carried]
    if record.design or any(
        any(each.routes) if isinstance(each, Routing) else each for each in routes
    ):
        return routes
    record.notes.append(_UNSUITED)
    return []


def solve(
    problem: Problem,
    settings: Settings | None = None,
    *,
    start: Result | None = None,
    **changes: Any,
) -> Result:
    """Solve `problem` to the end. Keywords, such as `time_limit=5`, are fields of Settings."""
    with Run(problem, replace(settings or Settings(), **changes), start=start) as run:
        for _ in run:
            pass
        return run.result()
