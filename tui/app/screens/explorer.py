"""A screen with a table under tabs, the chosen row's details, and a map where there is room."""

from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass, field, replace
from typing import ClassVar, NamedTuple

from rich.text import Text
from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from trunkline.core.formats.reports.listings import only
from trunkline.core.formats.tables.sheet import Grid
from trunkline.core.support.text import grouped
from trunkline.tui.app.screens.base import Page
from trunkline.tui.app.widgets.drawn import Plot
from trunkline.tui.app.widgets.map import MapView
from trunkline.tui.app.widgets.panes import Panes
from trunkline.tui.app.widgets.table import Table
from trunkline.tui.app.widgets.tabs import Tabs
from trunkline.tui.drawing.canvas import Pen
from trunkline.tui.drawing.network import Pens, Scene
from trunkline.tui.listings import shown


class Graph(NamedTuple):
    """A plot to go under the tables: its title, and what draws it at a size, in Braille or not."""

    title: str
    draw: Callable[[int, int, bool], list[Text]]


@dataclass(frozen=True)
class Focus:
    """What to show for one row: marks on the map, and a titled table of details."""

    links: dict[int, Pen] = field(default_factory=dict)
    sites: tuple[int, ...] = ()
    title: str = ""
    details: Grid | None = None
    hint: str = ""
    colours: Mapping[str, str] = field(default_factory=dict)
    """The style of each word in the details that has one."""
    pens: Pens | None = None
    """What the map shows under the marks, if that is not what it does with nothing chosen."""
    graph: Graph | None = None


class Explorer(Page):
    """Subclasses name their `TABS` and say what each tab and row shows."""

    TABS: ClassVar[tuple[str, ...]]
    MAP_TITLE: ClassVar[str] = "The network"
    AUTO_FOCUS = "#rows"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("right", "tab(1)", "Next tab", show=False),
        Binding("left", "tab(-1)", "Previous tab", show=False),
        Binding("w", "widen", "Wide table", False, tooltip="Hide or show the map"),
        Binding("v", "map('view')", "View", False, tooltip="Map the changes, today or the new"),
        Binding("c", "map('filter')", "Speed", False, tooltip="Map one entry of the legend alone"),
        Binding("plus,equals_sign", "map('zoom(1.5)')", "Zoom in", show=False, key_display="+"),
        Binding("minus", "map('zoom(0.6666)')", "Zoom out", show=False),
    ]

    def __init__(self, tab: str | None = None) -> None:
        super().__init__()
        self.tabs = Tabs(self.TABS, tab or self.TABS[0])
        self.table, self._details, self._map = Table("rows"), Table("details"), MapView()
        self._map.border_title = self.MAP_TITLE
        self.panes = Panes(self.table, self._details, self._map)
        self._plot = Plot(lambda *size: [], "graph")
        self._scene: Scene | None = None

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

    def title_of(self, grid: Grid) -> str:
        """What that table holds."""
        return self.tab

    def focus_on(self, row: int) -> Focus:
        """What to show for a row of that table."""
        raise NotImplementedError

    def overview(self) -> Focus:
        """What to show while no row is chosen."""
        return Focus()

    def choose(self, row: int) -> None:
        """Enter, or a double click, on a row."""

    def heading(self) -> ComposeResult:
        """What is above the tabs."""
        raise NotImplementedError

    def body(self) -> ComposeResult:
        yield from self.heading()
        yield self.tabs
        yield self.panes
        yield self._plot

    def reload(self, cursor: int | None = None) -> None:
        """Show the data afresh."""
        self._scene = self.scene()
        self.panes.begin()
        grid = self.grid()
        self.table.show(grid, cursor, self.title_of(grid))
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
            scene = self._scene if focus.pens is None else replace(self._scene, pens=focus.pens)
            self._map.show(replace(scene, marked=focus.links, marked_sites=frozenset(focus.sites)))
        if focus.details is not None:
            self._details.hint, self._details.colours = focus.hint, focus.colours
            self._details.show(focus.details, title=focus.title)
        self._plot.display = focus.graph is not None
        if focus.graph:
            self._plot.border_title = Text(shown(focus.graph.title))
            self._plot.show(focus.graph.draw)
        self.panes.show_details(focus.details is not None)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return (action, parameters) != ("map", ("view",)) or bool(self._scene and self._scene.views)

    def action_tab(self, step: int) -> None:
        self.open_tab(self.tabs.beside(step))

    def action_back(self) -> None:
        if self._map.view.only:
            self._map.action_show_all()
        else:
            self.dismiss()

    def action_widen(self) -> None:
        self.panes.toggle_map()

    async def action_map(self, action: str) -> None:
        await self._map.run_action(action)

    def action_choose(self) -> None:
        if self.table.current is not None:
            self.choose(self.table.current)


def with_columns(grid: Grid, wanted: Container[object]) -> Grid:
    """Those of its columns that are wanted."""
    return only({str(name): name in wanted for name in grid[0]}, grid[1:])


def fitting_in(grid: Grid, width: int, *fewer: Container[object]) -> Grid | None:
    """The grid, or else the first of those choices of its columns, that is no wider."""
    choices = (with_columns(grid, wanted) for wanted in (grid[0], *fewer))
    return next((each for each in choices if _width_of(each) <= width), None)


def _width_of(grid: Grid) -> int:
    """About how many cells its table takes."""
    texts = ([grouped(x) if isinstance(x, int | float) else x or "" for x in row] for row in grid)
    return sum(max(map(len, column)) + 2 for column in zip(*texts, strict=True)) + 3
