"""The search of one region: propose capacities, route on them, and learn from each failure."""

import math
from collections.abc import Generator, Iterator

import numpy as np

from trunkline.core.pricing.cost_table import CostTable
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.split.capacity_walk import CapacityWalk
from trunkline.core.split.cuts import TollCutPool
from trunkline.core.split.judge import Judge
from trunkline.core.split.loading import Loading
from trunkline.core.split.parameters import SplitParameters
from trunkline.core.split.region import Region
from trunkline.core.split.rounding import in_fewer_parts, in_whole_units
from trunkline.core.split.router import Router
from trunkline.core.split.steps import Steps
from trunkline.core.split.styles import Style, Styles, home_moving_style
from trunkline.core.support.achieved import Achieved
from trunkline.core.support.arrays import Floats, Ints

_LEAST_GAIN = 1e-9
_DETOURS_KEPT = (0.8, 0.6, 0.0)  # guesses at the share of the detours' unit costs that will remain
_STRENGTHS = 1, 1, 2, 1, 1, 2, 4, 1, 2, 8  # of the moves of home in turn: mostly small ones


class RegionSearch:
    """Improves `loading` on the region's links. Its methods yield after each piece of work.

    `cost` is that of those links in the loading, without what they cost when idle. Walks start
    from a *home*: the best design or, to get out of a rut, one that is a little dearer. What each
    style achieves is added to `counts`.
    """

    def __init__(
        self,
        loading: Loading,
        region: Region,
        rng: np.random.Generator,
        p: SplitParameters,
        counts: dict[str, Achieved],
    ) -> None:
        self._loading, self._region, self._rng = loading, region, rng
        self._p, self._counts = p, counts
        self._most = float(region.volume.sum() + region.fixed.max())
        self._steps = Steps(CostTable(region.problem, self._most))
        self._router = Router(region, self._steps, rng, p)
        self._pool = TollCutPool(len(region.links), p.cuts)
        self._judge = Judge(region, self._router, self._pool, rng, p)
        self._walk = CapacityWalk(self._steps, self._pool, rng, p.walk)
        self._styles = Styles(p.styles)
        self._best_loads = region.loads()
        self._home: Ints = np.zeros(len(region.links), dtype=np.int64)
        self._home_cost, self._barren, self._moves = math.inf, 0, 0
        # Unit costs: the least that any routing pays, and what the best one's detours add.
        self._unavoidable = float(self._steps.costs.unit[region.lanes.link] @ region.fixed)
        self._unavoidable += self._router.least_unit_cost
        self._detours = self._detours_kept = 0.0
        self._own_work = 1500 * len(region.links)
        self.cost, self.is_tidy = math.inf, True

    @property
    def work(self) -> int:
        """The work done so far."""
        parts = self._region, self._router, self._judge, self._walk
        return self._own_work + sum(part.work for part in parts)

    @property
    def singular_bases(self) -> int:
        """How often the routing has had to begin again."""
        return self._router.singular_bases

    def begin(self) -> Iterator[None]:
        """Relieve overloaded links. If `cost` is then infinite, there is nothing more to do."""
        if any(link in self._loading.overload for link in self._region.links):
            yield from self._make_room()
        self._take_stock()
        self._walk.go_to(self._home)
        leased = self._walk.size[self._region.lanes.link] > 0
        self._router.offer_paths(np.where(leased, 1.0, len(leased)))
        if self._router.has_unit_costs and self.cost < math.inf:
            yield from self._try(self.cost - self._unavoidable - self._walk.cost.sum(), self.cost)

    def _make_room(self) -> Iterator[None]:
        """Route with the least overflow on links that are as large as they can be."""
        size = np.minimum(self._steps.costs.most, self._most)
        for _ in range(self._p.routing.tries):
            self._router.fits(size)
            yield from self._keep_routing(size)
            if not self._loading.overload:
                return

    def _take_stock(self) -> None:
        """Make a home of the loading as it is."""
        self._best_loads = self._region.loads()
        self._settle(self._best_loads)
        self.cost, self._moves = self._home_cost, 0

    def _settle(self, loads: Floats) -> None:
        lanes = self._region.lanes
        self._home, self._home_cost = self._steps.holding(lanes.larger(loads)), self._price(loads)
        self._detours = float(self._steps.costs.unit @ lanes.total(loads)) - self._unavoidable
        self._own_work += 2000
        self._barren = 0

    def _price(self, loads: Floats) -> float:
        lanes = self._region.lanes
        return float(self._steps.price(lanes.larger(loads), lanes.total(loads)).sum())

    def outing(self) -> Iterator[None]:
        """A walk in one of the styles; or, if they keep finding nothing, a move to another home."""
        if self._barren > self._p.home.patience * len(self._home):
            yield from self._move_home()
            return
        leased = np.count_nonzero(self._steps.at(self._home)[0]) / len(self._region.problem.sites)
        style, cost, work = self._styles.choose(float(leased)), self._home_cost, self.work
        yield from self._walk_in(style, cost)
        self._styles.credit(style, 1 - self._home_cost / cost if cost else 0.0, self.work - work)

    def _move_home(self) -> Iterator[None]:
        """Take some kicks that may cost more. The longer nothing is gained, the more of them."""
        if self._home_cost > self.cost * (1 + self._p.home.dearer):
            self._settle(self._best_loads)
        strength = _STRENGTHS[self._moves % len(_STRENGTHS)]
        ceiling, kicks = (
            self.cost * (1 + self._p.home.dearer * strength),
            self._p.home.kicks * strength,
        )
        for _ in range(6 * kicks):
            kicks -= yield from self._walk_in(home_moving_style(), ceiling)
            if not kicks:
                break
        self._moves, self._barren = self._moves + 1, 0
        self._styles.start_from_home()

    def _walk_in(self, style: Style, ceiling: float) -> Generator[None, None, bool]:
        """Returns whether it found a new home that costs less than `ceiling`."""
        walk, home, best, work = self._walk, self._home, self.cost, self.work
        self._set_out(style)
        end, proposals = walk.count + style.steps, 0
        saving = max(_LEAST_GAIN * ceiling, self._step_cost() if style.saves_a_circuit else 0.0)
        while self._home is home and walk.count < end and proposals < style.steps:
            spendable = ceiling - self._unavoidable
            budget = spendable - max(spendable * style.aim, saving)
            if (yield from self._propose(budget, max(style.dwell, self._least_dwell), end)):
                yield from self._try(budget - walk.cost.sum(), ceiling)
                proposals, end = proposals + 1, end + style.kicks  # a short walk gets a step back
                style.learn(self._p.styles, succeeded=self._home is not home)
        style.position = walk.levels.copy()
        if self._home is home:
            self._barren += style.steps // (self._p.home.refuted if proposals else 1)
        if not proposals:
            style.found_nothing(self._p.styles, self._rng)
            style.position = None if self._rng.random() < self._p.home.returns else style.position
        self._counts[style.name].add(self.work - work, self._home is not home, best - self.cost)
        return self._home is not home

    def _step_cost(self) -> float:
        """What a typical link at home would save by one step down."""
        saved = self._steps.at(self._home)[1] - self._steps.at(np.maximum(self._home - 1, 0))[1]
        return float(np.median(saved[saved > 0])) if saved.any() else 0.0

    @property
    def _least_dwell(self) -> int:
        """The dearer it is to judge a proposal, the more steps are worth spending on it."""
        step = self._walk.work / (self._walk.count + 1) + 1
        return min(int(self._p.home.care * self._judge.usual_work / step), self._p.home.most_care)

    def _set_out(self, style: Style) -> None:
        start = self._home if style.kicks or style.position is None else style.position
        # The longer a long walk fails, the further it may stray.
        faith = (
            1.0 if style.kicks else 1 - 0.8 * self._barren / (self._p.home.patience * len(start))
        )
        self._walk.set_out(start, self._home, style.pull * faith)
        self._detours_kept = self._detours * _DETOURS_KEPT[self._rng.integers(len(_DETOURS_KEPT))]
        if style.kicks:
            self._pool.weight *= self._p.home.weight_kept
            self._walk.kick()
        self._own_work += 600

    def _propose(self, budget: float, dwell: int, end: int) -> Generator[None, None, bool]:
        """Walk to the levels of least strain that keep the budget and all the cuts, if any do."""
        walk, best, least = self._walk, None, math.inf
        enough = walk.count + min(dwell, self._pool.count // 4)
        while True:
            left = budget - walk.cost.sum()
            slack = self._pool.slack(walk.size, left)
            if left >= self._detours_kept and slack.min(initial=0.0) >= 0:
                strain = np.exp(-np.minimum(slack, 50.0)).sum()
                if strain < least and not self._judge.is_spent(walk.levels):
                    best, least = walk.levels.copy(), strain
            if best is not None and walk.count >= enough:
                walk.go_to(best)
                return True
            if best is None and walk.count >= end:
                return False
            walk.step(budget - self._detours_kept, slack)
            yield

    def _try(self, left: float, ceiling: float) -> Iterator[None]:
        """Make a home of the walk's levels, if the traffic fits them for less than `ceiling`."""
        loads = self._judge.loads_on(self._walk, left)
        if loads is not None and (cost := self._price(loads)) < ceiling:
            self._router.mark_best()
            if cost >= self.cost * (1 - _LEAST_GAIN):
                self._settle(loads)
            elif (yield from self._keep_routing(self._walk.size)):
                self._take_stock()
        yield

    def _keep_routing(self, size: Floats) -> Generator[None, None, bool]:
        """Put the router's routing in the loading, unless that makes it worse."""
        if scheme_of(self._region.problem).in_units:
            yield from in_whole_units(self._region, self._router, size, self._rng)
        if kept := self._loading.improve(changes := self._region.changes(self._router.shares())):
            self._loading.merge_parts(changes)
            self.is_tidy = False
        self._router.release()
        yield
        return kept

    def tidy(self) -> Iterator[None]:
        """Route on the best capacities again, with as few split demands as can be found."""
        router, loading = self._router, self._loading
        size = self._steps.at(self._steps.holding(self._region.lanes.larger(self._best_loads)))[0]
        self.is_tidy = True
        router.return_to_best()
        if not loading.overload and router.fits(size):
            yield from in_fewer_parts(self._region, router, size)
            if scheme_of(self._region.problem).in_units:
                yield from in_whole_units(self._region, router, size, self._rng)
            changes = self._region.changes(router.shares())
            before, parts = loading.cost, loading.extra_parts
            undo = loading.change(changes)
            loading.merge_parts(changes)
            if loading.cost > before * (1 + 1e-12) or loading.extra_parts >= parts:
                loading.change(undo)
        router.release()
