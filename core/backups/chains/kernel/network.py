"""What chains cost, and putting new ones for old."""

import math
from bisect import bisect_left

from trunkline.core.backups.chains.kernel.data import (
    BLUR,
    CHAINS_NOTED,
    COST,
    DEEPEST,
    LIVE,
    LONGEST,
    NEW,
    NONE,
    OLD,
    SITES_NOTED,
    WORK,
    Ground,
    State,
)


def is_spur(st: State, chain: int) -> bool:
    """Whether the chain is a single link."""
    return st.length[chain] == 3 and st.stops[chain][0] == st.stops[chain][2]


def price(ground: Ground, st: State, chain: int, load: float) -> float:
    """What the chain's links cost at this load, less the share BLUR of their spare capacity."""
    stops, links, kinds = st.stops[chain], st.length[chain] - 1, ground.kind
    if links == 2 and stops[0] == stops[2]:
        links, load = 1, 2 * load
    prices, total = ground.prices[bisect_left(ground.loads, load, 0, ground.last_level)], 0j
    for at in range(links):
        total += prices[kinds[stops[at]][stops[at + 1]]]
    return total.real - st.value[BLUR] * total.imag


def replace(ground: Ground, st: State, allowance: float, slack: float) -> bool:
    """Put the NEW chains for the OLD, if that keeps the rules and adds at most `allowance`.

    What they save on the chains above them is hoped to be no more than `slack`.
    """
    tally, weight, change = st.tally, st.weight, 0.0
    for at in range(tally[OLD]):
        change -= st.paid[st.old[at]]
    first, end = tally[LIVE], tally[LIVE] + tally[NEW]
    for at in range(first, end):
        chain, load = st.chains[at], 0.0
        stops = st.stops[chain]
        for place in range(1, st.length[chain] - 1):
            load += weight[stops[place]]
        change += price(ground, st, chain, load)
        tally[WORK] += 2 * st.length[chain]
    if change > allowance + slack:
        return False
    for at in range(first, end):
        if not is_lawful(ground, st, st.chains[at]):
            return False
    change = reprice(ground, st) if exchange(st) else math.inf
    if change > allowance:
        undo(st)
    else:
        keep(st, change)
    forget_notes(st)
    return change <= allowance


def is_lawful(ground: Ground, st: State, chain: int) -> bool:
    """Whether the chain keeps the rules, as far as its own stops show."""
    stops, length = st.stops[chain], st.length[chain]
    if is_spur(st, chain):
        if ground.protected[stops[1]] or st.homed[stops[1]]:
            return False
    elif length > LONGEST + 2 or (ground.two_homes and stops[0] == stops[length - 1]):
        return False
    passes = True
    for at in range(0, length, 2 if length == 3 else 1):
        passes = passes and ground.transit[stops[at]] > 0
    return passes


def exchange(st: State) -> bool:
    """Change the loads. False if a chain then hangs from itself or a spur, or too deep."""
    first, end = st.tally[LIVE], st.tally[LIVE] + st.tally[NEW]
    for at in range(st.tally[OLD]):
        chain = st.old[at]
        if not pass_up(st, chain, -st.load[chain], 3 * DEEPEST):
            return False
        assign(st, chain, NONE)
    for at in range(first, end):
        chain = st.chains[at]
        st.load[chain], st.paid[chain] = 0.0, 0.0
        note_chain(st, chain)
        st.load[chain] = assign(st, chain, chain)
        if not pass_up(st, chain, st.load[chain], DEEPEST):
            return False
    for at in range(first, end):
        chain = st.chains[at]
        for home in (st.stops[chain][0], st.stops[chain][st.length[chain] - 1]):
            if st.chain_of[home] != NONE and is_spur(st, st.chain_of[home]):
                return False
    return True


def assign(st: State, chain: int, to: int) -> float:
    """Enter the chain's sites as lying on `to`. Returns their weight."""
    stops, load = st.stops[chain], 0.0
    for at in range(1, st.length[chain] - 1):
        st.chain_of[stops[at]] = to
        load += st.weight[stops[at]]
    return load


