"""What the user is working on: the problem, the settings and the runs so far."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from trunkline.core.generate import generate
from trunkline.core.problem import Disjoint, Problem
from trunkline.core.result import Result
from trunkline.core.routing.geometry import layout
from trunkline.core.settings import Settings
from trunkline.core.support.arrays import Floats
from trunkline.tui.app.store import Autosave, Preferences
from trunkline.tui.drawing.network import Scene, design_pens

PROTECTIONS: dict[str, Disjoint | None] = {
    "off": None,
    "link": "link",
    "site": "site",
}


@dataclass
class Workspace:
    """`inputs` are the files that were opened, which saving must never replace.

    `protection` is one of PROTECTIONS, or empty to leave the problem's demands as they are marked.
    """

    problem: Problem = field(default_factory=lambda: generate(2))
    settings: Settings = field(default_factory=Settings)
    runs: list[Result] = field(default_factory=list)
    inputs: set[Path] = field(default_factory=set)
    preferences: Preferences = field(default_factory=Preferences.load)
    autosave: Autosave = field(default_factory=Autosave)
    protection: str = ""
    edited: bool = False
    study_form: dict[str, str] = field(default_factory=dict)
    _layouts: list[tuple[Problem, Floats]] = field(default_factory=list)

    def with_chosen_protection(self) -> Problem:
        """The problem to solve."""
        if self.protection in PROTECTIONS:
            return self.problem.with_protection(PROTECTIONS[self.protection])
        return self.problem

    def best(self, problem: Problem, *others: Result) -> Result | None:
        """The cheapest of `others` and the runs on this problem; of equals, the best proved."""
        results = [*(run for run in self.runs if same(run.problem, problem)), *others]
        return min(
            results, key=lambda r: (r.cost, r.bound_scope != "all-routes", r.gap), default=None
        )

    def keep(self, result: Result, *, finished: bool) -> None:
        """Hold the best so far for saving. Until a run has `finished`, its own process saves it."""
        self.autosave.offer(self.best(result.problem, result) or result, soon=finished)
        if finished:
            self.runs.append(result)

    def edit(self, problem: Problem) -> None:
        """Go on with a changed problem."""
        self.problem, self.edited = replace(problem, notes=()), True
        self.autosave.offer(self.best(self.problem) or self.problem)

    def take_up(self, problem: Problem) -> bool:
        """Change to another problem. Returns whether edits were put among the recent files."""
        unsolved = self.edited and not self.best(self.with_chosen_protection())
        if kept := self.autosave.finish() if unsolved else None:
            self.preferences.remember(kept)
        self.problem, self.protection, self.edited = problem, "", False
        return bool(kept)

    def spots(self, problem: Problem) -> Floats:
        """Where the sites go on the map. Laying out from distances is slow, so this remembers."""
        for known, spots in self._layouts:
            if known.sites is problem.sites and known.links is problem.links:
                return spots
        self._layouts = [(problem, spots := layout(problem)), *self._layouts[:7]]
        return spots

    def scene(self, result: Result) -> Scene:
        """The map of a result."""
        return Scene(result.problem, self.spots(result.problem), design_pens(result.design))


def same(one: Problem, other: Problem) -> bool:
    """Equality, without comparing a large problem with itself."""
    return one is other or one == other
