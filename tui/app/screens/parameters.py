"""Step 3: the method and its parameters."""

from dataclasses import replace
from typing import ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.widgets import Label

from trunkline.core.errors import InputError
from trunkline.tui.app.screens import rules
from trunkline.tui.app.screens.base import Page
from trunkline.tui.app.widgets.fields import setting_field
from trunkline.tui.app.widgets.form import Form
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
        Binding("r,f5", "reset", "Defaults", tooltip="Put every field back to its default"),
    ]

    def body(self) -> ComposeResult:
        method, limit, *rest = map(setting_field, SOLVING)
        self._form = Form(
            "Solving",
            method,
            limit,
            rules.protection_field(self.workspace.problem),
            *rest,
            "The classic method, which also opens auto",
            *map(setting_field, CLASSIC),
            memory=self.workspace.preferences.typed,
        )
        with VerticalScroll(can_focus=False):
            yield self._form
            yield Label(id="fault", classes="fault")

    def show_problem(self) -> None:
        self.say("subject", self.workspace.problem.name)
        field = rules.protection_field(self.workspace.problem)
        rules.refill(self._form, [field], self.workspace.rules_form)

    @on(Form.Changed)
    def _keep_protection(self, event: Form.Changed) -> None:
        if event.name == "protection":
            self.workspace.rules_form["protection"] = self._form.text("protection")

    def action_reset(self) -> None:
        for name in (*SOLVING, *CLASSIC):
            field = setting_field(name)
            self._form.put(name, field.text or (field.choices or [""])[0])
        self._form.values()

    def action_next(self) -> None:
        if (values := self._form.values(insist=True)) is None:
            return
        workspace = self.workspace
        try:
            problem = rules.with_rules(workspace.problem, {"protection": values.pop("protection")})
            if problem.protected and values["method"] == "classic":
                raise InputError(
                    "The classic method does not design backups. Choose auto or exact."
                )
            workspace.settings = replace(workspace.settings, **values)
        except InputError as error:
            self.say("fault", f"! {error}")
            return
        self.say("fault", "")
        workspace.preferences.save()
        workspace.edit(problem)
        self.shell.solve_current()
