"""Traffic and loads as *series*, with a figure for each of a problem's times."""

from typing import NamedTuple

import numpy as np

from trunkline.core.problem import Demand, Problem
from trunkline.core.support.arrays import Floats, Ints, twelve_digits

Traffic = Floats | float
"""A series where links are sized by samples, and otherwise one amount."""


class Peaks(NamedTuple):
    """The largest load of each of some series, and the position of its first time."""

    loads: Floats
    times: Ints


def series_of(problem: Problem, demand: Demand, volume: float) -> Floats:
    """This much of a demand, at each time. One without samples is steady."""
    return demand.samples.at(volume) if demand.samples else np.full(len(problem.times), volume)


def sizing_traffic(problem: Problem, demand: Demand, volume: float) -> Traffic:
    """What a link must hold for this much of a demand."""
    return series_of(problem, demand, volume) if problem.by_samples else volume


def holds(room: Traffic, traffic: Traffic) -> bool:
    """Whether there is room for the traffic at all times."""
    enough = room >= traffic
    return enough if isinstance(enough, bool) else bool(enough.all())


def all_series(problem: Problem) -> Floats:
    """A row for each demand."""
    rows = [series_of(problem, demand, demand.volume) for demand in problem.demands]
    return np.array(rows).reshape(len(rows), len(problem.times))


def peaks_of(series: Floats) -> Peaks:
    """Along the last axis."""
    return Peaks(twelve_digits(series.max(axis=-1).clip(0)), series.argmax(axis=-1))
