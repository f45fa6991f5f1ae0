"""A link's load over time, against its capacity."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from rich.text import Text

from trunkline.core.errors import InputError
from trunkline.core.formats.tables.series.instants import read_instants
from trunkline.core.problem import Problem
from trunkline.core.support.arrays import Floats, Ints
from trunkline.core.support.text import grouped, printable
from trunkline.tui import palette
from trunkline.tui.drawing.canvas import Pen, Point
from trunkline.tui.drawing.plot import Axis, Series, plot

_LOAD = Pen("load", "#", "cyan")
_OVER = Pen("over its cap", "!", palette.OVER)
_CAPACITY = Pen("capacity", "=", "bold", thick=True)
_CAP = Pen("cap", "-", palette.CAUTION, "110")
_LEAST_SHARE = 0.3  # of the capacity; a lower peak would be a smear along the axis
_GAP = 1.5  # usual steps, beyond which two samples have a gap between them


@dataclass(frozen=True, eq=False)
class Clock:
    """The `positions` of the times at which anything was measured, in order, and their spans."""

    labels: tuple[str, ...]
    positions: Ints
    starts: Floats
    ends: Floats

    @classmethod
    def of(cls, problem: Problem) -> "Clock":
        """Times that are only names, such as "busy hour", are evenly spaced. This is slow."""
        seconds = np.arange(len(problem.times), dtype=float)
        with suppress(InputError):
            if instants := read_instants(list(problem.times)):
                seconds = instants.seconds
        missed = np.ones(len(seconds), dtype=bool)
        for samples in filter(None, (demand.samples for demand in problem.demands)):
            missed &= np.isnan(samples.rates)
        order = np.argsort(seconds, kind="stable")
        steps = np.diff(seconds[order])
        usual = float(np.median(steps[steps > 0])) if steps.any() else 1.0
        lengths = np.append(np.where(steps > _GAP * usual, usual, steps), usual)
        kept = ~missed[order] | missed.all()
        starts = seconds[order] - seconds[order][kept][0]
        return cls(problem.times, order[kept], starts[kept], (starts + lengths)[kept])

    def highest(self, load: Floats, slices: int) -> list[Point]:
        """The highest load in each equal slice of time that has any sample."""
        edges, load = np.linspace(0, self.ends[-1], slices + 1), load[self.positions]
        firsts = np.searchsorted(self.ends, edges[:-1], "right").tolist()
        lasts = np.searchsorted(self.starts, edges[1:], "left").tolist()
        middles = ((edges[:-1] + edges[1:]) / 2).tolist()
        spans = zip(middles, firsts, lasts, strict=True)
        return [(middle, float(load[a:b].max())) for middle, a, b in spans if a < b]

    def axis(self, width: int) -> Axis:
        """With as many samples' times as have room."""
        longest = max(len(self.labels[self.positions[at]]) for at in (0, -1))
        wanted = np.linspace(0, self.starts[-1], max(int(width / (1.5 * longest + 4)), 1) + 1)
        marked = np.searchsorted(self.starts, wanted).clip(max=len(self.starts) - 1).tolist()
        labels = {float(self.starts[k]): printable(self.labels[self.positions[k]]) for k in marked}
        return Axis(0, float(self.ends[-1]), labels=labels)


def load_plot(
    clock: Clock, load: Floats, capacity: float, cap: float, width: int, height: int, braille: bool
) -> list[Text]:
    """Each column is as high as its busiest sample, and blank where nothing was measured."""
    points, x = clock.highest(load, 4 * width), clock.axis(width)
    limit = cap * capacity * (1 + 1e-9)
    series = [
        Series(_OVER, [point for point in points if point[1] > limit], filled=True),
        Series(_LOAD, [point for point in points if point[1] <= limit], filled=True),
    ]
    peak = max(height for _, height in points)
    if 0 < peak < _LEAST_SHARE * capacity and peak <= limit:
        x = x._replace(name=f"its capacity of {grouped(capacity)} is far above")
        return plot(series, x, Axis(0, peak), (width, height), braille)
    series.insert(1, Series(_CAPACITY, [(x.low, capacity), (x.high, capacity)]))
    series += [Series(_CAP, [(x.low, limit), (x.high, limit)])] * (cap < 1)
    return plot(series, x, Axis(0, max(peak, capacity) or 1), (width, height), braille)
