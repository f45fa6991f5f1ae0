"""One worker's search for links and metrics: which network to cool next, and for how long."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from random import Random
from types import ModuleType

from trunkline.core.metric import starts as make
from trunkline.core.metric.annealer import Annealer
from trunkline.core.metric.candidates import Candidates, Chosen
from trunkline.core.metric.parameters import Parameters
from trunkline.core.metric.selection import Count
from trunkline.core.problem import Problem
from trunkline.core.routing.metrics import whole_metric
from trunkline.core.routing.restrictions import has_limit
from trunkline.core.routing.shortest import Metrics
from trunkline.core.search.tree_search import TreeSearch
from trunkline.core.support.arrays import Floats

_NUMBA_SPEEDUP = 4.0
_TINY, _SMALL, _LARGE = 8, 25, 100  # sites
_MESH_DEMANDS_PER_SITE = 5
_MOST_HUBS = 5


@dataclass
class Start:
    """A kind of network to begin from, and the least cost that its cycles have reached."""

    name: str
    make: Callable[[], Chosen]
    is_cool: bool = False  # whether full heat would melt what is good in it
    is_coarse: bool = False
    cycles: int = 0
    cost: float = math.inf


class MetricSearch:
    """Trees first; then a cycle from each kind of start; then more from the best, and reheats.

    `starts` are designs to go on from, which need not be whole or fit.
    """

    def __init__(
        self,
        problem: Problem,
        seed: Sequence[int],
        starts: Sequence[Metrics] = (),
        parameters: Parameters | None = None,
    ) -> None:
        self._parameters = parameters = parameters or Parameters()
        self._rng = Random(repr([int(number) for number in seed]))
        self._candidates = candidates = Candidates(problem)
        self._annealer = Annealer(candidates, parameters, self._rng)
        self._sites, self._has_limits = len(problem.sites), any(map(has_limit, problem.demands))
        self._trees = TreeSearch(problem, candidates.costs, seed) if self._has_trees() else None
        self._tree_work, self._tree_cost, self._is_compiled = 0, math.inf, False
        self.starts = [Start("given", partial(self._adopted, s), is_cool=True) for s in starts]
        self._coarse = Start("coarse", partial(make.coarse, candidates, self._rng), is_coarse=True)
        self.starts += self._own_starts()
        self._start: Start | None = None
        self._is_hopeless = False
        self._trial_end = self._record = self._reported = math.inf
        self.cycles = self._stale = 0

    def _has_trees(self) -> bool:
        problem, candidates = self._candidates.problem, self._candidates
        has_transit = any(site.transit for site in problem.sites)
        can_grow = bool(candidates.costs.can_grow.any()) and any(candidates.near)
        return self._sites > _TINY and has_transit and can_grow and not candidates.one_way

    def _own_starts(self) -> list[Start]:
        candidates, rng, sites, found = self._candidates, self._rng, self._sites, []
        costs = candidates.costs
        if sites <= _SMALL or not self._trees:
            found.append(Start("joined", partial(make.joined, candidates)))
        is_mesh = len(candidates.problem.demands) >= _MESH_DEMANDS_PER_SITE * sites
        if sites <= _SMALL or (is_mesh and sites <= _LARGE) or not costs.period.any():
            found.append(Start("mesh", partial(make.meshed, candidates, rng), is_cool=True))
        counts_hops = any(demand.max_hops for demand in candidates.problem.demands)
        if (counts_hops and sites > _TINY) or (self._has_limits and sites > _LARGE):
            found.append(Start("stars", self._best_stars))
        if sites <= _TINY:
            found.append(self._coarse)
        return found

    @property
    def work(self) -> int:
        """The work done so far."""
        return self._tree_work + self._annealer.work

    @property
    def cost(self) -> float:
        """The best design's cost, without the links' idle costs."""
        return self._annealer.cost

    @property
    def counts(self) -> dict[str, Count]:
        """What each move has done."""
        return self._annealer.selection.counts

    @property
    def stalled(self) -> bool:
        """Whether some demand can have no path, or many cycles have found nothing better."""
        patience = self._parameters.stale_cycles * max(1.0, self._sites / _TINY) ** 2
        return self._is_hopeless or self._stale >= patience

    @property
    def speedup(self) -> float:
        """About how much faster than plain Python the next work will be done."""
        return _NUMBA_SPEEDUP if self._is_compiled and not self._trees else 1.0

    def use_compiled(self, compiled: ModuleType) -> None:
        """Go on under numba, from exactly where it is."""
        self._annealer.layout.use_compiled(compiled)
        self._is_compiled = True

    def guide(self, leased: Floats) -> None:
        """The relaxation knows nothing of metrics, so it is not used."""

    def wrap_up(self) -> None:
        """Make a design of the best tree, if the trees are still under way."""
        if self._trees:
            self._put_tree(self._trees)

    def news(self) -> list[Metrics]:
        """The best design, if it is new since the last call."""
        is_new, self._reported = self.cost < self._reported, self.cost
        return [self._candidates.metrics(self._annealer.best)] if is_new else []

    def advance(self, work: float, work_left: float) -> None:
        """Spend about `work`, planning to have cooled by the time `work_left` is spent."""
        end, finish = self.work + max(min(work, work_left), 1), self.work + work_left
        while self.work < end and not self._is_hopeless:
            if self._trees:
                self._grow_trees(self._trees, end - self.work, finish - self.work)
            elif self._annealer.is_cold:
                self._end_cycle()
                self._begin_cycle(finish - self.work)
            else:
                self._annealer.cool(end - self.work, min(finish, self._trial_end) - self.work)

    def _grow_trees(self, trees: TreeSearch, work: float, work_left: float) -> None:
        p, is_protected = self._parameters, self._candidates.problem.protected
        whole = trees.work + work_left
        allowed = whole * p.tree_share * min(1.0, self._sites / _LARGE)
        if is_protected or self._has_limits:
            allowed = min(allowed / 2, p.tree_work_per_site * self._sites)
        left = max(allowed - trees.work, 1.0)
        trees.advance(min(work, left), left)
        self._tree_work = trees.work
        if left <= work or trees.stalled:
            best, self._trees = trees.links(3), None

            def next_tree() -> Chosen:
                best.append(best.pop(0))
                return make.from_tree(self._candidates, best[-1])

            self.starts.insert(0, Start("tree", next_tree, is_cool=not is_protected))
        elif not is_protected and trees.cost < 0.99 * self._tree_cost:
            self._put_tree(trees)

    def _put_tree(self, trees: TreeSearch) -> None:
        self._tree_cost = trees.cost
        if chosen := make.from_tree(self._candidates, trees.links(1)[0]):
            self._annealer.put(chosen)

    def _best_stars(self) -> Chosen:
        counts = range(1, _MOST_HUBS + 1)
        tried = filter(None, (make.stars(self._candidates, count) for count in counts))
        return min(tried, key=self._annealer.put, default={})

    def _adopted(self, given: Metrics) -> Chosen:
        """A design from elsewhere, with its own metrics unless natural ones do better."""
        candidates, annealer = self._candidates, self._annealer
        own = {k: whole_metric(m) for k, (m, _) in given.items() if candidates.entry[k] < math.inf}
        if not (own := make.completed(candidates, make.stretched(candidates, own))):
            return {}
        score, layout = annealer.put(own), annealer.layout
        natural = make.natural(candidates, {link: layout.need(link) for link in layout.up})
        return natural if annealer.put(natural) < score else own

    def _end_cycle(self) -> None:
        if self._start:
            self._start.cost = min(self._start.cost, self._annealer.cycle_cost)
        if self.cost < self._record:
            self._record, self._stale = self.cost, 0
        elif self._trial_end == math.inf and self.cycles:
            self._stale += 1

    def _begin_cycle(self, work_left: float) -> None:
        p, style, heat = self._parameters, self._parameters, 1.0
        self.cycles, self._trial_end = self.cycles + 1, math.inf
        if untried := [start for start in self.starts if not start.cycles]:
            self._start = untried[0]
            if len(self.starts) > 1:
                self._trial_end = self.work + work_left * p.trial_share / len(self.starts)
        else:
            if self._stale and self._rng.random() < p.thorough_share:
                style = p.thorough()
            is_last = work_left < 2 * self._annealer.cycle_work(style)
            self._start = self._next_start(is_last)
            if not is_last:
                heat = math.exp(p.heat_spread * self._rng.uniform(-1, 1))
        if start := self._start:
            start.cycles += 1
            style = p.coarse() if start.is_coarse else style
        if chosen := start.make() if start else self._annealer.best:
            is_cool = start is None or start.is_cool
            self._annealer.begin_cycle(chosen, style, heat * (p.reheat if is_cool else 1.0))
        else:
            self._is_hopeless = True

    def _next_start(self, is_last: bool) -> Start | None:
        """None to reheat the best design, as the last cycle does. Tiny ones go coarse instead."""
        if self._sites <= _TINY:
            return self._coarse if self.cycles % 2 else self._favoured()
        return (
            None
            if self._annealer.best and (self.cycles % self._parameters.reheat_every == 0 or is_last)
            else self._favoured()
        )

    def _favoured(self) -> Start:
        """Most often the best kind of start; among equals, the least tried."""
        ranked = sorted(self.starts, key=lambda start: (start.cost, start.cycles))
        is_best = self._rng.random() < self._parameters.favour
        return ranked[0] if is_best else self._rng.choice(ranked)
