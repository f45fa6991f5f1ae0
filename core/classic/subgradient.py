"""The subgradient loop of Hwang (1990), one iteration at a time."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np

from trunkline.core.classic.relaxation import Relaxation, Relaxed
from trunkline.core.pricing.staircase import SLACK
from trunkline.core.settings import Settings
from trunkline.core.support.arrays import Floats, Ints

SMALLEST_MULTIPLIER = 1e-4
_START_PASSES = 40


@dataclass(frozen=True, slots=True)
class Iteration:
    """Everything that one iteration saw and did.

    `upper_before` is the upper bound that its row shows, and `upper` the one after its repair;
    `best` is the choice of candidates that costs `upper`. Costs are infinite where a load does not
    fit. The last iteration has a `stop_reason` and takes no step.
    """

    number: int
    lambda_: float
    multipliers: Floats
    relaxed: Relaxed
    subgradient: Floats
    repair_cost: float
    upper_before: float
    upper: float
    lower: float
    best: Ints | None
    step: float
    next_multipliers: Floats
    stop_reason: str | None


def iterate(relaxation: Relaxation, settings: Settings) -> Iterator[Iteration]:
    """Run the method until one of its stop rules holds."""
    multipliers = best_multipliers = np.zeros(len(relaxation.costs.unit))
    best = _starting_choice(relaxation)
    upper = math.inf if best is None else relaxation.price(relaxation.load(best))
    lower, lambda_, stalled, step = 0.0, settings.initial_lambda, 0, math.inf
    for number in count(1):
        stalled += 1
        if stalled > settings.improvement_limit:
            lambda_, stalled = lambda_ / 2, 1
            if settings.reset_multipliers:
                multipliers = best_multipliers
        relaxed = relaxation.solve(multipliers)
        if relaxed.dual > lower:
            lower, stalled, best_multipliers = relaxed.dual, 0, multipliers
        subgradient = relaxed.load - relaxed.capacity
        upper_before, repair_cost = upper, relaxation.price(relaxed.load)
        if repair_cost < upper:
            upper, best = repair_cost, relaxed.choice
        last_step = step / relaxation.step_unit
        stop = _stop_reason(settings, number, lambda_, last_step, subgradient, lower, upper)
        moved, step = multipliers, 0.0
        if not stop:
            target = upper if best is not None else _stand_in(relaxation, relaxed.load, lower)
            step = lambda_ * (target - relaxed.dual) / float((subgradient**2).sum())
            moved = multipliers + step * subgradient
            moved[moved < SMALLEST_MULTIPLIER * relaxation.price_unit] = 0.0
        yield Iteration(
            number=number,
            lambda_=lambda_,
            multipliers=multipliers,
            relaxed=relaxed,
            subgradient=subgradient,
            repair_cost=repair_cost,
            upper_before=upper_before,
            upper=upper,
            lower=lower,
            best=best,
            step=step,
            next_multipliers=moved,
            stop_reason=stop,
        )
        if stop:
            return
        multipliers = moved


def _stand_in(relaxation: Relaxation, load: Floats, lower: float) -> float:
    """An upper bound to aim the step at while no routing has fitted."""
    return 2 * max(relaxation.price(np.minimum(load, relaxation.costs.most)), lower, 1.0)


def _starting_choice(relaxation: Relaxation) -> Ints | None:
    """Every pair on its first candidate, then moved off the links that keep overflowing."""
    choice = np.zeros(len(relaxation.volume), dtype=np.int64)
    room = relaxation.costs.most + SLACK - relaxation.load(choice)
    blame = np.ones(len(room))
    for _ in range(_START_PASSES):
        if (room >= 0).all():
            return choice
        blame += room < 0
        for demand, routes in enumerate(relaxation.candidates):
            volume = relaxation.volume[demand]
            if volume and any(room[k] < volume for k in routes[choice[demand]]):
                room[list(routes[choice[demand]])] += volume
                spill = blame * (volume - room).clip(0, volume)
                choice[demand] = np.argmin([sum(spill[k] for k in route) for route in routes])
                room[list(routes[choice[demand]])] -= volume
    return None


def _stop_reason(
    settings: Settings,
    number: int,
    lambda_: float,
    last_step: float,
    subgradient: Floats,
    lower: float,
    upper: float,
) -> str | None:
    if upper <= lower or upper - lower < settings.tolerance * lower:
        return "the bounds are within the tolerance"
    if not subgradient.any():
        return "the subgradient is zero"
    if number >= settings.iteration_limit:
        return "reached the iteration limit"
    if lambda_ < settings.lambda_limit:
        return "lambda fell below its limit"
    if last_step < settings.step_limit:
        return "the step size fell below its limit"
    return None
