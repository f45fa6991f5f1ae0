"""The random choices that moves are made of."""

import math

from trunkline.core.backups.chains.kernel.data import NONE, Ground, Ints, State, Tuning
from trunkline.core.support.chance import uniform


def neighbour(ground: Ground, st: State, p: Tuning, site: int) -> int:
    """A site that is cheap to reach."""
    reach = p.reach * p.far_reach if uniform(st) < p.far_chance else p.reach
    return ground.near[site][int(-reach * math.log(uniform(st))) % ground.near_count[site]]


def new_home(ground: Ground, st: State, p: Tuning, site: int) -> int:
    """A neighbour, or one of its homes."""
    near, draw = neighbour(ground, st, p, site), uniform(st)
    chain = st.chain_of[near]
    if chain == NONE or draw >= p.shared_home:
        return near
    return st.stops[chain][(st.length[chain] - 1) * (2 * draw < p.shared_home)]


def turn(st: State, chain: int) -> None:
    """Have the chain's stops run in either direction, which changes nothing else."""
    if uniform(st) < 0.5:
        reverse(st.stops[chain], 0, st.length[chain] - 1)


def place_of(st: State, site: int) -> int:
    """Among the stops of its chain."""
    stops, at = st.stops[st.chain_of[site]], 1
    while stops[at] != site:
        at += 1
    return at


def reverse(stops: Ints, first: int, last: int) -> None:
    """Turn round those from one place to another."""
    while first < last:
        stops[first], stops[last] = stops[last], stops[first]
        first, last = first + 1, last - 1
