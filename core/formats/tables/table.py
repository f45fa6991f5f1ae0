"""A table that has been found in a sheet: its rows, and the values of its cells."""

import math
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from trunkline.core.columns import TABLES, Column
from trunkline.core.errors import InputError
from trunkline.core.formats.source import Reading, strict_number
from trunkline.core.formats.tables.numbers import read_number
from trunkline.core.formats.tables.quantities import (
    LENGTHS,
    MONEY,
    NO_UNIT,
    ONCE,
    PERIODS,
    SIZES,
    Unit,
    Written,
    read_unit,
    split_amount,
)
from trunkline.core.formats.tables.sheet import Broken, Numeric, Sheet
from trunkline.core.problem import check_share

Row = dict[str, str]
"""A row's cells by the names of their columns."""

_BARE = Written("")
_TOTALS = ("total", "totals", "sum", "grand total")
_ERROR_VALUE = re.compile(r"#(N/A|NULL!|DIV/0!|VALUE!|REF!|NAME\?|NUM!|SPILL!|CALC!)")
_NOTHING = ("", "-", "\u2013", "\u2014", "none", "n/a", "unlimited")
_FLAGS = dict.fromkeys(("yes", "y", "true", "1", "1.0", "x", "\u2713"), True)
_FLAGS |= dict.fromkeys(("no", "n", "false", "0", "0.0", "-", "none"), False)
_UNPROTECTED = re.compile(
    r"(un|non|not|no)\W*(protect\w*|backup|redundan\w+)|1 ?[+:] ?0|best.eff.*"
)
_PROTECTED = re.compile(
    r"1 ?[+:] ?[1n]\b.*|(path |link |fully )?(protected|dedicated|diverse|redundant|shared)\b.*"
    r"|sncp|aps|msp|dpp|sbpp|dual|backup"
)


def name_key(name: str) -> str:
    """A name without differences of case, spacing or how accents are composed."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def is_total(name: str) -> bool:
    """Whether a row or column with this label sums the others."""
    return name[:1] in "TtSsGg" and name_key(name).rstrip(":") in _TOTALS


def check_cell(text: str, what: str) -> None:
    """Refuse a spreadsheet's error value, or a formula that was never calculated."""
    if isinstance(text, Broken):
        raise InputError(f"{what} is {text.reason}")
    if _ERROR_VALUE.fullmatch(text):
        raise InputError(f"{what} is the spreadsheet error {text}")


class Labelled(str):
    """A cell together with the unit that another column gives it."""

    cell: str
    unit: str


@dataclass(frozen=True)
class Scale:
    """The problem's units. `traffic` is empty if nothing names it."""

    traffic: str = ""
    length: str = "km"


