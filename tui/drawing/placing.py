"""Where on a map's canvas the sites go."""

from collections.abc import Container, Mapping

import numpy as np
from rich.cells import cell_len

from trunkline.core.problem import Problem
from trunkline.core.support.arrays import Floats
from trunkline.tui.drawing.canvas import Canvas, Cell, Point

_ROOMY = 70  # cells a site, below which the map is widened
_MOST_STRETCH = 1.7
_TRIES, _RINGED_TRIES = 12, 20  # of the nudges, to be clear of other sites
_NUDGES = sorted(
    ((column, row) for column in range(-6, 7) for row in range(-2, 3)),
    key=lambda nudge: nudge[0] ** 2 + 5 * nudge[1] ** 2,
)


def fitted(
    problem: Problem, spots: Floats, canvas: Canvas, zoom: float, centre: Point
) -> dict[int, Cell]:
    """Each site's cell. The proportions are true, unless a crowded map has width to spare."""
    longest = max(cell_len(site.name) for site in problem.sites)
    margin = min(longest // 2, canvas.width // 10) + 2
    spots = spots * (2.0, -1.0)  # cells are twice as tall as wide, and rows run downwards
    low, extent = spots.min(axis=0), np.ptp(spots, axis=0)
    room = np.array([max(canvas.width - 2 * margin, 1), max(canvas.height - 1.01, 1)])
    fits = room / np.maximum(extent, 1e-9 * extent.max() or 1.0)
    scale = fits.min()
    crowding = _ROOMY * len(spots) / max((extent * scale).prod(), 1.0)
    across = min(fits[0], scale * np.clip(crowding, 1, _MOST_STRETCH))
    middle = (canvas.width / 2, canvas.height / 2)
    points = (spots - low - extent * centre) * (across, scale) * zoom + middle
    return {site: (x, y) for site, (x, y) in enumerate(np.floor(points).astype(int).tolist())}


def moved_apart(
    cells: Mapping[int, Cell], canvas: Canvas, ringed: Container[int] = ()
) -> dict[int, Cell]:
    """Each site's own cell, or one close by if that would crowd an earlier site.

    A site that is `ringed` has its name in place of a dot, and so needs more room.
    """
    moved: dict[int, Cell] = {}
    taken: set[Cell] = set()
    close: set[Cell] = set()  # so near another site that a link to it would have no cell
    tight: set[Cell] = set()  # or only cells that a name may cover
    for site, own in cells.items():
        near = ((own[0] + column, own[1] + row) for column, row in _NUDGES)
        free = [cell for cell in near if cell not in taken and canvas.holds(*cell)]
        tried = free[: _RINGED_TRIES if site in ringed else _TRIES]
        moved[site] = column, row = min(
            tried, key=lambda cell: (cell in close, cell in tight), default=own
        )
        taken.update((column + step, row) for step in range(-2, 3))
        close.update((column + c, row + r) for c in (-1, 0, 1) for r in (-1, 1))
        close.update((column + step, row) for step in (-4, -3, 3, 4))
        if site in ringed:
            tight.update((column + c, row + r) for c in range(-4, 5) for r in (-1, 1))
    return moved
