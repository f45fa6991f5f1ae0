"""The least cost of a load under a tariff, as a step function."""

import math
from bisect import bisect_left
from collections import Counter
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from trunkline.core.support.arrays import Floats
from trunkline.core.tariff import Tariff

SLACK = 1e-9
"""A load fits a capacity that it passes by no more than this, so that 0.1 + 0.2 fits 0.3."""


class TooLongError(Exception):
    """Listing every step would take more than the work allowed: one unit for each circuit tried."""


@dataclass(frozen=True, slots=True)
class Staircase:
    """Step i carries up to `capacity[i]` for `cost[i]`; step 0 is "nothing leased".

    Step i leases circuit number `circuit[i]` on top of step `below[i]`. Past the last step, a mix
    adds copies of circuit number `repeat`, each worth `period` and `period_cost`. `period` is 0
    when nothing larger can be leased.
    """

    capacity: list[float]
    cost: list[float]
    period: float = 0.0
    period_cost: float = 0.0
    circuit: list[int] = field(default_factory=list)
    below: list[int] = field(default_factory=list)
    repeat: int = -1

    def locate(self, load: float) -> tuple[int, int] | None:
        """The step and the number of repeats that carry `load`, or None if none does."""
        need = load - SLACK
        repeats = 0
        if need > self.capacity[-1]:
            if not self.period:
                return None
            repeats = math.ceil((need - self.capacity[-1]) / self.period)
            need = min(need - repeats * self.period, self.capacity[-1])
        return bisect_left(self.capacity, need), repeats


def staircase(tariff: Tariff, distance: float, most: float, work: int) -> Staircase:
    """A staircase that is exact for loads up to `most`. Raises TooLongError past `work`.

    If all prices are by distance alone, its costs are for one unit of distance, so links share it.
    """
    has_fixed, has_distance = _cost_kinds(tariff)
    distance = distance * has_distance if has_fixed else 1.0
    if not (tariff.mix and tariff.circuits):
        return _one_circuit(tariff, distance)
    if steps := _any_mix(tariff, distance, rounded_reach(most), work):
        return steps
    raise TooLongError


def unbeaten_steps(
    capacity: Floats, cost: Floats, least: float, top: float
) -> tuple[Floats, Floats]:
    """Those that no larger one undercuts, from the first that has `least` to the first past `top`.

    Taking nothing always stays a choice: even a free circuit makes the link pay its set-up cost.
    """
    order = np.lexsort((cost, -capacity))
    cheapest_above = np.minimum.accumulate(np.append(np.inf, cost[order]))[:-1]
    is_unbeaten = cost[order] < cheapest_above - 1e-12 * np.abs(cost[order])
    kept = order[is_unbeaten | (capacity[order] == 0)][::-1]
    kept = kept[capacity[kept] >= least - SLACK]
    kept = kept[: np.searchsorted(capacity[kept], top) + 1]
    return capacity[kept], cost[kept]


def rounded_reach(most: float) -> float:
    """A round number above `most`, so that like needs share their steps."""
    return float(4.0 ** math.ceil(math.log(max(most, 1.0), 4) + 1e-9))


def scales_with_distance(tariff: Tariff) -> bool:
    """Whether one staircase serves all distances: no circuit mixes the two kinds of cost."""
    return not all(_cost_kinds(tariff))


def cheapest_lease(tariff: Tariff, distance: float, load: float, work: int) -> Counter[int] | None:
    """How many of each circuit, by its number in the tariff, carry `load` at least cost."""
    steps = staircase(tariff, distance, load, work)
    found = steps.locate(load)
    if found is None:
        return None
    step, repeats = found
    counts = Counter({steps.repeat: repeats} if repeats else {})
    while step:
        counts[steps.circuit[step]] += 1
        step = steps.below[step]
    return counts


@lru_cache(maxsize=1024)
def _cost_kinds(tariff: Tariff) -> tuple[bool, bool]:
    circuits = tariff.circuits
    return any(c.fixed_cost for c in circuits), any(c.distance_cost for c in circuits)


@lru_cache(maxsize=8192)
def _one_circuit(tariff: Tariff, distance: float) -> Staircase:
    """Keep each circuit that no larger one undercuts."""
    ranked = sorted((c.capacity, c.price(distance), i) for i, c in enumerate(tariff.circuits))
    kept: list[tuple[float, float, int]] = []
    for step in reversed(ranked):
        if not kept or step[1] <= kept[-1][1]:
            if kept and kept[-1][0] == step[0]:
                kept.pop()
            kept.append(step)
    capacity, cost, circuit = zip((0.0, 0.0, -1), *reversed(kept), strict=True)
    return Staircase(list(capacity), list(cost), circuit=list(circuit), below=[0] * len(circuit))


@lru_cache(maxsize=8192)
def _any_mix(tariff: Tariff, distance: float, reach: float, work: int) -> Staircase | None:
    """Grow the steps in order: each is one circuit on top of an earlier step.

    Once the circuit with the best rate has been in the cheapest mix over a stretch as long as the
    largest circuit, it is in every later one (Gilmore and Gomory, 1966), so the steps repeat.
    """
    sizes = [circuit.capacity for circuit in tariff.circuits]
    prices = [circuit.price(distance) for circuit in tariff.circuits]
    best = min(range(len(sizes)), key=lambda i: (prices[i] / sizes[i], -sizes[i]))
    order = sorted(range(len(sizes)), key=lambda i: (i != best, -sizes[i]))
    steps = Staircase([0.0], [0.0], sizes[best], prices[best], [-1], [0], best)
    capacity, cost = steps.capacity, steps.cost
    base = [0] * len(sizes)
    largest, last_without_best = max(sizes), 0.0
    while capacity[-1] < min(reach, last_without_best + largest):
        top = capacity[-1] * (1 + 1e-12)
        pick, least = best, math.inf
        for i in order:
            while capacity[base[i]] + sizes[i] <= top and base[i] + 1 < len(capacity):
                base[i] += 1
            if cost[base[i]] + prices[i] < least * (1 - 1e-13):
                pick, least = i, cost[base[i]] + prices[i]
        capacity.append(capacity[base[pick]] + sizes[pick])
        cost.append(least)
        steps.circuit.append(pick)
        steps.below.append(base[pick])
        if pick != best:
            last_without_best = capacity[-1]
        if len(capacity) * len(sizes) > work:
            return None
    return steps
