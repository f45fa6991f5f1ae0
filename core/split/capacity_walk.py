"""A tabu search over the links' levels, for those that satisfy the known cuts within a budget."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trunkline.core.split.cuts import TollCutPool
from trunkline.core.split.parameters import WalkParameters
from trunkline.core.split.steps import MOST_MOVES, Steps
from trunkline.core.support.arrays import Bools, Floats, Ints

_UP, _DOWN = 0, 1


class _Moves(NamedTuple):
    """The moves in one direction. The last is to stay put."""

    link: Ints
    level: Floats
    cost: Floats
    effect: NDArray[np.float32]  # on each watched cut's slack
    tabu: Bools
    drag: NDArray[np.float32]  # what the pull of home multiplies the strain by


class CapacityWalk:
    """It lowers the *strain*, the sum over the cuts of exp(weight - slack).

    Cuts that hold with little to spare add strain too, since cuts not yet known are most likely to
    fail near them. And as the exponential of a sum is a product, one product of matrices gives the
    strain after every pair of a move up and a move down. Where no pair helps, the cuts that fail
    gain weight.
    """

    def __init__(
        self, steps: Steps, pool: TollCutPool, rng: np.random.Generator, p: WalkParameters
    ) -> None:
        self._steps, self._pool, self._rng, self._p = steps, pool, rng, p
        links = len(steps.top)
        self.levels: Ints = np.full(links, -1)
        self._moves = np.zeros((3, 2, links, MOST_MOVES))
        self._tabu_until = np.zeros((2, links), dtype=np.int64)
        self.size, self.cost = np.zeros((2, links))
        self.work = self.count = 0
        self._home, self._pull, self._free = self.levels, 0.0, np.ones(links, dtype=bool)

    def set_out(self, start: Ints, home: Ints, pull: float) -> None:
        """Walk at exp(`pull`) times the strain for each link that leaves `home`."""
        self.go_to(start)
        self._home, self._pull, self._free[:] = home, pull, True

    def go_to(self, levels: Ints) -> None:
        """Jump to these levels."""
        for link in np.flatnonzero(levels != self.levels).tolist():
            self._put(link, int(levels[link]))
            self._tabu_until[:] = 0
        self.size, self.cost = self._steps.at(self.levels)

    def kick(self) -> None:
        """Make a random move, and leave its link so until the next setting out."""
        way = _UP if self._rng.random() < self._p.upward_kicks else _DOWN
        link, place = self._open_moves(way)
        if len(link):
            at, levels = self._rng.integers(len(link)), self.levels.copy()
            levels[link[at]], self._free[link[at]] = self._moves[0, way, link[at], place[at]], False
            self.go_to(levels)

    def _open_moves(self, way: int) -> tuple[Ints, ...]:
        return np.nonzero(self._moves[1, way] * self._free[:, None])

    def _put(self, link: int, level: int) -> None:
        self.levels[link] = level
        self._moves[:, :, link] = self._steps.moves(link, level)
        self.work += 10

    @property
    def step_sizes(self) -> Floats:
        """What each link would lose by one step down."""
        return self.size - self._steps.at(np.maximum(self.levels - 1, 0))[0]

    def step(self, budget: float, slack: Floats) -> None:
        """Make one move, or one pair. `slack` is that of the cuts at the present levels."""
        self.count += 1
        watched, strain = self._watch(slack)
        up, down = self._moves_of(_UP, watched), self._moves_of(_DOWN, watched)
        after_down = np.exp((strain[:, None] - down.effect).clip(-25, 30)) * down.drag
        singly, left = after_down.sum(axis=0), budget - self.cost.sum()
        self.work += 700 + len(slack) * len(self.size) // 200
        self.work += (up.effect.size + down.effect.size) // 40
        if left < 0:
            loss = singly - singly[-1] + 1e-3 * self._rng.random(len(singly))
            self._take_best(_DOWN, down, loss / np.maximum(-down.cost, 1e-12 * -left))
        else:
            by_up = np.exp((-up.effect).clip(-45, 10)) * up.drag
            pairs = by_up.T @ after_down
            self.work += pairs.size * len(watched) // 8000 + pairs.size // 60
            gain = singly[-1] - pairs[:, -1]
            barred = up.cost[:, None] + down.cost > left
            barred |= up.link[:, None] == down.link
            barred[up.tabu] = barred[:, down.tabu] = True
            pairs[barred] = np.inf
            best = np.unravel_index(pairs.argmin(), pairs.shape)
            if pairs[best] >= singly[-1] * (1 - 1e-4):
                self._pool.weight[: len(slack)] *= self._p.weight_kept
                self._pool.weight[: len(slack)] += self._p.weight_added * (slack < 0)
            if pairs[best] == np.inf:
                # Overspend, so that one large circuit can take the place of several small ones.
                gain = gain * np.exp(self._rng.normal(0.0, 0.5, len(gain)))
                self._take_best(_UP, up, -gain / np.maximum(up.cost, 1e-12 * budget + 1e-200))
            else:
                self._take(_UP, up, int(best[0]))
                self._take(_DOWN, down, int(best[1]))
        self.size, self.cost = self._steps.at(self.levels)

    def _watch(self, slack: Floats) -> tuple[Ints, NDArray[np.float32]]:
        """The cuts that one move could make matter, and the logarithms of their strain."""
        pool, rows = self._pool, slice(len(slack))
        strain = pool.weight[rows] - slack
        strain -= strain.max(initial=-np.inf)
        drop = -self._moves[1, _DOWN].min(axis=1).astype(np.float32)
        reach = (pool.rough_toll[rows] * drop).max(axis=1)
        watched = np.flatnonzero(strain + reach > -self._p.negligible)
        if len(watched) > self._p.most_watched:
            rank = -(strain + reach / 2)[watched]
            watched = watched[rank.argpartition(self._p.most_watched)[: self._p.most_watched]]
        pool.met[rows][strain > -self._p.negligible] = self.count
        return watched, strain[watched].astype(np.float32)

    def _moves_of(self, way: int, watched: Ints) -> _Moves:
        link, place = self._open_moves(way)
        moves = np.zeros((3, len(link) + 1))
        moves[:, :-1] = self._moves[:, way, link, place]
        link = np.append(link, -1)
        effect = self._pool.rough_toll[watched].take(link, axis=1)
        effect *= moves[1].astype(np.float32)
        if (priced := self._pool.priced[watched]).any():
            effect -= np.outer(priced, moves[2]).astype(np.float32)
        tabu = (self._tabu_until[way, link] > self.count) & (link >= 0)
        home = self._home[link]
        further = (link >= 0) * (1.0 * (moves[0] != home) - (self.levels[link] != home))
        drag = np.exp(self._pull * further, dtype=np.float32)
        return _Moves(link, moves[0], moves[2], effect, tabu, drag)

    def _take_best(self, way: int, moves: _Moves, score: Floats) -> None:
        """The real move of least score; a tabu one only if there is no other."""
        if len(score) > 1:
            self._take(way, moves, int(np.lexsort((score[:-1], moves.tabu[:-1]))[0]))

    def _take(self, way: int, moves: _Moves, at: int) -> None:
        if (link := int(moves.link[at])) >= 0:
            self._put(link, int(moves.level[at]))
            self._tabu_until[1 - way, link] = (
                self.count + 2 + self._rng.integers(self._p.tabu_steps)
            )
