"""One search in this process, for a given amount of work: the same on any machine and engine."""

import importlib
import math
from functools import cache
from importlib.util import find_spec
from types import ModuleType

from trunkline.core import Problem
from trunkline.core.auto.parameters import Parameters
from trunkline.core.auto.searcher import Searcher
from trunkline.core.auto.solver_worker import Task, searcher_for
from trunkline.core.routing.feasibility import first_routes
from trunkline.core.running.record import Record

PLAIN_WORK = 40_000_000
"""About what one worker does in ten seconds without numba."""

_SLICES = 200


@cache
def _compiled(kernel: str) -> ModuleType:
    return importlib.import_module(kernel)


def trial(
    problem: Problem, parameters: Parameters, seed: int, work: float = PLAIN_WORK
) -> tuple[float, Searcher]:
    """The cost of the best design, checked and costed as in a run, and the search that found it."""
    task = Task(problem, first_routes(problem), parameters=parameters)
    searcher = searcher_for(task, (seed, 0))
    if find_spec("numba"):
        searcher.use_compiled(_compiled(task.kernel))
    while searcher.work < work and not searcher.stalled:
        left = work - searcher.work
        searcher.advance(min(work / _SLICES, left), left)
    searcher.wrap_up()
    record = Record()
    for routing in searcher.news():
        if isinstance(routing, tuple):
            record.offer_routes(problem, *routing)
        else:
            record.offer_metrics(problem, routing)
    return record.cost if record.design else math.inf, searcher
