"""CSV text to and from a grid."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from trunkline.core.errors import InputError
from trunkline.core.formats.tables.layout.headers import known_words
from trunkline.core.formats.tables.sheet import (
    BATCH,
    FIRST_ROWS,
    Batch,
    Grid,
    Sheet,
    check_size,
    is_within_limits,
)
from trunkline.core.support.text import plain

_FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")
_RULE = re.compile(r"|[-=:+ ]{3,}")
_TOP = 40
_PIECE = 2**20
_FIRST_CELLS = 500_000


def read_csv(text: str, name: str, place: str) -> Sheet:
    """Split `text` at whichever of comma, semicolon, tab and bar it uses."""
    declared = re.match(r'"?sep=(.)', text, re.IGNORECASE)
    delimiter = declared[1] if declared else max(",;\t|", key=lambda mark: _score(text, mark))
    if is_within_limits(text.count("\n"), text.count(delimiter)):
        return Sheet(name, place, list(_rows(text, delimiter, place)), delimiter)
    # Only traffic by time may be so long. Any other table is refused once it is known.
    lines = text.count("\n") + 1
    size = min(FIRST_ROWS, max(_FIRST_CELLS * lines // (text.count(delimiter) + lines), _TOP))

    def more() -> Iterator[Batch]:
        rest = islice(_rows(text, delimiter, place), size, None)
        while rows := list(islice(rest, size * BATCH // FIRST_ROWS + 1)):
            yield Batch(rows, rows[-1][0] / lines)

    check_size(place, 0, size * text.count(delimiter) // lines)
    top = list(islice(_rows(text, delimiter, place), size))
    return Sheet(name, place, top, delimiter, more=more)


def _rows(text: str, delimiter: str, place: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True)
    has_guards = "'" in text
    try:
        for number, row in enumerate(reader, 1):
            cells = list(map(str.strip, row))
            if any(cells) and not (number < _TOP and all(map(_RULE.fullmatch, cells))):
                yield number, list(map(_unguard, cells)) if has_guards else cells
    except csv.Error as error:
        raise InputError(f"{place}, line {reader.line_num}: {error}") from None


def _lines(text: str) -> Iterator[str]:
    """Piece by piece, since StringIO takes four bytes for each character."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _PIECE) + 1 or len(text)
        yield from io.StringIO(text[start:end])
        start = end


def read_spaced(sheet: Sheet) -> Sheet:
    """A sheet with no separator at all may be columns that are lined up with spaces."""
    if sheet.more or any(len(cells) > 1 for _, cells in sheet.rows):
        return sheet
    for gap in (" {2,}", " +"):
        rows = [(number, re.split(gap, cells[0])) for number, cells in sheet.rows]
        widths = {len(cells) for _, cells in rows if not cells[0].startswith("#")}
        if len(widths) == 1 and widths != {1}:
            check_size(sheet.place, len(rows), len(rows) * max(widths))
            return replace(
                sheet, rows=[r for r in rows if not r[1][0].startswith("#")], delimiter=" "
            )
    return sheet


def _score(text: str, delimiter: str) -> tuple[int, int]:
    """The right delimiter shows the most known headings, or else the most regular rows."""
    lines = io.StringIO(text[:100_000])
    rows = list(islice(csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 40))
    widths = Counter(len(row) for row in rows if len(row) > 1)
    headings = max((known_words(row) for row in rows if len(row) > 1), default=0)
    return headings * (headings > 1), max((w * n for w, n in widths.items()), default=0)


def _unguard(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def write_csv(grid: Grid) -> bytes:
    """UTF-8 with a BOM, which Excel needs. Text that would run as a formula gets an apostrophe."""
    out = io.StringIO()
    writer = csv.writer(out)
    for row in grid:
        writer.writerow(
            ("'" * bool(_FORMULA.match(cell)) + cell if isinstance(cell, str) else cell)
            if not isinstance(cell, float)
            else plain(cell)
            for cell in row
        )
    return out.getvalue().encode("utf-8-sig" if not out.getvalue().isascii() else "ascii")
