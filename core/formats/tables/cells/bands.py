"""Distance bands that are written in one cell: `0-50 km`, `up to 50`, `200+`."""

import re
from functools import lru_cache
from typing import NamedTuple

from trunkline.core.errors import InputError
from trunkline.core.formats.tables.cells.values import name_key

_NUMBER = r"\d[\d.,]*"
_UNITS = r"(?:kms?|mi|miles?|kilomet\w+)"
_UNIT = r" ?(?P<unit>(?!and\b|or\b)[a-z]*)"
_ABOVE = r"(?:(?P<above>>|over|above|beyond|(?:more|greater|longer) than)|>=|\u2265|from|between)"
_BELOW = (
    r"(?:(?P<below><|under|below|(?:less|shorter) than)"
    r"|(?P<upto><=|\u2264|up ?to(?: and including)?|max\.?))"
)
_LOW, _HIGH = rf"(?P<low>{_NUMBER})", rf"(?P<high>{_NUMBER})"
_TO = r"(?:-|\u2013|\u2014|to|\.\.|and|but|&|, |(?=[<\u2264u]))"
_FORMS = [
    re.compile(form)
    for form in (
        rf"{_ABOVE}? ?{_LOW} ?{_UNITS}? ?{_TO} ?{_BELOW}? ?{_HIGH}{_UNIT}",
        rf"{_LOW} ?(?:(?P<above><)|<=|\u2264) ?(?:[dx]|km) ?{_BELOW} ?{_HIGH}{_UNIT}",
        rf"{_BELOW} ?{_HIGH}{_UNIT}",
        rf"{_HIGH}{_UNIT} ?(?P<upto>(?:or|and) (?:less|under|below))",
        rf"{_ABOVE} ?{_LOW}{_UNIT}",
        rf"{_LOW} ?\+{_UNIT}",
        rf"{_LOW}{_UNIT} ?(?:\+|plus|(?:and|or|&) (?:over|more|above))",
    )
]


class Band(NamedTuple):
    """A band's ends and unit, each blank if it is not given.

    It may say that it starts `above` its low end, and that it stops `below` or goes `up_to` its
    high one.
    """

    low: str = ""
    high: str = ""
    unit: str = ""
    above: bool = False
    below: bool = False
    up_to: bool = False


def looks_like_band(text: str) -> bool:
    """Whether a cell is a range of numbers."""
    return len(text) < 60 and any(form.fullmatch(_range_in(text)) for form in _FORMS)


def _range_in(text: str) -> str:
    """A band may have a name, as in "Metro (0-25 km)"."""
    named = re.fullmatch(r"[^(]+\((.*\d.*)\)|[^:]+: (.*\d.*)", text)
    return name_key(named[1] or named[2] if named else text)


@lru_cache(maxsize=8192)
def band_in(heading: str) -> str:
    """The band of distances in a heading such as "MRC 0-50 km", if it has one."""
    found = (form.search(heading[:100].casefold()) for form in _FORMS)
    return next((band[0] for band in found if band and re.fullmatch(_UNITS, band["unit"])), "")


def split_band(text: str) -> Band:
    """The band that a cell gives."""
    if text.casefold() in ("", "-", "any", "all"):
        return Band()
    for form in _FORMS:
        if found := form.fullmatch(_range_in(text[:60])):
            parts = found.groupdict("")
            signs = (bool(parts.get(sign)) for sign in ("above", "below", "upto"))
            return Band(parts.get("low", ""), parts.get("high", ""), parts["unit"], *signs)
    raise InputError(f"band '{text[:40]}' is not a range such as 50-200 km")
