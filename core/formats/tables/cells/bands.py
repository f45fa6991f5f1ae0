"""Distance bands that are written in one cell: `0-50 km`, `up to 50`, `200+`."""

import re

from trunkline.core.errors import InputError

_NUMBER = r"\d[\d.,]*"
_UNIT = r" ?(?P<unit>[a-z]*)"
_TO = r"(?:-|\u2013|to|\.\.) ?<?"
_FORMS = [
    re.compile(form)
    for form in (
        rf">? ?(?P<low>{_NUMBER}) ?(?:km|mi)? ?{_TO} ?(?P<high>{_NUMBER}){_UNIT}",
        rf"(?:<=?|\u2264|up to|under|below) ?(?P<high>{_NUMBER}){_UNIT}",
        rf"(?:>=?|\u2265|over|above|from) ?(?P<low>{_NUMBER}){_UNIT}",
        rf"(?P<low>{_NUMBER}) ?\+{_UNIT}",
        rf"(?P<low>{_NUMBER}){_UNIT} ?(?:\+|and over|or more)",
    )
]


def looks_like_band(text: str) -> bool:
    """Whether a cell is a range of numbers."""
    return len(text) < 60 and any(form.fullmatch(text.casefold()) for form in _FORMS)


def split_band(text: str) -> tuple[str, str, str]:
    """A band's start, end and unit. Each is blank if the cell does not give it."""
    if text.casefold() in ("", "-", "any", "all"):
        return "", "", ""
    for form in _FORMS:
        if found := form.fullmatch(text[:60].casefold()):
            parts = found.groupdict()
            return parts.get("low", ""), parts.get("high", ""), parts["unit"]
    raise InputError(f"band '{text[:40]}' is not a range such as 50-200 km")
