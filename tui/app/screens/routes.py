"""Step 2: the classic method's candidate routes."""

import asyncio
from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar

from textual import on, work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.widgets import Label

from trunkline.core.classic.candidates import Candidates
from trunkline.core.errors import InputError, TrunklineError
from trunkline.core.formats.reports.listings import route_words
from trunkline.core.problem import Demand, Route
from trunkline.core.settings import Settings
from trunkline.core.support.text import counted
from trunkline.tui.app.screens.settings_page import SettingsPage
from trunkline.tui.app.widgets.fields import setting_field
from trunkline.tui.app.widgets.form import Field, Form
from trunkline.tui.app.widgets.map import MapView
from trunkline.tui.app.widgets.table import Table
from trunkline.tui.drawing.network import CANDIDATE, ROUTE, Scene
from trunkline.tui.parameters import ROUTES

_HEADER = ("no.", "route", "length")
_ENDS = {"a": "From", "b": "To"}


class RoutesScreen(SettingsPage):
    """Shows one pair's candidates as the settings change."""

    NAME = "Routes"
    ABOUT = (
        "The classic method lets each pair choose among a few candidate routes: its direct link, "
        "then the shortest others. More candidates can give a cheaper design, and take longer. "
        "Auto opens with the classic method and then searches all routes."
    )
    _routes: Sequence[Route] = ()
    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter", "next", "Next")]

    def body(self) -> ComposeResult:
        self.form = Form("Candidate routes", *map(setting_field, ROUTES))
        self._pair = Form(
            "The pair on show",
            *(Field(end, label, "", choices=[""]) for end, label in _ENDS.items()),
        )
        self._pair.id = "pair"
        yield Label(id="summary")
        yield self.form
        yield self._pair
        with Horizontal():
            yield Table("candidates")
            yield MapView()

    def show_problem(self) -> None:
        problem = self.workspace.problem
        first = problem.demands[0] if problem.demands else Demand("", 0, len(problem.sites) - 1, 0)
        for end in _ENDS:
            self._pair.offer(end, {str(at): site.name for at, site in enumerate(problem.sites)})
            self._pair.put(end, str(getattr(first, end)))
        self.say("subject", problem.name)
        self.query_one(Table).border_title = "Candidates"
        self.query_one(MapView).border_title = "Their links"
        self.query_one(Table).show([_HEADER])
        self._routes = []
        self.follow_form()

    def _settings(self, *, insist: bool = False) -> Settings | None:
        """Those that the form gives, unless one of its fields says why not."""
        if (values := self.form.values(insist=insist)) is None:
            return None
        try:
            return replace(self.workspace.settings, **values)
        except InputError as error:
            self.form.fields["route_rule"].complain(str(error))
            return None

    def follow_form(self) -> None:
        self._list()

    @work(exclusive=True)
    async def _list(self) -> None:
        problem = self.workspace.problem
        a, b = (int(self._pair.text(end)) for end in _ENDS)
        routes: list[Route] = []
        summary = "Choose two different sites."
        demand = next((d for d in problem.demands if {d.a, d.b} == {a, b}), Demand("", a, b, 0))
        try:
            if (settings := self._settings()) is None:
                summary = "Correct the field marked !"
            elif a != b:
                finder = await asyncio.to_thread(Candidates, problem, settings)
                routes = await asyncio.to_thread(finder.of, demand)
                found = counted(len(routes), "candidate")
                summary = f"{problem.pair(demand)}: {found} by the {finder.rule} rule"
                summary += "; there are no more" * (len(routes) < settings.routes)
        except TrunklineError as error:
            summary = f"! {error}"
        if self not in self.app.screen_stack:  # left meanwhile, and being taken apart
            return
        self.say("summary", summary)
        self._routes = routes
        rows = [
            (n, route_words(problem, demand, route), sum(problem.links[i].distance for i in route))
            for n, route in enumerate(self._routes, 1)
        ]
        table = self.query_one(Table)
        table.show([_HEADER, *rows], 0)
        table.styles.width = table.natural_width
        self._draw()

    @on(Table.Moved)
    def _draw(self) -> None:
        problem, current = self.workspace.problem, self.query_one(Table).current
        self.query_one(MapView).show(
            Scene(
                problem,
                self.workspace.spots(problem),
                {link: CANDIDATE for route in self._routes for link in route},
                dict.fromkeys(() if current is None else self._routes[current], ROUTE),
                frozenset(int(self._pair.text(end)) for end in _ENDS),
            )
        )

    def action_next(self) -> None:
        if self._settings(insist=True):
            self.shell.choose_parameters()
