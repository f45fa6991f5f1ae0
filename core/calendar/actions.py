"""A calendar as things to do, and as money to spend."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Literal

from trunkline.core.calendar.views import date_of
from trunkline.core.design import Design
from trunkline.core.periods import Calendar, Span
from trunkline.core.problem import Problem
from trunkline.core.routing.metrics import network_today

_SAFE_ORDER = ("order", "reroute", "cancel")


@dataclass(frozen=True, slots=True)
class Action:
    """Something that takes effect on `day`, as a `period` begins, and is to be done by `due`.

    An order is due its lead time earlier, and is `late` if that has passed. To reroute is to
    change the routes of the demands, or the metrics of the links, at the positions in `changed`.
    """

    kind: Literal["order", "reroute", "cancel"]
    period: int
    day: date
    due: date
    late: bool = False
    span: Span | None = None
    changed: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True)
class Spend:
    """All that is paid from month `start` to month `end`, in `monthly` and `one_off` charges.

    Ports' parts of those are `port_monthly` and `port_one_off`. Of `one_off`, `fees` are for
    cancelling. A one-off charge falls on the day that its circuit starts or ends.
    """

    start: float
    end: float
    monthly: float
    one_off: float
    port_monthly: float
    port_one_off: float
    fees: float

    @property
    def total(self) -> float:
        """Both kinds of charge."""
        return self.monthly + self.one_off


def actions_of(problem: Problem, calendar: Calendar) -> list[Action]:
    """By the day that they take effect, in an order that never leaves traffic without a route.

    New circuits come first, then traffic moves, and then circuits go. Each kind is by carrier.
    """
    days = [date_of(problem, period.start) for period in calendar.periods]
    found = list(_reroutings(problem, calendar, days))
    for span in calendar.spans:
        if not span.in_service:
            month = calendar.periods[span.first].start - span.lead_time
            due = date_of(problem, month)
            found.append(Action("order", span.first, days[span.first], due, month < 0, span))
        if span.end < len(days):
            found.append(Action("cancel", span.end, days[span.end], days[span.end], span=span))

    def place(action: Action) -> tuple[int, int, bool, str]:
        carrier = action.span.carrier if action.span else ""
        return action.period, _SAFE_ORDER.index(action.kind), not carrier, carrier.casefold()

    return sorted(found, key=place)


def _reroutings(problem: Problem, calendar: Calendar, days: list[date]) -> Iterator[Action]:
    """Today's pinned routes are not known, so if any link is up, all are set at the start."""
    today, before = network_today(problem).metrics, None
    for number, (period, day) in enumerate(zip(calendar.periods, days, strict=True)):
        if now := period.design.metrics:
            earlier = before.metrics if before else today
            # A metric that only the rule gives today is to be set, or it would follow the capacity.
            unset = {i for i in now if not before and problem.links[i].metric is None}
            changed = sorted({i for i in {*earlier, *now} if earlier.get(i) != now.get(i)} | unset)
        else:
            changed = _moved(before, period.design) if before or today else []
        if changed:
            yield Action("reroute", number, day, day, changed=tuple(changed))
        before = period.design


def _moved(before: Design | None, design: Design) -> list[int]:
    routed = [k for k, route in enumerate(design.routes) if route]
    if before is None:
        return routed
    return [
        k
        for k in routed
        if (before.routes[k], before.backups[k]) != (design.routes[k], design.backups[k])
    ]


def spend_between(calendar: Calendar, start: float, end: float) -> Spend:
    """What is paid between two months."""
    monthly = one_off = port_monthly = port_one_off = fees = 0.0
    for number, period in enumerate(calendar.periods):
        leases = period.design.leases.values()
        if (months := min(end, period.end) - max(start, period.start)) > 0:
            monthly += months * math.fsum(lease.monthly for lease in leases)
            port_monthly += months * math.fsum(lease.port_monthly for lease in leases)
        if start <= period.start < end:
            one_off += math.fsum(lease.one_off for lease in leases)
            port_one_off += math.fsum(lease.port_one_off for lease in leases)
            fees += math.fsum(s.count * s.exit_fee for s in calendar.spans if s.end == number)
    return Spend(start, end, monthly, one_off, port_monthly, port_one_off, fees)


def yearly_spend(calendar: Calendar) -> list[Spend]:
    """The spend in each year from today. The last may be shorter."""
    term = calendar.periods[-1].end
    starts = range(0, math.ceil(term), 12)
    return [spend_between(calendar, start, min(start + 12, term)) for start in starts]
