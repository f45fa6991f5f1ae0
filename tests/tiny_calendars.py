"""Tiny calendars with every rule of prices now and then."""

import random
from dataclasses import replace
from datetime import date

from problems import network

from trunkline.core import Circuit, InService, Port, Quote, Tariff

TODAY = date(2027, 1, 31)


def over_time(problem, seed, periods=(2, 2, 3)):
    """The problem as a calendar, whose contracts have terms."""
    rng = random.Random(seed)

    def termed(link):
        quotes = (replace(q, term=rng.choice([q.term, 0, 4, 12])) for q in link.quotes)
        held = (
            replace(c, months_left=rng.choice([c.months_left, 3, 6, 20])) for c in link.existing
        )
        return replace(link, quotes=tuple(quotes), existing=tuple(held))

    return replace(
        problem,
        links=tuple(map(termed, problem.links)),
        demands=tuple(
            replace(d, yearly_growth=rng.choice([None, None, None, -0.4, 0.6]))
            for d in problem.demands
        ),
        term_months=rng.choice([12, 24]),
        periods=rng.choice(periods),
        yearly_growth=rng.choice([0, 0.25, -0.2]),
        yearly_price_change=rng.choice([0, -0.3, 0.4]),
        today=TODAY,
    )


def one_link(seed):
    """A calendar of one link, and a need for each period."""
    rng = random.Random(seed)

    def maybe(chance, value, otherwise=0):
        return value if rng.random() < chance else otherwise

    def priced(size):
        terms = {"one_off": maybe(0.5, rng.randint(1, 90)), "term": rng.choice([None, 0, 6, 12])}
        return size, round(rng.uniform(5, 12) * size**0.6), terms

    listed = (Circuit("C", a, b, **c) for a, b, c in map(priced, rng.sample([2, 3, 5, 10], 2)))
    quotes = (
        Quote("Q", a, b, available=maybe(0.5, rng.randint(1, 2), None), **c)
        for a, b, c in map(priced, rng.choices([2.5, 5, 5, 10], k=rng.choice([0, 0, 2, 3])))
    )
    existing = (
        InService(
            *("E", rng.choice([2, 5]), rng.randint(0, 30)),
            quantity=rng.randint(1, 2),
            cancel_fee=maybe(0.3, rng.randint(1, 300)),
            keep=maybe(0.15, True, False),
            months_left=maybe(0.8, rng.randint(0, 30), None),
        )
        for _ in range(rng.choice([0, 1, 1, 2]))
    )
    problem = network(
        ["AB"],
        [("AB", 8)],
        Tariff("list", tuple(listed), mix=rng.random() < 0.7),
        term_months=24,
        periods=rng.choice([2, 3, 3, 3, 3, 4]),
        yearly_price_change=rng.choice([0, -0.3, 0.9]),
        cancel_share=rng.choice([1, 0.5, 0]),
        bundles=maybe(0.3, "same-speed", "mixed"),
        ports=maybe(0.3, (Port(1, one_off=7), Port(3, capacity=5)), ()),
        today=TODAY,
    )
    link = replace(
        problem.links[0],
        quotes=tuple(quotes),
        existing=tuple(existing),
        installed=maybe(0.1, 1.5),
        min_capacity=maybe(0.1, 3),
        setup_cost=maybe(0.3, rng.randint(1, 20)),
    )
    need = [maybe(0.8, rng.choice([0.5, 2, 3, 4.5, 5, 6.5]), 0.0) for _ in range(problem.periods)]
    return replace(problem, links=(link,)), need
