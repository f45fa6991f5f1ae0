"""Telling what kind of file a path holds, from its content, and getting at its tables or text."""

import os
import re
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from trunkline.core.errors import InputError
from trunkline.core.formats import choices_file
from trunkline.core.formats.folder import folder_sheets, text_table
from trunkline.core.formats.graphs.topology import looks_like_graph, read_graph
from trunkline.core.formats.kinds import refuse_other_bytes, refuse_other_text
from trunkline.core.formats.netdat import looks_like_netdat
from trunkline.core.formats.repetita.syntax import first_section
from trunkline.core.formats.sndlib.network import looks_like_sndlib
from trunkline.core.formats.source import Reading, decode, read_bytes
from trunkline.core.formats.tables.csv_file import read_csv
from trunkline.core.formats.tables.layout.finding import role_by_headings
from trunkline.core.formats.tables.layout.saved import mark_saved
from trunkline.core.formats.tables.sheet import Sheet
from trunkline.core.formats.tables.workbook import is_workbook, read_workbook

_COMMENTED_JSON = re.compile(r"\s*(//|/\*|```)")


class Kind(StrEnum):
    """The kinds of file that are read, as `inspect` calls them."""

    FOLDER = "folder of tables"
    WORKBOOK = "workbook"
    TABLE = "text table"
    GRAPH = "graph"
    JSON = "Trunkline JSON"
    SNDLIB = "SNDlib network"
    NETDAT = "net.dat"
    REPETITA = "REPETITA graph"
    REPETITA_DEMANDS = "REPETITA demands"


class Content(NamedTuple):
    """A file's kind, and its sheets or, if it has a syntax of its own, its text."""

    kind: Kind
    sheets: list[Sheet] | None = None
    text: str = ""


def read_content(path: Path, reading: Reading, *, table_expected: bool = False) -> Content:
    """What is at `path`. Where a table is expected, bare numbers are not taken for a net.dat."""
    place = str(path)
    if os.path.isdir(path):
        return Content(Kind.FOLDER, mark_saved(folder_sheets(path, reading)))
    data = read_bytes(path)
    if path.name.endswith(choices_file.NAME) or choices_file.is_choices(data):
        raise InputError(f"{place}: these are saved choices; open the file that they are for")
    if is_workbook(data):
        return Content(Kind.WORKBOOK, mark_saved(read_workbook(data, place, reading)))
    refuse_other_bytes(data, place)
    text = decode(data, place, reading)
    if section := first_section(text):
        return Content(Kind.REPETITA if section == "NODES" else Kind.REPETITA_DEMANDS, text=text)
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
    return Content(Kind.TABLE, mark_saved([text_table(text, path)]))


def _is_netdat(text: str, path: Path, reading: Reading) -> bool:
    """Whether it is the bare numbers of a net.dat, and not a table with headings."""
    if reading.options.columns.keys() & {"demands.from", "links.from"}:
        return False
    if not (looks_like_netdat(text) or path.suffix.lower() == ".dat"):
        return False
    return not role_by_headings(read_csv(text[:50_000], path.stem, str(path)))
