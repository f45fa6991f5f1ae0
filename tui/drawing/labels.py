"""Placing the sites' names on a map so that none collides."""

import re
from collections.abc import Sequence

from rich.cells import cell_len, set_cell_size

from trunkline.core.problem import Site
from trunkline.core.support.text import printable
from trunkline.tui.drawing.canvas import Canvas, Cell


def label_sites(
    canvas: Canvas, sites: Sequence[Site], cells: list[Cell], first: frozenset[int], share: float
) -> dict[int, list[Cell]]:
    """Write each name where it hides the fewest links, and return each visible label's cells.

    Sites in `first` choose first and stand out. If the names would cover more than `share` of the
    canvas, the others get initials. A site whose label finds no room has no cells.
    """
    visible = [site for site, cell in enumerate(cells) if canvas.holds(*cell)]
    names = {site: printable(sites[site].name) for site in visible}
    room = canvas.width * canvas.height * share
    crowded = sum(min(cell_len(name), 14) for name in names.values()) > room
    taken, spans = set(cells), {}
    for site in sorted(visible, key=lambda site: site not in first):
        marked = site in first
        spellings = _spellings(names[site], canvas.width)[-1 if crowded and not marked else 0 :]
        spots = ((name, _best_span(name, cells[site], canvas, taken)) for name in spellings)
        name, span = next((spot for spot in spots if spot[1]), ("", []))
        if span:
            canvas.write(*span[0], name, "bold reverse" if marked else "bold")
            taken.update(span)
        spans[site] = span
    return spans


def _best_span(name: str, cell: Cell, canvas: Canvas, taken: set[Cell]) -> list[Cell]:
    """A label's cells, clear of other labels and sites. A short one replaces its site's dot."""
    (column, row), size = cell, cell_len(name)
    shifts = dict.fromkeys((size // 2, 0, size - 1))
    starts = [(column - shift, row, -9) for shift in shifts if size <= 3]
    starts += [(column + 1, row, 0), (column - size, row, 0)]
    starts += [(column - shift, row + step, 2) for shift in shifts for step in (-1, 1)]
    choices = []
    for left, top, penalty in starts:
        span = [(c, top) for c in range(left, left + size)]
        padded = {(left - 1, top), *span, (left + size, top)} - {cell}
        if canvas.holds(*span[0]) and canvas.holds(*span[-1]) and taken.isdisjoint(padded):
            choices.append((penalty + sum(spot in canvas.cells for spot in span), span))
    return min(choices, key=lambda choice: choice[0])[1] if choices else []


def _spellings(name: str, width: int) -> list[str]:
    """The name, then ever shorter forms of it. The last has at most three characters."""
    initials = "".join(
        word if word.isdigit() else word[0] for word in re.findall(r"[^\W\d_]+|\d+", name)
    )
    forms = (
        (name, max(width // 4, 10)),
        (name, 6),
        (initials if initials[1:] and name[3:] else name, 3),
    )
    cut = (set_cell_size(text, min(cell_len(text), most)).rstrip() for text, most in forms)
    return list(dict.fromkeys(text if cell_len(text) else "?" for text in cut))
