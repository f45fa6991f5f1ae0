"""What a solve reports: progress as it goes, and a result."""

import math
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Literal

from trunkline.core.design import Design, Part, parts_of
from trunkline.core.errors import contradiction
from trunkline.core.periods import check_period
from trunkline.core.problem import Problem
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.settings import Method, Settings
from trunkline.core.support.text import percent, rounded_down

BoundScope = Literal["all-routes", "candidate-routes"]
Phase = Literal["classic", "search", "exact"]

PROOF_TOLERANCE = 1e-9
"""A bound within this fraction of the cost proves it optimal; the rest is rounding."""

_ROUNDING = 2e-6  # the share by which a bound may pass a cost; HiGHS is trusted to half of it


class Stop(StrEnum):
    """Why a run ended. A result holds the words, and classic and HiGHS have more of their own."""

    PROVED = "the design is proved optimal"
    CLOSE_ENOUGH = "the gap is within the tolerance"
    STALLED = "the search has stalled"
    TIME_LIMIT = "reached the time limit"
    BUDGET = "used up the budget"
    EARLY = "stopped before the end"
    BY_USER = "you stopped it"


class Shortfall(StrEnum):
    """How the note begins that says where today's network falls short. Files hold only the note."""

    PROVED = "Today's network cannot carry the traffic within the rules"
    NOT_FOUND = "No routing was found that fits today's network"
    BY_METRICS = "With its present metrics, today's network does not keep the rules"


def false_bound(bound: float, cost: float) -> str | None:
    """The note on a bound that the cost of a design disproves, if this one does."""
    if bound <= cost * (1 + _ROUNDING) + PROOF_TOLERANCE:
        return None
    return contradiction(
        f"A lower bound of {bound:.10g} was above a design that costs {cost:.10g}, so the bound "
        "was discarded. The design holds."
    )


def relative_gap(cost: float, lower_bound: float) -> float:
    """The share of `cost` that a better design could save, at most."""
    return max(0.0, (cost - lower_bound) / cost) if cost else 0.0


def gap_text(gap: float, method: Method) -> str:
    """The gap of a run of this method, as it is shown everywhere. It is 0 only if it is proved.

    Classic has the thesis's four decimals, to the nearest. The others have two, rounded up so that
    they never claim more than is proved.
    """
    if method != "classic":
        return _rounded_up(gap, 2)
    return _rounded_up(gap, 4) if gap < 1e-6 else percent(gap, 4)


def bound_to_show(bound: float, cost: float | None, decimals: int | None = None) -> float:
    """A lower bound for print: rounded down, unless it has met the cost and so is that figure."""
    return cost if cost is not None and bound >= cost else rounded_down(bound, decimals)


def _rounded_up(gap: float, decimals: int) -> str:
    scale = 100 * 10**decimals
    return percent(math.ceil((gap - PROOF_TOLERANCE) * scale) / scale, decimals)


@dataclass(frozen=True, slots=True)
class Row:
    """One line of the live table.

    `dual` is this iteration's bound and `lower_bound` the best so far. `upper_bound` is None until
    there is a design. Only the classic phase has a `lambda_`.
    """

    phase: Phase
    iteration: int
    seconds: float
    dual: float
    lower_bound: float
    upper_bound: float | None
    lambda_: float | None = None


@dataclass(frozen=True, slots=True)
class Progress:
    """One event of a run: the best design and bound so far, and the fraction of the work done.

    `row` is None on events that only show that the solver is alive; `activity` says what it does.
    """

    activity: str
    fraction: float
    seconds: float
    design: Design | None
    lower_bound: float
    bound_scope: BoundScope
    row: Row | None = None

    @property
    def gap(self) -> float | None:
        """(cost - lower bound) / cost, once there is a design."""
        return relative_gap(self.design.cost, self.lower_bound) if self.design else None


@dataclass(frozen=True, kw_only=True)
class Result:
    """The best design of a run, and a bound on the cost of every design within `bound_scope`."""

    problem: Problem = field(repr=False)
    settings: Settings = field(repr=False)
    design: Design
    lower_bound: float
    bound_scope: BoundScope
    seconds: float
    stop_reason: str
    engine: str = "python"
    history: tuple[Row, ...] = field(default=(), repr=False)
    notes: tuple[str, ...] = ()

    @property
    def method(self) -> Method:
        """The method that ran."""
        return self.settings.method

    @property
    def cost(self) -> float:
        """The cost of the design."""
        return self.design.cost

    @property
    def gap(self) -> float:
        """(cost - lower bound) / cost."""
        return relative_gap(self.cost, self.lower_bound)

    @property
    def shown_bound(self) -> float:
        """The lower bound as it is printed, which never claims more than is proved."""
        return bound_to_show(self.lower_bound, self.cost)

    def paths(self, demand: int, *, period: int | None = None) -> tuple[Part, ...]:
        """Where the demand at this position goes, whatever the routing. See `parts_of`.

        A calendar needs the position of a `period`.
        """
        problem = self.problem
        check_period(problem, period, is_needed=True)
        if period is None or not self.design.calendar:
            return parts_of(problem, self.design, demand)
        own = self.design.calendar.periods[period]
        growth = problem.growth_at(problem.demands[demand], own.end)
        return tuple(Part(r, size * growth) for r, size in parts_of(problem, own.design, demand))

    @property
    def guarantee(self) -> str:
        """What the bound proves, in a sentence."""
        return _guarantee(self, gap_text(self.gap, self.method))

    @property
    def shortfall(self) -> str:
        """The note on where today's network falls short, if the run found that it does."""
        return next((n for n in self.notes if n.startswith(tuple(Shortfall))), "")

    @property
    def status(self) -> Literal["optimal", "feasible"]:
        """`optimal` only when a bound over all routes proves it."""
        proved = self.bound_scope == "all-routes" and self.gap <= PROOF_TOLERANCE
        return "optimal" if proved else "feasible"


def stored_guarantee(result: Result) -> str:
    """The guarantee as a workbook's summary holds it: that format has one decimal."""
    return _guarantee(result, _rounded_up(result.gap, 1))


def _guarantee(result: Result, saving: str) -> str:
    if result.status == "optimal":
        return "This design is proved optimal: no design costs less."
    if scheme_of(result.problem).by_metrics:
        return (
            f"No design, with any metrics or even freely split routes, can save more than {saving} "
            "of this cost."
        )
    if result.bound_scope == "all-routes":
        return f"No design, on any routes, can save more than {saving} of this cost."
    return f"No design on the candidate routes can save more than {saving}; other routes may."


def with_bound_lowered(result: Result, amount: float, note: str) -> Result:
    """The result with each of its bounds lower by `amount`, and no word of a proof that is lost."""
    history = tuple(
        replace(row, dual=row.dual - amount, lower_bound=max(row.lower_bound - amount, 0.0))
        for row in result.history
    )
    bound = max(result.lower_bound - amount, 0.0)
    lowered = replace(result, lower_bound=bound, history=history, notes=(*result.notes, note))
    if lowered.status == "optimal" or result.stop_reason not in (Stop.PROVED, Stop.CLOSE_ENOUGH):
        return lowered
    return replace(lowered, stop_reason="it ended on a bound that has since been lowered")
