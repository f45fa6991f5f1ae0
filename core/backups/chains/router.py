"""Routes for a network of chains."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import combinations, pairwise
from typing import NamedTuple

from trunkline.core.backups.chains.pairs import Step, cheapest_routes
from trunkline.core.backups.parameters import ChainParameters
from trunkline.core.backups.terrain import Terrain
from trunkline.core.problem import Demand, Route
from trunkline.core.routing.feasibility import Routing
from trunkline.core.routing.rules import route_latency
from trunkline.core.routing.ways import lane_from, lanes_of

_WORK_PER_WAY = 14


class Chain(NamedTuple):
    """Its sites in order between its homes, and the load for which its links are sized."""

    stops: tuple[int, ...]
    load: float


class _Way(NamedTuple):
    """One direction of a link, with the capacity that is planned for it and its price."""

    site: int
    onward: int
    link: int
    lane: int
    size: float
    price: float


class ChainRouter:
    """A `Router`. A demand keeps to the core and to the chains that its two sites hang from.

    There it takes the routes that crowd the planned circuits least. Backups count as dedicated.
    """

    def __init__(
        self, terrain: Terrain, chains: list[Chain], core: list[int], p: ChainParameters
    ) -> None:
        self._terrain, self._problem, self._p = terrain, terrain.problem, p
        self._chain_of = {site: chain for chain in chains for site in chain.stops[1:-1]}
        self._ways = {chain: list(self._ways_along(chain)) for chain in chains}
        self._core_ways = list(self._plan(combinations(core, 2), self._problem.traffic))
        self._load: defaultdict[int, float] = defaultdict(float)
        self._routes: list[list[Route]] = [[] for _ in self._problem.demands]
        self.work = 0

    def _ways_along(self, chain: Chain) -> Iterator[_Way]:
        is_spur = chain.stops[0] == chain.stops[2]
        return self._plan(pairwise(chain.stops), chain.load * (1 + is_spur))

    def _plan(self, pairs: Iterable[tuple[int, int]], load: float) -> Iterator[_Way]:
        prices = self._terrain.prices
        level = min(int(prices.loads.searchsorted(load)), len(prices.loads) - 1)
        for a, b in pairs:
            if (link := int(prices.link[a, b])) >= 0:
                cell = level, prices.kind[a, b]
                size, price = float(self._terrain.step_sizes[cell]), float(prices.price[cell])
                for site, onward in ((a, b), (b, a)):
                    lane = lane_from(self._problem, link, site)
                    yield _Way(site, onward, link, lane, size, price)

    def improving(self) -> Iterator[bool]:
        demands = self._problem.demands
        order = sorted(range(len(demands)), key=lambda index: -demands[index].volume)
        for number in range(self._p.routing_passes):
            for index in (index for index in order if demands[index].volume):
                self._reroute(index, demands[index])
                yield number > 0

    def _reroute(self, index: int, demand: Demand) -> None:
        self._carry(demand, self._routes[index], -demand.volume)
        exits: defaultdict[int, list[tuple[int, Step, float]]] = defaultdict(list)
        for ways in (self._core_ways, *map(self._ways.__getitem__, self._above(demand))):
            self.work += _WORK_PER_WAY * len(ways)
            for way in ways:
                exits[way.site].append((way.onward, (way.link, way.site), self._toll(way, demand)))
        self._routes[index] = routes = cheapest_routes(self._problem, demand, exits)
        if demand.max_latency is not None:
            routes.sort(key=lambda route: route_latency(self._problem, route))
        self._carry(demand, routes, demand.volume)

    def _carry(self, demand: Demand, routes: list[Route], volume: float) -> None:
        for route in routes:
            for lane in lanes_of(self._problem, demand, route):
                self._load[lane] += volume

    def _above(self, demand: Demand) -> list[Chain]:
        chain_of = self._chain_of.get
        found = [c for c in dict.fromkeys((chain_of(demand.a), chain_of(demand.b))) if c]
        for chain in found:
            for home in (chain.stops[0], chain.stops[-1]):
                if (above := chain_of(home)) and above not in found:
                    found.append(above)
        return found

    def _toll(self, way: _Way, demand: Demand) -> float:
        before = max(self._load[way.lane], 0.0) / way.size
        after, power = before + demand.volume / way.size, self._p.crowding_power
        crowding: float = min(after, 1.0) ** power - min(before, 1.0) ** power
        overflow = max(after - max(before, 1.0), 0.0)
        return way.price * (after - before + crowding + self._p.overflow_toll * overflow)

    def routing(self) -> Routing:
        pairs = [[*routes, (), ()] for routes in self._routes]
        return Routing([pair[0] for pair in pairs], [pair[1] for pair in pairs])
