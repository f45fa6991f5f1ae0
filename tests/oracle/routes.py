"""Which routes a demand may take.

A route is a tuple of positions in `problem.links`. A *way* to carry a demand is a tuple of flows,
and a *routing* has one way for each demand.
"""

import math
from collections import Counter
from itertools import combinations_with_replacement, permutations
from typing import NamedTuple

SLACK = 1e-9


class Flow(NamedTuple):
    """A whole demand, or a part of one."""

    route: tuple
    volume: float
    backup: tuple = ()


def all_routes(links, here, end, seen=()):
    """Every route that visits no site twice, whatever the rules."""
    if here == end:
        return [()]
    return [
        (index, *rest)
        for index, link in enumerate(links)
        if here in (link.a, link.b) and link.a + link.b - here not in seen
        for rest in all_routes(links, link.a + link.b - here, end, (*seen, here))
    ]


def stops(problem, demand, route):
    """The sites that a route visits, ends included. None if its links do not join up."""
    sites = [demand.a]
    for link in (problem.links[index] for index in route):
        if sites[-1] not in (link.a, link.b):
            return None
        sites.append(link.a + link.b - sites[-1])
    return sites


def is_open(problem, demand, route):
    """Whether it keeps the rules that bind working routes and backups alike."""
    sites = stops(problem, demand, route)
    if sites is None or sites[-1] != demand.b:
        return False
    links = [problem.links[index] for index in route]
    is_forward = all(link.a == site for link, site in zip(links, sites, strict=False))
    return (
        (route in demand.routes if demand.routes else len(set(sites)) == len(sites))
        and all(link.allowed for link in links)
        and all(problem.sites[site].transit for site in sites[1:-1])
        and (is_forward or problem.direction != "directed")
    )


def is_offered(problem, term, carrier):
    """Whether a price with this least term, from this carrier, may be ordered."""
    return (
        (term or 0) <= problem.term_months
        and carrier in (problem.only_carriers or [carrier])
        and carrier not in problem.without_carriers
    )


def link_latency(problem, link):
    timed = [quote for quote in link.quotes if quote.latency is not None]
    given = [q.latency for q in timed if is_offered(problem, q.term, q.carrier)]
    given += [] if link.latency is None else [link.latency]
    return max(given or [q.latency for q in timed] or [link.distance * problem.latency_per_km])


def latency(problem, route):
    return sum(link_latency(problem, problem.links[index]) for index in route)


def risks(problem, link):
    """What the link fails with: its risk groups, and perhaps its carrier."""
    carriers = {offer.carrier for offer in (*link.quotes, *link.existing)} - {""}
    return {*link.risks, *(f"carrier {name}" for name in carriers if problem.carriers == "risk")}


def may_work(problem, demand, route):
    return (
        is_open(problem, demand, route)
        and len(route) <= (demand.max_hops or math.inf)
        and (demand.max_latency is None or latency(problem, route) <= demand.max_latency + SLACK)
    )


def may_back_up(problem, demand, route, backup):
    def exposed_to(path):
        found = {("link", index) for index in path}
        found |= {("risk", name) for i in path for name in risks(problem, problem.links[i])}
        if problem.disjoint == "site":
            on_the_way = set(stops(problem, demand, path)) - {demand.a, demand.b}
            found |= {("site", site) for site in on_the_way}
        return found

    return (
        is_open(problem, demand, backup)
        and len(backup) <= (demand.max_backup_hops or math.inf)
        and exposed_to(route).isdisjoint(exposed_to(backup))
    )


def is_lawful(problem, demand, way):
    """Whether these flows carry all of the demand within its rules."""
    if not math.isclose(sum(flow.volume for flow in way), demand.volume):
        return False
    if problem.routing == "single" and len(way) > 1:
        return False
    for route, volume, backup in way:
        units = volume / demand.routing_unit
        if volume <= 0 or (problem.routing == "units" and not math.isclose(units, round(units))):
            return False
        if not may_work(problem, demand, route):
            return False
        if (demand.protect or backup) and not may_back_up(problem, demand, route, backup):
            return False
    return True


def ways(problem, demand):
    """Every way to carry the demand. Free splits have no end, so they are only a few of those."""
    if not demand.volume:
        return [()]
    routes = sorted(set(demand.routes)) or all_routes(problem.links, demand.a, demand.b)
    working = [route for route in routes if may_work(problem, demand, route)]
    if demand.protect:
        return [
            (Flow(route, demand.volume, backup),)
            for route in working
            for backup in routes
            if may_back_up(problem, demand, route, backup)
        ]
    if problem.routing == "units":
        return _in_whole_units(demand, working)
    whole = [(Flow(route, demand.volume),) for route in working]
    return whole + _in_two_parts(demand, working) if problem.routing == "split" else whole


def _in_whole_units(demand, routes):
    unit = demand.routing_unit
    return [
        tuple(Flow(route, count * unit) for route, count in Counter(chosen).items())
        for chosen in combinations_with_replacement(routes, round(demand.volume / unit))
    ]


def _in_two_parts(demand, routes):
    sizes = [size for size in (1, 2) if size < demand.volume] or [demand.volume / 2]
    return [
        (Flow(one, size), Flow(other, demand.volume - size))
        for one, other in permutations(routes, 2)
        for size in sizes
    ]
