"""What auto asks of a search, whichever the scheme of routing calls for."""

from collections.abc import Sequence
from types import ModuleType
from typing import NamedTuple, Protocol

from trunkline.core.design import Part
from trunkline.core.problem import Route
from trunkline.core.routing.feasibility import Routing
from trunkline.core.routing.shortest import Metrics
from trunkline.core.support.arrays import Floats


class SplitRouting(NamedTuple):
    """What `build_design` takes."""

    routes: list[Route]
    backups: list[Route]
    splits: dict[int, list[Part]]


class Periods(NamedTuple):
    """What `build_calendar` takes."""

    routes: tuple[Routing | Metrics, ...]


Finding = Routing | SplitRouting | Metrics | Periods


def unsplit(found: Finding) -> Routing | Metrics:
    """What a search found for one period, in which each demand has one route or follows metrics."""
    assert not isinstance(found, Periods)
    return Routing(found.routes, found.backups) if isinstance(found, tuple) else found


class Prover(Protocol):
    """A search for a bound, as `BoundSearch` is."""

    @property
    def bound(self) -> float:
        """No design costs less."""

    @property
    def finished(self) -> bool:
        """Whether nothing can raise it further."""

    @property
    def is_starting(self) -> bool:
        """Whether it is too early to judge by its progress what more time would gain."""

    @property
    def impossible(self) -> bool:
        """Whether no design exists."""

    @property
    def leased(self) -> Floats:
        """The capacity that its relaxation leases on each link."""

    def use_compiled(self, compiled: ModuleType) -> None:
        """Go on under numba."""

    def advance(self, upper_bound: float) -> None:
        """Do a little work. `upper_bound` is the cost of a feasible design, or infinite."""


class Searcher(Protocol):
    """A search that counts work and never reads the clock, so that a budget repeats."""

    @property
    def work(self) -> int:
        """The work done so far."""

    @property
    def stalled(self) -> bool:
        """Whether more work is unlikely to find anything."""

    @property
    def speedup(self) -> float:
        """About how much faster than plain Python the next work will be done."""

    def use_compiled(self, compiled: ModuleType) -> None:
        """Go on under numba, from exactly where it is."""

    def guide(self, leased: Floats) -> None:
        """Take note of the capacity that the relaxation leases on each link."""

    def advance(self, work: float, work_left: float) -> None:
        """Spend about `work`, planning to have finished by the time `work_left` is spent."""

    def wrap_up(self) -> None:
        """Make a design of whatever is under way."""

    def news(self) -> Sequence[Finding]:
        """The routings found since the last call that may be the best. Each must be feasible."""
