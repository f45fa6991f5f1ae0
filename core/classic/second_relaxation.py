"""The relaxation that the thesis proposed and did not try: of the routing, and not of capacity.

It leaves a knapsack problem for each link. That is where auto's bound begins, so this is the same
machine without its cuts and branches.
"""

import math

import numpy as np

from trunkline.core.bounds.commodities import Commodities
from trunkline.core.bounds.network import Network
from trunkline.core.bounds.parameters import BoundParameters
from trunkline.core.bounds.relaxation import Relaxation
from trunkline.core.problem import Problem

_PACES = np.geomspace(0.04, 0.0004, 20).tolist()
_STEPS = 60


def second_bound(problem: Problem) -> float:
    """A cost that no design beats, on any routes. For small problems: every demand has prices."""
    network = Network(problem)
    if not (network.demands and len(network.a)):
        return network.idle
    relaxation = Relaxation(
        network, Commodities(network, np.arange(len(network.demands))), BoundParameters()
    )
    if network.unsplit:
        relaxation.keep_whole()
    for pace in _PACES:
        for _ in relaxation.round(pace, _STEPS, math.inf, cuts=False):
            pass
    return relaxation.bound
