"""The capacity that a routing needs on each link."""

from collections import Counter
from typing import NamedTuple

from oracle.routes import risks, stops


class Failure(NamedTuple):
    """The links that are down, and the site if it is one that has failed."""

    down: frozenset = frozenset()
    site: int | None = None


NOTHING_FAILED = Failure()


def failures(problem):
    """Every single failure that backups must survive."""
    links = list(enumerate(problem.links))
    found = [Failure(frozenset({index})) for index, _ in links]
    for name in sorted({name for link in problem.links for name in risks(problem, link)}):
        found.append(Failure(frozenset(i for i, link in links if name in risks(problem, link))))
    for site in range(len(problem.sites)) if problem.disjoint == "site" else ():
        found.append(Failure(frozenset(i for i, link in links if site in (link.a, link.b)), site))
    return found


def traffic(problem, routing, failure=NOTHING_FAILED):
    """What takes up capacity in this state, each as (demand, volume, route)."""
    for demand, way in zip(problem.demands, routing, strict=True):
        if failure.site in (demand.a, demand.b):
            continue
        for route, volume, backup in way:
            is_cut = not failure.down.isdisjoint(route)
            if not is_cut:
                yield demand, volume, route
            if backup and (is_cut or problem.backup == "dedicated"):
                yield demand, volume, backup


def crossings(problem, carried):
    """How much of that traffic crosses each link from each of its ends, by (link, site)."""
    volumes = Counter()
    for demand, volume, route in carried:
        for index, site in zip(route, stops(problem, demand, route), strict=False):
            volumes[index, site] += volume
    return volumes


def loads(problem, carried):
    """The load that each link's capacity must hold: both ways, or under duplex the larger."""
    found = Counter()
    for (index, _), volume in crossings(problem, carried).items():
        if problem.direction == "duplex":
            found[index] = max(found[index], volume)
        else:
            found[index] += volume
    return found


def cap(problem, link, failure=NOTHING_FAILED):
    """The share of its capacity that the link's load may take in this state."""
    normal = link.max_utilisation or problem.max_utilisation
    return normal if failure == NOTHING_FAILED else problem.failure_utilisation or normal


def capacities_needed(problem, routing):
    """The least capacity with which each link keeps its caps, in every state it is sized for."""
    needed = [0.0] * len(problem.links)
    for state in [NOTHING_FAILED, *(failures(problem) if problem.backup == "shared" else ())]:
        for index, load in loads(problem, traffic(problem, routing, state)).items():
            needed[index] = max(needed[index], load / cap(problem, problem.links[index], state))
    return needed


def volumes_carried(problem, routing):
    """What `unit_cost` is paid on: each link's traffic, both ways, while nothing has failed."""
    carried = [0.0] * len(problem.links)
    for _, volume, route in traffic(problem, routing):
        for index in route:
            carried[index] += volume
    return carried
