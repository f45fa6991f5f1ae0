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
from trunkline.core.support.arrays import Floats, Ints

_FIRST_AIM, _LEAST_AIM = 0.02, 1e-9  # how far below the best cost the budget is
_AIM_AFTER_FAILURE = 0.985
_AIM_AFTER_SUCCESS, _AIM_AFTER_NOTHING, _USUAL_AIM = 1.2, 0.6, 0.001
_RETURNS, _RENEWALS = 0.1, 0.02
_STEPS_PER_PROPOSAL = 12
_FRUITLESS_STEPS = 60
_DEPTH = 0.06  # the overflow, in steps, at which routing is given up for a cut
_TRIES = 3  # of levels that no cut forbids; rounding to units may succeed where it once failed


class RegionSearch:
    """Improves `loading` on the region's links. Its methods yield after each piece of work."""

    def __init__(self, loading: Loading, region: Region, rng: np.random.Generator) -> None:
        self._loading, self._region, self._rng = loading, region, rng
        self._most = float(region.volume.sum() + region.fixed.max())
        self._steps = Steps(CostTable(region.problem, self._most))
        self._router = Router(region, self._steps, rng)
        self._pool, self._bottlenecks = CutPool(len(region.links)), Bottlenecks(region)
        self._walk = CapacityWalk(self._steps, self._pool, rng)
        self._tried: Counter[bytes] = Counter()
        self._aim, self.cost = _FIRST_AIM, math.inf
        self._best: Ints = np.zeros(len(region.links), dtype=np.int64)
        self._fixed_cost = float(self._steps.costs.unit[region.lanes.link] @ region.fixed)
        self._own_work = 1500 * len(region.links)
        self.is_tidy = True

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

    def try_once(self) -> Iterator[None]:
        """Propose capacities that cost less than the best, and see whether they do."""
        levels = yield from self._propose()
        if levels is not None:
            yield from self._try(levels)
        else:
            self._aim *= _AIM_AFTER_NOTHING
            if self._rng.random() < _RETURNS:
                self._walk.go_to(self._best)
        if self._aim < 1e-5 and self._rng.random() < _RENEWALS:
            self._aim = _FIRST_AIM / 2

    def _take_stock(self) -> None:
        """Note what the region's links carry and cost now."""
        loads, lanes = self._region.loads(), self._region.lanes
        self._best = self._steps.holding(lanes.larger(loads))
        self.cost = self._price(loads)
        self._own_work += 2000

    def _price(self, loads: Floats) -> float:
        lanes = self._region.lanes
        return float(self._steps.price(lanes.larger(loads), lanes.total(loads)).sum())

    @property
    def _budget(self) -> float:
        """What the steps may cost, if the unit costs are the least that they can be."""
        spendable = self.cost - self._router.least_unit_cost - self._fixed_cost
        return spendable * (1 - self._aim) - _LEAST_AIM * self.cost

    def _make_room(self) -> Iterator[None]:
        """Route with the least overflow on links that are as large as they can be."""
        size = np.minimum(self._steps.costs.most, self._most)
        for _ in range(_TRIES):
            self._router.fits(size)
            yield from self._keep_routing(size)
            if not self._loading.overload:
                return

    def _propose(self) -> Generator[None, None, Ints | None]:
        """The levels of least strain that the walk comes by, within the budget and all the cuts."""
        walk, budget, best, least = self._walk, self._budget, None, math.inf
        for count in range(_FRUITLESS_STEPS):
            left = budget - walk.cost.sum()
            slack = self._pool.slack(walk.size, left)
            if left >= 0 and slack.min(initial=0.0) >= 0:
                strain = np.exp(-np.minimum(slack, 50.0)).sum()
                if strain < least and self._tried[walk.levels.tobytes()] < _TRIES:
                    best, least = walk.levels.copy(), strain
            if best is not None and count >= min(_STEPS_PER_PROPOSAL, len(slack) / 4):
                break
            walk.step(budget, slack)
            yield
        return best

    def _try(self, levels: Ints) -> Iterator[None]:
        walk, router = self._walk, self._router
        walk.go_to(levels)
        size, step, left = walk.size, walk.step_sizes, self._budget - walk.cost.sum()
        if self._learn(self._bottlenecks.cuts(size, self._rng), step):
            return
        self._tried[levels.tobytes()] += 1
        depth = _DEPTH * float(np.median((router.penalty * step)[step > 0])) if step.any() else 0.0
        cost, fits = self.cost, router.fits(size, left + router.least_unit_cost, depth)
        if router.has_unit_costs or not fits:
            self._learn(router.cuts(size), step)
        if fits and self._price(router.loads()) < cost:
            yield from self._keep_routing(size)
            self._take_stock()
        if self.cost < cost:
            self._aim = min(max(self._aim * _AIM_AFTER_SUCCESS, _USUAL_AIM), _FIRST_AIM)
        else:
            self._aim *= _AIM_AFTER_FAILURE
        yield

    def _learn(self, cuts: list[Cut], step: Floats) -> bool:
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
        router.release()
        if router.fits(size):
            yield from in_fewer_parts(self._region, router, size)
            if self._region.problem.routing == "units":
                yield from in_whole_units(self._region, router, size, self._rng)
            changes = self._region.changes(router.shares())
            if sum(len(parts) - len(loading.parts[i]) for i, parts in changes.items()) < 0:
                loading.improve(changes)
        router.release()
