"""The search of one region: propose capacities, route on them, and learn from each failure."""

import math
from collections import Counter
from collections.abc import Generator, Iterator

import numpy as np

from trunkline.core.pricing.cost_table import CostTable
from trunkline.core.split.capacity_walk import CapacityWalk
from trunkline.core.split.cuts import Bottlenecks, Cut, CutPool
from trunkline.core.split.loading import Loading
from trunkline.core.split.region import Region
from trunkline.core.split.rounding import in_fewer_parts, in_whole_units
from trunkline.core.split.router import Router
from trunkline.core.split.steps import Steps
from trunkline.core.split.styles import Style, Styles
from trunkline.core.support.arrays import Bools, Floats, Ints

_LEAST_GAIN = 1e-9
_DEPTH = 0.1  # the overflow, in steps, at which routing is given up for a cut
_TRIES = 3  # of levels that no cut forbids; rounding to units may succeed where it once failed
_DETOURS_KEPT = (0.8, 0.6, 0.0)  # guesses at the share of the detours' unit costs that will remain
_RETURNS = 0.1  # the chance that a walk which finds nothing goes back to the best design
_WEIGHT_KEPT = 0.5  # of the cuts, by a kick


class RegionSearch:
    """Improves `loading` on the region's links. Its methods yield after each piece of work.

    `cost` is that of those links, without what they cost when idle.
    """

    def __init__(self, loading: Loading, region: Region, rng: np.random.Generator) -> None:
        self._loading, self._region, self._rng = loading, region, rng
        self._most = float(region.volume.sum() + region.fixed.max())
        self._steps = Steps(CostTable(region.problem, self._most))
        self._router = Router(region, self._steps, rng)
        self._pool, self._bottlenecks = CutPool(len(region.links)), Bottlenecks(region)
        self._walk, self._styles = CapacityWalk(self._steps, self._pool, rng), Styles()
        self._tried: Counter[bytes] = Counter()
        self._best: Ints = np.zeros(len(region.links), dtype=np.int64)
        # Unit costs: the least that any routing pays, and what the best one's detours add.
        self._unavoidable = float(self._steps.costs.unit[region.lanes.link] @ region.fixed)
        self._unavoidable += self._router.least_unit_cost
        self._detours = self._detours_kept = 0.0
        self._quick_savings = 0.0
        self._routing_work: float = 0.0
        self._own_work = 1500 * len(region.links)
        self.cost, self.is_tidy = math.inf, True

    @property
    def work(self) -> int:
        """The work done so far."""
        parts = self._region, self._router, self._bottlenecks, self._walk
        return self._own_work + sum(part.work for part in parts)

    def begin(self) -> Iterator[None]:
        """Relieve overloaded links. If `cost` is then infinite, there is nothing more to do."""
        if any(link in self._loading.overload for link in self._region.links):
            yield from self._make_room()
        self._take_stock()
        self._walk.go_to(self._best)
        leased = self._walk.size[self._region.lanes.link] > 0
        self._router.offer_paths(np.where(leased, 1.0, len(leased)))
        if self._router.has_unit_costs and self.cost < math.inf:
            yield from self._route(self.cost - self._unavoidable - self._walk.cost.sum())

    def _make_room(self) -> Iterator[None]:
        """Route with the least overflow on links that are as large as they can be."""
        size = np.minimum(self._steps.costs.most, self._most)
        for _ in range(_TRIES):
            self._router.fits(size)
            yield from self._keep_routing(size)
            if not self._loading.overload:
                return

    def _take_stock(self) -> None:
        loads, lanes = self._region.loads(), self._region.lanes
        self._best, self.cost = self._steps.holding(lanes.larger(loads)), self._price(loads)
        self._detours = float(self._steps.costs.unit @ lanes.total(loads)) - self._unavoidable
        self._own_work += 2000

    def _price(self, loads: Floats) -> float:
        lanes = self._region.lanes
        return float(self._steps.price(lanes.larger(loads), lanes.total(loads)).sum())

    def outing(self) -> Iterator[None]:
        """A walk in one of the styles, which ends early if it finds a cheaper design."""
        style, walk, cost, work = self._styles.choose(), self._walk, self.cost, self.work
        self._set_out(style)
        end, proposals = walk.count + style.steps, 0
        while self.cost >= cost and walk.count < end and proposals < style.steps:
            budget = (cost - self._unavoidable) * (1 - style.aim) - _LEAST_GAIN * cost
            if (yield from self._propose(budget, style.dwell, end)):
                yield from self._judge(budget - walk.cost.sum())
                proposals, end = proposals + 1, end + style.kicks
                style.succeeded() if self.cost < cost else style.failed()
        style.position = walk.levels.copy()
        if not proposals:
            style.found_nothing(self._rng)
            style.position = None if self._rng.random() < _RETURNS else style.position
        self._styles.credit(style, 1 - self.cost / cost if cost else 0.0, self.work - work)

    def _set_out(self, style: Style) -> None:
        start = self._best if style.kicks or style.position is None else style.position
        free = self._links_near(style.focus) if style.focus else np.ones(len(start), dtype=bool)
        self._walk.set_out(start, self._best, style.pull, free)
        self._detours_kept = self._detours * _DETOURS_KEPT[self._rng.integers(len(_DETOURS_KEPT))]
        if style.kicks:
            self._pool.weight *= _WEIGHT_KEPT
            self._walk.kick()
        self._own_work += 600 + 60 * style.focus

    def _links_near(self, sites: int) -> Bools:
        """The links at a random group of neighbouring sites."""
        problem = self._region.problem
        (a, b), inside = problem.ends, np.zeros(len(problem.sites), dtype=bool)
        inside[self._rng.integers(len(inside))] = True
        for _ in range(min(sites, len(inside) // 3)):
            if len(leaving := np.flatnonzero(inside[a] != inside[b])):
                link = leaving[self._rng.integers(len(leaving))]
                inside[[a[link], b[link]]] = True
        return inside[a] | inside[b]

    def _propose(self, budget: float, dwell: int, end: int) -> Generator[None, None, bool]:
        """Walk to the levels of least strain that keep the budget and all the cuts, if any do."""
        walk, best, least = self._walk, None, math.inf
        enough = walk.count + min(dwell, self._pool.count // 4)
        while True:
            left = budget - walk.cost.sum()
            slack = self._pool.slack(walk.size, left)
            if left >= self._detours_kept and slack.min(initial=0.0) >= 0:
                strain = np.exp(-np.minimum(slack, 50.0)).sum()
                if strain < least and self._tried[walk.levels.tobytes()] < _TRIES:
                    best, least = walk.levels.copy(), strain
            if best is not None and walk.count >= enough:
                walk.go_to(best)
                return True
            if best is None and walk.count >= end:
                return False
            walk.step(budget - self._detours_kept, slack)
            yield

    def _judge(self, left: float) -> Iterator[None]:
        """Find a cut that the walk's levels fail, by the quickest means that will; or route."""
        size = self._walk.size
        if not (self._learn(self._bottlenecks.cuts(size, self._rng)) or self._quick_cut(size)):
            work = self._router.work
            yield from self._route(left)
            self._routing_work += (self._router.work - work - self._routing_work) / 4
        yield

    def _quick_cut(self, size: Floats) -> bool:
        """It is tried only while it saves more routing than it costs."""
        self._quick_savings *= 0.9
        if self._quick_savings < -0.3 * self._routing_work:
            return False
        work, cut = self._router.work, self._router.quick_cut(size)
        is_new = self._learn([cut] if cut else [])
        self._quick_savings += is_new * self._routing_work - (self._router.work - work)
        return is_new

    def _route(self, left: float) -> Iterator[None]:
        router, size, step = self._router, self._walk.size, self._walk.step_sizes
        self._tried[self._walk.levels.tobytes()] += 1
        depth = _DEPTH * float(np.median((router.penalty * step)[step > 0])) if step.any() else 0.0
        router.return_to_best()
        fits = router.fits(size, left + router.least_unit_cost, depth)
        if router.has_unit_costs or not fits:
            self._learn(router.cuts(size))
        if fits and self._price(router.loads()) < self.cost:
            router.mark_best()
            yield from self._keep_routing(size)
            self._take_stock()

    def _learn(self, cuts: list[Cut]) -> bool:
        step = self._walk.step_sizes
        self._own_work += 300 + 250 * len(cuts)
        return sum(self._pool.add(cut, step, self._walk.count) for cut in cuts) > 0

    def _keep_routing(self, size: Floats) -> Iterator[None]:
        """Put the router's routing in the loading, unless that makes it worse."""
        if self._region.problem.routing == "units":
            yield from in_whole_units(self._region, self._router, size, self._rng)
        if self._loading.improve(self._region.changes(self._router.shares())):
            self.is_tidy = False
        self._router.release()
        yield

    def tidy(self) -> Iterator[None]:
        """Route on the best capacities again, with as few split demands as can be found."""
        router, loading, size = self._router, self._loading, self._steps.at(self._best)[0]
        self.is_tidy = True
        router.return_to_best()
        if router.fits(size):
            yield from in_fewer_parts(self._region, router, size)
            if self._region.problem.routing == "units":
                yield from in_whole_units(self._region, router, size, self._rng)
            changes = self._region.changes(router.shares())
            if sum(len(parts) - len(loading.parts[i]) for i, parts in changes.items()) < 0:
                loading.improve(changes)
        router.release()
