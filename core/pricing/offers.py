"""What a link's capacity costs. List prices, quotes and circuits in service all become offers."""

import math
from collections.abc import Collection, Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from trunkline.core.pricing.contracts import (
    Ends,
    PortCharges,
    end_kinds,
    exit_fee,
    listed_port_charges,
    port_charges,
    ports_at_ends,
)
from trunkline.core.pricing.staircase import SLACK
from trunkline.core.problem import Link, Problem
from trunkline.core.support.arrays import Floats, Ints, groups_of
from trunkline.core.tariff import Circuit, InService, Quote, Tariff


def spread(monthly: float, one_off: float, term: float) -> float:
    """The cost a month of a monthly charge, and of one that is paid once in `term` months."""
    return monthly + one_off / term


class Offer(NamedTuple):
    """Up to `most` circuits of one kind. A link that has any capacity has `least` of them.

    Each is charged `monthly`, and `one_off` on ordering. If they are in service, each of the `most`
    that is not kept is charged `exit`. Its `ports` are paid apart. `cost` is what each adds to the
    cost a month, with all those spread over the `term`; keeping one saves its exit, so it may be
    below 0. `source` says where the offer came from, and is never asked for a price. `ends` price
    the ports of a bundle's parts.
    """

    source: Circuit | Quote | InService
    name: str
    carrier: str
    capacity: float
    most: float
    monthly: float
    one_off: float
    exit: float
    term: float
    cost: float
    least: int = 0
    ports: PortCharges = PortCharges()
    ends: Ends = ()

    @property
    def speed(self) -> float:
        """The capacity of one circuit, or of each in a bundle of one speed."""
        parts = self.source.parts if isinstance(self.source, Circuit) else ()
        return parts[0][0].capacity if parts else self.capacity

    @property
    def is_listed(self) -> bool:
        """Whether it is a line of a price list."""
        return isinstance(self.source, Circuit)

    @property
    def in_service(self) -> bool:
        """Whether the circuits are leased today."""
        return isinstance(self.source, InService)

    @property
    def pinned(self) -> int:
        """How many may not be cancelled. `least` also has those that are not worth cancelling."""
        return self.least if isinstance(self.source, InService) and self.source.keep else 0

    def parts(self, distance: float) -> list[tuple["Offer", int]]:
        """The single circuits in a bundle and how many of each, or else the offer itself."""
        parts = self.source.parts if isinstance(self.source, Circuit) else ()
        singles = [(_listed(c, distance, self.most, self.term, self.ends), n) for c, n in parts]
        return singles or [(self, 1)]


Taken = tuple[tuple[Offer, int], ...]
"""Offers and their counts. Circuits in service are there even when none of them is kept."""


class Offers(NamedTuple):
    """A link's offers, and the `fees` a month that it would pay if it cancelled everything.

    If `one_listed`, at most one circuit of the price list may be leased. An idle link is best left
    with no circuit at all if `opening` is above 0. That is its setup cost, less what keeping the
    `least` of each offer saves. If `same_speed`, only circuits of one speed carry traffic.
    """

    items: tuple[Offer, ...]
    fees: float
    one_listed: bool
    opening: float
    same_speed: bool = False

    def is_one_of(self, offer: Offer) -> bool:
        """Whether the offer is among those of which only one may be leased."""
        return self.one_listed and offer.is_listed

    def by_speed(self) -> dict[float, dict[int, Offer]]:
        """The offers of each speed, by their positions."""
        found: dict[float, dict[int, Offer]] = {}
        for position, offer in enumerate(self.items):
            found.setdefault(offer.speed, {})[position] = offer
        return found


def offers_on(problem: Problem, link: Link) -> Offers:
    """A link with quotes gets only those, a forbidden link nothing new, any other the list."""
    term, ends = problem.term_months, ports_at_ends(problem, link)
    held = [_held(circuits, exit_fee(problem, circuits), term, ends) for circuits in link.existing]
    by_list = link.allowed and problem.is_listed(link)
    if by_list:
        listed = (link.tariff.circuits[i] for i in _on_list(problem, link))
        new = [listed_offer(problem, link, circuit) for circuit in listed]
    else:
        new = [_quoted(q, term, ends) for q in problem.quotes_on_offer(link) if link.allowed]
    fees = 0.0
    for offer in held:
        fees += offer.most * spread(0.0, offer.exit, term)
    opening = max(link.setup_cost + sum(offer.least * offer.cost for offer in held), 0.0)
    if link.installed or link.min_capacity > SLACK or any(offer.pinned for offer in held):
        opening = 0.0
    one_listed = by_list and not link.tariff.mix
    return Offers((*held, *new), fees, one_listed, opening, problem.bundles == "same-speed")


