"""Which screen leads to which."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

from textual import work
from textual.app import App
from textual.screen import Screen

from trunkline.core.analysis.protection import KINDS, protection_variants
from trunkline.core.errors import InputError
from trunkline.core.formats.reading import load
from trunkline.core.problem import Problem
from trunkline.core.result import Result, Row
from trunkline.core.running.unfinished import is_unfinished, longer_limit
from trunkline.core.settings import Method, Settings
from trunkline.core.solve import solve
from trunkline.tui.app.desk import same
from trunkline.tui.app.pace import Pace
from trunkline.tui.app.screens.audit import AuditScreen
from trunkline.tui.app.screens.base import EDITS_KEPT, ProblemChanged
from trunkline.tui.app.screens.calendar import CalendarScreen
from trunkline.tui.app.screens.editor import EditorScreen
from trunkline.tui.app.screens.lesson import LessonScreen
from trunkline.tui.app.screens.parameters import ParametersScreen
from trunkline.tui.app.screens.problem import ProblemScreen
from trunkline.tui.app.screens.protection import ProtectionScreen
from trunkline.tui.app.screens.result import ResultScreen
from trunkline.tui.app.screens.result_tabs import RunsTab
from trunkline.tui.app.screens.routes import RoutesScreen
from trunkline.tui.app.screens.rules import method_refusal
from trunkline.tui.app.screens.run import RunScreen
from trunkline.tui.app.screens.solve import SolveScreen
from trunkline.tui.app.screens.source_form import remembered_network
from trunkline.tui.app.screens.start import StartScreen
from trunkline.tui.app.screens.study import StudyScreen
from trunkline.tui.app.source import Origin, RandomNetwork
from trunkline.tui.app.workspace import Workspace
from trunkline.tui.samples import THESIS_SAMPLE, sample_path

_MADE_AT_ONCE = 60  # sites; so that keys typed ahead reach the screens that they are meant for


def _screen_for(result: Result) -> type[ResultScreen]:
    return CalendarScreen if result.design.calendar else ResultScreen


class Navigation(App[list[Path]]):
    """Screens stack up from the problem to the result, and Escape takes the top one off."""

    def __init__(self) -> None:
        super().__init__()
        self.workspace = Workspace(self._tell_screens)

    def _tell_screens(self) -> None:
        for screen in self.screen_stack:
            screen.post_message(ProblemChanged())

    @property
    def is_on_classic_path(self) -> bool:
        """Whether the user has come by way of the candidate routes."""
        return any(isinstance(screen, RoutesScreen) for screen in self.screen_stack)

    def _back_to(self, *kinds: type[Screen[Any]]) -> None:
        """Take off the lowest screen of these kinds, and all above it."""
        while any(isinstance(screen, kinds) for screen in self.screen_stack):
            self.pop_screen()

    def _begin_at(self, screen: StartScreen | ProblemScreen) -> None:
        """One of these two is the lowest screen, and each takes the other's place."""
        self._back_to(StartScreen, ProblemScreen)
        self.push_screen(screen)

    def show_start(self) -> None:
        """Go to the first screen."""
        self._begin_at(StartScreen())

    def show_problem(self) -> None:
        """Go to the current problem."""
        self._begin_at(ProblemScreen())

    def take_up(self, work: Problem | Result, origin: Origin | None) -> None:
        """Make this the current problem, and say so if that puts edits aside."""
        if self.workspace.take_up(work, origin):
            self.notify(f"{EDITS_KEPT} They come back with their problem.")

    def open_work(self, work: Problem | Result, origin: Origin | None) -> None:
        """Go to a problem or a result that has been read."""
        self.take_up(work, origin)
        self.show_problem()
        if isinstance(work, Result):
            self.show_saved(work)

    def open_origin(self, origin: Origin, *, onward: bool = False) -> None:
        """Go to a problem that is yet to be read or made, and perhaps `onward` from it."""
        if onward and isinstance(origin, RandomNetwork) and origin.nodes <= _MADE_AT_ONCE:
            self.open_work(origin.open(), origin)
            self.prepare()
        else:
            self._begin_at(ProblemScreen(origin, onward=onward))

    def prepare(self) -> None:
        """From the problem towards a run: the thesis's path for its problems, or the small form."""
        if not self.workspace.problem.is_priced:  # there is nothing to choose among
            self.audit()
        elif self.workspace.problem.thesis and not self.workspace.problem.is_calendar:
            self.choose_routes()
        else:
            self.push_screen(SolveScreen())

    def choose_routes(self) -> None:
        """From the problem to its routes."""
        self.push_screen(RoutesScreen())

    def choose_parameters(self) -> None:
        """From the routes to the parameters."""
        self.push_screen(ParametersScreen())

    def edit(self, tab: str | None = None) -> None:
        """Open the editor on the workspace's problem."""
        self.push_screen(EditorScreen(tab))

    def audit(self, result: Result | None = None, period: int | None = None) -> None:
        """Audit a result's design in a period, or else the current problem's network in service."""
        if result is None:  # its editor may lead here again
            self._back_to(AuditScreen)
        self.push_screen(AuditScreen(result, period))

    def study(self, *, of_thesis: bool = False) -> None:
        """Set up a study of the current problem, or else the thesis's own."""
        if of_thesis:
            network = remembered_network(self.workspace)
            network = replace(network, nodes=min(network.nodes, _MADE_AT_ONCE))
            self.take_up(network.open(), network)
        self.push_screen(StudyScreen())

    def action_solve_edited(self) -> None:
        workspace = self.workspace
        base = self._base_run()
        if base is None or method_refusal(workspace.problem, workspace.settings.method):
            self.prepare()
        else:
            self.solve_current(None if workspace.settings.method == "classic" else base)

    def _base_run(self) -> Result | None:
        """The run that a new one is told against: the one on show, or else the problem's last."""
        on_show = (s.result for s in reversed(self.screen_stack) if isinstance(s, ResultScreen))
        return next(chain(on_show, (run.result for run in reversed(self.workspace.runs))), None)

    def solve_current(self, start: Result | None = None, pace: Pace | None = None) -> None:
        """Run on the current problem with the current settings, and then show the result."""
        problem, settings, base = self.workspace.problem, self.workspace.settings, self._base_run()
        run = RunScreen(
            problem, settings, start, self.workspace.name_for(problem, settings, base), pace=pace
        )
        self.push_screen(run, partial(self._show_outcome, base))

    def _onward_settings(self, result: Result, problem: Problem) -> Settings:
        """For going on from a result, with a seed of its own so as not to repeat its search."""
        is_exact = result.method == "exact" and not method_refusal(problem, "exact")
        method: Method = "exact" if is_exact else "auto"
        seed = (result.settings.seed + len(self.workspace.runs)) % 2**63
        return replace(result.settings, method=method, seed=seed)

    def improve(self, result: Result) -> None:
        """Go on from a result."""
        if self.workspace.position(result) is None:
            self.return_to(result.problem)
            result = self.workspace.add_stored(result, result.method)
        settings = self._onward_settings(result, result.problem)
        if is_unfinished(result):
            settings = replace(settings, time_limit=longer_limit(result))
        name = f"{settings.method}, going on from run {(self.workspace.position(result) or 0) + 1}"
        run = RunScreen(result.problem, settings, result, name)
        self.push_screen(run, partial(self._show_outcome, result))

    def what_if(self, result: Result, problem: Problem) -> None:
        """Solve a changed problem from the result's design. Without an answer it is taken back."""
        if same(problem, result.problem):
            self.notify("That changes nothing.")
            return
        self.return_to(result.problem)
        self.workspace.edit(problem)
        problem = self.workspace.problem

        def then(found: Result | None) -> None:
            if found is None and self.workspace.best(problem) is None:
                self.workspace.undo()
                self.notify("There is no design for that change, so it is taken back.")
            if found is not None:  # an earlier run on that problem may put a fairer price on it
                self._show_result(self.workspace.best(problem) or found, result)

        name = self.workspace.name_for(problem, result.settings, result)
        settings = self._onward_settings(result, problem)
        run = RunScreen(problem, settings, result, name, unattended=True)
        self.push_screen(run, then)

    def _show_outcome(self, base: Result | None, result: Result | None) -> None:
        """Show the run just made: against the best before it, if it only tried again."""
        if result is None:
            return
        if base is not None and same(base.problem, result.problem):
            base = self.workspace.best_but(result)
        self._show_result(result, base)

    def _show_result(self, result: Result, base: Result | None) -> None:
        self._back_to(ResultScreen)
        self.push_screen(_screen_for(result)(result, base))

    def switch_to_run(self, result: Result) -> None:
        """From the list of runs on one result to the same list on another."""
        self.return_to(result.problem)
        self.switch_screen(_screen_for(result)(result, tab=RunsTab.NAME))

    def take_back(self) -> None:
        """From a result: undo the last change, and show the best run on the problem as it was."""
        if not self.workspace.undo():
            self.notify("There is no change to take back.")
        elif best := self.workspace.best(self.workspace.problem):
            self._show_result(best, None)
        else:
            self.notify("Taken back. The problem has no run as it now stands; t solves it.")

    def return_to(self, problem: Problem) -> None:
        """Make a result's problem the current one, and say so if that puts edits aside."""
        if self.workspace.return_to(problem):
            self.notify(EDITS_KEPT)

    def show_saved(self, result: Result, name: str = "as saved") -> None:
        """Show a result from a file, or one that is already among the runs."""
        self.return_to(result.problem)
        result = self.workspace.add_stored(result, name)
        self.workspace.settings = result.settings
        self.push_screen(_screen_for(result)(result))

    @work(exclusive=True)
    async def price_protection(self, result: Result, *, more_time: bool = False) -> None:
        """Solve whichever ways of protecting have no whole auto or exact run, and compare.

        With `more_time`, those that their limit cut short go on too.
        """
        usual, results = replace(result.settings, method="auto"), dict[str, Result]()
        try:
            variants = protection_variants(result.problem)
        except InputError as error:
            self.notify(str(error), severity="warning")
            return
        for kind, variant in variants.items():
            known, settings = self.workspace.finished(variant), usual
            if known and more_time and is_unfinished(known):
                settings, known = replace(usual, time_limit=longer_limit(known)), None
            if known is None:
                name = self.workspace.name_for(variant, settings, result)
                start = self.workspace.best(variant) or next(reversed(results.values()), None)
                run = RunScreen(variant, settings, start, name, unattended=True)
                known = await self.push_screen_wait(run)
                if known is None and not (kind == "dedicated" and run.found_none):
                    return  # where only shared backups fit, the other two are still compared
            results |= {kind: known} if known else {}
        self.push_screen(ProtectionScreen({k: results[k] for k in KINDS if k in results}))

    def explain(
        self, problem: Problem, settings: Settings, history: Sequence[Row], row: int | None
    ) -> None:
        """Step through a run's classic iterations, from that row."""
        rows = [row for row in history if row.phase == "classic"]
        if rows:
            self.push_screen(LessonScreen(problem, settings, rows, min(row or 0, len(rows) - 1)))
        else:
            self.notify("This run has no classic iterations to explain.")

    def action_demo(self) -> None:
        result = solve(load(sample_path(THESIS_SAMPLE)), method="classic", routes=15)
        self.push_screen(LessonScreen(result.problem, result.settings, result.history, 0, result))
