"""The cuts on the rows: what they pay each row, and by how much they are missed."""

import numpy as np

from trunkline.core.bounds.cuts import PLAIN, CutPool
from trunkline.core.bounds.network import Network
from trunkline.core.bounds.sides import Arcs
from trunkline.core.bounds.steps.rows import Rows, Singles
from trunkline.core.support.arrays import Bools, Floats

_LEAST_MASS = 2e-3


class RowCuts:
    """Plain cuts are a dense matrix, and the others a list of entries.

    A *slot* is a row under one orientation. Each entry pays one of the two ways of a slot.
    """

    def __init__(self, network: Network, pool: CutPool, rows: Rows) -> None:
        levels, count = network.levels, len(rows.link)
        self._column = column = levels.column[levels.kind[rows.link], rows.level]
        self._a, self._b, self._need = network.a[rows.link], network.b[rows.link], pool.need
        terms = np.flatnonzero(pool.orientation == PLAIN)
        self._plain, first = np.unique(pool.owner[terms], return_index=True)
        worth = pool.worth[terms].astype(np.float32)[:, column]
        matrix = pool.plain_crossing(rows.link, terms).T * worth
        self._matrix = np.add.reduceat(matrix, first) if len(first) < len(terms) else matrix
        terms = np.flatnonzero(pool.orientation != PLAIN)
        inside = np.ascontiguousarray(pool.inside[:, terms])
        row, term = np.divmod(np.flatnonzero(inside[self._a] != inside[self._b]), len(terms) or 1)
        backward, term = inside[self._b[row], term], terms[term]
        self._row, self._cut, self._worth = row, pool.owner[term], pool.worth[term, column[row]]
        code = pool.orientation[term] * count + row
        taken = np.bincount(code) > 0
        self._orientation, self._slot_row = np.divmod(np.flatnonzero(taken), count)
        self._way = (np.cumsum(taken) - 1)[code] + backward * len(self._slot_row)
        self._forward = np.full(len(self._slot_row), 0.5)
        self._pointing = np.zeros((2, len(self._slot_row)))
        self.cells = self._matrix.size // 8 + 5 * len(row)

    def rewards(self, prices: Singles, softness: Singles) -> Singles:
        """What each row earns, pointing the better way in each orientation."""
        reward: Singles = prices[self._plain] @ self._matrix
        if slots := len(self._slot_row):
            earned = np.bincount(self._way, prices.take(self._cut) * self._worth, 2 * slots)
            forward, backward = earned[:slots], earned[slots:]
            lead = (forward - backward) / softness.take(self._slot_row)
            self._forward = np.minimum(np.maximum(0.5 + lead, 0), 1)
            reward += np.bincount(self._slot_row, np.maximum(forward, backward), len(reward))
        return reward

    def slopes(self, mass: Singles, missed: Singles, note: bool) -> None:
        """Fill in by how much each cut is `missed`. If asked, `note` how the rows point."""
        missed[:] = self._need
        missed[self._plain] -= self._matrix @ mass
        if len(self._slot_row):
            whole = mass.take(self._slot_row)
            forward = whole * self._forward
            ways = np.concatenate([forward, whole - forward])
            missed -= np.bincount(self._cut, ways.take(self._way) * self._worth, len(missed))
            if note:
                self._pointing += ways.reshape(2, -1)

    def scales(self, mass: Singles, cost: Singles) -> Floats:
        """For each cut, about the price at which it would pay for its rows."""
        weight, count = self._worth * mass[self._row], len(self._need)
        met = np.bincount(self._cut, weight, count) + 1e-9
        paid = np.bincount(self._cut, weight * self._worth / cost[self._row], count) + 1e-9
        met[self._plain] += np.abs(self._matrix) @ mass
        paid[self._plain] += self._matrix**2 @ (mass / cost)
        return np.asarray(met / paid)

    def links(self, mass: Floats) -> Arcs:
        """The solution, with each link once."""
        return Arcs(self._a, self._b, self._column, mass).where(mass > _LEAST_MASS)

    def arcs(self, mass: Floats, orientation: int, open_: Bools) -> Arcs:
        """The solution, as it was pointed under an orientation that has these sites open."""
        a, b = self._a, self._b
        share = 0.5 + 0.5 * open_[a] - 0.5 * open_[b]
        own = (self._orientation == orientation) & (share[self._slot_row] == 0.5)
        forward, backward = self._pointing[:, own] + 1e-12
        share[self._slot_row[own]] = forward / (forward + backward)
        mass = np.append(share * mass, (1 - share) * mass)
        arcs = Arcs(a, b, self._column, share).both_ways()._replace(mass=mass)
        return arcs.where(mass > _LEAST_MASS / 2)
