"""Line plots in characters: the two bounds closing in, and time against size."""

from collections.abc import Sequence
from itertools import cycle
from typing import NamedTuple

from rich.text import Text

from trunkline.core.result import Row, relative_gap, shown_gap
from trunkline.core.study.summary import Chart
from trunkline.core.support.text import amount, printable, short
from trunkline.tui.drawing.canvas import Canvas, Pen, Point


class Series(NamedTuple):
    """Points to join, or to leave as dots."""

    name: str
    char: str
    style: str
    points: Sequence[Point]
    joined: bool = True


def plot(
    series: Sequence[Series], width: int, height: int, braille: bool, ends: Point | None = None
) -> list[Text]:
    """Axes from 0 up, with the legend under them. `ends` relabels the ends of the x axis."""
    points = [point for one in series if one.joined for point in one.points]
    if not points or width < 16 or height < 3:
        return []
    left, right = min(x for x, _ in points), max(x for x, _ in points)
    top = max(max(y for _, y in points), 1e-9)
    labels = {0: short(top), (height - 2) // 2: "", height - 2: "0"}
    if height > 6:
        labels[(height - 2) // 2] = short(top - top * ((height - 2) // 2) / (height - 2))
    margin = max(map(len, labels.values())) + 1
    canvas = Canvas(width - margin, height - 1, braille)

    def place(point: Point) -> Point:
        across = (point[0] - left) / ((right - left) or 1) * (canvas.width - 1)
        return across + 0.5, (top - point[1]) / top * (canvas.height - 1) + 0.5

    for one in series:
        spots = [place(point) for point in one.points if one.joined or point[1] >= 0]
        spots = spots if braille else [(x // 1 + 0.5, y // 1 + 0.5) for x, y in spots]  # no holes
        starts = [*spots[:1], *spots[:-1]] if one.joined else spots
        canvas.stroke(starts, spots, Pen(one.name, one.char, one.style))
    rows = enumerate(canvas.lines())
    lines = [
        Text.assemble((f"{labels.get(r, ''):>{margin - 1}}|", "dim"), line) for r, line in rows
    ]
    key = Text("  ").join(
        Text(one.name if braille else f"{one.char} {one.name}", one.style)
        for one in series[::-1]
        if one.points
    )
    first, last = map(short, ends or (left, right))
    key.align("center", max(canvas.width - len(first) - len(last), 0))
    return [*lines, Text.assemble(" " * margin, (first, "dim"), key, (last, "dim"))]


def bounds_plot(history: Sequence[Row], width: int, height: int, braille: bool) -> list[Text]:
    """Cost and bound by row. The axis starts at 0, so hugely negative duals do not flatten it."""
    rows = [*history[: -1 : max(1, len(history) // (3 * max(width, 1)))], *history[-1:]]
    opening = sum(row.phase == "classic" for row in history)
    # The classic rows are many and quick. Once others follow, they get a third of the width.
    squeeze = (
        min(1.0, max(len(history) - opening, 10) / 2 / opening)
        if 0 < opening < len(history)
        else 1.0
    )
    spots = [(row.iteration - (1 - squeeze) * min(row.iteration, opening), row) for row in rows]
    duals = [(x, row.dual) for x, row in spots if row.phase == "classic"]
    bounds = [(x, row.lower_bound) for x, row in spots]
    costs = [(x, row.upper_bound) for x, row in spots if row.upper_bound is not None]
    series = [
        Series("dual", ".", "dim", duals, joined=False),
        Series("bound", "+", "green", bounds),
        Series("cost", "#", "cyan", costs),
    ]
    return plot(series, width, height, braille, ends=(1, len(history)))


def bounds_gauge(lower: float, upper: float, top: float, width: int) -> Text:
    """Both bounds on one line from 0 to `top`, with the gap between them dotted."""
    left, right = f"lower {amount(lower)}", f"upper {amount(upper)}"
    gap = f"gap {shown_gap(relative_gap(upper, lower)):>7}"
    side = len(f"lower {top:.2f}")  # the bar stays where it is as the figures change
    room = max(width - 2 * side - len(gap) - 5, 0)
    below, above = (round(room * min(max(x / (top or 1), 0), 1)) for x in (lower, top - upper))
    between = max(room - below - above, 0)
    bar = ("+" * below, "green"), ("." * between, "dim"), ("#" * (room - below - between), "cyan")
    return Text.assemble(
        (left.ljust(side), "green"), " [", *bar, "] ", (right.ljust(side), "cyan"), " ", gap
    )


def chart_plot(chart: Chart, width: int, height: int, braille: bool) -> list[Text]:
    """One of a study's charts."""
    pens = cycle(zip("#+*ox~", ("cyan", "green", "magenta", "yellow", "blue", "red"), strict=True))
    series = [Series(printable(name), *next(pens), line) for name, line in chart.lines.items()]
    return plot(series[::-1], width, height, braille)
