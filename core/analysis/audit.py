"""What routers would make of a network: its loads, its overloads, and what each failure does."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from trunkline.core.analysis.busy_times import LoadOverTime, design_over_time, routers_over_time
from trunkline.core.analysis.estimate import Counter, counters_on
from trunkline.core.analysis.isolation import sites_apart
from trunkline.core.analysis.over_time import in_period, today_in_period
from trunkline.core.design import Design
from trunkline.core.errors import InputError
from trunkline.core.pricing.offers import failure_cap, utilisation_cap
from trunkline.core.problem import Problem
from trunkline.core.result import Result
from trunkline.core.routing.capacity import excess
from trunkline.core.routing.loads import Load
from trunkline.core.routing.metrics import (
    NONE_IN_SERVICE,
    Network,
    UpLink,
    capacity_today,
    network_today,
    network_with,
    unheeded,
    with_metrics,
)
from trunkline.core.routing.restrictions import has_limit
from trunkline.core.routing.rules import Hazard, limits_of
from trunkline.core.routing.shortest import Routers, Spread, loads_by_link
from trunkline.core.support.arrays import Floats
from trunkline.core.support.text import counted

Watcher = Callable[[int, int], object]
"""Is told how many failures have been tried, and of how many. It may raise, to stop the audit."""


@dataclass(frozen=True, slots=True)
class LinkUse:
    """The link at position `link`, with its `capacity` each way. `load` is from its first site.

    `worst_load` is the larger way in the `worst_failure`, which is None if no failure raises it.
    `cap` and `failure_cap` are the shares of the capacity that may be used.
    """

    link: int
    capacity: float
    metric: int
    reverse_metric: int | None
    load: float
    reverse_load: float
    worst_load: float
    worst_failure: Hazard | None
    cap: float
    failure_cap: float

    @property
    def utilisation(self) -> float:
        """The share of the capacity that the busier way takes, with nothing failed."""
        return max(self.load, self.reverse_load) / self.capacity

    @property
    def worst_utilisation(self) -> float:
        """The same in its worst failure."""
        return self.worst_load / self.capacity

    @property
    def pressure(self) -> float:
        """The largest share of its cap that it ever takes."""
        return max(self.utilisation / self.cap, self.worst_utilisation / self.failure_cap)


@dataclass(frozen=True, slots=True)
class Finding:
    """The network in one `failure`, or in none. Links and sites are given by their positions.

    `no_path` is the traffic that is cut off, and `isolated` the sites that it belongs to, apart
    from the network's largest piece. `local` traffic ends at a failed site, and is not counted in
    that. `overloaded` are the links over their caps, the fullest first, and `no_room` is the most
    traffic by which one of them is over. `utilisation` is that of the `busiest` link.
    """

    failure: Hazard | None
    utilisation: float
    busiest: int | None
    overloaded: tuple[int, ...]
    no_room: float
    no_path: float
    isolated: tuple[int, ...]
    local: float


class Detour(NamedTuple):
    """A demand, by its position, with a shortest path that breaks its limit on hops or latency."""

    demand: int
    hops: int
    latency: float


class Snapshot(NamedTuple):
    """Each link in one state: its `loads` from its first site and back, and its `utilisation`.

    The links that are `down` have neither. `cut_off` are the demands with no path.
    """

    finding: Finding
    loads: dict[int, tuple[float, float]]
    utilisation: dict[int, float]
    down: tuple[int, ...]
    cut_off: tuple[int, ...]


@dataclass(frozen=True)
class Audit:
    """A network routed by its metrics: as it stands, or as a `design` would leave it.

    `normal` is with nothing failed. `failures` has the worst first, and is empty if none was
    tried. `notes` say what was assumed. Of a calendar it is the one `period` at that position.
    """

    problem: Problem = field(repr=False)
    design: Design | None = field(repr=False)
    links: tuple[LinkUse, ...] = field(repr=False)
    normal: Finding
    failures: tuple[Finding, ...] = field(repr=False)
    detours: tuple[Detour, ...] = field(repr=False)
    notes: tuple[str, ...]
    _examiner: "Examiner" = field(repr=False, compare=False)
    period: int | None = None

    @property
    def max_utilisation(self) -> float:
        """The highest, with nothing failed."""
        return self.normal.utilisation

    @property
    def worst_utilisation(self) -> float:
        """The highest in any failure, or in none."""
        return max(use.worst_utilisation for use in self.links)

    @property
    def normal_headroom(self) -> float:
        """The factor by which all traffic could grow within the caps, if nothing failed."""
        return _inverse(max(use.utilisation / use.cap for use in self.links))

    @property
    def headroom(self) -> float:
        """The same, in the failures too. It is infinite if no link has a load."""
        return _inverse(max(use.pressure for use in self.links))

    @property
    def holds(self) -> bool:
        """Whether no cap is ever passed, and all traffic has a path while nothing has failed."""
        states = (self.normal, *self.failures)
        return not (self.normal.no_path or any(each.overloaded for each in states))

    @cached_property
    def counters(self) -> tuple[Counter, ...]:
        """The measured loads beside the computed ones. Only today's network was measured."""
        uses = (
            {} if self.design or self.period is not None else {use.link: use for use in self.links}
        )
        links = self.problem.links
        return tuple(
            each._replace(
                computed=uses[at].load if each.a == links[at].a else uses[at].reverse_load
            )
            for at in uses
            for each in counters_on(self.problem, [at])
        )

    @cached_property
    def over_time(self) -> dict[int, LoadOverTime]:
        """Each link's load at each of the problem's times, with nothing failed."""
        return loads_over_time(self, None)

    def at(self, failure: Hazard | None = None) -> Snapshot:
        """Where the traffic goes in one failure, or in none."""
        return self._examiner.snapshot(failure)


