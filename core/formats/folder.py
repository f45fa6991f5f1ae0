"""The sheets of a folder: its text tables, and the workbooks that go with them."""

import os
from dataclasses import replace
from pathlib import Path

from trunkline.core.errors import InputError
from trunkline.core.formats.choices_file import is_choices
from trunkline.core.formats.sndlib.series import matrices_among, read_series
from trunkline.core.formats.source import Reading, decode, read_bytes
from trunkline.core.formats.tables.csv_file import read_csv, read_spaced
from trunkline.core.formats.tables.layout.choices import flag, is_ignored
from trunkline.core.formats.tables.layout.finding import is_result_table
from trunkline.core.formats.tables.layout.headers import role_hinted, role_named
from trunkline.core.formats.tables.sheet import Sheet
from trunkline.core.formats.tables.workbook import is_workbook, read_workbook

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt")
_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
_OF_PRICES = ("circuits", "quotes", "existing")
_NOT_OF_A_CARRIER = ("about", "sites", "links", "ports", "counters")


def text_table(text: str, path: Path) -> Sheet:
    """The sheet in a text file."""
    sheet = read_csv(text, path.stem, str(path))
    # A list of sites may be one column of names, such as "Site name" over "New York".
    return sheet if role_named(path.stem) == "sites" and "  " not in text else read_spaced(sheet)


def table_files(folder: Path) -> list[Path]:
    """The files of a folder that may hold a table of its problem."""
    tables, others, matrices = _files(folder)
    return tables + matrices + [file for file in others if _may_be_a_part(file, tables)]


def _may_be_a_part(file: Path, tables: list[Path]) -> bool:
    try:
        return bool(_other_workbook(file, tables, Reading()))
    except InputError:
        return True


def _files(folder: Path) -> tuple[list[Path], list[Path], list[Path]]:
    """Its tables, its other workbooks, and its SNDlib matrices unless it has a table of demands.

    The tables are the text files, with any workbook named for a table that they lack.
    """
    try:
        files = sorted(file for file in folder.iterdir() if not file.name.startswith((".", "~")))
    except OSError as error:
        raise InputError(f"{folder}: cannot be read: {error.strerror}") from None
    has_demands = any(role_named(file.stem) == "demands" and file.is_file() for file in files)
    matrices = [] if has_demands else matrices_among(files)
    files = sorted({*files} - {*matrices})
    texts = [file for file in files if file.suffix.lower() in _TABLE_SUFFIXES]
    taken = {None, *(role_named(file.stem) for file in texts)}
    books = [file for file in files if file.suffix.lower() in _WORKBOOK_SUFFIXES]
    named = [file for file in books if role_named(file.stem) not in taken]
    return texts + named, [file for file in books if file not in named], matrices


def folder_sheets(folder: Path, reading: Reading) -> list[Sheet]:
    """The sheets of all its files, but for those that are given by a flag."""
    options = reading.options
    given = (options.sites, options.links, options.demands, options.model)
    elsewhere = {os.path.realpath(path) for path in given if path is not None}
    tables, others, matrices = _files(folder)
    is_replaced = options.gravity is not None or (
        options.demands is not None and os.path.realpath(folder) not in elsewhere
    )
    matrices = [file for file in matrices if not (is_replaced or is_ignored(file.stem, options))]
    sheets = [read_series(matrices, reading)] if matrices else []
    for file in tables:
        if os.path.realpath(file) not in elsewhere:
            sheets += _table_file(file, reading)
    if not sheets and not elsewhere:
        raise InputError(f"{folder}: the folder has no CSV tables; to open a file in it, name that")
    for file in others:
        if os.path.realpath(file) not in {*elsewhere, os.path.realpath(str(options.tariff))}:
            sheets += _other_workbook(file, tables, reading)
    return sheets


def _table_file(file: Path, reading: Reading) -> list[Sheet]:
    data, place = read_bytes(file), str(file)
    if is_workbook(data):
        first, *others = read_workbook(data, place, reading) or [Sheet("", place, [])]
        return [replace(first, name=file.stem), *others]
    if is_choices(data):
        return []
    if not data.strip() and is_ignored(file.stem, reading.options):
        return [Sheet(file.stem, place, [])]
    if not data.strip() and not (role_named(file.stem) or role_hinted(file.stem) in _OF_PRICES):
        reading.note(f"{file} is empty.")
        return []
    return [text_table(decode(data, place, reading), file)]


def _other_workbook(file: Path, tables: list[Path], reading: Reading) -> list[Sheet]:
    """A workbook such as a carrier's offer. Its sheets take its name, which may say whose."""
    if twin := next((table for table in tables if table.stem == file.stem), None):
        reading.note(f"{file} is not used, since {twin.name} is.")
        return []
    if is_ignored(file.stem, reading.options):
        return [Sheet(file.stem, str(file), [])]
    own = Reading(reading.options)
    try:
        sheets = [sheet for sheet in read_workbook(read_bytes(file), str(file), own) if sheet.rows]
    except InputError as error:
        raise InputError(
            f"{error}. To go on without it, give {flag('ignore', file.name)}"
        ) from None
    if any(map(is_result_table, sheets)):
        return []
    if sheets[1:] and any(role_hinted(sheet.name) == "demands" for sheet in sheets):
        reading.note(f"{file} is not used: it is a problem of its own. To open it, name it.")
        return []
    reading.notes += own.notes
    if len(sheets) == 1:
        return [replace(sheets[0], name=file.stem)]
    return [
        sheet
        if role_named(sheet.name) in _NOT_OF_A_CARRIER
        else replace(sheet, name=f"{file.stem} {sheet.name}")
        for sheet in sheets
    ]
