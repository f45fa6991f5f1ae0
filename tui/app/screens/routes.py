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
from trunkline.tui.app.screens.base import Page
from trunkline.tui.app.widgets.fields import setting_field
from trunkline.tui.app.widgets.form import Field, Form
from trunkline.tui.app.widgets.map import MapView
from trunkline.tui.app.widgets.table import Table
from trunkline.tui.drawing.network import CANDIDATE, ROUTE, Scene
from trunkline.tui.parameters import ROUTES

_HEADER = ("no.", "route", "length")


class RoutesScreen(Page):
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
        self._form = Form(*map(setting_field, ROUTES), memory=self.workspace.preferences.typed)
        self._pair = Form(
            Field("a", "Show from", "the pair to show below", choices=[""]),
            Field("b", "Show to", "", choices=[""]),
        )
        yield self._form
        yield self._pair
        yield Label(id="summary")
        with Horizontal():
            yield MapView()
            yield Table("candidates")

    def show_problem(self) -> None:
        problem = self.workspace.problem
        first = problem.demands[0] if problem.demands else Demand("", 0, len(problem.sites) - 1, 0)
        for end in "ab":
            self._pair.offer(end, {str(at): site.name for at, site in enumerate(problem.sites)})
            self._pair.put(end, str(getattr(first, end)))
        self.say("subject", problem.name)
        self.query_one(Table).border_title = "Candidates"
        self.query_one(Table).show([_HEADER])
        self._routes = []
        self._list()

    def _settings(self, *, insist: bool = False) -> Settings | None:
        values = self._form.values(insist=insist)
        return None if values is None else replace(self.workspace.settings, **values)

    @on(Form.Changed)
    @work(exclusive=True)
    async def _list(self) -> None:
        problem = self.workspace.problem
        a, b = (int(self._pair.text(end)) for end in "ab")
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
        self.say("summary", summary)
        self._routes = routes
        rows = [
            (n, route_words(problem, demand, route), sum(problem.links[i].distance for i in route))
            for n, route in enumerate(self._routes, 1)
        ]
        self.query_one(Table).show([_HEADER, *rows], 0)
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
                frozenset(int(self._pair.text(end)) for end in "ab"),
            )
        )

    def action_next(self) -> None:
        try:
            if settings := self._settings(insist=True):
                self.workspace.settings = settings
                self.shell.choose_parameters()
        except InputError as error:
            self.say("summary", f"! {error}")
