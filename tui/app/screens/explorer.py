"""A screen with a map, a table under tabs, and the details of the chosen row."""

from dataclasses import dataclass, field, replace
from typing import ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.events import Resize
from textual.widgets import Label

from trunkline.core.formats.tables.sheet import Grid
from trunkline.tui.app.screens.base import Page
from trunkline.tui.app.widgets.map import MapView
from trunkline.tui.app.widgets.table import Table
from trunkline.tui.app.widgets.tabs import Tabs
from trunkline.tui.drawing.canvas import Pen
from trunkline.tui.drawing.network import Scene

_LEAST_MAP = 0.42  # of the screen's width
_MOST_COLUMNS = 5  # beside the map on a narrow screen


@dataclass(frozen=True)
class Focus:
    """What to show for one row: marks on the map, and a titled table of details."""

    links: dict[int, Pen] = field(default_factory=dict)
    sites: tuple[int, ...] = ()
    title: str = ""
    details: Grid | None = None
    hint: str = ""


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
        self.tabs = Tabs(self.TABS, tab or self.TABS[0])
        self.table, self._details, self._map = Table("rows"), Table("details"), MapView()
        self._scene: Scene | None = None
        self._widened = False

    @property
    def tab(self) -> str:
        """The tab that is open."""
        return self.tabs.active

    def scene(self) -> Scene:
        """The map with nothing chosen."""
        raise NotImplementedError

    def grid(self) -> Grid:
        """The current tab's table."""
        raise NotImplementedError

    def focus_on(self, row: int) -> Focus:
        """What to show for a row of that table."""
        raise NotImplementedError

    def overview(self) -> Focus:
        """What to show while no row is chosen."""
        return Focus()

    def choose(self, row: int) -> None:
        """Enter, or a double click, on a row."""

    def body(self) -> ComposeResult:
        yield Label(id="figures")
        yield Label(id="summary")
        yield self.tabs
        with Horizontal():
            yield self._map
            with Vertical(id="tables"):
                yield self.table
                yield self._details

    def reload(self, cursor: int | None = None) -> None:
        """Show the data afresh."""
        self._scene = self.scene()
        self.table.show(self.grid(), cursor)
        self.show_focus()

    def open_tab(self, tab: str, cursor: int | None = None) -> None:
        """Change tabs, and perhaps choose a row."""
        self.tabs.show(self.tabs.names, tab)
        self.reload()
        if cursor is not None:
            self.table.select(cursor)
            self.show_focus()

    @on(Tabs.Clicked)
    def _tab_clicked(self, event: Tabs.Clicked) -> None:
        self.open_tab(event.name)

    @on(Table.Moved, "#rows")
    def _moved(self, event: Table.Moved) -> None:
        self.catch_up()
        self.show_focus()
        if event.chose:
            self.action_choose()

    def show_focus(self) -> None:
        focus = self.overview() if self.table.current is None else self.focus_on(self.table.current)
        if self._scene:
            self._map.show(
                replace(self._scene, marked=focus.links, marked_sites=frozenset(focus.sites))
            )
        self._details.display = focus.details is not None
        if focus.details is not None:
            self._details.hint = focus.hint
            self._details.show(focus.details, title=focus.title)
        self._share_width()

    @on(Resize)
    def _share_width(self) -> None:
        width = self.size.width
        crowded = self.tab in self.WIDE_TABS or self.table.column_count > _MOST_COLUMNS
        wide = self._widened != (crowded and width < 120)
        self._map.display = not wide
        wanted = max(self.table.natural_width + 1, width // 2 - 8, 42)
        self.query_one("#tables").styles.width = (
            "1fr" if wide else min(wanted, int(width * (1 - _LEAST_MAP)))
        )

    def action_tab(self, step: int) -> None:
        self.open_tab(self.tabs.beside(step))

    def action_back(self) -> None:
        if self._map.view.only:
            self._map.action_show_all()
        else:
            self.dismiss()

    def action_widen(self) -> None:
        self._widened = not self._widened
        self._share_width()

    async def action_map(self, action: str) -> None:
        await self._map.run_action(action)

    def action_choose(self) -> None:
        if self.table.current is not None:
            self.choose(self.table.current)
