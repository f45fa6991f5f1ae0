"""The network that the search is working on, in the kernel's data."""

import math
from collections.abc import Callable, Sequence
from types import ModuleType
from typing import Any

import numpy as np

from trunkline.core.pricing.cost_table import CostTable
from trunkline.core.problem import Problem
from trunkline.core.routing.feasibility import Routing, completed
from trunkline.core.search import build
from trunkline.core.search.backbones import Backbone
from trunkline.core.search.kernel import entry
from trunkline.core.search.kernel.data import BEST, COST, INF, MOVES, OVERLOADED, WORK
from trunkline.core.search.legs import legs_of, put_routes, take_routes
from trunkline.core.search.parameters import SearchParameters
from trunkline.core.support.achieved import Achieved, achieved_by
from trunkline.core.support.chance import SEEDS

_WORK_TO_PLACE = 1000  # about, for one leg
_MOST_PENALTY = 1e9  # times the first


class Draft:
    """It is begun by `mend` or `build`, finished by `place`, and then improved by `anneal`.

    `first` keeps every rule but need not fit. There is room for routes as long as those in `given`.
    """

    def __init__(
        self,
        problem: Problem,
        costs: CostTable,
        first: Routing,
        given: Sequence[Routing],
        rng: np.random.Generator,
        parameters: SearchParameters,
        *,
        sharing: bool,
    ) -> None:
        self._problem, self._first, self._rng, self._p = problem, first, rng, parameters.starts
        self._costs = costs.of(build.kernel_links(problem))
        self._prices = self._building_prices = build.build_prices(problem, self._costs)
        longest = max(len(r) for routing in (first, *given) for each in routing for r in each)
        self._net = build.build_net(problem, self._costs, self._prices, longest, sharing=sharing)
        seed = int(rng.integers(1, SEEDS + 1))
        self._state = build.build_state(problem, self._costs, self._net, seed)
        self.legs = self._placed = self._net.legs
        self._first_penalties = list(self._prices.overload)
        # What the kernel is called with: the data itself, or under numba its handles.
        self._kernel: Any = entry
        self._handle: Callable[[Any], Any] = lambda data: data
        self._args: Sequence[Any] = (self._net, self._prices, self._state)
        self._building, self._moves = self._prices, parameters.moves

    def use_compiled(self, compiled: ModuleType) -> None:
        """Go on under numba."""
        self._kernel, self._handle = compiled.compiled_kernel(), compiled.Handle
        self._args = [self._handle(data) for data in self._args]
        self._net, self._prices, self._state = (handle.data for handle in self._args)
        self._building, self._moves = map(self._handle, (self._building_prices, self._moves))

    @property
    def work(self) -> int:
        """The kernel's work so far."""
        return int(self._state.tally[WORK])

    @property
    def counts(self) -> dict[str, Achieved]:
        """What each move has done."""
        return achieved_by(MOVES, self._state.counts)

    @property
    def best_cost(self) -> float:
        """That of the cheapest design that has fitted since `forget_best`, less the idle costs."""
        found = float(self._state.value[BEST])
        return found if found < INF else math.inf

    def best_routing(self) -> Routing | None:
        """That design's routes."""
        state = self._state
        return self._taken(state.best_route, state.best_length) if self.best_cost < INF else None

    def forget_best(self) -> None:
        """Let the next design that fits count as the best."""
        self._state.value[BEST] = INF

    def routing(self) -> Routing:
        """The routes as they are now, which need not fit."""
        return self._taken(self._state.route, self._state.length)

    def _taken(self, links: Sequence[int], lengths: Sequence[int]) -> Routing:
        return take_routes(self._problem, self._net, links, lengths, self._first)

    def mend(self, given: Routing) -> None:
        """Begin from these routes. Those that it lacks are to be placed at their true prices."""
        put_routes(self._problem, self._net, self._state, completed(given, self._first))
        lacks = np.array([not given.routes[demand] for demand, _ in legs_of(self._problem)])
        self._state.removed[:] = np.argsort(lacks, kind="stable").tolist()
        self._building_prices, self._building = self._prices, self._args[1]
        self._placed = int((~lacks).sum())
        if lacks.any():
            self._kernel.clear(*self._args)
            self._kernel.keep_routes(*self._args, self._placed)
        else:
            self._kernel.rebuild(*self._args)

    def build(self, backbone: Backbone) -> None:
        """Begin a new network, short legs first. The old routes stay, to fall back on."""
        net, p = self._net, self._p
        share = np.clip(p.legs_per_trunk_share / self.legs, p.least_trunk_share, p.most_trunk_share)
        share = 1.0 if len(backbone.links) else float(share)
        prices = build.trunks_only(self._problem, self._costs, self._prices, share, backbone)
        self._building_prices, self._building = prices, self._handle(prices)
        far = np.asarray(net.to_go)[np.asarray(net.source) * net.sites + net.target]
        shaken = far * np.exp(self._rng.normal(0.0, p.disorder, len(far)))
        spare = np.flatnonzero(net.is_spare)
        shaken[spare] = shaken[spare - 1]  # a shared backup follows its route
        self._state.removed[:] = np.argsort(shaken, kind="stable").tolist()
        self._kernel.clear(self._args[0], self._building, self._args[2])
        self._placed = 0

    @property
    def is_whole(self) -> bool:
        """Whether every leg has been placed."""
        return self._placed == self.legs

    def place(self, work: float) -> None:
        """Route more of the legs, for about this much work."""
        first, end = self._placed, min(self.legs, self._placed + 1 + int(work / _WORK_TO_PLACE))
        net, _, state = self._args
        self._kernel.construct(net, self._building, state, first, end, self._p.building_reach)
        self._placed = end
        if self.is_whole:
            self.finish()

    def finish(self) -> None:
        """Leave the legs that are still to place on their old routes."""
        self._kernel.finish_construction(*self._args)
        self._placed = self.legs

    def link_price(self) -> float:
        """What a link in use typically costs, or a trunk on it if that is less."""
        used = np.asarray(self._state.users) > 0
        trunk = np.median((np.asarray(self._net.rate) * self._prices.trunk)[used])
        paid = np.asarray(self._state.paid)[used].mean()
        return float(min(trunk, paid or math.inf) or self._state.value[COST] / used.sum() / 20)

    def anneal(self, work: int, setting: tuple[float, float, float, float]) -> None:
        """Try moves, at one point of a `Cooling`."""
        self._kernel.anneal(*self._args, self._moves, work, *setting)

    def punish_overloads(self, factor: float) -> None:
        """Raise the penalties, if some link is overloaded."""
        if self._state.tally[OVERLOADED]:
            self._prices.overload[:] = [factor * penalty for penalty in self._prices.overload]
            self._kernel.rebuild(*self._args)

    def relax_penalties(self, *, has_fitted: bool) -> None:
        """Put them back, unless nothing has fitted yet and they can still rise."""
        if has_fitted or self._prices.overload[0] > _MOST_PENALTY * self._first_penalties[0]:
            self._prices.overload[:] = self._first_penalties
