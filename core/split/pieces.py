"""Demands too large for any one link, cut into pieces that a search for whole routes can place."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from trunkline.core.design import Design, Part, design_if_feasible
from trunkline.core.pricing.offers import most_loads
from trunkline.core.pricing.staircase import SLACK
from trunkline.core.problem import Demand, Problem, Route
from trunkline.core.routing.feasibility import Routing

_PIECES_PER_LINK = 3  # so many fit on the largest link at a demand's sites
_MOST_PIECES = 40


class Pieces:
    """`problem` has each such demand's first piece in its place, and the others after the last.

    Where every demand could go whole, it is the given problem itself.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = self._whole = problem
        largest = np.zeros(len(problem.sites))
        for ends in problem.ends:
            np.maximum.at(largest, ends, most_loads(problem))
        demands, self._owners = list(problem.demands), list[int]()
        for index, demand in enumerate(problem.demands):
            if 0 < (most := min(largest[demand.a], largest[demand.b])) < demand.volume - SLACK:
                first, *others = _volumes(problem, demand, most / _PIECES_PER_LINK)
                demands[index] = replace(demand, volume=first)
                for volume in others:
                    demands.append(replace(demand, id=f"\0{len(demands)}", volume=volume))
                    self._owners.append(index)
        self.are_needed = bool(self._owners)
        if self.are_needed:
            self.problem = replace(problem, demands=tuple(demands))

    def routing(self, whole: Routing) -> Routing:
        """Every piece on its demand's route."""
        return Routing(*([*each, *(each[index] for index in self._owners)] for each in whole))

    def design(self, routes: Sequence[Route]) -> Design | None:
        """The design of the given problem in which the pieces take these routes, if they fit."""
        count, splits = len(self._whole.demands), defaultdict[int, list[Part]](list)
        firsts = ((index, index) for index in set(self._owners))
        for at, index in (*firsts, *enumerate(self._owners, count)):
            splits[index].append(Part(routes[at], self.problem.demands[at].volume))
        return design_if_feasible(self._whole, routes[:count], None, splits)


def _volumes(problem: Problem, demand: Demand, size: float) -> list[float]:
    """Pieces of about this size, in whole routing units or else in round numbers."""
    size = max(size, demand.volume / _MOST_PIECES)
    unit = demand.routing_unit if problem.routing == "units" else 2.0 ** math.floor(math.log2(size))
    size = max(size // unit, 1) * unit
    count = math.ceil(demand.volume / size - 1e-9) - 1
    return [demand.volume - count * size, *[size] * count]
