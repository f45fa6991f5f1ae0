"""A run in a process of its own, so that solving never competes with the keyboard."""

import asyncio
import os
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from trunkline.core.design import Design
from trunkline.core.problem import Problem
from trunkline.core.result import Progress, Result, Row, Stop
from trunkline.core.running.worker import Worker
from trunkline.core.settings import Settings
from trunkline.core.solve import Run
from trunkline.tui.app.store import Autosave

_BATCH_SECONDS = 0.25
_NOT_STARTED = Progress("Starting", 0.0, 0.0, None, 0.0, "all-routes")


@dataclass(frozen=True)
class _Batch:
    """News since the last batch. The progress has a design only if that is new."""

    rows: list[Row]
    progress: Progress
    engine: str
    notes: tuple[str, ...]
    stop_reason: str
    cannot_save: bool = False


class Checkpoints(NamedTuple):
    """Where the solver's process saves as it goes, and the cost that is worth saving below."""

    path: Path
    below: float


class _Host:
    """It always works in full batches, and hands their events over as fast as they are wanted.

    So a run that is watched row by row spends its time just as one that is not.
    """

    def __init__(
        self, problem: Problem, settings: Settings, start: Result | None, saving: Checkpoints | None
    ) -> None:
        self._autosave = Autosave(saving.path) if saving else None
        self._save_below = saving.below if saving else 0.0
        give_way()
        self._run = Run(problem, settings, start=start)
        self._progress = _NOT_STARTED
        self._sent: Design | None = None
        self._ahead: deque[Progress] = deque()
        self._has_ended = False

    def advance(self, most_rows: float) -> _Batch:
        if not self._ahead:
            self._work()
        rows: list[Row] = []
        while self._ahead and len(rows) < most_rows:
            self._progress = self._ahead.popleft()
            rows += filter(None, [self._progress.row])
        progress, ended = self._progress, self._has_ended and not self._ahead
        if not (ended or progress.design):
            return _Batch(rows, progress, "python", (), "")
        result = self._run.result()
        if not self._ahead:
            bound, scope = result.lower_bound, result.bound_scope
            progress = replace(progress, design=result.design, lower_bound=bound, bound_scope=scope)
        if self._autosave and result.cost < self._save_below:
            self._autosave.offer(result)
        is_new, self._sent = progress.design is not self._sent, progress.design
        progress = progress if is_new else replace(progress, design=None)
        reason = result.stop_reason * ended
        cannot_save = bool(self._autosave and self._autosave.fault)
        return _Batch(rows, progress, result.engine, result.notes, reason, cannot_save)

    def _work(self) -> None:
        end = time.perf_counter() + _BATCH_SECONDS
        while time.perf_counter() < end and not self._has_ended:
            if event := next(self._run, None):
                self._ahead.append(event)
            self._has_ended = event is None


class Remote:
    """An object in a process of its own, which starts with the first call."""

    def __init__(self, factory: Callable[..., object], *args: object) -> None:
        self._factory, self._args = factory, args
        self._worker: Worker | None = None
        self._closed = False

    async def call(self, method: str, *args: object) -> Any:
        """What its method returns. Raises what that raises, or WorkerDied."""
        return await asyncio.to_thread(self._ask, method, *args)

    def _ask(self, method: str, *args: object) -> Any:
        if self._worker is None:
            self._worker = Worker(self._factory, *self._args)
        if self._closed:
            self._worker.close()
        self._worker.send(method, *args)
        return self._worker.receive()

    def close(self) -> None:
        """End the process, and with it any workers of its own."""
        self._closed = True
        if self._worker:
            self._worker.close()


def give_way() -> None:
    """Lower this process's priority, and that of those it starts, below the keyboard's."""
    if hasattr(os, "nice"):
        os.nice(10)


class SolverLink:
    """The app's side. It holds the best so far itself, so that survives the solver's process."""

    def __init__(
        self, problem: Problem, settings: Settings, start: Result | None, saving: Checkpoints | None
    ) -> None:
        self._problem, self._settings = problem, settings
        self._host = Remote(_Host, problem, settings, start, saving)
        self._last = _Batch([], _NOT_STARTED, "python", (), "")
        self.progress = _NOT_STARTED
        self.history: list[Row] = []
        self.stop_reason = ""

    @property
    def cannot_save(self) -> bool:
        """Whether the solver's process failed to save its last checkpoint."""
        return self._last.cannot_save

    async def advance(self, most_rows: float) -> list[Row]:
        """Let the solver work for a moment, and return its new rows."""
        batch: _Batch = await self._host.call("advance", most_rows)
        self._last, self.stop_reason = batch, self.stop_reason or batch.stop_reason
        self.progress = replace(
            batch.progress, design=batch.progress.design or self.progress.design
        )
        self.history += batch.rows
        return batch.rows

    def close(self) -> None:
        """End the solver's process."""
        self._host.close()

    def result(self) -> Result | None:
        """The best so far, if there is a design."""
        progress = self.progress
        if progress.design is None:
            return None
        return Result(
            problem=self._problem,
            settings=self._settings,
            design=progress.design,
            lower_bound=progress.lower_bound,
            bound_scope=progress.bound_scope,
            seconds=progress.seconds,
            stop_reason=self.stop_reason or Stop.EARLY.value,
            engine=self._last.engine,
            history=tuple(self.history),
            notes=self._last.notes,
        )
