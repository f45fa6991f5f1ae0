"""Stand-ins for the searches: one matrix of traffic that asks of links what the samples would."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from trunkline.core.design import Design
from trunkline.core.pricing.offers import utilisation_cap
from trunkline.core.problem import Problem
from trunkline.core.routing.capacity import capacity_needed
from trunkline.core.routing.loads import Flow, Load, link_loads
from trunkline.core.routing.metric_rules import planned_loads
from trunkline.core.routing.stand_ins import with_volumes
from trunkline.core.support.arrays import Floats

_LEAST_CAP = 0.2


def blended(series: Floats, blend: float) -> Floats:
    """Each demand this share of the way from its mean to its peak."""
    return np.asarray((1 - blend) * series.mean(axis=1) + blend * series.max(axis=1))


def fitted(
    problem: Problem, volumes: Floats, design: Design, *, optimism: float, by_link: bool
) -> Problem:
    """The volumes, scaled so that on the design's routes they need about what the samples need.

    If `by_link`, each link in use gets the cap with which they need just that.
    """
    stand_in = with_volumes(problem, volumes)
    loads, links = _loads(stand_in, design), list(problem.links)
    ratios, weights = {}, []
    for index, lease in design.leases.items():
        if lease.worst_load and index in loads:
            true = Load(lease.load, lease.carried, lease.worst_load)
            needs = (capacity_needed(problem, links[index], load) for load in (true, loads[index]))
            ratios[index] = next(needs) / next(needs)
            weights.append(lease.cost + 1e-9)
    usual = float(np.average(list(ratios.values()), weights=weights))
    if not by_link:
        return with_volumes(problem, volumes * usual * (1 - optimism))
    least = min(ratios.values())
    for index, link in enumerate(links):
        cap = utilisation_cap(problem, link) * least / ratios.get(index, usual)
        links[index] = replace(link, max_utilisation=min(max(cap, _LEAST_CAP), 1.0))
    scaled = with_volumes(problem, volumes * least * (1 - optimism))
    return replace(scaled, links=tuple(links))


def _loads(problem: Problem, design: Design) -> Mapping[int, Load]:
    if design.metrics:
        return planned_loads(problem, design.metrics)
    routed = zip(problem.demands, design.routes, design.backups, strict=True)
    return link_loads(problem, [Flow(d, d.volume, *both) for d, *both in routed if d.volume])
