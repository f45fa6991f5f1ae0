"""The line at the top of a screen: where the user is, and what they are working on."""

from collections.abc import Sequence

from rich.text import Text
from textual.widget import Widget

from trunkline.tui import palette
from trunkline.tui.app.widgets.cells import shortened

_APART = 3  # cells between the steps and the subject


class TitleLine(Widget):
    """On a narrow screen the other steps give way to the subject, and then the subject is cut."""

    ALLOW_SELECT = False

    def __init__(self, steps: Sequence[str], here: str) -> None:
        super().__init__(id="subject")
        self._steps, self._here, self.subject = steps, here, ""

    def show_steps(self, steps: Sequence[str]) -> None:
        """The screens that lead to this one and on from it."""
        self._steps = steps
        self.refresh()

    def update(self, subject: Text, *, layout: bool = False) -> None:
        """Name what the screen is about."""
        self.subject = subject.plain
        self.refresh(layout=layout)

    def _trail(self, steps: Sequence[str]) -> Text:
        names = (Text(s, "bold underline" if s == self._here else palette.DIM) for s in steps)
        joint = Text.assemble((" > ", palette.DIM))
        return Text.assemble(("Trunkline", palette.LEAD), "   ", joint.join(names))

    def render(self) -> Text:
        width, trail = self.size.width, self._trail(self._steps)
        if trail.cell_len + _APART + Text(self.subject).cell_len > width:
            trail = self._trail([self._here])
        subject = Text(shortened(self.subject, width - trail.cell_len - _APART))
        return Text.assemble(trail, " " * (width - trail.cell_len - subject.cell_len), subject)
