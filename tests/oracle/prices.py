"""What a link's capacity costs a month, by counting out every mix of its circuits."""

import math
from functools import lru_cache

from oracle.routes import SLACK

NONE = (0.0, 0.0)


@lru_cache(maxsize=100_000)
def link_price(link, term, needed, carried):
    """The least cost with at least the capacity `needed`; infinite if that is not to be had."""
    needed = max(needed, link.min_capacity)
    lacking = needed - link.installed
    decisions = (*_to_keep(link, term), *_to_order(link, term, lacking))
    cost = link.setup_cost + _cheapest(decisions, lacking)
    is_pinned = any(held.keep and held.quantity for held in link.existing)
    if not (needed or link.installed or is_pinned):
        # A link that is left with no capacity at all pays no setup cost.
        cost = min(cost, sum(held.quantity * held.cancel_fee / term for held in link.existing))
    return cost + link.installed_cost + link.unit_cost * carried


def _to_keep(link, term):
    """A decision for each row in service. A decision lists its options, as (capacity, cost)."""
    for held in link.existing:
        yield tuple(
            (n * held.capacity, n * held.monthly + (held.quantity - n) * held.cancel_fee / term)
            for n in range(held.quantity if held.keep else 0, held.quantity + 1)
        )


def _to_order(link, term, lacking):
    """A decision for each quote, or else for each line of the price list."""

    def counted(capacity, cost, available=None):
        most = max(0, math.ceil(lacking / capacity)) if available is None else available
        return tuple((n * capacity, n * cost) for n in range(most + 1))

    if not link.allowed:
        return []
    if link.quotes:
        return [counted(q.capacity, q.monthly + q.one_off / term, q.available) for q in link.quotes]
    listed = [
        (c.capacity, c.fixed_cost + c.distance_cost * link.distance + c.one_off / term)
        for c in link.tariff.circuits
        if c.min_distance <= link.distance < (c.max_distance or math.inf)
    ]
    return [counted(*each) for each in listed] if link.tariff.mix else [(NONE, *listed)]


def _cheapest(decisions, lacking):
    """The least cost of one option from each decision, such that they make up what is lacking."""
    cost_by_lack = {max(lacking, 0.0): 0.0}
    for options in decisions:
        before, cost_by_lack = cost_by_lack, {}
        for lack, so_far in before.items():
            for capacity, cost in options:
                left = max(lack - capacity, 0.0)
                cost_by_lack[left] = min(cost_by_lack.get(left, math.inf), so_far + cost)
    return min((cost for lack, cost in cost_by_lack.items() if lack <= SLACK), default=math.inf)
