"""What one move, or one kind of start, of a search has done."""

import operator
from collections.abc import Sequence
from dataclasses import astuple, dataclass

import numpy as np

_TRIED, _ACCEPTED, _IMPROVED, _SAVED, _WORK, _PER_MOVE = range(6)
_ROUNDING = 1e-6  # a smaller fall in cost is none


@dataclass(slots=True)
class Achieved:
    """`saved` is the sum of the falls in cost: for a move in its design, else in the best one."""

    tried: int = 0
    accepted: int = 0
    improved: int = 0
    saved: float = 0.0
    work: int = 0

    def add(self, work: int, is_accepted: bool, saved: float) -> None:
        """Count one more try."""
        self.tried += 1
        self.work += work
        self.accepted += is_accepted
        if saved > 0:
            self.improved += 1
            self.saved += saved

    def __add__(self, other: "Achieved") -> "Achieved":
        return Achieved(*map(operator.add, astuple(self), astuple(other)))


def no_counts(moves: Sequence[str]) -> list[float]:
    """Where a kernel counts what these moves have done."""
    return [0.0] * (_PER_MOVE * len(moves))


def count_try(counts: list[float], move: int, is_accepted: bool, saved: float, work: int) -> None:
    """As `Achieved.add`, in a kernel."""
    row = move * _PER_MOVE
    counts[row + _TRIED] += 1.0
    counts[row + _WORK] += work
    if is_accepted:
        counts[row + _ACCEPTED] += 1.0
        if saved > _ROUNDING:
            counts[row + _IMPROVED] += 1.0
            counts[row + _SAVED] += saved


def achieved_by(moves: Sequence[str], counts: list[float]) -> dict[str, Achieved]:
    """A kernel's counts, by the names of its moves."""
    rows = np.reshape(counts, (len(moves), _PER_MOVE)).tolist()
    return {
        name: Achieved(int(tried), int(accepted), int(improved), saved, int(work))
        for name, (tried, accepted, improved, saved, work) in zip(moves, rows, strict=True)
    }
