"""What a user can tell the reader about a file."""

import os
import shlex
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Literal

from trunkline.core.columns import TABLES
from trunkline.core.errors import InputError
from trunkline.core.support.text import nearest, plain
from trunkline.core.tariff import Tariff

PathLike = str | os.PathLike[str]
DecimalMark = Literal["point", "comma"]

SEPARATE_TABLES = ("sites", "links", "demands")
_VALUES: tuple[str, ...] = ("model", "tariff", "encoding", "decimal", *SEPARATE_TABLES, "gravity")
_VALUES += ("direction", "today")
_PAIRS = {"tables": "--table", "columns": "--column", "units": "--unit"}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """How to read a problem. Each field is the command-line flag of the same name.

    `model` is an SNDlib model file. `tariff` replaces the price list: a built-in name, a file or a
    Tariff. `sites`, `links` and `demands` take that table from another file. `gravity` makes that
    much traffic between all pairs. `tables` maps a table to the sheet that holds it, `columns` maps
    "TABLE.COLUMN" to a heading or a column's number, and `units` maps it to a unit.

    `direction` and `protect` are what the problem will be solved with, which a matrix and an SNDlib
    network need to know. Dated rows are read as of `today`. These do not replace a saved problem's
    own.
    """

    model: PathLike | None = None
    tariff: PathLike | Tariff | None = None
    encoding: str | None = None
    decimal: DecimalMark | None = None
    sites: PathLike | None = None
    links: PathLike | None = None
    demands: PathLike | None = None
    gravity: float | str | None = None
    tables: Mapping[str, str] = field(default_factory=dict)
    columns: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    direction: str | None = None
    protect: bool = False
    today: date | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, "point", "comma"):
            raise InputError(f"decimal must be 'point' or 'comma', not {self.decimal!r}")
        if self.gravity is not None and self.demands is not None:
            raise InputError("--gravity makes the demands, so it cannot go with --demands")
        for table in self.tables:
            _check_known("--table", "table", table, TABLES)
        for flag, keys in (("--column", self.columns), ("--unit", self.units)):
            for key in keys:
                table, _, column = key.partition(".")
                _check_known(f"{flag} {key}", "table", table, TABLES)
                _check_known(f"{flag} {key}", f"{table} column", column, TABLES[table].by_name)
                if flag == "--unit" and not TABLES[table][column].is_number:
                    raise InputError(f"--unit {key}: that column does not hold amounts")

    @property
    def changes_problem(self) -> bool:
        """Whether it says anything of prices or tables."""
        others = (getattr(self, name) for name in ("tariff", *SEPARATE_TABLES, "gravity"))
        return any(x is not None for x in others) or any(getattr(self, name) for name in _PAIRS)

    def arguments(self) -> list[str]:
        """The flags that say the same."""
        words = []
        for name in _VALUES:
            if (value := getattr(self, name)) is not None:
                value = value.name if isinstance(value, Tariff) else value
                words += [f"--{name}", str(plain(value) if isinstance(value, float) else value)]
        for name, flag in _PAIRS.items():
            for key, value in getattr(self, name).items():
                words += [flag, f"{key}={value}"]
        return words + ["--protect"] * self.protect

    def command_line(self, path: PathLike, command: str = "solve") -> str:
        """The shell command that reads `path` in this way."""
        return shlex.join(filter(None, ["trunkline", command, str(path), *self.arguments()]))


def _check_known(flag: str, what: str, name: str, known: Iterable[str]) -> None:
    if name not in known:
        hint = nearest(name, known) or f"; choose from {', '.join(known)}"
        raise InputError(f"{flag}: there is no {what} '{name}'{hint}")
