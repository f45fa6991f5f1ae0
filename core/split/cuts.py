"""What has been learnt about the capacities that a region's traffic needs.

Give the lanes any tolls. The traffic then pays at least its volumes x its cheapest paths, and at
most the tolls x the capacities. So each set of tolls gives a *cut* that the capacities must meet,
and capacities that meet them all carry the traffic (Iri, 1971; Onaga and Kakusho, 1971). The
simplest put a toll of 1 on the links around a group of sites.
"""

from typing import NamedTuple

import numpy as np

from trunkline.core.routing.groups import grow_groups
from trunkline.core.routing.pairs import traffic_sent
from trunkline.core.routing.ways import ways_of
from trunkline.core.split.parameters import USUAL, CutParameters
from trunkline.core.split.region import Region
from trunkline.core.support.arrays import Bools, Floats


class TollCut(NamedTuple):
    """toll . sizes >= need. If `priced`, whatever is left of the budget counts towards it."""

    toll: Floats
    need: float
    priced: bool = False


class TollCutPool:
    """The cuts are the first `count` rows, each scaled to its own unit of slack."""

    def __init__(self, links: int, p: CutParameters) -> None:
        self.count, self._p = 0, p
        self.toll: Floats = np.zeros((self._p.most_cuts, links))
        self.rough_toll = np.zeros((self._p.most_cuts, links), dtype=np.float32)
        self.need, self.priced, self.weight, self.met = np.zeros((4, self._p.most_cuts))
        self._rows: dict[bytes, int] = {}
        self._names: list[bytes] = []

    def add(self, cut: TollCut, step: Floats, now: int) -> bool:
        """Keep a cut unless it is known. `step` is each link's present step in size, if any."""
        top = float(cut.toll.max())
        if top <= 0 or cut.need <= 0:
            return False
        name = (
            np.append((cut.toll / top).round(5), [cut.need / top, cut.priced])
            .astype(np.float32)
            .tobytes()
        )
        if name in self._rows:
            return False
        row = self.count if self.count < self._p.most_cuts else int(self.met.argmin())
        if row == self.count:
            self.count += 1
            self._names.append(name)
        else:
            del self._rows[self._names[row]]
        self._rows[name], self._names[row] = row, name
        leased = float(cut.toll @ (step > 0))
        typical = top * float(cut.toll @ step) / leased if leased else cut.need
        breadth = max(float(cut.toll.sum()) / top / self._p.narrow, 1.0)
        unit = self._p.softness * min(typical, cut.need) * breadth**self._p.broadening
        self.rough_toll[row] = self.toll[row] = cut.toll / unit
        self.need[row], self.priced[row] = cut.need / unit * (1 - 1e-11), cut.priced / unit
        self.weight[row], self.met[row] = 0.0, now
        return True

    def slack(self, size: Floats, left: float) -> Floats:
        """By how much these sizes satisfy each cut, when `left` of the budget is unspent."""
        rows = slice(self.count)
        return self.toll[rows] @ size - self.need[rows] + self.priced[rows] * left


class Bottlenecks:
    """Finds groups of sites whose links are too small for the traffic in or out of them."""

    def __init__(self, region: Region, p: CutParameters = USUAL.cuts) -> None:
        problem, self._region, self.work = region.problem, region, 0
        self._a, self._b = problem.ends
        self._ways, self._p = ways_of(problem), p
        self._need = traffic_sent(problem)
        for back, pair in enumerate([(self._a, self._b), (self._b, self._a)][: region.lanes.ways]):
            np.add.at(self._need, pair, region.fixed[back :: region.lanes.ways])
        if self._ways.pooled:
            self._need = self._need + self._need.T

    def cuts(self, size: Floats, rng: np.random.Generator) -> list[TollCut]:
        """A group grows from each site, by whichever other site leaves it the least to spare."""
        spare, sites = -self._need, len(self._need)
        np.add.at(spare, (self._a, self._b), size)
        if not self._ways.one_way:
            np.add.at(spare, (self._b, self._a), size)
        between, rows = spare + spare.T, np.arange(sites if self._ways.pooled else 2 * sites)
        alone = np.repeat([spare.sum(axis=1), spare.sum(axis=0)], sites, axis=0)[rows]
        # A random lean to some sites, and to joining in general, makes each look find other groups.
        lean = np.abs(between).sum() / len(size) * self._p.lean * rng.random(alone.shape)
        order, added = grow_groups(rows % sites, alone + lean, between, max(sites // 2, 1))
        left = np.cumsum(added - lean[rows, order], axis=0)
        self.work += 300 + len(order) * (35 + alone.size // 150)
        short = np.flatnonzero(left < -1e-10 * self._need.sum())
        _, distinct = np.unique(left.ravel()[short].astype(np.float32), return_index=True)
        found = []
        for at in short[distinct[: self._p.groups_per_look]].tolist():
            count, row = divmod(at, len(rows))
            inside = np.zeros(sites, dtype=bool)
            inside[order[: count + 1, row]] = True
            found.append(self._around(inside if row < sites else ~inside))
        self.work += 300 * len(found)
        return found

    def _around(self, inside: Bools) -> TollCut:
        leaving = inside[self._a] != inside[self._b]
        if self._ways.one_way:
            leaving &= inside[self._a]
        return TollCut(leaving.astype(float), float(self._need[inside][:, ~inside].sum()))
