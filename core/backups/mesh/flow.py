"""About how far a mesh is overloaded, from a few products of matrices.

Each demand is spread over all its walks, in proportion to the product of their links' weights
(logit assignment: Dial, 1971; Bell, 1995). The sum of the powers of the weights' matrix adds up the
walks between every two sites at once. Crowded links then lose weight, and it is done again.
"""

import numpy as np
from numpy.typing import NDArray

from trunkline.core.backups.mesh.sizes import Sizes
from trunkline.core.backups.parameters import MeshParameters
from trunkline.core.backups.terrain import Terrain

Singles = NDArray[np.float32]

_TINY = 1e-25
_LEAST_SHARE = 0.05
_HEAVIEST = 2  # a link's first weight grows with its capacity, up to so many usual circuits
_UNREACHED_TOLL = 1000


class Flow:
    """`work` is that of one `overload`."""

    def __init__(self, terrain: Terrain, sizes: Sizes, p: MeshParameters) -> None:
        self._p, self._terrain, count = p, terrain, len(terrain.traffic)
        held = terrain.traffic if terrain.is_shared else terrain.traffic + terrain.protected
        self._usual, self._link_price = float(sizes.capacity[sizes.usual]), sizes.link_price
        self._traffic = (held / self._usual).astype(np.float32)  # in usual circuits, as all loads
        self._same = np.eye(count, dtype=np.float32)
        self._protected = float(terrain.protected.sum() / terrain.traffic.sum())
        self._transit: Singles | None = None
        if not all(terrain.transit):
            self._transit = np.array(terrain.transit, np.float32)[:, None]
        self._rate = sizes.price[sizes.usual].clip(sizes.link_price / 2).ravel()
        self.work = int((p.balancings + 1) * (105 + count**3 / 1300)) + 120

    def overload(self, capacity: Singles) -> float:
        """The price of the traffic that does not fit, given the capacity between each two sites."""
        p, cells = self._p, np.flatnonzero(capacity)
        size = capacity.ravel()[cells] / self._usual
        room = size * self._usable_share(capacity, *np.divmod(cells, len(capacity)))
        weight = p.hop_weight * np.minimum(size, _HEAVIEST)
        weights = np.zeros(capacity.shape, np.float32)
        for left in range(p.balancings, -1, -1):
            weights.ravel()[cells] = weight
            walks, drawn = self._spread(weights)
            fill = drawn.ravel()[cells] * weight / room
            if left:
                factor = (fill / p.balancing_aim + 1e-6) ** -p.balancing_power
                weight = weight * np.minimum(np.maximum(factor, p.least_factor), p.most_factor)
        excess = p.softness * room * np.logaddexp(0.0, (fill - 1) / p.softness)
        unreached = 0.0 if walks.all() else float(self._traffic[walks == 0].sum())
        toll = p.overload_toll * float(excess @ self._rate[cells])
        return (toll + _UNREACHED_TOLL * self._link_price * unreached) / 2  # both ways count

    def _usable_share(self, capacity: Singles, a: NDArray[np.intp], b: NDArray[np.intp]) -> Singles:
        """A site holds back as much as its largest link has, evenly over all of its links."""
        p = self._p
        lost = self._protected * capacity.max(axis=1) / (capacity.sum(axis=1) + _TINY)
        if self._terrain.is_shared:
            fill = p.fill_when_sites_fail if self._terrain.problem.disjoint == "site" else p.fill
            share = fill * np.minimum((1 - lost) / self._terrain.failure_ratio, 1.0)
        else:
            share = p.dedicated_fill * np.minimum((1 + self._protected) * (1 - lost), 1.0)
        root = np.sqrt(np.maximum(share, _LEAST_SHARE))
        return np.asarray(root[a] * root[b], np.float32)

    def _spread(self, weights: Singles) -> tuple[Singles, Singles]:
        """The weight of the walks between each two sites, and each link's load over its weight."""
        step = weights if self._transit is None else self._transit * weights
        twice = step @ step
        onward = self._same + step
        onward += onward @ twice
        onward += onward @ (twice @ twice)  # walks of up to seven links
        walks = onward if self._transit is None else weights @ onward
        per_walk = self._traffic / (walks + np.float32(_TINY))
        return walks, onward @ per_walk @ (onward if self._transit is None else onward.T)
