"""The TOML file in which the choices for reading a file or folder are kept beside it.

It has a key for each field of ReadOptions that is set, so a new option is saved without a change
here.
"""

import json
import os
import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import Field, dataclass, field, fields
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from trunkline.core.errors import InputError
from trunkline.core.formats.options import ReadOptions
from trunkline.core.formats.source import Reading, blaming, decode, read_bytes
from trunkline.core.pricing.builtin import TARIFFS
from trunkline.core.support.text import nearest, plain
from trunkline.core.tariff import Tariff

FORMAT = 1
NAME = "trunkline.toml"

NOT_SAVED = ("direction", "protect", "today", "metric_rule", "no_choices")
"""These belong to one run, and say nothing of the file."""
SAVED = {each.name: each for each in fields(ReadOptions) if each.name not in NOT_SAVED}
PATHS = tuple(name for name, each in SAVED.items() if "PathLike" in str(each.type))

_OWN_KEYS: dict[str, Any] = {"format": 0, "made_for": "", "also_for": (), "headings": {}}
_ALSO_FOR = re.compile(r"^ *also_for *= *\[.*?\] *(#.*)?$", re.MULTILINE | re.DOTALL)
_FORMS = {dict: "a table of texts", tuple: "a list of texts", bool: "true or false"}


@dataclass(frozen=True)
class Choices:
    """What a choices file at `path` holds.

    `made_for` is the kind of file that was read, and `headings` has the heading that stood over
    each chosen column. `also_for` has patterns for the names of other files that it serves.
    """

    path: Path
    options: ReadOptions
    made_for: str = ""
    headings: Mapping[str, str] = field(default_factory=dict)
    also_for: tuple[str, ...] = ()


def own_path(source: Path) -> Path:
    """Where the choices for a file or folder go: beside the one, and inside the other."""
    return source / NAME if os.path.isdir(source) else source.parent / f"{source.name}.{NAME}"


def is_choices(data: bytes) -> bool:
    """Whether a file begins as saved choices do, whatever it is called."""
    return bool(re.match(rb"(#.*\n|\s)*format *= *\d+\s+made_for *=", data[:2000]))


def find_choices(source: Path) -> Path | None:
    """The source's own choices file, or else a neighbour's that names it under `also_for`."""
    if os.path.lexists(own := own_path(source)):
        return own
    if not os.path.isfile(source) or source.name.endswith(NAME):
        return None
    found = [
        path
        for path in sorted(source.parent.glob(f"*.{NAME}"))
        if any(fnmatchcase(source.name, pattern) for pattern in patterns_in(path))
    ]
    if found[1:]:
        raise InputError(f"{source}: both {found[0]} and {found[1]} have it under also_for")
    return found[0] if found else None


def patterns_in(path: Path) -> tuple[str, ...]:
    """A file's `also_for`, read apart, so that damage elsewhere stops only the files it serves."""
    try:
        line = _ALSO_FOR.search(_text(path))
    except InputError:
        return ()
    names = line[0].partition("#")[0] if line else ""
    return tuple(name for _, name in re.findall(r"""(["'])(.*?)\1""", names))


def _text(path: Path) -> str:
    if not path.is_file():
        raise InputError(f"{path}: cannot be read: it is not an ordinary file")
    return decode(read_bytes(path), str(path), Reading())


def read_choices(path: Path) -> Choices:
    """The choices in a file, with its paths made to start from the present folder."""
    text = _text(path)
    with blaming(path):
        try:
            data = tomllib.loads(text)
        except (ValueError, RecursionError) as error:
            raise InputError(f"these saved choices are damaged: {error}") from None
        _check_format(data.get("format"))
        given = {key: _checked(key, value) for key, value in data.items() if key != "format"}
        own = {key: given.pop(key) for key in _OWN_KEYS if key in given}
        for name in given.keys() & PATHS:
            if not _is_built_in(name, given[name]):
                given[name] = _found_from(path.parent, given[name], name)
        return Choices(path, ReadOptions(**given), **own)


