"""Seeing and editing every table and setting of the problem."""

from itertools import zip_longest
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import Label

from trunkline.core.editing.closing import closing
from trunkline.core.editing.differences import differences
from trunkline.core.editing.rows import (
    Circuits,
    Demands,
    Existing,
    Links,
    Ports,
    Quotes,
    Rows,
    Sites,
)
from trunkline.core.editing.what_if import forbidding
from trunkline.core.errors import InputError
from trunkline.core.formats.tables.sheet import Grid
from trunkline.core.problem import Problem
from trunkline.core.routing.metrics import has_network_today
from trunkline.core.study.questions import closing_notes
from trunkline.core.support.text import counted
from trunkline.tui.app.screens import deleting, edit_forms, edit_tables
from trunkline.tui.app.screens.edit_tables import LISTED_SETTINGS
from trunkline.tui.app.screens.explorer import Explorer, Focus
from trunkline.tui.app.screens.saving import SaveDialog
from trunkline.tui.app.widgets.headline import Headline
from trunkline.tui.drawing.network import CANDIDATE, CHOSEN, Scene, service_pens

_TABLES: dict[str, type[Rows]] = {
    "Traffic": Demands,
    "Sites": Sites,
    "Links": Links,
    "Prices": Circuits,
    "Quotes": Quotes,
    "In service": Existing,
    "Ports": Ports,
}
_MOST_CHANGES = 3  # that the line under the figures names


