"""Inequalities on the circuit counts that every design satisfies, split or not.

A general solver does not find them, since it does not know that its rows are a network.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from trunkline.core.bounds.cuts import rounded, rounded_up
from trunkline.core.bounds.trees import strength
from trunkline.core.exact.formulation import Formulation
from trunkline.core.exact.hazards import possible_failures, takes_down
from trunkline.core.pricing.staircase import SLACK
from trunkline.core.routing.groups import distinct_groups
from trunkline.core.routing.pairs import sum_by_pair
from trunkline.core.routing.rules import Hazard
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.routing.ways import ways_of
from trunkline.core.support.arrays import Bools, Floats, Ints

_BEAM = 150
_SIDES_COMBINED = 150
_MOST_SIZES = 6
_MOST_NEW = 40
_MOST_FAILURES = 100
_LEAST_VIOLATION = 0.01


class Inequality(NamedTuple):
    """The counts, each times its `worth`, sum to at least `need`."""

    worth: Floats
    need: float


class Separator:
    """Finds the inequalities that fractional counts break: normally, and in each failure."""

    def __init__(self, formulation: Formulation) -> None:
        problem, self._programme = formulation.problem, formulation.programme
        failures = possible_failures(problem) if problem.protected else []
        failures = failures if len(failures) <= _MOST_FAILURES else []
        self._states = [_State(formulation, failure) for failure in (None, *failures)]

    def add_violated(self, values: Floats) -> int:
        """Add the inequalities that `values` break most to the programme. Returns how many."""
        found = {}
        for state in self._states:
            counts = values[state.columns]
            for worth, need in state.violated(counts) if state.matters(values) else ():
                depth = (need - worth @ counts) / (np.linalg.norm(worth) or 1.0)
                columns, factors = state.columns[worth > 0], worth[worth > 0]
                key = columns.tobytes() + (factors / need).round(9).tobytes()
                if len(columns):  # or else no design exists, which the flows will show
                    found[key] = depth, columns.tolist(), factors.tolist(), float(need)
        deepest = sorted(found.values(), reverse=True)[:_MOST_NEW]
        for _, columns, factors, need in deepest:
            terms = zip(columns, factors, strict=True)
            self._programme.require(f"cut_{len(self._programme.rows)}", terms, ">=", need)
        return len(deepest)


class _State:
    """The whole network with all its traffic, or what a failure leaves with the protected traffic.

    Under either kind of backup, the links that are left carry each protected demand once.
    """

    def __init__(self, formulation: Formulation, failure: Hazard | None) -> None:
        problem, links = formulation.problem, []
        self._ways, self._sites = ways_of(problem), len(problem.sites)
        self._lost: list[int] | None = [] if failure else None
        self._traffic, self._free = np.zeros((2, self._sites, self._sites))
        scheme = scheme_of(problem)
        for index, k in enumerate(formulation.links):
            if failure and self._lost is not None and takes_down(problem, failure, index):
                self._lost += [count.column for count in k.counts]
            elif k.link.allowed:
                share = k.failure_share if failure and scheme.shared else k.share
                self._free[k.link.a, k.link.b] += k.free * share
                links.append((k, share))
        counts = [(k.link, share, count) for k, share in links for count in k.counts]
        self.columns = np.array([count.column for _, _, count in counts], dtype=np.int64)
        self._a = np.array([link.a for link, _, _ in counts], dtype=np.int64)
        self._b = np.array([link.b for link, _, _ in counts], dtype=np.int64)
        self._size = np.array([count.offer.capacity * share for _, share, count in counts])
        for d in problem.demands:
            if failure is None:
                self._traffic[d.a, d.b] += d.volume * scheme.copies(d)
            elif d.protect and failure not in (Hazard("site", d.a), Hazard("site", d.b)):
                self._traffic[d.a, d.b] += d.volume
        # Shaving this much keeps rounding from asking for a circuit too many.
        self._noise = 2 * SLACK * len(links) + 1e-11 * float(self._traffic.sum())

    @cached_property
    def _strength(self) -> float:
        ways = 1 + self._ways.duplex  # a duplex link carries its size each way
        return strength((self._traffic + self._traffic.T) / ways) - self._noise

    def matters(self, values: Floats) -> bool:
        """Whether it is worth a look: a failure is not, if it takes down no circuit in `values`."""
        return self._lost is None or bool(values[self._lost].any())

    def violated(self, counts: Floats) -> Iterator[Inequality]:
        """Some of the inequalities that these values of `columns` break."""
        sides = self._tight_sides(counts)
        for size in self._sizes(counts):
            yield from self._rounded(sides, counts, size)
        if self._lost is None:
            yield from self._partitions(counts)

    def _sizes(self, counts: Floats) -> list[float]:
        """The sizes of circuit that hold most of the capacity."""
        sizes, which = np.unique(self._size, return_inverse=True)
        held = np.bincount(which, counts * self._size, len(sizes))
        return list(sizes[np.lexsort((-sizes, -held))[:_MOST_SIZES]].tolist())

    def _tight_sides(self, counts: Floats) -> Bools:
        """Joined groups of sites with little spare capacity to the rest, grown a site at a time."""
        capacity = self._free + sum_by_pair(self._sites, self._a, self._b, counts * self._size)
        spare = capacity - self._traffic / (1 + self._ways.duplex)
        spare, joined = spare + spare.T, capacity + capacity.T
        beams = [np.eye(self._sites, dtype=bool)]
        for _ in range(min(self._sites // 2, 30) - 1):
            rows, sites = np.nonzero(~beams[-1] & (beams[-1] @ joined > 0))
            grown = beams[-1][rows] | beams[0][sites]
            grown = grown[distinct_groups(grown)]
            beams.append(grown[np.argsort(_leaving(grown, spare), kind="stable")[:_BEAM]])
        sides = np.concatenate(beams)
        return np.concatenate([sides, ~sides]) if self._ways.one_way else sides

    def _unmet(self, sides: Bools) -> Floats:
        """The load that the counts must carry out of each side, or across its edge."""
        out, back = _leaving(sides, self._traffic), _leaving(sides, self._traffic.T)
        if self._ways.one_way:
            return out - _leaving(sides, self._free)
        crossing = np.maximum(out, back) if self._ways.duplex else out + back
        return crossing - _leaving(sides, self._free + self._free.T)

    def _cut_sets(self, sides: Bools, size: float, among: Ints) -> tuple[Floats, Floats]:
        """For each side, the worth of some counts and what all must sum to.

        Traffic across a cut needs whole circuits: for 2.1 circuits' worth of `size` that is three,
        or two and smaller ones for the rest. This is mixed-integer rounding.
        """
        units = ((self._unmet(sides) - self._noise) / size).clip(0)
        sizes, which = np.unique(self._size[among], return_inverse=True)
        need, worth = rounded_up(units, sizes / size)
        at_a, at_b = sides[:, self._a[among]], sides[:, self._b[among]]
        crossing = at_a & ~at_b if self._ways.one_way else at_a != at_b
        return worth[:, which] * crossing, need

    def _three_way(self, parts: Bools, size: float, among: Ints) -> tuple[Floats, Floats]:
        """The same for splits of the sites into three `parts`.

        Each link across is in two of the three cut-sets, so half their sum is rounded up again.
        """
        worth, need = zip(*(self._cut_sets(part, size, among) for part in parts), strict=True)
        odd = np.sum(need, axis=0) % 2
        return rounded(np.sum(worth, axis=0) / 2, 0.5), odd * np.ceil(np.sum(need, axis=0) / 2)

    def _rounded(self, sides: Bools, counts: Floats, size: float) -> Iterator[Inequality]:
        """Violations are looked for on the counts in use, and only then written out for all."""
        used, every = np.flatnonzero(counts > 1e-9), np.arange(len(counts))
        worth, need = self._cut_sets(sides, size, used)
        short = need - worth @ counts[used]
        yield from map(Inequality, *self._cut_sets(sides[_worst(short, worth)], size, every))
        if self._ways.one_way:
            return
        promise = np.where(need > 0, short - 0.02 * sides.sum(axis=1), -np.inf)
        tight = sides[np.argsort(-promise, kind="stable")[:_SIDES_COMBINED]]
        one, other = tight[np.array(np.nonzero(np.triu(tight.astype(float) @ tight.T == 0)))]
        parts = np.stack([one, other, ~(one | other)])
        worth, need = self._three_way(parts, size, used)
        worst = _worst(need - worth @ counts[used], worth)
        yield from map(Inequality, *self._three_way(parts[:, worst], size, every))

    def _partitions(self, counts: Floats) -> Iterator[Inequality]:
        """Joining p groups of sites takes p - 1 links, as `bounds.trees` explains.

        The groups tried are those met on merging the two most strongly joined, again and again.
        """
        if self._strength <= 0:
            return
        worth = np.minimum(1.0, self._size / self._strength)
        free = np.minimum(1.0, (self._free + self._free.T) / self._strength)
        joined = sum_by_pair(self._sites, self._a, self._b, worth * counts)
        joined += joined.T + free
        group = np.arange(self._sites)
        for groups in range(self._sites, 2, -1):
            need = groups - 1 - free[group[:, None] < group].sum()
            cut = Inequality(worth * (group[self._a] != group[self._b]), need * (1 - 1e-12))
            if cut.need - cut.worth @ counts > _LEAST_VIOLATION:
                yield cut
            one, other = divmod(int(joined.argmax()), self._sites)
            if one == other:
                return
            group[group == other] = one
            joined[one] += joined[other]
            joined[:, one] += joined[:, other]
            joined[other] = joined[:, other] = joined[one, one] = 0.0


def _leaving(sides: Bools, between: Floats) -> Floats:
    """For each side, the sum of the amounts from a site in it to a site outside."""
    return np.asarray(((sides @ between) * ~sides).sum(axis=1))


def _worst(short: Floats, worth: Floats) -> Ints:
    """The positions of the deepest violations."""
    broken = np.flatnonzero(short > _LEAST_VIOLATION)
    depth = short[broken] / (1e-9 + np.linalg.norm(worth[broken], axis=1))
    return broken[np.argsort(-depth, kind="stable")[: 2 * _MOST_NEW]]