def _check_format(number: object) -> None:
    if type(number) is not int or number < 1:
        raise InputError(f"saved choices must begin with: format = {FORMAT}")
    if number > FORMAT:
        raise InputError(
            f"these choices are in format {number}, and this release reads up to {FORMAT}; "
            "upgrade Trunkline"
        )


def _default(option: Field[Any]) -> object:
    return option.default_factory() if callable(option.default_factory) else option.default


def _checked(key: str, value: Any) -> Any:
    """A value in the form of its field's default."""
    known = _OWN_KEYS | {name: _default(option) for name, option in SAVED.items()}
    if key in NOT_SAVED:
        raise InputError(f"'{key}' belongs to one run, and is not saved; give it as a flag")
    if key not in known:
        raise InputError(f"there is no choice '{key}'{nearest(key, known)}")
    form = type(known[key])
    if form is dict and isinstance(value, dict):
        pairs = dict(_flattened(value))
        if all(type(text) in (str, int) for text in pairs.values()):
            return {name.casefold(): str(text) for name, text in pairs.items()}
    elif form is tuple and isinstance(value, list) and all(type(text) is str for text in value):
        return tuple(value)
    elif (form is bool and isinstance(value, bool)) or (form not in _FORMS and type(value) is str):
        return value
    elif key in SAVED and "float" in str(SAVED[key].type) and type(value) in (int, float):
        return float(value)
    raise InputError(f"'{key}' must be {_FORMS.get(form, 'a text in quotes')}")


def _flattened(table: Mapping[str, Any], start: str = "") -> Iterator[tuple[str, Any]]:
    """To TOML, `demands.from` without quotes is a table within the table."""
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{start}{key}.")
        else:
            yield start + key, value


def _is_built_in(name: str, value: object) -> bool:
    return name == "tariff" and str(value) in TARIFFS


def _found_from(folder: Path, relative: str, name: str) -> str:
    path = os.path.join(folder, relative) if folder.parts else relative
    if not os.path.exists(path):
        raise InputError(f"{name} names {path}, which is not there")
    return path


def _relative(path: Path, folder: Path) -> str:
    """The file's own name is kept, since it may be a link to the latest export."""
    real = Path(os.path.realpath(path.parent), path.name)
    try:
        text = Path(os.path.relpath(real, os.path.realpath(folder))).as_posix()
    except ValueError:  # on another drive
        return real.as_posix()
    return f"./{text}" if text in TARIFFS else text


def choices_text(choices: Choices) -> str:
    """The content of a choices file."""
    values: dict[str, Any] = {}
    for name, option in SAVED.items():
        value = getattr(choices.options, name)
        if isinstance(value, Tariff):
            raise InputError("a price list can be saved as a choice only by its name or its file")
        if value != _default(option):
            is_path = name in PATHS and not _is_built_in(name, value)
            values[name] = _relative(Path(value), choices.path.parent) if is_path else value
    tables = {name: value for name, value in values.items() if isinstance(value, Mapping)}
    lines = [
        "# How Trunkline reads the file or folder that this one stands with. A choice means what",
        "# its flag does, and a flag that is given wins. Paths start from this file's folder.",
        f"format = {FORMAT}",
        f"made_for = {_toml(choices.made_for)}",
    ]
    if choices.path.name != NAME:
        lines.append(f'also_for = {_toml(choices.also_for)}  # more files here, as "export-*.csv"')
    lines += ["", *(f"{k} = {_toml(value)}" for k, value in values.items() if k not in tables)]
    for name, table in tables.items():
        lines += ["", f"[{name}]", *_pairs(table)]
    if choices.headings:
        lines += ["", "# Reading stops if a chosen column no longer has this heading."]
        lines += ["[headings]", *_pairs(choices.headings)]
    return re.sub("\n{3,}", "\n\n", "\n".join(lines)) + "\n"


def _pairs(table: Mapping[str, str]) -> list[str]:
    return [f"{_toml(key)} = {_toml(value)}" for key, value in table.items()]


def _toml(value: object) -> str:
    """TOML spells texts, numbers and lists as JSON does, but for one more control character."""
    value = plain(value) if isinstance(value, float) else value
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
