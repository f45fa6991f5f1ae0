"""The links that matter: a smaller problem for the search, where nearly all links are of no use.

Only the search works on it. The bound always covers the whole problem.
"""

import contextlib
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from trunkline.core.carriers import carriers_on
from trunkline.core.errors import NoDesignError
from trunkline.core.pricing.cost_table import CostTable
from trunkline.core.problem import Problem, Route
from trunkline.core.routing.feasibility import Routing, first_routes
from trunkline.core.routing.pairs import least_by_pair, traffic_matrix
from trunkline.core.routing.restrictions import has_limit, is_restricted
from trunkline.core.routing.rules import allowed_links
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.search.parameters import USUAL, ShortlistParameters
from trunkline.core.support.arrays import Bools, Floats, Ints


class Shortlist:
    """`problem` has the chosen `links`, and `first` its first routes. It has all of `given`."""

    def __init__(
        self,
        whole: Problem,
        costs: CostTable,
        first: Routing,
        given: Sequence[Routing],
        p: ShortlistParameters = USUAL.shortlist,
    ) -> None:
        self.problem, self.first = whole, first
        self.links: Ints = np.arange(len(whole.links))
        sharing = scheme_of(whole).sized_by_failures
        enough = max(p.few_links, 0 if sharing else p.links_per_demand * len(whole.demands))
        if len(whole.links) <= enough:
            return
        chosen = _chosen(whole, costs, first, given, p)
        if len(set(used := _links_of([first]))) > p.first_links_per_site * len(whole.sites):
            with contextlib.suppress(NoDesignError):
                self._keep(whole, chosen)
                self.first = first_routes(self.problem)
                return
        chosen[used] = True
        self._keep(whole, chosen)
        self.first = self.inward(first)

    def _keep(self, whole: Problem, chosen: Bools) -> None:
        self.links = np.flatnonzero(chosen)
        demands = tuple(
            replace(d, routes=tuple(self._inward(d.routes))) if d.routes else d
            for d in whole.demands
        )
        links = tuple(whole.links[index] for index in self.links.tolist())
        self.problem = replace(whole, links=links, demands=demands)

    def _inward(self, routes: Sequence[Route]) -> list[Route]:
        return [tuple(self.links.searchsorted(route).tolist()) for route in routes]

    def inward(self, routing: Routing) -> Routing:
        """The routing of the whole problem, in this one's links."""
        return Routing(*map(self._inward, routing)) if self._is_cut else routing

    def outward(self, routing: Routing) -> Routing:
        """The reverse of `inward`."""
        if not self._is_cut:
            return routing
        link = self.links.tolist().__getitem__
        return Routing(*([tuple(map(link, route)) for route in each] for each in routing))

    @property
    def _is_cut(self) -> bool:
        return bool(self.links[-1] >= len(self.links))


def _links_of(routings: Sequence[Routing]) -> list[int]:
    return [link for routing in routings for each in routing for route in each for link in route]


def _chosen(
    problem: Problem,
    costs: CostTable,
    first: Routing,
    given: Sequence[Routing],
    p: ShortlistParameters,
) -> Bools:
    """Each site's cheapest links, those to near hubs and networks, and all that routes need."""
    size, (a, b) = len(problem.sites), problem.ends
    traffic = traffic_matrix(problem).sum(axis=1)
    small = np.full(len(a), np.median(traffic[traffic > 0]))
    price = costs.opening + costs.trunk_price + costs.unit * small + 1e-9 * problem.distances
    price[~allowed_links(problem) | (costs.most <= 0)] = np.inf
    apart = least_by_pair(size, a, b, price)
    np.fill_diagonal(apart, np.inf)
    apart[:, [not site.transit for site in problem.sites]] = np.inf
    hubs, rows = _hubs(problem, apart, traffic, given), np.arange(size)[:, None]
    neighbours, homes = p.neighbours, p.hubs_per_site
    if scheme_of(problem).sized_by_failures:
        neighbours, homes = p.neighbours_when_sharing, p.hubs_per_site_when_sharing
    wanted = np.zeros((size, size), dtype=bool)
    wanted[rows, apart.argsort(axis=1, kind="stable")[:, :neighbours]] = True
    wanted[rows, hubs[apart[:, hubs].argsort(axis=1, kind="stable")[:, :homes]]] = True
    wanted[np.ix_(hubs, hubs)] = True
    wanted[:, [site.network for site in problem.sites]] = True
    chosen: Bools = (wanted[a, b] | wanted[b, a]) & np.isfinite(price)
    chosen[[*problem.standing_links, *_links_of(given), *_naming_carriers(problem)]] = True
    for demand, route, backup in zip(problem.demands, *first, strict=True):
        if is_restricted(demand) or has_limit(demand, backup=True):
            chosen[[link for each in (route, backup, *demand.routes) for link in each]] = True
    return chosen


def _naming_carriers(problem: Problem) -> list[int]:
    """A link of each carrier, since a problem may choose only among those that it has."""
    links = enumerate(problem.links if problem.only_carriers or problem.without_carriers else ())
    return list({key: index for index, link in links for key in carriers_on([link])}.values())


def _hubs(problem: Problem, apart: Floats, traffic: Floats, given: Sequence[Routing]) -> Ints:
    """The sites that most traffic passes through in `given`, and as many spread among the rest."""
    through, count = traffic.copy(), math.isqrt(len(traffic))
    for routing in given[:1]:
        for demand, route in zip(problem.demands, routing.routes, strict=True):
            through[problem.stops(demand, route)[1:-1]] += demand.volume
    hubs = np.argsort(-through, kind="stable")[:count].tolist()
    away = np.nan_to_num(apart, posinf=apart[np.isfinite(apart)].max(initial=0.0))
    away -= away.min()
    for _ in range(count):
        nearest = away[:, hubs].min(axis=1)
        nearest[hubs] = 0.0
        hubs.append(int((nearest * np.sqrt(traffic)).argmax()))
    return np.unique(hubs)
