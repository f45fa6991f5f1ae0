"""The strength of the traffic: how many spanning trees fit in it."""

import numpy as np

from trunkline.core.support.arrays import Bools, Floats

_ROUNDS, _LEAST_FAVOUR = 25, 1e-4


def joined_to(traffic: Floats, site: int) -> Bools:
    """The sites that a chain of traffic joins to this one."""
    reached = new = np.arange(len(traffic)) == site
    while new.any():
        new = (traffic[new] > 0).any(axis=0) & ~reached
        reached = reached | new
    return np.asarray(reached)


def strength(traffic: Floats) -> float:
    """An s such that a mix of spanning trees, of weight s in all, fits within the traffic.

    So every split of the sites into p groups has at least s x (p - 1) traffic across. It is 0 if
    the traffic does not join all sites. Draw a tree with a chance in proportion to the product of
    its edges' weights: it has an edge with the chance weight x effective resistance (Kirchhoff).
    Any weights give an s, and they are adjusted to even out the use of the edges.
    """
    if len(traffic) < 2 or not joined_to(traffic, 0).all():
        return 0.0
    a, b = np.nonzero(np.triu(traffic, 1))
    room, favour, best = traffic[a, b], np.ones(len(a)), 0.0
    for _ in range(_ROUNDS):
        weight = room * np.maximum(favour / favour.max(), _LEAST_FAVOUR)
        weight = np.maximum(weight / weight.max(), 1e-12)
        matrix = np.zeros(traffic.shape)
        matrix[a, b] = matrix[b, a] = -weight
        np.fill_diagonal(matrix, -matrix.sum(axis=1))
        inverse = np.linalg.inv(matrix := matrix + 1 / len(traffic))
        # How far any entry of the inverse may be off.
        residual = np.abs(matrix @ inverse - np.eye(len(traffic))).sum(axis=0).max()
        error = 2 * (residual + 1e-15) * np.abs(inverse).max()
        resistance = inverse[a, a] + inverse[b, b] - inverse[a, b] - inverse[b, a]
        trees = room / np.minimum(weight * (resistance + 4 * error), 1.0)
        best, favour = max(best, float(trees.min())), weight / room * trees
    return best * (1 - 1e-7)