@dataclass
class Table:
    """A sheet whose header is at `rows[header]`, with the position of each column that it has.

    A matrix has a `corner` column of names, and `columns` names only what its cells hold. `units`
    are those of bare numbers, and `unit_columns` hold units row by row. `repeats` are further
    positions of a column: more of a sample's time, or more samples. `mark` is the decimal mark.
    """

    role: str
    sheet: Sheet
    header: int
    columns: dict[str, int]
    reading: Reading
    corner: int | None = None
    mark: str | None = None
    scale: Scale = field(default_factory=Scale)
    units: dict[str, Unit] = field(default_factory=dict)
    unit_columns: dict[str, list[int]] = field(default_factory=dict)
    repeats: dict[str, list[int]] = field(default_factory=dict)
    also_used: set[int] = field(default_factory=set)
    _values: dict[tuple[str, str], Any] = field(default_factory=dict)
    _factors: dict[tuple[str, str], tuple[float, Unit]] = field(default_factory=dict)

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
        """What is written above the header, nearest first, and then the sheet's name."""
        above = reversed(self.sheet.rows[: self.header])
        return [*(" ".join(dict.fromkeys(cells)) for _, cells in above), self.sheet.name]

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
        for name, at in self.columns.items():
            text = cells[at] if at < len(cells) else ""
            if isinstance(text, Broken) or re.search(r"\d", re.sub("(?i)ds0|000s", "", text)):
                return []
            if name in ("name", "from", "to") and text not in ("", self.heading(name)):
                return []
            if kind[name].is_number and _ERROR_VALUE.fullmatch(text):
                return []
        return cells

    def records(self) -> Iterator[tuple[str, Row]]:
        """Each row's place and cells. Totals, remarks and repeated headers are skipped."""
        return ((place, row) for place, row, _ in self.whole_records())

    def whole_records(self) -> Iterator[tuple[str, Row, list[str]]]:
        """As `records`, with all of the row's cells too."""
        headings, columns, sheet = self.headings, list(self.columns.items()), self.sheet
        width = max(len(headings), *(at + 1 for _, at in columns))
        for number, cells in self.body:
            if cells[0].startswith("#") and not any(cells[1:]) and not _is_broken(cells[0]):
                continue
            if len(cells) < width:
                cells = cells + [""] * (width - len(cells))
            elif len(cells) > width and sheet.delimiter == "," and any(cells[width:]):
                message = "more cells than headings; quote any value that has a comma"
                self.reading.fault(sheet.row_place(number), message)
                continue
            row = {name: cells[at] for name, at in columns}
            if cells == headings or not any(row.values()) or self._is_sum(number, cells, row):
                continue
            for name in self.unit_columns:
                row[name] = self._labelled(name, cells)
            yield sheet.row_place(number), row, cells

    def _is_sum(self, number: int, cells: list[str], row: Row) -> bool:
        label = cells[0] or next(filter(None, cells))
        if "to" in row:
            return row["to"] in ("", label) and is_total(label)
        return number == self.sheet.rows[-1][0] and is_total(label)

    def _labelled(self, name: str, cells: list[str]) -> str:
        text = cells[self.columns[name]]
        unit = " ".join(cells[at] for at in self.unit_columns[name] if at < len(cells)).strip()
        if not unit or text.casefold() in _NOTHING or isinstance(text, Broken):
            return text
        labelled = Labelled(f"{text} {unit}")
        labelled.cell, labelled.unit = text, unit
        return labelled

    def cells(self, name: str) -> list[str]:
        """A column's cells that are not blank, or a matrix's."""
        if self.corner is not None:
            return [cell for _, cells in self.body for cell in cells[self.corner + 1 :] if cell]
        at = self.columns[name]
        if name in self.unit_columns:
            return [self._labelled(name, c) for _, c in self.body if at < len(c) and c[at]]
        spots = (at, *self.repeats.get(name, ()))
        return [c[at] for at in spots for _, c in self.body if at < len(c) and c[at]]

    @cached_property
    def written(self) -> dict[str, list[Written]]:
        """For each column of numbers, its different cells, taken apart."""
        return {
            name: list(dict.fromkeys(map(take_apart, _distinct(self.cells(name)))))
            for name in self.columns
            if TABLES[self.role][name].is_number
        }

    def values(self, row: Row, *names: str) -> dict[str, Any]:
        """Those of these cells that the table has, by the model's names for them."""
        kind = TABLES[self.role].by_name
        return {kind[n].field: self.value(kind[n], row[n]) for n in names if n in row}

    def get(self, row: Row, name: str) -> Any:
        """The value of one cell, or its default."""
        return self.value(TABLES[self.role][name], row.get(name, ""))

    def value(self, column: Column, text: str) -> Any:
        """The value of a cell, in the problem's units."""
        if type(text) is not str:
            return self._read(column, text)
        if (key := (column.name, text)) not in self._values:
            self._values[key] = self._read(column, text)
        return self._values[key]

    def _read(self, column: Column, text: str) -> Any:
        name = column.name
        if not isinstance(text, Numeric):
            check_cell(text, name)
            if not text or (column.is_number and text.casefold() in _NOTHING):
                if column.required and column.is_number:
                    raise InputError(f"{name} is missing")
                return column.default
        if column.is_number:
            return self._number(column, text)
        if column.kind == "flag":
            return _flag(name, text)
        if column.kind == "names":
            return tuple(dict.fromkeys(filter(None, map(str.strip, text.split(";")))))
        if column.kind == "choice" and text.casefold() not in column.choices:
            raise InputError(f"{name} must be {' or '.join(column.choices)}, not '{text}'")
        return text.casefold() if column.kind == "choice" else str(text)

    def _number(self, column: Column, text: str) -> float:
        value, unit = self._amount(column, text)
        if column.kind == "share":
            # Under "(%)", a spreadsheet's 70 % is still stored as 0.7.
            value /= 100 if unit.percent and (value > 1 or "%" in text) else 1
            if 1 < value <= 100 and not unit.percent:
                raise InputError(f"{column.name} {text} is above 100 %; write 70% or 0.7")
            check_share(value := _rounded(value), column.name)
        elif unit.percent:
            raise InputError(f"{column.name} '{text}' cannot be a percentage")
        elif column.kind == "count":
            if not value.is_integer():
                raise InputError(f"{column.name} must be a whole number, not {text}")
            return int(value)
        elif column.unit in MONEY:
            _check_rate(
                column, text, unit, column.unit == "per_traffic", column.unit == "per_length"
            )
        return value

    def price(self, row: Row, name: str, capacity: float, distance: float | None = None) -> float:
        """A circuit's price, which may be given for each unit of its capacity or its distance."""
        column, text = TABLES[self.role][name], row.get(name, "")
        if text.casefold() in _NOTHING:
            return float(self.value(column, text))
        check_cell(text, name)
        value, unit = self._amount(column, text)
        _check_rate(column, text, unit, True, distance is not None or column.unit == "per_length")
        if unit.speed or column.unit == "per_traffic":
            value = _rounded(value * capacity)
            self.reading.note(
                f"{self.place}: '{self.heading(name)}' is multiplied by the capacity."
            )
        return _rounded(value * distance) if unit.length and distance is not None else value

    def _amount(self, column: Column, text: str) -> tuple[float, Unit]:
        name, signed = column.name, column.kind == "coordinate"
        cell, written = text.cell if isinstance(text, Labelled) else text, take_apart(text)
        if isinstance(cell, Numeric):
            value = cell.value
            if not 0 <= value < math.inf:
                value = strict_number(repr(value), name, signed=signed)
        elif text.startswith("="):
            raise InputError(f"{name} is a formula with no saved value; save it from a spreadsheet")
        else:
            value = written.times * read_number(written.number, name, self.mark, signed=signed)
        if (key := (name, written.unit)) not in self._factors:
            unit = read_unit(written.unit, column.unit).over(self.units.get(name, NO_UNIT))
            if unit.unknown and unit.unknown != name_key(self.scale.traffic):
                raise InputError(f"{name} '{text[:40]}': the unit '{unit.unknown}' is not known")
            self._factors[key] = self._factor(column, unit), unit
        factor, unit = self._factors[key]
        return value if factor == 1 else _rounded(value * factor), unit

    def _factor(self, column: Column, unit: Unit) -> float:
        """What turns an amount in `unit` into the problem's units. A note tells of each step."""
        factor, is_price = unit.scale, column.unit in MONEY
        steps = [(unit.speed, self.scale.traffic), (unit.length, self.scale.length)]
        steps += [(unit.time, "ms"), (unit.period if unit.period in PERIODS else "", "month")]
        if unit.scale != 1:
            self.reading.note(f"{self.place}: {column.name} is multiplied by {unit.scale:,.10g}.")
        for own, wanted in steps:
            if own and wanted and own != wanted:
                if wanted not in SIZES:
                    raise InputError(f"{column.name} is in {own}, but the traffic is in {wanted}")
                factor *= (SIZES[own] / SIZES[wanted]) ** (-1 if is_price else 1)
                words = (f"per {_singular(u)}" if is_price else u for u in (own, wanted))
                self.reading.note(
                    f"{self.place}: {column.name} is converted from {' to '.join(words)}."
                )
        return factor


