"""Placing the sites' names on a map so that none collides."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from rich.cells import cell_len

from trunkline.tui.drawing.canvas import Canvas, Cell

_SHORT = 3  # cells of a name that may stand in place of its site's dot


class Ink:
    """Which links show in which cells, as sites and labels come to cover them."""

    def __init__(self) -> None:
        self._through: defaultdict[Cell, list[int]] = defaultdict(list)
        self._left: Counter[int] = Counter()

    @property
    def showing(self) -> set[int]:
        """The links that still show somewhere."""
        return set(+self._left)

    def add(self, cell: Cell, link: int) -> None:
        """Note that a link was drawn through a cell."""
        self._through[cell].append(link)
        self._left[link] += 1

    def cover(self, cells: Iterable[Cell]) -> None:
        """Note that something was written over these cells."""
        for cell in cells:
            self._left.subtract(self._through.pop(cell, ()))

    def lost_under(self, cells: Iterable[Cell]) -> int:
        """How many links would vanish if these cells were covered."""
        under = Counter(link for cell in cells for link in self._through.get(cell, ()))
        return sum(count >= self._left[link] for link, count in under.items())


class Label(NamedTuple):
    """What to write by a site. One that is `chosen` stands out, and may hide links."""

    site: int
    cell: Cell
    text: str
    chosen: bool


class _Spot(NamedTuple):
    text: str
    left: int
    row: int
    penalty: int

    @property
    def cells(self) -> list[Cell]:
        return [(self.left + step, self.row) for step in range(cell_len(self.text))]

    @property
    def padded(self) -> list[Cell]:
        return [(self.left - 1, self.row), *self.cells, (self.left + cell_len(self.text), self.row)]


def write_labels(
    canvas: Canvas, labels: Sequence[Label], dots: set[Cell], room: float, ink: Ink
) -> dict[int, list[Cell]]:
    """Write the labels in their order, until they fill `room` cells. Returns each site's cells.

    Each goes where it hides the least, clear of the other labels and of the `dots` of sites. One
    with no such place is left out: half a name would say little.
    """
    taken, spans = set(dots), {}
    for label in labels:
        if room < cell_len(label.text) and not label.chosen:
            continue
        free = [spot for spot in _spots(label) if _is_free(spot, label, canvas, taken)]
        if not free:
            continue
        spot = min(free, key=lambda spot: _harm(spot, canvas, ink))
        cleared = spot.cells if spot.text != label.text else spot.padded
        cleared = [cell for cell in cleared if cell not in taken]
        for cell in cleared:
            canvas.cells.pop(cell, None)
        canvas.write(spot.left, spot.row, spot.text, "bold reverse" if label.chosen else "bold")
        ink.cover(cleared)
        taken.update(spot.cells)
        spans[label.site], room = spot.cells, room - len(spot.cells)
    return spans


def _spots(label: Label) -> Iterator[_Spot]:
    """A short name is ringed and replaces the dot. Others go beside it, above it or below it."""
    (column, row), text, size = label.cell, label.text, cell_len(label.text)
    if size <= _SHORT:
        for shift in (size // 2 + 1, 1, size):
            yield _Spot(f"({text})", column - shift, row, -20)
        for shift in (size // 2, 0):
            yield _Spot(text, column - shift, row, -10)
    yield _Spot(text, column + 2, row, 0)
    yield _Spot(text, column - size - 1, row, 0)
    for shift in (size // 2, 0, size - 1):
        yield from (_Spot(text, column - shift, row + step, 2) for step in (-1, 1))


def _is_free(spot: _Spot, label: Label, canvas: Canvas, taken: set[Cell]) -> bool:
    cells = spot.cells
    if not (canvas.holds(*cells[0]) and canvas.holds(*cells[-1])):
        return False
    if label.chosen and spot.penalty >= 0 and taken.isdisjoint(cells):
        return True
    return all(cell == label.cell or cell not in taken for cell in spot.padded)


def _harm(spot: _Spot, canvas: Canvas, ink: Ink) -> int:
    covered = spot.cells if spot.penalty == -20 else spot.padded
    return 8 * ink.lost_under(covered) + sum(c in canvas.cells for c in covered) + spot.penalty
