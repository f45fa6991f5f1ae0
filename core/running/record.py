"""The running record that a method writes to: its clock, best design, bound and history."""

import math
import time

from trunkline.core.design import Design
from trunkline.core.result import PROOF_TOLERANCE, BoundScope, Phase, Progress, Row, relative_gap
from trunkline.core.routing.feasibility import Routing


class Record:
    """The best that a run has found so far. Its clock ticks only while the solver works."""

    def __init__(self) -> None:
        self.design: Design | None = None
        self.earlier: Routing | None = None  # what still holds of a design that no longer does
        self.lower_bound = 0.0
        self.bound_scope: BoundScope = "all-routes"
        self.history: list[Row] = []
        self.notes: list[str] = []
        self.engine = "python"
        self.stop_reason = ""
        self.fraction = 0.0
        self._banked = 0.0
        self._since: float | None = None

    def resume(self) -> None:
        """Start the clock."""
        self._since = time.perf_counter()

    def pause(self) -> None:
        """Stop the clock."""
        self._banked, self._since = self.seconds, None

    @property
    def seconds(self) -> float:
        """Solver time so far."""
        return self._banked + (0.0 if self._since is None else time.perf_counter() - self._since)

    @property
    def cost(self) -> float:
        """The best cost, infinite while there is no design."""
        return self.design.cost if self.design else math.inf

    @property
    def gap(self) -> float:
        """The relative gap, 1 while there is no design."""
        return relative_gap(self.cost, self.lower_bound) if self.design else 1.0

    def proof(self, tolerance: float) -> str:
        """The reason to stop that the gap gives, if it gives one."""
        if self.gap <= PROOF_TOLERANCE:
            return "the design is proved optimal"
        return "the gap is within the tolerance" if self.gap <= tolerance else ""

    def offer(self, design: Design | None) -> None:
        """Keep `design` if it is the cheapest so far, or as cheap in fewer parts."""
        if design and self.design and math.isclose(design.cost, self.cost, rel_tol=1e-12):
            if (_extra_parts(design), design.cost) < (_extra_parts(self.design), self.cost):
                self.design = design
        elif design and design.cost < self.cost:
            self.design = design

    def raise_bound(self, bound: float) -> None:
        """Keep `bound` if it is the highest so far."""
        self.lower_bound = max(self.lower_bound, bound)

    def add_row(self, phase: Phase, dual: float) -> Row:
        """Add the next line of the live table."""
        upper = self.design.cost if self.design else None
        row = Row(phase, len(self.history) + 1, self.seconds, dual, self.lower_bound, upper)
        self.history.append(row)
        return row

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


def _extra_parts(design: Design) -> int:
    return sum(len(parts) - 1 for parts in design.splits.values())
