"""Demands that may be split. Those that leave one site can then be merged into one flow."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from trunkline.core.design import Design, Part, design_if_feasible, parts_of
from trunkline.core.exact.circuits import LinkCircuits
from trunkline.core.exact.flows import Flow, Loads
from trunkline.core.exact.network import Network, Step
from trunkline.core.exact.programme import Programme, times
from trunkline.core.problem import Demand, Route
from trunkline.core.routing.rules import limits_of
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.routing.walks import shortest_walks
from trunkline.core.routing.ways import ways_of
from trunkline.core.support.arrays import Floats

_MOST_ROUTES = 100_000  # listed for all demands together
_DUST = 1e-9  # of a demand


class DivisibleDemands:
    """The columns and rows of all demands with traffic, none of which has a backup.

    Flows are `merged` by source, or else each demand has its own, which gives a higher bound where
    demands are small beside the circuits. A demand with limits always has its own, over the routes
    that keep them. Those in `loose` have too many routes to list, and keep their limits only on
    average.
    """

    def __init__(
        self, network: Network, programme: Programme, links: Sequence[LinkCircuits], *, merged: bool
    ) -> None:
        self._network, self._programme, self._links = network, programme, links
        self._problem = problem = network.problem
        scheme = scheme_of(problem)
        self._splits, self._units = scheme.splits, scheme.in_units
        self._flows: list[tuple[Flow, list[int]]] = []
        self.loose: list[Demand] = []
        self.loads: Loads = defaultdict(list)
        carried = {index: d for index, d in enumerate(problem.demands) if d.volume}
        ruled = {i for i, d in carried.items() if self._is_ruled(d)}
        self._most_routes = _MOST_ROUTES // max(len(ruled), 1)
        if not self._splits:  # only a bound is wanted, so keep the programme small
            self._most_routes = min(self._most_routes, len(network.steps))
        for index in sorted(ruled if merged else carried):
            self._add_alone(index, carried.pop(index))
        for number, (source, members) in enumerate(self._by_source(carried), 1):
            self._add_merged(f"m{number}", source, members)
        for flow, _ in self._flows:
            flow.add_to(self.loads)
        for link in links:
            link.require_setup()

    def _is_ruled(self, demand: Demand) -> bool:
        return bool(demand.routes) or self._network.binds(limits_of(demand))

    def _by_source(self, demands: dict[int, Demand]) -> Iterator[tuple[int, list[int]]]:
        """Few groups of demands with an end in common. Where direction counts, it is the first."""
        ends = 2 if ways_of(self._problem).pooled else 1
        keys = {
            index: [(end, d.routing_unit if self._units else 0) for end in (d.a, d.b)[:ends]]
            for index, d in demands.items()
        }
        while keys:
            ((key, _),) = Counter(key for each in keys.values() for key in each).most_common(1)
            members = [index for index, each in keys.items() if key in each]
            keys = {index: each for index, each in keys.items() if key not in each}
            yield key[0], members

    def _flow(self, label: str, source: int, members: list[int], unit: float) -> Flow:
        unit = self._problem.demands[members[0]].routing_unit if self._units else unit
        flow = Flow(self._network, self._programme, label, source, unit=unit, whole=self._units)
        self._flows.append((flow, members))
        return flow

    def _amount(self, flow: Flow, volume: float) -> float:
        return round(volume / flow.unit) if self._units else volume / flow.unit

    def _add_merged(self, label: str, source: int, members: list[int]) -> None:
        demands = [self._problem.demands[index] for index in members]
        # A solver's tolerances are absolute, so the amounts are kept from 1 to 1000.
        unit = 1000.0 ** math.floor(math.log10(max(demand.volume for demand in demands)) / 3)
        flow = self._flow(label, source, members, unit)
        delivered: defaultdict[int, float] = defaultdict(float)
        for demand in demands:
            delivered[demand.a + demand.b - source] += self._amount(flow, demand.volume)
        steps = self._network.between(source, delivered)
        flow.over_steps(steps, delivered, sum(delivered.values()))

    def _add_alone(self, index: int, demand: Demand) -> None:
        network, limits = self._network, limits_of(demand)
        flow = self._flow(str(index + 1), demand.a, [index], demand.volume)
        total, steps = self._amount(flow, demand.volume), network.within(demand, limits)
        routes = network.listed(demand) if demand.routes else None
        if routes is None and network.binds(limits):
            routes = network.routes(demand, steps, self._most_routes)
            self.loose += [demand] * (routes is None)
        if routes is None:
            flow.over_steps(steps, {demand.b: total}, total)
            flow.limit(limits, total)
        else:
            flow.over_routes(routes, total, total, demand.routes)
        # Parts that cross a duplex link both ways could swap their ends and leave it out, unless
        # they have rules to keep. Only then must each way be taken alone.
        by_lane = self._splits and self._is_ruled(demand)
        using: Loads = defaultdict(list)
        for step, columns in flow.on.items():
            using[network.lane(step) if by_lane else (step.link, "")] += times(1 / total, columns)
        for (number, way), terms in using.items():
            link = self._links[number]
            name, need = f"{flow.label}_{link.name}{way}", demand.volume / link.share
            link.require_use(name, terms, need, whole=not self._splits)

    def encode(self, design: Design, values: Floats) -> None:
        """Write the design's parts into `values`."""
        for flow, members in self._flows:
            for index in members:
                way = 1 if self._problem.demands[index].a == flow.source else -1
                for route, volume in parts_of(self._problem, design, index):
                    flow.encode(route[::way], self._amount(flow, volume), values)

    def decode(self, values: Floats, idle: Sequence[Sequence[Route]]) -> Design | None:
        """The design that `values` route. Demands without traffic keep their `idle` routes."""
        demands, splits = self._problem.demands, {}
        values = values.round() if self._units else values
        for flow, members in self._flows:
            left = {step: values[x] * flow.unit for step, x in flow.steps.items() if values[x] > 0}
            for index in sorted(members, key=lambda index: -demands[index].volume):
                parts = [Part(r, float(values[x] * flow.unit)) for r, x in flow.routes.items()]
                parts = parts or list(_take_parts(demands[index], flow.source, left))
                splits[index] = _adding_up(parts, demands[index].volume)
        return design_if_feasible(self._problem, idle[0], None, splits)


