"""The search for cuts that the relaxation's own solution breaks."""

from collections.abc import Callable, Iterator

import numpy as np

from trunkline.core.bounds.cuts import PLAIN, Cut, after_a_failure, three_ways, whole_circuits
from trunkline.core.bounds.network import Network
from trunkline.core.bounds.orientations import Orientation
from trunkline.core.bounds.sides import Arcs, SideGrower, Sides
from trunkline.core.routing.pairs import sum_by_pair
from trunkline.core.support.arrays import Bools, Floats, Ints

_LEAST_VIOLATION = 0.005
_SIDES_COMBINED = 50
_MOST_OVERLAP = 0.85
_PLAIN_SCALES, _ORIENTED_SCALES = 4, 2
_SIZE_PENALTY = 0.1  # large sides make dense cuts, which slow the steps

_Worths = Callable[[Ints, Floats], Iterator[tuple[Floats, Floats]]]
"""For some sides, in each way of rounding: what they need, and what each size counts for."""
_Scored = list[tuple[float, Cut]]


class CutFinder:
    """Its choices are random, but seeded."""

    def __init__(self, network: Network) -> None:
        self._network, self._sizes = network, network.levels.sizes
        self._random = np.random.default_rng(0)
        self._circuits = network.levels.circuit_sizes
        free = sum_by_pair(network.sites, network.a, network.b, network.levels.free)
        self._free = _Across(free + free.T)
        self._traffic = _Across(network.traffic)
        self._single, self._protected = (
            None if matrix is None else _Across(matrix)
            for matrix in (network.single, network.protected)
        )
        self._noise = network.slack + 1e-12 * network.traffic.sum()

    def plain_cuts(self, links: Arcs, most: int) -> list[Cut]:
        """Cut-sets and three-way partitions, the most violated first."""
        network = self._network
        arcs = links if network.directed else links.both_ways()
        grower = SideGrower(arcs, np.ones(network.sites, dtype=bool), self._sizes, self._random)
        sides = grower.grown(self._circuits, network.traffic, _PLAIN_SCALES)
        if network.directed:
            sides = grower.sides_of(np.concatenate([sides.member, ~sides.member]))
        unmet = self._unmet(sides.member, self._traffic)
        spare = self._unmet(sides.member, self._protected) if self._protected else None
        most_each = np.full(len(unmet), np.inf)
        if self._single:  # no link carries both a route and its dedicated backup
            most_each = self._needed(sides.member, self._single) + self._noise

        def worths(which: Ints, sizes: Floats) -> Iterator[tuple[Floats, Floats]]:
            for circuit in self._circuits:
                usable = np.minimum(sizes, most_each[which, None])
                yield whole_circuits(unmet[which], circuit, usable)
                if spare is not None:
                    yield after_a_failure(*whole_circuits(spare[which], circuit, sizes))

        found = self._best(PLAIN, sides, grower.columns, worths, most)
        for circuit in () if network.directed else self._circuits[-2:]:
            found += self._three_way(sides, unmet, grower, circuit, most // 2)
        return _strongest(found, most)

    def oriented_cuts(self, number: int, way: Orientation, arcs: Arcs, most: int) -> list[Cut]:
        """The cuts of one orientation that its `arcs` break most."""
        grower = SideGrower(arcs.where(way.open[arcs.tail]), way.open, self._sizes, self._random)
        sides = grower.grown(self._circuits, way.supply * (not way.tree), _ORIENTED_SCALES)
        supply = way.supply_of(sides.member) - self._noise
        unmet = supply - self._free.of(sides.member)

        def worths(which: Ints, sizes: Floats) -> Iterator[tuple[Floats, Floats]]:
            if way.tree:
                # A link may point out only in part, so it counts for more than is left unmet.
                yield unmet[which].clip(0), np.minimum(sizes, supply[which, None].clip(0))
            else:
                yield from (whole_circuits(unmet[which], size, sizes) for size in self._circuits)

        return _strongest(self._best(number, sides, grower.columns, worths, most), most)

    def _best(
        self, orientation: int, sides: Sides, columns: Ints, worths: _Worths, most: int
    ) -> _Scored:
        """The most violated sides, each rounded in the way that it breaks most."""
        scores = [
            _score(need, worth[None], sides.leaving[None])
            for need, worth in worths(np.arange(len(sides.member)), self._sizes[columns])
        ]
        if not scores:
            return []
        score = np.max(scores, axis=0) / sides.member.sum(axis=1) ** _SIZE_PENALTY
        chosen = _varied(sides.member, score, most)
        ways, kinds = list(worths(chosen, self._sizes)), np.argmax(scores, axis=0)
        found = []
        for i, side in enumerate(chosen):
            need, worth = ways[kinds[side]]
            found.append(
                (score[side], Cut(orientation, sides.member[[side]], worth[[i]] / need[i]))
            )
        return found

    def _needed(self, member: Bools, traffic: "_Across") -> Floats:
        amount = traffic.of(member)
        return np.maximum(amount, traffic.of(~member)) if self._network.duplex else amount

    def _unmet(self, member: Bools, traffic: "_Across") -> Floats:
        """The traffic across each side that the capacity which is there anyway does not hold."""
        return np.asarray(self._needed(member, traffic) - self._noise - self._free.of(member))

    def _three_way(
        self, sides: Sides, unmet: Floats, grower: SideGrower, circuit: float, most: int
    ) -> _Scored:
        """Partitions into two of the tightest sides and the rest."""
        sizes = self._sizes[grower.columns]
        need, worth = whole_circuits(unmet, circuit, sizes)
        promise = need - (worth * sides.leaving).sum(axis=1) - 9 * (need == 0)
        tight = np.argsort(0.02 * sides.member.sum(axis=1) - promise, kind="stable")
        member = sides.member[tight := tight[:_SIDES_COMBINED]]
        pairs = tight[np.array(np.nonzero(np.triu(member.astype(np.float32) @ member.T == 0)))]
        rest = grower.sides_of(~(sides.member[pairs[0]] | sides.member[pairs[1]]))
        parts = np.concatenate([sides.member[pairs], rest.member[None]])
        amounts = np.vstack([unmet[pairs], self._unmet(rest.member, self._traffic)])
        leaving = np.concatenate([sides.leaving[pairs], rest.leaving[None]])
        score = _score(*three_ways(amounts, circuit, sizes), leaving)
        score /= (~rest.member).sum(axis=1) ** _SIZE_PENALTY
        chosen = np.argsort(-score, kind="stable")[: min(most, int((score > 0).sum()))]
        need, worth = three_ways(amounts[:, chosen], circuit, self._sizes)
        return [
            (score[one], Cut(PLAIN, parts[:, one], worth[:, i] / need[i]))
            for i, one in enumerate(chosen)
        ]


class _Across:
    """Sums of a matrix from the sites inside a side to those outside."""

    def __init__(self, matrix: Floats) -> None:
        self._matrix = matrix
        self._cells = np.nonzero(matrix) if 30 * np.count_nonzero(matrix) < matrix.size else None

    def of(self, member: Bools) -> Floats:
        if self._cells is None:
            return np.asarray(np.einsum("ij,ij->i", member @ self._matrix, ~member))
        inside, (tail, head) = np.ascontiguousarray(member.T), self._cells
        return np.asarray(
            np.einsum("i,ij->j", self._matrix[tail, head], inside[tail] > inside[head])
        )


def _score(need: Floats, worth: Floats, leaving: Floats) -> Floats:
    """By how much each cut is broken, beside how much it asks; 0 if hardly. Terms come first."""
    met = worth * leaving
    short = need - met.sum(axis=(0, 2))
    spread = np.sqrt((met * worth).sum(axis=(0, 2)) + 0.1 * worth.max(axis=(0, 2), initial=0) ** 2)
    score = short / (spread + 1e-6 * need + 1e-100)
    return np.where(score > _LEAST_VIOLATION, score, 0.0)


def _varied(member: Bools, score: Floats, most: int) -> Ints:
    """The best sides that score, without those that are much like a better one."""
    best = np.argsort(-score, kind="stable")[: min(6 * most, 1500, int((score > 0).sum()))]
    sides = member[best].astype(np.float32)
    common = sides @ sides.T
    size = common.diagonal()
    alike = common > _MOST_OVERLAP * (size[:, None] + size - common)
    passed, chosen = np.zeros(len(best), dtype=bool), list[int]()
    for i in range(len(best)):
        if not passed[i] and len(chosen) < most:
            chosen.append(i)
            passed |= alike[i]
    return best[chosen]


def _strongest(found: _Scored, most: int) -> list[Cut]:
    return [cut for _, cut in sorted(found, key=lambda item: -item[0])[:most]]
