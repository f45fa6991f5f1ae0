"""Finding the table in a sheet: which one it is, where its header is, and its typed cells."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from trunkline.core.columns import TABLES, Column
from trunkline.core.errors import InputError
from trunkline.core.formats.source import Reading, strict_number
from trunkline.core.formats.tables.headers import REQUIRED, match_columns
from trunkline.core.formats.tables.numbers import read_number
from trunkline.core.formats.tables.sheet import Numeric, Sheet
from trunkline.core.problem import check_share

_HEADER_SEARCH = 30
_YES = ("yes", "y", "true", "1", "x", "1+1", "protected")
_NO = ("no", "n", "false", "0", "-", "none")
_TOTALS = ("total", "totals", "sum", "grand total")
_RESULT_HEADINGS = ("unit_price", "use", "links")


def name_key(name: str) -> str:
    """A name without differences of case, spacing or how accents are composed."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def is_total(name: str) -> bool:
    """Whether a row or column with this label sums the others."""
    return name_key(name).rstrip(":") in _TOTALS


@dataclass
class Table:
    """A sheet whose header is at `rows[header]`. A traffic matrix has its `corner` column.

    `mark` is its decimal mark, and `factors` convert columns to the problem's units.
    """

    role: str
    sheet: Sheet
    header: int
    columns: dict[str, int]
    corner: int | None = None
    mark: str | None = None
    factors: dict[str, float] = field(default_factory=dict)

    @property
    def headings(self) -> list[str]:
        """The cells of the header row."""
        return self.sheet.rows[self.header][1]

    @property
    def body(self) -> list[tuple[int, list[str]]]:
        """The numbered rows below the header."""
        return self.sheet.rows[self.header + 1 :]

    def records(self, reading: Reading) -> Iterator[tuple[str, dict[str, str]]]:
        """Each row's place and cells by column. Totals, units and repeated headers are skipped."""
        headings, body = self.headings, self.body
        first = body[0][0] if body else 0
        for number, cells in body:
            place = self.sheet.row_place(number)
            record = {name: cells[i] if i < len(cells) else "" for name, i in self.columns.items()}
            is_last = number == self.sheet.rows[-1][0] and "to" not in record
            summed = is_total(next(filter(None, cells))) and (is_last or record.get("to") == "")
            units = number == first and not any(map(record.get, ("name", "from", "to")))
            remark = cells[0].startswith("#") and not any(cells[1:])
            remark |= (
                units and self.role != "about" and not re.search(r"\d", "".join(record.values()))
            )
            if self.sheet.delimiter == "," and any(cells[len(headings) :]) and not remark:
                reading.fault(place, "more cells than headings; quote any value that has a comma")
            elif any(record.values()) and cells != headings and not (summed or remark):
                yield place, record

    def number(self, text: str, what: str, default: float | None = None) -> float:
        """The value of a cell that must not be negative. A blank is `default`, if there is one."""
        if text in ("", "-"):
            if default is None:
                raise InputError(f"{what} is missing")
            return default
        if isinstance(text, Numeric):
            value = strict_number(repr(text.value), what)
        elif text.startswith("="):
            raise InputError(f"{what} is a formula with no saved value; save it from a spreadsheet")
        elif re.fullmatch(r"[\d.,]+ ?[A-Za-z/]{2,}", text):
            raise InputError(f"{what} '{text}' is not a bare number; put its unit in the heading")
        else:
            value = read_number(text, what, self.mark)
        return float(f"{value * self.factors[what]:.12g}") if what in self.factors else value

    def value(self, column: Column, text: str) -> Any:
        """The value of a cell, as its column's kind says."""
        name, word = column.name, text.casefold()
        if column.is_number and word in ("-", "none", "unlimited") and not column.required:
            return column.default
        if not text and not column.required:
            return column.default
        if column.kind == "flag":
            if word not in _YES + _NO:
                raise InputError(f"{name} must be yes or no, not '{text}'")
            return word in _YES
        if column.kind == "names":
            return tuple(filter(None, map(str.strip, text.split(";"))))
        if column.kind == "choice":
            if word not in column.choices:
                raise InputError(f"{name} must be {' or '.join(column.choices)}, not '{text}'")
            return word
        if column.kind == "share":
            share = self.number(text[:-1], name) / 100 if "%" in text else self.number(text, name)
            check_share(share, name)
            return share
        if column.kind == "count":
            if not (count := self.number(text, name)).is_integer():
                raise InputError(f"{name} must be a whole number, not {text}")
            return int(count)
        return self.number(text, name) if column.is_number else str(text)

    def values(self, row: dict[str, str], *names: str) -> dict[str, Any]:
        """These cells of a row, by the model's names for them."""
        columns = (TABLES[self.role][name] for name in names)
        return {column.field: self.value(column, row.get(column.name, "")) for column in columns}

    def numeric_texts(self) -> Iterator[str]:
        """The cells that should hold numbers and are written as text."""
        positions = [i for name, i in self.columns.items() if TABLES[self.role][name].is_number]
        for _, cells in self.body:
            wanted = positions if self.corner is None else range(self.corner + 1, len(cells))
            yield from (
                cells[i] for i in wanted if i < len(cells) and not isinstance(cells[i], Numeric)
            )