def offers_of_list(problem: Problem, flat: Tariff, distance: float) -> Offers:
    """The offers of a tariff from `list_in_force`, which has every charge in its prices already."""
    most = math.inf if flat.mix else 1
    items = tuple(_listed(c, distance, most, problem.term_months, ()) for c in flat.circuits)
    return Offers(items, 0.0, not flat.mix, 0.0, problem.bundles == "same-speed")


def listed_offer(problem: Problem, link: Link, circuit: Circuit) -> Offer:
    """A line of the price list as an offer on `link`."""
    most, ends = math.inf if link.tariff.mix else 1, ports_at_ends(problem, link)
    return _listed(circuit, link.distance, most, problem.term_months, ends)


def _listed(c: Circuit, distance: float, most: float, term: float, ends: Ends) -> Offer:
    monthly, ports = c.price(distance), listed_port_charges(ends, c)
    cost = spread(monthly + ports.monthly, c.one_off + ports.one_off, term)
    charges = monthly, c.one_off, 0.0
    return Offer(c, c.name, "", c.capacity, most, *charges, term, cost, 0, ports, ends)


def _quoted(q: Quote, term: float, ends: Ends) -> Offer:
    most, ports = math.inf if q.available is None else q.available, port_charges(ends, q.capacity)
    cost = spread(q.monthly + ports.monthly, q.one_off + ports.one_off, term)
    charges = q.monthly, q.one_off, 0.0
    return Offer(q, q.circuit, q.carrier, q.capacity, most, *charges, term, cost, 0, ports)


def _held(s: InService, fee: float, term: float, ends: Ends) -> Offer:
    ports = PortCharges(port_charges(ends, s.capacity).monthly)
    cost = spread(s.monthly + ports.monthly, -fee, term)
    least = s.quantity if s.keep or cost <= 0 else 0
    charges = s.monthly, 0.0, fee
    named = s, s.circuit, s.carrier
    return Offer(*named, s.capacity, s.quantity, *charges, term, cost, least, ports)


def charges_of(taken: Iterable[tuple[Offer, int]]) -> tuple[float, float]:
    """What carriers charge for these circuits each month, and once for ordering and cancelling."""
    monthly = once = 0.0
    for offer, count in taken:
        monthly += count * offer.monthly
        once += (offer.most - count) * offer.exit if offer.in_service else count * offer.one_off
    return monthly, once


def ports_of(taken: Iterable[tuple[Offer, int]]) -> PortCharges:
    """What the ports of these circuits cost."""
    monthly = once = 0.0
    for offer, count in taken:
        monthly, once = monthly + count * offer.ports.monthly, once + count * offer.ports.one_off
    return PortCharges(monthly, once)


def capacity_of(problem: Problem, taken: Iterable[tuple[Offer, float]]) -> float:
    """What these circuits hold together. In same-speed bundles only one speed carries traffic."""
    if problem.bundles == "mixed":
        return sum(count * offer.capacity for offer, count in taken)
    by_speed: dict[float, float] = {}
    for offer, count in taken:
        by_speed[offer.speed] = by_speed.get(offer.speed, 0.0) + count * offer.capacity
    return max(by_speed.values(), default=0.0)


def has_list_prices_only(link: Link) -> bool:
    """Whether the price list is all that there is to the link's price. Such links share steps."""
    return link.allowed and not (link.quotes or link.existing or link.min_capacity)


def list_in_force(problem: Problem, link: Link) -> tuple[Tariff, tuple[Circuit, ...]]:
    """The circuits on offer on a link: as a flat tariff with all their charges, and as listed."""
    tariff = link.tariff
    is_whole = problem.is_listed(link) and problem.may_order(0.0) and problem.bundles == "mixed"
    if tariff.is_flat and is_whole and not problem.ports:
        return tariff, tariff.circuits
    ends = ports_at_ends(problem, link)
    return _flattened(tariff, _on_list(problem, link), problem.term_months, ends)


