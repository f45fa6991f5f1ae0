"""Maps in SVG. A design's has its changes against today, or else its links' speeds."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from trunkline.core.analysis.renewal import is_renewal, link_fates
from trunkline.core.design import Design, Lease
from trunkline.core.formats.reports import html, svg
from trunkline.core.formats.reports.speeds import speed_classes, speeds_in
from trunkline.core.formats.reports.svg import Box, Stroke
from trunkline.core.problem import Problem
from trunkline.core.routing.geometry import attachments, layout, network_letters
from trunkline.core.support.text import counted

_SIZE, _SIZE_OF_MANY, _MARGIN = (440, 340), (700, 520), 12
_MANY_SITES = 20  # past which the map is larger, and its lines and dots are finer
_MOST_NAMES, _HUBS = 100, 24  # with more sites than the first, only so many hubs are named

_Corner = tuple[bool, bool]  # to the right, and above
_Spot = tuple[float, float]

# They differ in width and dashes too, for readers who cannot tell the colours apart.
_FATES = {
    "new": Stroke("new link", html.GREEN, 4.5),
    "changed": Stroke("circuits changed", html.BLUE, 3, "10 3"),
    "kept": Stroke("kept as it is", html.GREY, 2),
    "cancelled": Stroke("cancelled", html.RED, 1.3, "3 4"),
}
_SPEEDS = (
    Stroke("", html.BLUE, 5),
    Stroke("", "#00838f", 2.6),
    Stroke("", html.GREY, 1.3),
    Stroke("", html.AMBER, 1.3, "3 3"),
)


class DrawnLink(NamedTuple):
    """How a link is drawn, what its tooltip says after its name, and whether it is in use."""

    stroke: Stroke
    words: str
    is_up: bool = True


def draw_map(problem: Problem, design: Design) -> str:
    """A design's links. Each one's tooltip says what it gets."""
    (key, strokes), renewal, up = _strokes(problem, design), is_renewal(problem), speeds_in(design)
    links = {
        index: DrawnLink(stroke, _what_it_gets(design.leases[index], renewal), index in up)
        for index, stroke in strokes.items()
    }
    return draw_links(problem, key, links)


def draw_links(problem: Problem, key: list[Stroke], links: Mapping[int, DrawnLink]) -> str:
    """The sites, these links, and a key that has the most prominent first.

    A carrier's network has no place. The sites that are attached to it are ringed.
    """
    letters, is_large = network_letters(problem), len(problem.sites) > _MANY_SITES
    spots = _spots(problem, _SIZE_OF_MANY if is_large else _SIZE)
    strokes = {index: link.stroke for index, link in links.items()}
    ends = {index: (problem.links[index].a, problem.links[index].b) for index in strokes}
    lines = {index: pair for index, pair in ends.items() if letters.keys().isdisjoint(pair)}
    parts = []
    for index in sorted(lines, key=lambda index: -key.index(strokes[index])):
        gets = links[index].words
        stroke = strokes[index]._replace(width=strokes[index].width * (0.7 if is_large else 1))
        points = (spots[site] for site in lines[index])
        parts.append(stroke.line(*points, title=f"{problem.pair(problem.links[index])}: {gets}"))

    attached = attachments(problem, [index for index, link in links.items() if link.is_up])
    names = {at: site.name for at, site in enumerate(problem.sites) if at not in letters}
    for site, ways in attached.items():
        names[site] += f" [{' '.join(dict.fromkeys(letters[to] for _, to in ways))}]"
    radius = 2 if len(names) > _MOST_NAMES else 3 if is_large else 4.5
    for site, name in names.items():
        if site in attached:
            parts.append(_ring(*spots[site], radius + 3))
        parts.append(svg.dot(*spots[site], radius, html.INK, name))
    labels, boxes = _labels(names, spots, lines.values())

    drawn = {strokes[index] for index in lines}
    entries = [stroke.key() for stroke in key if stroke in drawn]
    ring = f'<svg viewBox="0 0 16 16" aria-hidden="true">{_ring(8, 8, radius=7)}</svg>'
    for site, letter in letters.items():
        if count := sum(any(to == site for _, to in ways) for ways in attached.values()):
            words = f"[{letter}] on {problem.sites[site].name}: {counted(count, 'site')}"
            entries.append(ring + html.text(words))
    unnamed = len(names) - len(labels)
    caption = f"Not named, for lack of room: {counted(unnamed, 'site')}." * bool(unnamed)
    return svg.figure("Network map", _around(spots, boxes), [*parts, *labels], entries, caption)


def _ring(x: float, y: float, radius: float) -> str:
    place = f'cx="{x:.1f}" cy="{y:.1f}" r="{radius:g}"'
    return f'<circle {place} fill="#fff" stroke="{html.AMBER}" stroke-width="1.6"/>'


def _spots(problem: Problem, size: tuple[float, float]) -> list[_Spot]:
    spots = layout(problem) * (1, -1)
    spots -= spots.min(axis=0)
    spots *= (size / np.maximum(spots.max(axis=0), 1e-12)).min()
    return [(x, y) for x, y in spots.tolist()]


def _around(spots: list[_Spot], boxes: list[Box]) -> Box:
    xs, ys = zip(*spots, *(box[:2] for box in boxes), *(box[2:] for box in boxes), strict=True)
    return min(xs) - _MARGIN, min(ys) - _MARGIN, max(xs) + _MARGIN, max(ys) + _MARGIN


def _strokes(problem: Problem, design: Design) -> tuple[list[Stroke], dict[int, Stroke]]:
    """The key, most prominent first, and each link's stroke."""
    if is_renewal(problem):
        fates = link_fates(problem, design)
        return list(_FATES.values()), {index: _FATES[fate] for index, fate in fates.items()}
    speeds = speeds_in(design)
    classes = speed_classes(speeds.values(), problem.unit, len(_SPEEDS))
    key = {each: _SPEEDS[each.rank]._replace(name=each.name) for each in sorted(classes.values())}
    return list(key.values()), {index: key[classes[speed]] for index, speed in speeds.items()}


