"""Seeing and editing every table and setting of the problem."""

from itertools import zip_longest
from operator import attrgetter
from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType

from trunkline.core.columns import SETTINGS, Column
from trunkline.core.editing import edits
from trunkline.core.editing.differences import differences
from trunkline.core.editing.rows import Circuits, Demands, Existing, Links, Quotes, Rows, Sites
from trunkline.core.errors import InputError
from trunkline.core.formats.tables.problem_out import as_cell
from trunkline.core.formats.tables.sheet import Grid, Value
from trunkline.core.problem import Problem
from trunkline.core.support.text import counted
from trunkline.tui.app.screens import edit_forms
from trunkline.tui.app.screens.dialogs import FormDialog
from trunkline.tui.app.screens.explorer import Explorer, Focus
from trunkline.tui.app.screens.saving import SaveDialog
from trunkline.tui.app.widgets.fields import number_field
from trunkline.tui.drawing.network import CANDIDATE, CHOSEN, Scene, service_pens
from trunkline.tui.listings import describe_problem

_TABLES: dict[str, type[Rows]] = {
    "Traffic": Demands,
    "Sites": Sites,
    "Links": Links,
    "Prices": Circuits,
    "Quotes": Quotes,
    "In service": Existing,
}
_SETTINGS = [setting for setting in SETTINGS.values() if setting.stored] + [SETTINGS["tariff"]]
_ALWAYS_SHOWN = ("latitude", "longitude", "x", "y", "distance", "fixed_cost", "distance_cost")


class EditorScreen(Explorer):
    """Edits go straight to the workspace's problem; files change only when saved."""

    NAME = "Edit"
    ABOUT = (
        "Left and right change the tab. Enter edits the chosen row, with the columns that the "
        "table leaves out because no row uses them. Site names complete as you type. A new site "
        "gets a candidate link to every site that it has a distance to, and distances follow a "
        "site that moves. The file that was opened is never altered."
    )
    TABS = (*_TABLES, "Settings")
    WIDE_TABS = ("Prices", "Quotes", "In service", "Settings")
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "choose", "Edit the chosen row", show=False),
        Binding("a", "add", "Add", tooltip="Add a row"),
        Binding("d,delete", "delete", "Delete", tooltip="Delete the chosen row"),
        Binding("g", "grow", "Growth", tooltip="Multiply all traffic"),
        Binding("u", "undo", "Undo"),
        Binding("s", "save", "Save", tooltip="Save the problem"),
        Binding("r", "app.solve_edited", "Solve", tooltip="Solve the edited problem"),
    ]

    @property
    def _rows(self) -> Rows | None:
        """The open table of the current problem. The settings are no table."""
        return _TABLES[self.tab](self.workspace.problem) if self.tab in _TABLES else None

    def show_problem(self) -> None:
        workspace = self.workspace
        self.say("subject", workspace.problem.name + ", edited" * workspace.edited)
        self.say("figures", Text(describe_problem(workspace.problem), "bold"))
        self.say("summary", "Enter edits the chosen row; left and right change the tab.")
        row, length = self.table.current or 0, len(self.table.rows)
        self.reload(row)
        if self.table.current is None and len(self.table.rows) < length:
            self.table.action_page(1e9)  # the last row is gone

    def open_tab(self, tab: str, cursor: int | None = None) -> None:
        super().open_tab(tab, cursor or 0)
        self.refresh_bindings()

    def scene(self) -> Scene:
        problem = self.workspace.problem
        sparse = len(problem.links) <= 4 * len(problem.sites)
        pens = dict.fromkeys(range(len(problem.links) * sparse), CANDIDATE)
        return Scene(problem, self.workspace.spots(problem), pens | service_pens(problem))

    def grid(self) -> Grid:
        return _table_grid(rows) if (rows := self._rows) else _settings_grid(self.workspace.problem)

    def focus_on(self, row: int) -> Focus:
        links, sites = rows.place(row) if (rows := self._rows) else ((), ())
        return Focus(dict.fromkeys(links, CHOSEN), sites)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return self.tab in _TABLES or action not in ("add", "delete")

    def choose(self, row: int) -> None:
        problem = self.workspace.problem
        if rows := self._rows:
            form = edit_forms.row_form(rows, row)
        elif _SETTINGS[row].stored:
            form = edit_forms.setting_form(problem, _SETTINGS[row])
        else:
            form = edit_forms.tariff_form(problem)
        self.ask(form, self.workspace.edit)

    def action_add(self) -> None:
        if (before := self._rows) is None:
            return

        def added(problem: Problem) -> None:
            self.workspace.edit(problem)
            self.catch_up()
            pairs = zip_longest(before.items, type(before)(problem).items)
            self.open_tab(
                self.tab, next(at for at, (was, now) in enumerate(pairs) if was is not now)
            )
            links = len(problem.links) - len(before.problem.links)
            if links and not isinstance(before, Links):
                self.notify(f"It comes with {counted(links, 'new candidate link')}.")

        self.ask(edit_forms.row_form(before, None), added)

    def action_delete(self) -> None:
        self.catch_up()
        rows, row = self._rows, self.table.current
        if rows is None or row is None:
            return
        try:
            self.workspace.edit(rows.remove(row))
        except InputError as error:
            self.warn(error)
            return
        if isinstance(rows, Sites | Links):
            losses = _losses(rows.problem, self.workspace.problem)
            self.warn(f"Deleted {rows.label(row)}, with {losses} in all; u undoes it.")

    def action_grow(self) -> None:
        field = number_field("growth", "Growth factor", "1.2 is 20 % more traffic", 1.0)
        form = FormDialog("Scale all traffic", self.workspace.problem.scaled, field)
        self.ask(form, self.workspace.edit)

    def action_undo(self) -> None:
        last = self.workspace.problem
        if self.workspace.undo():
            words = ", ".join(differences(self.workspace.problem, last)) or "the last edit"
            self.warn(f"Undone: {words}")

    def action_save(self) -> None:
        self.app.push_screen(SaveDialog(self.workspace.problem, self.workspace))


