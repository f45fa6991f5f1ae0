"""The kernel's data for a problem."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from trunkline.core.backups.chains.kernel.data import (
    DEEPEST,
    LONGEST,
    MOVES,
    NONE,
    TALLIES,
    VALUES,
    Ground,
    State,
)
from trunkline.core.backups.parameters import ChainParameters
from trunkline.core.backups.terrain import Terrain
from trunkline.core.support.achieved import no_counts
from trunkline.core.support.arrays import Floats
from trunkline.core.support.chance import SEED


def own_weights(terrain: Terrain) -> Floats:
    """What each site's traffic asks of both ends of its chain. Without a backup it takes one."""
    traffic, protected = terrain.traffic.sum(axis=1), terrain.protected.sum(axis=1)
    return np.asarray(np.maximum(traffic, terrain.failure_ratio * (traffic + protected)) / 2)


def build_ground(terrain: Terrain, sites: list[int], typical: float, p: ChainParameters) -> Ground:
    """For chains of these `sites`, whose neighbours are those cheapest at a `typical` load."""
    prices, near = terrain.prices, terrain.neighbours(typical)
    spare = 1 - prices.loads[:, None] / terrain.step_sizes
    widest, weights = max(map(len, near)), [p.weights[move] for move in MOVES]
    return Ground(
        site_count=len(sites),
        sites=sites,
        transit=list(map(int, terrain.transit)),
        protected=terrain.protected.any(axis=1).astype(int).tolist(),
        two_homes=terrain.problem.disjoint == "site",
        last_level=len(prices.loads) - 1,
        loads=prices.loads.tolist(),
        kind=prices.kind.tolist(),
        prices=(prices.price * (1 + 1j * spare)).tolist(),
        near=[row + [NONE] * (widest - len(row)) for row in near],
        near_count=list(map(len, near)),
        odds=[total / sum(weights) for total in accumulate(weights)],
    )


def build_state(weights: Sequence[float], seed: int) -> State:
    """No chains yet, among sites with these weights of their own."""
    sites = len(weights)
    chains = sites + 2
    width, stack = 2 * min(sites, LONGEST) + 4, 3 * DEEPEST + 2
    state = State(
        tally=[0] * TALLIES,
        value=[0.0] * VALUES,
        counts=no_counts(MOVES),
        chains=list(range(chains)),
        rank=list(range(chains)),
        stops=[[NONE] * width for _ in range(chains)],
        length=[0] * chains,
        load=[0.0] * chains,
        paid=[0.0] * chains,
        chain_of=[NONE] * sites,
        homed=[0] * sites,
        weight=list(weights),
        old=[NONE] * 2,
        noted_sites=[NONE] * sites,
        is_site_noted=[0] * sites,
        old_weight=[0.0] * sites,
        noted_chains=[NONE] * chains,
        is_chain_noted=[0] * chains,
        old_load=[0.0] * chains,
        new_paid=[0.0] * chains,
        rising=[NONE] * stack,
        rising_load=[0.0] * stack,
        rising_depth=[0] * stack,
    )
    state.tally[SEED] = seed
    return state
