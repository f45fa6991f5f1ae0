"""What routers make of a failure: the demands that move, and the traffic that is dropped.

Routers do not look for room. Traffic takes its new shortest paths, and what passes a link's cap
there is taken from all who cross it alike: from unprotected demands first.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from trunkline.core.design import Design, paths_of
from trunkline.core.pricing.offers import failure_cap
from trunkline.core.pricing.staircase import SLACK
from trunkline.core.problem import Problem, Route
from trunkline.core.routing.even_paths import EvenPaths
from trunkline.core.routing.over_time import sizing_traffic
from trunkline.core.routing.rules import Hazard, planned_failures
from trunkline.core.routing.shortest import ROUNDING, Routers, Spread
from trunkline.core.support.arrays import Bools, Floats

_Lanes = Mapping[int, float]


class Affected(NamedTuple):
    """A demand by its position, one of its new paths if it has any, and its `dropped` traffic.

    It has `moved` unless it only shares a link with those that have.
    """

    demand: int
    route: Route
    dropped: float
    moved: bool


class Rerouting:
    """The single failures of a design routed by metrics."""

    def __init__(self, problem: Problem, design: Design) -> None:
        self._problem, self._metrics = problem, design.metrics
        self._routers = Routers(problem, design.metrics)
        links = self._routers.links
        caps = [design.leases[i].capacity * failure_cap(problem, problem.links[i]) for i in links]
        self._room = np.array(caps, dtype=float).reshape(-1, 1)
        self._crossing: defaultdict[int, dict[int, float]] = defaultdict(dict)
        paths = paths_of(problem, design)
        for number, demand in enumerate(problem.demands):
            for lane, volume in paths.lanes(demand).items() if demand.volume else ():
                self._crossing[lane][number] = volume

    def failures(self) -> Iterator[tuple[Hazard, list[int], list[Affected]]]:
        """Each loaded link, risk group and site, with the links that it takes down."""
        routers, sites = self._routers, range(len(self._problem.sites))
        loaded = sorted({lane // 2 for lane in self._crossing})
        hazards = [Hazard("link", index) for index in loaded]
        hazards += (h for h in planned_failures(self._problem, routers.links) if h.kind == "risk")
        hazards += (Hazard("site", site) for site in sites)
        for hazard, spread in zip(hazards, routers.after(hazards), strict=True):
            down = routers.down_with(hazard)
            yield hazard, down, list(self._affected(spread, down))

    def _affected(self, spread: Spread, down: list[int]) -> Iterator[Affected]:
        demands = self._problem.demands
        stranded = {*spread.cut_off.tolist(), *spread.local.tolist()}
        for number in sorted(stranded):
            yield Affected(number, (), demands[number].volume, moved=True)
        hit = {n for i in down for way in (0, 1) for n in self._crossing.get(2 * i + way, ())}
        if not (moved := sorted(hit - stranded)):
            return
        volumes = np.zeros(len(demands))
        volumes[moved] = [demands[number].volume for number in moved]
        up = {index: self._metrics[index] for index in self._metrics.keys() - set(down)}
        paths, dropped = EvenPaths(Routers(self._problem, up, volumes)), dict[int, float]()
        if _is_over(spread.loads, self._room).any():
            dropped = self._dropped(spread, hit, {n: paths.lanes(demands[n]) for n in moved})
        for number in moved:
            route, _ = next(paths.paths(demands[number]))
            yield Affected(number, route, dropped.get(number, 0.0), moved=True)
        for number in sorted(dropped.keys() - hit):
            yield Affected(number, (), dropped[number], moved=False)

    def _dropped(
        self, spread: Spread, hit: set[int], moved: Mapping[int, _Lanes]
    ) -> dict[int, float]:
        """What each demand loses on the link that takes most from it."""
        problem, dropped = self._problem, dict[int, float]()
        for row, way in np.argwhere(_is_over(spread.loads, self._room)).tolist():
            lane, room = 2 * self._routers.links[row] + way, self._room[row, 0]
            there = {n: v for n, v in self._crossing.get(lane, {}).items() if n not in hit}
            there |= {number: lanes[lane] for number, lanes in moved.items() if lane in lanes}
            for protected in (True, False):
                some = {
                    number: sizing_traffic(problem, demand, volume)
                    for number, volume in there.items()
                    if (demand := problem.demands[number]).protect == protected
                }
                if (is_over := _is_over(load := sum(some.values(), 0.0), room)).any():
                    share = np.where(is_over, 1 - room / np.where(is_over, load, 1.0), 0.0)
                    for number, traffic in some.items():
                        if lost := float((traffic * share).max()):
                            dropped[number] = max(lost, dropped.get(number, 0.0))
                room = np.maximum(room - load, 0.0)
        return dropped


def _is_over(load: Floats | float, room: Floats | float) -> Bools:
    return np.asarray(load > room * (1 + ROUNDING) + SLACK)
