"""The file picker, made to suit plain terminals."""

import os
import re
from pathlib import Path

from rich.text import Text
from textual import on
from textual.events import Key
from textual.widgets import Button, Input, Label
from textual_fspicker import FileOpen, Icons
from textual_fspicker.base_dialog import InputBar
from textual_fspicker.parts import DirectoryNavigation
from textual_fspicker.path_filters import Filter
from textual_fspicker.safe_tests import is_dir

from trunkline.core.formats.tables.layout.headers import role_named

Icons.set_picker(lambda path: Text("/" if is_dir(Path(path)) else ""))

_HEAD_BYTES = 4096
_ROWS = rb"[,;\t|].*\n|\d\s+\d"
_BEGINNINGS = {
    **dict.fromkeys((".xlsx", ".xlsm", ".xls", ".ods"), rb"."),
    **dict.fromkeys((".csv", ".tsv"), _ROWS),
    ".dat": rb"\A\W*\d",
    ".txt": rb"(?i)\?SNDlib|NODES\s*\(|\A\W*\d+\s+\d|\A[^\n]*\w([,;\t])\w.*\n[^\n]*\1",
    ".json": rb'"format"\s*:\s*\d+,\s*"(method|problem)"|"(sites|nodes|links|edges)"\s*:',
    ".xml": rb"<graphml|<network",
    ".graphml": rb"<graphml",
    ".graph": rb"NODES \d",
    ".demands": rb"DEMANDS \d",
    ".gml": rb"graph\s*\[",
}
_OUTPUT = re.compile(rb"\W*(link,from|demand,from|\?SNDlib[^\n]*solution)")


class Picker(FileOpen):
    """Takes a typed path at once, opens CSV folders, and has a steady cursor.

    It lists the kinds of file that Trunkline reads. Any other can still be typed.
    """

    def __init__(self, title: str, folder: Path = Path()) -> None:
        super().__init__(folder, title=title)

    def on_mount(self) -> None:
        self.query_one(DirectoryNavigation).file_filter = Filter("readable", may_open)
        entry = self.query_one(Input)
        entry.cursor_blink, entry.compact = False, True
        for button in self.query(Button):
            button.compact = True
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


def may_open(path: Path) -> bool:
    """Whether it looks like something to open, by its extension and then by how it begins."""
    if path.suffix.lower() not in _BEGINNINGS or path.name.startswith("~$") or not path.is_file():
        return False
    try:
        with path.open("rb") as file:
            head = file.read(_HEAD_BYTES).replace(b"\0", b"")  # UTF-16 has them between letters
    except OSError:
        return False
    return bool(re.search(_BEGINNINGS[path.suffix.lower()], head)) and not _OUTPUT.match(head)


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
