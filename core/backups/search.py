"""One worker's search where demands have backups: sketch, route, and polish."""

import math
from collections import defaultdict
from collections.abc import Generator, Iterator, Sequence
from dataclasses import replace
from random import Random
from statistics import fmean
from types import ModuleType

from trunkline.core.backups.cooling import Router, Sketch, cool
from trunkline.core.backups.kinds import Kind, kind_for
from trunkline.core.backups.parameters import BackupParameters
from trunkline.core.design import design_if_feasible
from trunkline.core.problem import Problem
from trunkline.core.routing.feasibility import Routing, completed, lawful_part
from trunkline.core.search.chain import Chain
from trunkline.core.search.parameters import SearchParameters
from trunkline.core.search.survey import Survey
from trunkline.core.support.achieved import Achieved
from trunkline.core.support.arrays import Floats

_COSTING_WORK = 200  # for each demand


class BackupSearch:
    """A Searcher. `first` keeps every rule but need not fit. `earlier` is a design to beat.

    It sketches networks of one `kind` and routes them. Ruin and recreate then goes on from the
    cheapest design, and first finds routes for any demand whose own rules the sketch broke.
    """

    def __init__(
        self,
        kind: Kind,
        first: Routing,
        seed: Sequence[int],
        *,
        earlier: Routing | None,
        survey: Survey,
        parameters: BackupParameters,
        polishing: SearchParameters,
    ) -> None:
        self._kind, self._problem, self._first, self._seed = kind, kind.problem, first, seed
        self._survey, self._p, self._polishing = survey, parameters, polishing
        self._rng = Random(repr(tuple(seed)))
        self._counts: dict[str, Achieved] = defaultdict(Achieved)
        self._spent, self._finish = 0, math.inf
        self._earlier, self._best, self._best_cost = earlier, earlier, math.inf
        self._is_sketched, self._cheapest, self._news = False, math.inf, list[Routing]()
        if earlier and not _unrouted_share(self._problem, earlier):
            self._best_cost = self._cheapest = self._cost_of(earlier)
        self._sketch: Sketch | None = None
        self._router: Router | None = None
        self._chain: Chain | None = None
        self._compiled: ModuleType | None = None
        self._steps = self._rounds()

    @property
    def work(self) -> int:
        return self._spent + (self._chain.work if self._chain else 0)

    @property
    def stalled(self) -> bool:
        return bool(self._chain and self._chain.stalled)

    @property
    def speedup(self) -> float:
        return self._chain.speedup if self._chain else 1.0

    @property
    def counts(self) -> dict[str, Achieved]:
        """What each move has done, of the sketches and of ruin and recreate."""
        own = {f"sketch: {name}": count for name, count in self._counts.items()}
        return own | (self._chain.counts if self._chain else {})

    def use_compiled(self, compiled: ModuleType) -> None:
        """Polish under numba. Sketches are always in Python."""
        self._compiled = compiled
        if self._chain:
            self._chain.use_compiled(compiled)

    def guide(self, leased: Floats) -> None:
        if self._chain:
            self._chain.guide(leased)

    def advance(self, work: float, work_left: float) -> None:
        if self._chain:
            self._chain.advance(work, work_left)
            return
        end, self._finish = self._spent + work, self._spent + max(work_left, 1.0)
        for _ in self._steps:
            if self._spent >= end:
                return
        self._begin_polishing()

    def wrap_up(self) -> None:
        """Keep the routes that are being improved."""
        if self._chain:
            self._chain.wrap_up()
        elif self._router:
            self._judge(self._router)

    def news(self) -> list[Routing]:
        found, self._news = self._news, []
        return found + (self._chain.news() if self._chain else [])

    def _rounds(self) -> Iterator[None]:
        """Each round cools some trials briefly, cools the best again, and routes it."""
        schedule = self._kind.schedule
        for number in range(self._p.most_rounds):
            began = self._spent
            sketch = yield from self._best_trial()
            if not number:  # so that there is soon a design
                yield from self._route(sketch, 0.0)
            share = 1 - schedule.trials_end / schedule.cooling_ends
            yield from self._cool(sketch, schedule.reheat, schedule.cooling_ends, share)
            yield from self._route(sketch, schedule.routing_ends)
            if 2 * self._spent - began > schedule.cooling_ends * self._finish:
                return

    def _best_trial(self) -> Generator[None, None, Sketch]:
        schedule, trials = self._kind.schedule, list[Sketch]()
        starts = self._kind.starts(self._rng)
        share = schedule.trials_end / schedule.cooling_ends / len(starts)
        opened = self._spent / self._finish
        for number, start in enumerate(starts, 1):
            trials.append(sketch := start())
            self._spent += sketch.work
            ends = opened + schedule.trials_end * number / len(starts)
            yield from self._cool(sketch, schedule.hot, ends, share)
        return min(trials, key=lambda trial: trial.cost)

    def _cool(self, sketch: Sketch, hot: float, ends: float, share: float) -> Iterator[None]:
        """Cool until the share `ends` of all work is spent, or `share` of a round's most."""
        schedule, began = self._kind.schedule, self._spent
        most = share * schedule.work_per_site * len(self._problem.sites)

        def progress() -> float:
            return (self._spent - began + 1) / max(min(most, ends * self._finish - began), 1.0)

        before = sketch.work
        for _ in cool(sketch, schedule, hot, progress, self._rng, self._counts):
            self._spent, before = self._spent + sketch.work - before, sketch.work
            yield

    def _route(self, sketch: Sketch, ends: float) -> Iterator[None]:
        """Route every demand, and go on until the share `ends` of all work is spent."""
        router, began = sketch.router(), self._spent
        for is_whole in router.improving():
            self._spent, self._router = began + router.work, router if is_whole else None
            if is_whole and self._spent >= ends * self._finish:
                break
            yield
        self._judge(router)

    def _judge(self, router: Router) -> None:
        """Report the design if it is the cheapest, and keep the routes if they promise most."""
        problem, self._router = self._problem, None
        routing = lawful_part(problem, router.routing())
        unrouted = _unrouted_share(problem, routing)
        cost = self._cost_of(whole := completed(routing, self._first))
        if cost < self._cheapest:
            self._cheapest, self._news = cost, [whole]
        is_usable = unrouted <= self._p.most_unrouted
        if is_usable and (cost < self._best_cost or self._best_cost == math.inf):
            self._best, self._best_cost, self._is_sketched = routing, cost, True

    def _cost_of(self, routing: Routing) -> float:
        self._spent += _COSTING_WORK * len(self._problem.demands)
        design = design_if_feasible(self._problem, *routing)
        return design.cost if design else math.inf

    def _begin_polishing(self) -> None:
        p, polishing = self._p, self._polishing
        if self._is_sketched:
            starts = replace(
                polishing.starts, given_heat=p.polish_heat, given_weight=p.polish_weight
            )
            if self._finish - self._spent < p.work_to_rebuild * len(self._problem.demands):
                starts = replace(starts, most_sites_to_build=0)
            polishing = replace(polishing, starts=starts)
        self._chain = Chain(
            self._problem,
            self._first,
            self._seed,
            earlier=self._best,
            survey=self._survey,
            parameters=polishing,
        )
        if self._compiled:
            self._chain.use_compiled(self._compiled)


def searcher_with_backups(
    problem: Problem,
    first: Routing,
    seed: Sequence[int],
    earlier: Routing | None,
    parameters: BackupParameters,
    polishing: SearchParameters,
) -> BackupSearch | Chain:
    """Ruin and recreate alone where no sketch suits, or `earlier` is only to be mended."""
    survey, lacking = Survey(problem, polishing.trees), _unrouted_share(problem, earlier)
    is_mending = 0 < lacking <= parameters.most_unrouted
    if is_mending or not (kind := kind_for(problem, survey.costs, parameters)):
        return Chain(problem, first, seed, earlier=earlier, survey=survey, parameters=polishing)
    return BackupSearch(
        kind,
        first,
        seed,
        earlier=earlier,
        survey=survey,
        parameters=parameters,
        polishing=polishing,
    )


def _unrouted_share(problem: Problem, routing: Routing | None) -> float:
    if routing is None:
        return 1.0
    rows = zip(problem.demands, routing.routes, strict=True)
    return fmean(not route for demand, route in rows if demand.volume)
