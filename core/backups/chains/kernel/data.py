"""A network of chains, without any routes, as flat data.

A few *core* sites are all joined. Every other site lies on one *chain*: a row of sites whose ends
are linked to two *homes*, on the core or on other chains. A chain's *stops* are its sites in order,
between its homes. All of its traffic is taken to go to the core. A chain that is cut at one end
sends everything to the other, so its links are sized for the whole of its load. It passes half
of that load to each home.

A chain of one site with the same home at both ends is a *spur*: one link for both halves.
"""

from typing import NamedTuple

Ints = list[int]
Floats = list[float]

NONE = -1

# State.tally. The first is the seed.
WORK, LIVE, OLD, NEW, SITES_NOTED, CHAINS_NOTED = range(1, TALLIES := 7)
# State.value
COST, BLUR, SCALE = range(VALUES := 3)
MOVES = "relocate", "swap", "cross", "rehome", "detach"
RELOCATE, SWAP, CROSS, REHOME, DETACH = range(len(MOVES))

DEEPEST = 5  # chains from a site to the core, when it is laid
LONGEST = 100  # sites on a chain


class Tuning(NamedTuple):
    """The kernel's parameters, as a tuple since numba takes no dataclass."""

    slack: float = 0.3  # of a link's price: what a move may hope to save on the chains above
    size_power: float = 0.5  # a move of dearer links is hotter, by this power of their price
    reach: float = 5.0  # the mean rank of the neighbour that a move picks
    far_chance: float = 0.15  # that it looks `far_reach` times as far
    far_reach: float = 5.0
    shared_home: float = 0.8  # the chance that a new home is a neighbour's, and not the neighbour
    spur_chance: float = 0.67  # that a site without backups is detached on a single link


class Ground(NamedTuple):
    """What never changes. A link costs `prices[level][kind[a][b]]`, at the first of `loads` to fit.

    A site that is not `transit` has a chain to itself, and is no home. One that is not `protected`
    may be on a spur, and is then no home either.
    """

    site_count: int
    sites: Ints  # those on chains
    transit: Ints
    protected: Ints
    two_homes: bool  # whether the homes of a chain must differ
    last_level: int
    loads: Floats
    kind: list[Ints]
    prices: list[list[complex]]  # and as imaginary, the part paid for capacity beyond the load
    near: list[Ints]  # by site: others, the cheapest to reach first
    near_count: Ints
    odds: Floats  # the chances of the moves, summed up to each


class State(NamedTuple):
    """The network, the move under trial, and how to take that back."""

    tally: Ints
    value: Floats
    counts: Floats
    chains: Ints  # first those that are LIVE, then the NEW of this move, then unused ones
    rank: Ints  # each chain's place in `chains`
    stops: list[Ints]
    length: Ints
    load: Floats
    paid: Floats
    chain_of: Ints  # by site
    homed: Ints  # by site: how many ends of chains it is the home of
    weight: Floats  # by site: its own traffic, and what those chains pass to it
    old: Ints  # the chains that this move replaces
    noted_sites: Ints  # those whose weights it has changed
    is_site_noted: Ints
    old_weight: Floats
    noted_chains: Ints  # and those whose loads it has
    is_chain_noted: Ints
    old_load: Floats
    new_paid: Floats
    rising: Ints  # a stack of chains whose load has yet to be passed up
    rising_load: Floats
    rising_depth: Ints
