"""The exact method as a stream of progress events: auto, with HiGHS beside it."""

import contextlib
import importlib.util
from collections.abc import Generator, Iterator

from trunkline.core.auto.method import run_auto
from trunkline.core.design import Design
from trunkline.core.errors import NoDesignError, contradiction, missing_extra
from trunkline.core.exact.formulation import column_count
from trunkline.core.exact.highs import TOLERANCE, Verdict
from trunkline.core.exact.proof import Brief, kinds_worth_building
from trunkline.core.exact.prover import Prover, Standing
from trunkline.core.problem import Problem
from trunkline.core.result import Progress, Stop
from trunkline.core.routing.feasibility import Routing, over_full
from trunkline.core.running.record import Record
from trunkline.core.running.worker import Worker, WorkerDied
from trunkline.core.settings import Settings
from trunkline.core.split.search import fewer_parts

_HEAD_START = 0.05  # the most of the time that auto has to itself
_BUDGET_SHARE = 0.5  # the same, if it is to use up a budget
_TRIAL = 0.25  # the share of the time that HiGHS has to show that it is of use
_ALWAYS_KEPT = 5000  # columns; auto gains nothing from more time on such a problem
_WITHIN_REACH = 0.05  # of the cost; from so near, a proof often comes all at once
_SLICE = 0.2


def run_exact(
    problem: Problem, settings: Settings, record: Record, start: Routing | None, deadline: float
) -> Iterator[Progress]:
    """Run auto and HiGHS together. Each gets the other's designs, and the higher bound counts.

    Without first routes to `start` from, auto waits for HiGHS's first design.
    """
    if importlib.util.find_spec("highspy") is None:
        raise missing_extra("the exact method", "exact")
    auto = _Auto(problem, settings, record, start, deadline)
    with contextlib.closing(auto):
        enough = 0.4 + 0.001 * len(problem.demands) ** 2  # about what auto needs to settle
        alone = _BUDGET_SHARE * deadline if settings.budget else min(enough, _HEAD_START * deadline)
        while auto.is_running:  # at least until it has tried a first design and is past classic
            yield from auto.step()
            if record.seconds >= alone and record.bound_scope == "all-routes":
                break
        if record.proof(settings.gap_tolerance):
            reason = ""
        elif kinds_worth_building(problem, deadline, record.design is not None):
            reason = yield from branch(problem, settings, record, start, deadline, beside=auto)
        else:
            reason = ""
            record.notes.append("The problem is too large for HiGHS, so auto had all the time.")
        while auto.is_running and not record.proof(settings.gap_tolerance):
            yield from auto.step()
    if record.design is None:
        raise auto.failure or NoDesignError(reason or "the problem is too large", proved=False)
    record.offer(fewer_parts(problem, record.design))  # which auto leaves to its last moments
    record.stop_reason = record.proof(settings.gap_tolerance) or reason or auto.stop_reason
    yield record.progress("Branching with HiGHS")


class _Auto:
    """A run of auto whose end, or failure to find a design, does not end the whole run."""

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        record: Record,
        start: Routing | None,
        deadline: float,
    ) -> None:
        self._record, self._start, self._deadline = record, start, deadline
        self._events, self._ended = self._work(problem, settings), False
        self.stop_reason: str = Stop.TIME_LIMIT
        self.failure: NoDesignError | None = None

    def _work(self, problem: Problem, settings: Settings) -> Generator[Progress, None, None]:
        design = self._record.design
        start = self._start or (design and Routing(list(design.routes), list(design.backups)))
        assert start
        yield from run_auto(problem, settings, self._record, start, self._deadline)

    @property
    def is_running(self) -> bool:
        """Whether it has work to do now."""
        return not self._ended and bool(self._start or self._record.design)

    def step(self) -> Iterator[Progress]:
        """Its next event, if there is one."""
        record = self._record
        try:
            event = next(self._events, None)
        except NoDesignError as failure:
            if failure.proved:
                raise
            event, self.failure = None, failure
        self._ended = event is None
        self.stop_reason, record.stop_reason = record.stop_reason or self.stop_reason, ""
        record.fraction = record.seconds / self._deadline
        if event:
            yield record.progress(event.activity, event.row)

    def close(self) -> None:
        """End its worker processes."""
        self._events.close()


def branch(
    problem: Problem,
    settings: Settings,
    record: Record,
    start: Routing | None,
    deadline: float,
    *,
    alone: bool = False,
    beside: _Auto | None = None,
) -> Generator[Progress, None, str]:
    """Run HiGHS until it ends, `deadline` comes or auto leaves it behind.

    Returns the reason to stop, or nothing if that is for auto to say.
    """
    idle = start or Routing([()] * len(problem.demands), [()] * len(problem.demands))
    brief = Brief(problem, idle, settings.seed, deadline, alone)
    standing, sent = Standing(0.0, None, ""), record.design
    bounds: list[tuple[float, float]] = []  # with their times
    may_drop = column_count(problem, "full" if problem.protected else "small") > _ALWAYS_KEPT
    try:
        worker = Worker(Prover, brief)
    except OSError as error:
        return f"HiGHS could not be started: {error.strerror}"
    with contextlib.closing(worker):
        worker.send("advance", _SLICE, sent)
        while not (standing.outcome or record.proof(settings.gap_tolerance)):
            if record.seconds >= deadline:
                return Stop.TIME_LIMIT
            has_company = bool(beside and beside.is_running)
            if beside and has_company:
                yield from beside.step()
                if may_drop and _is_left_behind(bounds, record, deadline):
                    record.notes.append("HiGHS fell behind, so auto had the rest of the time.")
                    return ""
            try:
                wait = 0.0 if has_company else min(2 * _SLICE, deadline - record.seconds)
                standing = worker.receive(wait)
            except TimeoutError:
                yield record.progress("Branching with HiGHS")
                continue
            except (WorkerDied, MemoryError):
                standing = Standing(0.0, None, "its process died")
            _take(standing, record)
            if standing.outcome == Verdict.INFEASIBLE and record.design is None:
                raise _no_design(problem, start)
            bounds.append((record.seconds, standing.bound))
            news: Design | None = None if record.design is sent else record.design
            worker.send("advance", _SLICE / (1 + has_company), news)
            sent, record.fraction = record.design, record.seconds / deadline
            if not has_company or standing.outcome:
                row = record.add_row("exact", record.lower_bound)
                yield record.progress("Branching with HiGHS", row)
    return f"HiGHS stopped: {standing.outcome}"


def _is_left_behind(bounds: list[tuple[float, float]], record: Record, deadline: float) -> bool:
    """Whether HiGHS's bound, rising as in the later half of its time, would stay below auto's."""
    if not (record.design and bounds and _TRIAL < record.seconds / deadline < 0.9):
        return False
    (then, earlier), latest = bounds[len(bounds) // 2], bounds[-1][1]
    if latest > (1 - _WITHIN_REACH) * record.cost:
        return False
    rate = (latest - earlier) / max(record.seconds - then, _SLICE)
    return latest + rate * (deadline - record.seconds) < record.lower_bound * (1 - TOLERANCE)


def _take(standing: Standing, record: Record) -> None:
    record.offer(standing.design)
    record.raise_bound(standing.bound)
    if record.design and standing.outcome in (Verdict.INFEASIBLE, Verdict.UNSOUND):
        finding = "HiGHS ruled out a design that holds, so the bound was discarded."
        record.discard_bounds(contradiction(finding))


def _no_design(problem: Problem, start: Routing | None) -> NoDesignError:
    if start:
        return over_full(problem, start)
    return NoDesignError("no routes for all the demands keep every rule", proved=True)
