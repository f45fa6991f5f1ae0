"""A table that has been found in a sheet: its header, columns and rows."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import chain, filterfalse
from typing import Any

from trunkline.core.columns import TABLES
from trunkline.core.formats.source import Reading
from trunkline.core.formats.tables.cells.numbers import is_ambiguous
from trunkline.core.formats.tables.cells.quantities import Written
from trunkline.core.formats.tables.cells.values import (
    CellReader,
    is_broken,
    labelled,
    name_key,
    take_apart,
)
from trunkline.core.formats.tables.sheet import Broken, Numeric, Sheet

Row = dict[str, str]
"""A row's cells by the names of their columns."""

_TOTAL = re.compile(
    r"((grand|row|column|sub) ?)?(totals?|sum|summe|gesamt)( (in|out|traffic|from|to|\(.*\)))?:?"
)
_FOOTNOTE = re.compile(
    r"(?i)[#*\u2020]|```|\(\d\)|(notes?|sources?|nb) ?:|all (prices|figures|values) "
)
OVERLONG = "more cells than headings; quote any value that has a comma"
_LIMITS = ("max_latency", "max_utilisation")
_AT_MOST = re.compile(r"(<=?|\u2264) *(?=\d)")
_PLAIN = re.compile(r"[0-9]+(\.[0-9]+)?")


@lru_cache(maxsize=4096)
def is_total(name: str) -> bool:
    """Whether a row or column with this label sums the others."""
    return bool(_TOTAL.fullmatch(name_key(name)))


def is_footnote(cells: list[str]) -> bool:
    """Whether a row is only a remark, which may be merged across its cells."""
    return (
        bool(_FOOTNOTE.match(cells[0])) and set(cells) <= {"", cells[0]} and not is_broken(cells[0])
    )


