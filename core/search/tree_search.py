"""Annealing over spanning trees.

Where circuits are large beside a site's traffic, good networks are nearly trees. Moving a subtree
as one flow costs far less than moving its demands one by one.
"""

import math
from collections.abc import Sequence

import numpy as np

from trunkline.core.pricing.cost_table import CostTable
from trunkline.core.problem import Problem, Route
from trunkline.core.routing.feasibility import Routing, lawful_part
from trunkline.core.routing.restrictions import has_limit
from trunkline.core.search.tree import MOST_NEW_ROOTS, Tree, tree_routes
from trunkline.core.search.tree_prices import TreePrices

_STAGES = 16
# A cycle's first temperature, as a share of a typical link's cost, and its first blur are drawn
# from these ranges. Most cycles melt the backbone; some only refine one of the best trees.
_MELTING = (0.15, 0.45), (0.15, 0.6)
_REFINING = (0.03, 0.08), (0.05, 0.25)
_HEAT_PER_SWEEP = 0.004  # the most for the second cycle, which may have to be the last
_REFINE_EVERY, _COLD = 4, 0.008
_FIRST_BLUR = 0.5  # for the first two cycles, which on a large problem are all
_SHARP_FROM = 0.9  # from here on a cycle sees the true prices
_FIRST_SWEEPS, _LEAST_SWEEPS, _GROWTH = 5, 32, 1.015
_STALE_CYCLES = 40
_NOISE = 20_000


class TreeSearch:
    """Cycles of cooling a tree. Work is in the kernel's units, as they are without numba.

    Hop and latency limits are not kept: `routings` leave out the demands that break them.
    """

    def __init__(self, problem: Problem, costs: CostTable, seed: Sequence[int]) -> None:
        self._problem, self._rng = problem, np.random.default_rng(seed)
        self._prices = TreePrices(problem, costs)
        self._tree = tree = Tree(problem, self._prices)
        self._move_work = 170 + tree.sites // 2
        self._gumbel = self._rng.gumbel(size=_NOISE + MOST_NEW_ROOTS * tree.sites)
        paid = tree.link_costs()
        self._scale = float(np.median(paid[paid > 0])) if paid.any() else 0.0
        self.work = self.cycles = self._stale = 0
        self._ends: list[tuple[float, list[int]]] = []  # each cycle's best, the present one last
        self._refined: set[float] = set()
        self._sweeps, self._waiting = float(_FIRST_SWEEPS), list[int]()
        self._begin_cycle()
        self._keep_if_best()

    @property
    def cost(self) -> float:
        """The cost of the best tree, without the links' idle costs."""
        return min(cost for cost, _ in self._ends)

    @property
    def stalled(self) -> bool:
        """Whether many cycles have failed to improve on the best."""
        return self._stale >= _STALE_CYCLES

    def routings(self, most: int) -> list[Routing]:
        """The best trees of different cost, best first."""
        nothing: list[Route] = [()] * len(self._problem.demands)
        found = (
            Routing(tree_routes(self._problem, self._prices, p), nothing) for p in self._best(most)
        )
        if any(map(has_limit, self._problem.demands)):
            return [lawful_part(self._problem, routing) for routing in found]
        return list(found)

    def links(self, most: int) -> list[list[int]]:
        """The links of the same trees. Between sites that have none, a tree has a gap."""
        link = self._prices.link
        trees = ([link[s, up] for s, up in enumerate(p) if up >= 0] for p in self._best(most))
        return [[int(index) for index in tree if index >= 0] for tree in trees]

    def _best(self, most: int) -> list[list[int]]:
        by_cost = {cost: tree for cost, tree in self._ends if tree}
        return [by_cost[cost] for cost in sorted(by_cost)[:most]]

    def advance(self, work: float, work_left: float) -> None:
        """Spend about `work`, planning to have cooled by the time `work_left` is spent."""
        end, finish = self.work + work, self.work + work_left
        while self.work < end:
            whole, rest = (
                float(self._sweeps * self._tree.sites * self._move_work),
                1 - self._progress,
            )
            left = max(finish - self.work, 1.0)
            if left < rest * whole + 0.7 * whole * bool(self.cycles):
                whole = left / rest  # no time for another: fit this one to the end
            self._most_heat = _HEAT_PER_SWEEP * (whole / self._move_work / self._tree.sites + 10)
            moves = math.ceil(min(end - self.work, whole / _STAGES) / self._move_work)
            self._move(moves)
            self.work += moves * self._move_work
            self._progress += moves * self._move_work / whole
            self._keep_if_best()
            if self._progress >= 1:
                self._end_cycle()

    def _begin_cycle(self) -> None:
        refines = self.cycles % _REFINE_EVERY == 0
        if refines and self.cycles:
            fresh = [end for end in self._ends if end[0] not in self._refined]
            cost, parents = min(fresh or self._ends)
            self._refined.add(cost)
            self._tree.set_parents(parents)
        heats, blurs = _REFINING if refines else _MELTING
        self._hot = self._rng.uniform(*heats)
        self._blur = self._rng.uniform(*blurs) if self.cycles > 1 else _FIRST_BLUR
        self._progress, self._stage = 0.0, -1
        self._ends.append((math.inf, []))

    def _end_cycle(self) -> None:
        earlier = min((cost for cost, _ in self._ends[:-1]), default=math.inf)
        self._stale = 0 if self._ends[-1][0] < earlier * (1 - 1e-9) else self._stale + 1
        self.cycles += 1
        # The more sites, the less that cycles differ, and the more that a long one gains.
        self._sweeps = max(self._sweeps * _GROWTH, _LEAST_SWEEPS, self._tree.sites / 3)
        self._begin_cycle()

    def _keep_if_best(self) -> None:
        if (cost := float(self._tree.link_costs().sum())) < self._ends[-1][0]:
            self._ends[-1] = (cost, list(self._tree.parent))

    def _move(self, count: int) -> None:
        tree, rng = self._tree, self._rng
        if (stage := min(int(self._progress * _STAGES), _STAGES - 1)) != self._stage:
            self._stage, done = stage, stage / (_STAGES - 1)
            tree.use_prices(self._prices.blurred(self._blur * max(1 - done / _SHARP_FROM, 0.0)))
            hot = min(self._hot, self._most_heat) if self.cycles == 1 else self._hot
            heat = hot ** (1 - done) * _COLD**done if done < 1 else 0.0
            self._noise = self._gumbel * heat * self._scale
        picks = rng.integers(1 << 30, size=(count, MOST_NEW_ROOTS))
        for offset, pick in zip(rng.integers(_NOISE, size=count).tolist(), picks, strict=True):
            self._waiting = self._waiting or rng.permutation(tree.sites).tolist()
            if (site := self._waiting.pop()) != tree.root:
                tree.move_subtree(site, self._noise[offset:], pick)
