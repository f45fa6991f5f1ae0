"""Step 1: choose the problem."""

import asyncio
import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

from textual import on, work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, VerticalScroll
from textual.widgets import Label

from trunkline.core.errors import InputError
from trunkline.core.formats.reading import open_file
from trunkline.core.generate import generate
from trunkline.core.pricing.builtin import TARIFFS
from trunkline.core.problem import MOST_SITES, Problem
from trunkline.core.result import Result
from trunkline.tui.app.screens.base import Page
from trunkline.tui.app.screens.picker import Picker, problem_path
from trunkline.tui.app.widgets.fields import whole
from trunkline.tui.app.widgets.form import Field, Form
from trunkline.tui.app.widgets.map import MapView
from trunkline.tui.app.widgets.table import Table
from trunkline.tui.drawing.network import Scene
from trunkline.tui.listings import demands_grid, describe_problem, shown
from trunkline.tui.samples import SAMPLES, sample_path

_NONE, _OWN, _DETECT = "none", "the file's own", "detect"
_SHOWN = {
    "random": ("nodes", "problem_seed", "tariff"),
    "sample": ("sample",),
    "file": ("file", "prices"),
}
_HINTS = ("model", "decimal", "encoding")
_REMEMBERED = ("nodes", "problem_seed", "tariff", "sample")


