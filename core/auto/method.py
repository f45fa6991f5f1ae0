"""The auto method as a stream of progress events."""

import contextlib
import math
from collections.abc import Generator, Iterator
from itertools import islice

from trunkline.core.auto.engine import wants_numba
from trunkline.core.auto.parameters import USUAL, Parameters, ScheduleParameters
from trunkline.core.auto.scheduler import Scheduler
from trunkline.core.auto.solver_worker import Task
from trunkline.core.auto.tidying import tidied
from trunkline.core.bounds.flow import flow_bound
from trunkline.core.classic.method import classic_refusal, run_classic
from trunkline.core.design import design_by_metrics, design_if_feasible, metric_design_if_feasible
from trunkline.core.errors import InputError, NoDesignError
from trunkline.core.metric.starts import first_metrics
from trunkline.core.problem import Problem
from trunkline.core.result import Progress, Stop
from trunkline.core.routing.feasibility import Routing, completed, overload_words
from trunkline.core.routing.metrics import network_today
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.running.record import Record
from trunkline.core.running.unfinished import NOT_BEGUN
from trunkline.core.search.today import offer_today
from trunkline.core.settings import Settings

_ROW_SECONDS = 0.2


def run_auto(
    problem: Problem,
    settings: Settings,
    record: Record,
    start: Routing,
    deadline: float,
    parameters: Parameters = USUAL,
) -> Iterator[Progress]:
    """Open with the classic iterations, then search and bound until `deadline` on the clock."""
    p = parameters.schedule
    numba = numba_for(settings, deadline, p)
    by_metrics = scheme_of(problem).by_metrics
    if not problem.traffic:
        if by_metrics:
            record.offer_metrics(problem, network_today(problem).metrics)
        else:
            record.offer_routes(problem, *start)
        record.raise_bound(record.cost)
        yield from finish(record, record.proof(settings.gap_tolerance))
        return
    resumed, earlier = bool(record.design or record.earlier), record.earlier
    offer_today(problem, record)
    if record.design and not (earlier or by_metrics):
        earlier = Routing(list(record.design.routes), list(record.design.backups))
    task = Task(problem, start, earlier, bool(settings.budget), tuple(record.starts), parameters)
    scheduler = Scheduler(task, record, settings=settings, numba=numba)
    with contextlib.closing(scheduler):
        if not settings.budget:
            scheduler.assign_slices(deadline - record.seconds)
        if not resumed:
            yield from _open_with_classic(problem, settings, record, deadline, p)
        if by_metrics:
            record.offer(metric_design_if_feasible(problem, first_metrics(problem)))
        else:
            record.offer(design_if_feasible(problem, *completed(earlier or start, start)))
        record.raise_bound(flow_bound(problem))
        searching = deadline * (1 - p.tidying_share * (by_metrics and not settings.budget))
        reason = yield from run_workers(scheduler, settings, record, searching)
        if by_metrics and record.seconds + scheduler.costing_seconds < deadline:
            yield from _tidy(problem, record, deadline, p.most_tidying_tries)
        yield from finish(record, reason, scheduler)
    if record.design is None:
        raise NoDesignError(_why_none(problem, start), proved=False)
    is_late = record.stop_reason == Stop.TIME_LIMIT and not scheduler.has_searched
    if is_late and settings.method == "auto" and not settings.budget:
        record.notes.append(NOT_BEGUN)


def numba_for(settings: Settings, deadline: float, p: ScheduleParameters = USUAL.schedule) -> bool:
    """Whether a run is to use numba. By default a short one does not."""
    return wants_numba(settings.engine) and (bool(settings.engine) or deadline > p.loading_numba)


def run_workers(
    scheduler: Scheduler, settings: Settings, record: Record, deadline: float
) -> Generator[Progress, None, str]:
    """By the rounds of a budget, or else by the clock. Returns why it stopped."""
    run = _by_rounds if settings.budget else _by_clock
    return (yield from run(scheduler, settings, record, deadline))


def _tidy(problem: Problem, record: Record, deadline: float, tries: int) -> Iterator[Progress]:
    if record.design:
        for design in record.in_time(islice(tidied(problem, record.design), tries), deadline):
            record.design = design
            record.check_bound("all-routes", record.cost)
            yield record.progress("Putting back metrics that need not change")


def _why_none(problem: Problem, start: Routing) -> str:
    if scheme_of(problem).by_metrics:
        try:
            design_by_metrics(problem, first_metrics(problem))
        except InputError as error:
            return f"no metrics tried keep the rules. With the first, {error.messages[0]}"
    return f"no routing tried fits the links{overload_words(problem, start)}"


def _open_with_classic(
    problem: Problem, settings: Settings, record: Record, deadline: float, p: ScheduleParameters
) -> Iterator[Progress]:
    routes = len(problem.demands) * settings.routes + len(problem.links)
    allowed = p.classic_share * deadline
    if settings.budget:  # the clock must not decide anything
        too_large, allowed = routes > p.most_untimed_routes, deadline
    else:
        too_large = routes * p.classic_per_route > 2 * allowed
    if too_large or classic_refusal(problem):
        return
    with contextlib.suppress(NoDesignError):
        for event in run_classic(problem, settings, record, allowed):
            record.fraction = min(record.seconds / deadline, p.classic_share)
            record.stop_reason = ""
            yield record.progress(event.activity, event.row)
    record.bound_scope = "all-routes"


def _by_clock(
    scheduler: Scheduler, settings: Settings, record: Record, deadline: float
) -> Generator[Progress, None, str]:
    """Returns why it stopped."""
    next_row = record.seconds
    while not (reason := record.proof(settings.gap_tolerance)):
        if scheduler.stalled:
            reason = Stop.STALLED
            break
        left = deadline - record.seconds - scheduler.closing_seconds(deadline)
        if left > 0:
            scheduler.assign_slices(left)
        if record.seconds >= deadline or not scheduler.busy:
            reason = Stop.TIME_LIMIT
            break
        scheduler.collect()
        record.fraction = record.seconds / deadline
        if record.seconds >= next_row:
            next_row = record.seconds + _ROW_SECONDS
            yield _report(record)
    return reason


def _by_rounds(
    scheduler: Scheduler, settings: Settings, record: Record, deadline: float
) -> Generator[Progress, None, str]:
    """Returns why it stopped."""
    assert settings.budget
    for done in range(1, settings.budget + 1):
        for _ in scheduler.run_round(settings.budget - done + 1, settings.engine == "numba"):
            if record.seconds >= deadline:
                break
            yield record.progress("Searching")
        record.fraction = done / settings.budget
        reason = record.proof(settings.gap_tolerance)
        if scheduler.stalled:
            reason = reason or Stop.STALLED
        if record.seconds >= deadline:
            reason = reason or Stop.TIME_LIMIT
        if reason or done == settings.budget:
            break
        yield _report(record)
    return reason or Stop.BUDGET


def _report(record: Record) -> Progress:
    activity = "Searching" if math.isfinite(record.cost) else "Looking for a design that fits"
    return record.progress(activity, record.add_row("search", record.lower_bound))


def finish(record: Record, reason: str, scheduler: Scheduler | None = None) -> Iterator[Progress]:
    """The last event of a run."""
    record.stop_reason = reason
    yield _report(record)
    if scheduler and scheduler.leave_compiler():
        record.notes.append(
            "This run was in plain Python. numba goes on compiling in the background for "
            "about half a minute, once, and later runs will use it."
        )
