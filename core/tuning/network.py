"""Today's network and its traffic as arrays, for the search and the bound."""

from functools import cached_property

import numpy as np

from trunkline.core.problem import Problem
from trunkline.core.routing.metrics import Network
from trunkline.core.routing.restrictions import has_limit
from trunkline.core.routing.rules import Hazard, limits_of, link_latency
from trunkline.core.routing.shortest import Metrics, Routers, flows_of
from trunkline.core.routing.ways import ways_of
from trunkline.core.support.arrays import Bools, Floats, Ints

_DRAINING = (65_535, 16_777_214)
"""The metrics by which operators keep traffic off a link, in OSPF and in IS-IS."""


class ArcNetwork:
    """An *arc* is one way of a link that is up. They are those of `Routers`: each link's in turn.

    Traffic reaches a site without transit at a node of its own, which no arc leaves. In a failure
    only the `protected` traffic of each demand counts. `failures` is empty if there is none.
    """

    def __init__(self, problem: Problem, today: Network, protect: bool) -> None:
        self.problem, self.up, self.notes = problem, today.links, today.notes
        up = today.links
        self.ways = 1 if ways_of(problem).one_way else 2
        links = [problem.links[each.link] for each in up]
        closed = [index for index, site in enumerate(problem.sites) if not site.transit]
        self.nodes = len(problem.sites) + len(closed)
        arrival = np.arange(len(problem.sites))
        arrival[closed] = range(len(problem.sites), self.nodes)
        self._routers = Routers(problem, today.metrics)
        arcs = self._routers.arcs
        self.tail, self.head, self.today = (
            arcs.tail,
            arrival[arcs.head],
            arcs.metric.astype(np.int64),
        )
        self.capacity = np.repeat([float(each.capacity) for each in up], self.ways)
        self.latency = np.repeat([link_latency(problem, link) for link in links], self.ways)
        self._owners, self._sources, targets, self._amounts = flows_of(problem, None)
        self.targets, self._rows = np.unique(arrival[targets], return_inverse=True)
        self.protected = np.array([d.volume * (protect or d.protect) for d in problem.demands])
        self.is_drained = np.isin(self.today, _DRAINING)
        self.failures = self._routers.planned_failures() if self.protected.any() else []

    def by_link(self, metrics: Ints) -> Metrics:
        """The arcs' metrics, as each link's metric and reverse metric."""
        rows = zip(self.up, metrics.reshape(-1, self.ways).tolist(), strict=True)
        return {up.link: (row[0], row[1] if row[1:] else None) for up, row in rows}

    def sent(self, failure: Hazard | None) -> Floats:
        """What each node sends to each target."""
        amounts = self.protected[self._owners] if failure else self._amounts
        cells, size = self._rows * self.nodes + self._sources, len(self.targets) * self.nodes
        return np.bincount(cells, amounts, size).astype(float).reshape(-1, self.nodes)

    def is_up(self, failure: Hazard | None) -> Bools:
        """For each arc."""
        down = self._routers.down_with(failure) if failure else []
        return np.repeat(~np.isin(self._routers.links, down), self.ways)

    @cached_property
    def limits(self) -> tuple[Floats, Floats]:
        """The most hops and latency of each demand: its limits, or what it takes today if more."""
        demands = self.problem.demands
        most = np.full((len(demands), 2), np.inf)
        limited = [n for n, d in enumerate(demands) if has_limit(d)]
        if limited:
            most[limited] = [limits_of(demands[number]) for number in limited]
            most = np.maximum(most, np.transpose(self._routers.longest()))
        return most[:, 0], most[:, 1]

    def by_cell(self, limits: Floats) -> Floats:
        """For each target and node, the least of these limits of the demands between them."""
        least = np.full((len(self.targets), self.nodes), np.inf)
        np.minimum.at(least, (self._rows, self._sources), limits[self._owners])
        return least
