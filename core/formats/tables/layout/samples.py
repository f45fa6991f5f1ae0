"""A few cells of a column, by which its heading is judged."""

from collections.abc import Callable, Sequence

from trunkline.core.formats.tables.sheet import Sheet

WIDEST = 200
_SAMPLE = 20
_FAR = 1000

Matches = dict[str, list[int]]
"""For each column, the positions of the headings that fit it best."""


def cells_below(sheet: Sheet, header: int, at: int) -> list[str]:
    """The first few cells under a heading. A column that starts blank is followed further."""
    for depth in (_SAMPLE, _FAR):
        rows = sheet.rows[header + 1 : header + 1 + depth]
        cells = [row[at] for _, row in rows if at < len(row) and row[at] not in ("", "-")]
        if cells:
            break
    return cells[:_SAMPLE]


def mostly(test: Callable[[str], bool], cells: Sequence[str]) -> bool:
    """Whether more than half of these cells pass a test."""
    return 2 * sum(map(test, cells)) > len(cells)
