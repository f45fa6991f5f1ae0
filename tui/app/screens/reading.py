"""Saying how to read a file: which column is which, in what unit, and where the rest is."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any, ClassVar, NamedTuple

from rich.cells import cell_len
from rich.text import Text
from textual import events, on, work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, VerticalScroll
from textual.widgets import Label

from trunkline.core.errors import InputError
from trunkline.core.formats.choices import spelt_out, without_choices
from trunkline.core.formats.inspection import Inspection, inspect, save_choices
from trunkline.core.formats.options import ReadOptions
from trunkline.core.formats.seen_table import SeenTable
from trunkline.tui.app import reading_words as words
from trunkline.tui.app.reading_form import (
    ROLE,
    answered,
    blank_fields,
    first_question,
    position_of,
    questions_of,
)
from trunkline.tui.app.screens.base import Page
from trunkline.tui.app.screens.dialogs import TextDialog
from trunkline.tui.app.screens.picker import Picker
from trunkline.tui.app.source import Source
from trunkline.tui.app.watching import watcher
from trunkline.tui.app.widgets.form import Field, FieldRow, Form
from trunkline.tui.app.widgets.headline import Figure, Headline
from trunkline.tui.app.widgets.notes import Notes
from trunkline.tui.app.widgets.sheet_view import SheetView
from trunkline.tui.app.widgets.tabs import Tabs
from trunkline.tui.listings import shown

_MOST_ROWS = 200
_LABEL_WIDTHS = (14, 30)
_EARLIER, _LATER = "<", ">"


class _Question(NamedTuple):
    """A field being answered, and how things stood before. Choices on the way leave no trace."""

    name: str
    table: SeenTable
    options: ReadOptions


class ReadingScreen(Page):
    """Dismisses with the source that opens, or with None."""

    NAME = "Reading"
    RESTS_ON_TRAFFIC = False
    ABOUT = (
        "Each sheet as it is in the file, and its rows as Trunkline understood them. Below, say "
        "what the sheet holds, what each heading is, and what unit its bare numbers are in: up and "
        "down move, left and right choose. A ? marks what could change the answer and is not "
        "understood: use it, or ignore it. A table that the file lacks can come from another "
        "file. Saved choices are kept beside the file, and every command then reads it this way."
    )
    AUTO_FOCUS = None
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "accept", "Open"),
        Binding("tab", "sheet(1)", "Next sheet", priority=True),
        Binding("shift+tab", "sheet(-1)", "Previous sheet", show=False, priority=True),
        Binding("a", "notes", "Notes", tooltip="Every note and fault, and the command to match"),
        Binding("w", "save", "Save choices", tooltip="Keep the choices beside the file"),
        Binding("d", "add('demands')", "Demands", tooltip="Take the traffic from another file"),
        Binding("p", "add('tariff')", "Prices", tooltip="Take the price list from another file"),
        Binding("s", "add('sites')", "Sites", tooltip="Take the sites from another file"),
        Binding("l", "add('links')", "Links", tooltip="Take the links from another file"),
        Binding("g", "gravity", "Gravity", tooltip="Make up traffic between all pairs"),
        Binding("c", "percentile", "Size for a percentile of the samples", show=False),
        Binding("r", "reset", "Reset", show=False, tooltip="Read the file with no choices at all"),
        Binding("full_stop", "decimal('point')", "A point is the decimal mark", show=False),
        Binding("comma", "decimal('comma')", "A comma is the decimal mark", show=False),
        Binding("pagedown", "rows(1)", "Later rows", show=False, priority=True),
        Binding("pageup", "rows(-1)", "Earlier rows", show=False, priority=True),
        Binding("right_square_bracket", "columns(1)", "Columns to the right", show=False),
        Binding("left_square_bracket", "columns(-1)", "Columns to the left", show=False),
    ]
    DEFAULT_CSS = """
    ReadingScreen {
        #obstacle { width: 1fr; max-height: 3; padding: 0 2; color: $text-warning; }
        #below { height: 7; }
        #answers { width: 1fr; height: 1fr; }
        #answers FieldRow .name { text-wrap: nowrap; text-overflow: ellipsis; }
        Notes { width: 1fr; height: 1fr; }
        #remarks, #command { display: none; }

        &.-tall #below { height: 32%; }
        &.-tall #obstacle { margin-bottom: 1; }
        &.-tall #command, &.-notes #command, &.-notes #remarks { display: block; }
        &.-wide #remarks { display: block; width: 36%; }
        &.-notes SheetView, &.-notes Tabs, &.-notes #answers, &.-notes #obstacle { display: none; }
        &.-notes #below { height: 1fr; }
        &.-notes #remarks { width: 1fr; }
    }
    """

    def __init__(self, source: Source) -> None:
        super().__init__()
        self._source = source
        self._found: Inspection | None = None
        self._sheets: dict[tuple[str, str], SeenTable] = {}
        self._sheet = 0
        self._question: _Question | None = None
        self._form: Form | None = None
        self._shape: object = None
        self._headline, self._tabs = Headline(large=False), Tabs([""], "")
        self._view, self._notes = SheetView(), Notes()
        self._answers = VerticalScroll(id="answers", classes="panel", can_focus=False)
        self._reader = ThreadPoolExecutor(1)  # a reading overtaken in the queue never starts

    def body(self) -> ComposeResult:
        yield self._headline
        yield Label(id="obstacle")
        yield self._tabs
        yield self._view
        with Horizontal(id="below"):
            yield self._answers
            yield Horizontal(self._notes, id="remarks")
        yield Label(id="command")

    def on_mount(self) -> None:
        self.say("subject", self._source.path.name)
        self._answers.border_title = "How it is read"
        self._notes.can_focus = False
        self._headline.show(Figure("This file", "Reading..."))
        self._read(self._source.options)

    def on_unmount(self) -> None:
        self._reader.shutdown(wait=False, cancel_futures=True)

    @property
    def _table(self) -> SeenTable | None:
        return list(self._sheets.values())[self._sheet] if self._sheets else None

    @property
    def _options(self) -> ReadOptions:
        """All the choices in force, so that a saved one can be changed like any other."""
        return spelt_out(self._source.path, self._source.options)

    def _change(self, **changes: Any) -> None:
        self._question = None
        self._read(replace(self._options, **changes))

    def _read(self, options: ReadOptions) -> None:
        self._source = replace(self._source, options=options)
        self.say("command", self._source.command_line)
        self._inspect()

    async def _inspected(self) -> Inspection:
        source, watch = self._source, watcher(self._tell_progress)
        reading = self._reader.submit(inspect, source.path, source.options, _MOST_ROWS, watch)
        found = await asyncio.wrap_future(reading)
        self._answers.border_subtitle = ""
        return found

    def _tell_progress(self, doing: str, done: float) -> None:
        self._answers.border_subtitle = Text(shown(words.progress(doing, done, self._source.path)))

    @work(exclusive=True)
    async def _inspect(self) -> None:
        self._answers.border_subtitle = "reading..."
        self._found = found = await self._inspected()
        self._take_sheets(found)
        self._headline.show(*words.figures(found))
        self._show_notes(found)
        self.set_class(
            not self._sheets or (self.has_class("-notes") and self._notes.display), "-notes"
        )
        self._show_sheet()
        self.refresh_bindings()

    def _show_notes(self, found: Inspection) -> None:
        texts = words.remarks(found, self._table, self._source.path)
        self._notes.show(
            "Notes" if found.problem else "In the way", texts, are_faults=not found.problem
        )
        self.query_one("#remarks").styles.display = None if texts else "none"

    def _take_sheets(self, found: Inspection) -> None:
        """The sheets keep their order and the one on show, however the answers change them."""
        before = list(self._sheets)
        now = {(table.place, table.name): table for table in found.tables}
        self._sheets = {key: now[key] for key in (*before, *now) if key in now}
        if before and before[self._sheet] in now:
            self._sheet = list(self._sheets).index(before[self._sheet])
        else:
            tables = list(self._sheets.values())
            self._sheet = max(
                range(len(tables)), key=lambda at: _interest(tables[at], found), default=0
            )

    def _show_sheet(self) -> None:
        found, table = self._found, self._table
        if found is None or table is None:
            return
        self.say("obstacle", obstacle := words.first_obstacle(found, table, self._source.path))
        self.query_one("#obstacle").styles.display = None if obstacle else "none"
        self._view.show(table, table.understood_title(found.unit))
        self._show_tabs()
        self._show_form(table)

    def _tab_names(self) -> list[str]:
        names: list[str] = []
        for table in self._sheets.values():
            name = shown(table.name) + " ?" * bool(table.questions)
            names.append(f"{name} ({len(names) + 1})" if name in names else name)
        return names

    def _show_tabs(self) -> None:
        """As many as fit around the open one."""
        names, first, last = self._tab_names(), 0, len(self._sheets)
        while True:
            some = [_EARLIER] * bool(first) + names[first:last] + [_LATER] * (last < len(names))
            if last - first == 1 or sum(cell_len(name) + 2 for name in some) < self.size.width - 1:
                break
            if self._sheet - first > last - 1 - self._sheet:
                first += 1
            else:
                last -= 1
        self._tabs.show(some, names[self._sheet])

    def on_resize(self) -> None:
        if self._sheets:
            self._show_tabs()

    def _show_form(self, table: SeenTable) -> None:
        fields = blank_fields(table)
        shape = (table.place, table.name, [field.label for field in fields])
        turning = self._question and self._question.name
        if shape != self._shape or self._form is None:
            self._shape = shape
            self._form = self._replace_form(fields, turning or first_question(table))
        form = self._form
        asked = questions_of(table)
        for name, choices in asked.items():
            if name != turning or not form.text(name):  # it may be turning still
                form.offer(name, {choice: choice for choice in choices})
                form.put(name, choices[0])
        form.reveal(*asked)

    def _replace_form(self, fields: list[Field], first: str) -> Form:
        narrowest, widest = _LABEL_WIDTHS
        width = min(max(narrowest, *(cell_len(field.label) + 2 for field in fields)), widest)
        if self._form:
            self._form.remove()
        form = Form(*fields)

        def enter() -> None:
            for label in form.query(".name"):
                label.styles.width = width
            if not self.has_class("-notes"):
                self.set_focus((row := form.fields.get(first, form.fields[ROLE])).editor)
                form.call_after_refresh(row.scroll_visible, animate=False)

        self._answers.mount(form)
        form.call_later(enter)
        return form

    @on(events.DescendantFocus)
    def _mark_column(self, event: events.DescendantFocus) -> None:
        if isinstance(row := event.widget.parent, FieldRow):
            self._view.mark(position_of(row.field.name))

    @on(Form.Changed)
    def _answered(self, event: Form.Changed) -> None:
        table, form = self._table, self._form
        if not (table and form and event.name in form.fields):
            return
        if self._question is None or self._question.name != event.name:
            self._question = _Question(event.name, table, self._options)
        name, table, options = self._question
        try:
            self._read(answered(options, table, name, form.text(name)))
        except InputError as error:
            self.warn(error)

    @on(Tabs.Clicked)
    def _tab_clicked(self, event: Tabs.Clicked) -> None:
        if event.name in (names := self._tab_names()):
            self.action_sheet(names.index(event.name) - self._sheet)
        else:
            self.action_sheet(1 if event.name == _LATER else -1)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "sheet":
            return len(self._sheets) > 1 and not self.has_class("-notes")
        return action != "notes" or bool(self._sheets and self._notes.display)

    def action_sheet(self, step: int) -> None:
        self._sheet, self._question = (self._sheet + step) % len(self._sheets), None
        if self._found:
            self._show_notes(self._found)
        self._show_sheet()

    def action_rows(self, pages: int) -> None:
        for panel in [self._notes] if self.has_class("-notes") else self._view.tables:
            panel.scroll_relative(y=pages * max(panel.size.height - 1, 1), animate=False)

    def action_columns(self, step: int) -> None:
        for table in self._view.tables:
            table.action_columns(step)

    def action_notes(self) -> None:
        self.toggle_class("-notes")
        self._notes.can_focus = self.has_class("-notes")
        if self._notes.can_focus:
            self._notes.focus()
        elif self._form and self._table:
            self._form.fields[first_question(self._table)].editor.focus()
        self.refresh_bindings()

    def action_back(self) -> None:
        if self.has_class("-notes") and self._sheets:
            self.action_notes()
        else:
            self.dismiss()

    def action_add(self, table: str) -> None:
        what = "a price list" if table == "tariff" else f"the {table}"
        dropped = {"gravity": None} if table == "demands" else {}
        picker = Picker(f"Open {what}", self._source.path.parent)
        self.ask(picker, lambda path: self._change(**{table: path}, **dropped))

    def action_gravity(self) -> None:
        title = "Total traffic to share out by the sites' weights, such as 500G"
        dialog = TextDialog(title, str(self._options.gravity or ""))
        self.ask(dialog, lambda total: self._change(gravity=total.strip() or None, demands=None))

    def action_percentile(self) -> None:
        title = "Percentile of each pair's samples, such as 95; blank for its peak"
        now = self._options.percentile
        dialog = TextDialog(title, "" if now is None else f"{now:g}")
        self.ask(dialog, self._take_percentile)

    def _take_percentile(self, number: str) -> None:
        try:
            self._change(percentile=number.strip() or None)
        except InputError as error:
            self.warn(f"{error}.")

    def action_decimal(self, mark: str) -> None:
        self._change(decimal=mark)

    def action_reset(self) -> None:
        self._question = None
        self._read(without_choices(self._options))

    @work(group="save", exclusive=True)
    async def action_save(self) -> None:
        options = self._source.options
        try:
            path = save_choices(await self._inspected())
        except InputError as error:
            self.warn(f"{str(error)[:1].upper()}{str(error)[1:]}.")
            return
        self.notify(f"Saved in {path.name}, and used from now on.")
        if options == self._source.options:
            self._question = None
            self._read(replace(without_choices(options), no_choices=False))

    @work(group="accept", exclusive=True)
    async def action_accept(self) -> None:
        if (await self._inspected()).problem is None:
            self.warn("It does not open yet; the top of the screen says why.")
            self._inspect()  # the file itself may have been mended meanwhile
        elif self.is_active:
            self.dismiss(self._source)


def _interest(table: SeenTable, found: Inspection) -> tuple[bool, ...]:
    """Which sheet to show first: one with a question, a fault, quotes, or else the traffic."""
    is_faulty = any(fault.startswith(table.place) for fault in found.faults)
    return bool(table.questions), is_faulty, table.role == "quotes", table.role == "demands"
