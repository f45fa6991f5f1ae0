"""Problems with backups that are large enough to sketch, drawn from a seed."""

import math
from dataclasses import replace
from itertools import combinations
from random import Random

from trunkline.core import Circuit, Demand, Link, Problem, Site, Tariff

ETHERNET = Tariff(
    "ethernet",
    (Circuit("1G", 1, 420, 0.55), Circuit("10G", 10, 1300, 1.7), Circuit("100G", 100, 4800, 6)),
)


def _on_a_map(sites, flows, rng):
    places = [(rng.uniform(0, 1500), rng.uniform(0, 1000)) for _ in range(sites)]
    links = (
        Link(f"{a}-{b}", a, b, round(math.dist(places[a], places[b])), ETHERNET)
        for a, b in combinations(range(sites), 2)
    )
    demands = (Demand(str(n), *flow, protect=True) for n, flow in enumerate(flows))
    names = (Site(f"S{n}") for n in range(sites))
    return Problem(tuple(names), tuple(links), tuple(demands), backup="shared")


def mesh(sites, seed):
    rng = Random(seed)
    mass = [rng.lognormvariate(0, 0.6) for _ in range(sites)]
    pairs = combinations(range(sites), 2)
    flows = [(a, b, round(10 * mass[a] * mass[b] / sum(mass), 3)) for a, b in pairs]
    return _on_a_map(sites, flows, rng)


def branches(sites, seed):
    rng = Random(seed)
    flows = [(s, s % 3, round(rng.lognormvariate(-1.2, 1), 3)) for s in range(3, sites)]
    return _on_a_map(sites, [*flows, (0, 1, 20), (1, 2, 10)], rng)


def with_rules(problem, seed):
    """Each of the planner's rules, now and then."""
    rng = Random(seed)

    def sometimes(value, usually=None, chance=0.1):
        return value if rng.random() < chance else usually

    sites = [replace(s, transit=n < 3 or rng.random() > 0.15) for n, s in enumerate(problem.sites)]
    links = [
        replace(link, installed=sometimes(2, 0), risks=sometimes((rng.choice("xy"),), ()))
        for link in problem.links
        if link.a < 3 or rng.random() < 0.8
    ]
    links += [replace(link, id=f"{link.id} again") for link in rng.sample(links, 3)]
    demands = [
        replace(
            demand,
            volume=sometimes(0, demand.volume),
            protect=sometimes(False, True),
            max_hops=sometimes(3, chance=0.05),
            max_latency=sometimes(15, chance=0.05),
        )
        for demand in problem.demands
    ]
    return replace(
        problem,
        sites=(*sites, Site("idle")),
        links=tuple(links),
        demands=tuple(demands),
        backup=rng.choice(["shared", "shared", "dedicated"]),
        disjoint=rng.choice(["link", "site"]),
        direction=rng.choice(["sum", "duplex"]),
        max_utilisation=rng.choice([1, 0.7]),
        failure_utilisation=1,
    )
