"""Small networks that are routed by metrics."""

from trunkline.core import Demand, Link, Problem, Site, Tariff

NO_PRICES = Tariff("none", ())


def drawn_network(draw):
    """A problem and metrics, with ties, parallel links, links that are down and closed sites."""
    size = draw.randint(3, 6)
    sites = tuple(Site(f"S{n}", transit=draw.random() > 0.15) for n in range(size))
    links = tuple(
        Link(
            f"L{n}",
            *draw.sample(range(size), 2),
            draw.randint(1, 900),
            NO_PRICES,
            installed=draw.choice([10, 40, 100]),
            risks=tuple(name for name in ("duct", "river") if draw.random() < 0.2),
        )
        for n in range(draw.randint(1, 2 * size))
    )
    demands = tuple(
        Demand(f"D{n}", *draw.sample(range(size), 2), draw.choice([0, 0.1, 1, 3, 7, 12.3]))
        for n in range(draw.randint(1, 8))
    )
    problem = Problem(
        sites,
        links,
        demands,
        direction=draw.choice(["sum", "duplex", "duplex", "directed"]),
        disjoint=draw.choice(["link", "site"]),
    )
    up = [index for index in range(len(links)) if draw.random() < 0.9]
    return problem, {i: (draw.choice([1, 1, 2]), draw.choice([None, None, 1, 3])) for i in up}


def ring(names="ABCDE", **rules):
    """A - B - C - D - A with E on C. A sends 5 to B, 6 to C and 2 to E; the two ways round tie."""
    pairs = [(0, 1), (1, 2), (2, 3), (3, 0), (2, 4)]
    links = (Link(f"L{n}", *pair, 100, NO_PRICES, installed=10) for n, pair in enumerate(pairs))
    demands = Demand("1", 0, 2, 6), Demand("2", 0, 1, 5), Demand("3", 0, 4, 2)
    sites = tuple(map(Site, names))
    return Problem(sites, tuple(links), demands, **{"direction": "duplex", "name": "ring"} | rules)
