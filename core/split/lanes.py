"""The lanes of a problem's links, numbered without gaps."""

import numpy as np

from trunkline.core.problem import Demand, Problem, Route
from trunkline.core.routing.ways import lanes_of, ways_of
from trunkline.core.support.arrays import Floats, Ints

Path = tuple[int, ...]
"""The lanes that a route loads, in order."""

Shares = dict[Path, float]
"""What one flow sends on each of its paths."""


class Lanes:
    """A link has one lane, or under duplex one each way. `link` gives each lane's link."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.ways = 2 if ways_of(problem).duplex else 1
        self.link: Ints = np.repeat(np.arange(len(problem.links)), self.ways)

    def of(self, link: int, back: int) -> int:
        """The lane that is loaded by crossing `link` from its first site, or `back`."""
        return self.ways * link + back % self.ways

    def path_of(self, demand: Demand, route: Route) -> Path:
        """The lanes of a demand's route."""
        return tuple(self.of(*divmod(k, 2)) for k in lanes_of(self._problem, demand, route))

    def total(self, values: Floats) -> Floats:
        """The sum over each link's lanes."""
        return values if self.ways == 1 else values[::2] + values[1::2]

    def larger(self, values: Floats) -> Floats:
        """The largest over each link's lanes."""
        return values if self.ways == 1 else np.maximum(values[::2], values[1::2])
