"""Line plots in characters: the two bounds closing in, and a study's charts."""

import math
from collections.abc import Sequence
from itertools import cycle, pairwise
from typing import NamedTuple

from rich.text import Text

from trunkline.core.result import Row, gap_text, relative_gap
from trunkline.core.study.summary import Chart
from trunkline.core.support.text import grouped, printable
from trunkline.tui import palette
from trunkline.tui.drawing.canvas import Canvas, Pen, Point, flowed

UPPER = Pen("upper", "#", "cyan")
LOWER = Pen("lower", "+", "green")
_DUAL = Pen("dual", ".", palette.DIM)

_COLUMNS_PER_TICK = 16
_ROW_HEIGHTS = (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12.5, 15, 20)  # times a power of ten
_MANY_ROWS = 12  # from which every fourth has a label, and not every second
_LEAST_ROWS, _LEAST_COLUMNS = 3, 10
_HEIGHT_PER_GAP = 4
_ROOM_FOR_SCOPE = 110  # cells of the gauge


class Series(NamedTuple):
    """Points to join or to leave as dots; or the tops of columns that are `filled`."""

    pen: Pen
    points: Sequence[Point]
    joined: bool = True
    filled: bool = False


class Axis(NamedTuple):
    """The values that show. Whatever lies outside them is left out. It may have own `labels`."""

    low: float
    high: float
    name: str = ""
    labels: dict[float, str] | None = None

    def share(self, value: float) -> float:
        """How far along the axis a value lies."""
        return (value - self.low) / ((self.high - self.low) or 1)

    def ticks(self, least: int) -> dict[float, str]:
        """At least so many round values, and their labels."""
        longest = (self.high - self.low) / max(least, 2)
        if longest <= 0:
            return {self.low: grouped(self.low)}
        power = math.floor(math.log10(longest))
        step = max((n for n in (2, 5) if n * 10.0**power <= longest), default=1) * 10.0**power
        steps = range(math.ceil(self.low / step - 1e-9), math.floor(self.high / step + 1e-9) + 1)
        return {n * step: grouped(n * step, max(-power, 0)) for n in steps}

    def on_rows(self, rows: int) -> tuple["Axis", dict[float, str]]:
        """The axis widened until each row is a round value, and labels for evenly spaced rows."""
        if self.high <= self.low:
            return self, self.ticks(1)
        power = math.floor(math.log10((self.high - self.low) / (rows - 1)))
        for unit in (height * 10.0**power for height in _ROW_HEIGHTS):
            first = math.floor(self.low / unit + 1e-9)
            if (first + rows - 1) * unit >= self.high - 1e-9 * unit:
                break
        every = 4 if rows >= _MANY_ROWS else 2
        labelled = (n * unit for n in range(first, first + rows) if n % every == 0)
        decimals = max(-power + (round(every * unit / 10.0**power, 6) % 1 > 0), 0)
        ticks = {value: grouped(value, decimals) for value in labelled}
        return Axis(first * unit, (first + rows - 1) * unit, self.name), ticks


def plot(
    series: Sequence[Series], x: Axis, y: Axis, size: tuple[int, int], braille: bool
) -> list[Text]:
    """The series between labelled axes, over their legend. The first is drawn on top."""
    width, height = size
    pens = [one.pen for one in series if one.points]
    legend = _legend(pens, x.name, width, braille)
    rows = height - len(legend) - 2
    if not pens or rows < _LEAST_ROWS:
        return []
    y, ticks = y.on_rows(rows)
    margin = max(map(len, ticks.values())) + 1
    if width - margin < _LEAST_COLUMNS:
        return []
    canvas = Canvas(width - margin, rows, braille)

    def place(point: Point) -> Point:
        across, down = x.share(point[0]) * (canvas.width - 1), (1 - y.share(point[1])) * (rows - 1)
        if not braille:  # from the middles of cells, so that lines have no holes
            across, down = round(across), round(down)
        return across + 0.5, down + 0.5

    for one in reversed(series):
        spots = [place(point) for point in one.points if one.joined or point[1] >= y.low]
        starts = [*spots[:1], *spots[:-1]] if one.joined else spots
        if one.filled:
            starts = [(across, rows - 0.5) for across, _ in spots]
        canvas.stroke(starts, spots, one.pen)
    labels = {int(place((x.low, value))[1]): label for value, label in ticks.items()}
    lines = [
        Text.assemble((f"{labels.get(row, '')}|".rjust(margin), palette.DIM), line)
        for row, line in enumerate(canvas.lines())
    ]
    under = [" " * (margin - 1) + line for line in _ruler(x, canvas.width)]
    return [*lines, *(Text.assemble((line, palette.DIM)) for line in under), *legend]


def _legend(pens: Sequence[Pen], axis_name: str, width: int, braille: bool) -> list[Text]:
    """The pens, and the x axis's name at the right: beside them if there is room, or above."""
    keys = (Text.assemble((f"{pen.char} " * (not braille) + pen.name, pen.style)) for pen in pens)
    lines = flowed(keys, width)
    if axis_name:
        if not lines or lines[0].cell_len + 2 + len(axis_name) > width:
            lines.insert(0, Text())
        lines[0].append(axis_name.rjust(width - lines[0].cell_len), palette.DIM)
    return lines


