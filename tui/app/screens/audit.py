"""A network as routers would load it, with nothing failed and in each single failure."""

import asyncio
from dataclasses import replace
from typing import Any, ClassVar

from rich.text import Text
from textual import on, work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.widgets import Label

from trunkline.core.analysis.audit import Audit, audit_of
from trunkline.core.analysis.over_time import period_name
from trunkline.core.errors import InputError
from trunkline.core.formats.reports import audit_words
from trunkline.core.formats.tables.sheet import Grid
from trunkline.core.problem import Problem
from trunkline.core.result import Result
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.support.text import counted
from trunkline.tui import palette
from trunkline.tui.app.background_tuning import Wishes
from trunkline.tui.app.screens import audit_tabs, edit_forms, over_time, rules
from trunkline.tui.app.screens.audit_tabs import AuditTab, FailuresTab, LinksTab
from trunkline.tui.app.screens.dialogs import FormDialog
from trunkline.tui.app.screens.explorer import Explorer, Focus
from trunkline.tui.app.screens.help import Leaflet
from trunkline.tui.app.screens.saving import SaveDialog
from trunkline.tui.app.screens.tuning import TuningScreen, tuning_form
from trunkline.tui.app.watching import watcher
from trunkline.tui.app.widgets.drawn import Meter
from trunkline.tui.app.widgets.form import Field
from trunkline.tui.app.widgets.headline import Headline
from trunkline.tui.app.widgets.map import MapView
from trunkline.tui.drawing.network import Scene
from trunkline.tui.listings import shown

_RULES = {
    "max_utilisation": "unless a link has its own",
    "failure_utilisation": "by default the same",
    "metric_rule": "for links with no metric",
}
_FEW_SITES = 30  # whose failures are tried so soon that nothing is shown before that


