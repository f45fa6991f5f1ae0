"""The cheapest mix of many offers for one need, by branch and bound."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from trunkline.core.pricing.offers import Offers
from trunkline.core.pricing.staircase import SLACK

_PREFERENCE = 1e-11  # the discount that settles ties in favour of what is in service
_ROUNDING = 1e-13


class Option(NamedTuple):
    """Up to `most` more circuits of the offer at `position`. They sort by their cost per unit."""

    rate: float
    capacity: float
    cost: float
    most: float
    position: int


def options_of(offers: Offers) -> tuple[Option, ...]:
    """The offers that may be mixed freely and are worth it, best rate first.

    One is not worth it if an unlimited offer is as large, and cheaper.
    """
    items, options, cheapest_unlimited = offers.items, [], math.inf
    for _, _, position in sorted((-o.capacity, o.cost, i) for i, o in enumerate(items)):
        offer = items[position]
        if offer.cost > cheapest_unlimited or offer.most == offer.least or offers.is_one_of(offer):
            continue
        cost = offer.cost * (1 - _PREFERENCE * offer.in_service)
        options.append(Option(cost / offer.capacity, offer.capacity, cost, offer.most, position))
        if offer.most == math.inf:
            cheapest_unlimited = offer.cost
    return tuple(sorted(options, key=lambda option: option.rate))


def cheapest_cover(offers: Offers, need: float) -> dict[int, int] | None:
    """How many of each offer, by its position, hold `need` at least cost; None if none do."""
    held = {i: offer.least for i, offer in enumerate(offers.items) if offer.least}
    need -= sum(count * offers.items[i].capacity for i, count in held.items())
    alone = [
        ({i: 1}, o.capacity, o.cost) for i, o in enumerate(offers.items) if offers.is_one_of(o)
    ]
    options, best, least = options_of(offers), None, math.inf
    for listed, capacity, price in [({}, 0.0, 0.0), *alone]:
        cost, counts = _cheapest(options, need - capacity)
        if price + cost < least:
            best, least = held | listed | counts, price + cost
    return best


@lru_cache(maxsize=2**15)
def _cheapest(options: tuple[Option, ...], need: float) -> tuple[float, dict[int, int]]:
    return _Search(options).cheapest(need)


class _Node(NamedTuple):
    """The counts of the first few options, what they cost, and the grains still to hold."""

    counts: tuple[int, ...]
    cost: float
    left: int


class _Search:
    """Depth first through the options, most of each first.

    Capacities are whole *grains*, so that mixes of one capacity are known to be alike, and a need
    rounds up to what the circuits can hold exactly. That ends the search where all rates are equal.
    """

    def __init__(self, options: tuple[Option, ...]) -> None:
        self._options, self._least = options, math.inf
        self._grain, self._sizes, self._divisors = _grains(tuple(o.capacity for o in options))

    def cheapest(self, need: float) -> tuple[float, dict[int, int]]:
        """The least cost of holding `need`, infinite if nothing does, and the counts by offer."""
        left = math.ceil(Fraction(need - SLACK) / self._grain)
        stack, best = [iter([_Node((), 0.0, left)])], tuple[int, ...]()
        reached: dict[tuple[int, int], float] = {}
        while stack:
            if (node := next(stack[-1], None)) is None:
                stack.pop()
            elif node.left <= 0:
                if self._improves(node.cost):
                    self._least, best = node.cost, node.counts
            elif (depth := len(node.counts)) < len(self._options):
                left = node.left + -node.left % self._divisors[depth]
                is_new = node.cost < reached.get((depth, left), math.inf) * (1 - _ROUNDING)
                if is_new and self._improves(node.cost + self._in_part(depth, left)):
                    reached[depth, left] = node.cost
                    stack.append(self._branches(_Node(node.counts, node.cost, left)))
        return self._least, {o.position: n for o, n in zip(self._options, best, strict=False) if n}

    def _improves(self, cost: float) -> bool:
        return cost < self._least * (1 - _ROUNDING)

    def _branches(self, node: _Node) -> Iterator[_Node]:
        """Each count of the next option. Once one leaves too much to dearer ones, so do fewer."""
        depth = len(node.counts)
        option, size = self._options[depth], self._sizes[depth]
        bound = node.cost + self._in_part(depth, node.left)
        for count in range(int(min(option.most, -(-node.left // size))), -1, -1):
            cost, left = node.cost + count * option.cost, node.left - count * size
            if left > 0:
                bound = cost + self._in_part(depth + 1, left)
            if not self._improves(bound):
                return
            yield _Node((*node.counts, count), cost, left)

    def _in_part(self, depth: int, left: int) -> float:
        """What the options from `depth` on would charge, if circuits could be leased in part."""
        cost = 0.0
        for option, size in zip(self._options[depth:], self._sizes[depth:], strict=True):
            if left <= option.most * size:
                return cost + option.cost * (left / size)
            cost, left = cost + option.most * option.cost, left - int(option.most) * size
        return math.inf


def common_grain(capacities: tuple[float, ...]) -> float:
    """The largest capacity of which each of these is a whole multiple."""
    grain, _, divisors = _grains(capacities)
    return float(grain * divisors[0])


@lru_cache(maxsize=4096)
def _grains(capacities: tuple[float, ...]) -> tuple[Fraction, list[int], list[int]]:
    """A grain, each capacity in grains, and the common divisor of each and all after it."""
    written = [Fraction(str(capacity)) for capacity in capacities]
    per_unit = math.lcm(*(capacity.denominator for capacity in written))
    sizes = [capacity.numerator * (per_unit // capacity.denominator) for capacity in written]
    return Fraction(1, per_unit), sizes, [math.gcd(*sizes[i:]) for i in range(len(sizes))]
