"""The load that routes put on each link, in any state: at some time, and with something failed."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import repeat
from typing import NamedTuple

import numpy as np

from trunkline.core.problem import Demand, Problem, Route
from trunkline.core.routing.over_time import peaks_of, series_of
from trunkline.core.routing.rules import Hazard, planned_failures, risk_groups
from trunkline.core.routing.scheme import Lanes, scheme_of
from trunkline.core.routing.ways import lanes_of
from trunkline.core.support.arrays import Floats


class Flow(NamedTuple):
    """Traffic on one route: a whole demand, or a part of one."""

    demand: Demand
    volume: float
    route: Route
    backup: Route = ()


class State(NamedTuple):
    """A time, told by the `growth` of each demand's traffic by its id, and what has failed then."""

    growth: Mapping[str, float] | None = None
    failure: Hazard | None = None


class Load(NamedTuple):
    """`normal` is what capacity must hold: all that is `carried`, or the larger way of a duplex.

    `worst` is the largest over all states, and `failure` its cause if it is above the normal load.
    Sized by samples, each way has the load of its own busiest one. `time` is the position of that
    of the normal load in `Problem.times`, and `worst_time` that of the worst.
    """

    normal: float = 0.0
    carried: float = 0.0
    worst: float = 0.0
    failure: Hazard | None = None
    time: int | None = None
    worst_time: int | None = None


class _Lane(NamedTuple):
    load: float = 0.0
    time: int | None = None


_IDLE = _Lane()
_Move = tuple[Flow, Sequence[int], Sequence[int]]
"""A flow, the lanes that it takes, and those that it frees."""