def take_apart(text: str) -> Written:
    """A cell's number and unit. A spreadsheet's own number has no text to be read."""
    if isinstance(text, Numeric):
        return Written("", text.unit) if text.unit else _BARE
    if isinstance(text, Labelled):
        number, unit, times = take_apart(text.cell)
        return Written(number, f"{unit} {text.unit}", times)
    return split_amount(text)


def _distinct(cells: list[str]) -> list[str]:
    """Equal texts are the same, but a spreadsheet's numbers may differ in their units."""
    texts = dict.fromkeys(cell for cell in cells if type(cell) is not Numeric)
    return [*texts, *(cell for cell in cells if type(cell) is Numeric and cell.unit)]


def _check_rate(column: Column, text: str, unit: Unit, by_speed: bool, by_length: bool) -> None:
    """Refuse a price that is for something other than its column says."""
    wrong = "" if by_speed else unit.speed
    wrong = wrong or ("" if by_length else unit.length)
    if column.unit == "charge" and unit.period in PERIODS:
        wrong = unit.period
    if wrong:
        raise InputError(f"{column.name} '{text}' cannot be a price per {_singular(wrong)}")
    if unit.period == ONCE and column.unit != "charge" and column.name != "setup_cost":
        raise InputError(f"{column.name} '{text}' is paid every month, not once")


def _flag(name: str, text: str) -> bool:
    word = name_key(text)
    if word in _FLAGS:
        return _FLAGS[word]
    if name == "protect" and (_UNPROTECTED.fullmatch(word) or _PROTECTED.fullmatch(word)):
        return not _UNPROTECTED.fullmatch(word)
    raise InputError(f"{name} must be yes or no, not '{text}'")


def _is_broken(text: str) -> bool:
    return isinstance(text, Broken) or bool(_ERROR_VALUE.fullmatch(text))


def _singular(unit: str) -> str:
    return unit.removesuffix("s") if unit in LENGTHS or unit == "channels" else unit


def _rounded(value: float) -> float:
    """Twelve digits keep 100 Mbit/s at 0.1 Gbit/s, and not a hair above a circuit's capacity."""
    return float(f"{value:.12g}")
