"""The load that routes put on each link: normally, and with shared backups in the worst failure."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from trunkline.core.problem import Demand, Problem, Route
from trunkline.core.routing.rules import Hazard, hazards_of


class Flow(NamedTuple):
    """Traffic on one route: a whole demand, or a part of one."""

    demand: Demand
    volume: float
    route: Route
    backup: Route = ()


class Load(NamedTuple):
    """`normal` is what capacity must hold: all that is `carried`, or the larger way of a duplex.

    `worst` is the largest over all states, and `failure` its cause if it is above the normal load.
    """

    normal: float = 0.0
    carried: float = 0.0
    worst: float = 0.0
    failure: Hazard | None = None


def has_shared_backups(problem: Problem) -> bool:
    """Whether any link's capacity may be set by a failure."""
    return problem.backup == "shared" and problem.protected


def lanes_of(problem: Problem, demand: Demand, route: Route) -> list[int]:
    """The *lanes* that a route loads. Link i is lane 2i, and under duplex 2i + 1 from its b end."""
    if problem.direction == "sum":
        return [2 * index for index in route]
    steps = zip(route, problem.stops(demand, route), strict=False)
    return [2 * index + (site != problem.links[index].a) for index, site in steps]


def link_loads(problem: Problem, flows: Sequence[Flow]) -> dict[int, Load]:
    """The load of each link that has one. Dedicated backups count always, shared ones if used."""
    shared = problem.backup == "shared"
    normal = _normal_loads(problem, flows)
    loads = {}
    for index in {lane // 2 for lane in normal}:
        ways = normal.get(2 * index, 0.0), normal.get(2 * index + 1, 0.0)
        loads[index] = Load(max(ways), sum(ways), max(ways))
    for hazard, changes in _changes_by_failure(problem, flows) if shared else ():
        for lane, change in changes.items():
            load, then = loads.get(lane // 2, Load()), normal.get(lane, 0.0) + math.fsum(change)
            if then > load.worst * (1 + 1e-14):
                loads[lane // 2] = load._replace(worst=then, failure=hazard)
    return loads


def raised_loads(problem: Problem, flows: Sequence[Flow]) -> dict[tuple[Hazard, int], float]:
    """The load in each failure of each link that shared backups then take."""
    normal, loads = _normal_loads(problem, flows), dict[tuple[Hazard, int], float]()
    for hazard, changes in _changes_by_failure(problem, flows):
        for lane, change in changes.items():
            then = normal.get(lane, 0.0) + math.fsum(change)
            loads[hazard, lane // 2] = max(then, loads.get((hazard, lane // 2), 0.0))
    return loads


def _normal_loads(problem: Problem, flows: Sequence[Flow]) -> dict[int, float]:
    """The load of each lane while nothing has failed."""
    volumes: defaultdict[int, list[float]] = defaultdict(list)
    for demand, volume, route, backup in flows:
        for path in (route,) if problem.backup == "shared" or not backup else (route, backup):
            for lane in lanes_of(problem, demand, path):
                volumes[lane].append(volume)
    return {lane: math.fsum(each) for lane, each in volumes.items()}


def _changes_by_failure(
    problem: Problem, flows: Sequence[Flow]
) -> Iterable[tuple[Hazard, dict[int, list[float]]]]:
    """A cut demand frees all of its route and takes its backup. One whose site fails is gone."""
    cut: defaultdict[Hazard, list[tuple[float, list[int], list[int]]]] = defaultdict(list)
    for demand, volume, route, backup in flows:
        freed, taken = lanes_of(problem, demand, route), lanes_of(problem, demand, backup)
        for hazard in hazards_of(problem, demand, route):
            cut[hazard].append((volume, freed, taken))
        for site in (demand.a, demand.b) if problem.disjoint == "site" else ():
            cut[Hazard("site", site)].append((volume, freed, []))
    for hazard in sorted(cut):
        changes: defaultdict[int, list[float]] = defaultdict(list)
        for volume, _, taken in cut[hazard]:
            for lane in taken:
                changes[lane].append(volume)
        for volume, freed, _ in cut[hazard]:
            for lane in freed:
                if lane in changes:
                    changes[lane].append(-volume)
        yield hazard, changes
