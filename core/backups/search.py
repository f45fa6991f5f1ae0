"""One worker's search where demands have backups: sketch, route, and polish."""

import math
from collections import defaultdict
from collections.abc import Generator, Iterator, Sequence
from random import Random
from statistics import fmean
from types import ModuleType

from trunkline.core.backups.cooling import Router, Sketch, cool
from trunkline.core.backups.kinds import Kind, kind_for
from trunkline.core.backups.parameters import BackupParameters
from trunkline.core.design import design_if_feasible
from trunkline.core.problem import Problem
from trunkline.core.routing.feasibility import Routing, completed, lawful_part
from trunkline.core.search.chain import NUMBA_SPEEDUP, Chain
from trunkline.core.search.parameters import SearchParameters
from trunkline.core.search.survey import Survey
from trunkline.core.support.achieved import Achieved
from trunkline.core.support.arrays import Floats

_COSTING_WORK = 200  # for each demand
_LEAST_LEFT = 1e-9  # of a run that has gone past its end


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
        by_rounds: bool,
    ) -> None:
        self._kind, self._problem, self._first, self._seed = kind, kind.problem, first, seed
        self._survey, self._p, self._polishing = survey, parameters, polishing
        self._rng = Random(repr(tuple(seed)))
        self._counted, self._by_clock = list[Sketch](), not by_rounds
        self._spent, self._done, self._share_per_work = 0, 0.0, 0.0
        self._cooling: Sketch | None = None
        self._best, self._best_cost = earlier, math.inf
        self._cheapest, self._news, self._has_routed = math.inf, list[Routing](), False
        if earlier and not _unrouted_share(self._problem, earlier):
            self._best_cost = self._cheapest = self._cost_of(earlier)
        self._misleads = False  # whether the last sketch broke the rules of many demands
        self._router: Router | None = None
        self._chain: Chain | None = None
        self._compiled: ModuleType | None = None
        self._steps: Iterator[None] | None = self._rounds()

    @property
    def work(self) -> int:
        return self._spent + (self._chain.work if self._chain else 0)

    @property
    def stalled(self) -> bool:
        return bool(self._chain and self._chain.stalled)

    @property
    def speedup(self) -> float:
        is_compiled = self._cooling.is_compiled if self._cooling else not self._steps
        return NUMBA_SPEEDUP if self._compiled and is_compiled else 1.0

    @property
    def counts(self) -> dict[str, Achieved]:
        """What each move has done, of the sketches and of ruin and recreate."""
        own: dict[str, Achieved] = defaultdict(Achieved)
        for name, count in (item for sketch in self._counted for item in sketch.counts.items()):
            own[f"sketch: {name}"] += count
        return own | (self._chain.counts if self._chain else {})

    def use_compiled(self, compiled: ModuleType) -> None:
        self._compiled = compiled
        self._compile_sketch()
        if self._chain:
            self._chain.use_compiled(compiled)

    def _compile_sketch(self) -> None:
        if self._compiled and self._cooling and not self._cooling.is_compiled:
            self._cooling.use_compiled(self._compiled)

    def guide(self, leased: Floats) -> None:
        if self._chain:
            self._chain.guide(leased)

    def advance(self, work: float, work_left: float) -> None:
        if not self._steps:
            self._chain = self._chain or self._polisher(work_left)
            self._chain.advance(work, work_left)
            return
        self._share_per_work = max(1 - self._done, _LEAST_LEFT) / max(work_left, 1.0)
        end, cooling = self._spent + work, self._cooling
        for _ in self._steps:
            if self._spent >= end or (self._by_clock and self._cooling is not cooling):
                return  # the next work may go at another speed
        self._steps = None

    def wrap_up(self) -> None:
        """Keep the routes that are being improved. If there are none yet, hurry to find some."""
        if self._chain:
            self._chain.wrap_up()
        elif self._router:
            self._judge(self._router)
        elif self._steps and not self._has_routed:
            self._share_per_work = 1.0
            any(self._has_routed for _ in self._steps)

    def news(self) -> list[Routing]:
        found, self._news = self._news, []
        return found + (self._chain.news() if self._chain else [])

    def _spend(self, work: int) -> None:
        self._spent += work
        self._done += work * self._share_per_work

    def _rounds(self) -> Iterator[None]:
        """Each round cools some trials briefly, cools the best again, and routes it."""
        schedule = self._kind.schedule
        most = schedule.work_per_site * len(self._problem.sites)
        for_trials = schedule.trials_end / schedule.cooling_ends
        for number in range(self._p.most_rounds):
            began = self._spent
            sketch = yield from self._best_trial(for_trials * most)
            if not number:  # so that there is soon a design
                yield from self._route(sketch, 0.0)
                if self._misleads:
                    return
            yield from self._cool(sketch, schedule.cooling_ends, (1 - for_trials) * most)
            next_share = schedule.growth * (self._spent - began) * self._share_per_work
            routing_began = self._done
            yield from self._route(sketch, schedule.routing_ends)
            most *= schedule.growth
            if self._done + next_share + (self._done - routing_began) > schedule.rounds_end:
                return

    def _best_trial(self, most: float) -> Generator[None, None, Sketch]:
        trials, starts, opened = list[Sketch](), self._kind.starts(self._rng), self._done
        for number, start in enumerate(starts, 1):
            trials.append(sketch := start())
            self._counted.append(sketch)
            self._spend(sketch.work)
            ends = opened + self._kind.schedule.trials_end * number / len(starts)
            yield from self._cool(sketch, ends, most / len(starts))
        return min(trials, key=lambda trial: trial.cost)

    def _cool(self, sketch: Sketch, ends: float, most: float) -> Iterator[None]:
        """Cool until the share `ends` of the run is done, or for the `most` work."""
        began, self._cooling = sketch.work, sketch
        self._compile_sketch()

        def progress() -> float:
            """It falls back if the work comes to go faster, which reheats the sketch."""
            spent = sketch.work - began
            left = min(most - spent, (ends - self._done) / self._share_per_work)
            return spent / (spent + left) if left > 0 else 1.0

        before = began
        yield
        for _ in cool(sketch, self._kind.schedule, progress):
            self._spend(sketch.work - before)
            before = sketch.work
            yield
        self._cooling = None

    def _route(self, sketch: Sketch, ends: float) -> Iterator[None]:
        """Route every demand, and go on until the share `ends` of the run is done."""
        router, before = sketch.router(), 0
        for is_whole in router.improving():
            self._spend(router.work - before)
            before, self._router = router.work, router if is_whole else None
            if is_whole and self._done >= ends:
                break
            yield
        self._judge(router)

    def _judge(self, router: Router) -> None:
        """Report the design if it is the cheapest, and keep the routes if they promise most."""
        problem, self._router, self._has_routed = self._problem, None, True
        routing = lawful_part(problem, router.routing())
        unrouted = _unrouted_share(problem, routing)
        cost = self._cost_of(whole := completed(routing, self._first))
        if cost < self._cheapest:
            self._cheapest, self._news = cost, [whole]
        self._misleads = unrouted > self._p.most_unrouted
        if not self._misleads and (cost < self._best_cost or self._best_cost == math.inf):
            self._best, self._best_cost = routing, cost

    def _cost_of(self, routing: Routing) -> float:
        self._spend(_COSTING_WORK * len(self._problem.demands))
        design = design_if_feasible(self._problem, *routing)
        return design.cost if design else math.inf

    def _polisher(self, work_left: float) -> Chain:
        polishing = self._polishing
        if self._best_cost < math.inf and not self._misleads:
            polishing = polishing.varied(self._for_a_good_design(work_left))
        chain = Chain(
            self._problem,
            self._first,
            self._seed,
            earlier=self._best,
            survey=self._survey,
            parameters=polishing,
        )
        if self._compiled:
            chain.use_compiled(self._compiled)
        return chain

    def _for_a_good_design(self, work_left: float) -> dict[str, float]:
        """With much work left, it is hotter. A small network is then also built anew."""
        p, schedule, work = self._p, self._kind.schedule, work_left / len(self._problem.demands)
        changes = {
            "starts.given_heat": schedule.polish_heat,
            "starts.given_weight": schedule.polish_weight,
        }
        is_large = len(self._problem.sites) > self._polishing.starts.most_sites_to_build
        if work >= p.work_to_melt:
            changes["starts.given_heat"] = schedule.melting_heat
        if is_large and work >= p.work_to_melt:
            changes["policy.first_work"] = changes["policy.sharing_work"] = p.work_to_melt
        elif work < p.work_to_rebuild:
            changes["starts.most_sites_to_build"] = 0
        return changes


def searcher_with_backups(
    problem: Problem,
    first: Routing,
    seed: Sequence[int],
    earlier: Routing | None,
    parameters: BackupParameters,
    polishing: SearchParameters,
    by_rounds: bool = False,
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
        by_rounds=by_rounds,
    )


def _unrouted_share(problem: Problem, routing: Routing | None) -> float:
    if routing is None:
        return 1.0
    rows = zip(problem.demands, routing.routes, strict=True)
    return fmean(not route for demand, route in rows if demand.volume)
