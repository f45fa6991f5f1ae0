"""Groups of sites with little to spare on the links around them, where cuts are looked for."""

import numpy as np
from numpy.typing import NDArray

from trunkline.core.support.arrays import Bools, Floats, Ints


def grow_groups(
    seeds: Ints,
    change: NDArray[np.floating],
    between: NDArray[np.floating],
    steps: int,
    near: Bools | None = None,
) -> tuple[Ints, Floats]:
    """Grow a group from each seed, always by the site that adds least to what it has to spare.

    `change` is, by seed and site, what the site would add to an empty group, and is used up.
    Two sites together have `between` less than they have apart. Given which sites are `near` each
    other, a group stays joined for as long as it can.

    Returns, by step and seed, the site that joins and what it adds.
    """
    rows, site = np.arange(len(seeds)), seeds
    order, added = np.empty((steps, len(seeds)), np.int64), np.empty((steps, len(seeds)))
    reached = np.zeros(change.shape, dtype=bool)
    for step in range(steps):
        order[step], added[step] = site, change[rows, site]
        change[rows, site] = np.inf
        change -= between[site]
        if near is None:
            site = change.argmin(axis=1)
        else:
            reached |= near[site]
            site = (change + ~reached * np.float32(1e30)).argmin(axis=1)
    return order, added


def distinct_groups(member: Bools) -> Ints:
    """The position of one of each of the groups, which are rows that mark their sites."""
    packed = np.packbits(member, axis=1)
    return np.unique(packed.view(f"V{packed.shape[1]}"), return_index=True)[1]
