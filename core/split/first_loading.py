"""A first route for every demand, where no design is given to start from. It need not fit."""

from collections.abc import Generator

import numpy as np

from trunkline.core.pricing.cost_table import CostTable
from trunkline.core.problem import Problem
from trunkline.core.routing.restrictions import allowed_routes
from trunkline.core.split.cheapest_paths import CheapestPaths
from trunkline.core.split.choice_of_links import LinkChooser
from trunkline.core.split.lanes import Path
from trunkline.core.split.loading import Loading
from trunkline.core.split.parameters import RegionParameters
from trunkline.core.split.region import Region


def first_loading(
    problem: Problem, chooser: LinkChooser, p: RegionParameters
) -> Generator[int, None, Loading | None]:
    """Yields the work of each step. Returns None if some demand has no route at all."""
    loading, count = Loading(problem, ()), p.first_neighbours
    if loading.overload:  # a least capacity that nothing on offer meets
        return None
    if not problem.traffic:
        return loading
    usable = set(chooser.usable.tolist())
    for demand in problem.demands:
        listed = demand.routes and demand.volume
        if listed and not any(map(usable.issuperset, allowed_routes(problem, demand))):
            return None
    while usable:
        region = Region(loading, chooser.nearest(count))
        if paths := (yield from _cheap_paths(region, p.first_rounds)):
            routed = zip(paths, region.volume.tolist(), strict=True)
            loading.change(region.changes({path: volume} for path, volume in routed))
            yield region.work
            return loading
        if len(region.links) == len(usable):
            break
        count *= 4
    return None


def _cheap_paths(region: Region, rounds: int) -> Generator[int, None, list[Path]]:
    """Each round takes the paths that are cheapest at the last round's cost per unit."""
    costs = CostTable(region.problem, region.problem.traffic, approximate=True)
    finder, lanes = CheapestPaths(region.problem, region.lanes), region.lanes
    least, load = region.volume.mean(), np.zeros(len(region.links))
    for _ in range(rounds):
        load = np.minimum(load + least, np.minimum(costs.most, region.problem.traffic))
        lengths = (costs.step(load)[0] / load + costs.unit)[lanes.link]
        finder.measure(lengths + 1e-6 * (lengths.mean() or 1.0))
        paths, loads = [], [0.0] * len(lanes.link)
        for flow, volume in enumerate(region.volume.tolist()):
            if not (found := finder.path(flow)):
                return []
            paths.append(found[1])
            for lane in found[1]:
                loads[lane] += volume
            yield finder.work
            finder.work = 0
        load = lanes.larger(np.array(loads))
    return paths