def _on_list(problem: Problem, link: Link) -> tuple[int, ...]:
    """The positions of the lines of its price list that may be ordered on a link."""
    circuits = link.tariff.circuits if problem.is_listed(link) else ()
    mixes = problem.bundles == "mixed"
    return tuple(
        i
        for i, c in enumerate(circuits)
        if c.reaches(link.distance)
        and problem.may_order(c.term)
        and (mixes or len({part.capacity for part, _ in c.parts}) < 2)
    )


@lru_cache(maxsize=1024)
def _flattened(
    tariff: Tariff, offered: tuple[int, ...], term: float, ends: Ends
) -> tuple[Tariff, tuple[Circuit, ...]]:
    def flat(c: Circuit) -> Circuit:
        ports = listed_port_charges(ends, c)
        fixed = spread(c.fixed_cost + ports.monthly, c.one_off + ports.one_off, term)
        return Circuit(c.name, c.capacity, fixed, c.distance_cost, c.parts)

    listed = tuple(tariff.circuits[i] for i in offered)
    return Tariff(tariff.name, tuple(map(flat, listed)), tariff.mix), listed


def utilisation_cap(problem: Problem, link: Link) -> float:
    """The share of its capacity that the link's load may take while nothing has failed."""
    return link.max_utilisation or problem.max_utilisation


def failure_cap(problem: Problem, link: Link) -> float:
    """That share while something has failed, under shared backups."""
    return problem.failure_utilisation or utilisation_cap(problem, link)


def most_capacity(problem: Problem, link: Link) -> float:
    """The largest capacity that the link could be given."""
    if has_list_prices_only(link):
        return link.installed + _largest_listed(list_in_force(problem, link)[0])
    if link.allowed and any(quote.available is None for quote in problem.quotes_on_offer(link)):
        return math.inf
    offers = offers_on(problem, link)

    def largest(items: Collection[Offer]) -> float:
        listed = max((o.capacity for o in items if offers.is_one_of(o)), default=0.0)
        others = sum(o.capacity * o.most for o in items if not offers.is_one_of(o))
        return link.installed + listed + others

    if offers.same_speed and offers.items:
        return max(largest(members.values()) for members in offers.by_speed().values())
    return largest(offers.items)


def most_load(problem: Problem, link: Link) -> float:
    """The largest load that the link could be made to carry within its cap."""
    return most_capacity(problem, link) * utilisation_cap(problem, link)


def most_loads(problem: Problem) -> Floats:
    """`most_load` for every link, and 0 for those that are not allowed."""
    most = np.zeros(len(problem.links))
    for members in priced_alike(problem):
        link = problem.links[members[0]]
        most[members] = most_load(problem, link) if link.allowed else 0.0
    return most


def least_rates(problem: Problem) -> Floats:
    """The least that a unit of load adds to each link's cost when idle, without its unit cost.

    It is 0 where an idle link may have capacity to spare, and infinite where it can have none.
    """
    rates = np.full(len(problem.links), np.inf)
    for members in priced_alike(problem):
        link, distance = problem.links[members[0]], problem.distances[members]
        if link.installed or link.min_capacity or any(held.keep for held in link.existing):
            rates[members] = 0.0
        elif has_list_prices_only(link):
            for c in list_in_force(problem, link)[0].circuits:
                price = c.fixed_cost + c.distance_cost * distance
                rates[members] = np.minimum(rates[members], price / c.capacity)
        else:
            for index in members.tolist():
                offers = offers_on(problem, problem.links[index]).items
                each = (max(offer.cost, 0.0) / offer.capacity for offer in offers if offer.most)
                rates[index] = min(each, default=math.inf)
        rates[members] /= utilisation_cap(problem, link)
    return rates


def priced_alike(problem: Problem) -> Iterator[Ints]:
    """Groups of links that differ in nothing that sets their price but their length in one band."""
    kind = problem.link_kinds[1]
    if problem.ports or problem.has_networks:
        ends = end_kinds(problem)
        kind = kind * (ends.max(initial=0) + 1) + ends
    for members in groups_of(kind):
        circuits = problem.links[members[0]].tariff.circuits
        edges = {edge for c in circuits for edge in (c.min_distance, c.max_distance) if edge}
        if not edges:
            yield members
            continue
        band = np.searchsorted(sorted(edges), problem.distances[members], side="right")
        yield from (members[part] for part in groups_of(band))


@lru_cache(maxsize=1024)
def _largest_listed(tariff: Tariff) -> float:
    if tariff.mix and tariff.circuits:
        return math.inf
    return max((circuit.capacity for circuit in tariff.circuits), default=0.0)
