"""Raising the dual by the volume algorithm (Barahona and Anbil, 2000).

Each step follows an average of past subgradients. The same average of the links' choices
approaches the relaxation's own solution, which is where violated cuts are looked for.
"""

import copy

import numpy as np

from trunkline.core.bounds.cuts import Bools, CutPool
from trunkline.core.bounds.dual import Dual, Point
from trunkline.core.support.arrays import Floats

_STEPS_PER_PRICING = 25
_STEPS_PER_SEPARATION = 100
_FAILURES_PER_SHRINK = 15
_FIRST_STEP, _RESTART_STEP, _LAST_STEP = 0.1, 0.02, 2e-4
_ACTIVE_MARGIN = 0.05


def _dot(a: Floats, b: Floats) -> float:
    """Not BLAS, whose sums depend on its thread count: a run must repeat exactly."""
    return float(np.einsum("i,i", a, b))


class Ascent:
    """`bound` holds at all times, for every design that avoids the `banned` links and levels.

    `mix` is each link's share of each level in the averaged solution. Arrays are replaced and
    never changed in place, so that a branch can share them.
    """

    def __init__(self, dual: Dual) -> None:
        self._dual = dual
        self.banned: Bools = np.isinf(dual.levels.cost)
        self.pool = CutPool([], *self.banned.shape)
        self.mix: Floats = np.zeros(self.banned.shape)
        self.bound = 0.0
        self._centre = dual.starting_point()
        self._active = dual.links
        self._steps = self._failures = 0
        self._step_share, self._most_blend = _FIRST_STEP, 0.1
        self._value = self._restarted_at = 0.0
        point = self._certify(np.inf)
        self._slope = point.slope
        self.mix[dual.links, point.level] = 1.0

    @property
    def converged(self) -> bool:
        """Whether the steps have become too small to matter."""
        return self._step_share < _LAST_STEP

    def branch(self, banned: Bools) -> "Ascent":
        """A copy that goes on from here with more levels banned."""
        child = copy.copy(self)
        child.banned = self.banned | banned
        child._step_share, child._most_blend, child._failures = 5 * _RESTART_STEP, 0.2, 0
        child._certify(np.inf)
        return child

    def advance(self, upper_bound: float, patience: int = _FAILURES_PER_SHRINK) -> None:
        """Take some steps on the links that matter, then certify the bound on all links."""
        before = self._value
        for _ in range(_STEPS_PER_PRICING):
            self._step(upper_bound, patience)
        self._steps += _STEPS_PER_PRICING
        if self._steps % _STEPS_PER_SEPARATION == 0:
            if self._value < before * 1.001:
                self._most_blend = max(self._most_blend / 1.5, 0.01)
            self._renew_cuts()
        self._certify(upper_bound)

    def _certify(self, upper_bound: float) -> Point:
        """Evaluate every link, and choose those close enough to leasing to take part in steps."""
        dual = self._dual
        self._centre = dual.extend(self._centre, self._active)
        point = dual.evaluate(self._centre, dual.links, self.pool, self.banned)
        self._value = point.value
        self.bound = max(self.bound, point.value - point.error)
        # A level that would by itself lift the bound past a known design is in no better one.
        room = max(upper_bound - point.value, 0.0) + 1000 * point.error
        self.banned = self.banned | (point.regret > room)
        cost = dual.levels.cost[:, 1:].clip(1e-9 * dual.typical_cost + 1e-100, 1e300)
        margin = (point.regret[:, 1:] / cost).min(axis=1, initial=np.inf)
        wanted = (margin < _ACTIVE_MARGIN) | (self.mix[:, 0] < 0.99) | (dual.levels.installed > 0)
        self._active = dual.connected(wanted, margin)
        return point

    def _step(self, upper_bound: float, patience: int) -> None:
        dual, at = self._dual, self._dual.trees_at
        direction = self._slope.copy()
        direction[at:][(self._centre[at:] <= 0) & (direction[at:] < 0)] = 0.0
        metric, pace = dual.scaling(len(direction))
        weighted = direction * metric
        norm = _dot(weighted, direction)
        if norm < 1e-18:
            self._step_share = 0.0
            return
        distance = max(
            min(upper_bound, 2 * abs(self._value) + dual.typical_cost) - self._value,
            0.02 * abs(self._value),
        )
        trial = self._centre + self._step_share * distance / norm * pace * direction
        np.maximum(trial[at:], 0.0, out=trial[at:])
        point = dual.evaluate(trial, self._active, self.pool, self.banned)
        change = point.slope - self._slope
        shortest = -_dot(weighted, change) / (_dot(change * metric, change) + 1e-300)
        blend = min(max(shortest, self._most_blend / 10), self._most_blend)
        self._slope = self._slope + blend * change
        self.mix = self.mix * (1 - blend)
        self.mix[dual.links, point.level] += blend
        if point.value > self._value + 1e-9 * abs(self._value):
            if _dot(weighted, point.slope) >= 0:
                self._step_share = min(self._step_share * 1.1, 2.0)
            self._centre, self._value, self._failures = trial, point.value, 0
        else:
            self._failures += 1
            if self._failures % patience == 0:
                self._step_share *= 0.7

    def _renew_cuts(self) -> None:
        """Drop the cuts that do nothing, and add the most violated."""
        at = self._dual.cuts_at
        keep = np.flatnonzero((self._centre[at:] > 0) | (self._slope[at:] > 0))
        kept = [self.pool.cuts[i] for i in keep]
        new = self._dual.finder.violated(self.mix, kept)
        short = [cut.shortfall(self.mix) for cut in new]
        self._centre = np.concatenate(
            [self._centre[:at], self._centre[at + keep], [0.0] * len(new)]
        )
        self._slope = np.concatenate([self._slope[:at], self._slope[at + keep], short])
        self.pool = CutPool(kept + new, *self.banned.shape)
        if new and self._value > self._restarted_at * 1.0005:
            self._restarted_at = self._value
            self._step_share = max(self._step_share, _RESTART_STEP)
