"""The running record that a method writes to: its clock, best design, bound and history."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from trunkline.core.design import Design, Part, build_design, design_by_metrics
from trunkline.core.errors import InputError, contradiction
from trunkline.core.problem import Problem, Route
from trunkline.core.result import (
    PROOF_TOLERANCE,
    BoundScope,
    Phase,
    Progress,
    Row,
    Stop,
    false_bound,
    relative_gap,
)
from trunkline.core.routing.feasibility import Routing
from trunkline.core.routing.shortest import Metrics
from trunkline.core.running.clock import Clock


class Record(Clock):
    """The best that a run has found so far, and its clock.

    Every design and bound passes through here. Once a design has disproved a bound, the run has no
    bound at all, since whatever made the false one may have made the others.
    """

    def __init__(self) -> None:
        super().__init__()
        self.design: Design | None = None
        self.earlier: Routing | None = None  # what still holds of a design that no longer does
        self.starts: list[Metrics] = []  # the same for a search of metrics; they need not hold
        self.bound_scope: BoundScope = "all-routes"
        self._bounds: dict[BoundScope, float] = {}
        self._trusts_bounds, self._has_dropped = True, False
        self.history: list[Row] = []
        self.notes: list[str] = []
        self.engine = "python"
        self.stop_reason = ""
        self.fraction = 0.0

    @property
    def cost(self) -> float:
        """The best cost, infinite while there is no design."""
        return self.design.cost if self.design else math.inf

    @property
    def lower_bound(self) -> float:
        """The best bound in the present scope. A design on other routes may undercut classic's."""
        return min(self._bounds.get(self.bound_scope, 0.0), self.cost)

    @property
    def gap(self) -> float:
        """The relative gap, 1 while there is no design."""
        return relative_gap(self.cost, self.lower_bound) if self.design else 1.0

    def proof(self, tolerance: float) -> str:
        """The reason to stop that the gap gives, if it gives one."""
        if self.gap <= PROOF_TOLERANCE:
            return Stop.PROVED
        return Stop.CLOSE_ENOUGH if self.gap <= tolerance else ""

    def offer(self, design: Design | None) -> None:
        """Keep `design` if it is the cheapest so far, or as cheap in fewer parts."""
        if design and self.design and math.isclose(design.cost, self.cost, rel_tol=1e-12):
            if (_extra_parts(design), design.cost) < (_extra_parts(self.design), self.cost):
                self.design = design
        elif design and design.cost < self.cost:
            self.design = design
        self.check_bound("all-routes", self.cost)

    def offer_routes(
        self,
        problem: Problem,
        routes: Sequence[Route],
        backups: Sequence[Route] | None = None,
        splits: Mapping[int, Sequence[Part]] | None = None,
    ) -> Design | None:
        """Offer the design of routes that a method holds to be feasible, and return it."""
        return self._offer_built(lambda: build_design(problem, routes, backups, splits))

    def offer_metrics(self, problem: Problem, metrics: Metrics) -> Design | None:
        """The same for the metrics of the links that are up."""
        return self._offer_built(lambda: design_by_metrics(problem, metrics))

    def _offer_built(self, build: Callable[[], Design]) -> Design | None:
        if design := self.built(build):
            self.offer(design)
        return design

    def built(self, build: Callable[[], Design]) -> Design | None:
        """The design that a method holds to be feasible; or None, with a note, if it is not."""
        try:
            return build()
        except InputError as error:
            if not self._has_dropped:
                finding = f"A design that broke a rule was dropped: {error.messages[0]}."
                self.notes.append(contradiction(finding))
            self._has_dropped = True
            return None

    def raise_bound(self, bound: float) -> None:
        """Keep `bound` if it is the highest so far in the present scope."""
        if self._trusts_bounds and bound > self._bounds.get(self.bound_scope, 0.0):
            self._bounds[self.bound_scope] = bound
            self.check_bound("all-routes", self.cost)

    def check_bound(self, scope: BoundScope, cost: float) -> None:
        """Hold the bound in `scope` against the cost of a design that it covers."""
        if note := false_bound(self._bounds.get(scope, 0.0), cost):
            self.discard_bounds(note)

    def discard_bounds(self, note: str) -> None:
        """Go on without a bound, for the reason in `note`. Only the first reason is told."""
        if not self._trusts_bounds:
            return
        self._bounds, self._trusts_bounds = {}, False
        self.history[:] = map(_without_bounds, self.history)
        self.notes.append(note)

    def add_row(self, phase: Phase, dual: float) -> Row:
        """Add the next line of the live table, as the run stands."""
        upper = self.design.cost if self.design else None
        return self.log(
            Row(phase, len(self.history) + 1, self.seconds, dual, self.lower_bound, upper)
        )

    def log(self, row: Row) -> Row:
        """Add a line to the live table, and return it: without its bounds, if none is trusted."""
        self.history.append(row if self._trusts_bounds else _without_bounds(row))
        return self.history[-1]

    def progress(self, activity: str, row: Row | None = None) -> Progress:
        """An event that describes the run as it stands."""
        return Progress(
            activity,
            min(self.fraction, 1.0),
            self.seconds,
            self.design,
            self.lower_bound,
            self.bound_scope,
            row,
        )


def _without_bounds(row: Row) -> Row:
    return replace(row, dual=0.0, lower_bound=0.0)


def _extra_parts(design: Design) -> int:
    return sum(len(parts) - 1 for parts in design.splits.values())
