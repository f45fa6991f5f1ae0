"""The changes that are tried on chains. Each lists the OLD chains that go, and the NEW that come.

To add one, write it here, name it in `MOVES`, call it in `draw`, and weigh it in `parameters`.
"""

from trunkline.core.backups.chains.kernel.data import (
    CROSS,
    DETACH,
    LIVE,
    NEW,
    NONE,
    OLD,
    REHOME,
    RELOCATE,
    SWAP,
    Ground,
    State,
    Tuning,
)
from trunkline.core.backups.chains.kernel.picking import (
    neighbour,
    new_home,
    place_of,
    reverse,
    turn,
)
from trunkline.core.support.chance import uniform


def give_up(st: State, chain: int) -> None:
    """The chain goes."""
    st.old[st.tally[OLD]] = chain
    st.tally[OLD] += 1


def splice(st: State, head: int, end: int, middle: int, tail: int, start: int) -> int:
    """A new chain: the stops of `head` before `end`, any `middle`, and `tail`'s from `start` on.

    Without a site between its homes it counts as none.
    """
    chain = st.chains[st.tally[LIVE] + st.tally[NEW]]
    stops, source = st.stops[chain], st.stops[head]
    for at in range(end):
        stops[at] = source[at]
    if middle != NONE:
        stops[end] = middle
        end += 1
    source = st.stops[tail]
    for at in range(start, st.length[tail]):
        stops[end] = source[at]
        end += 1
    st.length[chain] = end
    st.tally[NEW] += end > 2
    return chain


def renew(st: State, chain: int) -> int:
    """Put a copy for the chain, which may then be changed."""
    give_up(st, chain)
    return splice(st, chain, 0, NONE, chain, 0)


def single(st: State, home: int, site: int, other_home: int) -> None:
    """A new chain of one site."""
    chain = st.chains[st.tally[LIVE] + st.tally[NEW]]
    stops, st.length[chain] = st.stops[chain], 3
    stops[0], stops[1], stops[2] = home, site, other_home
    st.tally[NEW] += 1


def take_out(st: State, chain: int, at: int, instead: int) -> None:
    """The chain goes on without one stop, and with any site `instead`."""
    give_up(st, chain)
    splice(st, chain, at, instead, chain, at + 1)


def relocate(st: State, chain: int, at: int, other: int, to: int) -> None:
    """Put the site beside a neighbour."""
    if other != chain:
        take_out(st, chain, at, NONE)
        give_up(st, other)
        splice(st, other, to, st.stops[chain][at], other, to)
    else:
        stops, first, last = st.stops[renew(st, chain)], min(at, to), max(at, to)
        reverse(stops, first + (at < to), last - (at > to))
        reverse(stops, first, last)


def swap(st: State, chain: int, at: int, other: int, to: int) -> None:
    """The site and a neighbour on another chain change places."""
    if other != chain:
        take_out(st, chain, at, st.stops[other][to])
        take_out(st, other, to, st.stops[chain][at])


def cross(st: State, chain: int, at: int, other: int, to: int) -> None:
    """Link the site to a neighbour, and join the two ends that this leaves loose."""
    if other != chain:
        give_up(st, chain)
        give_up(st, other)
        splice(st, chain, at + 1, NONE, other, to)
        splice(st, other, to, NONE, chain, at + 1)
    else:
        reverse(st.stops[renew(st, chain)], min(at, to) + 1, max(at, to))


def rehome(ground: Ground, st: State, p: Tuning, chain: int) -> None:
    """Give one end of the chain another home."""
    home = new_home(ground, st, p, st.stops[chain][1])
    if home != st.stops[chain][0]:
        take_out(st, chain, 0, home)


def detach(ground: Ground, st: State, p: Tuning, chain: int, at: int) -> None:
    """Give the site a chain of its own: if it needs no backups, mostly a spur."""
    site = st.stops[chain][at]
    home = other_home = new_home(ground, st, p, site)
    if ground.protected[site] or uniform(st) > p.spur_chance:
        other_home = new_home(ground, st, p, site)
    single(st, home, site, other_home)
    take_out(st, chain, at, NONE)


def draw(ground: Ground, st: State, p: Tuning, move: int, site: int) -> None:
    """List a change of this kind that begins at the site, if one is found."""
    chain = st.chain_of[site]
    turn(st, chain)
    if move == REHOME:
        rehome(ground, st, p, chain)
        return
    if move == DETACH:
        detach(ground, st, p, chain, place_of(st, site))
        return
    near = neighbour(ground, st, p, site)
    other = st.chain_of[near]
    if other == NONE or near == site:
        return
    turn(st, other)
    at, to = place_of(st, site), place_of(st, near)
    if move == RELOCATE:
        relocate(st, chain, at, other, to)
    elif move == SWAP:
        swap(st, chain, at, other, to)
    elif move == CROSS:
        cross(st, chain, at, other, to)
