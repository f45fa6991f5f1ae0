"""Step 3: the method and its parameters."""

from typing import ClassVar

from textual.binding import Binding, BindingType

from trunkline.core.settings import Settings, seconds_allowed
from trunkline.core.support.text import counted
from trunkline.tui.app.form_guide import METHOD, RELAXATION, SEARCH
from trunkline.tui.app.pace import Pace, usual_pace
from trunkline.tui.app.screens import rules
from trunkline.tui.app.screens.settings_page import GuidedPage
from trunkline.tui.app.widgets.fields import setting_field
from trunkline.tui.app.widgets.form import Field, Form
from trunkline.tui.parameters import CLASSIC, SOLVING

_BEYOND_CLASSIC = {"gap_tolerance", "seed", "budget", "workers", "engine"}


class ParametersScreen(GuidedPage):
    """Enter starts the run."""

    NAME = "Parameters"
    ABOUT = (
        "Classic is the 1990 Lagrangian relaxation alone. Auto opens with it, then searches all "
        "routes and proves a far better bound. Exact goes on to prove optimality on small "
        "problems, and needs the 'exact' extra. A blank field takes its default. The fields stay "
        "with this problem, and pass from one random or thesis problem to the next."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "next", "Run"),
        Binding("r,f5", "reset", "Defaults", tooltip="Put every field back to its default"),
    ]

    def make_form(self) -> Form:
        problem = self.workspace.problem
        method, limit, *rest = map(setting_field, SOLVING)
        how = "how the live table begins; same results"
        pace = Field("pace", "Iterations", how, usual_pace(problem), choices=list(Pace))
        parts: list[Field | str] = [METHOD, method, pace]
        parts += [SEARCH, limit, rules.protection_field(problem), *rest]
        return Form(*parts, RELAXATION, *map(setting_field, CLASSIC))

    def show_problem(self) -> None:
        self.say("subject", self.workspace.problem.name)
        field = rules.protection_field(self.workspace.problem)
        rules.refill(self.form, [field], self.workspace.rules_form)

    def follow_form(self) -> None:
        form, is_classic = self.form, self.form.text("method") == "classic"
        idle = {*_BEYOND_CLASSIC} if is_classic else set()
        asks_backups = self.workspace.problem.protected or "protection" in self.workspace.rules_form
        if is_classic and not asks_backups:
            idle.add("protection")
        form.reveal(*form.fields.keys() - idle)
        form.put_after(RELAXATION if is_classic else SEARCH, METHOD)
        self.say("summary", _what_will_run(self.workspace.settings))

    def action_reset(self) -> None:
        defaults = {name: setting_field(name).text for name in (*SOLVING, *CLASSIC)}
        for name, text in {**defaults, "pace": usual_pace(self.workspace.problem)}.items():
            self.workspace.type_setting(name, text)
            self.form.put(name, text)
        self.follow_form()

    def action_next(self) -> None:
        values, workspace = self.form.values(insist=True), self.workspace
        if not (values and (problem := rules.ruled_by(self.form, workspace.problem, values))):
            return
        if refusal := rules.method_refusal(problem, values["method"]):
            self.form.complain("method", refusal)
            return
        workspace.preferences.save()
        workspace.edit(problem)
        self.shell.solve_current(pace=Pace(values["pace"]))


def _what_will_run(settings: Settings) -> str:
    first = f"Up to {counted(settings.iteration_limit, 'iteration')}"
    if settings.method == "classic":
        return f"{first} of Lagrangian relaxation, on {counted(settings.routes, 'route')} a pair"
    then = "a search" if settings.method == "auto" else "a proof"
    if settings.budget is not None and settings.method == "auto":
        return (
            f"{first} of Lagrangian relaxation, then {counted(settings.budget, 'round')} of search"
        )
    return f"{first} of Lagrangian relaxation, then {then}; {seconds_allowed(settings):g} s at most"
