"""What the bound knows of a problem, as arrays: usable links, their levels, and the traffic."""

from functools import cached_property

import numpy as np

from trunkline.core.bounds.flow import lane_share
from trunkline.core.bounds.levels import Levels
from trunkline.core.pricing.cost_table import CostTable
from trunkline.core.pricing.staircase import SLACK
from trunkline.core.problem import Problem
from trunkline.core.routing.distances import distances_from
from trunkline.core.routing.pairs import least_by_pair, sum_by_pair
from trunkline.core.routing.restrictions import is_restricted
from trunkline.core.routing.rules import allowed_links
from trunkline.core.routing.scheme import Scheme, scheme_of
from trunkline.core.routing.ways import ways_of
from trunkline.core.support.arrays import Bools, Floats, Ints

MOST_CELLS_UNSCREENED = 1_000_000  # links x levels
_MOST_FREE_SIZES = 50


class Network:
    """Links are numbered among the `usable` ones, and demands among those with traffic.

    Every cut must hold the `traffic` that leaves its one side, and the traffic that enters it.
    Without any one of its links it must still hold the `protected` traffic, to which each demand
    adds its `surviving` volume. If backups are dedicated, `single` is the traffic without them.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self.sites = problem, len(problem.sites)
        most = problem.traffic  # no link carries a demand twice
        table = CostTable(problem, most, approximate=True)
        self.idle = float(table.idle.sum())
        self.usable: Ints = np.flatnonzero(allowed_links(problem) & (table.most > 0))
        table = table.of(self.usable)
        self.a, self.b = (end[self.usable] for end in problem.ends)
        self.rate = np.where(table.free > 0, 0.0, table.rate) * lane_share(problem) + table.unit
        ways, scheme = ways_of(problem), scheme_of(problem)
        self.pooled, self.duplex, self.directed = ways.pooled, ways.duplex, ways.one_way
        failure_ratio = float(table.failure_ratio.min(initial=1.0))
        self._read_demands(scheme, failure_ratio)
        self.levels = Levels(table, most, self.typical_load)
        self.screened = len(self.usable) * self.levels.size.shape[1] > MOST_CELLS_UNSCREENED
        self.splits, self.unsplit = scheme.splits, not (scheme.splits or self.screened)
        # Whether the routes after any failure are a routing like the first, at no further cost.
        self.reroutes_all = (
            scheme.sized_by_failures
            and failure_ratio == 1
            and not table.unit.any()
            and all(demand.protect and not is_restricted(demand) for demand in self.demands)
        )
        self.slack = 2 * SLACK * len(self.usable)
        # No design costs as much as this, since no link's cost falls as its load grows.
        fullest = np.minimum(table.most, most)
        self.ceiling = 2 * (self.idle + float((table.price(fullest) + table.unit * most).sum())) + 1
        load = np.full(len(self.usable), self.typical_load)
        self.price: Floats = table.price(np.minimum(load, fullest)) - table.idle
        self.typical_price = float(self.price.mean() if self.price.any() else 1.0)

    @cached_property
    def hubs(self) -> Bools | None:
        """A few sites at which nearly all the traffic of the others ends, if there are such."""
        traffic, hubs = self.pair_traffic, np.zeros(self.sites, dtype=bool)
        left, served = traffic.sum(axis=1), np.zeros(self.sites)
        for _ in range(max(1, self.sites // 4)):
            hub = int(np.where(hubs, -1, left).argmax())
            hubs[hub], left, served = True, left - traffic[hub], served + traffic[hub]
            rest, ended = left[~hubs], served[~hubs].sum()
            # One more is taken if most of the traffic that is left ends there.
            is_last = rest.max(initial=0) <= max(0.25 * rest.sum(), 0.03 * ended)
            if rest.sum() <= 0.2 * ended and (is_last or hubs.sum() == max(1, self.sites // 4)):
                return hubs
        return None

    @property
    def suits_transit(self) -> bool:
        """Whether most sites need only a few circuits, and have traffic with many others."""
        sizes = self.levels.circuit_sizes
        few = len(sizes) > 0 and self.typical_load < 3 * sizes[-1]
        return bool(few) and self.hubs is None and not self.screened

    @cached_property
    def is_free(self) -> Bools:
        """By demand: whether it has one route, and may take any."""
        return np.asarray((self.copies == 1) & [not is_restricted(d) for d in self.demands])

    @property
    def suits_untangling(self) -> bool:
        """Whether designs may be nearly trees: a circuit holds the traffic of several sites, and
        most of it is free and has no backup."""
        if not (self.pooled and self.suits_transit):
            return False
        plain = self.volume[self.is_free & (self.surviving == 0)].sum() / self.volume.sum()
        return bool(plain > 0.5 and 3 * self.typical_load < self.levels.circuit_sizes[-1])

    def _read_demands(self, scheme: Scheme, failure_ratio: float) -> None:
        # A demand within the slack of nothing needs no circuit, so it is left out.
        self.demands = demands = [d for d in self.problem.demands if d.volume > 2 * SLACK]
        self.source: Ints = np.array([d.a for d in demands], dtype=np.int64)
        self.target: Ints = np.array([d.b for d in demands], dtype=np.int64)
        self.volume: Floats = np.array([d.volume for d in demands], dtype=float)
        self.copies: Floats = np.array([scheme.copies(d) for d in demands], dtype=float)
        self.traffic = self._matrix(self.volume * self.copies)
        self.site_traffic: Floats = np.maximum(self.traffic.sum(0), self.traffic.sum(1))
        busy = self.site_traffic[self.site_traffic > 0]
        self.typical_load = float(np.median(busy)) if len(busy) else 0.0
        self.surviving: Floats = self.volume * [d.protect for d in demands]
        self.surviving *= failure_ratio if scheme.shared else 1.0
        self.protected = self._matrix(self.surviving) if self.surviving.any() else None
        self.single = self._matrix(self.volume) if (self.copies > 1).any() else None

    def least_holding(self, volume: Floats) -> Floats:
        """The least capacity that a link may have, if it holds each of these volumes."""
        least = (volume * (1 - 1e-12) - 2 * SLACK).clip(0)
        free = np.unique(self.levels.free)
        if len(free) > _MOST_FREE_SIZES:
            return np.asarray(least)
        offered = np.union1d(free[:, None] + self.levels.sizes, [0.0, np.inf])
        found = np.minimum(offered[np.searchsorted(offered, least)], self.levels.listed_to)
        return np.asarray(np.maximum(least, found))

    def _matrix(self, volume: Floats) -> Floats:
        sent = sum_by_pair(self.sites, self.source, self.target, volume)
        return sent + sent.T if self.pooled else sent

    @cached_property
    def pair_traffic(self) -> Floats:
        """For every two sites, what they add to the capacity of any links that part them."""
        if self.pooled:
            return self.traffic
        return (self.traffic + self.traffic.T) * lane_share(self.problem)

    @cached_property
    def apart(self) -> Floats:
        """How dear it is to join every two sites. It guides choices, and proves nothing."""
        price = self.price + 1e-3 * self.typical_price
        direct = self.by_pair(price)
        if 8 * len(price) < self.sites**2 or self.sites <= 150:
            direct = distances_from(direct, np.arange(self.sites))
        return np.asarray(np.minimum(direct, 2 * direct[np.isfinite(direct)].max()))

    def by_pair(self, length: Floats) -> Floats:
        """The least `length` of a link between every two sites."""
        return least_by_pair(self.sites, self.a, self.b, length)