def audit(
    item: Problem | Result,
    *,
    failures: bool = True,
    progress: Watcher | None = None,
    period: int | None = None,
) -> Audit:
    """Route a problem's network in service, or a result's, by its metrics.

    A calendar needs a `period`. Given one, a problem has that period's traffic, and not today's.
    """
    problem, design = (item.problem, item.design) if isinstance(item, Result) else (item, None)
    return audit_of(problem, design, failures=failures, progress=progress, period=period)


def loads_over_time(
    item: Audit | Result, failure: Hazard | None = None, *, period: int | None = None
) -> dict[int, LoadOverTime]:
    """Each link's load at each time, by the link's position. Empty if there are no samples.

    A calendar needs a `period`, whose growth the samples then have.
    """
    if isinstance(item, Result):
        return design_over_time(*in_period(item.problem, item.design, period), failure)
    if period not in (None, item.period):
        raise InputError(f"this is no audit of the period at position {period}")
    metrics = {use.link: (use.metric, use.reverse_metric) for use in item.links}
    return routers_over_time(item.problem, metrics, failure)


def audit_of(
    problem: Problem,
    design: Design | None,
    *,
    failures: bool = True,
    progress: Watcher | None = None,
    period: int | None = None,
) -> Audit:
    """As `audit`. All traffic is routed in every failure, whether or not it is protected."""
    if design:
        problem, design = in_period(problem, design, period)
    elif period is not None:
        problem = today_in_period(problem, period)
    network = network_today(problem) if design is None else network_of(problem, design)
    if not network.links:
        raise InputError(
            "the design has no links to audit"
            if design
            else f"there is no network to audit: {NONE_IN_SERVICE}"
        )
    examiner = Examiner(problem, network.links)
    routers, findings = examiner.routers, list[Finding]()
    planned = routers.planned_failures() if failures else []

    def examined() -> Iterator[Spread]:
        for spread in routers.after(planned):
            findings.append(examiner.finding(spread))
            if progress:
                progress(len(findings), len(planned))
            yield spread

    loads = loads_by_link(routers, examined())
    both_ways = zip(network.links, routers.normal.loads.tolist(), strict=True)
    uses = tuple(_use(problem, up, ways, loads[up.link]) for up, ways in both_ways)
    findings.sort(key=lambda each: (-each.no_path - each.no_room, -each.utilisation))
    normal = examiner.finding(routers.normal)
    notes = *network.notes, *(() if design else _without_capacity(problem)), *unheeded(problem)
    if problem.is_calendar:
        notes += ("The traffic is today's. --period gives that of a period of the calendar.",)
    detours = detours_of(routers)
    return Audit(problem, design, uses, normal, tuple(findings), detours, notes, examiner, period)


def network_of(problem: Problem, design: Design) -> Network:
    """The links that a design leaves up, with their metrics."""
    capacities = {index: lease.capacity for index, lease in design.leases.items()}
    if not design.metrics:
        return network_with(problem, capacities)
    up = {index: capacities.get(index, 0.0) for index in design.metrics}
    return network_with(with_metrics(problem, design.metrics), up)