class AuditScreen(Explorer):
    """Of a `result`'s design, or else of the current problem's network in service as it changes."""

    NAME = "Audit"
    ABOUT = (
        "The network as OSPF or IS-IS would load it: traffic takes the shortest paths by metric, "
        "and each site splits it evenly among them. Choose a link to see its two ways, or a "
        f"failure to see where the traffic then goes. {' '.join(audit_words.FAILURE_KEY)} Growth "
        "left is how much all traffic could grow before a link passes its cap, in a failure too. "
        "Counters stand beside the loads that the demands give. Over time draws a link's samples: "
        "each column is as high as its busiest, and a gap is blank."
    )
    TABS = (LinksTab.NAME,)
    MAP_TITLE = "How full"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("u", "undo", "Undo", tooltip="Take back the last edit or tuning"),
        Binding("t", "tune", "Tune", tooltip="Find better metrics for these circuits"),
        Binding("t", "by_metrics", "Solve by metrics", tooltip="Make a plan that routers keep to"),
        Binding("s", "save", "Save", tooltip="Save as a report, a workbook or JSON"),
        Binding("m", "full_map", "Map", tooltip="The map, full screen"),
        Binding("r", "rules", "Rules", tooltip="The caps, what fails, and missing metrics"),
        Binding("g", "grow", "Growth", tooltip="Multiply all traffic"),
        Binding("e", "edit", "Edit", tooltip="Edit the metrics, the circuits or the traffic"),
        Binding("i", "particulars", "About", tooltip="The findings, and all that was assumed"),
        Binding("enter", "choose", "Show the chosen link's worst failure", show=False),
    ]

    def __init__(self, result: Result | None = None, period: int | None = None) -> None:
        super().__init__()
        self._result, self._period = result, period
        self._audit: Audit | None = None
        self._tabs: dict[str, AuditTab] = {}
        self._is_complete = False
        self.table.style_of = lambda row, at: self._open.style_of(row, self.table.header[at])

    @property
    def _problem(self) -> Problem:
        return self._result.problem if self._result else self.workspace.problem

    @property
    def _open(self) -> AuditTab:
        return self._tabs[self.tab]

    def heading(self) -> ComposeResult:
        yield Headline()
        with Horizontal(id="status-line"):
            yield Label(id="status")
            yield Meter()
        yield Label(id="remarks", classes="prose")

    def body(self) -> ComposeResult:
        yield from super().body()
        yield Label(id="sentence")

    def show_problem(self) -> None:
        state = ", as planned" if self._result else ", edited" * self.workspace.edited
        if self._period is not None:
            state = f", {period_name(self._problem, self._period)}"
        self.say("subject", self._problem.name + state)
        if not (self._result and self._is_complete):
            self._is_complete = False
            self._examine(self._problem)
        self.refresh_bindings()

    @work(exclusive=True)
    async def _examine(self, problem: Problem) -> None:
        """A large network is shown with nothing failed while its failures are tried."""
        design, watch = self._result.design if self._result else None, watcher(self._tell_progress)

        def examined(failures: bool) -> tuple[Audit, dict[str, AuditTab]]:
            self.workspace.spots(problem)
            found = audit_of(
                problem, design, failures=failures, progress=watch, period=self._period
            )
            return found, audit_tabs.tabs_for(found)

        self._show_progress("Routing the traffic...", 0)
        try:
            if len(problem.sites) > _FEW_SITES:
                self._take(*await asyncio.to_thread(examined, False))
            found, tabs = await asyncio.to_thread(examined, True)
        except InputError as error:
            self._refuse(error)
            return
        self._is_complete = True
        self.add_class("-ended")
        self.say("status", Text(shown(audit_words.verdict(found)), _style_of(found)))
        self._take(found, tabs)

    def _tell_progress(self, done: int, total: int) -> None:
        if not self._is_complete:
            self._show_progress(f"Trying failure {done:,} of {total:,}", done / total)

    def _show_progress(self, words: str, share: float) -> None:
        self.remove_class("-ended")
        self.say("status", words)
        self.query_one(Meter).show(share)

    def _refuse(self, error: InputError) -> None:
        self._audit, self._tabs = None, {}
        self.add_class("-ended", "-refused")
        self.say(
            "status", Text(shown(f"! {str(error)[:1].upper()}{str(error)[1:]}."), palette.OVER)
        )
        self.refresh_bindings()

    def _take(self, audit: Audit, tabs: dict[str, AuditTab]) -> None:
        self._audit, self._tabs = audit, tabs
        self.remove_class("-refused")
        self.query_one(Headline).show(*audit_tabs.figures(audit))
        self.tabs.show(list(tabs), self.tab)
        self.on_resize()
        self.refresh_bindings()
        self.set_focus(self.focused or self.table)

    def on_resize(self) -> None:
        if self._audit:
            notes = self._audit.notes
            words = " ".join(notes) if self.is_tall else f"i shows {counted(len(notes), 'note')}."
            self.say("remarks", Text(shown(words), palette.CAUTION))
            self.query_one("#remarks").display = bool(notes)
            self.reload(self.table.current)

    def scene(self) -> Scene:
        assert self._audit
        problem = self._audit.problem
        return Scene(problem, self.workspace.spots(problem), audit_tabs.pens_of(self._audit))

    def grid(self) -> Grid:
        return self._open.grid(self.app.size.width)

    def title_of(self, grid: Grid) -> str:
        return self._open.title()

    def focus_on(self, row: int) -> Focus:
        return self._open.focus(row)

    def open_tab(self, tab: str, cursor: int | None = None) -> None:
        if self._audit:
            needs_row = tab in (FailuresTab.NAME, over_time.NAME)
            super().open_tab(tab, 0 if cursor is None and needs_row else cursor)

    def show_focus(self) -> None:
        if self._audit:
            super().show_focus()
            row = self.table.current
            self.say("sentence", words := "" if row is None else self._open.sentence(row))
            self.query_one("#sentence").display = bool(words)

    def choose(self, row: int) -> None:
        if isinstance(tab := self._open, LinksTab) and (cause := tab.uses[row].worst_failure):
            causes = [finding.failure for finding in tab.audit.failures]
            self.open_tab(FailuresTab.NAME, causes.index(cause))

    @on(MapView.Picked)
    def _picked(self, event: MapView.Picked) -> None:
        tab = self._open
        if isinstance(tab, LinksTab) and event.kind == "link":
            self.open_tab(tab.NAME, [use.link for use in tab.uses].index(event.index))
        elif isinstance(tab, FailuresTab):
            for row, finding in enumerate(tab.audit.failures):
                if finding.failure == (event.kind, event.index):
                    self.open_tab(tab.NAME, row)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        is_own, is_shown = self._result is None, self._audit is not None
        allowed = {
            **dict.fromkeys(("rules", "grow", "edit"), is_own),
            **dict.fromkeys(("particulars", "choose", "full_map"), is_shown),
            "undo": is_own and self.workspace.edited,
            "tune": is_own and is_shown,
            "by_metrics": not (is_own or scheme_of(self._problem).by_metrics),
            "save": is_shown and self._is_complete,
        }
        return allowed[action] if action in allowed else super().check_action(action, parameters)

    def action_undo(self) -> None:
        self.workspace.undo()

    def action_tune(self) -> None:
        def tune(wishes: Wishes) -> None:
            self.ask(TuningScreen(self._problem, wishes), self.workspace.edit)

        if self._problem.by_samples:
            self.warn("Metrics are tuned for the peaks, not by samples. r changes the sizing.")
        else:
            self.ask(tuning_form(self._problem), tune)

    def action_by_metrics(self) -> None:
        assert self._result
        try:
            self.shell.what_if(self._result, replace(self._problem, routing="metric"))
        except InputError as error:
            self.warn(error)

    def action_save(self) -> None:
        assert self._audit
        self.app.push_screen(SaveDialog(self._audit, self.workspace))

    def action_rules(self) -> None:
        self.ask(_rules_form(self._problem), self.workspace.edit)

    def action_grow(self) -> None:
        self.ask(edit_forms.growth_form(self._problem), self.workspace.edit)

    def action_edit(self) -> None:
        self.shell.edit("Links")

    def action_particulars(self) -> None:
        assert self._audit
        assumed = " ".join([*self._audit.notes, *audit_words.assumptions(self._audit)])
        entries = {"Network": audit_words.subject(self._audit)}
        entries |= dict(audit_words.findings(self._audit)) | {"Assumed": assumed}
        self.app.push_screen(Leaflet("About this audit", entries))


def _style_of(audit: Audit) -> str:
    if not audit.holds:
        return palette.OVER
    return palette.CAUTION if any(each.no_path for each in audit.failures) else palette.GOOD


def _rules_form(problem: Problem) -> FormDialog[Problem]:
    def ruled(**values: Any) -> Problem:
        return rules.with_rules(problem, values)

    what = "links, or sites as well"
    failing = Field("disjoint", "What fails", what, problem.disjoint, choices=("link", "site"))
    fields = (
        replace(rules.rule_field(name, getattr(problem, name)), help=hint)
        for name, hint in _RULES.items()
    )
    sizing = rules.sample_fields(problem) if problem.times else []
    return FormDialog("The rules of the audit", ruled, *fields, failing, *sizing)
