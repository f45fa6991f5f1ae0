"""A panel of what a reader has to say."""

from collections.abc import Sequence

from rich.table import Table
from rich.text import Text
from textual.app import ComposeResult
from textual.containers import VerticalScroll
from textual.widgets import Static

from trunkline.tui import palette
from trunkline.tui.listings import shown


class Notes(VerticalScroll):
    """A list that wraps and scrolls, and says so if some of it is out of sight."""

    def __init__(self) -> None:
        super().__init__(classes="panel")
        self._list = Static()
        self.display = False

    def compose(self) -> ComposeResult:
        yield self._list

    def show(self, title: str, notes: Sequence[str], *, are_faults: bool = False) -> None:
        """List the notes under a title that counts them. Without any, the panel is hidden."""
        mark = Text("!", palette.OVER) if are_faults else Text("-", palette.CAUTION)
        grid = Table.grid(padding=(0, 1))
        grid.add_column()
        grid.add_column(overflow="fold")
        for note in notes:
            grid.add_row(mark, Text(shown(note)))
        self._list.update(grid)
        self.border_title, self.display = f"{title} ({len(notes)})", bool(notes)

    def on_resize(self) -> None:
        self.border_subtitle = "more below" * (self.max_scroll_y > 0)
