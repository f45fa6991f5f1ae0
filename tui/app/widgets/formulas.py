"""A page of the demo that is all words and formulas."""

from itertools import zip_longest

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import HorizontalGroup, VerticalScroll
from textual.widgets import Label

from trunkline.tui.app.method_pages import FormulaPage


class FormulaView(VerticalScroll, inherit_bindings=False):
    """Up and down scroll it, on a screen that is too small."""

    BINDINGS = [("up", "scroll_up"), ("down", "scroll_down")]  # noqa: RUF012

    def __init__(self) -> None:
        super().__init__()
        self._panels = [Label(classes="panel") for _ in range(3)]
        self._between, self._conclusion = Label(classes="prose"), Label(classes="prose")

    def compose(self) -> ComposeResult:
        yield self._panels[0]
        yield self._between
        yield HorizontalGroup(*self._panels[1:])
        yield self._conclusion

    def show(self, sheet: FormulaPage) -> None:
        """All of the sheet but its title and first sentence."""
        for label, panel in zip_longest(self._panels, (sheet.above, *sheet.below)):
            label.display = panel is not None
            if panel:
                label.border_title = panel.title
                label.update(Text("\n").join(panel.lines))
        self._between.display = bool(sheet.between)
        self._between.update(Text(sheet.between))
        self._conclusion.update(Text(sheet.conclusion))
