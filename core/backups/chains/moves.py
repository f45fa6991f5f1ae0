"""The changes that are tried on chains.

To add one, write a `Move`, list it in `MOVES`, and give it a weight in `parameters`.
"""

from collections.abc import Callable, Sequence
from random import Random

from trunkline.core.backups.chains.network import Chain, Chains, Stops
from trunkline.core.backups.parameters import ChainParameters
from trunkline.core.backups.terrain import one_of_the_first

Change = tuple[Sequence[Chain], Sequence[Stops]]
"""The chains that go, and the stops of those that come. Stops without sites count as none."""


class Picker:
    """The random choices that moves are made of."""

    def __init__(
        self, chains: Chains, near: list[list[int]], p: ChainParameters, rng: Random
    ) -> None:
        self.chains, self._near, self._p, self._rng = chains, near, p, rng

    def neighbour(self, site: int) -> int:
        """A site that is cheap to reach."""
        p, rng = self._p, self._rng
        reach = p.reach * p.far_reach if rng.random() < p.far_chance else p.reach
        return one_of_the_first(self._near[site], reach, rng)

    def along(self, chain: Chain, site: int) -> tuple[Stops, int]:
        """The chain's stops in either direction, and the site's place among them."""
        stops = chain.stops if self._rng.random() < 0.5 else chain.stops[::-1]
        return stops, stops.index(site)

    def home(self, site: int) -> int:
        """A neighbour, or one of its homes."""
        chain = self.chains.chain_of[other := self.neighbour(site)]
        if chain and self._rng.random() < self._p.shared_home:
            return chain.stops[0 if self._rng.random() < 0.5 else -1]
        return other


Move = Callable[[Picker, Chain, int], Change | None]
"""Draws a change that begins at this site of this chain, if it finds one."""


def relocate(pick: Picker, chain: Chain, site: int) -> Change | None:
    """Put the site beside a neighbour."""
    if not (other := pick.chains.chain_of[near := pick.neighbour(site)]) or near == site:
        return None
    stops, at = pick.along(chain, site)
    rest = stops[:at] + stops[at + 1 :]
    if other is chain:
        rest.insert(rest.index(near), site)
        return [chain], [rest]
    theirs, to = pick.along(other, near)
    return [chain, other], [rest, [*theirs[:to], site, *theirs[to:]]]


def swap(pick: Picker, chain: Chain, site: int) -> Change | None:
    """The site and a neighbour on another chain change places."""
    if not (other := pick.chains.chain_of[near := pick.neighbour(site)]) or other is chain:
        return None
    stops, theirs = chain.stops.copy(), other.stops.copy()
    stops[stops.index(site)], theirs[theirs.index(near)] = near, site
    return [chain, other], [stops, theirs]


def cross(pick: Picker, chain: Chain, site: int) -> Change | None:
    """Link the site to a neighbour, and join the two ends that this leaves loose."""
    if not (other := pick.chains.chain_of[near := pick.neighbour(site)]):
        return None
    stops, at = pick.along(chain, site)
    if other is chain:
        at, to = sorted((at, stops.index(near)))
        return [chain], [stops[: at + 1] + stops[to:at:-1] + stops[to + 1 :]]
    theirs, to = pick.along(other, near)
    return [chain, other], [stops[: at + 1] + theirs[to:], theirs[:to] + stops[at + 1 :]]


def rehome(pick: Picker, chain: Chain, site: int) -> Change | None:
    """Give one end of the chain another home."""
    stops, _ = pick.along(chain, site)
    home = pick.home(stops[1])
    return None if home == stops[0] else ([chain], [[home, *stops[1:]]])


def split(pick: Picker, chain: Chain, site: int) -> Change | None:
    """Cut the chain after the site, and find both loose ends a home."""
    stops, at = pick.along(chain, site)
    head, tail = stops[: at + 1], stops[at + 1 :]
    return [chain], [[*head, pick.home(site)], [pick.home(tail[0]), *tail]]


def detach(pick: Picker, chain: Chain, site: int) -> Change | None:
    """Give the site a chain of its own."""
    rest = [stop for stop in chain.stops if stop != site]
    return [chain], [rest, [pick.home(site), site, pick.home(site)]]


def hang(pick: Picker, chain: Chain, site: int) -> Change | None:
    """Put the site on a spur."""
    if pick.chains.protected[site]:
        return None
    rest, home = [stop for stop in chain.stops if stop != site], pick.home(site)
    return [chain], [rest, [home, site, home]]


def trade(pick: Picker, chain: Chain, site: int) -> Change | None:
    """The site and a neighbour change places, also as the homes of other chains."""
    homed, near = pick.chains.homed, pick.neighbour(site)
    if not (other := pick.chains.chain_of[near]) or not homed[site]:
        return None
    old, instead = [*{chain: 0, other: 0} | dict.fromkeys(homed[site] + homed[near])], {}
    instead[site], instead[near] = near, site
    return old, [[instead.get(stop, stop) for stop in each.stops] for each in old]


def demote(pick: Picker, chain: Chain, site: int) -> Change | None:
    """The site leaves its chain for one that it is a home of, and a site beside it takes over."""
    if not (homed := list(dict.fromkeys(pick.chains.homed[site]))):
        return None
    stops, at = pick.along(chain, site)
    heir = stops[at + 1]
    new = [[heir if stop == site else stop for stop in each.stops] for each in homed]
    lightest = min(range(len(homed)), key=lambda number: homed[number].load)
    new[lightest].insert(1 if homed[lightest].stops[0] == site else -1, site)
    return [chain, *homed], [stops[:at] + stops[at + 1 :], *new]


MOVES: dict[str, Move] = {
    move.__name__: move
    for move in (relocate, swap, cross, rehome, split, detach, hang, trade, demote)
}
