"""What one worker does in auto: slices of search, of bounding, or of both."""

import pickle
import time
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple, assert_never

from trunkline.core.auto.engine import BOUND_KERNEL, METRIC_KERNEL, SEARCH_KERNEL, Loader
from trunkline.core.auto.parameters import USUAL, Parameters
from trunkline.core.auto.sampled_chain import SampledChain
from trunkline.core.auto.searcher import Finding, Prover, Searcher
from trunkline.core.auto.split_chain import SplitChain
from trunkline.core.backups.search import searcher_with_backups
from trunkline.core.bounds.branching import BoundSearch
from trunkline.core.design import Design
from trunkline.core.metric.search import MetricSearch
from trunkline.core.problem import Problem
from trunkline.core.routing.feasibility import Routing
from trunkline.core.routing.scheme import Search, scheme_of
from trunkline.core.routing.shortest import Metrics
from trunkline.core.search.chain import Chain
from trunkline.core.support.arrays import Floats

ROUND_WORK = 500_000
"""The search in one round of a budget: about a tenth of a second without numba."""


class Task(NamedTuple):
    """What all workers are given. `first` and `earlier` are as for a Chain.

    A search of metrics goes on from its `starts`, and that of a calendar from its `periods`.
    """

    problem: Problem
    first: Routing
    earlier: Routing | None = None
    by_rounds: bool = False
    starts: tuple[Metrics, ...] = ()
    parameters: Parameters = USUAL
    periods: tuple[Routing | Metrics, ...] = ()

    @property
    def kernel(self) -> str:
        """What numba is to compile for its search."""
        return METRIC_KERNEL if scheme_of(self.problem).by_metrics else SEARCH_KERNEL


class Advice(NamedTuple):
    """What a search can use of the other processes' work."""

    is_compiled: bool  # whether a Compiler has finished
    leased: Floats | None  # the relaxation's capacity on each link
    start: Design | None  # for a search for split routes that has yet to begin


@dataclass(frozen=True)
class Found:
    """What a slice of search achieved. Each of `routings` may be the best design so far."""

    routings: Sequence[Finding]
    stalled: bool
    engine: str
    notes: Sequence[str]
    needs_compiling: bool


@dataclass(frozen=True)
class Proved:
    """Where the bound stands. `leased` is the relaxation's capacity on each link."""

    bound: float
    finished: bool
    impossible: bool = False
    leased: Floats | None = None
    is_starting: bool = False


def searcher_for(task: Task, seed: Sequence[int], start: Design | None = None) -> Searcher:
    """The search that suits the problem. One for split routes goes on from `start`."""
    problem, first, earlier = task.problem, task.first, task.earlier
    if problem.by_samples:
        given: Sequence[Routing | Metrics] = [earlier] if earlier else task.starts
        make, own = partial(_for_stand_in, task), task.parameters.sampled
        return SampledChain(problem, first, seed, make, own, given=given, by_rounds=task.by_rounds)
    match scheme_of(problem).search:
        case Search.ROUTES if problem.protected:
            sketching, polishing = task.parameters.backups, task.parameters.search
            return searcher_with_backups(
                problem, first, seed, earlier, sketching, polishing, task.by_rounds
            )
        case Search.ROUTES:
            return Chain(problem, first, seed, earlier=earlier, parameters=task.parameters.search)
        case Search.PARTS:
            return SplitChain(
                problem,
                first,
                seed,
                earlier=earlier,
                start=start,
                by_rounds=task.by_rounds,
                parameters=task.parameters,
            )
        case Search.METRICS:
            return MetricSearch(problem, seed, task.starts, task.parameters.metric)
        case unknown:
            assert_never(unknown)


def _for_stand_in(
    task: Task, stand_in: Problem, seed: Sequence[int], given: Sequence[Routing | Metrics]
) -> Searcher:
    earlier = next((each for each in given if isinstance(each, Routing)), None)
    starts = tuple(each for each in given if not isinstance(each, Routing))
    if earlier and scheme_of(stand_in).search is Search.ROUTES:  # it is to be refitted: no sketch
        return Chain(stand_in, task.first, seed, earlier=earlier, parameters=task.parameters.search)
    return searcher_for(task._replace(problem=stand_in, earlier=earlier, starts=starts), seed)


