"""Step 4: the run, live."""

import asyncio
import contextlib
import math
import time
from typing import ClassVar

from rich.text import Text
from textual import events, work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.widgets import Label

from trunkline.core.classic.method import classic_refusal
from trunkline.core.design import Design, period_designs
from trunkline.core.errors import NoDesignError, TrunklineError
from trunkline.core.problem import Problem
from trunkline.core.result import Progress, Result, Row, Stop, bound_to_show, gap_text
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.running.calendar_hint import calendar_hint
from trunkline.core.running.worker import WorkerDied
from trunkline.core.settings import Settings
from trunkline.core.support.text import grouped
from trunkline.tui.app.background_run import Checkpoints, SolverLink
from trunkline.tui.app.desk import NamedRun, same
from trunkline.tui.app.money import cost_name, has_one_offs, monthly_unit
from trunkline.tui.app.pace import SPEEDS, Pace, first_speed, usual_pace
from trunkline.tui.app.screens.base import Page
from trunkline.tui.app.widgets.drawn import Meter, Plot
from trunkline.tui.app.widgets.headline import Figure, Headline
from trunkline.tui.app.widgets.live_tables import IterationsTable, SearchTable, decimals_of
from trunkline.tui.app.widgets.map import MapView
from trunkline.tui.drawing.network import Scene, design_pens
from trunkline.tui.drawing.plot import iterations_plot, search_plot

_FRAME_SECONDS = 0.1
_MAP_SECONDS = 1.0  # between drawings
_TABLE_WIDTH = 50  # at the least, so that the columns seldom move


