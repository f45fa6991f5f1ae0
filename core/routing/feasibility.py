"""Routes that respect everything but capacity, or the proof that no design exists."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trunkline.core.errors import NoDesignError
from trunkline.core.pricing.offers import most_load
from trunkline.core.pricing.staircase import SLACK
from trunkline.core.problem import Problem, Route
from trunkline.core.routing.paths import traffic_matrix
from trunkline.core.routing.route_finder import RouteFinder
from trunkline.core.support.text import amount


class Routing(NamedTuple):
    """Routes and backups that follow `Problem.demands`."""

    routes: list[Route]
    backups: list[Route]


def first_routes(problem: Problem) -> Routing:
    """A route, and a backup where one is needed, for each demand. Together they may not fit.

    Raises NoDesignError naming a demand that cannot be carried or protected.
    """
    finder = RouteFinder(problem)
    pairs = [finder.routes_of(demand) for demand in problem.demands]
    for side, capacity in _bottlenecks(problem) if problem.traffic else ():
        raise _cut_too_small(problem, side, capacity)
    return Routing([pair[0] for pair in pairs], [pair[1] for pair in pairs])


def overload_words(problem: Problem, routing: Routing) -> str:
    """Name the largest demand on the link that `routing` overloads most."""
    excess = [-most_load(problem, link) for link in problem.links]
    routed = [(d, r + b) for d, r, b in zip(problem.demands, *routing, strict=True)]
    for demand, links in routed:
        for index in links:
            excess[index] += demand.volume
    worst = excess.index(max(excess))
    on_it = (demand for demand, links in routed if worst in links)
    demand = max(on_it, key=lambda demand: demand.volume, default=problem.demands[0])
    link = problem.links[worst]
    return f"There is no room for {problem.describe(demand)} on {problem.describe(link)}"


def over_full(problem: Problem, routing: Routing) -> NoDesignError:
    """The error for when a solver has proved that the demands cannot all fit."""
    reason = f"the demands cannot all fit on the links. {overload_words(problem, routing)}"
    return NoDesignError(reason, proved=True)


def _cut_too_small(problem: Problem, side: set[int], capacity: float) -> NoDesignError:
    demands = [d for d in problem.demands if (d.a in side) != (d.b in side)]
    needed = sum(d.volume * (1 + d.protect) for d in demands)
    names = ", ".join(problem.sites[site].name for site in sorted(side)[:4])
    return NoDesignError(
        f"{problem.describe(max(demands, key=lambda d: d.volume))} cannot be carried with the "
        f"rest. Traffic in and out of {names}{' and more' * (len(side) > 4)} needs "
        f"{amount(needed)}, and the links there hold at most {amount(capacity)}",
        proved=True,
    )


def _bottlenecks(problem: Problem) -> Iterator[tuple[set[int], float]]:
    """Groups of sites whose traffic is more than their links can hold, and that amount.

    Groups grow from each site by its strongest link to the rest, so this can miss some.
    """
    size = len(problem.sites)
    most = np.zeros((size, size))
    ends = [link.a for link in problem.links], [link.b for link in problem.links]
    np.add.at(
        most,
        ends,
        [min(most_load(problem, k) + SLACK, 2 * problem.traffic + 1) for k in problem.links],
    )
    most += most.T
    spare = most - traffic_matrix(problem)
    degree, inside = spare.sum(axis=1), np.eye(size, dtype=bool)
    left, change = degree.copy(), degree - 2 * spare
    for _ in range(min(size // 2, 40)):
        if left.min() < -1e-9 * problem.traffic:
            side = inside[left.argmin()]
            yield set(np.flatnonzero(side).tolist()), float(most[side][:, ~side].sum())
        pick = np.where(inside, np.inf, change).argmin(axis=1)
        left += change[np.arange(size), pick]
        inside[np.arange(size), pick] = True
        change -= 2 * spare[pick]
