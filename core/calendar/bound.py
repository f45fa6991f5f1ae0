"""A lower bound for the whole calendar.

The term is cut into blocks of periods. Each charge is shared among the blocks so that no span is
overpriced, and each block is bounded by itself at those prices, for the least traffic that it has.
Whatever a calendar holds in a period is a design for that period's block, so the sum holds.
"""

import math
from itertools import pairwise
from types import ModuleType

import numpy as np

from trunkline.core.bounds.branching import BoundSearch
from trunkline.core.bounds.flow import flow_bound
from trunkline.core.bounds.parameters import BoundParameters
from trunkline.core.calendar.costing import Costing
from trunkline.core.calendar.parameters import USUAL, Parameters
from trunkline.core.calendar.stand_ins import SharedPrices
from trunkline.core.calendar.timeline import Timeline, even_cuts
from trunkline.core.problem import Problem
from trunkline.core.support.arrays import Floats

_BELOW_ROUNDING = 1 - 1e-11


class CalendarBound:
    """Raises the blocks' bounds in turn. It never reads the clock."""

    def __init__(
        self,
        problem: Problem,
        parameters: Parameters = USUAL,
        of_blocks: BoundParameters | None = None,
    ) -> None:
        p, self._links = parameters, len(problem.links)
        count = min(max(p.links_in_all_blocks // self._links, p.fewest_blocks), p.most_blocks)
        cuts = even_cuts(problem.periods, count)
        timeline = Timeline(problem)
        prices = SharedPrices(Costing(timeline), cuts, p)
        self._sunk = prices.sunk
        self._blocks = [
            prices.problem(number, timeline.sized(first, end, pick=min))
            for number, (first, end) in enumerate(pairwise(cuts))
        ]
        self._bounds = [flow_bound(block) for block in self._blocks]
        self._searches = [BoundSearch(block, of_blocks) for block in self._blocks]
        self._turn = 0

    @property
    def bound(self) -> float:
        """No calendar costs less."""
        return (self._sunk + math.fsum(self._bounds)) * _BELOW_ROUNDING

    @property
    def impossible(self) -> bool:
        """Whether some block has no design, so that there is no calendar."""
        return any(search.impossible for search in self._searches)

    @property
    def finished(self) -> bool:
        """Whether nothing can raise it further."""
        return self.impossible or all(search.finished for search in self._searches)

    @property
    def is_starting(self) -> bool:
        """Whether some block's bound is in its first rounds."""
        return any(search.is_starting and not search.finished for search in self._searches)

    @property
    def leased(self) -> Floats:
        """Nothing, since each block has a relaxation of its own."""
        return np.zeros(self._links)

    def use_compiled(self, compiled: ModuleType) -> None:
        """Go on under numba."""
        for search in self._searches:
            search.use_compiled(compiled)

    def advance(self, upper_bound: float) -> None:
        """Do a little work on the next block. No block's own best cost is known."""
        waiting = [k for k, search in enumerate(self._searches) if not search.finished]
        if waiting:
            self._turn = number = next((k for k in waiting if k > self._turn), waiting[0])
            self._searches[number].advance(math.inf)
            self._bounds[number] = max(self._bounds[number], self._searches[number].bound)
