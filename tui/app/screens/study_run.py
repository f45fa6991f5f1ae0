"""A study as it runs, and its findings."""

import asyncio
import contextlib
import time
from collections.abc import Sequence
from typing import ClassVar

from rich.text import Text
from textual import on, work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.widgets import Label

from trunkline.core.errors import InputError
from trunkline.core.result import Result
from trunkline.core.study.report import report_files, write_study
from trunkline.core.study.run import Study, StudyProgress
from trunkline.core.study.summary import Chart, Section, summarise
from trunkline.core.support.text import duration
from trunkline.tui.app.screens.base import Page
from trunkline.tui.app.widgets.drawn import Meter, Plot
from trunkline.tui.app.widgets.table import Table
from trunkline.tui.drawing.plot import chart_plot
from trunkline.tui.listings import shown

_REDRAW_SECONDS = 0.5


class StudyRunScreen(Page):
    """The tables fill in as cells finish."""

    NAME = "Study"
    ABOUT = (
        "Left and right turn between the tables and the plots. Enter opens the chosen scenario as "
        "a result. Each finished cell is saved at "
        "once, so leaving loses only the cells under way."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left", "turn(-1)", "Previous"),
        Binding("right", "turn(1)", "Next table or plot"),
        Binding("enter", "open", "Open", tooltip="Open the chosen scenario as a result"),
    ]

    def __init__(self, study: Study, scheduler: str | None) -> None:
        super().__init__()
        self._study, self._scheduler = study, scheduler
        self._pages: list[Section | Chart] = []
        self._page = 0
        self._leaving = False
        self._table, self._plot = Table("findings"), Plot(self._chart)

    def body(self) -> ComposeResult:
        with Horizontal(id="status-line"):
            yield Label("Starting", id="status")
            yield Meter()
        yield self._table
        yield self._plot
        yield Label(id="summary")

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
            failed = sum(isinstance(outcome, str) for outcome in outcomes.values())
            ending = (
                f"Done{f', {failed} failed' * bool(failed)}. Saved "
                f"{report_files(self._study.folder)[0]}"
            )
        except InputError as error:
            ending = f"! {error}"
        self._show(None)
        self.add_class("-ended")
        self.say("status", ending)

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
        if event and not self.has_class("-ended"):
            self.say(
                "status",
                f"{event.done} of {event.total} cells, about {duration(event.seconds_left)} left",
            )
            self.query_one(Meter).show(event.done / event.total)
        summary = summarise(self._study.outcomes)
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
        title = Text(f"{shown(page.title)} ({self._page + 1} of {len(self._pages)})")
        self._table.border_title = self._plot.border_title = title
        self._table.display, self._plot.display = isinstance(page, Section), isinstance(page, Chart)
        self.say("summary", page.note if isinstance(page, Section) else "")
        self._plot.redraw()
        self.refresh_bindings()
        if isinstance(page, Section):
            self._table.show(page.grid, None if step else self._table.current)
            if self.is_current:
                self._table.focus()
