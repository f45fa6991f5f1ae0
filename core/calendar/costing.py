"""The gate of calendars: from each period's routes or metrics to the best schedule and its cost."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from trunkline.core.calendar.leases import leases_over_time, spans_of
from trunkline.core.calendar.market import Leased, Market
from trunkline.core.calendar.parameters import SCHEDULES, Effort
from trunkline.core.calendar.schedule import Schedule, best_schedule, cost_of
from trunkline.core.calendar.timeline import Timeline
from trunkline.core.design import (
    Design,
    Lease,
    Leasing,
    build_design,
    design_by_metrics,
    lease_for,
    period_designs,
)
from trunkline.core.errors import InputError
from trunkline.core.periods import Calendar, Period, Span
from trunkline.core.pricing.mixes import cheapest_offers
from trunkline.core.pricing.offers import most_capacity
from trunkline.core.pricing.staircase import SLACK
from trunkline.core.problem import Link, Problem
from trunkline.core.routing.capacity import capacity_needed
from trunkline.core.routing.feasibility import Routing
from trunkline.core.routing.loads import Load
from trunkline.core.routing.metric_rules import spelled_out
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.routing.shortest import Metrics
from trunkline.core.support.arrays import Floats

Routes = Routing | Metrics
"""How traffic goes in one period: routes and backups, or the metrics of the links that are up."""


def refusal_of(problem: Problem) -> str:
    """Why a calendar cannot be made of it, if it cannot."""
    scheme = scheme_of(problem)
    if scheme.splits and not scheme.by_metrics:
        return "a calendar does not cover split routing; use single routes or metrics"
    return ""


def build_calendar(problem: Problem, routes: Sequence[Routes]) -> Design:
    """Check each period's routes, and give each link its best schedule for them.

    This is the only way to make a calendar. Raises InputError naming the period and its faults.
    """
    return Costing(Timeline(problem)).design(routes)


def routes_of(design: Design) -> list[Routes]:
    """What `build_calendar` takes to make this design again. One that is no calendar gives one."""
    return [own_routes(each) for each in period_designs(design)]


def own_routes(design: Design) -> Routes:
    """The routes or metrics of a design for one period."""
    return design.metrics or Routing(list(design.routes), list(design.backups))


def static_design(problem: Problem, routes: Routes, leasing: Leasing = lease_for) -> Design:
    """The design of these routes for a problem in which no time passes."""
    if not isinstance(routes, Routing):
        return design_by_metrics(problem, routes, leasing=leasing)
    if scheme_of(problem).by_metrics and not any(routes.routes):  # no link is up
        return design_by_metrics(problem, {}, leasing=leasing)
    return build_design(problem, *routes, leasing=leasing)


class Costing:
    """Costs calendars on a timeline, and remembers its links' schedules."""

    def __init__(self, timeline: Timeline, effort: Effort = SCHEDULES.exact) -> None:
        if refusal := refusal_of(timeline.problem):
            raise InputError(refusal)
        self.timeline, self._effort = timeline, effort
        self._markets: dict[tuple[int, bool], Market] = {}
        self._most: dict[str, float] = {}
        self._schedules: dict[tuple[int, bytes], Schedule] = {}

    def market(self, index: int, *, may_idle: bool) -> Market:
        """The market of the link at this position, for needs that are 0 at times or never."""
        link = self.timeline.problem.links[index]
        matters = may_idle and bool(link.setup_cost) and not (link.installed or link.min_capacity)
        if (index, matters) not in self._markets:
            self._markets[index, matters] = Market(self.timeline, link, spans_matter=matters)
        return self._markets[index, matters]

    def usage(self, period: int, routes: Routes) -> "Usage":
        """What the routes ask of each link in a period. Raises InputError if they break a rule."""
        problem = self.timeline.sized(period)
        design = static_design(problem, routes, self._load_alone)
        return Usage(routes, design, needs_at(problem, design))

    def _load_alone(self, problem: Problem, link: Link, load: Load) -> Lease | None:
        """A lease that has no circuits yet, if the link could carry the load."""
        if link.id not in self._most:
            self._most[link.id] = most_capacity(problem, link)
        need = max(capacity_needed(problem, link, load), link.min_capacity)
        if need - SLACK > self._most[link.id]:
            return None
        return Lease(
            load.normal,
            0.0,
            0.0,
            carried=load.carried,
            worst_load=load.worst,
            worst_failure=load.failure,
            time=load.time,
            worst_time=load.worst_time,
        )

    def rounded(self, index: int, need: Floats) -> bytes:
        """What is the same for needs that the same schedules meet."""
        if not need.any():
            return b""
        market = self.market(index, may_idle=not need.all())
        lack = np.maximum(need - market.link.installed - SLACK, 0.0)
        return bytes((np.ceil(lack / market.grain) + (need > 0)).tobytes())

    def schedule(self, index: int, need: Floats) -> Schedule:
        """The link's best schedule. Each period's need must be one that it can meet."""
        market, key = (
            self.market(index, may_idle=not need.all()),
            (index, self.rounded(index, need)),
        )
        if key not in self._schedules:
            if len(self._schedules) > SCHEDULES.most_remembered:
                self._schedules.clear()
            self._schedules[key] = self._solved(market, need)
        return self._schedules[key]

    def _solved(self, market: Market, need: Floats) -> Schedule:
        """One that is not proved is at least no dearer than leasing for the most on day one."""
        found = best_schedule(market, need, self._effort)
        if found and found.proved:
            return found
        taken = cheapest_offers(self.timeline.problem, market.link, float(need.max())) or ()
        items, leased = market.offers.items, list[Leased]()
        positions = iter(range(len(items)))
        for offer, count in sorted(taken, key=lambda each: items.index(each[0])):
            at = next(k for k in positions if items[k] == offer)
            leased.append(Leased(at, count, 0, self.timeline.count))
            leased += [Leased(at, int(offer.most) - count, 0, 0)] if offer.in_service else []
        leased = [each for each in leased if each.circuits]
        at_once = Schedule(tuple(leased), cost_of(market, leased, need), proved=False)
        return found if found and found.cost <= at_once.cost else at_once

    def cost(self, usages: Sequence["Usage"]) -> float:
        """The cost of the calendar, without making its design."""
        problem, weights = self.timeline.problem, self.timeline.lengths.tolist()
        paid = [self.schedule(index, need).cost for index, need in needs_of(usages).items()]
        paid += (problem.links[index].installed_cost for index in problem.standing_links)
        for usage, months in zip(usages, weights, strict=True):
            carried = (
                problem.links[i].unit_cost * k.carried for i, k in usage.design.leases.items()
            )
            paid.append(math.fsum(carried) * months / problem.term_months)
        return math.fsum(paid)

    def design(self, routes: Sequence[Routes]) -> Design:
        """As `build_calendar`."""
        if len(routes) != self.timeline.count:
            raise InputError(
                f"{len(routes)} periods do not match the problem's {self.timeline.count}"
            )
        usages = []
        for period, own in enumerate(routes):
            try:
                usages.append(self.usage(period, own))
            except InputError as error:
                raise InputError(*(f"period {period + 1}: {m}" for m in error.messages)) from None
        return self.design_of(usages)

    def design_of(self, usages: Sequence["Usage"]) -> Design:
        """The same, from what each period's routes ask."""
        timeline, spans, unproved = self.timeline, list[Span](), list[int]()
        leases: list[dict[int, Lease]] = [{} for _ in usages]
        for index, need in needs_of(usages).items():
            schedule, market = (
                self.schedule(index, need),
                self.market(index, may_idle=not need.all()),
            )
            unproved += [] if schedule.proved else [index]
            own = spans_of(market, index, schedule.leased)
            spans += (span for span, _ in own)
            loaded = [usage.design.leases.get(index) for usage in usages]
            for period, lease in leases_over_time(market, own, loaded):
                leases[period][index] = lease
        edges = timeline.edges.tolist()
        periods = tuple(
            Period(start, end, self._with_leases(usage, own))
            for start, end, usage, own in zip(edges, edges[1:], usages, leases, strict=False)
        )
        paid = math.fsum(period.design.cost * (period.end - period.start) for period in periods)
        calendar = Calendar(periods, tuple(spans), unproved=tuple(unproved))
        return replace(periods[0].design, cost=paid / edges[-1], calendar=calendar)

    def _with_leases(self, usage: "Usage", leases: dict[int, Lease]) -> Design:
        """By metrics, a link that has no capacity and carries nothing is left down."""
        given = {} if isinstance(usage.routes, Routing) else usage.routes
        up = {i: given[i] for i, k in leases.items() if i in given and (k.capacity or k.worst_load)}
        cost = math.fsum(lease.cost for lease in leases.values())
        metrics = spelled_out(self.timeline.problem, up)
        return replace(usage.design, cost=cost, leases=leases, metrics=metrics)


class Usage(NamedTuple):
    """A period's `routes`, their `design` without circuits, and what each link `needs`."""

    routes: Routes
    design: Design
    needs: dict[int, float]


def needs_at(problem: Problem, design: Design) -> dict[int, float]:
    """The capacity that each link of a one-period design needs."""
    return {
        index: capacity_needed(problem, problem.links[index], Load(k.load, k.carried, k.worst_load))
        for index, k in design.leases.items()
    }


def needs_of(usages: Sequence[Usage]) -> dict[int, Floats]:
    """By period, the need of each link that has any, or has a cost without one."""
    links = sorted({index for usage in usages for index in usage.needs})
    return {index: np.array([usage.needs.get(index, 0.0) for usage in usages]) for index in links}
