"""The search for cuts that the relaxation's own solution breaks."""

from collections.abc import Callable
from functools import cached_property
from itertools import pairwise

import numpy as np

from trunkline.core.bounds.cuts import PLAIN, Cut, Worths, three_ways, whole_circuits
from trunkline.core.bounds.failures import after_a_failure
from trunkline.core.bounds.network import Network
from trunkline.core.bounds.orientations import Orientation
from trunkline.core.bounds.parameters import Separation
from trunkline.core.bounds.sides import Arcs, SideGrower, Sides
from trunkline.core.routing.pairs import sum_by_pair
from trunkline.core.support.arrays import Bools, Floats, Ints

_SIDES_AT_ONCE = 500

_Rounding = Callable[[Ints, Floats], Worths]
"""The cuts of some of the sides, valued at some sizes."""
_Scored = list[tuple[float, Cut]]


class CutFinder:
    """Its choices are random, but seeded."""

    def __init__(self, network: Network, tuning: Separation) -> None:
        self._network, self._tuning, self._sizes = network, tuning, network.levels.sizes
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

    def plain_cuts(self, links: Arcs) -> list[Cut]:
        """Cut-sets and three-way partitions, the most violated first."""
        network, tuning = self._network, self._tuning
        most = tuning.new_plain_cuts
        if self._protected:
            most = max(most, int(tuning.new_protected_cuts_per_site * network.sites))
        arcs = links if network.directed else links.both_ways()
        grower = self._grower(arcs, np.ones(network.sites, dtype=bool))
        sides = grower.grown(self._circuits, network.traffic, tuning.plain_scales)
        if network.directed:
            sides = grower.sides_of(np.concatenate([sides.member, ~sides.member]))
        unmet = self._unmet(sides.member, self._traffic)
        roundings = [self._normal_rounding(sides.member, unmet)]
        if self._protected:
            roundings.append(self._failure_rounding(sides.member, self._protected))
        if self._protected and not network.splits:
            roundings.append(self._two_link_rounding(sides.member))
        found = self._best(PLAIN, sides, grower.columns, roundings, most)
        for circuit in () if network.directed else self._circuits[-2:]:
            found += self._three_way(sides, unmet, grower, circuit, tuning.new_plain_cuts // 2)
        return _strongest(found, most)

    def _normal_rounding(self, member: Bools, unmet: Floats) -> _Rounding:
        """The links across hold the traffic. None carries both a route and its dedicated backup."""
        most = np.full(len(unmet), np.inf)
        if self._single:
            most = self._needed(member, self._single) + self._noise

        def rounding(which: Ints, sizes: Floats) -> Worths:
            usable = np.minimum(sizes, most[which, None])
            return (whole_circuits(unmet[which], circuit, usable) for circuit in self._circuits)

        return rounding

    def _failure_rounding(self, member: Bools, protected: "_Across") -> _Rounding:
        """They hold the protected traffic without any one of them."""
        unmet = self._unmet(member, protected)

        def rounding(which: Ints, sizes: Floats) -> Worths:
            for circuit, larger in pairwise([*self._circuits, np.inf]):
                yield after_a_failure(unmet[which], circuit, larger, sizes)

        return rounding

    def _two_link_rounding(self, member: Bools) -> _Rounding:
        """Two of them each hold any protected demand that is never split."""
        partner, least = self._largest_demands
        (side, site), unmet = np.nonzero(member), np.zeros(len(member))
        np.maximum.at(unmet, side, least[site] * ~member[side, partner[site]])
        unmet -= self._noise + self._free.of(member)

        def rounding(which: Ints, sizes: Floats) -> Worths:
            for circuit in self._circuits:
                need, worth = whole_circuits(unmet[which], circuit, sizes)
                yield 2 * need, worth

        return rounding

    @cached_property
    def _largest_demands(self) -> tuple[Ints, Floats]:
        """By site: where its largest protected demand goes, and the least link that holds it."""
        network = self._network
        largest = np.zeros(network.traffic.shape)
        np.maximum.at(largest, (network.source, network.target), network.surviving)
        if not network.directed:
            largest = np.maximum(largest, largest.T)
        return largest.argmax(axis=1), network.least_holding(largest.max(axis=1))

    def oriented_cuts(self, number: int, way: Orientation, arcs: Arcs) -> list[Cut]:
        """The cuts of one orientation that its `arcs` break most."""
        grower, most = (
            self._grower(arcs.where(way.open[arcs.tail]), way.open),
            int(way.open.sum()) + 1,
        )
        sides = grower.grown(self._circuits, way.supply, self._tuning.pointed_scales)
        need = way.needs(sides.member) - self._noise
        unmet = need - self._free.of(sides.member)

        def rounding(which: Ints, sizes: Floats) -> Worths:
            return way.worths(need[which], unmet[which], sizes, self._circuits)

        found = _strongest(self._best(number, sides, grower.columns, [rounding], most), most)
        return [cut._replace(pointed_from=way.pointed_from) for cut in found]

    def _grower(self, arcs: Arcs, open_: Bools) -> SideGrower:
        return SideGrower(arcs, open_, self._sizes, self._random, self._tuning)

    def _best(
        self, orientation: int, sides: Sides, columns: Ints, roundings: list[_Rounding], most: int
    ) -> _Scored:
        """The most violated sides, each rounded in the way that it breaks most."""

        def worths(which: Ints, sizes: Floats) -> Worths:
            return (each for rounding in roundings for each in rounding(which, sizes))

        tuning = self._tuning
        scores = [
            _score(need, worth[None], sides.leaving[None], tuning.least_violation)
            for need, worth in worths(np.arange(len(sides.member)), self._sizes[columns])
        ]
        if not scores:
            return []
        score = np.max(scores, axis=0) / sides.member.sum(axis=1) ** tuning.size_penalty
        chosen = _varied(sides.member, score, most, tuning.most_overlap)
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
        member = sides.member[tight := tight[: self._tuning.sides_combined]]
        pairs = tight[np.array(np.nonzero(np.triu(member.astype(np.float32) @ member.T == 0)))]
        both = grower.sides_of(sides.member[pairs[0]] | sides.member[pairs[1]])
        rest = Sides(~both.member, both.leaving)  # it has the same cut, seen from the other side
        parts = np.concatenate([sides.member[pairs], rest.member[None]])
        amounts = np.vstack([unmet[pairs], self._unmet(both.member, self._traffic)])
        leaving = np.concatenate([sides.leaving[pairs], rest.leaving[None]])
        score = _score(*three_ways(amounts, circuit, sizes), leaving, self._tuning.least_violation)
        score /= (~rest.member).sum(axis=1) ** self._tuning.size_penalty
        chosen = np.argsort(-score, kind="stable")[: min(most, int((score > 0).sum()))]
        need, worth = three_ways(amounts[:, chosen], circuit, self._sizes)
        return [
            (score[one], Cut(PLAIN, parts[:, one], worth[:, i] / need[i]))
            for i, one in enumerate(chosen)
        ]


class _Across:
    """Sums of a matrix from the sites inside a side to those outside.

    Each cell is looked at from its busier end, so a few data centres make a narrow matrix.
    """

    def __init__(self, matrix: Floats) -> None:
        cells = np.count_nonzero(matrix, axis=0) + np.count_nonzero(matrix, axis=1)
        inward = matrix * (cells >= cells[:, None])
        outward = (matrix - inward).T
        self._heads, self._tails = (np.flatnonzero(part.any(axis=0)) for part in (inward, outward))
        self._matrix = np.hstack([inward[:, self._heads], outward[:, self._tails]])
        self._sent = outward[:, self._tails].sum(axis=0)

    def of(self, member: Bools) -> Floats:
        sums = np.zeros(len(member))
        for start in range(0, len(member) * bool(self._matrix.size), _SIDES_AT_ONCE):
            inside = member[part := slice(start, start + _SIDES_AT_ONCE)]
            received, kept = np.split(inside @ self._matrix, [len(self._heads)], axis=1)
            sums[part] = np.vecdot(received, ~inside[:, self._heads])
            sums[part] += np.vecdot(self._sent - kept, inside[:, self._tails])
        return sums


def _score(need: Floats, worth: Floats, leaving: Floats, least: float) -> Floats:
    """By how much each cut is broken, beside how much it asks; 0 if hardly. Terms come first."""
    met = worth * leaving
    short = need - met.sum(axis=(0, 2))
    spread = np.sqrt((met * worth).sum(axis=(0, 2)) + 0.1 * worth.max(axis=(0, 2), initial=0) ** 2)
    score = short / (spread + 1e-6 * need + 1e-100)
    return np.where(score > least, score, 0.0)


def _varied(member: Bools, score: Floats, most: int, overlap: float) -> Ints:
    """The best sides that score, without those that are much like a better one."""
    best = np.argsort(-score, kind="stable")[
        : min(6 * most, max(most, 600), int((score > 0).sum()))
    ]
    sides = member[best].astype(np.float32)
    common = sides @ sides.T
    size = common.diagonal()
    alike = common > overlap * (size[:, None] + size - common)
    passed, chosen = np.zeros(len(best), dtype=bool), list[int]()
    for i in range(len(best)):
        if not passed[i] and len(chosen) < most:
            chosen.append(i)
            passed |= alike[i]
    return best[chosen]


def _strongest(found: _Scored, most: int) -> list[Cut]:
    return [cut for _, cut in sorted(found, key=lambda item: -item[0])[:most]]
