"""The file picker, made to suit plain terminals."""

import os
from pathlib import Path

from rich.text import Text
from textual import on
from textual.events import Key
from textual.widgets import Input, Label
from textual_fspicker import FileOpen, Icons
from textual_fspicker.base_dialog import InputBar
from textual_fspicker.parts import DirectoryNavigation
from textual_fspicker.safe_tests import is_dir

from trunkline.core.formats.tables.headers import role_named

Icons.set_picker(lambda path: Text("/" if is_dir(Path(path)) else ""))


class Picker(FileOpen):
    """Takes a typed path at once, opens CSV folders, and has a steady cursor."""

    def on_mount(self) -> None:
        self.query_one(Input).cursor_blink = False
        for label in self.query(Label):
            label._render_markup = False  # a folder's name is text
        self.query_one(
            InputBar
        ).border_title = "Choose above or type a path. One CSV table opens its folder."

    def on_key(self, event: Key) -> None:
        entry = self.query_one(Input)
        if event.is_printable and event.character and not entry.has_focus:
            event.stop()
            entry.select_on_focus = False
            entry.insert_text_at_cursor(event.character)
            entry.focus()

    @on(Input.Submitted)
    def _open_folder(self, event: Input.Submitted) -> None:
        path = self.query_one(DirectoryNavigation).location / os.path.expanduser(event.value)
        if event.value and len(_tables(path)) > 1:
            event.prevent_default()
            self.dismiss(path)


def _tables(folder: Path) -> list[Path]:
    return (
        [path for path in folder.glob("*.csv") if role_named(path.stem)]
        if os.path.isdir(folder)
        else []
    )


def problem_path(picked: Path) -> Path:
    """One table of a CSV folder stands for the folder."""
    tables = _tables(picked.parent)
    return picked.parent if picked in tables and len(tables) > 1 else picked
