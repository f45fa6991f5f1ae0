"""The sections of REPETITA's files: a count, a line of headings, and that many rows."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from trunkline.core.errors import InputError
from trunkline.core.formats.source import Reading

HEADINGS = {
    "NODES": "label x y",
    "EDGES": "label src dest weight bw delay",
    "DEMANDS": "label src dest bw",
}
UNIT = "kbit/s"
MICROSECONDS = 1000
"""In a millisecond."""

_START = re.compile(r"\s*(?:#.*\s+)*(NODES|DEMANDS)\s+\d+\s*\n\s*label\s", re.I)


class Row(NamedTuple):
    """A line's number, and a word for each heading."""

    line: int
    words: list[str]


def first_section(text: str) -> str:
    """NODES for a graph, DEMANDS for its traffic, and otherwise nothing."""
    match = _START.match(text[:2000])
    return match[1].upper() if match else ""


def read_sections(text: str, place: str, reading: Reading, *names: str) -> list[list[Row]]:
    """The rows of these sections, which must be all that the file has."""
    found: dict[str, tuple[Row, list[Row]]] = {}
    rows: list[Row] = []
    for row in _rows(text):
        if len(row.words) == 2 and (name := row.words[0].upper()) in HEADINGS:
            if name in found or name not in names:
                raise InputError(f"{place}, line {row.line}: {name} does not belong here")
            found[name] = row, (rows := [])
        else:
            rows.append(row)
    for name in (name for name in names if name not in found):
        raise InputError(f"{place}: it has no {name}")
    sections = [_body(name, *found[name], place, reading) for name in names]
    reading.stop_on_faults()
    return sections


def _rows(text: str) -> Iterator[Row]:
    for number, line in enumerate(text.split("\n"), 1):
        if (words := line.split()) and not (words[0] == "#" or line.startswith("#")):
            yield Row(number, words)


def _body(name: str, start: Row, rows: list[Row], place: str, reading: Reading) -> list[Row]:
    headings = HEADINGS[name].split()
    if not rows or [word.lower() for word in rows[0].words] != headings:
        raise InputError(f"{place}, line {start.line}: '{HEADINGS[name]}' must follow {name}")
    if start.words[1] != str(len(rows) - 1):
        reading.fault(
            f"{place}, line {start.line}",
            f"it announces {start.words[1][:20]} {name.lower()}, but lists {len(rows) - 1}",
        )
    for line, words in (row for row in rows if len(row.words) != len(headings)):
        if name == "NODES" and len(words) > len(headings):
            words[:-2] = [" ".join(words[:-2])]
        else:
            reading.fault(f"{place}, line {line}", f"expected: {HEADINGS[name]}")
    return rows[1:]


def section(name: str, rows: list[str]) -> str:
    """A section's text."""
    return "\n".join([f"{name} {len(rows)}", HEADINGS[name], *rows, ""])
