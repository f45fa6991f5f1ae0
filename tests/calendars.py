"""A small calendar worked out by hand, so that its files and reports are tested without a solve.

A - B's contract at 1,000 a month ends after a year, just as its traffic passes 10. Two circuits at
800 then replace it. B - C needs a circuit at once, which takes two months to arrive.
"""

from dataclasses import replace
from datetime import date

from problems import network

from trunkline.core import InService, Quote, Result, Settings, Unchanged
from trunkline.core.analysis.over_time import compared_with
from trunkline.core.calendar.costing import build_calendar
from trunkline.core.routing.feasibility import Routing

YEARS = [13_250, 21_600, 20_400]
TOTAL = sum(YEARS)
DIRECT = Routing([(0,), (1,)], [(), ()])


def growing(old="Old", new="North", **rules):
    usual = {"periods": 3, "yearly_growth": 0.2, "lead_time": 2, "today": date(2027, 1, 1)}
    problem = network(["AB", "BC", "AC"], [("AB", 8), ("BC", 1)], currency="EUR", **usual | rules)
    held = InService("10G", 10, 1000, carrier=old, months_left=12, reference="X-1")
    quote = Quote("10G", 10, 800, one_off=600, available=2, carrier=new, term=36)
    offers = (
        {"existing": (held,), "quotes": (quote,)},
        {"quotes": (Quote("10G", 10, 100, one_off=50, carrier="South"),)},
        {"quotes": (Quote("10G", 10, 5000, carrier="South"),)},
    )
    links = (replace(link, **own) for link, own in zip(problem.links, offers, strict=True))
    return replace(problem, links=tuple(links))


def planned(problem=None, routes=None):
    problem = problem or growing()
    design = build_calendar(problem, routes or [DIRECT] * problem.periods)
    unchanged = Unchanged(0.0, 15.0, "Today's network is full.")
    return Result(
        problem=problem,
        settings=Settings(),
        design=compared_with(problem, design, 1.25 * design.cost, unchanged),
        lower_bound=0.9 * design.cost,
        bound_scope="all-routes",
        seconds=1.0,
        stop_reason="worked out by hand",
    )
