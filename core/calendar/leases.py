"""A link's schedule as it is reported: as spans of circuits, and as a lease for each period."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from trunkline.core.calendar import charges
from trunkline.core.calendar.market import Leased, Market
from trunkline.core.calendar.timeline import Timeline
from trunkline.core.design import Lease
from trunkline.core.periods import Span
from trunkline.core.pricing.contracts import PortCharges, months_left
from trunkline.core.pricing.offers import Offer, Taken, capacity_of, charges_of, ports_of, spread
from trunkline.core.tariff import Circuit, InService, Quote

Held = tuple[Span, int]
"""A span, and the position of its offer among the link's."""

_NO_LOAD = Lease(0.0, 0.0, 0.0)


def spans_of(market: Market, index: int, leased: Iterable[Leased]) -> list[Held]:
    """The spans of the link at `index`, by their first period and then largest first."""
    timeline, counts, found = market.timeline, Counter[tuple[int, int, int]](), []
    for position, count, first, end in leased:
        counts[position, first, end] += count
    for (position, first, end), count in sorted(counts.items()):
        offer = market.offers.items[position]
        span = partial(
            Span,
            *(index, offer.name, offer.capacity, count, first, end),
            in_service=offer.in_service,
            carrier=offer.carrier,
            one_off=offer.one_off,
            port_monthly=offer.ports.monthly,
            port_one_off=offer.ports.one_off,
        )
        if isinstance(source := offer.source, InService):
            fee = float(charges.held_fees(timeline, offer)[end])
            found.append(
                (span(monthly=offer.monthly, exit_fee=fee, reference=source.reference), position)
            )
            continue
        lead_time = source.lead_time if isinstance(source, Quote) else None
        ordered = span(
            monthly=offer.monthly * float(timeline.price_factors[first]),
            exit_fee=float(charges.new_fees(timeline, offer)[first, end - 1]),
            term=0.0 if source.term is None else source.term or 1.0,
            lead_time=timeline.problem.lead_time if lead_time is None else lead_time,
        )
        found.append((ordered, position))
    return sorted(
        found, key=lambda held: (not held[0].in_service, held[0].first, -held[0].capacity)
    )


def leases_over_time(
    market: Market, spans: Sequence[Held], loaded: Sequence[Lease | None]
) -> Iterator[tuple[int, Lease]]:
    """The link's lease in each period in which it has one. `loaded` are leases with its loads."""
    link, timeline = market.link, market.timeline
    for period, (load, months) in enumerate(zip(loaded, timeline.lengths.tolist(), strict=True)):
        taken, load = _taken(market, spans, period), load or _NO_LOAD
        if not (taken or load.worst_load or link.installed or link.installed_cost):
            continue
        capacity = link.installed + capacity_of(timeline.problem, taken)
        (rent, once), ports = charges_of(taken), ports_of(taken)
        monthly = link.installed_cost + link.unit_cost * load.carried + rent + ports.monthly
        monthly += link.setup_cost if load.worst_load or capacity else 0.0
        lease = replace(
            load,
            capacity=capacity,
            cost=spread(monthly, once + ports.one_off, months),
            taken=taken,
            distance=link.distance,
            monthly=monthly,
            one_off=once + ports.one_off,
            port_monthly=ports.monthly,
            port_one_off=ports.one_off,
        )
        yield period, lease


def _taken(market: Market, spans: Sequence[Held], period: int) -> Taken:
    """What is there as the period begins, with how many of it stay; then what is ordered."""
    timeline, items = market.timeline, market.offers.items
    there: dict[tuple[int, int], list[Span]] = {}
    ordered = Counter[int]()
    for span, position in spans:
        if span.first == period and not span.in_service:
            ordered[position] += span.count
        elif span.first <= period <= span.end:
            there.setdefault((position, span.first), []).append(span)
    kept = (
        (
            _in_service(timeline, items[k], like, period),
            sum(s.count for s in like if s.end > period),
        )
        for (k, _), like in there.items()
    )
    factor = float(timeline.price_factors[period])
    return *kept, *((_repriced(items[k], factor), count) for k, count in ordered.items())


def _in_service(timeline: Timeline, offer: Offer, like: Sequence[Span], period: int) -> Offer:
    """Circuits of one offer and one first period, as circuits in service when `period` begins."""
    span, count, edges = like[0], sum(span.count for span in like), timeline.edges.tolist()
    if not period:
        return offer
    if isinstance(source := offer.source, InService):
        left = months_left(timeline.problem, source)
    else:
        left = edges[span.first] + charges.least_term(timeline, offer)
        source = InService(span.circuit, span.capacity, span.monthly, carrier=span.carrier)
    left = None if left is None else max(left - edges[period], 0.0)
    source = replace(source, quantity=count, months_left=left, ends=None)
    fee = next((span.exit_fee for span in like if span.end == period), 0.0)
    ports = PortCharges(span.port_monthly)
    return offer._replace(
        source=source, most=count, monthly=span.monthly, one_off=0.0, exit=fee, ports=ports
    )


def _repriced(offer: Offer, factor: float) -> Offer:
    def listed(c: Circuit) -> Circuit:
        parts = tuple((listed(part), count) for part, count in c.parts)
        fixed, by_distance = c.fixed_cost * factor, c.distance_cost * factor
        return replace(c, fixed_cost=fixed, distance_cost=by_distance, parts=parts)

    if factor == 1:
        return offer
    monthly, source = offer.monthly * factor, offer.source
    source = listed(source) if isinstance(source, Circuit) else replace(source, monthly=monthly)
    return offer._replace(source=source, monthly=monthly)
