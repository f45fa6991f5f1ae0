"""HiGHS on one programme, in units that suit its tolerances. It needs the `exact` extra."""

import math
from collections.abc import Callable
from enum import StrEnum
from itertools import accumulate
from typing import Any, NamedTuple, Protocol

import numpy as np

from trunkline.core.exact.programme import Constraint, Programme
from trunkline.core.support.arrays import Floats

TOLERANCE = 1e-6
"""HiGHS's bounds are trusted to this share of the cost."""

_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.0,
    "mip_feasibility_tolerance": 1e-7,
}
# From a good design, HiGHS's own heuristics find nothing and only delay the proof.
WITH_A_GOOD_START = {
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 5,
}
_COST_RANGE = (3, 7)  # powers of ten between which the cost of a design is put
_ROW_RANGE = (0, 4)  # and the largest coefficient of a row
_DIGITS = 6  # of a row's largest coefficient, if rows are coarse
_SMALLEST = 1e-8  # HiGHS ignores coefficients a little below this


class Verdict(StrEnum):
    """What HiGHS can conclude."""

    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    SOLVE_ERROR = "solve error"
    UNSOUND = "numerical trouble"  # twice over, its answer was one that a known design disproves


_VERDICTS = {verdict.value: verdict for verdict in Verdict} | {"empty": Verdict.OPTIMAL}


class Outcome(NamedTuple):
    """Where `status` is plain text, it is HiGHS's own words for why it stopped."""

    status: Verdict | str
    cost: float
    values: Floats


class Listener(Protocol):
    """Follows a search, in the programme's own units."""

    def progressed(self, bound: float) -> bool:
        """Called often. Returns whether to stop."""

    def found(self, values: Floats) -> None:
        """Called with each better solution."""

    def suggestion(self) -> Floats | None:
        """A solution from elsewhere, if there is a new one."""


