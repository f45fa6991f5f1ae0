"""Whether a route is allowed: hops, latency, transit, closed links, listed routes, disjointness.

The methods keep these rules in their own ways, for speed, from the limits given here. Every design
is checked by `route_faults` before it is reported.
"""

import math
from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

import numpy as np

from trunkline.core.problem import Demand, Link, Problem, Route
from trunkline.core.routing.ways import may_enter
from trunkline.core.support.arrays import Bools, Floats
from trunkline.core.support.text import amount

LATENCY_SLACK = 1e-9


class Hazard(NamedTuple):
    """One thing that can fail: a link or site by its position, or a risk group by its name."""

    kind: Literal["link", "risk", "site"]
    key: int | str

    def describe(self, problem: Problem) -> str:
        """Such as "link 7 (Lyon - Paris)", "site Lyon" or "risk group river"."""
        if isinstance(self.key, str):
            return f"risk group {self.key}"
        if self.kind == "site":
            return f"site {problem.sites[self.key].name}"
        return problem.describe(problem.links[self.key])


class Limits(NamedTuple):
    """The most links and milliseconds that a route may take; infinite where there is no limit."""

    hops: float
    latency: float


def limits_of(demand: Demand, *, backup: bool = False) -> Limits:
    """The limits on a demand's working route, or on its backup."""
    if backup:
        return Limits(demand.max_backup_hops or math.inf, math.inf)
    latency = math.inf if demand.max_latency is None else demand.max_latency + LATENCY_SLACK
    return Limits(demand.max_hops or math.inf, latency)


def link_latency(problem: Problem, link: Link) -> float:
    """Milliseconds one way."""
    given = _given_latency(problem, link) if link.quotes else link.latency
    return link.distance * problem.latency_per_km if given is None else given


def _given_latency(problem: Problem, link: Link) -> float | None:
    """The worst of the link's own and those of the quotes on offer; failing those, of any quote."""
    offered = [link.latency, *(quote.latency for quote in problem.quotes_on_offer(link))]
    for latencies in (offered, [quote.latency for quote in link.quotes]):
        if known := [latency for latency in latencies if latency is not None]:
            return max(known)
    return None


def link_latencies(problem: Problem) -> Floats:
    """`link_latency` for every link."""
    given = problem.by_link(lambda k: link_latency(problem, k) if k.has_latency else math.nan)
    return np.where(np.isnan(given), problem.distances * problem.latency_per_km, given)


def route_latency(problem: Problem, route: Route) -> float:
    """The sum of the links' latencies."""
    return sum(link_latency(problem, problem.links[index]) for index in route)


def allowed_links(problem: Problem) -> Bools:
    """Whether each link may carry any route."""
    return problem.by_link(lambda link: link.allowed) > 0


def hazards_of(problem: Problem, demand: Demand, route: Route) -> set[Hazard]:
    """The failures that would cut a route. The demand's own sites are not among them."""
    found = {Hazard("link", index) for index in route}
    links = (problem.links[index] for index in route)
    found.update(Hazard("risk", name) for link in links for name in problem.risks_of(link))
    if problem.disjoint == "site":
        found.update(Hazard("site", site) for site in problem.stops(demand, route)[1:-1])
    return found


def planned_failures(problem: Problem, links: Iterable[int]) -> list[Hazard]:
    """The single failures that a plan must survive, of those that take down any of these links."""
    found = set()
    for index in links:
        link = problem.links[index]
        found.add(Hazard("link", index))
        found.update(Hazard("risk", name) for name in problem.risks_of(link))
        if problem.disjoint == "site":
            found.update((Hazard("site", link.a), Hazard("site", link.b)))
    return sorted(found)


def risk_groups(problem: Problem) -> dict[str, list[int]]:
    """The links of each risk group."""
    groups: dict[str, list[int]] = {}
    for index in np.flatnonzero(problem.by_link(lambda k: len(problem.risks_of(k)))).tolist():
        for name in dict.fromkeys(problem.risks_of(problem.links[index])):
            groups.setdefault(name, []).append(index)
    return groups


def shared_hazard(problem: Problem, demand: Demand, route: Route, backup: Route) -> Hazard | None:
    """A failure that would cut both routes, if there is one."""
    both = hazards_of(problem, demand, route) & hazards_of(problem, demand, backup)
    return min(both, default=None)


def path_fault(problem: Problem, demand: Demand, path: Route, *, backup: bool) -> str | None:
    """Why one route, taken alone, is not allowed, if it is not."""
    if fault := problem.walk_fault(demand, path):
        return fault
    if demand.routes and path not in demand.routes:
        return "is not one of its allowed routes"
    limits = limits_of(demand, backup=backup)
    if len(path) > limits.hops:
        return f"has {len(path)} links, above its limit of {limits.hops}"
    here, seen = demand.a, set[int]()
    for index in path:
        link = problem.links[index]
        if seen and not problem.sites[here].transit:
            return f"passes through {problem.sites[here].name}, which carries no transit traffic"
        if not may_enter(problem, link, here):
            how = "against its direction" if link.allowed else "which is not allowed"
            return f"crosses {problem.describe(link)}, {how}"
        seen.add(here)
        here = link.other_end(here)
        if here in seen and not demand.routes:  # a route that the user lists may go where it likes
            return f"visits {problem.sites[here].name} twice"
    if limits.latency < math.inf and (latency := route_latency(problem, path)) > limits.latency:
        return f"takes {over_latency(latency, demand)}"
    return None


def over_latency(latency: float, demand: Demand) -> str:
    """Such as "14.2 ms, over its limit of 12", with digits enough to show the difference."""
    limit = demand.max_latency or 0.0
    taken = amount(latency) if float(amount(latency)) > limit else f"{latency:.10g}"
    return f"{taken} ms, over its limit of {limit:g}"


def route_faults(problem: Problem, demand: Demand, route: Route, backup: Route) -> Iterator[str]:
    """What is wrong with a demand's routes. A demand without traffic may go without."""
    if demand.volume and not route:
        yield "it has no route"
    elif demand.volume and demand.protect and not backup:
        yield "it has no backup"
    for name, path in (("route", route), ("backup", backup)):
        if path and (fault := path_fault(problem, demand, path, backup=name == "backup")):
            yield f"its {name} {fault}"
            return
    if backup and (shared := shared_hazard(problem, demand, route, backup)):
        yield f"its route and backup share {shared.describe(problem)}"
