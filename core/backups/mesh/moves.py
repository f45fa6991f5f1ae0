"""The changes that are tried on a mesh.

To add one, write a `Move`, list it in `MOVES`, and give it a weight in `parameters`.
"""

import math
from collections.abc import Callable
from itertools import accumulate
from random import Random

from trunkline.core.backups.mesh.sizes import Sizes
from trunkline.core.backups.parameters import MeshParameters
from trunkline.core.backups.terrain import Terrain

Change = list[tuple[int, int, int]]
"""Pairs of sites, each with the size that its link is to have."""


class Picker:
    """The random choices that moves are made of. `links` has each site's sizes by other end."""

    def __init__(
        self,
        terrain: Terrain,
        sizes: Sizes,
        links: list[dict[int, int]],
        p: MeshParameters,
        rng: Random,
    ) -> None:
        self.sizes, self.links, self.rng, self._p = sizes, links, rng, p
        self._near = terrain.neighbours(float(sizes.capacity[sizes.usual]))
        self._traffic = list(accumulate(terrain.traffic.sum(axis=1).tolist()))

    def onward(self, site: int) -> int:
        """The other end of one of the site's links; itself, if it has none."""
        return self.rng.choice(list(self.links[site]) or [site])

    def partner(self, site: int) -> int:
        """A site that a new link might lead to."""
        draw, p = self.rng.random(), self._p
        if draw < p.near_chance:
            near = self._near[site]
            return near[int(-p.reach * math.log(1 - self.rng.random())) % len(near)]
        if draw < p.near_chance + p.busy_chance:
            return self.rng.choices(range(len(self._near)), cum_weights=self._traffic)[0]
        return self.onward(self.onward(site))

    def either(self, one: int, other: int) -> int:
        """The first, twice as often as the second."""
        return one if 3 * self.rng.random() < 2 else other


Move = Callable[[Picker, int, int, int], Change]
"""Draws a change that begins at the link between these two sites, which has this size."""


def drop(pick: Picker, a: int, b: int, size: int) -> Change:
    """Do without the link."""
    return [(a, b, 0)]


def add(pick: Picker, a: int, b: int, size: int) -> Change:
    """Give one of its ends another link."""
    return [(a, pick.partner(a), pick.either(size, pick.rng.choice(pick.sizes.circuits)))]


def resize(pick: Picker, a: int, b: int, size: int) -> Change:
    """Give it another circuit, or one more or less."""
    beside = min(size + pick.rng.choice((-1, 1)), len(pick.sizes.capacity) - 1)
    return [(a, b, pick.either(pick.rng.choice(pick.sizes.circuits), beside))]


def rehome(pick: Picker, a: int, b: int, size: int) -> Change:
    """Move one end of it."""
    return [(a, b, 0), (a, pick.partner(pick.either(b, a)), size)]


def swap(pick: Picker, a: int, b: int, size: int) -> Change:
    """It and another link exchange an end."""
    d = pick.onward(c := pick.partner(pick.either(b, a)))
    return [(a, b, 0), (c, d, 0), (a, c, size), (b, d, pick.links[c].get(d, 0))]


def split(pick: Picker, a: int, b: int, size: int) -> Change:
    """Both of its ends go elsewhere."""
    return [(a, b, 0), (a, pick.partner(a), size), (b, pick.partner(b), size)]


def insert(pick: Picker, a: int, b: int, size: int) -> Change:
    """Pass it through a third site, which gives up some of its own links."""
    c = pick.partner(a)
    given_up = dict.fromkeys(pick.onward(c) for _ in range(max(len(pick.links[c]) - 1, 2)))
    return [
        (a, b, 0),
        (a, c, size),
        (c, b, size),
        *((c, d, 0) for d in given_up if d not in (a, b)),
    ]


def trade(pick: Picker, a: int, b: int, size: int) -> Change:
    """Two sites take each other's places."""
    c, links = pick.partner(a), pick.links
    others = [site for site in links[a] | links[c] if site not in (a, c)]
    return [(to, d, links[of].get(d, 0)) for d in others for to, of in ((a, c), (c, a))]


MOVES: dict[str, Move] = {
    move.__name__: move for move in (drop, add, resize, rehome, swap, split, insert, trade)
}
