"""Shortest paths to many destinations at once, and traffic split evenly along them.

A *row* is one destination in one state of the network, and a *cell* is one site of a row. Each
step handles a wave of cells from all rows together, so the work follows the cells that matter.
"""

from typing import NamedTuple

import numpy as np

from trunkline.core.support.arrays import Bools, Floats, Ints


class Lists:
    """For each key below `size`, the positions at which `keys` has it."""

    def __init__(self, keys: Ints, size: int) -> None:
        self._positions = np.argsort(keys, kind="stable")
        self.counts = np.bincount(keys, minlength=size)
        self._ends = np.cumsum(self.counts)

    def of(self, keys: Ints) -> tuple[Ints, Ints]:
        """All the entries of these keys' lists: which of `keys` each is for, and the entry."""
        counts = self.counts[keys]
        which = np.repeat(np.arange(len(keys)), counts)
        shift = self._ends[keys] - np.cumsum(counts)
        return which, self._positions[np.arange(len(which)) + shift[which]]


class Arcs:
    """One-way links with their metrics. Paths pass only through the sites with `transit`."""

    def __init__(self, tail: Ints, head: Ints, metric: Floats, transit: Bools) -> None:
        self.tail, self.head, self.metric, self.transit = tail, head, metric, transit
        self.sites, self.count = len(transit), len(tail)
        self.leaving, self.entering = Lists(tail, self.sites), Lists(head, self.sites)


class _Steps(NamedTuple):
    """Arcs at some cells: which cell each is at, the arc, and the cell at its other end."""

    which: Ints
    arc: Ints
    other: Ints

    def only(self, wanted: Bools) -> "_Steps":
        kept = np.flatnonzero(wanted)
        return _Steps(self.which[kept], self.arc[kept], self.other[kept])