def _take_parts(demand: Demand, source: int, left: dict[Step, float]) -> Iterator[Part]:
    """Take the demand out of a flow, widest route first, so that it has few parts."""
    wanted, way = demand.volume, 1 if demand.a == source else -1
    while wanted > _DUST * demand.volume:
        steps = _widest(source, demand.a + demand.b - source, left, wanted)
        if not steps:
            return
        volume = float(min(wanted, *(left[step] for step in steps)))
        wanted -= volume
        for step in steps:
            left[step] -= volume
        yield Part(tuple(step.link for step in steps)[::way], volume)


def _widest(source: int, sink: int, left: dict[Step, float], wanted: float) -> tuple[Step, ...]:
    """The route on which most of `wanted` is left, or none."""
    leaving = defaultdict(list)
    for step, amount in left.items():
        if amount > 0:
            leaving[step.tail].append((step.head, step, -amount))
    walks = shortest_walks(source, leaving.__getitem__, first=-wanted, extend=max)
    return next((steps for site, _, steps in walks if site == sink), ())


def _adding_up(parts: list[Part], volume: float) -> list[Part]:
    """Drop what is only a solver's rounding, and let the largest part make up the volume."""
    kept = sorted((p for p in parts if p.volume > _DUST * volume), key=lambda part: part.volume)
    if kept:
        rest = math.fsum(part.volume for part in kept[:-1])
        kept[-1] = Part(kept[-1].route, volume - rest)
    return kept
