"""What a link's capacity costs. List prices, quotes and circuits in service all become offers."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from trunkline.core.problem import Link, Problem
from trunkline.core.support.arrays import Floats, Ints, groups_of
from trunkline.core.tariff import Circuit, InService, Quote, Tariff


class Offer(NamedTuple):
    """From `least` to `most` circuits, each of which adds `cost` a month, charges spread out.

    Keeping a circuit in service saves its cancellation fee, so its cost may be below 0.
    """

    capacity: float
    cost: float
    least: int
    most: float
    source: Circuit | Quote | InService


class Offers(NamedTuple):
    """A link's offers, and the `fees` a month that it would pay if it cancelled everything.

    If `one_listed`, at most one circuit of the price list may be leased.
    """

    items: tuple[Offer, ...]
    fees: float
    one_listed: bool


def offers_on(problem: Problem, link: Link) -> Offers:
    """A link with quotes gets only those, a forbidden link nothing new, any other the list."""
    term, items, fees = problem.term_months, [], 0.0
    for held in link.existing:
        fee = held.cancel_fee / term
        fees += held.quantity * fee
        least = held.quantity if held.keep or fee >= held.monthly else 0
        items.append(Offer(held.capacity, held.monthly - fee, least, held.quantity, held))
    for quote in link.quotes if link.allowed else ():
        most = math.inf if quote.available is None else quote.available
        items.append(Offer(quote.capacity, quote.monthly + quote.one_off / term, 0, most, quote))
    by_list = link.allowed and not link.quotes
    for circuit in link.tariff.circuits if by_list else ():
        if circuit.reaches(link.distance):
            items.append(listed_offer(problem, link, circuit))
    return Offers(tuple(items), fees, by_list and not link.tariff.mix)


def listed_offer(problem: Problem, link: Link, circuit: Circuit) -> Offer:
    """A line of the price list as an offer on `link`."""
    cost = circuit.price(link.distance) + circuit.one_off / problem.term_months
    return Offer(circuit.capacity, cost, 0, math.inf if link.tariff.mix else 1, circuit)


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
        Circuit(c.name, c.capacity, c.fixed_cost + c.one_off / term, c.distance_cost)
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
    offers = offers_on(problem, link)
    listed = [o.capacity for o in offers.items if offers.one_listed and type(o.source) is Circuit]
    others = [o for o in offers.items if not (offers.one_listed and type(o.source) is Circuit)]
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


def priced_alike(problem: Problem) -> Iterator[Ints]:
    """Groups of links that differ in nothing that sets their price but their length in one band."""
    for members in groups_of(problem.link_kinds[1]):
        circuits = problem.links[members[0]].tariff.circuits
        edges = {edge for c in circuits for edge in (c.min_distance, c.max_distance) if edge}
        band = np.searchsorted(sorted(edges), problem.distances[members], side="right")
        yield from (members[part] for part in groups_of(band))


@lru_cache(maxsize=1024)
def _largest_listed(tariff: Tariff) -> float:
    if tariff.mix and tariff.circuits:
        return math.inf
    return max((circuit.capacity for circuit in tariff.circuits), default=0.0)
