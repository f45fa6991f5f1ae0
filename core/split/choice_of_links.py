"""Which links to route on first, and which to search together, if there are too many for once."""

import numpy as np

from trunkline.core.pricing.offers import most_loads
from trunkline.core.problem import Problem
from trunkline.core.routing.paths import ranks_at_sites
from trunkline.core.routing.restrictions import allowed_routes
from trunkline.core.split.loading import Loading
from trunkline.core.split.parameters import RegionParameters
from trunkline.core.support.arrays import Bools, Floats, Ints


class LinkChooser:
    """It picks among the `usable` links: those that could carry something."""

    def __init__(self, problem: Problem, rng: np.random.Generator, p: RegionParameters) -> None:
        self._problem, self._rng, self._p = problem, rng, p
        self.usable: Ints = np.flatnonzero(most_loads(problem))
        self._a, self._b = (end[self.usable] for end in problem.ends)
        self._distance = problem.distances[self.usable]
        self._standing = np.isin(self.usable, problem.standing_links)
        self.work = len(problem.links)

    def nearest(self, count: int) -> list[int]:
        """Each site's shortest links, a tree that joins all, and the listed and standing links."""
        problem, order = self._problem, np.argsort(self._distance, kind="stable")
        rank = ranks_at_sites(len(problem.sites), self._a[order], self._b[order])
        chosen = self._standing | self._tree(order)
        chosen[order[rank < count]] = True
        listed = [k for d in problem.demands for route in allowed_routes(problem, d) for k in route]
        self.work += 3 * len(order) + 10 * len(listed)
        return list(self.usable[chosen | np.isin(self.usable, listed)].tolist())

    def _tree(self, order: Ints) -> Bools:
        group, chosen = np.arange(len(self._problem.sites)), np.zeros(len(order), dtype=bool)
        while len(order := order[group[self._a[order]] != group[self._b[order]]]):
            for link in order[: 4 * len(group)].tolist():
                if (one := group[self._a[link]]) != (other := group[self._b[link]]):
                    group[group == one], chosen[link] = other, True
        return chosen

    def around(self, loading: Loading, link: int, sites: int, spare: int) -> list[int]:
        """The loaded links among so many `sites` round `link`, and `spare` empty ones."""
        carried = np.zeros(len(self.usable))
        carried[self.usable.searchsorted(list(loading.carried))] = list(loading.carried.values())
        inside = self._grow(link, carried, sites)
        among = inside[self._a] & inside[self._b]
        empty = np.flatnonzero(among & (carried == 0))
        # Short links between busy sites are the likeliest to be worth leasing.
        at = np.bincount(self._a, carried, len(inside)) + np.bincount(self._b, carried, len(inside))
        busy = np.minimum(at[self._a[empty]], at[self._b[empty]]) + 1e-3 * carried.max()
        appeal = busy ** self._rng.uniform(0.0, 0.7) / (self._distance[empty] + 1e-9)
        appeal *= np.exp(self._rng.normal(0.0, 0.4, len(empty))) * (1 + 3 * self._standing[empty])
        chosen = among & (carried > 0)
        chosen[empty[np.argsort(-appeal, kind="stable")[:spare]]] = True
        self.work += 1000 + 150 * sites + len(carried) // 4
        return list(self.usable[chosen].tolist())

    def _grow(self, link: int, carried: Floats, count: int) -> Bools:
        """Add sites along loaded links, the busier the likelier, or now and then a near one."""
        rng, first = self._rng, self._problem.links[link]
        inside = np.zeros(len(self._problem.sites), dtype=bool)
        inside[[first.a, first.b]] = True
        near = np.full(len(inside), np.inf)
        for site in (first.a, first.b):
            at = np.flatnonzero((self._a == site) | (self._b == site))
            np.minimum.at(near, self._a[at] + self._b[at] - site, self._distance[at])
        loaded = np.flatnonzero(carried)
        a, b, by_distance = self._a[loaded], self._b[loaded], rng.uniform(0.0, self._p.by_distance)
        appeal = carried[loaded] ** rng.uniform(0.0, 1.5) / rng.exponential(size=len(loaded))
        for _ in range(count - 2):
            near[inside] = np.inf
            leaving = np.flatnonzero(inside[a] != inside[b])
            if near.min() < np.inf and (not len(leaving) or rng.random() < by_distance):
                inside[near.argmin()] = True
            elif len(leaving):
                best = leaving[appeal[leaving].argmax()]
                inside[[a[best], b[best]]] = True
            else:
                leaving = np.flatnonzero(inside[self._a] != inside[self._b])[:1]
                inside[self._a[leaving]] = inside[self._b[leaving]] = True
        return inside
