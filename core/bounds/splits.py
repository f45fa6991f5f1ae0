"""How to split a branch in two, so that the relaxation's solution is in neither half."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trunkline.core.bounds.cuts import PLAIN, Cut
from trunkline.core.bounds.parameters import Branching
from trunkline.core.bounds.relaxation import Relaxation
from trunkline.core.support.arrays import Bools


class Split(NamedTuple):
    """Every design is in one of the `halves`: it avoids those levels, or it meets that cut."""

    stake: float
    halves: tuple[Bools | Cut, Bools | Cut]


def best_split(node: Relaxation, tuning: Branching) -> Split | None:
    """The split with the most at stake; None if every link has one level left."""
    return max(
        [*_by_level(node), *_by_count(node, tuning)], key=lambda split: split.stake, default=None
    )


def _by_level(node: Relaxation) -> Iterator[Split]:
    """One link is at most at some level, or above it."""
    assert node.banned is not None
    rows, allowed = node.solution.rows, ~node.banned
    mix = np.zeros(allowed.shape)
    mix[rows.link, rows.level] = rows.mass
    mix[:, 0] += (1 - mix.sum(axis=1)).clip(0)
    mix = (mix + 1e-9) * allowed
    mix /= mix.sum(axis=1, keepdims=True)
    cost = node.network.levels.cost(np.arange(len(mix)))
    spent = np.cumsum(mix * np.where(allowed, cost, 0.0), axis=1)
    # The chance of each side, multiplied together and by the difference of their mean costs.
    stake = (np.cumsum(mix, axis=1) * spent[:, -1:] - spent).clip(0)
    last = allowed.shape[1] - 1 - allowed[:, ::-1].argmax(axis=1)
    stake[~allowed | (np.arange(allowed.shape[1]) >= last[:, None])] = -1.0
    link, level = np.unravel_index(stake.argmax(), stake.shape)
    if stake[link, level] >= 0:
        above, below = np.zeros((2, *allowed.shape), dtype=bool)
        above[link, level + 1 :] = below[link, : level + 1] = True
        yield Split(float(stake[link, level]), (above, below))


def _by_count(node: Relaxation, tuning: Branching) -> Iterator[Split]:
    """The links across a cut have at most so many circuits of some size, or more.

    Where there are many like links, banning one only moves its share to the next.
    """
    network, (point, rows, _) = node.network, node.solution
    levels, pool = network.levels, point.pool
    tight = pool.inside[:, (point.prices > 0)[pool.owner]]
    inside = np.hstack([np.eye(network.sites, dtype=bool), tight])
    tail, head = inside[network.a[rows.link]], inside[network.b[rows.link]]
    across = (tail > head if network.directed else tail != head) * rows.mass[:, None]
    column = levels.column[levels.kind[rows.link], rows.level]
    cost = levels.cost(rows.link, rows.level)
    for circuit in levels.circuit_sizes[-3:]:
        larger = levels.circuit_sizes[levels.circuit_sizes > circuit].min(initial=np.inf)
        counts = np.floor(levels.sizes / circuit * (1 + 1e-9)) * (levels.sizes < 0.99 * larger)
        total = counts[column] @ across
        each = (cost * (counts[column] > 0)) @ across / (total + 1e-9)
        fewer = np.floor(total)
        undecided = (total - fewer) * (1 + fewer - total)
        # One circuit more or less matters most where there are few.
        stake = (
            tuning.count_bonus
            * undecided
            * each
            * (undecided > tuning.least_undecided)
            / (1 + fewer)
        )
        if stake[side := int(stake.argmax())] > 0:
            sides, most = inside[None, :, side], float(fewer[side])
            worth = np.minimum(counts, most + 1)[None]
            halves = Cut(PLAIN, sides, -worth, -most), Cut(PLAIN, sides, worth, most + 1)
            yield Split(float(stake[side]), halves)
