"""A planner's step between the problem and the run: one small form."""

from dataclasses import replace
from typing import ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import Label

from trunkline.core.editing.differences import setting_differences
from trunkline.core.errors import InputError
from trunkline.core.formats.summary import what_was_read
from trunkline.core.settings import Settings
from trunkline.tui.app.screens import rules
from trunkline.tui.app.screens.base import Page
from trunkline.tui.app.widgets.fields import setting_field
from trunkline.tui.app.widgets.form import Form


class SolveScreen(Page):
    """Enter starts the run."""

    NAME = "Solve"
    ABOUT = (
        "The rules come from the file, and a change here is an edit like any other. Auto finds a "
        "design and proves how far from optimal it can be. Exact goes on to prove optimality on "
        "small problems, and needs the 'exact' extra. Classic is the 1990 method, and leads to "
        "its routes and parameters."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "next", "Solve"),
        Binding("f3", "next(True)", "All parameters", tooltip="Routes, seed, workers and the rest"),
    ]

    def body(self) -> ComposeResult:
        typed = self.workspace.preferences.typed
        method = "exact" if self.workspace.settings.method == "exact" else "auto"
        self._form = Form(
            replace(setting_field("time_limit"), text=typed.get("time_limit", "")),
            *rules.rule_fields(self.workspace.problem),
            replace(setting_field("method"), text=method),
        )
        yield Label(id="summary")
        yield self._form
        yield Label(id="notes")
        yield Label(id="fault", classes="fault")

    def show_problem(self) -> None:
        problem = self.workspace.problem
        self.say("subject", problem.name)
        self.say("summary", what_was_read(problem))
        rules.refill(self._form, rules.rule_fields(problem), self.workspace.rules_form)

    def on_screen_resume(self) -> None:
        hidden = replace(self.workspace.settings, method="auto", time_limit=None)
        others = ", ".join(setting_differences(Settings(), hidden))
        self.say("notes", f"Also in force: {others}. F3 changes them." * bool(others))

    @on(Form.Changed)
    def _keep(self, event: Form.Changed) -> None:
        workspace = self.workspace
        memory = workspace.preferences.typed if event.name == "time_limit" else workspace.rules_form
        memory[event.name] = self._form.text(event.name)

    def action_next(self, in_full: bool = False) -> None:
        if (values := self._form.values(insist=True)) is None:
            return
        workspace = self.workspace
        chosen = {name: values.pop(name) for name in ("time_limit", "method")}
        try:
            problem = rules.with_rules(workspace.problem, values)
        except InputError as error:
            self.say("fault", f"! {error}")
            return
        self.say("fault", "")
        workspace.settings = replace(workspace.settings, **chosen)
        workspace.edit(problem)
        if in_full or chosen["method"] == "classic":
            workspace.preferences.typed["method"] = chosen["method"]
            self.shell.choose_routes()
        else:
            self.shell.solve_current()
