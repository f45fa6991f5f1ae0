"""Keeping today's network as it is: what that costs, and how long it would do."""

import math
from collections.abc import Generator

from trunkline.core.calendar.timeline import sized_for
from trunkline.core.design import Design
from trunkline.core.periods import Unchanged
from trunkline.core.pricing.offers import offers_on
from trunkline.core.problem import Problem
from trunkline.core.routing.metrics import capacity_today
from trunkline.core.search.today import shortfall_today


def cost_unchanged(problem: Problem, design: Design) -> float:
    """Today's routes are not known, so its charge for traffic is taken to be the calendar's."""
    assert design.calendar
    paid: list[float] = []
    for link in map(problem.links.__getitem__, problem.standing_links):
        paid += link.installed_cost, link.setup_cost * bool(capacity_today(link))
        held = (offer for offer in offers_on(problem, link).items if offer.in_service)
        paid += (offer.most * (offer.monthly + offer.ports.monthly) for offer in held)
    for period in design.calendar.periods:
        share = (period.end - period.start) / problem.term_months
        leases = period.design.leases.items()
        paid += (share * problem.links[index].unit_cost * k.carried for index, k in leases)
    return math.fsum(paid)


def lifetime(problem: Problem) -> Generator[None, None, Unchanged]:
    """The first whole month in which today's network falls short, by halving. The cost is left 0.

    It yields between tries.
    """

    def shortfall_at(month: int) -> str:
        return shortfall_today(sized_for(problem, [min(month, problem.term_months)]))

    if shortfall := shortfall_at(0):
        return Unchanged(0.0, 0.0, shortfall)
    yield
    fits, fails = 0, math.ceil(problem.term_months)
    if not (shortfall := shortfall_at(fails)):
        return Unchanged(0.0)
    while fails - fits > 1:
        yield
        middle = (fits + fails) // 2
        if found := shortfall_at(middle):
            fails, shortfall = middle, found
        else:
            fits = middle
    return Unchanged(0.0, min(fails, problem.term_months), shortfall)
