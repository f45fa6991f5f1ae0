"""A problem for the search for whole routes, where some demand is too large to go whole."""

from dataclasses import replace

import numpy as np

from trunkline.core.pricing.offers import most_loads
from trunkline.core.pricing.staircase import SLACK
from trunkline.core.problem import Problem
from trunkline.core.split.parameters import USUAL, TurnParameters


def trimmed(problem: Problem, p: TurnParameters = USUAL.turns) -> Problem:
    """The problem with less traffic for each demand that no link at one of its sites could hold.

    Its designs give the network a shape, on which parts then make room for the rest. If there is
    no such demand, it is the problem itself.
    """
    largest, most = np.zeros(len(problem.sites)), most_loads(problem)
    for ends in problem.ends:
        np.maximum.at(largest, ends, most)
    fits, demands = largest.tolist(), list(problem.demands)
    for index, demand in enumerate(problem.demands):
        if (room := min(fits[demand.a], fits[demand.b])) < demand.volume - SLACK:
            demands[index] = replace(demand, volume=p.trimmed_to * room)
    if tuple(demands) == problem.demands:
        return problem
    return replace(problem, demands=tuple(demands), routing="split")
