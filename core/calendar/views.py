"""One period of a calendar, for whatever shows or examines a network at one time."""

from dataclasses import replace
from datetime import date

from trunkline.core.calendar.timeline import Timeline
from trunkline.core.design import Design
from trunkline.core.errors import InputError
from trunkline.core.problem import Link, Problem
from trunkline.core.support.dates import date_after
from trunkline.core.tariff import InService


def date_of(problem: Problem, month: float) -> date:
    """The day that is so many months into a calendar."""
    assert problem.today
    return date_after(problem.today, month)


def period_view(problem: Problem, design: Design, period: int) -> tuple[Problem, Design]:
    """A period, counted from 0, as a problem in which no time passes and a design for it.

    The problem has the period's traffic, and in service what is there as it begins. The design has
    the circuits that the calendar holds then, which need not be the cheapest for that traffic. So
    it is not to be costed again from its routes.
    """
    if not design.calendar:
        raise InputError("the design is not a calendar, so it has no periods")
    if not 0 <= period < len(periods := design.calendar.periods):
        raise InputError(f"there is no period {period + 1}; the calendar has {len(periods)}")
    own, sized = periods[period].design, Timeline(problem).sized(period)
    if not period:
        return sized, own

    def as_it_begins(index: int, link: Link) -> Link:
        taken = own.leases[index].taken if index in own.leases else ()
        held = [offer.source for offer, _ in taken if isinstance(offer.source, InService)]
        # A carrier stays known while a row names it, and other settings may name it too.
        named = {c.carrier for c in held} | {quote.carrier for quote in link.quotes}
        held += (replace(c, quantity=0) for c in link.existing if c.carrier not in {"", *named})
        return replace(link, existing=tuple(held)) if held or link.existing else link

    links = tuple(as_it_begins(index, link) for index, link in enumerate(problem.links))
    return replace(sized, links=links, today=date_of(problem, periods[period].start)), own
