"""Some of a problem's links, with the traffic that crosses them, as a small problem of its own."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from trunkline.core.problem import Demand, Problem, Route
from trunkline.core.routing.restrictions import allowed_routes
from trunkline.core.routing.rules import route_latency
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.routing.ways import lanes_of, ways_of
from trunkline.core.split.lanes import Lanes, Path, Shares
from trunkline.core.split.loading import Loading, Parts
from trunkline.core.support.arrays import Floats

_LATENCY_STEP = 1.25


class _Stretch(NamedTuple):
    """Traffic of one demand that takes the links `before` the region, and those `after` it."""

    demand: int
    before: Route
    after: Route
    turned: bool  # it runs against its flow, which makes no difference to the loads


class _Terms(NamedTuple):
    """The ends and rules that stretches must share to be routed as one flow."""

    a: int
    b: int
    max_hops: int | None
    max_latency: float | None
    routes: tuple[Route, ...]
    routing_unit: float


class Region:
    """`problem` has the given `links`. Its demands are the *flows*: the stretches of routes on
    those links, merged where they share their ends and rules.

    A route that comes back to the region is free to move only in its longest stretch. What cannot
    move is the `fixed` load of each lane. A demand without parts is taken from end to end.
    """

    def __init__(self, loading: Loading, links: Sequence[int]) -> None:
        self._loading, self._whole, self.links = loading, loading.problem, links
        self._position = {link: at for at, link in enumerate(links)}
        self._stretches: defaultdict[_Terms, dict[_Stretch, float]] = defaultdict(dict)
        self._unmoved: defaultdict[int, Parts] = defaultdict(dict)
        self._fixed: Floats = np.zeros((len(links), 2))
        on = (loading.on.get(2 * link + back, ()) for link in links for back in (0, 1))
        crossing = {index for each in on for index, _ in each}
        for index in sorted(crossing):
            for route, volume in loading.parts[index].items():
                self._cut_out(index, route, volume)
        for index, demand in enumerate(self._whole.demands) if not loading.carried else ():
            if demand.volume:
                self._add(_Stretch(index, (), (), False), demand.a, demand.b, demand.volume, 0.0)
        self._members = list(self._stretches.values())
        self.problem = self._small_problem()
        self.lanes = Lanes(self.problem)
        self.fixed: Floats = self._fixed[:, : self.lanes.ways].ravel()
        self.volume: Floats = np.array([demand.volume for demand in self.problem.demands])
        self.work = 60 * (len(links) + len(self._members) + sum(map(len, self._members)))

    def _cut_out(self, index: int, route: Route, volume: float) -> None:
        demand, first, last, at = self._whole.demands[index], 0, 0, 0
        for inside, run in groupby(route, self._position.__contains__):
            count = len(list(run))
            if inside and count > last - first and (count == len(route) or not demand.routes):
                first, last = at, at + count
            at += count
        for at, lane in enumerate(lanes_of(self._whole, demand, route)):
            if not first <= at < last and lane // 2 in self._position:
                self._fixed[self._position[lane // 2], lane % 2] += volume
        if first == last:
            self._unmoved[index][route] = volume
            return
        stops = self._whole.stops(demand, route)
        taken = route_latency(self._whole, route[first:last]) if demand.max_latency else 0.0
        stretch = _Stretch(index, route[:first], route[last:], False)
        self._add(stretch, stops[first], stops[last], volume, taken)

    def _add(self, stretch: _Stretch, a: int, b: int, volume: float, taken: float) -> None:
        demand, outside = self._whole.demands[stretch.demand], stretch.before + stretch.after
        if ways_of(self._whole).pooled and b < a and not demand.routes:
            a, b, stretch = b, a, stretch._replace(turned=True)
        hops, latency = demand.max_hops and demand.max_hops - len(outside), demand.max_latency
        if latency is not None and outside:
            latency = max(latency - route_latency(self._whole, outside), taken)
            if taken:  # a little less room, so that more stretches share their terms
                latency = taken * _LATENCY_STEP ** int(math.log(latency / taken, _LATENCY_STEP))
        members = self._stretches[_Terms(a, b, hops, latency, demand.routes, demand.routing_unit)]
        members[stretch] = members.get(stretch, 0.0) + volume

    def _small_problem(self) -> Problem:
        whole = self._whole
        links = [whole.links[index] for index in self.links]
        pairs = [(link.a, link.b) for link in links] + [(t.a, t.b) for t in self._stretches]
        sites = sorted({site for pair in pairs for site in pair})
        number = {site: at for at, site in enumerate(sites)}
        demands = tuple(
            Demand(
                str(flow),
                number[terms.a],
                number[terms.b],
                math.fsum(members.values()),
                max_hops=terms.max_hops,
                max_latency=terms.max_latency,
                routes=self._listed(whole.demands[next(iter(members)).demand]),
                routing_unit=terms.routing_unit,
            )
            for flow, (terms, members) in enumerate(self._stretches.items())
        )
        return replace(
            whole,
            sites=tuple(whole.sites[site] for site in sites),
            links=tuple(replace(link, a=number[link.a], b=number[link.b]) for link in links),
            demands=demands,
        )

    def _listed(self, demand: Demand) -> tuple[Route, ...]:
        return tuple(
            tuple(self._position[link] for link in route)
            for route in allowed_routes(self._whole, demand)
            if all(link in self._position for link in route)
        )

    def loads(self) -> Floats:
        """Each lane's whole load, as things stand."""
        on, ways = self._loading.on, range(self.lanes.ways)
        return np.array([sum(on[2 * link + back].values()) for link in self.links for back in ways])

    def hand_out(self, flow: int, shares: Shares) -> list[tuple[_Stretch, Shares]]:
        """Divide a flow's paths among its stretches. The large ones stay whole where they fit."""
        members = self._members[flow]
        if len(shares) == 1:
            return [(stretch, dict.fromkeys(shares, v)) for stretch, v in members.items()]
        room, small = dict(shares), 1e-13 * self.volume.item(flow)
        handed, too_large = [], []
        for stretch, volume in sorted(members.items(), key=lambda item: -item[1]):
            fitting = [path for path in room if room[path] >= volume - small]
            if fitting:
                room[path := min(fitting, key=room.__getitem__)] -= volume
                handed.append((stretch, {path: volume}))
            else:
                too_large.append((stretch, volume))
        for stretch, volume in too_large:
            taken: Shares = {}
            for path in sorted(room, key=room.__getitem__, reverse=True):
                if not taken or min(volume, room[path]) > small:
                    taken[path] = min(volume, room[path])
                    volume, room[path] = volume - taken[path], room[path] - taken[path]
            handed.append((stretch, taken))
        return handed

    def changes(self, routed: Iterable[Shares]) -> dict[int, Parts]:
        """The parts of the demands that differ when each flow takes these shares."""
        found = defaultdict(dict, {index: dict(parts) for index, parts in self._unmoved.items()})
        for flow, shares in enumerate(routed):
            for stretch, taken in self.hand_out(flow, shares):
                parts = found[stretch.demand]
                for path, volume in taken.items():
                    route = self._route(stretch, path)
                    parts[route] = parts.get(route, 0.0) + volume
                    self.work += 25
        in_units = scheme_of(self._whole).in_units
        exact = ((i, _exact(self._whole.demands[i], p, in_units)) for i, p in found.items())
        return {index: parts for index, parts in exact if parts != self._loading.parts[index]}

    def _route(self, stretch: _Stretch, path: Path) -> Route:
        inside = [self.links[lane // self.lanes.ways] for lane in path]
        route = (*stretch.before, *(inside[::-1] if stretch.turned else inside), *stretch.after)
        if len(route) == len(path):
            return route
        # The new stretch may meet the rest of the route. Leaving out the loop only saves.
        stops = self._whole.stops(self._whole.demands[stretch.demand], route)
        last_visit, at, kept = {site: at for at, site in enumerate(stops)}, 0, []
        while (at := last_visit[stops[at]]) < len(route):
            kept.append(route[at])
            at += 1
        return tuple(kept)


def _exact(demand: Demand, parts: Parts, in_units: bool) -> Parts:
    """The same parts without the noise of arithmetic, adding up to the demand."""
    if len(parts) == 1:
        return dict.fromkeys(parts, demand.volume)
    largest, unit, exact = max(parts, key=parts.__getitem__), demand.routing_unit, {}
    for route, volume in parts.items():
        neat = round(volume / unit) * unit if in_units else float(f"{volume:.9g}")
        if not in_units and abs(neat - volume) > 1e-13 * demand.volume:
            neat = volume
        if neat > 0 and route != largest:
            exact[route] = neat
    rest = demand.volume - math.fsum(exact.values())
    if math.fsum([neat := float(f"{rest:.12g}"), *exact.values()]) == demand.volume:
        rest = neat
    return {largest: rest} | exact
