"""What one worker does in auto: slices of search, of bounding, or of both."""

import math
import time
from dataclasses import dataclass
from functools import cached_property

from trunkline.core.auto.engine import Loader
from trunkline.core.bounds.branching import BoundSearch
from trunkline.core.problem import Problem, Route
from trunkline.core.search.annealer import Annealer

ROUND_WORK = 500_000
"""The search in one round of a budget: about a tenth of a second without numba."""

_CHUNK_SECONDS = 0.02
_PATIENCE_WITH_NUMBA = 0.7  # the share of the time that a first compilation is worth waiting for


@dataclass(frozen=True)
class Found:
    """What a slice of search achieved. `routes`, by leg, come only if they are news."""

    routes: list[Route] | None
    stalled: bool
    engine: str
    engine_fault: str


@dataclass(frozen=True)
class Proved:
    """Where the bound stands. `settled` means that only branching can raise it further."""

    bound: float
    settled: bool
    finished: bool
    impossible: bool = False


class SolverWorker:
    """One search chain and one bound search, each made when it is first needed."""

    def __init__(
        self,
        problem: Problem,
        routes: list[Route],
        seed: tuple[int, int],
        numba: bool,
        resume: bool,
    ) -> None:
        self._problem, self._routes, self._seed, self._numba = problem, routes, seed, numba
        self._resume = resume
        self._loader: Loader | None = None
        self._engine = "python"
        self._speed = 3e6  # work per second, as last measured
        self._reported = math.inf
        self._waited = 0.0
        self._settled = False

    @cached_property
    def _chain(self) -> Annealer:
        self._loader = Loader() if self._numba else None
        guided = self._settled and self._problem.protected and not self._resume
        leased = self._bounds.leased if guided else None
        return Annealer(self._problem, self._routes, self._seed, resume=self._resume, leased=leased)

    @cached_property
    def _bounds(self) -> BoundSearch:
        return BoundSearch(self._problem)

    def search(self, seconds: float, seconds_left: float) -> Found:
        """Search for about `seconds`, planning to finish when `seconds_left` have passed."""
        finish = time.perf_counter() + seconds_left
        chain = self._chain
        end = min(time.perf_counter() + seconds, finish)
        while (now := time.perf_counter()) < end and not chain.stalled:
            spare = _PATIENCE_WITH_NUMBA * (self._waited + finish - now) - self._waited
            if not self._switch_engine(_CHUNK_SECONDS if spare > 0 and chain.cycles else 0.0):
                self._waited += time.perf_counter() - now
                continue
            now, before = time.perf_counter(), chain.work
            chain.advance(self._speed * _CHUNK_SECONDS, self._speed * (finish - now))
            self._speed += 0.2 * ((chain.work - before) / (time.perf_counter() - now) - self._speed)
        if now >= finish:
            chain.wrap_up()
        return self._found()

    def search_round(self, rounds_left: int, await_numba: bool) -> Found:
        """One round of a budget. Its outcome does not depend on the clock or the engine."""
        chain = self._chain
        while not self._switch_engine(_CHUNK_SECONDS * await_numba):
            pass
        chain.advance(ROUND_WORK, ROUND_WORK * rounds_left)
        if rounds_left == 1:
            chain.wrap_up()
        return self._found()

    def _switch_engine(self, wait: float) -> bool:
        """Change to numba if it is ready. Returns False after waiting for it in vain."""
        if self._loader is None or self._engine == "numba":
            return True
        ended = self._loader.wait(wait)
        if self._loader.compiled:
            self._chain.use_compiled(self._loader.compiled)
            self._engine, self._speed = "numba", 25 * self._speed
        return ended or not wait

    def _found(self) -> Found:
        chain, routes = self._chain, None
        if chain.cost < self._reported:
            self._reported, routes = chain.cost, chain.best_routes()
        return Found(
            routes, chain.stalled, self._engine, self._loader.fault if self._loader else ""
        )

    def prove(self, seconds: float, upper_bound: float) -> Proved:
        """Raise the bound for about `seconds`; with 0, by exactly one step."""
        end, bounds = time.perf_counter() + seconds, self._bounds
        bounds.advance(upper_bound)
        while time.perf_counter() < end and not bounds.finished:
            bounds.advance(upper_bound)
        self._settled = bounds.branching or bounds.finished
        return Proved(bounds.bound, self._settled, bounds.finished, bounds.impossible)
