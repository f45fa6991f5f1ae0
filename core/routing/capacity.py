"""Loads held against capacities: what they need, and where they are too much."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from trunkline.core.pricing.offers import failure_cap, utilisation_cap
from trunkline.core.pricing.staircase import SLACK
from trunkline.core.problem import Link, Problem
from trunkline.core.routing.loads import Load
from trunkline.core.routing.rules import Hazard
from trunkline.core.routing.scheme import Split, scheme_of
from trunkline.core.support.arrays import Floats


class Overload(NamedTuple):
    """A link, by its position, that `needs` more capacity than it `has`.

    `failure` is the one that needs most, unless that is the normal load.
    """

    link: int
    needs: float
    has: float
    failure: Hazard | None

    @property
    def lacking(self) -> float:
        """How much more it needs."""
        return self.needs - self.has


def capacity_needed(problem: Problem, link: Link, load: Load) -> float:
    """The capacity that keeps the load within the link's caps."""
    need = max(
        load.normal / utilisation_cap(problem, link), load.worst / failure_cap(problem, link)
    )
    return need * (1 - scheme_of(problem).noise)


def excess(loads: Floats, capacities: Floats, caps: Floats) -> Floats:
    """How far each load of split traffic is over its cap; 0 if no more than by rounding."""
    is_over = loads / caps * (1 - Split.noise) - capacities > SLACK
    return np.where(is_over, loads - caps * capacities, 0.0)


def overloads(
    problem: Problem, loads: Mapping[int, Load], capacity: Callable[[Link], float]
) -> list[Overload]:
    """The links whose loads pass their caps at the given capacities, the worst first."""
    found = []
    for index, load in sorted(loads.items()):
        link = problem.links[index]
        needs, has = capacity_needed(problem, link, load), capacity(link)
        if needs - has > SLACK:
            in_failure = needs > load.normal / utilisation_cap(problem, link)
            found.append(Overload(index, needs, has, load.failure if in_failure else None))
    return sorted(found, key=lambda overload: -overload.lacking)
