"""What a user can tell the reader about a file."""

import os
import re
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
_VALUES += ("percentile", "direction", "metric_rule", "today")
_PAIRS = {"tables": "--table", "columns": "--column", "units": "--unit"}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """How to read a problem. Each field is the command-line flag of the same name.

    `model` is an SNDlib model file. `tariff` replaces the price list: a built-in name, a file or a
    Tariff. `sites`, `links` and `demands` take that table from another file. `gravity` makes that
    much traffic between all pairs. `tables` maps a table to the sheet that holds it, `columns` maps
    "TABLE.COLUMN" to a heading or a column's number, and `units` maps it to a unit. `ignore`
    lists what to leave out: "TABLE.HEADING", or a whole sheet or file. A sheet's name may stand for
    TABLE in all three. `no_choices` leaves aside the choices that are saved beside the file.
    `percentile` takes that of each pair's samples, in place of its peak.

    `direction` and `protect` are what the problem will be solved with, which a matrix and an SNDlib
    network need to know. Dated rows are read as of `today`, and demands are estimated from counters
    under `metric_rule`. These do not replace a saved problem's own.
    """

    model: PathLike | None = None
    tariff: PathLike | Tariff | None = None
    encoding: str | None = None
    decimal: DecimalMark | None = None
    sites: PathLike | None = None
    links: PathLike | None = None
    demands: PathLike | None = None
    gravity: float | str | None = None
    percentile: float | None = None
    tables: Mapping[str, str] = field(default_factory=dict)
    columns: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    direction: str | None = None
    protect: bool = False
    today: date | None = None
    ignore: tuple[str, ...] = ()
    no_choices: bool = False
    metric_rule: str | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, "point", "comma"):
            raise InputError(f"decimal must be 'point' or 'comma', not {self.decimal!r}")
        if self.gravity is not None and self.demands is not None:
            raise InputError("--gravity makes the demands, so it cannot go with --demands")
        if self.percentile is not None:
            object.__setattr__(self, "percentile", read_percentile(self.percentile))
        if isinstance(self.ignore, str):
            raise InputError(f"ignore must be a list, such as [{self.ignore!r}]")
        object.__setattr__(self, "ignore", tuple(self.ignore))
        for table in self.tables:
            _check_known("--table", "table", table, TABLES)
        for flag, keys in (("--column", self.columns), ("--unit", self.units)):
            for key in keys:
                _check_key(flag, key)

    @property
    def changes_problem(self) -> bool:
        """Whether it says anything of prices or tables."""
        others = (
            getattr(self, name) for name in ("tariff", *SEPARATE_TABLES, "gravity", "percentile")
        )
        choices = (getattr(self, name) for name in (*_PAIRS, "ignore"))
        return any(x is not None for x in others) or any(choices)

    def arguments(self) -> list[str]:
        """The flags that say the same."""
        words = []
        for name in _VALUES:
            if (value := getattr(self, name)) is not None:
                value = value.name if isinstance(value, Tariff) else value
                shown = plain(value) if isinstance(value, float) else value
                words += [f"--{name.replace('_', '-')}", str(shown)]
        for name, flag in _PAIRS.items():
            for key, value in getattr(self, name).items():
                words += [flag, f"{key}={value}"]
        for entry in self.ignore:
            words += ["--ignore", entry]
        return words + ["--protect"] * self.protect + ["--no-choices"] * self.no_choices

    def command_line(self, path: PathLike, command: str = "solve") -> str:
        """The shell command that reads `path` in this way."""
        return shlex.join(filter(None, ["trunkline", command, str(path), *self.arguments()]))


def read_percentile(given: float | str) -> float:
    """A flag or a form gives it as text, such as "95" or "95th"."""
    number = re.fullmatch(r"p?(\d+(?:\.\d+)?) ?(?:%|th)?", str(given).strip())
    if not number or not 1 <= float(number[1]) <= 100:
        raise InputError(f"--percentile must be from 1 to 100, such as 95, not {given}")
    return float(number[1])


def _check_key(flag: str, key: str) -> None:
    """What is not a table is taken for a sheet, which is looked for when the file is read."""
    where, _, name = key.rpartition(".")
    if not where:
        raise InputError(f"{flag} {key}: name the table and the column, as in demands.traffic")
    kinds = [TABLES[where]] if where in TABLES else TABLES.values()
    columns = {column.name: column for kind in kinds for column in kind.columns}
    _check_known(f"{flag} {key}", f"{where} column", name, columns)
    if flag == "--unit" and not (columns[name].is_number or columns[name].kind == "date"):
        raise InputError(f"--unit {key}: that column does not hold amounts")


def _check_known(flag: str, what: str, name: str, known: Iterable[str]) -> None:
    if name not in known:
        hint = nearest(name, known) or f"; choose from {', '.join(known)}"
        raise InputError(f"{flag}: there is no {what} '{name}'{hint}")
