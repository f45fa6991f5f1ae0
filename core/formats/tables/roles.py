"""Making one problem's tables out of its sheets: their roles, decimal marks and units."""

from collections.abc import Sequence
from difflib import get_close_matches

from trunkline.core.formats.source import Reading
from trunkline.core.formats.tables.headers import COLUMNS, role_named
from trunkline.core.formats.tables.numbers import decimal_marks, is_ambiguous
from trunkline.core.formats.tables.sheet import Numeric, Sheet
from trunkline.core.formats.tables.table import Table, find_table, identify, missing_header
from trunkline.core.formats.tables.units import reconcile_units


def sort_sheets(sheets: Sequence[Sheet], reading: Reading) -> dict[str, Table]:
    """The tables by role. A sheet's name says which it is; failing that, its headings do."""
    tables: dict[str, Table] = {}
    for sheet in sorted(sheets, key=lambda sheet: role_named(sheet.name) is None):
        role = role_named(sheet.name) if len(sheets) > 1 else None
        table = find_table(sheet, role) if role else identify(sheet)
        if role == "links" and not (table.body if table else sheet.rows):
            reading.note(f"{sheet.place} has no rows, so every pair is a candidate link.")
        elif table is None and role not in (None, "about"):
            reading.faults.append(str(missing_header(sheet, role or "")))
        elif table and table.role not in tables:
            tables[table.role] = table
            if role is None and len(sheets) > 1:
                reading.note(f"{sheet.place} is taken to be the {table.role} table.")
        elif table and (role or not role_named(tables[table.role].sheet.name)):
            other = tables[table.role].sheet.place
            reading.fault(sheet.place, f"holds {table.role}, and so does {other}; keep one")
        elif sheet.rows and len(sheets) > 1:
            reading.note(f"{sheet.place} is not used.")
    for table in tables.values():
        _check_unused_columns(table, reading)
    _settle_decimal_marks(list(tables.values()), reading)
    reconcile_units(tables, reading)
    return tables


def _check_unused_columns(table: Table, reading: Reading) -> None:
    """Note them, but refuse what looks like a misspelling: its values would count as 0."""
    used, place = table.columns.values(), table.sheet.row_place(table.sheet.rows[table.header][0])
    extra = [cell for i, cell in enumerate(table.headings) if cell and i not in used]
    absent = [name for name in COLUMNS[table.role] if name not in table.columns]
    if table.corner is not None or not extra:
        return
    for heading in extra:
        for meant in get_close_matches(heading.casefold().replace(" ", "_"), absent, 1, 0.87):
            reading.fault(place, f"unknown column '{heading}'; did you mean '{meant}'?")
    costs = ("fixed_cost", "distance_cost")
    free = [f" There is no {name}, so that is 0." for name in absent if name in costs]
    reading.note(f"{table.sheet.place}: columns not used: {', '.join(extra[:8])}.{''.join(free)}")


def _settle_decimal_marks(tables: Sequence[Table], reading: Reading) -> None:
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
