"""What each table's headings and numbers leave to be settled: stray columns and decimal marks."""

import re
from collections.abc import Sequence
from difflib import get_close_matches

from trunkline.core.columns import TABLES
from trunkline.core.formats.source import Reading
from trunkline.core.formats.tables.cells.numbers import decimal_marks, is_ambiguous
from trunkline.core.formats.tables.layout.choices import flag
from trunkline.core.formats.tables.layout.headers import AS_WRITTEN, column_named, letters
from trunkline.core.formats.tables.shapes.guard import guard_columns
from trunkline.core.formats.tables.sheet import Numeric
from trunkline.core.formats.tables.table import Table

# Columns that change the answer in a way that some of their headings do not say.
_CONSEQUENCES = {
    "installed": ("install|existing", "installed capacity, which is always there and is free"),
    "protect": ("^protect$", "protect: whether it gets a backup, of the kind that --backup says"),
    "max_latency": ("max|limit|budget|sla", "max_latency, a limit on the working route"),
}


def _unused(table: Table, tables: Sequence[Table]) -> list[int]:
    """The positions of the columns that no table of the same sheet reads."""
    others = [set(other.unused()) for other in tables if other.sheet is table.sheet]
    return [at for at in table.unused() if all(at in unused for unused in others)]


def _unused_headings(table: Table, tables: Sequence[Table]) -> list[str]:
    return list(filter(None, (table.headings[at] for at in _unused(table, tables))))


def check_headings(table: Table, tables: Sequence[Table]) -> None:
    """Say how loose headings are read. Ask about one that is misspelt, or may matter."""
    chosen, reading = table.chosen_columns, table.reading
    columns = TABLES[table.role].columns
    absent = [c.name for c in columns if c.stored and c.name not in {*table.columns, *chosen}]
    for at in _unused(table, tables):
        spelling = table.headings[at][:99].casefold().replace(" ", "_")
        for meant in get_close_matches(spelling, absent, 1, 0.87):
            table.also_used.add(at)
            reading.fault(
                table.header_place,
                f"unknown column '{table.headings[at]}'; did you mean '{meant}'?",
            )
    if not table.is_as_saved:
        guard_columns(table, _unused(table, tables))
    for name in table.columns if table.corner is None and table.role != "about" else ():
        heading, column = table.heading(name), table.kind[name]
        plain, meaning = _CONSEQUENCES.get(name, ("", name))
        fit = column_named(table.role, heading)
        is_loose = column.is_number and fit and fit[1][0] != AS_WRITTEN
        is_loose = is_loose or (not fit and (name in ("name", "metric") or column.kind == "date"))
        if name in table.charges:
            meaning, is_loose = table.charges[name].column, _is_loose_charge(table, name)
        if name == "capacity" and "committed" in table.columns:
            continue  # the note on the lower of the two says more
        if name not in chosen and (is_loose or not re.search(plain, letters(heading))):
            reading.note(f"{table.place}: '{heading}' is read as {meaning}.")


def _is_loose_charge(table: Table, name: str) -> bool:
    charge = table.charges[name]
    fit = column_named(table.role, charge.measured)
    is_told = charge.key or name != charge.column  # by the note that unfolds or adds it
    return not is_told and not (fit and fit[0] == charge.column and fit[1][0] == AS_WRITTEN)


def note_unused_columns(table: Table, tables: Sequence[Table]) -> None:
    """Name the columns that were not read."""
    if table.ignored:
        ignored = (table.headings[at] or f"column {at + 1}" for at in sorted(table.ignored))
        table.note(f"left out by --ignore: {', '.join(ignored)}.")
    if table.role != "about" and (extra := _unused_headings(table, tables)):
        costs = ("fixed_cost", "distance_cost") if table.role == "circuits" else ()
        free = "".join(f" There is no {c}, so that is 0." for c in costs if c not in table.columns)
        more = f" and {len(extra) - 8} more" * (len(extra) > 8)
        table.reading.note(f"{table.place}: columns not used: {', '.join(extra[:8])}{more}.{free}")
        if "installed" in table.columns and "metric" not in table.columns:
            for heading in (text for text in extra if letters(text) in ("weight", "cost")):
                use = flag("column", f"links.metric={heading}")
                table.note(f"if '{heading}' is the routers' metric, give {use}.")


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
