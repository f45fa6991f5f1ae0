"""The periods of a problem, and the one-period problem that each is sized for."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from trunkline.core.problem import Problem
from trunkline.core.support.arrays import Floats

Pick = Callable[[Iterable[float]], float]


def sized_for(problem: Problem, months: Iterable[float], pick: Pick = max) -> Problem:
    """The problem in which no time passes, with each demand's most of these months, or least."""
    ends = min(months := list(months)), max(months)
    demands = (
        replace(d.scaled(pick(problem.growth_at(d, m) for m in ends)), yearly_growth=None)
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
        self._sized: dict[tuple[int, int, bool], Problem] = {}

    def sized(self, first: int, end: int | None = None, pick: Pick = max) -> Problem:
        """The one-period problem for a period, or for those from `first` until `end`."""
        ends = self.cuts[first] + 1, self.cuts[first + 1 if end is None else end]
        key = (*ends, pick is max) if self._changes else (0, 0, True)
        if key not in self._sized:
            self._sized[key] = sized_for(self.problem, (k * self._months for k in ends), pick)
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


def even_cuts(periods: int, count: int) -> list[int]:
    """Cuts into up to `count` parts, which are as nearly equal as can be."""
    return sorted({round(periods * k / count) for k in range(count + 1)})


def coarse_cuts(problem: Problem, count: int, routes: Sequence[object]) -> list[int]:
    """`count` parts, or single periods if those are hardly more; and wherever routes change."""
    if problem.periods < 2 * count:
        return list(range(problem.periods + 1))
    changes = (k for k, (before, after) in enumerate(pairwise(routes), 1) if before != after)
    return sorted({*even_cuts(problem.periods, count), *changes})


def finer_cuts(timeline: Timeline, most: int) -> list[int]:
    """With each period cut in two where it can be. None if that would give over `most` periods."""
    cuts = sorted({*timeline.cuts, *((a + b) // 2 for a, b in pairwise(timeline.cuts))})
    return cuts if timeline.count < len(cuts) - 1 <= most else []
