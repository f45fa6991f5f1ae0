"""The workers of one auto run: what each does next, and what to keep of their reports."""

import contextlib
import pickle
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from trunkline.core.auto.compiler import Compiler
from trunkline.core.auto.searcher import Finding, Periods
from trunkline.core.auto.solver_worker import Advice, Found, Proved, SolverWorker, Task
from trunkline.core.bounds.flow import cost_grain, round_up
from trunkline.core.errors import NoDesignError
from trunkline.core.routing.feasibility import over_full
from trunkline.core.routing.scheme import Search, scheme_of
from trunkline.core.running.cores import usable_cores
from trunkline.core.running.record import Record
from trunkline.core.running.worker import InProcess, Worker, WorkerDied
from trunkline.core.settings import Settings
from trunkline.core.split.search import searches_all_at_once

_POLL = 0.003


@dataclass
class _Slot:
    """A worker, and what it has done."""

    worker: Worker | InProcess
    busy: bool = False
    stalled: bool = False
    proving_seconds: float = 0.0
    searching_seconds: float = 0.0


class Scheduler:
    """The last worker raises the bound while that pays; all the others search."""

    worker_type = SolverWorker
    costings_per_slice = (
        12  # a slice is at least so many times as long as it takes to cost a design
    )

    def __init__(self, task: Task, record: Record, *, settings: Settings, numba: bool) -> None:
        self._task, self._record, self._seed = task, record, settings.seed
        self._p, self._scheme = task.parameters.schedule, scheme_of(task.problem)
        self._moves_parts = self._scheme.search is Search.PARTS
        self._start_of_rounds = record.design if self._moves_parts else None
        self._pickled = pickle.dumps(task)
        self._proved = Proved(0.0, finished=False)
        self._bounds: list[float] = []  # after each slice
        self.costing_seconds = 0.0  # of the last design that a worker reported
        self._compiler: Compiler | None = None
        self._seconds_left, self.has_searched = 0.0, False
        self._slots: list[_Slot] = []
        try:
            for number in range(settings.workers or _default_size(task, settings)):
                worker = Worker(self.worker_type, self._pickled, (self._seed, number), numba)
                self._slots.append(_Slot(worker))
        except OSError as error:
            record.notes.append(f"Could not start every worker process: {error.strerror}.")

    def close(self) -> None:
        """End the worker processes."""
        for slot in self._slots:
            slot.worker.close()
        if self._compiler:
            self._compiler.close()

    @property
    def busy(self) -> bool:
        """Whether any report is still to come."""
        return any(slot.busy for slot in self._slots)

    def leave_compiler(self) -> bool:
        """Let numba's cache go on being filled after the run. Returns whether it still is."""
        if self._compiler is None or self._compiler.has_ended:
            return False
        self._compiler.leave()
        return True

    @property
    def stalled(self) -> bool:
        """Whether the search has stalled, and the bound has ended or all but stopped rising."""
        p = self._p
        is_over = self._proved.finished or not self._bound_rises(p.useful_share, p.useful_seconds)
        return is_over and any(slot.stalled for slot in self._slots)

    @cached_property
    def _grain(self) -> float:
        return cost_grain(self._task.problem)

    @cached_property
    def _early_share(self) -> float:
        """The bound's share of the time, where a second search gains more than it would; or 0."""
        if self._scheme.sized_by_failures:
            return 0.0
        if self._scheme.by_metrics:
            return self._p.bound_share_by_metrics
        if self._moves_parts and searches_all_at_once(
            self._task.problem, self._task.parameters.split
        ):
            return self._p.bound_share_when_split
        return 0.0

    def _bound_rises(self, share: float, seconds: float) -> bool:
        if self._proved.is_starting or not self._record.design:
            return True
        return is_rising(self._bounds, self._record.cost, share, int(seconds / self._p.slice))

    def closing_seconds(self, deadline: float) -> float:
        """How early to stop, so that the last design is in, costed and written by the deadline."""
        problem = self._task.problem
        writing = self._p.writing * (len(problem.links) + len(problem.demands))
        return 0.03 + 0.004 * deadline + 3 * self.costing_seconds + min(writing, 0.07 * deadline)

    def assign_slices(self, seconds_left: float) -> None:
        """Give each idle worker a slice of time."""
        length, self._seconds_left = (
            max(self._p.slice, self.costings_per_slice * self.costing_seconds),
            seconds_left,
        )
        is_compiled = bool(self._compiler and self._compiler.has_ended)
        for slot in self._slots_left():
            if slot.busy:
                continue
            if self._should_prove(slot, seconds_left):
                slot.proving_seconds += self._p.slice
                self._send(slot, "prove", min(self._p.slice, seconds_left), self._record.cost)
            elif not slot.stalled:
                joins = not slot.searching_seconds and self._moves_parts
                start = self._record.design if joins else None
                advice = Advice(is_compiled, self._proved.leased, start)
                slot.searching_seconds += length
                self._send(slot, "search", length, seconds_left, advice)

    def _should_prove(self, slot: _Slot, seconds_left: float) -> bool:
        if slot is not self._slots[-1] or self._proved.finished:
            return False
        if any(other.stalled for other in self._slots):
            return True
        proved = slot.proving_seconds  # by its own slices, so a slow start leaves time to search
        if len(self._slots) > 1 and self._early_share:
            return proved < self._early_share * (self._record.seconds + seconds_left)
        if len(self._slots) > 1 and self._bound_rises(self._p.brisk_share, self._p.brisk_seconds):
            return True
        return proved < self._p.bound_share * (proved + slot.searching_seconds)

    def run_round(self, rounds_left: int, await_numba: bool) -> Iterator[None]:
        """One round of a budget, yielding while it waits. One worker does just what two do."""
        slots, start = self._slots_left(), self._start_of_rounds
        jobs: list[tuple[_Slot, str, tuple[object, ...]]] = [
            (slot, "search_round", (rounds_left, await_numba, start))
            for slot in slots[:-1] or slots
        ]
        if not self._proved.finished:
            jobs += [(slots[-1], "prove", (0.0, self._record.cost))] * 2
        for slot, method, args in jobs:
            self._send(slot, method, *args)
        for slot, _, _ in jobs:
            while slot in self._slots and not self._collect(slot, self._p.slice):
                yield

    def collect(self) -> None:
        """Take the reports that are in, waiting a moment for each."""
        for slot in [slot for slot in self._slots if slot.busy]:
            self._collect(slot, _POLL)

    def _slots_left(self) -> list[_Slot]:
        if not self._slots:
            self._slots.append(
                _Slot(InProcess(self.worker_type, self._pickled, (self._seed, 0), False))
            )
        return self._slots

    def _send(self, slot: _Slot, method: str, *args: object) -> None:
        slot.busy = True
        slot.worker.send(method, *args)

    def _collect(self, slot: _Slot, wait: float) -> bool:
        try:
            report = slot.worker.receive(wait)
        except TimeoutError:
            return False
        except (WorkerDied, MemoryError):
            slot.worker.close()
            self._slots.remove(slot)
            self._record.notes.append("A worker process died; the run went on without it.")
            return True
        slot.busy = False
        if isinstance(report, Proved):
            self._take_bound(report)
        else:
            self._take_designs(slot, report)
        return True

    def _take_bound(self, proved: Proved) -> None:
        record, self._proved = self._record, proved
        if proved.impossible and record.design is None:
            raise self._impossible()
        self._bounds.append(proved.bound)
        record.raise_bound(round_up(proved.bound, self._grain))

    def _take_designs(self, slot: _Slot, found: Found) -> None:
        record, slot.stalled, self.has_searched = self._record, found.stalled, True
        if found.engine == "numba":
            record.engine = found.engine
        record.notes += [note for note in found.notes if note and note not in record.notes]
        if found.needs_compiling and self._compiler is None:
            with contextlib.suppress(OSError):
                urgent = self._seconds_left > self._p.worth_compiling
                self._compiler = Compiler(self._task.kernel, urgent=urgent)
        for routing in found.routings:
            self._offer(routing)

    def _offer(self, found: Finding) -> None:
        assert not isinstance(found, Periods)
        began = time.perf_counter()
        if isinstance(found, tuple):
            self._record.offer_routes(self._task.problem, *found)
        else:
            self._record.offer_metrics(self._task.problem, found)
        self.costing_seconds = time.perf_counter() - began

    def _impossible(self) -> NoDesignError:
        return over_full(self._task.problem, self._task.first)


def is_rising(bounds: Sequence[float], cost: float, share: float, slices: int) -> bool:
    """Whether the last `slices` of these bounds have closed that share of the gap.

    A large problem's bound leaps once in a round of many slices. So it gets at least twice as many
    as its last leap took.
    """
    steps = enumerate(pairwise(bounds), 1)
    *_, before, last = 0, 0, *(at for at, (old, new) in steps if new - old > share * (cost - old))
    slices = max(slices, 2 * (last - before))
    if len(bounds) <= slices:
        return True
    earlier = bounds[-1 - slices]
    return bounds[-1] - earlier > share * (cost - earlier)


def _default_size(task: Task, settings: Settings) -> int:
    """A worker per core, as memory allows. A budget gets two, to repeat on any machine."""
    if settings.budget:
        return 2
    p = task.parameters.schedule
    room = p.most_links_in_all_workers // len(task.problem.links)
    return min(usable_cores(), p.most_workers, room)