def _losses(before: Problem, after: Problem) -> str:
    def gone(kind: type[Rows]) -> int:
        return len(kind(before).items) - len(kind(after).items)

    words = [counted(count, k.NOUN) for k in (Links, Demands, Quotes) if (count := gone(k))]
    if count := gone(Existing):
        words.append(f"{counted(count, 'circuit')} in service")
    return ", ".join(words) or "no links"


def _cell(column: Column, value: object) -> Value:
    if column.kind == "share" and isinstance(value, int | float):
        return f"{100 * value:g} %"
    return as_cell(column, value)


def _table_grid(rows: Rows) -> Grid:
    """Each row's label, and the columns that are needed or that some row uses."""
    cells: dict[str, list[Value]] = {rows.NOUN: list(map(rows.label, range(len(rows.items))))}
    for column in rows.columns:
        if column.kind != "site" and column.name not in ("name", "id", "link"):
            values = list(map(attrgetter(column.field), rows.items))
            used = values.count(column.default) < len(values)
            if used or column.required or column.name in _ALWAYS_SHOWN:
                cells[edit_forms.heading(column)] = [_cell(column, value) for value in values]
    return [tuple(cells), *zip(*cells.values(), strict=True)]


def _settings_grid(problem: Problem) -> Grid:
    def text(setting: Column) -> str:
        if not setting.stored:
            return edits.usual_tariff(problem).name
        cell = _cell(setting, getattr(problem, setting.field))
        return f"{cell:g}" if isinstance(cell, int | float) else cell or ""

    rows = ((edit_forms.heading(setting), text(setting), setting.help) for setting in _SETTINGS)
    return [("setting", "value", "meaning"), *rows]
