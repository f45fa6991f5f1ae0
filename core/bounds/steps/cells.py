"""The loops over every row and group, where large problems spend most of their steps.

`taken` and `leaning` are the whole rule. numpy applies it to blocks of cells, and under numba plain
loops apply it to one cell at a time. All stay in this file, by which numba renews its cache.
"""

from typing import Any, NamedTuple, Protocol

import numpy as np

from trunkline.core.bounds.steps.rows import Singles
from trunkline.core.support.arrays import Floats, Ints

_CELLS_IN_CACHE = 30_000
_ONE, _HALF, _NO_GAIN = map(np.float32, (1, 0.5, 1e-20))


class Cells(NamedTuple):
    """Rows from site `a` to site `b`, and the `flow` of each group on each.

    A row takes at most `forward[limits[row]]`, and the other way as far as `backward`. Each
    of the `families` of groups, if there are any, leans to the way in which it gains more.
    """

    a: Ints
    b: Ints
    limits: Ints
    forward: Singles
    backward: Singles
    flow: Singles
    families: Ints
    decisiveness: np.float32


class Values(NamedTuple):
    """By site and group the `potentials`, and `tolls` unless that is empty.

    A row takes a group whose rise is `above` its threshold, or `below` that of the other way. It
    takes it in full once the group's `sharpness` x the excess says so.
    """

    potentials: Singles
    tolls: Singles
    above: Singles
    below: Singles
    sharpness: Singles


class Loops(Protocol):
    """One way of going through the cells."""

    def fill(self, values: Values, gain: Singles, load: Singles, net: Singles) -> None:
        """Set the flows. By row, give their `gain` over the threshold, their sum, and its `net`."""

    def spread(self, mass: Singles, arriving: Singles, passing: Singles) -> None:
        """By site and group, with rows in these shares: what is `arriving` less what leaves, and
        all that is `passing` over the site's links, unless that array is empty."""


def taken(rise: Any, high: Any, low: Any, sharpness: Any, forward: Any, backward: Any) -> Any:
    """By how much a group's worth passes the row's threshold, and the flow that this draws."""
    excess = rise - np.maximum(np.minimum(rise, high), low)
    return excess, np.maximum(np.minimum(excess * sharpness, forward), backward)


def leaning(gain: Any, lead: Any, decisiveness: np.float32) -> Any:
    """From -1, all backward, to 1, for a family's gain both ways and the `lead` of the forward."""
    return np.maximum(np.minimum(decisiveness * lead / (gain + _NO_GAIN), _ONE), -_ONE)


