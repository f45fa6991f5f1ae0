"""A link's cheapest schedule for the capacity that it needs in each period.

A *draft* is a schedule in the making. It first settles how long each circuit in service stays. Then
it finds the first period that still lacks capacity, and tries each circuit that could serve there,
with each end. Every schedule arises so. Drafts are ranked by what they have paid plus a lower bound
on the rest, and a beam of the best goes on. If none that was dropped could beat the best schedule,
that is proved. Many needs are solved at once, as the rows of one array.
"""

import math
from collections.abc import Iterable, Iterator
from functools import cache, reduce
from typing import NamedTuple

import numpy as np

from trunkline.core.calendar import charges
from trunkline.core.calendar.floors import Floor
from trunkline.core.calendar.market import UNLIMITED, Leased, Market
from trunkline.core.calendar.parameters import SCHEDULES, Effort
from trunkline.core.pricing.staircase import SLACK
from trunkline.core.support.arrays import Bools, Floats, Ints

_ROUNDING = 1e-11
_SPARE_DRAFTS = 3  # times the width are made, since some turn out to be alike


class Schedule(NamedTuple):
    """What is leased, its cost with the link's setup cost, and whether no schedule costs less."""

    leased: tuple[Leased, ...]
    cost: float
    proved: bool


class _Drafts(NamedTuple):
    """For each draft: the row of its `need`, what it has `paid`, and the `largest` circuit that
    it may take next. Those for one period are taken largest first.

    By period: what each speed would `lack`, how many circuits are `used` under each limit, and
    what setup cost is `unpaid` unless a circuit comes to be there.
    """

    need: Ints
    paid: Floats
    largest: Floats
    lack: Floats
    used: Floats
    unpaid: Floats

    def only(self, chosen: Ints | Bools) -> "_Drafts":
        need, *others = self
        return _Drafts(need[chosen], *(column[chosen] for column in others))


class _Step(NamedTuple):
    """How each draft came from its `parent`: by a lot or a way, and for which periods."""

    parent: Ints
    choice: Ints
    first: Ints
    end: Ints


def best_schedule(market: Market, need: Floats, effort: Effort) -> Schedule | None:
    """None if none was found. `need` is each period's capacity, with what is installed."""
    best, width = None, effort.first_width
    while True:
        beam = _Beam(market, need[None], effort, width, best.cost if best else math.inf)
        if beam.has_found[0]:
            best = Schedule(beam.leased(0), float(beam.cost[0]), False)
        if beam.is_proved[0] or not beam.may_widen or width >= effort.last_width:
            return best and best._replace(proved=bool(beam.is_proved[0]))
        width = min(width * SCHEDULES.widening, effort.last_width)


def schedule_costs(market: Market, needs: Floats, effort: Effort) -> Floats:
    """The cost of a good schedule for each row of `needs`; infinite where none was found."""
    return _Beam(market, needs, effort, effort.last_width).cost


def cost_of(market: Market, leased: Iterable[Leased], need: Floats) -> float:
    """What a schedule costs, with the link's setup cost."""
    timeline, link = market.timeline, market.link
    is_open, paid = (need > 0) | bool(link.installed or link.min_capacity), 0.0
    for position, count, first, end in leased:
        is_open[first:end] = True
        if (offer := market.offers.items[position]).in_service:
            paid += count * charges.held_costs(timeline, offer)[end]
        else:
            paid += count * charges.new_costs(timeline, offer)[first, end - 1]
    return float(paid + link.setup_cost * (timeline.lengths @ is_open) / timeline.edges[-1])


def _first_lack(drafts: _Drafts) -> Ints:
    """Each draft's first period that lacks capacity; or the count of periods, if none does."""
    lacks = drafts.lack.min(axis=1) > 0
    return np.asarray(np.where(lacks.any(axis=1), lacks.argmax(axis=1), lacks.shape[1]))


def _orders(need: Floats) -> Iterator[tuple[int, ...]]:
    """Further orders for sharing the charges, in which peaks that pass come before the end."""
    falls = np.flatnonzero(need[:-1] > need[1:]).tolist()
    by_need = np.argsort(need, kind="stable")[::-1].tolist()
    peaks = sorted(falls, key=lambda period: -need[period])[: SCHEDULES.most_peaks]
    for first in dict.fromkeys([by_need[0], *peaks] if falls else []):
        yield first, *(period for period in by_need if period != first)


