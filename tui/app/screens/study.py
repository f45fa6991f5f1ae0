"""Setting up a study."""

import asyncio
import os
from dataclasses import replace
from pathlib import Path
from typing import Any, ClassVar

from textual import on, work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import Label

from trunkline.core.columns import SETTINGS
from trunkline.core.errors import InputError
from trunkline.core.formats.source import strict_number
from trunkline.core.formats.writing import check_targets
from trunkline.core.problem import MOST_SITES
from trunkline.core.settings import Settings
from trunkline.core.study import grid
from trunkline.core.study.report import report_files
from trunkline.core.study.run import Study
from trunkline.tui.app.screens.base import Page
from trunkline.tui.app.screens.dialogs import Confirm
from trunkline.tui.app.screens.rules import rule_field
from trunkline.tui.app.screens.saving import new_folder_question
from trunkline.tui.app.screens.study_run import StudyRunScreen
from trunkline.tui.app.widgets.fields import setting_field, several, whole
from trunkline.tui.app.widgets.form import Field, Form

_THESIS, _OWN = "the thesis's", "this problem"
_SHOWN = {
    _THESIS: ("nodes", "problems", "routes"),
    _OWN: ("growth", "tariffs", "protections", *grid.SCENARIO_RULES, "seeds"),
}
_PURPOSE = {
    _THESIS: "The 1990 experiment on random problems, with auto beside it.",
    _OWN: "This problem, solved for every mix of the values below.",
}
_ALWAYS = ("kind", "time_limit", "budget", "folder", "scheduler")


def _joined(values: tuple[float, ...]) -> str:
    return ",".join(f"{value:g}" for value in values)


def _rule_list(name: str) -> Field:
    """Values for one of the problem's rules. A blank leaves the rule as it is."""
    one = rule_field(name, SETTINGS[name].default)
    return Field(
        name,
        one.label,
        ", ".join(one.choices) or f"such as {one.text}",
        read=lambda text: several(one.read)(text) if text.strip() else [],
        placeholder="its own",
    )


_sizes, _counts = several(whole(2, MOST_SITES)), several(whole(1, 1000))
_factors = several(lambda text: strict_number(text, "growth"))
_VARIED: tuple[Field | str, ...] = (
    "What to vary: several values, split by commas",
    Field("nodes", "Sites", "sizes of problem", _joined(grid.THESIS_NODES), _sizes),
    Field("problems", "Problems", "of each size", str(grid.THESIS_PROBLEMS), whole(1, 1000)),
    Field(
        "routes", "Routes per pair", "for the classic method", _joined(grid.THESIS_ROUTES), _counts
    ),
    Field("growth", "Growth", "factors on all traffic", _joined(grid.DEFAULT_GROWTH), _factors),
    Field("tariffs", "Tariffs", "own, built-in names or files", "own", several(str)),
    Field("protections", "Protection", "as-is, none, link, site", "as-is", several(str)),
    *map(_rule_list, grid.SCENARIO_RULES),
    Field("seeds", "Seeds", "the best of them counts", "1", several(whole(0, 10**9))),
)
_RUNNING: tuple[Field | str, ...] = (
    "Running",
    replace(setting_field("time_limit"), help="seconds a run; by default 10"),
    replace(setting_field("budget"), help="rounds in place of time, to repeat it"),
    Field("folder", "Folder", "for the report and each run's result", "study"),
    Field("scheduler", "Scheduler", "a Dask address, or blank to run here"),
)


class StudyScreen(Page):
    """A grid of problems and settings."""

    NAME = "Study"
    ABOUT = (
        "The thesis's study repeats its experiment on random problems, with auto beside it. A "
        "study of this problem solves it under each mix of growth, tariff, protection, cap, term "
        "and seed. Finished runs are kept in the folder, so a study that was stopped goes on "
        "where it left off."
    )
    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter", "start", "Start")]

    def body(self) -> ComposeResult:
        usual = _THESIS if self.workspace.problem.thesis else _OWN
        kind = Field("kind", "Study", "left and right to change", usual, choices=list(_SHOWN))
        self._form = Form(kind, *_VARIED, *_RUNNING, memory=self.workspace.study_form)
        yield Label(id="summary")
        yield self._form
        yield Label(id="fault", classes="fault")

    @on(Form.Changed)
    def show_problem(self) -> None:
        self.say("subject", self.workspace.problem.name)
        self.say("summary", _PURPOSE[self._form.text("kind")])
        self._form.reveal(*_ALWAYS, *_SHOWN[self._form.text("kind")])

    def _study(self, values: dict[str, Any]) -> Study:
        settings = Settings(time_limit=values["time_limit"], budget=values["budget"])
        chosen = {name: values[name] for name in _SHOWN[values["kind"]]}
        if values["kind"] == _THESIS:
            cells = grid.thesis_grid(settings, **chosen)
        else:
            cells = grid.scenario_grid(self.workspace.problem, settings, **chosen)
        folder = Path(os.path.expanduser(values["folder"].strip() or "study"))
        check_targets(report_files(folder), self.workspace.inputs)
        return Study(cells, folder)

    @work(exclusive=True)
    async def action_start(self) -> None:
        if (values := self._form.values(insist=True)) is None:
            return
        try:
            study = await asyncio.to_thread(self._study, values)
        except InputError as error:
            self.say("fault", f"! {error}")
            return
        self.say("fault", "")
        question = new_folder_question(study.folder.parent)
        if any(map(os.path.exists, report_files(study.folder))):
            words = (
                f"{study.folder} has a study's report. Its cells are kept, and used if they match."
            )
            question = Confirm("Replace the report?", words, "Replace")
        if question and not await self.app.push_screen_wait(question):
            return
        self.app.push_screen(StudyRunScreen(study, values["scheduler"].strip() or None))
