"""Saying how to read a file: which column is which, in what unit, and where the rest is."""

import asyncio
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from typing import Any, ClassVar

from textual import on, work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.widgets import Label

from trunkline.core.columns import TABLES
from trunkline.core.errors import InputError
from trunkline.core.formats.inspection import Inspection, SeenTable, inspect
from trunkline.core.formats.options import ReadOptions
from trunkline.core.formats.summary import what_was_read
from trunkline.core.formats.tables.units.written import unit_choices
from trunkline.tui.app.screens.base import Page
from trunkline.tui.app.screens.dialogs import TextDialog
from trunkline.tui.app.screens.picker import Picker
from trunkline.tui.app.source import Source
from trunkline.tui.app.widgets.form import Field, Form
from trunkline.tui.app.widgets.table import Table
from trunkline.tui.listings import shown

_AS_FOUND, _NONE = "as found", "(none)"
_HOW_TO_ADD = {
    "demands": "It has no traffic: d takes it from another file, and g makes some up.",
    "sites": "It has no sites' positions: s takes them from another file.",
    "links": "It has no distances: l takes links from another file, or s the sites' positions.",
    "circuits": "It has no prices: p takes them from another file.",
}


class ReadingScreen(Page):
    """Dismisses with the source that opens, or with None."""

    NAME = "Reading"
    ABOUT = (
        "The first rows of the file as Trunkline sees them. Say what the sheet holds, which of "
        "its headings is which column, and what unit its bare numbers are in: up and down move, "
        "left and right choose. A column marked * is needed. A table that the file lacks can come "
        "from another file. The last line reads the file in the same way from a shell, and the "
        "recent files remember it."
    )
    AUTO_FOCUS = None
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "accept", "Open"),
        Binding("s", "add('sites')", "Sites", tooltip="Take the sites from another file"),
        Binding("l", "add('links')", "Links", tooltip="Take the links from another file"),
        Binding("d", "add('demands')", "Demands", tooltip="Take the traffic from another file"),
        Binding("g", "gravity", "Gravity", tooltip="Make up traffic between all pairs"),
        Binding("p", "add('tariff')", "Prices", tooltip="Take the price list from another file"),
        Binding("r", "reset", "Reset", show=False, tooltip="Forget all that was said here"),
    ]

    def __init__(self, source: Source) -> None:
        super().__init__()
        self._source = source
        self._found: Inspection | None = None
        self._sheet = 0
        self._form: Form | None = None
        self._shape: object = None
        self._rows = Table("first-rows")
        self._rows.can_focus = False

    def body(self) -> ComposeResult:
        with VerticalScroll(id="notes-box", can_focus=False):
            yield Label(id="summary")
            yield Label(id="notes")
        yield self._rows
        yield VerticalScroll(id="columns", can_focus=False)
        yield Label(id="command")

    def on_mount(self) -> None:
        self.say("subject", self._source.path.name)
        self._change()

    @property
    def _options(self) -> ReadOptions:
        return self._source.options

    @property
    def _table(self) -> SeenTable | None:
        tables = self._found.tables if self._found else ()
        return tables[self._sheet] if self._sheet < len(tables) else None

    def _change(self, **changes: Any) -> None:
        try:
            self._source = self._source.with_options(**changes)
        except InputError as error:
            self.warn(error)
            return
        self.say("summary", "Reading...")
        self.say("command", self._source.command_line)
        self._inspect()

    @work(exclusive=True)
    async def _inspect(self) -> None:
        was = self._table
        found = await asyncio.to_thread(inspect, self._source.path, self._options)
        places = [table.place for table in found.tables]
        demands = (at for at, table in enumerate(found.tables) if table.role == "demands")
        doubtful = (at for at, table in enumerate(found.tables) if table.missing or not table.role)
        self._sheet = (
            places.index(was.place)
            if was and was.place in places
            else next(chain(doubtful, demands), 0)
        )
        self._found = found
        lines = [f"! {fault}" for fault in found.faults]
        lines += (_HOW_TO_ADD.get(name, f"It has no {name} table.") for name in found.lacks)
        if found.problem:
            lines = [f"Enter opens it: {what_was_read(found.problem)}"]
        first, *rest = [*lines, *found.notes] or ["This cannot be opened."]
        self.say("summary", first)
        self.say("notes", "\n".join(map(shown, rest)))
        self._show_sheet()

    def _show_sheet(self) -> None:
        table = self._table
        self._rows.display = table is not None
        if table:
            title = f"{table.name}: the first of {table.row_count} rows"
            self._rows.show([table.headings or ("",), *table.rows], title=title)
        fields = list(self._fields(table)) if table else []
        shape = (self._sheet, [(field.name, field.choices) for field in fields])
        if shape != self._shape:
            self._shape = shape
            self._replace_form(Form(*fields))
        assert self._form
        self._form.reveal(*(field.name for field in fields if self._is_asked(field.name)))
        for field in fields:
            if not self._form.fields[field.name].editor.has_focus:  # it may be turning still
                self._form.put(field.name, field.text)

    def _replace_form(self, form: Form) -> None:
        old, self._form, table = self._form, form, self._table
        held = (name for name, row in old.fields.items() if row.editor.has_focus) if old else ()
        lacking = [f"column-{name}" for name in table.missing] if table else []
        first = next((name for name in (*held, *lacking, *form.fields) if name in form.fields), "")
        if old:
            old.remove()
        self.query_one("#columns").mount(form)
        if first:
            form.call_later(form.fields[first].editor.focus)

    def _fields(self, table: SeenTable) -> Iterator[Field]:
        assert self._found
        sheets = [f"{n}: {each.name}" for n, each in enumerate(self._found.tables, 1)]
        if sheets[1:]:
            yield Field(
                "sheet", "Sheet", "the one shown above", sheets[self._sheet], choices=sheets
            )
        role = table.role or _NONE
        yield Field("role", "It holds", "which table this is", role, choices=[_NONE, *TABLES])
        if table.role is None or table.role == "about":
            return
        headings = _heading_choices(table)
        for column in sorted(TABLES[table.role].columns, key=lambda column: not column.required):
            key = f"{table.role}.{column.name}"
            label = column.name.replace("_", " ") + " *" * column.required
            found = table.columns.get(column.name)
            taken = headings[table.headings.index(found)] if found in table.headings else _NONE
            said = self._options.columns.get(key, "")
            if said.isdecimal() and f"column {said}" in headings:
                taken = headings[int(said) - 1]
            yield Field(
                f"column-{column.name}", label, column.help, taken, choices=[_NONE, *headings]
            )
            if units := unit_choices(column):
                unit = self._options.units.get(key, _AS_FOUND)
                yield Field(
                    f"unit-{column.name}",
                    "  its unit",
                    f"now {table.units.get(column.name, 'not known')}",
                    unit,
                    choices=[_AS_FOUND, *units],
                )

    def _is_asked(self, name: str) -> bool:
        """A unit is asked only of a column that is there. A matrix has units but no columns."""
        kind, _, column = name.partition("-")
        table = self._table
        if table and table.is_matrix and column:
            return (
                name in ("unit-traffic", "unit-distance")
                and TABLES[table.role or ""][column].stored
            )
        return kind != "unit" or bool(table and column in table.columns)

    @on(Form.Changed)
    def _answered(self, event: Form.Changed) -> None:
        table, options = self._table, self._options
        if not (table and self._form and event.name in self._form.fields):
            return
        text = self._form.text(event.name)
        kind, _, column = event.name.partition("-")
        key = f"{table.role}.{column}"
        if kind == "sheet":
            self._sheet = int(text.partition(":")[0]) - 1
            self._show_sheet()
        elif kind == "role":
            tables = {role: name for role, name in options.tables.items() if name != table.name}
            self._change(tables=tables | ({} if text == _NONE else {text: table.name}))
        elif kind == "unit":
            units = {k: unit for k, unit in options.units.items() if k != key}
            self._change(units=units | ({} if text == _AS_FOUND else {key: text}))
        else:
            self._change(columns={**options.columns, key: _as_flag(table, text)})

    def action_add(self, table: str) -> None:
        what = "a price list" if table == "tariff" else f"the {table}"
        dropped = {"gravity": None} if table == "demands" else {}
        picker = Picker(f"Open {what}", self._source.path.parent)
        self.ask(picker, lambda path: self._change(**{table: path}, **dropped))

    def action_gravity(self) -> None:
        title = "Total traffic to share out by the sites' weights, such as 500G"
        dialog = TextDialog(title, str(self._options.gravity or ""))
        self.ask(dialog, lambda total: self._change(gravity=total.strip() or None, demands=None))

    def action_reset(self) -> None:
        self._source, self._shape = replace(self._source, options=ReadOptions()), None
        self._change()

    @work(group="accept", exclusive=True)
    async def action_accept(self) -> None:
        if (await asyncio.to_thread(inspect, self._source.path, self._options)).problem is None:
            self.warn("It does not open yet; the top of the screen says why.")
            self._change()  # the file itself may have been mended meanwhile
        elif self.is_active:
            self.dismiss(self._source)


def _heading_choices(table: SeenTable) -> list[str]:
    """Each heading, or the column's number where the heading would not tell it from the others."""
    return [
        heading
        if heading.strip() and table.headings.count(heading) == 1 and not heading.isdecimal()
        else f"column {number}"
        for number, heading in enumerate(table.headings, 1)
    ]


def _as_flag(table: SeenTable, choice: str) -> str:
    """What --column says for that choice."""
    if choice == _NONE:
        return ""
    return choice if choice in table.headings else choice.removeprefix("column ")
