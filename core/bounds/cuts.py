"""Rounded cut-set and partition inequalities, and the search for those that are violated.

Traffic across a cut needs whole circuits: 700 channels need two T3s, or one and 28 channels more,
and never 1.04 T3s. Mixed-integer rounding turns that into an inequality on the links' levels.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trunkline.core.bounds.flow import least_traffic
from trunkline.core.bounds.levels import Levels
from trunkline.core.pricing.staircase import SLACK
from trunkline.core.problem import Problem
from trunkline.core.routing.paths import Graph
from trunkline.core.support.arrays import Floats, Ints

Bools = NDArray[np.bool_]

_BEAM = 120
_SIDES_COMBINED = 60
_MOST_NEW, _MOST_KEPT = 30, 250
_LEAST_VIOLATION = 0.02


class Cut(NamedTuple):
    """Summed over terms t and the links in `links[t]`, `worth[t, link's level]` reaches `need`."""

    links: Bools
    worth: Floats
    need: float

    def shortfall(self, mix: Floats) -> float:
        """By how much `mix`, each link's share of each level, falls short."""
        return self.need - float(((self.links @ mix) * self.worth).sum())


class CutPool:
    """Cuts stacked for pricing together."""

    def __init__(self, cuts: list[Cut], links: int, levels: int) -> None:
        self.cuts = cuts
        self.need: Floats = np.array([cut.need for cut in cuts])
        self._cut_of = np.repeat(np.arange(len(cuts)), [len(cut.links) for cut in cuts])
        self._links = np.vstack([np.zeros((0, links)), *(cut.links for cut in cuts)]).T.copy()
        self._worth = np.vstack([np.zeros((0, levels)), *(cut.worth for cut in cuts)])

    def reward(self, price: Floats, links: Ints) -> Floats:
        """What each of `links` earns at each level, when each cut pays its `price`."""
        reward: Floats = self._links[links] @ (price[self._cut_of, None] * self._worth)
        return reward

    def shortfall(self, level: Ints) -> Floats:
        """By how much each cut is missed when each link takes its `level`."""
        leased = np.flatnonzero(level)
        met = (self._links[leased] * self._worth.T[level[leased]]).sum(axis=0)
        return self.need - np.bincount(self._cut_of, met, len(self.need))


def rounded(amount: Floats, fraction: Floats | float) -> Floats:
    """The rounding function: if amounts sum to n + `fraction`, these sum to at least n + 1."""
    whole = np.floor(amount)
    result: Floats = whole + np.minimum(1.0, (amount - whole) / fraction)
    return result


