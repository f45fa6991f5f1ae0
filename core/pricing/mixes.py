"""The cheapest mix of a link's offers: for one need, and as steps for every need.

Offers with a limited count are listed as the mixes that no other beats. The unlimited ones are a
staircase. The cheapest way to meet a need is the best mix with the step that makes up the rest.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from trunkline.core.errors import InputError
from trunkline.core.pricing.offers import (
    Offer,
    Offers,
    has_list_prices_only,
    list_in_force,
    listed_offer,
    offers_on,
)
from trunkline.core.pricing.staircase import (
    MOST_STEPS,
    SLACK,
    Staircase,
    cheapest_lease,
    rounded_reach,
    staircase,
)
from trunkline.core.problem import Link, Problem
from trunkline.core.tariff import Circuit, InService, Tariff

Taken = tuple[tuple[Offer, int], ...]
"""Offers and their counts. Circuits in service are there even when none of them is kept."""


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
    need = max(max(need, link.min_capacity) - link.installed, 0.0)
    if has_list_prices_only(link):
        flat, listed = list_in_force(problem, link)
        found = cheapest_lease(flat, link.distance, need)
        if found is None:
            return None
        return tuple((listed_offer(problem, link, listed[i]), n) for i, n in sorted(found.items()))
    items = (offers := offers_on(problem, link)).items
    mixes, unlimited, tariff = _choices(offers, rounded_reach(need))
    best, least = None, math.inf
    for mix in sorted(mixes, key=lambda mix: -_kept(items, mix)):
        rest = cheapest_lease(tariff, 0.0, max(need - mix.capacity, 0.0))
        if rest is not None:
            cost = mix.cost + sum(n * items[unlimited[i]].cost for i, n in rest.items())
            if best is None or cost < least - 1e-12 * abs(least):
                best, least = dict(mix.counts) | {unlimited[i]: n for i, n in rest.items()}, cost
    if best is None:
        return None
    return tuple(
        (offer, best.get(i, 0))
        for i, offer in enumerate(items)
        if best.get(i) or isinstance(offer.source, InService)
    )


def offer_steps(offers: Offers, least: float, most: float) -> tuple[Staircase, float, float]:
    """Steps that are exact for needs up to `most`, on top of the cheapest mix that has `least`.

    Also returns that mix's capacity and cost, which is infinite if there is none.
    """
    reach = rounded_reach(max(most, least))
    mixes, _, tariff = _choices(offers, reach)
    steps, _ = staircase(tariff, 0.0, max(most, least))
    capacity, cost = np.array(steps.capacity), np.array(steps.cost)
    # Each mix's staircase repeats from its last step on, so their least does from the last of all.
    top = max(capacity[-1] + mixes[-1].capacity, least + 2 * steps.period)
    if steps.period:
        cycle = capacity > capacity[-1] - steps.period
        repeats = np.arange(1, math.ceil((top - capacity[-1]) / steps.period) + 2)[:, None]
        _check_size(len(repeats) * int(cycle.sum()))
        capacity = np.append(capacity, capacity[cycle] + repeats * steps.period)
        cost = np.append(cost, cost[cycle] + repeats * steps.period_cost)
    _check_size(len(capacity) * len(mixes) // 50)
    capacity = np.add.outer([mix.capacity for mix in mixes], capacity).ravel()
    cost = np.add.outer([mix.cost for mix in mixes], cost).ravel()
    order = np.lexsort((cost, -capacity))
    cheapest_above = np.minimum.accumulate(np.append(np.inf, cost[order]))[:-1]
    is_unbeaten = cost[order] < cheapest_above - 1e-12 * np.abs(cost[order])
    kept = order[is_unbeaten | (capacity[order] == 0)][::-1]
    kept = kept[capacity[kept] >= least - SLACK]
    if not len(kept):
        return Staircase([0.0], [0.0], [], []), 0.0, math.inf
    kept = kept[: np.searchsorted(capacity[kept], top) + 1]
    base, paid = float(capacity[kept[0]]), float(cost[kept[0]])
    above = (capacity[kept] - base).tolist(), (cost[kept] - paid).tolist()
    return Staircase(*above, [], [], -1, steps.period, steps.period_cost), base, offers.fees + paid


def _kept(items: tuple[Offer, ...], mix: _Mix) -> int:
    return sum(n for i, n in mix.counts if isinstance(items[i].source, InService))


@lru_cache(maxsize=8192)
def _choices(offers: Offers, reach: float) -> _Choices:
    items = offers.items
    mixes, unlimited, listed = [_Mix(0.0, 0.0, ())], [], [_Mix(0.0, 0.0, ())]
    for i, offer in enumerate(items):
        enough = math.ceil(reach / offer.capacity)
        if offers.one_listed and isinstance(offer.source, Circuit):
            listed.append(_Mix(offer.capacity, offer.cost, ((i, 1),)))
        elif offer.most == math.inf:
            unlimited.append(i)
        else:
            counts = range(offer.least, max(offer.least, min(int(offer.most), enough)) + 1)
            _check_size(len(counts))
            more = [_Mix(n * offer.capacity, n * offer.cost, ((i, n),)) for n in counts]
            mixes = _unbeaten(mixes, more, reach)
    circuits = tuple(Circuit("", items[i].capacity, items[i].cost) for i in unlimited)
    return _Choices(_unbeaten(mixes, listed, reach), unlimited, Tariff("quoted", circuits))


def _unbeaten(mixes: list[_Mix], more: list[_Mix], reach: float) -> list[_Mix]:
    """The sums of one of each that no larger sum undercuts, smallest first, up to `reach`.

    Taking nothing always stays a choice: even a free circuit makes the link pay its set-up cost.
    """
    _check_size(len(mixes) * len(more) // 10)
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


def _check_size(steps: int) -> None:
    if steps > MOST_STEPS:
        raise InputError(
            f"a link's offers combine into more than {MOST_STEPS:,} price steps; "
            "leave out its smallest circuit"
        )
