"""What the app keeps in the user's state folder: preferences, designs, and work to resume."""

import contextlib
import json
import os
import sys
import threading
import time
from dataclasses import asdict, dataclass, field
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from platformdirs import user_state_path

from trunkline.core.errors import InputError
from trunkline.core.formats.writing import save, write_files
from trunkline.core.problem import Problem
from trunkline.core.result import Result

PREFERENCES_FORMAT = 1
_MOST_RECENT = 12
_MOST_SHELVED = 50
_SAVE_SECONDS = 2.0


def state_folder() -> Path:
    """Where the app keeps its files."""
    return user_state_path("trunkline", appauthor=False)


@dataclass(frozen=True)
class Contents:
    """What a file held `when` it was last used. Only a result has a `cost`."""

    name: str
    sites: int
    cost: float | None
    when: float

    @classmethod
    def of(cls, work: Problem | Result, label: str = "", when: float | None = None) -> "Contents":
        """A note on `work`. The `label` tells it from other versions of its problem."""
        problem, cost = (work.problem, work.cost) if isinstance(work, Result) else (work, None)
        name = f"{problem.name}: {label}" if label else problem.name
        return cls(name, len(problem.sites), cost, when or time.time())


@dataclass
class Preferences:
    """`typed` holds the forms' fields as the user left them, and `recent` files, newest first.

    By each recent file's path, `contents` says what it held and `readings` how it was read.
    """

    theme: str = ""
    braille: bool = False
    typed: dict[str, str] = field(default_factory=dict)
    recent: list[str] = field(default_factory=list)
    format: int = PREFERENCES_FORMAT
    contents: dict[str, Contents] = field(default_factory=dict)
    readings: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def load(cls) -> "Preferences":
        """The saved preferences, or the defaults if they are missing or damaged."""
        try:
            data = json.loads((state_folder() / "preferences.json").read_bytes())
            if data["format"] != PREFERENCES_FORMAT:
                return cls(format=0)
            return cls(
                str(data["theme"]),
                bool(data["braille"]),
                {str(name): str(text) for name, text in data["typed"].items()},
                [*map(str, data["recent"])],
                contents={path: _contents(**c) for path, c in data.get("contents", {}).items()},
                readings=dict(data.get("readings", {})),
            )
        except (OSError, ValueError, LookupError, TypeError, AttributeError, OverflowError):
            return cls()

    def save(self) -> None:
        """Keep them for next time, unless that would replace a newer release's."""
        if self.format == PREFERENCES_FORMAT:
            with contextlib.suppress(InputError):
                content = json.dumps(asdict(self), indent=1).encode()
                write_files({state_folder() / "preferences.json": content})

    def remember(self, path: Path, contents: Contents, reading: Any = None) -> None:
        """Put a file at the top of the recent ones. Shelved work never pushes out the user's."""
        name = str(path.absolute())
        recent = list(dict.fromkeys([name, *self.recent]))
        shelved = [each for each in recent if is_shelved(Path(each))]
        own = [each for each in recent if each not in shelved]
        kept = {*own[:_MOST_RECENT], *shelved[: 4 * _MOST_SHELVED]}
        self.recent = [each for each in recent if each in kept]
        self.contents = {p: c for p, c in (self.contents | {name: contents}).items() if p in kept}
        self.readings = {
            p: r for p, r in (self.readings | {name: reading}).items() if r and p in kept
        }
        self.save()


def _contents(name: Any, sites: Any, cost: Any, when: Any) -> Contents:
    moment = datetime.fromtimestamp(when).timestamp()
    return Contents(str(name), int(sites), None if cost is None else float(cost), moment)


class Autosave:
    """Writes this process's work to disk in the background. Any thread may call it.

    The latest work goes to `path`, which is named after the process, so a file whose process is
    gone was left unfinished.
    """

    def __init__(self, path: Path | None = None) -> None:
        self.path = path or state_folder() / f"unfinished-{int(time.time())}-{os.getpid()}.json"
        self._faults: dict[Path, str] = {}
        self._latest: dict[Path, Problem | Result] = {}
        self._saved: dict[Path, Problem | Result] = {}
        self._lock = threading.Lock()
        self._wanted = threading.Event()
        threading.Thread(target=self._keep_saving, daemon=True).start()

    @property
    def fault(self) -> str:
        """Why something could not be saved, if it could not."""
        return next(iter(self._faults.copy().values()), "")

    def offer(self, work: Problem | Result, path: Path | None = None, *, soon: bool = True) -> None:
        """Have `work` saved soon, or else only by the next `flush`."""
        self._latest[path or self.path] = work
        if soon:
            self._wanted.set()

    def flush(self) -> None:
        """Save now, if there is anything new."""
        with self._lock:
            for path, work in self._latest.copy().items():
                if work is not self._saved.get(path):
                    try:
                        save(work, path)
                        self._saved[path] = work
                        self._faults.pop(path, None)
                    except InputError as error:
                        self._faults[path] = str(error)

    def _keep_saving(self) -> None:
        while self._wanted.wait():
            self._wanted.clear()
            began = time.monotonic()
            self.flush()
            time.sleep(max(_SAVE_SECONDS, 8 * (time.monotonic() - began)))

    def finish(self) -> None:
        """The user leaves on purpose, with all work shelved: there is nothing to resume."""
        self._latest.pop(self.path, None)
        self.flush()
        if not self.fault:
            with contextlib.suppress(OSError):
                self.path.unlink()


def is_shelved(path: Path) -> bool:
    """Whether the app put this file aside for the user."""
    return path.parent == state_folder().absolute() and path.name.startswith("session-")


def shelved_files() -> list[Path]:
    """The designs and edits that were put aside, oldest first."""
    return sorted(state_folder().absolute().glob("session-*.json"))


def new_shelf(taken: list[Path]) -> Path:
    """A name for work to put aside, apart from those that exist or are `taken`."""
    moment = datetime.now()
    while True:
        path = state_folder().absolute() / (f"session-{moment:%Y%m%d-%H%M%S-%f}"[:-3] + ".json")
        if path not in taken and not os.path.exists(path):
            return path
        moment += timedelta(milliseconds=1)


def shelve(path: Path) -> Path | None:
    """Put unfinished work aside, so that it is not offered again. Returns its new path."""
    try:
        return path.replace(new_shelf([]))
    except OSError:
        return None


def tidy(in_use: set[Path]) -> None:
    """Remove the oldest shelved work. This is done at the start, so a sitting keeps all of its."""
    with contextlib.suppress(OSError):
        for old in set(shelved_files()[:-_MOST_SHELVED]) - {path.absolute() for path in in_use}:
            old.unlink()
        for draft in state_folder().glob(".trunkline-*.tmp"):  # of a process that was killed
            if draft.stat().st_mtime < time.time() - 3600:
                draft.unlink()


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
