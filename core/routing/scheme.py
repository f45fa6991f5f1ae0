"""The ways of routing: what `Problem.routing` and `Problem.backup` mean.

A *scheme* says what capacity a demand takes, what is wrong with its routes, what a failure does to
it, and which search and bound suit the problem. Nothing else compares those two settings.
"""

import math
from collections.abc import Collection, Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple, assert_never

from trunkline.core.problem import Demand, Problem, Route, is_whole
from trunkline.core.routing.rules import route_faults


class Search(Enum):
    """What a search moves."""

    ROUTES = auto()
    PARTS = auto()
    METRICS = auto()


class Lanes(NamedTuple):
    """The lanes of a route, and of its backup."""

    working: list[int]
    backup: list[int]

    def has_backup(self, down: Collection[int]) -> bool:
        """Whether there is a backup that avoids these links."""
        return bool(self.backup) and not any(lane // 2 in down for lane in self.backup)


class Scheme:
    """Each demand is pinned to one route. The other schemes say how they differ from this one.

    If `shared`, a backup takes capacity only while it is in use. Otherwise it takes it always.
    """

    search = Search.ROUTES
    splits = False  # whether a demand may take several routes, so that no bound may keep it whole
    in_units = False
    by_metrics = False  # whether a design holds metrics, from which the routes follow
    noise = 0.0  # the share by which rounding may leave a load above what it fills exactly

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        match problem.backup:
            case "dedicated":
                self.shared = False
            case "shared":
                self.shared = True
            case unknown:
                assert_never(unknown)

    @property
    def sized_by_failures(self) -> bool:
        """Whether any link's capacity may be set by a failure."""
        return self.shared and self.problem.protected

    def copies(self, demand: Demand) -> int:
        """How many of the demand's routes take capacity while nothing has failed."""
        return 1 + (demand.protect and not self.shared)

    def least_part(self, demand: Demand) -> float:
        """The least traffic that a route of the demand carries. Every part is a multiple of it."""
        return demand.volume

    def held(self, lanes: Lanes) -> list[int]:
        """The lanes on which traffic takes capacity while nothing has failed."""
        return lanes.working if self.shared else lanes.working + lanes.backup

    def held_when_cut(self, lanes: Lanes, down: Collection[int]) -> list[int]:
        """The same, once the links `down` have cut its route. Without a backup it is gone."""
        if not lanes.has_backup(down):
            return []
        return lanes.backup if self.shared else self.held(lanes)

    def faults(
        self, demand: Demand, parts: Sequence[tuple[Route, float]], backup: Route
    ) -> Iterator[str]:
        """What is wrong with sending a demand in these parts, each a route and its traffic."""
        if fault := self._fault_of_parts(demand, [volume for _, volume in parts]):
            yield fault
        for route, _ in parts:
            yield from route_faults(self.problem, demand, route, backup)

    def _fault_of_parts(self, demand: Demand, volumes: list[float]) -> str | None:
        if volumes == [demand.volume]:
            return None
        if len(volumes) > 1 and not self.splits:
            return f"it takes {len(volumes)} routes, but the problem does not allow split routing"
        if not all(volume >= 0 for volume in volumes):
            return "a part of it carries less than nothing"
        if not math.isclose(total := math.fsum(volumes), demand.volume, rel_tol=1e-9):
            return f"its parts carry {total:.12g}, not its {demand.volume:.12g}"
        if self.in_units and not all(is_whole(each / demand.routing_unit) for each in volumes):
            return "a part of it is not a whole number of routing units"
        return None


class Split(Scheme):
    """A demand may take several routes, in parts of any size."""

    search = Search.PARTS
    splits = True
    noise = 1e-12

    def least_part(self, demand: Demand) -> float:
        """There is none."""
        return 0.0


class Units(Split):
    """Each part is a whole number of the demand's routing units."""

    in_units = True

    def least_part(self, demand: Demand) -> float:
        """One unit."""
        return demand.routing_unit


class Metric(Scheme):
    """Routers split a demand evenly over its shortest paths, and find new ones after a failure.

    That is one way of splitting, and of sharing spare capacity, so what bounds those bounds this.
    `routing/shortest` has its loads and `routing/metric_rules` its faults.
    """

    search = Search.METRICS
    splits = by_metrics = True
    noise = Split.noise

    def __init__(self, problem: Problem) -> None:
        self.problem, self.shared = problem, True

    def least_part(self, demand: Demand) -> float:
        """There is none."""
        return 0.0


def scheme_of(problem: Problem) -> Scheme:
    """How the problem's demands are routed."""
    match problem.routing:
        case "single":
            return Scheme(problem)
        case "split":
            return Split(problem)
        case "units":
            return Units(problem)
        case "metric":
            return Metric(problem)
        case unknown:
            assert_never(unknown)