class Highs:
    """Solves `programme`, with any rows that it gains meanwhile.

    HiGHS's tolerances are absolute, so costs are scaled by `ceiling`, the cost of a known design,
    and whole columns that alone cost more are fixed at 0. Without one they are scaled by the
    largest. Results are only as fine as that scale: see `resolves`.

    A solution that breaks a row by about the tolerance may be taken for feasible at one stage and
    not at the next, and HiGHS then loses better ones with it. So `coarse` inequalities are eased to
    six digits: whole numbers then either keep them or break them plainly. The caller must check
    the solutions.
    """

    def __init__(
        self, programme: Programme, ceiling: float, *, coarse: bool = False, **options: object
    ) -> None:
        import highspy

        self._coarse = coarse
        self._highspy: Any = highspy
        self._highs, self._programme = self._highspy.Highs(), programme
        self.configure(**_OPTIONS | options)
        costs, upper = np.array(programme.costs), np.array(programme.upper, dtype=float)
        self._whole = np.array(programme.whole, dtype=np.uint8)
        above = max(ceiling - programme.offset, 0.0) + 1e-9 * ceiling
        upper[(costs > above) & (self._whole > 0)] = 0.0
        costs[upper == 0] = 0.0
        self._reference = above if above < math.inf else costs.max(initial=0.0)
        self._scale = _power_of_ten(self._reference, *_COST_RANGE)
        self._columns, self._rows = np.arange(len(costs), dtype=np.int32), 0
        self._highs.addVars(len(costs), np.zeros(len(costs)), upper)
        self.reprice(np.minimum(costs * self._scale, 1e15))  # lowering a cost keeps bounds valid

    def configure(self, **options: object) -> None:
        """Set some of HiGHS's options."""
        for name, value in options.items():
            self._highs.setOptionValue(name, value)

    def reprice(self, costs: Floats) -> None:
        """Replace the costs, unscaled."""
        self._highs.changeColsCost(len(costs), self._columns, costs)

    def restrict(self, lower: Floats, upper: Floats) -> None:
        """Replace the bounds of the first columns."""
        self._highs.changeColsBounds(len(lower), self._columns[: len(lower)], lower, upper)

    def allow_fractions(self, first: int) -> None:
        """Let the columns from `first` on take fractions, even when branching."""
        self._whole[first:] = 0

    def resolves(self, cost: float) -> bool:
        """Whether the scale is fine enough to tell apart designs that cost about this much."""
        return cost >= 0.01 * self._reference

    def trusted(self, bound: float) -> float:
        """The bound, less what HiGHS's tolerances could have added to it."""
        return bound - TOLERANCE * max(bound, 0.01 * self._reference)

    def relax(self, seconds: float = math.inf) -> Outcome:
        """Solve with fractions allowed, for at most so long."""
        self.configure(time_limit=self._highs.getRunTime() + seconds)
        return self._run(0 * self._whole)

    def branch(self, listener: Listener | None = None) -> Outcome:
        """Solve in whole numbers."""
        self.configure(time_limit=math.inf)
        if listener is None:
            return self._run(self._whole)

        def progressed(event: Any) -> None:
            bound = event.data_out.mip_dual_bound
            if listener.progressed(self._unscaled(bound) if math.isfinite(bound) else 0.0):
                event.interrupt()

        def found(event: Any) -> None:
            listener.found(np.array(event.data_out.mip_solution))

        def suggest(event: Any) -> None:
            if (values := listener.suggestion()) is not None:
                event.data_in.setSolution(values)

        self._highs.cbMipInterrupt.subscribe(progressed)
        self._highs.cbMipImprovingSolution.subscribe(found)
        self._highs.cbMipUserSolution.subscribe(suggest)
        try:
            return self._run(self._whole, listener.suggestion)
        finally:
            self._highs.clearCallbacks()

    def _run(self, whole: Any, start: Callable[[], Floats | None] = lambda: None) -> Outcome:
        highs = self._highs
        self._add_rows(self._programme.rows[self._rows :])
        highs.changeColsIntegrality(len(whole), self._columns, whole)
        if whole.any():
            highs.clearSolver()  # or the last relaxation would be taken for a start
        if (values := start()) is not None:
            solution = self._highspy.HighsSolution()
            solution.col_value = values
            highs.setSolution(solution)
        if highs.run() == self._highspy.HighsStatus.kError and self._has_no_status():
            # HiGHS refuses any count of threads but the one that the process first ran it with.
            self.configure(threads=0)
            highs.run()
        status = highs.modelStatusToString(highs.getModelStatus()).lower()
        cost = self._unscaled(highs.getInfo().objective_function_value)
        values = np.array(highs.getSolution().col_value)
        return Outcome(_VERDICTS.get(status, status), cost, values)

    def _has_no_status(self) -> bool:
        return bool(self._highs.getModelStatus() == self._highspy.HighsModelStatus.kNotset)

    def _unscaled(self, cost: float) -> float:
        return cost / self._scale + self._programme.offset

    def _add_rows(self, rows: list[Constraint]) -> None:
        if not rows:
            return
        self._rows += len(rows)
        starts = np.array([0, *accumulate(len(row.terms) for row in rows)], dtype=np.int32)
        columns = np.array([column for row in rows for column, _ in row.terms], dtype=np.int32)
        factors = np.array([factor for row in rows for _, factor in row.terms], dtype=float)
        largest = np.maximum.reduceat(np.abs(factors), starts[:-1]).tolist()
        bound = np.array([row.bound for row in rows], dtype=float)
        if self._coarse:
            # Columns are never negative, so lower coefficients and a higher bound ease a "<=" row.
            sign = np.array(
                [{"<=": 1, ">=": -1, "=": 0}[row.sense] * (not row.fine) for row in rows]
            )
            grid = sign * 10.0 ** (np.floor(np.log10(largest)) + 1 - _DIGITS)
            factors, bound = _down(factors, np.repeat(grid, np.diff(starts))), _down(bound, -grid)
        scale = np.array([_power_of_ten(each, *_ROW_RANGE) for each in largest])
        factors *= np.repeat(scale, np.diff(starts))
        bound *= scale
        # A term too small for HiGHS is dropped, and its row eased by the most that it could add.
        lost = np.where(np.abs(factors) < _SMALLEST, factors, 0.0)
        reach = lost * np.array(self._programme.upper)[columns]
        lower = bound - np.add.reduceat(reach.clip(min=0), starts[:-1])
        upper = bound - np.add.reduceat(reach.clip(max=0), starts[:-1])
        lower[[row.sense == "<=" for row in rows]] = -math.inf
        upper[[row.sense == ">=" for row in rows]] = math.inf
        self._highs.addRows(
            len(rows), lower, upper, len(columns), starts[:-1], columns, factors - lost
        )


def _power_of_ten(amount: float, low: int, high: int) -> float:
    """The factor nearest 1 that brings `amount` between these powers of ten."""
    power = math.floor(math.log10(max(amount, 1e-290))) if amount else low
    return 10.0 ** (min(max(power, low), high - 1) - power)


def _down(amounts: Floats, grid: Floats) -> Floats:
    """Rounded down to the grid; up where that is negative, and not at all where it is 0."""
    steps = np.floor(amounts / np.where(grid, grid, 1.0) + 1e-7)
    return np.where(grid, steps * grid, amounts)
