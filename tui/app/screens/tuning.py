"""Finding better metrics for the circuits in service, and the changes that give them."""

import asyncio
from contextlib import closing
from dataclasses import replace
from typing import ClassVar

from rich.text import Text
from textual import work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.widgets import Label

from trunkline.core.analysis.audit import Audit, audit
from trunkline.core.errors import TrunklineError
from trunkline.core.formats.reports.tuning import (
    bound_words,
    changes_grid,
    changes_in_order,
    tuning_lines,
)
from trunkline.core.formats.tables.sheet import Grid, Value
from trunkline.core.problem import Problem
from trunkline.core.running.worker import WorkerDied
from trunkline.core.settings import Settings, seconds_allowed
from trunkline.core.support.text import counted, grouped, percent
from trunkline.core.tuning.result import Tuning, TuningProgress
from trunkline.tui import palette
from trunkline.tui.app.background_tuning import TunerLink, Wishes
from trunkline.tui.app.screens.audit_tabs import pens_of
from trunkline.tui.app.screens.dialogs import FormDialog
from trunkline.tui.app.screens.explorer import Explorer, Focus
from trunkline.tui.app.screens.help import Leaflet
from trunkline.tui.app.screens.saving import SaveDialog
from trunkline.tui.app.widgets.drawn import Meter
from trunkline.tui.app.widgets.fields import setting_field, whole
from trunkline.tui.app.widgets.form import Field
from trunkline.tui.app.widgets.headline import Figure, Headline
from trunkline.tui.drawing.fullness import PICKED
from trunkline.tui.drawing.network import Scene
from trunkline.tui.listings import shown

_SEARCH, _CHANGES = "Search", "Changes"


def tuning_form(problem: Problem) -> FormDialog[Wishes]:
    """How many metrics may change, whether failures count, and for how long to search."""
    most = whole(1, 10**9, optional=True)
    whose = "yes: for all the traffic" if problem.protected else "yes: in any single failure"
    return FormDialog(
        "Tune the metrics",
        Wishes,
        Field("changes", "Most changes", "each way of a link is one", "", most, placeholder="any"),
        Field("protect", "In failures too", whose, "no", "yes".__eq__, ("no", "yes")),
        replace(setting_field("time_limit"), help="seconds; by default 10"),
        yes="Tune",
    )


