"""What a design loses when one link, one risk group or one site fails."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal, NamedTuple

from trunkline.core.analysis.over_time import in_period
from trunkline.core.analysis.rerouting import Affected, Rerouting
from trunkline.core.design import Design, parts_of
from trunkline.core.errors import InputError
from trunkline.core.pricing.offers import failure_cap
from trunkline.core.pricing.staircase import SLACK
from trunkline.core.problem import Demand, Problem, Route
from trunkline.core.result import Result
from trunkline.core.routing.loads import Flow, Loading, State
from trunkline.core.routing.over_time import Traffic, holds, sizing_traffic
from trunkline.core.routing.rules import Hazard, path_fault, risk_groups
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.routing.walks import FewestSteps
from trunkline.core.routing.ways import lane_from, lanes_of, may_enter

Fate = Literal["saved", "rerouted", "lost", "local"]


class Outcome(NamedTuple):
    """What becomes of some traffic of the demand at position `demand`, and the route it takes.

    If it is lost although it `has_path`, what it lacks is room.
    """

    demand: int
    fate: Fate
    volume: float
    route: Route = ()
    has_path: bool = False


@dataclass(frozen=True)
class Failure:
    """One link, risk group or site out of service, and the fate of the traffic that it cuts.

    `index` is the position of the link or site, and `risk` the name of the group. `down` are the
    links out of service. The four groups hold positions in `Problem.demands`: `saved` go to their
    backups, `rerouted` could be carried on spare capacity, `lost` could not, and `local` end at
    the failed site, so no design could keep them. A split demand may be partly rerouted.
    """

    kind: Literal["link", "risk", "site"]
    index: int
    down: frozenset[int]
    outcomes: tuple[Outcome, ...]
    risk: str = ""

    def _demands(self, fate: Fate) -> tuple[int, ...]:
        return tuple(each.demand for each in self.outcomes if each.fate == fate)

    def _traffic(self, fate: Fate) -> float:
        return math.fsum(each.volume for each in self.outcomes if each.fate == fate)

    def _lost(self, *, has_path: bool) -> list[Outcome]:
        return [each for each in self.outcomes if (each.fate, each.has_path) == ("lost", has_path)]

    @property
    def saved(self) -> tuple[int, ...]:
        """The demands that switch to their backups."""
        return self._demands("saved")

    @property
    def rerouted(self) -> dict[int, Route]:
        """The demands on spare capacity, each with its new route, or the first of several."""
        routes: dict[int, Route] = {}
        for each in (each for each in self.outcomes if each.fate == "rerouted"):
            routes.setdefault(each.demand, each.route)
        return routes

    @property
    def lost(self) -> tuple[int, ...]:
        """The demands that cannot be carried."""
        return self._demands("lost")

    @property
    def no_path(self) -> tuple[int, ...]:
        """The lost demands whose sites are no longer joined, so that no capacity would help."""
        return tuple(each.demand for each in self._lost(has_path=False))

    @property
    def no_room(self) -> tuple[int, ...]:
        """The lost demands that have a way round, but too full a one."""
        return tuple(each.demand for each in self._lost(has_path=True))

    @property
    def local(self) -> tuple[int, ...]:
        """The demands that end at the failed site."""
        return self._demands("local")

    @property
    def hit(self) -> tuple[int, ...]:
        """Every demand that the failure touches."""
        return tuple(sorted({each.demand for each in self.outcomes}))

    @property
    def saved_traffic(self) -> float:
        """The traffic that switches to backups."""
        return self._traffic("saved")

    @property
    def rerouted_traffic(self) -> float:
        """The traffic on spare capacity."""
        return self._traffic("rerouted")

    @property
    def lost_traffic(self) -> float:
        """The traffic that cannot be carried."""
        return self._traffic("lost")

    @property
    def no_path_traffic(self) -> float:
        """The part of the lost traffic that has no path."""
        return math.fsum(each.volume for each in self._lost(has_path=False))

    @property
    def no_room_traffic(self) -> float:
        """The part that has a path, but no room on it."""
        return math.fsum(each.volume for each in self._lost(has_path=True))

    @property
    def local_traffic(self) -> float:
        """The traffic that ends at the failed site."""
        return self._traffic("local")

    @property
    def hit_traffic(self) -> float:
        """All the traffic that the failure cuts."""
        return math.fsum(each.volume for each in self.outcomes)

    @property
    def hazard(self) -> Hazard:
        """What fails."""
        return Hazard(self.kind, self.risk if self.kind == "risk" else self.index)

    def name(self, problem: Problem) -> str:
        """The site's or group's name, or the names of the link's two sites."""
        return hazard_name(problem, self.hazard)


def hazard_id(problem: Problem, hazard: Hazard) -> str:
    """How files name what fails: a link's id, or a site's or risk group's name."""
    if isinstance(hazard.key, str):
        return hazard.key
    return problem.sites[hazard.key].name if hazard.kind == "site" else problem.links[hazard.key].id


