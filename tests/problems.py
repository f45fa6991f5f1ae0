"""Small problems, written out or drawn from a seed."""

import random
from itertools import combinations

from oracle.prices import link_price
from oracle.routes import all_routes
from oracle.search import optimum as optimum
from oracle.search import true_cost as true_cost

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


def link_cost(link, load):
    """The oracle's price for a load, where the problem has no rules of its own."""
    return link_price(link, Problem.term_months, load / (link.max_utilisation or 1), load)
