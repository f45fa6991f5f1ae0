"""The parts of the first screen: the name, and the ways in."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

from rich.text import Text
from textual import events
from textual.binding import Binding, BindingType
from textual.message import Message
from textual.widget import Widget

from trunkline.core.errors import InputError
from trunkline.tui import palette
from trunkline.tui.app.output_filters import AsciiOnly

_DRAWN = (
    "▀█▀ █▀▄ █ █ █▄ █ █ █ █   █ █▄ █ █▀▀",
    " █  █▀▄ █ █ █ ▀█ █▀▄ █   █ █ ▀█ █▀ ",
    " ▀  ▀ ▀ ▀▀▀ ▀  ▀ ▀ ▀ ▀▀▀ ▀ ▀  ▀ ▀▀▀",
)
_TYPED = (
    r"___  _                         _ ",
    r" |  |_) | | |\ | |/ |  | |\ | |_ ",
    r" |  | \ |_| | \| |\ |_ | | \| |_ ",
)
_MOST_DIGITS = 4


class Wordmark(Widget):
    """The name in tall letters, with a trunk line that runs on to the release's number."""

    ALLOW_SELECT = False

    def __init__(self, release: str) -> None:
        super().__init__()
        self._release = release

    def render(self) -> Text:
        is_ascii = any(isinstance(each, AsciiOnly) for each in self.app.get_line_filters())
        top, middle, foot = _TYPED if is_ascii else _DRAWN
        site, thick, thin = "o=-" if is_ascii else "●━─"
        span = (self.size.width - len(middle) - 6) // 3
        trunk = Text(site)
        for stroke, style in ((thick, palette.LEAD), (thick, palette.KEEP), (thin, palette.DIM)):
            trunk.append(stroke * span, style).append(site)
        trunk.align("right", max(self.size.width - len(middle), 0))
        release = Text(self._release.rjust(self.size.width - len(foot)), palette.DIM)
        rows = zip((top, middle, foot), (Text(), trunk, release), strict=True)
        lines = (Text.assemble((name, palette.LEAD), rest) for name, rest in rows)
        return Text("\n", no_wrap=True).join(lines)


class Way(Widget, can_focus=True):
    """A title with its `key`, over a line about it. Enter or a click takes it."""

    ALLOW_SELECT = False
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "take", "Go", tooltip="Take the chosen way in"),
        Binding("up", "app.focus_previous", "Previous", show=False),
        Binding("down", "app.focus_next", "Next", show=False),
    ]

    @dataclass
    class Taken(Message):
        """The user wants to go this way."""

        way: "Way"

    def __init__(self, id: str, key: str, title: str, about: str = "") -> None:
        super().__init__(id=id)
        self.key, self.title, self.about = key, title, about

    def _lines(self) -> tuple[Text, Text]:
        return Text(self.title, "bold"), Text(self.about, palette.DIM)

    def render(self) -> Text:
        title, about = self._lines()
        return Text.assemble((self.key or "#", palette.LEAD), "  ", title, "\n   ", about)

    def action_take(self) -> None:
        self.post_message(self.Taken(self))

    def on_click(self) -> None:
        self.action_take()


class CountedWay(Way):
    """A way with a count in its title. Digits replace it, and left and right step it.

    It is no entry, since that would take the letters that lead the other ways.
    """

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left", "step(-1)", "One site fewer", show=False),
        Binding("right", "step(1)", "One site more", show=False),
        Binding("backspace", "rub_out", show=False),
    ]

    class Changed(Message):
        """The count has changed, and may have a fault."""

    def __init__(
        self, id: str, title: str, noun: str, count: int, read: Callable[[str], object]
    ) -> None:
        super().__init__(id, "", title)
        self.count, self._noun, self._read = str(count), noun, read
        self._is_typing = False

    @property
    def fault(self) -> str:
        """Why the count will not do, if it will not."""
        return self._fault_of(self.count)

    def _fault_of(self, count: str) -> str:
        try:
            self._read(count)
        except InputError as error:
            return str(error)
        return ""

    def _lines(self) -> tuple[Text, Text]:
        title, about = super()._lines()
        count = (self.count or " ", f"{palette.LEAD} underline")
        fault = self.fault.replace("a whole number ", "")
        return (
            Text.assemble(title, " ", count, (f" {self._noun}", "bold")),
            Text(f"! {fault}", palette.OVER) if fault else about,
        )

    def _set(self, count: str, *, typing: bool) -> None:
        self.count, self._is_typing = count, typing
        self.refresh()
        self.post_message(self.Changed())

    def type(self, digit: str) -> None:
        """Add a digit to those just typed, or begin a new count with it."""
        goes_on = self._is_typing and len(self.count) < _MOST_DIGITS
        self._set(self.count * goes_on + digit, typing=True)

    def on_key(self, event: events.Key) -> None:
        if event.key.isdecimal():
            self.type(event.key)

    def on_blur(self) -> None:
        self._is_typing = False

    def action_step(self, step: int) -> None:
        if not self._fault_of(count := str(int(self.count or 0) + step)):
            self._set(count, typing=False)

    def action_rub_out(self) -> None:
        self._set(self.count[:-1], typing=True)
