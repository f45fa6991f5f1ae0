"""A screen with a map, a table under tabs, and the details of the chosen row."""

from dataclasses import dataclass, field, replace
from typing import ClassVar

from rich.text import Text
from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.widgets import Label, Tab, Tabs

from trunkline.core.formats.tables.sheet import Grid
from trunkline.tui.app.screens.base import Page
from trunkline.tui.app.widgets.map import MapView
from trunkline.tui.app.widgets.table import Table
from trunkline.tui.drawing.canvas import Pen
from trunkline.tui.drawing.network import Scene
from trunkline.tui.listings import shown

_LEAST_MAP = 0.42  # of the screen's width


@dataclass(frozen=True)
class Focus:
    """What to show for one row: marks on the map, and a titled table of details."""

    links: dict[int, Pen] = field(default_factory=dict)
    sites: tuple[int, ...] = ()
    title: str = ""
    details: Grid | None = None


class Explorer(Page):
    """Subclasses name their `TABS` and say what each tab and row shows."""

    TABS: ClassVar[tuple[str, ...]]
    WIDE_TABS: ClassVar[tuple[str, ...]] = ()
    """Tabs that take the map's room on a narrow screen."""

    AUTO_FOCUS = "#rows"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("right", "tab(1)", "Next tab", show=False),
        Binding("left", "tab(-1)", "Previous tab", show=False),
        Binding("w", "widen", "Wide table", show=False, tooltip="Hide or show the map"),
        Binding(
            "c", "map('filter')", "Class", show=False, tooltip="One class of circuit at a time"
        ),
        Binding("plus,equals_sign", "map('zoom(1.5)')", "Zoom in", show=False, key_display="+"),
        Binding("minus", "map('zoom(0.6666)')", "Zoom out", show=False),
    ]

    def __init__(self, tab: str | None = None) -> None:
        super().__init__()
        self.tab = tab or self.TABS[0]
        self.table, self._details, self._map = Table("rows"), Table("details"), MapView()
        self._scene: Scene | None = None
        self._widened = False

    def scene(self) -> Scene:
        """The map with nothing chosen."""
        raise NotImplementedError

    def grid(self) -> Grid:
        """The current tab's table."""
        raise NotImplementedError

    def focus_on(self, row: int) -> Focus:
        """What to show for a row of that table."""
        raise NotImplementedError

    def choose(self, row: int) -> None:
        """Enter, or a double click, on a row."""

    def body(self) -> ComposeResult:
        yield Label(id="figures")
        yield Label(id="summary")
        with Horizontal():
            yield self._map
            with Vertical(id="tables"):
                tabs = Tabs(*(Tab(name, id=name) for name in self.TABS), active=self.tab)
                tabs.can_focus = False
                yield tabs
                yield self.table
                yield self._details

    def reload(self, cursor: int | None = None) -> None:
        """Show the data afresh."""
        self._scene = self.scene()
        self.table.show(self.grid(), cursor)
        self._show_focus()

    def open_tab(self, tab: str, cursor: int | None = None) -> None:
        """Change tabs, and perhaps choose a row."""
        self.tab = self.query_one(Tabs).active = tab
        self.reload()
        if cursor is not None:
            self.table.select(cursor)
            self._show_focus()

    @on(Tabs.TabActivated)
    def _tab_clicked(self) -> None:
        if (active := self.query_one(Tabs).active) != self.tab:
            self.open_tab(active)

    @on(Table.Moved, "#rows")
    def _moved(self, event: Table.Moved) -> None:
        self._show_focus()
        if event.chose:
            self.action_choose()

    def _show_focus(self) -> None:
        focus = Focus() if self.table.current is None else self.focus_on(self.table.current)
        if self._scene:
            self._map.show(
                replace(self._scene, marked=focus.links, marked_sites=frozenset(focus.sites))
            )
        self._details.display = focus.details is not None
        if focus.details is not None:
            self._details.border_title = Text(shown(focus.title))
            self._details.show(focus.details)
        self.on_resize()

    def on_resize(self) -> None:
        width = self.size.width
        wide = self._widened != (self.tab in self.WIDE_TABS and width < 120)
        self._map.display = not wide
        wanted = max(self.table.natural_width + 1, width // 2 - 8, 42)
        self.query_one("#tables").styles.width = (
            "1fr" if wide else min(wanted, int(width * (1 - _LEAST_MAP)))
        )

    def action_tab(self, step: int) -> None:
        self.open_tab(self.TABS[(self.TABS.index(self.tab) + step) % len(self.TABS)])

    def action_widen(self) -> None:
        self._widened = not self._widened
        self.on_resize()

    async def action_map(self, action: str) -> None:
        await self._map.run_action(action)

    def action_choose(self) -> None:
        if self.table.current is not None:
            self.choose(self.table.current)
