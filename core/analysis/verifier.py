"""The verifier: what a result file claims, checked against a problem from its routes alone."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from trunkline.core.design import Design, Lease, build_design
from trunkline.core.errors import InputError
from trunkline.core.pricing.staircase import SLACK
from trunkline.core.problem import Demand, Link, Problem, Route
from trunkline.core.result import PROOF_TOLERANCE, relative_gap
from trunkline.core.support.text import nearest, plain


class ClaimedRoute(NamedTuple):
    """Link ids, and the traffic on them as a `volume` or in the demand's routing `units`."""

    links: list[str]
    volume: float | None = None
    units: float | None = None


class ClaimedLink(NamedTuple):
    """One entry of a result's `links`."""

    load: float
    capacity: float
    cost: float
    circuits: dict[str, int]


@dataclass
class Claim:
    """A design as a file states it. An SNDlib solution has `modules`, as (capacity, count)."""

    routes: dict[str, ClaimedRoute] = field(default_factory=dict)
    backups: dict[str, ClaimedRoute] = field(default_factory=dict)
    links: dict[str, ClaimedLink] | None = None
    modules: dict[str, list[tuple[float, float]]] | None = None
    problem: Problem | None = None
    cost: float | None = None
    lower_bound: float | None = None
    gap: float | None = None
    optimal: bool = False
    all_routes: bool = False


class Verified(NamedTuple):
    """The cheapest design on the claimed routes, and the cost of the claimed circuits."""

    design: Design
    cost: float


def check_claim(problem: Problem, claim: Claim) -> Verified:
    """Walk every route and cost every link. Raises InputError naming what does not hold."""
    problem = _with_claimed_protection(problem, claim)
    position = {link.id: index for index, link in enumerate(problem.links)}
    _refuse(_unknown_ids(problem, claim, position))
    routes, backups = (
        [_route(problem, d, claimed.get(d.id), position) for d in problem.demands]
        for claimed in (claim.routes, claim.backups)
    )
    design = build_design(problem, routes, backups)
    _refuse(_wrong_volumes(problem, claim))
    if claim.modules is not None:
        costs = (
            _module_cost(problem, link, design.leases.get(i), claim.modules.get(link.id, []))
            for i, link in enumerate(problem.links)
        )
        return Verified(design, math.fsum(costs))
    _refuse(_wrong_figures(claim, design.cost), _wrong_links(problem, claim, design))
    return Verified(design, design.cost)


def _refuse(*groups: Iterator[str]) -> None:
    if faults := [fault for group in groups for fault in group]:
        raise InputError(*faults)


def _close(a: float, b: float) -> bool:
    return math.isclose(a, b, rel_tol=1e-7, abs_tol=1e-9)


def _with_claimed_protection(problem: Problem, claim: Claim) -> Problem:
    """A result that says it is protected is held to that, whatever the problem file asks."""
    if claim.problem is None or not claim.problem.protected:
        return problem
    protected = {demand.id for demand in claim.problem.demands if demand.protect}
    demands = tuple(replace(d, protect=True) if d.id in protected else d for d in problem.demands)
    by_site = "site" in (problem.disjoint, claim.problem.disjoint)
    return replace(problem, demands=demands, disjoint="site" if by_site else "link")


def _unknown_ids(problem: Problem, claim: Claim, position: dict[str, int]) -> Iterator[str]:
    demands = {demand.id for demand in problem.demands}
    routes = [*claim.routes.items(), *claim.backups.items()]
    links = [*(claim.links or ()), *(claim.modules or ())]
    links += [name for _, route in routes for name in route.links]
    for kind, names, known in (("demand", dict(routes), demands), ("link", links, position)):
        for name in [name for name in dict.fromkeys(names) if name not in known][:10]:
            yield f"the problem has no {kind} '{name}'{nearest(name, known)}"


def _route(
    problem: Problem, demand: Demand, claimed: ClaimedRoute | None, position: dict[str, int]
) -> Route:
    route = tuple(position[name] for name in claimed.links) if claimed else ()
    either_way = claimed and claimed.units is not None  # as SNDlib allows
    backwards = either_way and problem.walk_fault(demand, route)
    return route[::-1] if backwards and not problem.walk_fault(demand, route[::-1]) else route


