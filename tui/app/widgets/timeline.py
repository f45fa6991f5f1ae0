"""A calendar's circuits across its periods, as many of them as there is room for."""

from dataclasses import dataclass
from itertools import compress
from typing import ClassVar, NamedTuple

from rich.cells import cell_len
from rich.text import Text
from textual import events
from textual.binding import Binding, BindingType
from textual.message import Message

from trunkline.core.analysis.over_time import calendar_of
from trunkline.core.calendar.views import date_of
from trunkline.core.formats.reports.calendar_listings import link_names
from trunkline.core.result import Result
from trunkline.tui.app.widgets.cells import Column, fit, fitted
from trunkline.tui.app.widgets.drawn import Drawn
from trunkline.tui.drawing.timeline import FATE_WIDTH, KEY, Bar, Scale
from trunkline.tui.listings import shown

_HEADER = ("link", "circuits", "carrier")
_LEAST_BARS = 26  # cells


class _Row(NamedTuple):
    link: int
    labels: tuple[str, ...]
    bar: Bar


class TimelineView(Drawn):
    """Each link's circuits are together, so that one is seen to follow another.

    Where not all fit, the chosen link's come first, and then the links that change in the period on
    view, and last the circuits that are not there in it. With the focus it keeps its order, and
    scrolls.
    """

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "move(-1)", show=False),
        Binding("down", "move(1)", show=False),
        Binding("pageup", "page(-1)", show=False),
        Binding("pagedown", "page(1)", show=False),
        Binding("home", "page(-1000000)", show=False),
        Binding("end", "page(1000000)", show=False),
    ]

    @dataclass
    class Picked(Message):
        """The user clicked a period."""

        period: int

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.rows = _rows_of(result)
        periods = calendar_of(result.design).periods
        self._days = [date_of(result.problem, period.start) for period in periods]
        labels = zip(_HEADER, *(row.labels for row in self.rows), strict=True)
        self._columns = [Column(max(map(cell_len, texts)), False) for texts in labels]
        if not any(row.labels[-1] for row in self.rows):
            del self._columns[-1]
        self._period, self._top, self._bars = 0, 0, range(0)
        self._link: int | None = None

    def show(self, period: int, link: int | None) -> None:
        """Mark that period, and the circuits of that link."""
        if (period, link) != (self._period, self._link):
            self._period, self._link = period, link
            self.redraw()

    @property
    def _room(self) -> int:
        return max(self.size.height - 1, 0)

    def _visible_rows(self) -> list[_Row]:
        if self.can_focus or len(self.rows) <= self._room:
            return self.rows[self._top : self._top + self._room]
        changing = [row.bar.fate(self._period) not in ("kept", "") for row in self.rows]
        links = {row.link for row in compress(self.rows, changing)}
        if sum(row.link in links for row in self.rows) > self._room:
            links = set()  # there is room only for the circuits that change

        def place(at: int) -> tuple[bool, bool, bool]:
            row = self.rows[at]
            if row.link == self._link:
                return False, False, False
            is_news = changing[at] or row.link in links
            return True, not is_news, not (is_news or row.bar.fate(self._period))

        return [self.rows[at] for at in sorted(range(len(self.rows)), key=place)[: self._room]]

    def paint(self, width: int, height: int, braille: bool) -> list[Text]:
        fitting = fitted(self._columns, width - _LEAST_BARS - FATE_WIDTH - 3)

        def label(texts: tuple[str, ...]) -> str:
            return "".join(
                fit(texts[i], n, False) + " " * fitting.gap for i, n in fitting.widths.items()
            )

        self._bars = range(cell_len(label(_HEADER)), width - FATE_WIDTH - 1)
        scale = Scale(self._days, self._period, max(len(self._bars), 1))
        rows = (
            scale.row(label(r.labels), r.bar, marked=r.link == self._link)
            for r in self._visible_rows()
        )
        return [scale.heading(label(_HEADER)), *rows]

    def on_resize(self) -> None:
        self.action_move(0)

    def action_move(self, rows: int) -> None:
        count, room = len(self.rows), self._room
        self._top = max(min(self._top + rows, count - room), 0) if self.can_focus else 0
        which = f"l shows all {count:,}"
        if self.can_focus:
            which = f"{self._top + 1} to {self._top + room} of {count:,}"
        self.border_subtitle = KEY + f"   {which}" * (count > room)
        self.redraw()

    def action_page(self, pages: int) -> None:
        self.action_move(pages * self._room)

    def on_mouse_scroll_up(self) -> None:
        self.action_move(-2)

    def on_mouse_scroll_down(self) -> None:
        self.action_move(2)

    def on_click(self, event: events.Click) -> None:
        if (offset := event.get_content_offset(self)) and offset.x in self._bars:
            share = (offset.x - self._bars.start + 0.5) / len(self._bars)
            self.post_message(self.Picked(int(share * len(self._days))))


def _rows_of(result: Result) -> list[_Row]:
    """The links in the order of their first change, and each one's circuits in theirs."""
    spans, names = calendar_of(result.design).spans, link_names(result)
    first_change: dict[int, int] = {}
    for span in spans:
        when = span.end if span.in_service else span.first
        first_change[span.link] = min(when, first_change.get(span.link, when))
    return [
        _Row(
            span.link,
            (shown(names[span.link]), shown(f"{span.count} x {span.circuit}"), shown(span.carrier)),
            Bar(span.first, span.end, not span.in_service),
        )
        for span in sorted(
            spans, key=lambda s: (first_change[s.link], s.link, not s.in_service, s.first, s.end)
        )
    ]
