"""Routes through the candidate links: fewest hops, and shortest first."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count

import numpy as np

from trunkline.core.problem import Demand, Problem, Route
from trunkline.core.routing.ways import ways_of
from trunkline.core.support.arrays import Bools, Floats, Ints

_PATIENCE = 2000
"""Partial routes to try for one pair before checking each for a dead end."""


class Graph:
    """The candidate links as arcs. The arcs that leave site i are `start[i]` to `start[i + 1]`.

    Given the `usable` links, it has only the arcs that a route may take along those, and its
    routes pass only through sites that carry transit.
    """

    def __init__(
        self, problem: Problem, usable: Bools | None = None, length: Floats | None = None
    ) -> None:
        self.size = len(problem.sites)
        self.a, self.b = problem.ends
        self.distance: Floats = problem.distances if length is None else length
        self.transit: Bools = np.array([usable is None or s.transit for s in problem.sites])
        self.start, self.tail, self.head, self.link = arcs_by_site(self.size, self.a, self.b)
        self._entering = self.start, self.head, self.link
        if usable is not None:
            either_way, forward = not ways_of(problem).one_way, self.tail == self.a[self.link]
            self._entering = self._only(usable[self.link] & (either_way | ~forward))
            kept = usable[self.link] & (either_way | forward)
            (self.start, self.head, self.link), self.tail = self._only(kept), self.tail[kept]
        self._hops: dict[int, Ints] = {}

    def _only(self, arcs: Bools) -> tuple[Ints, Ints, Ints]:
        start = np.searchsorted(self.tail[arcs], np.arange(self.size + 1))
        return start, self.head[arcs], self.link[arcs]

    def hops_to(self, target: int) -> Ints:
        """The fewest links from each site to `target`, or -1 where there is no route."""
        if target not in self._hops:
            self._hops[target] = self.hops_within(target, np.ones(len(self.a), dtype=bool))
        return self._hops[target]

    def hops_within(self, target: int, usable: Bools) -> Ints:
        """As `hops_to`, over only the links marked `usable`."""
        start, other, link = self._entering
        hops = np.full(self.size, -1)
        hops[target] = 0
        frontier, level = [target], 0
        while frontier and hops.min() < 0:
            level += 1
            for site in frontier:
                arcs = slice(start[site], start[site + 1])
                near = other[arcs][usable[link[arcs]]]
                hops[near[hops[near] < 0]] = level
            frontier = np.flatnonzero((hops == level) & self.transit).tolist()
        return hops


def arcs_by_site(size: int, a: Ints, b: Ints) -> tuple[Ints, Ints, Ints, Ints]:
    """Both directions of each link, grouped by the site they leave: start, tail, head, link."""
    tail, head = np.concatenate([a, b]), np.concatenate([b, a])
    link = np.tile(np.arange(len(a)), 2)
    order = np.argsort((tail * size + head) * len(a) + link)
    return np.searchsorted(tail[order], np.arange(size + 1)), tail[order], head[order], link[order]


def ranks_at_sites(size: int, a: Ints, b: Ints) -> Ints:
    """For each of these links in turn, how many came before it at whichever end had fewer."""
    ends = np.column_stack([a, b]).ravel().astype(np.min_scalar_type(size))  # which sorts fastest
    order = np.argsort(ends, kind="stable")
    first = np.searchsorted(ends[order], np.arange(size))
    rank = np.empty(len(ends), dtype=np.int64)
    rank[order] = np.arange(len(ends)) - first[ends[order]]
    return np.minimum(rank[::2], rank[1::2])


def split_flow(problem: Problem, demand: Demand, steps: Iterable[tuple[int, int]]) -> list[Route]:
    """The loop-free routes, shortest first, in a flow given as (link, site that it leaves)."""
    leaving: defaultdict[int, list[int]] = defaultdict(list)
    for link, site in steps:
        leaving[site].append(link)
    routes = []
    while leaving[demand.a]:
        stops, route = [demand.a], list[int]()
        while stops[-1] != demand.b and leaving[stops[-1]]:
            route.append(leaving[stops[-1]].pop())
            stops.append(problem.links[route[-1]].other_end(stops[-1]))
            seen = stops.index(stops[-1])
            del stops[seen + 1 :], route[seen:]
        routes.append(tuple(route))
    return sorted(filter(None, routes), key=len)


class RoutesTo:
    """Lists the loop-free routes to one site, shortest first, by best-first search."""

    def __init__(self, graph: Graph, target: int) -> None:
        self._graph = graph
        self._target = target
        nowhere = np.full(graph.size, np.inf)
        nowhere[target] = 0.0
        self._within, self._settled = [nowhere], False
        self._closed = np.flatnonzero(~graph.transit & (np.arange(graph.size) != target))
        self._choices: dict[tuple[int, int], list[tuple[float, int, int, float]]] = {}

    def _distance_within(self, hops: int) -> Floats:
        """The distance on from each site to the target, over at most `hops` links."""
        graph = self._graph
        while len(self._within) <= hops and not self._settled:
            last = self._within[-1]
            further = last.copy()
            np.minimum.at(further, graph.tail, graph.distance[graph.link] + last[graph.head])
            further[self._closed] = np.inf
            self._settled = np.array_equal(further, last)
            self._within.append(further)
        return self._within[min(hops, len(self._within) - 1)]

    def _next_links(self, site: int, hops: int) -> list[tuple[float, int, int, float]]:
        """The links out of `site`, best first: distance to go, link, next site, length."""
        if (site, hops) not in self._choices:
            graph = self._graph
            arcs = slice(graph.start[site], graph.start[site + 1])
            head, link = graph.head[arcs], graph.link[arcs]
            length = graph.distance[link]
            to_go = length + self._distance_within(hops - 1)[head]
            order = np.lexsort((head != self._target, to_go))[: np.isfinite(to_go).sum()]
            columns = (column[order].tolist() for column in (to_go, link, head, length))
            self._choices[site, hops] = list(zip(*columns, strict=True))
        return self._choices[site, hops]

    def _dead_end(self, stops: tuple[int, ...], hops: int) -> bool:
        graph = self._graph
        usable = ~(np.isin(graph.a, stops[:-1]) | np.isin(graph.b, stops[:-1]))
        return not 0 <= graph.hops_within(self._target, usable)[stops[-1]] <= hops

    def routes_from(self, source: int, hop_limit: int) -> Iterator[Route]:
        """Every route of at most `hop_limit` links, in order of length."""
        hop_limit = min(hop_limit, self._graph.size - 1)
        heap: list[tuple[float, int, int, float, tuple[int, ...], Route, int]] = []
        ticket = count()

        def push(length: float, stops: tuple[int, ...], route: Route, rank: int) -> None:
            choices = self._next_links(stops[-1], hop_limit - len(route))
            while rank < len(choices) and choices[rank][2] in stops:
                rank += 1
            if rank < len(choices):
                estimate = length + choices[rank][0]
                entry = (estimate, -len(route), next(ticket), length, stops, route, rank)
                heapq.heappush(heap, entry)

        push(0.0, (source,), (), 0)
        tried = 0
        while heap:
            _, _, _, length, stops, route, rank = heapq.heappop(heap)
            left = hop_limit - len(route)
            _, link, site, step = self._next_links(stops[-1], left)[rank]
            push(length, stops, route, rank + 1)
            tried += 1
            if site == self._target:
                yield (*route, link)
            elif tried < _PATIENCE or not self._dead_end((*stops, site), left - 1):
                push(length + step, (*stops, site), (*route, link), 0)
