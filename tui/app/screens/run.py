"""Step 4: the run, live."""

import asyncio
import contextlib
import math
import time
from typing import ClassVar

from rich.text import Text
from textual import work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.widgets import Label

from trunkline.core.design import Design
from trunkline.core.errors import NoDesignError, TrunklineError
from trunkline.core.problem import Problem
from trunkline.core.result import Result, Stop
from trunkline.core.running.worker import WorkerDied
from trunkline.core.settings import Settings
from trunkline.tui.app.background_run import BATCH_SECONDS, Checkpoints, SolverLink
from trunkline.tui.app.pace import Pace
from trunkline.tui.app.screens.base import Page
from trunkline.tui.app.widgets.drawn import Meter, Plot
from trunkline.tui.app.widgets.map import MapView
from trunkline.tui.app.widgets.table import Table
from trunkline.tui.app.workspace import NamedRun, same
from trunkline.tui.drawing.network import Scene, design_pens
from trunkline.tui.drawing.plot import bounds_plot
from trunkline.tui.listings import ROW_HEADER, figures, history_row

_SPEEDS = (1, 3, 10, 50, 200, math.inf)  # rows a second


class RunScreen(Page):
    """Dismisses with the result if the user goes on to it, and otherwise with None.

    An `unattended` run goes on to its result by itself.
    """

    NAME = "Run"
    ABOUT = (
        "Each row is an iteration. The upper bound is the cost of the best design so far, and the "
        "dual is a cost that no design can beat; the gap is what lies between. Time spent paused "
        "or slowed does not count. Stopping keeps the best design."
    )
    AUTO_FOCUS = "Table"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "finish", "Result"),
        Binding("space", "pause", "Pause", tooltip="Pause or go on"),
        Binding("n", "step", "Step", tooltip="One more row, then pause"),
        Binding(
            "plus,equals_sign", "speed(1)", "Speed", key_display="+/-", tooltip="Faster or slower"
        ),
        Binding("minus", "speed(-1)", show=False),
        Binding("ctrl+c", "stop", show=False),
        Binding("s", "stop", "Stop", tooltip="Stop, and keep the best so far"),
        Binding("x", "explain", "Explain", tooltip="Explain the chosen classic iteration"),
    ]

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        start: Result | None,
        name: str,
        *,
        unattended: bool = False,
        pace: Pace | None = None,
    ) -> None:
        super().__init__()
        self._problem, self._settings, self._unattended = problem, settings, unattended
        self._run_name = name
        if not same(problem, self.workspace.problem):
            self.workspace.shelve_edits()  # the run is about to take their place in the autosave
        best = self.workspace.best(problem)
        if best:
            self.workspace.autosave.offer(best)
        saving = Checkpoints(self.workspace.autosave.path, best.cost if best else math.inf)
        self._link = SolverLink(problem, settings, start, saving)
        watched = (problem.thesis or settings.method == "classic") and not unattended
        self._speed = 3 if watched and settings.iteration_limit <= 500 else len(_SPEEDS) - 1
        self._paused, self._ended = pace is Pace.PAUSED, False
        self.found_none = False
        self._steps = 0
        self._wake = asyncio.Event()
        self._result: Result | None = None
        self._drawn: Design | None = None
        self._turn = False
        self._table, self._map = Table("history"), MapView()
        self._plot = Plot(lambda *size: bounds_plot(self._link.history, *size))

    def body(self) -> ComposeResult:
        yield Label(id="figures")
        with Horizontal(id="status-line"):
            yield Label(id="status")
            yield Meter()
        with Horizontal():
            with Vertical(id="live"):
                yield self._table
                yield self._plot
            yield self._map

    def on_mount(self) -> None:
        self.say("subject", f"{self._problem.name}: {self._run_name}")
        self._map.border_title, self._plot.border_title = "Best design", "Bounds"
        self._map.show(Scene(self._problem, self.workspace.spots(self._problem)))
        self._table.show([("phase", "iter", *ROW_HEADER[2:])])
        self._show()
        self._drive()

    def on_unmount(self) -> None:
        self._link.close()

    @work
    async def _drive(self) -> None:
        try:
            while not self._link.stop_reason:
                if self._paused and not self._steps:
                    self.workspace.autosave.hurry()  # no word of a failed checkpoint comes now
                    await self._rest(None)
                    continue
                began, speed = time.monotonic(), _SPEEDS[self._speed]
                rows = await self._link.advance(
                    1 if self._paused else max(1, speed * BATCH_SECONDS)
                )
                if self._ended:
                    return
                self._steps = max(self._steps - len(rows), 0)
                if rows:
                    self._table.append([history_row(row) for row in rows])
                if result := self._link.result():
                    self.workspace.note_progress(NamedRun(result, self._run_name))
                if self._link.cannot_save:
                    self.workspace.autosave.hurry()  # which warns, unless it fares better
                self._show()
                if not self._paused:
                    await self._rest(len(rows) / speed - (time.monotonic() - began))
            self._end(self._link.stop_reason)
        except WorkerDied:
            self._end("the solver's process died")
        except TrunklineError as error:
            self.found_none = isinstance(error, NoDesignError)
            self._end("", str(error))

    async def _rest(self, seconds: float | None) -> None:
        """Wait that long, or until a key changes what to do."""
        self._wake.clear()
        if seconds is None or seconds > 0:
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(self._wake.wait(), seconds)

    def _end(self, reason: str, fault: str = "") -> None:
        if self._ended:
            return
        self._ended, self._link.stop_reason = True, reason or fault
        self._link.close()
        self._wake.set()
        self._result = self._link.result()
        self._show()
        self.add_class("-ended")
        if self._result:
            self.workspace.add_run(NamedRun(self._result, self._run_name))
            notes = "".join(f" {note}" for note in self._result.notes)
            self.say("status", f"Stopped: {reason or fault}.{notes} Enter shows the result.")
        else:
            self.say("status", f"! {fault or f'No design yet: {reason}'}. Escape goes back.")
        self.refresh_bindings()
        if self._unattended and self._result and self.is_current:
            self.dismiss(self._result)

    def _show(self) -> None:
        progress = self._link.progress
        line = figures(
            progress.design, progress.lower_bound, progress.bound_scope, self._problem.currency
        )
        self.say("figures", line + Text(f"  {progress.seconds:.1f} s"), layout=False)
        self._show_status()
        self.query_one(Meter).show(progress.fraction)
        # The plot and the map take turns, so that no one frame holds up a key for long.
        self._turn, still = not self._turn, self._paused or self._ended or self._speed < 2
        if self._turn or still:
            self._plot.redraw()
        if (still or not self._turn) and progress.design is not self._drawn:
            self._drawn, spots = progress.design, self.workspace.spots(self._problem)
            self._map.show(Scene(self._problem, spots, design_pens(progress.design)))

    def _show_status(self) -> None:
        speed = _SPEEDS[self._speed]
        pace = "full speed" if speed == math.inf else f"{speed} rows/s"
        state = "PAUSED: space goes on, n steps" if self._paused else self._link.progress.activity
        self.say("status", f"{state} ({pace})", layout=False)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action in ("pause", "step", "speed", "stop"):
            return not self._ended
        return self._result is not None if action == "finish" else True

    def _changed(self) -> None:
        self._wake.set()
        if self._paused:
            self._show()
        self._show_status()

    def action_pause(self) -> None:
        self._paused, self._steps = not self._paused, 0
        self._changed()

    def action_step(self) -> None:
        self._paused, self._steps = True, self._steps + 1
        self._changed()

    def action_speed(self, change: int) -> None:
        self._speed = min(max(self._speed + change, 0), len(_SPEEDS) - 1)
        self._changed()

    def action_stop(self) -> None:
        self._unattended = False
        self._end(Stop.BY_USER.value)

    def action_finish(self) -> None:
        self.dismiss(self._result)

    def action_back(self) -> None:
        self.action_stop()
        self.dismiss(None)

    def action_explain(self) -> None:
        if not self._ended:
            self._paused = True
            self._changed()
        self.shell.explain(self._problem, self._settings, self._link.history, self._table.current)
