"""One demand's shortest paths, and its traffic on each link, for those who ask where it goes."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache

from trunkline.core.problem import Demand, Route
from trunkline.core.routing.shortest import Routers
from trunkline.core.routing.ways import ways_of


class EvenPaths:
    """Where `routers` send a demand with nothing failed. It must be one that they carry."""

    def __init__(self, routers: Routers) -> None:
        self._problem, self._onward = routers.problem, cache(routers.onward)

    def paths(self, demand: Demand) -> Iterator[tuple[Route, float]]:
        """Each shortest path from its first site, and its share. There may be very many."""
        onward = self._onward(demand.b)
        waiting: list[tuple[int, Route, float]] = [(demand.a, (), 1.0)]
        while waiting:
            site, route, share = waiting.pop()
            if site == demand.b:
                yield route, share
            hops = onward.get(site, ())
            waiting += [(after, (*route, link), share / len(hops)) for link, after in hops[::-1]]

    def lanes(self, demand: Demand) -> dict[int, float]:
        """Its traffic on each way that it takes: 2i from link i's first site, and 2i + 1 back."""
        found: defaultdict[int, float] = defaultdict(float)
        links, ends = self._problem.links, [(demand.a, demand.b), (demand.b, demand.a)]
        for source, target in ends[: 1 + ways_of(self._problem).pooled]:
            onward, wave = self._onward(target), {source: demand.volume}
            while wave:
                arrived: defaultdict[int, float] = defaultdict(float)
                for site, volume in wave.items():
                    for link, after in (hops := onward.get(site, ())):
                        found[2 * link + (site != links[link].a)] += volume / len(hops)
                        arrived[after] += volume / len(hops)
                wave = arrived
        return found

    def links(self, demand: Demand) -> dict[int, float]:
        """Its traffic on each link that it crosses: the larger way, if it takes both."""
        found: dict[int, float] = {}
        for lane, volume in self.lanes(demand).items():
            found[lane // 2] = max(volume, found.get(lane // 2, 0.0))
        return found
