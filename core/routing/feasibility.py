"""Routes that respect everything but capacity, or the proof that no design exists."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from trunkline.core.errors import NoDesignError
from trunkline.core.pricing.offers import most_capacity, most_loads
from trunkline.core.pricing.staircase import SLACK
from trunkline.core.problem import Problem, Route
from trunkline.core.routing.capacity import Overload, overloads
from trunkline.core.routing.groups import grow_groups
from trunkline.core.routing.loads import Flow, link_loads
from trunkline.core.routing.over_time import series_of
from trunkline.core.routing.refusals import CANDIDATES
from trunkline.core.routing.route_finder import RouteFinder
from trunkline.core.routing.rules import route_faults
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.routing.ways import ways_of
from trunkline.core.support.arrays import Bools, Floats
from trunkline.core.support.text import amount


class Routing(NamedTuple):
    """Routes and backups that follow `Problem.demands`."""

    routes: list[Route]
    backups: list[Route]


def completed(routing: Routing, others: Routing) -> Routing:
    """`routing`, with the routes in `others` for each demand that has none."""
    rows = zip(*routing, *others, strict=True)
    pairs = [(route, backup) if route else tuple(rest) for route, backup, *rest in rows]
    return Routing([pair[0] for pair in pairs], [pair[1] for pair in pairs])


def lawful_part(problem: Problem, routing: Routing) -> Routing:
    """`routing` without the routes of the demands that break a rule."""
    rows = zip(problem.demands, *routing, strict=True)
    pairs = [((), ()) if any(route_faults(problem, *row)) else row[1:] for row in rows]
    return Routing([pair[0] for pair in pairs], [pair[1] for pair in pairs])


def first_routes(problem: Problem, links_are: str = CANDIDATES) -> Routing:
    """A route, and a backup where one is needed, for each demand. Together they may not fit.

    Raises NoDesignError naming a demand that cannot be carried or protected. `links_are` is what
    its message calls the problem's links.
    """
    for link in (problem.links[index] for index in problem.standing_links):
        if link.min_capacity > (most := most_capacity(problem, link)) + SLACK:
            needs = f"must have a capacity of {amount(link.min_capacity)}"
            reason = f"{problem.describe(link)} {needs}, and can have at most {amount(most)}"
            raise NoDesignError(reason, proved=True)
    finder = RouteFinder(problem, links_are)
    pairs = [finder.routes_of(demand) for demand in problem.demands]
    for refusal in _bottlenecks(problem) if problem.traffic else ():
        raise refusal
    return Routing([pair[0] for pair in pairs], [pair[1] for pair in pairs])


def overloads_of(problem: Problem, routing: Routing) -> list[Overload]:
    """The links that `routing` loads with more than they could be given, the worst first."""
    routed = zip(problem.demands, *routing, strict=True)
    loads = link_loads(problem, [Flow(d, d.volume, r, b) for d, r, b in routed if d.volume])
    return overloads(problem, loads, partial(most_capacity, problem))


def overload_words(problem: Problem, routing: Routing) -> str:
    """A further sentence, on the largest demand on the link that `routing` overloads most."""
    for worst, *_ in overloads_of(problem, routing)[:1]:
        routed = zip(problem.demands, *routing, strict=True)
        on_it = (demand for demand, route, backup in routed if worst in route + backup)
        demand, link = max(on_it, key=lambda demand: demand.volume), problem.links[worst]
        return f". There is no room for {problem.describe(demand)} on {problem.describe(link)}"
    return ""


def over_full(problem: Problem, routing: Routing) -> NoDesignError:
    """The error for when a solver has proved that the demands cannot all fit."""
    reason = f"the demands cannot all fit on the links{overload_words(problem, routing)}"
    return NoDesignError(reason, proved=True)


def _bottlenecks(problem: Problem) -> Iterator[NoDesignError]:
    """A refusal for each group of sites found whose traffic is more than its links can hold."""
    largest, size = most_loads(problem), len(problem.sites)
    if np.isinf(largest).all():
        return
    scheme, ways = scheme_of(problem), ways_of(problem)
    most, needed = np.zeros((2, size, size))
    np.add.at(most, problem.ends, np.minimum(largest + SLACK, 2 * problem.traffic + 1))
    for d in problem.demands:
        needed[d.a, d.b] += d.volume * scheme.copies(d)
    if not ways.one_way:
        most += most.T
    crossings = [("out of", most, needed), ("into", most.T, needed.T)]
    if ways.pooled:
        crossings = [("in and out of", most, needed + needed.T)]
    for way, held, sent in crossings:
        for side in _short_sides(held - sent, 1e-9 * problem.traffic):
            needs, holds = (float(each[side][:, ~side].sum()) for each in (sent, held))
            if problem.by_samples:
                needs = _busiest_across(problem, ~side if way == "into" else side)
                if needs <= holds + 1e-9 * problem.traffic:
                    continue
            across = (d for d in problem.demands if side[d.a] != side[d.b])
            names = [problem.sites[site].name for site in np.flatnonzero(side)]
            yield NoDesignError(
                f"{problem.describe(max(across, key=lambda d: d.volume))} cannot be carried with "
                f"the rest. Traffic {way} {', '.join(names[:4])}{' and more' * (len(names) > 4)} "
                f"needs {amount(needs)}, and the links there hold at most {amount(holds)}",
                proved=True,
            )


def _busiest_across(problem: Problem, side: Bools) -> float:
    """The most that the traffic out of these sites needs in any one sample."""
    scheme, pooled, total = scheme_of(problem), ways_of(problem).pooled, np.zeros(1)
    for d in problem.demands:
        if side[d.a] != side[d.b] and (pooled or side[d.a]):
            total = total + series_of(problem, d, d.volume * scheme.copies(d))
    return float(total.max())


def _short_sides(spare: Floats, noise: float) -> Iterator[Bools]:
    """Groups of sites whose `spare` capacity to the rest is below nothing.

    Groups grow from each site by its strongest link to the rest, so this can miss some.
    """
    size = len(spare)
    steps, alone = min(size // 2, 40, 4_000_000 // size**2), np.tile(spare.sum(axis=1), (size, 1))
    order, added = grow_groups(np.arange(size), alone, spare + spare.T, steps)
    for step, left in enumerate(added.cumsum(axis=0)):
        if left.min() < -noise:
            yield np.isin(np.arange(size), order[: step + 1, left.argmin()])
