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

from trunkline.core.errors import InputError
from trunkline.core.formats.reading import load, open_file
from trunkline.core.problem import Problem
from trunkline.core.result import Result, Row
from trunkline.core.settings import Method, Settings
from trunkline.core.solve import solve
from trunkline.core.support.text import amount
from trunkline.tui.app import store, terminal
from trunkline.tui.app.key_order import KeyOrder
from trunkline.tui.app.output_filters import AsciiOnly, NoControls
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
from trunkline.tui.app.screens.study import StudyScreen
from trunkline.tui.app.widgets.drawn import Drawn
from trunkline.tui.app.workspace import Workspace
from trunkline.tui.listings import shown
from trunkline.tui.samples import sample_path

_KEY_WORDS = ("enter", "space", "left", "right", "up", "down")


class TrunklineApp(App[None]):
    """Screens stack up from the problem to the result, and Escape takes the top one off."""

    TITLE = "Trunkline"
    CSS_PATH = "app.tcss"

    def __init__(
        self,
        opened: Problem | Result | None = None,
        inputs: Sequence[Path] = (),
        *,
        ascii_only: bool = False,
        demo: bool = False,
    ) -> None:
        self._own_filters: list[LineFilter] = [NoControls(), *[AsciiOnly()] * ascii_only]
        if os.environ.get("NO_COLOR"):  # Textual's own filter would still send greys
            self._own_filters.append(NoColor())
        super().__init__()
        self._keys = KeyOrder(self, super().on_event)
        self.animation_level = "none"
        self.workspace = Workspace(inputs=set(inputs))
        self._opened, self._inputs, self._demo = opened, inputs, demo
        self._can_braille = not ascii_only and terminal.has_braille()

    async def on_event(self, event: Event) -> None:
        if isinstance(event, Key) and not event.is_forwarded:
            await self._keys.take(event)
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
        self.push_screen(ProblemScreen(self._opened, self._inputs[0] if self._inputs else None))
        if self._demo:
            self.action_demo()
        elif isinstance(self._opened, Result):
            self.show_saved(self._opened)
        elif path := store.unfinished_work():
            self._offer_to_resume(path)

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
            self.notify(shown(f"Unfinished work could not be read: {error}"), markup=False)
            store.shelve(path)
            return
        name = (found.problem if isinstance(found, Result) else found).name
        if self._opened and isinstance(self._opened, Problem) and self._opened.name != name:
            self.notify(shown(f"To resume the work on {name}, start without a file."), markup=False)
            return
        what = name + (f", at a cost of {amount(found.cost)}" if isinstance(found, Result) else "")
        question = (
            f"Trunkline was cut off while working on {what}. Either way it stays among the recent "
            "files."
        )
        resume = await self.push_screen_wait(Confirm("Resume?", question, "Resume", "Not now"))
        path = store.shelve(path) or path
        self.workspace.preferences.remember(path)
        if resume:
            self.workspace.autosave.offer(found)
            await self.switch_screen(ProblemScreen(found, path))
            if isinstance(found, Result):
                self.show_saved(found)

    def choose_routes(self) -> None:
        """From the problem to its routes."""
        self.push_screen(RoutesScreen())

    def choose_parameters(self) -> None:
        """From the routes to the parameters."""
        self.push_screen(ParametersScreen())

    def edit(self) -> None:
        """Open the editor on the workspace's problem."""
        self.push_screen(EditorScreen())

    def action_solve_edited(self) -> None:
        workspace = self.workspace
        if workspace.runs:
            self.solve(workspace.with_chosen_protection(), workspace.settings)
        else:
            self.choose_routes()

    def study(self) -> None:
        """Set up a study."""
        self.push_screen(StudyScreen())

    def solve(self, problem: Problem, settings: Settings, start: Result | None = None) -> None:
        """Run, and then show the result."""
        self.push_screen(RunScreen(problem, settings, start), self._show_result)

    def improve(self, result: Result) -> None:
        """Go on from a result, with a seed of its own so as not to repeat the same search."""
        if not any(run is result for run in self.workspace.runs):
            self.workspace.problem = result.problem
            self.workspace.keep(result, finished=True)
        method: Method = "exact" if result.method == "exact" else "auto"
        seed = (result.settings.seed + len(self.workspace.runs)) % 2**63
        self.solve(result.problem, replace(result.settings, method=method, seed=seed), result)

    def _show_result(self, result: Result | None) -> None:
        """Show the best run on that problem, against the last other run on the same sites."""
        if result is None:
            return
        best, runs = self.workspace.best(result.problem) or result, self.workspace.runs
        related = [
            i
            for i, run in enumerate(runs)
            if run is not best and run.problem.name == best.problem.name
        ]
        while any(isinstance(screen, ResultScreen) for screen in self.screen_stack):
            self.pop_screen()
        self.push_screen(ResultScreen(best, related[-1] if related else None))

    def show_saved(self, result: Result) -> None:
        """Show a result from a file."""
        self.workspace.problem, self.workspace.settings = result.problem, result.settings
        if not any(run is result for run in self.workspace.runs):
            self.workspace.runs.append(result)
        self.push_screen(ResultScreen(result))

    @work(exclusive=True)
    async def price_protection(self, result: Result) -> None:
        """Solve whichever of the two ways has no finished auto or exact run, and compare them."""
        problem, pair = result.problem, []
        settings = replace(result.settings, method="auto")
        for variant in (
            problem.with_protection(None),
            problem if problem.protected else problem.with_protection(),
        ):
            known = self.workspace.best(variant)
            if known is None or known.method == "classic" or "stopped" in known.stop_reason:
                known = await self.push_screen_wait(
                    RunScreen(variant, settings, known, unattended=True)
                )
            if known is None:
                return
            pair.append(known)
        self.push_screen(ProtectionScreen(*pair))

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
