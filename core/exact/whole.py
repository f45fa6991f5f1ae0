"""Demands that are not split: a binary flow for each route, and for each backup."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from trunkline.core.design import Design, design_if_feasible
from trunkline.core.exact.circuits import LinkCircuits
from trunkline.core.exact.flows import Flow, Loads, by_link
from trunkline.core.exact.hazards import Exposure, FailureStates
from trunkline.core.exact.network import Network
from trunkline.core.exact.programme import Programme, times
from trunkline.core.pricing.staircase import SLACK
from trunkline.core.problem import Demand, Route
from trunkline.core.routing.paths import split_flow
from trunkline.core.routing.restrictions import has_limit
from trunkline.core.routing.rules import limits_of, route_latency
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.support.arrays import Floats


class WholeDemands:
    """The columns and rows of all demands with traffic. `loads` is the normal state.

    If `tight`, steps that a demand cannot take are left out, and a demand whose limits leave it
    few routes chooses among those, which gives a higher bound than a row for each limit does.
    """

    def __init__(
        self, network: Network, programme: Programme, links: Sequence[LinkCircuits], tight: bool
    ) -> None:
        self._network, self._programme, self._links, self._tight = network, programme, links, tight
        self._problem = problem = network.problem
        shared = scheme_of(problem).sized_by_failures
        self._failures = FailureStates(network, programme) if shared else None
        self._has_risks = problem.has_risks
        self._flows: dict[int, list[Flow]] = {}
        self._exposures: dict[int, list[Exposure]] = {}
        self.loads: Loads = defaultdict(list)
        for index, demand in enumerate(problem.demands):
            if demand.volume:
                self._add_demand(index, demand)
        if self._failures:
            self._failures.require_fit(links)

    def _add_demand(self, index: int, demand: Demand) -> None:
        name, programme = str(index + 1), self._programme
        flows = self._flows[index] = list(self._flows_of(name, demand))
        for flow in flows[:1] if self._failures else flows:
            flow.add_to(self.loads)
        for number, columns in by_link(flows).items():
            link, using = self._links[number], times(1.0, columns)
            link.require_use(f"{name}_{link.name}", using, self._need(demand, link))
            if demand.protect and link.setup is None:
                programme.require(f"apart_{name}_{link.name}", using, "<=", 1)
        if not (demand.protect or self._failures):
            return
        exposures = [Exposure(self._network, programme, demand, flow) for flow in flows]
        self._exposures[index] = exposures
        for hazard in dict.fromkeys(h for each in exposures for h in each.cut if demand.protect):
            if hazard.kind != "link":
                cut = [column for each in exposures for column in each.cut.get(hazard, ())]
                row = f"{hazard.kind}_{name}_{self._network.number(hazard)}"
                programme.require(row, times(1.0, cut), "<=", 1)
        if self._failures:
            self._failures.add(index, exposures[0], flows)

    def _need(self, demand: Demand, link: LinkCircuits) -> float:
        """The least capacity that a link on the demand's route or backup has."""
        spare = self._failures and demand.protect
        return demand.volume / (link.failure_share if spare else link.share)

    def _flows_of(self, name: str, demand: Demand) -> Iterator[Flow]:
        """Where no rule tells a route from its backup, they are one flow of two."""
        limited = has_limit(demand) or has_limit(demand, backup=True)
        if demand.protect and (limited or self._has_risks or self._failures):
            yield self._flow(name, demand, 1, backup=False)
            yield self._flow(f"{name}b", demand, 1, backup=True)
        else:
            yield self._flow(name, demand, 1 + demand.protect, backup=False)

    def _flow(self, label: str, demand: Demand, units: int, backup: bool) -> Flow:
        network, limits = self._network, limits_of(demand, backup=backup)
        priced = not (backup and self._failures)
        flow = Flow(network, self._programme, label, demand.a, unit=demand.volume, priced=priced)
        steps = network.between(demand.a, [demand.b])
        routes = network.listed(demand, backup=backup) if demand.routes else None
        if self._tight and routes is None:
            steps = [
                step
                for step in network.within(demand, limits)
                if self._need(demand, link := self._links[step.link]) <= link.most + SLACK
            ]
            if network.binds(limits):
                routes = network.routes(demand, steps, 2 * len(steps), backup=backup)
        if routes is None:
            flow.over_steps(steps, {demand.b: units})
            flow.limit(limits)
        else:
            flow.over_routes(routes, units, 1.0, demand.routes)
        return flow

    def encode(self, design: Design, values: Floats) -> None:
        """Write the design's routes into `values`."""
        for index, flows in self._flows.items():
            protect = self._problem.demands[index].protect
            for leg, route in enumerate(
                (design.routes[index], design.backups[index])[: 1 + protect]
            ):
                flows[-leg].encode(route, 1.0, values)
                if index in self._exposures:
                    self._exposures[index][-leg].encode(route, values)
        if self._failures:
            self._failures.encode(design, values)

    def decode(self, values: Floats, idle: Sequence[Sequence[Route]]) -> Design | None:
        """The design that `values` route. Demands without traffic keep their `idle` routes."""
        legs = [list(leg) for leg in idle]
        for index, flows in self._flows.items():
            routes = (route for flow in flows for route in self._routes(index, flow, values))
            for leg, route in zip(legs, routes, strict=False):
                leg[index] = route
        return design_if_feasible(self._problem, legs[0], legs[1])

    def _routes(self, index: int, flow: Flow, values: Floats) -> list[Route]:
        steps = [(step.link, step.tail) for step, x in flow.steps.items() if values[x] > 0.5]
        chosen = [route for route, column in flow.routes.items() if values[column] > 0.5]
        return chosen or split_flow(self._problem, self._problem.demands[index], steps)

    def forbid_near_misses(self, values: Floats) -> None:
        """Add a row against each load and latency in `values` that passes only by tolerance."""
        for link in self._links:
            link.forbid_overload(values)
        for index, (flow, *_) in self._flows.items():
            demand = self._problem.demands[index]
            for route in self._routes(index, flow, values) if flow.steps else ():
                if route_latency(self._problem, route) > limits_of(demand).latency:
                    on = [flow.steps[step] for step in self._network.steps_of(demand.a, route)]
                    name = f"slow_{len(self._programme.rows)}"
                    self._programme.require(name, times(1.0, on), "<=", len(on) - 1)
