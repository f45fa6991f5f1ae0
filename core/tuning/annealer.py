"""The kernel's state, on either engine."""

import math
from collections.abc import Iterator, Sequence
from types import ModuleType
from typing import Any

import numpy as np

from trunkline.core.routing.rules import Hazard
from trunkline.core.support.arrays import Floats, Ints
from trunkline.core.support.chance import SEED, SEEDS
from trunkline.core.tuning.build import blank_state, kernel_net
from trunkline.core.tuning.kernel import data, entry
from trunkline.core.tuning.network import ArcNetwork
from trunkline.core.tuning.parameters import Parameters


class Annealer:
    """Anneals the metrics over some `cases`, of which the first is nothing failed.

    It has `room` for that many cases, and changes at most `most_changes` of today's metrics.
    """

    def __init__(
        self, network: ArcNetwork, most_changes: int | None, seed: int, parameters: Parameters
    ) -> None:
        arcs = len(network.today)
        cells = 2 * len(network.targets) * (2 * network.nodes + arcs)
        fitting = max(parameters.most_cells // cells, 2)
        self.room = min(fitting, parameters.most_cases, len(network.failures) + 1)
        self.most_changes = arcs if most_changes is None else min(most_changes, arcs)
        for_all = min(parameters.limited_fee, parameters.limited_fee_per_arc * arcs)
        is_limited = 0 < self.most_changes < arcs
        self._fee = max(parameters.fee, for_all / self.most_changes if is_limited else 0.0)
        self.cases: list[Hazard | None] = []
        self.engine = "python"
        self._network, self._parameters = network, parameters
        self._kernel: Any = entry
        net = kernel_net(network, self.most_changes)
        policy = data.Policy(*(getattr(parameters, name) for name in data.Policy._fields))
        self._state = blank_state(net, self.room)
        self._parts: tuple[Any, ...] = net, self._state, policy
        self._state.tally[SEED] = 1 + (seed * 2654435761) % SEEDS
        self._state.value[data.POWER] = parameters.first_power

    def use_compiled(self, compiled: ModuleType) -> None:
        """Go on under numba, along the very same path."""
        if self.engine == "numba":
            return
        net, state, policy = self._parts
        heap = 2 * (net.nodes + net.arcs)
        state = state._replace(nearest=[0] * heap, farthest=[0] * heap)
        self._parts = tuple(map(compiled.Handle, (net, state, policy)))
        self._kernel, self._state = compiled.compiled_kernel(), self._parts[1].data
        self.engine = "numba"

    @property
    def work(self) -> int:
        """About how many nodes it has visited."""
        return int(self._state.tally[data.WORK])

    @property
    def moves(self) -> int:
        """How many it has tried."""
        return int(self._state.tally[data.MOVES])

    @property
    def metrics(self) -> Ints:
        """Each arc's, as they are now."""
        return np.array(self._state.metric[0])

    @property
    def utilisation(self) -> Floats:
        """Each arc's in each case, as it is now."""
        loads = np.reshape(self._state.load[: len(self.cases)], (-1, len(self._network.today)))
        return np.asarray(loads / self._network.capacity)

    def mildest_first(self) -> list[int]:
        """The positions of the failures among its cases."""
        fullest = self.utilisation.max(axis=1)
        return [int(place) for place in np.argsort(fullest, kind="stable") if place]

    @property
    def best(self) -> tuple[float, Ints]:
        """The least highest utilisation since `route`, and the metrics that gave it."""
        return float(self._state.value[data.BEST]), np.array(self._state.best)

    def route(self, metrics: Ints, cases: Sequence[Hazard | None]) -> Iterator[None]:
        """Go on from these metrics and cases, a row at a time. What is as before is kept."""
        known = self.cases if np.array_equal(metrics, self.metrics) else []
        self.cases = []
        for number, case in enumerate(cases):
            if known[number : number + 1] != [case]:
                yield from self._route_case(number, case, metrics)
        self.cases = list(cases)
        self._state.tally[data.CASES] = len(cases)
        self._state.tally[data.CHANGED] = int((metrics != self._network.today).sum())
        self._state.value[data.BEST] = math.inf
        self._recost()

    def _route_case(self, number: int, case: Hazard | None, metrics: Ints) -> Iterator[None]:
        network = self._network
        self._state.metric[number][:] = np.where(network.is_up(case), metrics, data.DOWN).tolist()
        self._state.load[number][:] = [0.0] * len(metrics)
        for row, sent in enumerate(network.sent(case), number * len(network.targets)):
            self._state.held[self._state.slot[row]][:] = sent.tolist()
            self._kernel.route_row(*self._parts[:2], row)
            yield

    def anneal(self, power: float, heat: float) -> None:
        """Try moves for a slice of work."""
        value = self._state.value
        value[data.POWER], value[data.HEAT] = power, heat
        value[data.FEE] = heat * self._fee
        self._recost()
        self._kernel.anneal(*self._parts, self._parameters.slice_work)

    def undo_if_needless(self, arc: int, ceiling: float) -> bool:
        """Give an arc today's metric, if no utilisation then passes the ceiling."""
        return bool(self._kernel.undo_if_needless(*self._parts[:2], arc, ceiling))

    def _recost(self) -> None:
        self._state.value[data.SCALE] = float(self.utilisation.max())
        self._kernel.recost(*self._parts[:2])
