"""Placing the sites' names on a map so that none collides."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from rich.cells import cell_len

from trunkline.tui.drawing.canvas import Canvas, Cell

SHORT = 3  # cells of a name that may stand in place of its site's dot
_LOST_LINK = 8  # covering the last of a link is as bad as covering so many cells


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
    """What to write by a site. One that is `chosen` stands out, and may touch others."""

    site: int
    cell: Cell
    text: str
    chosen: bool


class _Spot(NamedTuple):
    """A place for a label: its `cells`, and the same with one more at each side."""

    text: str
    cells: list[Cell]
    padded: list[Cell]
    penalty: int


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
        free = (spot for spot in _spots(label) if _is_free(spot, label, canvas, taken))
        if spot := _least_harmful(free, label, canvas, ink):
            cleared = [cell for cell in _covered(spot, label) if cell not in taken]
            for cell in cleared:
                canvas.cells.pop(cell, None)
            canvas.write(*spot.cells[0], spot.text, "bold reverse" if label.chosen else "bold")
            ink.cover(cleared)
            taken.update(spot.cells)
            spans[label.site], room = spot.cells, room - len(spot.cells)
    return spans


def _spots(label: Label) -> Iterator[_Spot]:
    """The best first. A short name replaces its dot, ringed if there is room."""
    (column, row), name, size = label.cell, label.text, cell_len(label.text)

    def spot(text: str, left: int, row: int, penalty: int) -> _Spot:
        padded = [(at, row) for at in range(left - 1, left + cell_len(text) + 1)]
        return _Spot(text, padded[1:-1], padded, penalty)

    if size <= SHORT:
        yield from (spot(f"({name})", column - shift, row, 0) for shift in (size // 2 + 1, 1, size))
        yield from (spot(name, column - shift, row, 10) for shift in (size // 2, 0))
    yield from (spot(name, left, row, 20) for left in (column + 2, column - size - 1))
    for shift in (size // 2, 0, size - 1):
        yield from (spot(name, column - shift, row + step, 22) for step in (-1, 1))


def _is_free(spot: _Spot, label: Label, canvas: Canvas, taken: set[Cell]) -> bool:
    if not (canvas.holds(*spot.cells[0]) and canvas.holds(*spot.cells[-1])):
        return False
    if label.chosen and taken.isdisjoint(spot.cells):
        return True
    return taken.intersection(spot.padded) <= {label.cell}


def _covered(spot: _Spot, label: Label) -> list[Cell]:
    """A blank at each side keeps lines off a name. A ring does that by itself."""
    return spot.padded if spot.text == label.text else spot.cells


def _least_harmful(spots: Iterable[_Spot], label: Label, canvas: Canvas, ink: Ink) -> _Spot | None:
    best, least = None, math.inf
    for spot in spots:
        if spot.penalty >= least:
            break
        inked = [cell for cell in _covered(spot, label) if cell in canvas.cells]
        harm = spot.penalty + len(inked) + (_LOST_LINK * ink.lost_under(inked) if inked else 0)
        if harm < least:
            best, least = spot, harm
    return best
