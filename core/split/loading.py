"""The parts of every demand, and the loads and cost that follow from them."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import permutations

from trunkline.core.design import Design, Part, lease_for, parts_of
from trunkline.core.pricing.offers import most_load, utilisation_cap
from trunkline.core.problem import Problem, Route
from trunkline.core.routing.loads import Load
from trunkline.core.routing.ways import lanes_of

Parts = dict[Route, float]

_SAME_COST = 1e-12
_FEW_SPLITS = 8


class Loading:
    """`parts` follows the problem's demands. `cost` is infinite while any link is overloaded.

    `on` has the volume that each (demand, route) puts on a lane, numbered as in `lanes_of`.
    """

    def __init__(self, problem: Problem, parts: Iterable[Parts]) -> None:
        self.problem, self.work = problem, 0
        self.parts: list[Parts] = [{} for _ in problem.demands]
        self.on: defaultdict[int, dict[tuple[int, Route], float]] = defaultdict(dict)
        self.carried: dict[int, float] = {}
        self.overload: dict[int, float] = {}
        self._costs: dict[int, float] = {}
        self._holds: dict[int, float] = {}
        self._price(problem.standing_links)
        self.change(dict(enumerate(parts)))

    @classmethod
    def of(cls, problem: Problem, design: Design) -> "Loading":
        """The parts of a design."""
        return cls(problem, (dict(parts_of(problem, design, i)) for i in range(len(design.routes))))

    @property
    def cost(self) -> float:
        """As `build_design` would count it."""
        return math.inf if self.overload else math.fsum(self._costs.values())

    def change(self, changes: Mapping[int, Parts]) -> dict[int, Parts]:
        """Give some demands other parts. Returns the change that undoes it."""
        before, touched = {index: self.parts[index] for index in changes}, set[int]()
        for index, parts in changes.items():
            demand = self.problem.demands[index]
            for route in before[index] if demand.volume else ():
                for lane in lanes_of(self.problem, demand, route):
                    del self.on[lane][index, route]
                touched.update(route)
            for route, volume in parts.items() if demand.volume else ():
                for lane in lanes_of(self.problem, demand, route):
                    self.on[lane][index, route] = volume
                touched.update(route)
            self.parts[index] = parts
            self.work += 20
        self._price(sorted(touched))
        return before

    def improve(self, changes: Mapping[int, Parts]) -> bool:
        """Make a change unless it costs more or adds to the overload. Returns whether it did."""
        cost, overload = self.cost, sum(self.overload.values())
        undo = self.change(changes)
        kept = self.cost <= cost * (1 + _SAME_COST) and sum(self.overload.values()) <= overload
        if not kept:
            self.change(undo)
        return kept

    def _price(self, links: Iterable[int]) -> None:
        for index in links:
            link = self.problem.links[index]
            ways = [math.fsum(self.on[2 * index + back].values()) for back in (0, 1)]
            lease = lease_for(self.problem, link, Load(max(ways), sum(ways), max(ways)))
            self.carried.pop(index, None)
            self.overload.pop(index, None)
            if any(ways):
                self.carried[index] = sum(ways)
            if lease is None:
                self.overload[index] = max(ways) - most_load(self.problem, link)
            self._costs[index] = lease.cost if lease else 0.0
            self._holds[index] = (
                lease.capacity * utilisation_cap(self.problem, link) if lease else 0.0
            )
            self.work += 100

    @property
    def extra_parts(self) -> int:
        """How many more parts there are than demands."""
        return sum(len(parts) - 1 for parts in self.parts if parts)

    def merge_parts(self, demands: Iterable[int]) -> None:
        """Move parts onto other routes of their demands, for as long as that costs nothing."""
        left = [index for index in demands if len(self.parts[index]) > 1]
        # One link may grow for what another saves, but that is rare, and slow to look for.
        thorough = len(left) <= _FEW_SPLITS
        while [index for index in left if self._merge_some(index, thorough)]:
            left = [index for index in left if len(self.parts[index]) > 1]

    def _merge_some(self, index: int, thorough: bool) -> bool:
        parts, volume = self.parts[index], self.problem.demands[index].volume
        routes = sorted(parts, key=parts.__getitem__, reverse=True)
        ways = [{route: volume} for route in routes]
        for kept, gone in permutations(routes, 2) if len(routes) > 2 else ():
            fewer = {route: share for route, share in parts.items() if route != gone}
            ways.append(fewer | {kept: parts[kept] + parts[gone]})
        return any(
            (thorough or self._has_room(index, way)) and self.improve({index: way}) for way in ways
        )

    def _has_room(self, index: int, parts: Parts) -> bool:
        """Whether the circuits leased now would hold the demand in these parts."""
        more: defaultdict[int, float] = defaultdict(float)
        for sign, each in ((1, parts), (-1, self.parts[index])):
            for route, volume in each.items():
                for lane in lanes_of(self.problem, self.problem.demands[index], route):
                    more[lane] += sign * volume
        self.work += 20 * len(more)
        return all(
            sum(self.on[lane].values()) + added <= self._holds[lane // 2] * (1 + 1e-9)
            for lane, added in more.items()
        )

    def routing(self) -> tuple[list[Route], dict[int, list[Part]]]:
        """The routes and splits, as `build_design` takes them."""
        splits = {
            index: list(map(Part._make, parts.items()))
            for index, parts in enumerate(self.parts)
            if len(parts) > 1
        }
        return [next(iter(parts), ()) for parts in self.parts], splits
