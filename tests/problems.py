"""Small problems, and a brute-force solver that shares no logic with the product."""

import math
import random
from functools import cache
from itertools import combinations, product

from trunkline.core import Circuit, Demand, Link, Problem, Site, Tariff

SIMPLE = Tariff("simple", (Circuit("S", 10, 0, 1), Circuit("L", 40, 0, 2.5)))


def network(links, demands, tariff=SIMPLE, **options):
    """Links are "AB" or ("AB", distance); demands are ("AB", volume, optional keywords)."""
    links = [(link, 1) if isinstance(link, str) else link for link in links]
    names = sorted({name for ends, *_ in [*links, *demands] for name in ends})

    def ends(pair):
        return names.index(pair[0]), names.index(pair[1])

    return Problem(
        tuple(map(Site, names)),
        tuple(Link(str(n), *ends(pair), far, tariff) for n, (pair, far) in enumerate(links, 1)),
        tuple(
            Demand(str(n), *ends(pair), volume, **(more[0] if more else {}))
            for n, (pair, volume, *more) in enumerate(demands, 1)
        ),
        **options,
    )


def random_tariff(rng):
    circuits = (
        Circuit(
            f"C{n}", rng.choice([2, 2.5, 4, 7, 10, 16]), rng.choice([0, 3, 8.5]), rng.randint(0, 6)
        )
        for n in range(rng.choice([0, 1, 2, 2, 3, 3, 3, 3]))
    )
    return Tariff("random", tuple(circuits), mix=rng.random() < 0.6)


def random_problem(seed, *, protect=False, sites=None, demands=None):
    """Tiny, with every feature of the model now and then. It may have no design."""
    rng = random.Random(seed)
    size = sites or rng.randint(3, 5)
    pairs = list(combinations(range(size), 2))
    chosen = [(i, (i + 1) % size) for i in range(size)] + rng.choices(
        pairs, k=rng.randint(0, size - 1)
    )
    shared, is_shared = random_tariff(rng), rng.random() < 0.6

    def sometimes(*values):
        return rng.choice(values) if rng.random() < 0.25 else 0

    links = tuple(
        Link(
            f"L{n}",
            a,
            b,
            rng.choice([0, 1, 2, 3.5, 5, 9]),
            shared if is_shared else random_tariff(rng),
            installed=sometimes(1, 3, 6.5),
            installed_cost=sometimes(2),
            setup_cost=sometimes(4, 15),
            unit_cost=sometimes(0.5, 2),
        )
        for n, (a, b) in enumerate(chosen)
    )
    wanted = []
    for n in range(demands or rng.randint(2, 3 if protect else 5)):
        a, b = rng.sample(range(size), 2)
        listed = all_routes(links, a, b) if rng.random() < 0.15 else []
        wanted.append(
            Demand(
                f"D{n}",
                a,
                b,
                rng.choice([0, 0.1, 0.2, 1, 1.5, 2, 3, 5, 7]),
                max_hops=sometimes(1, 2, 2, 3) or None,
                routes=tuple(rng.sample(listed, min(len(listed), 3))),
                protect=protect and rng.random() < 0.8,
            )
        )
    disjoint = rng.choice(["link", "site"]) if protect else "link"
    return Problem(
        tuple(Site(f"S{i}") for i in range(size)), links, tuple(wanted), disjoint=disjoint
    )


def all_routes(links, here, end, seen=()):
    if here == end:
        return [()]
    return [
        (index, *rest)
        for index, link in enumerate(links)
        if here in (link.a, link.b) and link.a + link.b - here not in seen
        for rest in all_routes(links, link.a + link.b - here, end, (*seen, here))
    ]


@cache
def cover(prices, mix, load):
    """The least price of circuits, given as (capacity, price), that hold the load."""
    if load <= 1e-9:
        return 0.0
    if mix:
        return min((p + cover(prices, mix, load - q) for q, p in prices), default=math.inf)
    return min((p for q, p in prices if q >= load - 1e-9), default=math.inf)


@cache
def link_cost(link, load):
    circuits = link.tariff.circuits
    prices = tuple((c.capacity, c.fixed_cost + c.distance_cost * link.distance) for c in circuits)
    cost = (
        link.installed_cost + link.unit_cost * load + link.setup_cost * bool(load or link.installed)
    )
    return cost + cover(prices, link.tariff.mix, load - link.installed)


def choices(problem, demand):
    """Every way to carry the demand, as the links that it loads."""
    routes = demand.routes or all_routes(problem.links, demand.a, demand.b)
    working = [route for route in routes if len(route) <= (demand.max_hops or math.inf)]
    if not demand.protect:
        return working

    def inside(route):
        ends = {end for i in route for end in (problem.links[i].a, problem.links[i].b)}
        return ends - {demand.a, demand.b} if problem.disjoint == "site" else set()

    pairs = product(working, routes)
    return {
        tuple(sorted(a + b)) for a, b in pairs if not (set(a) & set(b) or inside(a) & inside(b))
    }


def cost_of(problem, carried):
    """The cost when each demand loads the links given for it."""
    loads = [0.0] * len(problem.links)
    for demand, links in zip(problem.demands, carried, strict=True):
        for index in links:
            loads[index] += demand.volume
    return sum(map(link_cost, problem.links, loads))


def optimum(problem, options=None):
    """The least cost over `options` for each demand, by default all; infinite if nothing fits."""
    options = options or [choices(problem, demand) for demand in problem.demands]
    options = [ways if d.volume else [()] for d, ways in zip(problem.demands, options, strict=True)]
    return min((cost_of(problem, carried) for carried in product(*options)), default=math.inf)


def true_cost(problem, design):
    return cost_of(problem, [r + b for r, b in zip(design.routes, design.backups, strict=True)])
