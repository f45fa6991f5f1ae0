"""Finding the table in a sheet: which one it is, where its header is, and its typed cells."""

import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from trunkline.core.errors import InputError
from trunkline.core.formats.headers import REQUIRED, match_columns, role_named
from trunkline.core.formats.numbers import decimal_marks, is_ambiguous, read_number
from trunkline.core.formats.sheet import Numeric, Sheet
from trunkline.core.formats.source import Reading, strict_number

_HEADER_SEARCH = 30
_TEXT_COLUMNS = ("name", "from", "to", "id", "protect", "setting", "value")
_TOTALS = ("total", "totals", "sum", "grand total")
_RESULT_HEADINGS = {"quantity", "route", "use"}


def name_key(name: str) -> str:
    """A name without differences of case, spacing or how accents are composed."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def is_total(name: str) -> bool:
    """Whether a row or column with this label sums the others."""
    return name_key(name).rstrip(":") in _TOTALS


@dataclass
class Table:
    """A sheet whose header is at `rows[header]`. A traffic matrix has its `corner` column."""

    role: str
    sheet: Sheet
    header: int
    columns: dict[str, int]
    corner: int | None = None
    mark: str | None = None

    @property
    def headings(self) -> list[str]:
        """The cells of the header row."""
        return self.sheet.rows[self.header][1]

    @property
    def body(self) -> list[tuple[int, list[str]]]:
        """The numbered rows below the header."""
        return self.sheet.rows[self.header + 1 :]

    def records(self, reading: Reading) -> Iterator[tuple[str, dict[str, str]]]:
        """Each row's place, and its cells by column. Totals and repeated headers are left out."""
        headings = self.headings
        for number, cells in self.body:
            place = self.sheet.row_place(number)
            record = {name: cells[i] if i < len(cells) else "" for name, i in self.columns.items()}
            summed = is_total(next(filter(None, cells))) and record.get("to") == ""
            remark = cells[0].startswith("#") and not any(cells[1:])
            if self.sheet.delimiter == "," and any(cells[len(headings) :]) and not remark:
                reading.fault(place, "more cells than headings; quote any value that has a comma")
            elif any(record.values()) and cells != headings and not (summed or remark):
                yield place, record

    def number(self, text: str, what: str, default: float | None = None) -> float:
        """The value of a cell that must not be negative. A blank is `default`, if there is one."""
        if not text:
            if default is None:
                raise InputError(f"{what} is missing")
            return default
        if isinstance(text, Numeric):
            return strict_number(repr(text.value), what)
        if text.startswith("="):
            raise InputError(f"{what} is a formula with no saved value; save it from a spreadsheet")
        return read_number(text, what, self.mark)

    def numeric_texts(self) -> Iterator[str]:
        """The cells that should hold numbers and are written as text."""
        positions = [i for name, i in self.columns.items() if name not in _TEXT_COLUMNS]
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


def identify(sheet: Sheet) -> Table | None:
    """The table that `sheet` holds, told from its headings alone."""
    if sheet.rows and _RESULT_HEADINGS.intersection(sheet.rows[0][1]):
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
        f"a {role} table needs {', '.join(REQUIRED[role])}"
    )


def sort_sheets(sheets: Sequence[Sheet], reading: Reading) -> dict[str, Table]:
    """The tables by role. A sheet's name says which it is; failing that, its headings do."""
    tables: dict[str, Table] = {}
    for sheet in sorted(sheets, key=lambda sheet: role_named(sheet.name) is None):
        role = role_named(sheet.name) if len(sheets) > 1 else None
        table = find_table(sheet, role) if role else identify(sheet)
        if table is None and role not in (None, "about") and sheet.rows:
            reading.faults.append(str(missing_header(sheet, role or "")))
        elif table and table.role not in tables:
            tables[table.role] = table
        elif table and (role or not role_named(tables[table.role].sheet.name)):
            other = tables[table.role].sheet.place
            reading.fault(sheet.place, f"holds {table.role}, and so does {other}; keep one")
        elif sheet.rows and len(sheets) > 1:
            reading.note(f"{sheet.place} is not used.")
    for table in tables.values():
        used = table.columns.values()
        extra = [cell for i, cell in enumerate(table.headings) if cell and i not in used]
        if extra and table.corner is None:
            reading.note(f"{table.sheet.place}: columns not used: {', '.join(extra[:8])}.")
    settle_decimal_marks(list(tables.values()), reading)
    return tables


def settle_decimal_marks(tables: Sequence[Table], reading: Reading) -> None:
    """Take each table's decimal mark from the user, its own numbers, or else its neighbours'."""
    proved = [decimal_marks(table.numeric_texts()) | _coordinate_marks(table) for table in tables]
    for table, own in zip(tables, proved, strict=True):
        alike = (m for t, m in zip(tables, proved, strict=True) if _same_dialect(t, table))
        marks = own or set().union(*alike)
        table.mark = reading.decimal or (min(marks) if len(marks) == 1 else None)
        if table.mark is None and not marks and table.sheet.delimiter == ",":
            table.mark = "."
            for text in table.numeric_texts():
                if "," in text and is_ambiguous(text):
                    reading.note(
                        f"{table.sheet.place}: the comma in '{text}' is taken to separate "
                        "thousands. If it is a decimal comma, give --decimal comma."
                    )
                    break


def _same_dialect(a: Table, b: Table) -> bool:
    return a.sheet.delimiter == b.sheet.delimiter


def _coordinate_marks(table: Table) -> set[str]:
    """A latitude has no thousands, so any mark in one is a decimal mark."""
    column = table.columns.get("latitude")
    if column is None:
        return set()
    texts = (cells[column] for _, cells in table.body if column < len(cells))
    return {m for text in texts if not isinstance(text, Numeric) for m in ".," if m in text}
