"""A calendar's run, as a stream of progress events."""

import contextlib
import time
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice

from trunkline.core.auto.method import finish, numba_for, run_auto, run_workers
from trunkline.core.auto.scheduler import Scheduler
from trunkline.core.auto.searcher import Finding, Periods, Prover, Searcher, unsplit
from trunkline.core.auto.solver_worker import SolverWorker, Task
from trunkline.core.calendar.bound import CalendarBound
from trunkline.core.calendar.costing import Routes, own_routes
from trunkline.core.calendar.keeper import Keeper
from trunkline.core.calendar.parameters import USUAL
from trunkline.core.calendar.search import CalendarSearch
from trunkline.core.calendar.tidying import tidied
from trunkline.core.calendar.timeline import Timeline
from trunkline.core.errors import NoDesignError
from trunkline.core.metric.starts import first_metrics
from trunkline.core.problem import Problem
from trunkline.core.result import Progress, Stop
from trunkline.core.routing.feasibility import Routing, first_routes, overload_words
from trunkline.core.routing.metrics import network_today
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.routing.shortest import Metrics
from trunkline.core.running.record import Record
from trunkline.core.running.unfinished import NOT_BEGUN
from trunkline.core.settings import Settings


class _Worker(SolverWorker):
    @cached_property
    def _chain(self) -> Searcher:
        return CalendarSearch(self._task, self._seed)

    @cached_property
    def _bounds(self) -> Prover:
        return CalendarBound(self._task.problem, of_blocks=self._task.parameters.bound)


class _Scheduler(Scheduler):
    worker_type, costings_per_slice = _Worker, 4
    _grain = 0.0

    def __init__(self, task: Task, keeper: Keeper, *, settings: Settings, numba: bool) -> None:
        super().__init__(task, keeper.record, settings=settings, numba=numba)
        self._keeper, problem = keeper, task.problem
        items = problem.periods * (len(problem.standing_links) + len(problem.demands))
        self.costing_seconds = min(USUAL.costing * items, USUAL.most_first_costing)

    def _offer(self, found: Finding) -> None:
        if isinstance(found, Periods):
            began = time.perf_counter()
            self._keeper.offer_found(found.routes)
            self.costing_seconds = time.perf_counter() - began
        else:
            self._keeper.offer_day_one(unsplit(found))

    def _impossible(self) -> NoDesignError:
        where = _overloads(self._keeper.timeline, self._task.first)
        return NoDesignError(f"no routing of some period fits the links{where}", proved=True)


class _Inner(Record):
    """The record of a run within another, on that one's clock."""

    def __init__(self, outer: Record) -> None:
        super().__init__()
        self._outer = outer

    @property
    def seconds(self) -> float:
        return self._outer.seconds


def run_calendar(
    problem: Problem, settings: Settings, record: Record, deadline: float, start: Sequence[Routes]
) -> Iterator[Progress]:
    """Search and bound until `deadline` on the clock, going on from the routes in `start`."""
    keeper = Keeper(problem, record)
    if problem.periods == 1:
        yield from _as_one_period(keeper, settings, deadline, start)
        return
    first, by_metrics = _first_routes(keeper.timeline, start), scheme_of(problem).by_metrics
    if not problem.traffic:
        yield from _without_traffic(keeper, first)
        return
    today: tuple[Metrics, ...] = ()
    if by_metrics and (network := network_today(problem)).metrics:
        today = (network.metrics,)
        record.notes += network.notes
    task = Task(problem, first, None, bool(settings.budget), today, periods=tuple(start))
    scheduler = _Scheduler(task, keeper, settings=settings, numba=numba_for(settings, deadline))
    searching = deadline * (1 - USUAL.tidying_share * by_metrics)
    with contextlib.closing(scheduler):
        if not settings.budget:
            scheduler.assign_slices(searching - record.seconds)
        if not record.design:
            keeper.offer_constant(first_metrics(keeper.peak) if by_metrics else first)
        for _ in keeper.compare_with_today():
            yield record.progress("Trying today's network")
            if record.seconds >= searching:
                break
            if not settings.budget:
                scheduler.collect()
                scheduler.assign_slices(searching - record.seconds)
        reason = yield from run_workers(scheduler, settings, record, searching)
        if by_metrics:
            yield from _tidy(keeper, deadline - 2 * scheduler.costing_seconds)
        yield from finish(record, reason, scheduler)
    if record.design is None:
        where = "" if by_metrics else _overloads(keeper.timeline, first)
        raise NoDesignError(f"no routing tried fits the links in every period{where}", proved=False)
    if record.stop_reason == Stop.TIME_LIMIT and not (scheduler.has_searched or settings.budget):
        record.notes.append(NOT_BEGUN)


def _first_routes(timeline: Timeline, start: Sequence[Routes]) -> Routing:
    """Routes that keep every rule. Raises NoDesignError naming the first period that has none."""
    if start and isinstance(start[-1], Routing) and all(start[-1].routes):
        return start[-1]
    with contextlib.suppress(NoDesignError):
        return first_routes(timeline.sized(0, timeline.count))
    for period in range(timeline.count):
        try:
            first = first_routes(timeline.sized(period))
        except NoDesignError as error:
            raise NoDesignError(f"in period {period + 1}, {error.reason}", error.proved) from None
    return first


def _overloads(timeline: Timeline, routing: Routing) -> str:
    words = (overload_words(timeline.sized(period), routing) for period in range(timeline.count))
    return next((f"{own} in period {k}" for k, own in enumerate(words, 1) if own), "")


def _without_traffic(keeper: Keeper, first: Routing) -> Iterator[Progress]:
    problem, record = keeper.timeline.problem, keeper.record
    keeper.offer_constant(
        network_today(problem).metrics if scheme_of(problem).by_metrics else first
    )
    for _ in keeper.compare_with_today():
        pass
    if record.design and record.design.calendar and not record.design.calendar.unproved:
        record.raise_bound(record.cost)
    yield from finish(record, record.proof(0.0) or Stop.STALLED)


def _as_one_period(
    keeper: Keeper, settings: Settings, deadline: float, start: Sequence[Routes]
) -> Iterator[Progress]:
    """Nothing can change in it, so its designs and bounds are those for its last day."""
    record, inner, seen = keeper.record, _Inner(keeper.record), None
    inner.offer(keeper.day_one_design(start[0]) if start else None)
    inner.starts += [routes for routes in start if not isinstance(routes, Routing)]
    for _ in keeper.compare_with_today():
        yield record.progress("Trying today's network")
    first = _first_routes(keeper.timeline, start)
    for event in run_auto(keeper.peak, settings, inner, first, deadline):
        if event.design and event.design is not seen:
            keeper.offer_constant(own_routes(seen := event.design), even_if_equal=True)
        if event.bound_scope == "all-routes":
            record.raise_bound(event.lower_bound)
            record.fraction, record.engine = event.fraction, inner.engine
            row = event.row and record.add_row("search", record.lower_bound)
            yield record.progress(event.activity, row)
    record.stop_reason = inner.stop_reason
    record.notes += (note for note in inner.notes if note not in record.notes)


def _tidy(keeper: Keeper, deadline: float) -> Iterator[Progress]:
    record, usages = keeper.record, None
    if record.design is None or record.seconds >= deadline:
        return
    tries = islice(tidied(keeper.costing, record.design), USUAL.most_tidying_tries)
    for tried in record.in_time(tries, deadline):
        usages = tried
        yield record.progress("Putting back metrics that need not change")
    if usages:
        keeper.keep(keeper.costing.design_of(usages), even_if_equal=True)
