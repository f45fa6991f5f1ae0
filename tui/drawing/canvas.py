"""A grid of styled characters, with lines drawn in ASCII or in Braille dots."""

from collections.abc import Iterator
from itertools import groupby

from rich.cells import cell_len
from rich.text import Text

Cell = tuple[int, int]
Point = tuple[float, float]
"""Column and row. Cell (c, r) covers c to c + 1 and r to r + 1, and is twice as tall as wide."""

_DOTS = ((0x01, 0x08), (0x02, 0x10), (0x04, 0x20), (0x40, 0x80))


class Canvas:
    """Anything drawn outside the grid is dropped."""

    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = width, height
        self.cells: dict[Cell, tuple[str, str]] = {}
        self._dots: dict[Cell, int] = {}

    def holds(self, column: int, row: int) -> bool:
        """Whether the cell is on the canvas."""
        return 0 <= column < self.width and 0 <= row < self.height

    def put(self, column: int, row: int, char: str, style: str = "") -> None:
        """Set one cell."""
        if self.holds(column, row):
            self.cells[column, row] = (char, style)

    def write(self, column: int, row: int, text: str, style: str = "") -> None:
        """Set a run of cells. Wide and combining characters keep their true widths."""
        if self.holds(column, row) and column + cell_len(text) <= self.width:
            self.cells[column, row] = (text, style)
            for covered in range(column + 1, column + cell_len(text)):
                self.cells[covered, row] = ("", style)

    def dot(self, x: int, y: int, style: str) -> None:
        """Set one of a cell's 2 x 4 Braille dots."""
        cell = (x // 2, y // 4)
        self._dots[cell] = dots = self._dots.get(cell, 0) | _DOTS[y % 4][x % 2]
        self.put(*cell, chr(0x2800 + dots), style)

    def trace(self, start: Point, end: Point, across: int = 1, down: int = 1) -> Iterator[Cell]:
        """The cells, or the finer dots, along the part of a line that is on the canvas."""
        first, last = 0.0, 1.0
        for a, b, size in ((start[0], end[0], self.width), (start[1], end[1], self.height)):
            if a != b:
                enter, leave = sorted((-a / (b - a), (size - a) / (b - a)))
                first, last = max(first, enter), min(last, leave)
            elif not 0 <= a < size:
                return
        x, y = start[0] * across, start[1] * down
        dx, dy = end[0] * across - x, end[1] * down - y
        steps = max(round(abs(dx)), round(abs(dy)), 1)
        for step in range(int(first * steps), int(last * steps) + 1) if first <= last else ():
            yield int((x + dx * step / steps) // 1), int((y + dy * step / steps) // 1)

    def lines(self) -> list[Text]:
        """The rows, without trailing blanks."""
        rows = []
        for row in range(self.height):
            line = Text(no_wrap=True, overflow="crop")
            cells = (self.cells.get((column, row), (" ", "")) for column in range(self.width))
            for style, run in groupby(cells, key=lambda cell: cell[1]):
                line.append("".join(char for char, _ in run), style)
            line.rstrip()
            rows.append(line)
        return rows
