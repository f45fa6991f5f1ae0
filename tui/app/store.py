"""What the app keeps in the user's state folder: preferences, designs, and work to resume."""

import contextlib
import json
import os
import threading
import time
from collections.abc import Callable
from copy import deepcopy
from dataclasses import asdict, dataclass, field, replace
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from filelock import FileLock
from platformdirs import user_state_path

from trunkline.core.errors import InputError
from trunkline.core.formats.writing import save, write_files
from trunkline.core.problem import Problem
from trunkline.core.result import Result

PREFERENCES_FORMAT = 1
_MOST_RECENT = 12
_MOST_SHELVED = 50
_SAVE_SECONDS = 2.0
_LOCK_SECONDS = 2.0
_NO_LOCK = (OSError, NotImplementedError)  # a timeout, a full disk, or a file system without locks


def state_folder() -> Path:
    """Where the app keeps its files."""
    return user_state_path("trunkline", appauthor=False)


def problem_of(work: Problem | Result) -> Problem:
    """The problem itself, or a result's."""
    return work.problem if isinstance(work, Result) else work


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
        problem, cost = problem_of(work), work.cost if isinstance(work, Result) else None
        name = f"{problem.name}: {label}" if label else problem.name
        return cls(name, sum(not site.network for site in problem.sites), cost, when or time.time())


@dataclass
class Preferences:
    """`typed` holds the fields that new problems begin with, and `recent` files, newest first.

    By each recent file's path, `contents` says what it held and `readings` how it was read.
    """

    theme: str = ""
    braille: bool = False
    typed: dict[str, str] = field(default_factory=dict)
    recent: list[str] = field(default_factory=list)
    format: int = PREFERENCES_FORMAT
    contents: dict[str, Contents] = field(default_factory=dict)
    readings: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._before: Preferences | None = None  # as they were last loaded or saved

    @classmethod
    def load(cls) -> "Preferences":
        """The saved preferences, or the defaults if they are missing or damaged."""
        try:
            data = json.loads((state_folder() / "preferences.json").read_bytes())
            if data["format"] != PREFERENCES_FORMAT:
                return cls(format=0)
            loaded = cls(
                str(data["theme"]),
                bool(data["braille"]),
                {str(name): str(text) for name, text in data["typed"].items()},
                [*map(str, data["recent"])],
                contents={path: _contents(**c) for path, c in data.get("contents", {}).items()},
                readings=dict(data.get("readings", {})),
            )
        except (OSError, ValueError, LookupError, TypeError, AttributeError, OverflowError):
            return cls()
        loaded._before = deepcopy(loaded)
        return loaded

    def save(self) -> None:
        """Add this app's changes to what is stored, unless that is a newer release's."""
        with contextlib.ExitStack() as locks, contextlib.suppress(InputError):
            with contextlib.suppress(*_NO_LOCK):
                locks.enter_context(FileLock(state_folder() / "preferences.lock", _LOCK_SECONDS))
            if (stored := self.load()).format == PREFERENCES_FORMAT:
                before = self._before if stored._before else None  # a lost file lacks everything
                stored._take_changes(self, before or Preferences())
                content = json.dumps(asdict(stored), indent=1).encode()
                write_files({state_folder() / "preferences.json": content})
                self.recent, self.contents = stored.recent, stored.contents
                self.readings = stored.readings
                self._before = deepcopy(replace(self))

    def _take_changes(self, other: "Preferences", before: "Preferences") -> None:
        """Change what `other` has changed since `before`, and keep the rest."""
        self.theme = self.theme if other.theme == before.theme else other.theme
        self.braille = self.braille if other.braille == before.braille else other.braille
        self.typed |= other.typed.items() - before.typed.items()
        noted = dict(other.contents.items() - before.contents.items())
        used = [path for path in other.recent if path in noted or path not in before.recent]
        self.contents |= noted
        self.readings |= {path: other.readings.get(path) for path in used}
        self._put_first(used)

    def remember(self, path: Path, contents: Contents, reading: Any = None) -> None:
        """Put a file at the top of the recent ones."""
        name = str(path.absolute())
        self.contents[name], self.readings[name] = contents, reading
        self._put_first([name])
        self.save()

    def _put_first(self, names: list[str]) -> None:
        """The oldest drop out, but shelved work never pushes out the user's own files."""
        recent = list(dict.fromkeys([*names, *self.recent]))
        shelved = [each for each in recent if is_shelved(Path(each))]
        own = [each for each in recent if each not in shelved]
        kept = {*own[:_MOST_RECENT], *shelved[: 4 * _MOST_SHELVED]}
        self.recent = [each for each in recent if each in kept]
        self.contents = {path: held for path, held in self.contents.items() if path in kept}
        self.readings = {path: how for path, how in self.readings.items() if how and path in kept}


