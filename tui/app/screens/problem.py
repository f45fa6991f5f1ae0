"""Step 1: the problem as it was read."""

import asyncio
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import ClassVar

from rich.text import Text
from textual import on, work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.widgets import Label

from trunkline.core.editing.differences import differences
from trunkline.core.errors import InputError
from trunkline.core.formats.source import Watcher
from trunkline.core.formats.summary import whose_prices
from trunkline.core.problem import Problem
from trunkline.core.result import Result
from trunkline.core.routing.metrics import has_network_today
from trunkline.tui import palette
from trunkline.tui.app.desk import Desk, same
from trunkline.tui.app.reading_words import progress
from trunkline.tui.app.screens.opening import OpeningPage
from trunkline.tui.app.screens.picker import Picker
from trunkline.tui.app.screens.reading import ReadingScreen
from trunkline.tui.app.screens.source_form import FileForm, RandomForm
from trunkline.tui.app.source import Origin, RandomNetwork, Source
from trunkline.tui.app.store import problem_of
from trunkline.tui.app.watching import watcher
from trunkline.tui.app.widgets.form import Form
from trunkline.tui.app.widgets.map import MapView
from trunkline.tui.app.widgets.notes import Notes
from trunkline.tui.app.widgets.table import Table
from trunkline.tui.drawing.network import Scene, service_pens
from trunkline.tui.listings import demands_grid, describe_problem, shown
from trunkline.tui.samples import SAMPLES

_FEW_NOTES = 2
_FILES = {"model": "an SNDlib model", "tariff": "a price list"}


