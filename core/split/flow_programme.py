"""Routing within given capacities, as a linear programme over a growing list of paths.

    minimise    the paths' costs + each link's penalty x its overflow
    such that   each flow's paths carry its volume
                each lane's load + its slack - its link's overflow = its room

It is solved by the dual simplex method. Each flow has a *key* path that carries whatever its other
paths do not (Dantzig and Van Slyke, 1967), so the basis has one row per lane, however many flows
there are. The dual values are *tolls* on the lanes, and a flow uses only its cheapest paths.
"""

import heapq
import math
from collections.abc import Iterable
from copy import deepcopy
from typing import NamedTuple

import numpy as np

from trunkline.core.split.lanes import Path
from trunkline.core.support.arrays import Floats, Ints

_PIVOT = 1e-7
_PIVOTS_PER_INVERSION = 150
_LARGEST_INVERSE = 1e11  # a basis has small whole numbers, so one with more is singular
_SORTED = 64  # breakpoints looked at in one step
_GHOST = 0

_Switch = tuple[int, float, float]
"""A flow's new key: its column, how fast it gains on the old key, and how much dearer it began."""


class _Basis(NamedTuple):
    toll: Floats
    key: Ints
    basic: Ints
    matrix: Floats
    inverse: Floats


def _inverse_of(matrix: Floats) -> Floats | None:
    """None if it is singular, which numpy reports only where no rounding hides it."""
    try:
        inverse = np.linalg.inv(matrix).astype(float)
    except np.linalg.LinAlgError:
        return None
    return inverse if np.abs(inverse).max(initial=0.0) < _LARGEST_INVERSE else None


