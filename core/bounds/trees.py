"""Connectivity: the links' capacities must hold a fractional spanning tree.

Let s be the strength of the traffic: every split of the sites into p groups has at least
s x (p - 1) traffic across. Then min(1, capacity / s), summed over the links across any such split,
is at least p - 1: links of capacity s or more join the groups into c, and the smaller ones carry
s x (c - 1). So those values lie above a mix of spanning trees, and multipliers on them earn the
weight of a minimum spanning tree. This rules out rings of half trunks, which cut-sets allow.
"""

import numpy as np

from trunkline.core.support.arrays import Floats, Ints

_TREES_PACKED = 150


def spanning_tree(sites: int, a: Ints, b: Ints, weight: Floats) -> list[int]:
    """The edges of a minimum spanning forest (Kruskal)."""
    group = list(range(sites))
    tree: list[int] = []
    order = np.argsort(weight, kind="stable")
    for edge, i, j in zip(order.tolist(), a[order].tolist(), b[order].tolist(), strict=True):
        if (old := group[i]) != (new := group[j]):
            group = [new if g == old else g for g in group]
            tree.append(edge)
            if len(tree) == sites - 1:
                break
    return tree


def strength(traffic: Floats) -> float:
    """A lower bound on the strength, from a greedy packing of spanning trees; 0 if disconnected."""
    a, b = np.nonzero(np.triu(traffic))
    room, uses = traffic[a, b], np.zeros(len(a))
    for _ in range(_TREES_PACKED + 2 * len(a) // len(traffic) * 20):
        tree = spanning_tree(len(traffic), a, b, (uses + 1) / room)
        if len(tree) < len(traffic) - 1:
            return 0.0
        uses[tree] += 1
    return float(uses.sum() / (len(traffic) - 1) / (uses / room).max()) * (1 - 1e-9)


def heaviest_between(sites: int, a: Ints, b: Ints, weight: Floats) -> Floats:
    """The heaviest edge on the path between every two sites of a tree, given lightest first."""
    heaviest, group = np.zeros((sites, sites)), np.arange(sites)
    for i, j, heavy in zip(a, b, weight, strict=True):
        one, other = group == group[i], group == group[j]
        heaviest[one[:, None] & other] = heavy
        group[other] = group[i]
    return np.maximum(heaviest, heaviest.T)
