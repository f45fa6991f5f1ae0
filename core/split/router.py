"""Routing a region's flows within given capacities, or finding the cuts that forbid it."""

import math

import numpy as np

from trunkline.core.routing.scheme import scheme_of
from trunkline.core.split.cheapest_paths import CheapestPaths
from trunkline.core.split.cuts import TollCut
from trunkline.core.split.flow_programme import FlowProgramme
from trunkline.core.split.lanes import Path, Shares
from trunkline.core.split.parameters import USUAL, SplitParameters
from trunkline.core.split.region import Region
from trunkline.core.split.steps import Steps
from trunkline.core.split.toll_ascent import TollAscent
from trunkline.core.support.arrays import Floats

_TIE_BREAK = 1e-6  # of a link's penalty: of routings that cost the same, the shortest is taken


class Router:
    """Solves the flow programme, adding paths for as long as its tolls show cheaper ones.

    Traffic that is *pinned* to a path is taken out of the programme until `release`.
    """

    def __init__(
        self, region: Region, steps: Steps, rng: np.random.Generator, p: SplitParameters = USUAL
    ) -> None:
        self._p = p.routing
        self._region, self._finder = region, CheapestPaths(region.problem, region.lanes)
        costs, link = steps.costs, region.lanes.link
        self._unit_cost: Floats = costs.unit[link]
        self.has_unit_costs = bool(costs.unit.any())
        rate = np.median(costs.rate[costs.rate > 0]) if costs.rate.any() else 0.0
        self.penalty: Floats = costs.rate.clip(rate / 2, rate * 2)
        if self.has_unit_costs:  # overflowing must not be a cheap way to shorten routes
            self.penalty = 3 * (self.penalty + np.sort(costs.unit)[-5:].sum())
        elif not rate:
            self.penalty += 1.0
        self._nudge = _TIE_BREAK * self.penalty[link] * rng.uniform(0.9, 1.1, len(link))
        self._base = self._unit_cost + self._nudge
        self._programme = FlowProgramme(region.volume, link, self._base, self.penalty, rng)
        units = {demand.routing_unit for demand in region.problem.demands}
        self._grain = units.pop() if scheme_of(region.problem).in_units and len(units) == 1 else 0.0
        self._pinned: list[Shares] = [{} for _ in region.volume]
        self._pinned_load = np.zeros(len(link))
        self._ascent = TollAscent(region, p.cuts)
        self._own_work = 0
        self.least_unit_cost = self._paid(self._unit_cost) if self.has_unit_costs else 0.0
        self.offer_paths(self._unit_cost + costs.rate[link] + self._nudge)

    @property
    def work(self) -> int:
        """The work done so far."""
        return self._own_work + self._ascent.work + self._finder.work + self._programme.work

    @property
    def singular_bases(self) -> int:
        """How often the programme has had to begin again."""
        return self._programme.singular_bases

    def offer_paths(self, lengths: Floats) -> None:
        """Give each flow its cheapest path at these lengths."""
        self._finder.measure(lengths)
        found = ((flow, self._finder.path(flow)) for flow in range(len(self._pinned)))
        self._programme.add((flow, best[1]) for flow, best in found if best)

    def fits(self, size: Floats, allowance: float = math.inf, depth: float = math.inf) -> bool:
        """Whether the flows fit links of this size, for unit costs within the `allowance`.

        If they do not, it stops once the penalties due are known to be about `depth`.
        """
        programme, room = self._programme, self._room(size)
        keep = int(self._p.paths_per_flow * programme.flows) + 5 * programme.lanes
        if len(programme.paths) > 1.5 * keep + programme.first_path:
            programme.forget(keep)
        limit = (allowance if self.has_unit_costs else 0.0) + depth
        limit += float(self._nudge @ np.minimum(np.maximum(room, 0), self._region.volume.sum()))
        for _ in range(self._p.most_rounds):
            value = programme.solve(room, limit)
            fits = programme.solved and not programme.overflow().any()
            if fits and not self.has_unit_costs:
                return True
            saving = self._add_cheaper_paths()
            if not saving or value - saving > limit - self._p.shallower * depth:
                break
        return fits

    def _room(self, size: Floats) -> Floats:
        room = size[self._region.lanes.link] - self._region.fixed - self._pinned_load
        return np.floor(room / self._grain + 1e-9) * self._grain if self._grain else room

    def _add_cheaper_paths(self) -> float:
        """The most that all such paths could save at the present tolls; 0 if none is new."""
        programme, finder = self._programme, self._finder
        known = programme.cheapest - 10 * self._nudge.mean()
        least = finder.measure(np.maximum(programme.toll, 0.0) + self._base)
        saving, new = (
            np.maximum(known - least, 0.0) * programme.volume[:-1],
            list[tuple[int, Path]](),
        )
        for flow in np.argsort(-saving, kind="stable")[: np.count_nonzero(saving)].tolist():
            if len(new) >= self._p.paths_per_round:
                break
            if best := finder.path(flow, known[flow]):
                new.append((flow, best[1]))
            if finder.one_by_one[flow]:
                saving[flow] = (known[flow] - best[0]) * programme.volume[flow] if best else 0.0
        self._own_work += 250
        return float(saving.sum()) if programme.add(new) else 0.0

    def quick_cut(self, size: Floats) -> TollCut | None:
        """A cut that links of this size fail, if one can be found without routing on them."""
        for toll in self._ascent.guesses(self._room(size)):
            cut = self._cut(toll, size, priced=False)
            if cut.toll @ size < cut.need * (1 - 1e-9):
                return cut
        return None

    def mark_best(self) -> None:
        """Remember the last routing as that of the best design."""
        self._programme.mark()

    def return_to_best(self) -> None:
        """Route next from the best design, which is nearer to most proposals than the last one."""
        self._programme.return_to_mark()

    def cuts(self, size: Floats) -> list[TollCut]:
        """The cuts that the tolls give, after the flows have been routed on links of this size."""
        toll = np.maximum(self._programme.toll, 0.0)
        found = [self._cut(toll, size, priced=False)]
        return [*found, self._cut(toll, size, priced=True)] if self.has_unit_costs else found

    def _cut(self, toll: Floats, size: Floats, *, priced: bool) -> TollCut:
        base, region = self._unit_cost * priced, self._region

        def cut_for(toll: Floats) -> TollCut:
            need = self._paid(toll + base) + (toll + base) @ region.fixed
            least = self.least_unit_cost + base @ region.fixed if priced else 0.0
            return TollCut(region.lanes.total(toll), float(need - least), priced)

        # Nothing holds down the toll of an empty link, and a lower one makes a stronger cut.
        plain = cut_for(toll)
        lower = (self._finder.least_lengths() - base).clip(0.0, toll)
        if not self._finder.has_limits:
            need = plain.need - float((toll - lower) @ region.fixed)
            return TollCut(region.lanes.total(lower), need, priced)
        strong = cut_for(np.where(size[region.lanes.link] > 0, toll, lower))
        short, shorter = (cut.need - cut.toll @ size for cut in (plain, strong))
        return strong if shorter > 0.7 * short else plain

    def _paid(self, lengths: Floats) -> float:
        least = self._finder.measure(lengths)
        for flow in np.flatnonzero(self._finder.one_by_one).tolist():
            least[flow] = (self._finder.path(flow) or (least[flow],))[0]
        self._own_work += 150
        return float(least @ self._region.volume)

    def free_shares(self) -> list[Shares]:
        """Each flow's paths as last routed, without what is pinned."""
        programme, routed = self._programme, [Shares() for _ in self._pinned]
        columns, amounts = programme.shares()
        owners = programme.owner[columns].tolist()
        for flow, column, amount in zip(owners, columns.tolist(), amounts.tolist(), strict=True):
            routed[flow][programme.paths[column]] = amount
        self._own_work += 200 + 2 * len(owners)
        return routed

    def shares(self) -> list[Shares]:
        """Each flow's paths as last routed."""
        routed = self.free_shares()
        for shares, pinned in zip(routed, self._pinned, strict=True):
            for path, amount in pinned.items():
                shares[path] = shares.get(path, 0.0) + amount
        return routed

    def loads(self) -> Floats:
        """Each lane's whole load as last routed."""
        free = self._programme.loads(*self._programme.shares())
        return free + self._pinned_load + self._region.fixed

    def pin(self, flow: int, path: Path, amount: float) -> None:
        """Hold this much of a flow on a path; or let it go, if the amount is below 0."""
        pinned, whole = self._pinned[flow], self._region.volume.item(flow)
        pinned[path] = pinned.get(path, 0.0) + amount
        if pinned[path] <= 1e-13 * whole:
            del pinned[path]
        self._pinned_load[list(path)] += amount
        free = whole - sum(pinned.values())
        self._programme.volume[flow] = free if free > 1e-13 * whole else 0.0

    def release(self) -> None:
        """Free all that is pinned."""
        self._pinned, self._pinned_load[:] = [{} for _ in self._pinned], 0.0
        self._programme.volume[:-1] = self._region.volume
