"""The cuts on the rows: what they pay each row, and by how much they are missed."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from trunkline.core.bounds.cuts import PLAIN, CutPool
from trunkline.core.bounds.network import Network
from trunkline.core.bounds.orientations import Orientation
from trunkline.core.bounds.sides import Arcs
from trunkline.core.bounds.steps.cells import product
from trunkline.core.bounds.steps.rows import Rows, Singles
from trunkline.core.support.arrays import Bools, Floats, Ints

_LEAST_MASS = 2e-3
_SITES_PER_SPARSE_MEMBER = 50  # a side with fewer members is quicker as entries than in a matrix


class _Entries(NamedTuple):
    """Each says what a row is `worth` to a cut."""

    row: Ints
    cut: Ints
    worth: Floats

    def where(self, chosen: Bools) -> "_Entries":
        return _Entries(self.row[chosen], self.cut[chosen], self.worth[chosen])


class RowCuts:
    """Plain cuts with large sides are a matrix, and the others a list of entries.

    A *slot* is a row under one orientation. Each pointed entry pays one of the two ways of a slot.
    """

    def __init__(self, network: Network, pool: CutPool, rows: Rows, kernel: Any = None) -> None:
        self._product = partial(product, kernel=kernel)
        levels, count = network.levels, len(rows.link)
        self._column = column = levels.column[levels.kind[rows.link], rows.level]
        self._a, self._b, self._need = network.a[rows.link], network.b[rows.link], pool.need
        self._size, is_plain = levels.sizes[column], pool.orientation == PLAIN
        dense = is_plain & (pool.inside.sum(axis=0) * _SITES_PER_SPARSE_MEMBER > network.sites)
        self._dense, first = np.unique(pool.owner[dense], return_index=True)
        matrix = pool.plain_crossing(rows.link, np.flatnonzero(dense)).T
        matrix = matrix * pool.worth[dense].astype(np.float32)[:, column]
        self._matrix = np.add.reduceat(matrix, first) if len(first) < len(matrix) else matrix
        row, term, backward = self._crossings(pool.inside, np.flatnonzero(~dense))
        self._all = _Entries(row, pool.owner[term], pool.worth[term, column[row]])
        if network.directed:
            self._all.worth[is_plain[term] & backward] = 0.0
        pointed = ~is_plain[term] & (self._size[row] >= pool.pointed_from[term])
        self._plain, self._pointed = self._all.where(~pointed), self._all.where(pointed)
        code = (pool.orientation[term] * count + row)[pointed]
        taken = np.bincount(code) > 0
        self._orientation, self._slot_row = np.divmod(np.flatnonzero(taken), count)
        self._way = (np.cumsum(taken) - 1)[code] + backward[pointed] * len(self._slot_row)
        self._forward = np.full(len(self._slot_row), 0.5)
        self._pointing = np.zeros((2, len(self._slot_row)))
        self.work = self._matrix.size // 8 + 5 * len(row)

    def _crossings(self, inside: Bools, terms: Ints) -> tuple[Ints, Ints, Bools]:
        """Each row that leaves a term's side, that term, and whether it leaves from its end `b`."""
        ends, others = np.append(self._a, self._b), np.append(self._b, self._a)
        order, degree = np.argsort(ends, kind="stable"), np.bincount(ends, minlength=len(inside))
        site, term = np.nonzero(inside[:, terms])
        each = degree[site]
        shift = np.cumsum(degree)[site] - np.cumsum(each)
        end, term = (
            order[np.repeat(shift, each) + np.arange(each.sum())],
            np.repeat(terms[term], each),
        )
        leaves = ~inside[others[end], term]
        backward, row = np.divmod(end[leaves], len(self._a) or 1)
        return row, term[leaves], backward > 0

    def rewards(self, prices: Singles, softness: Singles) -> Singles:
        """What each row earns, pointing the better way in each orientation."""
        reward: Singles = prices[self._dense] @ self._matrix
        row, cut, worth = self._plain
        if len(row):
            reward += self._product(row, cut, worth, prices, len(reward))
        if slots := len(self._slot_row):
            _, cut, worth = self._pointed
            earned = self._product(self._way, cut, worth, prices, 2 * slots)
            forward, backward = earned[:slots], earned[slots:]
            lead = (forward - backward) / softness.take(self._slot_row)
            self._forward = np.minimum(np.maximum(0.5 + lead, 0), 1)
            reward += np.bincount(self._slot_row, np.maximum(forward, backward), len(reward))
        return reward

    def slopes(self, mass: Singles, missed: Singles, note: bool) -> None:
        """Fill in by how much each cut is `missed`. If asked, `note` how the rows point."""
        missed[:] = self._need
        missed[self._dense] -= self._matrix @ mass
        row, cut, worth = self._plain
        if len(row):
            missed -= self._product(cut, row, worth, mass, len(missed))
        if len(self._slot_row):
            _, cut, worth = self._pointed
            whole = mass.take(self._slot_row)
            forward = whole * self._forward
            ways = np.concatenate([forward, whole - forward])
            missed -= self._product(cut, self._way, worth, ways, len(missed))
            if note:
                self._pointing += ways.reshape(2, -1)

    def scales(self, mass: Singles, cost: Singles) -> Floats:
        """For each cut, about the price at which it would pay for its rows."""
        (row, cut, worth), count = self._all, len(self._need)
        met = np.bincount(cut, np.abs(worth) * mass[row], count) + 1e-9
        paid = np.bincount(cut, worth**2 * (mass / cost)[row], count) + 1e-9
        met[self._dense] += np.abs(self._matrix) @ mass
        paid[self._dense] += self._matrix**2 @ (mass / cost)
        return np.asarray(met / paid)

    def links(self, mass: Floats) -> Arcs:
        """The solution, with each link once."""
        return Arcs(self._a, self._b, self._column, mass).where(mass > _LEAST_MASS)

    def arcs(self, mass: Floats, number: int, way: Orientation) -> Arcs:
        """The solution, as it was pointed under the orientation of this number."""
        a, b = self._a, self._b
        share = 0.5 + 0.5 * way.open[a] - 0.5 * way.open[b]
        own = (self._orientation == number) & (share[self._slot_row] == 0.5)
        forward, backward = self._pointing[:, own] + 1e-12
        share[self._slot_row[own]] = forward / (forward + backward)
        mass = (np.maximum([share, 1 - share], self._size < way.pointed_from) * mass).ravel()
        arcs = Arcs(a, b, self._column, share).both_ways()._replace(mass=mass)
        return arcs.where(mass > _LEAST_MASS / 2)