class NextHops:
    """The distance `far` from each cell to its row's target, from which the next hops follow.

    Each row is in one of some `states`. Metrics are whole, so sums are exact and ties are true.
    """

    def __init__(self, arcs: Arcs, targets: Ints, far: Floats, states: Ints) -> None:
        self._arcs, self._targets, self._states = arcs, targets, states
        self.far = far.reshape(-1)
        self._is_up: Bools | None = None

    @classmethod
    def towards(cls, arcs: Arcs, targets: Ints) -> "NextHops":
        """The shortest paths to each of these sites, with every arc up."""
        far = np.full(len(targets) * arcs.sites, np.inf)
        hops = cls(arcs, targets, far, np.zeros_like(targets))
        hops.far[hops._target_cells] = 0.0
        hops._shorten_from(hops._target_cells)
        return hops

    def upstream(self, cells: Ints) -> Ints:
        """These cells, and all that have a shortest path through any of them."""
        is_found = np.zeros(len(self.far), dtype=bool)
        while len(cells):
            is_found[cells] = True
            before = self._previous(cells).other
            cells = _distinct(before[~is_found[before]])
        return np.flatnonzero(is_found)

    def downstream(self, cells: Ints) -> Ints:
        """Those of these cells that have a path, and all on their shortest paths."""
        return self._paths_from(cells[np.isfinite(self.far[cells])])[0]

    def reroute(self, cells: Ints, is_up: Bools) -> None:
        """Keep only the arcs that are up in each state. No cells but these may lose a path."""
        self._is_up = is_up
        self.far[cells] = np.inf
        which, arc, after = self._leaving(cells)
        np.minimum.at(self.far, cells[which], self.far[after] + self._arcs.metric[arc])
        self._shorten_from(cells[np.isfinite(self.far[cells])])

    def carry(self, cells: Ints, amounts: Floats, states: int) -> Floats:
        """The load on each arc in each state, if these cells send. Those with no path do not."""
        sends = (amounts > 0) & np.isfinite(self.far[cells])
        cells, (before, arc, after) = self._paths_from(cells[sends])
        held = np.zeros(len(cells))
        held[: sends.sum()] = amounts[sends]
        leaving, waiting = Lists(before, len(cells)), np.bincount(after, minlength=len(cells))
        ready = np.flatnonzero(waiting == 0)
        while len(ready):  # a cell passes its traffic on once all of it has come
            steps = leaving.of(ready)[1]
            sender, taker = before[steps], after[steps]
            np.add.at(held, taker, held[sender] / leaving.counts[sender])
            np.subtract.at(waiting, taker, 1)
            ready = _distinct(taker[waiting[taker] == 0])
        lanes = self._states[cells // self._arcs.sites][before] * self._arcs.count + arc
        loads = np.bincount(lanes, held[before] / leaving.counts[before], states * self._arcs.count)
        return loads.astype(float, copy=False).reshape(states, self._arcs.count)

    def shares(self, cells: Ints) -> tuple[Ints, Ints, Floats]:
        """Where a unit from each of these cells goes: which cell's, over which arc, and how much.

        An arc is listed again for each number of hops after which it is reached.
        """
        owners = np.flatnonzero(np.isfinite(self.far[cells]))
        cells = cells[owners]
        held: Floats = np.ones(len(owners))
        waves = [(owners[:0], owners[:0], held[:0])]
        while len(cells):
            which, arc, after = self._next(cells)
            parts = held[which] / np.bincount(which)[which]
            waves.append((owners[which], arc, parts))
            met, at = np.unique(owners[which] * len(self.far) + after, return_inverse=True)
            owners, cells = np.divmod(met, len(self.far))
            held = np.bincount(at, parts).astype(float, copy=False)
        owners, arcs, parts = map(np.concatenate, zip(*waves, strict=True))
        return owners, arcs, parts

    def longest(self, lengths: Floats) -> Floats:
        """For each cell, the most that these lengths of arcs add up to on any shortest path."""
        most, cells = np.full(len(self.far), -np.inf), self._target_cells
        most[cells] = 0.0
        while len(cells):
            which, arc, before = self._previous(cells)
            np.maximum.at(most, before, most[cells[which]] + lengths[arc])
            cells = _distinct(before)
        return np.where(most < 0, np.inf, most)

    @property
    def _target_cells(self) -> Ints:
        return np.arange(len(self._targets)) * self._arcs.sites + self._targets

    def _paths_from(self, cells: Ints) -> tuple[Ints, _Steps]:
        """These cells and then the others on their shortest paths, and the steps among them.

        The steps give each cell by its position in that list.
        """
        is_found, count = np.zeros(len(self.far), dtype=bool), 0
        waves = [(cells[:0],) * 4]
        while len(cells):
            is_found[cells] = True
            which, arc, after = self._next(cells)
            waves.append((cells, count + which, arc, after))
            count, cells = count + len(cells), _distinct(after[~is_found[after]])
        cells, before, arc, after = map(np.concatenate, zip(*waves, strict=True))
        position = np.empty(len(self.far), dtype=np.int64)
        position[cells] = np.arange(count)
        return cells, _Steps(before, arc, position[after])

    def _shorten_from(self, cells: Ints) -> None:
        """Bellman and Ford's method, from the cells whose distances have fallen."""
        while len(cells):
            which, arc, before = self._entering(cells)
            through = self.far[cells[which]] + self._arcs.metric[arc]
            shorter = through < self.far[before]
            np.minimum.at(self.far, before[shorter], through[shorter])
            cells = _distinct(before[shorter])

    def _next(self, cells: Ints) -> _Steps:
        which, arc, after = steps = self._leaving(cells)
        return steps.only(self.far[after] + self._arcs.metric[arc] == self.far[cells][which])

    def _previous(self, cells: Ints) -> _Steps:
        which, arc, before = steps = self._entering(cells)
        return steps.only(self.far[cells][which] + self._arcs.metric[arc] == self.far[before])

    def _leaving(self, cells: Ints) -> _Steps:
        return self._open_steps(cells, self._arcs.leaving, self._arcs.head)

    def _entering(self, cells: Ints) -> _Steps:
        return self._open_steps(cells, self._arcs.entering, self._arcs.tail)

    def _open_steps(self, cells: Ints, lists: Lists, other_end: Ints) -> _Steps:
        arcs = self._arcs
        rows, sites = np.divmod(cells, arcs.sites)
        which, arc = lists.of(sites)
        steps = _Steps(which, arc, (cells - sites)[which] + other_end[arc])
        if self._is_up is not None:
            steps = steps.only(self._is_up[self._states[rows][which], arc])
        if not arcs.transit.all():
            head = arcs.head[steps.arc]
            steps = steps.only(arcs.transit[head] | (head == self._targets[rows][steps.which]))
        return steps


def _distinct(cells: Ints) -> Ints:
    """As `np.unique`, which takes several times as long."""
    cells = np.sort(cells)
    is_new = np.ones(len(cells), dtype=bool)
    np.not_equal(cells[1:], cells[:-1], out=is_new[1:])
    return cells[is_new]
