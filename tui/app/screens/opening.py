"""What the first screen and the problem's have in common: the ways to another problem."""

from pathlib import Path

from trunkline.core.problem import Problem
from trunkline.tui.app.screens.base import Page
from trunkline.tui.app.screens.edit_forms import new_problem_form
from trunkline.tui.app.screens.picker import Picker, problem_path
from trunkline.tui.app.screens.recent import RecentScreen
from trunkline.tui.app.source import Source


class OpeningPage(Page):
    """Opens a file, recent work or a new problem."""

    def _open_path(self, path: Path) -> None:
        """It is read as it was the last time."""
        stored = self.workspace.preferences.readings.get(str(path.absolute()), {})
        self.shell.open_origin(Source.remembered(path.absolute(), stored))

    def action_open(self) -> None:
        picker = Picker("Open a problem or a saved result")
        self.ask(picker, lambda path: self._open_path(problem_path(path)))

    def action_recent(self) -> None:
        self.ask(RecentScreen(), self._open_path)

    def action_new(self) -> None:
        def made(problem: Problem) -> None:
            self.workspace.made.append(problem)
            self.shell.open_work(problem, None)
            self.shell.edit("Sites")

        self.ask(new_problem_form(), made)
