"""The links that a design may have: which are near each site, and what they would cost."""

from statistics import median

import numpy as np

from trunkline.core.metric.build import roots_of
from trunkline.core.pricing.cost_table import CostTable
from trunkline.core.problem import Problem
from trunkline.core.routing.kept import kept_metrics
from trunkline.core.routing.pairs import traffic_sent
from trunkline.core.routing.rules import allowed_links
from trunkline.core.routing.shortest import Metrics
from trunkline.core.routing.ways import ways_of
from trunkline.core.search.build import build_prices
from trunkline.core.search.kernel.links import step_for

Chosen = dict[int, int]
"""A metric for each of some links, by their positions. In a change, 0 takes a link down."""

_MOST_EXACT_LINKS = 2000
_TYPICAL_METRIC = 2500  # of a link that carries one site's traffic: ties are then rare


class Candidates:
    """`near` has each site's usable links, cheapest first by their `entry` price.

    That is the price for the `typical` traffic of one site. `scale` is what a site pays for it.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self.roots, self.kept = problem, roots_of(problem), kept_metrics(problem)
        self.one_way = ways_of(problem).one_way
        is_large = len(problem.links) > _MOST_EXACT_LINKS
        self.costs = costs = CostTable(problem, problem.traffic, approximate=is_large)
        self.prices = build_prices(problem, costs)
        self.a: list[int] = problem.ends[0].tolist()
        self.b: list[int] = problem.ends[1].tolist()
        sent = traffic_sent(problem)
        out, back = sent.sum(axis=1), sent.sum(axis=0)
        traffic = out + back if ways_of(problem).pooled else np.maximum(out, back)
        self.traffic: list[float] = traffic.tolist()
        self.typical = float(np.median(traffic[traffic > 0]))
        load = np.minimum(self.typical, costs.most)
        price, size = costs.step(load)
        entry = price + costs.unit * load
        is_usable = allowed_links(problem) & (costs.most > 0)
        self.entry: list[float] = np.where(is_usable, entry, np.inf).tolist()
        self._list_by_site(np.flatnonzero(is_usable), entry)
        nearest = [link for links in self.near for link in links[:3]]
        paid = [link for link in nearest if entry[link] > 0]
        self.scale = float(np.median(entry[paid])) if paid else 1.0
        self._typical_rate = float(np.median(entry[paid] / size[paid])) if paid else 1.0
        self._unit: list[float] = costs.unit.tolist()
        if self.kept:
            unusual = (m / self.natural_metric(k, self.typical) for k, (m, _) in self.kept.items())
            self._typical_rate /= median(unusual)

    def _list_by_site(self, usable: np.ndarray, entry: np.ndarray) -> None:
        sites, (a, b) = len(self.problem.sites), self.problem.ends
        links = usable[np.lexsort((self.problem.distances[usable], entry[usable]))]
        ends = np.stack([a[links], b[links]], axis=1).ravel()
        order = np.argsort(ends, kind="stable")
        starts = np.searchsorted(ends[order], np.arange(1, sites))
        self.near: list[list[int]] = [p.tolist() for p in np.split(links[order // 2], starts)]
        pairs = np.minimum(a, b)[links] * sites + np.maximum(a, b)[links]
        distinct, firsts = np.unique(pairs, return_index=True)
        between = np.full((sites, sites), -1)
        between.flat[distinct] = links[firsts]
        self.between: list[list[int]] = np.maximum(between, between.T).tolist()
        """The cheapest link between each two sites, or -1."""

    def other_end(self, link: int, site: int) -> int:
        """The end that is not `site`."""
        return self.a[link] + self.b[link] - site

    def price(self, link: int, need: float) -> float:
        """What the link would cost at this load, with a penalty if it does not fit."""
        return step_for(self.prices, link, need)[0] + self._unit[link] * need

    def natural_metric(self, link: int, need: float) -> float:
        """In proportion to the price of a unit of capacity, to keep traffic on large links."""
        cost, capacity = step_for(self.prices, link, need)
        rate = (cost or self.scale / 2) / max(capacity, need, self.typical / 4) + self._unit[link]
        return _TYPICAL_METRIC * rate / self._typical_rate

    def both_ways(self, link: int, metric: int) -> tuple[int, int | None]:
        """The link's metric and reverse metric, if this one is chosen for it."""
        return self.kept.get(link) or (metric, None if self.one_way else metric)

    def metrics(self, chosen: Chosen) -> Metrics:
        """The same, for all the links."""
        return {link: self.both_ways(link, chosen[link]) for link in sorted(chosen)}
