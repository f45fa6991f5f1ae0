"""Amounts on links or demands, as tables with a row and a column for each site."""

import numpy as np
from numpy.typing import ArrayLike

from trunkline.core.problem import Problem
from trunkline.core.support.arrays import Floats, Ints


def sum_by_pair(size: int, a: Ints, b: Ints, amounts: ArrayLike) -> Floats:
    """The sum of the amounts from each site in `a` to its site in `b`."""
    cells = np.bincount(a * size + b, np.asarray(amounts), size**2)
    return cells.reshape(size, size).astype(float, copy=False)


def least_by_pair(size: int, a: Ints, b: Ints, length: Floats) -> Floats:
    """The least length of a link between every two sites, either way; infinite without one."""
    least = np.full((size, size), np.inf)
    np.minimum.at(least, (a, b), length)
    np.fill_diagonal(least, 0.0)
    return np.asarray(np.minimum(least, least.T))


def traffic_sent(problem: Problem, volumes: ArrayLike | None = None) -> Floats:
    """The traffic from each site to each other, perhaps with other `volumes` for the demands."""
    a, b = np.array([(d.a, d.b) for d in problem.demands], dtype=np.int64).reshape(-1, 2).T
    volumes = [d.volume for d in problem.demands] if volumes is None else volumes
    return sum_by_pair(len(problem.sites), a, b, volumes)


def traffic_matrix(problem: Problem) -> Floats:
    """The traffic between every two sites, backups included, on both sides of the diagonal."""
    sent = traffic_sent(problem, [d.volume * (1 + d.protect) for d in problem.demands])
    return sent + sent.T
