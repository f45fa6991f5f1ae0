"""Branch and bound on the links' levels, once the dual has gone as far as it can."""

import heapq
from itertools import count

import numpy as np

from trunkline.core.bounds.cuts import Bools
from trunkline.core.bounds.dual import Dual
from trunkline.core.bounds.volume import Ascent
from trunkline.core.problem import Problem
from trunkline.core.support.arrays import Floats

_MOST_CELLS = 10_000_000  # links x levels over all open branches, which limits their memory
_ADVANCES_PER_BRANCH, _PATIENCE = 3, 5


class BoundSearch:
    """Raises a bound for all routes, a few milliseconds at a time."""

    def __init__(self, problem: Problem) -> None:
        self._dual = Dual(problem)
        self._root = Ascent(self._dual)
        self._open: list[tuple[float, int, Ascent]] = []
        self._ticket = count()
        self._upper = self._dual.levels.ceiling
        self.branching = self.finished = False

    @property
    def impossible(self) -> bool:
        """Whether the bound has passed what any design could cost, so that none exists."""
        return self.bound >= self._dual.levels.ceiling

    @property
    def bound(self) -> float:
        """No design costs less. Branches that were dropped hold none below the upper bound."""
        if not self.branching:
            return min(self._root.bound, self._upper)
        return min(self._open[0][0], self._upper) if self._open else self._upper

    @property
    def leased(self) -> Floats:
        """Each link's capacity in the relaxation's own solution, before any branching."""
        return np.asarray(self._root.mix @ self._dual.levels.size)

    def advance(self, upper_bound: float) -> None:
        """Do a little work. `upper_bound` is the cost of a feasible design, or infinite."""
        self._upper = min(self._upper, upper_bound)
        if self.bound >= self._upper:
            self.finished = True
        elif self.branching:
            self._split_weakest()
        elif not self._root.converged:
            self._root.advance(self._upper)
        else:
            self.branching = True
            self._keep(self._root)

    def _keep(self, node: Ascent) -> None:
        if node.bound < self._upper:
            heapq.heappush(self._open, (node.bound, next(self._ticket), node))

    def _split_weakest(self) -> None:
        node = self._open[0][2]
        above = self._split(node)
        if above is None or len(self._open) * node.mix.size > _MOST_CELLS:
            self.finished = True
            return
        heapq.heappop(self._open)
        for banned in (above, ~above & above.any(axis=1, keepdims=True)):
            child = node.branch(banned)
            for _ in range(_ADVANCES_PER_BRANCH):
                if child.bound < self._upper and not child.converged:
                    child.advance(self._upper, _PATIENCE)
            self._keep(child)

    def _split(self, node: Ascent) -> Bools | None:
        """The upper levels of the link that is most undecided, weighed by what is at stake."""
        levels = self._dual.levels
        allowed = ~node.banned
        mix = (node.mix + 1e-9) * allowed
        mix /= mix.sum(axis=1, keepdims=True)
        spent = np.cumsum(mix * np.where(allowed, levels.cost, 0.0), axis=1)
        low = np.cumsum(mix, axis=1)
        # The chance of each side, multiplied together and by the difference of their mean costs.
        stake = low * spent[:, -1:] - spent
        last = allowed.shape[1] - 1 - allowed[:, ::-1].argmax(axis=1)
        stake[~allowed | (np.arange(allowed.shape[1]) >= last[:, None])] = -np.inf
        link, level = np.unravel_index(stake.argmax(), stake.shape)
        if stake[link, level] == -np.inf:
            return None
        above = np.zeros_like(allowed)
        above[link, level + 1 :] = True
        return above
