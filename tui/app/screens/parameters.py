"""Step 3: the method and its parameters."""

from dataclasses import replace
from typing import ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.widgets import Label

from trunkline.tui.app.screens.base import Page
from trunkline.tui.app.widgets.fields import setting_field
from trunkline.tui.app.widgets.form import Field, Form
from trunkline.tui.app.workspace import PROTECTIONS
from trunkline.tui.parameters import CLASSIC, SOLVING


class ParametersScreen(Page):
    """Enter starts the run."""

    NAME = "Parameters"
    ABOUT = (
        "Classic is the 1990 method alone. Auto opens with it, then searches all routes and proves "
        "a far better bound. Exact goes on to prove optimality on small problems, and needs the "
        "'exact' extra. A blank field takes its default. The fields are remembered."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "next", "Run"),
        Binding("r", "reset", "Defaults", tooltip="Put every field back to its default"),
    ]

    def body(self) -> ComposeResult:
        problem, memory = self.workspace.problem, self.workspace.preferences.typed
        choices = ["as marked", *PROTECTIONS] if problem.protected else list(PROTECTIONS)
        memory["protection"] = self.workspace.protection
        method, limit, *rest = map(setting_field, SOLVING)
        self._form = Form(
            "Solving",
            method,
            limit,
            Field(
                "protection",
                "Protection",
                "backups that share no link, or no site",
                choices=choices,
            ),
            *rest,
            "The classic method, which also opens auto",
            *map(setting_field, CLASSIC),
            memory=memory,
        )
        with VerticalScroll(can_focus=False):
            yield self._form
            yield Label(id="fault", classes="fault")

    def on_mount(self) -> None:
        self.say("subject", self.workspace.problem.name)

    @on(Form.Changed)
    def _keep_protection(self, event: Form.Changed) -> None:
        if event.name == "protection":
            self.workspace.protection = self._form.text("protection")

    def action_reset(self) -> None:
        for name in (*SOLVING, *CLASSIC):
            field = setting_field(name)
            self._form.put(name, field.text or (field.choices or [""])[0])
        self._form.values()

    def action_next(self) -> None:
        if (values := self._form.values(insist=True)) is None:
            return
        workspace = self.workspace
        del values["protection"]
        problem = workspace.with_chosen_protection()
        if problem.protected and values["method"] == "classic":
            self.say("fault", "! The classic method does not design backups. Choose auto or exact.")
            return
        self.say("fault", "")
        workspace.settings = replace(workspace.settings, **values)
        workspace.preferences.save()
        self.shell.solve(problem, workspace.settings)
