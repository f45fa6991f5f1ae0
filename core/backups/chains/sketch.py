"""A network of chains, as a sketch that can be cooled."""

from functools import cached_property
from random import Random
from statistics import median
from types import ModuleType
from typing import Any

import numpy as np

from trunkline.core.backups.chains.build import build_ground, build_state, own_weights
from trunkline.core.backups.chains.kernel import entry
from trunkline.core.backups.chains.kernel.data import COST, LIVE, MOVES, SCALE, WORK, Ground
from trunkline.core.backups.chains.router import Chain, ChainRouter
from trunkline.core.backups.parameters import ChainParameters
from trunkline.core.backups.terrain import Terrain
from trunkline.core.support.achieved import Achieved, achieved_by
from trunkline.core.support.chance import SEEDS

_FEWEST_CORE_SITES = 3  # so that each two have a way round
_MOVES_AT_A_TIME = 200


def core_of(terrain: Terrain, p: ChainParameters) -> list[int]:
    """The busiest sites, if most traffic begins or ends there; otherwise none."""
    traffic = terrain.traffic.sum(axis=1)
    ranked = [
        site for site in np.argsort(-traffic, kind="stable").tolist() if terrain.transit[site]
    ]
    busy = int((traffic[ranked] >= p.core_traffic * np.median(traffic[traffic > 0])).sum())
    core = ranked[: min(max(busy, _FEWEST_CORE_SITES), p.most_core_sites)]
    others = np.delete(np.arange(len(traffic)), core)
    elsewhere = terrain.traffic[np.ix_(others, others)].sum() / traffic.sum()
    is_few = _FEWEST_CORE_SITES <= len(core) < traffic[others].astype(bool).sum() / 2
    return core if is_few and elsewhere <= 1 - p.core_share else []


class Region:
    """What all sketches of chains around one `core` share."""

    def __init__(self, terrain: Terrain, core: list[int], p: ChainParameters) -> None:
        self.terrain, self.core, self.p = terrain, core, p
        self.weights = own_weights(terrain)
        self.sites = [site for site in np.flatnonzero(self.weights).tolist() if site not in core]
        self._typical = float(np.median(self.weights[self.sites]))
        self._handle: Any = None

    @cached_property
    def ground(self) -> Ground:
        """As the kernel takes it."""
        return build_ground(self.terrain, self.sites, self._typical, self.p)

    def handle(self, compiled: ModuleType) -> Any:
        """The ground, for numba."""
        self._handle = self._handle or compiled.Handle(self.ground)
        return self._handle

    @cached_property
    def homes(self) -> list[list[int]]:
        """For each site, the two of the core that are cheapest to reach."""
        order = self.terrain.prices_at(self._typical)[:, self.core].argsort(axis=1, kind="stable")
        return list(np.array(self.core)[order[:, :2]].tolist())


class ChainSketch:
    """A `Sketch`. At first each site has a chain to itself, from two sites of the core."""

    def __init__(self, region: Region, rng: Random) -> None:
        self._region, self._p, self.is_compiled = region, region.p, False
        self._state = build_state(region.weights.tolist(), rng.randint(1, SEEDS))
        for site in region.sites:
            home, other_home = region.homes[site]
            entry.attach(region.ground, self._state, home, site, other_home)
        # What the kernel is called with: the data itself, or under numba its handles.
        self._kernel: Any = entry
        self._args: tuple[Any, Any, Any] = region.ground, self._state, region.p.tuning

    def use_compiled(self, compiled: ModuleType) -> None:
        state, tuning = compiled.Handle(self._state), compiled.Handle(self._p.tuning)
        self._args, self._state = (self._region.handle(compiled), state, tuning), state.data
        self._kernel, self.is_compiled = compiled.compiled_kernel().chains, True

    @property
    def cost(self) -> float:
        """That of the chains. The links within the core are not counted."""
        return float(self._state.value[COST])

    @property
    def work(self) -> int:
        return int(self._state.tally[WORK])

    @property
    def counts(self) -> dict[str, Achieved]:
        return achieved_by(MOVES, self._state.counts)

    def begin_stage(self, progress: float) -> None:
        """Early on, spare capacity is partly free, which lets a larger circuit begin to fill."""
        st = self._state
        self._kernel.blur(*self._args[:2], self._p.blur * (1 - progress))
        paid = [st.paid[chain] / (st.length[chain] - 1) for chain in st.chains[: st.tally[LIVE]]]
        st.value[SCALE] = median([price for price in paid if price] or [1.0])

    def anneal(self, heat: float) -> None:
        self._kernel.anneal(*self._args, _MOVES_AT_A_TIME, heat)

    def chains(self) -> list[Chain]:
        """As they are now."""
        st = self._state
        return [
            Chain(tuple(map(int, st.stops[chain][: st.length[chain]])), float(st.load[chain]))
            for chain in st.chains[: st.tally[LIVE]]
        ]

    def router(self) -> ChainRouter:
        return ChainRouter(self._region.terrain, self.chains(), self._region.core, self._p)
