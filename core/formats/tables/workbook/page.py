"""One sheet of a workbook as it is stored, and the table of cells that a user sees in it."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from typing import NamedTuple

from trunkline.core.formats.source import Reading
from trunkline.core.formats.tables.sheet import Numeric, Sheet, check_size
from trunkline.core.support.text import counted


class Merge(NamedTuple):
    """Merged cells, ends included. Rows count from 1 and columns from 0."""

    top: int
    bottom: int
    left: int
    right: int


@dataclass
class Page:
    """A sheet being read. `spent` counts the cells of the whole workbook so far."""

    name: str
    place: str
    hidden: bool = False
    spent: int = 0
    rows: dict[int, list[str]] = field(default_factory=dict)
    merges: list[Merge] = field(default_factory=list)
    struck: dict[int, set[str]] = field(default_factory=dict)
    hidden_rows: int = 0
    hidden_columns: list[range] = field(default_factory=list)

    def spend(self, cells: int) -> None:
        """Count cells against the limit, before room is made for them."""
        self.spent += cells
        check_size(self.place, len(self.rows), self.spent)

    def add_row(self, number: int, cells: list[str], hidden: bool) -> None:
        """Keep a row unless it is blank."""
        self.spend(len(cells))
        if any(cells):
            self.rows[number] = cells
            self.hidden_rows += hidden

    def as_sheet(self, reading: Reading) -> Sheet:
        """The rows, with merged cells filled in."""
        if self.merges:
            self._fill_merges(reading)
        if self.hidden_rows:
            rows = counted(self.hidden_rows, "hidden or filtered row")
            reading.note(f"{self.place}: {rows} read like the others.")
        if tops := self._hidden_tops():
            named = ", ".join(f"'{top[:40]}'" for top in tops[:5]) + ", ..." * (len(tops) > 5)
            columns = counted(len(tops), "hidden column")
            reading.note(f"{self.place}: {columns} read like the others: {named}.")
        return Sheet(self.name, self.place, sorted(self.rows.items()), struck=self.struck)

    def _hidden_tops(self) -> list[str]:
        """The first cell of each hidden column that has any, which is usually its heading."""
        width = max(map(len, self.rows.values()), default=0) if self.hidden_columns else 0
        hidden = {at for span in self.hidden_columns for at in span[:width] if at < width}
        tops: dict[int, str] = {}
        for cells in self.rows.values() if hidden else ():
            for at, cell in enumerate(cells):
                if cell and at in hidden:
                    tops.setdefault(at, cell)
        return [tops[at] for at in sorted(tops)]

    def _fill_merges(self, reading: Reading) -> None:
        """A merged cell counts in each row that it covers, and a number in each column too.

        Merges that are only layout are left alone: titles and headings, a row that is several
        rows tall, and a column that is several columns wide.
        """
        numbers = sorted(self.rows)
        header = next((n for n in numbers if sum(map(bool, self.rows[n])) > 1), 0)
        values = {merge: value for merge in self.merges if (value := self._value(merge))}
        wide = {(m.left, m.right) for m, value in values.items() if not isinstance(value, Numeric)}
        filled = []
        for merge, value in values.items():
            if merge.top <= header:
                continue
            across = isinstance(value, Numeric) and (merge.left, merge.right) not in wide
            width = 1 + across * (merge.right - merge.left)
            covered = numbers[bisect_left(numbers, merge.top) : bisect_right(numbers, merge.bottom)]
            self.spend(len(covered) * (merge.left + width))
            for cells in map(self.rows.__getitem__, covered):
                cells += [""] * (merge.left + width - len(cells))
                cells[merge.left : merge.left + width] = [value] * width
            if len(covered) * width > 1:
                filled.append(merge.top)
        if filled:
            reading.note(
                f"{self.place}: a merged cell counts in full in each cell that it covers "
                f"({len(filled)} in all; the first is in row {min(filled)})."
            )

    def _value(self, merge: Merge) -> str:
        cells = self.rows.get(merge.top, [])
        return cells[merge.left] if merge.left < len(cells) else ""


class Book:
    """The pages of a workbook, which share one limit on cells."""

    def __init__(self, place: str) -> None:
        self.place = place
        self.pages: list[Page] = []

    def add_page(self, name: str, hidden: bool) -> Page:
        """Begin the next sheet."""
        spent = self.pages[-1].spent if self.pages else 0
        self.pages.append(Page(name, f"{self.place}, sheet {name}", hidden, spent))
        return self.pages[-1]
