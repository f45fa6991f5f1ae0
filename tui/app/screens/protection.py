"""The price of protection: two designs side by side."""

import asyncio

from textual import work
from textual.app import ComposeResult
from textual.containers import Horizontal

from trunkline.core.formats.reports.listings import protection_table
from trunkline.core.result import Result
from trunkline.tui.app.screens.base import Page
from trunkline.tui.app.widgets.map import MapView
from trunkline.tui.app.widgets.table import Table


class ProtectionScreen(Page):
    """Cost and worst-case loss, without and with backups."""

    NAME = "The price of protection"
    ABOUT = (
        "The same problem without and with a dedicated backup for each demand. A loss is what "
        "neither backups nor spare capacity could carry; a site's own traffic is not counted. "
        "Both designs are in the result's Runs tab, from where they can be saved."
    )

    def __init__(self, plain: Result, protected: Result) -> None:
        super().__init__()
        self._results = plain, protected

    def body(self) -> ComposeResult:
        yield Table("comparison")
        with Horizontal():
            for result, title in zip(self._results, ("Unprotected", "Protected"), strict=True):
                view = MapView(self.workspace.scene(result))
                view.border_title = title
                yield view

    @work
    async def on_mount(self) -> None:
        self.say("subject", self._results[0].problem.name)
        self.query_one(Table).show(await asyncio.to_thread(protection_table, *self._results))
