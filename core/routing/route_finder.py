"""A first route, and backup, for one demand; or the reason that it has none."""

from collections import deque
from itertools import islice, permutations

from trunkline.core.errors import NoDesignError
from trunkline.core.pricing.offers import most_load
from trunkline.core.pricing.staircase import SLACK
from trunkline.core.problem import Demand, Problem, Route
from trunkline.core.routing.paths import Graph, RoutesTo, split_flow
from trunkline.core.routing.rules import shared_hazard
from trunkline.core.support.text import amount

_WORKING_ROUTES_TRIED = 2000


class RouteFinder:
    """Finds routes by breadth-first search, over links large enough for the demand alone."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._most = [most_load(problem, link) + SLACK for link in problem.links]
        self._at: list[dict[int, list[int]]] = [{} for _ in problem.sites]
        for index, link in sorted(enumerate(problem.links), key=lambda item: item[1].distance):
            self._at[link.a].setdefault(link.b, []).append(index)
            self._at[link.b].setdefault(link.a, []).append(index)
        self._tree: tuple[int, dict[int, int]] = (-1, {})

    def routes_of(self, demand: Demand) -> tuple[Route, Route]:
        """The demand's route and backup. One without traffic goes without if it has to."""
        try:
            if demand.routes:
                return self._from_list(demand)
            route = self._fewest_hops(demand)
            return self._with_backup(demand, route) if demand.protect else (route, ())
        except NoDesignError:
            if demand.volume:
                raise
            return (), ()

    def _refusal(self, demand: Demand, reason: str, proved: bool = True) -> NoDesignError:
        return NoDesignError(f"{self._problem.describe(demand)} {reason}", proved)

    def _fits(self, demand: Demand, route: Route) -> bool:
        return all(self._most[index] >= demand.volume for index in route)

    def _from_list(self, demand: Demand) -> tuple[Route, Route]:
        fitting = [route for route in demand.routes if self._fits(demand, route)]
        short = [route for route in fitting if len(route) <= (demand.max_hops or len(route))]
        if not short:
            raise self._refusal(demand, "has no allowed route within its size and hop limit")
        if not demand.protect:
            return short[0], ()
        for route, backup in permutations(fitting, 2):
            if route in short and not shared_hazard(self._problem, demand, route, backup):
                return route, backup
        shared = shared_hazard(self._problem, demand, short[0], fitting[-1])
        see = f"(see {shared.describe(self._problem)})" if shared else ""
        raise self._refusal(
            demand,
            f"cannot be protected: no two allowed routes are disjoint {see}",
        )

    def _reach(self, start: int, volume: float, barred: set[int], stop: int = -1) -> dict[int, int]:
        """Breadth first: the link by which each site is reached. Ends early at `stop`."""
        via = {start: -1}
        queue = deque([start])
        while queue:
            site = queue.popleft()
            nearby = self._at[site]
            for other in (stop, *nearby) if stop in nearby else nearby:
                for index in nearby[other] if other not in via else ():
                    if self._most[index] >= volume and index not in barred:
                        via[other] = index
                        queue.append(other)
                        break
                if stop in via:
                    return via
        return via

    def _trace(self, via: dict[int, int], site: int) -> Route:
        route = []
        while via[site] >= 0:
            route.append(via[site])
            site = self._problem.links[via[site]].other_end(site)
        return tuple(reversed(route))

    def _fewest_hops(self, demand: Demand) -> Route:
        for index in self._at[demand.a].get(demand.b, ()):
            if self._most[index] >= demand.volume:
                return (index,)
        if self._tree[0] != demand.a:
            self._tree = (demand.a, self._reach(demand.a, 0.0, set()))
        if demand.b not in self._tree[1]:
            raise self._refusal(demand, "cannot be carried: no candidate links join its sites")
        route = self._trace(self._tree[1], demand.b)
        if not self._fits(demand, route):
            via = self._reach(demand.a, demand.volume, set(), demand.b)
            if demand.b not in via:
                size = amount(demand.volume)
                raise self._refusal(
                    demand, f"cannot be carried: its {size} is more than any one route can hold"
                )
            route = self._trace(via, demand.b)
        if len(route) > (demand.max_hops or len(route)):
            raise self._refusal(
                demand, f"needs {len(route)} links, above its hop limit of {demand.max_hops}"
            )
        return route

    def _avoiding(self, demand: Demand, route: Route) -> Route:
        """A backup for this very route, or none."""
        barred = set(route)
        if self._problem.disjoint == "site":
            for site in self._problem.stops(demand, route)[1:-1]:
                barred.update(*self._at[site].values())
        via = self._reach(demand.a, demand.volume, barred, demand.b)
        return self._trace(via, demand.b) if demand.b in via else ()

    def _with_backup(self, demand: Demand, route: Route) -> tuple[Route, Route]:
        if backup := self._avoiding(demand, route):
            return route, backup
        route, backup = self._untangled(demand, route)
        if demand.max_hops is None or len(route) <= demand.max_hops:
            return route, backup
        # With a hop limit on one of the two routes the question is NP-hard, so list the routes.
        routes = RoutesTo(Graph(self._problem), demand.b).routes_from(demand.a, demand.max_hops)
        for route in islice(routes, _WORKING_ROUTES_TRIED):
            if self._fits(demand, route) and (backup := self._avoiding(demand, route)):
                return route, backup
        reason = f"cannot be protected: no route within {demand.max_hops} links leaves a backup"
        raise self._refusal(demand, reason, proved=next(routes, None) is None)

    def _untangled(self, demand: Demand, route: Route) -> list[Route]:
        """Two disjoint routes chosen together, by one augmenting path (Suurballe, 1974).

        The second route may run backwards along the first; those links cancel and drop out.
        """
        problem = self._problem
        stops = problem.stops(demand, route)
        back = {
            site: (index, stops[i])
            for i, (index, site) in enumerate(zip(route, stops[1:], strict=True))
        }
        # A state is a site, and whether the path is free to leave it by a new link.
        came: dict[tuple[int, bool], tuple[tuple[int, bool], int]] = {}
        queue = deque([start := (demand.a, True)])
        while queue and (demand.b, True) not in came:
            site, free = state = queue.popleft()
            moves = [((back[site][1], True), back[site][0])] if site in back else []
            for other, indices in self._at[site].items() if free else ():
                shared = problem.disjoint == "site" and other in stops[1:-1]
                fresh = (i for i in indices if i not in route and self._most[i] >= demand.volume)
                moves += [((other, not shared), index) for index in fresh]
            for after, index in moves:
                if after != start and after not in came:
                    came[after] = (state, index)
                    queue.append(after)
        if (demand.b, True) not in came:
            last = max(
                i for i, s in enumerate(stops) if not i or {(s, True), (s, False)} & came.keys()
            )
            at_site = last and (stops[last], True) not in came
            weak = problem.describe(problem.links[route[last]])
            weak = f"site {problem.sites[stops[last]].name}" if at_site else weak
            raise self._refusal(demand, f"cannot be protected: all its routes cross {weak}")
        leaving = dict(zip(route, stops, strict=False))
        state = (demand.b, True)
        while state != start:
            state, index = came[state]
            if leaving.pop(index, None) is None:
                leaving[index] = state[0]
        return split_flow(problem, demand, leaving.items())
