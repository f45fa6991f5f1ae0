"""Stand-ins for the searches: one matrix of traffic that asks of links what the samples would."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from itertools import starmap

import numpy as np

from trunkline.core.design import Design
from trunkline.core.pricing.offers import utilisation_cap
from trunkline.core.problem import Link, Problem
from trunkline.core.routing.capacity import capacity_needed
from trunkline.core.routing.loads import Flow, Load, link_loads
from trunkline.core.routing.metric_rules import planned_loads
from trunkline.core.routing.stand_ins import with_volumes
from trunkline.core.support.arrays import Floats


def blended(series: Floats, blend: float) -> Floats:
    """Each demand this share of the way from its mean to its peak."""
    return np.asarray((1 - blend) * series.mean(axis=1) + blend * series.max(axis=1))


def fitted(
    problem: Problem, volumes: Floats, design: Design, *, optimism: float, by_link: bool
) -> Problem:
    """The volumes, scaled so that on the design's routes they need about what the samples need.

    If `by_link`, each link in use gets the cap with which they need just that. A cap for failures
    is the same on all links, and so rules that out.
    """
    ratios = _ratios(problem, volumes, design)
    weights = [design.leases[index].cost + 1e-9 for index in ratios]
    usual = float(np.average(list(ratios.values()), weights=weights))
    by_link = by_link and problem.failure_utilisation is None
    scale = min(ratios.values()) if by_link else usual
    peaks = [demand.volume for demand in problem.demands]
    stand_in = with_volumes(problem, np.minimum(volumes * scale * (1 - optimism), peaks))
    if not by_link:
        return stand_in

    def capped(index: int, link: Link) -> Link:
        if index not in ratios and link.max_utilisation is None:
            return link
        share = min(scale / ratios.get(index, usual), 1.0)
        return replace(link, max_utilisation=utilisation_cap(problem, link) * share)

    links, cap = starmap(capped, enumerate(problem.links)), problem.max_utilisation
    return replace(stand_in, links=tuple(links), max_utilisation=cap * min(scale / usual, 1.0))


def _ratios(problem: Problem, volumes: Floats, design: Design) -> dict[int, float]:
    """For each link with a load, the capacity that the samples need over what the volumes do."""
    ratios = {}
    for index, load in _loads(with_volumes(problem, volumes), design).items():
        if load.worst and (lease := design.leases.get(index)) and lease.worst_load:
            need = partial(capacity_needed, problem, problem.links[index])
            ratios[index] = need(Load(lease.load, lease.carried, lease.worst_load)) / need(load)
    return ratios


def _loads(problem: Problem, design: Design) -> Mapping[int, Load]:
    if design.metrics:
        return planned_loads(problem, design.metrics)
    routed = zip(problem.demands, design.routes, design.backups, strict=True)
    return link_loads(problem, [Flow(d, d.volume, *both) for d, *both in routed if d.volume])
