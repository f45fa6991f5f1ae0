"""Closing a site. Unlike one that is deleted, it stays in the problem with its contracts.

So its circuits are in today's bill, and what it costs to be rid of them is in every design's cost.
"""

from dataclasses import replace

from trunkline.core.errors import InputError
from trunkline.core.problem import Demand, Problem
from trunkline.core.tariff import InService


def closing(problem: Problem, site: int, heir: int | None) -> Problem:
    """Nothing is routed or ordered at `site` any more. Its traffic moves to `heir`, or ends.

    Traffic between the two needs no circuit once it has moved. As on any link that is not allowed,
    a circuit that may not be cancelled is still paid for.
    """
    name = problem.sites[site].name
    for index in (site, heir):
        if index is not None and problem.sites[index].network:
            raise InputError(f"{problem.sites[index].name} is a carrier's network, not a site")
    if site in closed_sites(problem):
        raise InputError(f"{name} is closed already")
    if heir == site:
        raise InputError(f"the traffic of {name} must move to another site")
    if heir is not None and heir in closed_sites(problem):
        raise InputError(f"{problem.sites[heir].name} is closed, so no traffic can move there")
    sites = list(problem.sites)
    sites[site] = replace(sites[site], transit=False)
    links = (
        replace(link, allowed=False, min_capacity=0.0) if site in (link.a, link.b) else link
        for link in problem.links
    )
    demands = filter(None, (_moved(demand, site, heir) for demand in problem.demands))
    return replace(problem, sites=tuple(sites), links=tuple(links), demands=tuple(demands))


def _moved(demand: Demand, site: int, heir: int | None) -> Demand | None:
    """It keeps its limits and its backup, but not a list of routes, which led to the old site."""
    if site not in (demand.a, demand.b):
        return demand
    if heir is None or heir in (demand.a, demand.b):
        return None
    a, b = (heir if end == site else end for end in (demand.a, demand.b))
    return replace(demand, a=a, b=b, routes=())


def closed_sites(problem: Problem) -> set[int]:
    """The sites with no traffic of their own, none in transit, and no link that is allowed."""
    closed = {index for index, site in enumerate(problem.sites) if not site.transit}
    if closed:
        closed -= {end for demand in problem.demands for end in (demand.a, demand.b)}
    if closed:
        closed -= {end for link in problem.links if link.allowed for end in (link.a, link.b)}
    return closed


def circuits_at(problem: Problem, site: int) -> list[InService]:
    """The circuits in service that end there."""
    links = (problem.links[index] for index in problem.standing_links)
    return [held for link in links if site in (link.a, link.b) for held in link.existing]
