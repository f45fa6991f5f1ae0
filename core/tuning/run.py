"""Tuning a network's metrics: as a stream of progress events, or in one call."""

import math
import time
from collections.abc import Generator, Iterator
from typing import Any, Literal, Self

import numpy as np

from trunkline.core.auto.engine import wants_numba
from trunkline.core.errors import InputError, NoDesignError, contradiction
from trunkline.core.problem import Problem
from trunkline.core.result import Stop
from trunkline.core.routing.metrics import network_today, with_metrics
from trunkline.core.running.clock import Clock
from trunkline.core.settings import Settings, seconds_allowed
from trunkline.core.tuning.annealer import Annealer
from trunkline.core.tuning.engine import Upgrade
from trunkline.core.tuning.judge import Verdict, judged
from trunkline.core.tuning.network import ArcNetwork
from trunkline.core.tuning.parameters import Parameters
from trunkline.core.tuning.remarks import check_tunable, tuning_notes
from trunkline.core.tuning.result import MetricChange, Tuning, TuningProgress
from trunkline.core.tuning.search import Search, Steps

_SECONDS_BETWEEN_EVENTS = 0.1
_SECONDS_BEFORE_NUMBA = 0.2  # many runs are over by then
_ROUNDING = 1e-7
_OPTIMAL = "no routing can do better"
_NO_CHANGES = "no change was allowed"


