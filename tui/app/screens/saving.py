"""Saving a result or a problem from the app."""

import asyncio
import os
import re
from pathlib import Path

from textual import on, work

from trunkline.core.errors import InputError, TrunklineError
from trunkline.core.formats.writing import check_targets, render, write_files
from trunkline.core.problem import Problem
from trunkline.core.result import Result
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
_PROBLEM_FORMATS = {
    "Excel workbook": ".xlsx",
    "Folder of CSV files": "",
    "JSON": ".json",
    "net.dat": ".dat",
}


class SaveDialog(FormDialog[Path]):
    """Asks where, and asks again before replacing a file or making a folder."""

    def __init__(self, item: Problem | Result, workspace: Workspace) -> None:
        self._item, self._workspace = item, workspace
        problem, kind = (item.problem, "design") if isinstance(item, Result) else (item, "edited")
        self._formats = _RESULT_FORMATS if isinstance(item, Result) else _PROBLEM_FORMATS
        stem = re.sub(r"[^\w-]+", "-", problem.name)
        name = f"{stem}-{kind}{next(iter(self._formats.values()))}"
        super().__init__(
            f"Save the {'result' if isinstance(item, Result) else 'problem'}",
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
        opens_again = (".json",) if isinstance(self._item, Result) else _PROBLEM_FORMATS.values()
        if path.suffix.lower() in opens_again:
            self._workspace.note_saved(self._item, path)
        self.notify(shown(f"Saved {', '.join(map(str, files))}"), markup=False)
        self.dismiss(path)


def new_folder_question(folder: Path) -> Confirm | None:
    """What to ask before writing into `folder`, if it does not exist: it may be a slip."""
    if os.path.exists(folder):
        return None
    return Confirm("Make the folder?", f"There is no folder {folder.absolute()}", "Make it")


def _path(text: str) -> Path:
    if not text.strip():
        raise InputError("give a file name")
    return Path(os.path.expanduser(text.strip()))