def _contents(name: Any, sites: Any, cost: Any, when: Any) -> Contents:
    moment = datetime.fromtimestamp(when).timestamp()
    return Contents(str(name), int(sites), None if cost is None else float(cost), moment)


class Autosave:
    """Writes this process's work to disk in the background. Any thread may call it.

    The latest work goes to `path`. An app holds a lock for its path, which the system releases
    however the app ends, so a file whose lock is free was left unfinished. `on_fault` is called
    when saving begins to fail.
    """

    def __init__(self, path: Path | None = None) -> None:
        self.path = path or state_folder() / f"unfinished-{int(time.time())}-{os.getpid()}.json"
        self.on_fault: Callable[[str], object] = lambda fault: None
        self.faults: dict[Path, str] = {}
        self._latest: dict[Path, Problem | Result] = {}
        self._saved: dict[Path, Problem | Result] = {}
        self._claim = None if path else FileLock(_claim_of(self.path), 0, thread_local=False)
        self._lock = threading.Lock()
        self._wanted = threading.Event()
        self._hold_claim()
        threading.Thread(target=self._keep_saving, daemon=True).start()

    @property
    def fault(self) -> str:
        """Why something could not be saved, if it could not."""
        return next(iter(self.faults.copy().values()), "")

    def offer(self, work: Problem | Result, path: Path | None = None, *, soon: bool = True) -> None:
        """Have `work` saved soon, or else only after `hurry` or by `flush`."""
        self._latest[path or self.path] = work
        if soon:
            self.hurry()

    def hurry(self) -> None:
        """Have all that was offered saved soon."""
        self._wanted.set()

    def flush(self) -> None:
        """Save now, if there is anything new."""
        with self._lock:
            was_failing = bool(self.faults)
            for path, work in self._latest.copy().items():
                if work is not self._saved.get(path):
                    self._hold_claim()
                    try:
                        save(work, path)
                        self._saved[path] = work
                        self.faults.pop(path, None)
                    except InputError as error:
                        self.faults[path] = str(error).replace(f"{path}:", str(path.parent))
            if self.faults and not was_failing:
                self.on_fault(self.fault)

    def _hold_claim(self) -> None:
        if self._claim and not self._claim.is_locked:
            with contextlib.suppress(*_NO_LOCK):
                self._claim.acquire()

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
        self.faults.pop(self.path, None)
        with contextlib.suppress(OSError):
            if not self.faults:
                self.path.unlink(missing_ok=True)
            if self._claim:
                self._claim.release()
                os.unlink(self._claim.lock_file)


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
    """Remove the oldest shelved work, but none that was shelved since a running app began."""
    with contextlib.suppress(OSError, ValueError):
        claims = set(state_folder().glob("running-*-*.lock"))
        held = set(filter(_is_held, claims))
        began = min((int(claim.name.split("-")[1]) for claim in held), default=time.time())
        for old in set(shelved_files()[:-_MOST_SHELVED]) - {path.absolute() for path in in_use}:
            if old.stat().st_mtime <= began:
                old.unlink()
        for left in (*state_folder().glob(".trunkline-*.tmp"), *claims - held):  # by killed apps
            if left.stat().st_mtime < time.time() - 3600:
                left.unlink()


def unfinished_work() -> Path | None:
    """The newest file that an app left behind when it was cut off."""
    files = sorted(state_folder().glob("unfinished-*-*.json"), reverse=True)
    return next((path for path in files if not _is_held(_claim_of(path))), None)


def _claim_of(unfinished: Path) -> Path:
    return unfinished.with_name(f"running-{unfinished.stem.partition('-')[2]}.lock")


def _is_held(claim: Path) -> bool:
    if not claim.exists():
        return False
    try:
        with FileLock(claim, 0):
            return False
    except _NO_LOCK as error:
        return isinstance(error, TimeoutError)
