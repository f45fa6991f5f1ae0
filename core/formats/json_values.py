"""Values in JSON, each checked for its type, so that nothing is guessed from a wrong one."""

import json
import sys
from collections import Counter
from collections.abc import Callable, Collection, Mapping
from datetime import date
from typing import Any, TypeVar

from trunkline.core.errors import InputError
from trunkline.core.support.text import nearest

Value = TypeVar("Value")
Data = dict[str, Any]
Read = Callable[[Any], Any]
"""Gives the value that some JSON stands for, or raises InputError."""


class Section(Data):
    """An item of a list that is too long for one line."""


def dumps(data: object, indent: str = "") -> str:
    """JSON with one record to a line."""
    inner = indent + " "
    if isinstance(data, dict) and (len(indent) < 2 or isinstance(data, Section)) and data:
        lines = (f"{inner}{json.dumps(key)}: {dumps(value, inner)}" for key, value in data.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}" + ("" if indent else "\n")
    if isinstance(data, list) and data and isinstance(data[0], dict):
        items = (dumps(k, inner) if isinstance(k, Section) else json.dumps(k) for k in data)
        return "[\n" + ",\n".join(inner + item for item in items) + f"\n{indent}]"
    return json.dumps(data)


def wrong(wanted: str, value: object) -> InputError:
    """The error for a value of another type."""
    found = "an object" if isinstance(value, dict) else json.dumps(value)
    return InputError(f"must be {wanted}, not {'a list' if isinstance(value, list) else found:.40}")


def placed(place: str, error: InputError) -> InputError:
    """The error with a key or a position before it."""
    return InputError(f"{place}{'' if str(error).startswith('[') else ': '}{error}")


def text(value: object) -> str:
    """A string that can be written out again."""
    if type(value) is not str:
        raise wrong("text in quotes", value)
    return value if value.isascii() else value.encode("utf-8", "replace").decode()


def number(value: Any) -> float:
    """A finite number. True is none, though Python would count it."""
    if type(value) not in (int, float) or not abs(value) <= sys.float_info.max:
        raise wrong("a number", value)
    return float(value)


def whole(value: Any) -> int:
    """A whole number."""
    if type(value) not in (int, float) or value % 1 or abs(value) > sys.float_info.max:
        raise wrong("a whole number", value)
    return int(value)


def flag(value: object) -> bool:
    """True or false. A program that gave 1 or 0 for a flag had that saved, so those count too."""
    if value not in (True, False):
        raise wrong("true or false", value)
    return bool(value)


def day(value: object) -> date:
    """A date, written year first."""
    try:
        return date.fromisoformat(text(value))
    except ValueError:
        raise wrong('a date such as "2027-01-31"', value) from None


def one_of(*choices: str) -> Read:
    """Reads one of these words."""

    def read(value: object) -> object:
        if value not in choices:
            raise wrong(" or ".join(map(json.dumps, choices)), value)
        return value

    return read


def optional(read: Read, default: object = None) -> Read:
    """Reads null too."""
    return lambda value: default if value is None else read(value)


def as_list(value: object) -> list[Any]:
    """A list of anything."""
    if type(value) is not list:
        raise wrong("a list", value)
    return value


def as_object(value: object) -> Data:
    """An object with any keys."""
    if type(value) is not dict:
        raise wrong("an object", value)
    return value


def list_of(read: Read) -> Read:
    """Reads a list as a tuple."""

    def read_all(values: object) -> tuple[Any, ...]:
        items, found = as_list(values), []
        try:
            for item in items:
                found.append(read(item))
        except InputError as error:
            raise placed(f"[{len(found)}]", error) from None
        return tuple(found)

    return read_all


def object_of(readers: Mapping[str, Read], others: Read = lambda value: value) -> Read:
    """Reads an object's values, each by the reader for its key."""

    def read_all(data: object) -> Data:
        items, found = as_object(data).items(), {}
        try:
            for key, value in items:
                found[key] = readers.get(key, others)(value)
        except InputError as error:
            raise placed(key, error) from None
        return found

    return read_all


def take(data: Data, key: str, read: Callable[[Any], Value]) -> Value:
    """The value of a key that must be there."""
    if key not in data:
        raise InputError(f"'{key}' is missing")
    try:
        return read(data[key])
    except InputError as error:
        raise placed(key, error) from None


def check_keys(keys: Collection[str], known: Collection[str]) -> None:
    """Refuse a key that would be ignored, since it is most likely a misspelt rule."""
    for key in (key for key in keys if key not in known):
        hint = nearest(key, known) or f"; the keys here are {', '.join(known)}"
        raise InputError(f"unknown key '{key:.60}'{hint}")


def without_repeats(pairs: list[tuple[str, Any]]) -> Data:
    """An object as the parser found it. JSON does not say which of two values for a key counts."""
    data = dict(pairs)
    if len(data) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        start = json.dumps(dict(pairs[:3]))
        raise InputError(f"the key '{key:.60}' is given twice, in the object {start:.60}")
    return data
