"""The relaxation of a problem or of one branch, raised in rounds."""

import copy
from collections.abc import Iterator
from typing import Any

import numpy as np

from trunkline.core.bounds.commodities import Commodities
from trunkline.core.bounds.cuts import Cut, CutPool
from trunkline.core.bounds.dual import SCALED, Dual, Multipliers
from trunkline.core.bounds.network import Network
from trunkline.core.bounds.orientations import orientations_of
from trunkline.core.bounds.parameters import BoundParameters
from trunkline.core.bounds.separation import CutFinder
from trunkline.core.bounds.steps.ascent import Ascent, Solution
from trunkline.core.bounds.steps.cuts import RowCuts
from trunkline.core.bounds.steps.rows import allowed_rows, first_rows, renewed_rows
from trunkline.core.bounds.transit import Transit
from trunkline.core.support.arrays import Bools


class Relaxation:
    """`bound` holds at all times, for every design that avoids the `banned` levels and meets the
    branch's own cuts. Arrays are replaced and never changed, so that copies can share them."""

    def __init__(self, network: Network, groups: Commodities, parameters: BoundParameters) -> None:
        self.network, self.rounds, self._parameters = network, 0, parameters
        self.bound = network.idle
        self.banned: Bools | None = None
        self._own_cuts = 0
        self._finder = CutFinder(network, parameters.separation)
        self._orientations = orientations_of(network, parameters.pointing)
        point = Multipliers(groups, groups.starting_potentials(), CutPool(network, []), np.zeros(0))
        self.solution = Solution(point, first_rows(network, parameters.rows))

    def copy(self) -> "Relaxation":
        """One that goes on from here by itself."""
        return copy.copy(self)

    def refine(self, count: int) -> None:
        """Go on with the demands in up to `count` groups."""
        point = self.solution.point
        groups, parent = point.commodities.refined(count)
        self._change(commodities=groups, potentials=point.potentials[:, parent])
        if point.tolls is not None:
            self._change(transit=Transit(self.network, groups), tolls=point.tolls[:, parent])

    def add_transit(self) -> None:
        """Go on with the sites' needs for transit."""
        point = self.solution.point
        transit, rents = Transit(self.network, point.commodities), np.zeros((self.network.sites, 3))
        self._change(transit=transit, tolls=np.zeros(point.potentials.shape), rents=rents)

    def tangle(self) -> None:
        """Go on with the demands' own routes, which may be whole, in place of untangled flows."""
        self._change(commodities=Commodities(self.network, self.solution.point.commodities.group))

    def keep_whole(self) -> None:
        """Go on with knapsacks of whole demands. Each must be a group, and routing unsplit."""
        self._change(whole=True)

    def _change(self, **fields: Any) -> None:
        self.solution = self.solution._replace(point=self.solution.point._replace(**fields))

    def ban(self, banned: Bools) -> None:
        """Leave out the designs that take any of these levels."""
        self.banned = banned if self.banned is None else self.banned | banned
        if self.banned.all(axis=1).any():
            self.bound = np.inf
        else:
            rows = allowed_rows(self.network, self.solution.rows, self.banned)
            self.solution = self.solution._replace(rows=rows)

    def require(self, cut: Cut) -> None:
        """Leave out the designs that break this cut."""
        point = self.solution.point
        self._own_cuts += 1
        pool = CutPool(self.network, [cut, *point.pool.cuts])
        self._change(pool=pool, prices=np.append(0.0, point.prices))

    def first_cuts(self) -> Iterator[int]:
        """Start with the cuts of single sites."""
        yield from self._separate(
            RowCuts(self.network, self.solution.point.pool, self.solution.rows)
        )

    def round(
        self, pace: float, steps: int, upper: float, *, cuts: bool = True, kernel: Any = None
    ) -> Iterator[int]:
        """Steps, a certificate, and then new rows and perhaps new cuts. Yields the work done.

        `kernel` has the steps' compiled loops, if there are any.
        """
        network, ascent = self.network, None
        if len(self.solution.rows.link):
            forced = network.levels.free > 0
            forced |= self.banned is not None and self.banned[:, 0]
            ascent = Ascent(network, self.solution, forced, pace, self._parameters.steps, kernel)
            yield 1_000_000 + 10 * ascent.work
            self.solution = yield from ascent.run(steps)
        found = yield from Dual(network, self.solution.point, self.banned).certify(self.bound)
        self.rounds += 1
        self.bound = max(self.bound, found.bound)
        if self.bound >= upper:
            return
        if cuts and ascent:
            yield from self._separate(ascent.cuts)
        rows = renewed_rows(
            network, self.solution.rows, found.near, self.banned, self._parameters.rows
        )
        self.solution = self.solution._replace(rows=rows)
        if found.held is not None:
            # A level that would by itself lift the bound to a known design is in no better one.
            self.ban(found.held >= upper)

    def overshoot(self) -> Iterator[int]:
        """Try far larger multipliers. Where no design exists, the dual grows without end."""
        point = self.solution.point
        given = {name: value for name in SCALED if (value := getattr(point, name)) is not None}
        point = point._replace(**{name: 1000 * value for name, value in given.items()})
        found = yield from Dual(self.network, point, self.banned).certify(self.bound)
        self.bound = max(self.bound, found.bound)

    def _separate(self, solved: RowCuts) -> Iterator[int]:
        """Drop the cuts that pay nothing, and add those that the solution breaks most."""
        network, point, mass = self.network, self.solution.point, self.solution.rows.mass
        work = 500_000 + 1500 * network.sites * min(network.sites, 150)
        new = self._finder.plain_cuts(solved.links(mass))
        yield 3 * work
        pays = point.prices > 1e-5 * network.typical_price
        paying = set(point.pool.orientation[pays[point.pool.owner]].tolist())
        tuning = self._parameters.pointing
        for number, way in enumerate(self._orientations):
            period = 1 if 2 * way.open.sum() > network.sites else tuning.local_rounds
            period = period if number in paying else tuning.idle_rounds
            due = self.rounds < 2 or (self.rounds + number) % period == 0
            if due and (number in paying or self.banned is None):
                new += self._finder.oriented_cuts(number, way, solved.arcs(mass, number, way))
                yield work
        kept = np.flatnonzero(pays | (np.arange(len(pays)) < self._own_cuts))
        cuts = [point.pool.cuts[i] for i in kept.tolist()]
        known = {cut.key for cut in cuts}
        cuts += [cut for cut in new if cut.key not in known]
        prices = np.append(point.prices[kept], np.zeros(len(cuts) - len(kept)))
        self._change(pool=CutPool(network, cuts), prices=prices)
