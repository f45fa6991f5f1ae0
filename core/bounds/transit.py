"""What a site needs in order to pass on the traffic of others.

Links of capacity C in all, the largest of them M, meet at a site whose own traffic is T. Transit t
comes in and goes out again, so C >= T + 2t; and it does so by different links, so C - M >= t. A
site with one link passes on nothing. Without this the relaxation makes every site a bit of a hub.

Each link's capacity is counted as large circuits, small circuits and a rest, by two sizes that suit
the site. The site pays its links a *rent* for each of the three, and charges each group a *toll*
on them. In the dual it then picks its counts and its transit by itself, as one more knapsack.
"""

from typing import NamedTuple

import numpy as np

from trunkline.core.bounds.commodities import Commodities
from trunkline.core.bounds.knapsack import places_of, running_totals
from trunkline.core.bounds.network import Network
from trunkline.core.support.arrays import Floats, Ints

_MOST_LARGE, _MOST_SMALL = 4, 9


class Choices(NamedTuple):
    """By site and state: the `net` cost and the counts `rented`.

    A site ranks the groups in `order`, each with its `volume` that could pass. A state passes on
    those before `place`, and `part` of that one.
    """

    net: Floats
    rented: Floats
    place: Ints
    part: Floats
    order: Ints
    volume: Floats


class Transit:
    """A site's *state* is its counts of circuits. The top counts stand for any that are larger."""

    def __init__(self, network: Network, commodities: Commodities) -> None:
        self._network = network
        self.small, self.large = _sizes(network)
        # Under duplex, transit takes one way of each of its two links: as half as much would both.
        self._share = 0.5 if network.duplex else 1.0
        self.own = commodities.own
        passing = (commodities.carried - self.own).clip(0)
        relays = np.array([site.transit for site in network.problem.sites])
        self._passing = passing * relays[:, None] * self._share
        large, small = np.divmod(np.arange((_MOST_LARGE + 1) * (_MOST_SMALL + 1)), _MOST_SMALL + 1)
        self._counts = np.stack([large, small, 0 * large]).astype(float)
        self._grows = np.stack([large == _MOST_LARGE, small == _MOST_SMALL, large >= 0])
        self._piece = np.stack([self.large, self.small, self.small], axis=1)
        capacity = self._piece @ self._counts
        largest = np.where(large > 0, self.large[:, None], self.small[:, None] * (small > 0))
        traffic = network.site_traffic
        if network.directed:
            traffic = network.pair_traffic.sum(axis=1)
        doubled = 0.0
        if network.single is not None and not network.duplex:
            # At most one of the two routes of the site's own demand takes the largest link.
            extra = network.traffic - network.single
            doubled = (extra.sum(axis=1) + extra.sum(axis=0) * network.directed)[:, None]
        self._lack = traffic[:, None] - capacity - network.slack
        self._lack_beside = doubled + largest - capacity - network.slack

    def counts(self, sites: Ints, capacity: Floats) -> Floats:
        """A capacity at each site as large circuits, small ones, and the rest in small ones."""
        large, small = (
            size[sites].reshape(-1, *[1] * (capacity.ndim - 1)) for size in (self.large, self.small)
        )
        capacity = capacity * (1 + 1e-12)
        many = np.floor(capacity / large)
        rest = (capacity - many * large).clip(0) / small
        return np.stack([many, np.floor(rest), rest - np.floor(rest)], axis=-1)

    def choices(self, rents: Floats, tolls: Floats) -> Choices:
        """The best transit and rest in each state."""
        sites, count = tolls.shape
        rows = np.arange(sites)[:, None]
        order = np.argsort(-tolls, axis=1) + rows * count
        volume, worth = self._passing.ravel()[order], np.zeros((sites, count + 1))
        worth[:, :-1] = tolls.ravel()[order] * (2 / self._share)
        filled, earned = running_totals(volume, worth)
        unit_rent = rents / self._piece
        bought = np.where(self._grows, unit_rent[:, :, None], np.inf).argmin(axis=1)
        rent = unit_rent[rows, bought]
        # A unit more of transit needs no more rest, then one unit, then two. It is taken while
        # it is worth that rent.
        once, twice = (
            filled[rows, (worth[:, None] > times * unit_rent[..., None]).sum(axis=2)][rows, bought]
            for times in (1, 2)
        )
        free = np.minimum(np.minimum(-self._lack / 2, -self._lack_beside), filled[:, -1:])
        transit = np.maximum(
            np.maximum(free, twice), np.minimum(once, self._lack_beside - self._lack)
        )
        rest = np.maximum(np.maximum(self._lack + 2 * transit, self._lack_beside + transit), 0)
        place = places_of(transit, filled)
        part = transit - filled.ravel()[place]
        net = (
            rents @ self._counts + rent * rest - earned.ravel()[place] - worth.ravel()[place] * part
        )
        rented = (
            self._counts
            + (bought[:, None] == np.arange(3)[:, None]) * rest[:, None] / self._piece[..., None]
        )
        return Choices(net, rented, place, part, order, volume)

    def values(self, rents: Floats, tolls: Floats) -> list[Floats]:
        """The sites' terms in the dual."""
        return [self.choices(rents, tolls).net.min(axis=1), -tolls * self.own]

    def demand(self, choices: Choices, mass: Floats) -> tuple[Floats, Floats]:
        """With states in these shares: the counts rented, and each group's room on the links."""
        sites, count = self.own.shape
        place, size = choices.place.ravel(), sites * (count + 1)
        ending = np.bincount(place, mass.ravel(), size).reshape(sites, -1)
        parts = np.bincount(place, (mass * choices.part).ravel(), size).reshape(sites, -1)
        passed = np.empty(sites * count)
        passed[choices.order] = (1 - ending.cumsum(axis=1)[:, :-1]) * choices.volume + parts[:, :-1]
        rented = np.vecdot(choices.rented, mass[:, None])
        return rented, self.own + passed.reshape(sites, -1) * (2 / self._share)


def _sizes(network: Network) -> tuple[Floats, Floats]:
    """For each site, the largest circuit that is not far above its traffic, and the next."""
    sizes = network.levels.circuit_sizes
    small = np.searchsorted(sizes, 5 * network.site_traffic) - 1
    small = np.minimum(small, len(sizes) - 2).clip(0)
    return sizes[small], sizes[np.minimum(small + 1, len(sizes) - 1)]