class RunScreen(Page):
    """Dismisses with the result if the user goes on to it, and otherwise with None.

    An `unattended` run is not paced, and goes on to its result by itself. Only the iterations are
    ever paced, and the solver's clock stands still while they play.
    """

    NAME = "Run"
    ABOUT = (
        "Each row of the first table is an iteration of the Lagrangian relaxation. The upper bound "
        "is the cost of the best design so far. The dual is a cost that no design on the candidate "
        "routes can beat, so the best dual is the lower bound. Auto and exact then search all "
        "routes, and list each better design or bound. The plot belongs to the table in focus, and "
        "zooms to the gap. Time spent paused or slowed does not count. Stopping keeps the best "
        "design."
    )
    AUTO_FOCUS = ""
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "finish", "Result"),
        Binding("enter", "skip", "Skip", tooltip="The rest of the iterations, at full speed"),
        Binding("space", "pause", "Pause", tooltip="Pause"),
        Binding("space", "go_on", "Play", tooltip="Go on"),
        Binding("n", "step", "Step", tooltip="One more iteration, then pause"),
        Binding(
            "plus,equals_sign", "speed(1)", "Speed", key_display="+/-", tooltip="Faster or slower"
        ),
        Binding("minus", "speed(-1)", show=False),
        Binding("x", "explain", "Explain", tooltip="Explain the chosen iteration"),
        Binding("ctrl+c", "stop", show=False),
        Binding("s", "stop", "Stop", tooltip="Stop, and keep the best so far"),
        Binding("g", "graph", "Map or plot", tooltip="The map in place of the plot, or back"),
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
        self._iterating = start is None and not classic_refusal(problem)
        pace = Pace.FULL_SPEED if unattended or not self._iterating else pace or usual_pace(problem)
        self._speed = first_speed(pace, settings.iteration_limit)
        self._paused = pace is Pace.PAUSED
        self._steps = int(self._paused)  # so that there is a first row to talk about
        self._ended = self.found_none = False
        self._wake = asyncio.Event()
        self._result: Result | None = None
        self._drawn: Design | None = None
        self._turn, self._next_map = False, 0.0
        self._cost_name = "Upper bound" if problem.thesis else "Cost"
        self._iterations, self._search = IterationsTable(), SearchTable(settings.method)
        self._plots_search = not self._iterating
        self._headline, self._map = Headline(large=False), MapView()
        self._plot = Plot(self._draw_plot)

    def body(self) -> ComposeResult:
        yield self._headline
        with Horizontal(id="status-line"):
            yield Label(id="status")
            yield Meter()
        with Horizontal():
            with Vertical(id="tables"):
                yield self._iterations
                yield self._search
            with Vertical():
                yield self._plot
                yield self._map

    def on_mount(self) -> None:
        self.say("subject", f"{self._problem.name}: {self._run_name}")
        self.set_class(not self._problem.thesis, "-planning")
        self._map.border_title = "Best design" + ", at the end" * (self._problem.periods > 1)
        self._map.add_class("-spare")
        if scheme_of(self._problem).by_metrics:
            self._search.border_title = "Search, on links and metrics"
        self._map.show(Scene(self._problem, self.workspace.spots(self._problem)))
        self._arrange()
        self._show()
        self._drive()

    def on_resize(self) -> None:
        self.call_later(self.refresh_bindings)  # once the size has set the screen's classes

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
                began, speed = time.monotonic(), self._speed if self._iterating else math.inf
                rows = await self._link.advance(
                    1 if self._paused else max(1, speed * _FRAME_SECONDS)
                )
                if self._ended:
                    return
                self._steps = max(self._steps - len(rows), 0)
                self._list(rows)
                if result := self._link.result():
                    self.workspace.note_progress(NamedRun(result, self._run_name))
                    if result.design.calendar or has_one_offs(result):
                        self._cost_name = cost_name(result)
                if self._link.cannot_save:
                    self.workspace.autosave.hurry()  # which warns, unless it fares better
                self._show()
                if self._iterating and not (self._paused or self._link.stop_reason):
                    await self._rest(len(rows) / self._speed - (time.monotonic() - began))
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

    def _list(self, rows: list[Row]) -> None:
        """Give each new row to its table."""
        self._iterations.add([row for row in rows if row.phase == "classic"])
        if (now := self._link.progress).bound_scope == "all-routes":
            # A gain may also come between rows, or after the last.
            cost = now.design.cost if now.design else None
            latest = Row("search", 0, now.seconds, now.lower_bound, now.lower_bound, cost)
            self._search.add([*(row for row in rows if row.phase != "classic"), latest])
            if self._is_paced and not self._iterations.rows:
                self.notify("There was no time for the iterations. The classic method shows them.")
            if self._iterating:
                self._iterating, self._steps = False, 0
                self._arrange()
        widths = (table.natural_width for table in (self._iterations, self._search))
        self.query_one("#tables").styles.width = max(_TABLE_WIDTH, *widths)

    def _arrange(self) -> None:
        """Show the tables that this run has come to, with the focus on the later one."""
        self._iterations.display = self._iterating or bool(self._iterations.rows)
        self._search.display = not self._iterating
        self.set_class(not self._iterating, "-searching")
        self.set_focus(self._iterations if self._iterating else self._search)
        self.refresh_bindings()

    def on_descendant_focus(self, event: events.DescendantFocus) -> None:
        if event.widget in (self._iterations, self._search):
            self._plots_search = event.widget is self._search
            self._show_plot()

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
            if hint := calendar_hint(self._problem, self._result.design):
                notes = notes.replace(hint.note, hint.words)  # the result has a key for it
            self.say("status", f"Stopped: {reason or fault}.{notes} Enter shows the result.")
        else:
            self.say("status", f"! {fault or f'No design yet: {reason}'}. Escape goes back.")
        self.refresh_bindings()
        if self._unattended and self._result and self.is_current:
            self.dismiss(self._result)

    def _show(self) -> None:
        progress = self._link.progress
        self._headline.show(*self._figures(progress))
        self._show_status()
        played = len(self._iterations.rows) / self._settings.iteration_limit
        self.query_one(Meter).show(played if self._is_paced else progress.fraction)
        # The plot and the map take turns, so that no one frame holds up a key for long.
        self._turn, still = not self._turn, self._paused or self._ended
        if self._turn or still:
            self._show_plot()
        is_due = not self._turn and time.monotonic() >= self._next_map
        if (still or is_due) and progress.design is not self._drawn:
            self._drawn, self._next_map = progress.design, time.monotonic() + _MAP_SECONDS
            self._show_map(progress.design)

    @work(group="map", exclusive=True)
    async def _show_map(self, design: Design | None) -> None:
        problem = self._problem
        last = period_designs(design)[-1] if design else None
        pens = await asyncio.to_thread(design_pens, last, unit=problem.unit)
        await self._map.show_when_drawn(Scene(problem, self.workspace.spots(problem), pens))

    def _figures(self, progress: Progress) -> list[Figure]:
        design, bound, gap = progress.design, progress.lower_bound, progress.gap
        decimals = decimals_of(design.cost if design else bound)
        bound = bound_to_show(bound, design.cost if design else None, decimals)
        cost = Figure(self._cost_name, "none yet")
        if design:
            cost = Figure(cost.label, grouped(design.cost, decimals), monthly_unit(self._problem))
        routes = "all routes" if progress.bound_scope == "all-routes" else "the candidate routes"
        return [
            cost,
            Figure("Lower bound", grouped(bound, decimals), f"on {routes}"),
            Figure("Gap", "none yet" if gap is None else gap_text(gap, self._settings.method)),
            Figure("Time", grouped(progress.seconds, 1), "s"),
        ]

    def _show_plot(self) -> None:
        title = f"Cost by {'time' if self._plots_search else 'iteration'}"
        if self._plot.border_title != title:
            self._plot.border_title = title
        self._plot.redraw()

    def _draw_plot(self, width: int, height: int, braille: bool) -> list[Text]:
        if self._plots_search:
            now = self._link.progress.seconds
            return search_plot(self._search.history, now, width, height, braille)
        reach = min(self._settings.iteration_limit, Settings.iteration_limit)
        return iterations_plot(self._iterations.history, reach, width, height, braille)

    @property
    def _is_paced(self) -> bool:
        return self._iterating and (self._paused or self._speed < math.inf)

    def _show_status(self) -> None:
        status = "Paused" if self._paused else self._link.progress.activity
        if self._iterating and (done := len(self._iterations.rows)):
            where = "Paused at iteration" if self._paused else "Iteration"
            speed = "full speed" if self._speed == math.inf else f"{self._speed} a second"
            status = f"{where} {done:,} of {self._settings.iteration_limit:,} ({speed})"
        self.say("status", status, layout=False)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        running = not self._ended
        return {
            "finish": self._result is not None,
            "skip": running and self._is_paced,
            "pause": running and not self._paused,
            "go_on": running and self._paused,
            "step": running and self._iterating,
            "speed": running and self._iterating,
            "stop": running,
            "explain": self._iterations.display,
            "graph": self.has_class("-narrow") or self.has_class("-low"),
        }.get(action, True)

    def _set_paused(self, paused: bool, steps: int = 0) -> None:
        self._paused, self._steps = paused, steps
        self._wake.set()
        if paused:
            self._show()
        self._show_status()
        self.refresh_bindings()

    def action_pause(self) -> None:
        self._set_paused(True)

    def action_go_on(self) -> None:
        self._set_paused(False)

    def action_step(self) -> None:
        if self._paused:  # nothing is drawn until the row is there
            self._steps += 1
            self._wake.set()
        else:
            self._set_paused(True, 1)

    def action_speed(self, change: int) -> None:
        self._speed = SPEEDS[min(max(SPEEDS.index(self._speed) + change, 0), len(SPEEDS) - 1)]
        self._set_paused(self._paused, self._steps)

    def action_skip(self) -> None:
        self._speed = math.inf
        self._set_paused(False)

    def action_graph(self) -> None:
        # A class on the screen would restyle every widget, which takes as long as a frame.
        self._map.toggle_class("-spare")
        self._plot.toggle_class("-spare")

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
            self._set_paused(True)
        history, row = self._iterations.history, self._iterations.current
        self.shell.explain(self._problem, self._settings, history, row)
