"""The few capacities among which a sketch of a mesh chooses, and their prices."""

import numpy as np

from trunkline.core.backups.terrain import Terrain

_BETTER_VALUE = (
    0.9  # a capacity is a circuit of its own if a unit of it costs this much of the last
)
_MOST_OF_A_CIRCUIT = 3
_SMALLEST = 0.25  # of the least traffic of a site


class Sizes:
    """A link of size k between a and b has `capacity[k]` for `price[k, a, b]`. Size 0 is no link.

    The sizes are the steps at which a typical link's capacity is the best value so far. `circuits`
    are those that are not just multiples of another. The `usual` one is nearest to a site's
    traffic, and `large` is the next, if there is one. `link_price` is that of a short usual link.
    """

    def __init__(self, terrain: Terrain) -> None:
        prices, traffic = terrain.prices, terrain.traffic.sum(axis=1)
        traffic = traffic[traffic > 0]
        levels, self.circuits = _levels(terrain, _SMALLEST * float(traffic.min()))
        self.capacity = prices.loads[levels].astype(np.float32)
        self.capacity[0] = 0.0
        self.price = prices.price[levels][:, prices.kind]
        apart = np.abs(np.log(self.capacity[self.circuits] / traffic.mean()))
        self.usual = self.circuits[int(apart.argmin())]
        self.large = min((size for size in self.circuits if size > self.usual), default=0)
        nearest = np.sort(self.price[self.usual], axis=1)[:, :3]
        self.link_price = float(np.median(nearest[nearest > 0])) if nearest.any() else 1.0
        self.unit_price = self.link_price / float(self.capacity[self.usual])


def _levels(terrain: Terrain, smallest: float) -> tuple[list[int], list[int]]:
    """The level of each size in the prices' table, and the sizes that are circuits."""
    prices = terrain.prices
    kinds = prices.kind[prices.link >= 0]
    price = np.median(prices.price[:, kinds[:: len(kinds) // 100 + 1]], axis=1)
    is_full = np.append(price[1:] > price[:-1], True) & (prices.loads >= smallest) & (price > 0)
    levels, circuits, best = [0], list[int](), np.inf
    for level in np.flatnonzero(is_full).tolist():
        rate = price[level] / prices.loads[level]
        if rate < _BETTER_VALUE * best:
            circuits.append(len(levels))
        elif rate > best * (1 + 1e-3) or len(levels) >= circuits[-1] + _MOST_OF_A_CIRCUIT:
            continue
        levels.append(level)
        best = min(best, rate)
    return (levels, circuits) if circuits else ([0, len(price) - 1], [1])
