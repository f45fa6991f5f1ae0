"""One chain of the search: cycles of building a network and cooling it."""

import math
from collections.abc import Sequence
from types import ModuleType
from typing import Any

import numpy as np

from trunkline.core.problem import Problem, Route
from trunkline.core.search import build, kernel

# Fitted by stochastic approximation on generated problems of 9 to 70 sites, and on sparse ones.
_HOT, _COLD = 0.4, 0.012  # temperatures, as shares of a typical trunk's cost
_LEGS_PER_WEIGHT, _LEAST_WEIGHT, _MOST_WEIGHT = 200, 0.2, 5.0  # see kernel.try_move
_LAST_WEIGHT = 0.07  # as a share of the first
_LEAST_TRUNK_SHARE, _MOST_TRUNK_SHARE = 0.007, 0.02  # of its price, that building pays a trunk
_BUILDING_REACH = 12
_QUENCH = 0.96  # from here on a cycle minimises the cost alone
_REHEAT = 0.3  # how far down the schedule a cycle starts when it goes on from a given design
_SMALL = 150  # legs; smaller problems stay warmer, and get many cycles that differ
_HOT_WORK = 30_000  # work per leg that a cycle needs to start at full heat

_FIRST_CYCLE, _GROWTH = 1500, 4  # work per leg, and how each cycle outgrows the last
_STEPS_PER_CYCLE = 40
_STALE_CYCLES, _REPEATS = 40, 12


