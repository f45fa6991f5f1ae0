"""Annealing over spanning trees.

Where circuits are large beside a site's traffic, good networks are nearly trees. Moving a subtree
as one flow costs far less than moving its demands one by one.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain, zip_longest

import numpy as np

from trunkline.core.pricing.cost_table import CostTable
from trunkline.core.problem import Problem, Route
from trunkline.core.routing.feasibility import Routing, lawful_part
from trunkline.core.routing.restrictions import has_limit
from trunkline.core.search.parameters import USUAL, TreeParameters
from trunkline.core.search.tree import MOST_NEW_ROOTS, Tree, tree_routes
from trunkline.core.search.tree_prices import TreePrices
from trunkline.core.support.arrays import Floats

_NOISE = 20_000


@dataclass
class _View:
    """Prices with some leeway, and the best tree of each cycle that cooled towards them."""

    leeway: float
    prices: Floats
    ends: list[tuple[float, list[int]]] = field(default_factory=list)
    refined: set[float] = field(default_factory=set)

    def best(self, most: int) -> list[list[int]]:
        by_cost = {cost: tree for cost, tree in self.ends if tree}
        return [by_cost[cost] for cost in sorted(by_cost)[:most]]


class TreeSearch:
    """Cycles of cooling a tree. Work is in the kernel's units, as they are without numba.

    Hop and latency limits are not kept: `routings` leave out the demands that break them.

    If loops may be added later (`for_loops`), a load a little past a price step need not pay for
    it: a loop can take the excess. Half the cycles then see prices with some leeway.
    """

    def __init__(
        self,
        problem: Problem,
        costs: CostTable,
        seed: Sequence[int],
        p: TreeParameters = USUAL.trees,
        *,
        for_loops: bool = False,
    ) -> None:
        self._problem, self._p, self._rng = problem, p, np.random.default_rng(seed)
        self._prices = TreePrices(problem, costs)
        self._tree = tree = Tree(problem, self._prices)
        self._move_work = 170 + tree.sites // 2
        self._gumbel = self._rng.gumbel(size=_NOISE + MOST_NEW_ROOTS * tree.sites)
        paid = tree.link_costs()
        self._scale = float(np.median(paid[paid > 0])) if paid.any() else 0.0
        self.work = self.cycles = self._stale = 0
        leeways = (0.0, p.leeway) if for_loops and p.leeway else (0.0,)
        self._views = [_View(each, self._prices.blurred(each, each)) for each in leeways]
        self._sweeps, self._waiting = float(p.first_sweeps), list[int]()
        self._begin_cycle()
        self._keep_if_best()

    @property
    def cost(self) -> float:
        """The cost of the best tree, without the links' idle costs."""
        return min(cost for cost, _ in self._views[0].ends)

    @property
    def stalled(self) -> bool:
        """Whether many cycles have failed to improve on the best."""
        return self._stale >= self._p.stale_cycles

    def routings(self, most: int) -> list[Routing]:
        """The best trees of different cost: the cheapest first, and of each view in turn."""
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
        in_turn = chain(*zip_longest(*(view.best(most) for view in self._views)))
        distinct = {frozenset(map(frozenset, enumerate(tree))): tree for tree in in_turn if tree}
        return list(distinct.values())[:most]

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
            sweeps = whole / self._move_work / self._tree.sites
            self._most_heat = self._p.heat_per_sweep * (sweeps + 10)
            moves = math.ceil(min(end - self.work, whole / self._p.stages) / self._move_work)
            self._move(moves)
            self.work += moves * self._move_work
            self._progress += moves * self._move_work / whole
            self._keep_if_best()
            if self._progress >= 1:
                self._end_cycle()

    def _begin_cycle(self) -> None:
        """Most cycles melt the backbone; some only refine one of the best trees."""
        p, rng = self._p, self._rng
        turn, place = divmod(self.cycles, p.refine_every)
        self._view = view = self._views[
            max(self.cycles - 1, 0) // p.refine_every % len(self._views)
        ]
        if turn and not place:
            cost, parents = min(
                [end for end in view.ends if end[0] not in view.refined] or view.ends
            )
            view.refined.add(cost)
            self._tree.set_parents(parents)
        if place:
            heats = p.least_melting_heat, p.most_melting_heat
            blurs = p.least_melting_blur, p.most_melting_blur
        else:
            heats = p.least_refining_heat, p.most_refining_heat
            blurs = p.least_refining_blur, p.most_refining_blur
        self._hot = rng.uniform(*heats)
        self._blur = rng.uniform(*blurs) if self.cycles > 1 else p.first_blur
        self._progress, self._stage = 0.0, -1
        view.ends.append((math.inf, []))

    def _end_cycle(self) -> None:
        p, (*others, last) = self._p, (cost for cost, _ in self._view.ends)
        self._stale = 0 if last < min(others, default=math.inf) * (1 - 1e-9) else self._stale + 1
        self.cycles += 1
        # The more sites, the less that cycles differ, and the more that a long one gains.
        least = max(p.least_sweeps, p.sweeps_per_site * self._tree.sites)
        self._sweeps = max(self._sweeps * p.growth, least)
        self._begin_cycle()

    def _keep_if_best(self) -> None:
        view = self._view
        if (cost := float(self._tree.link_costs(view.prices).sum())) < view.ends[-1][0]:
            view.ends[-1] = (cost, list(self._tree.parent))

    def _move(self, count: int) -> None:
        p, tree, rng, leeway = self._p, self._tree, self._rng, self._view.leeway
        if (stage := min(int(self._progress * p.stages), p.stages - 1)) != self._stage:
            self._stage, done = stage, stage / max(p.stages - 1, 1)
            blur = max(self._blur * (1 - done / p.sharp_from), leeway)
            tree.use_prices(self._prices.blurred(blur, leeway))
            hot = min(self._hot, self._most_heat) if self.cycles == 1 else self._hot
            heat = hot ** (1 - done) * p.cold**done if done < 1 else 0.0
            self._noise = self._gumbel * heat * self._scale
        picks = rng.integers(1 << 30, size=(count, MOST_NEW_ROOTS))
        for offset, pick in zip(rng.integers(_NOISE, size=count).tolist(), picks, strict=True):
            self._waiting = self._waiting or rng.permutation(tree.sites).tolist()
            if (site := self._waiting.pop()) != tree.root:
                tree.move_subtree(site, self._noise[offset:], pick)
