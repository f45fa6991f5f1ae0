"""Roughly what price would make a link that is not leased worth having.

Traffic is moved onto the link in a few likely ways, each of which is checked and costed as a whole
design. At any price below the answer, one of those designs beats the present one. A full search
may find that the link pays at a higher price too.
"""

import math
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

from trunkline.core.design import (
    Design,
    Lease,
    Part,
    design_if_feasible,
    metric_design_if_feasible,
    parts_of,
)
from trunkline.core.errors import InputError
from trunkline.core.problem import Problem, Route
from trunkline.core.routing.kept import kept_metrics
from trunkline.core.routing.metrics import LARGEST_CHOSEN
from trunkline.core.routing.rules import Hazard, hazards_of, path_fault
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.routing.walks import shortest_walks
from trunkline.core.routing.ways import may_enter

_BACKUP = -1
_SHARES_OF_THE_WAY_ROUND = (0.999, 0.5, 1.0, 0.0)


@dataclass(frozen=True)
class Worth:
    """The `lease` that the link would get, and the monthly `price` at which that breaks even."""

    lease: Lease
    price: float

    @property
    def share(self) -> float:
        """That price over what the lease costs today."""
        return self.price / self.lease.monthly if self.lease.monthly else math.inf


class _Move(NamedTuple):
    """Another route for one `part` of a demand, or for its backup."""

    detour: float
    demand: int
    part: int
    route: Route


def worth_having(
    problem: Problem, design: Design, index: int, seconds: float = 2.0
) -> Worth | None:
    """The use of link `index` that needs the least discount. None if none found saves anything."""
    if problem.is_calendar:
        raise InputError("what a link is worth is not worked out for a calendar")
    deadline = time.monotonic() + seconds
    if not problem.links[index].allowed:
        opened = replace(problem.links[index], allowed=True)
        problem = replace(
            problem, links=(*problem.links[:index], opened, *problem.links[index + 1 :])
        )
    found = []
    trials = _by_metrics if scheme_of(problem).by_metrics else _by_routes
    for trial in trials(problem, design, index, deadline):
        if trial and (lease := trial.leases.get(index)) and lease.worst_load:
            found.append(Worth(lease, lease.monthly + design.cost - trial.cost))
    useful = (worth for worth in found if worth.price > 1e-9 * design.cost)
    return max(useful, key=lambda worth: worth.share, default=None)


def _by_metrics(
    problem: Problem, design: Design, index: int, deadline: float
) -> Iterator[Design | None]:
    """The link at a few metrics up to that of the way round: added, or in place of one nearby."""
    link, others = problem.links[index], {i: m for i, m in design.metrics.items() if i != index}
    exits: defaultdict[int, list[tuple[int, int, float]]] = defaultdict(list)
    for other, (metric, _) in others.items():
        a, b = problem.links[other].a, problem.links[other].b
        exits[a].append((b, other, metric))
        exits[b].append((a, other, metric))
    walks = shortest_walks(link.a, exits.__getitem__)
    far, around = next(((far, steps) for site, far, steps in walks if site == link.b), (1.0, ()))
    tried = (int(min(max(far * share, 1), LARGEST_CHOSEN)) for share in _SHARES_OF_THE_WAY_ROUND)
    kept = kept_metrics(problem).get(index)
    choices = [kept] if kept else [(metric, None) for metric in dict.fromkeys(tried)]
    nearby = (other for site in (link.a, link.b) for _, other, _ in exits[site])
    for rival, both in product(dict.fromkeys([index, *around, *nearby]), choices):
        if time.monotonic() > deadline:
            return
        up = {other: each for other, each in others.items() if other != rival}
        yield metric_design_if_feasible(problem, up | {index: both})


def _by_routes(
    problem: Problem, design: Design, index: int, deadline: float
) -> Iterator[Design | None]:
    for moves in _Detours(problem, design, index, deadline).likely_moves():
        yield _moved(problem, design, moves)


def _moved(problem: Problem, design: Design, moves: Sequence[_Move]) -> Design | None:
    routes, backups = list(design.routes), list(design.backups)
    splits = {demand: list(parts) for demand, parts in design.splits.items()}
    for _, demand, part, route in moves:
        if part == _BACKUP:
            backups[demand] = route
        elif demand in splits:
            splits[demand][part] = Part(route, splits[demand][part].volume)
        else:
            routes[demand] = route
    return design_if_feasible(problem, routes, backups, splits)


class _Detours:
    """Shortest routes over the links in use and one more."""

    def __init__(self, problem: Problem, design: Design, new: int, deadline: float) -> None:
        self._problem, self._design, self._new, self._deadline = problem, design, new, deadline
        self._at: defaultdict[int, list[int]] = defaultdict(list)
        for index in {new, *(i for i, lease in design.leases.items() if lease.capacity)}:
            self._at[problem.links[index].a].append(index)
            self._at[problem.links[index].b].append(index)
        self._trees: dict[tuple[int, frozenset[Hazard]], dict[int, Route]] = {}

    def likely_moves(self) -> Iterator[list[_Move]]:
        """For each link near the new one: all its traffic goes round, or only the likeliest."""
        link = self._problem.links[self._new]
        around = self._routes_from(link.a, frozenset({Hazard("link", self._new)})).get(link.b, ())
        for rival in dict.fromkeys([*around, *self._at[link.a], *self._at[link.b]]):
            moves = sorted(self._moves_off(rival)) if rival != self._new else []
            using = [move for move in moves if self._new in move.route]
            shorter = [move for move in using if move.detour <= 0]
            choices = (moves, using, shorter, using[: len(using) // 2], using[:1])
            for chosen in {len(each): each for each in choices if each and using}.values():
                if time.monotonic() > self._deadline:
                    return
                yield chosen

    def _moves_off(self, rival: int) -> Iterator[_Move]:
        problem, design = self._problem, self._design
        for k, (demand, backup) in enumerate(zip(problem.demands, design.backups, strict=True)):
            paths = [
                (at, part.route, backup) for at, part in enumerate(parts_of(problem, design, k))
            ]
            for at, old, other in [*paths, (_BACKUP, backup, design.routes[k])]:
                if rival in old and time.monotonic() < self._deadline:
                    avoid = frozenset({Hazard("link", rival), *hazards_of(problem, demand, other)})
                    new = self._routes_from(demand.a, avoid).get(demand.b)
                    if new and not path_fault(problem, demand, new, backup=at == _BACKUP):
                        yield _Move(self._length(new) - self._length(old), k, at, new)

    def _length(self, route: Route) -> float:
        return sum(self._problem.links[index].distance for index in route)

    def _routes_from(self, source: int, avoid: frozenset[Hazard]) -> dict[int, Route]:
        """The shortest route to each site that is clear of the hazards to `avoid`."""
        problem = self._problem

        def exits(site: int) -> Iterator[tuple[int, int, float]]:
            relays = problem.sites[site].transit and Hazard("site", site) not in avoid
            for index in self._at[site] if relays or site == source else ():
                link = problem.links[index]
                groups = (Hazard("risk", name) for name in problem.risks_of(link))
                risks = [Hazard("link", index), *groups]
                if may_enter(problem, link, site) and avoid.isdisjoint(risks):
                    yield link.other_end(site), index, link.distance

        if (source, avoid) not in self._trees:
            walks = shortest_walks(source, exits)
            self._trees[source, avoid] = {site: route for site, _, route in walks}
        return self._trees[source, avoid]
