"""One chain of the search: cycles of building a network and cooling it."""

import math
from collections.abc import Callable, Sequence
from types import ModuleType
from typing import Any

import numpy as np

from trunkline.core.problem import Problem
from trunkline.core.routing.feasibility import Routing, completed
from trunkline.core.search import build, schedule
from trunkline.core.search.backbones import TREE_WEIGHT, Start, promising_starts, rounded_start
from trunkline.core.search.kernel import entry
from trunkline.core.search.kernel.data import BEST, COST, INF, OVERLOADED, WORK
from trunkline.core.search.legs import legs_of, put_routes, take_routes
from trunkline.core.search.survey import Survey
from trunkline.core.support.arrays import Floats

_BUILDING_REACH = 12
_STEPS_PER_CYCLE = 40
# With shared backups the backbone is settled early in a cycle, and decides most. So networks are
# mostly built anew for this share of the work, and then the best is reheated.
_SHARING_BUILDS, _SHARING_HEAT = 0.6, 0.35
_TREE_HEAT = 0.25  # of the usual: an annealed tree needs only a few routes moved off it
_STALE_CYCLES, _REPEATS = 40, 12
_UNGUIDED_WORK = 1_000_000  # meanwhile the relaxation is still far from settled
_ROUND_UP_FROM = 0.25, 0.35  # of a trunk
_EXPLORE = 0.4  # the share of full cycles that begin from a start other than the best
_MOST_SITES_TO_REBUILD = 100  # where there is a tree to go on from