def hazard_name(problem: Problem, hazard: Hazard) -> str:
    """The same, but a link by its two sites, and by its id too if it is one carrier's part."""
    if hazard.kind == "link":
        link = problem.links[int(hazard.key)]
        return problem.pair(link) + f" ({link.id})" * bool(link.split_from)
    return hazard_id(problem, hazard)


def failures(result: Result, *, period: int | None = None) -> list[Failure]:
    """What each single failure does to a result's design, the largest loss first.

    A calendar needs the position of a `period`.
    """
    return single_failures(*in_period(result.problem, result.design, period))


def single_failures(problem: Problem, design: Design) -> list[Failure]:
    """Every loaded link, risk group and site failing alone, the largest loss first."""
    if scheme_of(problem).by_metrics:
        found = list(_by_metrics(problem, design))
    else:
        network = _Network(problem, design)
        found = [*network.link_failures(), *network.risk_failures(), *network.site_failures()]
    return sorted(found, key=lambda f: (-f.lost_traffic, -f.rerouted_traffic, -f.hit_traffic))


def worst_loss(failures: Sequence[Failure], kind: str) -> float:
    """The most traffic lost to one failure of this kind."""
    return max((failure.lost_traffic for failure in failures if failure.kind == kind), default=0.0)


def _by_metrics(problem: Problem, design: Design) -> Iterator[Failure]:
    """There are no backups, so whatever moves and fits is on spare capacity."""

    def outcomes(hazard: Hazard, affected: list[Affected]) -> Iterator[Outcome]:
        for number, route, dropped, moved in affected:
            demand = problem.demands[number]
            if hazard in (Hazard("site", demand.a), Hazard("site", demand.b)):
                yield Outcome(number, "local", demand.volume)
                continue
            if dropped:
                yield Outcome(number, "lost", dropped, has_path=bool(route) or not moved)
            if moved and dropped < demand.volume:
                yield Outcome(number, "rerouted", demand.volume - dropped, route)

    for hazard, down, affected in Rerouting(problem, design).failures():
        index, risk = (-1, hazard.key) if isinstance(hazard.key, str) else (hazard.key, "")
        yield Failure(hazard.kind, index, frozenset(down), tuple(outcomes(hazard, affected)), risk)


_Room = dict[int, Traffic]
"""What more each lane could carry within its cap."""


