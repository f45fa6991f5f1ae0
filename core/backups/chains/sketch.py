"""A network of chains, as a sketch that can be cooled."""

from collections.abc import Iterator
from random import Random
from statistics import median

import numpy as np

from trunkline.core.backups.chains.moves import MOVES, Picker
from trunkline.core.backups.chains.network import Chains
from trunkline.core.backups.chains.router import ChainRouter
from trunkline.core.backups.parameters import ChainParameters
from trunkline.core.backups.terrain import Terrain
from trunkline.core.support.arrays import Floats

_FEWEST_CORE_SITES = 3  # so that each two have a way round
_MOVE_WORK, _WORK_PER_CELL = 16, 0.1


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


class ChainSketch:
    """A `Sketch`. At first each site has a chain to itself, from two sites of the `core`."""

    def __init__(self, terrain: Terrain, core: list[int], p: ChainParameters, rng: Random) -> None:
        self._terrain, self._core, self._p, self._rng = terrain, core, p, rng
        prices, traffic = terrain.prices, _weights(terrain)
        self._sites = [site for site in np.flatnonzero(traffic).tolist() if site not in core]
        typical = float(np.median(traffic[self._sites]))
        self._chains = chains = Chains(
            traffic.tolist(),
            terrain.transit,
            (terrain.protected.sum(axis=1) > 0).tolist(),
            prices.kind.tolist(),
            prices.loads.tolist(),
            two_homes=terrain.problem.disjoint == "site",
        )
        self._pick = Picker(chains, terrain.neighbours(typical), p, rng)
        chains.use_prices(prices.price.tolist())
        homes = terrain.prices_at(typical)[:, core].argsort(axis=1, kind="stable").tolist()
        for site in self._sites:
            chains.replace([], [[core[homes[site][0]], site, core[homes[site][1]]]], np.inf)
        self._scale, self._turns = 1.0, iter(self._sites)

    @property
    def cost(self) -> float:
        """That of the chains. The links within the core are not counted."""
        return self._chains.cost

    @property
    def work(self) -> int:
        return self._chains.work

    def begin_stage(self, progress: float) -> None:
        """Early on, spare capacity is partly free, which lets a larger circuit begin to fill."""
        chains, p, prices = self._chains, self._p, self._terrain.prices
        blur = p.blur * (1 - progress)
        fill = prices.loads[:, None] / self._terrain.step_sizes
        blurred = prices.price * (1 - blur + blur * fill)
        chains.use_prices(blurred.tolist())
        paid = [chain.price / (len(chain.stops) - 1) for chain in chains.all() if chain.price]
        self._scale, self._turns = median(paid or [1.0]), self._sites_in_turn()
        chains.work += int(_WORK_PER_CELL * blurred.size) + 5 * len(self._sites)

    def _sites_in_turn(self) -> Iterator[int]:
        homed, focus = self._chains.homed, self._p.hub_focus
        weights = [1 + focus * len(homed[site]) ** 0.5 for site in self._sites]
        while True:
            yield from self._rng.choices(self._sites, weights, k=len(weights))

    def attempt(self, move: str, allowance: float) -> bool:
        chains, p = self._chains, self._p
        chains.work += _MOVE_WORK
        chain = chains.chain_of[site := next(self._turns)]
        if not chain or not (change := MOVES[move](self._pick, chain, site)):
            return False
        price = chain.price / (len(chain.stops) - 1) or self._scale
        scale = self._scale * (price / self._scale) ** p.size_power
        new = [stops for stops in change[1] if len(stops) > 2]
        return chains.replace(change[0], new, allowance * scale, p.slack * scale)

    def router(self) -> ChainRouter:
        return ChainRouter(self._terrain, self._chains, self._core, self._p)


def _weights(terrain: Terrain) -> Floats:
    """What each site's traffic asks of both ends of its chain. Without a backup it takes one."""
    traffic, protected = terrain.traffic.sum(axis=1), terrain.protected.sum(axis=1)
    return np.asarray(np.maximum(traffic, terrain.failure_ratio * (traffic + protected)) / 2)