class ProblemScreen(OpeningPage):
    """Shows one desk's problem, which is the current one again whenever the user comes back."""

    NAME = "Problem"
    ABOUT = (
        "The problem as it was read, with all that the reader assumed or left out. Check that "
        "before you trust an answer. Up and down move between fields; left and right change a "
        "choice. Edits, settings and runs come back when you return to their problem."
    )
    AUTO_FOCUS = "Choice, Table"  # an entry would take the letters that are the screen's keys
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "next", "Next"),
        Binding("h", "audit", "Audit", tooltip="How the network in service holds, on routers"),
        Binding("a", "notes", "Assumed", tooltip="All that the reader assumed or left out"),
        Binding("u", "undo", "Undo", tooltip="Take back the last edit"),
        Binding("e", "edit", "Edit", tooltip="Edit any table or setting"),
        Binding("i", "inspect", "Columns", tooltip="See how the file is read, and change that"),
        Binding("s", "study", "Study", tooltip="Run a grid of problems or scenarios"),
        Binding("o", "open", "Open", tooltip="Open another file"),
        Binding("r", "recent", "Recent", show=False, tooltip="Files and designs of earlier days"),
        Binding("n", "new", "New", show=False, tooltip="Make a problem from nothing"),
        Binding("d", "app.demo", "Demo", show=False, tooltip="Step through the 1990 method"),
        Binding("l", "add('model')", "SNDlib model", show=False, tooltip="Load an SNDlib model"),
        Binding("p", "add('tariff')", "Price list", show=False, tooltip="Load a price list"),
    ]

    def __init__(self, unread: Origin | None = None, *, onward: bool = False) -> None:
        """On the current problem, or on one that is yet `unread`, and then `onward` from it."""
        super().__init__()
        self._desk: Desk | None = None if unread else self.workspace.desk
        self._origin = unread or self.workspace.desk.origin
        self._loading = False
        self._when_loaded: Callable[[], object] | None = self._go_on if onward else None
        self._form: RandomForm | FileForm | None = None

    def body(self) -> ComposeResult:
        yield Label(id="summary")
        yield Label(id="about", classes="prose muted")
        if isinstance(self._origin, RandomNetwork):
            self._form = RandomForm(self._origin, self.workspace)
        elif self._origin:
            self._form = FileForm(self._origin)
        if self._form:
            yield self._form
        with Vertical(id="found"):
            yield Notes()
            with Horizontal(id="preview"):
                yield Table("traffic")
                yield MapView()

    def steps(self) -> Sequence[str]:
        return super().steps() if self._desk else (self.NAME,)

    def show_caveat(self) -> None:
        if self._desk is self.workspace.desk:
            super().show_caveat()

    def on_mount(self) -> None:
        if self._desk is None:
            self._load(self._origin, insist=True)

    def on_screen_resume(self) -> None:
        if self._desk and self._desk is not self.workspace.desk:  # a study's run, or the demo's
            self.workspace.turn_to(self._desk)

    @property
    def _source(self) -> Source | None:
        return self._origin if isinstance(self._origin, Source) else None

    @on(Form.Changed)
    def _changed(self, event: Form.Changed) -> None:
        assert self._form
        self._load(self._form.follow(event.name))

    def _load(self, origin: Origin | None, *, insist: bool = False) -> None:
        """Open what the form describes. To `insist` is to ask how to read a file that fails."""
        self._origin, self._desk, self._loading = origin, None, origin is not None
        self._caveat.display = False
        if origin:
            self.say("summary", "Reading...")
            self.workspace.inputs.update(self._source.paths if self._source else ())
            self._read(origin, insist)
        else:
            self.workers.cancel_node(self)
            self._explain("Correct the field marked !", [])

    def _prepare(self, origin: Origin, watch: Watcher) -> Problem | Result:
        if isinstance(origin, Source):
            self.workspace.autosave.flush()  # it may be work that was shelved a moment ago
            found = origin.open(watch)
        else:
            found = origin.open()
        self.workspace.spots(problem_of(found))
        return found

    def _tell_progress(self, doing: str, done: float) -> None:
        if self._loading and self._source:
            self.say("summary", f"{progress(doing, done, self._source.path)}. Escape gives up.")

    @work(exclusive=True)
    async def _read(self, origin: Origin, insist: bool) -> None:
        found: Problem | Result | InputError
        try:
            found = await asyncio.to_thread(self._prepare, origin, watcher(self._tell_progress))
        except InputError as error:
            found = error
        if self not in self.app.screen_stack:  # left meanwhile, and being taken apart
            return
        if isinstance(found, InputError):
            summary = "This cannot be opened as it is. Enter shows it, to say how to read it."
            self._explain(summary, list(found.messages))
        else:
            self.shell.take_up(found, origin)
            self._desk = self.workspace.desk
            self.catch_up()
            if insist:
                self.workspace.remember_file()
        self._loading = False
        then, self._when_loaded = self._when_loaded, None
        if self.is_active and self._desk is None and insist:
            self.action_inspect()
        elif self.is_active and then:
            self._with_problem(then)

    def _explain(self, summary: str, faults: list[str]) -> None:
        """There is no problem to show."""
        self.say("subject", self._source.path.name if self._source else "")
        self.say("summary", summary)
        self.say("about", "")
        self._show_notes(None, faults)

    def _show_notes(self, problem: Problem | None, notes: list[str]) -> None:
        crowded = len(notes) > _FEW_NOTES
        self.update_classes({"-failed": problem is None, "-noted": crowded, "-notes": False})
        title = "Assumed or left out" if problem else "What is wrong"
        if self._source:
            notes = [_within(self._source.path, note) for note in notes]
        self.query_one(Notes).show(title, notes, are_faults=problem is None)
        if isinstance(self._form, FileForm):
            self._form.show_fields(problem, " ".join(notes))
        self.refresh_bindings()

    @property
    def _result(self) -> Result | None:
        """The saved result that was opened, while its problem is the current one."""
        saved = self._desk.saved if self._desk else None
        return saved if saved and same(saved.problem, self.workspace.problem) else None

    def show_problem(self) -> None:
        workspace, problem = self.workspace, self.workspace.problem
        if self._desk is not workspace.desk:
            return
        state = "Saved result: " if self._result else "Edited: " * workspace.edited
        self.say("subject", problem.name)
        self.say("summary", state + describe_problem(problem))
        self.say("about", self._about())
        self._show_notes(problem, list(workspace.opened.notes))
        table = self.query_one(Table)
        table.show(demands_grid(problem), title=f"Traffic, {problem.unit}".removesuffix(", "))
        table.styles.width = table.natural_width
        self._mark_pair()

    def _about(self) -> Text:
        workspace, sample = self.workspace, self._source.sample if self._source else None
        prices = whose_prices(workspace.problem)
        prices += ", so it can be audited and tuned" * (not workspace.problem.is_priced)
        lines = [Text(shown(f"{SAMPLES[sample]}; {prices}" if sample else f"With {prices}"))]
        if workspace.edited:
            changes = ", ".join(differences(workspace.opened, workspace.problem)) or "details"
            lines.append(Text(shown(f"Changed: {changes}. u undoes."), palette.CAUTION))
        return Text("\n").join(lines)

    @on(Table.Moved)
    def _mark_pair(self) -> None:
        self.catch_up()
        if self._desk is not self.workspace.desk:
            return
        problem, row = self.workspace.problem, self.query_one(Table).current
        ends = () if row is None else (problem.demands[row].a, problem.demands[row].b)
        spots, pens = self.workspace.spots(problem), service_pens(problem)
        view = self.query_one(MapView)
        view.border_title = "The network today" if pens else "Sites"
        view.show(Scene(problem, spots, pens, marked_sites=frozenset(ends)))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action in ("inspect", "add"):
            return self._source is not None
        if action == "study" and self._desk and not self.workspace.problem.is_priced:
            return False
        if action in ("edit", "study"):
            return self._desk is not None or self._loading
        if action == "audit":
            return self._loading or bool(self._desk and has_network_today(self.workspace.problem))
        if action == "notes":
            return self._desk is not None and bool(self.workspace.opened.notes)
        return action != "undo" or (self._desk is not None and self.workspace.edited)

    def _with_problem(self, then: Callable[[], object]) -> None:
        """Go on now, or as soon as the problem is read."""
        if self._loading:
            self._when_loaded = then
        elif self._desk is not None:
            self.workspace.remember_file()
            then()
        elif self._source:
            self.action_inspect()
        elif self._form:
            self._form.values(insist=True)

    def action_next(self) -> None:
        self._with_problem(self._go_on)

    def _go_on(self) -> None:
        if self._result:
            self.shell.show_saved(self._result)
        else:
            self.shell.prepare()

    def action_notes(self) -> None:
        self.toggle_class("-notes")
        if self.has_class("-notes"):
            self.query_one(Notes).focus()

    def action_inspect(self) -> None:
        if source := self._source:
            self.ask(ReadingScreen(source), self._read_as)

    def action_add(self, option: str) -> None:
        def chosen(path: Path) -> None:
            if source := self._source:
                self._read_as(source.with_options(**{option: path}))

        self.ask(Picker(f"Open {_FILES[option]}"), chosen)

    def _read_as(self, source: Source) -> None:
        assert isinstance(self._form, FileForm)
        self._form.show(source)
        self._load(source)

    def action_undo(self) -> None:
        self.workspace.undo()

    def action_edit(self) -> None:
        self._with_problem(self.shell.edit)

    def action_audit(self) -> None:
        self._with_problem(self.shell.audit)

    def action_study(self) -> None:
        self._with_problem(self.shell.study)

    def action_back(self) -> None:
        if self.has_class("-notes"):
            self.action_notes()
        else:
            self.shell.show_start()


def _within(path: Path, note: str) -> str:
    """A note without the path that it begins with, which the screen has said already."""
    if note.startswith(f"{path}{os.sep}"):
        return note.removeprefix(f"{path}{os.sep}")
    for joint in (", ", ": "):
        if note.startswith(f"{path}{joint}"):
            rest = note.removeprefix(f"{path}{joint}")
            return rest[:1].upper() + rest[1:]
    return note
