"""Tiny problems with the planner's rules, and every design that they have."""

import math
import random
from dataclasses import replace
from functools import cache
from itertools import product

from oracle.routes import ways
from oracle.search import cost_of
from problems import random_problem

from trunkline.core import Circuit, InService, Part, Quote, Samples, Tariff
from trunkline.core.design import design_if_feasible

BANDED = Tariff(
    "banded",
    (
        Circuit("near", 2, 3, 1, one_off=36, max_distance=3),
        Circuit("far", 2, 5, 0.5, min_distance=3),
        Circuit("large", 12, 9, 2),
    ),
)
KINDS = ("single", "dedicated", "shared", "split")


def random_plan(seed, kind, **size):
    """`random_problem`, with each of the planner's rules now and then."""
    rng = random.Random(f"{seed} {kind}")
    problem = random_problem(seed, protect=kind in ("dedicated", "shared"), **size)
    if rng.random() < 0.5:
        problem = problem.with_tariff(BANDED)

    def maybe(chance, value, otherwise=None):
        return value if rng.random() < chance else otherwise

    def planned(link):
        quotes = tuple(
            Quote("Q", size, rng.randint(2, 12), one_off=maybe(0.3, 24, 0), available=maybe(0.4, 1))
            for size in rng.sample([1, 3, 5, 12], 2)
        )
        held = InService(
            "E",
            rng.choice([2, 5]),
            rng.randint(1, 9),
            quantity=rng.randint(1, 2),
            cancel_fee=rng.choice([0, 36, 100]),
            keep=rng.random() < 0.2,
        )
        return replace(
            link,
            quotes=maybe(0.2, quotes, ()),
            existing=maybe(0.2, (held,), ()),
            allowed=rng.random() > 0.06,
            max_utilisation=maybe(0.1, 0.6),
            min_capacity=maybe(0.06, 3, 0),
            risks=maybe(0.15, (rng.choice("xy"),), ()),
        )

    return replace(
        problem,
        sites=tuple(replace(site, transit=rng.random() > 0.08) for site in problem.sites),
        links=tuple(map(planned, problem.links)),
        demands=tuple(
            replace(d, max_latency=maybe(0.25, rng.randint(5, 14)), max_backup_hops=maybe(0.1, 2))
            for d in problem.demands
        ),
        latency_per_km=1,
        term_months=rng.choice([12, 36]),
        max_utilisation=rng.choice([1, 1, 0.7, 0.5]),
        direction=rng.choice(["sum", "sum", "sum", "duplex", "duplex", "directed"]),
        backup="shared" if kind == "shared" else "dedicated",
        failure_utilisation=maybe(0.5 * (kind == "shared"), 1),
        routing="split" if kind == "split" else "single",
    )


def metric_plan(seed, **size):
    """The same for routing by metrics. Every other one has protected demands."""
    problem = random_plan(seed, "shared" if seed % 2 else "single", **size)
    demands = tuple(replace(d, routes=(), max_backup_hops=None) for d in problem.demands)
    return replace(problem, demands=demands, routing="metric", backup="dedicated")


def sampled(problem, seed):
    """The problem sized by samples, of which each demand's volume is the peak. Some are steady."""
    rng, times = random.Random(seed), ("02:00", "10:00", "18:00")

    def measured(demand):
        shares = [1, *rng.choices([0, 0.25, 0.5, 1, math.nan], k=2)]
        samples = Samples(times, [demand.volume * share for share in rng.sample(shares, 3)])
        is_steady = demand is not problem.demands[0] and rng.random() < 0.15
        return demand if is_steady else replace(demand, samples=samples)

    return replace(problem, demands=tuple(map(measured, problem.demands)), sizing="samples")


def built(problem, routing):
    """The product's design for one of the oracle's routings, or None if it refuses that."""
    routes = [way[0].route if way else () for way in routing]
    backups = [way[0].backup if way else () for way in routing]
    splits = {
        index: [Part(flow.route, flow.volume) for flow in way]
        for index, way in enumerate(routing)
        if len(way) > 1
    }
    return design_if_feasible(problem, routes, backups, splits)


def design_of(problem, routing):
    """The same for a lawful routing, once the oracle has agreed on whether it fits and its cost."""
    design, cost = built(problem, routing), cost_of(problem, routing)
    said = design.cost if design else math.inf
    assert math.isclose(said, cost, abs_tol=1e-9), f"{routing} costs {cost}, not {said}"
    return design


def designs(problem, most=300):
    """Every design, cheapest first; None if there are too many to try."""
    options = [ways(problem, demand) for demand in problem.demands]
    if math.prod(map(len, options)) > most:
        return None
    found = (design_of(problem, routing) for routing in product(*options))
    return sorted(filter(None, found), key=lambda design: design.cost)


@cache
def solved_plans(kind, count, first_seed=0):
    """Problems that have a choice of designs, each with all of them."""
    found, seed = [], first_seed
    while len(found) < count:
        problem, seed = random_plan(seed, kind), seed + 1
        if problem.traffic and len(every := designs(problem) or ()) > 1:
            found.append((problem, every))
    return found
