"""Stepping through the classic method, one part of an iteration at a time."""

import asyncio
from collections.abc import Sequence
from typing import ClassVar

from rich.text import Text
from textual import on, work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.timer import Timer
from textual.widgets import Label

from trunkline.core.problem import Problem
from trunkline.core.result import Result, Row
from trunkline.core.settings import Settings
from trunkline.tui.app.lesson import PARTS, Lesson, Slide, closing_slide
from trunkline.tui.app.screens.base import Page, strip_of
from trunkline.tui.app.widgets.map import MapView
from trunkline.tui.app.widgets.table import Table
from trunkline.tui.drawing.network import CHOSEN, Scene
from trunkline.tui.listings import ROW_HEADER, history_row, shown

_PAUSES = (8.0, 4.0, 2.0, 1.0, 0.4, 0.15)  # seconds on each part while playing


class LessonScreen(Page):
    """`rows` are the iterations that can be shown. With a `result`, the lesson ends on it."""

    NAME = "Step by step"
    ABOUT = (
        "The 1990 method prices the links, lets routes and circuits react to the prices, repairs "
        "that into a design, and adjusts the prices. Each part shows its formula with this "
        "iteration's numbers. Up and down choose a row of the table and mark it on the map."
    )
    AUTO_FOCUS = "#figures-table"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("space,right", "go(1)", "Next", tooltip="The next part"),
        Binding("left,backspace", "go(-1)", "Previous", tooltip="The part before"),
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
        Binding("n", f"go({len(PARTS)})", "Next iteration", show=False),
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
        self.position = first * len(PARTS)
        self._last = len(rows) * len(PARTS) - (result is None)
        self._lesson: Lesson | None = None
        self._slide: Slide | None = None
        self._presenting = False
        self._pause = 2
        self._player: Timer | None = None
        self._table, self._history = Table("figures-table"), Table("iterations")
        self._map = MapView()

    def body(self) -> ComposeResult:
        yield Label(id="where")
        yield Label(id="sentence")
        yield Label(id="formula")
        with Horizontal():
            yield self._map
            yield self._table
            yield self._history

    def on_mount(self) -> None:
        self._history.border_title = "Iterations: enter jumps"
        self._history.show(
            [("iter", *ROW_HEADER[2:]), *(history_row(row)[1:] for row in self._rows)]
        )
        self._show_pace()
        self.say("sentence", "Replaying the run...")
        self.action_go(0)

    def _make_slide(self, position: int) -> Slide:
        number, part = divmod(position, len(PARTS))
        if self._result and number == len(self._rows):
            return closing_slide(self._result)
        self._lesson = self._lesson or Lesson(self._problem, self._settings)
        return self._lesson.slide(number + 1, part)

    @work
    async def _present(self) -> None:
        """Show the current position. Keys pressed meanwhile move it on, and are caught up with."""
        position = -1
        while position != self.position:
            position = self.position
            slide = await asyncio.to_thread(self._make_slide, position)
        self._presenting, self._slide = False, slide
        number, part = divmod(position, len(PARTS))
        where = Text(slide.title, "bold")
        if number < len(self._rows):
            where = Text.assemble(
                (f"Iteration {number + 1} of {len(self._rows)} ", "bold"),
                strip_of(PARTS, PARTS[part]),
            )
        self.say("where", where)
        self.say(
            "sentence",
            Text.assemble(
                (f"{slide.title}. " * (number < len(self._rows)), "bold"), slide.sentence
            ),
        )
        self.say("formula", "\n".join(map(shown, slide.formula)))
        self._table.show([slide.header, *slide.rows])
        self._history.select(min(number, len(self._rows) - 1))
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
            self._map.show(
                Scene(self._problem, self.workspace.spots(self._problem), slide.pens, marked)
            )

    def _show_pace(self) -> None:
        state = "playing" if self._player else "paused"
        self.say("subject", f"{self._problem.name}, {state}, {_PAUSES[self._pause]:g} s a part")

    @property
    def _at_end(self) -> bool:
        return self._result is not None and self.position == self._last

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "land":
            return self._history.has_focus
        if action == "improve":
            return self._at_end and not self._history.has_focus
        return not (self._at_end and (action in ("play", "speed") or parameters in ((1,), (1e12,))))

    def action_go(self, parts: float) -> None:
        self.position = min(max(self.position + int(parts), 0), self._last)
        if self._player and self.position == self._last:
            self._set_playing(False)
        if not self._presenting:
            self._presenting = True
            self._present()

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
