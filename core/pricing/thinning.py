"""Price steps for links that have too many to list. None is dearer than the true one.

A link's costs are cut into narrow bands. Circuits are added one lot at a time, cheapest first, and
the mixes in each band become one step, with the most capacity and the least cost of any of them.
So every mix has a step that is as large and as cheap. All links take each lot together, in numpy.
"""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from trunkline.core.pricing.cover import Option, options_of
from trunkline.core.pricing.offers import Offers
from trunkline.core.pricing.staircase import Staircase, unbeaten_steps
from trunkline.core.support.arrays import Bools, Floats, Ints

_WORK = 6_000_000  # links x lots x bands; some tens of millions take a second
_FEWEST_BANDS, _MOST_BANDS = 96, 1024
_LINKS_AT_ONCE = 128
_COST_RANGE = 1e4  # bands widen with the cost, from this far below the greatest
_SWAPS = np.array([1, 2, 3, 4, 8])[:, None, None]  # counts of a circuit to try in place of others


class Wanted(NamedTuple):
    """A link's offers, and the least and most capacity that its steps must reach."""

    offers: Offers
    least: float
    most: float


class _Link(NamedTuple):
    options: tuple[Option, ...]
    reach: float


def thinned_steps(wanted: Sequence[Wanted]) -> Iterator[Staircase]:
    """For each link, what `every_step` would give, but fewer and never dearer."""
    links = tuple(
        _Link(options_of(offers), max(least, most, 1e-9)) for offers, least, most in wanted
    )
    for (offers, least, _), link, (capacity, cost) in zip(
        wanted, links, _thinned(links) if links else (), strict=True
    ):
        held = [offer for offer in offers.items if offer.least]
        alone = list(filter(offers.is_one_of, offers.items)) if offers.one_listed else []
        capacity = np.add.outer([0.0, *(offer.capacity for offer in alone)], capacity).ravel()
        cost = np.add.outer([0.0, *(offer.cost for offer in alone)], cost).ravel()
        capacity += sum(offer.least * offer.capacity for offer in held)
        cost += sum(offer.least * offer.cost for offer in held)
        sizes, costs = (each.tolist() for each in unbeaten_steps(capacity, cost, least, link.reach))
        # No load passes the last step. The period says only that the link has no limit.
        unlimited = next((option for option in link.options if option.most == math.inf), None)
        if unlimited:
            count = math.ceil(link.reach / unlimited.capacity)
            yield Staircase(sizes, costs, count * unlimited.capacity, count * unlimited.cost)
        else:
            yield Staircase(sizes, costs)


@lru_cache(maxsize=4)  # a worker's search and bound each make a table of the same links
def _thinned(links: tuple[_Link, ...]) -> list[tuple[Floats, Floats]]:
    starts = range(0, len(links), _LINKS_AT_ONCE)
    batches = [_Batch(links[start : start + _LINKS_AT_ONCE]) for start in starts]
    bands = _WORK // max(sum(batch.lot_cost.size for batch in batches), 1)
    bands = min(max(bands, _FEWEST_BANDS), _MOST_BANDS)
    return [steps for batch in batches for steps in batch.steps(bands)]


