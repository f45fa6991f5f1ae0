"""Small plans with designs worked out by hand, so that reports are tested without a solve."""

from dataclasses import replace

from problems import network

from trunkline.core import Circuit, InService, Part, Quote, Result, Row, Settings, Tariff
from trunkline.core.design import build_design
from trunkline.core.result import Stop

BANDED = Tariff(
    "banded",
    (
        Circuit("10G", 10, 900, 1, one_off=600, max_distance=250),
        Circuit("10G", 10, 1000, 1, min_distance=250),
    ),
)


def renewal(south=450, **rules):
    """Today A-B, B-C and A-C are in service, for 1400 a month."""
    problem = network(
        [("AB", 100), ("BC", 200), ("AC", 250)],
        [("AC", 4, {"max_latency": 3}), ("AB", 3)],
        BANDED,
        **{"term_months": 12, "max_utilisation": 0.7, "currency": "EUR", "traffic_unit": "Gbit/s"}
        | rules,
    )
    quotes = (
        Quote("10G", 10, 300, one_off=1200, available=1, carrier="North"),
        Quote("10G", 10, south, carrier="South"),
    )
    ab, bc, ac = problem.links
    links = (
        replace(ab, existing=(InService("10G", 10, 500, keep=True, carrier="Old"),)),
        replace(
            bc, existing=(InService("10G", 10, 700, cancel_fee=1200, carrier="Old"),), quotes=quotes
        ),
        replace(ac, existing=(InService("1G", 1, 100, quantity=2),)),
    )
    return replace(problem, links=links)


def result_of(problem, routes, backups=None, splits=None, bound=0.9):
    design = build_design(problem, routes, backups, splits)
    return Result(
        problem=problem,
        settings=Settings(),
        design=design,
        lower_bound=bound * design.cost,
        bound_scope="all-routes",
        seconds=1.0,
        stop_reason="worked out by hand",
    )


def falling(result, *costs):
    """The result as if cut off at 9 s, with these multiples of its cost on the way."""
    step = 9 / len(costs)
    history = tuple(
        Row("search", at, at * step, 0.0, 0.0, times and times * result.cost)
        for at, times in enumerate(costs, 1)
    )
    settings = Settings(time_limit=9)
    return replace(
        result, settings=settings, seconds=9.0, history=history, stop_reason=Stop.TIME_LIMIT
    )


def made(**rules):
    """Keeps A-B, replaces B-C and cancels A-C: 800 a month and 2400 once."""
    return result_of(renewal(**rules), [(0, 1), (0,)])


def split_result():
    """A-C sends 10 directly and 2 by B."""
    problem = network(["AB", "BC", "AC"], [("AC", 12), ("AB", 8)], routing="split")
    return result_of(problem, [(2,), (0,)], splits={0: [Part((2,), 10), Part((0, 1), 2)]})
