"""The pages' charts: amounts as bars, a payback, and a study's lines."""

import math
from collections.abc import Mapping, Sequence
from itertools import cycle

from trunkline.core.formats.reports import html, svg
from trunkline.core.formats.reports.svg import GRID, Stroke
from trunkline.core.support.text import grouped

_WIDTH = 420
_BAR_ROW, _BAR = 44, 16
_DASHES = ("none", "8 4", "2 3", "10 3 2 3")

Point = tuple[float, float]


def bars(amounts: Sequence[tuple[str, float, str]], caption: str) -> str:
    """A bar for each name, amount and colour, all from zero."""
    most = max(value for _, value, _ in amounts)
    room = _WIDTH - svg.CHARACTER * max(len(grouped(value)) for _, value, _ in amounts) * 1.2 - 8
    parts = []
    for row, (name, value, colour) in enumerate(amounts):
        top, length = row * _BAR_ROW + 20, room * value / (most or 1)
        parts.append(svg.label(0, top - 5, name))
        parts.append(f'<rect y="{top}" width="{length:.1f}" height="{_BAR}" fill="{colour}"/>')
        parts.append(svg.label(length + 6, top + 13, grouped(value), kind="major"))
    return svg.figure(caption, (0, 0, _WIDTH, len(amounts) * _BAR_ROW), parts, caption=caption)


def stacked_bars(
    rows: Sequence[tuple[str, Sequence[float], str]], colours: Mapping[str, str], caption: str
) -> str:
    """A bar for each name, with a part for each of the named `colours`, and then its words."""
    left = svg.CHARACTER * max(len(name) for name, _, _ in rows) + 8
    room = _WIDTH - left - svg.CHARACTER * max(len(words) for _, _, words in rows) * 1.2 - 8
    scale, parts = room / (max(sum(amounts) for _, amounts, _ in rows) or 1), []
    for row, (name, amounts, words) in enumerate(rows):
        top, x = row * (_BAR + 14) + 4, left
        for value, colour in zip(amounts, colours.values(), strict=True):
            place = f'x="{x:.1f}" y="{top}" width="{value * scale:.1f}" height="{_BAR + 4}"'
            parts.append(f'<rect {place} fill="{colour}"/>')
            x += value * scale
        parts += svg.label(0, top + 15, name), svg.label(x + 6, top + 15, words, kind="major")
    key = (Stroke(name, colour, 10).key() for name, colour in colours.items())
    return svg.figure(caption, (0, 0, _WIDTH, len(rows) * (_BAR + 14)), parts, key, caption)


def payback(one_off: float, saving: float, term: float, caption: str) -> str:
    """What has been saved by each month, less the one-off cost. It is repaid within the term."""
    left, right, top, bottom = 8, _WIDTH - 8, 24, 150
    gain, repaid = saving * term - one_off, one_off / saving
    zero = top + (bottom - top) * gain / (gain + one_off)
    cross = left + (right - left) * repaid / term
    is_early = repaid < term / 2

    def area(x: float, y: float, colour: str) -> str:
        corners = f"{x},{zero:.1f} {cross:.1f},{zero:.1f} {x},{y}"
        return f'<polygon points="{corners}" fill="{colour}" opacity=".16"/>'

    when = f"repaid after {repaid:.1f} months" if repaid >= 0.1 else "repaid at once"
    parts = [
        area(left, bottom, html.RED),
        area(right, top, html.GREEN),
        Stroke("", html.GREY, 1).line((left, zero), (right, zero)),
        Stroke("", html.INK, 2).line((left, bottom), (right, top)),
        *(svg.dot(x, y, 4, html.INK) for x, y in ((left, bottom), (cross, zero), (right, top))),
        svg.label(0, bottom + 34, f"{grouped(-one_off)} at the start", kind="major"),
        svg.label(_WIDTH, top - 10, f"+{grouped(gain)} by month {term:g}", "end", "major"),
        svg.label(cross + 6, zero + 17, when)
        if is_early
        else svg.label(cross - 8, zero + 17 if zero < top + 12 else zero - 8, when, "end"),
    ]
    return svg.figure(caption, (0, 0, _WIDTH, bottom + 40), parts, caption=caption)


def lines(title: str, series: Mapping[str, Sequence[Point]]) -> str:
    """Named lines over an axis from zero. They differ in their dashes too."""
    points = [point for line in series.values() for point in line]
    if not points:
        return ""
    across, levels = sorted({x for x, _ in points}), _levels(max(y for _, y in points))
    left, right, top, bottom = svg.CHARACTER * len(grouped(levels[-1])) + 24, 480, 12, 200

    def place(x: float, y: float) -> Point:
        share = (x - across[0]) / ((across[-1] - across[0]) or 1)
        return left + share * (right - left), bottom - y / levels[-1] * (bottom - top)

    parts = [svg.label(place(x, 0)[0], bottom + 22, f"{x:g}", "middle", "minor") for x in across]
    for level in levels:
        y = place(0, level)[1]
        parts.append(GRID.line((left, y), (right, y)))
        parts.append(svg.label(left - 10, y + 4, grouped(level), "end", "minor"))
    looks = zip(series, cycle(html.COLOURS), cycle(_DASHES))
    strokes = [Stroke(name, colour, 2, dashes) for name, colour, dashes in looks]
    for stroke in strokes:
        spots = [place(*point) for point in series[stroke.name]]
        parts += [stroke.line(*spots), *(svg.dot(x, y, 4, stroke.colour) for x, y in spots)]
    return svg.figure(title, (0, 0, right + 24, bottom + 30), parts, map(Stroke.key, strokes))


def _levels(most: float) -> list[float]:
    """Round figures from 0 to at least `most`, in up to five steps."""
    most = most if most > 0 else 1.0
    power = 10.0 ** math.floor(math.log10(most / 5))
    step = next(power * times for times in (1, 2, 5, 10, 20) if 5 * power * times >= most)
    return [step * count for count in range(math.ceil(most / step) + 1)]