def pass_up(st: State, chain: int, load: float, depth: int) -> bool:
    """Pass half of `load` to each home, and so on up. False if the core is over `depth` away."""
    waiting = rise(st, 0, chain, load, depth)
    while waiting:
        waiting -= 1
        chain, depth = st.rising[waiting], st.rising_depth[waiting] - 1
        if depth < 0:
            return False
        share, stops = st.rising_load[waiting] / 2, st.stops[chain]
        one = weigh_down(st, stops[0], share)
        other = weigh_down(st, stops[st.length[chain] - 1], share)
        if one != NONE:
            waiting = rise(st, waiting, one, 2 * share if one == other else share, depth)
        if other != NONE and other != one:
            waiting = rise(st, waiting, other, share, depth)
    return True


def rise(st: State, waiting: int, chain: int, load: float, depth: int) -> int:
    """Add to the `waiting` chains whose load is to be passed up."""
    st.rising[waiting], st.rising_load[waiting], st.rising_depth[waiting] = chain, load, depth
    return waiting + 1


def weigh_down(st: State, home: int, load: float) -> int:
    """Add to a site's weight, and to the load of its chain, which is returned."""
    chain = st.chain_of[home]
    if chain != NONE:
        note_chain(st, chain)
        st.load[chain] += load
    if not st.is_site_noted[home]:
        st.is_site_noted[home], st.old_weight[home] = 1, st.weight[home]
        st.noted_sites[st.tally[SITES_NOTED]] = home
        st.tally[SITES_NOTED] += 1
    st.weight[home] += load
    return chain


def note_chain(st: State, chain: int) -> None:
    """Remember its load as it was before this move."""
    if not st.is_chain_noted[chain]:
        st.is_chain_noted[chain], st.old_load[chain] = 1, st.load[chain]
        st.noted_chains[st.tally[CHAINS_NOTED]] = chain
        st.tally[CHAINS_NOTED] += 1


def reprice(ground: Ground, st: State) -> float:
    """What the exchange adds to the cost."""
    change = 0.0
    for at in range(st.tally[OLD]):
        change -= st.paid[st.old[at]]
    for at in range(st.tally[CHAINS_NOTED]):
        chain = st.noted_chains[at]
        if st.chain_of[st.stops[chain][1]] == chain:
            st.new_paid[chain] = price(ground, st, chain, st.load[chain])
            change += st.new_paid[chain] - st.paid[chain]
    st.tally[WORK] += 20 + 12 * st.tally[CHAINS_NOTED]
    return change


def undo(st: State) -> None:
    """Take the exchange back."""
    for at in range(st.tally[SITES_NOTED]):
        st.weight[st.noted_sites[at]] = st.old_weight[st.noted_sites[at]]
    for at in range(st.tally[CHAINS_NOTED]):
        st.load[st.noted_chains[at]] = st.old_load[st.noted_chains[at]]
    for at in range(st.tally[LIVE], st.tally[LIVE] + st.tally[NEW]):
        assign(st, st.chains[at], NONE)
    for at in range(st.tally[OLD]):
        assign(st, st.old[at], st.old[at])


def keep(st: State, change: float) -> None:
    """Make the new chains live, and the old ones unused."""
    st.value[COST] += change
    for at in range(st.tally[CHAINS_NOTED]):
        st.paid[st.noted_chains[at]] = st.new_paid[st.noted_chains[at]]
    for at in range(st.tally[LIVE], st.tally[LIVE] + st.tally[NEW]):
        count_homes(st, st.chains[at], 1)
    st.tally[LIVE] += st.tally[NEW]
    for at in range(st.tally[OLD]):
        st.tally[LIVE] -= 1
        gone, last = st.old[at], st.chains[st.tally[LIVE]]
        st.chains[st.rank[gone]], st.chains[st.rank[last]] = last, gone
        st.rank[gone], st.rank[last] = st.rank[last], st.rank[gone]
        count_homes(st, gone, -1)


def count_homes(st: State, chain: int, change: int) -> None:
    """Count its ends at their homes."""
    st.homed[st.stops[chain][0]] += change
    st.homed[st.stops[chain][st.length[chain] - 1]] += change


def forget_notes(st: State) -> None:
    """Ready for the next exchange."""
    for at in range(st.tally[SITES_NOTED]):
        st.is_site_noted[st.noted_sites[at]] = 0
    for at in range(st.tally[CHAINS_NOTED]):
        st.is_chain_noted[st.noted_chains[at]] = 0
    st.tally[SITES_NOTED] = st.tally[CHAINS_NOTED] = 0
