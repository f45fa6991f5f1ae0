"""A table that sorts, filters and fits its columns to the room it has.

Textual's DataTable measures every cell as it is added, which stalls the keyboard at thousands of
rows. This one formats only the rows on the screen.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import ClassVar

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style
from rich.text import Text
from textual import events
from textual.binding import Binding, BindingType
from textual.content import Content
from textual.geometry import Size
from textual.message import Message
from textual.scroll_view import ScrollView
from textual.strip import Strip

from trunkline.core.formats.reports.wording import decimals_for, in_column
from trunkline.core.formats.tables.sheet import Grid, Value, numeric_columns
from trunkline.core.support.text import counted
from trunkline.tui import palette
from trunkline.tui.app.screens.dialogs import TextDialog
from trunkline.tui.app.widgets.cells import Column, Fitting, fit, fitted
from trunkline.tui.listings import shown, sort_key

_SAMPLED = 50  # rows that settle which columns hold figures
_FEW_ROWS = 6  # too few to want sorting
_FRAME = 5  # cells of border, padding and scrollbar
_FRAME_ROWS = 3


class Table(ScrollView, can_focus=True, inherit_bindings=False):
    """`current` is the position, among the rows given, of the one under the cursor.

    Figures are never cut. Columns that do not fit are left out, and the frame says how to see them.
    """

    COMPONENT_CLASSES: ClassVar[set[str]] = {"table--header", "table--cursor"}
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "move(-1)", "Previous row", show=False),
        Binding("down", "move(1)", "Next row", show=False),
        Binding("pageup", "page(-1)", show=False),
        Binding("pagedown", "page(1)", show=False),
        Binding("home", "page(-1e9)", show=False),
        Binding("end", "page(1e9)", show=False),
        Binding("slash", "filter", "Filter the rows", show=False),
        Binding("escape", "clear_filter", "Clear the filter", show=False),
        Binding("greater_than_sign", "sort(1)", "Sort by the next column", show=False),
        Binding("less_than_sign", "sort(-1)", "Sort by the previous column", show=False),
        Binding("right_square_bracket", "columns(1)", "Columns to the right", show=False),
        Binding("left_square_bracket", "columns(-1)", "Columns to the left", show=False),
    ]

    @dataclass
    class Moved(Message):
        """The user put the cursor on a row, or `chose` it with a double click."""

        table: "Table"
        chose: bool = False

        @property
        def control(self) -> "Table":
            return self.table

    def __init__(self, id: str) -> None:
        super().__init__(id=id)
        self.hint = ""  # the keys that act on it, for its frame
        self.empty = ""  # what it says when it has no rows
        self.colours: Mapping[str, str] = {}  # the style of a cell that is one of these words
        self.style_of: Callable[[int, int], str] | None = None  # of a cell, by row and column
        self.header: Sequence[Value] = ()
        self.rows: list[Sequence[Value]] = []
        self._view: list[int] = []
        self.columns: list[Column] = []
        self.fitting = Fitting({}, 2)
        self._skipped = 0  # columns scrolled off to the left, after the first
        self._decimals: list[int] = []
        self._cursor = -1
        self._revealed = 0  # the row at the top while there is no cursor
        self._sorting = 0  # 0 is as given; then each column, descending and ascending
        self._filter = ""

    @property
    def current(self) -> int | None:
        return self._view[self._cursor] if 0 <= self._cursor < len(self._view) else None

    @property
    def filtered_rows(self) -> list[int]:
        """The positions of the rows that a filter leaves on show; none if there is no filter."""
        return list(self._view) if self._filter else []

    @property
    def natural_width(self) -> int:
        """The width, with its frame, at which nothing is cut."""
        title = Content.from_markup(self.border_title or "").cell_length + 1
        return max(sum(column.width + 2 for column in self.columns) - 2, title) + _FRAME

    @property
    def natural_height(self) -> int:
        """The height, with its frame and headings, at which every row shows."""
        return max(len(self.rows), 1) + _FRAME_ROWS

    def show(self, grid: Grid, cursor: int | None = None, title: str | None = None) -> None:
        """Replace the content. The sorting and the filter stay if the columns do."""
        if title is not None:
            self.border_title = Text(shown(title))
        if tuple(grid[0]) != tuple(self.header):
            self._sorting, self._filter, self._skipped = 0, "", 0
        self.header, self.rows, self._revealed = grid[0], list(grid[1:]), 0
        self.columns = [Column(cell_len(shown(name)), False) for name in self.header]
        self._decimals = self._decimals_in(self.rows)
        self._measure(self.rows)
        self._arrange(cursor)

    def append(self, rows: Sequence[Sequence[Value]], *, dropping: int = 0) -> None:
        """Add rows, after `dropping` the last. The view follows unless the cursor was moved up."""
        following = self._cursor >= len(self._view) - 1
        self.rows[len(self.rows) - dropping :] = rows
        before, self._decimals = (
            self._decimals,
            list(map(max, self._decimals, self._decimals_in(rows))),
        )
        self._measure(rows if before == self._decimals else self.rows)
        self._arrange(len(self.rows) - 1 if following else self.current)

    def select(self, row: int) -> None:
        """Put the cursor on a row, clearing a filter that hides it."""
        if row not in self._view:
            self._filter = ""
        self._arrange(row)

    def reveal(self, row: int) -> None:
        """Scroll to a row without choosing it. The cursor will begin there."""
        self._revealed = min(row, max(len(self.rows) - 1, 0))
        self._place(self._cursor)

    @property
    def _first_place(self) -> int:
        is_as_given = not (self._sorting or self._filter)
        return self._revealed * is_as_given

    def texts(self, row: Sequence[Value]) -> list[str]:
        """A row's cells as they read when nothing is cut."""
        return list(map(_text, row, self._decimals))

    def _decimals_in(self, rows: Sequence[Sequence[Value]]) -> list[int]:
        return [decimals_for(row[i] for row in rows) for i in range(len(self.header))]

    def _measure(self, rows: Sequence[Sequence[Value]]) -> None:
        """Widen the columns to hold these rows."""
        sample = [[_ungrouped(cell) for cell in row] for row in self.rows[:_SAMPLED]]
        for i, figures in enumerate(numeric_columns([self.header, *sample])):
            cells = {row[i] for row in rows}
            numbers = [cell for cell in cells if isinstance(cell, int | float)]
            # Of the numbers, only the extremes and those with digits of their own can be widest.
            cells -= {n for n in numbers if abs(n) >= 1}
            cells |= {min(numbers, default=None), max(numbers, default=None)}
            width = max(cell_len(_text(cell, self._decimals[i])) for cell in cells)
            self.columns[i] = Column(max(width, self.columns[i].width), figures)

    def _matches(self, row: Sequence[Value], wanted: str) -> bool:
        line = " ".join(self.texts(row)).casefold()
        return wanted in line or wanted in line.replace(",", "")

    def _arrange(self, cursor: int | None) -> None:
        view = list(range(len(self.rows)))
        if wanted := self._filter.casefold():
            view = [i for i in view if self._matches(self.rows[i], wanted)]
        if self._sorting:
            column, ascending = divmod(self._sorting - 1, 2)
            view.sort(key=lambda i: sort_key(self.rows[i][column]), reverse=not ascending)
        self._view = view
        self.virtual_size = Size(0, len(view) + 1)
        self._fit()
        self._place(view.index(cursor) if cursor is not None and cursor in view else -1)

    def _place(self, cursor: int) -> None:
        self._cursor = cursor
        page, top = max(self.size.height - 1, 1), int(self.scroll_y)
        top = min(max(top, cursor - page + 1), cursor)
        if cursor < 0:
            top = max(min(self._first_place, len(self._view) - page), 0)
        self.scroll_target_y = self.scroll_y = top
        if self.is_mounted:  # a scrollbar that is yet to show does not follow by itself
            self.vertical_scrollbar.position = top
        self.refresh()

    def on_resize(self) -> None:
        self._skipped = 0
        self._fit()
        self._place(self._cursor)

    def _fit(self) -> None:
        """Share out the width, and say in the frame what does not show."""
        has_scrollbar = len(self._view) >= self.size.height
        room = self.size.width - has_scrollbar - 1  # the last cell is left blank
        self.fitting = fitted(self.columns, room, self._skipped)
        notes = []
        if hidden := len(self.columns) - len(self.fitting.widths):
            keys = "[ " * bool(self._skipped) + "] " * self._has_more_columns
            notes.append(keys * self.can_focus + counted(hidden, "more column"))
        if self._filter:
            count = f"{len(self._view)} of {len(self.rows)}"
            notes.append(f"'{shown(self._filter)}': {count}, esc clears")
        column, ascending = divmod(self._sorting - 1, 2)
        order = f"by {shown(self.header[column])} {'↓↑'[ascending]}" if self._sorting else ""
        keys = "/ filter   > sort" * (len(self._view) > _FEW_ROWS and self.can_focus)
        for extra in (order, (self.hint or keys) * (not self._filter)):
            if extra and cell_len("   ".join([*notes, extra])) <= room - 2:
                notes.append(extra)
        self.border_subtitle = Text("   ".join(notes)) if notes else None

    @property
    def _has_more_columns(self) -> bool:
        return max(self.fitting.widths, default=0) < len(self.columns) - 1

    def render_line(self, y: int) -> Strip:
        at, width, style = int(self.scroll_y) + y - 1, self.size.width, self.rich_style
        if y == 0:
            style += self.get_component_rich_style("table--header", partial=True)
            by = (self._sorting - 1) // 2
            styles = [style + Style(underline=i == by) for i in self.fitting.widths]
            cells = list(map(Segment, self._fitted(self.texts(self.header)), styles))
        elif at >= len(self._view):
            words = self.empty * (y == 1 and not self.rows)
            cells = [Segment(fit(words, width, False), style + Style.parse(palette.DIM))]
        else:
            row = self._view[at]
            texts = self._fitted(self.texts(self.rows[row]))
            if at == self._cursor:
                style += self.get_component_rich_style("table--cursor")
                cells = [Segment(text, style) for text in texts]
            else:
                styles = [style + self._cell_style(row, i) for i in self.fitting.widths]
                cells = list(map(Segment, texts, styles))
        gap = Segment(" " * self.fitting.gap, style)
        line = [part for cell in cells for part in (gap, cell)][1:]
        return Strip(line).adjust_cell_length(width, style)

    def _fitted(self, texts: Sequence[str]) -> list[str]:
        widths = self.fitting.widths.items()
        return [fit(texts[i], width, self.columns[i].figures) for i, width in widths]

    def _cell_style(self, row: int, column: int) -> Style:
        cell = self.rows[row][column]
        usual = self.colours.get(cell, "") if isinstance(cell, str) else palette.DIM * (cell == 0)
        return Style.parse((self.style_of and self.style_of(row, column)) or usual)

    def action_columns(self, step: int) -> None:
        if step < 0 or self._has_more_columns:
            self._skipped = max(self._skipped + step, 0)
            self._fit()
            self.refresh()

    def action_move(self, rows: int) -> None:
        start = self._first_place - (rows > 0) if self._cursor < 0 else self._cursor
        self._place(min(max(start + rows, 0), len(self._view) - 1))
        self.post_message(self.Moved(self))

    def action_page(self, pages: float) -> None:
        self.action_move(int(pages * max(self.size.height - 2, 1)))

    def action_sort(self, step: int) -> None:
        self._sorting = (self._sorting + step) % (2 * len(self.header) + 1)
        self._arrange(None)
        self.action_move(0)

    def action_filter(self) -> None:
        def apply(text: str | None) -> None:
            if text is not None:
                self._filter = text.strip()
                self._arrange(None)
                self.action_move(0)

        self.app.push_screen(TextDialog("Show only the rows that contain", self._filter), apply)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "columns":
            return len(self.fitting.widths) < len(self.columns)
        return action != "clear_filter" or bool(self._filter)

    def action_clear_filter(self) -> None:
        self._filter = ""
        self._arrange(self.current)

    def on_click(self, event: events.Click) -> None:
        if (offset := event.get_content_offset(self)) is None:
            return
        if offset.y == 0:
            widths = self.fitting.widths
            edges = accumulate(width + self.fitting.gap for width in widths.values())
            column = max(
                (i for i, x in zip(widths, (0, *edges), strict=False) if x <= offset.x), default=0
            )
            self.action_sort(
                1 if self._sorting == 2 * column + 1 else 2 * column + 1 - self._sorting
            )
        elif (at := int(self.scroll_y) + offset.y - 1) < len(self._view):
            self._place(at)
            self.post_message(self.Moved(self, chose=event.chain > 1))


def _text(cell: Value, decimals: int) -> str:
    return in_column(cell, decimals, ",") if isinstance(cell, int | float) else shown(cell)


def _ungrouped(cell: Value) -> Value:
    return cell.replace(",", "") if isinstance(cell, str) else cell
