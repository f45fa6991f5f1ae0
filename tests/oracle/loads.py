"""The capacity that a routing needs on each link."""

import math
from collections import Counter
from dataclasses import replace
from itertools import product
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


def moments(problem):
    """The problems that links are sized for: one for each sample, or else only this one."""
    counts = [len(d.samples.rates) for d in problem.demands if d.samples]
    if problem.sizing == "peaks" or not counts:
        return [problem]

    def at(demand, time):
        rates = demand.samples.rates.tolist() if demand.samples else [1] * counts[0]
        rates = [0 if math.isnan(rate) else rate for rate in rates]
        share = rates[time] / max(rates) if any(rates) else 1
        return replace(demand, volume=demand.volume * share, samples=None)

    demands = (tuple(at(d, time) for d in problem.demands) for time in range(counts[0]))
    return [replace(problem, demands=each) for each in demands]


def routing_at(problem, moment, routing):
    """The same routes, with the traffic of that moment."""
    if moment is problem:
        return routing
    pairs = zip(moment.demands, routing, strict=True)
    return [[(route, d.volume, backup) for route, _, backup in way] for d, way in pairs]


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
    states = [NOTHING_FAILED, *(failures(problem) if problem.backup == "shared" else ())]
    for moment, state in product(moments(problem), states):
        carried = traffic(problem, routing_at(problem, moment, routing), state)
        for index, load in loads(problem, carried).items():
            needed[index] = max(needed[index], load / cap(problem, problem.links[index], state))
    return needed


def volumes_carried(problem, routing):
    """What `unit_cost` is paid on: each link's traffic, both ways, while nothing has failed.

    Ways that have a capacity each also have a busiest sample each.
    """
    peaks = Counter()
    for moment in moments(problem):
        crossing, now = traffic(problem, routing_at(problem, moment, routing)), Counter()
        for (index, site), volume in crossings(problem, crossing).items():
            now[index, problem.direction == "duplex" and site + 1] += volume
        peaks |= now
    carried = [0.0] * len(problem.links)
    for (index, _), volume in peaks.items():
        carried[index] += volume
    return carried
