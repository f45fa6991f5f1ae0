"""A sheet's first rows, next to the rows that were made of them."""

from textual.app import ComposeResult
from textual.containers import Container

from trunkline.core.formats.seen_table import ASKED, IGNORED, LEFT_OUT, SeenTable
from trunkline.core.formats.tables.sheet import Grid
from trunkline.core.support.text import counted
from trunkline.tui import palette
from trunkline.tui.app.widgets.table import Table

_STYLES = {ASKED: palette.CAUTION, IGNORED: palette.DIM, "": palette.DIM}


class SheetView(Container):
    """The two are side by side where both fit, and otherwise one above the other."""

    DEFAULT_CSS = """
    SheetView {
        height: 1fr;

        &.-beside {
            layout: horizontal;
        }
    }
    """

    def __init__(self) -> None:
        super().__init__()
        self._sheet, self._understood = self.tables = Table("sheet"), Table("understood")
        self._table: SeenTable | None = None
        self._marked: int | None = None
        self._sheet.can_focus = self._understood.can_focus = False
        self._sheet.style_of, self._understood.style_of = self._sheet_style, self._understood_style

    def compose(self) -> ComposeResult:
        yield from self.tables

    def show(self, table: SeenTable, title: str) -> None:
        """Show a sheet, and under `title` what was understood of it."""
        self._table = table
        rows = ((str(n), *cells) for n, cells in zip(table.row_numbers, table.rows, strict=True))
        some = f"the first {len(table.rows)} of " * (len(table.rows) < table.row_count)
        own_title = f"In the file, {some}{counted(table.row_count, 'row')}"
        self._sheet.show([("row", *table.headings), *rows], title=own_title)
        self._understood.display = bool(table.understood)
        self._understood.show(_with_marks(table.understood or [("",)]), title=title)
        self.on_resize()

    def on_resize(self) -> None:
        widths = [table.natural_width for table in self.tables]
        beside = self._understood.display and 80 < self.size.width >= sum(widths)
        self.set_class(beside, "-beside")
        for table, width in zip(self.tables, widths, strict=True):
            table.styles.width = f"{width if beside else 1}fr"
            table.hint = "[ ] scroll" * (width > self.size.width)
            table.on_resize()
        self.call_after_refresh(self.mark, self._marked)

    def mark(self, at: int | None) -> None:
        """Pick out one of the sheet's columns, and bring it into view."""
        self._marked, sheet = at, self._sheet
        if at is not None:
            for step in (*[-1] * len(sheet.columns), *[1] * len(sheet.columns)):
                if at + 1 not in sheet.fitting.widths:
                    sheet.action_columns(step)
        sheet.refresh()

    def _sheet_style(self, row: int, column: int) -> str:
        table = self._table
        if table is None or column == 0 or table.is_ignored:
            return palette.DIM
        use = table.uses[column - 1]
        if column - 1 == self._marked:
            return f"bold {palette.CAUTION}" if use == ASKED else palette.LEAD
        return _STYLES.get(use, "") if any(table.uses) else ""

    def _understood_style(self, row: int, column: int) -> str:
        if column == 0 and self._table and self._table.understood[0][0] == "row":
            return palette.DIM
        return palette.CAUTION * (self._understood.rows[row][1:2] == (LEFT_OUT,))


def _with_marks(grid: Grid) -> Grid:
    """A row that was left out says so at its start too, since its reason may be out of sight."""
    header, *rows = grid
    if header[-1] != LEFT_OUT or len(header) < 3:
        return grid
    return [header, *((row[0], LEFT_OUT, *row[2:]) if row[-1] else row for row in rows)]
