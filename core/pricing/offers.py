"""What a link's capacity costs. List prices, quotes and circuits in service all become offers."""

import math
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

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
    that is not kept is charged `exit`. `cost` is what each adds to the cost a month, with those
    spread over the `term`; keeping one saves its exit, so it may be below 0. `source` says where
    the offer came from, and is never asked for a price.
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
        return [(_listed(c, distance, self.most, self.term), n) for c, n in parts] or [(self, 1)]


Taken = tuple[tuple[Offer, int], ...]
"""Offers and their counts. Circuits in service are there even when none of them is kept."""


class Offers(NamedTuple):
    """A link's offers, and the `fees` a month that it would pay if it cancelled everything.

    If `one_listed`, at most one circuit of the price list may be leased. An idle link is best left
    with no circuit at all if `opening` is above 0. That is its setup cost, less what keeping the
    `least` of each offer saves.
    """

    items: tuple[Offer, ...]
    fees: float
    one_listed: bool
    opening: float

    def is_one_of(self, offer: Offer) -> bool:
        """Whether the offer is among those of which only one may be leased."""
        return self.one_listed and offer.is_listed


def offers_on(problem: Problem, link: Link) -> Offers:
    """A link with quotes gets only those, a forbidden link nothing new, any other the list."""
    term = problem.term_months
    held = [_held(circuits, term) for circuits in link.existing]
    by_list = link.allowed and not link.quotes
    if by_list:
        listed = (circuit for circuit in link.tariff.circuits if circuit.reaches(link.distance))
        new = [listed_offer(problem, link, circuit) for circuit in listed]
    else:
        new = [_quoted(quote, term) for quote in link.quotes if link.allowed]
    fees = 0.0
    for offer in held:
        fees += offer.most * spread(0.0, offer.exit, term)
    opening = max(link.setup_cost + sum(offer.least * offer.cost for offer in held), 0.0)
    if link.installed or link.min_capacity > SLACK or any(offer.pinned for offer in held):
        opening = 0.0
    return Offers((*held, *new), fees, by_list and not link.tariff.mix, opening)


def listed_offer(problem: Problem, link: Link, circuit: Circuit) -> Offer:
    """A line of the price list as an offer on `link`."""
    return _listed(circuit, link.distance, math.inf if link.tariff.mix else 1, problem.term_months)


def _listed(c: Circuit, distance: float, most: float, term: float) -> Offer:
    monthly = c.price(distance)
    cost = spread(monthly, c.one_off, term)
    return Offer(c, c.name, "", c.capacity, most, monthly, c.one_off, 0.0, term, cost)


def _quoted(q: Quote, term: float) -> Offer:
    most, cost = (
        math.inf if q.available is None else q.available,
        spread(q.monthly, q.one_off, term),
    )
    return Offer(q, q.circuit, q.carrier, q.capacity, most, q.monthly, q.one_off, 0.0, term, cost)


def _held(s: InService, term: float) -> Offer:
    cost = spread(s.monthly, -s.cancel_fee, term)
    least = s.quantity if s.keep or cost <= 0 else 0
    charges = s.monthly, 0.0, s.cancel_fee
    return Offer(s, s.circuit, s.carrier, s.capacity, s.quantity, *charges, term, cost, least)


def charges_of(taken: Iterable[tuple[Offer, int]]) -> tuple[float, float]:
    """What these circuits are charged each month, and once for ordering and cancelling."""
    monthly = once = 0.0
    for offer, count in taken:
        monthly += count * offer.monthly
        once += (offer.most - count) * offer.exit if offer.in_service else count * offer.one_off
    return monthly, once


def has_list_prices_only(link: Link) -> bool:
    """Whether the price list is all that there is to the link's price. Such links share steps."""
    return link.allowed and not (link.quotes or link.existing or link.min_capacity)


def list_in_force(problem: Problem, link: Link) -> tuple[Tariff, tuple[Circuit, ...]]:
    """The circuits of the link's band: as a flat tariff with charges spread out, and as listed."""
    tariff = link.tariff
    if tariff.is_flat:
        return tariff, tariff.circuits
    band = tuple(i for i, circuit in enumerate(tariff.circuits) if circuit.reaches(link.distance))
    return _flattened(tariff, band, problem.term_months)


@lru_cache(maxsize=1024)
def _flattened(
    tariff: Tariff, band: tuple[int, ...], term: float
) -> tuple[Tariff, tuple[Circuit, ...]]:
    listed = tuple(tariff.circuits[i] for i in band)
    flat = tuple(
        Circuit(c.name, c.capacity, spread(c.fixed_cost, c.one_off, term), c.distance_cost)
        for c in listed
    )
    return Tariff(tariff.name, flat, tariff.mix), listed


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
    if link.allowed and any(quote.available is None for quote in link.quotes):
        return math.inf
    offers = offers_on(problem, link)
    listed = [o.capacity for o in offers.items if offers.is_one_of(o)]
    others = [o for o in offers.items if not offers.is_one_of(o)]
    return link.installed + max(listed, default=0.0) + sum(o.capacity * o.most for o in others)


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
    for members in groups_of(problem.link_kinds[1]):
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