class Annealer:
    """`cost` and `best_routing` describe the cheapest design that fits, once there is one.

    `first` keeps every rule but need not fit. Cycles go on from the `given` routings before they
    build any network anew; a demand may lack its routes there. If `are_trees`, those stay the
    kind of network to look for. Backups count as dedicated unless `sharing`. A `survey` of this
    very problem saves making one.

    Once `leased` is set to the relaxation's capacity on each link, long cycles may start there.

    Work is counted in the kernel's units, so a chain repeats exactly on either engine.
    """

    def __init__(
        self,
        problem: Problem,
        first: Routing,
        seed: Sequence[int],
        *,
        given: Sequence[Routing] = (),
        are_trees: bool = False,
        sharing: bool = False,
        survey: Survey | None = None,
    ) -> None:
        self._problem, self._first, self._given = problem, first, list(given)
        self._rng = np.random.default_rng(seed)
        survey = survey or Survey(problem)
        costs = survey.costs
        self._only_reheats = bool(given) and len(problem.sites) > _MOST_SITES_TO_REBUILD
        self._starts = promising_starts(problem, costs, with_hubs=not self._only_reheats)
        self._most_weight = TREE_WEIGHT if are_trees else self._starts[0].most_weight
        self._reheat = _TREE_HEAT if are_trees else _SHARING_HEAT if sharing else 1.0
        self._costs = costs.of(build.kernel_links(problem))
        self._prices = self._building_prices = build.build_prices(problem, self._costs)
        longest = max(len(r) for routing in (first, *given) for each in routing for r in each)
        self._net = build.build_net(problem, self._costs, self._prices, longest, sharing=sharing)
        kernel_seed = int(self._rng.integers(1, 2**31 - 1))
        self._state = build.build_state(problem, self._costs, self._net, kernel_seed)
        self._legs, self._overload = self._net.legs, list(self._prices.overload)
        # What the kernel is called with: the data itself, or under numba its handles.
        self._kernel: Any = entry
        self._handle: Callable[[Any], Any] = lambda data: data
        self._args: Sequence[Any] = (self._net, self._prices, self._state)
        self._building: Any = None

        self.work = self.cycles = 0
        self._length = schedule.first_cycle(self._legs)
        self._longest, self._sharing = schedule.longest_cycle(self._legs, sharing=sharing), sharing
        self.leased: Floats | None = None
        self._trunks, self._was_guided = costs.trunk, False
        is_loose = sharing or survey.suits_trees  # the relaxation, that is
        self._guided_from = math.inf if is_loose else _UNGUIDED_WORK
        self._start = self._best_start = self._stale = self._repeats = self._built = 0
        self._builds, self._is_reheat, self._weight_limit = 0, False, self._most_weight
        self._progress, self._hurried, self._finish = 0.0, False, math.inf
        self._cooling: schedule.Cooling | None = None
        self._best_cost, self._record = math.inf, INF
        self._best: Routing | None = None
        if not given:
            self._put(first)
        self._begin_cycle()

    def use_compiled(self, compiled: ModuleType) -> None:
        """Go on under numba, from exactly where the chain is."""
        self._kernel, self._handle = compiled.compiled_kernel(), compiled.Handle
        self._args = [self._handle(data) for data in self._args]
        self._net, self._prices, self._state = (handle.data for handle in self._args)
        self._building = self._handle(self._building_prices)

    @property
    def stalled(self) -> bool:
        """Whether many full cycles have failed to improve on the best, or keep arriving at it."""
        patience = max(1.0, self._legs / 40) ** 2  # larger problems go on giving
        return self._stale >= patience * _STALE_CYCLES or self._repeats >= patience * _REPEATS

    @property
    def cost(self) -> float:
        """The best design's cost as the kernel counts it, without the links' idle costs."""
        found = float(self._state.value[BEST])
        return min(self._best_cost, found if found < INF else math.inf)

    def best_routing(self) -> Routing | None:
        """The routes of the best design."""
        if self.cost < self._best_cost:
            self._best_cost, state = self.cost, self._state
            self._best = self._taken(state.best_route, state.best_length)
        return self._best

    def present_routing(self) -> Routing:
        """The routes as they are now, which need not fit."""
        return self._taken(self._state.route, self._state.length)

    def _taken(self, links: Sequence[int], lengths: Sequence[int]) -> Routing:
        return take_routes(self._problem, self._net, links, lengths, self._first)

    def advance(self, work: float, work_left: float) -> None:
        """Spend about `work`, planning to have cooled by the time `work_left` is spent."""
        end, self._finish = self.work + work, self.work + work_left
        while self.work < end:
            before = self._state.tally[WORK]
            if self._cooling is None:
                self._build_some(end - self.work)
            else:
                self._cool_some(self._cooling, end - self.work, max(self._finish - self.work, 1.0))
            self.work += max(int(self._state.tally[WORK] - before), 1)

    def wrap_up(self) -> None:
        """Make a design of the network being built, though some demands are still to place."""
        if self._cooling is None:
            self._kernel.finish_construction(*self._args)
            self._begin_cooling()

    def _put(self, routing: Routing) -> None:
        put_routes(self._problem, self._net, self._state, routing)
        self._kernel.rebuild(*self._args)

    def _begin_cycle(self) -> None:
        """Go on from a given routing, reheat the best design, or build anew."""
        best, is_full = self.best_routing(), self._length == self._longest
        self._state.value[BEST] = INF
        in_turn = self.cycles % 2 == 0 if is_full and self.cycles > 4 else bool(self._given)
        if self._sharing and is_full:
            in_turn = self.work > _SHARING_BUILDS * self._finish or self.cycles % 4 == 1
        in_turn = self._only_reheats or (in_turn and self._legs > schedule.SMALL / 2)
        self._start, self._is_reheat = self._best_start, True
        if self.cycles < len(self._given):
            self._begin_mending(self._given[self.cycles])
        elif best and in_turn:
            self._weight_limit = self._most_weight
            self._put(best)
            self._state.value[BEST] = INF
            self._begin_cooling()
        else:
            if self._builds < len(self._starts):
                self._start = self._builds
            elif is_full and self._rng.random() < _EXPLORE:
                self._start = int(self._rng.integers(len(self._starts)))
            self._begin_building()

    def _begin_mending(self, given: Routing) -> None:
        """Keep the routes that there are, and find the others at their true prices."""
        put_routes(self._problem, self._net, self._state, completed(given, self._first))
        lacks = np.array([not given.routes[demand] for demand, _ in legs_of(self._problem)])
        self._state.removed[:] = np.argsort(lacks, kind="stable").tolist()
        self._building_prices, self._building = self._prices, self._args[1]
        self._cooling, self._built = None, int((~lacks).sum())
        if lacks.any():
            self._kernel.clear(*self._args)
            self._kernel.keep_routes(*self._args, self._built)
        else:
            self._kernel.rebuild(*self._args)
            self._begin_cooling()

    def _begin_building(self) -> None:
        """Start a new network, short demands first."""
        net, start = self._net, self._guided(self._starts[self._start])
        share = 1.0 if len(start.links) else schedule.trunk_share(self._legs)
        prices = build.trunks_only(self._problem, self._costs, self._prices, share, start)
        self._building_prices, self._building = prices, self._handle(prices)
        far = np.asarray(net.to_go)[np.asarray(net.source) * net.sites + net.target]
        shaken = far * np.exp(self._rng.normal(0.0, 0.3, len(far)))
        spare = np.flatnonzero(net.is_spare)
        shaken[spare] = shaken[spare - 1]  # a shared backup follows its route
        self._state.removed[:] = np.argsort(shaken, kind="stable").tolist()
        self._kernel.clear(self._args[0], self._building, self._args[2])
        self._cooling, self._built, self._is_reheat = None, 0, False
        self._builds, self._weight_limit = self._builds + 1, start.most_weight

    def _guided(self, start: Start) -> Start:
        """The relaxation's start instead: up to the first full cycle, then half the time."""
        if self.leased is None or self.work < self._guided_from:
            return start
        if self._was_guided and self._rng.random() < 0.5:
            return start
        self._was_guided = self._length == self._longest
        round_up_from = self._rng.uniform(*_ROUND_UP_FROM)
        return rounded_start(self._trunks, self.leased, round_up_from)

    def _build_some(self, work: float) -> None:
        first, self._built = self._built, min(self._legs, self._built + 1 + int(work / 1000))
        net, _, state = self._args
        self._kernel.construct(net, self._building, state, first, self._built, _BUILDING_REACH)
        if self._built == self._legs:
            self.wrap_up()

    def _begin_cooling(self) -> None:
        used = np.asarray(self._state.users) > 0
        trunk = np.median((np.asarray(self._net.rate) * self._prices.trunk)[used])
        paid = np.asarray(self._state.paid)[used].mean()
        scale = min(trunk, paid or math.inf) or self._state.value[COST] / used.sum() / 20
        self._cooling = schedule.Cooling(
            self._legs,
            float(scale) * (self._reheat if self._is_reheat else 1.0),
            self._weight_limit,
            self._is_reheat,
            self._rng if self.cycles >= len(self._starts) else None,
        )
        self._progress, self._hurried = 0.0, False

    def _cool_some(self, cooling: schedule.Cooling, work: float, left: float) -> None:
        rest, competing = 1 - self._progress, self.cycles + 1 < len(self._given or self._starts)
        following = self._length if competing else min(4 * self._length, self._longest)
        whole = float(self._length)
        if left < rest * (whole + following * (self.cycles > 0)):
            whole, self._hurried = left / rest, True  # no time for another: fit this one to the end
        work = max(1, int(min(work, whole / _STEPS_PER_CYCLE)))
        self._kernel.anneal(*self._args, work, *cooling.at(self._progress, whole))
        step = int(self._progress * _STEPS_PER_CYCLE)
        self._progress += work / whole
        if self._progress >= 1 - 1e-9:
            self._end_cycle(following)
        elif self._state.tally[OVERLOADED] and step < int(self._progress * _STEPS_PER_CYCLE):
            self._prices.overload[:] = [1.4 * penalty for penalty in self._prices.overload]
            self._kernel.rebuild(*self._args)

    def _end_cycle(self, following: int) -> None:
        found = self._state.value[BEST]
        is_full = self._length == self._longest and not self._hurried
        if found < self._record * (1 - 1e-9):
            self._record, self._best_start, self._stale, self._repeats = found, self._start, 0, 0
            self._most_weight = self._weight_limit
        elif is_full and self._record < INF:
            self._stale += 1
            self._repeats += bool(found <= self._record * (1 + 1e-9))
        # A chain that has never fitted keeps its raised penalties for the next try.
        if self._record < INF or self._prices.overload[0] > 1e9 * self._overload[0]:
            self._prices.overload[:] = self._overload
        self.cycles += 1
        self._length = following
        self._begin_cycle()
