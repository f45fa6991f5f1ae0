"""What the app keeps in the user's state folder: preferences, and work to resume."""

import contextlib
import json
import os
import sys
import threading
import time
from dataclasses import asdict, dataclass, field
from datetime import datetime
from pathlib import Path

from platformdirs import user_state_path

from trunkline.core.errors import InputError
from trunkline.core.formats.writing import save, write_files
from trunkline.core.problem import Problem
from trunkline.core.result import Result

PREFERENCES_FORMAT = 1
_MOST_RECENT = 8
_SAVE_SECONDS = 2.0


def state_folder() -> Path:
    """Where the app keeps its files."""
    return user_state_path("trunkline", appauthor=False)


@dataclass
class Preferences:
    """`typed` holds the forms' fields as the user left them, and `recent` files, newest first."""

    theme: str = ""
    braille: bool = False
    typed: dict[str, str] = field(default_factory=dict)
    recent: list[str] = field(default_factory=list)
    format: int = PREFERENCES_FORMAT

    @classmethod
    def load(cls) -> "Preferences":
        """The saved preferences, or the defaults if they are missing or damaged."""
        try:
            data = json.loads((state_folder() / "preferences.json").read_bytes())
            if data["format"] != PREFERENCES_FORMAT:
                return cls(format=0)
            typed = {str(name): str(text) for name, text in data["typed"].items()}
            return cls(
                str(data["theme"]), bool(data["braille"]), typed, [*map(str, data["recent"])]
            )
        except (OSError, ValueError, LookupError, TypeError, AttributeError):
            return cls()

    def save(self) -> None:
        """Keep them for next time, unless that would replace a newer release's."""
        if self.format == PREFERENCES_FORMAT:
            with contextlib.suppress(InputError):
                content = json.dumps(asdict(self), indent=1).encode()
                write_files({state_folder() / "preferences.json": content})

    def remember(self, path: Path) -> None:
        """Put a file at the top of the recent ones."""
        self.recent = list(dict.fromkeys([str(path.absolute()), *self.recent]))[:_MOST_RECENT]
        self.save()


class Autosave:
    """Keeps this process's latest work on disk. Any thread may call it.

    The file is named after the process, so one whose process is gone was left unfinished.
    """

    def __init__(self, path: Path | None = None) -> None:
        self.path = path or state_folder() / f"unfinished-{int(time.time())}-{os.getpid()}.json"
        self.fault = ""
        self._latest: Problem | Result | None = None
        self._saved: Problem | Result | None = None
        self._lock = threading.Lock()
        self._wanted = threading.Event()
        threading.Thread(target=self._keep_saving, daemon=True).start()

    def offer(self, work: Problem | Result, *, soon: bool = True) -> None:
        """Have `work` saved soon, or else only by the next `flush`."""
        self._latest = work
        if soon:
            self._wanted.set()

    def flush(self) -> None:
        """Save now, if there is anything new."""
        with self._lock:
            if (work := self._latest) is not None and work is not self._saved:
                try:
                    save(work, self.path)
                    self._saved, self.fault = work, ""
                except InputError as error:
                    self.fault = str(error)

    def _keep_saving(self) -> None:
        while self._wanted.wait():
            self._wanted.clear()
            began = time.monotonic()
            self.flush()
            time.sleep(max(_SAVE_SECONDS, 8 * (time.monotonic() - began)))

    def finish(self) -> Path | None:
        """The user leaves this work on purpose: keep it, but do not offer it at the next start."""
        self.flush()
        return shelve(self.path)


def shelve(path: Path) -> Path | None:
    """Move unfinished work among the few earlier sessions that are kept. Returns its new path."""
    target = path.with_name(f"session-{datetime.now():%Y%m%d-%H%M%S-%f}"[:-3] + ".json")
    try:
        path.replace(target)
        for old in sorted(path.parent.glob("session-*.json"))[:-_MOST_RECENT]:
            old.unlink()
        for draft in path.parent.glob(".trunkline-*.tmp"):  # of a process that was killed
            if draft.stat().st_mtime < time.time() - 3600:
                draft.unlink()
    except OSError:
        return None
    return target


def unfinished_work() -> Path | None:
    """The newest file that a process left behind when it was cut off."""
    for path in sorted(state_folder().glob("unfinished-*-*.json"), reverse=True):
        pid = path.stem.rpartition("-")[2]
        if pid.isdecimal() and not _is_running(int(pid)):
            return path
    return None


def _is_running(pid: int) -> bool:
    if sys.platform == "win32" or pid == os.getpid():  # on Windows, os.kill would end it
        return False
    try:
        os.kill(pid, 0)
    except (OSError, OverflowError):
        return False
    with contextlib.suppress(OSError):
        return ") Z" not in Path(f"/proc/{pid}/stat").read_text()  # dead, but not yet reaped
    return True
