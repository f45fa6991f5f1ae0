"""Inequalities on the links' levels, and what their multipliers pay a link.

Traffic across a cut needs whole circuits: 700 channels need two T3s, or one and 28 channels more,
and never 1.04 T3s. Mixed-integer rounding turns that into a *worth* for each size, such that the
links across the cut are together worth at least 1. The worth of a sum of sizes is at most the sum
of their worths, and pricing relies on that.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from trunkline.core.bounds.network import Network
from trunkline.core.support.arrays import Bools, Floats, Ints

PLAIN = -1
"""The orientation of a cut that counts a link whichever way it is taken."""

Worths = Iterator[tuple[Floats, Floats]]
"""For some sides, in each way of rounding: what they need, and what each size counts for."""


class Cut(NamedTuple):
    """Summed over terms t and the links across `sides[t]`, `worth[t, link's size]` reaches `need`.

    A cut of an `orientation` has one term, and counts only the links that point out of its side.
    Links below the size `pointed_from`, which is the orientation's own, count whichever way.
    """

    orientation: int
    sides: Bools
    worth: Floats
    need: float = 1.0
    pointed_from: float = 0.0

    @property
    def key(self) -> bytes:
        """The same for equal cuts."""
        return b"%d" % self.orientation + self.sides.tobytes() + self.worth.round(6).tobytes()


def rounded(amount: Floats, fraction: Floats | float) -> Floats:
    """The rounding function: if amounts sum to n + `fraction`, these sum to at least n + 1."""
    whole = np.floor(amount)
    result: Floats = whole + np.minimum(1.0, (amount - whole) / fraction)
    return result


def whole_circuits(traffic: Floats, circuit: float, sizes: Floats) -> tuple[Floats, Floats]:
    """How many such circuits each traffic needs, and how many of them each size counts for."""
    # Shaving the traffic keeps rounding noise from asking for a circuit too many.
    return rounded_up((traffic / circuit * (1 - 1e-10) - 1e-7).clip(0), sizes / circuit)


def rounded_up(units: Floats, sizes: Floats) -> tuple[Floats, Floats]:
    """The same, for traffic and sizes that are counted in circuits and free of noise."""
    need = np.ceil(units)
    return need, np.minimum(rounded(sizes, (units - need + 1)[:, None]), need[:, None])


def three_ways(traffic: Floats, circuit: float, sizes: Floats) -> tuple[Floats, Floats]:
    """As `whole_circuits`, for the three sides of each partition together; sides come first.

    Each link across is in two of the three cuts, so half the sum of their needs can be rounded up.
    """
    need, worth = whole_circuits(traffic.ravel(), circuit, sizes)
    worth = worth.reshape(3, traffic.shape[1], len(sizes))
    # `between[t]` is for the links between the two sides other than t, which share it out.
    between = rounded((worth.sum(axis=0) - worth) / 2, 0.5)
    return np.ceil(need.reshape(3, -1).sum(axis=0) / 2), between.sum(axis=0) / 2 - between


class CutPool:
    """Cuts stacked for pricing together. Term t belongs to cut `owner[t]`."""

    def __init__(self, network: Network, cuts: Sequence[Cut]) -> None:
        self._network, self.cuts = network, cuts
        self.owner: Ints = np.repeat(np.arange(len(cuts)), [len(cut.sides) for cut in cuts])
        self.orientation: Ints = np.array([cut.orientation for cut in cuts], np.int64)[self.owner]
        self.need: Floats = np.array([cut.need for cut in cuts], dtype=float)
        self.pointed_from: Floats = np.array([cut.pointed_from for cut in cuts], float)[self.owner]
        nothing = np.zeros((0, network.sites), dtype=bool)
        self.inside: Bools = np.vstack([nothing, *(cut.sides for cut in cuts)]).T.copy()
        self.worth = np.vstack([np.zeros((0, len(network.levels.sizes))), *(c.worth for c in cuts)])

    def plain_crossing(self, links: Ints, terms: Ints) -> Bools:
        """By link and term, whether a plain term counts the link."""
        inside = self.inside[:, terms]
        tail, head = inside[self._network.a[links]], inside[self._network.b[links]]
        return tail > head if self._network.directed else tail != head


class Rewards:
    """What the cuts pay links, when each has its price."""

    def __init__(self, network: Network, pool: CutPool, prices: Floats) -> None:
        self._network, self._orientations, paid = network, [], prices[pool.owner]
        for number in np.unique(pool.orientation[paid > 0]).tolist():
            terms = np.flatnonzero((pool.orientation == number) & (paid > 0))
            inside, pay = pool.inside[:, terms], paid[terms, None] * pool.worth[terms]
            pointed = network.levels.sizes >= pool.pointed_from[terms[0]]
            self._orientations.append((number, pointed, inside, pay, inside @ pay))

    def of(self, links: Ints, columns: Ints) -> Floats:
        """What each link earns at each of these sizes."""
        a, b = self._network.a[links], self._network.b[links]
        reward, tails = np.zeros((len(links), len(columns))), np.unique(a)
        for number, pointed, inside, pay, held in self._orientations:
            # Each way earns from the sides that hold its tail, less those that hold both ends.
            near = inside[tails].any(axis=0)
            inside, held = inside[:, near], held[:, columns]
            both = (inside[a] & inside[b]) @ pay[near][:, columns]
            forward, backward = held[a] - both, held[b] - both
            if number == PLAIN:
                reward += forward if self._network.directed else forward + backward
            else:
                reward += np.where(
                    pointed[columns], np.maximum(forward, backward), forward + backward
                )
        return reward
