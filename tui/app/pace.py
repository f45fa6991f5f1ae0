"""How fast a run's iterations are shown. The solver's clock stands still between them."""

import math
from enum import StrEnum

from trunkline.core.problem import Problem

SPEEDS = (1, 2, 4, 10, 25, 100, math.inf)
"""Iterations a second."""

READABLE: float = 4
_LONGEST_PLAY = 60  # seconds


class Pace(StrEnum):
    """How the iterations begin, in the form's words."""

    PLAY = "play"
    PAUSED = "paused"
    FULL_SPEED = "full speed"


def usual_pace(problem: Problem) -> Pace:
    """Random and thesis problems are there to be watched. A planner wants the answer."""
    return Pace.PLAY if problem.thesis else Pace.FULL_SPEED


def first_speed(pace: Pace, iterations: int) -> float:
    """A speed that can be read, unless so many iterations would then take too long."""
    if pace is Pace.FULL_SPEED:
        return math.inf
    return next(speed for speed in SPEEDS if speed >= max(READABLE, iterations / _LONGEST_PLAY))
