"""The columns that take traffic from one site to others: one for each step, or for each route."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from trunkline.core.exact.network import Network, Step
from trunkline.core.exact.programme import Programme, Terms, times
from trunkline.core.problem import Route
from trunkline.core.routing.rules import Limits
from trunkline.core.support.arrays import Floats

Loads = defaultdict[tuple[int, str], Terms]
"""For each lane, the columns that load it and the traffic in one unit of each."""


class Flow:
    """Traffic from `source`, in columns that each count `unit`s of it.

    `on` has the columns that cross each step. Unless the flow is `priced`, it is not charged the
    links' cost for each unit carried.
    """

    def __init__(
        self,
        network: Network,
        programme: Programme,
        label: str,
        source: int,
        *,
        unit: float,
        whole: bool = True,
        priced: bool = True,
    ) -> None:
        self._network, self._programme, self._whole = network, programme, whole
        self._price = unit * priced
        self.label, self.source, self.unit = label, source, unit
        self.steps: dict[Step, int] = {}
        self.routes: dict[Route, int] = {}
        self.on: dict[Step, list[int]] = {}

    def over_steps(
        self,
        steps: Iterable[Step],
        delivered: Mapping[int, float] | None,
        most: float = 1.0,
    ) -> None:
        """At `most` so many units on each step, and so many `delivered` at each site, if given."""
        problem = self._network.problem
        balance: list[Terms] = [[] for _ in problem.sites]
        for step in steps:
            name = f"x_{self.label}_{step.link + 1}{'r' * self._network.is_reversed(step)}"
            self.steps[step] = column = self._column(name, [step], most)
            balance[step.tail].append((column, 1.0))
            balance[step.head].append((column, -1.0))
        if delivered is None:
            return
        for site, terms in enumerate(balance):
            out = sum(delivered.values()) if site == self.source else -delivered.get(site, 0)
            self._programme.require(f"flow_{self.label}_{site + 1}", terms, "=", out)

    def over_routes(
        self, routes: Sequence[Route], total: float, most: float, numbered: Sequence[Route] = ()
    ) -> None:
        """Send `total` units, with at `most` so many on a route. Names follow `numbered`."""
        number = {route: n for n, route in enumerate(dict.fromkeys(numbered or routes), 1)}
        for route in routes:
            steps = self._network.steps_of(self.source, route)
            self.routes[route] = self._column(f"r_{self.label}_{number[route]}", steps, most)
        self._programme.require(f"route_{self.label}", times(1.0, self.routes.values()), "=", total)

    def _column(self, name: str, steps: list[Step], most: float) -> int:
        links = self._network.problem.links
        cost = self._price * sum(links[step.link].unit_cost for step in steps)
        column = self._programme.column(name, cost, most, self._whole)
        for step in steps:
            self.on.setdefault(step, []).append(column)
        return column

    def limit(self, limits: Limits, units: float = 1.0) -> None:
        """Keep a flow over steps within `limits`. If it is split, that holds on average only."""
        hops = times(1.0, self.steps.values())
        latency = [(x, self._network.latency[step.link]) for step, x in self.steps.items()]
        for name, terms, limit in zip(("hops", "latency"), (hops, latency), limits, strict=True):
            if limit < float("inf"):
                self._programme.require(f"{name}_{self.label}", terms, "<=", limit * units)

    def add_to(self, loads: Loads) -> None:
        """Put the flow on the lanes."""
        for step, columns in self.on.items():
            loads[self._network.lane(step)] += times(self.unit, columns)

    def encode(self, route: Route, units: float, values: Floats) -> None:
        """Write so many units on a route from the source into `values`."""
        if route in self.routes:
            values[self.routes[route]] += units
        for step in self._network.steps_of(self.source, route):
            if step in self.steps:
                values[self.steps[step]] += units


def by_link(flows: Iterable[Flow]) -> dict[int, list[int]]:
    """The columns that cross each link, either way."""
    crossing: defaultdict[int, list[int]] = defaultdict(list)
    for flow in flows:
        for step, columns in flow.on.items():
            crossing[step.link] += columns
    return crossing
