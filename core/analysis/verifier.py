"""The verifier: what a result file claims, checked against a problem from its routes or metrics."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from trunkline.core.analysis.busy_times import design_over_time
from trunkline.core.analysis.claimed_circuits import ClaimedLink, circuits_hold, close, module_cost
from trunkline.core.analysis.claimed_schedule import calendar_with
from trunkline.core.analysis.failures import hazard_id
from trunkline.core.analysis.idle_links import kept_idle
from trunkline.core.analysis.over_time import calendar_of, compared_with
from trunkline.core.analysis.renewal import bill_of
from trunkline.core.calendar.costing import Routes, build_calendar
from trunkline.core.calendar.timeline import Timeline
from trunkline.core.design import Design, Lease, Part, build_design, design_by_metrics
from trunkline.core.errors import InputError
from trunkline.core.periods import Span, Unchanged
from trunkline.core.pricing.offers import spread
from trunkline.core.problem import Demand, Link, Problem, Route
from trunkline.core.result import PROOF_TOLERANCE, relative_gap
from trunkline.core.routing.feasibility import Routing
from trunkline.core.routing.loads import Flow, raised_loads
from trunkline.core.routing.metric_rules import planned_spreads
from trunkline.core.routing.rules import Hazard, route_latency
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.support.dates import ClockDate
from trunkline.core.support.text import counted, nearest, plain

_ROUNDED_PARTS = 1e-6  # other programs print the parts of a demand to six or seven digits
_COARSEST_PARTS = 1e-3  # or to two decimals, which must still give a part to within this share


ClaimedSpan = tuple[str, Span]
"""A link's id, and circuits on it."""


class ClaimedRoute(NamedTuple):
    """Link ids, and the traffic on them as a `volume` or in the demand's routing `units`."""

    links: list[str]
    volume: float | None = None
    units: float | None = None
    latency: float | None = None

    def carried(self, demand: Demand) -> float | None:
        """The traffic, if the file gives it."""
        return self.volume if self.units is None else self.units * demand.routing_unit


@dataclass
class Claim:
    """A design as a file states it. An SNDlib solution has `modules`, as (capacity, count).

    `routes` and `backups` hold each demand's parts, by its id. `flow_rounding` is how many routing
    units a part may be out by, for the decimals that it is printed to. `worst_failures` has the
    kind and id of the failure that is said to cause each link's worst load. `metrics` has both
    ways' metrics of each link that is up, by its id. `busiest` has the time of each link's load.
    ways' metrics of each link that is up, by its id.

    A calendar has a claim for each of its `periods`, and perhaps its `schedule`. Given the true
    design, `misstatements` tells what else in its file is wrong.
    """

    routes: dict[str, list[ClaimedRoute]] = field(default_factory=dict)
    backups: dict[str, list[ClaimedRoute]] = field(default_factory=dict)
    links: dict[str, ClaimedLink] | None = None
    modules: dict[str, list[tuple[float, float]]] | None = None
    worst_failures: dict[str, tuple[str, str] | None] = field(default_factory=dict)
    problem: Problem | None = None
    cost: float | None = None
    bill: dict[str, float | None] = field(default_factory=dict)
    lower_bound: float | None = None
    gap: float | None = None
    optimal: bool = False
    all_routes: bool = False
    flow_rounding: float = 0.0
    metrics: dict[str, tuple[int, int | None]] = field(default_factory=dict)
    busiest: dict[str, str] = field(default_factory=dict)
    periods: list["Claim"] = field(default_factory=list)
    schedule: list[ClaimedSpan] | None = None
    unproved: tuple[str, ...] = ()
    day_one: float | None = None
    unchanged: Unchanged | None = None
    is_comparison_edited: bool = False
    misstatements: Callable[[Problem, Design], Iterator[str]] | None = None

    @property
    def has_metrics(self) -> bool:
        """Whether it gives any, in any period."""
        return any(each.metrics for each in (self, *self.periods))


class Verified(NamedTuple):
    """The cheapest design on the claimed routes, and the cost of the claimed circuits."""

    design: Design
    cost: float


