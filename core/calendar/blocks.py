"""Blocks of periods: the traffic in them that a search may move, and which to search next."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from trunkline.core.calendar.costing import Routes, Usage, needs_at, needs_of, static_design
from trunkline.core.calendar.timeline import Timeline
from trunkline.core.errors import InputError
from trunkline.core.problem import Problem
from trunkline.core.routing.feasibility import Routing
from trunkline.core.support.arrays import Floats

_ABOVE_ROUNDING = 1 + 1e-9


class Block(NamedTuple):
    """The `traffic` of the demands that are `moving`, which is to keep its routes for some periods.

    By period, `parts` is its share of that traffic, and links need `anyway` for all other traffic.
    """

    periods: range
    moving: Sequence[bool]
    traffic: Problem
    parts: Floats
    anyway: Mapping[int, Floats]

    def applied(self, routes: Sequence[Routes], new: Routes) -> list[Routes]:
        """Each period's routes, once the moving demands have taken the `new` ones."""

        def mixed(own: Routes) -> Routes:
            if not (isinstance(own, Routing) and isinstance(new, Routing)):
                return new
            rows = (zip(*pair, self.moving, strict=True) for pair in zip(own, new, strict=True))
            return Routing(*([b if moves else a for a, b, moves in each] for each in rows))

        return [mixed(own) if k in self.periods else own for k, own in enumerate(routes)]


def whole_block(timeline: Timeline, periods: range, usages: Sequence[Usage]) -> Block:
    """All the traffic of these periods, in a calendar that has these `usages` or none yet."""
    moving, anyway = [True] * len(timeline.problem.demands), needs_of(usages)
    for need in anyway.values():
        need[periods.start : periods.stop] = 0.0
    traffic = timeline.sized(periods.start, periods.stop)
    return Block(periods, moving, traffic, _parts(timeline, periods, moving), anyway)


def steady_block(timeline: Timeline, periods: range, usages: Sequence[Usage]) -> Block | None:
    """The demands that have the same routes in all these periods, if any. Metrics move them all."""
    routings = [usages[k].routes for k in periods]
    pinned = [zip(*each, strict=True) for each in routings if isinstance(each, Routing)]
    moving = [len(set(each)) == 1 for each in zip(*pinned, strict=True)]
    if all(moving):
        return whole_block(timeline, periods, usages)
    traffic = timeline.sized(periods.start, periods.stop)
    rows = zip(traffic.demands, moving, strict=True)
    traffic = replace(traffic, demands=tuple(d if moves else d.scaled(0) for d, moves in rows))
    if not traffic.traffic:
        return None
    try:
        own = needs_at(traffic, static_design(traffic, routings[-1]))
    except InputError:  # the peaks of all the periods together do not fit
        return None
    anyway, parts = needs_of(usages), _parts(timeline, periods, moving)
    for index, need in own.items():
        anyway[index] = np.maximum(anyway[index] - need * _ABOVE_ROUNDING * parts, 0.0)
    return Block(periods, moving, traffic, parts, anyway)


def _parts(timeline: Timeline, periods: range, moving: Sequence[bool]) -> Floats:
    def traffic(problem: Problem) -> float:
        return sum(d.volume for d, moves in zip(problem.demands, moving, strict=True) if moves)

    whole = traffic(timeline.sized(periods.start, periods.stop))
    own = (traffic(timeline.sized(k)) if k in periods else 0.0 for k in range(timeline.count))
    return np.array([each / whole for each in own])


class Turns:
    """Single periods, and all before or after each. Those that have failed least go first."""

    def __init__(self, count: int) -> None:
        self._blocks = [range(k, k + 1) for k in range(count)]
        self._blocks += (range(k, count) for k in reversed(range(count - 1)))
        self._blocks += (range(k) for k in range(2, count))
        self._failures, self._waiting = Counter[range](), list(self._blocks)

    def take(self) -> range | None:
        """The next block, or None if all were tried since the calendar last changed."""
        if not self._waiting:
            return None
        self._waiting.remove(block := min(self._waiting, key=self._failures.__getitem__))
        return block

    def note(self, block: range, *, has_gained: bool) -> None:
        """After a gain all other blocks are worth another try."""
        self._failures[block] = 0 if has_gained else self._failures[block] + 1
        if has_gained:
            self._waiting += [k for k in self._blocks if k != block and k not in self._waiting]

    def shaken(self, block: range) -> None:
        """The other periods go first, or the search would only put this block back."""
        self._waiting = sorted(self._blocks, key=lambda k: not set(k).isdisjoint(block))
        self._failures.clear()
