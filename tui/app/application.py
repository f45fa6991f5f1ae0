"""The app: its look, its life cycle, and which screen leads to which."""

import asyncio
import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from textual import work
from textual.app import App, SystemCommand
from textual.binding import Binding
from textual.events import Event, Key
from textual.filter import LineFilter, NoColor
from textual.screen import Screen

from trunkline.core.analysis.protection import KINDS, protection_variants
from trunkline.core.errors import InputError
from trunkline.core.formats.reading import load, open_file
from trunkline.core.problem import Problem
from trunkline.core.result import Result, Row, Stop
from trunkline.core.settings import Method, Settings
from trunkline.core.solve import solve
from trunkline.core.support.text import amount
from trunkline.tui.app import store, terminal
from trunkline.tui.app.key_order import KeyOrder
from trunkline.tui.app.output_filters import AsciiOnly, NoControls
from trunkline.tui.app.screens.base import EDITS_KEPT, ProblemChanged
from trunkline.tui.app.screens.dialogs import Confirm
from trunkline.tui.app.screens.editor import EditorScreen
from trunkline.tui.app.screens.help import described_keys
from trunkline.tui.app.screens.lesson import LessonScreen
from trunkline.tui.app.screens.parameters import ParametersScreen
from trunkline.tui.app.screens.problem import ProblemScreen
from trunkline.tui.app.screens.protection import ProtectionScreen
from trunkline.tui.app.screens.result import ResultScreen
from trunkline.tui.app.screens.routes import RoutesScreen
from trunkline.tui.app.screens.run import RunScreen
from trunkline.tui.app.screens.saving import UnsavedDialog
from trunkline.tui.app.screens.solve import SolveScreen
from trunkline.tui.app.screens.study import StudyScreen
from trunkline.tui.app.source import Source
from trunkline.tui.app.store import problem_of
from trunkline.tui.app.widgets.drawn import Drawn
from trunkline.tui.app.workspace import Workspace, same
from trunkline.tui.listings import shown
from trunkline.tui.samples import sample_path

_KEY_WORDS = ("enter", "space", "left", "right", "up", "down")


