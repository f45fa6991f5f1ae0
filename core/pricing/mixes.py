"""The cheapest mix of a link's offers: for one need, and as steps for every need.

Offers with a limited count are listed as the mixes that no other beats. The unlimited ones are a
staircase. The cheapest way to meet a need is the best mix with the step that makes up the rest.
Where those lists grow long, `cover` meets one need and `thinning` gives the steps.
"""

import math
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from trunkline.core.pricing.cover import cheapest_cover
from trunkline.core.pricing.offers import (
    Offer,
    Offers,
    Taken,
    has_list_prices_only,
    list_in_force,
    listed_offer,
    offers_on,
)
from trunkline.core.pricing.same_speed import cheapest_at_one_speed
from trunkline.core.pricing.staircase import (
    Staircase,
    TooLongError,
    cheapest_lease,
    rounded_reach,
    staircase,
    unbeaten_steps,
)
from trunkline.core.problem import Link, Problem
from trunkline.core.tariff import Circuit, Tariff

_FEW_OFFERS, _LEASE_WORK = 12, 2**13  # past either, it is quicker to search for one mix
_WORK_PER_MIX, _SUMS_PER_WORK = 4, 4


class _Mix(NamedTuple):
    capacity: float
    cost: float
    counts: tuple[tuple[int, int], ...]  # positions in the offers, and how many


class _Choices(NamedTuple):
    mixes: list[_Mix]
    unlimited: list[int]
    tariff: Tariff


def cheapest_offers(problem: Problem, link: Link, need: float) -> Taken | None:
    """The cheapest offers that give the link this much capacity, or None if none do.

    Of equals, it is the one that keeps most of what is in service.
    """
    is_idle, need = not need, max(max(need, link.min_capacity) - link.installed, 0.0)
    if has_list_prices_only(link) and problem.bundles == "mixed":
        flat, listed = list_in_force(problem, link)
        with suppress(TooLongError):
            found = cheapest_lease(flat, link.distance, need, _LEASE_WORK)
            if found is None:
                return None
            return tuple((listed_offer(problem, link, listed[i]), found[i]) for i in sorted(found))
    offers = offers_on(problem, link)
    counts = {} if is_idle and offers.opening else _cheapest_counts(offers, need)
    if counts is None:
        return None
    return tuple(
        (offer, counts.get(i, 0))
        for i, offer in enumerate(offers.items)
        if counts.get(i) or offer.in_service
    )


def _cheapest_counts(offers: Offers, need: float) -> dict[int, int] | None:
    if offers.same_speed:
        return cheapest_at_one_speed(offers, need)
    try:
        return _cheapest_listed(offers, need)
    except TooLongError:
        return cheapest_cover(offers, need)


def _cheapest_listed(offers: Offers, need: float) -> dict[int, int] | None:
    items = offers.items
    is_short = sum(not offers.is_one_of(offer) for offer in items) <= _FEW_OFFERS
    if not (is_short and (choices := _choices(offers, rounded_reach(need), _LEASE_WORK))):
        raise TooLongError
    mixes, unlimited, tariff = choices
    best, least = None, math.inf
    for mix in sorted(mixes, key=lambda mix: -_kept(items, mix)):
        rest = cheapest_lease(tariff, 0.0, max(need - mix.capacity, 0.0), _LEASE_WORK)
        if rest is not None:
            cost = mix.cost + sum(n * items[unlimited[i]].cost for i, n in rest.items())
            if best is None or cost < least - 1e-12 * abs(least):
                best, least = dict(mix.counts) | {unlimited[i]: n for i, n in rest.items()}, cost
    return best


def every_step(offers: Offers, least: float, most: float, work: int) -> Staircase:
    """The mixes that no other beats, from the first that has `least` to one that has `most`.

    There is none if nothing has `least`. Raises TooLongError past `work`.
    """
    if not (choices := _choices(offers, rounded_reach(max(most, least)), work)):
        raise TooLongError
    mixes, _, tariff = choices
    steps = staircase(tariff, 0.0, max(most, least), work)
    capacity, cost = np.array(steps.capacity), np.array(steps.cost)
    # Each mix's staircase repeats from its last step on, so their least does from the last of all.
    top = max(capacity[-1] + mixes[-1].capacity, least + 2 * steps.period)
    cycle = capacity > capacity[-1] - steps.period
    count = math.ceil((top - capacity[-1]) / steps.period) + 1 if steps.period else 0
    if (len(capacity) + count * int(cycle.sum())) * len(mixes) > work * _SUMS_PER_WORK:
        raise TooLongError
    repeats = np.arange(1, count + 1)[:, None]
    capacity = np.append(capacity, capacity[cycle] + repeats * steps.period)
    cost = np.append(cost, cost[cycle] + repeats * steps.period_cost)
    capacity = np.add.outer([mix.capacity for mix in mixes], capacity).ravel()
    cost = np.add.outer([mix.cost for mix in mixes], cost).ravel()
    capacity, cost = unbeaten_steps(capacity, cost, least, top)
    return Staircase(capacity.tolist(), cost.tolist(), steps.period, steps.period_cost)


def _kept(items: tuple[Offer, ...], mix: _Mix) -> int:
    return sum(n for i, n in mix.counts if items[i].in_service)


@lru_cache(maxsize=8192)
def _choices(offers: Offers, reach: float, work: int) -> _Choices | None:
    """None if listing the mixes would take more than `work`."""
    items = offers.items
    mixes, unlimited, listed = [_Mix(0.0, 0.0, ())], [], [_Mix(0.0, 0.0, ())]
    for i, offer in enumerate(items):
        if offers.is_one_of(offer):
            listed.append(_Mix(offer.capacity, offer.cost, ((i, 1),)))
        elif offer.most == math.inf:
            unlimited.append(i)
        else:
            enough = math.ceil(reach / offer.capacity)
            counts = range(offer.least, max(offer.least, min(int(offer.most), enough)) + 1)
            if (work := work - _WORK_PER_MIX * len(mixes) * len(counts)) < 0:
                return None
            more = [_Mix(n * offer.capacity, n * offer.cost, ((i, n),)) for n in counts]
            mixes = _unbeaten(mixes, more, reach)
    circuits = tuple(Circuit("", items[i].capacity, items[i].cost) for i in unlimited)
    return _Choices(_unbeaten(mixes, listed, reach), unlimited, Tariff("quoted", circuits))


def _unbeaten(mixes: list[_Mix], more: list[_Mix], reach: float) -> list[_Mix]:
    """The sums of one of each that no larger sum undercuts, smallest first, up to `reach`.

    As among steps, taking nothing stays a choice.
    """
    sums = (
        _Mix(a.capacity + b.capacity, a.cost + b.cost, a.counts + b.counts)
        for b in more
        for a in mixes
    )
    kept: list[_Mix] = []
    for mix in sorted(sums, key=lambda mix: (-min(mix.capacity, reach), mix.cost, -mix.capacity)):
        if not kept or mix.cost < kept[-1].cost or (kept[-1].capacity and not mix.capacity):
            kept.append(mix)
    return kept[::-1]
