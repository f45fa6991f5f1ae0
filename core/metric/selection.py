"""Which move to try next: those that have lately saved most for their work, most often."""

from bisect import bisect
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from trunkline.core.metric.moves import MOVES, Move
from trunkline.core.metric.parameters import Parameters
from trunkline.core.support.achieved import Achieved

_PRIOR = 0.01  # of all savings and all work: so little tells nothing of a move


@dataclass(slots=True)
class Count(Achieved):
    """What one move has done. Only some of its tries are worth routing."""

    routed: int = 0


class Selection:
    """A roulette wheel over `MOVES`. The caller keeps the `counts`."""

    def __init__(self, parameters: Parameters) -> None:
        self._moves = [(move, Count()) for move in MOVES]
        self.counts = {move.__name__: count for move, count in self._moves}
        self._seen, self._lately = np.zeros((2, 2, len(MOVES)))
        self.reweigh(parameters)

    def choose(self, draw: float) -> tuple[Move, Count]:
        """The move for a random number from 0 to 1."""
        return self._moves[bisect(self._wheel, draw * self._wheel[-1])]

    def reweigh(self, parameters: Parameters) -> None:
        """Adjust the usual weights by the counts. A move that has none is not used."""
        now = np.array([(count.saved, count.work) for count in self.counts.values()]).T
        self._lately = parameters.recall * self._lately + now - self._seen
        self._seen = now
        saved, work = (row / (sum(row.tolist()) or 1.0) + _PRIOR for row in self._lately)
        merit = np.maximum(saved / work, parameters.least_weight)
        usual = np.array([parameters.weights.get(name, 0.0) for name in self.counts])
        self._wheel: list[float] = list(accumulate((usual * merit).tolist()))
