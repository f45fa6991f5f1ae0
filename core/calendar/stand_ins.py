"""One-period problems whose prices stand in for a calendar's, for auto's searches and bounds."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from trunkline.core.calendar.costing import Costing
from trunkline.core.calendar.parameters import Parameters
from trunkline.core.pricing.offers import has_list_prices_only, priced_alike
from trunkline.core.problem import Link, Problem
from trunkline.core.routing.kept import kept_metrics
from trunkline.core.routing.rules import link_latency
from trunkline.core.support.arrays import Ints, groups_of
from trunkline.core.tariff import Circuit, InService, Quote, Tariff

_NOTHING = Tariff("nothing", ())


def bare_links(problem: Problem) -> list[Link]:
    """The links without prices or capacities, and with all that those implied for routes."""
    kept = kept_metrics(problem)
    return [
        Link(
            *(link.id, link.a, link.b, link.distance, _NOTHING),
            unit_cost=link.unit_cost,
            allowed=link.allowed,
            latency=link_latency(problem, link) if link.has_latency else None,
            max_utilisation=link.max_utilisation,
            risks=problem.risks_of(link),
            metric=kept.get(index, (link.metric,))[0],
            reverse_metric=kept.get(index, (None, link.reverse_metric))[1],
        )
        for index, link in enumerate(problem.links)
    ]


def with_links(sized: Problem, links: Iterable[Link]) -> Problem:
    """The problem with these links, whose prices have every charge in them already."""
    return replace(
        sized,
        sites=tuple(replace(site, network=False) for site in sized.sites),
        links=tuple(links),
        ports=(),
        carriers="pooled",
        only_carriers=(),
        without_carriers=(),
    )


def models_of(problem: Problem, parameters: Parameters) -> Ints:
    """For each link, the shortest that has the same prices and nearly its length.

    No schedule costs more on that one. Among few links, only those of one length are alike.
    """
    models, lengths = np.arange(len(problem.links)), problem.distances
    if len(models) > parameters.most_links_priced_apart:
        lengths = np.floor(np.log(lengths.clip(1e-9)) / np.log(parameters.length_ratio))
    for members in priced_alike(problem):
        if has_list_prices_only(problem.links[members[0]]):
            for alike in (members[part] for part in groups_of(lengths[members])):
                models[alike] = alike[problem.distances[alike].argmin()]
    return models


class SharedPrices:
    """The links' charges, shared among the blocks of periods between `cuts`.

    No calendar costs less than what is `sunk`, plus what it holds in each period at the prices of
    that period's block, over the block's count of periods.
    """

    def __init__(self, costing: Costing, cuts: Sequence[int], parameters: Parameters) -> None:
        self._timeline, self._cuts = costing.timeline, cuts
        self._problem = problem = costing.timeline.problem
        self._bare, self._models = bare_links(problem), models_of(problem, parameters).tolist()
        markets = {k: costing.market(k, may_idle=False) for k in dict.fromkeys(self._models)}
        self._priced = {k: (m.priced(cuts), m.priced_lots(cuts)) for k, m in markets.items()}
        self._counts = {k: [lot.circuits for lot in m.lots] for k, m in markets.items()}
        self._mixes = {k: not market.offers.one_listed for k, market in markets.items()}
        self._has_bundles = any(
            each.speed != each.capacity
            for market in markets.values()
            for each in market.offers.items
        )
        self.sunk = math.fsum(market.sunk[0] for market in markets.values())

    def problem(self, block: int, traffic: Problem) -> Problem:
        """A problem of this `traffic`, at the prices of the block with this number."""
        first, end = self._cuts[block : block + 2]
        share = float(self._timeline.lengths[first:end].sum()) / self._problem.term_months
        offers = {model: self._offers(model, slice(first, end)) for model in self._priced}
        links = (
            replace(
                bare,
                **offers[model],
                installed=link.installed,
                installed_cost=link.installed_cost * share,
                setup_cost=link.setup_cost * share,
                unit_cost=link.unit_cost * share,
                min_capacity=link.min_capacity,
            )
            for bare, link, model in zip(self._bare, self._problem.links, self._models, strict=True)
        )
        bundles = "mixed" if self._has_bundles else self._problem.bundles
        return replace(with_links(traffic, links), bundles=bundles)

    def _offers(self, model: int, periods: slice) -> dict[str, Any]:
        new, held = (
            [(k, float(k.prices[periods].sum())) for k in each] for each in self._priced[model]
        )
        existing = Counter[tuple[float, float]]()
        for (lot, price), count in zip(held, self._counts[model], strict=True):
            existing[lot.size / count, price / count] += count
        rows = tuple(InService("", *key, quantity=count) for key, count in existing.items())
        if not self._mixes[model] or all(k.most == math.inf for k, _ in new):
            listed = tuple(Circuit("", k.size, price) for k, price in new)
            return {"existing": rows, "tariff": Tariff("shared", listed, self._mixes[model])}
        quotes = (
            Quote("", k.size, price, available=None if k.most == math.inf else int(k.most))
            for k, price in new
        )
        return {"existing": rows, "quotes": tuple(quotes)}
