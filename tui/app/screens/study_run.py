"""A study as it runs, and its findings."""

import asyncio
import contextlib
import re
import time
from collections.abc import Sequence
from typing import ClassVar

from rich.text import Text
from textual import on, work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import Label

from trunkline.core.errors import InputError
from trunkline.core.formats.tables.sheet import Grid, Value
from trunkline.core.result import Result
from trunkline.core.study.report import report_files, write_study
from trunkline.core.study.run import Study, StudyProgress
from trunkline.core.study.summary import Chart, Section, summarise
from trunkline.core.support.text import duration, grouped
from trunkline.tui import palette
from trunkline.tui.app.screens.base import Page
from trunkline.tui.app.widgets.drawn import Plot
from trunkline.tui.app.widgets.headline import Figure, Headline
from trunkline.tui.app.widgets.table import Table
from trunkline.tui.drawing.plot import chart_plot
from trunkline.tui.listings import shown

_REDRAW_SECONDS = 0.5
_AMOUNT = re.compile(r"[0-9]{4,}(\.[0-9]+)?")


class StudyRunScreen(Page):
    """The tables fill in as cells finish."""

    NAME = "Study"
    ABOUT = (
        "Left and right turn between the tables and the plots. Enter opens the chosen scenario as "
        "a result. Each run is saved as it ends, so leaving loses only those under way."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("right", "turn(1)", "Tables and plots", key_display="left/right"),
        Binding("left", "turn(-1)", show=False),
        Binding("enter", "open", "Open", tooltip="Open the chosen scenario as a result"),
    ]

    def __init__(self, study: Study, scheduler: str | None) -> None:
        super().__init__()
        self._study, self._scheduler = study, scheduler
        self._pages: list[Section | Chart] = []
        self._page = 0
        self._leaving = self._ended = False
        self._table, self._plot = Table("findings"), Plot(self._chart)

    def body(self) -> ComposeResult:
        yield Headline(large=False)
        yield Label("Starting", id="outcome", classes="prose")
        yield self._table
        yield self._plot
        yield Label(id="summary", classes="muted")

    def on_mount(self) -> None:
        self.say("subject", str(self._study.folder))
        self._show(None)
        self._drive()

    def on_unmount(self) -> None:
        self._leaving = True

    @work
    async def _drive(self) -> None:
        try:
            await asyncio.to_thread(self._work)
            outcomes = self._study.outcomes
            await asyncio.to_thread(write_study, outcomes, summarise(outcomes), self._study.folder)
            ending = Text(shown(f"Done. Saved {report_files(self._study.folder)[0]}"), palette.GOOD)
        except InputError as error:
            ending = Text(shown(f"! {error}"), palette.OVER)
        self._ended = True
        self._show(None)
        self.say("outcome", ending)

    def _work(self) -> None:
        due = 0.0
        with contextlib.closing(self._study.run(scheduler=self._scheduler)) as events:
            for event in events:
                if self._leaving:
                    return
                if time.monotonic() > due:
                    due = time.monotonic() + _REDRAW_SECONDS
                    self.call_later(self._show, event)

    def _show(self, event: StudyProgress | None) -> None:
        outcomes = self._study.outcomes
        failed = sum(isinstance(outcome, str) for outcome in outcomes.values())
        done = sum(outcome is not None for outcome in outcomes.values())
        figures = [Figure("Runs finished", f"{done} of {len(outcomes)}")]
        figures += [Figure("Failed", str(failed), style=palette.OVER)] * bool(failed)
        if event and not self._ended:
            figures.append(Figure("Time left", f"about {duration(event.seconds_left)}"))
            self.say("outcome", Text("Each run is saved as it ends.", palette.DIM))
        self.query_one(Headline).show(*figures)
        summary = summarise(outcomes)
        self._pages = [*summary.sections, *summary.charts]
        self.action_turn(0)

    def _chart(self, width: int, height: int, braille: bool) -> list[Text]:
        page = self._pages[self._page]
        return chart_plot(page, width, height, braille) if isinstance(page, Chart) else []

    @property
    def _results(self) -> Sequence[Result | None]:
        """The result behind each row, if the page has such rows."""
        page = self._pages[self._page] if self._pages else None
        return page.results if isinstance(page, Section) else ()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return action != "open" or any(self._results)

    @on(Table.Moved)
    def _moved(self, event: Table.Moved) -> None:
        if event.chose and any(self._results):
            self.action_open()

    def action_open(self) -> None:
        if (result := self._results[self._table.current or 0]) is None:
            self.warn("This one has no result.")
        else:
            self.shell.show_saved(
                result, self.workspace.name_for(result.problem, result.settings, None)
            )

    def action_turn(self, step: int) -> None:
        self._page = (self._page + step) % len(self._pages)
        page = self._pages[self._page]
        title = Text(f"{self._page + 1} of {len(self._pages)}: {shown(page.title)}")
        self._table.border_title = self._plot.border_title = title
        self._table.display, self._plot.display = isinstance(page, Section), isinstance(page, Chart)
        self.say("summary", page.note if isinstance(page, Section) else "")
        self._plot.redraw()
        self.refresh_bindings()
        if isinstance(page, Section):
            self._table.show(_with_separators(page.grid), None if step else self._table.current)
            if self.is_current:
                self._table.focus()


def _with_separators(grid: Grid) -> Grid:
    """The thesis's tables hold their costs as text, since some are marks."""

    def spaced(cell: Value) -> Value:
        return grouped(float(cell)) if isinstance(cell, str) and _AMOUNT.fullmatch(cell) else cell

    return [grid[0], *([spaced(cell) for cell in row] for row in grid[1:])]
