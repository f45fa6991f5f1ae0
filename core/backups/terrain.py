"""What every sketch needs to know of a problem, as tables by site."""

from functools import cached_property

import numpy as np

from trunkline.core.pricing.cost_table import CostTable
from trunkline.core.problem import Problem
from trunkline.core.routing.pairs import traffic_sent
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.routing.ways import ways_of
from trunkline.core.search.tree_prices import TreePrices
from trunkline.core.support.arrays import Floats

_MOST_NEIGHBOURS = 150


class Terrain:
    """`traffic` is what a link between each two sites would need for their own demands.

    `protected` is the part of it that has backups. A load in a failure needs what
    `failure_ratio` times as much needs normally.
    """

    def __init__(self, problem: Problem, costs: CostTable) -> None:
        self.problem, self.costs = problem, costs
        self.is_shared = scheme_of(problem).shared
        self.traffic = self._between([demand.volume for demand in problem.demands])
        self.protected = self._between([d.volume * d.protect for d in problem.demands])
        self.transit = [site.transit for site in problem.sites]
        self.failure_ratio = float(np.median(costs.failure_ratio)) if self.is_shared else 1.0

    def _between(self, volumes: list[float]) -> Floats:
        sent = traffic_sent(self.problem, volumes)
        return sent + sent.T if ways_of(self.problem).pooled else np.maximum(sent, sent.T)

    @cached_property
    def prices(self) -> TreePrices:
        """The price of any load between any two sites."""
        return TreePrices(self.problem, self.costs)

    def prices_at(self, load: float) -> Floats:
        """Those of one load, by pair of sites."""
        level = min(int(self.prices.loads.searchsorted(load)), len(self.prices.loads) - 1)
        return np.asarray(self.prices.price[level][self.prices.kind])

    @cached_property
    def step_sizes(self) -> Floats:
        """For each cell of the prices' table, the largest load that costs no more."""
        price, loads = self.prices.price, self.prices.loads
        is_last = np.vstack([price[1:] != price[:-1], np.ones((1, price.shape[1]), dtype=bool)])
        return np.minimum.accumulate(np.where(is_last, loads[:, None], np.inf)[::-1])[::-1]

    def neighbours(self, load: float) -> list[list[int]]:
        """The sites with traffic that each site has a link to, the cheapest at this load first."""
        is_near = (self.prices.link >= 0) & self.traffic.any(axis=1)
        order = np.where(is_near, self.prices_at(load), np.inf).argsort(axis=1, kind="stable")
        counts = is_near.sum(axis=1).clip(max=_MOST_NEIGHBOURS).tolist()
        return [order[site, :count].tolist() or [site] for site, count in enumerate(counts)]
