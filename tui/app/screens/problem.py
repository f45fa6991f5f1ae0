"""Step 1: choose the problem."""

import asyncio
from collections.abc import Callable
from pathlib import Path
from typing import ClassVar

from textual import on, work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, VerticalScroll
from textual.widgets import Label

from trunkline.core.editing.differences import differences
from trunkline.core.errors import InputError
from trunkline.core.formats.summary import what_was_read
from trunkline.core.problem import Problem
from trunkline.core.result import Result
from trunkline.tui.app.screens.base import EDITS_KEPT, Page
from trunkline.tui.app.screens.edit_forms import new_problem_form
from trunkline.tui.app.screens.picker import Picker, problem_path
from trunkline.tui.app.screens.reading import ReadingScreen
from trunkline.tui.app.screens.recent import RecentScreen
from trunkline.tui.app.screens.source_form import Opener, SourceForm
from trunkline.tui.app.source import Source
from trunkline.tui.app.store import Contents, is_shelved, problem_of
from trunkline.tui.app.widgets.form import Form
from trunkline.tui.app.widgets.map import MapView
from trunkline.tui.app.widgets.table import Table
from trunkline.tui.app.workspace import same
from trunkline.tui.drawing.network import Scene, service_pens
from trunkline.tui.listings import demands_grid, shown
from trunkline.tui.samples import SAMPLES

_CORRECT = "Correct the field marked !"
_INVITATIONS = {
    "file": "Press o to choose a file, or r for a recent one.",
    "new": "Press enter to make a problem from nothing.",
}


