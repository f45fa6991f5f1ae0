"""Tuning metrics: the highest utilisation that `tune` reaches, and its lower bound.

With --data, a folder of reference problems (docs/internals/benchmarks.md), the networks in its
`repetita` are compared with its figures. Networks that are drawn afresh are compared with their
bounds. Run nothing else meanwhile.
"""

import math
import random
from itertools import combinations, permutations

from trunkline.core import Demand, Link, Problem, Site
from trunkline.core.tariff import NO_PRICES

METRICS = ("hops", "bandwidth", "distance")


def drawn(size: int, metrics: str, seed: int) -> Problem:
    """Sites joined to their nearest, faster between the larger, with traffic by their sizes."""
    chance = random.Random(f"{size} {metrics} {seed}")
    sites = [Site(f"S{n}", 1000 * chance.random(), 600 * chance.random()) for n in range(size)]
    weight = [chance.lognormvariate(0, 0.8) for _ in sites]

    def far(a: int, b: int) -> float:
        return math.dist((sites[a].x, sites[a].y), (sites[b].x, sites[b].y))

    pairs = {(a, b) for b in range(1, size) for a in sorted(range(b), key=lambda a: far(a, b))[:2]}
    pairs |= set(chance.sample(list(combinations(range(size), 2)), size // 10))
    links = []
    for number, (a, b) in enumerate(sorted(pairs), 1):
        capacity = 40 if weight[a] * weight[b] * chance.lognormvariate(0, 0.5) > 1 else 10
        metric = {"hops": 1, "bandwidth": 400 // capacity, "distance": math.ceil(far(a, b))}[
            metrics
        ]
        links.append(
            Link(str(number), a, b, far(a, b), NO_PRICES, installed=capacity, metric=metric)
        )
    demands = [
        Demand(f"{a}-{b}", a, b, weight[a] * weight[b] * chance.expovariate(size**1.4 / 10))
        for a, b in permutations(range(size), 2)
    ]
    name = f"drawn-{size}-{metrics}"
    return Problem(tuple(sites), tuple(links), tuple(demands), name=name, direction="duplex")