class ProblemScreen(Page):
    """The first screen. What it shows is always the workspace's problem."""

    NAME = "Problem"
    ABOUT = (
        "Choose a random problem, a sample or a file: a workbook, a CSV table or folder, net.dat, "
        "an SNDlib network or a saved result. To open a folder, type its path or pick one table. "
        "Up and down move between fields; left and right change a choice."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "next", "Next"),
        Binding("o", "open('file')", "Open", tooltip="Open a file"),
        Binding("e", "edit", "Edit", tooltip="Edit traffic, sites, links and prices"),
        Binding("d", "app.demo", "Demo", tooltip="Step through the 1990 method"),
        Binding("s", "study", "Study", tooltip="Run a grid of problems or scenarios"),
        Binding("l", "open('model')", "SNDlib model", show=False, tooltip="Load an SNDlib model"),
        Binding("p", "open('prices')", "Price list", show=False, tooltip="Load a price list"),
        Binding("escape", "back", show=False),
    ]

    def __init__(self, opened: Problem | Result | None, path: Path | None) -> None:
        super().__init__()
        self._opened, self._path = opened, path
        self._found: Problem | Result | None = None
        self._shown: Problem | None = None
        self._loading, self._messages = False, ""
        self._when_loaded: Callable[[], object] | None = None

    def body(self) -> ComposeResult:
        preferences = self.workspace.preferences
        recent = [path for path in preferences.recent if os.path.exists(path)]
        self._form = Form(
            Field("source", "Source", "left and right to change", choices=list(_SHOWN)),
            Field("nodes", "Sites", "how many", "10", whole(2, MOST_SITES)),
            Field(
                "problem_seed", "Seed", "the same seed gives the same problem", "1", whole(0, 10**9)
            ),
            Field("tariff", "Tariff", "the price list", choices=list(TARIFFS)),
            Field("sample", "Sample", "comes with Trunkline", choices=list(SAMPLES)),
            Field("file", "File", "o to browse; or a recent one", choices=recent or [_NONE]),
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
        if self._path:
            self._choose_file(self._path)
        self._load(self._opened)

    def on_screen_resume(self) -> None:
        if self._shown is not None and self._shown is not self.workspace.problem:
            self._found = self.workspace.problem
            self._preview(self.workspace.problem)

    def _choose_file(self, path: Path) -> None:
        self._form.put("source", "file")
        self._form.put("file", str(path))

    @on(Form.Changed)
    def _changed(self, event: Form.Changed) -> None:
        if event.name in _REMEMBERED:
            self.workspace.preferences.typed[event.name] = self._form.text(event.name)
        if event.name == "file":
            self._form.put("model", _NONE)
        self._load()

    def _reveal(self, messages: str) -> None:
        """The source's fields. A hint for reading shows once it is set or a message names it."""
        source, form = self._form.text("source"), self._form
        hints = [h for h in _HINTS if f"--{h}" in messages or form.text(h) not in (_NONE, _DETECT)]
        form.reveal("source", *_SHOWN[source], *hints * (source == "file"))
        form.set_classes(f"-{source}")

    def _load(self, ready: Problem | Result | None = None) -> None:
        self._reveal(self._messages)
        self._found, self._loading = None, True
        self._read(partial(_open, self._form.values()) if ready is None else lambda: ready)

    @work(exclusive=True)
    async def _read(self, read: Callable[[], Problem | Result | None]) -> None:
        self.say("summary", "Reading...")
        try:
            found = await asyncio.to_thread(read)
        except InputError as error:
            found = None
            self._explain("This cannot be opened:", [f"! {m}" for m in error.messages])
        else:
            if found is None:
                from_file = self._form.text("source") == "file"
                self._explain(
                    "Press o to choose a file." if from_file else "Correct the field marked !", []
                )
        if found is not None:
            problem = found.problem if isinstance(found, Result) else found
            await asyncio.to_thread(self.workspace.spots, problem)
            self._found = found
            self.take_up(problem)
            self._preview(problem)
            if self._form.text("source") == "sample":
                self.workspace.inputs.add(sample_path(self._form.text("sample")))
            if self._form.text("source") == "file":
                self.workspace.inputs.update(
                    Path(self._form.text(n)) for n in ("file", "model", "prices")
                )
        self._loading = False
        then, self._when_loaded = self._when_loaded, None
        if then and found is not None:
            then()

    def _explain(self, summary: str, lines: list[str]) -> None:
        self._messages = " ".join(lines)
        self._reveal(self._messages)
        self.say("summary", summary)
        self.say("notes", "\n".join(map(shown, lines)))
        self.set_class(self._found is None, "-failed")
        self.query_one("#notes-box").display = bool(lines)

    def _preview(self, problem: Problem) -> None:
        self._shown = problem
        saved = (
            "Saved result: " * isinstance(self._found, Result) + "Edited: " * self.workspace.edited
        )
        is_sample = self._form.text("source") == "sample"
        about = [SAMPLES[self._form.text("sample")]] if is_sample else []
        self._explain(saved + describe_problem(problem), [*about, *problem.notes])
        self.say("subject", problem.name)
        self.query_one(Table).show(demands_grid(problem))
        self.query_one(MapView).show(Scene(problem, self.workspace.spots(problem)))

    @on(Table.Moved)
    def _mark_pair(self, event: Table.Moved) -> None:
        if self._shown and event.table.current is not None:
            demand = self._shown.demands[event.table.current]
            scene = Scene(
                self._shown,
                self.workspace.spots(self._shown),
                marked_sites=frozenset((demand.a, demand.b)),
            )
            self.query_one(MapView).show(scene)

    def _with_problem(self, then: Callable[[], object]) -> None:
        """Go on now, or as soon as the problem is read."""
        if self._loading:
            self._when_loaded = then
        elif self._found is not None:
            then()
        elif self._form.values(insist=True):
            self.action_open("file")

    def action_next(self) -> None:
        self._with_problem(self._go_on)

    def _go_on(self) -> None:
        if self._form.text("source") == "file":
            self.workspace.preferences.remember(Path(self._form.text("file")))
        if isinstance(self._found, Result):
            self.shell.show_saved(self._found)
        else:
            self.shell.choose_routes()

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
                self._choose_file(problem_path(path))
                self._form.put("model", _NONE)
            else:
                self._form.put("source", "file")
                self._form.put(field, str(path))
            self._load()

        title = {
            "file": "a problem or a saved result",
            "model": "an SNDlib model",
            "prices": "a price list",
        }
        self.app.push_screen(Picker(title=f"Open {title[field]}"), chosen)


def _open(values: dict[str, Any] | None) -> Problem | Result | None:
    """What the form describes, if it is complete."""
    if values is None or values.get("file") == _NONE:
        return None
    if values["source"] == "random":
        return generate(values["nodes"], seed=values["problem_seed"], tariff=values["tariff"])
    if values["source"] == "sample":
        return open_file(sample_path(values["sample"]))
    given = {name: value for name, value in values.items() if value not in (_NONE, _OWN, _DETECT)}
    hints = {name: given.get(name) for name in _HINTS}
    return open_file(values["file"], tariff=given.get("prices"), **hints)
