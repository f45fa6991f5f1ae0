"""A planner's step between the problem and the run: one small form."""

from collections.abc import Set
from dataclasses import replace
from typing import ClassVar

from textual.binding import Binding, BindingType

from trunkline.core.editing.differences import setting_differences
from trunkline.core.settings import Settings
from trunkline.tui.app.form_guide import SEARCH
from trunkline.tui.app.screens import rules
from trunkline.tui.app.screens.settings_page import GuidedPage
from trunkline.tui.app.widgets.fields import setting_field
from trunkline.tui.app.widgets.form import Form
from trunkline.tui.listings import describe_problem


class SolveScreen(GuidedPage):
    """Enter starts the run."""

    NAME = "Solve"
    ABOUT = (
        "The rules come from the file, and a change here is an edit like any other. Auto finds a "
        "design and proves how far from optimal it can be. Exact goes on to prove optimality on "
        "small problems, and needs the 'exact' extra. Classic is the 1990 Lagrangian relaxation, "
        "and leads to its routes and parameters. A rule shows only where it can matter."
    )
    AUTO_FOCUS = "Choice"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "next", "Solve"),
        Binding("f3", "next(True)", "All parameters", tooltip="Routes, seed, workers and the rest"),
    ]
    _idle: Set[str] = frozenset()
    _is_dated = False

    def make_form(self) -> Form:
        search = map(setting_field, ("time_limit", "method"))
        return Form(*rules.grouped_rules(self.workspace.problem), SEARCH, *search)

    def show_problem(self) -> None:
        problem = self.workspace.problem
        self.say("subject", problem.name)
        self.say("summary", describe_problem(problem))
        self._idle = rules.idle_rules(problem)
        self._is_dated = self.workspace.desk.is_read_as_of_a_day
        rules.refill(self.form, rules.grouped_rules(problem), self.workspace.rules_form)
        self.follow_form()

    def follow_form(self) -> None:
        rules.offer_periods(self.form)
        idle = rules.idle_in_time(self.form, self.workspace.problem, self._idle)
        idle |= rules.idle_by_answers(self.form)
        if self._is_dated:
            idle.add("today")  # the Problem screen asks for it
        self.form.reveal(*self.form.fields.keys() - idle)
        hidden = replace(self.workspace.settings, method="auto", time_limit=None)
        others = ", ".join(setting_differences(Settings(), hidden))
        self.say("notes", f"Also in force: {others}. F3 changes them." * bool(others))

    def action_next(self, in_full: bool = False) -> None:
        values = self.form.values(insist=True)
        if not (values and (problem := rules.ruled_by(self.form, self.workspace.problem, values))):
            return
        if refusal := rules.method_refusal(problem, values["method"]):
            self.form.complain("method", refusal)
            return
        self.workspace.edit(problem)
        if in_full or values["method"] == "classic":
            self.shell.choose_routes()
        else:
            self.shell.solve_current()
