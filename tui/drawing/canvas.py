"""A grid of styled characters, with lines drawn in ASCII or in Braille dots."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from rich.cells import cell_len, set_cell_size
from rich.text import Span, Text

from trunkline.core.support.arrays import Floats, Ints

Cell = tuple[int, int]
Point = tuple[float, float]
"""Column and row. Cell (c, r) covers c to c + 1 and r to r + 1, and is twice as tall as wide."""

_DOTS = np.array([[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]])


class Pen(NamedTuple):
    """How a line is drawn: by `char` in ASCII, and in Braille by a repeating pattern of dots.

    A map with no room for all of its lines leaves out those of least `size`.
    """

    name: str
    char: str
    style: str
    dots: str = "1"
    thick: bool = False
    size: float = 0.0


class Canvas:
    """Anything drawn outside the grid is dropped."""

    def __init__(self, width: int, height: int, braille: bool) -> None:
        self.width, self.height, self.braille = width, height, braille
        self.cells: dict[Cell, tuple[str, str]] = {}
        self._dots = np.zeros(width * height, dtype=np.int64)

    def holds(self, column: int, row: int) -> bool:
        """Whether the cell is on the canvas."""
        return 0 <= column < self.width and 0 <= row < self.height

    def write(self, column: int, row: int, text: str, style: str) -> None:
        """Set a run of cells. Wide and combining characters keep their true widths."""
        if self.holds(column, row) and column + cell_len(text) <= self.width:
            self.cells[column, row] = (text, style)
            for covered in range(column + 1, column + cell_len(text)):
                self.cells[covered, row] = ("", style)

    def stroke(self, starts: ArrayLike, ends: ArrayLike, pen: Pen) -> list[tuple[Cell, int]]:
        """Draw lines from points to points. Returns each inked cell with each line through it."""
        fine = np.array((2, 4) if self.braille else (1, 1))
        start, end = (np.reshape(points, (-1, 2)) * fine for points in (starts, ends))
        size = fine * (self.width, self.height)
        line, step, spot = _trace(start, end, size)
        if self.braille:
            inked = np.array([dot == "1" for dot in pen.dots])[step % len(pen.dots)]
            line, spot = line[inked], spot[inked]
            if pen.thick:
                steep = np.diff(np.abs(end - start)[line]) > 0
                beside = spot + np.where(steep, (-1, 0), (0, 1))
                line, spot = np.tile(line, 2), np.concatenate([spot, beside])
        inside = ((spot >= 0) & (spot < size)).all(axis=1)
        line, (x, y) = line[inside], spot[inside].T
        flat = y // fine[1] * self.width + x // fine[0]
        np.bitwise_or.at(self._dots, flat, _DOTS[y % 4, x % 2])
        crossings = np.unique(flat * len(start) + line)
        flat, line = np.divmod(crossings, max(len(start), 1))
        cells = [(at % self.width, at // self.width) for at in flat.tolist()]
        for cell, dots in zip(cells, self._dots[flat].tolist(), strict=True):
            self.cells[cell] = (chr(0x2800 + dots) if self.braille else pen.char, pen.style)
        return list(zip(cells, line.tolist(), strict=True))

    def lines(self) -> list[Text]:
        """The rows, without trailing blanks."""
        rows: list[dict[int, tuple[str, str]]] = [{} for _ in range(self.height)]
        for (column, row), cell in self.cells.items():
            rows[row][column] = cell
        return [_line(cells) for cells in rows]


def _line(cells: dict[int, tuple[str, str]]) -> Text:
    text, spans, after = "", list[Span](), 0
    for column, (chars, style) in sorted(cells.items()):
        text += " " * (column - after)
        start, text, after = len(text), text + chars, column + 1
        if spans and spans[-1][1:] == (start, style):
            start = spans.pop().start
        if style:
            spans.append(Span(start, len(text), style))
    return Text(text, spans=spans, no_wrap=True, overflow="crop")


def cut(text: str, width: int) -> str:
    """The text in at most `width` cells, with an ellipsis if any of it is left out."""
    if cell_len(text) <= width:
        return text
    return set_cell_size(text, width - 1).rstrip() + "…" if width > 0 else ""


def flowed(parts: Iterable[Text], width: int) -> list[Text]:
    """The parts two spaces apart, on as few lines as fit in `width`."""
    lines: list[Text] = []
    for part in parts:
        if lines and lines[-1].cell_len + 2 + part.cell_len <= width:
            lines[-1].append("  ").append(part)
        else:
            lines.append(part)
    return lines


def _trace(start: Floats, end: Floats, size: Ints) -> tuple[Ints, Ints, Ints]:
    """The spots along the parts of lines near the grid: each one's line, step and place."""
    delta = end - start
    steps = np.abs(delta).max(axis=1, initial=1.0).round()
    edges = np.stack([-start, size - start]) / np.where(delta == 0, 1e-9, delta)
    first = (edges.min(axis=0).max(axis=1).clip(0, 1) * steps).astype(np.int64)
    last = (edges.max(axis=0).min(axis=1).clip(0, 1) * steps).astype(np.int64)
    counts = (last - first + 1).clip(0)
    line = np.repeat(np.arange(len(start)), counts)
    step = np.arange(counts.sum()) + (first + counts - np.cumsum(counts))[line]
    spot = np.floor(start[line] + delta[line] * (step / steps[line])[:, None])
    return line, step, spot.astype(np.int64)
