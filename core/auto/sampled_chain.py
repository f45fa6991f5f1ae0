"""One worker's search where links are sized by samples: stand-ins in turn, each one refitted."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from random import Random
from types import ModuleType

from trunkline.core.auto.searcher import Finding, Searcher, unsplit
from trunkline.core.design import Design, design_if_feasible, metric_design_if_feasible
from trunkline.core.pricing.cost_table import CostTable
from trunkline.core.problem import Problem
from trunkline.core.routing.feasibility import Routing, completed
from trunkline.core.routing.over_time import all_series
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.routing.shortest import Metrics
from trunkline.core.routing.stand_ins import with_volumes
from trunkline.core.running.pacing import ALL_BUT_DONE, Length, demands_counted, share_done
from trunkline.core.sampled.fitted import blended, fitted
from trunkline.core.sampled.network import Network, links_near
from trunkline.core.sampled.parameters import Parameters
from trunkline.core.sampled.refitting import Refitting
from trunkline.core.support.arrays import Floats

Maker = Callable[[Problem, Sequence[int], Sequence[Routing | Metrics]], Searcher]
"""Gives the search for a stand-in, from a seed and the designs to go on from."""

_FEW_DEMANDS = 40
_STRETCH = 1.5  # of a stage, so that no short one is left at the end


class SampledChain:
    """`first` keeps every rule but need not fit. Of `given` designs some routes may be missing."""

    def __init__(
        self,
        problem: Problem,
        first: Routing,
        seed: Sequence[int],
        make: Maker,
        parameters: Parameters,
        *,
        given: Sequence[Routing | Metrics] = (),
        by_rounds: bool = False,
    ) -> None:
        self._problem, self._seed, self._make = problem, seed, make
        self._parameters, self._by_rounds = parameters, by_rounds
        self._rng = Random(repr([int(number) for number in seed]))
        self._series, self._by_metrics = all_series(problem), scheme_of(problem).by_metrics
        self._demands = demands_counted(problem)
        self._compiled: ModuleType | None = None
        self._best: Design | None = None
        self._unreported: list[Routing | Metrics] = []
        self._latest, self._seen = first, set(problem.standing_links)
        self._spent = self._count = self._stale = 0
        self._run_done = self._stage_done = 0.0
        self._whole = math.inf  # the run's work, at the present stage's speed
        self._take(given)
        self._stages = self._plan(given)
        self._stage, self._length = next(self._stages)

    def _plan(
        self, given: Sequence[Routing | Metrics]
    ) -> Iterator[tuple[Searcher | Refitting, Length]]:
        """The peaks first, so that no design is dearer than theirs."""
        parameters = self._parameters
        length = parameters.by_metrics if self._by_metrics else parameters.peaks
        yield self._search(self._problem.without_samples(), given), length
        while self._by_metrics:
            is_fresh = self._run_done < parameters.exploring and self._count % 2 == 0
            yield self._stand_in(is_fresh=is_fresh), parameters.by_metrics
        while True:
            yield self._refitting(self._latest), parameters.refit
            if self._best and not self._may_explore():
                self._latest = _routing(self._best)
            else:
                is_fresh = self._rng.random() >= parameters.onward
                yield self._stand_in(is_fresh=is_fresh), parameters.stand_in

    def _may_explore(self) -> bool:
        """Whether there is time for another stand-in, and to refit its design."""
        parameters = self._parameters
        lengths = parameters.stand_in, parameters.refit
        needed = sum(each.work(self._whole, self._demands) for each in lengths) / self._whole
        return self._run_done < min(parameters.exploring, 1 - needed)

    def _stand_in(self, *, is_fresh: bool) -> Searcher:
        problem, parameters, rng, best = self._problem, self._parameters, self._rng, self._best
        if best is None:  # the peaks may not fit, so try less
            return self._search(with_volumes(problem, blended(self._series, rng.random())))
        volumes = blended(self._series, rng.uniform(parameters.least_blend, parameters.most_blend))
        most = parameters.spread if is_fresh else parameters.optimism
        optimism = rng.uniform(-most / 2 if is_fresh else 0.0, most)
        stand_in = fitted(problem, volumes, best, optimism=optimism, by_link=not is_fresh)
        return self._search(stand_in, [] if is_fresh else [best.metrics or _routing(best)])

    def _search(self, stand_in: Problem, given: Sequence[Routing | Metrics] = ()) -> Searcher:
        search = self._make(stand_in, (*self._seed, self._count), given)
        if self._compiled:
            search.use_compiled(self._compiled)
        return search

    def _refitting(self, start: Routing) -> Refitting:
        self._seen.update(index for routes in start for route in routes for index in route)
        network = Network(self._problem, self._costs, self._seen | self._near)
        return Refitting(network, self._series, start, self._parameters, self._rng)

    @cached_property
    def _costs(self) -> CostTable:
        return CostTable(self._problem, self._problem.traffic, approximate=True)

    @cached_property
    def _near(self) -> set[int]:
        return links_near(self._problem, self._costs, self._parameters.near_links)

    @property
    def work(self) -> int:
        """The work done so far."""
        return self._spent + self._stage.work

    @property
    def stalled(self) -> bool:
        """Whether many stages have found nothing better."""
        return self._stale >= self._parameters.stale_stages * max(self._demands / _FEW_DEMANDS, 1)

    @property
    def speedup(self) -> float:
        """About how much faster than plain Python the next work will be done."""
        return 1.0 if isinstance(self._stage, Refitting) else self._stage.speedup

    def use_compiled(self, compiled: ModuleType) -> None:
        """Search the stand-ins under numba."""
        self._compiled = compiled
        if not isinstance(self._stage, Refitting):
            self._stage.use_compiled(compiled)

    def guide(self, leased: Floats) -> None:
        """The relaxation is of too little traffic, so it is not used."""

    def advance(self, work: float, work_left: float) -> None:
        """Spend about `work`, planning to have finished by the time `work_left` is spent."""
        while work > 0 and work_left > 0 and not self.stalled:
            before = self.work
            self._advance_stage(work, work_left)
            spent = max(self.work - before, 1)
            self._run_done = min(share_done(self._run_done, spent, work_left), ALL_BUT_DONE)
            work, work_left = work - spent, work_left - spent
            if not self._by_rounds:  # the next stage may be far slower than the work was meant for
                return

    def _advance_stage(self, work: float, work_left: float) -> None:
        stage, before = self._stage, self._stage.work
        self._whole = work_left / (1 - self._run_done)
        left = (1 - self._stage_done) * self._length.work(self._whole, self._demands)
        is_last = work_left < _STRETCH * left
        left = max(work_left if is_last else left, 1.0)
        stage.advance(min(work, left), left)
        self._stage_done = share_done(self._stage_done, stage.work - before, left)
        has_stalled = not isinstance(stage, Refitting) and stage.stalled
        if has_stalled or (self._stage_done >= 1 - 1e-9 and not is_last):
            self.wrap_up()
            self._take(self._stage.news())
            self._spent, self._stage_done = self.work, 0.0
            self._count, self._stale = self._count + 1, self._stale + 1
            self._stage, self._length = next(self._stages)

    def wrap_up(self) -> None:
        """Make a design of whatever is under way."""
        if not isinstance(self._stage, Refitting):
            self._stage.wrap_up()

    def news(self) -> list[Routing | Metrics]:
        """The best design's routes or metrics, if it is new since the last call."""
        self._take(self._stage.news())
        found, self._unreported = self._unreported, []
        return found

    def _take(self, news: Sequence[Finding]) -> None:
        """Cost each on all the samples, and keep the best."""
        for found in map(unsplit, news):
            if isinstance(found, Routing):
                self._latest = completed(found, self._latest)
                design = design_if_feasible(self._problem, *self._latest)
            else:
                design = metric_design_if_feasible(self._problem, found)
            if design and design.cost < (self._best.cost if self._best else math.inf) * (1 - 1e-12):
                self._best, self._unreported, self._stale = design, [found], 0


def _routing(design: Design) -> Routing:
    return Routing(list(design.routes), list(design.backups))
