"""What a map shows when it has no room for everything."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from trunkline.tui.drawing.canvas import Canvas, Cell, Pen
from trunkline.tui.drawing.strokes import DOUBLE

_FEW_LINES, _FEW_SITES = 24, 25  # so many are always drawn
_INK_SHARE = 0.25  # of the sites' area, past which lines can no longer be told apart
_PACKED = 45  # cells a site, below which only the backbone's sites are drawn in full
_BACKBONE_SITE = 70  # the cells that each of those then gets
_SHORTEST = 4  # cells of a backbone's line that still shows between two names


class Line(NamedTuple):
    """The link at position `link`, between two sites."""

    link: int
    a: int
    b: int
    pen: Pen


class Choice(NamedTuple):
    """The `lines` and `sites` to draw, and the `specks`: sites that get only a faint dot.

    The most important site comes first. `in_view` has every link with an end in view.
    """

    lines: list[Line]
    sites: list[int]
    specks: list[int]
    in_view: set[int]


def choose(
    lines: Sequence[Line],
    marked: Sequence[Line],
    chosen: Collection[int],
    cells: Mapping[int, Cell],
    canvas: Canvas,
) -> Choice:
    """The largest lines for as long as there is room, and all of a site's that is chosen alone."""
    visible = {site for site, cell in cells.items() if canvas.holds(*cell)}
    near = [line for line in lines if line.a in visible or line.b in visible]
    area = canvas.width * canvas.height
    is_packed = len(visible) > max(_FEW_SITES, area // _PACKED)
    most_sites = max(area // _BACKBONE_SITE, 2) if is_packed else len(cells)
    if len(lines) <= _FEW_LINES and not is_packed:
        kept = set(lines)
    else:
        ink = {line.link: _ink(line, cells, canvas) for line in near}
        ranked = sorted(near, key=lambda line: (-line.pen.size, ink[line.link]))
        if is_packed:
            ranked = [line for line in ranked if ink[line.link] >= _SHORTEST]
        else:
            ranked = _each_site_first(ranked)
        room = _INK_SHARE * _area([cells[site] for site in visible])
        kept = _fitting(ranked, ink, room, most_sites)
    rank = _ranks(lines, kept, marked, chosen, visible)
    sites = sorted(visible, key=rank.__getitem__, reverse=True)
    if len(chosen) == 1:
        kept.update(line for line in near if line.a in chosen or line.b in chosen)
    full = max(most_sites, sum(any(rank[site][:3]) for site in sites))
    drawn = [line for line in lines if line in kept]
    return Choice(drawn, sites[:full], sites[full:], {line.link for line in near})


def _ink(line: Line, cells: Mapping[int, Cell], canvas: Canvas) -> int:
    """About how many cells of the canvas it takes."""
    a, b = cells[line.a], cells[line.b]
    across = min(max(a[0], b[0]), canvas.width) - max(min(a[0], b[0]), 0)
    down = min(max(a[1], b[1]), canvas.height) - max(min(a[1], b[1]), 0)
    return max(across, down * (2 if line.pen.char == DOUBLE else 1))


def _area(cells: Sequence[Cell]) -> int:
    return int((np.ptp(cells, axis=0) + 1).prod()) if cells else 0


def _each_site_first(ranked: Sequence[Line]) -> list[Line]:
    """The same, but each site's first line leads, so that no site seems to be cut off."""
    firsts = {site: line for line in reversed(ranked) for site in (line.a, line.b)}
    leading = set(firsts.values())
    return sorted(ranked, key=lambda line: line not in leading)


def _fitting(
    ranked: Sequence[Line], ink: Mapping[int, int], room: float, most_sites: int
) -> set[Line]:
    kept: set[Line] = set()
    sites: set[int] = set()
    for line in ranked:
        room -= ink[line.link]
        sites.update((line.a, line.b))
        if kept and (room < 0 or len(sites) > most_sites):
            break
        kept.add(line)
    return kept


def _ranks(
    lines: Sequence[Line],
    kept: Collection[Line],
    marked: Sequence[Line],
    chosen: Collection[int],
    sites: Collection[int],
) -> dict[int, tuple[bool, bool, bool, int, int]]:
    """Whether each site is chosen, on a marked line or on one that is kept; then how busy it is."""
    on_marked, on_kept, busy = (
        Counter(site for line in each for site in (line.a, line.b))
        for each in (marked, kept, lines)
    )
    is_few = len(on_marked) <= _FEW_SITES
    return {s: (s in chosen, is_few and s in on_marked, s in on_kept, busy[s], -s) for s in sites}
