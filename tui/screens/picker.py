"""The file picker, made to suit plain terminals."""

from pathlib import Path

from rich.text import Text
from textual.widgets import Input, Label
from textual_fspicker import FileOpen, Icons
from textual_fspicker.safe_tests import is_dir

from trunkline.core.formats.headers import role_named

Icons.set_picker(lambda path: Text("/" if is_dir(Path(path)) else ""))


class Picker(FileOpen):
    """Has a steady cursor, and shows a folder's name as it is and not as markup."""

    def on_mount(self) -> None:
        self.query_one(Input).cursor_blink = False
        for label in self.query(Label):
            label._render_markup = False


def problem_path(picked: Path) -> Path:
    """The picker only picks files, so one table of a CSV folder stands for the folder."""
    tables = [path for path in picked.parent.glob("*.csv") if role_named(path.stem)]
    return picked.parent if picked in tables and len(tables) > 1 else picked
