"""What each stage of the search needs to know of a problem, and is slow to work out."""

import numpy as np

from trunkline.core.pricing.cost_table import CostTable
from trunkline.core.problem import Problem
from trunkline.core.routing.pairs import traffic_matrix
from trunkline.core.routing.ways import ways_of
from trunkline.core.search.parameters import USUAL, TreeParameters


class Survey:
    """The links' `costs`, and whether the problem `suits_trees`."""

    def __init__(self, problem: Problem, p: TreeParameters = USUAL.trees) -> None:
        self.costs = CostTable(problem, problem.traffic, approximate=True)
        self.suits_trees = _suits_trees(problem, self.costs, p)


def _suits_trees(problem: Problem, costs: CostTable, p: TreeParameters) -> bool:
    """Whether routes are free to follow a tree, and most sites are far from filling a trunk."""
    if len(problem.sites) < p.fewest_sites or ways_of(problem).one_way:
        return False
    if any(demand.routes for demand in problem.demands) or not costs.can_grow.any():
        return False
    if not any(site.transit for site in problem.sites):
        return False
    trunk = np.median(costs.trunk[costs.can_grow])
    return bool(np.median(traffic_matrix(problem).sum(axis=1)) < p.busiest_site * trunk)