class FlowProgramme:
    """`lane_link` gives each lane's link and `lane_cost` the cost of a unit of load on it.

    The columns are the ghost, a slack for each lane, an overflow for each link, and then the paths.
    When tolls or paths change from outside, a basic column that is no longer among the cheapest
    becomes a *ghost*: it keeps its place until a pivot has brought it to 0. So any tolls are a
    valid start, and no primal method is needed. That is also the way out if rounding lets a pivot
    make the basis singular: `singular_bases` counts those, for the run to tell of.
    """

    def __init__(
        self,
        volume: Floats,
        lane_link: Ints,
        lane_cost: Floats,
        penalty: Floats,
        rng: np.random.Generator,
    ) -> None:
        self.lanes, self.flows = lanes, flows = len(lane_link), len(volume)
        self.volume: Floats = np.append(volume, 0.0)  # the last flow owns all that is no path
        self.toll: Floats = np.zeros(lanes)
        self.work = self.singular_bases = 0
        self.solved = False
        self._lane_cost, self._rng = lane_cost, rng
        self._small = 1e-12 * float(volume.sum())
        self._tiny_cost = 1e-10 * float(np.median(penalty))
        # Entries index a vector of the lanes' values, the same negated, and a 0.
        overflows = [lanes + np.flatnonzero(lane_link == k) for k in range(len(penalty))]
        self.paths: list[Path] = [(2 * lanes,), *((lane,) for lane in range(lanes))]
        self.paths += (tuple(entries.tolist()) for entries in overflows)
        self.first_path = len(self.paths)
        self._overflows = slice(1 + lanes, self.first_path)
        self.owner: Ints = np.full(self.first_path, flows)
        self._cost: Floats = np.concatenate([np.zeros(1 + lanes), penalty])
        self._used: Ints = np.zeros(self.first_path, dtype=np.int64)
        self._signed = np.zeros(2 * lanes + 1)
        self._key: Ints = np.zeros(flows + 1, dtype=np.int64)
        self._basic: Ints = np.arange(1, lanes + 1)
        self._matrix: Floats = np.eye(lanes)
        self._inverse: Floats = np.eye(lanes)
        self._amount, self._left, self._room = np.zeros((3, lanes))
        self._age = self._solves = 0
        self._mark: _Basis | None = None
        self._index_paths()

    def _index_paths(self) -> None:
        self._known = set(zip(self.owner.tolist(), self.paths, strict=True))
        self._entries: Ints = np.array([lane for path in self.paths for lane in path])
        self._sizes: Ints = np.array(list(map(len, self.paths)))
        self._starts: Ints = np.cumsum(self._sizes) - self._sizes
        self._stale = True
        self.work += 3 * len(self.paths)

    def add(self, offered: Iterable[tuple[int, Path]]) -> int:
        """Let flows use these paths. Returns how many were new."""
        new = [pair for pair in dict.fromkeys(offered) if pair not in self._known]
        if new:
            self._known.update(new)
            self.paths += [path for _, path in new]
            entries = np.array([lane for _, path in new for lane in path])
            sizes = np.array([len(path) for _, path in new])
            starts = np.cumsum(sizes) - sizes
            # Unequal costs keep the pivots from going round in circles.
            cost = np.add.reduceat(self._lane_cost[entries], starts)
            cost += self._tiny_cost * self._rng.random(len(new))
            self._starts = np.append(self._starts, starts + len(self._entries))
            self._entries = np.append(self._entries, entries)
            self._sizes, self._cost = np.append(self._sizes, sizes), np.append(self._cost, cost)
            self.owner = np.append(self.owner, [flow for flow, _ in new])
            self._used = np.append(self._used, np.full(len(new), self._solves))
            self._stale = True
            self.work += 200 + 8 * len(new)
        return len(new)

    def forget(self, keep: int) -> None:
        """Keep only about this many paths, those used last."""
        self._used[: self.first_path] = self._used[self._key] = self._solves + 1
        self._used[self._basic] = self._solves + 1
        if mark := self._mark:
            self._used[mark.key] = self._used[mark.basic] = self._solves + 1
        keep = max(keep + self.first_path, int((self._used > self._solves).sum()))
        kept = np.sort(np.argsort(-self._used, kind="stable")[:keep])
        self.paths = [self.paths[column] for column in kept.tolist()]
        self.owner, self._cost, self._used = self.owner[kept], self._cost[kept], self._used[kept]
        self._key, self._basic = kept.searchsorted(self._key), kept.searchsorted(self._basic)
        if mark:
            mark.key[:], mark.basic[:] = kept.searchsorted(mark.key), kept.searchsorted(mark.basic)
        self._index_paths()

    def mark(self) -> None:
        """Remember the present basis."""
        was_solved = self.solved
        self._invert()
        if was_solved and not self.solved:
            self.solve(self._room)
        basis = _Basis(self.toll, self._key, self._basic, self._matrix, self._inverse)
        self._mark = deepcopy(basis)

    def return_to_mark(self) -> None:
        """Go back to the basis last remembered, if there is one."""
        if self._mark:
            self.toll, self._key, self._basic, self._matrix, self._inverse = deepcopy(self._mark)
            self._age, self._stale = 0, True

    @property
    def cheapest(self) -> Floats:
        """What a unit of each flow pays on its cheapest known path, tolls included."""
        return self._length[self._key[:-1]]

    def solve(self, room: Floats, limit: float = math.inf) -> float:
        """The least cost within `room`, if `solved`; otherwise a lower bound above `limit`."""
        if self._stale:
            self._choose_keys()
        self._solves, self._room = self._solves + 1, room
        self._set_room(room)
        value = float(self.volume @ self._length[self._key] - self.toll @ room)
        for _ in range(20 * self.lanes + 200):
            row = self._leaving_row()
            self.solved = row < 0
            if self.solved or value > limit:
                break
            value += self._pivot(row)
            if self._age >= _PIVOTS_PER_INVERSION + self.lanes:
                self._invert()
                self._set_room(room)
        self._used[self._key] = self._used[self._basic] = self._solves
        return value

    def overflow(self) -> Floats:
        """The load on each link beyond its room."""
        amounts = np.bincount(self._basic, self._amount, self.first_path)[self._overflows]
        return np.where(amounts > self._small, amounts, 0.0)

    def shares(self) -> tuple[Ints, Floats]:
        """The columns of the paths that carry something, and how much."""
        amount = self._amount + self._inverse @ (self._left - self._matrix @ self._amount)
        real = (self._basic >= self.first_path) & (amount > self._small)
        columns, amount = self._basic[real], amount[real]
        rest = (self.volume - np.bincount(self.owner[columns], amount, self.flows + 1))[:-1]
        split = np.bincount(self.owner[columns], minlength=self.flows) > 0
        keyed = rest > self._small * split
        return np.append(self._key[:-1][keyed], columns), np.append(rest[keyed], amount)

    def loads(self, columns: Ints, amounts: Floats) -> Floats:
        """The load of each lane when these paths carry these amounts."""
        sizes = self._sizes[columns]
        ends = np.cumsum(sizes)
        at = np.repeat(self._starts[columns] - ends + sizes, sizes) + np.arange(sizes.sum())
        self.work += 80 + len(at) // 40
        return np.bincount(self._entries[at], np.repeat(amounts, sizes), self.lanes).astype(float)

    def _along_columns(self, values: Floats) -> Floats:
        signed, lanes = self._signed, self.lanes
        signed[:lanes] = values
        np.negative(values, out=signed[lanes:-1])
        total = self._ones[: len(self._heads)] @ signed.take(self._heads)
        total[self._long] += self._ones[: len(self._tails)] @ signed.take(self._tails)
        return total

    def _lay_out(self) -> None:
        """Padded tables of the columns' first entries and of the rest, which sum fastest."""

        def table(columns: Ints | slice, first: int, last: int) -> Ints:
            place = np.arange(first, last)[:, None]
            entries = self._entries.take(self._starts[columns] + place, mode="clip")
            return np.where(place < self._sizes[columns], entries, 2 * self.lanes)

        longest = int(self._sizes.max())
        short = min(int(self._sizes.mean()) + 2, longest)
        self._long = np.flatnonzero(self._sizes > short)
        self._heads, self._tails = table(slice(None), 0, short), table(self._long, short, longest)
        self._ones = np.ones(longest)

    def _choose_keys(self) -> None:
        """Make each flow's cheapest path its key, and ghosts of the columns that this outdates."""
        self._lay_out()
        self._length = length = self._cost + self._along_columns(self.toll)
        key, owner, close = self._key, self.owner, 0.1 * self._tiny_cost
        least = np.full(self.flows + 1, np.inf)
        np.minimum.at(least, owner, length)
        least[-1] = 0.0
        moved = (length[key] > least + close) | (key == _GHOST)
        moved[-1] = False
        best = np.flatnonzero(moved[owner] & (length == least[owner]))
        key[owner[best]] = best
        flow = owner[self._basic]
        self._basic[moved[flow] | (length[self._basic] > least[flow] + close)] = _GHOST
        self._stale = False
        self.work += 150 + len(self._entries) // 50

    def _set_room(self, room: Floats) -> None:
        self._left = room - self.loads(self._key[:-1], self.volume[:-1])
        self._amount = self._inverse @ self._left

    def _invert(self) -> None:
        """Invert the basis afresh. A singular one is counted, and gives way to one of ghosts."""
        inverse = _inverse_of(self._matrix)
        if inverse is None:
            self.singular_bases, self.solved = self.singular_bases + 1, False
            self._matrix, inverse = np.eye(self.lanes), np.eye(self.lanes)
            self._basic[:] = _GHOST
        self._inverse = inverse
        self._age = 0
        self.work += 100 + self.lanes**3 // 1500

    def _leaving_row(self) -> int:
        """The row that is furthest below 0 for its length (the steepest edge), or -1 if none is."""
        amount, flow = self._amount, self.owner[self._basic]
        shared = np.bincount(flow, amount, self.flows + 1)
        shared[-1] = -np.inf
        key_short = shared[flow] - self.volume[flow]
        short = np.where(self._basic == _GHOST, np.abs(amount), -amount)
        worst = np.maximum(short, key_short)
        rows = (worst > self._small).nonzero()[0]
        if not len(rows):
            return -1
        edges = self._inverse[rows]
        row = int(rows[(worst[rows] ** 2 / np.einsum("ij,ij->i", edges, edges)).argmax()])
        if key_short[row] > short[row]:
            self._swap_with_key(row, flow)
        return row

    def _swap_with_key(self, row: int, flows: Ints) -> None:
        flow, rows = flows[row], (flows == flows[row]).nonzero()[0]
        column = self._matrix[:, row].copy()
        self._left -= self.volume[flow] * column
        self._amount[row] = self.volume[flow] - self._amount[rows].sum()
        self._inverse[row] = -self._inverse[rows].sum(axis=0)
        self._matrix[:, rows] -= column[:, None]
        self._matrix[:, row] = -column
        self._key[flow], self._basic[row] = self._basic[row], self._key[flow]

    def _pivot(self, row: int) -> float:
        """Move the tolls until the row's shortfall is made up. Returns the rise in value."""
        inverse, amount, key = self._inverse, self._amount, self._key
        direction = inverse[row] * (1.0 if amount[row] < 0 else -1.0)
        slope = self._along_columns(direction)
        entering, step, rise, switched = self._long_step(slope, abs(float(amount[row])))
        self._age += 1
        self.work += 380 + len(self._entries) // 60 + self.lanes**2 // 150 + 8 * len(switched)
        if entering == _GHOST:  # only rounding can leave a shortfall that nothing makes up
            amount[row] = 0.0
            return 0.0
        self.toll += step * direction
        self._length += step * slope
        if switched:
            change = [0.0] * self.lanes
            for flow, column in switched.items():
                volume = self.volume.item(flow)
                for lane in self.paths[key[flow]]:
                    change[lane] += volume
                for lane in self.paths[column]:
                    change[lane] -= volume
                key[flow] = column
            self._left += change
            amount[:] = inverse @ self._left
        self._matrix[:, row] = column_in = self._column(entering)
        effect = inverse @ column_in
        moved, pivot_row = amount[row] / effect[row], inverse[row] / effect[row]
        amount -= moved * effect
        touched = (np.abs(effect) > 1e-13).nonzero()[0]
        inverse[touched] -= np.dot(effect[touched, None], pivot_row[None])
        amount[row], inverse[row], self._basic[row] = moved, pivot_row, entering
        return rise

    def _column(self, column: int) -> Floats:
        signed = np.zeros(2 * self.lanes + 1)
        for lane in self.paths[column]:
            signed[lane] = 1.0
        for lane in self.paths[self._key[self.owner[column]]]:
            signed[lane] -= 1.0
        return signed[: self.lanes] - signed[self.lanes : -1]

    def _long_step(self, slope: Floats, short: float) -> tuple[int, float, float, dict[int, int]]:
        """The entering column, the step, the rise, and the flows that change key on the way.

        A flow on one path moves whole to another as that becomes cheaper. The step goes on past
        such breakpoints for as long as the flows moved do not make up the shortfall.
        """
        keys = self._key.take(self.owner)
        gain = slope.take(keys) - slope
        columns = (gain > _PIVOT).nonzero()[0]
        gain = gain[columns]
        dearer = np.maximum(self._length[columns] - self._length[keys[columns]], 0.0)
        when = dearer / gain
        order = when.argpartition(_SORTED)[:_SORTED] if len(when) > _SORTED else slice(None)
        horizon = when[order].max() if len(when) > _SORTED else math.inf
        columns = columns[order]
        fields = (when[order], -gain[order], columns, self.owner[columns], dearer[order])
        points = list(zip(*(field.tolist() for field in fields), strict=True))
        heapq.heapify(points)
        split = {self.flows, *self.owner[self._basic].tolist()}
        taken: dict[int, _Switch] = {}
        last: tuple[int, int, _Switch | None] = (_GHOST, -1, None)
        step = rise = 0.0
        while points:
            at, loss, column, flow, extra = heapq.heappop(points)
            before = taken.get(flow)
            faster = -loss - before[1] if before else -loss
            if faster <= _PIVOT:
                continue
            if before and (later := (extra - before[2]) / faster) > at:
                if later <= horizon:
                    heapq.heappush(points, (later, loss, column, flow, extra))
                continue
            rise += short * (at - step)
            last, step = (column, flow, before), at
            taken[flow] = (column, -loss, extra)
            short -= faster * self.volume.item(flow)
            if short <= 0 or flow in split:
                break
        entering, flow, before = last
        if before:
            taken[flow] = before
        else:
            taken.pop(flow, None)
        return entering, step, rise, {flow: point[0] for flow, point in taken.items()}
