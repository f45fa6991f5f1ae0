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
from trunkline.tui import palette
from trunkline.tui.app.conjecture import find_out
from trunkline.tui.app.demo_pages import closing_slide, opening_slides
from trunkline.tui.app.lesson import PARTS, Lesson, Slide
from trunkline.tui.app.method_pages import Findings, FormulaPage, conjecture_sheet, relaxation_sheet
from trunkline.tui.app.screens.base import Page
from trunkline.tui.app.widgets.drawn import Plot
from trunkline.tui.app.widgets.formulas import FormulaView
from trunkline.tui.app.widgets.jump_list import JumpList
from trunkline.tui.app.widgets.map import MapView
from trunkline.tui.app.widgets.table import Table
from trunkline.tui.app.widgets.tabs import strip_of
from trunkline.tui.drawing.network import CHOSEN, Scene
from trunkline.tui.drawing.plot import bounds_gauge, iterations_plot
from trunkline.tui.listings import shown

_PAUSES = (8.0, 4.0, 2.0, 1.0, 0.4, 0.15)  # seconds on each part while playing
_TABLE_WIDTH = 42  # at the least, so that the map seldom moves


class LessonScreen(Page):
    """`rows` are the iterations that can be shown. With a `result` it is the demo.

    A position counts the parts of iterations. The demo's opening pages are below 0, and the result
    and the conjecture follow the last part. Nothing shows before its position is reached.
    """

    NAME = "Step by step"
    RESTS_ON_TRAFFIC = False
    ABOUT = (
        "Lagrangian relaxation prices the links, lets routes and circuits react to the prices, "
        "repairs that into a design, and adjusts the prices. Each part shows its formula with this "
        "iteration's numbers. Up and down choose a row of the table: the formula and the map "
        "follow it. The bar shows both bounds. The best design on the candidate routes lies in the "
        "gap between them."
    )
    AUTO_FOCUS = ""
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "improve", "Improve", tooltip="Improve the design with auto"),
        Binding("enter", "land", "Go", tooltip="Go to the iteration typed or chosen"),
        Binding("space,right", "go(1)", "Next", tooltip="The next part"),
        Binding("left,backspace", "go(-1)", "Previous", show=False, tooltip="The part before"),
        Binding("j", "jump", "Jump", tooltip="Go to an iteration: type its number, and enter"),
        Binding("p", "play", "Play", tooltip="Play or pause"),
        Binding("g", "graph", "Plot", tooltip="The bounds so far, or the map"),
        Binding("z", "end", "End", tooltip="Go to where the iterations end"),
        Binding(
            "plus,equals_sign",
            "speed(1)",
            "Speed",
            key_display="+/-",
            tooltip="Play faster or slower",
        ),
        Binding("minus", "speed(-1)", show=False),
        Binding("n", "next_iteration", "Next iteration", show=False),
        Binding("a", "start", "Start", show=False, tooltip="Go back to the first page"),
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
        self._opening: list[Slide | FormulaPage] = []
        if result:
            self._opening = [*opening_slides(result), relaxation_sheet()]
        self._end = len(rows) * len(PARTS) - (result is None)
        self._last = self._end + (result is not None)
        self._place = problem.name, settings, first, result is not None
        start = first * len(PARTS) - len(self._opening)
        self.position = self.workspace.lesson_places.get(self._place, start)
        self._lesson: Lesson | None = None
        self._slide: Slide | None = None
        self._so_far: list[Row] = []
        self._findings = Findings()
        self._presenting = self._finding = False
        self._pause = 2
        self._player: Timer | None = None
        self._table, self._iterations = Table("figures-table"), JumpList(len(rows))
        self._map, self._sheet = MapView(), FormulaView()
        self._gauge, self._plot = Plot(self._draw_gauge, "gauge"), Plot(self._draw_plot, "closing")

    def body(self) -> ComposeResult:
        yield Label(id="where")
        yield Label(id="sentence")
        yield self._sheet
        yield Label(id="formula")
        yield self._gauge
        with Horizontal(id="stage"):
            with Vertical(id="tables"):
                yield self._table
                yield self._iterations
            with Vertical():
                yield self._map
                yield self._plot

    def on_mount(self) -> None:
        self._map.border_title, self._plot.border_title = "The network", "Cost by iteration"
        self._show_pace()
        self.say("sentence", "Replaying the run...")
        self._go_to(self.position)

    def on_resize(self) -> None:
        self.call_after_refresh(self._fit_tables)
        self._show_conjecture()

    def on_screen_resume(self) -> None:
        self._show_conjecture()

    def _page_at(self, position: int) -> Slide | FormulaPage:
        if position < 0:
            return self._opening[position]
        if self._result and position == self._end:
            return closing_slide(self._result)
        if self._result and position > self._end:
            return self._conjecture(self._result)
        number, part = divmod(position, len(PARTS))
        self._lesson = self._lesson or Lesson(self._problem, self._settings)
        return self._lesson.slide(number + 1, part)

    @work
    async def _present(self) -> None:
        """Show the current position. Keys pressed meanwhile move it on, and are caught up with."""
        while True:
            position = self.position
            page = await asyncio.to_thread(self._page_at, position)
            if position == self.position:
                break
        self._presenting = False
        self._slide = page if isinstance(page, Slide) else None
        self.set_class(isinstance(page, FormulaPage), "-sheet")
        self.set_class(position < 0, "-opening")
        self._show_words(page)
        if isinstance(page, FormulaPage):
            self._sheet.show(page)
            self._show_conjecture()
        else:
            self._show_slide(page)
        self._refocus()

    def _refocus(self) -> None:
        page = self._sheet if self.has_class("-sheet") else self._table
        self.set_focus(self._iterations if self._iterations.is_asking else page)
        self.refresh_bindings()

    def _show_words(self, page: Slide | FormulaPage) -> None:
        number, part = divmod(self.position, len(PARTS))
        where, sentence = Text.assemble((page.title, palette.LEAD)), Text(page.sentence)
        if number < 0:
            count = len(self._opening)
            where.append(f" ({self.position + count + 1} of {count})", palette.DIM)
        elif number < len(self._rows):
            iteration = f"Iteration {number + 1} of {len(self._rows)}  "
            where = Text.assemble((iteration, palette.LEAD), strip_of(PARTS, PARTS[part]))
            sentence = Text.assemble((f"{page.title}. ", "bold"), sentence)
        self.say("where", where)
        self.say("sentence", sentence)

    def _show_slide(self, slide: Slide) -> None:
        row, labels = self._table.current, [each[0] for each in slide.rows]
        chosen = None if row is None else self._table.rows[row][0]  # stay with the viewer's link
        cursor = labels.index(chosen) if chosen in labels else None
        self._table.show([slide.header, *slide.rows], cursor, f"Each {slide.header[0]}")
        self._so_far = self._rows_known()
        self._iterations.show_only(self._so_far)
        self._fit_tables()
        self._gauge.redraw()
        self._plot.redraw()
        self._draw()

    def _fit_tables(self) -> None:
        shows_iterations = self.has_class("-tall") or self._iterations.is_asking
        widths = self._table.natural_width, self._iterations.natural_width * shows_iterations
        self.query_one("#tables").styles.width = max(_TABLE_WIDTH, *widths)

    def _rows_known(self) -> list[Row]:
        """The iterations whose duals have been worked out by now."""
        count = (self.position - PARTS.index("Circuits")) // len(PARTS) + 1
        return list(self._rows[: max(count, 0)])

    def _conjecture(self, result: Result) -> FormulaPage:
        return conjecture_sheet(result, self._findings, self.size.width)

    def _show_conjecture(self) -> None:
        """If that is the page, show its figures as they stand, and have the rest worked out."""
        if self._result and self.position == self._last and self.is_current:
            self._sheet.show(self._conjecture(self._result))
            if not (self._finding or self._findings.is_complete):
                self._finding = True
                finding = find_out(self._result, self._findings, self._show_conjecture)
                self.run_worker(finding, group="conjecture")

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
        if self._slide is None or math.isinf(self._slide.bounds[1]):
            return []
        first = next((row.upper_bound for row in self._so_far if row.upper_bound), None)
        return [bounds_gauge(*self._slide.bounds, first or self._slide.bounds[1], width)]

    def _draw_plot(self, width: int, height: int, braille: bool) -> list[Text]:
        rows = self._so_far
        if rows and self._slide and math.isfinite(upper := self._slide.bounds[1]):
            rows = [*rows[:-1], replace(rows[-1], upper_bound=upper)]  # a row lags its repair
        reach = min(len(self._rows), Settings.iteration_limit)
        return iterations_plot(rows, reach, width, height, braille)

    def _show_pace(self) -> None:
        state = f"playing, {_PAUSES[self._pause]:g} s a part" if self._player else "paused"
        self.say("subject", f"{self._problem.name}, {state}")

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "land":
            return self._iterations.has_focus
        if self._iterations.is_asking:
            return action in ("back", "help", "jump")
        has_more = self.position < self._last
        has_ended = self._result is not None and self.position >= self._end
        return {
            "improve": has_ended and not self._iterations.has_focus,
            "go": has_more or parameters != (1,),
            "play": has_more,
            "speed": self._player is not None,
            "end": self.position < self._end,
            "graph": self._slide is not None and self.position >= 0 and self.has_class("-low"),
        }.get(action, True)

    def _go_to(self, position: int) -> None:
        self.position = min(max(position, -len(self._opening)), self._last)
        self.workspace.lesson_places[self._place] = self.position
        if self._player and self.position >= self._end:
            self._set_playing(False)
        if not self._presenting:
            self._presenting = True
            self._present()

    def action_go(self, parts: int) -> None:
        self._go_to(self.position + parts)

    def action_start(self) -> None:
        self._go_to(-len(self._opening))

    def action_end(self) -> None:
        self._go_to(self._end)

    def action_next_iteration(self) -> None:
        following = min(self.position + len(PARTS), max(self._end, self.position))
        self._go_to(following if self.position >= 0 else 0)

    def action_graph(self) -> None:
        self.toggle_class("-graph")

    def _set_playing(self, playing: bool) -> None:
        if self._player:
            self._player.stop()
        pause = _PAUSES[self._pause]
        self._player = self.set_interval(pause, lambda: self.action_go(1)) if playing else None
        self._show_pace()
        self.refresh_bindings()

    def action_play(self) -> None:
        self._set_playing(self._player is None)

    def action_speed(self, change: int) -> None:
        self._pause = min(max(self._pause + change, 0), len(_PAUSES) - 1)
        self._set_playing(True)

    def _set_jumping(self, jumping: bool) -> None:
        self._iterations.set_asking(jumping)
        self.set_class(jumping, "-jumping")
        self._fit_tables()
        self._refocus()

    def action_jump(self) -> None:
        self._set_playing(False)
        self._iterations.show_only(self._rows_known())
        self._set_jumping(not self._iterations.is_asking)

    def action_land(self) -> None:
        row = self._iterations.wanted
        is_missing = row is not None and not 0 <= row < len(self._rows)
        self._set_jumping(is_missing)
        if is_missing:
            self.warn(f"The iterations go from 1 to {len(self._rows)}.")
        elif row is not None:
            self._go_to(row * len(PARTS))

    def action_improve(self) -> None:
        if self._result:
            self.workers.cancel_group(self, "conjecture")  # it would take the run's time
            self._finding = False
            self.shell.improve(self._result)

    def action_back(self) -> None:
        if self._iterations.is_asking:
            self._set_jumping(False)
        else:
            self.dismiss()
