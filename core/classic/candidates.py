"""The candidate routes of the classic method, by the listing's rule or the true shortest."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice, pairwise

from trunkline.core.errors import InputError, NoDesignError
from trunkline.core.problem import Demand, Problem, Route
from trunkline.core.routing.paths import Graph, RoutesTo
from trunkline.core.routing.route_finder import RouteFinder
from trunkline.core.routing.rules import allowed_links, path_fault
from trunkline.core.routing.ways import ways_of
from trunkline.core.settings import Settings

THESIS_HOPS = 4
_MOST_LISTED = 4  # routes looked at for each one wanted, where rules turn some down


class Candidates:
    """Finds the candidate routes of any demand of one problem."""

    def __init__(self, problem: Problem, settings: Settings) -> None:
        self._problem = problem
        self._settings = settings
        allowed = allowed_links(problem)
        self._graph = Graph(problem, allowed)
        self._search: tuple[int, RoutesTo] | None = None
        size = len(problem.sites)
        self._direct = [[-1] * size for _ in range(size)]
        for index, link in sorted(enumerate(problem.links), key=lambda it: -it[1].distance):
            self._direct[link.a][link.b] = self._direct[link.b][link.a] = index
        joined = sum(index >= 0 for row in self._direct for index in row)
        complete = joined == 2 * len(problem.links) == size * (size - 1)
        if settings.route_rule == "listing" and not complete:
            raise InputError(
                "the listing route rule needs exactly one candidate link between every two "
                "sites; use the shortest rule"
            )
        self._has_rules = not (
            allowed.all()
            and self._graph.transit.all()
            and not ways_of(problem).one_way
            and all(demand.max_latency is None for demand in problem.demands)
        )
        as_thesis = problem.thesis and complete and settings.hop_limit in (None, THESIS_HOPS)
        self.rule = settings.route_rule or ("listing" if as_thesis else "shortest")

    def of(self, demand: Demand) -> list[Route]:
        """The demand's candidates: its direct link first, then the others by length."""
        limit = self._hop_limit(demand)
        if demand.routes:
            allowed = (route for route in demand.routes if len(route) <= limit)
            routes = sorted(allowed, key=lambda route: (len(route) > 1, self.length(route)))
        elif self.rule == "listing" and limit == THESIS_HOPS:
            routes = self._by_listing(demand.a, demand.b)
        else:
            found = islice(self._by_length(demand, limit), _MOST_LISTED * self._settings.routes)
            routes = list(islice(self._allowed(demand, found), self._settings.routes))
        routes = list(self._allowed(demand, routes))
        if self._has_rules and not routes:
            routes = [r for r in self._finder.routes_of(demand)[:1] if 0 < len(r) <= limit]
        if demand.volume and not routes:
            raise NoDesignError(
                f"{self._problem.describe(demand)} has no route of at most {limit} links; "
                "raise the hop limit",
                proved=False,
            )
        return routes[: self._settings.routes]

    def of_all(self) -> Iterator[tuple[int, list[Route]]]:
        """Every demand's position and candidates. Those that end at one site share a search."""
        for index, demand in sorted(enumerate(self._problem.demands), key=lambda item: item[1].b):
            yield index, self.of(demand)

    def length(self, route: Route) -> float:
        """The sum of the distances of the route's links."""
        return sum(self._problem.links[index].distance for index in route)

    def _allowed(self, demand: Demand, routes: Iterable[Route]) -> Iterator[Route]:
        for route in routes:
            if not (self._has_rules and path_fault(self._problem, demand, route, backup=False)):
                yield route

    @cached_property
    def _finder(self) -> RouteFinder:
        return RouteFinder(self._problem)

    def _hop_limit(self, demand: Demand) -> int:
        limit = self._settings.hop_limit
        if limit is None and demand.routes:
            limit = max(map(len, demand.routes))
        elif limit is None:
            limit = max(THESIS_HOPS, int(self._graph.hops_to(demand.b)[demand.a]) + 2)
        return min(limit, demand.max_hops or limit)

    def _by_length(self, demand: Demand, limit: int) -> Iterator[Route]:
        direct = (self._direct[demand.a][demand.b],)
        if direct[0] >= 0:
            yield direct
        if self._search is None or self._search[0] != demand.b:
            self._search = (demand.b, RoutesTo(self._graph, demand.b))
        yield from (r for r in self._search[1].routes_from(demand.a, limit) if r != direct)

    @cached_property
    def _distance(self) -> list[list[float]]:
        links = self._problem.links
        return [[links[i].distance if i >= 0 else 0.0 for i in row] for row in self._direct]

    def _by_listing(self, s: int, d: int) -> list[Route]:
        """The listing's pruned search, on which its published result depends."""
        distance, to_d = self._distance, self._distance[d]
        others = [site for site in range(len(distance)) if site not in (s, d)]
        kept = _Shortlist(self._settings.routes - 1)
        for i in others:
            if distance[s][i] + to_d[i] >= kept.bar:
                continue
            kept.add(distance[s][i] + to_d[i], (s, i, d))
            refused = False
            for j in others:
                if j == i:
                    continue
                to_j = distance[s][i] + distance[i][j]
                if to_j + to_d[j] >= kept.bar:
                    refused = True
                    continue
                kept.add(to_j + to_d[j], (s, i, j, d))
                for k in () if refused else others:
                    if k in (i, j):
                        continue
                    if to_j + distance[j][k] + to_d[k] >= kept.bar:
                        refused = True
                    else:
                        kept.add(to_j + distance[j][k] + to_d[k], (s, i, j, k, d))
        return [
            tuple(self._direct[a][b] for a, b in pairwise(stops)) for stops in ((s, d), *kept.stops)
        ]


class _Shortlist:
    """The shortest routes offered so far. A route gets in only if it is shorter than `bar`."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._lengths: list[float] = []
        self.stops: list[tuple[int, ...]] = []
        self.bar = math.inf if size else -math.inf

    def add(self, length: float, stops: tuple[int, ...]) -> None:
        place = bisect_right(self._lengths, length)
        self._lengths.insert(place, length)
        self.stops.insert(place, stops)
        if len(self.stops) >= self._size:
            del self._lengths[self._size :], self.stops[self._size :]
            self.bar = self._lengths[-1]
