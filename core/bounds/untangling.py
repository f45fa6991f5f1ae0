"""The demands of one site need never cross a link both ways.

Add up their flows, and cancel what goes round in circles. The rest loads no link more than before,
and still parts into flows for the demands, though these may now be split. So a link gains from each
site's *family* of demands in one direction only (Balakrishnan, Magnanti and Wong, 1989, have this
for links without capacities). Otherwise the relaxation leases a ring of half circuits, and sends
half of each demand either way round.

It is used where both ways share a link. A demand with limits on its route, or with a dedicated
backup, is in no family.
"""

import math

import numpy as np

from trunkline.core.support.arrays import Bools, Floats, Ints

_REFINEMENTS = 3


class Untangled:
    """Knapsacks, a row each. `families` has the first group of each, and then the count of groups.

    Charge any rate for room. Then no filling gains more than the rate x the capacity, plus what
    each family is worth above that rate in its better direction.
    """

    def __init__(self, worth: Floats, is_forward: Bools, volume: Floats, families: Ints) -> None:
        self._worth, self._is_forward, self._volume = worth, is_forward, volume
        self._families = families

    def most(self) -> Floats:
        """The gain at any capacity."""
        gain, firsts = self._worth * self._volume, self._families[:-1]
        both = np.add.reduceat(gain, firsts, axis=1)
        gain *= self._is_forward
        forward = np.add.reduceat(gain, firsts, axis=1)
        return np.asarray(np.maximum(forward, both - forward).sum(axis=1))

    def limits(self, rows: Ints, capacity: Floats, rates: Floats) -> tuple[Floats, Floats]:
        """For these rows, a sum and a rate: no gain is over the one plus the other x its capacity.

        Between the row's two `rates`, that one is about the best for this `capacity`.
        """
        at, group = np.nonzero(self._worth[rows] > rates[0][:, None])
        worth, volume = self._worth[rows[at], group], self._volume[group]
        sizes = np.diff(self._families)
        family, shape = np.arange(len(sizes)).repeat(sizes)[group], (2, len(rows), len(sizes))
        place = np.ravel_multi_index((self._is_forward[rows[at], group], at, family), shape)

        def tangent(rate: Floats) -> Floats:
            """The rate, the limit that it gives, and how that changes with the rate."""
            excess = np.maximum(worth - rate[at], 0.0)
            worths, loads = (
                np.bincount(place, volume * each, math.prod(shape)).reshape(shape)
                for each in (excess, excess > 0)
            )
            load = np.where(worths[0] > worths[1], loads[0], loads[1]).sum(axis=1)
            return np.stack([rate, rate * capacity + worths.max(0).sum(axis=1), capacity - load])

        low, high = map(tangent, rates)
        for _ in range(_REFINEMENTS):
            middle = tangent(_where_tangents_meet(low, high))
            low, high = np.where(middle[2] < 0, (middle, high), (low, middle))
        rate, limit, _ = np.where(low[1] < high[1], low, high)
        return limit - rate * capacity, rate


def _where_tangents_meet(low: Floats, high: Floats) -> Floats:
    rise = high[1] - low[1] + low[2] * low[0] - high[2] * high[0]
    return np.asarray(np.clip(rise / np.minimum(low[2] - high[2], -1e-200), low[0], high[0]))
