"""The arc-flow formulation: a binary flow per demand, and a count per link and circuit."""

import math
from collections import defaultdict
from collections.abc import Sequence

from trunkline.core.design import Design
from trunkline.core.errors import InputError
from trunkline.core.exact.programme import Programme, Terms
from trunkline.core.pricing.builtin import thesis_parts
from trunkline.core.pricing.cost_table import CostTable
from trunkline.core.pricing.staircase import SLACK
from trunkline.core.problem import Demand, Link, Problem, Route
from trunkline.core.routing.paths import split_flow
from trunkline.core.tariff import Circuit

MOST_COLUMNS = 3_000_000


def column_count(problem: Problem) -> int:
    """About how many columns the programme has."""
    return 2 * len(problem.links) * sum(bool(demand.volume) for demand in problem.demands)


class Formulation:
    """Builds `programme`, and translates between its columns and designs.

    Names count from 1 in the problem's order: x_D_L is demand D on link L from the link's first
    site (x_D_Lr from its second), y_L_C counts circuit C on link L, and z_L pays its setup.
    """

    def __init__(self, problem: Problem) -> None:
        if column_count(problem) > MOST_COLUMNS:
            raise InputError(
                f"the integer programme would have {column_count(problem):,} variables; "
                f"the limit is {MOST_COLUMNS:,}"
            )
        self._problem = problem
        self.programme = Programme(offset=float(CostTable(problem, 0.0).idle.sum()))
        self._setup: dict[int, int] = {}
        self.circuits = [self._add_link(index, link) for index, link in enumerate(problem.links)]
        self._arcs: dict[int, list[dict[tuple[int, int], int]]] = {}
        self._listed: dict[int, list[dict[Route, int]]] = {}
        loads: list[Terms] = [[] for _ in problem.links]
        for index, demand in enumerate(problem.demands):
            if demand.volume:
                for used, columns in self._add_demand(index, demand).items():
                    loads[used] += [(column, demand.volume) for column in columns]
        for index, link in enumerate(problem.links):
            leased = [
                (y, -min(c.capacity, problem.traffic)) for c, y in self.circuits[index].items()
            ]
            self.programme.require(f"fit_{index + 1}", loads[index] + leased, "<=", link.installed)

    def _add_link(self, index: int, link: Link) -> dict[Circuit, int]:
        programme, tariff = self.programme, link.tariff
        if parts := thesis_parts(tariff):  # five counts say what 119 binaries would
            most, one_of = parts, [circuit for circuit, count in parts.items() if count == 1]
        elif tariff.mix:
            most = {c: math.ceil(self._problem.traffic / c.capacity) for c in tariff.circuits}
            one_of = []
        else:
            most, one_of = dict.fromkeys(tariff.circuits, 1), list(dict.fromkeys(tariff.circuits))
        columns = {
            circuit: programme.column(f"y_{index + 1}_{n}", circuit.price(link.distance), count)
            for n, (circuit, count) in enumerate(most.items(), 1)
        }
        programme.require(f"one_{index + 1}", [(columns[c], 1.0) for c in one_of], "<=", 1)
        if link.setup_cost and not link.installed:
            self._setup[index] = programme.column(f"z_{index + 1}", link.setup_cost)
        return columns

    def _add_demand(self, index: int, demand: Demand) -> dict[int, list[int]]:
        """Returns, for each link, the columns that put the demand on it."""
        problem, programme, name = self._problem, self.programme, index + 1
        on_link: defaultdict[int, list[int]] = defaultdict(list)
        at_site: defaultdict[int, list[int]] = defaultdict(list)
        # Only a hop limit tells a working route from its backup; otherwise they are one flow of 2.
        if demand.protect and demand.max_hops:
            flows = [(f"{name}", 1, demand.max_hops), (f"{name}b", 1, None)]
        else:
            flows = [(f"{name}", 1 + demand.protect, demand.max_hops)]
        for label, units, hops in flows:
            if demand.routes:
                listed = self._add_listed(label, demand, units, hops)
                self._listed.setdefault(index, []).append(listed)
                steps = [(s, c) for r, c in listed.items() for s in self._steps(demand, r)]
            else:
                arcs = self._add_arcs(label, demand, units, hops)
                self._arcs.setdefault(index, []).append(arcs)
                steps = list(arcs.items())
            for (link, tail), column in steps:
                on_link[link].append(column)
                if tail != demand.a and column not in at_site[tail][-1:]:
                    at_site[tail].append(column)
        for link, columns in on_link.items():
            self._link_to_circuits(f"{name}_{link + 1}", demand, link, columns)
        for site, columns in (
            at_site.items() if demand.protect and problem.disjoint == "site" else ()
        ):
            programme.require(f"site_{name}_{site + 1}", [(c, 1.0) for c in columns], "<=", 1)
        return on_link

    def _steps(self, demand: Demand, route: Route) -> list[tuple[int, int]]:
        """A route as (link, site that it leaves)."""
        return list(zip(route, self._problem.stops(demand, route), strict=False))

    def _add_listed(
        self, label: str, demand: Demand, units: int, hops: int | None
    ) -> dict[Route, int]:
        links, columns = self._problem.links, {}
        for number, route in enumerate(dict.fromkeys(demand.routes), 1):
            if len(route) <= (hops or len(route)):
                cost = demand.volume * sum(links[index].unit_cost for index in route)
                columns[route] = self.programme.column(f"r_{label}_{number}", cost)
        self.programme.require(f"route_{label}", [(c, 1.0) for c in columns.values()], "=", units)
        return columns

    def _add_arcs(
        self, label: str, demand: Demand, units: int, hops: int | None
    ) -> dict[tuple[int, int], int]:
        programme, arcs = self.programme, {}
        balance: list[Terms] = [[] for _ in self._problem.sites]
        for index, link in enumerate(self._problem.links):
            for tail, head, mark in ((link.a, link.b, ""), (link.b, link.a, "r")):
                if tail != demand.b and head != demand.a:
                    cost = demand.volume * link.unit_cost
                    arcs[index, tail] = x = programme.column(f"x_{label}_{index + 1}{mark}", cost)
                    balance[tail].append((x, 1.0))
                    balance[head].append((x, -1.0))
        for site, terms in enumerate(balance):
            out = units * ((site == demand.a) - (site == demand.b))
            programme.require(f"flow_{label}_{site + 1}", terms, "=", out)
        if hops:
            programme.require(f"hops_{label}", [(x, 1.0) for x in arcs.values()], "<=", hops)
        return arcs

    def _link_to_circuits(self, name: str, demand: Demand, index: int, columns: list[int]) -> None:
        """A demand on a link needs circuits enough for itself, which the load row says weakly."""
        programme, using = self.programme, [(column, 1.0) for column in columns]
        need = demand.volume - self._problem.links[index].installed
        if need > SLACK:
            shares = [(y, -min(1.0, c.capacity / need)) for c, y in self.circuits[index].items()]
            programme.require(f"use_{name}", using + shares, "<=", 0)
        if index in self._setup:
            programme.require(f"setup_{name}", [*using, (self._setup[index], -1.0)], "<=", 0)
        elif demand.protect:
            programme.require(f"apart_{name}", using, "<=", 1)

    def encode(self, design: Design) -> list[float]:
        """The columns' values for a design."""
        values = [0.0] * len(self.programme.names)
        for index, lease in design.leases.items():
            by_parts = thesis_parts(self._problem.links[index].tariff)
            for circuit, count in lease.circuits if by_parts else lease.leased:
                values[self.circuits[index][circuit]] = count
            if index in self._setup and lease.load:
                values[self._setup[index]] = 1.0
        for index, demand in enumerate(self._problem.demands):
            paths = (design.routes[index], design.backups[index])[: 1 + demand.protect]
            for leg, route in enumerate(paths if demand.volume else ()):
                if demand.routes:
                    values[self._listed[index][-leg][route]] = 1.0
                for step in () if demand.routes else self._steps(demand, route):
                    values[self._arcs[index][-leg][step]] = 1.0
        return values

    def decode(self, values: Sequence[float]) -> dict[int, list[Route]]:
        """For each demand with traffic, its route and then any backup."""
        found = {
            index: [route for flow in flows for route, x in flow.items() if values[x] > 0.5]
            for index, flows in self._listed.items()
        }
        for index, flows in self._arcs.items():
            demand = self._problem.demands[index]
            used = ([step for step, x in flow.items() if values[x] > 0.5] for flow in flows)
            found[index] = [r for steps in used for r in split_flow(self._problem, demand, steps)]
        return found
