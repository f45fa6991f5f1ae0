"""Sharing out a run's work among searches that follow one another."""

from dataclasses import dataclass

from trunkline.core.problem import Problem
from trunkline.core.support.tunable import Count, Share, Tunable

ALL_BUT_DONE = 0.999
"""The most of a run that counts as done, since its whole work is reckoned from what is left."""

_FEWEST_DEMANDS = 4


@dataclass(frozen=True)
class Length(Tunable):
    """A stage's `share` of the run, but within these amounts of work for each demand."""

    share: Share
    least: Count
    most: Count

    def work(self, whole: float, demands: int) -> float:
        """In a run of this much work. No stage takes more than half."""
        return min(max(self.share * whole, self.least * demands), self.most * demands, whole / 2)


def demands_counted(problem: Problem) -> int:
    """How many demands it is given work for. Even the smallest problem needs some."""
    return max(len(problem.demands), _FEWEST_DEMANDS)


def share_done(done: float, spent: float, left: float) -> float:
    """The share that is done, once `spent` of the work that was `left` is added to it.

    Shares are kept in place of amounts, since what is left changes as a run's speed is measured.
    """
    return done + (1 - done) * spent / left
