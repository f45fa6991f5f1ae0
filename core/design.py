"""A design: a route for each demand, and the circuits and cost that follow from the routes."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from trunkline.core.errors import InputError
from trunkline.core.pricing.staircase import cheapest_lease
from trunkline.core.problem import Demand, Link, Problem, Route
from trunkline.core.tariff import Circuit


@dataclass(frozen=True, slots=True)
class Lease:
    """What one link carries and costs. `capacity` includes what was already installed."""

    load: float
    capacity: float
    cost: float
    leased: tuple[tuple[Circuit, int], ...]

    @property
    def circuits(self) -> tuple[tuple[Circuit, int], ...]:
        """The circuits to order and how many of each, largest first, with bundles taken apart."""
        counts: Counter[Circuit] = Counter()
        for circuit, count in self.leased:
            for part, each in circuit.parts or ((circuit, 1),):
                counts[part] += count * each
        return tuple(sorted(counts.items(), key=lambda item: -item[0].capacity))

    @property
    def use(self) -> float:
        """The share of the capacity that the load takes."""
        return self.load / self.capacity if self.capacity else 0.0

    @property
    def label(self) -> str:
        """The circuits in words, such as "1 T3 + 2 T1"."""
        words = " + ".join(f"{count} {circuit.name}" for circuit, count in self.circuits)
        return words or ("installed" if self.capacity else "none")


@dataclass(frozen=True)
class Design:
    """A feasible design.

    `routes` and `backups` follow `Problem.demands`; a demand without a backup has an empty one.
    `leases` is keyed by position in `Problem.links`, and holds each link with a load, a capacity
    or a cost.
    """

    cost: float
    routes: tuple[Route, ...] = field(repr=False)
    backups: tuple[Route, ...] = field(repr=False)
    leases: dict[int, Lease] = field(repr=False)


def circuit_classes(design: Design) -> tuple[list[str], dict[int, int]]:
    """Classes of link for a map, largest first, and the class of each link that has capacity.

    A link's class is its largest circuit. All fractions of a T1 are one class.
    """
    size: dict[str, float] = {}
    class_of = {}
    for index, lease in design.leases.items():
        if lease.capacity:
            parts = (part for c, _ in lease.leased for part, _ in c.parts or ((c, 1),))
            largest = max(parts, key=lambda circuit: circuit.capacity, default=None)
            name = largest.name if largest else "installed"
            name = class_of[index] = "fractional" if name.startswith("FT1-") else name
            size[name] = largest.capacity if largest else 0.0
    names = sorted(size, key=lambda name: -size[name])
    return names, {index: names.index(name) for index, name in class_of.items()}


def lease_for(link: Link, load: float) -> Lease | None:
    """The cheapest way for `link` to carry `load`, or None if nothing is large enough."""
    counts = cheapest_lease(link.tariff, link.distance, max(load - link.installed, 0.0))
    if counts is None:
        return None
    leased = tuple((link.tariff.circuits[i], count) for i, count in sorted(counts.items()))
    cost = link.installed_cost + link.unit_cost * load
    cost += sum(count * circuit.price(link.distance) for circuit, count in leased)
    if load or link.installed:
        cost += link.setup_cost
    return Lease(load, link.installed + sum(n * c.capacity for c, n in leased), cost, leased)


def build_design(
    problem: Problem, routes: Sequence[Route], backups: Sequence[Route] | None = None
) -> Design:
    """Check the routes and cost them. Raises InputError naming every fault.

    This is the only place where designs are made, so each is feasible and costed from its routes.
    A backup uses capacity whether or not its demand asks for one.
    """
    backups = [()] * len(routes) if backups is None else backups
    if not len(routes) == len(backups) == len(problem.demands):
        raise InputError(f"{len(routes)} routes do not match {len(problem.demands)} demands")
    faults: list[str] = []
    carried: defaultdict[int, list[float]] = defaultdict(list)
    for demand, route, backup in zip(problem.demands, routes, backups, strict=True):
        for fault in route_faults(problem, demand, route, backup):
            faults.append(f"{problem.describe(demand)}: {fault}")
        if demand.volume:
            for index in route + backup:
                carried[index].append(demand.volume)
    leases = {}
    for index, link in enumerate(problem.links):
        if index in carried or link.installed or link.installed_cost:
            load = math.fsum(carried[index])
            if lease := lease_for(link, load):
                leases[index] = lease
            else:
                faults.append(
                    f"{problem.describe(link)}: load {load:.12g} is above the most it can carry, "
                    f"{link.most_capacity:.12g}"
                )
    if faults:
        raise InputError(*faults)
    cost = math.fsum(lease.cost for lease in leases.values())
    return Design(cost, tuple(routes), tuple(backups), leases)


def design_if_feasible(
    problem: Problem, routes: Sequence[Route], backups: Sequence[Route] | None = None
) -> Design | None:
    """As `build_design`, but None where that would raise."""
    try:
        return build_design(problem, routes, backups)
    except InputError:
        return None


def route_faults(problem: Problem, demand: Demand, route: Route, backup: Route) -> Iterator[str]:
    """What is wrong with a demand's routes. A demand without traffic may go without."""
    if demand.volume and not route:
        yield "it has no route"
    elif demand.volume and demand.protect and not backup:
        yield "it has no backup"
    for name, path in (("route", route), ("backup", backup)):
        if path and (fault := problem.walk_fault(demand, path)):
            yield f"its {name} {fault}"
            return
        if path and demand.routes and path not in demand.routes:
            yield f"its {name} is not one of its allowed routes"
    if demand.max_hops and len(route) > demand.max_hops:
        yield f"its route has {len(route)} links, above its limit of {demand.max_hops}"
    if backup and (shared := shared_part(problem, demand, route, backup)):
        yield f"its route and backup share {shared}"


def shared_part(problem: Problem, demand: Demand, route: Route, backup: Route) -> str | None:
    """The name of a link or site that the two routes share but must not."""
    if links := set(route) & set(backup):
        return problem.describe(problem.links[min(links)])
    if problem.disjoint == "site":
        between = set(problem.stops(demand, route)[1:-1])
        if sites := between.intersection(problem.stops(demand, backup)):
            return f"site {problem.sites[min(sites)].name}"
    return None