class _Beam:
    """One search, for schedules that cost less than `known`. It has their `cost`, by need."""

    def __init__(
        self, market: Market, needs: Floats, effort: Effort, width: int, known: float = math.inf
    ) -> None:
        self._market, self._periods = market, np.arange(needs.shape[1])
        self._is_wide = width > effort.first_width
        orders = [(), *_orders(needs[0])] if self._is_wide else [()]
        cells = max(len(market.ways), market.speeds) * needs.size * len(orders)
        room = SCHEDULES.most_cells // cells
        self._width = max(min(width, room), 2)
        self.cost: Floats = np.full(len(needs), known)
        self._dropped = np.full(len(needs), np.inf)  # the least that a dropped draft could cost
        self._steps: list[_Step] = []
        self._ends = np.full((len(needs), 2), -1)  # the step and the draft that are each best
        self._outright: list[list[Leased]] = [[] for _ in needs]
        drafts = self._first_drafts(needs)
        self._floors = [market.floors(float(drafts.lack.max()), order) for order in orders]
        self._speeds = np.arange(market.speeds)
        floor = self._least(drafts, 0) + market.sunk[0]
        self._lease_outright(drafts, effort)
        for number in range(len(market.lots)):
            drafts = self._settle_lot(drafts, number)
        for _ in range(SCHEDULES.most_circuits_placed):
            if not len((drafts := self._unfinished(drafts)).need) or not market.ways:
                break
            drafts = self._order_one(drafts)
        else:
            self._dropped[drafts.need] = -np.inf
        is_cut = np.array([bool(leased) for leased in self._outright]) | market.is_lumped
        self.may_widen = width <= room and bool((self._dropped < self._limit).any())
        least = np.where(is_cut, -np.inf if market.is_lumped else floor, self._dropped)
        self.is_proved: Bools = least >= self._limit
        self.has_found: Bools = self.cost < known

    @property
    def _limit(self) -> Floats:
        """What a draft must stay below, to be better by more than rounding."""
        return self.cost * (1 - _ROUNDING)

    def _first_drafts(self, needs: Floats) -> _Drafts:
        market, link, timeline = self._market, self._market.link, self._market.timeline
        needs = np.maximum(needs, link.min_capacity)
        lack = (needs - link.installed - SLACK).clip(0)
        setup = link.setup_cost * timeline.lengths / timeline.problem.term_months
        is_open = (needs > 0) | bool(link.installed)
        return _Drafts(
            np.arange(len(needs)),
            (is_open * setup).sum(axis=1),
            np.full(len(needs), np.inf),
            np.repeat(lack[:, None], market.speeds, axis=1),
            np.zeros((len(needs), len(market.limits), needs.shape[1])),
            ~is_open * setup,
        )

    def _lease_outright(self, drafts: _Drafts, effort: Effort) -> None:
        """Cover the bulk of a large need with trunks, in layers from the bottom."""
        market = self._market
        if (trunk := market.trunk) is None:
            return
        held = sum(lot.size for lot in market.lots)
        trunks = (drafts.lack[:, trunk.speed] - held) / trunk.size
        for row in np.flatnonzero(trunks.max(axis=1) > effort.most_trunks).tolist():
            wanted = np.floor(trunks[row]) - effort.spare_trunks
            while (is_wanted := np.append(wanted > 0, False)).any():
                first = int(is_wanted.argmax())
                last = first + int(is_wanted[first:].argmin()) - 1
                count = int(wanted[first : last + 1].min())
                last += int(trunk.costs[first, last:].argmin())
                self._outright[row].append(market.leased(trunk, first, last, count))
                span = slice(first, last + 1)
                wanted[span] -= count
                drafts.lack[row, trunk.speed, span] -= count * trunk.size
                drafts.paid[row] += (
                    count * trunk.costs[first, last] + drafts.unpaid[row, span].sum()
                )
                drafts.unpaid[row, span] = 0.0
        drafts.lack.clip(0, out=drafts.lack)

    def _least(self, drafts: _Drafts, floor: int) -> Floats:
        """By draft: what is paid, and the least still to pay."""
        each = (own[floor].of(drafts.lack, self._speeds) for own in self._floors)
        least: Floats = reduce(np.maximum, (own.min(axis=1).sum(axis=1) for own in each))
        return drafts.paid + least

    def _hopes(self, drafts: _Drafts, sizes: Floats, speeds: Ints, floor: int) -> Floats:
        """The same by draft, circuit and last period, with that circuit but not its own cost.

        Nothing lacks before the circuit's first period, so that does not matter.
        """
        lack = drafts.lack[:, speeds] - sizes[:, None]

        def still_to_pay(own: Floor) -> Floats:
            now = own.of(drafts.lack, self._speeds).min(axis=1, keepdims=True)
            saved = np.maximum(now - own.of(lack, speeds), 0.0)
            return np.asarray(now.sum(axis=2, keepdims=True) - saved.cumsum(axis=2))

        each = (still_to_pay(own[floor]) for own in self._floors)
        return drafts.paid[:, None, None] + reduce(np.maximum, each)

    def _settle_lot(self, drafts: _Drafts, number: int) -> _Drafts:
        market, lot = self._market, self._market.lots[number]
        costs = lot.costs.copy()
        if not market.spans_matter:  # then a longer stay that costs no more is no worse
            costs[:-1][costs[:-1] > np.minimum.accumulate(costs[::-1])[-2::-1]] = np.inf
        kept = self._hopes(drafts, np.array([lot.size]), np.array([lot.speed]), number + 1)[:, 0]
        gone = self._least(drafts, number + 1)
        hopes = np.column_stack([gone, kept + drafts.unpaid.cumsum(axis=1)])
        # Of equals, the longest stay comes first.
        hopes = (hopes + costs + market.sunk[number + 1])[:, ::-1]
        (parent, back), hope = self._best(drafts, hopes)
        end, first = len(self._periods) - back, np.zeros_like(back)
        made = drafts.only(parent)
        made.paid[:] += costs[end]
        self._cover(made, np.full(len(end), lot.size), first + lot.speed, first, end)
        return self._kept(made, hope, _Step(parent, first + number, first, end))

    def _order_one(self, drafts: _Drafts) -> _Drafts:
        ways = self._market.arrays
        first = _first_lack(drafts)
        costs = ways.costs[first]
        hopes = self._hopes(drafts, ways.size, ways.speed, -1)
        lack = drafts.lack[np.arange(len(first)), :, first]
        rest = np.minimum(lack[:, ways.speed] - ways.size, lack.min(axis=1, keepdims=True))
        at_least = drafts.paid[:, None] + np.maximum(rest, 0.0) * ways.rate[first]
        at_least[ways.size > drafts.largest[:, None]] = np.inf
        hopes = np.maximum(hopes, at_least[..., None]) + costs
        if self._market.limits:
            hopes += self._extras(drafts, first)
        (parent, way, last), hope = self._best(drafts, hopes)
        made, begins = drafts.only(parent), first[parent] - ways.early[way]
        made.paid[:] += costs[parent, way, last]
        made.largest[:] = np.where(rest[parent, way] > 0, ways.size[way], np.inf)
        during = self._cover(made, ways.size[way], ways.speed[way], begins, last + 1)
        limited = np.flatnonzero(ways.limit[way] != UNLIMITED)
        made.used[limited, ways.limit[way[limited]]] += during[limited]
        step = _Step(self._alive[parent], way, first[parent], last + 1)
        return self._kept(made, hope, step)

    def _extras(self, drafts: _Drafts, first: Ints) -> Floats:
        """By draft, way and last period: the setup cost that it adds, or infinity past a limit."""
        market, ways = self._market, self._market.arrays
        since = self._periods >= (first[:, None] - ways.early)[..., None]
        most = np.append(market.limits, np.inf)[ways.limit, None]
        is_barred = drafts.used[:, ways.limit] >= most
        if market.offers.one_listed:  # no other can make up the rest
            others = drafts.lack.min(axis=1, keepdims=True) > 0
            is_barred |= others & (drafts.lack[:, ways.speed] > ways.size[:, None])
        extra = np.where(is_barred, np.inf, drafts.unpaid[:, None])
        return np.where(since, extra, 0.0).cumsum(axis=2)

    def _cover(self, made: _Drafts, size: Floats, speed: Ints, first: Ints, end: Ints) -> Bools:
        """Add a capacity to each draft. Returns the periods that have it."""
        during = (self._periods >= first[:, None]) & (self._periods < end[:, None])
        rows = np.arange(len(size))
        made.lack[rows, speed] = (made.lack[rows, speed] - during * size[:, None]).clip(0)
        if self._market.speeds > 1:
            made.lack[:] *= made.lack.min(axis=1, keepdims=True) > 0
        if self._market.spans_matter:
            made.paid[:] += (made.unpaid * during).sum(axis=1)
            made.unpaid[during] = 0.0
        return np.asarray(during)

    def _best(self, drafts: _Drafts, hopes: Floats) -> tuple[tuple[Ints, ...], Floats]:
        """The places in `hopes` that are worth a draft, by need and then best first."""
        limit = self._limit[drafts.need].reshape(-1, *[1] * (hopes.ndim - 1))
        places = np.nonzero(hopes < limit)
        hope, need = hopes[places], drafts.need[places[0]]
        order = np.lexsort((hope, need))
        kinds = (
            _first_lack(drafts)[places[0]] * hopes.shape[1] + places[1] if self._is_wide else need
        )
        width = _SPARE_DRAFTS * self._width
        order = order[self._within(need[order], hope[order], kinds[order], width)]
        return tuple(axis[order] for axis in places), hope[order]

    def _within(self, need: Ints, hope: Floats, kinds: Ints, width: int) -> Bools:
        """So many drafts of each need. The others are dropped.

        A draft that has put off its dear decisions looks better than it is. So a wide beam, which
        has only one need, takes from each of the `kinds` in turn.
        """
        places = np.arange(len(need))
        rank = places - np.searchsorted(need, need)
        if self._is_wide and len(need) > width:
            by_kind = kinds.argsort(kind="stable")
            rank[by_kind] = places - np.searchsorted(kinds[by_kind], kinds[by_kind])
            rank[rank.argsort(kind="stable")] = places
        np.minimum.at(self._dropped, need[rank >= width], hope[rank >= width])
        return np.asarray(rank < width)

    def _kept(self, made: _Drafts, hope: Floats, step: _Step) -> _Drafts:
        """Of drafts with the same future only the cheapest, and of those the beam's width."""
        kept = np.sort(np.unique(self._fingerprints(made), return_index=True)[1])
        kinds = _first_lack(made) if self._is_wide else made.need
        kept = kept[self._within(made.need[kept], hope[kept], kinds[kept], self._width)]
        self._steps.append(_Step(*(column[kept] for column in step)))
        return made.only(kept)

    def _fingerprints(self, made: _Drafts) -> Ints:
        largest = self._market.sizes.searchsorted(made.largest)
        parts = [made.need, largest, np.ceil(made.lack / self._market.fine_grain)]
        if self._market.limits or made.unpaid.any():
            # What is used before the first lack no longer matters, once no circuit can be there.
            is_past_open = self._market.begins_early or len(self._steps) < len(self._market.lots)
            is_ahead = (made.lack.min(axis=1) > 0).cumsum(axis=1) + is_past_open > 0
            parts += [made.used * is_ahead[:, None], made.unpaid * is_ahead > 0]
        flat = [part.reshape(len(part), math.prod(part.shape[1:])) for part in parts]
        whole = np.concatenate(flat, axis=1).astype(np.int64)
        return np.asarray(whole @ _factors(whole.shape[1]))

    def _unfinished(self, drafts: _Drafts) -> _Drafts:
        """Take note of the drafts that lack nothing, and return the others."""
        is_done = _first_lack(drafts) == len(self._periods)
        done = np.flatnonzero(is_done)
        done = done[np.unique(drafts.need[done], return_index=True)[1]]  # each need's cheapest
        done = done[drafts.paid[done] < self._limit[drafts.need[done]]]
        self.cost[drafts.need[done]] = drafts.paid[done]
        self._ends[drafts.need[done]] = np.column_stack([done * 0 + len(self._steps), done])
        self._alive = np.flatnonzero(~is_done)
        return drafts.only(self._alive)

    def leased(self, need: int) -> tuple[Leased, ...]:
        """The best schedule that was found for a row of the needs."""
        return *self._traced(*self._ends[need].tolist()), *self._outright[need]

    def _traced(self, steps: int, draft: int) -> Iterator[Leased]:
        market = self._market
        for number in reversed(range(steps)):
            draft, choice, first, end = (int(column[draft]) for column in self._steps[number])
            if number < len(market.lots):
                yield Leased(market.lots[choice].position, market.lots[choice].circuits, 0, end)
            else:
                yield market.leased(market.ways[choice], first, end - 1)


@cache
def _factors(count: int) -> Ints:
    """Odd numbers by which unlike rows all but surely have unlike sums."""
    return np.random.default_rng(count).integers(2**62, size=count) * 2 + 1
