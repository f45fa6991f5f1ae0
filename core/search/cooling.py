"""How one cycle of the search cools."""

import math

import numpy as np

from trunkline.core.search.parameters import CoolingParameters

_FROZEN = 0.01  # of the cold temperature, at the end of the quench


class Cooling:
    """`scale` is what a link typically costs. With `rng`, small problems' cycles vary."""

    def __init__(
        self,
        p: CoolingParameters,
        legs: int,
        scale: float,
        most_weight: float,
        is_reheat: bool,
        rng: np.random.Generator | None,
    ) -> None:
        self._p, self._legs, self._skipped = p, legs, p.reheat_skips * is_reheat
        self._weight = min(max(legs / p.legs_per_weight, p.least_weight), most_weight)
        if rng and legs < p.small:
            self._weight *= math.exp(rng.uniform(-p.weight_spread, p.weight_spread))
            scale *= math.exp(rng.uniform(-p.cooler_spread, p.hotter_spread))
        self._hot, self._cold = scale * p.hot, scale * p.cold

    def at(self, progress: float, work: float) -> tuple[float, float, float, float]:
        """The temperature, the weight, the least toll and the logarithm of the tolls' range.

        A cycle with little `work` starts part of the way down.
        """
        p = self._p
        least_toll = min(p.toll_per_weight * self._weight, p.most_least_toll)
        tolls = least_toll, p.toll_span + min(self._weight, p.most_extra_span)
        if progress >= 1 - p.quench:
            return self._cold * _FROZEN ** (1 - (1 - progress) / p.quench), 0.0, *tolls
        haste = 1 - min(1.0, work / self._legs / p.work_for_heat) ** p.haste_power
        skipped = max(self._skipped, haste)
        done = skipped + (1 - skipped) * progress / (1 - p.quench)
        temperature = self._hot ** (1 - done) * self._cold**done
        return temperature, self._weight * (1 - done + p.last_weight), *tolls
