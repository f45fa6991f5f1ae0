"""Demands in groups that share their potentials, and the links that each group may cross.

Sharing potentials only restricts the multipliers, so any grouping gives a valid bound. Few groups
are quick, and a group for each demand is strongest.
"""

import heapq
from functools import cached_property

import numpy as np

from trunkline.core.bounds.network import Network
from trunkline.core.pricing.staircase import SLACK
from trunkline.core.routing.distances import distances_from
from trunkline.core.routing.restrictions import is_restricted
from trunkline.core.routing.rules import limits_of, link_latencies
from trunkline.core.support.arrays import Bools, Floats, Ints

_OUTSTANDING = 10  # a demand this many times its group's mean is given a group of its own
_MOST_CELLS_FOR_RULES = 20_000_000


class Commodities:
    """`group` numbers each demand's group. `supply` is what must arrive, by site and group.

    Where both ways share a link, a demand is taken to flow from its busier end, its *anchor*.
    If `untangled`, the flows are those of `untangling`, and no demand is held to be whole.
    """

    def __init__(self, network: Network, group: Ints, *, untangled: bool = False) -> None:
        self._network, self.group, self.untangled = network, group, untangled
        self.unsplit = network.unsplit and not untangled
        self.count = int(group.max()) + 1
        anchor, other, outward = _ends(network)
        self._start, self._end = np.where(outward, anchor, other), np.where(outward, other, anchor)
        self.volume: Floats = np.bincount(group, network.volume).astype(float)
        self.members: Ints = np.bincount(group)
        carried = network.volume * network.copies
        self._starting, self._ending = (self._by_site(s, carried) for s in (self._start, self._end))
        self.supply: Floats = self._ending - self._starting
        self.own: Floats = self._ending + self._starting
        self.carried: Floats = np.bincount(group, carried).astype(float)
        self.smallest: Floats = np.full(self.count, np.inf)
        np.minimum.at(self.smallest, group, network.volume)

    @classmethod
    def coarse(cls, network: Network, most: int, *, untangled: bool = False) -> "Commodities":
        """A group for each anchor and way, or with too many of those for each cluster of them."""
        anchor, _, outward = _ends(network)
        anchors = np.unique(anchor)
        if len(anchors) > most:
            centres = anchors[_spread_out(network.apart[np.ix_(anchors, anchors)], most)]
            anchor = centres[network.apart[centres].argmin(axis=0)][anchor]
        group = np.unique(2 * anchor + outward, return_inverse=True)[1]
        return cls(network, group, untangled=untangled)

    @cached_property
    def families(self) -> Ints:
        """Where each run of groups of one family begins, and where the last ends.

        It is empty unless flows are untangled and some run has several groups.
        """
        if self.untangled:
            least, most = _family_span(self._network, self.group)
            is_pure = least == most
            joins = is_pure[1:] & is_pure[:-1] & (least[1:] == least[:-1])
            if joins.any():
                return np.flatnonzero(np.concatenate([[True], ~joins, [True]]))
        return np.zeros(0, np.int64)

    def _by_site(self, site: Ints, amount: Floats) -> Floats:
        cells = np.bincount(
            site * self.count + self.group, amount, self._network.sites * self.count
        )
        return np.asarray(cells.reshape(-1, self.count))

    def starting_potentials(self) -> Floats:
        """Distances at the least rates. With one anchor in each group they give the flow bound."""
        network = self._network
        anchor, _, outward = _ends(network)
        centre = self._by_site(anchor, network.volume).argmax(axis=0)
        sources, source = np.unique(centre, return_inverse=True)
        distance = distances_from(network.by_pair(network.rate), sources)[source].T
        distance[np.isinf(distance)] = 0.0
        furthest = (distance * (self.supply != 0)).max(axis=0)
        sign = np.sign(np.bincount(self.group, outward - 0.5))
        return np.asarray(np.minimum(distance, furthest) * sign)

    def refined(self, count: int) -> tuple["Commodities", Ints]:
        """Up to `count` groups, made by halving the largest, and the group that each came from."""
        network = self._network
        if count <= self.count:
            return self, np.arange(self.count)
        if count >= len(self.group):
            return self._regrouped(np.arange(len(self.group)))
        order = np.argsort(self.group, kind="stable")
        ends = _ends(network)[:2]

        def entry(members: Ints) -> tuple[float, int, Ints]:
            weight = network.volume[members].sum() * (len(members) - 1) ** 0.5
            return -weight, int(members[0]), members

        heap = sorted(map(entry, np.split(order, np.cumsum(self.members)[:-1])))
        while len(heap) < count:
            members = heapq.heappop(heap)[2]
            half = _half(network, members, ends)
            heapq.heappush(heap, entry(members[half]))
            heapq.heappush(heap, entry(members[~half]))
        group = np.empty_like(self.group)
        for number, (_, _, members) in enumerate(heap):
            group[members] = number
        return self._regrouped(group)

    def _regrouped(self, group: Ints) -> tuple["Commodities", Ints]:
        """They are numbered anew, so that those of a family lie together."""
        group = np.lexsort(_family_span(self._network, group)[::-1]).argsort()[group]
        parent = np.empty(group.max() + 1, np.int64)
        parent[group] = self.group
        return Commodities(self._network, group, untangled=self.untangled), parent

    def fitting(self, capacity: Floats) -> Floats:
        """By capacity and group, the most that a link could carry one way."""
        capacity = capacity[:, None]
        volume = np.minimum(self.volume, capacity)
        # A demand that is never split can use only a link that holds all of it.
        return volume * (self.smallest <= capacity + 2 * SLACK) if self.unsplit else volume

    def ways(self, links: Ints) -> Bools | None:
        """By way, link and group: whether the group may cross. None if all may, both ways."""
        network = self._network
        relays, limited = self._relays, self._limited
        if relays is None and limited is None and not network.directed:
            return None
        ways = np.ones((2, len(links), self.count), dtype=bool)
        ways[1] = not network.directed
        if relays is not None:
            a, b, (leaves, enters) = network.a[links], network.b[links], relays
            ways[0] &= leaves[a] & enters[b]
            ways[1] &= leaves[b] & enters[a]
        if limited is not None:
            ways[:, :, limited[0]] &= limited[1][:, links]
        return ways

    @cached_property
    def _relays(self) -> tuple[Bools, Bools] | None:
        """Traffic leaves a site without transit only if it starts there, and enters only to end."""
        transit = np.array([site.transit for site in self._network.problem.sites])[:, None]
        if transit.all():
            return None
        return transit | (self._starting > 0), transit | (self._ending > 0)

    @cached_property
    def _limited(self) -> tuple[Ints, Bools] | None:
        """The groups of one demand that has limits or listed routes, and the ways open to them."""
        network = self._network
        alone = np.flatnonzero(self.members[self.group] == 1).tolist()
        ruled = [i for i in alone if is_restricted(network.demands[i])]
        ruled = ruled[: _MOST_CELLS_FOR_RULES // len(network.a)]
        if not ruled:
            return None
        ways = _open_ways(network, ruled)
        turned = self._start[ruled] != network.source[ruled]
        return self.group[ruled], np.where(turned, ways[::-1], ways)


def _ends(network: Network) -> tuple[Ints, Ints, Bools]:
    """Each demand's anchor, its other end, and whether it flows from the anchor."""
    rank = np.argsort(np.argsort(network.site_traffic, kind="stable"))
    source, target = network.source, network.target
    outward = rank[source] > rank[target]
    anchor, other = np.where(outward, source, target), np.where(outward, target, source)
    return anchor, other, outward | network.pooled


def _family_span(network: Network, group: Ints) -> tuple[Ints, Ints]:
    """For each group, the least and the greatest family of its demands.

    A free demand is in that of its anchor and way. Any other is by itself.
    """
    anchor, _, outward = _ends(network)
    alone = 2 * network.sites + np.arange(len(group))
    family = np.where(network.is_free, 2 * anchor + outward, alone)
    least, most = np.full((2, group.max() + 1), [[alone[-1]], [0]])
    np.minimum.at(least, group, family)
    np.maximum.at(most, group, family)
    return least, most


def _spread_out(apart: Floats, count: int) -> list[int]:
    """Positions that are far from each other, chosen one at a time."""
    chosen = [int(apart.sum(axis=1).argmin())]
    while len(chosen) < count:
        chosen.append(int(apart[chosen].min(axis=0).argmax()))
    return chosen


def _half(network: Network, members: Ints, ends: tuple[Ints, Ints]) -> Bools:
    """Part of a group: an outstanding demand, or those with an end on one side of the map."""
    volume, apart = network.volume[members], network.apart
    if volume.max() < _OUTSTANDING * volume.mean():
        for end in ends:
            sites = end[members]
            one = sites[apart[sites[0], sites].argmax()]
            other = sites[apart[one, sites].argmax()]
            if one != other:
                return np.asarray(apart[one, sites] < apart[other, sites])
    return np.asarray(np.arange(len(members)) == volume.argmax())


def _open_ways(network: Network, ruled: list[int]) -> Bools:
    """By way, link and demand: whether some route within the demand's limits may cross."""
    problem, a, b = network.problem, network.a, network.b
    demands = [network.demands[i] for i in ruled]
    ways = np.ones((2, len(a), len(ruled)), dtype=bool)
    limits = np.array([limits_of(demand) for demand in demands])
    # A dedicated backup is part of the same flow, so the laxer of the two limits counts.
    backup = np.array([limits_of(demand, backup=True) for demand in demands])
    limits = np.where(network.copies[ruled, None] > 1, np.maximum(limits, backup), limits)
    sites, place = np.unique([network.source[ruled], network.target[ruled]], return_inverse=True)
    latency = link_latencies(problem)[network.usable]
    for length, limit in zip((np.ones(len(a)), latency), limits.T, strict=True):
        if np.isfinite(limit).any():
            distance = distances_from(network.by_pair(length), sites)
            out, home = distance[place[0]].T, distance[place[1]].T
            for way, (tail, head) in enumerate(((a, b), (b, a))):
                ways[way] &= out[tail] + length[:, None] + home[head] <= limit * (1 + 1e-12)
    for column, demand in enumerate(demands):
        if demand.routes:
            listed = np.zeros((2, len(problem.links)), dtype=bool)
            for route in demand.routes:
                for link, site in zip(route, problem.stops(demand, route), strict=False):
                    listed[int(site != problem.links[link].a), link] = True
            ways[:, :, column] &= listed[:, network.usable]
    return ways
