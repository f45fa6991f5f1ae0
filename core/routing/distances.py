"""The lengths of shortest routes, for many pairs of sites at once."""

from collections.abc import Iterable

import numpy as np

from trunkline.core.routing.pairs import least_by_pair
from trunkline.core.support.arrays import Floats, Ints

_FEWEST_SWEEPS = 8


def all_distances(size: int, a: Ints, b: Ints, length: Floats) -> Floats:
    """The shortest distance between every two sites, over links that may be crossed either way."""
    distance = least_by_pair(size, a, b, length)
    if not _settle_by_neighbours(distance, size // (12 + 2 * len(a) // size)):
        shorten_through(distance, range(size))
    return distance


def shorten_through(distance: Floats, sites: Iterable[int]) -> None:
    """Let the way from each site to each other pass through any of these (Floyd and Warshall)."""
    for site in sites:
        np.minimum(distance, distance[:, site, None] + distance[site], out=distance)


def distances_from(length: Floats, sources: Ints) -> Floats:
    """The shortest distance from each source to every site, given the length between each two."""
    if 3 * len(sources) > len(length):
        a, b = np.nonzero(np.isfinite(length))
        return all_distances(len(length), a, b, length[a, b])[sources]
    rows, distance = np.arange(len(sources)), length[sources]
    settled = np.zeros(distance.shape)
    for _ in length:  # Dijkstra's method, from all the sources at once
        nearest = (distance + settled).argmin(axis=1)
        settled[rows, nearest] = np.inf
        np.minimum(distance, distance[rows, nearest, None] + length[nearest], out=distance)
    return distance


def _settle_by_neighbours(distance: Floats, sweeps: int) -> bool:
    """Shorten each site's row by its neighbours' rows, and say whether that ended in time.

    On a large, sparse network of few hops this is many times as fast as going through every site.
    """
    if sweeps < _FEWEST_SWEEPS:
        return False
    near = [np.flatnonzero(np.isfinite(row)) for row in distance]
    lengths = [row[sites, None] for row, sites in zip(distance, near, strict=True)]
    is_stale = np.ones(len(distance), dtype=bool)
    for _ in range(sweeps):
        for site in np.flatnonzero(is_stale).tolist():
            row = (distance[near[site]] + lengths[site]).min(axis=0)
            if (row < distance[site] * (1 - 1e-14)).any():
                distance[site] = row
                is_stale[near[site]] = True
            is_stale[site] = False
        if not is_stale.any():
            return True
    return False
