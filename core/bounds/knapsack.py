"""The relaxation of the routing: with a potential per group and site, each link is a knapsack.

A group is worth the difference of its potentials across a link, per unit. A link's *gain* at a
level is the worth of its best filling. Under duplex each way is filled by itself.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from trunkline.core.bounds.commodities import Commodities
from trunkline.core.bounds.network import Network
from trunkline.core.bounds.untangling import Untangled
from trunkline.core.pricing.staircase import SLACK
from trunkline.core.support.arrays import Floats, Ints

_CORE = 7
_SUBSETS = (np.arange(2**_CORE) >> np.arange(_CORE)[:, None] & 1).astype(np.float32)


class Knapsacks:
    """The gains of links at one set of potentials, and perhaps of the sites' tolls."""

    def __init__(
        self, network: Network, commodities: Commodities, potentials: Floats, tolls: Floats | None
    ) -> None:
        self._network, self._commodities = network, commodities
        self._potentials, self._tolls = potentials, tolls

    def _worths(self, links: Ints) -> list[Floats]:
        """For each lane of the links, what a unit of each group earns there; never below 0."""
        network = self._network
        a, b = network.a[links], network.b[links]
        forward = self._potentials[b] - self._potentials[a]
        lanes = [forward, -forward] if network.duplex else [np.abs(forward)]
        if (ways := self._commodities.ways(links)) is not None:
            lanes = [lane * np.where(forward > 0, ways[0], ways[1]) for lane in lanes]
        charge = network.levels.unit[links, None]
        if self._tolls is not None:
            charge = charge + self._tolls[a] + self._tolls[b]
        if network.duplex or charge.any():
            lanes = [np.maximum(lane - charge, 0.0) for lane in lanes]
        return lanes

    def gains(self, links: Ints, capacity: Floats) -> tuple[Floats, Floats]:
        """The gain of each link at each of its capacities, and a limit on its rise per unit more.

        Demands are taken in part, whether they fit or not, so the gain is concave.
        """
        volume = self._commodities.volume[None]
        gain, rise = np.sum([_fill(lane, volume, capacity) for lane in self._worths(links)], axis=0)
        return gain, rise

    def ceilings(self, links: Ints, capacity: Floats, rates: Floats) -> Floats:
        """No less than the gains, and much quicker. `rates` has a few guesses for each link.

        No filling gains more than any rate x the capacity, plus all that is worth above that rate.
        """
        volume, total = self._commodities.volume, np.zeros(capacity.shape)
        for lane in self._worths(links):
            least = capacity * lane.max(axis=1, keepdims=True)
            for rate in rates.T[..., None]:
                above = np.maximum(lane - rate, 0) @ volume
                least = np.minimum(least, rate * capacity + above[:, None])
            total += least
        return total

    def fitted_gains(self, links: Ints, capacity: Floats, whole: bool) -> Floats:
        """The gain of each link at one capacity, from what fits; perhaps only `whole` demands."""
        volume, gain = self._commodities.fitting(capacity), np.zeros(len(links))
        for lane in self._worths(links):
            if whole:
                gain += fill_whole(lane, volume, capacity * (1 + 1e-12) + 2 * SLACK)[0]
            else:
                gain += _fill(lane, volume, capacity[:, None])[0][:, 0]
        return gain

    def untangled(self, links: Ints) -> Untangled:
        """The links' knapsacks, where each family goes one way."""
        a, b, groups = self._network.a[links], self._network.b[links], self._commodities
        is_forward = self._potentials[b] > self._potentials[a]
        return Untangled(self._worths(links)[0], is_forward, groups.volume, groups.families)

    def thresholds(self, links: Ints, capacity: Floats) -> Floats:
        """By link and lane, the worth of the last group that it takes."""
        volume = self._commodities.fitting(capacity)
        return np.hstack(
            [_fill(lane, volume, capacity[:, None])[1] for lane in self._worths(links)]
        )


def _fill(worth: Floats, volume: Floats, capacity: Floats) -> tuple[Floats, Floats]:
    """Fractional knapsacks, a row each: the gain at each capacity, and the worth of the last in."""
    rows, count = worth.shape
    # Sorting is far quicker than argsort, so each group's number rides in the last bits of its
    # worth. Setting those bits afterwards rounds the worth up, which keeps the bound valid.
    bits = (1 << count.bit_length()) - 1
    keys = ((worth + 1e-200).view(np.int64) & ~bits) | np.arange(count)
    keys.sort(axis=1)
    keys = keys[:, ::-1]
    order = keys & bits
    volume = volume.take(order if len(volume) == 1 else order + count * np.arange(rows)[:, None])
    ranked = np.zeros((rows, count + 1))
    ranked[:, :-1] = (keys | bits).view(np.float64)
    filled, earned = running_totals(volume, ranked)
    capacity = np.minimum(capacity, filled[:, -1:])
    # The gain is concave, so its tangent at whichever place is found lies above it.
    place = places_of(capacity, filled)
    last = ranked.take(place)
    return earned.take(place) + last * (capacity - filled.take(place)), last


def running_totals(volume: Floats, worth: Floats) -> tuple[Floats, Floats]:
    """By row, the volume and the worth of the first 0, 1, 2, ... items."""
    filled, earned = np.zeros((2, *worth.shape))
    np.cumsum(volume, axis=1, out=filled[:, 1:])
    np.cumsum(volume * worth[:, :-1], axis=1, out=earned[:, 1:])
    return filled, earned


def places_of(amount: Floats, filled: Floats) -> Ints:
    """The flat place of the last of its row's totals that each amount reaches."""
    shift = np.arange(len(filled))[:, None] * (2 * filled[:, -1].max() + 1e-200)
    return np.asarray(np.searchsorted((filled + shift).ravel(), amount + shift, side="right") - 1)


def fill_whole(
    worth: NDArray[Any], volume: NDArray[Any], capacity: NDArray[Any]
) -> tuple[NDArray[Any], NDArray[Any]]:
    """Knapsacks of whole demands, a row each: no less than the gain, and about what gives it.

    Charge any rate for room. Then no filling gains more than the rate x the capacity, plus the
    best subset that fits of a *core* of the worthiest, plus all others that are worth the rate.
    """
    rows, count = worth.shape
    volume = volume * (worth > 0)
    order = np.argsort(-worth * (volume > 0), axis=1) + count * np.arange(rows)[:, None]
    volume, worth = volume.take(order), (worth * (volume > 0)).take(order)
    core = min(count, _CORE)
    subsets = _SUBSETS[:core, : 2**core]
    filled = volume.cumsum(axis=1)
    rate = (worth * (filled > capacity[:, None]))[:, core:].max(axis=1, initial=0)
    excess = volume * np.maximum(worth - rate[:, None], 0)
    room = capacity[:, None] - volume[:, :core] @ subsets
    value = (excess[:, :core] @ subsets) * (room >= 0)
    best = value.argmax(axis=1)
    flat = best + subsets.shape[1] * np.arange(rows)
    before = filled - volume - filled[:, core - 1 : core]
    ranked = np.maximum(np.minimum(room.take(flat)[:, None] - before, volume), 0)
    ranked[:, :core] = volume[:, :core] * subsets.T[best]
    taken = np.empty(worth.size, ranked.dtype)
    taken[order] = ranked
    gain = value.take(flat) + excess[:, core:].sum(axis=1) + rate * capacity
    return gain, taken.reshape(worth.shape)
