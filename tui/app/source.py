"""Where a problem comes from: a file, with all that is said about reading it, or the generator."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any, cast

from trunkline.core.errors import InputError
from trunkline.core.formats.choices import files_read
from trunkline.core.formats.options import SEPARATE_TABLES, ReadOptions
from trunkline.core.formats.reading import open_with
from trunkline.core.formats.source import Watcher
from trunkline.core.generate import generate
from trunkline.core.pricing.builtin import TARIFFS
from trunkline.core.problem import Direction, Problem
from trunkline.core.result import Result
from trunkline.tui.app.store import problem_of
from trunkline.tui.samples import SAMPLES, sample_path

_FILE_OPTIONS = ("model", "tariff", *SEPARATE_TABLES)


@dataclass(frozen=True)
class Source:
    """`adjust` makes the changes that the command line asked for, such as another term."""

    path: Path
    options: ReadOptions = field(default_factory=ReadOptions)
    adjust: Callable[[Problem], Problem] = lambda problem: problem

    @classmethod
    def remembered(cls, path: Path, stored: Any) -> "Source":
        """The file with the options that `stored_options` gave, unless they are damaged."""
        try:
            options = ReadOptions(**stored)
            options.arguments()
        except (InputError, TypeError, AttributeError):
            return cls(path)
        return cls(path, options)

    @property
    def sample(self) -> str | None:
        """Its name among the samples, if it is one."""
        return next((name for name in SAMPLES if sample_path(name) == self.path), None)

    def depends_on_the_day(self, problem: Problem) -> bool:
        """Whether another day could give other rows than those of `problem`, which it held."""
        is_dated = problem.today or any("--today" in note for note in problem.notes)
        return bool(is_dated) and any(path.suffix.lower() != ".json" for path in self.paths)

    @property
    def _files(self) -> dict[str, Path]:
        named = {name: getattr(self.options, name) for name in _FILE_OPTIONS}
        return {name: Path(file) for name, file in named.items() if file and file not in TARIFFS}

    @property
    def paths(self) -> list[Path]:
        """Every file that is read."""
        return [self.path, *self._files.values(), *files_read(self.path, self.options)]

    @property
    def stored_options(self) -> dict[str, Any]:
        """The options that are set, as JSON, fit for use from any folder and on any day."""
        given = {each.name: getattr(self.options, each.name) for each in fields(ReadOptions)}
        given |= {name: str(file.absolute()) for name, file in self._files.items()}
        return {name: value for name, value in given.items() if value and name != "today"}

    @property
    def command_line(self) -> str:
        """The command that solves it, with paths from the present folder where they are in it."""
        nearby: dict[str, Any] = {name: _nearby(file) for name, file in self._files.items()}
        return replace(self.options, **nearby).command_line(_nearby(self.path))

    def with_options(self, **changes: Any) -> "Source":
        """The same file, read otherwise. Raises InputError if the options do not go together."""
        return replace(self, options=replace(self.options, **changes))

    def open(self, watcher: Watcher | None = None) -> Problem | Result:
        """What the file holds. A result whose problem is adjusted is only that problem."""
        found = open_with(self.path, self.options, watcher)
        problem = problem_of(found)
        adjusted = self.adjust(problem)
        if self.options.direction not in (None, adjusted.direction):  # as the flag does both
            adjusted = replace(adjusted, direction=cast(Direction, self.options.direction))
        if self.options.today not in (None, adjusted.today):
            adjusted = replace(adjusted, today=self.options.today)
        return found if adjusted is problem or adjusted == problem else adjusted


@dataclass(frozen=True)
class RandomNetwork:
    """The thesis's kind of random problem."""

    nodes: int
    problem_seed: int
    tariff: str

    def open(self) -> Problem:
        """The problem."""
        return generate(self.nodes, seed=self.problem_seed, tariff=self.tariff)


Origin = Source | RandomNetwork


def _nearby(path: Path) -> str:
    inside = path.absolute().is_relative_to(Path.cwd())
    text = os.path.relpath(path) if inside else str(path)
    return os.path.join(os.curdir, text) if text.startswith("-") else text