class TrunklineApp(App[list[Path]]):
    """Screens stack up from the problem to the result, and Escape takes the top one off.

    It exits with the files that the user saved on quitting, if the state folder would not do.
    """

    TITLE = "Trunkline"
    CSS_PATH = ["app.tcss", "forms.tcss", "run.tcss"]  # noqa: RUF012

    def __init__(
        self,
        opened: Problem | Result | None = None,
        source: Source | None = None,
        *,
        ascii_only: bool = False,
        demo: bool = False,
    ) -> None:
        self._own_filters: list[LineFilter] = [NoControls(), *[AsciiOnly()] * ascii_only]
        if os.environ.get("NO_COLOR"):  # Textual's own filter would still send greys
            self._own_filters.append(NoColor())
        super().__init__()
        self.key_order = KeyOrder(self, super().on_event)
        self.animation_level = "none"
        self.workspace = Workspace(self._tell_screens, inputs=set(source.paths if source else ()))
        self._opened, self._source, self._demo = opened, source, demo
        self._can_braille = not ascii_only and terminal.has_braille()

    async def on_event(self, event: Event) -> None:
        if isinstance(event, Key) and not event.is_forwarded:
            await self.key_order.take(event)
        else:
            await super().on_event(event)

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [*super().get_line_filters(), *self._own_filters]

    def get_key_display(self, binding: Binding) -> str:
        is_word = binding.key in _KEY_WORDS and not binding.key_display
        return binding.key if is_word else super().get_key_display(binding)

    def get_system_commands(self, screen: Screen[Any]) -> Iterable[SystemCommand]:
        for node, binding in described_keys(screen):
            if node is screen and "palette" not in binding.action:
                words = (
                    f"{binding.tooltip or binding.description} ({self.get_key_display(binding)})"
                )
                yield SystemCommand(
                    binding.description, words, partial(screen.run_action, binding.action)
                )
        yield SystemCommand("Choose a theme", "From all of the themes", self.action_change_theme)

    def on_mount(self) -> None:
        preferences = self.workspace.preferences
        theme = self.available_themes.get(preferences.theme) or self.current_theme
        if terminal.has_few_colours() or theme.ansi:
            self._use_theme(theme.dark)
        else:
            self.theme = theme.name
        self.theme_changed_signal.subscribe(
            self, lambda theme: setattr(preferences, "theme", theme.name)
        )
        self.set_class(preferences.braille and self._can_braille, "-braille")
        self.workspace.autosave.on_fault = self._warn_unsaved
        store.tidy(self.workspace.inputs)
        self._open(self._opened, self._source)
        if self._demo:
            self.action_demo()
        elif not isinstance(self._opened, Result) and (path := store.unfinished_work()):
            self._offer_to_resume(path)

    def _warn_unsaved(self, fault: str) -> None:
        words = f"{fault}. Save it elsewhere: s on a result or in the editor."
        self.notify(words, title="Your work is not being saved", severity="error", timeout=30)

    async def action_quit(self) -> None:
        def leave(files: list[Path] | None) -> None:
            if files is not None:
                self.exit(files)

        if isinstance(self.screen, UnsavedDialog):
            self.screen.action_abandon()
        elif unsaved := self.workspace.put_away():
            self.clear_notifications()  # they would cover the question
            self.push_screen(UnsavedDialog(unsaved, self.workspace), leave)
        else:
            self.exit()

    def notify(self, message: str, **options: Any) -> None:
        """Show a passing notice. It may hold users' text, and any thread may call this."""
        options["markup"] = False
        super().notify(shown(message), **options)

    def _open(self, found: Problem | Result | None, source: Source | None) -> None:
        if found is not None:
            self.workspace.take_up(problem_of(found))
        self.push_screen(ProblemScreen(found, source))
        if isinstance(found, Result):
            self.show_saved(found)

    def _use_theme(self, dark: bool) -> None:
        self.theme = (
            f"{'ansi' if terminal.has_few_colours() else 'textual'}-{'dark' if dark else 'light'}"
        )

    def action_toggle_dark(self) -> None:
        self._use_theme(not self.current_theme.dark)

    def action_braille(self) -> None:
        if not self._can_braille:
            self.notify("This terminal has no Braille characters.")
            return
        self.toggle_class("-braille")
        self.workspace.preferences.braille = self.has_class("-braille")
        for drawing in self.screen.query(Drawn):
            drawing.redraw()

    @work
    async def _offer_to_resume(self, path: Path) -> None:
        try:
            found = await asyncio.to_thread(open_file, path)
        except InputError as error:
            self.notify(f"Unfinished work could not be read: {error}")
            store.shelve(path)
            return
        name = problem_of(found).name
        if (self._opened or self._source) and not (
            self._opened and problem_of(self._opened).name == name
        ):
            self.notify(f"To resume the work on {name}, start without a file.")
            return
        what = name + (f", at a cost of {amount(found.cost)}" if isinstance(found, Result) else "")
        question = (
            f"Trunkline was cut off while working on {what}. Either way it stays among the recent "
            "files."
        )
        resume = await self.push_screen_wait(Confirm("Resume?", question, "Resume", "Not now"))
        path = store.shelve(path) or path
        self.workspace.preferences.remember(path, store.Contents.of(found))
        if resume:
            self.workspace.autosave.offer(found)
            self._back_to(ProblemScreen)
            self._open(found, Source(path))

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

    def prepare(self) -> None:
        """From the problem towards a run: the thesis's path for its problems, or the small form."""
        if self.workspace.problem.thesis:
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

    def study(self) -> None:
        """Set up a study."""
        self.push_screen(StudyScreen())

    def action_solve_edited(self) -> None:
        workspace = self.workspace
        base = self._base_run()
        if base is None or (workspace.problem.protected and workspace.settings.method == "classic"):
            self.prepare()
        else:
            self.solve_current(None if workspace.settings.method == "classic" else base)

    def _base_run(self) -> Result | None:
        """The run that a new one is told against: the one on show, or else the problem's last."""
        problem = self.workspace.problem
        on_show = (s.result for s in reversed(self.screen_stack) if isinstance(s, ResultScreen))
        related = (result for result in on_show if result.problem.name == problem.name)
        return next(related, None) or self.workspace.latest(problem)

    def solve_current(self, start: Result | None = None) -> None:
        """Run on the current problem with the current settings, and then show the result."""
        problem, settings, base = self.workspace.problem, self.workspace.settings, self._base_run()
        run = RunScreen(problem, settings, start, self.workspace.name_for(problem, settings, base))
        self.push_screen(run, partial(self._show_outcome, base))

    def _onward_settings(self, result: Result) -> Settings:
        """For going on from a result, with a seed of its own so as not to repeat its search."""
        method: Method = "exact" if result.method == "exact" else "auto"
        seed = (result.settings.seed + len(self.workspace.runs)) % 2**63
        return replace(result.settings, method=method, seed=seed)

    def improve(self, result: Result) -> None:
        """Go on from a result."""
        if self.workspace.position(result) is None:
            self.return_to(result.problem)
            result = self.workspace.add_stored(result, result.method)
        settings = self._onward_settings(result)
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
            self._show_outcome(result, found)

        name = self.workspace.name_for(problem, result.settings, result)
        run = RunScreen(problem, self._onward_settings(result), result, name, unattended=True)
        self.push_screen(run, then)

    def _show_outcome(self, base: Result | None, result: Result | None) -> None:
        """Show the best run on that problem, against this run if it lost and else its base."""
        if result is not None:
            best = self.workspace.best(result.problem) or result
            on_same = base is not None and same(base.problem, result.problem)
            self._back_to(ResultScreen)
            self.push_screen(ResultScreen(best, result if on_same and best is base else base))

    def return_to(self, problem: Problem) -> None:
        """Make a result's problem the current one, and say so if that puts edits aside."""
        if self.workspace.return_to(problem):
            self.notify(EDITS_KEPT)

    def show_saved(self, result: Result, name: str = "as saved") -> None:
        """Show a result from a file, or one that is already among the runs."""
        result = self.workspace.add_stored(result, name)
        self.return_to(result.problem)
        self.workspace.settings = result.settings
        self.push_screen(ResultScreen(result))

    @work(exclusive=True)
    async def price_protection(self, result: Result) -> None:
        """Solve whichever ways of protecting have no finished auto or exact run, and compare."""
        settings, results = replace(result.settings, method="auto"), dict[str, Result]()
        try:
            variants = protection_variants(result.problem)
        except InputError as error:
            self.notify(str(error), severity="warning")
            return
        for kind, variant in variants.items():
            known = self.workspace.best(variant)
            is_cut_short = known and known.stop_reason in (Stop.EARLY, Stop.BY_USER)
            if known is None or known.method == "classic" or is_cut_short:
                name = self.workspace.name_for(variant, settings, result)
                start = known or next(reversed(results.values()), None)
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
        result = solve(load(sample_path("thesis-7.dat")), method="classic", routes=15)
        self.push_screen(LessonScreen(result.problem, result.settings, result.history, 0, result))
