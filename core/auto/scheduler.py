"""The workers of one auto run: what each does next, and what to keep of their reports."""

import time
from collections.abc import Iterator
from dataclasses import dataclass

from trunkline.core.auto.solver_worker import Found, Proved, SolverWorker
from trunkline.core.bounds.flow import cost_grain, round_up
from trunkline.core.design import design_if_feasible
from trunkline.core.problem import Problem
from trunkline.core.routing.feasibility import Routing, over_full
from trunkline.core.running.cores import usable_cores
from trunkline.core.running.record import Record
from trunkline.core.running.worker import InProcess, Worker, WorkerDied
from trunkline.core.search.build import legs_of
from trunkline.core.settings import Settings

_SLICE = 0.15
_WRITING_SECONDS = 1e-5  # for each link and demand
_POLL = 0.003
# Sizes by links x demands. A round waits for its steps of the dual, so those must be quick.
_LARGEST_DUAL, _LARGEST_DUAL_BY_ROUNDS, _LARGEST_BRANCHING = 20_000_000, 1_500_000, 15_000
_MOST_WORKERS, _MOST_LINKS_IN_ALL_WORKERS = 16, 250_000
_BOUND_SHARE = 0.35


@dataclass
class _Member:
    worker: Worker | InProcess
    busy: bool = False
    stalled: bool = False
    proving_seconds: float = 0.0
    searching_seconds: float = 0.0


class Scheduler:
    """The last member raises the bound while that pays; all the others search."""

    def __init__(
        self,
        problem: Problem,
        start: Routing,
        record: Record,
        *,
        settings: Settings,
        numba: bool,
        resume: bool,
    ) -> None:
        self._problem, self._start, self._record, self._seed = problem, start, record, settings.seed
        self._legs = legs_of(problem)
        self._routes = [start[backup][demand] for demand, backup in self._legs]
        self._cells = len(problem.links) * len({demand for demand, _ in self._legs})
        too_large = self._cells > (_LARGEST_DUAL_BY_ROUNDS if settings.budget else _LARGEST_DUAL)
        self._grain = 0.0 if too_large else cost_grain(problem)
        self._proved = Proved(0.0, settled=too_large, finished=too_large)
        self._costing_seconds = 0.0
        self.has_searched = False
        self._members: list[_Member] = []
        try:
            for number in range(settings.workers or _default_size(problem, settings)):
                worker = Worker(
                    SolverWorker, problem, self._routes, (self._seed, number), numba, resume
                )
                self._members.append(_Member(worker))
        except OSError as error:
            record.notes.append(f"Could not start every worker process: {error.strerror}.")

    def close(self) -> None:
        """End the worker processes."""
        for member in self._members:
            member.worker.close()

    @property
    def busy(self) -> bool:
        """Whether any report is still to come."""
        return any(member.busy for member in self._members)

    @property
    def stalled(self) -> bool:
        """Whether the search has stalled, and the bound can rise only by branching."""
        return any(member.stalled for member in self._members) and self._proved.settled

    @property
    def bound_is_final(self) -> bool:
        """Whether the bound can rise no further."""
        return self._proved.finished

    def closing_seconds(self, deadline: float) -> float:
        """How early to stop, so that the last design is in, costed and written by the deadline."""
        writing = _WRITING_SECONDS * (len(self._problem.links) + len(self._problem.demands))
        return 0.03 + 0.004 * deadline + 3 * self._costing_seconds + min(writing, 0.07 * deadline)

    def assign_slices(self, seconds_left: float) -> None:
        """Give each idle member a slice of time."""
        length = max(_SLICE, 12 * self._costing_seconds)
        for member in self._staff():
            if member.busy:
                continue
            if self._should_prove(member):
                member.proving_seconds += _SLICE
                self._send(member, "prove", min(_SLICE, seconds_left), self._record.cost)
            elif not member.stalled:
                member.searching_seconds += length
                self._send(member, "search", length, seconds_left)

    def _should_prove(self, member: _Member) -> bool:
        if member is not self._members[-1] or self._proved.finished:
            return False
        if any(other.stalled for other in self._members):
            return True
        if self._proved.settled and self._cells > _LARGEST_BRANCHING:
            return False
        proved = member.proving_seconds
        if len(self._members) == 1:  # by its own slices, so that a slow start leaves time to search
            return proved < _BOUND_SHARE * (proved + member.searching_seconds)
        return not self._proved.settled or proved < _BOUND_SHARE * self._record.seconds

    def run_round(self, rounds_left: int, await_numba: bool) -> Iterator[None]:
        """One round of a budget, yielding while it waits. One worker does just what two do."""
        members = self._staff()
        jobs: list[tuple[_Member, str, tuple[float, ...]]] = [
            (member, "search_round", (rounds_left, await_numba))
            for member in members[:-1] or members
        ]
        if not self._proved.finished:
            jobs += [(members[-1], "prove", (0.0, self._record.cost))] * 2
        for member, method, args in jobs:
            self._send(member, method, *args)
        for member, _, _ in jobs:
            while member in self._members and not self._collect(member, _SLICE):
                yield

    def collect(self) -> None:
        """Take the reports that are in, waiting a moment for each."""
        for member in [member for member in self._members if member.busy]:
            self._collect(member, _POLL)

    def _staff(self) -> list[_Member]:
        if not self._members:
            hand = InProcess(
                SolverWorker, self._problem, self._routes, (self._seed, 0), False, False
            )
            self._members.append(_Member(hand))
        return self._members

    def _send(self, member: _Member, method: str, *args: float) -> None:
        member.busy = True
        member.worker.send(method, *args)

    def _collect(self, member: _Member, wait: float) -> bool:
        try:
            report = member.worker.receive(wait)
        except TimeoutError:
            return False
        except (WorkerDied, MemoryError):
            member.worker.close()
            self._members.remove(member)
            self._record.notes.append("A worker process died; the run went on without it.")
            return True
        member.busy = False
        if isinstance(report, Proved):
            if report.impossible and self._record.design is None:
                raise over_full(self._problem, self._start)
            self._proved = report
            self._record.raise_bound(min(round_up(report.bound, self._grain), self._record.cost))
        else:
            self._take(member, report)
        return True

    def _take(self, member: _Member, found: Found) -> None:
        record, member.stalled, self.has_searched = self._record, found.stalled, True
        if found.engine == "numba":
            record.engine = found.engine
        note = f"numba could not be used ({found.engine_fault})."
        if found.engine_fault and note not in record.notes:
            record.notes.append(note)
        if found.routes is not None:
            began = time.perf_counter()
            routes = list(self._start[0]), list(self._start[1])
            for (demand, backup), route in zip(self._legs, found.routes, strict=True):
                routes[backup][demand] = route
            record.offer(design_if_feasible(self._problem, *routes))
            self._costing_seconds = time.perf_counter() - began


def _default_size(problem: Problem, settings: Settings) -> int:
    """A worker per core, as memory allows. A budget gets two, to repeat on any machine."""
    if settings.budget:
        return 2
    return max(
        1, min(usable_cores(), _MOST_WORKERS, _MOST_LINKS_IN_ALL_WORKERS // len(problem.links))
    )
