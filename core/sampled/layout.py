"""Routes on a network with their loads in each state, as demands are lifted and placed again."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from trunkline.core.pricing.staircase import SLACK
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.sampled.network import Network, Path
from trunkline.core.sampled.parameters import Parameters
from trunkline.core.support.arrays import Floats

_LAYING_WORK, _PATH_WORK, _LANE_WORK, CELLS_PER_WORK = 12, 60, 3, 200
_LEAST_EXCESS = 0.1  # in largest demands, so that even the slightest overload is dear


class Paths(NamedTuple):
    """A demand's path and its backup's, or neither."""

    working: Path = ()
    backup: Path = ()


class Layout:
    """`series` has a row for each demand. With `sharing`, failures are states too.

    `load` has each lane's load at each time with nothing failed, and `busy` the most of that in any
    state. `top` is each lane's highest. A link has `paid` for a `size`. `cost` is the sum of what
    is paid, with a penalty on the `overloaded` links. A move goes from one `keep` or `undo` to the
    next, and while it lasts the `frozen` link may not grow.
    """

    def __init__(
        self, network: Network, series: Floats, parameters: Parameters, *, sharing: bool
    ) -> None:
        self.network, self._parameters, self.work = network, parameters, 0
        self._demands, self._series = network.problem.demands, series
        self.volumes: list[float] = series.max(axis=1).tolist()
        count, costs, times = len(network.links), network.costs, series.shape[1]
        self._is_dedicated = not (sharing and scheme_of(network.problem).shared)
        self._steps = [costs.step_of(link) for link in range(count)]
        self._unit: list[float] = costs.unit.tolist()
        self._most: list[float] = costs.most.tolist()
        self._failure_ratio = np.repeat(costs.failure_ratio, 2)[:, None]
        self.load = np.zeros((2 * count, times))
        self._moved = np.zeros((2 * count, len(network.failures) * sharing, times))
        self.busy = self.load.copy() if sharing else self.load
        self.top = [0.0] * (2 * count)
        self.paid, self.size = [0.0] * count, [step(0.0)[1] for step in self._steps]
        self.users: list[set[int]] = [set() for _ in self.top]
        self.paths = [Paths()] * len(self._demands)
        self._penalty = float(costs.trunk_price.sum()) + 1.0
        self._largest = max(self.volumes) or 1.0
        self.frozen = -1
        self._promised: dict[int, float] = {}
        self._before: dict[int, Paths] = {}
        self._stale: set[int] = set()
        self.cost = self._crowding = 0.0
        self.overloaded: set[int] = set()

    @property
    def score(self) -> float:
        """The cost, and a little for each load, so that room which is won counts too."""
        self.refresh()
        return self.cost + self._parameters.crowding * self._crowding

    def lay(self, number: int, paths: Paths) -> None:
        """Put a demand on these paths, in place of those that it has."""
        old = self.paths[number]
        self._before.setdefault(number, old)
        if old.working:
            self._add(number, old, -self._series[number])
            for lane in old.working + old.backup:
                self.users[lane].discard(number)
        if paths.working:
            self._add(number, paths, self._series[number])
            for lane in paths.working + paths.backup:
                self.users[lane].add(number)
        self.paths[number] = paths

    def lift(self, numbers: Iterable[int]) -> None:
        """Take these demands off their paths."""
        for number in numbers:
            self.lay(number, Paths())

    def lifted(self) -> list[int]:
        """The demands that wait to be placed."""
        return [number for number in self._before if not self.paths[number].working]

    def rates_at_top(self, lane: int, numbers: list[int]) -> list[float]:
        """The traffic of these demands at the lane's busiest time."""
        self.work += 3 * _LAYING_WORK + len(numbers)
        rates: list[float] = self._series[numbers, self.busy[lane].argmax()].tolist()
        return rates

    def promise(self, link: int, size: float) -> None:
        """Until the move ends, paths are priced as if the link had been paid for up to `size`."""
        self._promised[link] = size

    def keep(self) -> None:
        """End the move."""
        self._before, self._promised, self.frozen = {}, {}, -1

    def undo(self) -> None:
        """End the move, with every demand where it was before."""
        for number, paths in list(self._before.items()):
            if paths != self.paths[number]:
                self.lay(number, paths)
        self.keep()
        self.refresh()

    def place(self, number: int, toll: float) -> bool:
        """Lay a lifted demand on its cheapest paths. Returns whether it has any."""
        self.refresh()
        demand, series, network = self._demands[number], self._series[number], self.network
        toll *= self.volumes[number]
        working = self._cheapest(number, self.busy + series, toll)
        backup: Path = ()
        if working and demand.protect:
            if self._is_dedicated:
                backup = self._cheapest(number, self.busy + series, toll, working)
            else:
                moved = self._moved[:, network.cuts(demand, working)].max(axis=1)
                then = (self.load + moved + series) * self._failure_ratio
                backup = self._cheapest(number, then, toll / 4, working)
        if not working or (demand.protect and not backup):
            return False
        self.lay(number, Paths(working, backup))
        return True

    def _cheapest(self, number: int, then: Floats, toll: float, beside: Path | None = None) -> Path:
        """`then` has what each lane's load would be at each time, with the demand on it."""
        tops, volume = then.max(axis=1).tolist(), self.volumes[number]
        size, paid, rate, unit = self.size, self.paid, self.network.rate, self._unit
        promised, frozen = self._promised, self.frozen

        def price(lane: int) -> float:
            link, top = lane >> 1, tops[lane]
            self.work += _LANE_WORK
            tolls = toll * rate[link] + unit[link] * volume
            if top <= size[link] + SLACK:
                return tolls
            if link == frozen:
                return math.inf
            before = self._price(link, promised[link])[0] if link in promised else 0.0
            more = self._price(link, top)[0] - max(before, paid[link])
            return tolls + more if more > 0 else tolls

        self.work += _PATH_WORK + then.size // CELLS_PER_WORK
        return self.network.cheapest(self._demands[number], price, toll, beside)

    def _price(self, link: int, load: float) -> tuple[float, float]:
        """What the link pays for this load, and the size that it gets."""
        if load <= (most := self._most[link]) + SLACK:
            return self._steps[link](load)
        excess = _LEAST_EXCESS + (load - most) / self._largest
        return self._steps[link](most)[0] + self._penalty * excess, most

    def _add(self, number: int, paths: Paths, series: Floats) -> None:
        lanes = paths.working + paths.backup
        for lane in lanes if self._is_dedicated else paths.working:
            self.load[lane] += series
        if not self._is_dedicated:
            cuts = self.network.cuts(self._demands[number], paths.working)
            for each, change in zip(paths, (-series, series), strict=True):
                if each:
                    self._moved[np.array(each)[:, None], cuts] += change
                    self.work += 5 * _LAYING_WORK
        self._stale.update(lanes)
        self.work += _LAYING_WORK + _LANE_WORK * len(lanes)

    def refresh(self) -> None:
        """Bring the tops and prices up to date."""
        if not self._stale:
            return
        lanes, self._stale = list(self._stale), set()
        if not self._is_dedicated:
            load, moved = self.load[lanes], self._moved[lanes]
            self.busy[lanes] = np.maximum(
                load, (load + moved.max(axis=1)) * self._failure_ratio[lanes]
            )
            self.work += 3 * _LAYING_WORK + moved.size // CELLS_PER_WORK
        top = self.top
        for lane, most in zip(lanes, self.busy[lanes].max(axis=1).tolist(), strict=True):
            most = most if self.users[lane] else 0.0
            self._crowding += self.network.rate[lane >> 1] * (most - top[lane])
            self.cost += self._unit[lane >> 1] * (most - top[lane])
            top[lane] = most
        for link in {lane >> 1 for lane in lanes}:
            load_of_link = max(top[2 * link], top[2 * link + 1])
            price, self.size[link] = self._price(link, load_of_link)
            self.cost += price - self.paid[link]
            self.paid[link] = price
            if load_of_link > self.size[link] + SLACK:
                self.overloaded.add(link)
            else:
                self.overloaded.discard(link)
        self.work += 2 * _LAYING_WORK + 2 * _LANE_WORK * len(lanes)
