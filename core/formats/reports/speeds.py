"""The classes of speed that maps tell apart, and what their legends call them."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from trunkline.core.design import Design, Lease
from trunkline.core.problem import Problem
from trunkline.core.support.text import amount

_RATES = ("bit/s", "kbit/s", "Mbit/s", "Gbit/s", "Tbit/s")
_NAME_OF_A_SPEED = re.compile(r"(T|E|DS|OC|STM)-?\d{1,3}|\d+(\.\d+)? ?[kMGT]")
_THESIS_RANKS = {"T3": 0, "T1": 1, "fractional": 2}


class SpeedClass(NamedTuple):
    """One entry of a legend. The fastest has `rank` 0."""

    rank: int
    name: str


class Speed(NamedTuple):
    """A link's largest circuit."""

    capacity: float
    circuit: str = ""


def speed_of(lease: Lease) -> Speed:
    """What is installed counts as one circuit."""
    circuits = lease.circuits
    installed = lease.capacity - sum(count * each.capacity for each, count in circuits)
    speeds = [Speed(each.capacity, each.name) for each, _ in circuits]
    return max([*speeds, Speed(float(f"{installed:.9g}"))])


def speeds_in(design: Design) -> dict[int, Speed]:
    """The speed of each link that has capacity, by its position."""
    return {index: speed_of(lease) for index, lease in design.leases.items() if lease.capacity}


def speeds_today(problem: Problem) -> dict[int, Speed]:
    """The same for what is installed or in service."""
    speeds = {}
    for index in problem.standing_links:
        link = problem.links[index]
        held = [Speed(each.capacity, each.circuit) for each in link.existing]
        speeds[index] = max([*held, Speed(link.installed)])
    return {index: speed for index, speed in speeds.items() if speed.capacity}


def speed_classes(speeds: Iterable[Speed], unit: str, most: int) -> dict[Speed, SpeedClass]:
    """Each speed's class. If there are more than `most` speeds, neighbours share one.

    The thesis's circuits always have the same ranks, so that a run's map keeps its legend.
    """
    distinct = sorted(set(speeds))
    if all(_thesis_name(speed) in _THESIS_RANKS for speed in distinct):
        return {s: SpeedClass(_THESIS_RANKS[_thesis_name(s)], _thesis_name(s)) for s in distinct}
    names = {s.capacity: s.circuit for s in distinct if _NAME_OF_A_SPEED.fullmatch(s.circuit)}
    capacities = sorted({speed.capacity for speed in distinct}, reverse=True)
    count = min(most, len(capacities))
    class_of: dict[float, SpeedClass] = {}
    for rank in range(count):
        group = capacities[rank * len(capacities) // count : (rank + 1) * len(capacities) // count]
        ends = (_in_words(each, unit, names.get(each, "")) for each in (group[-1], group[0]))
        class_of |= dict.fromkeys(group, SpeedClass(rank, _from_to(*ends)))
    return {speed: class_of[speed.capacity] for speed in distinct}


def _thesis_name(speed: Speed) -> str:
    return "fractional" if speed.circuit.startswith("FT1-") else speed.circuit


def _in_words(capacity: float, unit: str, name: str) -> str:
    """Such as "100 Mbit/s". Where the unit is no rate, a name such as "OC-3" says more."""
    if unit not in _RATES:
        return name or f"{amount(capacity)} {unit}".rstrip()
    step = _RATES.index(unit)
    while capacity >= 1000 and step < len(_RATES) - 1:
        capacity, step = capacity / 1000, step + 1
    while capacity < 1 and step > 0:
        capacity, step = capacity * 1000, step - 1
    return f"{amount(capacity)} {_RATES[step]}"


def _from_to(least: str, most: str) -> str:
    if least == most:
        return most
    figure, _, unit = least.partition(" ")
    return f"{figure if unit == most.partition(' ')[2] else least} to {most}"
