"""Whether proposed capacities carry a region's traffic; and if not, a cut that shows why."""

from collections import Counter

import numpy as np

from trunkline.core.split.capacity_walk import CapacityWalk
from trunkline.core.split.cuts import Bottlenecks, TollCut, TollCutPool
from trunkline.core.split.parameters import SplitParameters
from trunkline.core.split.region import Region
from trunkline.core.split.router import Router
from trunkline.core.support.arrays import Floats, Ints


class Judge:
    """It looks for a cut by the quickest means first, and routes only where those find none."""

    def __init__(
        self,
        region: Region,
        router: Router,
        pool: TollCutPool,
        rng: np.random.Generator,
        p: SplitParameters,
    ) -> None:
        self._router, self._pool, self._rng, self._p = router, pool, rng, p.routing
        self._bottlenecks = Bottlenecks(region, p.cuts)
        self._tried: Counter[bytes] = Counter()
        self.usual_work = self._routing_work = self._quick_savings = 0.0  # all are recent averages
        self._own_work = 0

    @property
    def work(self) -> int:
        """The work done so far, without the router's."""
        return self._own_work + self._bottlenecks.work

    def is_spent(self, levels: Ints) -> bool:
        """Whether these levels have been routed on often enough."""
        return self._tried[levels.tobytes()] >= self._p.tries

    def loads_on(self, walk: CapacityWalk, left: float) -> Floats | None:
        """The lanes' loads at the walk's levels, or None if the traffic does not fit.

        `left` is what the budget has for the unit costs of detours.
        """
        work = self.work + self._router.work
        cuts = self._bottlenecks.cuts(walk.size, self._rng)
        is_refuted = self._learn(cuts, walk) or self._quick_cut(walk)
        loads = None if is_refuted else self._route(walk, left)
        self.usual_work += (self.work + self._router.work - work - self.usual_work) / 16
        return loads

    def _route(self, walk: CapacityWalk, left: float) -> Floats | None:
        router, step, work = self._router, walk.step_sizes, self._router.work
        self._tried[walk.levels.tobytes()] += 1
        depth = (
            self._p.depth * float(np.median((router.penalty * step)[step > 0]))
            if step.any()
            else 0.0
        )
        router.return_to_best()
        fits = router.fits(walk.size, left + router.least_unit_cost, depth)
        if router.has_unit_costs or not fits:
            self._learn(router.cuts(walk.size), walk)
        self._routing_work += (router.work - work - self._routing_work) / 4
        return router.loads() if fits else None

    def _quick_cut(self, walk: CapacityWalk) -> bool:
        """This is tried only while it saves about as much routing as it costs."""
        self._quick_savings *= 0.9
        if self._quick_savings <= -0.5 * self._routing_work:
            return False
        work, cut = self._router.work, self._router.quick_cut(walk.size)
        is_new = self._learn([cut] if cut else [], walk)
        self._quick_savings += is_new * self._routing_work - (self._router.work - work)
        return is_new

    def _learn(self, cuts: list[TollCut], walk: CapacityWalk) -> bool:
        step = walk.step_sizes
        self._own_work += 300 + 250 * len(cuts)
        return sum(self._pool.add(cut, step, walk.count) for cut in cuts) > 0
