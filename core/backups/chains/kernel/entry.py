"""What a sketch of chains calls."""

import math
from bisect import bisect_left

from trunkline.core.backups.chains.kernel.data import (
    BLUR,
    COST,
    LIVE,
    MOVES,
    NEW,
    OLD,
    SCALE,
    WORK,
    Ground,
    State,
    Tuning,
)
from trunkline.core.backups.chains.kernel.moves import draw, single
from trunkline.core.backups.chains.kernel.network import price, replace
from trunkline.core.support.achieved import count_try
from trunkline.core.support.chance import uniform

LAST_MOVE = len(MOVES) - 1
MOVE_WORK = 16


def attach(ground: Ground, st: State, home: int, site: int, other_home: int) -> None:
    """Give a site that is on no chain one of its own, between two sites of the core."""
    st.tally[OLD] = st.tally[NEW] = 0
    single(st, home, site, other_home)
    replace(ground, st, 1e300, 0.0)


def blur(ground: Ground, st: State, share: float) -> None:
    """From now on this share of what spare capacity costs is not charged."""
    st.value[BLUR], st.value[COST] = share, 0.0
    for rank in range(st.tally[LIVE]):
        chain = st.chains[rank]
        st.paid[chain] = price(ground, st, chain, st.load[chain])
        st.value[COST] += st.paid[chain]
    st.tally[WORK] += 8 * st.tally[LIVE]


def anneal(ground: Ground, st: State, p: Tuning, moves: int, heat: float) -> None:
    """Try so many moves. `heat` is a share of SCALE, the price of a typical link."""
    tally, value = st.tally, st.value
    for _ in range(moves):
        cost, began = value[COST], tally[WORK]
        move = bisect_left(ground.odds, uniform(st), 0, LAST_MOVE)
        site = ground.sites[int(uniform(st) * ground.site_count)]
        chain = st.chain_of[site]
        tally[OLD], tally[NEW], tally[WORK], is_made = 0, 0, began + MOVE_WORK, False
        draw(ground, st, p, move, site)
        if tally[OLD]:
            dearness = st.paid[chain] / (st.length[chain] - 1) / value[SCALE] or 1.0
            scale = value[SCALE] * math.pow(dearness, p.size_power)
            is_made = replace(ground, st, -heat * scale * math.log(uniform(st)), p.slack * scale)
        count_try(st.counts, move, is_made, cost - value[COST], tally[WORK] - began)