def _what_it_gets(lease: Lease, renewal: bool) -> str:
    if not (renewal and lease.lines):
        return lease.description
    return ", ".join(f"{line.action} {line.count} x {line.circuit}" for line in lease.lines)


def _labels(
    names: Mapping[int, str], spots: list[_Spot], lines: Iterable[tuple[int, int]]
) -> tuple[list[str], list[Box]]:
    """The names that have room, those of the sites with most links first; and the room taken."""
    leaving = [Counter[_Corner]() for _ in spots]
    for a, b in lines:
        for here, there in ((a, b), (b, a)):
            leaving[here][spots[there][0] > spots[here][0], spots[there][1] < spots[here][1]] += 1
    busiest = sorted(names, key=lambda site: -leaving[site].total())
    busiest = busiest[:_HUBS] if len(busiest) > _MOST_NAMES else busiest
    taken = [(x - 4, y - 4, x + 4, y + 4) for x, y in map(spots.__getitem__, busiest)]
    labels = []
    for site in busiest:
        x, y = spots[site]
        corners = [(right, above) for above in (True, False) for right in (True, False)]
        for right, above in sorted(corners, key=leaving[site].__getitem__):
            near, top = x + 7 if right else x - 7, y - 19 if above else y + 5
            far = near + svg.CHARACTER * len(names[site]) * (1 if right else -1)
            box = (min(near, far), top, max(near, far), top + 14)
            if not any(_overlap(box, other) for other in taken):
                taken.append(box)
                labels.append(svg.label(near, top + 12, names[site], "start" if right else "end"))
                break
    return labels, taken


def _overlap(one: Box, other: Box) -> bool:
    return one[0] < other[2] and other[0] < one[2] and one[1] < other[3] and other[1] < one[3]
