"""One search in this process, for a given amount of work: the same on any machine and engine."""

import importlib
import math
from dataclasses import dataclass, replace
from functools import cached_property
from importlib.util import find_spec

from wans import KINDS, wan

from trunkline.core import Problem, generate
from trunkline.core.auto.parameters import Parameters
from trunkline.core.auto.searcher import Searcher
from trunkline.core.auto.solver_worker import Task, searcher_for
from trunkline.core.bounds.branching import BoundSearch
from trunkline.core.routing.feasibility import first_routes
from trunkline.core.running.record import Record
from trunkline.core.support.arrays import Floats

PLAIN_WORK = 40_000_000
"""About what one worker does in ten seconds without numba."""

_SLICES = 200
_SLICES_PER_BOUND_STEP = 2

# The kind of each problem is one of `wans`, or a tariff for the thesis's generator.
FAMILIES = {
    "mesh": ("mesh 12", "mesh 13", "mesh 16", "mesh 20", "mesh 30", "mesh 31", "mesh 45"),
    "branches": ("branches 20", "branches 60", "renewal 15", "renewal 60"),
    "thesis": ("listing 10", "case-a 15", "case-b 20", "listing 25", "case-a 40", "sonet 20"),
    "backups": (
        "listing 15 dedicated",
        "case-a 12 shared",
        "mesh 12 shared",
        "branches 13 dedicated",
        "renewal 13 shared",
    ),
    "large": ("listing 50", "case-a 70", "case-b 60", "sonet 50", "mesh 80", "branches 150"),
    "chains": ("branches 60 shared", "branches 100 dedicated", "branches 200 shared"),
    "meshes": ("mesh 20 shared", "mesh 30 shared", "mesh 24 dedicated", "mesh 45 shared"),
    "unsketched": (
        "mesh 25 dedicated",
        "mesh 40 dedicated",
        "mesh 30 shared",
        "branches 80 shared",
    ),
    "split": ("listing 12 split", "case-a 15 split", "case-b 18 split"),
}
QUICK_FAMILIES = ("mesh", "branches", "thesis", "backups")  # the others are slow even under numba


def generated(name: str, seed: int) -> Problem:
    """The problem with a name such as those in `FAMILIES`."""
    kind, sites, *scheme = name.split()
    if kind in KINDS:
        problem = wan(kind, int(sites), seed)
    else:
        problem = generate(int(sites), seed=seed, tariff=kind)
    if scheme == ["split"]:
        return replace(problem, routing="split")
    return replace(problem.with_protection(), backup=scheme[0]) if scheme else problem


@dataclass
class Sample:
    """A generated problem."""

    family: str
    name: str
    seed: int

    @cached_property
    def problem(self) -> Problem:
        return generated(self.name, self.seed)

    @property
    def changes(self) -> dict[str, float]:
        """Sketches stand aside where there are many risk groups or limits. So they do here."""
        return {"backups.fewest_sites": math.inf} if self.family == "unsketched" else {}

    @cached_property
    def guides(self) -> list[Floats]:
        """What the bound would tell the search after each step. Only the thesis's kinds heed it."""
        if self.name.startswith(tuple(KINDS)) or self.name.endswith(("shared", "split")):
            return []
        cost, _ = trial(self.problem, Parameters(), 0, PLAIN_WORK / 10)
        bounds, found = BoundSearch(self.problem), []
        while len(found) < _SLICES / _SLICES_PER_BOUND_STEP and not bounds.branching:
            bounds.advance(cost)
            found.append(bounds.leased)
        return found


def trial(
    problem: Problem,
    parameters: Parameters,
    seed: int,
    work: float = PLAIN_WORK,
    guides: list[Floats] | None = None,
) -> tuple[float, Searcher]:
    """The cost of the best design, checked and costed as in a run, and the search that found it."""
    task = Task(problem, first_routes(problem), parameters=parameters)
    searcher = searcher_for(task, (seed, 0))
    if find_spec("numba"):
        searcher.use_compiled(importlib.import_module(task.kernel))
    while searcher.work < work and not searcher.stalled:
        if guides:
            step = int(searcher.work / work * _SLICES / _SLICES_PER_BOUND_STEP)
            searcher.guide(guides[min(step, len(guides) - 1)])
        left = work - searcher.work
        searcher.advance(min(work / _SLICES, left), left)
    searcher.wrap_up()
    record = Record()
    for routing in searcher.news():
        if isinstance(routing, tuple):
            record.offer_routes(problem, *routing)
        else:
            record.offer_metrics(problem, routing)
    return record.cost, searcher
