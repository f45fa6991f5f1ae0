"""Random problems, drawn as the thesis drew them."""

import math
import random
from itertools import combinations

from trunkline.core.errors import InputError
from trunkline.core.pricing.builtin import builtin_tariff
from trunkline.core.problem import MOST_SITES, Demand, Link, Problem, Site
from trunkline.core.tariff import Tariff


def generate(nodes: int, *, seed: int = 1, tariff: str | Tariff = "listing") -> Problem:
    """A problem with `nodes` sites, where every pair is a demand and a candidate link."""
    if not 2 <= nodes <= MOST_SITES:
        raise InputError(f"nodes must be from 2 to {MOST_SITES}, not {nodes}")
    prices = builtin_tariff(tariff) if isinstance(tariff, str) else tariff
    rng = random.Random(seed)
    spots = [(rng.randint(50, 1000), rng.randint(30, 800)) for _ in range(nodes)]
    links, demands = [], []
    for number, (a, b) in enumerate(combinations(range(nodes), 2), 1):
        links.append(Link(str(number), a, b, round(math.dist(spots[a], spots[b])), prices))
        demands.append(Demand(str(number), a, b, max(0, rng.randint(-30, 100))))
    return Problem(
        tuple(Site(str(number), x, y) for number, (x, y) in enumerate(spots, 1)),
        tuple(links),
        tuple(demands),
        name=f"random-{nodes}-seed-{seed}",
        thesis=True,
    )
