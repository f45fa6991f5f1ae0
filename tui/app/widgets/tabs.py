"""A line of names, one of which is open."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from rich.cells import cell_len
from rich.text import Text
from textual import events
from textual.message import Message
from textual.widget import Widget

from trunkline.tui import palette


def strip_of(names: Sequence[str], active: str | None) -> Text:
    """Names in a row, with the active one marked."""
    marked = f"{palette.LEAD} reverse"
    return Text("").join(Text(f" {n} ", marked if n == active else "") for n in names)


class Tabs(Widget):
    """It never takes the focus, so that left and right change the tab from the table."""

    ALLOW_SELECT = False

    @dataclass
    class Clicked(Message):
        """The user clicked the tab called `name`."""

        name: str

    def __init__(self, names: Sequence[str], active: str) -> None:
        super().__init__()
        self.names, self.active = names, active

    def show(self, names: Sequence[str], active: str) -> None:
        """Show these tabs, with the first one open unless `active` is among them."""
        self.names, self.active = names, active if active in names else names[0]
        self.refresh()

    def beside(self, step: int) -> str:
        """The tab that many places from the open one, going round."""
        return self.names[(self.names.index(self.active) + step) % len(self.names)]

    def render(self) -> Text:
        return strip_of(self.names, self.active)

    def on_click(self, event: events.Click) -> None:
        if offset := event.get_content_offset(self):
            ends = accumulate(cell_len(name) + 2 for name in self.names)
            if (at := sum(end <= offset.x for end in ends)) < len(self.names):
                self.post_message(self.Clicked(self.names[at]))
