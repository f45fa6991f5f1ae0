"""Metrics to start from, other than today's."""

from collections.abc import Callable, Generator

import numpy as np

from trunkline.core.routing.metrics import LARGEST_CHOSEN
from trunkline.core.routing.next_hops import Arcs, NextHops
from trunkline.core.support.arrays import Floats, Ints
from trunkline.core.tuning.network import ArcNetwork
from trunkline.core.tuning.parameters import Parameters


def fresh_metrics(network: ArcNetwork, parameters: Parameters) -> Ints:
    """By the square root of capacity, on about today's scale."""
    largest = network.capacity.max()
    usual = np.median(network.today[network.capacity == largest])
    scale = np.clip(usual, parameters.least_fresh, parameters.most_fresh)
    return _allowed(network, scale * np.sqrt(largest / network.capacity))


def pressed_metrics(
    network: ArcNetwork,
    start: Ints,
    floor: float,
    is_late: Callable[[], bool],
    parameters: Parameters,
) -> Generator[None, None, Ints]:
    """Raise the metrics of all full arcs at once, again and again. Returns the best on the way.

    No arc is full at or below the utilisation `floor`. Failures are not looked at.
    """
    sent, transit = network.sent(None).ravel(), np.ones(network.nodes, dtype=bool)
    wanted, least, best = start.astype(float), np.inf, start
    for _ in range(parameters.pressings):
        metrics = _allowed(network, wanted)
        arcs = Arcs(network.tail, network.head, metrics.astype(float), transit)
        loads = NextHops.towards(arcs, network.targets).carry(np.arange(len(sent)), sent, 1)[0]
        used = loads / network.capacity
        if (top := used.max()) < least:
            least, best = top, metrics
        level = max(floor, parameters.pressed_from * least)
        if is_late() or top <= level:
            break
        wanted *= 1 + parameters.pressure * np.maximum(used - level, 0) / max(
            top - level, level / 2
        )
        yield
    return best


def _allowed(network: ArcNetwork, wanted: Floats) -> Ints:
    stays = network.is_drained | (wanted == network.today)
    return np.where(stays, network.today, wanted.round().clip(1, LARGEST_CHOSEN)).astype(np.int64)
