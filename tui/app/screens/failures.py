"""What each single failure would lose."""

import asyncio
from typing import ClassVar

from rich.text import Text
from textual import on, work
from textual.binding import Binding, BindingType

from trunkline.core.analysis.failures import Failure, availabilities, single_failures
from trunkline.core.errors import InputError
from trunkline.core.formats.tables.sheet import Grid
from trunkline.core.result import Result
from trunkline.tui.app.screens.dialogs import FormDialog
from trunkline.tui.app.screens.explorer import Explorer, Focus
from trunkline.tui.app.widgets.fields import number_field
from trunkline.tui.app.widgets.map import MapView
from trunkline.tui.drawing.network import BACKUP, FAILED, ROUTE, Scene
from trunkline.tui.listings import (
    FAILURE_KEY,
    availability_grid,
    describe_losses,
    failures_grid,
    shown,
)

_FAILURES, _AVAILABILITY = "Failures", "Availability"
_USUAL_AVAILABILITY = 0.999997
_FATES = {"lost": "lost", "rerouted": "on spare", "saved": "on backup", "local": "ends there"}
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

    def __init__(self, result: Result) -> None:
        super().__init__()
        self._result = result
        self._failures: list[Failure] = []
        self._rate = _USUAL_AVAILABILITY
        self._availability: dict[int, float] = {}

    @work
    async def on_mount(self) -> None:
        problem, design = self._result.problem, self._result.design
        self.say("subject", problem.name)
        self.say("figures", "Failing each link, risk group and site in turn...")
        self._failures = await asyncio.to_thread(single_failures, problem, design)
        self.say("figures", Text(shown(describe_losses(problem, self._failures)), "bold"))
        self.reload(0)

    def scene(self) -> Scene:
        return self.workspace.scene(self._result)

    def grid(self) -> Grid:
        problem = self._result.problem
        if self.tab == _FAILURES:
            self.say("summary", "Traffic lost, carried on spare capacity, and saved by backups.")
            rows = ((row[0], *row[2:5]) for row in failures_grid(problem, self._failures)[1:])
            return [("failure", "lost", "spare", "backup"), *rows]
        self.say(
            "summary", f"At an availability of {self._rate} per unit of distance; a changes it."
        )
        try:
            self._availability = availabilities(problem, self._result.design, self._rate)
        except InputError as error:
            self._availability = {}
            self.say("summary", str(error))
        return [(row[0], *row[2:]) for row in availability_grid(problem, self._availability)]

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
            (problem.pair(problem.demands[each.demand]), each.volume, words)
            for fate, words in _FATES.items()
            for each in failure.outcomes
            if each.fate == fate
        ]
        sites = (failure.index,) if failure.kind == "site" else ()
        return Focus(
            marked,
            sites,
            f"{failure.name(problem)}: {len(failure.hit)} hit",
            [("demand", "traffic", "fate"), *rows],
        )

    @on(MapView.Picked)
    def _picked(self, event: MapView.Picked) -> None:
        for row, failure in enumerate(self._failures):
            if (failure.kind, failure.index) == (event.kind, event.index):
                self.open_tab(_FAILURES, row)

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
        self.shell.price_protection(self._result)
