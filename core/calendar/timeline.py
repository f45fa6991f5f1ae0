"""The periods of a problem, and the one-period problem that each is sized for."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

import numpy as np

from trunkline.core.problem import Problem
from trunkline.core.support.arrays import Floats


def sized_for(problem: Problem, months: Iterable[float]) -> Problem:
    """The problem in which no time passes, and each demand has its most of these months."""
    ends = min(months := list(months)), max(months)
    demands = (
        replace(d.scaled(max(problem.growth_at(d, m) for m in ends)), yearly_growth=None)
        for d in problem.demands
    )
    return replace(
        problem, demands=tuple(demands), periods=1, yearly_growth=0.0, yearly_price_change=0.0
    )


class Timeline:
    """Period t runs from month `edges[t]` to `edges[t + 1]`.

    Given `cuts`, some of the numbers of the problem's periods from 0 to their count, each period
    stands for those between two cuts. What is feasible in it is then feasible in each of them.
    """

    def __init__(self, problem: Problem, cuts: Iterable[int] | None = None) -> None:
        self.problem = problem
        self.cuts = tuple(range(problem.periods + 1) if cuts is None else cuts)
        self.count = len(self.cuts) - 1
        self._months = problem.term_months / problem.periods
        self.edges: Floats = np.array(self.cuts) * self._months
        self._sized: dict[tuple[int, int], Problem] = {}

    def sized(self, first: int, end: int | None = None) -> Problem:
        """The one-period problem for a period, or for those from `first` until `end`."""
        ends = self.cuts[first] + 1, self.cuts[first + 1 if end is None else end]
        key = ends if self._changes else (0, 0)
        if key not in self._sized:
            self._sized[key] = sized_for(self.problem, (k * self._months for k in ends))
        return self._sized[key]

    @cached_property
    def _changes(self) -> bool:
        return any(self.problem.growth_at(d, 12) != 1 for d in self.problem.demands)

    @cached_property
    def lengths(self) -> Floats:
        """Each period's months."""
        return np.diff(self.edges)

    @cached_property
    def price_factors(self) -> Floats:
        """What the monthly price is multiplied by, for an order in each period."""
        return np.asarray((1 + self.problem.yearly_price_change) ** (self.edges[:-1] / 12))
