"""Problems with one matrix of traffic, which stand in for a problem that is sized by samples.

The searches and bounds know only such problems. No link's busiest sample is above its load at the
peaks, so a design for the peaks holds. Nor is it below any weighted mean of its samples, so a bound
for such a mean holds.
"""

from dataclasses import replace

import numpy as np

from trunkline.core.problem import Problem
from trunkline.core.routing.over_time import all_series
from trunkline.core.routing.ways import ways_of
from trunkline.core.support.arrays import Floats

_WEIGHING_STEPS = 30
_BELOW_ROUNDING = 1 - 1e-11


def with_volumes(problem: Problem, volumes: Floats) -> Problem:
    """The problem with these steady volumes in place of its samples."""
    pairs = zip(problem.demands, volumes.tolist(), strict=True)
    demands = tuple(replace(demand, volume=volume, samples=None) for demand, volume in pairs)
    return replace(problem, demands=demands, sizing="peaks")


def for_bound(problem: Problem) -> Problem:
    """A problem that is not sized by samples, and whose bounds hold for this one."""
    if not problem.by_samples:
        return problem
    series = all_series(problem)
    return with_volumes(problem, series @ busy_weights(problem, series) * _BELOW_ROUNDING)


def busy_weights(problem: Problem, series: Floats) -> Floats:
    """Weights for the times, which add up to 1, under which the sites are as busy as can be.

    Prices rise about as the root of a load, so it is the sum of the roots of the sites' traffic
    that is raised. That sum is concave, which suits the method of Frank and Wolfe (1956).
    """
    at_sites = _at_sites(problem, series)
    weights = np.zeros(series.shape[1])
    weights[np.sqrt(at_sites).sum(axis=0).argmax()] = 1.0
    shares, floor = np.linspace(0, 1, 21), 1e-9 * at_sites.max() or 1.0
    for _ in range(_WEIGHING_STEPS):
        now = at_sites @ weights
        time = ((now + floor) ** -0.5 @ at_sites).argmax()
        mixes = np.outer(now, 1 - shares) + np.outer(at_sites[:, time], shares)
        share = shares[np.sqrt(mixes).sum(axis=0).argmax()]
        weights *= 1 - share
        weights[time] += share
    return weights


def _at_sites(problem: Problem, series: Floats) -> Floats:
    """Each site's traffic at each time. Of a duplex, the way that has the higher peak."""
    sent, received = np.zeros((2, len(problem.sites), series.shape[1]))
    for demand, rates in zip(problem.demands, series, strict=True):
        sent[demand.a] += rates
        received[demand.b] += rates
    if not ways_of(problem).duplex:
        return np.asarray(sent + received)
    return np.where((sent.max(axis=1) > received.max(axis=1))[:, None], sent, received)
