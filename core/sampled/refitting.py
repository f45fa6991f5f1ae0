"""Annealing whole routes on their true loads over time, by ruin and recreate."""

import math
from random import Random

import numpy as np

from trunkline.core.routing.feasibility import Routing
from trunkline.core.routing.loads import Flow, Loading
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.running.pacing import share_done
from trunkline.core.sampled.layout import CELLS_PER_WORK, Layout, Paths
from trunkline.core.sampled.moves import Moves
from trunkline.core.sampled.network import Network
from trunkline.core.sampled.parameters import Parameters
from trunkline.core.support.arrays import Floats

_MOVE_WORK, _LOOKING_WORK = 150, 200  # the second for each demand


class Refitting:
    """One cooling from `start`, which keeps every rule but need not fit.

    Of many samples it looks only at those in which some lane is busy, and chooses them again as
    the routes change. So what it finds may cost more than it thinks.
    """

    _layout: Layout
    _moves: Moves
    _score: float
    least: float  # the cost of the best routing at the present times, without idle costs

    def __init__(
        self, network: Network, series: Floats, start: Routing, parameters: Parameters, rng: Random
    ) -> None:
        self._network, self._series, self._start = network, series, start
        self._parameters, self._rng = parameters, rng
        self._times: list[int] = []
        self._found: list[Routing] = []
        self._best: list[Paths] | None = None
        self._spent, self._cooled = 0, 0.0
        self._lay_out(start)
        self._usual_price = self._layout.cost / max(sum(map(bool, self._layout.paid)), 1)

    @property
    def work(self) -> int:
        """The work done so far."""
        return self._spent + self._layout.work

    def advance(self, work: float, work_left: float) -> None:
        """Spend about `work`, planning to have cooled by the time `work_left` is spent."""
        first, last = self._parameters.first_heat, self._parameters.last_heat
        began = self.work
        while (spent := self.work - began) < work:
            cooled = share_done(self._cooled, min(spent, work_left), work_left)
            heat = self._usual_price * first * (last / first) ** cooled
            self._try_a_move(-heat * math.log(1 - self._rng.random()))
            if self.work >= self._next_look:
                self._found, self._spent = self.news(), self.work
                self._lay_out(self.present_routing())
        self._cooled = share_done(self._cooled, min(work, work_left), work_left)

    def news(self) -> list[Routing]:
        """The routings found since the last call that seem to fit, and may be the cheapest."""
        found = self._found + ([self._routing(self._best)] if self._best else [])
        self._found, self._best = [], None
        return found

    def present_routing(self) -> Routing:
        """The routes as they are now, which need not fit."""
        return self._routing(self._layout.paths)

    def _try_a_move(self, allowance: float) -> None:
        layout, rng, limit = self._layout, self._rng, self._score + allowance
        layout.work += _MOVE_WORK
        self._moves.make_one()
        toll = self._parameters.toll * rng.uniform(0.2, 1.8)
        lifted = sorted(layout.lifted(), key=lambda n: -layout.volumes[n] * rng.uniform(0.5, 1.5))
        if all(layout.place(number, toll) and layout.score <= limit for number in lifted):
            layout.keep()
            self._score = layout.score
            self._note_if_best()
        else:
            layout.undo()

    def _note_if_best(self) -> None:
        layout = self._layout
        if layout.cost < self.least * (1 - 1e-9) and not layout.overloaded:
            self.least, self._best = layout.cost, list(layout.paths)

    def _routing(self, paths: list[Paths]) -> Routing:
        routes, backups = list(self._start.routes), list(self._start.backups)
        for number, both in enumerate(paths):
            if both.working:
                routes[number], backups[number] = map(self._network.route_of, both)
        return Routing(routes, backups)

    def _lay_out(self, routing: Routing) -> None:
        network, parameters, problem = self._network, self._parameters, self._network.problem
        series, self._next_look = self._series, math.inf
        if series.shape[1] > parameters.times:
            self._times = [*dict.fromkeys(self._busy_times(routing) + self._times)]
            del self._times[parameters.times :]
            work = _LOOKING_WORK * len(series) + 4 * series.size // CELLS_PER_WORK
            self._spent, series = self._spent + work, series[:, self._times]
            self._next_look = self._spent + work / parameters.looking
        cells = 2 * len(network.links) * len(network.failures) * series.shape[1]
        sharing = scheme_of(problem).sized_by_failures and cells <= parameters.most_cells
        self._layout = layout = Layout(network, series, parameters, sharing=sharing)
        for number, (demand, *routes) in enumerate(zip(problem.demands, *routing, strict=True)):
            if demand.volume:
                layout.lay(number, Paths(*(network.path_of(demand, route) for route in routes)))
        layout.keep()
        self._score, self.least = layout.score, math.inf
        self._moves = Moves(layout, parameters, self._rng)
        self._note_if_best()

    def _busy_times(self, routing: Routing) -> list[int]:
        """When a failure is worst for a link; then each lane's busiest time, its second, and on."""
        problem = self._network.problem
        routed = zip(problem.demands, *routing, strict=True)
        loading = Loading(problem, [Flow(d, d.volume, *both) for d, *both in routed if d.volume])
        loads = loading.by_link().values() if scheme_of(problem).sized_by_failures else ()
        lanes = np.array(list(loading.over_time().values()))
        each = max(self._parameters.times // (2 * len(lanes)), 1)
        busiest = np.argsort(-lanes, axis=1)[:, :each].T.ravel().tolist()
        return [*(load.worst_time for load in loads if load.worst_time is not None), *busiest]