class EditorScreen(Explorer):
    """Edits go straight to the workspace's problem; files change only when saved."""

    NAME = "Edit"
    ABOUT = (
        "Left and right change the tab. Enter edits the chosen row, with the columns that the "
        "table leaves out because no row uses them. Site names complete as you type. A new site "
        "gets a candidate link to every site that it has a distance to, and distances follow a "
        "site that moves. After a filter, d offers to delete every row that is shown. A site that "
        "is closed keeps its circuits in today's bill; one that is deleted does not. The file "
        "that was opened is never altered."
    )
    TABS = (*_TABLES, "Settings")
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "choose", "Edit", tooltip="Edit the chosen row"),
        Binding("a", "add", "Add", tooltip="Add a row"),
        Binding("d,delete", "delete", "Delete", tooltip="Delete the chosen row, or all shown"),
        Binding("r", "app.solve_edited", "Solve", tooltip="Solve the edited problem"),
        Binding("x", "close_site", "Close", tooltip="Close the chosen site, and move its traffic"),
        Binding("s", "save", "Save", tooltip="Save the problem"),
        Binding("g", "grow", "Growth", tooltip="Multiply all traffic"),
        Binding("h", "audit", "Audit", tooltip="How the network in service holds, on routers"),
        Binding("u", "undo", "Undo", show=False, tooltip="Take back the last edit"),
    ]

    @property
    def _rows(self) -> Rows | None:
        """The open table of the current problem. The settings are no table."""
        return _TABLES[self.tab](self.workspace.problem) if self.tab in _TABLES else None

    def heading(self) -> ComposeResult:
        yield Headline(large=False)
        yield Label(id="changes", classes="prose muted")

    def body(self) -> ComposeResult:
        yield from super().body()
        yield Label(id="meaning", classes="prose muted")

    def show_problem(self) -> None:
        workspace = self.workspace
        self.say("subject", workspace.problem.name + ", edited" * workspace.edited)
        self.query_one(Headline).show(*edit_tables.figures(workspace.problem))
        self.say("changes", self._changes())
        row, length = self.table.current or 0, len(self.table.rows)
        self.reload(row)
        if self.table.current is None and len(self.table.rows) < length:
            self.table.action_page(1e9)  # the last row is gone

    def _changes(self) -> str:
        if not self.workspace.edited:
            return "Left and right change the table. The file that was opened is never altered."
        found = differences(self.workspace.opened, self.workspace.problem)
        if len(found) > _MOST_CHANGES:
            found[_MOST_CHANGES - 1 :] = [f"{len(found) - _MOST_CHANGES + 1} more"]
        return f"Edited{': ' * bool(found)}{', '.join(found)}. u undoes the last edit."

    def open_tab(self, tab: str, cursor: int | None = None) -> None:
        super().open_tab(tab, cursor or 0)
        self.refresh_bindings()

    def scene(self) -> Scene:
        problem = self.workspace.problem
        sparse = len(problem.links) <= 4 * len(problem.sites)
        pens = dict.fromkeys(range(len(problem.links) * sparse), CANDIDATE)
        return Scene(problem, self.workspace.spots(problem), pens | service_pens(problem))

    def grid(self) -> Grid:
        if rows := self._rows:
            self.table.empty = f"No {rows.NOUN} yet; a adds one."
            return edit_tables.table_grid(rows)
        return edit_tables.settings_grid(self.workspace.problem)

    def title_of(self, grid: Grid) -> str:
        return edit_tables.title(rows, grid) if (rows := self._rows) else self.tab

    def focus_on(self, row: int) -> Focus:
        links, sites = rows.place(row) if (rows := self._rows) else ((), ())
        return Focus(dict.fromkeys(links, CHOSEN), sites)

    def show_focus(self) -> None:
        super().show_focus()
        row = None if self.tab in _TABLES else self.table.current
        self.query_one("#meaning").display = row is not None
        if row is not None:
            self.say("meaning", LISTED_SETTINGS[row].help)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "audit":
            return has_network_today(self.workspace.problem)
        if action == "close_site":
            return _TABLES.get(self.tab) is Sites
        return self.tab in _TABLES or action not in ("add", "delete")

    def choose(self, row: int) -> None:
        problem, desk = self.workspace.problem, self.workspace.desk
        if rows := self._rows:
            form = edit_forms.row_form(rows, row)
        elif LISTED_SETTINGS[row].name == "today" and desk.is_read_as_of_a_day:
            self.warn("Dated rows depend on it, so it is set on the Problem screen (esc).")
            return
        elif LISTED_SETTINGS[row].stored:
            form = edit_forms.setting_form(problem, LISTED_SETTINGS[row])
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
        rows, row, shown = self._rows, self.table.current, self.table.filtered_rows
        if rows is None or row is None:
            return
        if len(shown) < 2:
            self._delete_one(rows, row)
            return

        def answered(takes_all: bool) -> None:
            if not takes_all:
                self._delete_one(rows, row)
            elif after := self._without(rows, *shown):
                self._deleted(rows, after, "them")
                self.table.action_clear_filter()  # or it would leave an empty table

        self.ask(deleting.offer_of_all(rows, shown, row), answered)

    def _without(self, rows: Rows, *gone: int) -> Problem | None:
        try:
            return rows.remove(*gone)
        except InputError as error:
            self.warn(error)
            return None

    def _delete_one(self, rows: Rows, row: int) -> None:
        """A site or link with circuits in service is more often to be given up than forgotten."""
        if (after := self._without(rows, row)) is None:
            return
        if (offer := deleting.offer_to_give_up(rows, after, row)) is None:
            self._deleted(rows, after, rows.label(row))
            return

        def answered(is_taken: bool) -> None:
            if not is_taken:
                self._deleted(rows, after, rows.label(row))
            elif isinstance(rows, Sites):
                self._close(row)
            else:
                self.workspace.edit(forbidding(rows.problem, row))

        self.ask(offer, answered)

    def _deleted(self, rows: Rows, after: Problem, label: str) -> None:
        self.workspace.edit(after)
        if losses := deleting.losses(rows, after):
            self.warn(f"Deleted {label}, with {losses}; u undoes it.")

    def action_close_site(self) -> None:
        self.catch_up()
        self._close(self.table.current)

    def _close(self, site: int | None) -> None:
        def close(problem: Problem, site: int, heir: int | None) -> tuple[Problem, str]:
            return closing(problem, site, heir), " ".join(closing_notes(problem, site, heir))

        def closed(found: tuple[Problem, str]) -> None:
            problem, notes = found
            self.workspace.edit(problem)
            if notes:
                self.notify(notes, timeout=12)

        form = edit_forms.closing_form(self.workspace.problem, close, site, yes="Close it")
        self.ask(form, closed)

    def action_grow(self) -> None:
        self.ask(edit_forms.growth_form(self.workspace.problem), self.workspace.edit)

    def action_audit(self) -> None:
        self.shell.audit()

    def action_undo(self) -> None:
        last = self.workspace.problem
        if self.workspace.undo():
            words = ", ".join(differences(self.workspace.problem, last)) or "the last edit"
            self.warn(f"Undone: {words}")

    def action_save(self) -> None:
        self.app.push_screen(SaveDialog(self.workspace.problem, self.workspace))
