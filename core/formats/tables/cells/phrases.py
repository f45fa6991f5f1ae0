"""Finding a term or a speed among other words, as in `MRC 36 mo` and `10G wave`."""

import re
from typing import NamedTuple

from trunkline.core.formats.tables.vocabulary import ROUTE

USUAL_TERMS = ("12", "24", "36", "48", "60", "84")
_COUNTS = {"one": 1, "two": 2, "three": 3, "four": 4, "five": 5, "seven": 7, "ten": 10}
_USUAL = "|".join(USUAL_TERMS)
_NOT_A_RATE = r"(?<!per )(?<!/)(?<!/ )"
_TERM = re.compile(
    rf"(?i){_NOT_A_RATE}(?<![\d.,])(?P<count>\d{{1,3}}(?:\.\d)?|\b(?:{'|'.join(_COUNTS)}))[ _-]?"
    r"(?:(?P<years>years?|yrs?|y|jahre?|ans?)|months?|mo?n?ths?|mos?|monate?|mois)(?![^\W_])"
)
_SHORT_TERM = re.compile(rf"(?i){_NOT_A_RATE}(?<![\d.,])({_USUAL})(?: ?m\b|\W*$)|\bt({_USUAL})\b")
_SPEED = re.compile(
    r"(?i)(?<!per )(?<![\w.,/$€£])(?:\d+ ?x ?)?(?P<number>\d+(?:[.,]\d+)?)[ -]?(?P<prefix>[kmgt])"
    r"(?:ilo|ega?|iga?|era)?(?:b(?:its?)?(?:ps|/s)?)?e?(?:base\S*)?(?![^\W_])"
    r"|\b(?P<standard>(?:stm|oc)-? ?\d{1,3}c?|ds-?[13]|[et][13])\b"
)
_ETHERNETS = {
    r"fast ?e(thernet)?|fe|100 ?base\S*": "100M",
    r"gig ?e|gb?e|gigabit( ethernet)?|1000 ?base\S*": "1G",
}


class Found(NamedTuple):
    """What was found, as a plain cell would have it, and the text without it."""

    cell: str
    rest: str


def _without(match: re.Match[str]) -> str:
    return f"{match.string[: match.start()]} {match.string[match.end() :]}".strip()


def term_in(text: str, *, short: bool = False) -> Found:
    """The one term that a text names. If it may be `short`, "36m" and a last "36" are terms."""
    text = " ".join(text[:200].split())
    terms = list(_TERM.finditer(text))
    if len(terms) == 1:
        count = terms[0]["count"].casefold()
        months = (_COUNTS.get(count) or float(count)) * (12 if terms[0]["years"] else 1)
        return Found(f"{months:g} months", _without(terms[0]))
    if short and not terms and (found := _SHORT_TERM.search(text)):
        return Found(f"{found[1] or found[2]} months", _without(found))
    return Found("", text)


def ends_in(text: str) -> tuple[str, str] | None:
    """The two sites of a route such as "Ash - Elm"."""
    for parts in (ROUTE.split(text), re.split("[-/\u2013]", text)):
        if len(parts) == 2 and all(map(str.strip, parts)):
            return parts[0].strip(), parts[1].strip()
    return None


def speed_in(text: str) -> Found:
    """The one speed that a text names."""
    text = " ".join(text[:200].split())
    for spelling, speed in _ETHERNETS.items():
        if re.fullmatch(spelling, text, re.IGNORECASE):
            return Found(speed, "")
    speeds = list(_SPEED.finditer(text))
    if len(speeds) != 1 or re.match(r"(?i)\d+ ?x", speeds[0][0]):
        return Found("", text)
    found = speeds[0]
    return Found(found["standard"] or found["number"] + found["prefix"].upper(), _without(found))