def _ruler(x: Axis, columns: int) -> tuple[str, str]:
    """The x axis from its corner, and the labels of its ticks."""
    line, labels = ["+", *"-" * columns], ""
    for value, label in (x.labels or x.ticks(columns // _COLUMNS_PER_TICK)).items():
        at = 1 + round(x.share(value) * (columns - 1))
        start = min(max(at - len(label) // 2, 0), len(line) - len(label))
        if start > len(labels) or not labels:
            line[at], labels = "+" if at > 1 else "-", labels.ljust(start) + label
    return "".join(line), labels


def iterations_plot(
    rows: Sequence[Row], reach: int, width: int, height: int, braille: bool
) -> list[Text]:
    """Both bounds and every dual, on an axis with room for `reach` iterations."""
    x = Axis(0, max(len(rows), reach), "iteration")
    rows = _thinned(rows, width)
    series = _bounds([(row.iteration, row) for row in rows])
    series.append(Series(_DUAL, [(row.iteration, row.dual) for row in rows], joined=False))
    return plot(series, x, _around_the_gap(rows, height), (width, height), braille)


def search_plot(
    rows: Sequence[Row], now: float, width: int, height: int, braille: bool
) -> list[Text]:
    """Both bounds against the solver's time, up to `now`."""
    rows = _thinned(rows, width)
    timed = [(row.seconds, row) for row in rows] + [(now, row) for row in rows[-1:]]
    x = Axis(0, max(now, 0.1), "seconds")
    return plot(_bounds(timed), x, _around_the_gap(rows, height), (width, height), braille)


def _thinned(rows: Sequence[Row], width: int) -> list[Row]:
    return [*rows[: -1 : max(1, len(rows) // (4 * max(width, 1)))], *rows[-1:]]


def _bounds(placed: Sequence[tuple[float, Row]]) -> list[Series]:
    upper = [(x, row.upper_bound) for x, row in placed if row.upper_bound is not None]
    lower = [(x, row.lower_bound) for x, row in placed]
    return [Series(UPPER, _stairs(upper)), Series(LOWER, _stairs(lower))]


def _stairs(points: Sequence[Point]) -> list[Point]:
    """A bound holds until the next one is found."""
    stairs = list(points[:1])
    for (_, before), (x, after) in pairwise(points):
        stairs += [(x, before), (x, after)]
    return stairs


def _around_the_gap(rows: Sequence[Row], height: int) -> Axis:
    """An axis that shows as much of the past as leaves the last open gap a few rows."""
    pairs = [(row.lower_bound, row.upper_bound) for row in rows if row.upper_bound is not None]
    if not pairs:
        return Axis(0, max((row.lower_bound for row in rows), default=0) or 1)
    lower, upper = pairs[-1]
    gaps = (high - low for low, high in reversed(pairs) if high - low > 1e-6 * high)
    if (gap := next(gaps, None)) is None:
        return Axis(0.99 * lower, 1.01 * upper or 1)
    lowest, highest = min(low for low, _ in pairs), max(high for _, high in pairs)
    spare = gap * max(height / _HEIGHT_PER_GAP - 1, 1)
    above = min(highest - upper, max(spare / 3, spare - (lower - lowest)))
    return Axis(max(lowest, lower - (spare - above)), upper + above)


def bounds_gauge(lower: float, upper: float, top: float, width: int) -> Text:
    """A classic run's bounds on one line from 0 to `top`, with the gap between them dotted."""
    scope = ", on the candidate routes" * (width >= _ROOM_FOR_SCOPE)
    left, right = f"Lower bound {grouped(lower)}{scope}", f"Upper bound {grouped(upper)}"
    gap = f"Gap {gap_text(relative_gap(upper, lower), 'classic'):>10}"
    # The bar stays where it is as the figures change.
    left = left.ljust(len(f"Lower bound {grouped(top, 2)}{scope}"))
    right = right.ljust(len(f"Upper bound {grouped(top)}"))
    room = max(width - len(left) - len(right) - len(gap) - 6, 0)
    below, above = (round(room * min(max(x / (top or 1), 0), 1)) for x in (lower, top - upper))
    between = max(room - below - above, 0)
    bar = (
        (LOWER.char * below, LOWER.style),
        ("." * between, palette.DIM),
        (UPPER.char * (room - below - between), UPPER.style),
    )
    return Text.assemble((left, LOWER.style), " [", *bar, "] ", (right, UPPER.style), "  ", gap)


def chart_plot(chart: Chart, width: int, height: int, braille: bool) -> list[Text]:
    """One of a study's charts, from 0 up."""
    inks = cycle(zip("#+*ox~", ("cyan", "green", "magenta", "yellow", "blue", "red"), strict=True))
    series = [Series(Pen(printable(name), *next(inks)), line) for name, line in chart.lines.items()]
    if not (points := [point for one in series for point in one.points]):
        return []
    across, up = zip(*points, strict=True)
    x, y = Axis(min(across), max(across)), Axis(0, max(up) or 1)
    return plot(series, x, y, (width, height), braille)
