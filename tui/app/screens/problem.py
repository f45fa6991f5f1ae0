"""Step 1: choose the problem."""

import asyncio
from collections.abc import Callable
from functools import partial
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
from trunkline.core.generate import generate
from trunkline.core.pricing.builtin import TARIFFS
from trunkline.core.problem import MOST_SITES, Problem
from trunkline.core.result import Result
from trunkline.tui.app.screens.base import EDITS_KEPT, Page
from trunkline.tui.app.screens.edit_forms import new_problem_form
from trunkline.tui.app.screens.picker import Picker, problem_path
from trunkline.tui.app.screens.reading import ReadingScreen
from trunkline.tui.app.screens.recent import RecentScreen, recent_files
from trunkline.tui.app.source import Source
from trunkline.tui.app.store import Contents, is_shelved
from trunkline.tui.app.widgets.fields import whole
from trunkline.tui.app.widgets.form import Field, Form
from trunkline.tui.app.widgets.map import MapView
from trunkline.tui.app.widgets.table import Table
from trunkline.tui.app.workspace import problem_of, same
from trunkline.tui.drawing.network import Scene, service_pens
from trunkline.tui.listings import demands_grid, shown
from trunkline.tui.samples import SAMPLES, sample_path

_NONE, _OWN, _DETECT = "none", "the file's own", "detect"
_SHOWN = {
    "random": ("nodes", "problem_seed", "tariff"),
    "sample": ("sample",),
    "new": (),
    "file": ("file", "prices"),
}
_CORRECT = "Correct the field marked !"
_INVITATIONS = {
    "file": "Press o to choose a file, or r for a recent one.",
    "new": "Press enter to make a problem from nothing.",
}
_OPTIONS = {  # each field's option for reading, and what it shows when that is not set
    "model": ("model", _NONE),
    "prices": ("tariff", _OWN),
    "decimal": ("decimal", _DETECT),
    "encoding": ("encoding", _DETECT),
}
_HINTS = ("model", "decimal", "encoding")
_REMEMBERED = ("nodes", "problem_seed", "tariff", "sample")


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
        Binding("p", "open('prices')", "Price list", show=False, tooltip="Load a price list"),
        Binding("escape", "back", show=False),
    ]

    def __init__(self, opened: Problem | Result | None, source: Source | None) -> None:
        """What is `opened` has been taken up already. Without it, the form says what to open."""
        super().__init__()
        self._first = source
        self._sources: dict[str, Source] = {}
        self._found = opened
        self._loading, self._messages = False, ""
        self._when_loaded: Callable[[], object] | None = None

    def body(self) -> ComposeResult:
        preferences = self.workspace.preferences
        self._form = Form(
            Field("source", "Source", "left and right to change", choices=list(_SHOWN)),
            Field("nodes", "Sites", "how many", "10", whole(2, MOST_SITES)),
            Field(
                "problem_seed", "Seed", "the same seed gives the same problem", "1", whole(0, 10**9)
            ),
            Field("tariff", "Tariff", "the price list", choices=list(TARIFFS)),
            Field("sample", "Sample", "comes with Trunkline", choices=list(SAMPLES)),
            Field("file", "File", "o browses, r lists recent", choices=[_NONE]),
            Field("model", "SNDlib model", "l to browse", choices=[_NONE]),
            Field("prices", "Tariff", "p to browse", choices=[_OWN, *TARIFFS]),
            Field(
                "decimal",
                "Decimal mark",
                "settles a number like 1,234",
                choices=[_DETECT, "point", "comma"],
            ),
            Field(
                "encoding",
                "Encoding",
                "if names look wrong",
                choices=[_DETECT, *(f"cp125{n}" for n in range(8))],
            ),
            memory={name: text for name, text in preferences.typed.items() if name in _REMEMBERED},
        )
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
            self._choose_file(self._first)
        if self._found is None:
            self._load(insist=self._first is not None)

    def on_screen_resume(self) -> None:
        self._offer_recent()

    def _offer_recent(self) -> None:
        chosen = self._form.text("file")
        labels = {str(file.path): file.summary for file in recent_files(self.workspace)}
        self._form.offer("file", {chosen: labels.get(chosen, chosen)} | labels)

    def _source_at(self, path: Path) -> Source:
        """The file, to be read as it was the last time."""
        name = str(path.absolute())
        stored = self.workspace.preferences.readings.get(name, {})
        return self._sources.get(name) or Source.remembered(path.absolute(), stored)

    @property
    def _source(self) -> Source | None:
        """The file that the form names, if it names one."""
        chosen = self._form.text("source") == "file" and self._form.text("file") != _NONE
        return self._source_at(Path(self._form.text("file"))) if chosen else None

    def _choose_file(self, source: Source) -> None:
        self._sources[str(source.path.absolute())] = source
        self._form.put("source", "file")
        self._form.put("file", str(source.path.absolute()))
        for name, (option, unset) in _OPTIONS.items():
            self._form.put(name, str(getattr(source.options, option) or unset))
        self._reveal(self._messages)

    @on(Form.Changed)
    def _changed(self, event: Form.Changed) -> None:
        text = self._form.text(event.name)
        if event.name in _REMEMBERED:
            self.workspace.preferences.typed[event.name] = text
        if source := self._source:
            if event.name in _OPTIONS:
                option, unset = _OPTIONS[event.name]
                source = source.with_options(**{option: None if text == unset else text})
            self._choose_file(source)
        self._load()

    def _reveal(self, messages: str) -> None:
        """The source's fields. A hint for reading shows once it is set or a message names it."""
        source, form = self._form.text("source"), self._form
        hints = [h for h in _HINTS if f"--{h}" in messages or form.text(h) not in (_NONE, _DETECT)]
        form.reveal("source", *_SHOWN[source], *hints * (source == "file"))
        form.set_classes(f"-{source}")

    def _load(self, *, insist: bool = False) -> None:
        """Open what the form describes. To `insist` is to ask how to read a file that fails."""
        self._reveal(self._messages)
        self._found, self._loading = None, True
        self._read(self._opener(), insist)

    def _opener(self) -> Callable[[], Problem | Result | None]:
        values, workspace, source = self._form.values(), self.workspace, self._source
        kind = values and values["source"]
        if values and kind == "random":
            return partial(
                generate, values["nodes"], seed=values["problem_seed"], tariff=values["tariff"]
            )
        if values and kind == "sample":
            source = Source(sample_path(values["sample"]))
        if source:
            workspace.inputs.update(source.paths)
            return source.open
        return lambda: workspace.made[-1] if kind == "new" and workspace.made else None

    def _prepare(self, opener: Callable[[], Problem | Result | None]) -> Problem | Result | None:
        if self._source:
            self.workspace.autosave.flush()  # it may be work that was shelved a moment ago
        if (found := opener()) is not None:
            self.workspace.spots(problem_of(found))
        return found

    @work(exclusive=True)
    async def _read(self, opener: Callable[[], Problem | Result | None], insist: bool) -> None:
        self.say("summary", "Reading...")
        try:
            found = await asyncio.to_thread(self._prepare, opener)
        except InputError as error:
            summary = "This cannot be opened as it is. Enter shows it, to say how to read it."
            self._explain(summary, [f"! {message}" for message in error.messages])
        else:
            if found is None:
                self._explain(_INVITATIONS.get(self._form.text("source"), _CORRECT), [])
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
        is_current = isinstance(found, Result) and same(found.problem, self.workspace.problem)
        return found if isinstance(found, Result) and is_current else None

    def _explain(self, summary: str, lines: list[str]) -> None:
        self._messages = " ".join(lines)
        self._reveal(self._messages)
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
        if self._form.text("source") == "sample" and not state:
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
        scene = Scene(
            problem,
            self.workspace.spots(problem),
            service_pens(problem),
            marked_sites=frozenset(ends),
        )
        self.query_one(MapView).show(scene)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "inspect" or (action == "open" and parameters != ("file",)):
            return self._source is not None
        return action != "undo" or (self._found is not None and self.workspace.edited)

    def _with_problem(self, then: Callable[[], object]) -> None:
        """Go on now, or as soon as the problem is read."""
        if self._loading:
            self._when_loaded = then
        elif self._found is not None:
            self._remember_file()
            then()
        elif self._source:
            self.action_inspect()
        elif self._form.text("source") == "new":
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
        source = self._source
        if source and self._found and self._is_from_form and not is_shelved(source.path):
            contents = Contents.of(self._found)
            self.workspace.preferences.remember(source.path, contents, source.stored_options)

    def action_inspect(self) -> None:
        def said(source: Source | None) -> None:
            if source is not None:
                self._choose_file(source)
                self._load()

        if source := self._source:
            self.app.push_screen(ReadingScreen(source), said)

    def action_undo(self) -> None:
        self.workspace.undo()

    def action_new(self) -> None:
        def made(problem: Problem | None) -> None:
            if problem is not None:
                self.workers.cancel_node(self)
                self.workspace.made.append(problem)
                self._loading = False
                self._form.put("source", "new")
                self._take_up(problem)
                self.shell.edit("Sites")

        self.app.push_screen(new_problem_form(), made)

    def action_recent(self) -> None:
        def chosen(path: Path | None) -> None:
            if path is not None:
                self._open_path(path)

        self.app.push_screen(RecentScreen(), chosen)

    def _open_path(self, path: Path) -> None:
        self._choose_file(self._source_at(path))
        self._load(insist=True)

    def action_edit(self) -> None:
        self._with_problem(self.shell.edit)

    def action_study(self) -> None:
        self._with_problem(self.shell.study)

    def action_back(self) -> None:
        """This is the first screen."""

    def action_open(self, field: str) -> None:
        def chosen(path: Path | None) -> None:
            if path is None:
                return
            if field == "file":
                self._open_path(problem_path(path))
            elif source := self._source:
                self._choose_file(source.with_options(**{_OPTIONS[field][0]: path}))
                self._load()

        title = {
            "file": "a problem or a saved result",
            "model": "an SNDlib model",
            "prices": "a price list",
        }
        self.app.push_screen(Picker(title=f"Open {title[field]}"), chosen)
