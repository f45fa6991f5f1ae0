"""The price of protection: no backups, shared ones and dedicated ones, side by side."""

import asyncio
from collections.abc import Mapping
from typing import ClassVar

from textual import on, work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal

from trunkline.core.analysis.protection import with_bounds_carried
from trunkline.core.formats.reports.listings import protection_table
from trunkline.core.result import Result
from trunkline.tui.app.screens.base import Page
from trunkline.tui.app.widgets.map import MapView
from trunkline.tui.app.widgets.table import Table
from trunkline.tui.app.widgets.tabs import Tabs


class ProtectionScreen(Page):
    """Cost, gap and worst-case loss for each kind of backup, and any of them as a result."""

    NAME = "The price of protection"
    ABOUT = (
        "The same problem without backups, with backups that share spare capacity, and with "
        "capacity of its own for each backup. A loss is what neither backups nor spare capacity "
        "could carry; a site's own traffic is not counted. Left and right choose a design, and "
        "enter opens it as a result."
    )
    AUTO_FOCUS = "#comparison"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("right", "turn(1)", "Choose", key_display="left/right", tooltip="Choose a design"),
        Binding("left", "turn(-1)", show=False),
        Binding("enter", "open", "Open", tooltip="Open the chosen design as a result"),
    ]

    def __init__(self, results: Mapping[str, Result]) -> None:
        super().__init__()
        self._results = {k.capitalize(): r for k, r in with_bounds_carried(dict(results)).items()}
        self._tabs = Tabs(list(self._results), list(self._results)[1])
        every = list(results.values())
        self._maps = {
            name: MapView(self.workspace.scene(result, every))
            for name, result in self._results.items()
        }

    def body(self) -> ComposeResult:
        yield Table("comparison")
        yield self._tabs
        yield Horizontal(*self._maps.values())

    @work
    async def on_mount(self) -> None:
        self.say("subject", self._results["None"].problem.name)
        self.action_turn(0)
        self.query_one(Table).show(
            await asyncio.to_thread(protection_table, *self._results.values())
        )

    def on_resize(self) -> None:
        self.action_turn(0)

    @on(Tabs.Clicked)
    def _clicked(self, event: Tabs.Clicked) -> None:
        self._choose(event.name)

    def action_turn(self, step: int) -> None:
        self._choose(self._tabs.beside(step))

    def _choose(self, chosen: str) -> None:
        names = self._tabs.names
        self._tabs.show(names, chosen)
        beside = names[chosen == names[0]]  # a narrow screen has room for two maps
        for name, view in self._maps.items():
            view.border_title = f"{'> ' * (name == chosen)}Backups: {name.lower()}"
            view.display = self.size.width >= 120 or name in (chosen, beside)

    def action_full_map(self) -> None:
        self.show_full_map(self._maps[self._tabs.active])

    def action_open(self) -> None:
        self.shell.show_saved(self._results[self._tabs.active])
