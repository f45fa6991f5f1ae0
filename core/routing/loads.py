"""The load that routes put on each link, in any state: at some time, and with something failed."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import NamedTuple

from trunkline.core.problem import Demand, Problem, Route
from trunkline.core.routing.rules import Hazard, planned_failures, risk_groups
from trunkline.core.routing.scheme import Lanes, scheme_of
from trunkline.core.routing.ways import lanes_of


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
    """

    normal: float = 0.0
    carried: float = 0.0
    worst: float = 0.0
    failure: Hazard | None = None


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
        """The load of each lane that has one."""
        if state.growth:
            factor = state.growth.get
            grown = (f._replace(volume=f.volume * factor(f.demand.id, 1)) for f in self.flows)
            return Loading(self._problem, grown).at(State(failure=state.failure))
        return self._normal | (self._changed_by(state.failure) if state.failure else {})

    def by_link(self) -> dict[int, Load]:
        """The load of each link that has one, over the states that the problem is sized for."""
        normal, loads = self._normal, {}
        for index in {lane // 2 for lane in normal}:
            ways = normal.get(2 * index, 0.0), normal.get(2 * index + 1, 0.0)
            loads[index] = Load(max(ways), sum(ways), max(ways))
        for hazard in self.planned_failures() if self._scheme.shared else ():
            for lane, then in self._changed_by(hazard).items():
                if then > (load := loads.get(lane // 2, Load())).worst * (1 + 1e-14):
                    loads[lane // 2] = load._replace(worst=then, failure=hazard)
        return loads

    def planned_failures(self) -> list[Hazard]:
        """The failures that backups are meant for, of those that cut some flow."""
        return planned_failures(self._problem, self._crossing)

    def cut_by(self, down: Iterable[int]) -> list[int]:
        """The positions of the flows whose routes cross any of these links."""
        return sorted({number for index in down for number in self._crossing.get(index, ())})

    @cached_property
    def _normal(self) -> dict[int, float]:
        volumes: defaultdict[int, list[float]] = defaultdict(list)
        for flow, lanes in zip(self.flows, self.lanes, strict=True):
            for lane in self._scheme.held(lanes):
                volumes[lane].append(flow.volume)
        return {lane: math.fsum(each) for lane, each in volumes.items()}

    def _changed_by(self, failure: Hazard) -> dict[int, float]:
        """The loads that differ from the normal ones."""
        down, scheme = self._down_with(failure), self._scheme
        changes: defaultdict[int, list[float]] = defaultdict(list)
        for number in self.cut_by(down):
            lanes, volume = self.lanes[number], self.flows[number].volume
            for lane in scheme.held_when_cut(lanes, down):
                changes[lane].append(volume)
            for lane in scheme.held(lanes):
                changes[lane].append(-volume)
        return {n: self._normal.get(n, 0.0) + math.fsum(each) for n, each in changes.items()}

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
