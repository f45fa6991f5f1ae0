"""A grid of cells, which is what CSV files and workbook sheets both come down to."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from trunkline.core.errors import InputError
from trunkline.core.problem import MOST_DEMANDS
from trunkline.core.support.text import plain

MOST_ROWS = 2 * MOST_DEMANDS + 100
MOST_CELLS = 10_000_000
FIRST_ROWS, BATCH = 50_000, 2_000
"""Of a long sheet: the rows that are held, and how many more are read at a time."""

_FIGURE = re.compile(r"[-+*]?[\d.e+-]*( %)?( \(.*%\))?|failed|none")
_LABEL_COLUMNS = ("link", "demand", "from", "to", "site", "date", "order by")

Value = str | int | float | None
Grid = Sequence[Sequence[Value]]
"""A table to write: the header, then the rows."""


Rows = list[tuple[int, list[str]]]


class Batch(NamedTuple):
    """Some rows of a long sheet, and the share of it that is `done` with them."""

    rows: Rows
    done: float


class Numeric(str):
    """A workbook cell that holds a number: `value`, and as text what the user sees.

    `unit` is what the cell's format shows after the number, such as "Mbit/s". Unless its text is
    `as_typed`, a 1 may have been typed as 01.
    """

    __slots__ = ("as_typed", "unit", "value")
    value: float
    unit: str
    as_typed: bool


def numeric(value: float, text: str = "", unit: str = "", *, as_typed: bool = False) -> Numeric:
    """The cell for a number, which shows as `text` if that is given."""
    cell = Numeric(text or plain(value))
    cell.value, cell.unit, cell.as_typed = value, unit, as_typed
    return cell


class Broken(str):
    """A workbook cell that has no value. `reason` says what it holds, and what to do about it."""

    reason: str


class Edges(Enum):
    """What a graph says of the direction of its edges."""

    DIRECTED = auto()
    UNDIRECTED = auto()
    MIXED = auto()


@dataclass(frozen=True)
class Sheet:
    """The rows that are not blank, each with its row number. `delimiter` is empty in a workbook.

    One that Trunkline `saved` is read as it stands. Only a graph's sheets say what its `edges` are.
    `struck` has the cells that are struck through, by row. A sheet that is too long to hold has
    only its first rows, and reads `more` when asked.
    """

    name: str
    place: str
    rows: list[tuple[int, list[str]]]
    delimiter: str = ""
    saved: bool = False
    edges: Edges | None = None
    struck: Mapping[int, set[str]] = field(default_factory=dict)
    more: Callable[[], Iterator[Batch]] | None = None

    def row_place(self, number: int) -> str:
        """How messages name a row."""
        return f"{self.place}, row {number}"


def is_within_limits(rows: int, cells: int) -> bool:
    """Whether a table may be held whole."""
    return rows <= MOST_ROWS and cells <= MOST_CELLS


def check_size(place: str, rows: int, cells: int) -> None:
    """Refuse a table that is past the limits."""
    if not is_within_limits(rows, cells):
        raise too_large(place)


def too_large(place: str) -> InputError:
    """The error for a table that is past the limits."""
    return InputError(f"{place}: over the limit of {MOST_ROWS:,} rows or {MOST_CELLS:,} cells")


def numeric_columns(grid: Grid) -> list[bool]:
    """For each column, whether it holds figures and so is aligned right."""
    header, *rows = grid[:200]

    def is_figure(cell: Value) -> bool:
        return not isinstance(cell, str) or bool(_FIGURE.fullmatch(cell))

    return [
        name not in _LABEL_COLUMNS and all(is_figure(row[i]) for row in rows)
        for i, name in enumerate(header)
    ]