@dataclass
class Table:
    """A sheet whose header is at `rows[header]`, with the position of each column that it has.

    A matrix has a `corner` column of names, and `columns` names only what its cells hold. The
    `units` of its `reader` are those of bare numbers, and `unit_columns` hold units row by row.
    `repeats` are further
    positions of a column: more of a sample's time, or more samples.
    """

    role: str
    sheet: Sheet
    header: int
    columns: dict[str, int]
    reading: Reading
    corner: int | None = None
    unit_columns: dict[str, list[int]] = field(default_factory=dict)
    repeats: dict[str, list[int]] = field(default_factory=dict)
    also_used: set[int] = field(default_factory=set)

    def __post_init__(self) -> None:
        self.reader = CellReader(self.sheet.place, self.reading)
        self.units = self.reader.units
        self._texts: dict[int, list[str]] = {}

    @property
    def place(self) -> str:
        """How messages name it."""
        return self.sheet.place

    @property
    def header_place(self) -> str:
        """How messages name its header."""
        return self.sheet.row_place(self.sheet.rows[self.header][0])

    @property
    def headings(self) -> list[str]:
        """The cells of the header row."""
        return self.sheet.rows[self.header][1]

    def heading(self, name: str) -> str:
        """What the file calls a column."""
        at = self.columns[name]
        return self.headings[at] if at < len(self.headings) else ""

    @property
    def titles(self) -> list[str]:
        """What is above the header, nearest first, then any footnotes, then the sheet's name."""
        above = reversed(self.sheet.rows[: self.header])
        below = (row for row in self.sheet.rows[self.header + 1 :][-5:] if is_footnote(row[1]))
        return [*(" ".join(dict.fromkeys(c)) for _, c in (*above, *below)), self.sheet.name]

    @cached_property
    def body(self) -> list[tuple[int, list[str]]]:
        """The numbered rows below the header, and below its row of units if it has one."""
        return self.sheet.rows[self.header + 1 + bool(self.units_row) :]

    @cached_property
    def units_row(self) -> list[str]:
        """The row under the header, if it holds units and no data."""
        below = self.sheet.rows[self.header + 1 : self.header + 2]
        if not below or self.role == "about" or self.corner is not None:
            return []
        cells, kind = below[0][1], TABLES[self.role]
        if self.sheet.saved and cells[0]:
            return []
        for name, at in self.columns.items():
            text = cells[at] if at < len(cells) else ""
            if isinstance(text, Broken) or re.search(r"\d", re.sub("(?i)ds0|000s", "", text)):
                return []
            if name in ("name", "from", "to") and text not in ("", self.heading(name)):
                return []
            if kind[name].is_number and is_broken(text):
                return []
        return cells

    @cached_property
    def overlong(self) -> list[int]:
        """The numbers of the rows that an unquoted comma has given too many cells."""
        width, rows = len(self.headings), self.body if self.sheet.delimiter == "," else []
        long = (row for row in rows if len(row[1]) > width and any(row[1][width:]))
        return [number for number, _ in long]

    @cached_property
    def rows(self) -> list[tuple[int, list[str]]]:
        """The numbered rows of data, at full width: no totals, remarks or repeated headers."""
        headings, spots = self.headings, [*self.columns.values(), *chain(*self.repeats.values())]
        width, overlong = max(len(headings), max(spots) + 1), set(self.overlong)
        kept = []
        for number, cells in self.body:
            if len(cells) < width:
                cells = cells + [""] * (width - len(cells))
            if cells != headings and number not in overlong and self._is_data(number, cells, spots):
                kept.append((number, cells))
        return kept

    def _is_data(self, number: int, cells: list[str], spots: list[int]) -> bool:
        if self.sheet.saved and cells[0] and "to" not in self.columns:
            return True
        label = cells[0] or next(filter(None, cells))
        if is_total(label):
            other = cells[self.columns["to"]] if "to" in self.columns else None
            if other in ("", label) or (other is None and number == self.sheet.rows[-1][0]):
                return False
        if cells[-1] in ("", label) and is_footnote(cells):
            return self.role == "sites" and label[0] != "#" and label.count(" ") < 2  # "*HQ"
        return bool(cells[spots[0]]) or any(cells[at] for at in spots)

    def texts(self, name: str) -> list[str]:
        """A column's cell in each of the `rows`."""
        at = self.columns[name]
        if name in self.unit_columns:
            spots = self.unit_columns[name]
            return [labelled(row[at], " ".join(row[i] for i in spots)) for _, row in self.rows]
        if at not in self._texts:
            cells = [row[at] for _, row in self.rows]
            self._texts[at] = list(map(_bare_limit, cells)) if name in _LIMITS else cells
        return self._texts[at]

    def records(self) -> Iterator[tuple[str, Row]]:
        """Each row's place, and its cells by column."""
        for number in self.overlong:
            self.reading.fault(self.sheet.row_place(number), OVERLONG)
        for (number, _), *cells in zip(self.rows, *map(self.texts, self.columns), strict=True):
            yield self.sheet.row_place(number), dict(zip(self.columns, cells, strict=True))

    def cells(self, name: str) -> list[str]:
        """A column's cells that are not blank, or a matrix's."""
        if self.corner is not None:
            return [cell for _, cells in self.body for cell in cells[self.corner + 1 :] if cell]
        more = (row[at] for at in self.repeats.get(name, ()) for _, row in self.rows)
        return list(filter(None, chain(self.texts(name), more)))

    @cached_property
    def written(self) -> dict[str, list[Written]]:
        """For each column of numbers, the ways in which its cells are written."""
        return {
            name: list(dict.fromkeys(map(take_apart, _telling(self.cells(name)))))
            for name in self.columns
            if TABLES[self.role][name].is_number
        }

    def values(self, row: Row, *names: str) -> dict[str, Any]:
        """Those of these cells that the table has, by the model's names for them."""
        kind = TABLES[self.role].by_name
        return {kind[n].field: self.reader.value(kind[n], row[n]) for n in names if n in row}

    def get(self, row: Row, name: str) -> Any:
        """The value of one cell, or its default."""
        return self.reader.value(TABLES[self.role][name], row.get(name, ""))

    def price(self, row: Row, name: str, capacity: float, distance: float | None = None) -> float:
        """A circuit's price, which may be given for each unit of its capacity or its distance."""
        return self.reader.price(TABLES[self.role][name], row.get(name, ""), capacity, distance)


def _bare_limit(cell: str) -> str:
    """A limit such as "< 10 ms" without its sign."""
    sign = _AT_MOST.match(cell)
    return cell[sign.end() :] if sign else cell


def _telling(cells: list[str]) -> list[str]:
    """The cells that differ in how they are written. One plain decimal speaks for the others."""
    texts = dict.fromkeys(cell for cell in cells if type(cell) is not Numeric)
    decimals = (text for text in filter(_PLAIN.fullmatch, texts) if "." in text)
    proof = next((text for text in decimals if not is_ambiguous(text)), "0")
    shown = (cell for cell in cells if type(cell) is Numeric and cell.unit)
    return [proof, *filterfalse(_PLAIN.fullmatch, texts), *shown]
