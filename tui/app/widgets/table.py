"""A table that sorts, filters and fits its columns to the room it has.

Textual's DataTable measures every cell as it is added, which stalls the keyboard at thousands of
rows. This one formats only the rows on the screen.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import ClassVar

from rich.cells import cell_len, set_cell_size
from rich.segment import Segment
from rich.text import Text
from textual import events
from textual.binding import Binding, BindingType
from textual.geometry import Size
from textual.message import Message
from textual.scroll_view import ScrollView
from textual.strip import Strip

from trunkline.core.formats.reports.wording import decimals_for
from trunkline.core.formats.tables.sheet import Grid, Value, numeric_columns
from trunkline.tui.app.screens.dialogs import TextDialog
from trunkline.tui.app.widgets.cells import fit
from trunkline.tui.listings import cell_text, shown, sort_key

_MEASURED = 300
_WIDEST = 70


class Table(ScrollView, can_focus=True, inherit_bindings=False):
    """`current` is the position, among the rows given, of the one under the cursor."""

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
        self._header: Sequence[Value] = ()
        self.rows: list[Sequence[Value]] = []
        self._view: list[int] = []
        self._widths: list[int] = []
        self._right: list[bool] = []
        self._decimals: list[int] = []
        self._cursor = -1
        self._sorting = 0  # 0 is as given; then each column, descending and ascending
        self._filter = ""

    @property
    def current(self) -> int | None:
        return self._view[self._cursor] if 0 <= self._cursor < len(self._view) else None

    @property
    def column_count(self) -> int:
        return len(self._header)

    @property
    def natural_width(self) -> int:
        """The width at which nothing is cut."""
        return sum(self._widths) + 2 * len(self._widths)

    def show(self, grid: Grid, cursor: int | None = None, title: str | None = None) -> None:
        """Replace the content. The sorting and the filter stay if the columns do."""
        if title is not None:
            self.border_title = Text(shown(title))
        if tuple(grid[0]) != tuple(self._header):
            self._sorting, self._filter = 0, ""
        self._header, self.rows = grid[0], list(grid[1:])
        self._widths = [cell_len(shown(name)) for name in self._header]
        self._decimals = [decimals_for(row[i] for row in self.rows) for i in range(len(grid[0]))]
        self._measure(self.rows)
        self._arrange(cursor)

    def append(self, rows: Sequence[Sequence[Value]]) -> None:
        """Add rows. The view follows them unless the user has moved the cursor up."""
        following = self._cursor >= len(self._view) - 1
        self.rows += rows
        self._measure(rows[-_MEASURED // 6 :])
        self._arrange(len(self.rows) - 1 if following else self.current)

    def select(self, row: int) -> None:
        """Put the cursor on a row, clearing a filter that hides it."""
        if row not in self._view:
            self._filter = ""
        self._arrange(row)

    def _texts(self, row: Sequence[Value]) -> list[str]:
        return list(map(cell_text, row, self._decimals))

    def _measure(self, rows: Sequence[Sequence[Value]]) -> None:
        self._right = numeric_columns([self._header, *self.rows[:50]])
        for row in [*rows[:: len(rows) // _MEASURED + 1], *rows[-1:]]:
            sizes = (min(cell_len(text), _WIDEST) for text in self._texts(row))
            self._widths = list(map(max, self._widths, sizes))

    def _arrange(self, cursor: int | None) -> None:
        view = list(range(len(self.rows)))
        if wanted := self._filter.casefold():
            view = [i for i in view if wanted in " ".join(self._texts(self.rows[i])).casefold()]
        if self._sorting:
            column, ascending = divmod(self._sorting - 1, 2)
            view.sort(key=lambda i: sort_key(self.rows[i][column]), reverse=not ascending)
        self._view = view
        self.virtual_size = Size(0, len(view) + 1)
        state = (
            f"'{shown(self._filter)}': {len(view)} of {len(self.rows)}, esc clears"
            if wanted
            else ""
        )
        self.border_subtitle = Text(
            state or self.hint or "/ filter  > sort" * (len(view) > 6 and self.can_focus)
        )
        self._place(view.index(cursor) if cursor is not None and cursor in view else -1)

    def _place(self, cursor: int) -> None:
        self._cursor = cursor
        page, top = max(self.size.height - 1, 1), int(self.scroll_y)
        top = min(max(top, cursor - page + 1), max(cursor, 0))
        self.scroll_target_y = self.scroll_y = top
        self.refresh()

    def on_resize(self) -> None:
        self._place(self._cursor)

    def _fitted(self) -> tuple[list[int], int]:
        """Column widths and the gap between them. Text gives way before figures do."""
        room, widths = self.scrollable_content_region.width, list(self._widths)
        gap = 2 if self.natural_width - 2 <= room else 1
        for _ in range(min(sum(widths) + gap * (len(widths) - 1) - room, sum(widths))):
            texts = [i for i, right in enumerate(self._right) if not right and widths[i] > 5]
            widths[max(texts or range(len(widths)), key=widths.__getitem__)] -= 1
        return widths, gap

    def render_line(self, y: int) -> Strip:
        at, width = int(self.scroll_y) + y - 1, self.size.width
        if not self._header or at >= len(self._view):
            return Strip.blank(width, self.rich_style)
        texts = self._texts(self.rows[self._view[at]] if y else self._header)
        widths, gap = self._fitted()
        style = self.rich_style
        if y == 0 or at == self._cursor:
            style += self.get_component_rich_style(
                "table--cursor" if y else "table--header", partial=True
            )
        if y == 0 and self._sorting:
            column, ascending = divmod(self._sorting - 1, 2)
            texts[column] = texts[column][: max(widths[column] - 1, 0)] + "v^"[ascending]
        cells = map(fit, texts, widths, self._right)
        return Strip([Segment(set_cell_size((" " * gap).join(cells), width), style)], width)

    def action_move(self, rows: int) -> None:
        self._place(min(max(self._cursor + rows, 0), len(self._view) - 1))
        self.post_message(self.Moved(self))

    def action_page(self, pages: float) -> None:
        self.action_move(int(pages * max(self.size.height - 2, 1)))

    def action_sort(self, step: int) -> None:
        self._sorting = (self._sorting + step) % (2 * len(self._header) + 1)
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
        return action != "clear_filter" or bool(self._filter)

    def action_clear_filter(self) -> None:
        self._filter = ""
        self._arrange(self.current)

    def on_click(self, event: events.Click) -> None:
        if (offset := event.get_content_offset(self)) is None:
            return
        if offset.y == 0:
            widths, gap = self._fitted()
            column = sum(edge <= offset.x for edge in accumulate(w + gap for w in widths[:-1]))
            self.action_sort(
                1 if self._sorting == 2 * column + 1 else 2 * column + 1 - self._sorting
            )
        elif (at := int(self.scroll_y) + offset.y - 1) < len(self._view):
            self._place(at)
            self.post_message(self.Moved(self, chose=event.chain > 1))
