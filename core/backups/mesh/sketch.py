"""A mesh, as a sketch that can be cooled."""

import math
from collections import defaultdict
from collections.abc import Iterable
from random import Random
from types import ModuleType

import numpy as np

from trunkline.core.backups.mesh.cuts import Cuts, Resizing
from trunkline.core.backups.mesh.flow import Flow
from trunkline.core.backups.mesh.moves import MOVES, Change, Picker
from trunkline.core.backups.mesh.router import MeshRouter
from trunkline.core.backups.mesh.sizes import Sizes
from trunkline.core.backups.mesh.starts import first_links
from trunkline.core.backups.parameters import MeshParameters
from trunkline.core.backups.terrain import Terrain
from trunkline.core.support.achieved import Achieved

_MOVE_WORK, _CUT_WORK = 30, 90
_MOVES_AT_A_TIME = 50


class MeshSketch:
    """A `Sketch`, which begins with a ring of so many `hubs`. Without any it stays flat.

    Its cost is its links' prices, and penalties for short cuts and for overloads. Those are
    worked out in that order, and a move ends as soon as it is too dear.
    """

    def __init__(
        self, terrain: Terrain, sizes: Sizes, hubs: int, p: MeshParameters, rng: Random
    ) -> None:
        self._terrain, self._sizes, self._p, self._rng = terrain, sizes, p, rng
        count = len(terrain.traffic)
        self._links: list[dict[int, int]] = [{} for _ in range(count)]
        self._capacity = np.zeros((count, count), np.float32)
        self._prices: list[list[list[float]]] = sizes.price.tolist()
        self._is_offered: list[list[bool]] = (terrain.prices.link >= 0).tolist()
        self._too_large = sizes.large if sizes.large and not hubs else len(sizes.capacity)
        self._pick = Picker(terrain, sizes, self._links, p, rng)
        self._flow, self._cuts = Flow(terrain, sizes, p), Cuts(terrain, sizes, p)
        self._sweep_work = 300 + count**2 // 8
        first = first_links(terrain, sizes, hubs, p, rng)
        changes = [(a, b, 0, size) for a, b, size in first if self._is_offered[a][b]]
        self._cuts.tally = self._cuts.tally_after(changes)
        self._make(changes)
        self._overload, self._shortfall = self._flow.overload(self._capacity), 0.0
        self._ends: list[tuple[int, int]] = []
        self.cost = 0.0
        self.work, self.is_compiled = 0, False
        self.counts: dict[str, Achieved] = defaultdict(Achieved)
        self._look_for_cuts()

    def _pairs(self) -> list[tuple[int, int]]:
        return [(a, b) for a, links in enumerate(self._links) for b in links if a < b]

    def _look_for_cuts(self) -> None:
        for pair in self._pairs():
            self._finds_cut([pair])

    def _finds_cut(self, pairs: list[tuple[int, int]]) -> bool:
        self.work += self._sweep_work
        if (group := self._cuts.short_between(self._capacity, pairs)) is not None:
            self._cuts.add(group, self._links)
            self._count_up()
        return group is not None

    def _count_up(self) -> None:
        self._shortfall = self._cuts.penalty(self._cuts.tally)
        price = sum(self._prices[self._links[a][b]][a][b] for a, b in self._pairs())
        self.cost = price + self._shortfall + self._overload

    def begin_stage(self, progress: float) -> None:
        self._cuts.thin()
        self._count_up()

    def use_compiled(self, compiled: ModuleType) -> None:
        """It has no kernel: its time goes into numpy."""

    def anneal(self, heat: float) -> None:
        rng, weights = self._rng, self._p.weights
        for move in rng.choices(list(weights), list(weights.values()), k=_MOVES_AT_A_TIME):
            cost, work = self.cost, self.work
            is_made = self.attempt(move, -heat * math.log(1 - rng.random()))
            self.counts[move].add(self.work - work, is_made, is_made * (cost - self.cost))

    def attempt(self, move: str, allowance: float) -> bool:
        """Draw a move of this name, and make it if it adds at most so many links' prices."""
        self.work += _MOVE_WORK
        if not (changes := self._draw(move)):
            return False
        prices, link_price = self._prices, self._sizes.link_price
        dearer = sum(prices[after][a][b] - prices[before][a][b] for a, b, before, after in changes)
        room = allowance * link_price - dearer + self._shortfall
        grows = sum(after - before for _, _, before, after in changes) > 0
        hope = min(self._p.slack * link_price + grows * max(dearer, 0.0), self._overload)
        if room + hope < 0:
            return False
        self.work += _CUT_WORK
        shortfall = self._cuts.penalty(tally := self._cuts.tally_after(changes))
        if room + hope < shortfall:
            return False
        self.work += self._flow.work
        self._set_capacity((a, b, after) for a, b, _, after in changes)
        overload = self._flow.overload(self._capacity)
        shrunk = [(a, b) for a, b, before, after in changes if after < before]
        if room + self._overload < shortfall + overload or (shrunk and self._finds_cut(shrunk)):
            self._set_capacity((a, b, before) for a, b, before, _ in changes)
            return False
        self._make(changes)
        self.cost += dearer + shortfall - self._shortfall + overload - self._overload
        self._cuts.tally, self._shortfall, self._overload = tally, shortfall, overload
        return True

    def _draw(self, move: str) -> list[Resizing]:
        """What a move would change; nothing if it makes no sense."""
        self._ends = self._ends or [(a, b) for a, links in enumerate(self._links) for b in links]
        if not self._ends:
            return []
        a, b = self._rng.choice(self._ends)
        change: Change = MOVES[move](self._pick, a, b, self._links[a][b])
        if len({frozenset(each[:2]) for each in change}) < len(change):
            return []
        if any(not self._is_offered[a][b] or size >= self._too_large for a, b, size in change):
            return []
        sized = ((a, b, self._links[a].get(b, 0), size) for a, b, size in change)
        return [each for each in sized if each[2] != each[3]]

    def _set_capacity(self, change: Iterable[tuple[int, int, int]]) -> None:
        for a, b, size in change:
            self._capacity[a, b] = self._capacity[b, a] = self._sizes.capacity[size]

    def _make(self, changes: list[Resizing]) -> None:
        self._set_capacity((a, b, after) for a, b, _, after in changes)
        for a, b, _, after in changes:
            self._links[a][b] = self._links[b][a] = after
            if not after:
                del self._links[a][b], self._links[b][a]
        self._ends = []

    def router(self) -> MeshRouter:
        terrain, (a, b) = self._terrain, np.triu(self._capacity).nonzero()
        links, rng = terrain.prices.link[a, b], np.random.default_rng(self._rng.getrandbits(32))
        loads = self._capacity[a, b].astype(float) * (1 - 1e-4)  # safely within their steps
        most = terrain.costs.most
        links, loads = links[most[links] > 0], np.minimum(loads, most[links])[most[links] > 0]
        if not len(links):  # a router needs one
            links, loads = np.array([most.argmax()]), np.minimum([most.max()], 1.0)
        return MeshRouter(terrain, links, loads, self._p.router, rng)