class CutFinder:
    """Finds inequalities that a fractional choice of levels violates."""

    def __init__(self, problem: Problem, levels: Levels) -> None:
        graph = Graph(problem)
        self._sites, self._a, self._b, self._levels = graph.size, graph.a, graph.b, levels
        self.traffic = least_traffic(problem)
        self._unmet = self.traffic - self._by_pair(levels.installed)
        sizes = {float(size) for size in levels.trunk}
        for tariff in {link.tariff for link in problem.links}:
            sizes.update(c.capacity for c in tariff.circuits if len(tariff.circuits) < 12)
        self._divisors = sorted(sizes, reverse=True)[:6]

    def _by_pair(self, amounts: Floats) -> Floats:
        matrix = np.zeros((self._sites, self._sites))
        np.add.at(matrix, (self._a, self._b), amounts)
        return matrix + matrix.T

    def violated(self, mix: Floats, known: list[Cut]) -> list[Cut]:
        """The inequalities that `mix` breaks most, other than the `known` ones."""
        sides = self._tight_sides(self._by_pair(mix @ self._levels.size) - self._unmet)
        found = [cut for size in self._divisors for cut in self._cuts(sides, mix, size)]
        found.sort(key=lambda item: item[0])
        new = {(cut.links.tobytes(), cut.need): cut for _, cut in found}
        for cut in known:
            new.pop((cut.links.tobytes(), cut.need), None)
        return list(new.values())[::-1][: max(0, min(_MOST_NEW, _MOST_KEPT - len(known)))]

    def _tight_sides(self, spare: Floats) -> Bools:
        """Groups of sites with little spare capacity to the rest, by beam search on their size."""
        beam = np.eye(self._sites, dtype=bool)
        sides, joined = [beam], spare + self._unmet > 0
        code = np.random.default_rng(0).integers(1, 2**48, self._sites)
        for _ in range(min(self._sites // 2, 25) - 1):
            inward = beam @ spare
            slack = (inward * ~beam).sum(axis=1, keepdims=True) + spare.sum(axis=1) - 2 * inward
            rows, sites = np.nonzero(~beam & (beam.astype(float) @ joined > 0))
            _, unique = np.unique((beam @ code)[rows] + code[sites], return_index=True)
            best = unique[np.argsort(slack[rows[unique], sites[unique]], kind="stable")[:_BEAM]]
            beam = beam[rows[best]]
            beam[np.arange(len(best)), sites[best]] = True
            sides.append(beam)
        return np.concatenate(sides)

    def _rounded_cuts(self, sides: Bools, size: float) -> tuple[Floats, Floats]:
        """For each side, the worth of each level and how much the links that leave it need."""
        # Shaving the traffic keeps rounding noise from asking for a circuit too many.
        units = ((sides @ self._unmet) * ~sides).sum(axis=1) / size
        units = (units - 1e-7 - (1e-12 * self.traffic.sum() + SLACK * len(self._a)) / size).clip(0)
        need = np.ceil(units)
        worth = rounded(self._levels.size / size, (units - need + 1)[:, None])
        return np.minimum(worth, need[:, None]), need

    def _cuts(self, sides: Bools, mix: Floats, size: float) -> Iterator[tuple[float, Cut]]:
        used = np.flatnonzero(mix[:, 0] < 0.999)
        a, b, mix = self._a[used], self._b[used], mix[used]
        worth, need = self._rounded_cuts(sides, size)
        crossing = sides[:, a] != sides[:, b]
        short = need - ((crossing @ mix) * worth).sum(axis=1)
        score = short / np.sqrt(1 + crossing @ (1 - mix[:, 0]))
        for i in np.argsort(-score, kind="stable")[: 2 * _MOST_NEW]:
            if short[i] > _LEAST_VIOLATION:
                links = sides[i, self._a] != sides[i, self._b]
                yield float(score[i]), Cut(links[None], worth[i : i + 1], float(need[i]))
        promise = short - 9 * (need == 0) - 0.02 * sides.sum(axis=1)
        tight = np.argsort(-promise, kind="stable")[:_SIDES_COMBINED]
        yield from self._three_way(sides[tight], a, b, mix, size)

    def _three_way(
        self, sides: Bools, a: Ints, b: Ints, mix: Floats, size: float
    ) -> Iterator[tuple[float, Cut]]:
        """Split the sites in three. Each link across is in two of the three cuts, so where their
        needs sum to an odd number, half of that can be rounded up."""
        first, second = np.nonzero(np.triu(sides.astype(float) @ sides.T == 0))
        parts = np.stack([sides[first], sides[second], ~(sides[first] | sides[second])])
        worth, need = self._rounded_cuts(parts.reshape(-1, self._sites), size)
        total = need.reshape(3, -1).sum(axis=0)
        odd = np.flatnonzero(total % 2)
        parts, worth = parts[:, odd], worth.reshape(3, len(total), len(self._levels.size))[:, odd]
        need = (total[odd] + 1) / 2
        # Term t is the links between the two parts other than t.
        worth = rounded((worth.sum(axis=0) - worth) / 2, 0.5)
        part = parts.argmax(axis=0)

        def terms(one: Ints, other: Ints) -> Bools:
            return np.stack([(one != other) & (one + other == 3 - t) for t in range(3)])

        crossing = terms(part[:, a], part[:, b])
        short = need - ((crossing @ mix) * worth).sum(axis=(0, 2))
        score = short / np.sqrt(1 + crossing.sum(axis=0) @ (1 - mix[:, 0]))
        for i in np.argsort(-score, kind="stable")[: 2 * _MOST_NEW]:
            if short[i] > _LEAST_VIOLATION:
                links = terms(part[i, self._a], part[i, self._b])
                yield float(score[i]), Cut(links, worth[:, i], float(need[i]))
