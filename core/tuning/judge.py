"""What some metrics are truly worth: routed by `Routers`, in every failure that counts."""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from trunkline.core.routing.rules import Hazard
from trunkline.core.routing.shortest import Routers, Spread
from trunkline.core.support.arrays import Floats, Ints
from trunkline.core.tuning.network import ArcNetwork

Case = Hazard | None
"""A failure, or None for nothing failed."""


class Verdict(NamedTuple):
    """The arcs' `metrics`, of which some are `changed`, and what they lead to.

    `cases` has the arcs' utilisations in the worst few cases, the worst first. `normal` is the
    highest utilisation with nothing failed. `cutting` failures leave some traffic without a path.
    """

    metrics: Ints
    changed: int
    cases: dict[Case, Floats]
    normal: float
    cutting: int

    @property
    def worst_case(self) -> Case:
        """The case with the highest utilisation."""
        return next(iter(self.cases))

    @property
    def utilisation(self) -> float:
        """The highest in any case."""
        return float(self.cases[self.worst_case].max())


def judged(network: ArcNetwork, metrics: Ints, kept: int) -> Generator[None, None, Verdict]:
    """The verdict, which has the `kept` worst cases. It yields after each failure."""

    def utilisation(spread: Spread) -> Floats:
        return np.asarray(spread.loads[:, : network.ways].ravel() / network.capacity)

    by_link, cutting = network.by_link(metrics), 0
    normal = utilisation(Routers(network.problem, by_link).normal)
    cases: list[tuple[float, Case, Floats]] = [(normal.max(), None, normal)]
    if network.failures:
        for spread in Routers(network.problem, by_link, network.protected).after(network.failures):
            used = utilisation(spread)
            cases.append((used.max(), spread.failure, used))
            cases = sorted(cases, key=lambda case: -case[0])[:kept]
            cutting += len(spread.cut_off) > 0
            yield
    changed = int((metrics != network.today).sum())
    worst = {case: used for _, case, used in cases}
    return Verdict(metrics, changed, worst, float(normal.max()), cutting)


def keeps_limits(network: ArcNetwork, metrics: Ints) -> bool:
    """Whether no demand has more hops or latency than `network.limits` allow."""
    if np.isinf(network.limits).all():
        return True
    longest = Routers(network.problem, network.by_link(metrics)).longest()
    return bool((np.array(longest) <= np.array(network.limits)).all())
