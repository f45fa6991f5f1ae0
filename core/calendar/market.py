"""A link's ways to lease over time, as arrays, and the least that any need can cost with them."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial, reduce
from typing import NamedTuple

import numpy as np

from trunkline.core.calendar import charges
from trunkline.core.calendar.floors import Floor, Priced, Steps, floor_of
from trunkline.core.calendar.parameters import SCHEDULES
from trunkline.core.calendar.timeline import Timeline
from trunkline.core.pricing.cover import common_grain
from trunkline.core.pricing.offers import Offer, failure_cap, offers_on, utilisation_cap
from trunkline.core.pricing.staircase import rounded_reach
from trunkline.core.problem import Link
from trunkline.core.support.arrays import Floats, Ints

UNLIMITED = -1


class Leased(NamedTuple):
    """So many `circuits` of the offer at a `position`, from period `first` until period `end`."""

    position: int
    circuits: int
    first: int
    end: int


class Lot(NamedTuple):
    """Circuits in service that go together. `costs` are by the period until which they stay."""

    position: int
    circuits: int
    size: float
    speed: int
    costs: Floats


class Way(NamedTuple):
    """One more circuit, at `costs` by the first period that needs it and the last.

    Without a `limit`, which is a position in `Market.limits`, it is whichever of the `offers`
    covers those periods most cheaply. With one, it begins `early` periods before it is needed.
    """

    offers: tuple[int, ...]
    size: float
    speed: int
    costs: Floats
    limit: int = UNLIMITED
    early: int = 0


class WayArrays(NamedTuple):
    """The fields of many ways. `costs` are by first period, way and last period.

    By period and way, `rate` is the least cost of a unit of capacity in no larger circuits.
    """

    size: Floats
    speed: Ints
    costs: Floats
    limit: Ints
    early: Ints
    rate: Floats


class Market:
    """The `lots` in service on a link, and the `ways` to order more.

    Only circuits of one `speed` add up: mixed bundles have one speed for all. If `spans_matter`,
    as where an idle link with a circuit pays its setup cost, no span stands in for a shorter one.
    """

    def __init__(self, timeline: Timeline, link: Link, *, spans_matter: bool = False) -> None:
        self.timeline, self.link, self.spans_matter = timeline, link, spans_matter
        self.offers = offers = offers_on(timeline.problem, link)
        speeds = sorted({offer.speed for offer in offers.items}) if offers.same_speed else []
        self.speeds = max(len(speeds), 1)
        self._speed = [speeds.index(o.speed) if speeds else 0 for o in offers.items]
        self._costs = {
            position: charges.new_costs(timeline, offer)
            for position, offer in enumerate(offers.items)
            if offer.most and not offer.in_service
        }
        self.is_lumped = False
        self.lots = sorted(self._lots(), key=lambda lot: -lot.size)
        self.limits: list[float] = []
        self.ways = list(self._ways())
        self.begins_early = any(way.early for way in self.ways)
        self.sizes: Floats = np.unique([way.size for way in self.ways])
        self._floors: dict[float, list[Floor]] = {}

    def _lots(self) -> Iterator[Lot]:
        singly = SCHEDULES.most_held_singly
        for position, offer in enumerate(self.offers.items):
            if not (offer.in_service and (count := int(offer.most))):
                continue
            counts = [count] if offer.pinned else [1] * min(count, singly)
            if rest := count - sum(counts):
                self.is_lumped |= rest > singly
                counts += filter(None, ((rest + k) // singly for k in range(singly)))
            costs = charges.held_costs(self.timeline, offer)
            for n in counts:
                yield Lot(position, n, n * offer.capacity, self._speed[position], n * costs)

    def _ways(self) -> Iterator[Way]:
        items, alike, limited = self.offers.items, dict[tuple[float, int], list[int]](), []
        for position in self._costs:
            if self._is_limited(items[position]):
                limited.append(position)
            else:
                key = items[position].capacity, self._speed[position]
                alike.setdefault(key, []).append(position)
        beating = [np.full((self.timeline.count,) * 2, np.inf)] * self.speeds
        # Largest first, so that `beating` is the least that an unlimited circuit as large costs.
        kinds = [(size, True, speed, members) for (size, speed), members in alike.items()]
        kinds += ((items[k].capacity, False, self._speed[k], [k]) for k in limited)
        for size, is_unlimited, speed, members in sorted(kinds, key=lambda k: k[:2], reverse=True):
            costs = reduce(np.minimum, map(self._costs.__getitem__, members))
            if (beating[speed] <= costs).all():
                continue
            if is_unlimited:
                costs = charges.covering(costs)
                beating[speed] = np.minimum(beating[speed], costs)
                yield Way(tuple(members), size, speed, _longest_only(costs))
                continue
            if not (self.offers.one_listed and self.limits):
                self.limits.append(items[members[0]].most)
            for early, own in _worth_beginning_early(costs):
                yield Way(tuple(members), size, speed, own, len(self.limits) - 1, early)

    def _is_limited(self, offer: Offer) -> bool:
        """No best schedule has more at once than twice what holds all the traffic."""
        if self.spans_matter or self.offers.one_listed or offer.most == math.inf:
            return self.spans_matter or self.offers.one_listed
        problem, link = self.timeline.problem, self.link
        cap = min(utilisation_cap(problem, link), failure_cap(problem, link))
        most = max(self.timeline.sized(0, self.timeline.count).traffic / cap, link.min_capacity)
        return offer.most < 2 * math.ceil(most / offer.capacity)

    def leased(self, way: Way, first: int, last: int, count: int = 1) -> Leased:
        """The circuits that a way stands for, where it is needed from `first` to `last`."""
        if way.limit != UNLIMITED:
            return Leased(way.offers[0], count, first - way.early, last + 1)
        # Of equals, it is the one that begins latest and ends soonest.
        costs = np.array([self._costs[k][first::-1, last:] for k in way.offers])
        early, longer, offer = np.unravel_index(
            costs.transpose(1, 2, 0).argmin(), (*costs.shape[1:], len(costs))
        )
        return Leased(way.offers[offer], count, first - int(early), last + int(longer) + 1)

    @cached_property
    def arrays(self) -> WayArrays:
        """The `ways`, of which there must be some."""
        _, size, speed, costs, limit, early = map(
            np.array, zip(*(w._replace(offers=()) for w in self.ways), strict=True)
        )
        costs = costs.transpose(1, 0, 2).copy()
        rates = np.where(size <= size[:, None], (costs.min(axis=2) / size)[:, None], np.inf)
        return WayArrays(size, speed, costs, limit, early, rates.min(axis=2))

    @cached_property
    def trunk(self) -> Way | None:
        """The way with the best rate, of those that have no limit."""
        free = (w for w in self.ways if not w.early and self.most(w) == math.inf)
        return min(free, key=lambda way: way.costs[0, -1] / way.size, default=None)

    def most(self, way: Way) -> float:
        """How many circuits of a way there may be at once."""
        return math.inf if way.limit == UNLIMITED else self.limits[way.limit]

    @cached_property
    def grain(self) -> float:
        """A capacity that divides that of every circuit."""
        return common_grain(tuple(offer.capacity for offer in self.offers.items) or (1.0,))

    @cached_property
    def fine_grain(self) -> float:
        """Capacities that differ by less than this are the same but for rounding."""
        return max(self.grain, 1e-9 * max((o.capacity for o in self.offers.items), default=0.0))

    @cached_property
    def sunk(self) -> list[float]:
        """The least that the lots from each one on can cost, and then 0."""
        least = [float(lot.costs.min()) for lot in self.lots]
        return [math.fsum(least[k:]) for k in range(len(least) + 1)]

    def floors(self, reach: float, order: tuple[int, ...] = ()) -> list[Floor]:
        """For lacks up to `reach`. Floor k may use the lots from k on, and the last uses none.

        The periods take their shares of the charges in this `order`, or else from the last back.
        """
        if order:
            return self._floors_of(
                self._priced(partial(charges.shares_in_order, order=order)), reach
            )
        if (reach := rounded_reach(reach)) not in self._floors:
            self._floors[reach] = self._floors_of(
                self.priced(range(self.timeline.count + 1)), reach
            )
        return self._floors[reach]

    def _floors_of(self, priced: list[Priced], reach: float) -> list[Floor]:
        nothing, steps = Steps(np.zeros(1), np.zeros((1, self.timeline.count))), list[Steps]()
        for speed in range(self.speeds):
            own = sorted((k for k in priced if k.speed == speed), key=lambda k: -k.size)
            if self.offers.one_listed and own:
                sizes, _, _, prices = map(np.array, zip(*own, strict=True))
                steps.append(nothing.or_else(Steps(sizes, prices)))
            else:
                steps.append(reduce(lambda so_far, k: so_far.with_any(k, reach), own, nothing))
        floors = [floor_of(steps, self._ceiling)]
        for lot in reversed(self.priced_lots(range(self.timeline.count + 1))):
            steps[lot.speed] = steps[lot.speed].with_any(lot, reach)
            floors.insert(0, floor_of(steps, self._ceiling))
        return floors

    @cached_property
    def _ceiling(self) -> float:
        """More than any one period's circuits would be worth."""
        dearest = [float(way.costs[0, -1]) for way in self.ways if not way.early]
        dearest += [float(lot.costs[-1]) for lot in self.lots]
        return 1e3 * max(dearest, default=0.0) + 1

    def priced(self, cuts: Sequence[int]) -> list[Priced]:
        """What may be ordered, with its charges shared among the periods, evenly between `cuts`."""
        return self._priced(partial(charges.shares, cuts=cuts))

    def _priced(self, shared: Callable[[Floats], Floats]) -> list[Priced]:
        ways = [way for way in self.ways if not way.early]
        costs = np.array([reduce(np.minimum, map(self._costs.__getitem__, w.offers)) for w in ways])
        prices = shared(costs) if ways else ()
        return [
            Priced(w.size, w.speed, self.most(w), own) for w, own in zip(ways, prices, strict=True)
        ]

    def priced_lots(self, cuts: Sequence[int]) -> list[Priced]:
        """The same for the lots, above what is `sunk`."""
        return [Priced(k.size, k.speed, 1, charges.held_shares(k.costs, cuts)) for k in self.lots]


def _longest_only(costs: Floats) -> Floats:
    """Leave out each span that costs as much as the next longer one."""
    costs[:, :-1][costs[:, :-1] >= costs[:, 1:]] = np.inf
    return costs


def _worth_beginning_early(costs: Floats) -> Iterator[tuple[int, Floats]]:
    """The spans' costs if each began so many periods early, where that is cheaper than later."""
    yield 0, costs
    if not (costs[:-1] < costs[1:])[np.isfinite(costs[1:])].any():
        return
    least = costs
    for early in range(1, len(costs)):
        moved = np.full_like(costs, np.inf)
        moved[early:] = costs[:-early]
        if (is_cheaper := (moved < least) & np.isfinite(costs)).any():
            yield early, np.where(is_cheaper, moved, np.inf)
            least = np.where(is_cheaper, moved, least)