class TuningScreen(Explorer):
    """Dismisses with the problem under its new metrics if the user takes them, or else None."""

    NAME = "Tune"
    ABOUT = (
        "The search looks for metrics that make the fullest link least full, with the circuits "
        "that there are. The lower bound is what no routing of any kind could beat. Each change "
        "is configured at its 'from' site, on the interface towards 'to'. Applying them edits the "
        "problem, and never its file; u on the audit takes that back."
    )
    TABS = (_SEARCH,)
    MAP_TITLE = "Today, with nothing failed"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "apply", "Apply", tooltip="Edit the problem to these metrics"),
        Binding("s", "stop", "Stop", tooltip="Stop, and keep the best so far"),
        Binding("ctrl+c", "stop", show=False),
        Binding("s", "save", "Save", tooltip="Save the list of changes"),
        Binding("m", "full_map", "Map", tooltip="The map, full screen"),
        Binding("i", "particulars", "About", tooltip="The findings and the notes"),
    ]

    def __init__(self, problem: Problem, wishes: Wishes) -> None:
        super().__init__()
        self._problem, self._wishes = problem, wishes
        self._audits: list[Audit] = []  # with nothing failed: today's, and then the tuned one
        self._gains: list[tuple[Value, ...]] = []
        self._tuning: Tuning | None = None
        self._is_stopping = False

    def heading(self) -> ComposeResult:
        yield Headline()
        with Horizontal(id="status-line"):
            yield Label("Routing today's traffic...", id="status")
            yield Meter()
        yield Label(id="remarks", classes="prose")

    @work
    async def on_mount(self) -> None:
        problem = self._problem
        self.say("subject", problem.name)
        try:
            await self._audit(problem)
            with closing(TunerLink(problem, self._wishes)) as link:
                while not self._is_stopping and (progress := await link.advance()):
                    self._show_progress(progress)
                tuning = await link.result()
        except (TrunklineError, WorkerDied) as error:
            self._end(Text(shown(f"! {error}. Escape goes back."), palette.OVER))
            return
        await self._audit(tuning.problem)
        self._show_tuning(tuning)

    async def _audit(self, problem: Problem) -> None:
        self._audits.append(await asyncio.to_thread(audit, problem, failures=False))
        self.reload(self.table.current)

    def _show_progress(self, now: TuningProgress) -> None:
        limit = seconds_allowed(Settings(time_limit=self._wishes.time_limit))
        self.query_one(Meter).show(min(now.seconds / limit, 1))
        if not now.before:
            return
        self.query_one(Headline).show(*self._figures(now, now.changes))
        self.say("status", "Stopping" if self._is_stopping else "Trying metrics", layout=False)
        use = percent(now.max_utilisation)
        if not self._gains or use != self._gains[-1][1]:
            self._gains.append((grouped(now.seconds, 1), use, bound_words(now), now.changes))
            self.table.append(self._gains[-1:])

    def _figures(self, found: Tuning | TuningProgress, changes: int) -> list[Figure]:
        in_failures = self._wishes.protect or self._problem.protected
        label = "Highest use" + ", in failures too" * in_failures
        return [
            Figure(label, f"{100 * found.max_utilisation:.1f}", "%"),
            Figure("Today", percent(found.before)),
            Figure("Lower bound", bound_words(found)),
            Figure("Changes", grouped(changes)),
        ]

    def _show_tuning(self, tuning: Tuning) -> None:
        self._tuning, (answer, *rest) = tuning, tuning_lines(tuning)
        self.query_one(Headline).show(*self._figures(tuning, len(tuning.changes)))
        fits = tuning.max_utilisation <= 1 and not self._audits[-1].normal.overloaded
        self._end(Text(shown(answer), palette.GOOD if fits else palette.CAUTION))
        notes = f" i shows {counted(len(tuning.notes), 'note')}." * bool(tuning.notes)
        self.say(
            "remarks",
            Text.assemble(
                ("\n" if self.is_tall else " ").join(map(shown, rest)), (notes, palette.CAUTION)
            ),
        )
        if tuning.changes:
            self._map.border_title = "Tuned, with nothing failed"
            self.tabs.show([_CHANGES, _SEARCH], _CHANGES)
            self.reload()

    def _end(self, words: Text) -> None:
        self._is_stopping = True
        self.add_class("-ended")
        self.say("status", words)
        self.refresh_bindings()

    def scene(self) -> Scene:
        pens = pens_of(self._audits[-1]) if self._audits else {}
        return Scene(self._problem, self.workspace.spots(self._problem), pens)

    def grid(self) -> Grid:
        if self._tuning and self.tab == _CHANGES:
            return changes_grid(self._tuning)
        return [("seconds", "highest use", "lower bound", "changes"), *self._gains]

    def title_of(self, grid: Grid) -> str:
        return "Metrics to change" if self.tab == _CHANGES else "A line for each gain"

    def focus_on(self, row: int) -> Focus:
        if not self._tuning or self.tab != _CHANGES:
            return Focus()
        problem, change = self._problem, changes_in_order(self._tuning)[row]
        link = problem.links[change.link]
        was, now = (
            next(use for use in each.links if use.link == change.link) for each in self._audits
        )
        ways = [(link.b, was.load, now.load), (link.a, was.reverse_load, now.reverse_load)]
        rows = [
            (f"to {problem.sites[site].name}", *(percent(x / was.capacity) for x in loads))
            for site, *loads in ways[: 1 + (was.reverse_metric is not None)]
        ]
        details = [("way", "today", "tuned"), *rows]
        return Focus({change.link: PICKED}, (change.source,), "Use, with nothing failed", details)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        allowed = {
            **dict.fromkeys(("apply", "save"), bool(self._tuning and self._tuning.changes)),
            "stop": not self._is_stopping,
            "particulars": self._tuning is not None,
        }
        return allowed[action] if action in allowed else super().check_action(action, parameters)

    def action_stop(self) -> None:
        self._is_stopping = True
        self.refresh_bindings()

    def action_apply(self) -> None:
        assert self._tuning
        self.dismiss(self._tuning.problem)

    def action_save(self) -> None:
        assert self._tuning
        self.app.push_screen(SaveDialog(self._tuning, self.workspace))

    def action_particulars(self) -> None:
        tuning = self._tuning
        assert tuning
        entries = {
            "Found": " ".join(tuning_lines(tuning)),
            "Run": f"It ran for {tuning.seconds:.1f} s. Stopped: {tuning.stop_reason}.",
            "Notes": " ".join(tuning.notes),
        }
        self.app.push_screen(Leaflet("About this tuning", {k: v for k, v in entries.items() if v}))
