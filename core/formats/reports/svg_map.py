"""A design's map in SVG: its changes against today, or else its classes of circuit."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from trunkline.core.analysis.renewal import is_renewal, link_fates
from trunkline.core.design import Design, Lease, circuit_classes
from trunkline.core.formats.reports import html
from trunkline.core.problem import Problem
from trunkline.core.routing.geometry import layout

_WIDTH, _MOST_HEIGHT, _MARGIN = 960, 560, 70
_CHARACTER, _LEGEND_ROW = 7.2, 22
_DASHES = ("none", "none", "9 4", "2 4", "12 3 2 3")

_Box = tuple[float, float, float, float]
_Corner = tuple[bool, bool]  # to the right, and above


class _Stroke(NamedTuple):
    name: str
    colour: str
    width: float
    dashes: str = "none"

    def line(self, x1: float, y1: float, x2: float, y2: float, title: str = "") -> str:
        return (
            f'<line x1="{x1:.1f}" y1="{y1:.1f}" x2="{x2:.1f}" y2="{y2:.1f}" stroke="{self.colour}" '
            f'stroke-width="{self.width}" stroke-dasharray="{self.dashes}">'
            f"<title>{html.text(title or self.name)}</title></line>"
        )


# They differ in width and dashes too, for readers who cannot tell red from green.
_FATES = {
    "new": _Stroke("new link", "#146c2e", 4.5),
    "changed": _Stroke("circuits changed", "#0b57d0", 3.5, "12 3"),
    "kept": _Stroke("kept as it is", "#6b7685", 2),
    "cancelled": _Stroke("cancelled", "#b3261e", 1.5, "3 4"),
}


def _strokes(problem: Problem, design: Design) -> tuple[list[_Stroke], dict[int, _Stroke]]:
    """The legend, most prominent first, and each link's stroke."""
    if is_renewal(problem):
        fates = link_fates(problem, design)
        legend = [stroke for fate, stroke in _FATES.items() if fate in fates.values()]
        return legend, {index: _FATES[fate] for index, fate in fates.items()}
    names, class_of = circuit_classes(design)
    legend = [
        _Stroke(
            name,
            html.COLOURS[rank % len(html.COLOURS)],
            2 if rank else 4.5,
            _DASHES[min(rank, len(_DASHES) - 1)],
        )
        for rank, name in enumerate(names)
    ]
    return legend, {index: legend[rank] for index, rank in class_of.items()}


def draw_map(problem: Problem, design: Design) -> str:
    """The sites, the links and a legend. Each link's tooltip says what it gets."""
    spots = layout(problem) * (1, -1)
    spots -= spots.min(axis=0)
    extent = np.maximum(spots.max(axis=0), 1e-12)
    spots *= min((_WIDTH - 2 * _MARGIN) / extent[0], _MOST_HEIGHT / extent[1])
    spots += ((_WIDTH - spots[:, 0].max()) / 2, 40)
    legend, strokes = _strokes(problem, design)
    renewal = is_renewal(problem)
    parts = []
    for index, stroke in sorted(strokes.items(), key=lambda item: -legend.index(item[1])):
        link = problem.links[index]
        title = f"{problem.pair(link)}: {_what_it_gets(design.leases[index], renewal)}"
        (x1, y1), (x2, y2) = spots[link.a], spots[link.b]
        parts.append(stroke.line(x1, y1, x2, y2, title))
    parts += _sites(problem, spots.tolist(), strokes)
    x, y = 20.0, spots[:, 1].max() + 55
    for stroke in legend:
        width = 70 + _CHARACTER * len(stroke.name)
        x, y = (20.0, y + _LEGEND_ROW) if x > 20 and x + width > _WIDTH else (x, y)
        parts.append(stroke.line(x, y, x + 36, y))
        parts.append(f'<text x="{x + 44:.0f}" y="{y + 4:.0f}">{html.text(stroke.name)}</text>')
        x += width
    opening = f'<svg viewBox="0 0 {_WIDTH} {y + 20:.0f}" role="img" aria-label="Network map">'
    return "\n".join([opening, *parts, "</svg>"])


def _what_it_gets(lease: Lease, renewal: bool) -> str:
    if not (renewal and lease.lines):
        return lease.description
    return ", ".join(f"{line.action} {line.count} x {line.circuit}" for line in lease.lines)


def _sites(problem: Problem, spots: list[list[float]], drawn: Iterable[int]) -> list[str]:
    leaving = [Counter[_Corner]() for _ in spots]
    for link in map(problem.links.__getitem__, drawn):
        for here, there in ((link.a, link.b), (link.b, link.a)):
            leaving[here][spots[there][0] > spots[here][0], spots[there][1] < spots[here][1]] += 1
    taken = [(x - 6, y - 6, x + 6, y + 6) for x, y in spots]
    parts = []
    for site, (x, y), links in zip(problem.sites, spots, leaving, strict=True):
        left, base = _label_spot(x, y, _CHARACTER * len(site.name), taken, links)
        parts.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="5" fill="#1c2430"/>')
        parts.append(f'<text x="{left:.1f}" y="{base:.1f}">{html.text(site.name)}</text>')
    return parts


def _label_spot(
    x: float, y: float, width: float, taken: list[_Box], links: Counter[_Corner]
) -> tuple[float, float]:
    """The corner where a label covers the fewest others, then links. Adds it to `taken`."""

    def box_at(corner: _Corner) -> _Box:
        left, top = x + 7 if corner[0] else x - 7 - width, y - 20 if corner[1] else y + 6
        return left, top, left + width, top + 14

    def crowding(corner: _Corner) -> tuple[int, int]:
        box = box_at(corner)
        hits = (box[0] < t[2] and t[0] < box[2] and box[1] < t[3] and t[1] < box[3] for t in taken)
        return sum(hits) + 9 * (box[0] < 0 or box[2] > _WIDTH), links[corner]

    corners = [(right, above) for above in (True, False) for right in (True, False)]
    taken.append(box := box_at(min(corners, key=crowding)))
    return box[0], box[3] - 2
