"""A first route, and backup, for one demand."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import cache, cached_property
from itertools import islice, product, takewhile

import numpy as np

from trunkline.core.errors import NoDesignError
from trunkline.core.pricing.offers import failure_cap, most_loads, utilisation_cap
from trunkline.core.pricing.staircase import SLACK
from trunkline.core.problem import Demand, Problem, Route
from trunkline.core.routing.paths import Graph, RoutesTo, split_flow
from trunkline.core.routing.refusals import CANDIDATES, Refusals
from trunkline.core.routing.rules import (
    Hazard,
    allowed_links,
    hazards_of,
    limits_of,
    link_latencies,
    path_fault,
    risk_groups,
    route_faults,
    route_latency,
)
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.routing.walks import FewestSteps
from trunkline.core.routing.ways import ways_of

_WORKING_ROUTES_TRIED = 2000


class RouteFinder:
    """Finds routes by breadth-first search, over links large enough for the demand alone.

    A shared backup is held to the cap during a failure, so it may take links that a route may not.
    Routers need no backup, only some way round each failure.
    """

    def __init__(self, problem: Problem, links_are: str = CANDIDATES) -> None:
        self._problem, self._scheme = problem, scheme_of(problem)
        self._most_array = np.where((most := most_loads(problem)) > 0, most + SLACK, -1.0)
        self._most: list[float] = self._most_array.tolist()
        self._refusals = Refusals(problem, self._most_array, links_are)
        self._most_for_backups = self._most
        if self._scheme.sized_by_failures:
            eased = problem.by_link(lambda k: failure_cap(problem, k) / utilisation_cap(problem, k))
            self._most_for_backups = (self._most_array * eased * (1 + 1e-12)).tolist()
        self._at = cache(self._links_at)
        self._tree: tuple[int, FewestSteps[int, int]] | None = None
        self._listing: tuple[tuple[int, int, bool], RoutesTo] | None = None
        self._direct = np.full((len(problem.sites),) * 2, -1)
        links = np.flatnonzero(most > 0)
        links = links[np.argsort(problem.distances[links], kind="stable")[::-1]]
        a, b = (end[links] for end in problem.ends)
        if ways_of(problem).one_way:
            self._direct[a, b] = links
        else:
            self._direct[np.minimum(a, b), np.maximum(a, b)] = links
            self._direct = np.maximum(self._direct, self._direct.T)

    def routes_of(self, demand: Demand) -> tuple[Route, Route]:
        """The demand's route and backup. One without traffic goes without if it has to."""
        try:
            if demand.routes:
                return self._from_list(demand)
            route = self._fewest_hops(demand)
            if not self._is_fast(demand, route):
                route = self._fastest(demand)
            if demand.protect and not self._scheme.by_metrics:
                return self._with_backup(demand, route)
            if demand.protect:
                self._check_ways_round(demand, route)
            return route, ()
        except NoDesignError:
            if demand.volume:
                raise
            return (), ()

    @cached_property
    def _graph(self) -> Graph:
        return Graph(self._problem, allowed_links(self._problem))

    @cached_property
    def _risks(self) -> dict[str, list[int]]:
        return risk_groups(self._problem)

    def _links_at(self, site: int) -> dict[int, list[int]]:
        """The links that leave a site, by the site that they lead to, shortest first."""
        graph, found = self._graph, dict[int, list[int]]()
        arcs = slice(graph.start[site], graph.start[site + 1])
        order = np.lexsort((graph.link[arcs], graph.distance[graph.link[arcs]]))
        heads, links = graph.head[arcs][order].tolist(), graph.link[arcs][order].tolist()
        for other, index in zip(heads, links, strict=True):
            found.setdefault(other, []).append(index)
        return found

    def _holds(self, demand: Demand, *, backup: bool = False) -> Callable[[int], bool]:
        """A test of whether a link is large enough for a route of the demand, or for its backup."""
        most = self._most_for_backups if backup else self._most
        size = self._scheme.least_part(demand)
        return lambda index: most[index] >= size

    def _fits(self, demand: Demand, route: Route, *, backup: bool = False) -> bool:
        return all(map(self._holds(demand, backup=backup), route))

    def _is_fast(self, demand: Demand, route: Route) -> bool:
        limit = limits_of(demand).latency
        return limit == math.inf or route_latency(self._problem, route) <= limit

    def _from_list(self, demand: Demand) -> tuple[Route, Route]:
        problem = self._problem
        fitting = [route for route in demand.routes if self._fits(demand, route)]
        spare = [route for route in demand.routes if self._fits(demand, route, backup=True)]
        working = [r for r in fitting if not path_fault(problem, demand, r, backup=False)]
        if not working:
            raise self._refusals.no_listed_route(demand, (fitting or demand.routes)[0])
        if not demand.protect:
            return working[0], ()
        for route, backup in product(working, spare):
            if not any(route_faults(problem, demand, route, backup)):
                return route, backup
        raise self._refusals.no_listed_pair(demand, working[0], spare[-1])

    def _reach(
        self,
        start: int,
        holds: Callable[[int], bool],
        avoided: Iterable[Hazard] = (),
        stop: int = -1,
    ) -> FewestSteps[int, int]:
        """The routes of fewest links from `start`. The search ends early at `stop`."""
        barred, closed = set[int | str](), set[int | str]()
        for kind, key in avoided:
            members: Iterable[int | str] = self._risks[key] if isinstance(key, str) else (key,)
            (closed if kind == "site" else barred).update(members)
        sites = self._problem.sites

        def exits(site: int) -> Iterator[tuple[int, int]]:
            if site == start or (sites[site].transit and site not in closed):
                nearby = self._at(site)
                for other in (stop, *nearby) if stop in nearby else nearby:
                    for index in nearby[other]:
                        yield other, index

        return FewestSteps(start, exits, stop, lambda index: holds(index) and index not in barred)

    def _avoiding(
        self, demand: Demand, hazards: Iterable[Hazard], *, backup: bool = False
    ) -> Route:
        """The route of fewest links that none of these failures cuts, or none."""
        holds = self._holds(demand, backup=backup)
        return self._reach(demand.a, holds, hazards, demand.b).steps_to(demand.b)

    def _fewest_hops(self, demand: Demand) -> Route:
        direct = int(self._direct[demand.a, demand.b])
        if direct >= 0 and self._fits(demand, (direct,)):
            return (direct,)
        if self._tree is None or self._tree[0] != demand.a:
            self._tree = (demand.a, self._reach(demand.a, lambda _: True))
        if not (plainest := self._tree[1].steps_to(demand.b)):
            raise self._refusals.apart(demand)
        route = plainest if self._fits(demand, plainest) else self._avoiding(demand, ())
        if not route:
            if demand.b in self._reach(demand.a, lambda index: self._most[index] > 0, (), demand.b):
                raise self._refusals.too_large(demand)
            raise self._refusals.unpriced(demand, plainest)
        if len(route) > limits_of(demand).hops:
            raise self._refusals.too_long(demand, route)
        return route

    def _listed(self, demand: Demand) -> Iterator[Route]:
        """The routes within its size and hop limit: fastest first if it has a latency limit."""
        usable = self._most_array >= self._scheme.least_part(demand)
        timed = demand.max_latency is not None
        key = (demand.b, int(usable.sum()), timed)
        if self._listing is None or self._listing[0] != key:
            graph = Graph(self._problem, usable, link_latencies(self._problem) if timed else None)
            self._listing = (key, RoutesTo(graph, demand.b))
        return self._listing[1].routes_from(demand.a, demand.max_hops or len(self._direct))

    def _fastest(self, demand: Demand) -> Route:
        route = next(self._listed(demand))
        if self._is_fast(demand, route):
            return route
        raise self._refusals.too_slow(demand, route)

    def _backup_for(self, demand: Demand, route: Route) -> Route:
        """A backup for this very route, or none."""
        backup = self._avoiding(demand, hazards_of(self._problem, demand, route), backup=True)
        return backup if len(backup) <= limits_of(demand, backup=True).hops else ()

    def _two_links(self, demand: Demand, route: Route) -> Route:
        """The shortest way by one other site, if it will do as a backup. This is quick to find."""
        out, back = self._direct[demand.a], self._direct[:, demand.b]
        length = self._problem.distances[out] + self._problem.distances[back]
        site = np.where((out < 0) | (back < 0), np.inf, length).argmin()
        backup = int(out[site]), int(back[site])
        if min(backup) < 0 or any(route_faults(self._problem, demand, route, backup)):
            return ()
        return backup if self._fits(demand, backup, backup=True) else ()

    def _check_ways_round(self, demand: Demand, route: Route) -> None:
        if not (self._two_links(demand, route) or self._backup_for(demand, route)):
            for hazard in sorted(hazards_of(self._problem, demand, route)):
                if not self._avoiding(demand, [hazard]):
                    raise self._refusals.all_cross(demand, hazard.describe(self._problem))

    def _with_backup(self, demand: Demand, route: Route) -> tuple[Route, Route]:
        problem = self._problem
        if backup := self._two_links(demand, route) or self._backup_for(demand, route):
            return route, backup
        tries = self._untangled(demand, route)
        for risk in sorted(h for h in hazards_of(problem, demand, route) if h.kind == "risk"):
            tries.append(self._avoiding(demand, [risk], backup=True))
            if not tries[-1]:
                raise self._refusals.all_cross(demand, risk.describe(problem))
        for route in (route for route in tries if self._fits(demand, route)):
            allowed = not path_fault(problem, demand, route, backup=False)
            if allowed and (backup := self._backup_for(demand, route)):
                return route, backup
        # With risk groups, or a limit on a route, the question is NP-hard, so list the routes.
        routes = takewhile(lambda route: self._is_fast(demand, route), self._listed(demand))
        for route in islice(routes, _WORKING_ROUTES_TRIED):
            if backup := self._backup_for(demand, route):
                return route, backup
        raise self._refusals.no_pair(demand, _WORKING_ROUTES_TRIED if any(routes) else None)

    def _untangled(self, demand: Demand, route: Route) -> list[Route]:
        """Two disjoint routes chosen together, by one augmenting path (Suurballe, 1974).

        The second route may run backwards along the first; those links cancel and drop out.
        """
        problem, holds = self._problem, self._holds(demand, backup=True)
        stops = problem.stops(demand, route)
        back = {
            site: (index, stops[i])
            for i, (index, site) in enumerate(zip(route, stops[1:], strict=True))
        }

        def exits(state: tuple[int, bool]) -> Iterator[tuple[tuple[int, bool], int]]:
            """A state is a site, and whether the path is free to leave it by a new link."""
            site, free = state
            if site in back:
                yield (back[site][1], True), back[site][0]
            for other, indices in self._at(site).items() if free else ():
                if other == demand.b or problem.sites[other].transit:
                    shared = problem.disjoint == "site" and other in stops[1:-1]
                    fresh = (i for i in indices if i not in route and holds(i))
                    yield from (((other, not shared), index) for index in fresh)

        came = FewestSteps((demand.a, True), exits, goal := (demand.b, True))
        if goal not in came:
            last = max(i for i, s in enumerate(stops) if (s, True) in came or (s, False) in came)
            at_site = last and (stops[last], True) not in came
            weak = problem.describe(problem.links[route[last]])
            weak = f"site {problem.sites[stops[last]].name}" if at_site else weak
            raise self._refusals.all_cross(demand, weak)
        leaving = dict(zip(route, stops, strict=False))
        for (site, _), index in reversed(came.walk_to(goal)):
            if leaving.pop(index, None) is None:
                leaving[index] = site
        return split_flow(problem, demand, leaving.items())
