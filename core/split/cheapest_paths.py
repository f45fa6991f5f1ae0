"""The cheapest allowed path of every demand of a problem, for given lengths of the lanes."""

import heapq
import math
from collections import Counter

import numpy as np

from trunkline.core.problem import Problem
from trunkline.core.routing.rules import limits_of, link_latencies
from trunkline.core.routing.walks import shortest_walks
from trunkline.core.routing.ways import may_enter, ways_of
from trunkline.core.split.lanes import Lanes, Path
from trunkline.core.support.arrays import Bools, Floats, Ints


class CheapestPaths:
    """Bellman and Ford's rounds from all roots at once; round h holds the paths of h links or less.

    A demand's root is its first site or, if that makes for fewer roots, its second, from which the
    search runs backwards. The demands with a latency limit or a list of routes are seen to
    `one_by_one`. Listed routes are taken to be allowed.
    """

    def __init__(self, problem: Problem, lanes: Lanes) -> None:
        self.work = 10 * (len(problem.links) + len(problem.demands))
        self._size = size = len(problem.sites)
        self._transit = [site.transit for site in problem.sites]
        self._barred = np.flatnonzero(~np.array(self._transit))
        self._latency: list[float] = link_latencies(problem)[lanes.link].tolist()
        self._limits = [limits_of(demand) for demand in problem.demands]
        self._ends = [(demand.a, demand.b) for demand in problem.demands]
        self._listed = {
            flow: [lanes.path_of(demand, route) for route in demand.routes]
            for flow, demand in enumerate(problem.demands)
            if demand.routes
        }
        self._hops: Ints = np.array([int(min(limit.hops, size)) for limit in self._limits])
        self.one_by_one: Bools = np.array([limit.latency < math.inf for limit in self._limits])
        self.one_by_one[list(self._listed)] = True
        self.has_limits = bool(self.one_by_one.any() or self._hops.min() < size - 1)
        # The arcs that enter each site as (far site, lane); and for a backward search, that leave.
        self._arcs: list[list[list[tuple[int, int]]]] = [[[] for _ in range(size)] for _ in "io"]
        for k, link in enumerate(problem.links):
            for back, (tail, head) in enumerate([(link.a, link.b), (link.b, link.a)]):
                if may_enter(problem, link, tail):
                    self._arcs[0][head].append((tail, lanes.of(k, back)))
                    self._arcs[1][tail].append((head, lanes.of(k, back)))
        self._choose_roots(either_way=ways_of(problem).pooled)
        self._rounds: list[Floats] = []
        self._lengths: list[float] = []
        self._fastest: dict[int, list[float]] = {}

    def _choose_roots(self, *, either_way: bool) -> None:
        starts, ends = (Counter(pair[side] for pair in self._ends) for side in (0, 1))
        if either_way:
            starts = ends = starts + ends
        self._backwards = [(ends[b], b) > (starts[a], a) for a, b in self._ends]
        a, b = (np.array([pair[side] for pair in self._ends]) for side in (0, 1))
        backwards = np.array(self._backwards)
        self._leaf: Ints = np.where(backwards, a, b)
        roots = np.where(backwards, b + self._size * (not either_way), a)
        distinct, self._row = np.unique(roots, return_inverse=True)
        self._way: Ints = distinct // self._size
        self._roots: Ints = distinct % self._size
        self._groups = []
        for way in np.unique(self._way).tolist():
            rows = np.flatnonzero(self._way == way)
            arcs = [each or [(site, -1)] for site, each in enumerate(self._arcs[way])]
            far, lane = np.array([arc for each in arcs for arc in each]).T
            counts = np.array(list(map(len, arcs)))
            self._groups.append((slice(rows[0], rows[-1] + 1), far, lane, counts))

    def measure(self, lengths: Floats) -> Floats:
        """Each demand's least length. It may be more for those seen to one by one."""
        self._lengths, padded = lengths.tolist(), np.append(lengths, np.inf)
        reach = np.full((len(self._roots), self._size), np.inf)
        reach[np.arange(len(reach)), self._roots] = 0.0
        self._rounds = [reach]
        groups = [(rows, far, padded[k], n.cumsum() - n) for rows, far, k, n in self._groups]
        for _ in range(int(self._hops.max())):
            onward, further = self._onward(reach), np.empty_like(reach)
            for rows, far, length, starts in groups:
                through = onward[rows].take(far, axis=1)
                through += length
                np.minimum.reduceat(through, starts, axis=1, out=further[rows])
                self.work += 60 + through.size // 30
            if not (further < reach).any():
                break
            self._rounds.append(reach := np.minimum(further, reach))
        if self._hops.min() >= len(self._rounds) - 1:
            return reach[self._row, self._leaf]
        last = np.minimum(self._hops, len(self._rounds) - 1)
        return np.array(self._rounds)[last, self._row, self._leaf]

    def _onward(self, reach: Floats) -> Floats:
        if len(self._barred):
            reach = reach.copy()
            reach[:, self._barred] = np.inf
            reach[np.arange(len(reach)), self._roots] = 0.0
        return reach

    def least_lengths(self) -> Floats:
        """How short each lane could be made without giving any demand a shorter path.

        That may not hold for a demand with limits, whose path is not the shortest of all.
        """
        reach, least = self._rounds[-1], np.zeros(len(self._lengths) + 1)
        furthest = np.zeros(len(reach))
        np.maximum.at(furthest, self._row, reach[self._row, self._leaf])
        near, onward = np.minimum(reach, furthest[:, None]), self._onward(reach)
        for rows, far, lane, counts in self._groups:
            rise = np.repeat(near[rows], counts, axis=1) - onward[rows].take(far, axis=1)
            np.maximum.at(least, lane, rise.max(axis=0))
            self.work += 150 + rise.size // 50
        return least[:-1]

    def path(self, flow: int, below: float = math.inf) -> tuple[float, Path] | None:
        """A demand's cheapest path as last measured, and its length, if that is under `below`."""
        if flow in self._listed:
            self.work += 5 * len(self._listed[flow])
            path = min(self._listed[flow], key=self._length_of)
        else:
            path, most = self._traced(flow), self._limits[flow].latency
            if most < math.inf and sum(self._latency[lane] for lane in path) > most:
                path = self._fast_enough(flow, below)
        length = self._length_of(path)
        return (length, path) if path and length < below else None

    def _length_of(self, path: Path) -> float:
        return sum(map(self._lengths.__getitem__, path))

    def _traced(self, flow: int) -> Path:
        rounds, row, site = self._rounds, self._row.item(flow), self._leaf.item(flow)
        root, arcs = self._roots.item(row), self._arcs[self._way.item(row)]
        hops, path = min(self._hops.item(flow), len(rounds) - 1), []
        length = rounds[hops].item(row, site)
        while site != root and length < math.inf:
            hops -= 1
            while rounds[hops].item(row, site) == length:
                hops -= 1
            for far, lane in arcs[site]:
                before = rounds[hops].item(row, far)
                if before + self._lengths[lane] == length and (far == root or self._transit[far]):
                    break
            self.work += 10 + len(arcs[site]) // 2
            site, length = far, before
            path.append(lane)
        self.work += 20
        return tuple(path if self._backwards[flow] else reversed(path))

    def _fastest_from(self, source: int) -> list[float]:
        if source not in self._fastest:
            self._fastest[source] = least = [math.inf] * self._size
            for site, taken, _ in shortest_walks(source, self._timed_exits):
                least[site] = taken
            self.work += 6 * len(self._latency)
        return self._fastest[source]

    def _timed_exits(self, site: int) -> list[tuple[int, int, float]]:
        return [(head, lane, self._latency[lane]) for head, lane in self._arcs[1][site]]

    def _fast_enough(self, flow: int, below: float) -> Path:
        """Cheapest first from the far end, keeping each label that is faster or has fewer links."""
        (source, target), limit = self._ends[flow], self._limits[flow]
        fastest, counted = self._fastest_from(source), limit.hops < math.inf
        heap: list[tuple[float, float, int, Path]] = [(0.0, 0.0, target, ())]
        settled: dict[int, list[tuple[float, int]]] = {}
        while heap:
            length, taken, site, path = heapq.heappop(heap)
            if site == source:
                return path
            labels, hops = settled.setdefault(site, []), len(path) * counted
            self.work += 8
            if any(time <= taken and links <= hops for time, links in labels):
                continue
            labels.append((taken, hops))
            if len(path) >= limit.hops or (path and not self._transit[site]):
                continue
            self.work += len(self._arcs[0][site])
            for tail, lane in self._arcs[0][site]:
                further, later = length + self._lengths[lane], taken + self._latency[lane]
                if further < below and later + fastest[tail] <= limit.latency:
                    heapq.heappush(heap, (further, later, tail, (lane, *path)))
        return ()