class _Batch:
    """The options of some links, by link and best rate first. Unused places offer no circuits."""

    def __init__(self, links: Sequence[_Link]) -> None:
        width = max(len(link.options) for link in links) + 1
        unused = Option(0.0, 1.0, 0.0, 0, 0)
        table = np.array([link.options + (unused,) * (width - len(link.options)) for link in links])
        _, self._size, self._cost, most, _ = table.transpose(2, 0, 1)
        self._reach = np.array([link.reach for link in links])
        enough = np.ceil(self._reach[:, None] / self._size)
        self._most = np.minimum(most, enough)
        self.lot_size, self.lot_cost = self._lots(self._worth_having(most >= enough))

    def _worth_having(self, is_ample: Bools) -> Floats:
        """The most of each option in a cheapest mix: more can be swapped for an earlier option."""
        most: Floats = self._most.copy()
        for better in np.flatnonzero(is_ample.any(axis=0)).tolist():
            size, cost = self._size[:, better + 1 :], self._cost[:, better + 1 :]
            other_size, other_cost = self._size[:, [better]], self._cost[:, [better]]
            with np.errstate(divide="ignore", invalid="ignore"):
                as_dear = np.ceil(_SWAPS * other_cost / cost).clip(1)
                swapped = np.where(as_dear * size <= _SWAPS * other_size, as_dear, np.inf)
                # This many overpay by a whole one of the other, which covers any rounding up.
                overpaid = cost * (1 - 1e-9) - size * other_cost / other_size
                surely = np.where(overpaid > 0, np.floor(other_cost / overpaid) + 1, np.inf)
            too_many = np.where(is_ample[:, [better]], np.fmin(swapped.min(axis=0), surely), np.inf)
            most[:, better + 1 :] = np.minimum(most[:, better + 1 :], too_many - 1)
        return most

    def _lots(self, most: Floats) -> tuple[Floats, Floats]:
        """Lots of 1, 2, 4... circuits, of which some make any count. By turn and link."""
        doubles = 2.0 ** np.arange(math.ceil(math.log2(most.max() + 2)))
        count = np.clip(most[..., None] - (doubles - 1), 0, doubles)
        size = (count * self._size[..., None]).reshape(len(most), -1)
        cost = np.where(count > 0, count * self._cost[..., None], np.inf).reshape(len(most), -1)
        order = np.argsort(cost, axis=1, kind="stable")[:, : (size > 0).sum(axis=1).max()]
        return np.take_along_axis(size, order, 1).T, np.take_along_axis(cost, order, 1).T

    def steps(self, bands: int) -> Iterator[tuple[Floats, Floats]]:
        """Each link's capacities and costs, from nothing up."""
        links, ceiling = len(self._reach), self._ceiling()
        floor = np.maximum(self.lot_cost.min(axis=0, initial=np.inf), ceiling / _COST_RANGE)
        floor = np.minimum(floor, ceiling)
        per_band = (bands - 1.5) / np.log1p(ceiling / floor)
        link, (capacity, cost) = np.arange(links), np.zeros((2, links))
        for lot_size, lot_cost in zip(self.lot_size, self.lot_cost, strict=True):
            more = cost + lot_cost[link]
            grows = np.flatnonzero(more <= ceiling[link])
            capacity = np.append(capacity, capacity[grows] + lot_size[link[grows]])
            link, cost = np.append(link, link[grows]), np.append(cost, more[grows])
            band = np.ceil(np.log1p(cost / floor[link]) * per_band[link]).astype(np.int64)
            cell, capacity, cost = _merged(link * bands + band, capacity, cost, (links, bands))
            link = cell // bands
        ends = np.searchsorted(link, np.arange(links + 1))
        for row in range(links):
            own = slice(ends[row], ends[row + 1])
            yield self._raised(row, capacity[own], cost[own])

    def _ceiling(self) -> Floats:
        """A cost above that of some mix which reaches as far as is wanted, or as any can."""
        held = self._most * self._size
        left = self._reach[:, None] - (np.cumsum(held, axis=1) - held)
        count = np.clip(np.ceil(left * (1 + 1e-9) / self._size), 0, self._most)
        cost = (count * self._cost).sum(axis=1)
        return np.where(cost > 0, cost * (1 + 1e-9), 1.0)

    def _raised(self, row: int, capacity: Floats, cost: Floats) -> tuple[Floats, Floats]:
        """Merging adds up its errors. But no step is below the least load on it, leased in part."""
        if capacity[0]:
            capacity, cost = np.append(0.0, capacity), np.append(0.0, cost)
        held = np.append(0.0, np.cumsum(self._most[row] * self._size[row]))
        paid = np.append(0.0, np.cumsum(self._most[row] * self._cost[row]))
        return capacity, np.maximum(cost, np.interp(np.append(0.0, capacity[:-1]), held, paid))


def _merged(
    cell: Ints, capacity: Floats, cost: Floats, shape: tuple[int, int]
) -> tuple[Ints, Floats, Floats]:
    """One step for each cell, by link and band, that has a mix larger than all in lower bands."""
    largest, least = np.full(math.prod(shape), -1.0), np.full(math.prod(shape), np.inf)
    np.maximum.at(largest, cell, capacity)
    below = np.full(shape, -1.0)
    np.maximum.accumulate(largest.reshape(shape)[:, :-1], axis=1, out=below[:, 1:])
    np.minimum.at(least, cell, np.where(capacity > below.ravel()[cell], cost, np.inf))
    kept = np.flatnonzero(least < np.inf)
    return kept, largest[kept], least[kept]
