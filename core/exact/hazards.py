"""Failures in the programme: which of them cut a flow, and the loads while shared backups carry."""

from collections import defaultdict
from collections.abc import Sequence

from trunkline.core.design import Design
from trunkline.core.exact.circuits import LinkCircuits
from trunkline.core.exact.flows import Flow, Loads, by_link
from trunkline.core.exact.network import Network
from trunkline.core.exact.programme import Programme, Terms, times
from trunkline.core.problem import Demand, Problem, Route
from trunkline.core.routing.rules import Hazard, hazards_of
from trunkline.core.support.arrays import Floats


def possible_failures(problem: Problem) -> list[Hazard]:
    """Everything whose failure could cut a route."""
    links = [(index, link) for index, link in enumerate(problem.links) if link.allowed]
    found = {Hazard("link", index) for index, _ in links}
    found.update(Hazard("risk", name) for _, link in links for name in problem.risks_of(link))
    if problem.disjoint == "site":
        found.update(Hazard("site", at) for at, site in enumerate(problem.sites) if site.transit)
    return sorted(found)


def takes_down(problem: Problem, failure: Hazard, index: int) -> bool:
    """Whether the failure leaves the link at `index` of no use."""
    link = problem.links[index]
    return (
        failure.key
        in {"link": (index,), "risk": problem.risks_of(link), "site": (link.a, link.b)}[
            failure.kind
        ]
    )


class Exposure:
    """For each failure, the columns in `cut` sum to 1 if it cuts the flow, and otherwise to 0."""

    def __init__(self, network: Network, programme: Programme, demand: Demand, flow: Flow) -> None:
        self._problem, self._demand = network.problem, demand
        self.cut: defaultdict[Hazard, list[int]] = defaultdict(list)
        self._risks: dict[Hazard, int] = {}
        for route, column in flow.routes.items():
            for hazard in sorted(hazards_of(self._problem, demand, route)):
                self.cut[hazard].append(column)
        for step, column in flow.steps.items():
            self.cut[Hazard("link", step.link)].append(column)
            if self._problem.disjoint == "site" and step.tail != demand.a:
                self.cut[Hazard("site", step.tail)].append(column)
        groups: defaultdict[Hazard, dict[int, list[int]]] = defaultdict(dict)
        for index, columns in by_link([flow]).items() if flow.steps else ():
            for name in self._problem.risks_of(self._problem.links[index]):
                groups[Hazard("risk", name)][index] = columns
        for hazard, links in groups.items():
            label = f"{flow.label}_{network.number(hazard)}"
            self._risks[hazard] = exposed = programme.column(f"g_{label}")
            self.cut[hazard].append(exposed)
            for index, columns in links.items():
                terms = [*times(1.0, columns), (exposed, -1.0)]
                programme.require(f"group_{label}_{index + 1}", terms, "<=", 0)
            every = times(1.0, (column for columns in links.values() for column in columns))
            programme.require(f"group_{label}", [*every, (exposed, -1.0)], ">=", 0)

    def encode(self, route: Route, values: Floats) -> None:
        """Write the risk groups that the route is in into `values`."""
        for hazard in hazards_of(self._problem, self._demand, route) & self._risks.keys():
            values[self._risks[hazard]] = 1.0


class FailureStates:
    """For each failure, a column for each demand and step: whether it is there meanwhile.

    A protected demand's columns must form a flow. Whole routes would do so anyway, but fractions
    of routes would not, and would seem to need almost no spare capacity.
    """

    def __init__(self, network: Network, programme: Programme) -> None:
        self._network, self._programme, self._problem = network, programme, network.problem
        self._loads: dict[Hazard, Loads] = {
            hazard: defaultdict(list) for hazard in possible_failures(self._problem)
        }
        self._meanwhile: dict[tuple[int, Hazard], Flow] = {}
        self._order: dict[int, dict[int, int]] = {}

    def _name(self, hazard: Hazard) -> str:
        return f"{'g' if hazard.kind == 'risk' else hazard.kind[0]}{self._network.number(hazard)}"

    def add(self, index: int, exposure: Exposure, flows: Sequence[Flow]) -> None:
        """Put a demand into every state. `flows` are its route and any backup."""
        demand = self._problem.demands[index]
        if flows[0].steps:
            self._forbid_loops(index, flows[0])
        for hazard, loads in self._loads.items():
            if hazard in (Hazard("site", demand.a), Hazard("site", demand.b)):
                continue
            if cut := exposure.cut.get(hazard):
                self._during(index, hazard, cut, flows).add_to(loads)
            else:
                flows[0].add_to(loads)

    def _forbid_loops(self, index: int, flow: Flow) -> None:
        """Sites are numbered along the route (Miller, Tucker and Zemlin, 1960).

        Otherwise a loop apart from the route would let a failure move a demand that it does not
        cut, and so free capacity that is really in use.
        """
        size, programme = len(self._problem.sites), self._programme
        order = self._order[index] = {
            site: programme.column(f"o_{flow.label}_{site + 1}", upper=size - 1, whole=False)
            for site in sorted({end for step in flow.steps for end in (step.tail, step.head)})
        }
        for step, x in flow.steps.items():
            terms = [(order[step.tail], 1.0), (order[step.head], -1.0), (x, float(size))]
            programme.require(f"order_{programme.names[x][2:]}", terms, "<=", size - 1)

    def _during(self, index: int, hazard: Hazard, cut: list[int], flows: Sequence[Flow]) -> Flow:
        demand, programme = self._problem.demands[index], self._programme
        label = f"{index + 1}{self._name(hazard)}"
        during = self._meanwhile[index, hazard] = Flow(
            self._network, programme, label, demand.a, unit=demand.volume, whole=False, priced=False
        )
        either = dict.fromkeys(step for flow in flows for step in flow.on)
        steps = [step for step in either if not takes_down(self._problem, hazard, step.link)]
        during.over_steps(steps, {demand.b: 1} if demand.protect else None)
        # The route's steps are loaded unless it is cut, and the backup's if it is.
        rules: list[tuple[str, Terms, int]] = [("stay", times(1.0, cut), 0)]
        rules += [("move", times(-1.0, cut), -1)]
        for step, there in during.steps.items():
            for flow, (rule, when, bound) in zip(flows, rules, strict=False):
                if step in flow.on:
                    terms = [(there, 1.0), *times(-1.0, flow.on[step]), *when]
                    programme.require(f"{rule}_{programme.names[there][2:]}", terms, ">=", bound)
        return during

    def require_fit(self, links: Sequence[LinkCircuits]) -> None:
        """Every state's loads fit."""
        for hazard, loads in self._loads.items():
            for (index, way), load in sorted(loads.items()):
                link = links[index]
                name = f"fit_{link.name}{way}_{self._name(hazard)}"
                link.require_fit(name, load, link.failure_share)

    def encode(self, design: Design, values: Floats) -> None:
        """Write where the design's demands are in each state into `values`."""
        problem = self._problem
        for index, order in self._order.items():
            stops = problem.stops(problem.demands[index], design.routes[index])
            for place, site in enumerate(stops):
                values[order[site]] = place
        for (index, hazard), flow in self._meanwhile.items():
            route = design.routes[index]
            is_cut = hazard in hazards_of(problem, problem.demands[index], route)
            flow.encode(design.backups[index] if is_cut else route, 1.0, values)
