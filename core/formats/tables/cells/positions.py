"""Coordinates as people write them: degrees with compass letters, and both in one cell."""

import re

from trunkline.core.errors import InputError
from trunkline.core.formats.source import strict_number
from trunkline.core.formats.tables.cells.numbers import read_number
from trunkline.core.formats.tables.sheet import Numeric

_PART = r"\d+(?:[.,]\d+)?"
_DEGREES = re.compile(
    rf"(?P<before>[NSEW])? ?(?P<sign>[-+\u2212])?(?P<degrees>{_PART}) ?"
    rf"(?:[°º:] ?(?:(?P<minutes>{_PART}) ?['\u2032\u2019:]? ?"
    rf"(?:(?P<seconds>{_PART}) ?(?:[\"\u2033\u201d]|'')? ?)?)?)?(?P<after>[NSEW])?"
)
_WELL_KNOWN = re.compile(r"(?:SRID=4326;)?POINT ?Z? ?\( ?(\S+) +(\S+)(?: \S+)? ?\)", re.I)
_SEPARATORS = (
    r"\s*[;/|]\s*",
    r",\s+",
    r"\s*,\s*",
    r"(?<=[NSEW])\s*(?=\d)",
    r"\s+(?=[NSEW])",
    r"\s+",
)
_COMPASS = {"latitude": "NS", "longitude": "EW"}
LIMITS = {"latitude": 90, "longitude": 180}


def read_degrees(text: str, what: str) -> float | None:
    """A latitude or longitude, in decimals or in degrees, minutes and seconds."""
    if not text:
        return None
    value = signed_number(text, what)
    if (letter := _letter(text)) and letter not in _COMPASS[what]:
        raise InputError(f"{what} '{text}' cannot be {letter}; are the two columns swapped?")
    if abs(value) > LIMITS[what]:
        raise InputError(f"{what} {text} is outside -{LIMITS[what]} to {LIMITS[what]}")
    return value


def signed_number(text: str, what: str) -> float:
    """One coordinate. It has no thousands, so any mark in it is a decimal mark."""
    if isinstance(text, Numeric):
        return strict_number(repr(text.value), what, signed=True)
    if not (found := _DEGREES.fullmatch(text)):
        return read_number(text, what, "," if "," in text else ".", signed=True)
    parts = (found[name] or "0" for name in ("degrees", "minutes", "seconds"))
    degrees, minutes, seconds = (strict_number(part.replace(",", "."), what) for part in parts)
    if max(minutes, seconds) >= 60:
        raise InputError(f"{what} '{text}' has 60 or more minutes or seconds")
    is_negative = found["sign"] in ("-", "\u2212") or _letter(text) in ("S", "W")
    return (degrees + minutes / 60 + seconds / 3600) * (-1 if is_negative else 1) + 0.0


def _letter(text: str) -> str:
    found = _DEGREES.fullmatch(text)
    return (found["before"] or found["after"] or "") if found else ""


def split_position(text: str) -> tuple[str, str, bool] | None:
    """The two coordinates in a cell, and whether the cell itself shows that latitude is first.

    Where it shows the order, they come back as latitude and longitude.
    """
    if len(text) > 100:
        return None
    if found := _WELL_KNOWN.fullmatch(text):
        return found[2], found[1], True
    for separator in _SEPARATORS:
        parts = re.split(separator, text.removeprefix("geo:").strip("()[] "))
        if len(parts) == 2 and all(map(_DEGREES.fullmatch, parts)):
            first, second = map(_letter, parts)
            if first in ("E", "W") or second in ("N", "S"):
                parts.reverse()
            return parts[0], parts[1], bool(first or second)
    return None


def looks_like_position(text: str) -> bool:
    """Whether a cell holds two coordinates. "1,5" and "12 500" are each one number."""
    return bool(split_position(text)) and not re.fullmatch(
        r"-?\d+[, ]\d+|\d+/\d+|\d+,\d+\.\d+", text
    )
