"""What the search asks of a sketch, and the cooling that all sketches share."""

from collections.abc import Callable, Iterator
from types import ModuleType
from typing import Protocol

from trunkline.core.backups.parameters import Schedule
from trunkline.core.routing.feasibility import Routing
from trunkline.core.support.achieved import Achieved

_STAGES = 25


class Router(Protocol):
    """Finds routes on a sketch's links, and goes on improving them."""

    @property
    def work(self) -> int: ...

    def improving(self) -> Iterator[bool]:
        """Work in small steps. Each says whether every demand has had a turn by now."""

    def routing(self) -> Routing:
        """The best so far. A demand may lack its routes, or break a rule."""


class Sketch(Protocol):
    """A network without routes. `cost` is an estimate, and `work` is in the kernel's units."""

    @property
    def cost(self) -> float: ...

    @property
    def work(self) -> int: ...

    @property
    def counts(self) -> dict[str, Achieved]:
        """What each move has done."""

    @property
    def is_compiled(self) -> bool: ...

    def use_compiled(self, compiled: ModuleType) -> None:
        """Go on under numba from exactly where it is, if it has a kernel."""

    def begin_stage(self, progress: float) -> None:
        """Prepare for moves at this share of a cooling. At 1, `cost` is the final estimate."""

    def anneal(self, heat: float) -> None:
        """Try some moves, at a temperature that is this share of a typical link's price."""

    def router(self) -> Router:
        """For the network as it is now."""


def cool(sketch: Sketch, schedule: Schedule, progress: Callable[[], float]) -> Iterator[None]:
    """Anneal in small steps, until `progress` has reached 1."""
    stage = -1
    while (done := progress()) < 1:
        if stage != (stage := int(done * _STAGES)):
            sketch.begin_stage(done)
        sketch.anneal(schedule.hot * (schedule.cold / schedule.hot) ** done)
        yield
    sketch.begin_stage(1.0)
