"""Which kind of sketch suits a problem, if any does."""

from collections.abc import Callable, Sequence
from functools import partial
from random import Random
from typing import NamedTuple

import numpy as np

from trunkline.core.backups.chains.sketch import ChainSketch, Region, core_of
from trunkline.core.backups.cooling import Sketch
from trunkline.core.backups.mesh.sizes import Sizes
from trunkline.core.backups.mesh.sketch import MeshSketch
from trunkline.core.backups.mesh.starts import hub_counts
from trunkline.core.backups.parameters import BackupParameters, MeshParameters, Schedule
from trunkline.core.backups.terrain import Terrain
from trunkline.core.pricing.cost_table import CostTable
from trunkline.core.problem import Problem
from trunkline.core.routing.rules import allowed_links, risk_groups
from trunkline.core.routing.ways import ways_of

Starts = Sequence[Callable[[], Sketch]]


class Kind(NamedTuple):
    """`starts` gives the makers of one round's trials."""

    problem: Problem
    schedule: Schedule
    starts: Callable[[Random], Starts]


def kind_for(problem: Problem, costs: CostTable, p: BackupParameters) -> Kind | None:
    """Chains where traffic goes to a few sites, and otherwise a mesh."""
    if not _can_be_sketched(problem, p):
        return None
    terrain = Terrain(problem, costs)
    if core := core_of(terrain, p.chains):
        chains = partial(ChainSketch, Region(terrain, core, p.chains))
        return Kind(problem, p.chains.schedule, lambda rng: [partial(chains, rng)])
    if len(problem.sites) > p.mesh.most_sites:
        return None
    sizes = Sizes(terrain)
    if terrain.traffic.sum(axis=1).mean() > p.mesh.most_circuits * sizes.capacity[sizes.usual]:
        return None
    offered = sizes.price[sizes.usual][terrain.prices.link >= 0]
    if np.median(offered) > p.mesh.most_price_spread * sizes.link_price:
        return None
    return Kind(problem, p.mesh.schedule, partial(_meshes, terrain, sizes, p.mesh))


def _meshes(terrain: Terrain, sizes: Sizes, p: MeshParameters, rng: Random) -> Starts:
    counts = hub_counts(terrain, sizes, p, rng)
    return [partial(MeshSketch, terrain, sizes, hubs, p, rng) for hubs in counts]


def _can_be_sketched(problem: Problem, p: BackupParameters) -> bool:
    """Whether there are links enough to choose among, and few rules that sketches cannot see."""
    sites, demands = len(problem.sites), problem.demands
    if sites < p.fewest_sites or ways_of(problem).one_way or any(d.routes for d in demands):
        return False
    protected = sum(demand.volume for demand in demands if demand.protect)
    links = np.count_nonzero(allowed_links(problem))
    at_risk = {link for group in risk_groups(problem).values() for link in group}
    return bool(
        protected > p.least_protected * problem.traffic
        and links >= p.least_links * sites
        and len(at_risk) <= p.most_at_risk * links
    )
