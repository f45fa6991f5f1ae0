"""Seeing and editing a problem's traffic, sites, links and prices."""

from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType

from trunkline.core.editing import edits
from trunkline.core.errors import InputError
from trunkline.core.formats.tables.sheet import Grid
from trunkline.core.problem import Problem
from trunkline.core.support.text import counted
from trunkline.core.tariff import Tariff
from trunkline.tui.app.screens import edit_forms
from trunkline.tui.app.screens.dialogs import FormDialog
from trunkline.tui.app.screens.explorer import Explorer, Focus
from trunkline.tui.app.screens.saving import SaveDialog
from trunkline.tui.app.widgets.fields import number_field
from trunkline.tui.drawing.network import CANDIDATE, CHOSEN, Scene
from trunkline.tui.listings import demands_grid, describe_problem

_MOST_UNDONE = 100


class EditorScreen(Explorer):
    """Edits go straight to the workspace's problem; files change only when saved."""

    NAME = "Edit"
    ABOUT = (
        "Left and right change the tab. Enter edits the chosen row. A new site gets a candidate "
        "link to every other, and distances follow a site that moves. After solving again, the "
        "result's Runs tab shows what changed. The file that was opened is never altered."
    )
    TABS = ("Traffic", "Sites", "Links", "Prices")
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "choose", "Edit the chosen row", show=False),
        Binding("a", "add", "Add", tooltip="Add a row"),
        Binding("d,delete", "delete", "Delete", tooltip="Delete the chosen row"),
        Binding("g", "grow", "Growth", tooltip="Multiply all traffic"),
        Binding("u", "undo", "Undo"),
        Binding("s", "save", "Save", tooltip="Save the problem"),
        Binding("r", "app.solve_edited", "Solve", tooltip="Solve the edited problem"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self._earlier: list[Problem] = []
        self._lines: list[tuple[Tariff, int]] = []

    @property
    def _problem(self) -> Problem:
        return self.workspace.problem

    def on_mount(self) -> None:
        self.say("subject", self._problem.name)
        self.say("summary", "Enter edits the chosen row; left and right change the tab.")
        self.reload(0)

    def open_tab(self, tab: str, cursor: int | None = None) -> None:
        super().open_tab(tab, cursor or 0)

    def scene(self) -> Scene:
        problem = self._problem
        self.say("figures", Text(describe_problem(problem), "bold"))
        sparse = len(problem.links) <= 4 * len(problem.sites)
        pens = dict.fromkeys(range(len(problem.links) * sparse), CANDIDATE)
        return Scene(problem, self.workspace.spots(problem), pens)

    def grid(self) -> Grid:
        problem = self._problem
        if self.tab == "Traffic":
            return demands_grid(problem)
        if self.tab == "Sites":
            return [
                ("site", *edit_forms.axes(problem)),
                *((s.name, s.x, s.y) for s in problem.sites),
            ]
        if self.tab == "Links":
            links = (
                (problem.pair(k), k.distance, k.installed, k.setup_cost) for k in problem.links
            )
            return [("link", "distance", "installed", "setup"), *links]
        users = {link.tariff: link for link in reversed(problem.links)}
        self._lines = [(t, i) for t in reversed(users) for i in range(len(edits.price_lines(t)))]
        rows = []
        for tariff, index in self._lines:
            c = edits.price_lines(tariff)[index]
            where = f" on {problem.pair(users[tariff])}" * (len(users) > 1)
            rows.append((c.name + where, c.capacity, c.fixed_cost, c.distance_cost))
        return [("circuit", "capacity", "fixed", "per distance"), *rows]

    def focus_on(self, row: int) -> Focus:
        if self.tab == "Traffic":
            return Focus(sites=(self._problem.demands[row].a, self._problem.demands[row].b))
        return Focus({row: CHOSEN} if self.tab == "Links" else {}, (row,) * (self.tab == "Sites"))

    def _apply(self, problem: Problem | None, cursor: int | None = None) -> None:
        if problem is not None:
            self._earlier = [*self._earlier[-_MOST_UNDONE:], self._problem]
            self.workspace.edit(problem)
            self.reload(self.table.current if cursor is None else cursor)

    def _open_form(self, row: int | None) -> None:
        problem = self._problem
        if self.tab != "Prices":
            forms = {
                "Traffic": edit_forms.demand_form,
                "Sites": edit_forms.site_form,
                "Links": edit_forms.link_form,
            }
            dialog = forms[self.tab](problem, row)
        elif self._lines:
            tariff, index = self._lines[self.table.current or 0]
            dialog = edit_forms.circuit_form(problem, tariff, None if row is None else index)
        else:
            return
        cursor = len(self.table.rows) if row is None else row
        self.app.push_screen(dialog, lambda edited: self._apply(edited, cursor))

    def choose(self, row: int) -> None:
        self._open_form(row)

    def action_add(self) -> None:
        self._open_form(None)

    def action_delete(self) -> None:
        if (row := self.table.current) is None:
            return
        problem = self._problem
        removals = {
            "Traffic": lambda: edits.without_demand(problem, row),
            "Sites": lambda: edits.without_site(problem, row),
            "Links": lambda: edits.without_links(problem, {row}),
            "Prices": lambda: edits.with_circuit(problem, *self._lines[row], None),
        }
        try:
            self._apply(removals[self.tab](), min(row, len(self.table.rows) - 2))
        except InputError as error:
            self.warn(error)
            return
        if self.tab == "Sites":
            links = counted(len(problem.links) - len(self._problem.links), "link")
            demands = counted(len(problem.demands) - len(self._problem.demands), "demand")
            self.warn(f"Deleted {problem.sites[row].name}, {links} and {demands}; u undoes it.")

    def action_grow(self) -> None:
        field = number_field("growth", "Growth factor", "1.2 is 20 % more traffic", 1.0)
        self.app.push_screen(
            FormDialog("Scale all traffic", self._problem.scaled, field), self._apply
        )

    def action_undo(self) -> None:
        if self._earlier:
            self.workspace.edit(self._earlier.pop())
            self.reload(self.table.current)

    def action_save(self) -> None:
        self.app.push_screen(SaveDialog(self._problem, self.workspace))
