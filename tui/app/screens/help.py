"""Pages to read: help on a screen, and the particulars of a result."""

from collections.abc import Mapping
from typing import Any, ClassVar

from rich.table import Table
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.screen import ModalScreen, Screen
from textual.widgets import Input, Label, Static

from trunkline.tui import palette
from trunkline.tui.app.glossary import GLOSSARY
from trunkline.tui.listings import shown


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


class Leaflet(ModalScreen[None]):
    """Terms and what there is to say of each. It scrolls with the arrow keys."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,question_mark,q,i,enter,f1", "dismiss")
    ]
    FOOT: ClassVar[str] = "esc closes"

    def __init__(self, title: str, entries: Mapping[str, str]) -> None:
        super().__init__()
        self._title, self._entries = title, entries

    def body(self) -> ComposeResult:
        """What is in the box."""
        yield _terms(self._entries, spaced=True)

    def compose(self) -> ComposeResult:
        with VerticalScroll(classes="box") as box:
            box.border_title, box.border_subtitle = Text(shown(self._title)), self.FOOT
            yield from self.body()


class HelpScreen(Leaflet):
    """What a screen is for, its keys with its own first, and the glossary."""

    FOOT = "down for more keys and the glossary, esc closes"

    def __init__(self, screen: Screen[Any], name: str, about: str) -> None:
        super().__init__(f"Help: {name}", GLOSSARY)
        self._about = about
        own = [binding.action for binding in Binding.make_bindings(screen.BINDINGS)]
        keys = {binding.action: binding for _, binding in described_keys(screen)}
        first = [keys.pop(action) for action in own if action in keys]
        self._keys = {
            title: {screen.app.get_key_display(b): b.tooltip or b.description for b in bindings}
            for title, bindings in (("Keys", first), ("More keys", list(keys.values())))
        }

    def body(self) -> ComposeResult:
        yield Label(self._about, markup=False)
        for title, entries in (self._keys | {"Glossary": GLOSSARY}).items():
            if entries:
                yield Label(title, classes="heading")
                yield _terms(entries)


def _terms(entries: Mapping[str, str], *, spaced: bool = False) -> Static:
    grid = Table.grid(padding=(0, 2, int(spaced), 0))
    grid.add_column(min_width=7)
    for term, meaning in entries.items():
        grid.add_row(Text(term, palette.LEAD, no_wrap=True), Text(shown(meaning), overflow="fold"))
    return Static(grid)
