"""The exact method as a stream of progress events."""

import contextlib
import importlib.util
import math
from collections.abc import Iterator

from trunkline.core.auto.method import run_auto
from trunkline.core.design import design_if_feasible
from trunkline.core.errors import NoDesignError, missing_extra
from trunkline.core.exact.formulation import column_count
from trunkline.core.exact.highs import Branching, Standing
from trunkline.core.problem import Problem
from trunkline.core.result import Progress
from trunkline.core.routing.feasibility import Routing, over_full
from trunkline.core.running.record import Record
from trunkline.core.running.worker import Worker, WorkerDied
from trunkline.core.settings import Settings

_AUTO_SHARE = 0.2
_LARGEST = 400_000  # columns; past this HiGHS does not finish even the first relaxation
_SLICE = 0.2
_SOLVER_TOLERANCE = 1e-6


def run_exact(
    problem: Problem, settings: Settings, record: Record, start: Routing, deadline: float
) -> Iterator[Progress]:
    """Run auto briefly, then let HiGHS prove its design optimal or find a better one."""
    if importlib.util.find_spec("highspy") is None:
        raise missing_extra("the exact method", "exact")
    if column_count(problem) > _LARGEST:
        record.notes.append("The problem is too large for HiGHS, so auto had all the time.")
        yield from run_auto(problem, settings, record, start, deadline)
        return
    enough = 0.4 + 0.001 * len(problem.demands) ** 2  # about what auto needs to settle
    with contextlib.suppress(NoDesignError):
        for event in run_auto(
            problem, settings, record, start, min(enough, _AUTO_SHARE * deadline)
        ):
            record.fraction, record.stop_reason = record.seconds / deadline, ""
            yield record.progress(event.activity, event.row)
    yield from branch(problem, settings, record, start, deadline)


def branch(
    problem: Problem,
    settings: Settings,
    record: Record,
    start: Routing,
    deadline: float,
    *,
    alone: bool = False,
) -> Iterator[Progress]:
    """Run HiGHS from the record's design until it ends or `deadline` comes."""
    record.stop_reason = record.proof(settings.gap_tolerance)
    if record.stop_reason:
        return
    worker = Worker(Branching, problem, record.design, settings.seed, alone)
    with contextlib.closing(worker):
        worker.send("advance", _SLICE)
        while not record.stop_reason:
            outcome = ""
            try:
                standing = worker.receive(min(2 * _SLICE, deadline - record.seconds))
                outcome = _take(problem, standing, record, start)
                worker.send("advance", _SLICE)
            except TimeoutError:
                pass
            except (WorkerDied, MemoryError):
                outcome = "its process died"
            record.stop_reason = (
                record.proof(settings.gap_tolerance)
                or (outcome and f"HiGHS stopped: {outcome}")
                or ("reached the time limit" if record.seconds >= deadline else "")
            )
            record.fraction = record.seconds / deadline
            yield record.progress(
                "Branching with HiGHS", record.add_row("exact", record.lower_bound)
            )


def _take(problem: Problem, standing: Standing, record: Record, start: Routing) -> str:
    if standing.routes is not None:
        routing = list(start.routes), list(start.backups)
        for demand, routes in standing.routes.items():
            for leg, route in enumerate(routes):
                routing[leg][demand] = route
        record.offer(design_if_feasible(problem, *routing))
    if standing.outcome == "infeasible" and record.design is None:
        raise over_full(problem, start)
    is_optimal = standing.outcome == "optimal"
    if is_optimal and math.isclose(standing.bound, record.cost, rel_tol=_SOLVER_TOLERANCE):
        record.raise_bound(record.cost)
    elif standing.bound <= record.cost:  # any higher is a numerical failure, and proves nothing
        record.raise_bound(standing.bound * (1 - _SOLVER_TOLERANCE))
    return "its optimum holds only within its tolerances" if is_optimal else standing.outcome
