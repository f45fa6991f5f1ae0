"""One scale of capacity levels that all links share, and the least that each level can cost."""

import numpy as np

from trunkline.core.pricing.cost_table import CostTable
from trunkline.core.pricing.staircase import SLACK
from trunkline.core.problem import Problem
from trunkline.core.support.arrays import Floats

MOST_LEVELS = 128


class Levels:
    """A link is at level t when it needs more than `size[t - 1]` leased, and at most `size[t]`.

    `cost[link, t]` is the least that it then pays, without idle and routing costs; infinite if it
    cannot. Where a level spans several price steps that is the lowest step's cost, so the link is
    also held to pay `opening` plus `rate` for each unit leased.
    """

    def __init__(self, problem: Problem) -> None:
        most = problem.traffic  # no link carries a demand twice
        table = CostTable(problem, most)
        self.installed, self.opening, self.unit = table.free, table.opening, table.unit
        self.idle = float(table.idle.sum())
        # No design costs as much as this, since no link's cost falls as its load grows.
        self.ceiling = 2 * float(table.price(np.minimum(table.most, most)).sum()) + 1
        self.trunk, self.rate = table.trunk, table.rate
        self.size = _thinned(_breakpoints(table, most))
        self.cost: Floats = np.zeros((len(problem.links), len(self.size)))
        for level, below in enumerate(self.size[:-1], 1):
            load = (table.free + below) * (1 + 1e-14) + 2 * SLACK
            self.cost[:, level] = table.price(load) - table.idle - table.unit * load
        self.cost = self.cost.clip(0)
        self.most: Floats = np.minimum(self.installed[:, None] + self.size, table.most[:, None])
        if problem.routing == "single" and problem.backup == "dedicated":
            # A level that holds not even the smallest demand is of no use.
            smallest = min(demand.volume for demand in problem.demands if demand.volume)
            self.cost[:, 1:][self.most[:, 1:] + SLACK < smallest] = np.inf


def _breakpoints(table: CostTable, most: float) -> Floats:
    """The capacities at which some link's price steps up, to the first that holds `most`."""
    found = [table.capacity]
    for first, last, period in np.unique([table.first, table.last, table.period], axis=1).T:
        steps = table.capacity[int(first) : int(last) + 1]
        if period:
            cycle = steps[steps > steps[-1] - period]
            count = max(1, int(np.ceil((most - steps[-1]) / period)))
            repeats = np.union1d(
                np.arange(min(count, MOST_LEVELS)) + 1, np.geomspace(1, count) // 1
            )
            found.append((cycle + period * np.append(repeats, count)[:, None]).ravel())
    points = np.unique(np.concatenate(found))
    return points[: np.searchsorted(points, most) + 1]


def _thinned(points: Floats) -> Floats:
    """At most MOST_LEVELS of the points: all of the smallest, then ever further apart."""
    if len(points) <= MOST_LEVELS:
        return points
    low = MOST_LEVELS // 3
    spread = np.geomspace(points[low], points[-1], MOST_LEVELS - low - 1)
    kept = np.searchsorted(points, spread).clip(max=len(points) - 1)
    return np.unique(np.concatenate([points[:low], points[kept], points[-1:]]))
