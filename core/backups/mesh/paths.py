"""Cheapest routes on a few links for many demands at once, each at prices of its own."""

import numpy as np

from trunkline.core.backups.mesh.flow import Singles
from trunkline.core.problem import Problem, Route
from trunkline.core.routing.rules import risk_groups
from trunkline.core.routing.ways import ways_of
from trunkline.core.support.arrays import Ints


class Lanes:
    """The lanes of the given links. A route is a row with a 1 for each lane that it takes.

    `link` has each lane's link. `failures` has, by lane and failure, whether that cuts the lane.
    """

    def __init__(self, problem: Problem, links: Ints) -> None:
        self._problem, self.work, sites = problem, 0, np.arange(len(problem.sites))
        a, b = (end[links] for end in problem.ends)
        self.link: Ints = links if ways_of(problem).pooled else np.tile(links, 2)
        # Each site also has a step to itself, so that none is without one.
        head = np.concatenate([b, a, sites])
        order = head.argsort(kind="stable")
        self._head, self._tail = head[order], np.concatenate([a, b, sites])[order]
        self._lane = order % len(self.link)
        self._firsts = self._head.searchsorted(sites)
        self._is_loop = order >= 2 * len(links)
        is_transit = np.array([site.transit for site in problem.sites])
        self._only_first = np.flatnonzero(~is_transit[self._tail])
        cut = [self.link[:, None] == links]
        groups = (np.isin(self.link, each)[:, None] for each in risk_groups(problem).values())
        cut += (group for group in groups if group.any())
        self._first_site = sum(each.shape[1] for each in cut)
        if problem.disjoint == "site":
            a, b = (end[self.link, None] for end in problem.ends)
            cut.append((a == sites) | (b == sites))
        self.failures: Singles = np.hstack(cut).astype(np.float32)

    def cutting(self, routes: Singles, source: Ints, target: Ints) -> Singles:
        """By route and failure, whether that calls on the backup. Its own sites' do not."""
        cut = np.minimum(routes @ self.failures, 1.0)
        np.put_along_axis(cut, self.own_failures(source, target), 0.0, axis=1)
        return np.asarray(cut)

    def own_failures(self, source: Ints, target: Ints) -> Ints:
        """For each demand the failures of its two sites, where sites may fail."""
        sites = np.column_stack([source, target])
        return self._first_site + (sites if self._problem.disjoint == "site" else sites[:, :0])

    def cheapest(self, prices: Singles, source: Ints, target: Ints) -> Singles:
        """A route for each row of prices, which are above 0; empty where there is none.

        This is Bellman and Ford's method, with a column for each demand.
        """
        price, column = np.ascontiguousarray(prices.T)[self._lane], np.arange(len(source))
        price[self._is_loop] = np.inf
        if len(steps := self._only_first):
            price[steps] = np.where(self._tail[steps, None] == source, price[steps], np.inf)
        least = np.full((len(self._firsts), len(source)), np.inf, np.float32)
        least[source, column] = 0.0
        while True:
            through = least[self._tail] + price
            found = np.minimum.reduceat(through, self._firsts)
            self.work += 30 + through.size // 110
            if not (found < least).any():
                break
            np.minimum(least, found, out=least)
        found[np.isinf(found)] = np.nan  # no step equals it
        # A price that is lost in rounding must not close a loop.
        is_best = (through == found[self._head]) & (least[self._tail] < through)
        number = np.arange(len(price), dtype=np.int32)[:, None]
        last = np.maximum.reduceat(np.where(is_best, number, -1), self._firsts)
        return self._traced(last, source, target)

    def _traced(self, last: Ints, source: Ints, target: Ints) -> Singles:
        routes = np.zeros((len(source), len(self.link)), np.float32)
        row, site = np.arange(len(source)), target
        while len(row):
            step = last[site, row]
            routes[row, self._lane[step]] = 1.0
            routes[row[step < 0]] = 0.0
            site = self._tail[step]
            goes_on = (site != source[row]) & (step >= 0)
            row, site = row[goes_on], site[goes_on]
        return routes

    def in_order(self, routes: Singles, source: Ints) -> list[Route]:
        """The routes as their links, from each source."""
        rows, lanes = routes.nonzero()
        links, found = self.link[lanes], list[Route]()
        steps = np.column_stack([links, *(end[links] for end in self._problem.ends)]).tolist()
        bounds = rows.searchsorted(np.arange(len(routes) + 1)).tolist()
        for site, first, end in zip(source.tolist(), bounds, bounds[1:], strict=False):
            left, route = steps[first:end], []
            while left:
                link, a, b = step = next(step for step in left if site in step[1:])
                left.remove(step)
                route.append(link)
                site = a + b - site
            found.append(tuple(route))
        return found
