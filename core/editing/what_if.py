"""The questions that a planner asks of one link: without it, with it, or at another price."""

from collections.abc import Callable
from dataclasses import replace

from trunkline.core.editing.edits import with_link
from trunkline.core.errors import InputError
from trunkline.core.pricing.offers import offers_on
from trunkline.core.problem import Link, Problem
from trunkline.core.tariff import Circuit, InService, Quote

Priced = Circuit | Quote | InService


def forbidding(problem: Problem, index: int) -> Problem:
    """Forbid the link, or allow it again. Circuits that may not be cancelled are still paid for."""
    link = problem.links[index]
    closed = replace(link, allowed=False, min_capacity=0.0)
    return with_link(problem, index, closed if link.allowed else replace(link, allowed=True))


def pinning(problem: Problem, index: int, capacity: float) -> Problem:
    """Make the link have `capacity` at least, or its smallest circuit if that is 0; or unpin it."""
    link = replace(problem.links[index], allowed=True)
    if link.min_capacity:
        return with_link(problem, index, replace(problem.links[index], min_capacity=0.0))
    sizes = [offer.capacity for offer in offers_on(problem, link).items if offer.most]
    if not (capacity or sizes):
        raise InputError(f"no circuit is offered on {problem.pair(link)}; add a quote for it")
    return with_link(problem, index, replace(link, min_capacity=capacity or min(sizes)))


def keeping(problem: Problem, index: int, held: InService) -> Problem:
    """Say that these circuits in service may not be cancelled, or that they may again."""
    link = problem.links[index]
    existing = tuple(replace(k, keep=not k.keep) if k is held else k for k in link.existing)
    return with_link(problem, index, replace(link, existing=existing))


def priced_on(problem: Problem, index: int) -> list[Priced]:
    """What has a price of its own on the link. The bundles of a list that does not mix have not."""
    offers = offers_on(problem, replace(problem.links[index], allowed=True))
    sources = (offer.source for offer in offers.items)
    return [s for s in sources if not (offers.one_listed and isinstance(s, Circuit))]


def monthly_price(link: Link, priced: Priced) -> float:
    """What one such circuit costs a month on the link."""
    return priced.price(link.distance) if isinstance(priced, Circuit) else priced.monthly


def repricing(problem: Problem, index: int, priced: Priced, monthly: float) -> Problem:
    """Give one circuit another price on this link alone. List prices become the link's quotes."""
    link = problem.links[index]
    if isinstance(priced, InService):
        held = tuple(replace(k, monthly=monthly) if k is priced else k for k in link.existing)
        return with_link(problem, index, replace(link, existing=held))
    return _quoting(problem, index, lambda each, price: monthly if each == priced else price)


def scaling_prices(problem: Problem, index: int, factor: float) -> Problem:
    """Multiply the monthly price of all that can be ordered on this link."""
    link = problem.links[index]
    if link.tariff.mix or not problem.is_listed(link):
        return _quoting(problem, index, lambda _, price: float(f"{factor * price:.12g}"))
    circuits = tuple(_scaled(circuit, factor) for circuit in link.tariff.circuits)
    tariff = replace(link.tariff, name=f"{link.tariff.name} x {factor:g}", circuits=circuits)
    return with_link(problem, index, replace(link, tariff=tariff))


def _quoting(problem: Problem, index: int, reprice: Callable[[Priced, float], float]) -> Problem:
    """Turn the link's prices into quotes, made from today's. Those not now on offer stay too."""
    link = problem.links[index]
    listed = link.tariff.circuits if problem.is_listed(link) else ()
    if listed and link.is_priced_by_distance:
        problem.check_measured([index], "its price")
    prices = link.quotes or [circuit for circuit in listed if circuit.reaches(link.distance)]
    quotes = tuple(_quote(each, reprice(each, monthly_price(link, each))) for each in prices)
    return with_link(problem, index, replace(link, quotes=quotes))


def _quote(priced: Circuit | Quote, monthly: float) -> Quote:
    if isinstance(priced, Quote):
        return replace(priced, monthly=monthly)
    return Quote(priced.name, priced.capacity, monthly, one_off=priced.one_off, term=priced.term)


def _scaled(circuit: Circuit, factor: float) -> Circuit:
    return replace(
        circuit,
        fixed_cost=factor * circuit.fixed_cost,
        distance_cost=factor * circuit.distance_cost,
        parts=tuple((_scaled(part, factor), count) for part, count in circuit.parts),
    )
