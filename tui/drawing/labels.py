"""Placing the sites' names on a map so that none collides."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from rich.cells import cell_len

from trunkline.core.problem import Site
from trunkline.core.support.text import printable
from trunkline.tui.drawing.canvas import Canvas, Cell, cut

_SHORT = 4  # cells of a label that may stand in place of its site's dot


class Ink:
    """Which links show in which cells, as sites and labels come to cover them."""

    def __init__(self) -> None:
        self._through: defaultdict[Cell, list[int]] = defaultdict(list)
        self._left: Counter[int] = Counter()

    @property
    def links(self) -> set[int]:
        """The links that were drawn."""
        return set(self._left)

    @property
    def showing(self) -> set[int]:
        """Those that still show somewhere."""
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


def label_sites(
    canvas: Canvas,
    sites: Sequence[Site],
    cells: list[Cell],
    first: frozenset[int],
    share: float,
    ink: Ink,
) -> dict[int, list[Cell]]:
    """Write each name where it hides the fewest links, and return each visible label's cells.

    Sites in `first` choose first and stand out. If the names would cover more than `share` of the
    canvas, the others get initials. A name is shortened sooner than make a link vanish, unless it
    stands out. A site whose label finds no room has no cells.
    """
    visible = [site for site, cell in enumerate(cells) if canvas.holds(*cell)]
    names = {site: printable(sites[site].name) for site in visible}
    room = canvas.width * canvas.height * share
    crowded = sum(min(cell_len(name), 14) for name in names.values()) > room
    taken, spans = set(cells), {}
    for site in sorted(visible, key=lambda site: site not in first):
        marked = site in first
        spellings = _spellings(names[site], canvas.width)[-1 if crowded and not marked else 0 :]
        spots = [(name, _best_span(name, cells[site], canvas, taken, ink)) for name in spellings]
        name, span = min(spots, key=lambda s: (not s[1], 0 if marked else ink.lost_under(s[1])))
        if span:
            canvas.write(*span[0], name, "bold reverse" if marked else "bold")
            taken.update(span)
            ink.cover(span)
        spans[site] = span
    return spans


def _best_span(name: str, cell: Cell, canvas: Canvas, taken: set[Cell], ink: Ink) -> list[Cell]:
    """A label's cells, clear of other labels and sites. A short one replaces its site's dot."""
    (column, row), size = cell, cell_len(name)
    shifts = dict.fromkeys((size // 2, 0, size - 1))
    starts = [(column - shift, row, -9) for shift in shifts if size <= _SHORT]
    starts += [(column + 1, row, 0), (column - size, row, 0)]
    starts += [(column - shift, row + step, 2) for shift in shifts for step in (-1, 1)]
    choices = []
    for left, top, penalty in starts:
        span = [(c, top) for c in range(left, left + size)]
        padded = {(left - 1, top), *span, (left + size, top)} - {cell}
        if canvas.holds(*span[0]) and canvas.holds(*span[-1]) and taken.isdisjoint(padded):
            covered = sum(spot in canvas.cells for spot in span)
            choices.append(((ink.lost_under(span), penalty + covered), span))
    return min(choices, key=lambda choice: choice[0])[1] if choices else []


def _spellings(name: str, width: int) -> list[str]:
    """The name, then ever shorter forms of it. The last is short."""
    initials = "".join(
        word if word.isdigit() else word[0] for word in re.findall(r"[^\W\d_]+|\d+", name)
    )
    forms = (
        (name, max(width // 4, 10)),
        (name, 7),
        (initials if initials[1:] and name[_SHORT:] else name, _SHORT),
    )
    return list(dict.fromkeys(cut(text, most) if cell_len(text) else "?" for text, most in forms))
