"""Widgets whose content is drawn to fit their size."""

from collections.abc import Callable

from rich.text import Text
from textual.strip import Strip
from textual.widget import Widget


class Drawn(Widget):
    """Paints once per change of size or content, and only when it is to be seen."""

    ALLOW_SELECT = False

    def __init__(self, id: str | None = None) -> None:
        super().__init__(id=id)
        self._painted: tuple[tuple[int, int, bool], list[Text]] | None = None

    def paint(self, width: int, height: int, braille: bool) -> list[Text]:
        """The lines to show."""
        raise NotImplementedError

    def redraw(self) -> None:
        """Paint again."""
        self._painted = None
        self.refresh()

    def render_line(self, y: int) -> Strip:
        key = (self.size.width, self.size.height, self.app.has_class("-braille"))
        if self._painted is None or self._painted[0] != key:
            self._painted = key, self.paint(*key)
        lines = self._painted[1]
        segments = lines[y].render(self.app.console) if y < len(lines) else ()
        return Strip(segments).adjust_cell_length(key[0]).apply_style(self.rich_style)


class Plot(Drawn):
    """A plot, from a function of the width, the height and whether to use Braille."""

    def __init__(
        self, source: Callable[[int, int, bool], list[Text]], id: str | None = None
    ) -> None:
        super().__init__(id)
        self._source = source

    def show(self, source: Callable[[int, int, bool], list[Text]]) -> None:
        """Draw another."""
        self._source = source
        self.redraw()

    def paint(self, width: int, height: int, braille: bool) -> list[Text]:
        return self._source(width, height, braille)


class Meter(Drawn):
    """A progress bar that has no timer, and so costs nothing while it stands still."""

    fraction = 0.0

    def show(self, fraction: float) -> None:
        """Fill this share of the bar."""
        self.fraction = fraction
        self.redraw()

    def paint(self, width: int, height: int, braille: bool) -> list[Text]:
        room = max(width - 8, 0)
        full = round(self.fraction * room)
        bar = Text.assemble("[", ("=" * full, "bold green"), " " * (room - full), "]")
        return [bar.append(f"{self.fraction * 100:4.0f} %")]
