"""Questions to a calendar: about one of its periods, or about the whole of it."""

from dataclasses import replace
from datetime import date, timedelta

from trunkline.core.calendar.actions import Action, Spend, actions_of, yearly_spend
from trunkline.core.calendar.timeline import Timeline
from trunkline.core.calendar.views import date_of, period_view
from trunkline.core.design import Design, period_designs
from trunkline.core.errors import InputError
from trunkline.core.periods import NO_CALENDAR, Calendar, Unchanged, check_period
from trunkline.core.problem import Problem
from trunkline.core.result import Result


def calendar_of(design: Design) -> Calendar:
    """Its calendar. Raises InputError if it is none."""
    if not design.calendar:
        raise InputError(NO_CALENDAR)
    return design.calendar


def actions(result: Result) -> list[Action]:
    """A calendar's orders, changes of routes and cancellations, in a safe order."""
    return actions_of(result.problem, calendar_of(result.design))


def spend(result: Result) -> list[Spend]:
    """What a calendar costs in each year from today."""
    return yearly_spend(calendar_of(result.design))


def days_of(problem: Problem, start: float, end: float) -> tuple[date, date]:
    """The first day and the last of the time between two months."""
    first = date_of(problem, start)
    return first, max(date_of(problem, end) - timedelta(days=1), first)


def period_name(problem: Problem, period: int) -> str:
    """Such as "period 2 of 3 (2028-01-01 to 2028-12-31)" for the one at position 1."""
    first, last = days_of(problem, *Timeline(problem).edges[period : period + 2].tolist())
    return f"period {period + 1} of {problem.periods} ({first} to {last})"


def period_traffic(problem: Problem, month: float) -> float:
    """The sum of all demands, so many months from today."""
    return sum(demand.volume * problem.growth_at(demand, month) for demand in problem.demands)


def busiest_period(problem: Problem) -> int:
    """The position of the period with the most traffic; of equals, the last."""
    ends = Timeline(problem).edges[1:].tolist()
    return max(range(len(ends)), key=lambda k: (period_traffic(problem, ends[k]), k))


def in_period(problem: Problem, design: Design, period: int | None) -> tuple[Problem, Design]:
    """A calendar's `period_view`, under a name that tells the period. Any other design as it is."""
    check_period(problem, period, is_needed=True)
    if period is None:
        return problem, design
    view, own = period_view(problem, design, period)
    return _named(view, problem, period), own


def today_in_period(problem: Problem, period: int) -> Problem:
    """Today's network with the traffic of a period."""
    check_period(problem, period)
    return _named(Timeline(problem).sized(period), problem, period)


def _named(view: Problem, problem: Problem, period: int) -> Problem:
    return replace(view, name=f"{problem.name}, {period_name(problem, period)}")


def each_period(result: Result) -> list[tuple[Problem, Design]]:
    """Each period's problem, with its traffic, and its design. A plan for today has one."""
    if not result.design.calendar:
        return [(result.problem, result.design)]
    timeline = Timeline(result.problem)
    return [(timeline.sized(k), own) for k, own in enumerate(period_designs(result.design))]


def links_leased(result: Result) -> set[int]:
    """The positions of the links that have capacity, in any period."""
    designs = period_designs(result.design)
    return {index for own in designs for index, lease in own.leases.items() if lease.capacity}


def compared_with(
    problem: Problem, design: Design, day_one: float | None, unchanged: Unchanged | None
) -> Design:
    """The calendar with the plans that stand beside it, which its routes do not tell."""
    from trunkline.core.calendar.unchanged import cost_unchanged  # which loads the search

    kept = unchanged and replace(unchanged, cost=cost_unchanged(problem, design))
    return replace(design, calendar=replace(calendar_of(design), day_one=day_one, unchanged=kept))