def check_claim(problem: Problem, claim: Claim) -> Verified:
    """Walk every route and cost every link. Raises InputError naming what does not hold."""
    problem = _on_the_claimed_day(as_claimed(problem, claim), claim)
    if problem.is_calendar or claim.periods:
        return _checked_calendar(problem, claim)
    _refuse(_wrong_routing(problem, claim))
    if claim.modules is not None and (names := problem.contract_fields):
        raise InputError(f"an SNDlib solution cannot be checked against {' or '.join(names)}")
    position = {link.id: index for index, link in enumerate(problem.links)}
    _refuse(_unknown_ids(problem, claim, position))
    if scheme_of(problem).by_metrics:
        cheapest = design_by_metrics(problem, _metrics(claim, position))
        return _checked_figures(problem, claim, cheapest, position)
    (routes, backups), splits = _routing(problem, claim, position)
    if claim.modules is not None:
        spare_room = _rounding_on_links(problem, claim, splits)
        design = build_design(_widened(problem, spare_room), routes, backups, splits)
        costs = (
            module_cost(
                problem, k, design.leases.get(i), claim.modules.get(k.id, []), spare_room[i]
            )
            for i, k in enumerate(problem.links)
        )
        return Verified(design, math.fsum(costs))
    cheapest = build_design(problem, routes, backups, splits)
    return _checked_figures(problem, claim, cheapest, position)


def _metrics(claim: Claim, position: dict[str, int]) -> dict[int, tuple[int, int | None]]:
    return {position[name]: both for name, both in claim.metrics.items()}


def _routing(
    problem: Problem, claim: Claim, position: dict[str, int]
) -> tuple[Routing, dict[int, list[Part]]]:
    """The routes and backups, and the parts of each demand that is split."""
    _refuse(_wrong_parts(problem, claim))
    working, spare = (
        [_parts(problem, d, claimed.get(d.id, []), position) for d in problem.demands]
        for claimed in (claim.routes, claim.backups)
    )
    routes, backups = ([p[0].route if p else () for p in each] for each in (working, spare))
    return Routing(routes, backups), {k: parts for k, parts in enumerate(working) if parts[1:]}


def _checked_calendar(problem: Problem, claim: Claim) -> Verified:
    """Without a schedule, it is held to the best one for its routes."""
    if not problem.is_calendar or len(claim.periods) != problem.periods:
        given, wanted = len(claim.periods), problem.periods * problem.is_calendar
        raise InputError(f"it is {_kind(given)}, but the problem asks for {_kind(wanted)}")
    timeline, position = Timeline(problem), {k.id: i for i, k in enumerate(problem.links)}
    routes = []
    for period, own in enumerate(claim.periods):
        with _in_period(period):
            routes.append(_period_routes(timeline.sized(period), own, position))
    if claim.schedule is None:
        design = build_calendar(problem, routes)
    else:
        _refuse(_unknown("link", [*dict(claim.schedule), *claim.unproved], position))
        spans = [replace(span, link=position[name]) for name, span in claim.schedule]
        design = calendar_with(problem, routes, spans, {position[name] for name in claim.unproved})
    design = compared_with(problem, design, claim.day_one, claim.unchanged)
    _refuse(_wrong_figures(claim, design.cost))
    _refuse(claim.misstatements(problem, design) if claim.misstatements else iter(()))
    for period, own in enumerate(claim.periods):
        sized, true = timeline.sized(period), calendar_of(design).periods[period].design
        with _in_period(period):
            _refuse(_wrong_latencies(sized, own, position), _wrong_failures(sized, own, true))
            _refuse(_wrong_times(sized, own, true))
    if claim.is_comparison_edited:
        raise InputError("'day_one', 'unchanged' or the problem in it was edited after the run")
    return Verified(design, design.cost)


def _kind(periods: int) -> str:
    return f"a calendar of {counted(periods, 'period')}" if periods else "a plan without a calendar"


