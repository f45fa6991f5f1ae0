"""What becomes of a design with pinned routes if its routers only take shortest paths."""

from typing import NamedTuple

import numpy as np

from trunkline.core.analysis.audit import Examiner, detours_of, network_of
from trunkline.core.design import Design
from trunkline.core.problem import Problem

_MOST_FOR_FAILURES = 50_000  # links times sites, past which trying them would hold up a report


class Unpinned(NamedTuple):
    """Of a design's `links`, how many would be `over` their caps with nothing failed.

    `over_in_all` also counts those that protected traffic would put over in a failure, if that was
    tried. `detours` counts the demands that would break a limit on hops or latency.
    """

    links: int
    over: int
    over_in_all: int | None = None
    detours: int = 0


def unpinned(problem: Problem, design: Design) -> Unpinned:
    """Route the design's links by their own metrics, or else by the problem's `metric_rule`."""
    links = network_of(problem, design).links
    if not links:
        return Unpinned(0, 0)
    examiner = Examiner(problem, links)
    over = set(examiner.overloaded(examiner.routers.normal))
    found = Unpinned(len(links), len(over), detours=len(detours_of(examiner.routers)))
    if not problem.protected or len(links) * len(problem.sites) > _MOST_FOR_FAILURES:
        return found
    examiner = Examiner(problem, links, np.array([d.volume * d.protect for d in problem.demands]))
    spreads = examiner.routers.after(examiner.routers.planned_failures())
    return found._replace(over_in_all=len(over.union(*map(examiner.overloaded, spreads))))