def find_table(sheet: Sheet, role: str) -> Table | None:
    """The table of this role in `sheet`, below any titles."""
    top = list(enumerate(sheet.rows[:_HEADER_SEARCH]))
    matches = [(header, number, match_columns(role, cells)) for header, (number, cells) in top]
    complete = [match for match in matches if all(name in match[2] for name in REQUIRED[role])]
    if not complete:
        matrices = (_matrix_at(sheet, header) for header, _ in top if role == "demands")
        return next(filter(None, matrices), None)
    header, number, found = max(complete, key=lambda match: len(match[2]))
    for name, positions in found.items():
        if len(positions) > 1:
            raise InputError(f"{sheet.row_place(number)}: two columns give '{name}'; keep one")
    return Table(role, sheet, header, {name: found[name][0] for name in found})


def _matrix_at(sheet: Sheet, header: int) -> Table | None:
    """A matrix has names across its header row that come again down its first column."""
    body = [cells for _, cells in sheet.rows[header + 1 :]]
    if not body:
        return None
    corner = min(next(i for i, cell in enumerate(cells) if cell) for cells in body[:50])
    across = [name_key(cell) for cell in sheet.rows[header][1][corner + 1 :] if cell]
    down = {name_key(cells[corner]) for cells in body[:2000] if len(cells) > corner}
    shared = len(down.intersection(across))
    if len(across) > 1 and 2 * shared >= max(len(across), len(down)):
        return Table("demands", sheet, header, {}, corner)
    return None


def is_result_table(sheet: Sheet) -> bool:
    """Whether the sheet is one of those that a result is saved as."""
    header = sheet.rows[0][1] if sheet.rows else []
    return header[1:3] == ["from", "to"] and any(cell in _RESULT_HEADINGS for cell in header)


def identify(sheet: Sheet) -> Table | None:
    """The table that `sheet` holds, told from its headings alone."""
    if is_result_table(sheet):
        return None
    for role in ("demands", "circuits", "links", "sites"):
        table = find_table(sheet, role)
        if table and (role != "sites" or {"latitude", "x"} & table.columns.keys()):
            return table
    return None


def missing_header(sheet: Sheet, role: str) -> InputError:
    """The error for a sheet that should hold this table but does not."""
    rows = sheet.rows[:_HEADER_SEARCH] or [(1, [])]
    number, cells = max(rows, key=lambda row: len(match_columns(role, row[1])))
    lacking = [name for name in REQUIRED[role] if name not in match_columns(role, cells)]
    return InputError(
        f"{sheet.row_place(number)}: no column called {' or '.join(map(repr, lacking))}; "
        f"a {role} table needs {', '.join(REQUIRED[role])}, and this row has "
        + (", ".join(repr(cell[:20]) for cell in cells[:8] if cell) or "nothing")
    )
