"""Step prices for a search: what a load costs on each link, if it stays through a block of periods.

Each period has its part of the load, as traffic grows, on top of what the link needs anyway. The
price of the load is what it adds to the link's best schedule.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from trunkline.core.calendar.blocks import Block
from trunkline.core.calendar.costing import Costing
from trunkline.core.calendar.parameters import SCHEDULES, Parameters
from trunkline.core.calendar.schedule import schedule_costs
from trunkline.core.calendar.stages import Work
from trunkline.core.calendar.stand_ins import bare_links, models_of, with_links
from trunkline.core.pricing.cost_table import CostTable
from trunkline.core.pricing.offers import most_capacity, utilisation_cap
from trunkline.core.pricing.staircase import unbeaten_steps
from trunkline.core.problem import Link, Problem
from trunkline.core.support.arrays import Floats
from trunkline.core.tariff import Circuit, Tariff

_WORK_PER_LINK, _WORK_PER_TARIFF = 100, 20_000
_PROBES = 200


class StepPrices:
    """Makes the problems to search, and remembers the prices of links whose needs stay."""

    def __init__(self, costing: Costing, parameters: Parameters) -> None:
        self._costing, self._timeline, self._p = costing, costing.timeline, parameters
        self._problem = problem = costing.timeline.problem
        self._peak = costing.timeline.sized(0, costing.timeline.count)
        self._bare, self._models = bare_links(problem), models_of(problem, parameters).tolist()
        self._tariffs: dict[tuple[object, ...], Tariff] = {}
        self._capacities: dict[int, Floats] = {}

    def problem(self, block: Block, reach: float, noise: Sequence[float] = ()) -> Work[Problem]:
        """The block's traffic at these prices, each link's times its `noise`.

        No link has steps far above the `reach`.
        """
        links, idle = list[Link](), np.zeros(len(block.parts))
        share = float(self._timeline.lengths @ block.parts) / self._problem.term_months
        parts = block.parts.round(2).tobytes()
        if len(self._tariffs) > SCHEDULES.most_remembered:
            self._tariffs.clear()
        for index, link in enumerate(self._bare):
            anyway = block.anyway.get(index, idle)
            model = index if anyway.any() else self._models[index]
            within = anyway[block.parts > 0].round(9).tobytes()
            key = model, parts, reach, within, self._costing.rounded(model, anyway)
            if link.allowed and key not in self._tariffs:
                self._tariffs[key] = self._tariff(model, block, anyway, reach)
                yield _WORK_PER_TARIFF
            tariff = self._tariffs.get(key, link.tariff)
            tariff = _scaled(tariff, noise[model]) if noise else tariff
            links.append(replace(link, tariff=tariff, unit_cost=link.unit_cost * share))
        yield _WORK_PER_LINK * len(links)
        return replace(with_links(block.traffic, links), bundles="mixed")

    def _tariff(self, index: int, block: Block, anyway: Floats, reach: float) -> Tariff:
        levels = self._levels(index, block, anyway, reach)
        market = self._costing.market(index, may_idle=True)
        costs = schedule_costs(market, anyway + levels[:, None] * block.parts, SCHEDULES.rough)
        levels, costs = levels[np.isfinite(costs)], costs[np.isfinite(costs)]
        steps = unbeaten_steps(levels, costs - costs.min(initial=np.inf), 0.0, np.inf)
        circuits = (
            Circuit("", float(size), float(cost)) for size, cost in zip(*steps, strict=True) if size
        )
        return Tariff("schedules", tuple(circuits), mix=False)

    def _levels(self, index: int, block: Block, anyway: Floats, reach: float) -> Floats:
        """0, and the loads at which some period fills a likely capacity."""
        periods = np.flatnonzero(block.parts)
        most = most_capacity(self._problem, self._problem.links[index])
        sizes = self._likely_capacities(index)
        sizes = sizes[: sizes.searchsorted(reach + anyway.max()) + 1]
        top = (min(most, sizes.max(initial=0.0)) - anyway[periods]) / block.parts[periods]
        spread = np.linspace(0, len(periods) - 1, self._p.most_periods_levelled)
        periods = periods[np.unique(spread.round().astype(int))]
        levels = ((sizes[:, None] - anyway[periods]) / block.parts[periods]).ravel()
        levels = np.unique(np.append(levels, top.min()).clip(max=top.min()))
        levels = levels[levels > 0]
        # A level that is left out makes the loads below it dearer, so the widest steps stay.
        below = np.append(0.0, levels[:-1])
        narrowness = np.where(levels < top.min(), below / levels, 0.0)
        return np.append(
            0.0, np.sort(levels[narrowness.argsort(kind="stable")[: self._p.most_levels]])
        )

    def _likely_capacities(self, index: int) -> Floats:
        """The steps of new circuits' prices, on top of some of the circuits in service."""
        if index not in self._capacities:
            link, table = self._problem.links[index], self._new_prices
            loads = np.minimum(self._probes, table.most[index])
            new = table.step(loads, np.full(len(loads), index))[1]
            new = np.append(new / utilisation_cap(self._problem, link), link.installed)
            lots = [lot.size for lot in self._costing.market(index, may_idle=True).lots]
            held = np.concatenate([[0.0], lots, np.cumsum(lots)])
            self._capacities[index] = np.unique(np.add.outer(held, new).round(9))
        return self._capacities[index]

    @cached_property
    def _probes(self) -> Floats:
        least = min(demand.volume for demand in self._peak.demands if demand.volume)
        return np.geomspace(least / 4, self._peak.traffic, _PROBES)

    @cached_property
    def _new_prices(self) -> CostTable:
        """Of the peak's links without what is in service, or a least capacity."""
        peak = self._peak
        links = (replace(k, existing=(), min_capacity=0.0) if k.existing else k for k in peak.links)
        fresh = replace(peak, links=tuple(links), only_carriers=(), without_carriers=())
        return CostTable(fresh, peak.traffic, approximate=True)


def _scaled(tariff: Tariff, factor: float) -> Tariff:
    circuits = (Circuit("", c.capacity, c.fixed_cost * factor) for c in tariff.circuits)
    return replace(tariff, circuits=tuple(circuits))
