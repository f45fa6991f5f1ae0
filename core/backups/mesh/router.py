"""Routes and backups that fit a mesh's circuits, found for many demands at once.

Each lane has a load in each *state*: the normal one and, with shared backups, every failure. Its
*crowding* in a state grows exponentially with that load, and with how long it has been too high
(the exponential method of multipliers). A lane is charged by the logarithm of 1 plus the sum, so
a unit that overflows costs no more than buying room for it would.
"""

import math
from collections.abc import Iterator

import numpy as np

from trunkline.core.backups.mesh.flow import Singles
from trunkline.core.backups.mesh.paths import Lanes
from trunkline.core.backups.parameters import RouterParameters
from trunkline.core.backups.terrain import Terrain
from trunkline.core.routing.feasibility import Routing
from trunkline.core.support.arrays import Floats, Ints

_LARGEST_EXPONENT, _LARGEST_STEP = 600.0, 12.0
_WORTH_CHECKING = 0.98  # of the present routes' price
_NO_LOAD = 1e-7  # of a lane's capacity
_FIRST_BATCH, _BATCH_GROWTH = 4, 1 / 6


class MeshRouter:
    """A `Router`, for `links` with the circuits that hold these `loads`."""

    def __init__(
        self,
        terrain: Terrain,
        links: Ints,
        loads: Floats,
        p: RouterParameters,
        rng: np.random.Generator,
    ) -> None:
        self._terrain, self._links, self._p, self._rng = terrain, links, p, rng
        demands, costs = terrain.problem.demands, terrain.costs
        self._lanes = lanes = Lanes(terrain.problem, links)
        self._source, self._target = np.array([(d.a, d.b) for d in demands]).T
        self._volume = np.array([demand.volume for demand in demands], np.float32)
        self._gone_in = 1 + lanes.own_failures(self._source, self._target)  # states
        self._is_protected = np.array([demand.protect for demand in demands])
        self._routes, self._backups = np.zeros((2, len(demands), len(lanes.link)), np.float32)
        self._best, self._best_cost = (self._routes, self._backups), (math.inf, math.inf)
        price, size = costs.step(loads, links)
        rate = np.maximum(price, np.median(price) / 2 or 1.0) / size
        self._size, rate = (np.resize(each, len(lanes.link)) for each in (size, rate))
        states = 1 + lanes.failures.shape[1] * terrain.is_shared
        self._failure_ratio = np.where(
            np.arange(states), costs.failure_ratio[lanes.link, None], 1.0
        )
        self._load: Floats = np.zeros(self._failure_ratio.shape)  # in terms of normal load
        self._history = np.full(self._load.shape, -p.first_discount, float)
        self._steepness = p.sharpness / self._size
        self._charge = p.most_toll * rate / self._steepness
        self._least_toll = (p.least_toll * rate + costs.unit[lanes.link]).astype(np.float32)
        self._backup_toll = p.backup_toll if terrain.is_shared else 1.0
        self._work = 0
        self._set_crowding()

    @property
    def work(self) -> int:
        return self._work + self._lanes.work

    def improving(self) -> Iterator[bool]:
        p, done = self._p, 0
        order = np.argsort(-self._volume, kind="stable")[: np.count_nonzero(self._volume)]
        while done < len(order):  # the largest demands first, and few at a time
            count = min(_FIRST_BATCH + int(_BATCH_GROWTH * done), p.batch)
            self._reroute(order[done : done + count])
            done += count
            yield False
        count = min(p.batch * p.batches, len(order))
        for _ in range(math.ceil(p.passes * len(order) / count)):
            self._keep_if_best()
            yield True
            for batch in np.array_split(self._worst_placed(order, count), -(-count // p.batch)):
                self._reroute(batch)
            change = p.pace * (self._load / self._size[:, None] - p.aim)
            self._history += change.clip(-p.most_fall, p.most_rise)
            self._history.clip(-p.most_discount, p.most_surcharge, out=self._history)
            self._set_crowding()

    def _crowding_at(self, load: Floats, lanes: Ints | slice) -> Floats:
        exponent = load * self._steepness[lanes, None] + self._history[lanes] - self._p.sharpness
        return np.asarray(np.exp(np.minimum(exponent, _LARGEST_EXPONENT)))

    def _set_crowding(self) -> None:
        self._crowding = self._crowding_at(self._load, slice(None))
        self._total = 1 + self._crowding.sum(axis=1)

    def _shares(self) -> Singles:
        """By state and lane, the share of the largest toll that a little more load would pay."""
        return np.asarray((self._crowding / self._total[:, None]).T, np.float32)

    def _backed_up(self, routes: Singles, demands: Ints) -> tuple[Singles, Singles]:
        """By demand, the states in which its backup is loaded, and the lanes that it must avoid."""
        cut = self._lanes.cutting(routes, self._source[demands], self._target[demands])
        states = np.zeros((len(cut), self._load.shape[1]), np.float32)
        if self._terrain.is_shared:
            states[:, 1:] = cut
        else:
            states[:] = 1.0
        return states, cut @ self._lanes.failures.T

    def _worst_placed(self, demands: Ints, count: int) -> Ints:
        """Some of the demands at random, the likelier the more they pay and the larger they are."""
        shares = self._shares() * (self._charge * self._steepness).astype(np.float32)
        paid = (self._routes @ shares.sum(axis=0) + self._backups @ shares.max(axis=0))[demands]
        weight = np.where(paid > 0, paid, paid.max() or 1.0) * np.sqrt(self._volume[demands])
        drawn = demands[np.argsort(self._rng.exponential(size=len(demands)) / weight)[:count]]
        self._work += 300 + self._routes.size // 600 + self._load.size // 20
        return self._rng.permutation(drawn)

    def _reroute(self, demands: Ints) -> None:
        """Find each demand's cheapest route, and then backup, as if no other demand moved."""
        routes, backups, shares = self._routes[demands], self._backups[demands], self._shares()
        ends, volume = (self._source[demands], self._target[demands]), self._volume[demands, None]
        sign = 1 - 2 * (routes + backups)  # on its own lanes, what it would save by leaving
        growth = np.expm1(sign * np.minimum(volume * np.float32(self._steepness), _LARGEST_STEP))
        charge, least = sign * np.float32(self._charge), volume * self._least_toll

        def tolls(share: Singles, base: Singles) -> Singles:
            return np.asarray(charge * np.log1p(np.minimum(share, 1.0) * growth) + base)

        def price(route: Singles, backup: Singles, spare: Singles) -> Singles:
            freed = spare if self._terrain.is_shared else 0.0
            return np.asarray((route * (working - freed) + backup * spare).sum(axis=1))

        working = tolls(shares.sum(axis=0), least)
        noise = 1 + self._p.noise * self._rng.random(working.shape, np.float32)
        new_routes = self._lanes.cheapest(working * noise, *ends)
        states, _ = self._backed_up(routes, demands)
        new_states, barred = self._backed_up(new_routes, demands)
        spare = tolls(new_states @ shares, least * self._backup_toll)
        new_backups = self._lanes.cheapest(np.where(barred > 0, np.inf, spare), *ends)
        new_backups *= self._is_protected[demands, None]
        is_whole = new_routes.any(1) & (new_backups.any(1) == self._is_protected[demands])
        before = price(routes, backups, tolls(states @ shares, least * self._backup_toll))
        is_new = routes.sum(axis=1) == 0
        is_better = price(new_routes, new_backups, spare) < _WORTH_CHECKING * before
        further = ((new_routes - routes + self._backup_toll * (new_backups - backups)) * least).sum(
            1
        )
        self._work += 900 + routes.size // 12 + shares.size // 50
        for row in np.flatnonzero(is_whole & (is_better | is_new)).tolist():
            new = new_routes[row], new_backups[row], new_states[row]
            allowance = math.inf if is_new[row] else -float(further[row])
            self._move(demands[row], states[row], *new, allowance)

    def _move(
        self,
        demand: int,
        states: Singles,
        route: Singles,
        backup: Singles,
        new_states: Singles,
        allowance: float,
    ) -> None:
        """Put the demand on these routes if, as the loads are now, that adds less in charges."""
        old_route, old_backup = self._routes[demand], self._backups[demand]
        lanes = (route + backup + old_route + old_backup).nonzero()[0]
        freed = float(self._terrain.is_shared)
        change = (backup - freed * route)[lanes, None] * new_states + (route - old_route)[
            lanes, None
        ]
        change -= (old_backup - freed * old_route)[lanes, None] * states
        if freed and len(gone := self._gone_in[demand]):
            change[:, gone] = 0.0
        load = self._load[lanes] + self._volume[demand] * change * self._failure_ratio[lanes]
        crowding = self._crowding_at(load, lanes)
        total = 1 + crowding.sum(axis=1)
        self._work += 110 + load.size // 40
        if np.log(total / self._total[lanes]) @ self._charge[lanes] < allowance:
            self._load[lanes], self._crowding[lanes], self._total[lanes] = load, crowding, total
            self._routes[demand], self._backups[demand] = route, backup

    def _keep_if_best(self) -> None:
        """Designs with fewer demands left out, or links that cannot hold their load, come first."""
        peak = self._load.max(axis=1)
        peak = np.where(peak > _NO_LOAD * self._size, peak, 0.0).reshape(-1, len(self._links))
        prices = self._terrain.costs.price(peak.max(axis=0), self._links)
        faults = np.isinf(prices).sum() - np.count_nonzero(self._routes.any(axis=1))
        if (cost := (faults, prices[np.isfinite(prices)].sum())) < self._best_cost:
            self._best, self._best_cost = (self._routes.copy(), self._backups.copy()), cost
        self._work += 600 + self._routes.size // 400

    def routing(self) -> Routing:
        self._work += 30 * len(self._source)
        return Routing(*(self._lanes.in_order(each, self._source) for each in self._best))
