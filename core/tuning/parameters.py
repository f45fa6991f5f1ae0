"""The constants of tuning. Heats and fees are shares of the highest utilisation."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple


class Start(Enum):
    """The metrics that a round starts from."""

    FRESH = auto()  # by the square root of capacity, or today's if changes are limited
    BEST = auto()


class Round(NamedTuple):
    """One cooling, from `heat` down to the last heat, `until` this share of the run is over."""

    start: Start
    heat: float
    until: float


@dataclass(frozen=True)
class Parameters:
    """Chosen on REPETITA's networks and on drawn ones; see benchmarks/routers.py."""

    rounds: tuple[Round, ...] = (
        Round(Start.BEST, 2e-3, 0.2),
        Round(Start.FRESH, 1.5e-2, 0.55),
        Round(Start.BEST, 8e-3, 0.98),
    )
    last_heat: float = 2e-4
    first_power: float = 6.0  # of the utilisations, whose sum is annealed
    last_power: float = 40.0
    fee: float = 0.4  # for each metric changed, as a share of the heat
    limited_fee: float = 50.0  # the same, for all the changes together, if they are limited
    limited_fee_per_arc: float = 0.2  # so less in a small network
    least_gain: float = 1e-5  # that each further change must bring, between rounds' results
    moves_to_heat: float = 5.0  # for each arc; a run with fewer only goes on from its best, cold
    least_fresh: int = 10  # the metric of the largest link, so that there are steps below it
    most_fresh: int = 200

    # Pressing: raising the metrics of all full arcs at once.
    large_size: int = 100_000  # targets times arcs, past which there is no fresh round
    far: float = 1.4  # times the bound, past which a large network presses fresh metrics too
    pressings: int = 30
    pressing_share: float = 0.2  # of the run, for each start
    pressure: float = 0.3  # the share that the fullest arc's metric gains
    pressed_from: float = 0.5  # of the least highest utilisation so far

    # Moves, by their chances.
    undo: float = 0.03  # a metric goes back to today's
    blind: float = 0.1  # any metric is scaled
    wild: float = 0.2  # the hot arc's is raised
    stretch: float = 1.5  # the most that those two add, as a share
    climb: float = 0.6  # a diversion forks one more node before the hot arc
    lower: float = 0.7  # it lowers the new path, where it can, and does not raise the old
    anywhere: float = 0.8  # it does so at any arc of that path, and not the first
    together: float = 0.95  # parallel arcs change together
    draws: int = 3  # diversions, of which the one with the least step is tried
    tries: int = 20  # to draw them
    veto: float = 0.1  # the most of their cost that untried cases are expected to save

    # Work, in nodes visited.
    slice_work: int = 40_000
    budget_work: int = 200_000  # for each unit of a budget
    useful_work: int = 2000  # for each second allowed, times the square of the number of arcs

    # Failures.
    most_cases: int = 24
    most_cells: int = 6_000_000  # in all cases together
    cases_at_once: int = 3  # that join after a check
    near_worst: float = 0.95  # what they must reach
    most_checks: int = 8  # in a round
    check_share: float = 0.25  # of a round's time

    # The bound.
    bound_share: float = 0.05  # of the run, before the search and after each round
    bound_steps: int = 20  # each time
    bound_gap: float = 0.003  # to the split routing, at which it stops
    bound_cases: int = 3
    sharpness: float = 12.0  # of the prices
    sharpening: float = 0.5  # at each step
    cut_targets: int = 16  # at each step
    steps_per_mean: int = 10

    # Dropping needless changes.
    undoings: float = 4.0  # the moves that it takes for each change
    tidying_share: float = 0.3  # the most of the run that is set aside
    grace: float = 0.08  # the share of the time limit by which that may run over
    tidying_seconds: float = 2.0  # after a run that was stopped
