"""Which cycle comes next: a race among the starts, and then mostly the winner.

In each round of the race every start still in it gets one cycle. The better ones go on to a round
of longer cycles (successive halving: Jamieson and Talwalkar, 2016), until those are the longest.
"""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from trunkline.core.routing.feasibility import Routing
from trunkline.core.search.backbones import Backbone
from trunkline.core.search.parameters import PolicyParameters
from trunkline.core.support.achieved import Achieved

_SAME_COST = 1e-9
_FEWEST_LEGS = 10  # smaller problems get the cycles of one this large


@dataclass(eq=False)
class Start:
    """A routing to mend or a backbone to build on, and the best design that it has led to."""

    kind: str
    origin: Routing | Backbone
    most_weight: float
    heat: float = 1.0  # of the usual
    best: Routing | None = None
    cost: float = math.inf


class Cycle(NamedTuple):
    """It begins at `goes_on_from`, or else at its start's origin."""

    start: Start
    goes_on_from: Routing | None
    work: float
    next_work: float


class Policy:
    """`starts` has the likeliest first. `counts` says what each kind of start has achieved."""

    def __init__(
        self,
        p: PolicyParameters,
        starts: list[Start],
        legs: int,
        rng: np.random.Generator,
        *,
        sharing: bool,
    ) -> None:
        self._p, self._starts, self._rng = p, list(starts), rng
        self._longest = _longest_cycle(p, legs, sharing)
        self._work = min(p.first_work * legs, self._longest)
        self._waiting, self._racing = list(starts), len(starts)
        self._patience = max(1.0, legs / p.patient_from) ** 2
        self._stale = self._repeats = 0
        self.counts: dict[str, Achieved] = defaultdict(Achieved)

    @property
    def leader(self) -> Start:
        """The start with the cheapest design."""
        return min(self._starts, key=lambda start: start.cost)

    @property
    def stalled(self) -> bool:
        """Whether many of the longest cycles have failed to beat the best, or keep finding it."""
        failures = max(self._stale / self._p.stale_cycles, self._repeats / self._p.repeats)
        return failures >= self._patience

    def enter(self, start: Start) -> None:
        """Give a further start the next cycle."""
        self._starts.append(start)
        self._waiting.insert(0, start)
        self._racing += 1

    def choose(self, work_done: float, work_left: float) -> Cycle:
        """The next cycle. The last that there is time for is the leader's."""
        self._waiting = self._waiting or self._next_round()
        start = self._waiting.pop(0)
        next_work = self._work if self._waiting else self._longer()
        if work_left < self._work + next_work and self.leader.best:
            start = self.leader
        is_late = work_done > self._p.go_on_from * (work_done + work_left)
        goes_on = is_late or isinstance(start.origin, Routing)
        return Cycle(start, start.best if goes_on else None, self._work, next_work)

    def _longer(self) -> float:
        return min(self._p.growth * self._work, self._longest)

    def _next_round(self) -> list[Start]:
        ranked = sorted(self._starts, key=lambda start: start.cost)
        if self._work < self._longest:
            self._work = self._longer()
            self._racing = max(math.ceil(self._p.survivors * self._racing), 1)
            return ranked[: self._racing]
        is_favoured = self._rng.random() < self._p.favour
        return [ranked[0 if is_favoured else self._rng.integers(len(ranked))]]

    def note(self, start: Start, work: int, cost: float, routing: Routing | None) -> None:
        """Learn what a cycle found: `routing`, or nothing that fits."""
        record = self.leader.cost
        is_record = cost < record * (1 - _SAME_COST)
        saved = record - cost if is_record and record < math.inf else 0.0
        self.counts[start.kind].add(work, cost < start.cost, saved)
        if cost < start.cost:
            start.cost, start.best = cost, routing
        if is_record:
            self._stale = self._repeats = 0
        elif work >= self._longest and record < math.inf:
            self._stale += 1
            self._repeats += cost <= record * (1 + _SAME_COST)


def _longest_cycle(p: PolicyParameters, legs: int, sharing: bool) -> float:
    pairs = max(legs, _FEWEST_LEGS) ** 2
    longest = min(p.most_work_per_pair * pairs, max(p.least_work_per_pair * pairs, p.usual_longest))
    return min(longest, max(p.sharing_work * legs, p.least_sharing_work)) if sharing else longest