class BlockLoops:
    """By numpy, in blocks that fit the processor's cache."""

    def __init__(self, cells: Cells, sites: int) -> None:
        self._cells, (rows, groups) = cells, cells.flow.shape
        height = max(1, _CELLS_IN_CACHE // groups)
        self._parts = [slice(start, start + height) for start in range(0, rows, height)]
        self._forward, self._backward = cells.forward[cells.limits], cells.backward[cells.limits]
        self._blocks = self._site_blocks(sites)

    def _site_blocks(self, sites: int) -> list[tuple[slice, Ints, Singles]]:
        """Runs of sites, the rows that meet them, and which way: a few small matrix products."""
        a, b, blocks = self._cells.a, self._cells.b, []
        width = min(max(1, _CELLS_IN_CACHE * sites // (2 * self._cells.flow.size)), 32)
        for start in range(0, sites, width):
            own = np.arange(start, min(start + width, sites))[:, None]
            met = np.flatnonzero((a // width == start // width) | (b // width == start // width))
            ends = (b[met] == own).astype(np.float32) - (a[met] == own)
            blocks.append((slice(start, start + width), met, ends))
        return blocks

    def fill(self, values: Values, gain: Singles, load: Singles, net: Singles) -> None:
        """As in `Loops`."""
        potentials, tolls, above, below, sharpness = values
        ones = np.ones_like(sharpness)
        for part in self._parts:
            a, b = self._cells.a[part], self._cells.b[part]
            rise, high, low = potentials.take(b, axis=0), above[part, None], below[part, None]
            rise -= potentials.take(a, axis=0)
            if len(tolls):
                toll = tolls.take(a, axis=0) + tolls.take(b, axis=0)
                high, low = high + toll, low - toll
            limits = self._forward[part], self._backward[part]
            excess, flow = taken(rise, high, low, sharpness, *limits)
            if len(self._cells.families):
                self._untangle(flow, excess)
            self._cells.flow[part], gain[part], net[part] = (
                flow,
                np.vecdot(flow, excess),
                flow @ ones,
            )
            load[part] = np.abs(flow, out=flow) @ ones

    def _untangle(self, flow: Singles, excess: Singles) -> None:
        families, size = self._cells.families, np.abs(flow)
        gain, lead = (
            np.add.reduceat(each * excess, families[:-1], axis=1) for each in (flow, size)
        )
        size *= leaning(gain, lead, self._cells.decisiveness).repeat(np.diff(families), axis=1)
        flow += size
        flow *= _HALF

    def spread(self, mass: Singles, arriving: Singles, passing: Singles) -> None:
        """As in `Loops`."""
        for sites, met, ends in self._blocks:
            flow, weight = self._cells.flow.take(met, axis=0), ends * mass[met]
            np.matmul(weight, flow, out=arriving[sites])
            if len(passing):
                np.matmul(np.abs(weight), np.abs(flow, out=flow), out=passing[sites])


class PlainLoops:
    """By a `kernel` that has `fill_cells` and `spread_cells`, as compiled."""

    def __init__(self, cells: Cells, kernel: Any) -> None:
        self._cells, self._kernel = cells, kernel

    def fill(self, values: Values, gain: Singles, load: Singles, net: Singles) -> None:
        """As in `Loops`."""
        self._kernel.fill_cells(self._cells, values, gain, load, net)

    def spread(self, mass: Singles, arriving: Singles, passing: Singles) -> None:
        """As in `Loops`."""
        arriving[:] = passing[:] = 0
        self._kernel.spread_cells(self._cells, mass, arriving, passing)


def fill_cells(cells: Cells, values: Values, gain: Singles, load: Singles, net: Singles) -> None:
    """`Loops.fill`, a cell at a time."""
    sharpness, nothing = values.sharpness, np.zeros_like(values.sharpness)
    excesses = np.zeros_like(sharpness)
    for row in range(len(cells.a)):
        a, b, flows = cells.a[row], cells.b[row], cells.flow[row]
        start, end = values.potentials[a], values.potentials[b]
        toll_a = values.tolls[a] if len(values.tolls) else nothing
        toll_b = values.tolls[b] if len(values.tolls) else nothing
        forward, backward = cells.forward[cells.limits[row]], cells.backward[cells.limits[row]]
        above, below = values.above[row], values.below[row]
        gained = carried = onward = np.float32(0)
        for i in range(len(flows)):
            rise, toll = end[i] - start[i], toll_a[i] + toll_b[i]
            excess, flow = taken(
                rise, above + toll, below - toll, sharpness[i], forward[i], backward[i]
            )
            flows[i], excesses[i] = flow, excess
        for family in range(len(cells.families) - 1):
            own = slice(cells.families[family], cells.families[family + 1])
            untangle(flows[own], excesses[own], cells.decisiveness)
        for i in range(len(flows)):
            gained += flows[i] * excesses[i]
            carried, onward = carried + abs(flows[i]), onward + flows[i]
        gain[row], load[row], net[row] = gained, carried, onward


def untangle(flows: Singles, excesses: Singles, decisiveness: np.float32) -> None:
    """Have one family lean its way on one row."""
    gain = lead = np.float32(0)
    for i in range(len(flows)):
        gain, lead = gain + flows[i] * excesses[i], lead + abs(flows[i]) * excesses[i]
    if gain > abs(lead):
        lean = leaning(gain, lead, decisiveness)
        for i in range(len(flows)):
            flows[i] = _HALF * (flows[i] + lean * abs(flows[i]))


def spread_cells(cells: Cells, mass: Singles, arriving: Singles, passing: Singles) -> None:
    """`Loops.spread`, a cell at a time. Half the rows have next to no mass."""
    for row in range(len(cells.a)):
        share, flows = mass[row], cells.flow[row]
        for site, weight in ((cells.a[row], -share), (cells.b[row], share)):
            if share > 1e-6:
                totals = arriving[site]
                for i in range(len(flows)):
                    totals[i] += weight * flows[i]
            if share > 1e-6 and len(passing):
                totals = passing[site]
                for i in range(len(flows)):
                    totals[i] += share * abs(flows[i])


def add_entries(to: Ints, source: Ints, weight: Floats, values: Floats, sums: Floats) -> None:
    """A sparse matrix times `values`, an entry at a time."""
    for entry in range(len(to)):
        sums[to[entry]] += weight[entry] * values[source[entry]]


def product(
    to: Ints, source: Ints, weight: Floats, values: Singles, size: int, kernel: Any
) -> Floats:
    """The sparse matrix that has each `weight` at (`to`, `source`), times `values`."""
    if not (kernel and len(to)):
        return np.asarray(np.bincount(to, values.take(source) * weight, size), dtype=float)
    kernel.add_entries(to, source, weight, values.astype(float), sums := np.zeros(size))
    return sums
