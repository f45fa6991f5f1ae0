"""Trunkline's dark and light themes, which also give shades to the colours of `palette`."""

from dataclasses import dataclass
from typing import Any

from rich.terminal_theme import TerminalTheme
from textual.app import App
from textual.color import Color
from textual.theme import Theme

from trunkline.tui.app import terminal


@dataclass(frozen=True)
class _Shades:
    name: str
    dark: bool
    background: str
    surface: str
    panel: str
    line: str
    muted: str
    foreground: str
    red: str
    green: str
    yellow: str
    blue: str
    magenta: str
    cyan: str

    def theme(self) -> Theme:
        """For the style sheets."""
        return Theme(
            self.name,
            primary=self.blue,
            secondary=self.cyan,
            accent=self.magenta,
            warning=self.yellow,
            error=self.red,
            success=self.green,
            foreground=self.foreground,
            background=self.background,
            surface=self.surface,
            panel=self.panel,
            dark=self.dark,
            variables={
                "text-muted": self.muted,
                "text-primary": self.blue,
                "text-warning": self.yellow,
                "text-error": self.red,
                "text-success": self.green,
                "border-blurred": self.line,
                "scrollbar": self.line,
                "scrollbar-background": self.background,
                "footer-background": self.panel,
                "footer-key-foreground": self.blue,
            },
        )

    def terminal_colours(self) -> TerminalTheme:
        """For text that is styled in the 16 colours."""
        hues = (self.red, self.green, self.yellow, self.blue, self.magenta, self.cyan)
        normal = [Color.parse(c).rgb for c in (self.line, *hues, self.foreground)]
        bright = [Color.parse(self.muted).rgb, *normal[1:]]
        return TerminalTheme(Color.parse(self.background).rgb, normal[-1], normal, bright)


_DARK = _Shades(
    "trunkline-dark",
    dark=True,
    background="#12161d",
    surface="#232b38",
    panel="#1b222d",
    line="#3a4556",
    muted="#8f9bad",
    foreground="#dde3ec",
    red="#f2807c",
    green="#86d28e",
    yellow="#e8c26f",
    blue="#78b3f7",
    magenta="#c6a0f2",
    cyan="#6bcfd6",
)
_LIGHT = _Shades(
    "trunkline-light",
    dark=False,
    background="#fbfaf7",
    surface="#e6e8ec",
    panel="#eceef1",
    line="#b9c0ca",
    muted="#5c6675",
    foreground="#1e2530",
    red="#b92f2c",
    green="#1d7635",
    yellow="#8c6100",
    blue="#1a5fbf",
    magenta="#7b3fb8",
    cyan="#0a7180",
)


def install(app: App[Any]) -> None:
    """Give the app both themes."""
    for shades in (_DARK, _LIGHT):
        app.register_theme(shades.theme())
    app.ansi_theme_dark, app.ansi_theme_light = _DARK.terminal_colours(), _LIGHT.terminal_colours()


def name_for(dark: bool) -> str:
    """The dark or the light theme that this terminal can show."""
    if terminal.has_few_colours():
        return "ansi-dark" if dark else "ansi-light"
    return (_DARK if dark else _LIGHT).name
