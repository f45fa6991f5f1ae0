"""What the search asks of a sketch, and the annealing that all sketches share."""

import math
from collections.abc import Callable, Iterator
from random import Random
from typing import Protocol

from trunkline.core.backups.parameters import Schedule
from trunkline.core.routing.feasibility import Routing
from trunkline.core.support.achieved import Achieved

_MOVES_AT_A_TIME = 50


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

    def begin_stage(self, progress: float) -> None:
        """Prepare for moves at this share of a cooling. At 1, `cost` is the final estimate."""

    def attempt(self, move: str, allowance: float) -> bool:
        """Draw a move of this name, and make it if it adds at most so many links' prices."""

    def router(self) -> Router:
        """For the network as it is now."""


def cool(
    sketch: Sketch,
    schedule: Schedule,
    hot: float,
    progress: Callable[[], float],
    rng: Random,
    counts: dict[str, Achieved],
) -> Iterator[None]:
    """Anneal in small steps, until `progress` has reached 1."""
    names, weights, stage = list(schedule.weights), list(schedule.weights.values()), -1
    while (done := progress()) < 1:
        if stage < (stage := int(done * schedule.stages)):
            sketch.begin_stage(done)
        heat = hot * (schedule.cold / hot) ** done
        for name in rng.choices(names, weights, k=_MOVES_AT_A_TIME):
            count, cost, work = counts[name], sketch.cost, sketch.work
            if sketch.attempt(name, -heat * math.log(1 - rng.random())):
                count.accepted += 1
                if sketch.cost < cost:
                    count.improved += 1
                    count.saved += cost - sketch.cost
            count.tried += 1
            count.work += sketch.work - work
        yield
    sketch.begin_stage(1.0)
