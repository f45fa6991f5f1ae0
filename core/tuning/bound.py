"""A highest utilisation that no routing at all can beat, however it splits the traffic.

Give the arcs any lengths. The traffic covers at least its shortest distances, and capacity times
length is all the room that there is for that. Good lengths are the prices of a split routing,
which is improved by the method of Frank and Wolfe, and the cuts that those prices point to.
"""

import numpy as np

from trunkline.core.routing.next_hops import Arcs, NextHops
from trunkline.core.routing.rules import Hazard
from trunkline.core.support.arrays import Floats, Ints
from trunkline.core.tuning.network import ArcNetwork
from trunkline.core.tuning.parameters import Parameters

_LONGEST = 1e9
"""Lengths are whole numbers up to this, so that distances are exact."""
_STEP_SIZES = np.geomspace(1e-4, 1, 40)


class CaseBound:
    """The bound while `failure` lasts, or with nothing failed. Traffic with no path is left out.

    `value` is always valid. No bound can pass the `ceiling`, which some routing reaches.
    """

    def __init__(self, network: ArcNetwork, failure: Hazard | None, parameters: Parameters) -> None:
        self.value, self.steps = 0.0, 0
        self._network, self._parameters = network, parameters
        self._is_up = is_up = network.is_up(failure)
        self._tail, self._head = network.tail[is_up], network.head[is_up]
        self._capacity, self._sent = network.capacity[is_up], network.sent(failure)
        self._used = np.full(len(self._capacity), np.inf)
        self._mean_price = np.zeros(len(self._capacity))

    @property
    def ceiling(self) -> float:
        """The highest utilisation of the split routing."""
        return float(self._used.max(initial=0.0))

    def offer(self, utilisation: Floats) -> None:
        """Go on from a routing of this case, with these arcs' utilisations, if it is better."""
        if utilisation.max() < self.ceiling:
            self._used = utilisation[self._is_up]

    def step(self) -> None:
        """Move some traffic to the paths that are cheapest at the present prices."""
        parameters, used = self._parameters, self._used
        self.steps += 1
        sharpness = (parameters.sharpness + parameters.sharpening * self.steps) / self.ceiling
        price = np.exp(sharpness * (used - self.ceiling))
        paths = self._paths(np.maximum(_whole(price / self._capacity), 1))
        loads = paths.carry(np.arange(self._sent.size), self._sent.ravel(), 1)[0]
        mixes = used + _STEP_SIZES[:, None] * (loads / self._capacity - used)
        self._used = mixes[np.logaddexp.reduce(sharpness * mixes, axis=1).argmin()]
        self._try_cuts(paths.far.reshape(self._sent.shape))
        self._mean_price += (price / price.sum() - self._mean_price) * 4 / (self.steps + 3)
        if self.steps % parameters.steps_per_mean == 0:
            self._paths(_whole(self._mean_price / self._capacity))

    def _try_cuts(self, far: Floats) -> None:
        """Try the tightest of the cuts round the nodes that are nearest to some target."""
        row, source = np.nonzero(np.isfinite(far) & (self._sent > 0))
        flows = source, self._network.targets[row], self._sent[row, source]
        most, tightest = self.value, None
        stride = -(-len(far) // self._parameters.cut_targets)
        for distances in far[self.steps % stride :: stride]:
            rank = np.argsort(np.argsort(distances, kind="stable"))
            room = _entering(rank, self._tail, self._head, self._capacity)
            is_cut = room > self._capacity.min() / 2
            shares = np.where(is_cut, _entering(rank, *flows), 0) / np.where(is_cut, room, 1)
            if shares.max() > most * (1 + 1e-9):
                most, tightest = shares.max(), rank <= shares.argmax()
        if tightest is not None:
            self._paths((tightest[self._head] & ~tightest[self._tail]).astype(float))

    def _paths(self, lengths: Floats) -> NextHops:
        """The shortest paths by these lengths. Every bound comes from here."""
        arcs = Arcs(self._tail, self._head, lengths, np.ones(self._network.nodes, dtype=bool))
        paths = NextHops.towards(arcs, self._network.targets)
        covered = (self._sent.ravel() * np.where(np.isinf(paths.far), 0.0, paths.far)).sum()
        self.value = max(self.value, float(covered / (self._capacity * lengths).sum()))
        return paths


def _entering(rank: Ints, sources: Ints, targets: Ints, amounts: Floats) -> Floats:
    """For each rank, how much goes from the nodes after it to those up to it."""
    inward = amounts * (rank[sources] > rank[targets])
    begins, ends = (np.bincount(rank[nodes], inward, len(rank)) for nodes in (targets, sources))
    return np.cumsum(begins - ends, dtype=float)


def _whole(lengths: Floats) -> Floats:
    return np.asarray(np.round(lengths * (_LONGEST / lengths.max())))
