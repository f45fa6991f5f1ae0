"""Telling what kind of file a path holds, from its content, and getting at its tables or text."""

import os
import re
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from trunkline.core.errors import InputError
from trunkline.core.formats.graphs.topology import looks_like_graph, read_graph
from trunkline.core.formats.kinds import refuse_other_bytes, refuse_other_text
from trunkline.core.formats.netdat import looks_like_netdat
from trunkline.core.formats.sndlib.network import looks_like_sndlib
from trunkline.core.formats.source import Reading, decode, read_bytes
from trunkline.core.formats.tables.csv_file import read_csv, read_spaced
from trunkline.core.formats.tables.layout.finding import role_by_headings
from trunkline.core.formats.tables.layout.headers import role_named
from trunkline.core.formats.tables.layout.saved import mark_saved
from trunkline.core.formats.tables.sheet import Sheet
from trunkline.core.formats.tables.workbook import is_workbook, read_workbook

_COMMENTED_JSON = re.compile(r"\s*(//|/\*|```)")
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt")
_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")


class Kind(StrEnum):
    """The kinds of file that are read, as `inspect` calls them."""

    FOLDER = "folder of tables"
    WORKBOOK = "workbook"
    TABLE = "text table"
    GRAPH = "graph"
    JSON = "Trunkline JSON"
    SNDLIB = "SNDlib network"
    NETDAT = "net.dat"


class Content(NamedTuple):
    """A file's kind, and its sheets or, if it has a syntax of its own, its text."""

    kind: Kind
    sheets: list[Sheet] | None = None
    text: str = ""


def read_content(path: Path, reading: Reading, *, table_expected: bool = False) -> Content:
    """What is at `path`. Where a table is expected, bare numbers are not taken for a net.dat."""
    place = str(path)
    if os.path.isdir(path):
        return Content(Kind.FOLDER, mark_saved(_folder(path, reading)))
    data = read_bytes(path)
    if is_workbook(data):
        return Content(Kind.WORKBOOK, mark_saved(read_workbook(data, place, reading)))
    refuse_other_bytes(data, place)
    text = decode(data, place, reading)
    if looks_like_graph(text):
        return Content(Kind.GRAPH, read_graph(text, place, reading))
    refuse_other_text(text, place)
    if text.lstrip().startswith("{"):
        return Content(Kind.JSON, text=text)
    if path.suffix.lower() == ".json" and _COMMENTED_JSON.match(text):
        return Content(Kind.JSON, text=text)  # which is then refused as JSON, and not as a table
    if looks_like_sndlib(text):
        return Content(Kind.SNDLIB, text=text)
    if not table_expected and _is_netdat(text, path, reading):
        return Content(Kind.NETDAT, text=text)
    return Content(Kind.TABLE, mark_saved([_text_table(text, path)]))


def _text_table(text: str, path: Path) -> Sheet:
    sheet = read_csv(text, path.stem, str(path))
    # A list of sites may be one column of names, such as "Site name" over "New York".
    return sheet if role_named(path.stem) == "sites" and "  " not in text else read_spaced(sheet)


def _is_netdat(text: str, path: Path, reading: Reading) -> bool:
    """Whether it is the bare numbers of a net.dat, and not a table with headings."""
    if reading.options.columns.keys() & {"demands.from", "links.from"}:
        return False
    if not (looks_like_netdat(text) or path.suffix.lower() == ".dat"):
        return False
    return not role_by_headings(read_csv(text[:50_000], path.stem, str(path)))


def table_files(folder: Path) -> list[Path]:
    """The files of a folder that may hold a table.

    Those are its text tables, and any workbook that is named for a table which they do not have.
    """
    try:
        files = sorted(file for file in folder.iterdir() if not file.name.startswith((".", "~")))
    except OSError as error:
        raise InputError(f"{folder}: cannot be read: {error.strerror}") from None
    texts = [file for file in files if file.suffix.lower() in _TABLE_SUFFIXES]
    taken = {None, *(role_named(file.stem) for file in texts)}
    books = (file for file in files if file.suffix.lower() in _WORKBOOK_SUFFIXES)
    return texts + [file for file in books if role_named(file.stem) not in taken]


def _folder(folder: Path, reading: Reading) -> list[Sheet]:
    options = reading.options
    given = (options.sites, options.links, options.demands, options.model)
    elsewhere = {os.path.realpath(path) for path in given if path is not None}
    sheets = []
    for file in table_files(folder):
        if os.path.realpath(file) in elsewhere:
            continue
        data, place = read_bytes(file), str(file)
        if is_workbook(data):
            first, *others = read_workbook(data, place, reading) or [Sheet("", place, [])]
            sheets += [replace(first, name=file.stem), *others]
        elif data.strip() or role_named(file.stem):
            sheets.append(_text_table(decode(data, place, reading), file))
    if not sheets and not elsewhere:
        raise InputError(f"{folder}: the folder has no CSV tables; to open a file in it, name that")
    return sheets
