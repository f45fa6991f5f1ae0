"""A network of chains, and what it costs, without any routes.

A few *core* sites are all joined. Every other site lies on one *chain*: a row of sites whose ends
are linked to two *homes*, on the core or on other chains. All of its traffic is taken to go to the
core. A chain that is cut at one end sends everything to the other, so each of its links is sized
for the whole of its load. It passes half of that load to each home.

A chain of one site with the same home at both ends is a *spur*: one link for both halves.
"""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

Stops = list[int]
"""A chain's sites in order, between its homes."""

_DEEPEST = 5  # chains from a site to the core


@dataclass(slots=True, eq=False)
class Chain:
    """`price` is that of its links at `load`."""

    stops: Stops
    load: float = 0.0
    price: float = 0.0


class _Unsound(Exception):
    """Some chain hangs from itself or from a spur, or too far from the core."""


def is_spur(stops: Stops) -> bool:
    """Whether the chain is a single link."""
    return stops[0] == stops[2]


class Chains:
    """A link between a and b costs `prices[level][kind[a][b]]`, at the first of `loads` to fit.

    `weight` is each site's own traffic and what its chains pass to it. A site that is not
    `transit` has a chain to itself, and is no home. One that is not `protected` may be on a spur,
    and is then no home either. If `two_homes`, the homes of any other chain must differ.
    """

    def __init__(
        self,
        traffic: Sequence[float],
        transit: Sequence[bool],
        protected: Sequence[bool],
        kind: list[list[int]],
        loads: list[float],
        *,
        two_homes: bool,
    ) -> None:
        self.weight = list(traffic)
        self._transit, self.protected, self._two_homes = transit, protected, two_homes
        self._kind, self._loads = kind, loads
        self._prices: list[list[float]] = []
        self.chain_of: list[Chain | None] = [None] * len(traffic)
        self.homed: list[list[Chain]] = [[] for _ in traffic]
        self.cost, self.work = 0.0, 0
        self._old_weights: dict[int, float] = {}
        self._old_loads: dict[Chain, float] = {}

    def all(self) -> list[Chain]:
        """Every chain."""
        return [chain for chain in dict.fromkeys(self.chain_of) if chain]

    def use_prices(self, prices: list[list[float]]) -> None:
        """Cost everything again, by this table."""
        self._prices = prices
        for chain in (chains := self.all()):
            chain.price = self.price(chain.stops, chain.load)
        self.cost = sum(chain.price for chain in chains)

    def price(self, stops: Stops, load: float) -> float:
        """What links along these stops cost, at this load."""
        if is_spur(stops):
            stops, load = stops[:2], 2 * load
        row = self._prices[bisect_left(self._loads, load, 0, len(self._loads) - 1)]
        kind, total, last = self._kind, 0.0, stops[0]
        for site in stops[1:]:
            total += row[kind[last][site]]
            last = site
        return total

    def replace(
        self, old: Sequence[Chain], new: Sequence[Stops], allowance: float, slack: float = 0.0
    ) -> bool:
        """Put `new` chains for the `old`, if that keeps the rules and adds at most `allowance`.

        What they save on the chains above them is hoped to be no more than `slack`.
        """
        weight, change = self.weight, 0.0
        for chain in old:
            change -= chain.price
        for stops in new:
            load = 0.0
            for site in stops[1:-1]:
                load += weight[site]
            change += self.price(stops, load)
            self.work += 2 * len(stops)
        if change > allowance + slack or not all(map(self._is_lawful, new)):
            return False
        return self._exchange(old, [Chain(stops) for stops in new], allowance)

    def _is_lawful(self, stops: Stops) -> bool:
        if is_spur(stops):
            if self.protected[stops[1]] or self.homed[stops[1]]:
                return False
        elif self._two_homes and stops[0] == stops[-1]:
            return False
        passed = stops[::2] if len(stops) == 3 else stops
        return all(map(self._transit.__getitem__, passed))

    def _exchange(self, old: Sequence[Chain], new: Sequence[Chain], allowance: float) -> bool:
        self._old_weights, self._old_loads = {}, {}
        try:
            for chain in old:
                self._lift(chain)
            for chain in new:
                self._lay(chain)
            for chain in new:
                self._check_homes(chain)
        except _Unsound:
            self._undo(old, new)
            return False
        changed = [chain for chain in self._old_loads if chain not in old]
        prices = [self.price(chain.stops, chain.load) for chain in changed]
        change = sum(prices) - sum(chain.price for chain in (*old, *changed))
        self.work += 20 + 12 * len(changed)
        if change > allowance:
            self._undo(old, new)
            return False
        self.cost += change
        for chain, price in zip(changed, prices, strict=True):
            chain.price = price
        for chain in old:
            self.homed[chain.stops[0]].remove(chain)
            self.homed[chain.stops[-1]].remove(chain)
        for chain in new:
            self.homed[chain.stops[0]].append(chain)
            self.homed[chain.stops[-1]].append(chain)
        return True

    def _check_homes(self, chain: Chain) -> None:
        for home in (chain.stops[0], chain.stops[-1]):
            if (above := self.chain_of[home]) and is_spur(above.stops):
                raise _Unsound

    def _lift(self, chain: Chain) -> None:
        self._pass_up(chain, -chain.load, _DEEPEST * 3)
        for site in chain.stops[1:-1]:
            self.chain_of[site] = None

    def _lay(self, chain: Chain) -> None:
        for site in chain.stops[1:-1]:
            self.chain_of[site] = chain
            chain.load += self.weight[site]
        self._old_loads[chain] = 0.0
        self._pass_up(chain, chain.load, _DEEPEST)

    def _pass_up(self, chain: Chain, load: float, depth: int) -> None:
        """Add half of `load` at each of the chain's homes, and so on up to the core."""
        if not depth:
            raise _Unsound
        first, last, half = chain.stops[0], chain.stops[-1], load / 2
        for home in (first, last):
            self._old_weights.setdefault(home, self.weight[home])
            self.weight[home] += half
        one, other = self.chain_of[first], self.chain_of[last]
        for above, share in ((one, load),) if one is other else ((one, half), (other, half)):
            if above:
                self._old_loads.setdefault(above, above.load)
                above.load += share
                self._pass_up(above, share, depth - 1)

    def _undo(self, old: Iterable[Chain], new: Iterable[Chain]) -> None:
        for site, weight in self._old_weights.items():
            self.weight[site] = weight
        for chain, load in self._old_loads.items():
            chain.load = load
        for chain in new:
            for site in chain.stops[1:-1]:
                self.chain_of[site] = None
        for chain in old:
            for site in chain.stops[1:-1]:
                self.chain_of[site] = chain
