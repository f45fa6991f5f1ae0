"""What every full screen has: a title line, a footer of keys, help, and the workspace."""

import asyncio
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, cast

from rich.text import Text
from textual import on, work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.events import ScreenResume
from textual.message import Message
from textual.screen import Screen
from textual.widgets import Label

from trunkline.tui.app.desk import Desk
from trunkline.tui.app.estimates import caveat
from trunkline.tui.app.screens.dialogs import Answer
from trunkline.tui.app.screens.help import HelpScreen
from trunkline.tui.app.widgets.key_line import KeyLine
from trunkline.tui.app.widgets.map import MapView
from trunkline.tui.app.widgets.title_line import TitleLine
from trunkline.tui.app.workspace import Workspace
from trunkline.tui.listings import shown

if TYPE_CHECKING:
    from trunkline.tui.app.application import TrunklineApp

STEPS = ("Problem", "Routes", "Parameters", "Run", "Result")
PLANNER_STEPS = ("Problem", "Solve", "Run", "Result")
_UNPRICED_STEPS = ("Problem", "Audit", "Tune")
EDITS_KEPT = "Your edits are kept among the recent files."
_WIDE, _TALL = 120, 30  # cells


class ProblemChanged(Message, bubble=False):
    """The workspace's problem is not what it was."""


class Page(Screen[Any]):
    """A screen called `NAME`, whose help begins with `ABOUT`."""

    NAME: ClassVar[str]
    ABOUT: ClassVar[str]
    RESTS_ON_TRAFFIC: ClassVar[bool] = True  # that of the current problem
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (_WIDE, "-wide")]  # noqa: RUF012
    VERTICAL_BREAKPOINTS = [(0, "-low"), (_TALL, "-tall")]  # noqa: RUF012
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("question_mark,f1", "help", "Help", key_display="?"),
        Binding("q", "app.quit", "Quit"),
        Binding("ctrl+q", "app.quit", "Quit", priority=True),
        Binding("ctrl+c", "app.quit", show=False),
        Binding("escape", "back", "Back"),
        Binding("m", "full_map", "Map", show=False, tooltip="The map, full screen"),
        Binding("b", "app.braille", "Braille", show=False, tooltip="Braille or ASCII lines"),
        Binding("f2", "app.toggle_dark", "Theme", show=False, tooltip="Light or dark theme"),
        Binding("colon", "app.command_palette", "Command palette", show=False),
    ]

    _revision: int | None = None

    @property
    def shell(self) -> "TrunklineApp":
        """The app, which decides what screen follows what."""
        return cast("TrunklineApp", self.app)

    @property
    def workspace(self) -> Workspace:
        return self.shell.workspace

    @property
    def is_wide(self) -> bool:
        """As the class "-wide" says to the style sheets."""
        return self.app.size.width >= _WIDE

    @property
    def is_tall(self) -> bool:
        """As the class "-tall" does."""
        return self.app.size.height >= _TALL

    def body(self) -> ComposeResult:
        """What is between the title and the footer."""
        raise NotImplementedError

    def show_problem(self) -> None:
        """Show the workspace's problem: when the screen opens, and after each change to it."""

    @on(ProblemChanged)
    @on(ScreenResume)
    def catch_up(self) -> None:
        """Show the problem if it has changed. A screen that is covered waits until it is not."""
        if self.is_active and self._revision != self.workspace.revision:
            self._revision = self.workspace.revision
            self.query_one(TitleLine).show_steps(self.steps())
            self.show_caveat()
            self.show_problem()

    def show_caveat(self) -> None:
        """Say so if the traffic is an estimate."""
        self._caveat.display = self.RESTS_ON_TRAFFIC and self.workspace.problem.is_estimated
        if self._caveat.display:
            self._tell_fit(self.workspace.desk)

    @work(group="caveat", exclusive=True)
    async def _tell_fit(self, desk: Desk) -> None:
        self._caveat.update(caveat(await asyncio.to_thread(lambda: desk.misfit)))

    def steps(self) -> Sequence[str]:
        """The steps that this problem goes through, if the screen is one of them."""
        if not self.workspace.problem.is_priced:
            return _UNPRICED_STEPS if self.NAME in _UNPRICED_STEPS else (self.NAME,)
        problem = self.workspace.problem
        classic = (problem.thesis and not problem.is_calendar) or self.shell.is_on_classic_path
        steps = STEPS if classic else PLANNER_STEPS
        return steps if self.NAME in steps else (self.NAME,)

    def compose(self) -> ComposeResult:
        # The first resize would set these, and so have every widget styled a second time.
        sized = "-wide" if self.is_wide else "-narrow", "-tall" if self.is_tall else "-low"
        self.add_class(*sized, update=False)
        self._caveat = Label(caveat(None), id="caveat", classes="prose")
        yield TitleLine(self.steps(), self.NAME)
        yield self._caveat
        yield from self.body()
        yield KeyLine()

    def say(self, id: str, text: str | Text, *, layout: bool = True) -> None:
        """Set a label, or the title's "subject". Users' text in a string is made harmless."""
        if isinstance(text, str):
            text = Text("\n".join(map(shown, text.split("\n"))))
        # As a span. Textual would read a whole text's "green" as the web's, not the theme's.
        text = Text.assemble(text)
        cast("Label | TitleLine", self.query_one(f"#{id}")).update(text, layout=layout)

    def ask(self, screen: Screen[Answer | None], then: Callable[[Answer], object]) -> None:
        """Show `screen`, and give `then` its answer unless the user backs out."""

        def answered(answer: Answer | None) -> None:
            if answer is not None:
                then(answer)

        self.app.push_screen(screen, answered)

    def warn(self, message: object) -> None:
        """Show a passing notice."""
        self.notify(str(message), severity="warning")

    def action_help(self) -> None:
        self.app.push_screen(HelpScreen(self, self.NAME, self.ABOUT))

    def action_back(self) -> None:
        self.dismiss()

    def action_full_map(self) -> None:
        if maps := [view for view in self.query(MapView) if view.scene]:
            self.show_full_map(maps[0])

    def show_full_map(self, view: MapView) -> None:
        """Show that map on a screen of its own."""
        self.app.push_screen(MapScreen(view))


class MapScreen(Page):
    """Another screen's map, as large as it can be."""

    NAME = "Map"
    RESTS_ON_TRAFFIC = False
    ABOUT = (
        "A double line is the fastest, a dotted one the slowest. A crowded map is widened, and "
        "shows the largest links and all of the chosen site's; o and . are sites whose names had "
        "no room. Zoom in to see the rest. The wheel zooms and dragging pans."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("m", "back", "Close the map", show=False),
        Binding("b", "app.braille", "Braille", tooltip="Braille or ASCII lines"),
    ]

    def __init__(self, source: MapView) -> None:
        super().__init__()
        self._source = source
        self._map = MapView(source.scene)
        self._map.view, self._map.border_title = source.view, source.border_title

    def body(self) -> ComposeResult:
        yield self._map

    def on_mount(self) -> None:
        self._source.twin = self._map

    def on_unmount(self) -> None:
        self._source.twin, self._source.view = None, self._map.view
        self._source.redraw()