class Loading:
    """Flows laid on the network. `lanes` has each one's."""

    def __init__(self, problem: Problem, flows: Iterable[Flow]) -> None:
        self._problem, self._scheme = problem, scheme_of(problem)
        self.flows = list(flows)
        self.lanes = [
            Lanes(lanes_of(problem, d, route), lanes_of(problem, d, backup) if backup else [])
            for d, _, route, backup in self.flows
        ]

    def at(self, state: State) -> dict[int, float]:
        """The load of each lane that has one. Sized by samples, it is that of its busiest."""
        if state.growth:
            factor = state.growth.get
            grown = (f._replace(volume=f.volume * factor(f.demand.id, 1)) for f in self.flows)
            return Loading(self._problem, grown).at(State(failure=state.failure))
        lanes = self._normal | (self._changed_by(state.failure) if state.failure else {})
        return {number: lane.load for number, lane in lanes.items()}

    def over_time(self, failure: Hazard | None = None) -> dict[int, Floats]:
        """The load of each lane that has one, at each of the problem's times."""
        changed = self._added_up(self._moves(failure), self._normal_series) if failure else {}
        return self._normal_series | changed

    def by_link(self) -> dict[int, Load]:
        """The load of each link that has one, over the states that the problem is sized for."""
        normal, loads = self._normal, {}
        for index in {lane // 2 for lane in normal}:
            one, other = normal.get(2 * index, _IDLE), normal.get(2 * index + 1, _IDLE)
            most, time = other if other.load > one.load else one
            loads[index] = Load(most, one.load + other.load, most, None, time, time)
        for hazard in self.planned_failures() if self._scheme.shared else ():
            for lane, (then, time) in self._changed_by(hazard).items():
                if then > (load := loads.get(lane // 2, Load())).worst * (1 + 1e-14):
                    loads[lane // 2] = load._replace(worst=then, failure=hazard, worst_time=time)
        return loads

    def planned_failures(self) -> list[Hazard]:
        """The failures that backups are meant for, of those that cut some flow."""
        return planned_failures(self._problem, self._crossing)

    def cut_by(self, down: Iterable[int]) -> list[int]:
        """The positions of the flows whose routes cross any of these links."""
        return sorted({number for index in down for number in self._crossing.get(index, ())})

    @cached_property
    def _normal(self) -> dict[int, _Lane]:
        if self._problem.by_samples:
            return _busiest(self._normal_series)
        return self._summed(self._held(), {})

    @cached_property
    def _normal_series(self) -> dict[int, Floats]:
        return self._added_up(self._held(), {})

    def _changed_by(self, failure: Hazard) -> dict[int, _Lane]:
        """The loads that differ from the normal ones."""
        if self._problem.by_samples:
            return _busiest(self._added_up(self._moves(failure), self._normal_series))
        return self._summed(self._moves(failure), self._normal)

    def _held(self) -> Iterator[_Move]:
        """What each flow takes while nothing has failed."""
        return zip(self.flows, map(self._scheme.held, self.lanes), repeat(()))

    def _moves(self, failure: Hazard) -> Iterator[_Move]:
        down, scheme = self._down_with(failure), self._scheme
        for number in self.cut_by(down):
            lanes = self.lanes[number]
            yield self.flows[number], scheme.held_when_cut(lanes, down), scheme.held(lanes)

    @staticmethod
    def _summed(moves: Iterable[_Move], before: Mapping[int, _Lane]) -> dict[int, _Lane]:
        """The lanes that the moves change, by the flows' volumes."""
        changes: defaultdict[int, list[float]] = defaultdict(list)
        for flow, taken, freed in moves:
            for lane in taken:
                changes[lane].append(flow.volume)
            for lane in freed:
                changes[lane].append(-flow.volume)
        return {n: _Lane(before.get(n, _IDLE).load + math.fsum(by)) for n, by in changes.items()}

    def _added_up(self, moves: Iterable[_Move], before: Mapping[int, Floats]) -> dict[int, Floats]:
        """The same, by their samples."""
        problem = self._problem
        changes: defaultdict[int, Floats] = defaultdict(lambda: np.zeros(len(problem.times)))
        for flow, taken, freed in moves:
            series = series_of(problem, flow.demand, flow.volume)
            for lane in taken:
                changes[lane] += series
            for lane in freed:
                changes[lane] -= series
        return {lane: before.get(lane, 0.0) + change for lane, change in changes.items()}

    def _down_with(self, failure: Hazard) -> set[int]:
        if failure.kind == "link":
            return {int(failure.key)}
        return self._groups.get(failure, set())

    @cached_property
    def _crossing(self) -> dict[int, list[int]]:
        """The flows whose routes cross each link."""
        crossing: dict[int, list[int]] = {}
        for number, flow in enumerate(self.flows):
            for index in flow.route:
                crossing.setdefault(index, []).append(number)
        return crossing

    @cached_property
    def _groups(self) -> dict[Hazard, set[int]]:
        """The links that fail with each risk group, and those in use that fail with each site."""
        problem = self._problem
        groups = {Hazard("risk", name): set(each) for name, each in risk_groups(problem).items()}
        for index in {index for flow in self.flows for index in flow.route + flow.backup}:
            for site in (problem.links[index].a, problem.links[index].b):
                groups.setdefault(Hazard("site", site), set()).add(index)
        return groups


def _busiest(series: Mapping[int, Floats]) -> dict[int, _Lane]:
    if not series:
        return {}
    loads, times = peaks_of(np.array(list(series.values())))
    return dict(zip(series, map(_Lane, loads.tolist(), times.tolist()), strict=True))


def link_loads(problem: Problem, flows: Iterable[Flow]) -> dict[int, Load]:
    """`Loading.by_link` of these flows."""
    return Loading(problem, flows).by_link()


def raised_loads(problem: Problem, flows: Iterable[Flow]) -> dict[tuple[Hazard, int], float]:
    """The load in each failure of each link that it raises."""
    loading, loads = Loading(problem, flows), dict[tuple[Hazard, int], float]()
    normal = loading.at(State())
    for hazard in loading.planned_failures():
        for lane, then in loading.at(State(failure=hazard)).items():
            if then > normal.get(lane, 0.0):
                loads[hazard, lane // 2] = max(then, loads.get((hazard, lane // 2), 0.0))
    return loads