class _Network:
    def __init__(self, problem: Problem, design: Design) -> None:
        self._problem, self._design, self._scheme = problem, design, scheme_of(problem)
        self._at: list[list[int]] = [[] for _ in problem.sites]
        self._exits: list[list[tuple[int, int]]] = [[] for _ in problem.sites]
        flows = [
            (number, Flow(demand, volume, route, design.backups[number]))
            for number, demand in enumerate(problem.demands)
            if demand.volume
            for route, volume in parts_of(problem, design, number)
        ]
        self._owners = [number for number, _ in flows]
        self._loading = Loading(problem, (flow for _, flow in flows))
        normal = self._loading.over_time() if problem.by_samples else self._loading.at(State())
        self._room: _Room = {}
        for index, lease in design.leases.items():
            link = problem.links[index]
            for site in (link.a, link.b):
                lane = lane_from(problem, index, site)
                self._room[lane] = lease.capacity * failure_cap(problem, link) - normal.get(lane, 0)
                self._at[site].append(index)
                if may_enter(problem, link, site):
                    self._exits[site].append((link.other_end(site), lane))

    def link_failures(self) -> Iterator[Failure]:
        for index, lease in self._design.leases.items():
            if lease.load:
                yield Failure("link", index, frozenset({index}), self._outcomes({index}))

    def risk_failures(self) -> Iterator[Failure]:
        for name, links in sorted(risk_groups(self._problem).items()):
            if down := {
                i for i in links if i in self._design.leases and self._design.leases[i].capacity
            }:
                yield Failure("risk", -1, frozenset(down), self._outcomes(down), name)

    def site_failures(self) -> Iterator[Failure]:
        for site, links in enumerate(self._at):
            yield Failure("site", site, frozenset(links), self._outcomes(set(links), site))

    def _outcomes(self, down: set[int], site: int | None = None) -> tuple[Outcome, ...]:
        """Everything that is cut frees its capacity. Then backups take over, then spare routes."""
        room = self._room | {2 * index + way: -math.inf for index in down for way in (0, 1)}
        problem, loading, scheme = self._problem, self._loading, self._scheme
        cut = [(self._owners[n], loading.flows[n], loading.lanes[n]) for n in loading.cut_by(down)]
        outcomes: list[Outcome] = []
        stranded: defaultdict[int, float] = defaultdict(float)
        for _, flow, lanes in cut:
            _take(room, scheme.held(lanes), -sizing_traffic(problem, flow.demand, flow.volume))
        for number, flow, lanes in cut:
            # Shared capacity is sized only for the failures that the problem asks to survive.
            held = scheme.held_when_cut(lanes, down)
            traffic = sizing_traffic(problem, flow.demand, flow.volume)
            if held and _fits(room, lanes.backup, traffic):
                _take(room, held, traffic)
                outcomes.append(Outcome(number, "saved", flow.volume, flow.backup))
            else:
                stranded[number] += flow.volume
        for number, volume in stranded.items():
            if site in ((demand := self._problem.demands[number]).a, demand.b):
                outcomes.append(Outcome(number, "local", volume))
        for number, volume in sorted(stranded.items(), key=lambda item: -item[1]):
            if site not in ((demand := self._problem.demands[number]).a, demand.b):
                outcomes += self._reroute(number, volume, room)
        return tuple(self._with_causes(outcomes, down))

    def _with_causes(self, outcomes: list[Outcome], down: set[int]) -> Iterator[Outcome]:
        """Mark the lost traffic that would have a way round if its links had room."""
        leases = self._design.leases
        up: _Room = {
            n: math.inf for n in self._room if n // 2 not in down and leases[n // 2].capacity
        }
        reach = cache(lambda a: FewestSteps(a, self._exits_from(a), usable=up.__contains__))
        for each in outcomes:
            if each.fate != "lost":
                yield each
            elif (demand := self._problem.demands[each.demand]).routes:
                yield each._replace(has_path=any(self._listed_lanes(demand, 0.0, up)))
            else:
                yield each._replace(has_path=demand.b in reach(demand.a))

    def _exits_from(self, start: int) -> Callable[[int], list[tuple[int, int]]]:
        """The ways on from each site, for traffic that comes from `start`."""
        sites = self._problem.sites
        return lambda site: self._exits[site] if sites[site].transit or site == start else []

    def _reroute(self, number: int, volume: float, room: _Room) -> Iterator[Outcome]:
        """Whole if it fits somewhere; otherwise, where demands may be split, piece by piece."""
        demand = self._problem.demands[number]
        unit = demand.routing_unit if self._scheme.in_units else 0.0
        left, least = volume, unit or 1e-6 * volume + 2 * SLACK
        while left > 1e-9 * volume:
            lanes, part = self._spare_lanes(demand, left, room), left
            if not lanes and self._scheme.splits:
                lanes = self._spare_lanes(demand, least, room)
                part = min((float(room[lane]) for lane in lanes), default=0.0)
                part = unit * max(1, math.floor(part / unit + SLACK)) if unit else part
            if not lanes:
                yield Outcome(number, "lost", left)
                return
            _take(room, lanes, sizing_traffic(self._problem, demand, part))
            left -= part
            yield Outcome(number, "rerouted", part, tuple(lane // 2 for lane in lanes))

    def _spare_lanes(self, demand: Demand, volume: float, room: _Room) -> list[int]:
        """The fewest links with room for `volume`, or none."""
        need = sizing_traffic(self._problem, demand, volume) - SLACK
        if demand.routes:
            return min(self._listed_lanes(demand, need, room), key=len, default=[])
        exits = self._exits_from(demand.a)
        found = FewestSteps(demand.a, exits, demand.b, lambda lane: holds(room[lane], need))
        return list(found.steps_to(demand.b))

    def _listed_lanes(self, demand: Demand, need: Traffic, room: _Room) -> Iterator[list[int]]:
        unlimited = replace(demand, max_backup_hops=None)
        for route in demand.routes:
            lanes = lanes_of(self._problem, demand, route)
            fits = all(holds(room.get(lane, -1.0), need) for lane in lanes)
            if fits and not path_fault(self._problem, unlimited, route, backup=True):
                yield lanes


def _fits(room: _Room, lanes: Sequence[int], traffic: Traffic) -> bool:
    return all(holds(room[lane], traffic * (1 - 1e-6) - SLACK) for lane in lanes)


def _take(room: _Room, lanes: Sequence[int], traffic: Traffic) -> None:
    for lane in lanes:
        room[lane] = room[lane] - traffic  # not in place, since failures share their series


def availabilities(problem: Problem, design: Design, per_distance: float) -> dict[int, float]:
    """For each demand with traffic, the share of time that its route or its backup is whole.

    A link is up with probability `per_distance` to the power of its distance, independently of the
    others. Sites do not fail, and nothing is rerouted. A split demand needs all of its routes.
    The worst comes first.
    """
    if scheme_of(problem).by_metrics:
        raise InputError("availability is worked out for pinned routes, not for routing by metrics")
    if not 0 < per_distance <= 1:
        raise InputError(f"availability must be above 0 and at most 1, not {per_distance:g}")

    def down(route: Sequence[int]) -> float:
        problem.check_measured(route, "availability")
        distance = sum(problem.links[index].distance for index in dict.fromkeys(route))
        return -math.expm1(distance * math.log(per_distance)) if route else 1.0

    def up(number: int) -> float:
        working = [index for part in parts_of(problem, design, number) for index in part.route]
        return 1 - down(working) * down(design.backups[number])

    shares = {number: up(number) for number, d in enumerate(problem.demands) if d.volume}
    return dict(sorted(shares.items(), key=lambda item: item[1]))
