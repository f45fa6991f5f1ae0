"""Annealing links and metrics together."""

import math
from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from random import Random
from types import ModuleType

from trunkline.core.metric.candidates import Candidates, Chosen, whole_metric
from trunkline.core.metric.layout import Layout
from trunkline.core.metric.moves import MOVES, Draft, Impossible
from trunkline.core.metric.parameters import Parameters
from trunkline.core.metric.starts import completed
from trunkline.core.problem import Problem
from trunkline.core.routing.shortest import Metrics
from trunkline.core.support.arrays import Floats

_DRAFT_WORK = 30


@dataclass
class Count:
    """What one kind of move has done."""

    drawn: int = 0
    routed: int = 0
    accepted: int = 0
    improved: int = 0
    saved: float = 0.0
    work: int = 0


class MetricSearch:
    """Cycles of cooling. `starts` are designs to go on from, which need not be whole or fit."""

    def __init__(
        self,
        problem: Problem,
        seed: Sequence[int],
        starts: Sequence[Metrics] = (),
        parameters: Parameters | None = None,
    ) -> None:
        parameters = parameters or Parameters()
        self._parameters, self._rng = parameters, Random(repr(list(map(int, seed))))
        self._candidates = candidates = Candidates(problem)
        self._layout = Layout(candidates)
        self._draft = Draft(candidates, self._layout, parameters, self._rng)
        self.counts = {name: Count() for name in MOVES}
        self._moves = [(MOVES[name], self.counts[name]) for name in MOVES]
        self._weights = list(accumulate(getattr(parameters, "w_" + name) for name in MOVES))
        self._starts = [
            {k: whole_metric(m[0]) for k, m in start.items() if candidates.entry[k] < math.inf}
            for start in starts
        ]
        self._first = completed(candidates, {})
        self.cost, self._best, self._is_news = math.inf, Chosen(), False
        self._own_work = self._stage = self.cycles = self._stale = 0
        self._progress, self._strictness, self.speedup = 1.0, 1.0, 1.0
        self._record = math.inf
        self._refused: dict[frozenset[int], float] = {}

    @property
    def work(self) -> int:
        """The work done so far."""
        return self._own_work + self._layout.work

    @property
    def stalled(self) -> bool:
        """Whether many cycles have failed to improve on the best."""
        return self._first is None or self._stale >= self._parameters.stale_cycles

    def use_compiled(self, compiled: ModuleType) -> None:
        """Go on under numba, from exactly where it is."""
        self._layout.use_compiled(compiled)
        self.speedup = 5.0

    def guide(self, leased: Floats) -> None:
        """The relaxation knows nothing of metrics, and is not used."""

    def wrap_up(self) -> None:
        """Nothing is ever half built."""

    def news(self) -> list[Metrics]:
        """The best design, if it is new since the last call."""
        is_news, self._is_news = self._is_news, False
        return [self._candidates.metrics(self._best)] if is_news else []

    def advance(self, work: float, work_left: float) -> None:
        """Spend about `work`, planning to have cooled by the time `work_left` is spent."""
        p = self._parameters
        end, finish = self.work + work, self.work + work_left
        while self.work < end and self._first is not None:
            if self._progress >= 1:
                self._begin_cycle()
            if (stage := int(self._progress * p.stages)) != self._stage:
                self._begin_stage(stage)
            before = self.work
            for _ in range(10):
                self._move()
                if self.work > end:
                    break
            by_work = (self.work - before) * (1 - self._progress) / max(finish - before, 1)
            self._progress += max(by_work, 10 / self._length)

    def _begin_cycle(self) -> None:
        assert self._first
        p, layout = self._parameters, self._layout
        self._stale = 0 if self.cost < self._record else self._stale + 1
        self._record = self.cost
        self._heat = 1.0
        sites = len(self._candidates.near)
        self._draft.is_coarse = sites <= 8 and self.cycles % 2 == 1
        if self.cycles < len(self._starts):
            start = completed(self._candidates, self._starts[self.cycles]) or self._first
        elif self._draft.is_coarse:
            start = dict.fromkeys(self._first, 1)
        elif self._best and self.cycles % 2 and sites > 8:
            start, self._heat = self._best, p.reheat
        else:
            start = self._first
        layout.begin(start)
        self._keep_if_best()
        self.cycles += 1
        self._length = p.moves_per_site * sites * min(1.0, (sites / 20) ** 2)
        self._progress, self._stage = 0.0, -1

    def _begin_stage(self, stage: int) -> None:
        p, layout = self._parameters, self._layout
        self._stage, done = stage, stage / p.stages
        paid = sorted(filter(None, map(layout.paid, layout.up)))
        self._scale = paid[len(paid) // 2] if paid else self._candidates.scale
        self._temperature = self._scale * (p.hot * self._heat) ** (1 - done) * p.cold**done
        self._strictness = max(
            1.0, min(1e6, self._strictness * (0.8 if layout.is_feasible else 1.5))
        )
        soft = max(0.0, 1 - done / p.sharp_from)
        layout.rescore(p.blur * soft, p.toll * soft, self._strictness)

    def _move(self) -> None:
        p, draft, layout, random = self._parameters, self._draft, self._layout, self._rng.random
        move, count = self._moves[bisect(self._weights, random() * self._weights[-1])]
        count.drawn += 1
        self._own_work += _DRAFT_WORK
        count.work += _DRAFT_WORK
        draft.clear()
        try:
            move(draft)
        except Impossible:
            return
        allowed = -self._temperature * math.log(1 - random())
        if draft.guess > allowed - p.slack * self._scale * math.log(1 - random()):
            return
        key = frozenset([*draft.closed, *(k for k, _, _ in draft.opened)])
        if key and self._refused.get(key, 0.0) > allowed and random() < p.memory:
            return
        before, score = layout.work, layout.score
        rise = layout.attempt(draft.change(), score + allowed, p.trust) - score
        accept = rise <= allowed
        layout.conclude(accept)
        count.routed += 1
        count.work += layout.work - before
        if accept:
            count.accepted += 1
            count.improved += rise < -1e-9 * score
            count.saved += max(-rise, 0.0)
            self._keep_if_best()
        else:
            self._refused[key] = rise

    def _keep_if_best(self) -> None:
        layout = self._layout
        if layout.cost < self.cost * (1 - 1e-12) and layout.is_feasible:
            self.cost, self._best, self._is_news = layout.cost, dict(layout.metric), True
