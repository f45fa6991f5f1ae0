"""Meshes to begin from. Cooling seldom changes how many sites lie on a ring of large circuits."""

import math
from collections.abc import Iterator
from itertools import pairwise
from random import Random

import numpy as np

from trunkline.core.backups.mesh.sizes import Sizes
from trunkline.core.backups.parameters import MeshParameters
from trunkline.core.backups.terrain import Terrain

_FEWEST_HUBS = 3
_HUB_PULL, _DISORDER = 10.0, 0.5


def hub_counts(terrain: Terrain, sizes: Sizes, p: MeshParameters, rng: Random) -> list[int]:
    """One for each trial: none, and others spread up to the most."""
    most = min(p.most_hubs * len(terrain.transit), sum(terrain.transit))
    if not sizes.large or most < _FEWEST_HUBS:
        return [0]
    span = (most + 1 - _FEWEST_HUBS) / max(p.trials - 1, 1)
    return [0, *(int(_FEWEST_HUBS + span * (n + rng.random())) for n in range(p.trials - 1))]


def first_links(
    terrain: Terrain, sizes: Sizes, hubs: int, p: MeshParameters, rng: Random
) -> Iterator[tuple[int, int, int]]:
    """A ring of the busiest sites, and for each other site enough links to near and busy ones."""
    traffic, price = terrain.traffic.sum(axis=1), sizes.price[sizes.usual]
    pull = traffic * terrain.transit
    ring = _ring(np.argsort(-pull, kind="stable")[:hubs].tolist(), price.tolist())
    yield from ((a, b, sizes.large) for a, b in pairwise(ring))
    pull[ring] *= _HUB_PULL
    held = traffic if terrain.is_shared else traffic + terrain.protected.sum(axis=1)
    wanted = held / (p.first_fill * sizes.capacity[sizes.usual])
    linked: list[set[int]] = [set() for _ in traffic]
    for site in np.argsort(traffic, kind="stable").tolist():
        shaken = pull * [rng.lognormvariate(0, _DISORDER) for _ in traffic]
        appeal = shaken / (price[site] + 1e-9 * sizes.link_price) ** (4 if hubs else 2)
        order = np.argsort(-appeal, kind="stable")
        for other in order[terrain.prices.link[site, order] >= 0].tolist():
            if site in ring or not traffic[site] or len(linked[site]) > math.ceil(wanted[site]):
                break
            if other not in linked[site]:
                linked[site].add(other)
                linked[other].add(site)
                yield site, other, sizes.usual


def _ring(hubs: list[int], price: list[list[float]]) -> list[int]:
    """A round trip, by putting each hub where it adds least. The first is also the last."""
    ring = hubs[:1] * 2
    for hub in hubs[1:]:
        more = [price[a][hub] + price[hub][b] - price[a][b] for a, b in pairwise(ring)]
        ring.insert(1 + more.index(min(more)), hub)
    return ring
