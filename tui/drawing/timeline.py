"""A calendar's circuits as bars across its periods, with the period on view marked."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby
from typing import NamedTuple

from rich.text import Text

from trunkline.tui import palette

_KEPT, _NEW, _ORDER, _CANCEL, _BAND = "=", "#", "+", "x", "."
KEY = f"{_KEPT} in service today   {_ORDER}{_NEW} ordered   {_CANCEL} cancelled"
_FATES = {"ordered": palette.ORDER, "cancelled": palette.CANCEL, "kept": palette.KEEP, "": ""}
FATE_WIDTH = max(map(len, _FATES))


class Bar(NamedTuple):
    """Circuits from period `first` until period `end` begins. Those in service are not `new`."""

    first: int
    end: int
    new: bool

    def fate(self, period: int) -> str:
        """What becomes of them as that period begins; nothing if they are not there."""
        if period == self.end:
            return "cancelled"
        if self.new and period == self.first:
            return "ordered"
        return "kept" * (self.first <= period < self.end)


@dataclass(frozen=True)
class Scale:
    """Periods that begin on those `days`, across `width` cells. One is `on_view`."""

    days: Sequence[date]
    on_view: int
    width: int

    def cell(self, period: int) -> int:
        """Where a period begins."""
        return period * self.width // len(self.days)

    @property
    def band(self) -> range:
        """The cells of the period on view, which has at least one."""
        start = self.cell(self.on_view)
        return range(start, max(self.cell(self.on_view + 1), start + 1))

    def ruler(self) -> Text:
        """The months in which evenly spaced periods begin, with the band in reverse."""
        count, line = len(self.days), ""
        months = [12 * day.year + day.month for day in self.days]
        apart = {
            n: months[n] - months[0] for n in range(1, count) if self.cell(n) > len("|2000-01")
        }
        yearly = (n for n, gap in apart.items() if 12 % gap == 0)
        step = next(yearly, min(apart, default=count))
        for period in range(0, count, step):
            label = f"|{self.days[period].isoformat()[:7]}"
            if self.cell(period) + len(label) <= self.width:
                line = line.ljust(self.cell(period)) + label
        text = Text.assemble((line.ljust(self.width), palette.DIM))
        text.stylize(f"not dim {palette.LEAD} reverse", self.band.start, self.band.stop)
        return text

    def draw(self, bar: Bar) -> Text:
        """A bar, bold within the band. Even the shortest shows where it begins and ends."""
        band, start, end = self.band, self.cell(bar.first), self.cell(bar.end)
        stroke, style = (_NEW, palette.ORDER) if bar.new else (_KEPT, palette.KEEP)
        cells = [(_BAND if at in band else " ", palette.DIM) for at in range(self.width)]
        cells[start:end] = [(stroke, style)] * (end - start)
        if bar.new:
            cells[start] = (_ORDER, style)
        if bar.end < len(self.days):
            cells[min(max(end, start + bar.new), self.width - 1)] = (_CANCEL, palette.CANCEL)
        for at in (at for at in band if cells[at][0] != _BAND):
            cells[at] = (cells[at][0], f"bold {cells[at][1]}")
        runs = ((char * len(list(run)), style) for (char, style), run in groupby(cells))
        return Text.assemble(*runs)

    def row(self, label: str, bar: Bar, *, marked: bool = False) -> Text:
        """The label, the bar, and in words what becomes of it in the period on view."""
        fate = bar.fate(self.on_view)
        style = palette.LEAD if marked else palette.DIM * (not fate)
        return Text.assemble((label, style), self.draw(bar), " ", (fate, _FATES[fate]))

    def heading(self, label: str) -> Text:
        """The ruler, after a label as wide as the rows' own."""
        return Text.assemble((label, f"bold {palette.DIM}"), self.ruler())
