"""The relaxation of the routing: with a potential per demand and site, each link is a knapsack.

A demand is worth the difference of its potentials across a link, per unit. The link picks the
level whose cost, less the worth of its best fractional filling, is least.
"""

import numpy as np
from numpy.typing import NDArray

from trunkline.core.bounds.flow import copies_of, lane_share, least_rates
from trunkline.core.bounds.levels import Levels
from trunkline.core.pricing.staircase import SLACK
from trunkline.core.problem import Problem
from trunkline.core.routing.paths import Graph
from trunkline.core.support.arrays import Floats, Ints


class Knapsacks:
    """Potentials are indexed by site and demand. A protected demand is a flow of two."""

    def __init__(self, problem: Problem, levels: Levels) -> None:
        self._problem, self._levels = problem, levels
        self._demands = [demand for demand in problem.demands if demand.volume]
        graph = Graph(problem)
        self.a, self.b = graph.a, graph.b
        self.source: Ints = np.array([demand.a for demand in self._demands])
        self.target: Ints = np.array([demand.b for demand in self._demands])
        self.volume: Floats = np.array([demand.volume for demand in self._demands], dtype=float)
        self.volume *= lane_share(problem)
        self.copies: Floats = np.array([float(copies_of(problem, d)) for d in self._demands])
        self.supply: Floats = np.zeros((graph.size, len(self._demands)))
        self.supply[self.target, np.arange(len(self._demands))] = self.copies
        self.supply[self.source, np.arange(len(self._demands))] = -self.copies
        self._allowed = self._allowed_arcs(graph)
        smallest_first = np.cumsum(np.sort(self.volume))
        self._depth = min(
            int(np.searchsorted(smallest_first, levels.most.max())) + 2, len(self.volume)
        )
        self._index_bits = (1 << len(self.volume).bit_length()) - 1
        # The load up to which a level's own cost is above what the link's rate would charge.
        rate, spent = levels.rate[:, None], (levels.cost - levels.opening[:, None]).clip(0)
        covered = np.divide(spent, rate, out=np.full_like(spent, np.inf), where=rate > 0)
        self._covered = np.minimum(levels.installed[:, None] + covered * (1 + 1e-12), levels.most)
        self._covered[:, 0] = levels.most[:, 0]
        self._has_wide_levels = bool((self._covered < levels.most).any())

    def _allowed_arcs(self, graph: Graph) -> NDArray[np.bool_] | None:
        """By direction, link and demand: whether the demand could go that way. None if all can."""
        fits = self._levels.most[:, -1:] + SLACK >= self.volume
        fits |= self._problem.routing != "single"
        allowed = np.stack([fits, fits])
        for column, demand in enumerate(self._demands):
            if demand.routes:
                listed = np.zeros((2, len(self.a)), dtype=bool)
                for route in demand.routes:
                    for link, site in zip(route, self._problem.stops(demand, route), strict=False):
                        listed[int(site != self.a[link]), link] = True
                allowed[:, :, column] &= listed
            if demand.max_hops and not demand.protect:
                out, home = graph.hops_to(demand.a), graph.hops_to(demand.b)
                allowed[0, :, column] &= out[self.a] + home[self.b] < demand.max_hops
                allowed[1, :, column] &= out[self.b] + home[self.a] < demand.max_hops
        return None if allowed.all() else allowed

    def starting_potentials(self) -> Floats:
        """Potentials at which the dual is the flow bound."""
        rates = np.nan_to_num(least_rates(self._problem), posinf=0.0) / lane_share(self._problem)
        longest = rates[self.source, self.target]
        out, home = rates[:, self.source], rates[:, self.target]
        potentials: Floats = (np.minimum(out, longest) - np.minimum(home, longest)) / 2
        return potentials

    def delivered(self, potentials: Floats) -> float:
        """The part of the dual that does not depend on the links' choices."""
        return float((potentials * self.supply).sum(axis=0) @ self.volume) + self._levels.idle

    def fill(self, potentials: Floats, links: Ints, reward: Floats) -> tuple[Floats, Floats]:
        """Solve the knapsacks of `links`, where `reward` lowers the cost of each link and level.

        Returns the value of each link and level, and the subgradient: by site and demand, the
        flow still to arrive when each link takes its best level.
        """
        levels, rows = self._levels, np.arange(len(links))
        worth, order = self._best_demands(potentials, links)
        volume = self.volume[order]
        filled, earned = np.zeros((2, len(links), self._depth + 1))
        np.cumsum(volume, axis=1, out=filled[:, 1:])
        np.cumsum(volume * worth, axis=1, out=earned[:, 1:])
        cost, load = levels.cost[links], levels.most[links]
        if self._has_wide_levels:
            rate, covered = levels.rate[links, None], self._covered[links]
            load = np.clip((volume * (worth > rate)).sum(axis=1, keepdims=True), covered, load)
            cost = cost + rate * (load - covered)
        load = np.minimum(load + SLACK, filled[:, -1:])
        # One interpolation serves all links, laid end to end.
        shift = rows[:, None] * (2 * filled[:, -1].max())
        value = cost - reward - np.interp(load + shift, (filled + shift).ravel(), earned.ravel())
        taken = load[rows, value.argmin(axis=1)]
        busy = np.flatnonzero(taken)
        share = ((taken[busy, None] - filled[busy, :-1]) / volume[busy]).clip(0, 1)
        imbalance = self._imbalance(potentials, links[busy], order[busy], share * (worth[busy] > 0))
        return value, imbalance

    def _best_demands(self, potentials: Floats, links: Ints) -> tuple[Floats, Ints]:
        """For each link, the worth and the number of the demands that could fill it, best first."""
        worth = potentials[self.b[links]]
        worth -= potentials[self.a[links]]
        if self._allowed is not None:
            worth *= np.where(worth > 0, self._allowed[0, links], self._allowed[1, links])
        np.abs(worth, out=worth)
        # Sorting is far quicker than argsort, so each demand's number rides in the last bits of
        # its worth. Setting those bits afterwards rounds the worth up, which keeps the bound valid.
        keys = worth.view(np.int64)
        keys &= ~self._index_bits
        keys |= np.arange(len(self.volume))
        if len(self.volume) > 3 * self._depth:
            keys.partition(-self._depth, axis=1)
            keys = keys[:, -self._depth :]
        keys.sort(axis=1)
        best = keys[:, : -self._depth - 1 : -1]
        worth = (best | self._index_bits).view(np.float64) - self._levels.unit[
            links, None
        ] / lane_share(self._problem)
        return np.where(worth > 1e-300, worth, 0.0), best & self._index_bits

    def _imbalance(self, potentials: Floats, links: Ints, demands: Ints, share: Floats) -> Floats:
        rows, columns = np.nonzero(share)
        count, demand = len(self.volume), demands[rows, columns]
        at_a, at_b = self.a[links[rows]] * count + demand, self.b[links[rows]] * count + demand
        flat = potentials.ravel()
        flow = np.copysign(share[rows, columns], flat[at_b] - flat[at_a])
        net = np.bincount(np.concatenate([at_a, at_b]), np.concatenate([flow, -flow]), flat.size)
        return self.supply + net.reshape(self.supply.shape)
