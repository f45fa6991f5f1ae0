"""What a design holds if it is a calendar: its periods, and how long each circuit is leased."""

from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING

from trunkline.core.errors import InputError
from trunkline.core.problem import Problem

if TYPE_CHECKING:
    from trunkline.core.design import Design

NO_CALENDAR = "this is not a calendar; --periods makes one"


def check_period(problem: Problem, period: int | None, *, is_needed: bool = False) -> None:
    """Refuse the position of a period that the problem does not have, or the lack of one."""
    if period is None:
        if is_needed and problem.is_calendar:
            raise InputError(f"a calendar needs a period, from 0 to {problem.periods - 1}")
    elif not problem.is_calendar:
        raise InputError(f"there is no period to choose, since {NO_CALENDAR}")
    elif not 0 <= period < problem.periods:
        raise InputError(f"there is no period {period + 1}; the calendar has {problem.periods}")


@dataclass(frozen=True, slots=True)
class Span:
    """Like circuits on the link at position `link`, leased from period `first` until period `end`.

    They are cancelled as period `end` begins, if there is one. Those `in_service` today have a
    `first` of 0, and so is their `end` if they go at once. The charges are for each circuit:
    `monthly` is the price at which it was ordered, and `exit_fee` is paid on cancelling. A new
    one's `term` is 0 if its price names none, and 1 if it runs from month to month.
    """

    link: int
    circuit: str
    capacity: float
    count: int
    first: int
    end: int
    _: KW_ONLY
    in_service: bool
    carrier: str
    monthly: float
    one_off: float
    exit_fee: float
    port_monthly: float
    port_one_off: float
    reference: str = ""
    term: float = 0.0
    lead_time: float = 0.0


@dataclass(frozen=True)
class Period:
    """The months from `start` to `end`, counted from today, and the network in them.

    The design's lines say what is kept, cancelled and ordered as the period begins. Its cost is
    all that is paid in the period, over its months.
    """

    start: float
    end: float
    design: "Design"


@dataclass(frozen=True)
class Unchanged:
    """Keeping today's network as it is, at `cost` a month.

    It first fails to carry the traffic within the rules after `full_after` months, as `shortfall`
    tells; or never within the term, if that is None.
    """

    cost: float
    full_after: float | None = None
    shortfall: str = ""


@dataclass(frozen=True)
class Calendar:
    """A plan over time.

    The links at the positions in `unproved` have the best schedule that was found for their
    loads, and all others the best that there is. Beside it stand the cost of the best plan found
    that decides everything on `day_one`, and today's network `unchanged`, where there are such.
    """

    periods: tuple[Period, ...] = field(repr=False)
    spans: tuple[Span, ...] = field(repr=False)
    _: KW_ONLY
    unproved: tuple[int, ...] = ()
    day_one: float | None = None
    unchanged: Unchanged | None = None