@contextmanager
def _in_period(period: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(*(f"period {period + 1}: {fault}" for fault in error.messages)) from None


def _period_routes(sized: Problem, claim: Claim, position: dict[str, int]) -> Routes:
    _refuse(_wrong_routing(sized, claim), _unknown_ids(sized, claim, position))
    if scheme_of(sized).by_metrics:
        return _metrics(claim, position)
    routing, splits = _routing(sized, claim, position)
    for index in splits:
        raise InputError(f"{sized.describe(sized.demands[index])}: it may take only one route")
    return routing


def _checked_figures(
    problem: Problem, claim: Claim, cheapest: Design, position: dict[str, int]
) -> Verified:
    design = kept_idle(problem, cheapest, claim.links or {})
    _refuse(_wrong_figures(claim, design.cost), _wrong_links(problem, claim, design))
    _refuse(_wrong_bill(problem, claim, design), _wrong_latencies(problem, claim, position))
    _refuse(_wrong_failures(problem, claim, design), _refuted_bound(claim, cheapest.cost))
    _refuse(_wrong_times(problem, claim, design))
    return Verified(cheapest, design.cost)


def _part_rounding(claim: Claim, demand: Demand) -> float:
    """The most traffic by which printing can have changed one of a split demand's parts."""
    printed = min(claim.flow_rounding * demand.routing_unit, _COARSEST_PARTS * demand.volume)
    return max(printed, _ROUNDED_PARTS * demand.volume)


def _rounding_on_links(
    problem: Problem, claim: Claim, splits: dict[int, list[Part]]
) -> list[float]:
    """By how much rounded parts may seem to overfill each link. Scaling them can double it."""
    room = [0.0] * len(problem.links)
    for index, parts in () if scheme_of(problem).in_units else splits.items():
        for link in (link for part in parts for link in part.route):
            room[link] += 2 * _part_rounding(claim, problem.demands[index])
    return room


def _widened(problem: Problem, room: list[float]) -> Problem:
    pairs = zip(problem.links, room, strict=True)
    links = (replace(k, installed=k.installed + more) if more else k for k, more in pairs)
    return replace(problem, links=tuple(links)) if any(room) else problem


def _refuse(*groups: Iterator[str]) -> None:
    if faults := [fault for group in groups for fault in group]:
        raise InputError(*faults)


def as_claimed(problem: Problem, claim: Claim) -> Problem:
    """The problem with the result's protection, and with its routing by metrics if it has that.

    A problem that asks for split routing stays as it is.
    """
    made_for, scheme = claim.problem, scheme_of(problem)
    if made_for is None or not scheme_of(made_for).by_metrics:
        return _with_claimed_protection(problem, claim)
    if scheme.splits and not scheme.by_metrics:
        return problem
    keeps = problem.keep_metrics or made_for.keep_metrics
    protected = _with_claimed_protection(problem, claim)
    return replace(protected, routing="metric", keep_metrics=keeps, backup=made_for.backup)


def _wrong_routing(problem: Problem, claim: Claim) -> Iterator[str]:
    if not scheme_of(problem).by_metrics:
        if claim.metrics and not claim.routes:
            yield f"it gives metrics and no routes, but the routing is '{problem.routing}'"
    elif claim.routes or claim.modules is not None:
        yield "it pins its routes, but the problem is routed by metrics"


def _with_claimed_protection(problem: Problem, claim: Claim) -> Problem:
    """A result that says it is protected is held to that, whatever the problem file asks.

    Its backups may be shared only if the problem says so, or asks for no backups at all.
    """
    made_for = claim.problem
    if made_for is None or not made_for.protected:
        return problem
    if scheme_of(made_for).shared and not (scheme_of(problem).shared or problem.protected):
        cap = problem.failure_utilisation or made_for.failure_utilisation
        problem = replace(problem, backup="shared", failure_utilisation=cap)
    protected = {demand.id for demand in made_for.demands if demand.protect}
    demands = tuple(replace(d, protect=True) if d.id in protected else d for d in problem.demands)
    by_site = "site" in (problem.disjoint, made_for.disjoint)
    return replace(problem, demands=demands, disjoint="site" if by_site else "link")


def _on_the_claimed_day(problem: Problem, claim: Claim) -> Problem:
    """A problem that names no day is taken as of the result's, so that a result holds tomorrow."""
    if isinstance(problem.today, ClockDate) and claim.problem and claim.problem.today:
        return replace(problem, today=claim.problem.today)
    return problem


def _unknown_ids(problem: Problem, claim: Claim, position: dict[str, int]) -> Iterator[str]:
    demands = {demand.id for demand in problem.demands}
    routes = [*claim.routes.items(), *claim.backups.items()]
    links = [*(claim.links or ()), *(claim.modules or ())]
    links += [name for _, parts in routes for route in parts for name in route.links]
    yield from _unknown("demand", dict(routes), demands)
    yield from _unknown("link", links, position)


def _unknown(kind: str, names: Iterable[str], known: Collection[str]) -> Iterator[str]:
    for name in [name for name in dict.fromkeys(names) if name not in known][:10]:
        yield f"the problem has no {kind} '{name}'{nearest(name, known)}"


def _wrong_parts(problem: Problem, claim: Claim) -> Iterator[str]:
    for demand in problem.demands:
        routes, backups = claim.routes.get(demand.id, []), claim.backups.get(demand.id, [])
        if backups[1:]:
            yield f"{problem.describe(demand)}: it has {len(backups)} backups, and may have one"
        for parts in filter(None, (routes, backups[:1])):
            given = [volume for part in parts if (volume := part.carried(demand)) is not None]
            total = math.fsum(given)
            slack = len(parts) * _part_rounding(claim, demand) if parts[1:] else 1e-9
            if parts[1:] and len(given) < len(parts):
                yield f"{problem.describe(demand)}: it has several routes, so each needs a volume"
            elif given and not math.isclose(total, demand.volume, rel_tol=1e-7, abs_tol=slack):
                wanted = plain(demand.volume)
                yield f"{problem.describe(demand)}: carries {plain(total)}, not its {wanted}"


def _parts(
    problem: Problem, demand: Demand, claimed: list[ClaimedRoute], position: dict[str, int]
) -> list[Part]:
    """The parts, scaled to add up to the demand where they were rounded."""
    volumes = [part.carried(demand) or 0.0 for part in claimed]
    total = math.fsum(volumes)
    if total and not math.isclose(total, demand.volume, rel_tol=1e-9):
        volumes = [volume * demand.volume / total for volume in volumes]
    routes = (_route(problem, demand, part, position) for part in claimed)
    return list(map(Part, routes, volumes))


def _route(
    problem: Problem, demand: Demand, claimed: ClaimedRoute, position: dict[str, int]
) -> Route:
    route = tuple(position[name] for name in claimed.links)
    either_way = claimed.units is not None  # as SNDlib allows
    backwards = either_way and problem.walk_fault(demand, route)
    return route[::-1] if backwards and not problem.walk_fault(demand, route[::-1]) else route


def _wrong_figures(claim: Claim, cost: float) -> Iterator[str]:
    if claim.cost is not None and not close(claim.cost, cost):
        yield f"the cost is given as {plain(claim.cost)}, but the routes cost {plain(cost)}"
        return
    bound = claim.lower_bound or 0.0
    gap = relative_gap(cost, bound)
    if bound > cost and not close(bound, cost):
        yield f"the lower bound {plain(bound)} is above the cost {plain(cost)}"
    elif claim.gap is not None and claim.lower_bound is not None and abs(claim.gap - gap) > 1e-5:
        yield f"the gap is given as {claim.gap:.6f}, but the cost and bound make it {gap:.6f}"
    if claim.optimal and not (claim.all_routes and gap <= PROOF_TOLERANCE):
        yield "the status is 'optimal', but the bound does not prove it"


def _refuted_bound(claim: Claim, cost: float) -> Iterator[str]:
    if (bound := claim.lower_bound or 0.0) > cost and not close(bound, cost):
        yield (
            f"the lower bound {plain(bound)} is false: the same routes cost {plain(cost)} "
            "if the circuits on idle links are cancelled"
        )


def _wrong_links(problem: Problem, claim: Claim, design: Design) -> Iterator[str]:
    has_lines = any(stated.lines is not None for stated in (claim.links or {}).values())
    unlisted = ClaimedLink({"load": 0.0, "cost": 0.0}, 0.0, {}, [] if has_lines else None)
    idle = Lease(0.0, 0.0, 0.0)
    for index, link in enumerate(problem.links if claim.links is not None else ()):
        stated, lease = (claim.links or {}).get(link.id, unlisted), design.leases.get(index, idle)
        for fault in islice(_link_faults(problem, link, lease, stated), 1):
            yield f"{problem.describe(link)}: {fault}"


def _link_faults(problem: Problem, link: Link, lease: Lease, stated: ClaimedLink) -> Iterator[str]:
    """Each fault makes those after it likely, so only the first is worth telling."""

    def wrong(true: Lease, *names: str) -> Iterator[str]:
        for name in filter(stated.figures.__contains__, names):
            if not close(given := stated.figures[name], value := getattr(true, name)):
                yield f"its {name.replace('_', ' ')} is {plain(value)}, not {plain(given)}"

    yield from wrong(lease, "load", "worst_load", "cost")
    listed = stated.circuits or stated.lines or lease.taken
    if listed and not circuits_hold(problem, link, lease, stated):
        yield "its circuits do not match its load and cost"
    if stated.lines is not None:
        figures = ("monthly", "one_off", "use", "port_monthly", "port_one_off")
        yield from wrong(_as_stated(problem, lease, stated), *figures)


def _wrong_failures(problem: Problem, claim: Claim, design: Design) -> Iterator[str]:
    """Where several failures give a link the same worst load, any of them will do."""

    def named(hazard: Hazard | None) -> tuple[str, str] | None:
        return hazard and (hazard.kind, hazard_id(problem, hazard))

    leases = ((index, problem.links[index], lease) for index, lease in design.leases.items())
    others = [
        (index, link, lease)
        for index, link, lease in leases
        if link.id in claim.worst_failures
        and claim.worst_failures[link.id] != named(lease.worst_failure)
    ]
    is_needed = others and scheme_of(problem).sized_by_failures
    raised = _raised_loads(problem, design) if is_needed else {}
    loads = {(named(hazard), index): load for (hazard, index), load in raised.items()}
    for index, link, lease in others:
        stated, true = claim.worst_failures[link.id], lease.worst_failure
        if not close(loads.get((stated, index), -1.0) if stated else lease.load, lease.worst_load):
            cause = f"{true.kind} '{hazard_id(problem, true)}'" if true else "none"
            yield f"{problem.describe(link)}: its worst failure is {cause}, not as given"


def _wrong_times(problem: Problem, claim: Claim, design: Design) -> Iterator[str]:
    """Where several samples give a link the same load, any of them will do."""
    if not (claim.busiest and problem.by_samples):
        return
    times = np.array(problem.times)
    for index, series in design_over_time(problem, design).items():
        link = problem.links[index]
        if (stated := claim.busiest.get(link.id)) is None:
            continue
        if not close(float(series.busier[times == stated].max(initial=-1)), series.peak):
            yield f"{problem.describe(link)}: it is busiest at {series.peak_time}, not {stated}"


def _raised_loads(problem: Problem, design: Design) -> dict[tuple[Hazard, int], float]:
    """Loads by failure and link. They include the worst of each link that a failure raises."""
    if not scheme_of(problem).by_metrics:
        routed = zip(problem.demands, design.routes, design.backups, strict=True)
        return raised_loads(problem, [Flow(d, d.volume, r, backup) for d, r, backup in routed])
    links, raised = sorted(design.metrics), {}
    for state in planned_spreads(problem, design.metrics):
        for index, load in zip(links, state.loads.max(axis=1).tolist(), strict=True):
            if state.failure and load > design.leases[index].load:
                raised[state.failure, index] = load
    return raised


def _as_stated(problem: Problem, lease: Lease, stated: ClaimedLink | None) -> Lease:
    """Other circuits that are as cheap may divide their cost in another way, and hold more."""
    if stated is None or stated.lines is None:
        return lease
    staying = [line for line in stated.lines if line.action != "cancel"]
    port_once = sum(line.count * line.port_one_off for line in staying)
    one_off = port_once + sum(line.count * line.one_off for line in stated.lines)
    monthly = spread(lease.monthly, lease.one_off - one_off, problem.term_months)
    return replace(
        lease,
        capacity=stated.capacity,
        monthly=monthly,
        one_off=one_off,
        port_monthly=sum(line.count * line.port_monthly for line in staying),
        port_one_off=port_once,
    )


def _wrong_bill(problem: Problem, claim: Claim, design: Design) -> Iterator[str]:
    if not claim.bill:
        return
    leases = {
        index: _as_stated(problem, lease, (claim.links or {}).get(problem.links[index].id))
        for index, lease in design.leases.items()
    }
    bill = bill_of(problem, replace(design, leases=leases))
    for name, given in claim.bill.items():
        true = getattr(bill, name)
        if (given is None) != (true is None) or not close(given or 0.0, true or 0.0):
            yield f"the bill's {name} is {'none' if true is None else plain(true)}, not as given"


def _wrong_latencies(problem: Problem, claim: Claim, position: dict[str, int]) -> Iterator[str]:
    for demand in problem.demands:
        for part in (p for p in claim.routes.get(demand.id, ()) if p.latency is not None):
            true = route_latency(problem, tuple(position[name] for name in part.links))
            if not close(given := part.latency or 0.0, true):
                yield f"{problem.describe(demand)}: its route takes {true:g} ms, not {given:g}"
