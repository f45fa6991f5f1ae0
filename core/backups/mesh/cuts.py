"""Groups of sites whose links must hold their protected traffic, even without the largest."""

from collections.abc import Iterable, Sequence

import numpy as np

from trunkline.core.backups.mesh.flow import Singles
from trunkline.core.backups.mesh.sizes import Sizes
from trunkline.core.backups.parameters import MeshParameters
from trunkline.core.backups.terrain import Terrain
from trunkline.core.support.arrays import Bools

Resizing = tuple[int, int, int, int]
"""Two sites, and the size of the link between them before and after."""

_LEAK = 1e-4  # of a usual circuit, from each site: potentials then exist in a network in pieces


class Cuts:
    """Every site alone, and the groups that have been found short.

    A *tally* has, by size and cut, the number of links that cross. `tally` is that of the network.
    """

    def __init__(self, terrain: Terrain, sizes: Sizes, p: MeshParameters) -> None:
        self._sizes, self._p = sizes, p
        self._traffic = ((1 + p.cut_margin) * terrain.failure_ratio * terrain.protected).astype(
            np.float32
        )
        self._inside: Bools = np.eye(len(self._traffic), dtype=bool)  # by site and cut
        self._need = self._need_of(self._inside)
        self.tally: Singles = np.zeros((len(sizes.capacity), len(self._need)), np.float32)

    def tally_after(self, changes: Iterable[Resizing]) -> Singles:
        """The tally, were these changes made."""
        tally = self.tally.copy()
        for a, b, before, after in changes:
            crosses = self._inside[a] ^ self._inside[b]
            if before:
                tally[before] -= crosses
            if after:
                tally[after] += crosses
        return tally

    def penalty(self, tally: Singles) -> float:
        """The price of what the cuts lack."""
        spare, p, sizes = self._spare(tally), self._p, self._sizes
        if not len(short := spare[spare < 0]):
            return 0.0
        lacking = -float(short.sum())
        return p.cut_toll * sizes.unit_price * lacking + p.cut_fee * sizes.link_price * len(short)

    def _spare(self, tally: Singles) -> Singles:
        capacity = self._sizes.capacity
        return np.asarray(capacity @ tally - ((tally > 0) * capacity[:, None]).max(0) - self._need)

    def _need_of(self, inside: Bools) -> Singles:
        return np.asarray(((self._traffic @ inside.astype(np.float32)) * ~inside).sum(axis=0))

    def short_between(self, capacity: Singles, pairs: Sequence[tuple[int, int]]) -> Bools | None:
        """A group that is short and not yet known, and parts one of the pairs, if one is found.

        An electric current between two sites drops most at a bottleneck. So the groups tried are
        the sites up to each potential.
        """
        count, usual = len(capacity), float(self._sizes.capacity[self._sizes.usual])
        conductance = np.minimum(capacity / usual, 1.0, dtype=float)
        current = np.zeros((count, len(pairs)))
        for number, (a, b) in enumerate(pairs):
            current[a, number], current[b, number] = 1.0, -1.0
        potential = np.linalg.solve(np.diag(conductance.sum(1) + _LEAK) - conductance, current)
        rank = potential.argsort(axis=0).argsort(axis=0)
        inside = (rank[:, :, None] <= np.arange(count - 1)).reshape(count, -1)
        one, other = np.triu(capacity).nonzero()
        across = (inside[one] ^ inside[other]) * capacity[one, other, None]
        spare = across.sum(axis=0) - across.max(axis=0, initial=0.0) - self._need_of(inside)
        group = inside[:, (worst := spare.argmin())]
        if spare[worst] >= 0:
            return None
        known = np.column_stack([self._inside, group])
        known ^= known[0]
        return None if (known[:, :-1] == known[:, -1:]).all(axis=0).any() else group

    def add(self, group: Bools, links: Sequence[dict[int, int]]) -> None:
        """Hold the network to this group too. `links` has each site's sizes by their other ends."""
        counts = np.zeros(len(self.tally), np.float32)
        for site in np.flatnonzero(group).tolist():
            for other, size in links[site].items():
                counts[size] += not group[other]
        self._inside = np.column_stack([self._inside, group])
        self._need = np.append(self._need, self._need_of(group[:, None]))
        self.tally = np.column_stack([self.tally, counts])

    def thin(self) -> None:
        """Forget the groups with most to spare."""
        count, spare = len(self._inside), self._spare(self.tally)
        tight = count + spare[count:].argsort(kind="stable")[: self._p.cuts_per_site * count]
        kept = np.append(np.arange(count), tight)
        self._inside, self.tally = self._inside.take(kept, axis=1), self.tally.take(kept, axis=1)
        self._need = self._need[kept]
