"""Stepping through the classic method, one part of an iteration at a time."""

import asyncio
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar

from rich.text import Text
from textual import on, work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.timer import Timer
from textual.widgets import Label

from trunkline.core.problem import Problem
from trunkline.core.result import Result, Row
from trunkline.core.settings import Settings
from trunkline.tui.app.demo_pages import closing_slide, opening_slides
from trunkline.tui.app.lesson import PARTS, Lesson, Slide
from trunkline.tui.app.screens.base import Page
from trunkline.tui.app.widgets.drawn import Plot
from trunkline.tui.app.widgets.map import MapView
from trunkline.tui.app.widgets.table import Table
from trunkline.tui.app.widgets.tabs import strip_of
from trunkline.tui.drawing.network import CHOSEN, Scene
from trunkline.tui.drawing.plot import bounds_gauge, bounds_plot
from trunkline.tui.listings import history_row, shown

_PAUSES = (8.0, 4.0, 2.0, 1.0, 0.4, 0.15)  # seconds on each part while playing


class LessonScreen(Page):
    """`rows` are the iterations that can be shown. With a `result` it is the demo.

    The demo's opening pages have positions below 0, and its last page is the result.
    """

    NAME = "Step by step"
    ABOUT = (
        "The 1990 method prices the links, lets routes and circuits react to the prices, repairs "
        "that into a design, and adjusts the prices. Each part shows its formula with this "
        "iteration's numbers. Up and down choose a row of the table: the formula and the map "
        "follow it. The bar shows both bounds; the best design's cost lies in the gap between them."
    )
    AUTO_FOCUS = "#figures-table"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("space,right", "go(1)", "Next", tooltip="The next part"),
        Binding("left,backspace", "go(-1)", "Previous", show=False, tooltip="The part before"),
        Binding("j", "jump", "Jump", tooltip="Choose any iteration from the table"),
        Binding("p", "play", "Play", tooltip="Play or pause"),
        Binding(
            "plus,equals_sign",
            "speed(1)",
            "Speed",
            key_display="+/-",
            tooltip="Play faster or slower",
        ),
        Binding("minus", "speed(-1)", show=False),
        Binding("n", "next_iteration", "Next iteration", show=False),
        Binding("g", "graph", "Graph", tooltip="The bounds so far, or the map"),
        Binding("z", "go(1e12)", "End", tooltip="Go to the end"),
        Binding("enter", "improve", "Improve", tooltip="Improve the design with auto"),
        Binding("enter", "land", "Go to the chosen iteration", show=False),
    ]

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        rows: Sequence[Row],
        first: int,
        result: Result | None = None,
    ) -> None:
        super().__init__()
        self._problem, self._settings, self._rows, self._result = problem, settings, rows, result
        self._opening = opening_slides(result) if result else []
        self.position = first * len(PARTS) - len(self._opening)
        self._last = len(rows) * len(PARTS) - (result is None)
        self._lesson: Lesson | None = None
        self._slide: Slide | None = None
        self._presenting = False
        self._pause = 2
        self._player: Timer | None = None
        self._table, self._history = Table("figures-table"), Table("iterations")
        self._map = MapView()
        self._gauge, self._plot = Plot(self._draw_gauge, "gauge"), Plot(self._draw_plot, "closing")
        self._so_far: list[Row] = []

    def body(self) -> ComposeResult:
        yield Label(id="where")
        yield Label(id="sentence")
        yield Label(id="formula")
        yield self._gauge
        with Horizontal():
            with Vertical():
                yield self._map
                yield self._plot
            yield self._table
            yield self._history

    def on_mount(self) -> None:
        self._history.border_title = "Iterations: enter jumps"
        self._plot.border_title = "Bounds so far"
        header = ("iter", "dual", "upper before", "lambda")
        self._history.show([header, *(history_row(row)[1:] for row in self._rows)])
        self._show_pace()
        self.say("sentence", "Replaying the run...")
        self.action_go(0)

    def _make_slide(self, position: int) -> Slide:
        number, part = divmod(position, len(PARTS))
        if position < 0:
            return self._opening[position]
        if self._result and number == len(self._rows):
            return closing_slide(self._result)
        self._lesson = self._lesson or Lesson(self._problem, self._settings)
        return self._lesson.slide(number + 1, part)

    @work
    async def _present(self) -> None:
        """Show the current position. Keys pressed meanwhile move it on, and are caught up with."""
        while True:
            position = self.position
            slide = await asyncio.to_thread(self._make_slide, position)
            if position == self.position:
                break
        self._presenting, self._slide = False, slide
        number, part = divmod(position, len(PARTS))
        where = Text(slide.title, "bold")
        in_run = 0 <= number < len(self._rows)
        if position < 0:
            where.append(f" ({position + len(self._opening) + 1} of {len(self._opening)})")
        if in_run:
            where = Text.assemble(
                (f"Iteration {number + 1} of {len(self._rows)} ", "bold"),
                strip_of(PARTS, PARTS[part]),
            )
        self.say("where", where)
        self.say(
            "sentence",
            Text.assemble((f"{slide.title}. " * in_run, "bold"), slide.sentence),
        )
        row, labels = self._table.current, [each[0] for each in slide.rows]
        chosen = None if row is None else self._table.rows[row][0]  # stay with the viewer's link
        self._table.show(
            [slide.header, *slide.rows], labels.index(chosen) if chosen in labels else None
        )
        self._history.select(min(max(number, 0), len(self._rows) - 1))
        self._so_far = list(self._rows[: max(number + 1, 0)])
        if in_run:
            lower, upper = slide.bounds
            known = upper if math.isfinite(upper) else None
            self._so_far[-1] = replace(self._so_far[-1], lower_bound=lower, upper_bound=known)
        self._gauge.redraw()
        self._plot.redraw()
        self._draw()
        self.refresh_bindings()

    @on(Table.Moved)
    def _moved(self, event: Table.Moved) -> None:
        if event.table is self._table:
            self._draw()
        elif event.chose:
            self.action_land()

    def _draw(self) -> None:
        if slide := self._slide:
            row = self._table.current
            marked = slide.marked | dict.fromkeys(() if row is None else slide.links[row], CHOSEN)
            sites = frozenset(slide.sites[row] if slide.sites and row is not None else ())
            spots = self.workspace.spots(self._problem)
            self._map.show(Scene(self._problem, spots, slide.pens, marked, sites))
            self.say("formula", "\n".join(map(shown, slide.lines(row))))

    def _draw_gauge(self, width: int, height: int, braille: bool) -> list[Text]:
        first = next((row.upper_bound for row in self._rows if row.upper_bound is not None), None)
        if self._slide is None or math.isinf(self._slide.bounds[1]):
            return []
        return [bounds_gauge(*self._slide.bounds, first or self._slide.bounds[1], width)]

    def _draw_plot(self, width: int, height: int, braille: bool) -> list[Text]:
        return bounds_plot(self._so_far, width, height, braille)

    def _show_pace(self) -> None:
        state = "playing" if self._player else "paused"
        self.say("subject", f"{self._problem.name}, {state}, {_PAUSES[self._pause]:g} s a part")

    @property
    def _at_end(self) -> bool:
        return self._result is not None and self.position == self._last

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "graph":
            return self.has_class("-narrow")
        if action == "land":
            return self._history.has_focus
        if action == "improve":
            return self._at_end and not self._history.has_focus
        return not (self._at_end and (action in ("play", "speed") or parameters in ((1,), (1e12,))))

    def action_go(self, parts: float) -> None:
        self.position = min(max(self.position + int(parts), -len(self._opening)), self._last)
        if self._player and self.position == self._last:
            self._set_playing(False)
        if not self._presenting:
            self._presenting = True
            self._present()

    def action_next_iteration(self) -> None:
        self.action_go(len(PARTS) if self.position >= 0 else -self.position)

    def action_graph(self) -> None:
        self.toggle_class("-graph")

    def _set_playing(self, playing: bool) -> None:
        if self._player:
            self._player.stop()
        pause = _PAUSES[self._pause]
        self._player = self.set_interval(pause, lambda: self.action_go(1)) if playing else None
        self._show_pace()

    def action_play(self) -> None:
        self._set_playing(self._player is None)

    def action_speed(self, change: int) -> None:
        self._pause = min(max(self._pause + change, 0), len(_PAUSES) - 1)
        self._set_playing(self._player is not None)

    def action_jump(self) -> None:
        self.toggle_class("-jumping")
        (self._history if self.has_class("-jumping") else self._table).focus()

    def action_land(self) -> None:
        self.remove_class("-jumping")
        self._table.focus()
        if self._history.current is not None:
            self.action_go(self._history.current * len(PARTS) - self.position)

    def action_improve(self) -> None:
        if self._result:
            self.shell.improve(self._result)

    def action_back(self) -> None:
        if self.has_class("-jumping"):
            self.action_jump()
        else:
            self.dismiss()
