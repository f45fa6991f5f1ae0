"""Help on one screen: what it is for, its keys, and the glossary."""

from typing import Any, ClassVar

from rich.table import Table
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.screen import ModalScreen, Screen
from textual.widgets import Input, Label, Static

from trunkline.tui.app.glossary import GLOSSARY


def described_keys(screen: Screen[Any]) -> list[tuple[Any, Binding]]:
    """The screen's keys that do something worth naming, each with the widget that has it."""
    found: dict[str, tuple[Any, Binding]] = {}
    for node, binding, enabled, _ in screen.active_bindings.values():
        own = type(node).__module__.startswith("trunkline") and not binding.key.startswith(
            ("ctrl", "super", "shift", "alt")
        )
        if own and enabled and binding.description and not isinstance(node, Input):
            found.setdefault(binding.action, (node, binding))
    return sorted(found.values(), key=lambda item: not item[1].show)


class HelpScreen(ModalScreen[None]):
    """Scrolls with the arrow keys."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape,question_mark,q,enter,f1", "dismiss")]

    def __init__(self, screen: Screen[Any], name: str, about: str) -> None:
        super().__init__()
        self._title, self._about = name, about
        self._keys = {
            screen.app.get_key_display(binding): binding.tooltip or binding.description
            for _, binding in described_keys(screen)
        }

    def compose(self) -> ComposeResult:
        with VerticalScroll(classes="box") as box:
            box.border_title = f"Help: {self._title}"
            box.border_subtitle = "down for the glossary, esc to close"
            yield Label(self._about, markup=False)
            for title, entries in (("Keys", self._keys), ("Glossary", GLOSSARY)):
                grid = Table.grid(padding=(0, 2))
                for term, meaning in entries.items():
                    grid.add_row(Text(term, "bold", no_wrap=True), Text(meaning))
                yield Label(title, classes="heading")
                yield Static(grid)
