"""Step 2: the classic method's candidate routes."""

import asyncio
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


class RoutesScreen(Page):
    """Shows one pair's candidates as the settings change."""

    NAME = "Routes"
    ABOUT = (
        "The classic method lets each pair choose among a few candidate routes: its direct link, "
        "then the shortest others. More candidates can give a cheaper design, and take longer. "
        "Auto opens with the classic method and then searches all routes."
    )
    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter", "next", "Next")]

    def body(self) -> ComposeResult:
        self._problem = problem = self.workspace.problem
        self._names = names = [site.name for site in problem.sites]
        first = problem.demands[0] if problem.demands else Demand("", 0, len(names) - 1, 0)
        self._routes: list[Route] = []
        self._form = Form(*map(setting_field, ROUTES), memory=self.workspace.preferences.typed)
        self._pair = Form(
            Field("a", "Show from", "the pair to show below", names[first.a], choices=names),
            Field("b", "Show to", "", names[first.b], choices=names),
        )
        yield self._form
        yield self._pair
        yield Label(id="summary")
        with Horizontal():
            yield MapView()
            yield Table("candidates")

    def on_mount(self) -> None:
        self.say("subject", self._problem.name)
        self.query_one(Table).border_title = "Candidates"
        self._list()

    def _settings(self, *, insist: bool = False) -> Settings | None:
        values = self._form.values(insist=insist)
        return None if values is None else replace(self.workspace.settings, **values)

    @on(Form.Changed)
    @work(exclusive=True)
    async def _list(self) -> None:
        problem = self._problem
        a, b = (self._names.index(self._pair.text(end)) for end in "ab")
        self._routes, summary = [], "Choose two different sites."
        demand = next((d for d in problem.demands if {d.a, d.b} == {a, b}), Demand("", a, b, 0))
        try:
            if (settings := self._settings()) is None:
                summary = "Correct the field marked !"
            elif a != b:
                finder = await asyncio.to_thread(Candidates, problem, settings)
                self._routes = await asyncio.to_thread(finder.of, demand)
                found = counted(len(self._routes), "candidate")
                summary = f"{problem.pair(demand)}: {found} by the {finder.rule} rule"
                summary += "; there are no more" * (len(self._routes) < settings.routes)
        except TrunklineError as error:
            summary = f"! {error}"
        self.say("summary", summary)
        rows = [
            (n, route_words(problem, demand, route), sum(problem.links[i].distance for i in route))
            for n, route in enumerate(self._routes, 1)
        ]
        self.query_one(Table).show([("no.", "route", "length"), *rows], 0)
        self._draw()

    @on(Table.Moved)
    def _draw(self) -> None:
        current = self.query_one(Table).current
        self.query_one(MapView).show(
            Scene(
                self._problem,
                self.workspace.spots(self._problem),
                {link: CANDIDATE for route in self._routes for link in route},
                dict.fromkeys(() if current is None else self._routes[current], ROUTE),
                frozenset(self._names.index(self._pair.text(end)) for end in "ab"),
            )
        )

    def action_next(self) -> None:
        try:
            if settings := self._settings(insist=True):
                self.workspace.settings = settings
                self.shell.choose_parameters()
        except InputError as error:
            self.say("summary", f"! {error}")
