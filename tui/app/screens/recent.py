"""The files that were used lately, and the work that the app has shelved."""

import asyncio
import os
from collections import Counter
from dataclasses import dataclass, replace
from datetime import date, datetime
from pathlib import Path
from typing import ClassVar

from textual import on, work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import Label

from trunkline.core.errors import InputError
from trunkline.core.formats.tables.sheet import Value
from trunkline.core.support.text import counted
from trunkline.tui.app.screens.base import Page
from trunkline.tui.app.source import Source
from trunkline.tui.app.store import Contents, is_shelved, shelved_files
from trunkline.tui.app.watching import watcher
from trunkline.tui.app.widgets.table import Table
from trunkline.tui.app.workspace import Workspace

_SAVING_SECONDS = 120  # shelved work is noted first and written a little later


@dataclass(frozen=True)
class RecentFile:
    """`contents` is None if the file has changed since it was noted, or was never noted."""

    path: Path
    contents: Contents | None
    when: float
    namesakes: int = 0

    @property
    def title(self) -> str:
        """What it holds, told apart from earlier files that hold the same by name."""
        name = self.contents.name if self.contents else self.path.stem
        return name + f" ({self.namesakes + 1})" * bool(self.namesakes)

    @property
    def summary(self) -> str:
        """Its size and its age."""
        size = [counted(self.contents.sites, "site")] if self.contents else []
        return ", ".join([*size, _moment(self.when)])

    @property
    def row(self) -> tuple[Value, ...]:
        """All of it, for a table."""
        held, file = self.contents, "kept for you" if is_shelved(self.path) else self.path.name
        figures = (held.sites, held.cost) if held else (None, None)
        return (self.title, *figures, _moment(self.when), file)


def _moment(when: float) -> str:
    then = datetime.fromtimestamp(when)
    return f"today {then:%H:%M}" if then.date() == date.today() else f"{then:%Y-%m-%d}"


def recent_files(workspace: Workspace) -> list[RecentFile]:
    """Those that still exist, newest first. What other sittings have shelved is among them."""
    preferences, files = workspace.preferences, []
    for path in dict.fromkeys([*map(Path, preferences.recent), *shelved_files()]):
        noted = preferences.contents.get(str(path))
        if noted and path in workspace.shelves:
            files.append(RecentFile(path, noted, noted.when))
        elif os.path.exists(path):
            changed = os.path.getmtime(path)
            if noted and changed < noted.when + _SAVING_SECONDS * is_shelved(path) + 1:
                files.append(RecentFile(path, noted, noted.when))
            else:
                files.append(RecentFile(path, None, changed))
    return _told_apart(files)


def _told_apart(files: list[RecentFile]) -> list[RecentFile]:
    seen, numbered = Counter[str](), []
    newest_first = sorted(files, key=lambda file: -file.when)
    for file in reversed(newest_first):
        plain = replace(file, namesakes=0)
        numbered.append(replace(plain, namesakes=seen[plain.title]))
        seen[plain.title] += 1
    return numbered[::-1]


class RecentScreen(Page):
    """Dismisses with the path of the chosen file."""

    NAME = "Recent work"
    RESTS_ON_TRAFFIC = False
    ABOUT = (
        "The files that you opened or saved, and what Trunkline shelved for you: the best design "
        "of each version of a problem, and edits that were neither solved nor saved. The fifty "
        "latest of those are kept from one sitting to the next; save any that you want for good."
    )
    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter", "choose", "Open")]

    def body(self) -> ComposeResult:
        self._files, self._table = recent_files(self.workspace), Table("files")
        yield self._table
        yield Label(id="summary", classes="muted")

    def on_mount(self) -> None:
        self._table.empty = "Nothing yet. Files that you open, and your designs, come here."
        self._list(0)
        self._look_inside()

    def _list(self, cursor: int | None) -> None:
        header = ("name", "sites", "monthly cost", "when", "file")
        self._table.show(
            [header, *(file.row for file in self._files)], cursor, title="Newest first"
        )
        self._show_path()

    @work
    async def _look_inside(self) -> None:
        for at, file in enumerate(self._files):
            if file.contents is None:
                stored = self.workspace.preferences.readings.get(str(file.path), {})
                source = Source.remembered(file.path, stored)
                try:
                    found = await asyncio.to_thread(source.open, watcher(lambda doing, done: None))
                except InputError:
                    continue
                noted = Contents.of(found, when=file.when)
                self.workspace.preferences.contents[str(file.path)] = noted
                self._files[at] = replace(file, contents=noted)
                self._files[:] = _told_apart(self._files)
                if self in self.app.screen_stack:
                    self._list(self._table.current)

    @on(Table.Moved)
    def _moved(self, event: Table.Moved) -> None:
        self._show_path()
        if event.chose:
            self.action_choose()

    def _show_path(self) -> None:
        row = self._table.current
        self.say("summary", "" if row is None else str(self._files[row].path))

    def action_choose(self) -> None:
        if self._table.current is not None:
            self.dismiss(self._files[self._table.current].path)
