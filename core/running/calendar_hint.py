"""What a one-period plan loses by not waiting for contracts to end."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from trunkline.core.design import Design, Lease
from trunkline.core.pricing.contracts import months_left
from trunkline.core.pricing.offers import Offer, offers_on
from trunkline.core.problem import Link, Problem, is_whole
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.support.text import counted, grouped
from trunkline.core.tariff import InService

_MOST_SUGGESTED = 12
_LEAST_SAVING = 0.001  # of the cost, that is worth a word

_Stake = tuple[float, int]
"""A sum of money, and the number of circuits that it is on."""


class CalendarHint(NamedTuple):
    """What is at stake, in `words`. A calendar of so many `periods` suits the term."""

    words: str
    periods: int | None

    @property
    def note(self) -> str:
        """The same, and how to ask for a calendar."""
        how = f"--periods {self.periods}" if self.periods else "--periods, and a --term to divide"
        return f"{self.words} A calendar can wait where that is cheaper: add {how}."


def calendar_hint(problem: Problem, design: Design) -> CalendarHint | None:
    """The fees that it pays on contracts that end within the term, or else what it could save."""
    if design.calendar:
        return None
    term = problem.term_months
    counts = (n for n in range(_MOST_SUGGESTED, 1, -1) if n <= term and is_whole(term / n))
    periods = next(counts, None)
    fees, circuits = _total(list(_early_fees(problem, design)))
    if circuits:
        words = f"pays {_money(problem, round(fees))} in fees on {_ending(circuits)}."
        return CalendarHint(f"This plan decides everything today, and {words}", periods)
    saving, circuits = saving_by_waiting(problem, design, periods) if periods else (0.0, 0)
    if saving < max(_LEAST_SAVING * design.cost * term, 1):
        return None
    return CalendarHint(
        f"This plan decides everything today, and keeps {_ending(circuits)}. Changing then "
        f"would save at least {_money(problem, math.floor(round(saving, 6)))}.",
        periods,
    )


def saving_by_waiting(problem: Problem, design: Design, periods: int) -> _Stake:
    """What a calendar on the same routes is sure to save, by one exchange on each link."""
    scheme = scheme_of(problem)
    if scheme.splits and not scheme.by_metrics:  # it can have no calendar
        return 0.0, 0
    leases = ((problem.links[index], lease) for index, lease in design.leases.items())
    return _total([max(_exchanges(problem, *each, periods), default=(0.0, 0)) for each in leases])


def _exchanges(problem: Problem, link: Link, lease: Lease, periods: int) -> Iterator[_Stake]:
    """Each that pays: of kept circuits, in the first period after their contract, for new ones."""
    term, length = problem.term_months, problem.term_months / periods
    for held, kept in lease.taken:
        if kept and not held.pinned and (left := _months_bound(problem, held)) < term:
            months = term - math.ceil(left / length) * length
            for new, spare in _replacements(problem, link, lease, held):
                less = held.monthly + held.ports.monthly - new.monthly - new.ports.monthly
                gain = months * less - new.one_off - new.ports.one_off
                if gain > 0 and (count := int(min(kept, spare))):
                    yield count * gain, count


def _replacements(
    problem: Problem, link: Link, lease: Lease, held: Offer
) -> Iterator[tuple[Offer, float]]:
    """The offers that can stand in for a circuit one for one, and how many of each are left."""
    offers = offers_on(problem, link)
    for new in offers.items:
        fits = new.capacity >= held.capacity and (new.speed == held.speed or not offers.same_speed)
        if fits and not new.in_service:
            rivals = offers.is_one_of if offers.is_one_of(new) else new.__eq__
            yield new, new.most - sum(count for offer, count in lease.taken if rivals(offer))


def _early_fees(problem: Problem, design: Design) -> Iterator[_Stake]:
    for offer, kept in (each for lease in design.leases.values() for each in lease.taken):
        if offer.exit and kept < offer.most and _months_bound(problem, offer) < problem.term_months:
            yield (offer.most - kept) * offer.exit, int(offer.most) - kept


def _months_bound(problem: Problem, offer: Offer) -> float:
    """Until a running contract ends; infinite if there is none, or its end is not known."""
    left = months_left(problem, offer.source) if isinstance(offer.source, InService) else None
    return left or math.inf


def _total(stakes: list[_Stake]) -> _Stake:
    return math.fsum(money for money, _ in stakes), sum(count for _, count in stakes)


def _ending(circuits: int) -> str:
    whose = "whose contract ends" if circuits == 1 else "whose contracts end"
    return f"{counted(circuits, 'circuit')} {whose} within the term"


def _money(problem: Problem, amount: int) -> str:
    return f"{grouped(amount)} {problem.currency}".rstrip()
