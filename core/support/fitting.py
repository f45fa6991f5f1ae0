"""The amounts that are nearest to a guess, by relative entropy, and give some measured sums.

Each amount is its guess times the exponential of its sums' multipliers, which Newton's method
finds. docs/internals/counters.md has the reasons.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from trunkline.core.support.arrays import Floats, Ints


@dataclass(frozen=True)
class FitParameters:
    """A sum gives way by the share `slack` for each unit of its multiplier.

    From a multiplier of `firmness` it gives way altogether, so that a wrong sum bends few others.
    """

    slack: float = 3e-4
    firmness: float = 8.0
    rounds: int = 30
    inner_steps: int = 40
    inner_precision: float = 0.03
    precision: float = 1e-6
    longest_step: float = 2.0


class Sums(NamedTuple):
    """A sparse matrix: sum `row` has the `share` of amount `column`."""

    row: Ints
    column: Ints
    share: Floats
    shape: tuple[int, int]

    def of(self, amounts: Floats) -> Floats:
        """Each sum of these amounts."""
        return np.bincount(self.row, self.share * amounts[self.column], self.shape[0]).astype(float)

    def back(self, by_sum: Floats) -> Floats:
        """For each amount, its shares of these figures."""
        return np.bincount(self.column, self.share * by_sum[self.row], self.shape[1]).astype(float)


def fitted(
    sums: Sums, measured: Floats, trust: Floats, guess: Floats, parameters: FitParameters
) -> Floats:
    """The amounts. Where sums contradict each other, those with less `trust` give way first."""
    scale = float(measured.mean())
    measured, amounts = measured / scale, guess / scale
    least_give = parameters.slack * (measured + parameters.slack)
    multipliers, give = np.zeros(len(measured)), least_give + measured / parameters.firmness
    for _ in range(parameters.rounds):
        lacking = measured - sums.of(amounts) - give * multipliers
        step = _newton_step(sums, amounts, give, lacking, parameters)
        growth = sums.back(step)
        length = parameters.longest_step / max(parameters.longest_step, float(growth.max()))
        amounts = amounts * np.exp(length * growth)
        multipliers += length * step
        missed = np.abs(give * multipliers)
        before, give = give, least_give + missed / (parameters.firmness * trust)
        if max(np.abs(lacking).mean(), np.abs(give - before).mean()) < parameters.precision:
            break
    return amounts * scale


def _newton_step(
    sums: Sums, amounts: Floats, give: Floats, lacking: Floats, parameters: FitParameters
) -> Floats:
    """By conjugate gradients, with each sum scaled by its size."""
    size, step = sums.of(amounts) + give, np.zeros(len(give))
    way = lacking / size
    left = first = float(lacking @ way)
    for _ in range(parameters.inner_steps):
        if left <= first * parameters.inner_precision**2:
            break
        effect = sums.of(amounts * sums.back(way)) + give * way
        length = left / float(way @ effect)
        step, lacking = step + length * way, lacking - length * effect
        before, left = left, float(lacking @ (lacking / size))
        way = lacking / size + left / before * way
    return step
