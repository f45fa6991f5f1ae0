"""What a link's capacity costs a month, by counting out every mix of its circuits."""

import math
from functools import lru_cache
from typing import NamedTuple

from oracle.routes import SLACK, is_offered

NONE = (0.0, 0.0, None)


class Terms(NamedTuple):
    """What a link's price takes from its problem. `ends` names those that are no network."""

    term_months: float
    ends: tuple = ("", "")
    ports: tuple = ()
    cancel_share: float = 1
    bundles: str = "mixed"
    only_carriers: tuple = ()
    without_carriers: tuple = ()


def terms_of(problem, link):
    sites = (problem.sites[end] for end in (link.a, link.b))
    ends = tuple(site.name for site in sites if not site.network)
    return Terms(problem.term_months, ends, *(getattr(problem, n) for n in Terms._fields[2:]))


@lru_cache(maxsize=100_000)
def link_price(link, terms, needed, carried):
    """The least cost with at least the capacity `needed`; infinite if that is not to be had.

    `terms` may be just the months of the term.
    """
    terms = terms if isinstance(terms, Terms) else Terms(terms)
    needed = max(needed, link.min_capacity)
    lacking = needed - link.installed
    decisions = (*_to_keep(link, terms), *_to_order(link, terms, lacking))
    speeds = {None}
    if terms.bundles == "same-speed":
        speeds = {speed for options in decisions for _, _, speed in options if speed} or speeds
    cost = link.setup_cost + min(_cheapest(decisions, lacking, speed) for speed in speeds)
    is_pinned = any(held.keep and held.quantity for held in link.existing)
    if not (needed or link.installed or is_pinned):
        # A link that is left with no capacity at all pays no setup cost.
        cost = min(cost, sum(held.quantity * _leaving(held, terms) for held in link.existing))
    return cost + link.installed_cost + link.unit_cost * carried


def _leaving(held, terms):
    """The fee for cancelling one circuit, a month."""
    fee = held.cancel_fee
    if held.months_left == 0:
        fee = 0
    elif held.months_left and not fee:
        share = terms.cancel_share if held.cancel_share is None else held.cancel_share
        fee = share * held.monthly * held.months_left
    return fee / terms.term_months


def port_charges(terms, capacity):
    """What both ends of one circuit cost: each month, and once."""
    monthly = once = 0
    for site in terms.ends:
        for wanted in ((site, capacity), (site, None), ("", capacity), ("", None)):
            if rows := [port for port in terms.ports if (port.site, port.capacity) == wanted]:
                monthly, once = monthly + rows[0].monthly, once + rows[0].one_off
                break
    return monthly, once


def _ports(terms, capacity, is_new):
    """The same, as a cost a month."""
    monthly, once = port_charges(terms, capacity)
    return monthly + is_new * once / terms.term_months


def _to_keep(link, terms):
    """A decision for each row in service. It lists its options, as (capacity, cost, speed)."""
    for held in link.existing:
        size, each = held.capacity, held.monthly + _ports(terms, held.capacity, False)
        yield tuple(
            (n * size, n * each + (held.quantity - n) * _leaving(held, terms), size)
            for n in range(held.quantity if held.keep else 0, held.quantity + 1)
        )


def _to_order(link, terms, lacking):
    """A decision for each quote, or else for each line of the price list."""

    def cost(row, monthly):
        return monthly + row.one_off / terms.term_months + _ports(terms, row.capacity, True)

    def counted(capacity, each, available=None):
        most = max(0, math.ceil(lacking / capacity)) if available is None else available
        return tuple((n * capacity, n * each, capacity) for n in range(most + 1))

    if not link.allowed:
        return []
    if link.quotes or link.split_from or len(terms.ends) < 2:
        quotes = (q for q in link.quotes if is_offered(terms, q.term, q.carrier))
        return [counted(q.capacity, cost(q, q.monthly), q.available) for q in quotes]
    listed = [
        (c.capacity, cost(c, c.fixed_cost + c.distance_cost * link.distance))
        for c in link.tariff.circuits
        if c.min_distance <= link.distance < (c.max_distance or math.inf)
        and is_offered(terms, c.term, "")
    ]
    if link.tariff.mix:
        return [counted(*each) for each in listed]
    return [(NONE, *((size, each, size) for size, each in listed))]


def _cheapest(decisions, lacking, only_speed):
    """The least cost of one option from each decision, such that they make up what is lacking.

    With `only_speed`, circuits of any other hold nothing.
    """
    cost_by_lack = {max(lacking, 0.0): 0.0}
    for options in decisions:
        before, cost_by_lack = cost_by_lack, {}
        for lack, so_far in before.items():
            for capacity, cost, speed in options:
                left = max(lack - capacity, 0.0) if only_speed in (None, speed) else lack
                cost_by_lack[left] = min(cost_by_lack.get(left, math.inf), so_far + cost)
    return min((cost for lack, cost in cost_by_lack.items() if lack <= SLACK), default=math.inf)
