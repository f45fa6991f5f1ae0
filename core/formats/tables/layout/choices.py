"""What --table, --column, --unit and --ignore say of one sheet.

Each names a table, and so all of its sheets, or else one sheet, whose own choices come first.
"""

import shlex
from collections.abc import Iterator, Mapping

from trunkline.core.columns import TABLES
from trunkline.core.formats.options import ReadOptions
from trunkline.core.formats.source import Reading
from trunkline.core.formats.tables.cells.charges import CHARGES
from trunkline.core.formats.tables.layout.headers import letters
from trunkline.core.formats.tables.sheet import Sheet

_SUFFIXES = ("csv", "tsv", "txt", "xlsx", "xlsm", "xls", "ods")


def is_called(sheet_name: str, name: str) -> bool:
    """Whether the user means a sheet by `name`, which may be a file's with its extension."""
    stem, _, suffix = name.casefold().rpartition(".")
    is_file = suffix in _SUFFIXES or suffix == "dat"
    return sheet_name.casefold() in (name.casefold(), stem if is_file else None)


def chosen_for(choices: Mapping[str, str], role: str, sheet: Sheet) -> dict[str, str]:
    """The headings or units that the user gave for the columns of a sheet's table."""
    shared, own = {}, {}
    for key, choice in choices.items():
        where, _, name = key.rpartition(".")
        if where == role:
            shared[name] = choice.strip()
        elif where not in TABLES and is_called(sheet.name, where) and name in TABLES[role].by_name:
            own[name] = choice.strip()
    return shared | own


def is_ignored(name: str, options: ReadOptions) -> bool:
    """Whether the whole sheet or file of this name is to be left out."""
    return any(is_called(name, entry) for entry in options.ignore)


def headings_meant(entry: str, role: str, sheet: Sheet) -> Iterator[str]:
    """What an entry of --ignore may name in this sheet. Names and headings may both have dots."""
    for at in (at for at, sign in enumerate(entry) if sign == "."):
        if entry[:at].casefold() == role or is_called(sheet.name, entry[:at]):
            yield entry[at + 1 :]


def ignored_in(row: list[str], role: str, sheet: Sheet, options: ReadOptions) -> set[int]:
    """The positions of a header's columns that are to be left out."""
    meant = [text for entry in options.ignore for text in headings_meant(entry, role, sheet)]
    return {at for text in meant for at in positions_of(row, text)}


def positions_of(row: list[str], heading: str) -> list[int]:
    """Where a heading is. A number that is no heading counts the columns from 1."""
    for same in (str, letters):
        if found := [at for at, cell in enumerate(row) if same(cell) == same(heading) != ""]:
            return found
    by_number = heading.isascii() and heading.isdigit() and 0 < int(heading[:4]) <= len(row)
    return [int(heading) - 1] if by_number else []


def flag(name: str, value: str) -> str:
    """A flag as it would be typed."""
    return f"--{name} {shlex.quote(value)}"


def chosen_columns(role: str, reading: Reading, sheet: Sheet) -> dict[str, str]:
    """The headings that the user gave for the columns of this sheet's table."""
    return chosen_for(reading.options.columns, role, sheet)


def chosen_positions(row: list[str], heading: str, name: str) -> list[int]:
    """Where a chosen heading is. For a charge it may be several, as in "Port+Access"."""
    if heading in row or name not in CHARGES or "+" not in heading:
        return positions_of(row, heading)[:1]
    parts = [positions_of(row, part.strip())[:1] for part in heading.split("+")]
    return [at for (at,) in parts] if all(parts) else []
