"""One round of steps: Adam's rule (Kingma and Ba, 2015), and the mean of its later points."""

from collections.abc import Generator
from typing import Any, NamedTuple

import numpy as np

from trunkline.core.bounds.dual import SCALED, Multipliers
from trunkline.core.bounds.failures import share_kept
from trunkline.core.bounds.network import Network
from trunkline.core.bounds.parameters import Steps
from trunkline.core.bounds.steps.cuts import RowCuts
from trunkline.core.bounds.steps.flows import RowFlows
from trunkline.core.bounds.steps.rows import Rows, Singles
from trunkline.core.support.arrays import Bools, Floats

_STEP_CELLS = 50_000  # what any step costs, in the time of as many cells


class Solution(NamedTuple):
    """Multipliers, and the shares of rows and of the sites' states that go with them."""

    point: Multipliers
    rows: Rows
    states: Floats | float = 0.0


class Ascent:
    """`pace` is about the share of a link's price by which one step may change what it earns."""

    def __init__(
        self,
        network: Network,
        start: Solution,
        forced: Bools,
        pace: float,
        tuning: Steps,
        kernel: Any,
    ) -> None:
        self._network, self._start, self._pace, self._tuning = network, start, pace, tuning
        point, rows, self._states = start
        cost = network.levels.cost(rows.link, rows.level)
        held = rows.mass + 1e-3
        money = float(cost @ held / held.sum()) or network.typical_price
        self._cost = (cost / money).astype(np.float32)
        self._scale = np.maximum(self._cost, 0.05)
        starts = np.diff(rows.link, prepend=-1) > 0
        self._first, self._link = np.flatnonzero(starts), np.cumsum(starts) - 1
        self._unleased = np.where(forced[rows.link[starts]], np.inf, 0).astype(np.float32)
        self._softness = pace * tuning.level_softness * self._scale
        self._link_softness = np.minimum.reduceat(self._softness, self._first)
        self._leaning = rows.mass.astype(np.float32)
        self._flows = RowFlows(network, point, rows, money, tuning, kernel)
        self.cuts = RowCuts(network, point.pool, rows, kernel)
        rate = money / network.typical_load
        blocks = [(point.potentials, rate), (point.prices, money)]
        if point.tolls is not None and point.rents is not None:
            blocks += [(point.tolls, rate), (point.rents, money)]
            self._counts = self._counts_at_sites()
            self._own = (point.commodities.own / network.typical_load).astype(np.float32)
        self._units = [unit for _, unit in blocks]
        self._shapes = [block.shape for block, _ in blocks]
        self._at = np.concatenate(
            [(block / unit).ravel() for block, unit in blocks], dtype=np.float32
        )
        self._slope, self._momentum, self._square, self._step, self._least = np.zeros(
            (5, len(self._at)), np.float32
        )
        self._values, self._slopes = self._blocks(self._at), self._blocks(self._slope)
        self._set_steps(held.astype(np.float32))
        cells = _STEP_CELLS + self._flows.work + self.cuts.work + 2 * len(self._at)
        self.work = cells * (1 + bool(point.transit))

    def _blocks(self, vector: Singles) -> list[Singles]:
        """Views of the potentials, the prices, and perhaps the tolls and the rents."""
        ends = np.cumsum([np.prod(shape) for shape in self._shapes])[:-1]
        return list(map(np.reshape, np.split(vector, ends), self._shapes))

    def _counts_at_sites(self) -> Singles:
        """By rent and row, how much of what the rent is for the row brings."""
        network, (point, rows, _) = self._network, self._start
        assert point.transit
        levels = network.levels
        capacity = levels.free[rows.link] + levels.size[levels.kind[rows.link], rows.level]
        counts = np.zeros((network.sites, 3, len(capacity)), np.float32)
        for end in (network.a[rows.link], network.b[rows.link]):
            counts[end, :, np.arange(len(capacity))] = point.transit.counts(end, capacity)
        return counts.reshape(-1, len(capacity))

    def _set_steps(self, mass: Singles) -> None:
        """Each multiplier moves by its share of what the rows in use cost.

        Potentials that are already far apart move further, or they would never arrive.
        """
        volume, spent = self._flows.volume, float(mass @ self._scale)
        rate = spent / float(mass @ np.minimum(self._flows.capacity, volume.sum()))
        typical = float(volume @ volume / volume.sum())
        step = rate * (typical / volume) ** self._tuning.volume_power
        step += self._tuning.range_speed * np.ptp(self._values[0], axis=0)
        step = np.minimum(step, 10 * spent / mass.sum() / volume)
        self._sharpness = (volume / (step * self._pace)).astype(np.float32)
        steps, least = self._blocks(self._step), self._blocks(self._least)
        steps[0][:], steps[1][:] = (
            step,
            self._tuning.price_speed * self.cuts.scales(mass, self._scale),
        )
        self._least[:], least[0][:] = 1.0, volume
        if len(steps) > 2:
            met, paid = self._counts @ mass, self._counts**2 @ (mass / self._scale)
            steps[2][:], least[2][:] = self._tuning.toll_speed * step, volume
            steps[3][:] = ((met + 1e-9) / (paid + 1e-9)).reshape(-1, 3)
        self._step *= self._pace
        self._least[:] = np.maximum(self._least * self._tuning.least_slope, 1e-15) ** 2

    def run(self, steps: int) -> Generator[int, None, Solution]:
        """Take the steps, yielding the work of each."""
        point, rows, _ = self._start
        total, masses, noted = np.zeros(len(self._at)), np.zeros(len(rows.link)), 0
        for step in range(steps):
            note = step >= min(steps * self._tuning.warm_up, steps - 1)
            mass = self._find_slopes(note)
            self._move(step)
            if note:
                total += self._at
                masses += mass
                noted += 1
            yield self.work
        blocks = zip(SCALED, self._blocks(total / noted), self._units, strict=False)
        means: dict[str, Any] = {name: block * unit for name, block, unit in blocks}
        point = point._replace(**means)
        rows = rows._replace(mass=masses / noted, threshold=self._flows.thresholds)
        return Solution(point, rows, self._states)

    def _find_slopes(self, note: bool) -> Singles:
        potentials, prices, *more = self._values
        tolls, passing = (more[0], self._slopes[2]) if more else (potentials[:0], potentials[:0])
        pace = self._pace * self._scale
        gain = self._flows.gains(potentials, tolls, self._sharpness, pace)
        kept = self._share_kept(gain, potentials, tolls)
        net = self._cost - gain * kept
        net -= self.cuts.rewards(prices, self._tuning.pointing_softness * pace)
        if more:
            net -= more[1].ravel() @ self._counts
        mass = self._masses(net)
        # The more that is to be delivered, the more of their gains the rows keep. Where they keep
        # little, that slope leads to delivering nothing, so they just count as smaller.
        excused, carrying = float(mass @ (1 - kept) ** 2), mass * kept**2
        if excused > self._tuning.most_excused:
            excused, carrying = 0.0, mass * kept
        self._flows.slopes(carrying, 1 - excused, self._slopes[0], passing)
        self.cuts.slopes(mass, self._slopes[1], note)
        if more:
            passing += excused * self._own
            self._transit_slopes(mass)
        return mass

    def _share_kept(self, gain: Singles, potentials: Singles, tolls: Singles) -> Singles:
        """What the failure of the best link leaves of each row's gain, as in the dual."""
        if not self._network.reroutes_all:
            return np.ones_like(gain)
        charged = np.vdot(tolls, self._own) if len(tolls) else 0.0
        return share_kept(gain, max(float(np.vdot(potentials, self._flows.supply) - charged), 1e-9))

    def _masses(self, net: Singles) -> Singles:
        """A soft choice of each link's level, which leans to the shares of the last steps."""
        first, leaning, tuning = self._first, self._leaning, self._tuning
        least = np.minimum(np.minimum.reduceat(net, first), self._unleased)
        weight = _odds(net - least[self._link], self._softness) * (leaning + tuning.least_leaning)
        unleased = np.maximum(1 - np.add.reduceat(leaning, first), 0) + tuning.least_leaning
        unleased *= _odds(self._unleased - least, self._link_softness)
        mass: Singles = weight / (np.add.reduceat(weight, first) + unleased)[self._link]
        leaning += tuning.leaning * (mass - leaning)
        return mass

    def _transit_slopes(self, mass: Singles) -> None:
        transit, load = self._start.point.transit, self._network.typical_load
        assert transit
        choices = transit.choices(self._values[3], self._values[2] / load)
        regret = choices.net - choices.net.min(axis=1, keepdims=True)
        shares = _odds(regret, self._pace) * (self._states + self._tuning.least_leaning / 3)
        shares /= shares.sum(axis=1, keepdims=True)
        self._states = self._states + self._tuning.leaning * (shares - self._states)
        rented, room = transit.demand(choices, shares)
        self._slopes[2] -= room / load
        self._slopes[3][:] = rented - (self._counts @ mass).reshape(-1, 3)

    def _move(self, step: int) -> None:
        slope, at = self._slope, self._at
        self._momentum += (1 - self._tuning.momentum) * (slope - self._momentum)
        self._square += max(1 - self._tuning.memory, 1 / (step + 1)) * (
            slope * slope - self._square
        )
        at += self._step * self._momentum / np.sqrt(self._square + self._least)
        signed = self._values[0].size
        np.maximum(at[signed:], 0, out=at[signed:])


def _odds(regret: Singles, softness: Singles | float) -> Singles:
    return np.asarray(np.exp(-np.minimum(regret / softness, 25)))