def _wrong_volumes(problem: Problem, claim: Claim) -> Iterator[str]:
    for demand in problem.demands:
        for route in filter(None, (claim.routes.get(demand.id), claim.backups.get(demand.id))):
            carried = route.volume if route.units is None else route.units * demand.routing_unit
            if carried is not None and not _close(carried, demand.volume):
                wanted = plain(demand.volume)
                yield f"{problem.describe(demand)}: carries {plain(carried)}, not its {wanted}"


def _wrong_figures(claim: Claim, cost: float) -> Iterator[str]:
    if claim.cost is not None and not _close(claim.cost, cost):
        yield f"the cost is given as {plain(claim.cost)}, but the routes cost {plain(cost)}"
        return
    bound = claim.lower_bound or 0.0
    gap = relative_gap(cost, bound)
    if bound > cost and not _close(bound, cost):
        yield f"the lower bound {plain(bound)} is above the cost {plain(cost)}"
    elif claim.gap is not None and claim.lower_bound is not None and abs(claim.gap - gap) > 1e-5:
        yield f"the gap is given as {claim.gap:.6f}, but the cost and bound make it {gap:.6f}"
    if claim.optimal and not (claim.all_routes and gap <= PROOF_TOLERANCE):
        yield "the status is 'optimal', but the bound does not prove it"


def _wrong_links(problem: Problem, claim: Claim, design: Design) -> Iterator[str]:
    for index, link in enumerate(problem.links if claim.links is not None else ()):
        stated = (claim.links or {}).get(link.id, ClaimedLink(0.0, 0.0, 0.0, {}))
        lease = design.leases.get(index, Lease(0.0, 0.0, 0.0, ()))
        for name in ("load", "cost"):
            given, true = getattr(stated, name), getattr(lease, name)
            if not _close(given, true):
                yield f"{problem.describe(link)}: its {name} is {plain(true)}, not {plain(given)}"
                break
        else:
            if (stated.circuits or lease.leased) and not _circuits_hold(link, lease, stated):
                yield f"{problem.describe(link)}: its circuits do not match its load and cost"


def _circuits_hold(link: Link, lease: Lease, stated: ClaimedLink) -> bool:
    """Other circuits than the lease's will do if they are as cheap and large enough."""
    on_sale = [part for c in link.tariff.circuits for part, _ in c.parts or ((c, 1),)]
    known = {circuit.name: circuit for circuit in (*on_sale, *(c for c, _ in lease.circuits))}
    if not all(
        name in known and isinstance(n, int | float) and n >= 0 and not n % 1
        for name, n in stated.circuits.items()
    ):
        return False
    capacity = link.installed + sum(n * known[name].capacity for name, n in stated.circuits.items())
    price = sum(n * known[name].price(link.distance) for name, n in stated.circuits.items())
    least = sum(n * circuit.price(link.distance) for circuit, n in lease.circuits)
    fits = capacity >= lease.load - SLACK or _close(capacity, lease.capacity)
    return fits and _close(capacity, stated.capacity) and _close(price, least)


def _module_cost(
    problem: Problem, link: Link, lease: Lease | None, modules: list[tuple[float, float]]
) -> float:
    """The cost of a link with the modules that an SNDlib solution installs on it."""
    load, name = lease.load if lease else 0.0, problem.describe(link)
    counts: dict[float, float] = {}
    for capacity, count in modules:
        counts[capacity] = counts.get(capacity, 0.0) + count
    listed = sum(capacity * count for capacity, count in counts.items())
    cheapest_last = sorted(link.tariff.circuits, key=lambda c: -c.price(link.distance))
    price = {circuit.capacity: circuit.price(link.distance) for circuit in cheapest_last}
    if counts.get(link.installed) and (listed >= load - SLACK or link.installed not in price):
        counts[link.installed] -= 1  # solutions list the installed capacity among the modules
    counts = {capacity: count for capacity, count in counts.items() if count}
    for capacity, count in counts.items():
        if capacity not in price or not count.is_integer():
            raise InputError(f"{name}: cannot lease {plain(count)} of capacity {plain(capacity)}")
    if not link.tariff.mix and sum(counts.values()) > 1:
        raise InputError(f"{name}: has several modules, but may have only one")
    capacity = link.installed + sum(size * count for size, count in counts.items())
    if load - SLACK > capacity:
        raise InputError(f"{name}: load {plain(load)} is above its capacity {plain(capacity)}")
    cost = link.installed_cost + link.unit_cost * load + (link.setup_cost if capacity else 0.0)
    return cost + sum(price[size] * count for size, count in counts.items())