class Examiner:
    """Holds the loads of any state against the links' caps, perhaps for other `volumes`."""

    def __init__(
        self, problem: Problem, links: Sequence[UpLink], volumes: Floats | None = None
    ) -> None:
        self._problem = problem
        self._volumes = (
            np.array([d.volume for d in problem.demands]) if volumes is None else volumes
        )
        metrics = {up.link: (up.metric, up.reverse_metric) for up in links}
        self.routers = Routers(problem, metrics, self._volumes)
        self._capacities = np.array([up.capacity for up in links], dtype=float)
        self._caps, self._failure_caps = (
            np.array([cap(problem, problem.links[up.link]) for up in links])
            for cap in (utilisation_cap, failure_cap)
        )

    def overloaded(self, spread: Spread) -> tuple[int, ...]:
        """The positions of the links over their caps, the fullest first."""
        over = np.flatnonzero(self._excess(spread))
        order = np.argsort(-self._utilisation(spread)[over], kind="stable")
        return tuple(self.routers.links[number] for number in over[order].tolist())

    def finding(self, spread: Spread) -> Finding:
        """The state in a few figures."""
        utilisation = self._utilisation(spread)
        return Finding(
            spread.failure,
            utilisation=float(utilisation.max()),
            busiest=self.routers.links[utilisation.argmax()] if utilisation.any() else None,
            overloaded=self.overloaded(spread),
            no_room=float(self._excess(spread).max()),
            no_path=math.fsum(self._volumes[spread.cut_off].tolist()),
            isolated=self._isolated(spread),
            local=math.fsum(self._volumes[spread.local].tolist()),
        )

    def snapshot(self, failure: Hazard | None) -> Snapshot:
        """The state in full."""
        spread, down = self.routers.at(failure), self._down(failure)
        loads, utilisation = {}, {}
        shares = self._utilisation(spread).tolist()
        for index, ways, share in zip(
            self.routers.links, spread.loads.tolist(), shares, strict=True
        ):
            if index not in down:
                loads[index], utilisation[index] = tuple(ways), share
        cut_off = tuple(spread.cut_off.tolist())
        return Snapshot(self.finding(spread), loads, utilisation, tuple(sorted(down)), cut_off)

    def _utilisation(self, spread: Spread) -> Floats:
        return np.asarray(spread.loads.max(axis=1) / self._capacities)

    def _excess(self, spread: Spread) -> Floats:
        caps = self._failure_caps if spread.failure else self._caps
        return excess(spread.loads.max(axis=1), self._capacities, caps)

    def _down(self, failure: Hazard | None) -> set[int]:
        return set(self.routers.down_with(failure) if failure else ())

    def _isolated(self, spread: Spread) -> tuple[int, ...]:
        if not len(spread.cut_off):
            return ()
        up = set(self.routers.links) - self._down(spread.failure)
        demands = map(self._problem.demands.__getitem__, spread.cut_off.tolist())
        return sites_apart(self._problem, up, demands)


def _use(problem: Problem, up: UpLink, ways: Sequence[float], load: Load) -> LinkUse:
    link, (there, back) = problem.links[up.link], ways
    caps = utilisation_cap(problem, link), failure_cap(problem, link)
    metrics = up.metric, up.reverse_metric
    return LinkUse(up.link, up.capacity, *metrics, there, back, load.worst, load.failure, *caps)


def detours_of(routers: Routers) -> tuple[Detour, ...]:
    """The demands that would break their limits, with nothing failed."""
    demands = routers.problem.demands
    limited = [n for n, d in enumerate(demands) if has_limit(d)]
    if not limited:
        return ()
    longest, found = routers.longest(), []
    for number in limited:
        hops, latency = float(longest.hops[number]), float(longest.latency[number])
        limits = limits_of(demands[number])
        if hops < math.inf and (hops > limits.hops or latency > limits.latency):
            found.append(Detour(number, int(hops), latency))
    return tuple(found)


def _without_capacity(problem: Problem) -> Iterator[str]:
    """A metric suggests that a link is in service, so its capacity may have been forgotten."""
    with_metric = np.flatnonzero(
        problem.by_link(lambda k: bool(k.metric and not capacity_today(k)))
    )
    if len(with_metric):
        count, first = counted(len(with_metric), "link"), problem.links[with_metric[0]]
        yield (
            f"Taken to be down: {count} with a metric but no capacity, "
            f"the first of them {problem.describe(first)}."
        )


def _inverse(share: float) -> float:
    return 1 / share if share else math.inf
