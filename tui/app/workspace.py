"""What the user is working on: the one current problem, with its settings and its runs.

Screens keep no problem of their own. They read it here, change it here, and are told when it has
changed. Whatever leaves the screen stays within reach: each problem's best design, and any edits
that were neither solved nor saved, are shelved among the recent files.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from operator import attrgetter
from pathlib import Path

from trunkline.core.editing.differences import differences, setting_differences
from trunkline.core.generate import generate
from trunkline.core.problem import Problem
from trunkline.core.result import Result, Stop
from trunkline.core.routing.geometry import layout
from trunkline.core.settings import Settings
from trunkline.core.support.arrays import Floats
from trunkline.tui.app.desk import Desk, NamedRun, Trials, same
from trunkline.tui.app.source import Origin, Source
from trunkline.tui.app.store import (
    Autosave,
    Contents,
    Preferences,
    is_shelved,
    new_shelf,
    problem_of,
)
from trunkline.tui.app.typed_settings import settings_from, texts_of
from trunkline.tui.drawing.network import Scene, design_pens
from trunkline.tui.parameters import PARAMETERS

__all__ = ["NamedRun", "Workspace"]

_MOST_UNDONE = 100
_PLANNERS_TIME = "planner_time_limit"


@dataclass
class Workspace:
    """`inputs` are the files that were opened, which saving must never replace.
    The problems that were `made` from nothing have no file.

    `changed` is called after each change of the problem, and `revision` counts them.
    """

    changed: Callable[[], object] = lambda: None
    revision: int = 0
    desk: Desk = field(default_factory=lambda: Desk([generate(2)]))
    inputs: set[Path] = field(default_factory=set)
    preferences: Preferences = field(default_factory=Preferences.load)
    autosave: Autosave = field(default_factory=Autosave)
    rules_form: dict[str, str] = field(default_factory=dict)
    shelves: dict[Path, Problem | Result] = field(default_factory=dict)
    made: list[Problem] = field(default_factory=list)
    lesson_places: dict[Hashable, int] = field(default_factory=dict)  # where each lesson was left
    _set_aside: list[Desk] = field(default_factory=list)
    _saved: list[Problem | Result] = field(default_factory=list)
    _under_way: NamedRun | None = None
    _layouts: list[tuple[Problem, Floats]] = field(default_factory=list)

    def __post_init__(self) -> None:
        typed = self.preferences.typed  # 1.0.0 and 2.0.0 stored one time limit for all problems
        typed.setdefault(_PLANNERS_TIME, typed.get("time_limit", ""))
        self.desk.trials = self._first_trials(self.problem)

    @property
    def problem(self) -> Problem:
        """The current problem."""
        return self.desk.versions[-1]

    @property
    def opened(self) -> Problem:
        """The current problem as it was before any edit."""
        return self.desk.versions[0]

    @property
    def edited(self) -> bool:
        """Whether it differs from the problem that was opened."""
        return self.desk.edited

    @property
    def runs(self) -> list[NamedRun]:
        """The runs on any version of the current problem."""
        return self.desk.trials.runs

    @property
    def typed(self) -> dict[str, str]:
        """The text of the current problem's settings, which every form shares."""
        return self.desk.trials.typed

    @property
    def study_form(self) -> dict[str, str]:
        """The same for a study of it."""
        return self.desk.trials.study_form

    @property
    def settings(self) -> Settings:
        """The settings for the next run."""
        return settings_from(self.typed)

    @settings.setter
    def settings(self, settings: Settings) -> None:
        self.typed.update(texts_of(settings))

    def type_setting(self, name: str, text: str) -> None:
        """Set a field. Later problems of this kind begin with it, in later sittings too.

        Random and thesis problems pass on every setting. A planner's pass on only the time limit.
        """
        self.typed[name] = text
        if self.opened.thesis and name in PARAMETERS:
            self.preferences.typed[name] = text
        elif name == "time_limit":
            self.preferences.typed[_PLANNERS_TIME] = text

    def _first_trials(self, problem: Problem) -> Trials:
        stored = self.preferences.typed
        if problem.thesis:
            return Trials({name: stored[name] for name in PARAMETERS if name in stored})
        return Trials({"time_limit": stored[_PLANNERS_TIME]})

    def edit(self, problem: Problem) -> None:
        """Go on with a changed problem."""
        if not same(problem, self.problem) or problem.name != self.problem.name:
            first, *later = self.desk.versions
            self._become([first, *later[-_MOST_UNDONE:], replace(problem, notes=())])

    def undo(self) -> bool:
        """Take back the last change, if there is one."""
        if possible := len(self.desk.versions) > 1:
            self._become(self.desk.versions[:-1])
        return possible

    def take_up(self, work: Problem | Result, origin: Origin | None = None) -> bool:
        """Change to a problem as it was opened, or to all that was done with it earlier.

        Returns whether the edits that this leaves had to be shelved.
        """
        problem, desks = problem_of(work), [self.desk, *self._set_aside]
        desk = next((desk for desk in desks if desk.began_with(problem)), None)
        if desk is None:
            kin = (desk.trials for desk in desks if desk.has_network_of(problem))
            desk = Desk([problem], next(kin, None) or self._first_trials(problem))
        desk.origin = origin or desk.origin
        desk.saved = work if isinstance(work, Result) else None
        return self.turn_to(desk)

    def turn_to(self, desk: Desk) -> bool:
        """Change to that desk's problem. Returns whether edits had to be shelved."""
        left = self.desk
        shelved = desk is not left and self.shelve_edits()
        others = (each for each in (left, *self._set_aside) if each is not desk)
        self._set_aside = [each for each in others if each.holds_more_than(desk)]
        self.desk = desk
        self._announce(left.edited)
        return shelved

    def return_to(self, problem: Problem) -> bool:
        """Make a result's problem the current one. Returns whether edits had to be shelved."""
        belongs = problem.name == self.problem.name or self.desk.has_run_on(problem)
        if belongs and same(problem, self.problem):
            return False
        shelved = self.shelve_edits()
        if not belongs:
            self.take_up(problem)
            shelved |= not same(problem, self.problem) and self.shelve_edits()
        self.edit(problem)
        return shelved

    def _become(self, versions: list[Problem]) -> None:
        was_edited, self.desk.versions = self.edited, versions
        self._announce(was_edited)

    def _announce(self, was_edited: bool) -> None:
        self.revision += 1
        self.rules_form.clear()
        if self.edited or was_edited:
            self.autosave.offer(self.best(self.problem) or self.problem)
        self.changed()

    def best(self, problem: Problem, *others: Result) -> Result | None:
        """The cheapest of `others` and the runs on this problem; of equals, the best proved."""
        results = [*(run.result for run in self.runs if same(run.result.problem, problem)), *others]
        return min(results, key=_merit, default=None)

    def finished(self, problem: Problem) -> Result | None:
        """Its best run, if that is as good as a new one: by auto or exact, and not cut short."""
        best = self.best(problem)
        is_whole = best and best.stop_reason not in (Stop.EARLY, Stop.BY_USER)
        return best if best and is_whole and best.method != "classic" else None

    def best_but(self, result: Result) -> Result | None:
        """The best of the other runs on the result's problem."""
        others = (run.result for run in self.runs if run.result is not result)
        return min((r for r in others if same(r.problem, result.problem)), key=_merit, default=None)

    def position(self, result: Result) -> int | None:
        """Where the result's design is among the runs."""
        found = (at for at, run in enumerate(self.runs) if run.result.design is result.design)
        return next(found, None)

    def _changes(self, problem: Problem) -> list[str]:
        """What sets a version of the current problem apart from the one that was opened."""
        names = (self.opened.name, self.problem.name)
        return differences(self.opened, problem) if problem.name in names else []

    def name_for(self, problem: Problem, settings: Settings, base: Result | None) -> str:
        """What sets a run apart from its `base` run, or else from the problem as it was opened."""
        found = differences(base.problem, problem) if base else self._changes(problem)
        found += setting_differences(base.settings if base else Settings(), settings)
        return _in_brief(found) or ("again" if base else "as opened")

    def add_stored(self, result: Result, name: str) -> Result:
        """List a result that has a file of its own. Returns the one that is listed."""
        if (at := self.position(result)) is not None:
            self.runs[at].result = result  # its bound may have risen
            return result
        for run in self.runs:
            if run.result.cost == result.cost and run.result == result:
                return run.result
        self.runs.append(NamedRun(result, name))
        return result

    def note_progress(self, run: NamedRun) -> None:
        """Hold the best so far of a run under way. Its own process saves it meanwhile."""
        self._under_way = run
        self.autosave.offer(self.best(run.result.problem, run.result) or run.result, soon=False)

    def add_run(self, run: NamedRun) -> None:
        """List a run that has ended, and shelve it if it is its problem's best."""
        self._under_way = None
        self.runs.append(run)
        self._keep_best(run.result)

    def _keep_best(self, result: Result) -> None:
        best = self.best(result.problem, result) or result
        self.autosave.offer(best)
        if best is result:
            self._shelve(best, _in_brief(self._changes(best.problem)) or "solved")

    def rename(self, run: NamedRun, name: str) -> None:
        """Give a run another name, among the recent files too."""
        run.name = name
        if any(
            isinstance(work, Result) and work.design is run.result.design
            for work in self.shelves.values()
        ):
            self._shelve(run.result, name)

    def note_saved(self, work: Problem | Result, path: Path) -> None:
        """The user has saved `work` where it can be opened again."""
        self._saved.append(work)
        self.preferences.remember(path, Contents.of(work))

    def remember_file(self) -> None:
        """Put the user's file that the problem came from among the recent ones, as it is read."""
        source = self.desk.origin
        if isinstance(source, Source) and not (source.sample or is_shelved(source.path)):
            contents = Contents.of(self.desk.saved or self.opened)
            self.preferences.remember(source.path, contents, source.stored_options)

    def shelve_edits(self) -> bool:
        """Shelve the current problem if it is edited and no file holds it. Returns if it did."""
        held = [*self._saved, *self.shelves.values(), *(run.result for run in self.runs)]
        on_file = not self.edited and not any(self.opened is made for made in self.made)
        if on_file or any(_holds(other, self.problem) for other in held):
            return False
        self._shelve(self.problem, _in_brief(self._changes(self.problem)) or "edited")
        return True

    def _shelve(self, work: Problem | Result, label: str) -> None:
        problem = problem_of(work)
        own = (path for path, old in self.shelves.items() if same(problem_of(old), problem))
        path = next(own, None) or new_shelf(list(self.shelves))
        self.shelves.pop(path, None)  # the latest comes last
        self.shelves[path] = work
        self.autosave.offer(work, path)
        self.preferences.remember(path, Contents.of(work, label))

    def put_away(self) -> list[Problem | Result]:
        """Put everything on disk, a run under way too. Returns the work that no file holds."""
        if self._under_way:
            self._keep_best(self._under_way.result)
        self.shelve_edits()
        self.autosave.flush()
        failed = (work for path, work in self.shelves.items() if path in self.autosave.faults)
        return [work for work in failed if not any(_holds(each, work) for each in self._saved)]

    def close(self) -> list[Problem | Result]:
        """The user quits. Returns the work that is lost."""
        lost = self.put_away()
        self.autosave.finish()
        return lost

    def spots(self, problem: Problem) -> Floats:
        """Where the sites go on the map. Laying out from distances is slow, so this remembers."""
        for known, spots in self._layouts:
            if known.sites is problem.sites and _has_lengths_of(known, problem):
                return spots
        self._layouts = [(problem, spots := layout(problem)), *self._layouts[:7]]
        return spots

    def scene(self, result: Result, beside: Sequence[Result] = ()) -> Scene:
        """The map of a result, with the same pens and legend as the maps `beside` it."""
        designs, unit = [other.design for other in beside], result.problem.unit
        key = [pen for design in designs for pen in design_pens(design, designs, unit).values()]
        pens = design_pens(result.design, designs, unit)
        return Scene(
            result.problem, self.spots(result.problem), pens, key=tuple(dict.fromkeys(key))
        )


def _has_lengths_of(one: Problem, other: Problem) -> bool:
    """As a calendar's periods have, though their circuits in service differ."""
    place = attrgetter("a", "b", "distance")
    return one.links is other.links or [*map(place, one.links)] == [*map(place, other.links)]


def _in_brief(changes: list[str]) -> str:
    if len(changes) > 3:
        changes = [*changes[:2], f"{len(changes) - 2} more changes"]
    return ", ".join(changes)


def _merit(result: Result) -> tuple[float, bool, float]:
    return result.cost, result.bound_scope != "all-routes", result.gap


def _holds(saved: Problem | Result, work: Problem | Result) -> bool:
    """Whether a file with `saved` in it makes one with `work` needless."""
    if not same(problem_of(saved), problem_of(work)):
        return False
    return isinstance(work, Problem) or (isinstance(saved, Result) and saved.cost <= work.cost)
