"""Refusing a choice that fits nothing in the file, and so would do nothing."""

from itertools import filterfalse

from trunkline.core.columns import TABLES
from trunkline.core.formats.source import Reading
from trunkline.core.formats.tables.layout.choices import (
    headings_meant,
    is_called,
    positions_of,
)
from trunkline.core.formats.tables.layout.roles import OFFERS, Seen, Tables
from trunkline.core.formats.tables.table import Table, lone_text
from trunkline.core.support.text import nearest


def check_choices(seen: list[Seen], tables: Tables, reading: Reading) -> None:
    """Check each --table, --column, --unit and --ignore."""
    options, names = reading.options, [item.sheet.name for item in seen]

    def exists(name: str) -> bool:
        return any(is_called(own, name) for own in names)

    for role, given in options.tables.items():
        for name in filterfalse(exists, [given] if exists(given) else given.split("+")):
            reading.fault(f"--table {role}", f"no sheet is called '{name}'{nearest(name, names)}")
    keys = [("--column", key) for key, heading in options.columns.items() if heading]
    for given, key in [] if reading.faults else keys + [("--unit", key) for key in options.units]:
        where, _, name = key.rpartition(".")
        heading = options.columns.get(key, name)
        mine = [t for t in tables.values() if t.role == where or is_called(t.sheet.name, where)]
        if where not in TABLES and not mine:
            hint = nearest(where, [*TABLES, *names])
            reading.fault(f"{given} {key}", f"there is no table or sheet '{where}'{hint}")
        elif not (where == "demands" and options.gravity is not None):
            wanted = heading if given == "--column" else ""
            if not any(_has_column(table, name, wanted) for table in mine):
                hint = nearest(heading, mine[0].headings) if mine else ""
                reading.fault(f"{given} {key}", f"no {where} table has a column '{heading}'{hint}")
    for entry in options.ignore if not reading.faults else ():
        _check_ignored(entry, seen, reading)


def _has_column(table: Table, name: str, heading: str) -> bool:
    """Whether a table has this column, and has it under the heading that the user gave, if any."""
    if heading and table.role in OFFERS:
        return (
            all(positions_of(table.headings, part) for part in heading.split("+"))
            or heading in table.headings
        )
    return name in table.columns


def _check_ignored(entry: str, seen: list[Seen], reading: Reading) -> None:
    """A file that is ignored may not have been opened, so only a sheet's columns are checked."""
    tables = [item.table for item in seen if item.table]
    meant = [(t, text) for t in tables for text in headings_meant(entry, t.role, t.sheet)]
    if any(is_called(item.sheet.name, entry) for item in seen):
        return
    for table, text in meant:
        remarks = (
            number
            for at, (number, cells) in enumerate(table.sheet.rows)
            if at < table.header or lone_text(cells)
        )
        if text.startswith("row ") and any(text == f"row {number}" for number in remarks):
            table.note(f"{text} is left out by --ignore.")
            return
    if meant and not any(
        table.ignored & {*positions_of(table.headings, text)} for table, text in meant
    ):
        table, text = meant[0]
        reading.fault(
            f"--ignore {entry}", f"there is no column '{text}'{nearest(text, table.headings)}"
        )
