"""The instant bound: all traffic on its shortest route, at the best rate per unit of capacity."""

import math
from collections.abc import Iterator

import numpy as np

from trunkline.core.design import lease_for
from trunkline.core.pricing.contracts import end_kinds
from trunkline.core.pricing.offers import least_rates, offers_on
from trunkline.core.pricing.staircase import SLACK
from trunkline.core.problem import Problem
from trunkline.core.routing.distances import distances_from
from trunkline.core.routing.pairs import least_by_pair
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.routing.stand_ins import for_bound
from trunkline.core.routing.ways import ways_of


def lane_share(problem: Problem) -> float:
    """The least share of all that a link carries which its capacity must hold."""
    return 0.5 if ways_of(problem).duplex else 1.0


def flow_bound(problem: Problem) -> float:
    """What the problem would cost if capacity could be leased in any amount."""
    problem = for_bound(problem)
    rates = least_rates(problem) * lane_share(problem) + problem.by_link(lambda k: k.unit_cost)
    length, scheme = least_by_pair(len(problem.sites), *problem.ends, rates), scheme_of(problem)
    demands = [demand for demand in problem.demands if demand.volume > SLACK]
    ends = np.array([(d.a, d.b) for d in demands], dtype=np.int64).reshape(-1, 2)
    busier = np.bincount(ends.ravel())[ends].argmax(axis=1) if demands else ends[:, 0]
    rows = np.arange(len(ends))
    sources, source = np.unique(ends[rows, busier], return_inverse=True)
    rate = distances_from(length, sources)[source, ends[rows, 1 - busier]]
    carried = rate * [demand.volume * scheme.copies(demand) for demand in demands]
    idle = (lease_for(problem, problem.links[index], 0.0) for index in problem.standing_links)
    return float(carried.sum()) + sum(lease.cost if lease else math.inf for lease in idle)


def cost_grain(problem: Problem) -> float:
    """A whole number that divides the cost of every design, or 0 if there is none."""
    grain = 0
    for amount in _amounts(problem):
        if not float(amount).is_integer():
            return 0.0
        grain = math.gcd(grain, int(amount))
    return float(grain)


def _amounts(problem: Problem) -> Iterator[float]:
    """Every design costs a sum of whole multiples of these."""
    seen = set()
    for link, ends in zip(problem.links, end_kinds(problem).tolist(), strict=True):
        yield from (link.installed_cost, link.setup_cost, link.unit_cost)
        prices: tuple[object, ...] = (
            link.tariff,
            link.distance,
            link.quotes,
            link.existing,
            link.allowed,
        )
        prices += (ends, link.split_from)
        if prices not in seen:
            seen.add(prices)
            offers = offers_on(problem, link)
            yield offers.fees
            yield from (offer.cost for offer in offers.items)
    if any(link.unit_cost for link in problem.links):
        # Loads are whole only if all the parts that make them up are.
        scheme = scheme_of(problem)
        has_grain = scheme.in_units or not (scheme.splits or problem.by_samples)
        for demand in problem.demands:
            yield 1.0 if has_grain and float(scheme.least_part(demand)).is_integer() else 0.5


def round_up(bound: float, grain: float) -> float:
    """The least multiple of `grain` that the bound allows."""
    return max(bound, grain * math.ceil(bound / grain * (1 - 1e-11) - 1e-6)) if grain else bound
