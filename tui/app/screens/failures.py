"""What each single failure would lose."""

import asyncio
from typing import ClassVar

from textual import on, work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import Label

from trunkline.core.analysis.failures import Failure, Outcome, availabilities, single_failures
from trunkline.core.errors import InputError
from trunkline.core.formats.reports.listings import only
from trunkline.core.formats.reports.wording import unit_words
from trunkline.core.formats.tables.sheet import Grid
from trunkline.core.problem import Problem
from trunkline.core.result import Result
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.support.text import counted, grouped, percent
from trunkline.tui import palette
from trunkline.tui.app.periods import one_network
from trunkline.tui.app.screens.dialogs import FormDialog
from trunkline.tui.app.screens.explorer import Explorer, Focus
from trunkline.tui.app.widgets.fields import number_field
from trunkline.tui.app.widgets.headline import Figure, Headline
from trunkline.tui.app.widgets.map import MapView
from trunkline.tui.drawing.network import BACKUP, FAILED, ROUTE, Scene
from trunkline.tui.listings import FAILURE_KEY, availability_grid, failures_grid, worst_losses

_FAILURES, _AVAILABILITY = "Failures", "Availability"
_USUAL_AVAILABILITY = 0.999997
_FATES = {"lost": "lost", "rerouted": "on spare", "saved": "on backup", "local": "ends there"}
_COLOURS = {"on spare": palette.CAUTION, "on backup": palette.GOOD}
_COLOURS |= dict.fromkeys(("no path", "no room"), palette.OVER)
_CAUSES = {
    "link": "Worst loss if a link fails",
    "risk": "If a risk group fails",
    "site": "In transit, if a site fails",
}
_SPARE = ROUTE._replace(name="on spare")


class FailuresScreen(Explorer):
    """Worst first. Choosing a failure shows it, and the backups that take over, on the map."""

    NAME = "Failures"
    ABOUT = (
        "The traffic hit when one link, risk group or site fails. "
        f"{' '.join(FAILURE_KEY)} Rerouting takes the largest demands first, so a cleverer plan "
        "might save a little more."
    )
    TABS = (_FAILURES, _AVAILABILITY)
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding(
            "a", "availability", "Availability", tooltip="Set the availability per unit of distance"
        ),
        Binding(
            "p",
            "protection",
            "Price of protection",
            tooltip="Compare no, shared and dedicated backups",
        ),
        Binding("m", "full_map", "Map", tooltip="The map, full screen"),
    ]

    def __init__(self, result: Result, period: int | None = None) -> None:
        super().__init__()
        self._whole, self._result = result, one_network(result, period)
        self._failures: list[Failure] = []
        self._rate = _USUAL_AVAILABILITY
        if scheme_of(result.problem).by_metrics:  # where no demand has routes to multiply out
            self.tabs.show([_FAILURES], _FAILURES)
        self._availability: dict[int, float] = {}
        self.table.style_of = self._style_of

    def heading(self) -> ComposeResult:
        yield Headline()
        yield Label(id="summary", classes="muted")

    @work
    async def on_mount(self) -> None:
        problem, design = self._result.problem, self._result.design
        self.say("subject", problem.name)
        self.say("summary", "Failing each link, risk group and site in turn...")
        self._failures = await asyncio.to_thread(single_failures, problem, design)
        losses = worst_losses(self._failures).items()
        self.query_one(Headline).show(*(_loss(problem, kind, lost) for kind, lost in losses))
        self.reload(0)

    def scene(self) -> Scene:
        return self.workspace.scene(self._result)

    def grid(self) -> Grid:
        problem = self._result.problem
        if self.tab == _FAILURES:
            self.say(
                "summary", "Lost with no path, or with no room. On spare: unused capacity would do."
            )
            header, *rows = failures_grid(problem, self._failures)
            wanted = ["failure", "no path", "no room", "on spare"]
            wanted += ["on backup"] * any(self._result.design.backups)
            return only({str(name): name in wanted for name in header}, rows)
        self.say(
            "summary", f"At an availability of {self._rate} per unit of distance; a changes it."
        )
        try:
            self._availability = availabilities(problem, self._result.design, self._rate)
        except InputError as error:
            self._availability = {}
            self.say("summary", str(error))
        return [(row[0], *row[2:]) for row in availability_grid(problem, self._availability)]

    def title_of(self, grid: Grid) -> str:
        if self.tab == _AVAILABILITY:
            return "Availability of each demand"
        return f"Traffic hit by each failure, {unit_words(self._result.problem)}".rstrip(", ")

    def _style_of(self, row: int, column: int) -> str:
        return _COLOURS.get(str(self.table.header[column]), "") * bool(self.table.rows[row][column])

    def focus_on(self, row: int) -> Focus:
        problem, design = self._result.problem, self._result.design
        if self.tab == _AVAILABILITY:
            k = list(self._availability)[row]
            marked = dict.fromkeys(design.routes[k], ROUTE) | dict.fromkeys(
                design.backups[k], BACKUP
            )
            return Focus(marked, (problem.demands[k].a, problem.demands[k].b))
        failure = self._failures[row]
        marked = {i: BACKUP for k in failure.saved for i in design.backups[k]}
        marked |= dict.fromkeys(failure.down, FAILED)
        marked |= {
            i: _SPARE
            for each in failure.outcomes
            if each.fate == "rerouted"
            for i in each.route
            if i not in marked
        }
        rows = [
            (problem.pair(problem.demands[each.demand]), each.volume, _fate_words(each))
            for fate in _FATES
            for each in failure.outcomes
            if each.fate == fate
        ]
        sites = (failure.index,) if failure.kind == "site" else ()
        title = f"{failure.name(problem)}: {counted(len(failure.hit), 'demand')} hit"
        title = f"{title}, {unit_words(problem)}".rstrip(", ")
        details: Grid = [("demand", "traffic", "fate"), *rows]
        return Focus(marked, sites, title, details, colours=_COLOURS)

    @on(MapView.Picked)
    def _picked(self, event: MapView.Picked) -> None:
        for row, failure in enumerate(self._failures):
            if (failure.kind, failure.index) == (event.kind, event.index):
                self.open_tab(_FAILURES, row)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "availability":
            return _AVAILABILITY in self.tabs.names
        return super().check_action(action, parameters)

    def action_availability(self) -> None:
        def check(rate: float) -> float:
            availabilities(self._result.problem, self._result.design, rate)
            return rate

        def apply(rate: float | None) -> None:
            self._rate = rate or self._rate
            self.open_tab(_AVAILABILITY)

        field = number_field("rate", "Availability", "of one unit of distance", self._rate)
        self.app.push_screen(FormDialog("Availability", check, field), apply)

    def action_protection(self) -> None:
        self.shell.price_protection(self._whole)


def _fate_words(outcome: Outcome) -> str:
    if outcome.fate == "lost":
        return "no room" if outcome.has_path else "no path"
    return _FATES[outcome.fate]


def _loss(problem: Problem, kind: str, lost: float) -> Figure:
    unit = f"{unit_words(problem, lost)} ({percent(lost / (problem.traffic or 1))})".lstrip()
    return Figure(_CAUSES[kind], grouped(lost), unit, palette.OVER if lost else palette.GOOD)