class Annealer:
    """`cost` and `best_routes` describe the cheapest design that fits, once there is one.

    Work is counted in the kernel's units, so a chain repeats exactly on either engine.
    """

    def __init__(
        self,
        problem: Problem,
        routes: Sequence[Route],
        seed: Sequence[int],
        *,
        resume: bool = False,
    ) -> None:
        self._rng = np.random.default_rng(seed)
        self._prices = build.build_prices(problem)
        share = min(max(15 / len(routes), _LEAST_TRUNK_SHARE), _MOST_TRUNK_SHARE)
        self._trunk_prices = build.trunks_only(problem, self._prices, share)
        self._net = build.build_net(problem, self._prices, max(map(len, routes)))
        self._state = build.build_state(
            self._net, self._prices, int(self._rng.integers(1, 2**31 - 1))
        )
        self._kernel: Any = kernel
        self._handles: Sequence[Any] = (self._net, self._prices, self._trunk_prices, self._state)
        self._overload = list(self._prices.overload)
        self._best_cost = math.inf
        self._best_routes: list[Route] = []
        self.work = 0
        self.cycles = self._stale = self._repeats = 0
        self._length = _FIRST_CYCLE * self._net.legs
        self._built: int | None = None
        self._progress = self._heat = self._weight = self._skipped = 0.0
        self._resume, self._hurried = resume, False
        self._put(routes)
        self._record = kernel.INF
        self._collect()
        self._state.value[kernel.BEST] = kernel.INF
        self._begin_cycle()

    def use_compiled(self, compiled: ModuleType) -> None:
        """Go on under numba, from exactly where the chain is."""
        self._handles = [compiled.Handle(data) for data in self._handles]
        self._net, self._prices, self._trunk_prices, self._state = (h.data for h in self._handles)
        self._kernel = compiled.compiled_kernel()

    @property
    def stalled(self) -> bool:
        """Whether many full cycles have failed to improve on the best, or keep arriving at it."""
        return self._stale >= _STALE_CYCLES or self._repeats >= _REPEATS

    def best_routes(self) -> list[Route]:
        """The legs' routes in the best design."""
        self._collect()
        return self._best_routes

    @property
    def cost(self) -> float:
        """The best design's cost as the kernel counts it, without the links' idle costs."""
        found = float(self._state.value[kernel.BEST])
        return min(self._best_cost, found if found < kernel.INF else math.inf)

    def advance(self, work: float, work_left: float) -> None:
        """Spend about `work`, planning to have cooled by the time `work_left` is spent."""
        end, finish = self.work + work, self.work + work_left
        while self.work < end:
            left = max(finish - self.work, 1.0)
            before = self._state.tally[kernel.WORK]
            if self._built is not None:
                self._build_some(end - self.work, left)
            else:
                self._cool_some(end - self.work, left)
            self.work += max(int(self._state.tally[kernel.WORK] - before), 1)

    def wrap_up(self) -> None:
        """Time is up: make a design of a network that is still being built."""
        if self._built is not None:
            net, prices, _, state = self._handles
            self._kernel.finish_construction(net, prices, state)
            self._begin_cooling(0.0)

    def _put(self, routes: Sequence[Route]) -> None:
        net, prices, _, state = self._handles
        build.put_routes(self._net, self._state, routes)
        self._kernel.rebuild(net, prices, state)

    def _collect(self) -> None:
        if self.cost < self._best_cost:
            self._best_cost = self.cost
            state = self._state
            self._best_routes = build.take_routes(self._net, state.best_route, state.best_length)

    def _begin_cycle(self) -> None:
        """Build anew or, in every other full cycle of a larger problem, reheat the best design."""
        larger = self._net.legs > _SMALL / 2
        in_turn = self.cycles % 2 == 0 and self.cycles > 4 and self._length == self._longest()
        if self._best_routes and larger and (in_turn or (self._resume and self.cycles < 5)):
            self._put(self._best_routes)
            self._state.value[kernel.BEST] = kernel.INF
            self._begin_cooling(_REHEAT)
        else:
            self._begin_building()

    def _begin_building(self) -> None:
        """Start a new network: short demands first, on cheap trunks to favour direct routes."""
        net, _, trunk_prices, state = self._handles
        data = self._net
        far = np.asarray(data.to_go)[np.asarray(data.source) * data.sites + data.target]
        shaken = far * np.exp(self._rng.normal(0.0, 0.3, len(far)))
        self._state.removed[:] = np.argsort(shaken, kind="stable").tolist()
        self._kernel.clear(net, trunk_prices, state)
        self._built = 0

    def _build_some(self, work: float, left: float) -> None:
        net, _, trunk_prices, state = self._handles
        assert self._built is not None
        legs = self._net.legs
        end = min(legs, self._built + 1 + int(work / 1000))
        self._kernel.construct(net, trunk_prices, state, self._built, end, _BUILDING_REACH)
        self._built = end
        if end == legs or left <= work:
            self.wrap_up()

    def _begin_cooling(self, skipped: float) -> None:
        self._built, self._progress, self._skipped = None, 0.0, skipped
        self._heat, self._hurried = self._typical_trunk(), False
        self._weight = min(max(self._net.legs / _LEGS_PER_WEIGHT, _LEAST_WEIGHT), _MOST_WEIGHT)
        if self.cycles > 1 and self._net.legs < _SMALL:
            self._weight *= math.exp(self._rng.uniform(-1.0, 1.0))
            self._heat *= math.exp(self._rng.uniform(-1.0, 0.3))

    def _typical_trunk(self) -> float:
        used = np.asarray(self._state.users) > 0
        trunks = (np.asarray(self._net.rate) * self._prices.trunk)[used]
        paid = np.asarray(self._state.paid)[used].mean()
        return float(
            min(np.median(trunks), paid or math.inf)
            or self._state.value[kernel.COST] / used.sum() / 20
        )

    def _cool_some(self, work: float, left: float) -> None:
        net, prices, _, state = self._handles
        to_do = self._length * (1 - self._progress)
        next_length = min(self._length * _GROWTH, self._longest())
        if left < to_do + next_length * (self.cycles > 0) * (1 - self._progress):
            to_do = left  # no time for another cycle, so stretch or squeeze this one
            self._hurried = True
        whole = to_do / (1 - self._progress)
        work = max(1, int(min(work, whole / _STEPS_PER_CYCLE)))
        temperature, weight = self._schedule(whole / self._net.legs)
        tolls = min(0.7 * self._weight, 0.8), 2.0 + min(self._weight, 1.2)
        self._kernel.anneal(net, prices, state, work, temperature, weight, *tolls)
        passed = int(self._progress * _STEPS_PER_CYCLE)
        self._progress += work / whole
        if self._progress >= 1 - 1e-9:
            self._end_cycle(next_length)
        elif self._state.tally[kernel.OVERLOADED] and passed < int(
            self._progress * _STEPS_PER_CYCLE
        ):
            self._prices.overload[:] = [1.4 * penalty for penalty in self._prices.overload]
            self._kernel.rebuild(net, prices, state)

    def _longest(self) -> int:
        """The work past which more cycles do better than longer ones."""
        pairs = max(self._net.legs, 10) ** 2
        return min(3000 * pairs, max(500 * pairs, 25_000_000))

    def _schedule(self, work_per_leg: float) -> tuple[float, float]:
        """The temperature and weight now. A short cycle starts part of the way down."""
        cold = _COLD * min(max(_SMALL / self._net.legs, 1.0), 5.0) ** 0.6
        if self._progress >= _QUENCH:
            return self._heat * cold * 0.01 ** ((self._progress - _QUENCH) / (1 - _QUENCH)), 0.0
        skipped = max(self._skipped, 1 - min(1.0, work_per_leg / _HOT_WORK) ** 0.3)
        done = skipped + (1 - skipped) * self._progress / _QUENCH
        weight = self._weight * (1 - done + _LAST_WEIGHT)
        return self._heat * _HOT * (cold / _HOT) ** done, weight

    def _end_cycle(self, next_length: int) -> None:
        self._collect()
        found, state = self._state.value[kernel.BEST], self._state
        if found < self._record * (1 - 1e-9):
            self._record, self._stale, self._repeats = found, 0, 0
        elif self._length == next_length and self._record < kernel.INF and not self._hurried:
            self._stale += 1
            self._repeats += bool(found <= self._record * (1 + 1e-9))
        state.value[kernel.BEST] = kernel.INF
        self._prices.overload[:] = self._overload
        self.cycles += 1
        self._length = next_length
        self._begin_cycle()
