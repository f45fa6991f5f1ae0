"""Each link's load over the times of a problem's samples, however its links are sized."""

from dataclasses import dataclass, field, replace

import numpy as np

from trunkline.core.design import Design, parts_of
from trunkline.core.problem import Problem
from trunkline.core.routing.loads import Flow, Loading
from trunkline.core.routing.rules import Hazard
from trunkline.core.routing.shortest import Metrics, Routers
from trunkline.core.samples import percentile_of
from trunkline.core.support.arrays import Floats, twelve_digits


@dataclass(frozen=True, eq=False)
class LoadOverTime:
    """One link's `load` from its first site at each of the `times`, and its `reverse_load`.

    Where pinned routes share a link's capacity both ways, `load` has both.
    """

    times: tuple[str, ...] = field(repr=False)
    load: Floats
    reverse_load: Floats

    @property
    def busier(self) -> Floats:
        """The load of the busier way, at each time."""
        return np.maximum(self.load, self.reverse_load)

    @property
    def peak(self) -> float:
        """The highest load either way."""
        return float(self.busier.max())

    @property
    def peak_time(self) -> str:
        """When it first has that load. Empty if it carries nothing."""
        return self.times[self.busier.argmax()] if self.peak else ""

    @property
    def percentile_95(self) -> float:
        """The higher of the two ways' 95th percentiles, as carriers bill."""
        return max(percentile_of(way, 95) for way in (self.load, self.reverse_load))


def design_over_time(
    problem: Problem, design: Design, failure: Hazard | None = None
) -> dict[int, LoadOverTime]:
    """For each of `design.leases`; none without samples. Dedicated backups count as load."""
    if not problem.times:
        return {}
    idle = np.zeros(len(problem.times))
    if design.metrics:
        routed = routers_over_time(problem, design.metrics, failure)
        return {i: routed.get(i, LoadOverTime(problem.times, idle, idle)) for i in design.leases}
    flows = []
    for index, demand in enumerate(problem.demands):
        whole = demand.at_percentile(100)
        for route, volume in parts_of(problem, design, index):
            share = volume / demand.volume if demand.volume else 1.0
            flows.append(Flow(whole, whole.volume * share, route, design.backups[index]))
    lanes = Loading(problem, flows).over_time(failure)
    return {
        index: _both_ways(problem, np.array([lanes.get(2 * index + way, idle) for way in (0, 1)]))
        for index in design.leases
    }


def routers_over_time(
    problem: Problem, metrics: Metrics, failure: Hazard | None = None
) -> dict[int, LoadOverTime]:
    """The same for the links that are up, under these metrics."""
    if not problem.times:
        return {}
    whole = replace(problem, demands=tuple(d.at_percentile(100) for d in problem.demands))
    routers = Routers(whole, metrics)
    loads = zip(routers.links, routers.over_time(failure), strict=True)
    return {index: _both_ways(problem, ways) for index, ways in loads}


def _both_ways(problem: Problem, ways: Floats) -> LoadOverTime:
    return LoadOverTime(problem.times, *twelve_digits(ways.clip(0)))
