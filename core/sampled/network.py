"""The few links that a refitting works on, and the cheapest paths over them."""

import math
from collections.abc import Callable, Collection, Sequence
from functools import cache
from heapq import heappop, heappush

import numpy as np

from trunkline.core.pricing.cost_table import CostTable
from trunkline.core.problem import Demand, Problem, Route
from trunkline.core.routing.restrictions import allowed_routes, has_limit
from trunkline.core.routing.rules import (
    Hazard,
    allowed_links,
    limits_of,
    link_latency,
    planned_failures,
)
from trunkline.core.routing.walks import shortest_walks
from trunkline.core.routing.ways import lane_from, lanes_of, may_enter
from trunkline.core.support.arrays import groups_of

Path = tuple[int, ...]
"""Lanes, in order. The link at position i of `Network.links` has lanes 2i and 2i + 1."""

LanePrice = Callable[[int], float]

_LEAST_RATE = 0.02  # of the mean, so that paths do not wander over links that are paid for anyway


def links_near(problem: Problem, costs: CostTable, count: int) -> set[int]:
    """For each site, the few links on which a usual demand is cheapest."""
    load = np.full(len(problem.links), problem.traffic / len(problem.demands))
    price = costs.step(np.minimum(load, costs.most))[0]
    usable = np.flatnonzero(allowed_links(problem) & (costs.most > 0))
    usable = usable[np.argsort(price[usable], kind="stable")]
    ends = np.stack([each[usable] for each in problem.ends], axis=1).ravel()
    return {index for at in groups_of(ends) for index in usable[at[:count] // 2].tolist()}


class Network:
    """`links` are positions in the problem's, and `costs` is the table of all of those."""

    def __init__(self, problem: Problem, costs: CostTable, links: Collection[int]) -> None:
        self.problem, self.links = problem, sorted(links)
        self.costs = costs.of(np.array(self.links, dtype=np.int64))
        self._number = {index: number for number, index in enumerate(self.links)}
        own = [problem.links[index] for index in self.links]
        self.ends = [(link.a, link.b) for link in own]
        least = _LEAST_RATE * (self.costs.rate.mean() or 1 / problem.traffic)
        self.rate: list[float] = self.costs.rate.clip(least).tolist()
        self._latency = [link_latency(problem, link) for link in own]
        self.at: list[list[int]] = [[] for _ in problem.sites]
        self._exits: list[list[tuple[int, int]]] = [[] for _ in problem.sites]
        self.failures = planned_failures(problem, self.links)
        position = {hazard: number for number, hazard in enumerate(self.failures)}
        self._cut_by = [{position[h] for h in planned_failures(problem, [i])} for i in self.links]
        self._of_site = [position.get(Hazard("site", s), -1) for s in range(len(problem.sites))]
        self._down: list[set[int]] = [set() for _ in self.failures]
        for number, (index, link) in enumerate(zip(self.links, own, strict=True)):
            for failure in self._cut_by[number]:
                self._down[failure].add(number)
            for site in (link.a, link.b):
                self.at[site].append(number)
                if may_enter(problem, link, site):
                    lane = 2 * number + lane_from(problem, index, site) % 2
                    self._exits[site].append((link.other_end(site), lane))
        self._transit = [site.transit for site in problem.sites]
        self.least_rates = cache(lambda site: self._least(site, self.rate))
        self._least_hops = cache(lambda site: self._least(site, [1.0] * len(own)))
        self._least_latency = cache(lambda site: self._least(site, self._latency))

    def path_of(self, demand: Demand, route: Route) -> Path:
        """A route over the problem's links, which must be among these."""
        lanes = lanes_of(self.problem, demand, route)
        return tuple(2 * self._number[lane // 2] + lane % 2 for lane in lanes)

    def route_of(self, path: Path) -> Route:
        """The reverse of `path_of`."""
        return tuple(self.links[lane // 2] for lane in path)

    def cuts(self, demand: Demand, path: Path) -> list[int]:
        """The `failures`, by position, in which the demand leaves this path for its backup."""
        found = set[int]().union(*(self._cut_by[lane // 2] for lane in path))
        return list(found - {self._of_site[demand.a], self._of_site[demand.b]})

    def cheapest(
        self, demand: Demand, price: LanePrice, toll: float, beside: Path | None = None
    ) -> Path:
        """The cheapest path found within the demand's rules, or none. A backup is `beside` a path.

        No lane's `price` may be below `toll` times its link's rate.
        """
        is_backup, barred = beside is not None, set[int]()
        if beside:
            barred = barred.union(*(self._down[k] for k in self.cuts(demand, beside)))
        if not demand.routes:
            return self._search(demand, price, toll, barred, is_backup=is_backup)
        listed = allowed_routes(self.problem, demand, backup=is_backup)
        paths = (self.path_of(demand, r) for r in listed if self._number.keys() >= set(r))
        clear = (path for path in paths if barred.isdisjoint(lane // 2 for lane in path))
        return min(clear, key=lambda path: sum(map(price, path)), default=())

    def _search(
        self, demand: Demand, price: LanePrice, toll: float, barred: set[int], *, is_backup: bool
    ) -> Path:
        """A*, with one label for each site. Under limits it may therefore miss a path."""
        target, to_go = demand.b, self.least_rates(demand.b)
        exits, transit = self._exits, self._transit
        is_limited = has_limit(demand, backup=is_backup)
        paid = [math.inf] * len(to_go)
        heap: list[tuple[float, float, int, Path]] = [(0.0, 0.0, demand.a, ())]
        paid[demand.a] = 0.0
        while heap:
            _, cost, site, path = heappop(heap)
            if site == target:
                return path
            for after, lane in exits[site] if cost <= paid[site] else ():
                if paid[after] <= cost or lane >> 1 in barred:
                    continue
                is_open = after == target or transit[after]
                if is_open and (then := cost + price(lane)) < paid[after]:
                    longer = (*path, lane)
                    if not is_limited or self._may_end(demand, longer, after, is_backup=is_backup):
                        paid[after] = then
                        heappush(heap, (then + toll * to_go[after], then, after, longer))
        return ()

    def _may_end(self, demand: Demand, path: Path, site: int, *, is_backup: bool) -> bool:
        """Whether a path that has come to this site could go on within the demand's limits."""
        hops, latency = limits_of(demand, backup=is_backup)
        if len(path) + self._least_hops(demand.b)[site] > hops:
            return False
        taken = sum(self._latency[lane // 2] for lane in path)
        return taken + self._least_latency(demand.b)[site] <= latency

    def _least(self, target: int, lengths: Sequence[float]) -> list[float]:
        """From each site, whichever way its links may be crossed."""

        def exits(site: int) -> list[tuple[int, int, float]]:
            links = self.at[site] if site == target or self._transit[site] else ()
            return [(sum(self.ends[link]) - site, link, lengths[link]) for link in links]

        far = {site: length for site, length, _ in shortest_walks(target, exits)}
        return [far.get(site, math.inf) for site in range(len(self.at))]
