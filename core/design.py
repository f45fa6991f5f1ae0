"""A design: the demands' routes or the links' metrics, and the circuits and cost that follow."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from itertools import islice
from typing import Literal, NamedTuple

from trunkline.core.errors import InputError
from trunkline.core.periods import Calendar
from trunkline.core.pricing.mixes import cheapest_offers
from trunkline.core.pricing.offers import (
    Offer,
    Taken,
    capacity_of,
    charges_of,
    failure_cap,
    most_capacity,
    most_load,
    ports_of,
    spread,
)
from trunkline.core.problem import Link, Problem, Route
from trunkline.core.routing.capacity import capacity_needed
from trunkline.core.routing.even_paths import EvenPaths
from trunkline.core.routing.loads import Flow, Load, link_loads
from trunkline.core.routing.metric_rules import planned_loads, spelled_out
from trunkline.core.routing.rules import Hazard
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.routing.shortest import Metrics, Routers
from trunkline.core.tariff import Circuit, InService

Action = Literal["keep", "cancel", "order"]

_MOST_PATHS = 8  # that are listed for one demand; a grid of n x n sites has about 4 ** n


class Part(NamedTuple):
    """The traffic that a demand sends on one of its routes."""

    route: Route
    volume: float


@dataclass(frozen=True, slots=True)
class Line:
    """Circuits to keep, cancel or order. `monthly` and `one_off` are for each one.

    A cancelled circuit's `monthly` is what it no longer costs, and its `one_off` is the fee.
    Those go to the carrier, and its two ports cost `port_monthly` and `port_one_off` besides.
    One in service has its `reference`. One to order must be kept for at least `term` months.
    """

    action: Action
    circuit: str
    capacity: float
    count: int
    carrier: str
    monthly: float
    one_off: float
    _: KW_ONLY
    reference: str = ""
    term: float = 0.0
    port_monthly: float = 0.0
    port_one_off: float = 0.0


@dataclass(frozen=True, slots=True)
class Lease:
    """What one link carries and costs. `capacity` includes what was already installed.

    Under duplex, `load` is the larger of the two ways and `carried` their sum. With shared backups
    `worst_load` is the largest in any state, and `worst_failure` its cause if it is above `load`.
    `cost` is the `monthly` bill plus `one_off` spread over the term. Ports' parts of those are
    `port_monthly` and `port_one_off`. Sized by samples, `load` is that of the sample at position
    `time` in `Problem.times`, and `worst_load` that at `worst_time`.
    """

    load: float
    capacity: float
    cost: float
    taken: Taken = field(default=(), repr=False)
    distance: float = field(default=0.0, repr=False)
    monthly: float = 0.0
    one_off: float = 0.0
    carried: float = 0.0
    worst_load: float = 0.0
    worst_failure: Hazard | None = None
    _: KW_ONLY
    port_monthly: float = 0.0
    port_one_off: float = 0.0
    time: int | None = None
    worst_time: int | None = None

    @property
    def leased(self) -> tuple[tuple[Circuit, int], ...]:
        """The circuits kept and ordered, and how many of each."""
        return tuple((_as_circuit(offer), count) for offer, count in self.taken if count)

    @property
    def circuits(self) -> tuple[tuple[Circuit, int], ...]:
        """The same, largest first, with bundles taken apart."""
        counts: Counter[Circuit] = Counter()
        for offer, count in self.taken:
            for part, each in offer.parts(self.distance) if count else ():
                counts[_as_circuit(part)] += count * each
        return tuple(sorted(counts.items(), key=lambda item: -item[0].capacity))

    @property
    def lines(self) -> tuple[Line, ...]:
        """What to keep, cancel and order."""
        return tuple(line for line in _lines(self.taken, self.distance) if line.count)

    @property
    def use(self) -> float:
        """The share of the capacity that the load takes."""
        return self.load / self.capacity if self.capacity else 0.0

    @property
    def counts(self) -> dict[str, int]:
        """How many circuits of each name, largest first."""
        counts: dict[str, int] = {}
        for circuit, count in self.circuits:
            counts[circuit.name] = counts.get(circuit.name, 0) + count
        return counts

    @property
    def label(self) -> str:
        """The circuits as files give them, such as "1 T3 + 2 T1"."""
        return self._in_words(" ")

    @property
    def description(self) -> str:
        """The circuits as screens show them, such as "2 x 10G + 1 x 1G"."""
        return self._in_words(" x ")

    def _in_words(self, times: str) -> str:
        words = " + ".join(f"{count}{times}{name}" for name, count in self.counts.items())
        return words or ("installed" if self.capacity else "none")


def _as_circuit(offer: Offer) -> Circuit:
    if isinstance(offer.source, Circuit):
        return offer.source
    return Circuit(offer.name, offer.capacity, offer.monthly, one_off=offer.one_off)


def _lines(taken: Taken, distance: float) -> Iterator[Line]:
    def line(action: Action, offer: Offer, count: int) -> Line:
        once = offer.exit if action == "cancel" else offer.one_off
        source = offer.source
        return Line(
            action,
            offer.name,
            offer.capacity,
            count,
            offer.carrier,
            offer.monthly,
            once,
            reference=source.reference if isinstance(source, InService) else "",
            term=0.0 if isinstance(source, InService) else source.term or 0.0,
            port_monthly=offer.ports.monthly,
            port_one_off=offer.ports.one_off,
        )

    listed: Counter[Offer] = Counter()
    for offer, count in taken:
        if offer.in_service:
            yield line("keep", offer, count)
            yield line("cancel", offer, int(offer.most) - count)
        elif offer.is_listed:
            for part, each in offer.parts(distance):
                listed[part] += count * each
        else:
            yield line("order", offer, count)
    for offer in sorted(listed, key=lambda offer: -offer.capacity):
        yield line("order", offer, listed[offer])


@dataclass(frozen=True)
class Design:
    """A feasible design.

    `routes` and `backups` follow `Problem.demands`; a demand without a backup has an empty one.
    `splits` has the parts, largest first, of each demand that takes several routes, by its
    position; its entry in `routes` is the first part's. `leases` is keyed by position in
    `Problem.links`, and holds each link with a load, a capacity, a cost or a circuit to cancel.

    Under routing "metric" all routes and backups are empty. They follow from `metrics`, which has
    the metric and reverse metric of each link that is up. A directed link has no reverse metric.

    Of a `calendar`, `cost` is all that is paid over the term's months, and the other fields are
    those of its first period.
    """

    cost: float
    routes: tuple[Route, ...] = field(repr=False)
    backups: tuple[Route, ...] = field(repr=False)
    leases: dict[int, Lease] = field(repr=False)
    splits: dict[int, tuple[Part, ...]] = field(default_factory=dict, repr=False)
    metrics: dict[int, tuple[int, int | None]] = field(default_factory=dict, repr=False)
    calendar: Calendar | None = field(default=None, repr=False)


def parts_of(problem: Problem, design: Design, index: int) -> tuple[Part, ...]:
    """The parts of the demand at `index`. One that is not split is a single part.

    By metrics they are its shortest paths. Past eight, a last part with no route has the rest.
    """
    demand = problem.demands[index]
    if not (design.metrics and demand.volume):
        return design.splits.get(index) or (Part(design.routes[index], demand.volume),)
    paths = paths_of(problem, design).paths(demand)
    parts = _merged([Part(r, share * demand.volume) for r, share in islice(paths, _MOST_PATHS)])
    if next(paths, None):
        return *parts, Part((), demand.volume - math.fsum(part.volume for part in parts))
    return parts


def shares_of(problem: Problem, design: Design, index: int) -> dict[int, float]:
    """The traffic of the demand at `index` on each link that it crosses. Backups carry none."""
    if not (demand := problem.demands[index]).volume:
        return {}
    if design.metrics:
        return paths_of(problem, design).links(demand)
    shares: dict[int, float] = {}
    for route, volume in parts_of(problem, design, index):
        shares |= {link: shares.get(link, 0.0) + volume for link in route}
    return shares


_last_paths: list[tuple[Problem, Design, EvenPaths]] = []


def paths_of(problem: Problem, design: Design) -> EvenPaths:
    """The paths of a design by metrics. The last are kept, as tables ask demand by demand."""
    for its_problem, its_design, paths in _last_paths[:]:
        if its_problem is problem and its_design is design:
            return paths
    paths = EvenPaths(Routers(problem, design.metrics))
    _last_paths[:] = [(problem, design, paths)]
    return paths


Leasing = Callable[[Problem, Link, Load], Lease | None]


def lease_for(problem: Problem, link: Link, load: float | Load) -> Lease | None:
    """The cheapest way for `link` to carry `load`, or None if nothing is large enough."""
    load = load if isinstance(load, Load) else Load(load, load, load)
    taken = cheapest_offers(problem, link, capacity_needed(problem, link, load))
    if taken is None:
        return None
    capacity = link.installed + capacity_of(problem, taken)
    (rent, once), ports = charges_of(taken), ports_of(taken)
    monthly = link.installed_cost + link.unit_cost * load.carried + rent + ports.monthly
    one_off = once + ports.one_off
    if load.worst or capacity:
        monthly += link.setup_cost
    cost = spread(monthly, one_off, problem.term_months)
    figures = (monthly, one_off, load.carried, load.worst, load.failure)
    return Lease(
        load.normal,
        capacity,
        cost,
        taken,
        link.distance,
        *figures,
        port_monthly=ports.monthly,
        port_one_off=ports.one_off,
        time=load.time,
        worst_time=load.worst_time,
    )


def build_design(
    problem: Problem,
    routes: Sequence[Route],
    backups: Sequence[Route] | None = None,
    splits: Mapping[int, Sequence[Part]] | None = None,
    *,
    leasing: Leasing = lease_for,
) -> Design:
    """Check the routes and cost them. Raises InputError naming every fault.

    Only this and `design_by_metrics` make designs, so each is feasible and costed from its routes.
    A backup uses capacity whether or not its demand asks for one. A demand in `splits` takes those
    parts, whatever its entry in `routes`. A calendar has its own `leasing`.
    """
    if scheme_of(problem).by_metrics:
        raise InputError("the problem is routed by metrics, so its design cannot pin routes")
    backups = [()] * len(routes) if backups is None else backups
    if not len(routes) == len(backups) == len(problem.demands):
        raise InputError(f"{len(routes)} routes do not match {len(problem.demands)} demands")
    routes, merged = list(routes), {i: _merged(parts) for i, parts in (splits or {}).items()}
    scheme, faults, flows = scheme_of(problem), list[str](), list[Flow]()
    for index, (demand, backup) in enumerate(zip(problem.demands, backups, strict=True)):
        parts = merged.get(index) or (Part(routes[index], demand.volume),)
        routes[index] = parts[0].route
        if found := dict.fromkeys(scheme.faults(demand, parts, backup)):
            faults += (f"{problem.describe(demand)}: {fault}" for fault in found)
        else:
            flows += [Flow(demand, volume, route, backup) for route, volume in parts if volume]
    leases = _leases(problem, link_loads(problem, flows), faults, leasing)
    several = {index: parts for index, parts in sorted(merged.items()) if len(parts) > 1}
    return Design(_cost_of(leases), tuple(routes), tuple(backups), leases, several)


def design_by_metrics(
    problem: Problem, metrics: Metrics, *, leasing: Leasing = lease_for
) -> Design:
    """As `build_design`, from the metrics of the links that are up.

    A link that would have no capacity carries nothing in any state, and is left down.
    """
    if not scheme_of(problem).by_metrics:
        raise InputError("the problem is not routed by metrics, so its design needs routes")
    loads = {index: load for index, load in planned_loads(problem, metrics).items() if load.worst}
    leases = _leases(problem, loads, [], leasing)
    up = {i: metrics[i] for i in metrics if i in loads or (i in leases and leases[i].capacity)}
    no_routes = ((),) * len(problem.demands)
    return Design(_cost_of(leases), no_routes, no_routes, leases, {}, spelled_out(problem, up))


def _leases(
    problem: Problem, loads: Mapping[int, Load], faults: list[str], leasing: Leasing
) -> dict[int, Lease]:
    """Raises InputError naming the earlier `faults`, and each link that cannot hold its load."""
    if problem.is_calendar:
        raise InputError("the problem is a calendar, so its design needs routes for each period")
    leases = {}
    for index in sorted({*loads, *problem.standing_links}):
        link, load = problem.links[index], loads.get(index, Load())
        if lease := leasing(problem, link, load):
            leases[index] = lease
        else:
            faults.append(f"{problem.describe(link)}: {_shortfall(problem, link, load)}")
    if faults:
        raise InputError(*faults)
    return leases


def _cost_of(leases: Mapping[int, Lease]) -> float:
    return math.fsum(lease.cost for lease in leases.values())


def design_if_feasible(
    problem: Problem,
    routes: Sequence[Route],
    backups: Sequence[Route] | None = None,
    splits: Mapping[int, Sequence[Part]] | None = None,
) -> Design | None:
    """As `build_design`, but None where that would raise."""
    try:
        return build_design(problem, routes, backups, splits)
    except InputError:
        return None


def metric_design_if_feasible(problem: Problem, metrics: Metrics) -> Design | None:
    """As `design_by_metrics`, but None where that would raise."""
    try:
        return design_by_metrics(problem, metrics)
    except InputError:
        return None


def recosted(problem: Problem, design: Design) -> Design | None:
    """The design's routes or metrics on a problem with the same links and demands, if they hold."""
    if scheme_of(problem).by_metrics:
        return metric_design_if_feasible(problem, design.metrics)
    return design_if_feasible(problem, design.routes, design.backups, design.splits)


def _merged(parts: Sequence[Part]) -> tuple[Part, ...]:
    """One part for each route, largest first."""
    volumes: dict[Route, float] = {}
    for route, volume in parts:
        if volume:
            volumes[route] = volumes.get(route, 0.0) + volume
    return tuple(sorted(map(Part._make, volumes.items()), key=lambda part: -part.volume))


def _shortfall(problem: Problem, link: Link, load: Load) -> str:
    most = most_capacity(problem, link)
    if link.min_capacity > most:
        return f"it must have a capacity of {link.min_capacity:g}, but can have at most {most:g}"
    if load.failure and load.normal <= most_load(problem, link):
        return (
            f"load {load.worst:.12g} when {load.failure.describe(problem)} fails is above the most "
            f"it can carry then, {most * failure_cap(problem, link):.12g}"
        )
    return (
        f"load {load.normal:.12g} is above the most it can carry, {most_load(problem, link):.12g}"
    )


def period_designs(design: Design) -> list[Design]:
    """The design of each period. A plan that is no calendar has one."""
    return [period.design for period in design.calendar.periods] if design.calendar else [design]