class Tuner:
    """A tuning in progress. Iterate to make it work; between events it is paused.

    It changes at most `changes` metrics, each way of a link counting as one. With `protect` all
    traffic counts in every single failure; otherwise that of the protected demands does. The others
    are as in `Settings`. Use a `with` block, or call `close`, if you may stop early.
    """

    parameters = Parameters()

    def __init__(
        self,
        problem: Problem,
        *,
        changes: int | None = None,
        protect: bool = False,
        time_limit: float | None = None,
        budget: int | None = None,
        seed: int = 1,
        engine: Literal["auto", "python", "numba"] | None = None,
    ) -> None:
        if changes is not None and not (type(changes) is int and changes >= 0):
            raise InputError(f"changes must be a whole number, 0 or more, not {changes!r}")
        if problem.by_samples:
            raise InputError("metrics are tuned for the peaks, not by samples; give --sizing peaks")
        engine = None if engine == "auto" else engine
        self.problem, self._changes, self._protect = problem, changes, protect
        self._settings = Settings(time_limit=time_limit, budget=budget, seed=seed, engine=engine)
        self._limit = seconds_allowed(self._settings)
        self._clock = Clock()
        self._search: Search | None = None
        self._upgrade: Upgrade | None = None
        self._before, self._stop_reason = math.nan, ""
        self._events = self._reported(self._work())

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> TuningProgress:
        self._clock.resume()
        try:
            return next(self._events)
        finally:
            self._clock.pause()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def close(self) -> None:
        """Stop for good. `result` still works."""
        self._events.close()

    def _work(self) -> Steps:
        parameters, today = self.parameters, network_today(self.problem)
        check_tunable(self.problem, today)
        self._network = network = ArcNetwork(self.problem, today, self._protect)
        began = self._clock.seconds
        verdict = yield from judged(network, network.today, parameters.most_cases)
        verdict_share, self._before = (
            (self._clock.seconds - began) / self._limit,
            verdict.utilisation,
        )
        self._search = search = self._search_from(verdict)
        yield from search.run(verdict_share)
        reason = self._why_it_ended(search)
        yield from search.tidy(lambda: self._clock.seconds > self._limit * (1 + parameters.grace))
        yield from search.raise_bound()
        self._stop_reason = reason

    def _search_from(self, verdict: Verdict) -> Search:
        annealer = Annealer(self._network, self._changes, self._settings.seed, self.parameters)
        return Search(self._network, verdict, annealer, self._spent, self.parameters)

    def _spent(self, work: int) -> float:
        """The share of the run that is over, by the clock or by the work that it may do."""
        return max(self._clock.seconds / self._limit, work / self._most_work())

    def _most_work(self) -> float:
        if self._settings.budget:
            return self._settings.budget * self.parameters.budget_work
        return self.parameters.useful_work * self._limit * len(self._network.today) ** 2

    def _why_it_ended(self, search: Search) -> str:
        if search.is_optimal(search.best.utilisation):
            return _OPTIMAL
        if self._changes == 0:
            return _NO_CHANGES
        if self._clock.seconds / self._limit > search.annealer.work / self._most_work():
            return Stop.TIME_LIMIT
        return Stop.BUDGET if self._settings.budget else Stop.STALLED

    def _reported(self, steps: Steps) -> Generator[TuningProgress, None, None]:
        last, may_upgrade = 0.0, wants_numba(self._settings.engine)
        try:
            for _ in steps:
                if self._search and may_upgrade and self._clock.seconds > _SECONDS_BEFORE_NUMBA:
                    self._upgrade = self._upgrade or Upgrade()
                    if compiled := self._upgrade.ready():
                        self._search.annealer.use_compiled(compiled)
                if self._clock.seconds > last + _SECONDS_BETWEEN_EVENTS:
                    last = self._clock.seconds
                    yield self._progress()
            yield self._progress()
        finally:
            if self._upgrade:
                self._upgrade.close()

    def _progress(self) -> TuningProgress:
        """Until today's failures have all been tried, its utilisations are 0."""
        if (search := self._search) is None:
            return TuningProgress(self._clock.seconds, 0.0, 0.0, 0.0, 0)
        best = search.best.utilisation, search.best.metrics
        value, metrics = search.hopeful if search.hopeful[0] < best[0] * (1 - _ROUNDING) else best
        bound, changed = min(search.lower_bound, value), int((metrics != self._network.today).sum())
        return TuningProgress(self._clock.seconds, self._before, value, bound, changed)

    def result(self) -> Tuning:
        """The best so far, at any time. Raises NoDesignError until today's network is routed."""
        if self._search is None:
            raise NoDesignError(Stop.EARLY, proved=False)
        search = self._search if self._stop_reason else self._tidied(self._search)
        network, best, bound = self._network, search.best, self._search.lower_bound
        notes = [*tuning_notes(network, best, search.is_tidy)]
        if self._upgrade and self._upgrade.note:
            notes.append(self._upgrade.note)
        if bound > best.utilisation * (1 + _ROUNDING):
            notes.append(contradiction(f"The bound, {bound:g}, is above a routing that exists."))
            bound = 0.0
        changes, by_link = tuple(_changes(network, best)), network.by_link(best.metrics)
        return Tuning(
            with_metrics(self.problem, {each.link: by_link[each.link] for each in changes}),
            before=self._before,
            max_utilisation=best.utilisation,
            lower_bound=min(bound, best.utilisation),
            changes=changes,
            protected=bool(network.failures),
            normal_utilisation=best.normal,
            worst_failure=best.worst_case,
            seconds=self._clock.seconds,
            stop_reason=str(self._stop_reason or Stop.EARLY),
            engine=self._search.annealer.engine,
            notes=tuple(notes),
        )

    def _tidied(self, stopped: Search) -> Search:
        """A search of its own, since the other may go on, or was interrupted in mid-move."""
        search, end = self._search_from(stopped.best), time.perf_counter()
        search.is_tidy, end = stopped.is_tidy, end + self.parameters.tidying_seconds
        if stopped.hopeful[0] < stopped.best.utilisation:
            list(search.weigh(stopped.hopeful[1]))
        if self._upgrade and (compiled := self._upgrade.ready()):
            search.annealer.use_compiled(compiled)
        for _ in search.tidy(lambda: time.perf_counter() > end):
            if time.perf_counter() > end + self.parameters.tidying_seconds:
                break
        return search


def _changes(network: ArcNetwork, verdict: Verdict) -> Iterator[MetricChange]:
    for arc in np.flatnonzero(verdict.metrics != network.today).tolist():
        index, source = network.up[arc // network.ways].link, int(network.tail[arc])
        target = network.problem.links[index].other_end(source)
        yield MetricChange(
            index, source, target, int(network.today[arc]), int(verdict.metrics[arc])
        )


def tune(problem: Problem, **options: Any) -> Tuning:
    """Metrics that make the highest utilisation least. The options are those of `Tuner`."""
    with Tuner(problem, **options) as tuner:
        for _ in tuner:
            pass
        return tuner.result()
