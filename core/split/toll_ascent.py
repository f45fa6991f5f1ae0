"""A quick way to tolls that the capacities cannot bear, where they are well short.

Traffic takes every walk to its end, with a chance that falls exponentially with the tolls on it.
One inverse of a matrix over the sites then gives all the loads (Akamatsu, 1996). Tolls rise where
the load is above the room, and fall where it is below. Limits on routes are left out, so these
tolls are only a guess, from which the router works out the true cut.
"""

from collections.abc import Iterator

import numpy as np

from trunkline.core.routing.pairs import traffic_sent
from trunkline.core.routing.ways import ways_of
from trunkline.core.split.parameters import CutParameters
from trunkline.core.split.region import Region
from trunkline.core.support.arrays import Floats


class TollAscent:
    """Nesterov's accelerated ascent, which goes on from the tolls that it last reached."""

    def __init__(self, region: Region, p: CutParameters) -> None:
        problem, lanes, self._p = region.problem, region.lanes, p
        self._sites = sites = len(problem.sites)
        (a, b), links = problem.ends, range(len(problem.links))
        arcs = len(links) * (1 if ways_of(problem).one_way else 2)
        self._tail = np.append(a, b)[:arcs]
        self._cell = self._tail * sites + np.append(b, a)[:arcs]
        self._lane = np.array([lanes.of(k, back) for back in (0, 1) for k in links])[:arcs]
        self._traffic, self._identity = traffic_sent(problem), np.eye(sites)
        self._toll: Floats = np.full(len(lanes.link), p.mean_toll)
        self.work = 0

    def guesses(self, room: Floats) -> Iterator[Floats]:
        """Tolls for lanes with this much room, each a better guess than the last."""
        p, is_open = self._p, room > 1e-9 * room.max()
        if not is_open.any():
            return
        room = np.where(is_open, room, 0.0)
        stride = p.stride * is_open / np.maximum(room, 1e-9 * room.max())
        # Each site passes on less than it gets, so that the sum over all walks is finite.
        passed = is_open[self._lane] / (1 + np.bincount(self._tail, is_open[self._lane]).max())
        toll, change, total = self._toll, np.zeros(len(room)), p.mean_toll * room.sum()
        for left in range(p.guesses, 0, -1):
            steps = p.ascent_steps if left > 1 else p.last_ascent_steps
            self.work += steps * (130 + self._sites**2 // 8 + self._sites**3 // 1000)
            with np.errstate(all="ignore"):
                for _ in range(steps):
                    ahead = np.maximum(toll + p.momentum * change, 0.0)
                    push = np.minimum((self._loads(ahead, passed) - room) * stride, p.stride)
                    ahead = np.maximum(ahead + push, 0.0)
                    ahead = np.minimum(ahead * (total / (ahead @ room)), p.most_toll)
                    toll, change = ahead, ahead - toll
            if not np.isfinite(toll).all():  # some traffic has no way through
                return
            self._toll = np.where(is_open, toll, p.mean_toll)
            yield np.where(is_open, toll, 10 * p.most_toll)

    def _loads(self, toll: Floats, passed: Floats) -> Floats:
        sites, chance = self._sites, passed * np.exp(-toll).take(self._lane)
        step = np.bincount(self._cell, chance, sites * sites).reshape(sites, sites)
        walks = np.linalg.inv(self._identity - step)
        through = walks.T @ (self._traffic / np.maximum(walks, 1e-290)) @ walks.T
        return np.bincount(self._lane, chance * through.take(self._cell), len(toll)).astype(float)
