"""Ways to point every link of any design, so that certain groups of sites have enough going out.

A cut that counts a link whichever way it is taken lets two sites share the price of the link
between them, so the relaxation builds rings of half circuits. Pointed, a link serves only one.
"""

from typing import NamedTuple

import numpy as np

from trunkline.core.bounds.network import Network
from trunkline.core.bounds.trees import joined_to, strength
from trunkline.core.support.arrays import Bools, Floats, Ints

_MOST_SITES_FOR_TREES, _MOST_SITES_FOR_BOTH = 250, 40
_CLUSTERS, _SHARES = (2, 3, 5), (0.7, 0.85)


class Orientation(NamedTuple):
    """A cut's side may be any group of the `open` sites.

    Without `tree`, it is a *drain*: the links that point out of a side hold its sites' `supply`.
    The supplies are chosen so that no side has more than the traffic that leaves it. Any design
    can then carry them to the sites that are not open, as one flow (Gale, 1957), and a flow need
    not cross a link both ways. Point each link as it flows.

    With `tree`, they hold the largest supply in the side, s, and none counts for more than s.
    Trees of traffic of weight s join the sites with a supply to a root. Each maps to a tree of
    links, which is pointed at the root. A link may point both ways in part, so nothing is rounded.
    """

    open: Bools
    supply: Floats
    tree: bool = False

    @property
    def period(self) -> int:
        """Every how many rounds its cuts are worth searching for."""
        return 1 if 2 * self.open.sum() > len(self.open) else 3

    def supply_of(self, sides: Bools) -> Floats:
        """What must be able to leave each side."""
        if self.tree:
            return np.asarray(self.supply.max() * sides[:, self.supply > 0].any(axis=1))
        return np.asarray(sides @ self.supply)


def tree_over(network: Network, wanted: Bools) -> Orientation | None:
    """The tree over those of the `wanted` sites that their own traffic joins to the busiest."""
    traffic = network.pair_traffic * wanted * wanted[:, None]
    root = int(traffic.sum(axis=1).argmax())
    joined = joined_to(traffic, root)
    if not 3 <= joined.sum() <= _MOST_SITES_FOR_TREES:
        return None
    supply = np.where(joined, strength(traffic[np.ix_(joined, joined)]), 0.0)
    return Orientation(np.arange(network.sites) != root, supply, tree=True)


def drain_of(network: Network, inside: Bools, wanted: Floats) -> Orientation:
    """The drain of these sites, with supplies as near to the `wanted` ones as may be.

    A site supplies its traffic to the outside, and what it sends to other sites inside, less what
    it takes over from them. No pair passes on more than its own traffic.
    """
    traffic = network.traffic
    if traffic[~inside][:, inside].sum() > traffic[inside][:, ~inside].sum():
        traffic = traffic.T  # every cut holds the traffic reversed too
    outward, room = traffic[inside][:, ~inside].sum(axis=1), traffic[np.ix_(inside, inside)]
    sent, own = np.zeros(room.shape), outward
    total = room.sum(axis=0) + room.sum(axis=1) + 1e-9 * network.typical_load
    for _ in range(20 if room.any() else 0):
        lack = (wanted[inside] - own) / total
        sent = (sent + room * (lack[:, None] - lack)).clip(0, room)
        own = outward + sent.sum(axis=1) - sent.sum(axis=0)
    supply = np.zeros(network.sites)
    supply[inside] = own
    return Orientation(inside, supply)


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


def orientations_of(network: Network) -> list[Orientation]:
    """Those worth trying on this network."""
    hubs, traffic = network.hubs, network.site_traffic
    found = []
    if hubs is None or network.sites <= _MOST_SITES_FOR_BOTH:
        found.append(tree_over(network, traffic > 0))
    if hubs is not None:
        found.append(tree_over(network, hubs))
    if network.directed:  # its links point already
        return [way for way in found if way]
    insides = [] if hubs is None else [~hubs]
    for count in _CLUSTERS if hubs is None else ():
        cluster = clusters_of(network, count)
        for share in _SHARES:
            lesser = traffic <= np.quantile(traffic, share)
            insides += [(cluster == i) & lesser for i in range(cluster.max() + 1)]
    wanted = wanted_supplies(network) if hubs is None else traffic
    for inside in {inside.tobytes(): inside for inside in insides if inside.sum() > 1}.values():
        found.append(drain_of(network, inside, wanted))
    return [way for way in found if way]
