"""Saving a result or a problem from the app."""

import asyncio
import os
import re
from itertools import chain, count
from pathlib import Path

from textual import on, work
from textual.app import ComposeResult
from textual.widgets import Label

from trunkline.core.analysis.audit import Audit
from trunkline.core.errors import InputError, TrunklineError
from trunkline.core.formats.writing import (
    Saveable,
    check_targets,
    render,
    save,
    saving_notes,
    write_files,
)
from trunkline.core.problem import Problem
from trunkline.core.result import Result
from trunkline.core.support.text import counted
from trunkline.core.tuning.result import Tuning
from trunkline.tui.app.screens.dialogs import Confirm, FormDialog
from trunkline.tui.app.widgets.form import Field, Form
from trunkline.tui.app.workspace import Workspace
from trunkline.tui.listings import shown

_RESULT_FORMATS = {
    "JSON, to open again": ".json",
    "HTML report": ".html",
    "Excel order list": ".xlsx",
    "CSV order list": ".csv",
    "GeoJSON map": ".geojson",
    "SNDlib solution": ".sol",
    "out.dat": ".dat",
    "LP integer programme": ".lp",
}
_CALENDAR_FORMATS = {
    "JSON, to open again": ".json",
    "HTML report": ".html",
    "Excel workbook": ".xlsx",
    "CSV order list": ".csv",
    "iCalendar dates": ".ics",
    "GeoJSON map": ".geojson",
}
_PROBLEM_FORMATS = {
    "Excel workbook": ".xlsx",
    "Folder of CSV files": "",
    "JSON": ".json",
    "net.dat": ".dat",
    "REPETITA graph": ".graph",
}
_AUDIT_FORMATS = {
    "HTML report": ".html",
    "Excel workbook": ".xlsx",
    "CSV of the links": ".csv",
    "JSON": ".json",
}
_KINDS = {  # what each is called, what its file's name ends in, and its formats
    Problem: ("problem", "edited", _PROBLEM_FORMATS),
    Result: ("result", "design", _RESULT_FORMATS),
    Audit: ("audit", "audit", _AUDIT_FORMATS),
    Tuning: ("changes", "metrics", {"CSV": ".csv", "Excel workbook": ".xlsx", "JSON": ".json"}),
}


class SaveDialog(FormDialog[Path]):
    """Asks where, and asks again before replacing a file or making a folder."""

    def __init__(self, item: Saveable, workspace: Workspace) -> None:
        self._item, self._workspace = item, workspace
        noun, _, self._formats = _KINDS[type(item)]
        if isinstance(item, Result) and item.design.calendar:
            noun, self._formats = "calendar", _CALENDAR_FORMATS
        name = _stem_for(item) + next(iter(self._formats.values()))
        super().__init__(
            f"Save the {noun}",
            Path,
            Field("file", "File", "name or path", name, _path),
            Field("kind", "Format", "sets the extension", choices=list(self._formats)),
            yes="Save",
        )

    @on(Form.Changed)
    def _set_extension(self, event: Form.Changed) -> None:
        if event.name == "kind":
            stem = os.path.splitext(self.form.text("file"))[0]
            self.form.put("file", stem + self._formats[self.form.text("kind")])

    def action_accept(self) -> None:
        if values := self.form.values(insist=True):
            self._save(values["file"])

    @work(exclusive=True)
    async def _save(self, path: Path) -> None:
        try:
            files = await asyncio.to_thread(render, self._item, path)
            check_targets(files, self._workspace.inputs)
            question = new_folder_question(path.parent)
            if existing := [str(file) for file in files if os.path.exists(file)]:
                question = Confirm("Replace?", f"Already there: {', '.join(existing)}", "Replace")
            if question and not await self.app.push_screen_wait(question):
                return
            await asyncio.to_thread(write_files, files)
        except TrunklineError as error:
            self.complain(error)
            return
        item, suffix = self._item, path.suffix.lower()
        left_out = saving_notes(item, path) if isinstance(item, Problem) else []
        if (isinstance(item, Result) and suffix == ".json") or (
            isinstance(item, Problem) and suffix in self._formats.values() and not left_out
        ):
            self._workspace.note_saved(item, path)
        self.notify(" ".join([f"Saved {', '.join(map(str, files))}", *left_out]))
        self.dismiss(path)


class UnsavedDialog(FormDialog[list[Path]]):
    """Asks before quitting with work that could not be shelved. Gives the files saved instead."""

    def __init__(self, unsaved: list[Problem | Result], workspace: Workspace) -> None:
        self._unsaved, self._workspace = unsaved, workspace
        folder = Field("folder", "Folder", "on another disk", str(Path.cwd()))
        super().__init__("Your work is not saved", self._save_all, folder, yes="Save and quit")

    def body(self) -> ComposeResult:
        designs = sum(isinstance(item, Result) for item in self._unsaved)
        counts = {"design": designs, "edited problem": len(self._unsaved) - designs}
        what = " and ".join(counted(number, noun) for noun, number in counts.items() if number)
        yield Label(shown(f"{self._workspace.autosave.fault}."), markup=False)
        yield Label(f"Quitting would lose {what}. Save elsewhere?", classes="heading")
        yield from super().body()

    def buttons(self) -> dict[str, str]:
        return super().buttons() | {"Quit anyway (ctrl+q)": "abandon"}

    def action_abandon(self) -> None:
        self.dismiss([])

    def _save_all(self, folder: str) -> list[Path]:
        place = Path(os.path.expanduser(folder.strip())).absolute()
        if not os.path.isdir(place):
            raise InputError(f"there is no folder {place}")
        files = []
        for item in self._workspace.put_away():  # a run may have gone on meanwhile
            tails = chain([""], (f"-{number}" for number in count(2)))
            names = (place / f"{_stem_for(item)}{tail}.json" for tail in tails)
            files += save(item, next(name for name in names if not os.path.lexists(name)))
            self._workspace.note_saved(item, files[-1])
        return files


def _stem_for(item: Saveable) -> str:
    name = re.sub(r"[^\w-]+", "-", (item if isinstance(item, Problem) else item.problem).name)[:50]
    return f"{name}-{_KINDS[type(item)][1]}"


def new_folder_question(folder: Path) -> Confirm | None:
    """What to ask before writing into `folder`, if it does not exist: it may be a slip."""
    if os.path.exists(folder):
        return None
    return Confirm("Make the folder?", f"There is no folder {folder.absolute()}", "Make it")


def _path(text: str) -> Path:
    if not text.strip():
        raise InputError("give a file name")
    return Path(os.path.expanduser(text.strip()))
