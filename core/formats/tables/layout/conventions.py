"""What each table's headings and numbers leave to be settled: stray columns and decimal marks."""

import re
from collections.abc import Sequence
from difflib import get_close_matches

from trunkline.core.columns import TABLES
from trunkline.core.formats.source import Reading
from trunkline.core.formats.tables.cells.numbers import decimal_marks, is_ambiguous
from trunkline.core.formats.tables.cells.quantities import read_unit
from trunkline.core.formats.tables.layout.finding import chosen_columns
from trunkline.core.formats.tables.layout.headers import AS_WRITTEN, column_named, letters
from trunkline.core.formats.tables.sheet import Numeric
from trunkline.core.formats.tables.table import Table

# Columns that change the answer in a way that some of their headings do not say.
_CONSEQUENCES = {
    "installed": ("install|existing", "installed capacity, which is always there and is free"),
    "protect": ("^protect$", "protect: whether it gets a backup, of the kind that --backup says"),
    "max_latency": ("max|limit|budget|sla", "max_latency, a limit on the working route"),
}


def _unused_headings(table: Table, tables: Sequence[Table]) -> list[str]:
    """The headings that no table of the same sheet reads."""
    used: set[int] = set()
    for user in (other for other in tables if other.sheet is table.sheet):
        used.update(user.columns.values(), user.also_used)
        used.update(*user.repeats.values(), *user.unit_columns.values())
    headings = enumerate(table.headings if table.corner is None else ())
    return [heading for at, heading in headings if heading and at not in used]


def check_headings(table: Table, tables: Sequence[Table]) -> None:
    """Say how loose headings are read. Refuse a misspelt one: its values would count as 0."""
    chosen, reading = chosen_columns(table.role, table.reading), table.reading
    columns = TABLES[table.role].columns
    absent = [c.name for c in columns if c.stored and c.name not in {*table.columns, *chosen}]
    for heading in _unused_headings(table, tables):
        for meant in get_close_matches(heading[:99].casefold().replace(" ", "_"), absent, 1, 0.87):
            reading.fault(
                table.header_place, f"unknown column '{heading}'; did you mean '{meant}'?"
            )
        if table.role == "circuits" and column_named("circuits", heading):
            unknown = read_unit(heading, "monthly", heading=True).unknown
            if unknown.startswith("per "):  # so it may be a further part of the price
                reading.fault(
                    table.header_place,
                    f"the unit '{unknown}' in '{heading}' is not known; spell it out, or rename it",
                )
    for name in table.columns if table.corner is None and table.role != "about" else ():
        heading, column = table.heading(name), TABLES[table.role][name]
        plain, meaning = _CONSEQUENCES.get(name, ("", name))
        fit = column_named(table.role, heading)
        is_loose = column.is_number and fit and fit[1][0] != AS_WRITTEN
        is_loose = is_loose or (name == "name" and not fit)
        if name not in chosen and (is_loose or not re.search(plain, letters(heading))):
            reading.note(f"{table.place}: '{heading}' is read as {meaning}.")


def note_unused_columns(table: Table, tables: Sequence[Table]) -> None:
    """Name the columns that were not read."""
    if table.role != "about" and (extra := _unused_headings(table, tables)):
        costs = ("fixed_cost", "distance_cost") if table.role == "circuits" else ()
        free = "".join(f" There is no {c}, so that is 0." for c in costs if c not in table.columns)
        more = f" and {len(extra) - 8} more" * (len(extra) > 8)
        table.reading.note(f"{table.place}: columns not used: {', '.join(extra[:8])}{more}.{free}")


def settle_decimal_marks(tables: Sequence[Table], reading: Reading) -> None:
    """Take each table's decimal mark from the user, its own numbers, or else its neighbours'."""
    given = {"point": ".", "comma": ",", None: None}[reading.options.decimal]
    proved = [decimal_marks(_numbers(table)) | _coordinate_marks(table) for table in tables]
    for table, own in zip(tables, proved, strict=True):
        dialect = table.sheet.delimiter
        alike = (m for t, m in zip(tables, proved, strict=True) if t.sheet.delimiter == dialect)
        marks = own or set().union(*alike)
        table.reader.mark = given or (min(marks) if len(marks) == 1 else None)
        if table.reader.mark is None and not marks and dialect == ",":
            table.reader.mark = "."
            for text in (text for text in _numbers(table) if "," in text and is_ambiguous(text)):
                reading.note(
                    f"{table.place}: the comma in '{text}' is taken to separate "
                    "thousands. If it is a decimal comma, give --decimal comma."
                )
                break


def _numbers(table: Table) -> list[str]:
    if table.role == "about":
        return [text.rstrip(" %") for text in table.cells("value") if not isinstance(text, Numeric)]
    return [written.number for cells in table.written.values() for written in cells]


def _coordinate_marks(table: Table) -> set[str]:
    """A latitude has no thousands, so any mark in one is a decimal mark."""
    cells = table.written.get("latitude", ())
    return {mark for written in cells for mark in ".," if mark in written.number}
