"""Ways to point every link of any design, so that certain groups of sites have enough going out.

A cut that counts a link whichever way it is taken lets two sites share the price of the link
between them, so the relaxation builds rings of half circuits. Pointed, a link serves only one.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field

import numpy as np

from trunkline.core.bounds.cuts import Worths, whole_circuits
from trunkline.core.bounds.network import Network
from trunkline.core.bounds.parameters import Pointing
from trunkline.core.bounds.trees import joined_to, strength
from trunkline.core.support.arrays import Bools, Floats, Ints

_MOST_SITES_FOR_TREES = 250  # their strength takes many inverses of a matrix


@dataclass(frozen=True)
class Orientation(ABC):
    """A cut's side may be any group of the `open` sites, each of which has a `supply`.

    Links below the size `pointed_from` are not pointed, and count both ways.
    """

    open: Bools
    supply: Floats
    pointed_from: float = field(default=0.0, kw_only=True)

    @abstractmethod
    def needs(self, sides: Bools) -> Floats:
        """What must be able to leave each side."""

    @abstractmethod
    def worths(self, need: Floats, unmet: Floats, sizes: Floats, circuits: Floats) -> Worths:
        """The cuts of sides of whose `need` the free capacity leaves so much `unmet`."""


class Drain(Orientation):
    """The links that point out of a side hold its sites' supply.

    The supplies are chosen so that no side has more than the traffic that leaves it. Any design
    can then carry them to the sites that are not open, as one flow (Gale, 1957), and a flow need
    not cross a link both ways. Point each link as it flows.
    """

    def needs(self, sides: Bools) -> Floats:
        """The sum of the supplies."""
        return np.asarray(sides @ self.supply)

    def worths(self, need: Floats, unmet: Floats, sizes: Floats, circuits: Floats) -> Worths:
        """Rounded to each size of circuit."""
        return (whole_circuits(unmet, circuit, sizes) for circuit in circuits)


@dataclass(frozen=True)
class Tree(Orientation):
    """The links that point out of a side with any `joined` site hold s, the `strength`.

    Trees of traffic of weight s join those sites to a root. Each maps to a tree of links, which is
    pointed at the root. A link may point both ways in part, so nothing is rounded.
    """

    joined: Bools
    strength: float

    def needs(self, sides: Bools) -> Floats:
        """The strength, or nothing."""
        return np.asarray(self.strength * sides[:, self.joined].any(axis=1))

    def worths(self, need: Floats, unmet: Floats, sizes: Floats, circuits: Floats) -> Worths:
        """A link may point out only in part, so it counts for more than is left unmet."""
        yield unmet.clip(0), np.minimum(sizes, need[:, None].clip(0))


@dataclass(frozen=True)
class Reserve(Orientation):
    """A drain of protected traffic, where a side also needs the largest `reserve` of its sites.

    A side's links hold its supply without the largest of them, and that one holds any demand that
    leaves. So together they hold the supply and a reserve, which is at most q, `pointed_from`.

    To point them, give each link its capacity both ways, and lower each way until some side is
    tight. If both ways stay above 0, add up the two tight sides. Their union and intersection need
    at most q less than they do, and have both ways less, so the ways sum to at most q. A link of
    q or more can therefore share itself between them.

    Then a chain of sites between two data centres pays for one link more than it has sites.
    """

    reserve: Floats

    def needs(self, sides: Bools) -> Floats:
        """The sum of the supplies, and the largest reserve."""
        return np.asarray(sides @ self.supply + (sides * self.reserve).max(axis=1))

    def worths(self, need: Floats, unmet: Floats, sizes: Floats, circuits: Floats) -> Worths:
        """A link that points both ways shares out q, so none is cut down to less."""
        yield unmet.clip(0), np.minimum(sizes, np.maximum(unmet[:, None], self.pointed_from))


def tree_over(network: Network, wanted: Bools) -> Orientation | None:
    """The tree over those of the `wanted` sites that their own traffic joins to the busiest."""
    traffic = network.pair_traffic * wanted * wanted[:, None]
    root = int(traffic.sum(axis=1).argmax())
    joined = joined_to(traffic, root)
    if not 3 <= joined.sum() <= _MOST_SITES_FOR_TREES:
        return None
    weight = strength(traffic[np.ix_(joined, joined)])
    return Tree(np.arange(network.sites) != root, np.zeros(network.sites), joined, weight)


def supplies(traffic: Floats, inside: Bools, wanted: Floats) -> Floats:
    """Supplies for a drain of these sites, as near to the `wanted` ones as may be.

    A site supplies its traffic to the outside, and what it sends to other sites inside, less what
    it takes over from them. No pair passes on more than its own traffic.
    """
    if traffic[~inside][:, inside].sum() > traffic[inside][:, ~inside].sum():
        traffic = traffic.T  # every cut holds the traffic reversed too
    outward, room = traffic[inside][:, ~inside].sum(axis=1), traffic[np.ix_(inside, inside)]
    sent, own = np.zeros(room.shape), outward
    total = room.sum(axis=0) + room.sum(axis=1) + 1e-12 * traffic.sum()
    for _ in range(20 if room.any() else 0):
        lack = (wanted[inside] - own) / total
        sent = (sent + room * (lack[:, None] - lack)).clip(0, room)
        own = outward + sent.sum(axis=1) - sent.sum(axis=0)
    supply = np.zeros(len(inside))
    supply[inside] = own
    return supply


def reserve_of(network: Network, inside: Bools) -> Reserve | None:
    """The reserve of these sites, up to the least circuit that holds the usual one."""
    if network.protected is None or network.splits:
        return None
    largest, leaves = np.zeros(network.sites), inside[network.source] != inside[network.target]
    for end in (network.source, network.target):
        np.maximum.at(largest, end[leaves], network.volume[leaves])
    reserve, levels = network.least_holding(largest) * inside, network.levels
    larger = levels.circuit_sizes[levels.circuit_sizes >= 0.99 * np.median(reserve[inside])]
    if not len(larger):
        return None
    circuit = float(levels.sizes[np.searchsorted(levels.sizes, larger[0])])
    supply = supplies(network.protected, inside, network.site_traffic)
    return Reserve(inside, supply, np.minimum(reserve, circuit), pointed_from=circuit)


def wanted_supplies(network: Network) -> Floats:
    """For each site, the least load that costs about as much to carry as all its traffic."""
    levels = network.levels
    link = np.argsort(network.price, kind="stable")[len(network.price) // 8 :][:1]
    size, cost = levels.size[levels.kind[link[0]]], levels.cost(link)[0]
    level = np.minimum(np.searchsorted(size, network.site_traffic), np.isfinite(cost).sum() - 1)
    cheaper = size[(np.searchsorted(cost, 0.9 * cost[level]) - 1).clip(0)]
    just_above = 1.1 * cheaper + 0.1 * size[:2].max()
    return np.asarray(np.minimum(network.site_traffic, just_above))


def clusters_of(network: Network, count: int) -> Ints:
    """Sites in `count` clusters, each around a centre that is central to its traffic."""
    apart, weight = network.apart, network.site_traffic + 1e-9 * network.typical_load
    centres = [int((apart @ weight).argmin())]
    while len(centres) < count:
        nearest = apart[centres].min(axis=0)
        centres.append(int((np.minimum(apart, nearest) @ weight).argmin()))
    return np.unique(apart[centres].argmin(axis=0), return_inverse=True)[1]


def regional_drains(network: Network, tuning: Pointing) -> list[Drain]:
    """For a mesh: the drains of each region, of all but that region, and of its lesser sites."""
    traffic, lesser_wanted = network.site_traffic, wanted_supplies(network)
    wanted_by_sites: dict[bytes, Floats] = {}
    for count in range(2, tuning.most_regions + 1):
        cluster = clusters_of(network, count)
        for region in cluster == np.unique(cluster)[:, None]:
            for share in (tuning.fewer_sites, tuning.more_sites):
                lesser = region & (traffic <= np.quantile(traffic, share))
                wanted_by_sites[lesser.tobytes()] = lesser_wanted
            wanted_by_sites.setdefault(region.tobytes(), traffic)
            wanted_by_sites.setdefault((~region).tobytes(), traffic)
    return [
        Drain(inside, supplies(network.traffic, inside, wanted))
        for sites, wanted in wanted_by_sites.items()
        if 1 < (inside := np.frombuffer(sites, bool)).sum() < network.sites
    ]


def orientations_of(network: Network, tuning: Pointing) -> list[Orientation]:
    """Those worth trying on this network. Directed links point already, and need only trees."""
    hubs, traffic = network.hubs, network.site_traffic
    found: list[Orientation | None] = [tree_over(network, traffic > 0 if hubs is None else hubs)]
    if hubs is None and not network.directed:
        found += regional_drains(network, tuning)
    elif hubs is not None and not network.directed:
        found += [
            Drain(~hubs, supplies(network.traffic, ~hubs, traffic)),
            reserve_of(network, ~hubs),
        ]
    return [way for way in found if way]
