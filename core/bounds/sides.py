"""Groups of sites that a fractional solution joins only weakly to the rest."""

from typing import NamedTuple

import numpy as np

from trunkline.core.bounds.parameters import Separation
from trunkline.core.routing.groups import distinct_groups, grow_groups
from trunkline.core.routing.pairs import sum_by_pair
from trunkline.core.support.arrays import Bools, Floats, Ints


class Arcs(NamedTuple):
    """A fractional solution: arc i has the share `mass[i]` of the size in `column[i]`."""

    tail: Ints
    head: Ints
    column: Ints
    mass: Floats

    def where(self, chosen: Bools) -> "Arcs":
        """Only these."""
        return Arcs(self.tail[chosen], self.head[chosen], self.column[chosen], self.mass[chosen])

    def both_ways(self) -> "Arcs":
        """Each arc, and its reverse."""
        tail, head = np.append(self.tail, self.head), np.append(self.head, self.tail)
        return Arcs(tail, head, np.tile(self.column, 2), np.tile(self.mass, 2))


class Sides(NamedTuple):
    """Which sites are a `member` of each side, and the mass `leaving` it by size."""

    member: Bools
    leaving: Floats


class SideGrower:
    """Grows sides within the `open_` sites. `columns` are the sizes that the arcs have."""

    def __init__(
        self,
        arcs: Arcs,
        open_: Bools,
        sizes: Floats,
        random: np.random.Generator,
        tuning: Separation,
    ) -> None:
        self.columns, column = np.unique(arcs.column, return_inverse=True)
        self._arcs, self._sizes = arcs._replace(column=column), sizes[self.columns]
        self._open, self._random, self._tuning = open_, random, tuning

    def sides_of(self, member: Bools) -> Sides:
        """These sides, with what leaves them."""
        arcs = self._arcs.where(np.any(member, axis=0)[self._arcs.tail])
        mass = np.zeros((len(self.columns), len(arcs.mass)), dtype=np.float32)
        mass[arcs.column, np.arange(len(arcs.mass))] = arcs.mass
        inside = np.ascontiguousarray(member.T)
        return Sides(member, (mass @ (inside[arcs.tail] > inside[arcs.head])).T.astype(float))

    def grown(self, circuits: Floats, traffic: Floats, scales: int) -> Sides:
        """Single sites, and sides grown from them at a few scales of capacity.

        `traffic` is what must leave a side: a matrix between sites, or each site's own supply.
        """
        count, seeds = len(self._open), np.flatnonzero(self._open)
        steps = min(len(seeds) if traffic.ndim == 1 else count // 2, self._tuning.largest_side)
        leaving = np.zeros((count, len(self.columns)))
        np.add.at(leaving, (self._arcs.tail, self._arcs.column), self._arcs.mass)
        found = [Sides(np.eye(count, dtype=bool)[seeds], leaving[seeds])]
        if steps > 1 and len(self.columns):
            most = self._tuning.most_cells // (count * steps) + 1
            each = min(max(len(seeds), self._tuning.fewest_seeds), most)
            for scale in self._random.permutation([0.0, *circuits[-3:], np.inf])[:scales]:
                start = np.resize(self._random.permutation(seeds), each)
                found.append(self._prefixes(self._ranks(start, steps, scale, traffic), steps))
        member, leaving = map(np.concatenate, zip(*found, strict=True))
        unique = distinct_groups(member)
        return Sides(member[unique], leaving[unique])

    def _ranks(self, start: Ints, steps: int, scale: float, traffic: Floats) -> Ints:
        """By seed, the step at which each site joins: always the one that leaves least to spare.

        Capacity is counted up to `scale`, so that at 0 only the number of links matters.
        """
        arcs, sizes, count = self._arcs, self._sizes, len(self._open)
        if scale == np.inf:
            weight, share = sizes / (sizes.max() or 1), 1 / (sizes.max() or 1)
        elif scale:
            weight, share = np.minimum(sizes / scale, 1.0), self._random.random() ** 2 / scale
        else:
            weight, share = np.sign(sizes), 0.0
        held = arcs.mass * weight[arcs.column]
        spare = sum_by_pair(count, arcs.tail, arcs.head, held).astype(np.float32)
        near = spare + spare.T > 1e-3
        if traffic.ndim == 2:
            spare -= share * traffic
        alone = spare.sum(axis=1) - (share * traffic if traffic.ndim == 1 else 0)
        between, rows = spare + spare.T, np.arange(len(start))
        noise = (
            0.15 * self._random.random((len(start), count)) * (rows >= self._open.sum())[:, None]
        )
        change = (np.where(self._open, alone, np.inf) + noise).astype(np.float32)
        order, _ = grow_groups(start, change, between, steps, near)
        rank = np.full(change.shape, steps)
        rank[rows, order] = np.arange(steps)[:, None]
        return rank

    def _prefixes(self, rank: Ints, steps: int) -> Sides:
        """An arc leaves from the step that adds its tail until the one that adds its head."""
        arcs, width = self._arcs, len(self.columns)
        begins, ends = rank[:, arcs.tail], rank[:, arcs.head]
        row, arc = np.nonzero(begins < ends)
        cell, size = (row * width + arcs.column[arc]) * (steps + 1), len(rank) * width * (steps + 1)
        moved = np.bincount(cell + begins[row, arc], arcs.mass[arc], size)
        moved -= np.bincount(cell + ends[row, arc], arcs.mass[arc], size)
        leaving = moved.reshape(len(rank), width, -1).cumsum(axis=2)[..., 1:steps].swapaxes(1, 2)
        member = rank.astype(np.int8)[:, None] <= np.arange(1, steps, dtype=np.int8)[:, None]
        return Sides(member.reshape(-1, rank.shape[1]), leaving.reshape(-1, width).clip(0))
