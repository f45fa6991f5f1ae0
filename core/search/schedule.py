"""How long the search's cycles are, and how each one cools.

The constants were fitted by stochastic approximation on generated problems of 9 to 70 sites and on
sparse networks. All are relative to the problem's own size and prices.
"""

import math

import numpy as np

SMALL = 150
"""Legs. Smaller problems stay warmer, and get many cycles that differ from each other."""

_HOT, _COLD = 0.4, 0.012  # temperatures, as shares of a typical trunk's cost
_LEGS_PER_WEIGHT, _LEAST_WEIGHT = 200, 0.2  # the weight is explained at kernel.try_move
_LAST_WEIGHT = 0.07  # as a share of the first
_QUENCH = 0.96  # from here on a cycle minimises the cost alone
_REHEAT = 0.3  # how far down the schedule a cycle starts when it goes on from a design
_SHARING_WORK = 20_000  # for each leg, in the longest cycle with shared backups
_HOT_WORK = 30_000  # the work per leg that a cycle needs to start at full heat


def first_cycle(legs: int) -> int:
    """The work of the first cycle, which is short so that there is soon a good design."""
    return 1500 * legs


def longest_cycle(legs: int, *, sharing: bool) -> int:
    """The work past which more cycles do better than longer ones."""
    pairs = max(legs, 10) ** 2
    longest = min(3000 * pairs, max(500 * pairs, 25_000_000))
    return min(longest, max(_SHARING_WORK * legs, 2_000_000)) if sharing else longest


def trunk_share(legs: int) -> float:
    """The share of its price that a trunk costs while a mesh is built: later demands fill it."""
    return min(max(15 / legs, 0.007), 0.02)


class Cooling:
    """One cycle's schedule. `scale` is the cost of a typical trunk; `rng` varies small problems."""

    def __init__(
        self,
        legs: int,
        scale: float,
        most_weight: float,
        reheat: bool,
        rng: np.random.Generator | None,
    ) -> None:
        self._legs, self._skipped = legs, _REHEAT * reheat
        self._weight = min(max(legs / _LEGS_PER_WEIGHT, _LEAST_WEIGHT), most_weight)
        if rng and legs < SMALL:
            self._weight *= math.exp(rng.uniform(-1.0, 1.0))
            scale *= math.exp(rng.uniform(-1.0, 0.3))
        self._hot = scale * _HOT
        self._cold = scale * _COLD * min(max(SMALL / legs, 1.0), 5.0) ** 0.6

    def at(self, progress: float, work: float) -> tuple[float, float, float, float]:
        """The temperature, the weight, the least toll and the logarithm of the tolls' range.

        A cycle with little `work` starts part of the way down.
        """
        tolls = min(0.7 * self._weight, 0.8), 2.0 + min(self._weight, 1.2)
        if progress >= _QUENCH:
            return self._cold * 0.01 ** ((progress - _QUENCH) / (1 - _QUENCH)), 0.0, *tolls
        skipped = max(self._skipped, 1 - min(1.0, work / self._legs / _HOT_WORK) ** 0.3)
        done = skipped + (1 - skipped) * progress / _QUENCH
        temperature = self._hot ** (1 - done) * self._cold**done
        return temperature, self._weight * (1 - done + _LAST_WEIGHT), *tolls