class ProblemScreen(Page):
    """The first screen. What it shows is always the workspace's problem."""

    NAME = "Problem"
    ABOUT = (
        "Choose a random problem, a sample, a new one or a file: a workbook, a CSV table or "
        "folder, a topology, net.dat, an SNDlib network or a saved result. To open a folder, type "
        "its path or pick one table. Edits come back when you return to their problem. "
        "Up and down move between fields; left and right change a choice."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "next", "Next"),
        Binding("o", "open('file')", "Open", tooltip="Open a file"),
        Binding("r", "recent", "Recent", tooltip="Files and designs of earlier sittings"),
        Binding("n", "new", "New", tooltip="Make a problem from nothing"),
        Binding("e", "edit", "Edit", tooltip="Edit any table or setting"),
        Binding("i", "inspect", "Columns", tooltip="See how the file is read, and change that"),
        Binding("u", "undo", "Undo", show=False, tooltip="Take back the last edit"),
        Binding("d", "app.demo", "Demo", tooltip="Step through the 1990 method"),
        Binding("s", "study", "Study", tooltip="Run a grid of problems or scenarios"),
        Binding("l", "open('model')", "SNDlib model", show=False, tooltip="Load an SNDlib model"),
        Binding("p", "open('tariff')", "Price list", show=False, tooltip="Load a price list"),
        Binding("escape", "back", show=False),
    ]

    def __init__(self, opened: Problem | Result | None, source: Source | None) -> None:
        """What is `opened` has been taken up already. Without it, the form says what to open."""
        super().__init__()
        self._first = source
        self._found = opened
        self._loading = False
        self._when_loaded: Callable[[], object] | None = None

    def body(self) -> ComposeResult:
        self._form = SourceForm(self.workspace)
        yield self._form
        yield Label(id="summary")
        with VerticalScroll(id="notes-box"):
            yield Label(id="notes")
        with Horizontal(id="preview"):
            yield MapView()
            yield Table("traffic")

    def on_mount(self) -> None:
        self.query_one(Table).border_title = "Traffic"
        self.query_one(MapView).border_title = "Sites"
        if self._first:
            self._form.choose(self._first)
        if self._found is None:
            self._load(insist=self._first is not None)

    def on_screen_resume(self) -> None:
        self._form.offer_recent()

    @on(Form.Changed)
    def _changed(self, event: Form.Changed) -> None:
        self._form.follow(event.name)
        self._load()

    def _load(self, *, insist: bool = False) -> None:
        """Open what the form describes. To `insist` is to ask how to read a file that fails."""
        self._found, self._loading = None, True
        self._read(self._form.opener(), insist)

    def _prepare(self, opener: Opener) -> Problem | Result | None:
        if self._form.source:
            self.workspace.autosave.flush()  # it may be work that was shelved a moment ago
        if (found := opener()) is not None:
            self.workspace.spots(problem_of(found))
        return found

    @work(exclusive=True)
    async def _read(self, opener: Opener, insist: bool) -> None:
        self.say("summary", "Reading...")
        try:
            found = await asyncio.to_thread(self._prepare, opener)
        except InputError as error:
            summary = "This cannot be opened as it is. Enter shows it, to say how to read it."
            self._explain(summary, [f"! {message}" for message in error.messages])
        else:
            if found is None:
                self._explain(_INVITATIONS.get(self._form.kind, _CORRECT), [])
            else:
                self._take_up(found)
        self._loading = False
        then, self._when_loaded = self._when_loaded, None
        if self.is_active and self._found is None and insist:
            self.action_inspect()
        elif self.is_active and then:
            self._with_problem(then)

    def _take_up(self, found: Problem | Result) -> None:
        self._found = found
        if self.workspace.take_up(problem_of(found)):
            self.notify(f"{EDITS_KEPT} They come back with their problem.")
        self.catch_up()

    @property
    def _is_from_form(self) -> bool:
        """Whether the current problem is the form's, and not one that came with a run."""
        return self._found is not None and same(problem_of(self._found), self.workspace.opened)

    @property
    def _result(self) -> Result | None:
        """The saved result that was opened, while its problem is the current one."""
        found = self._found
        if isinstance(found, Result) and same(found.problem, self.workspace.problem):
            return found
        return None

    def _explain(self, summary: str, lines: list[str]) -> None:
        self._form.show_fields(" ".join(lines))
        self.refresh_bindings()
        self.say("summary", summary)
        self.say("notes", "\n".join(map(shown, lines)))
        self.set_class(self._found is None, "-failed")
        self.query_one("#notes-box").display = bool(lines)

    def show_problem(self) -> None:
        workspace, problem = self.workspace, self.workspace.problem
        if self._found is None:
            return
        state = "Saved result: " if self._result else "Edited: " * workspace.edited
        state = state or "From a run: " * (not self._is_from_form)
        notes = list(problem.notes)
        if workspace.edited:
            changes = ", ".join(differences(workspace.opened, problem)) or "details"
            notes.insert(0, f"Changed: {changes}. u undoes.")
        if self._form.kind == "sample" and not state:
            notes.insert(0, SAMPLES[self._form.text("sample")])
        self._explain(state + what_was_read(problem), notes)
        self.say("subject", problem.name)
        self.query_one(Table).show(demands_grid(problem))
        self._mark_pair()

    @on(Table.Moved)
    def _mark_pair(self) -> None:
        self.catch_up()
        problem, row = self.workspace.problem, self.query_one(Table).current
        ends = () if row is None else (problem.demands[row].a, problem.demands[row].b)
        spots, pens = self.workspace.spots(problem), service_pens(problem)
        self.query_one(MapView).show(Scene(problem, spots, pens, marked_sites=frozenset(ends)))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "inspect" or (action == "open" and parameters != ("file",)):
            return self._form.source is not None
        return action != "undo" or (self._found is not None and self.workspace.edited)

    def _with_problem(self, then: Callable[[], object]) -> None:
        """Go on now, or as soon as the problem is read."""
        if self._loading:
            self._when_loaded = then
        elif self._found is not None:
            self._remember_file()
            then()
        elif self._form.source:
            self.action_inspect()
        elif self._form.kind == "new":
            self.action_new()
        elif self._form.values(insist=True):
            self.action_open("file")

    def action_next(self) -> None:
        self._with_problem(self._go_on)

    def _go_on(self) -> None:
        if self._result:
            self.shell.show_saved(self._result)
        else:
            self.shell.prepare()

    def _remember_file(self) -> None:
        source = self._form.source
        if source and self._found and self._is_from_form and not is_shelved(source.path):
            contents = Contents.of(self._found)
            self.workspace.preferences.remember(source.path, contents, source.stored_options)

    def action_inspect(self) -> None:
        if source := self._form.source:
            self.ask(ReadingScreen(source), self._open_source)

    def action_undo(self) -> None:
        self.workspace.undo()

    def action_new(self) -> None:
        def made(problem: Problem) -> None:
            self.workers.cancel_node(self)
            self.workspace.made.append(problem)
            self._loading = False
            self._form.put("source", "new")
            self._take_up(problem)
            self.shell.edit("Sites")

        self.ask(new_problem_form(), made)

    def action_recent(self) -> None:
        self.ask(RecentScreen(), self._open_path)

    def _open_path(self, path: Path) -> None:
        self._open_source(self._form.source_at(path), insist=True)

    def _open_source(self, source: Source, *, insist: bool = False) -> None:
        self._form.choose(source)
        self._load(insist=insist)

    def action_edit(self) -> None:
        self._with_problem(self.shell.edit)

    def action_study(self) -> None:
        self._with_problem(self.shell.study)

    def action_back(self) -> None:
        """This is the first screen."""

    def action_open(self, field: str) -> None:
        def chosen(path: Path) -> None:
            if field == "file":
                self._open_path(problem_path(path))
            elif source := self._form.source:
                self._open_source(source.with_options(**{field: path}))

        title = {
            "file": "a problem or a saved result",
            "model": "an SNDlib model",
            "tariff": "a price list",
        }
        self.ask(Picker(f"Open {title[field]}"), chosen)
