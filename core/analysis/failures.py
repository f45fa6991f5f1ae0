"""What a design loses when one link or one site fails."""

import math
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from trunkline.core.design import Design
from trunkline.core.errors import InputError
from trunkline.core.pricing.staircase import SLACK
from trunkline.core.problem import Problem, Route
from trunkline.core.routing.rules import Hazard


@dataclass(frozen=True)
class Failure:
    """One link or site out of service, and the fate of each demand whose route it cuts.

    `down` are the links out of service. The four groups hold positions in `Problem.demands`:
    `saved` go to their backups, `rerouted` could be carried on spare capacity, `lost` could not,
    and `local` end at the failed site, so no design could keep them.
    """

    kind: Literal["link", "site"]
    index: int
    down: frozenset[int]
    saved: tuple[int, ...]
    rerouted: dict[int, Route]
    lost: tuple[int, ...]
    local: tuple[int, ...]
    saved_traffic: float
    rerouted_traffic: float
    lost_traffic: float
    local_traffic: float

    @property
    def hit(self) -> tuple[int, ...]:
        """Every demand that the failure touches."""
        return tuple(sorted((*self.saved, *self.rerouted, *self.lost, *self.local)))

    @property
    def hit_traffic(self) -> float:
        """The traffic of those demands."""
        return self.saved_traffic + self.rerouted_traffic + self.lost_traffic + self.local_traffic

    def name(self, problem: Problem) -> str:
        """The site's name, or the link's two."""
        if self.kind == "site":
            return problem.sites[self.index].name
        return problem.pair(problem.links[self.index])


def hazard_id(problem: Problem, hazard: Hazard) -> str:
    """How files name what fails: a link's id, or a site's or risk group's name."""
    if isinstance(hazard.key, str):
        return hazard.key
    return problem.sites[hazard.key].name if hazard.kind == "site" else problem.links[hazard.key].id


def single_failures(problem: Problem, design: Design) -> list[Failure]:
    """Every loaded link and every site failing alone, the largest loss first."""
    network = _Network(problem, design)
    found = [*network.link_failures(), *network.site_failures()]
    return sorted(found, key=lambda f: (-f.lost_traffic, -f.rerouted_traffic, -f.hit_traffic))


def worst_loss(failures: Sequence[Failure], kind: str) -> float:
    """The most traffic lost to one failure of this kind."""
    return max((failure.lost_traffic for failure in failures if failure.kind == kind), default=0.0)


class _Network:
    def __init__(self, problem: Problem, design: Design) -> None:
        self._problem, self._design = problem, design
        self._spare = {index: lease.capacity - lease.load for index, lease in design.leases.items()}
        self._at: list[list[tuple[int, int]]] = [[] for _ in problem.sites]
        for index in design.leases:
            link = problem.links[index]
            self._at[link.a].append((index, link.b))
            self._at[link.b].append((index, link.a))
        self._working: defaultdict[int, list[int]] = defaultdict(list)
        for number, (demand, route) in enumerate(zip(problem.demands, design.routes, strict=True)):
            for index in route if demand.volume else ():
                self._working[index].append(number)

    def link_failures(self) -> Iterator[Failure]:
        for index, lease in self._design.leases.items():
            if lease.load:
                yield self._fail("link", index, {index})

    def site_failures(self) -> Iterator[Failure]:
        for site, links in enumerate(self._at):
            yield self._fail("site", site, {index for index, _ in links})

    def _fail(self, kind: Literal["link", "site"], index: int, down: set[int]) -> Failure:
        demands, design = self._problem.demands, self._design
        spare = self._spare | dict.fromkeys(down, -math.inf)
        saved, local, stranded = list[int](), list[int](), list[int]()
        for number in sorted({number for link in down for number in self._working[link]}):
            demand, backup = demands[number], design.backups[number]
            if backup and down.isdisjoint(backup):
                saved.append(number)
                continue
            ends_here = kind == "site" and index in (demand.a, demand.b)
            (local if ends_here else stranded).append(number)
            for link in design.routes[number] + backup:
                spare[link] += demand.volume
        rerouted, lost = {}, []
        for number in sorted(stranded, key=lambda number: -demands[number].volume):
            if route := self._spare_route(number, spare):
                rerouted[number] = route
            else:
                lost.append(number)
            for link in route:
                spare[link] -= demands[number].volume
        groups = (saved, rerouted, lost, local)
        traffic = (math.fsum(demands[number].volume for number in group) for group in groups)
        return Failure(
            kind,
            index,
            frozenset(down),
            tuple(saved),
            rerouted,
            tuple(lost),
            tuple(local),
            *traffic,
        )

    def _spare_route(self, number: int, spare: dict[int, float]) -> Route:
        """The fewest links with room for the demand, or none."""
        demand = self._problem.demands[number]
        need = demand.volume - SLACK
        if demand.routes:
            fitting = (r for r in demand.routes if all(spare.get(i, -1.0) >= need for i in r))
            return min(fitting, key=len, default=())
        reached: dict[int, Route] = {demand.a: ()}
        queue = deque([demand.a])
        while queue and demand.b not in reached:
            site = queue.popleft()
            for link, other in self._at[site]:
                if other not in reached and spare[link] >= need:
                    reached[other] = (*reached[site], link)
                    queue.append(other)
        return reached.get(demand.b, ())


def availabilities(problem: Problem, design: Design, per_distance: float) -> dict[int, float]:
    """For each demand with traffic, the share of time that its route or its backup is whole.

    A link is up with probability `per_distance` to the power of its distance, independently of the
    others. Sites do not fail, and nothing is rerouted. The worst comes first.
    """
    if not 0 < per_distance <= 1:
        raise InputError(f"availability must be above 0 and at most 1, not {per_distance:g}")

    def down(route: Route) -> float:
        distance = sum(problem.links[index].distance for index in route)
        return -math.expm1(distance * math.log(per_distance)) if route else 1.0

    routed = enumerate(zip(problem.demands, design.routes, design.backups, strict=True))
    up = {i: 1 - down(route) * down(backup) for i, (d, route, backup) in routed if d.volume}
    return dict(sorted(up.items(), key=lambda item: item[1]))
