"""Whether the circuits that a file leases over time are on offer, and carry each period's loads.

The file's schedule is held to the rules and costed, and no other is looked for. So a saved calendar
opens with the very orders that it gave.
"""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from dataclasses import astuple

from trunkline.core.analysis.claimed_circuits import close
from trunkline.core.calendar.costing import Costing, Routes
from trunkline.core.calendar.leases import spans_of
from trunkline.core.calendar.market import Leased, Market
from trunkline.core.calendar.schedule import Schedule, cost_of
from trunkline.core.calendar.timeline import Timeline
from trunkline.core.design import Design
from trunkline.core.errors import InputError
from trunkline.core.periods import Span
from trunkline.core.pricing.offers import capacity_of
from trunkline.core.pricing.staircase import SLACK
from trunkline.core.problem import Problem
from trunkline.core.support.arrays import Floats
from trunkline.core.support.text import plain


def calendar_with(
    problem: Problem, routes: Sequence[Routes], spans: Sequence[Span], unproved: Container[int]
) -> Design:
    """As `build_calendar`, but with these circuits. Raises InputError if they will not do.

    Like a bound, the word that all but the `unproved` links have their best is not proved again.
    """
    costing = _Claimed(Timeline(problem), spans, unproved)
    design = costing.design(routes)
    for index in costing.unseen:
        raise InputError(f"{problem.describe(problem.links[index])}: it has circuits, but no use")
    return design


class _Claimed(Costing):
    def __init__(self, timeline: Timeline, spans: Sequence[Span], unproved: Container[int]) -> None:
        super().__init__(timeline)
        self._unproved = unproved
        self._spans: defaultdict[int, list[Span]] = defaultdict(list)
        for span in spans:
            self._spans[span.link].append(span)
        self.unseen = set(self._spans)

    def schedule(self, index: int, need: Floats) -> Schedule:
        self.unseen.discard(index)
        market, spans = self.market(index, may_idle=not need.all()), self._spans[index]
        try:
            leased = _on_offer(market, spans)
            for fault in _faults(market, leased, need):
                raise InputError(fault)
        except InputError as error:
            # Offers that differ only in their limits may have been taken for one another.
            best = super().schedule(index, need)
            if _alike([span for span, _ in spans_of(market, index, best.leased)], spans):
                return best
            raise InputError(f"{self.timeline.problem.describe(market.link)}: {error}") from None
        return Schedule(
            tuple(leased), cost_of(market, leased, need), proved=index not in self._unproved
        )


def _on_offer(market: Market, spans: Sequence[Span]) -> list[Leased]:
    """Each span as the first offer that has its prices, and circuits to spare."""
    leased: list[Leased] = []
    for span in spans:
        shortest = 0 if span.in_service else 1
        is_timely = 0 <= span.first <= span.end - shortest and span.end <= market.timeline.count
        if span.count < 1 or not is_timely or (span.in_service and span.first):
            raise InputError(f"{_named(span)} has a count or periods that cannot be")
        tried = (
            Leased(position, span.count, span.first, span.end)
            for position, offer in enumerate(market.offers.items)
            if (offer.name, offer.in_service) == (span.circuit, span.in_service)
        )
        priced = [k for k in tried if _alike([spans_of(market, span.link, [k])[0][0]], [span])]
        if not priced:
            where = "in service" if span.in_service else "on offer"
            raise InputError(f"{_named(span)} is not {where} on those terms")
        if not (spare := [each for each in priced if _has_room(market, leased, each)]):
            raise InputError(f"{_named(span)} is more than there is")
        leased.append(spare[0])
    return leased


def _named(span: Span) -> str:
    return f"{span.count} x {span.circuit}" + f" from {span.carrier}" * bool(span.carrier)


def _alike(spans: Sequence[Span], others: Sequence[Span]) -> bool:
    own, theirs = ([v for span in each for v in astuple(span)] for each in (spans, others))
    return len(own) == len(theirs) and all(
        a == b or (isinstance(a, float) and close(a, b)) for a, b in zip(own, theirs, strict=True)
    )


def _has_room(market: Market, leased: Sequence[Leased], more: Leased) -> bool:
    offers, position = market.offers, more.position
    offer = offers.items[position]
    if any(each._replace(circuits=more.circuits) == more for each in leased):
        return False  # like circuits of one offer are listed together
    rivals = [
        each
        for each in (*leased, more)
        if each.position == position
        or (offers.is_one_of(offer) and offers.is_one_of(offers.items[each.position]))
    ]
    if offer.in_service:
        return sum(each.circuits for each in rivals) <= offer.most
    periods = range(more.first, more.end)
    return all(
        sum(k.circuits for k in rivals if k.first <= t < k.end) <= offer.most for t in periods
    )


def _faults(market: Market, leased: Sequence[Leased], need: Floats) -> Iterator[str]:
    link, offers, timeline = market.link, market.offers.items, market.timeline
    for position, offer in enumerate(offers):
        own = [each for each in leased if each.position == position]
        if offer.in_service and sum(each.circuits for each in own) != offer.most:
            yield f"its {offer.name} in service is neither kept nor cancelled"
        if offer.pinned and any(each.end < timeline.count for each in own):
            yield f"its {offer.name} in service may not be cancelled"
    for period, least in enumerate(need.clip(link.min_capacity).tolist()):
        held = [(offers[k.position], k.circuits) for k in leased if k.first <= period < k.end]
        capacity = link.installed + capacity_of(timeline.problem, held)
        if capacity < least - SLACK and not close(capacity, least):
            yield f"in period {period + 1} it needs {least:.10g}, and has {plain(capacity)}"
