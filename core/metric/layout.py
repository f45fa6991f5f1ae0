"""The links that are up and their metrics, with loads and prices that follow each change."""

from collections.abc import Callable
from heapq import heappop, heappush
from types import ModuleType
from typing import Any

from trunkline.core.metric.build import build_net, empty_state
from trunkline.core.metric.candidates import Candidates, Chosen
from trunkline.core.metric.kernel import entry
from trunkline.core.metric.kernel.data import (
    BLUR,
    BREACH,
    COST,
    DOWN,
    IDLE,
    OVERLOADED,
    PENALTY,
    SCORE,
    SIDE,
    WORK,
    State,
)
from trunkline.core.metric.parameters import Parameters
from trunkline.core.search.kernel.data import INF

_SPARE_SLOTS_PER_SITE = 3
_OVERLOAD_AT_ONCE = 0.05


class Layout:
    """Call `begin`, and then `attempt` and `conclude` in turn.

    `metric` has the links that are up, which are also listed in `up` and, by site, in `at`.
    """

    def __init__(self, candidates: Candidates, parameters: Parameters) -> None:
        self._candidates = candidates
        trust = parameters.near_trust, parameters.far_trust
        self._net = build_net(candidates.problem, candidates.costs, candidates.roots, trust)
        self._prices = candidates.prices._replace(overload=list(candidates.prices.overload))
        # What the kernel is called with: the data itself, or under numba its handles.
        self._kernel: Any = entry
        self._handle: Callable[[Any], Any] | None = None
        self._state = empty_state(self._net, 0)
        self._args: tuple[Any, ...] = (self._net, self._prices, self._state)
        self._change: Chosen = {}
        self._clear(0)

    def use_compiled(self, compiled: ModuleType) -> None:
        """Go on under numba."""
        self._kernel, self._handle = compiled.compiled_kernel(), compiled.Handle
        self._args = compiled.Handle(self._net), compiled.Handle(self._prices)
        self._net, self._prices = (handle.data for handle in self._args)
        self._hold(self._state)

    def _clear(self, slots: int) -> None:
        self.metric: Chosen = {}
        self.up: list[int] = []
        self.at: list[list[int]] = [[] for _ in range(self._net.sites)]
        self._slot: dict[int, int] = {}
        self._free = list(range(slots))
        state = empty_state(self._net, slots)
        state.tally[WORK] = int(self._state.tally[WORK]) + self._net.roots * self._net.sites
        state.value[PENALTY] = float(self._state.value[PENALTY] or self._prices.overload[0])
        self._hold(state)

    def _hold(self, state: State) -> None:
        self._state, self._args = state, (*self._args[:2], state)
        if self._handle:
            held = self._handle(state._replace(heap=[0] * (2 * len(state.crossing) + 1)))
            self._state, self._args = held.data, (*self._args[:2], held)

    def begin(self, chosen: Chosen) -> None:
        """Start again from these links, which must give every demand its paths."""
        self._clear(len(chosen) + _SPARE_SLOTS_PER_SITE * self._net.sites + 8)
        score = self.attempt(chosen, INF)
        assert score < INF, "a start must survive every failure"
        self.conclude(True)

    @property
    def work(self) -> int:
        """The work done so far."""
        return int(self._state.tally[WORK])

    @property
    def score(self) -> float:
        """What the search minimises: blurred prices, and penalties for broken rules."""
        return float(self._state.value[SCORE])

    @property
    def cost(self) -> float:
        """The true cost, without what the links cost when idle."""
        return float(self._state.value[COST])

    @property
    def is_feasible(self) -> bool:
        """Whether every load fits and every limit is kept."""
        return not (self._state.tally[OVERLOADED] or self._state.value[BREACH])

    def need(self, link: int) -> float:
        """The normal load that would need as much capacity as the link's worst state does."""
        return float(self._state.need[self._state.tally[SIDE]][self._slot[link]])

    def paid(self, link: int) -> float:
        """What the link's circuits cost."""
        return float(self._state.cost[self._slot[link]])

    def distance(self, root: int, site: int) -> int:
        """The sum of the metrics from a site to the root with this number."""
        return int(self._state.distance[self._state.row[root]][site])

    def path(self, root: int, site: int) -> list[int]:
        """The links of one such path."""
        state, links = self._state, []
        via = state.via[state.row[root]]
        while (arc := via[site]) >= 0:
            links.append(int(state.link[arc >> 1]))
            site = state.head[arc]
        return links

    def trouble(self) -> list[int]:
        """The links that are overloaded, or on a path that is too long."""
        net, state = self._net, self._state
        links = [link for link in self.up if state.is_over[self._slot[link]]]
        for root in (root for root in range(net.roots) if state.breach[state.row[root]]):
            for limit in range(net.limit_start[root], net.limit_start[root + 1]):
                path = self.path(root, net.limit_site[limit])
                delay = sum(net.latency[link] for link in path)
                if len(path) > net.hop_limit[limit] or delay > net.latency_limit[limit]:
                    links += path
                state.tally[WORK] += 20
        return links

    def rescore(self, blur: float, penalty: float) -> None:
        """Set how far the step prices are blurred, and what a broken limit pays.

        An overload pays the same for each average demand too many. It pays little just for being
        there, or spreading it over more links would seem worse.
        """
        self._state.value[BLUR], self._state.value[PENALTY] = blur, penalty
        at_once, by_unit = self._candidates.prices.overload
        self._prices.overload[:] = [_OVERLOAD_AT_ONCE * penalty, by_unit / at_once * penalty]
        self._kernel.rescore(*self._args)

    def attempt(self, change: Chosen, limit: float, *, is_idle: bool = False) -> float:
        """The score with this change, as the kernel's `attempt` gives it."""
        candidates, self._change = self._candidates, {}
        if len(change) > len(self._free):  # a network this dense has no need of more links
            change = {link: metric for link, metric in change.items() if link in self._slot}
        for link, chosen in change.items():
            if link not in self._slot:
                self._slot[link] = heappop(self._free)
            metric, reverse = candidates.both_ways(link, chosen) if chosen else (DOWN, DOWN)
            ends = candidates.a[link], candidates.b[link]
            self._kernel.stage(
                self._args[2], self._slot[link], link, *ends, metric, reverse or DOWN
            )
            self._change[link] = chosen and metric
        return float(self._kernel.attempt(*self._args, limit, is_idle))

    def conclude(self, accept: bool) -> None:
        """Make the attempted change, which must have been within its limit, or drop it."""
        self._kernel.conclude(*self._args, accept)
        for link, metric in self._change.items():
            if accept:
                self._list(link, metric)
            if link not in self.metric:
                heappush(self._free, self._slot.pop(link))

    def prune(self) -> None:
        """Take down the links that carry nothing in any state."""
        if self._state.tally[IDLE]:
            idle = [link for link in self.up if self.need(link) <= self._net.noise]
            self.attempt(dict.fromkeys(idle, 0), INF, is_idle=True)
            self.conclude(True)

    def _list(self, link: int, metric: int) -> None:
        lists = self.up, self.at[self._candidates.a[link]], self.at[self._candidates.b[link]]
        if not metric:
            del self.metric[link]
            for links in lists:
                links.remove(link)
            return
        for links in () if link in self.metric else lists:
            links.append(link)
        self.metric[link] = metric
