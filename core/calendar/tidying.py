"""Putting back the metrics that change from one period to the next to no purpose."""

import math
from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby

from trunkline.core.auto.tidying import Groups, wanted_metrics
from trunkline.core.calendar.costing import Costing, Usage, routes_of
from trunkline.core.design import Design
from trunkline.core.errors import InputError
from trunkline.core.routing.metrics import network_today


def tidied(costing: Costing, design: Design) -> Iterator[list[Usage]]:
    """The periods after each try, never dearer. Those that have the same metrics go together."""
    assert design.calendar
    problem, routes = costing.timeline.problem, routes_of(design)
    usages = [costing.usage(period, own) for period, own in enumerate(routes)]
    cost, before = costing.cost(usages), network_today(problem).metrics
    for _, alike in groupby(range(len(routes)), key=routes.__getitem__):
        periods = list(alike)
        own = design.calendar.periods[periods[-1]].design
        metrics, wanted = own.metrics, wanted_metrics(problem, own, before)
        for group in (groups := Groups(metrics, wanted, before)):
            tried, restored = list(usages), metrics | {index: wanted[index] for index in group}
            then = math.inf
            with suppress(InputError):
                tried[periods[0] : periods[-1] + 1] = [costing.usage(k, restored) for k in periods]
                then = costing.cost(tried)
            if then <= cost:
                usages, cost, metrics = tried, then, restored
            else:
                groups.split(group)
            yield usages
        before = before | metrics
