"""A design as the bound sees it, and the bound when every link is held at the design's level."""

import math
from functools import lru_cache

import numpy as np

from trunkline.core.bounds.commodities import Commodities
from trunkline.core.bounds.parameters import BoundParameters
from trunkline.core.bounds.relaxation import Relaxation
from trunkline.core.pricing.cost_table import CostTable


@lru_cache(maxsize=1)
def _failure_ratio(net):
    return CostTable(net.problem, 0.0).failure_ratio


def levels_of(net, design):
    failure_ratio, levels = _failure_ratio(net), net.levels
    load = np.zeros(len(net.problem.links))
    for index, lease in design.leases.items():
        load[index] = max(lease.load, failure_ratio[index] * lease.worst_load)
    return (levels.size[levels.kind] < (load[net.usable] - levels.free - 1e-9)[:, None]).sum(axis=1)


def bound_at(net, level, transit=False, groups=None):
    """If the levels break any inequality that is found, the dual grows without end."""
    groups = groups or Commodities(net, np.arange(len(net.demands)))
    relaxation = Relaxation(net, groups, BoundParameters())
    relaxation.ban(np.arange(net.levels.size.shape[1]) != level[:, None])
    if transit:
        relaxation.add_transit()
    for pace in (0.3, 0.3, 0.1):
        list(relaxation.round(pace, 15, math.inf))
    list(relaxation.overshoot())
    return relaxation.bound