class SolverWorker:
    """One search chain and one bound search, each made when it is first needed."""

    def __init__(self, pickled_task: bytes, seed: tuple[int, int], numba: bool) -> None:
        self._task: Task = pickle.loads(pickled_task)
        self._p, self._seed, self._numba = self._task.parameters.schedule, seed, numba
        self._start: Design | None = None
        self._loaders: dict[str, Loader] = {}
        self._engine = "python"
        self._speed = 3e6  # work per second without numba, as last measured

    @cached_property
    def _chain(self) -> Searcher:
        return searcher_for(self._task, self._seed, self._start)

    @cached_property
    def _bounds(self) -> Prover:
        return BoundSearch(self._task.problem, self._task.parameters.bound)

    def search(self, seconds: float, seconds_left: float, advice: Advice) -> Found:
        """Search for about `seconds`, planning to finish when `seconds_left` have passed."""
        finish = time.perf_counter() + seconds_left
        self._start = advice.start
        chain = self._chain
        if advice.leased is not None:
            chain.guide(advice.leased)
        end = min(time.perf_counter() + seconds, finish)
        if chain.work:  # a first design comes before numba
            pays = seconds_left > self._p.loading_numba
            self._load_engine(may_compile=advice.is_compiled, patience=seconds * pays)
        while (now := time.perf_counter()) < end and not chain.stalled:
            factor, before = chain.speedup, chain.work
            speed = self._speed * factor
            chain.advance(speed * self._p.chunk, speed * (finish - now))
            measured = (chain.work - before) / (time.perf_counter() - now) / factor
            self._speed += 0.2 * (max(measured, self._speed / 2) - self._speed)
        if now >= finish:
            chain.wrap_up()
        return self._found()

    def search_round(self, rounds_left: int, await_numba: bool, start: Design | None) -> Found:
        """One round of a budget. Its outcome does not depend on the clock, engine or bound."""
        self._start = start
        chain = self._chain
        if await_numba and self._numba:
            self._loader(self._task.kernel, may_compile=True).wait()
        self._load_engine(may_compile=True, patience=self._p.slice)
        chain.advance(ROUND_WORK, ROUND_WORK * rounds_left)
        if rounds_left == 1:
            chain.wrap_up()
        return self._found()

    def _loader(self, kernel: str, *, may_compile: bool) -> Loader:
        loader = self._loaders.get(kernel)
        if loader is None or (loader.needs_compiling and may_compile):
            loader = self._loaders[kernel] = Loader(kernel, may_compile=may_compile)
        return loader

    def _load_engine(self, *, may_compile: bool, patience: float) -> None:
        """Change to numba if it is ready within so many seconds."""
        if self._numba and self._engine != "numba":
            loader = self._loader(self._task.kernel, may_compile=may_compile)
            loader.give_way(patience)
            if loader.compiled:
                self._chain.use_compiled(loader.compiled)
                self._engine = "numba"

    def _found(self) -> Found:
        chain, loader = self._chain, self._loaders.get(self._task.kernel)
        note, needs_compiling = (loader.note, loader.needs_compiling) if loader else ("", False)
        notes = note, chain.note if isinstance(chain, SplitChain) else ""
        return Found(chain.news(), chain.stalled, self._engine, notes, needs_compiling)

    def prove(self, seconds: float, upper_bound: float) -> Proved:
        """Raise the bound for about `seconds`; with 0, by exactly one step."""
        end, bounds = time.perf_counter() + seconds, self._bounds
        if self._numba and not self._task.by_rounds:  # a budget goes without, so that it repeats
            loader = self._loader(BOUND_KERNEL, may_compile=True)  # its loops take only a moment
            loader.give_way(seconds)
            if loader.compiled:
                bounds.use_compiled(loader.compiled)
        bounds.advance(upper_bound)
        while time.perf_counter() < end and not bounds.finished:
            bounds.advance(upper_bound)
        leased = (
            bounds.leased if len(self._task.problem.links) <= self._p.most_guided_links else None
        )
        return Proved(bounds.bound, bounds.finished, bounds.impossible, leased, bounds.is_starting)
