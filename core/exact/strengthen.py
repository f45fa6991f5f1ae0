"""Inequalities that every design satisfies and a general solver does not find by itself."""

import math
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from trunkline.core.bounds.cuts import rounded
from trunkline.core.bounds.trees import strength
from trunkline.core.exact.formulation import Formulation
from trunkline.core.pricing.cost_table import CostTable
from trunkline.core.problem import Problem
from trunkline.core.routing.paths import traffic_matrix

_MOST_CUTS = 300
_MOST_SITES_FOR_TREES = 15


def strengthen(problem: Problem, formulation: Formulation) -> None:
    """Add rounded cut-sets and connectivity, as the bound has them."""
    _add_cut_sets(problem, formulation)
    if len(problem.sites) <= _MOST_SITES_FOR_TREES:
        _add_partitions(problem, formulation)


def _small_groups(sites: int) -> Iterator[tuple[int, ...]]:
    listed = 0
    for size in range(1, sites // 2 + 1):
        listed += math.comb(sites, size)
        if size == 1 or listed <= _MOST_CUTS:
            yield from combinations(range(sites), size)


def _add_cut_sets(problem: Problem, formulation: Formulation) -> None:
    traffic, trunk = traffic_matrix(problem), float(np.median(CostTable(problem, 0.0).trunk))
    for number, group in enumerate(_small_groups(len(problem.sites)), 1):
        across = [i for i, k in enumerate(problem.links) if (k.a in group) != (k.b in group)]
        unmet = traffic[list(group)].sum() - traffic[np.ix_(group, group)].sum()
        units = (unmet - sum(problem.links[i].installed for i in across)) / trunk - 1e-7
        need = math.ceil(units)
        if need > 0 and units - need + 1 > 1e-3:
            columns = [item for i in across for item in formulation.circuits[i].items()]
            sizes = np.array([circuit.capacity / trunk for circuit, _ in columns])
            worth = np.minimum(rounded(sizes, units - need + 1), need).tolist()
            terms = [(y, share) for (_, y), share in zip(columns, worth, strict=True)]
            formulation.programme.require(f"cut_{number}", terms, ">=", need)


def _add_partitions(problem: Problem, formulation: Formulation) -> None:
    """Partitions with one group merged and every other site alone."""
    whole, sites = strength(traffic_matrix(problem)), len(problem.sites)
    for number, group in enumerate(_small_groups(sites) if whole else (), 1):
        if len(group) == 1 and number > 1:
            continue
        across = [i for i, k in enumerate(problem.links) if k.a not in group or k.b not in group]
        terms = [
            (y, min(1.0, circuit.capacity / whole))
            for i in across
            for circuit, y in formulation.circuits[i].items()
        ]
        there = sum(min(1.0, problem.links[i].installed / whole) for i in across)
        formulation.programme.require(f"tree_{number}", terms, ">=", sites - len(group) - there)
