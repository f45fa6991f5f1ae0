"""What the heading of a charge says: when it is paid, for what, and on which terms."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from trunkline.core.columns import TABLES
from trunkline.core.formats.tables import vocabulary as words
from trunkline.core.formats.tables.cells.bands import band_in
from trunkline.core.formats.tables.cells.metric_headings import speaks_of_a_metric
from trunkline.core.formats.tables.cells.phrases import speed_in, term_in
from trunkline.core.formats.tables.cells.quantities import Token, Unit, read_unit, tokens
from trunkline.core.formats.tables.vocabulary import phrase

RENT = {"circuits": "fixed_cost", "quotes": "monthly", "existing": "monthly"}
"""The tables of prices, and the column of each that holds the monthly price."""
RECURRING = ("monthly", "fixed_cost", "distance_cost", "capacity_cost")
CHARGES = (*RECURRING, "one_off", "minimum", "contract_value")

_SYNONYMS = {
    role: {
        spelling: column.name
        for column in TABLES[role].columns
        if column.name in CHARGES
        for spelling in (column.name.replace("_", ""), *column.synonyms.split())
    }
    for role in RENT
}
_ITEMS = words.ITEMS | words.ONE_OFF_ITEMS
_SAYS_WHEN = words.RECURRING | words.ONE_OFF | words.ONE_OFF_ITEMS
_PLAIN = words.PRICE.union(
    *(words.WEAK_PRICE, words.RECURRING, words.ONE_OFF, words.TOTALS, words.MINIMUM),
    *(words.BEFORE_DISCOUNT, words.AFTER_DISCOUNT, words.FILLERS),
)

Key = frozenset[tuple[str, str]]
"""What a charge is for, as the cells of a plain row: its term, capacity, band or carrier."""


@dataclass(frozen=True)
class Charge:
    """A column of money, which counts towards the table's `column`.

    Charges for different `item`s add up, and those for the same one say the same. The `label` is
    what was not understood, which may be a carrier. `measured` is the part of the heading that may
    give a unit. A heading that is not `sure` to be of money may be of something else.
    """

    column: str
    measured: str
    key: Key = frozenset()
    item: str = ""
    label: str = ""
    is_total: bool = False
    sure: bool = True

    @property
    def recurs(self) -> bool:
        """Whether it is part of the monthly price."""
        return self.column in RECURRING

    def says(self, these: frozenset[str]) -> bool:
        """Whether its heading has any of these words."""
        return any(token.word in these for token in tokens(self.measured))

    def of_carrier(self) -> "Charge":
        """The same, with its label taken for a carrier's name."""
        measured = self.measured.replace(self.label, " ")
        return replace(self, key=self.key | {("carrier", self.label)}, label="", measured=measured)


@lru_cache(maxsize=8192)
def charge_in(role: str, heading: str, *, sized: bool = True) -> Charge | None:
    """The charge that a heading names. Unless the rows are `sized`, it may name a speed."""
    if speaks_of_a_metric(heading):
        return None
    charge = _by_its_words(role, heading, sized)
    column = _SYNONYMS[role].get(phrase(heading).replace(" ", ""))
    if column and (charge is None or charge.label):  # as in "fixed" and "costperkm"
        return Charge(column, heading)
    return charge


def _by_its_words(role: str, heading: str, sized: bool) -> Charge | None:
    said = phrase(heading)
    if words.OTHER_MONEY.search(said) or words.LIKE_A_CHARGE.fullmatch(said) or "%" in heading:
        return None
    if role != "existing" and words.TODAYS_PRICE.search(said):
        return None
    key, rest = _key_in(heading.replace("_", " "), role, sized)
    found = {token.word for token in tokens(rest)}
    unit = read_unit(rest, "monthly", heading=True)
    sure = bool(unit.currency or found & (words.PRICE | words.RECURRING | words.ONE_OFF))
    is_rate = "per" in found and bool(unit.length or unit.speed or unit.period or unit.per_end)
    hints = words.WEAK_PRICE | words.ONE_OFF_ITEMS
    if found & words.NO_CHARGE or not (sure or is_rate or key or found & hints or said == "set up"):
        return None
    if "months" in found and not is_rate and not sure:
        return None  # "Install (months)" is a lead time
    if speed_in(rest).cell or (
        unit.speed and not (unit.currency or is_rate or found & words.PRICE)
    ):
        return None  # a second speed for the row, or a line's rate
    if found & words.BOUGHT_OR_RENTED and not (unit.period or found & _SAYS_WHEN):
        return None
    label = _label(rest)
    items = {word for word in found & _ITEMS if len(word) > 1 or not label}
    if covers := words.WITH_A_PART.search(said):
        items, label = {"total"} if covers["with"] else items - set(covers[0].split()), ""
    if key and not (sure or is_rate) and label:
        return None
    return Charge(
        "contract_value" if words.WHOLE_TERM.search(said) else _column(role, rest, found, unit),
        rest,
        key,
        item=" ".join(sorted(items)),
        label=label,
        is_total=bool(found & words.TOTALS),
        sure=sure or is_rate,
    )


def _key_in(heading: str, role: str, sized: bool) -> tuple[Key, str]:
    """The term, speed and band in a heading, and the rest of it."""
    key, rest = {}, heading
    if role == "circuits" and (band := band_in(rest)):
        key["band"], rest = band, re.sub(re.escape(band), " ", rest, flags=re.IGNORECASE)
        rest = re.sub(r"(?i)\b(band|zone)( \w\b)?", " ", rest)
    key["term"], rest = term_in(rest, short=sized)
    if not sized:
        if not (key["term"] or speed_in(rest).cell):  # in "1G 36m" the m is months
            key["term"], rest = term_in(rest, short=True)
        key["capacity"], rest = speed_in(rest)
        if key["capacity"] and not key["term"]:
            key["term"], rest = term_in(rest, short=True)
    if key["term"]:
        rest = re.sub(words.OF_A_TERM.pattern, " ", rest, flags=re.IGNORECASE)
    return frozenset((name, cell) for name, cell in key.items() if cell), rest


def _column(role: str, heading: str, found: set[str], unit: Unit) -> str:
    on_ordering = found & words.ONE_OFF_ITEMS or "set up" in phrase(heading)
    if found & words.ONE_OFF or (on_ordering and not (found & words.RECURRING or unit.period)):
        return "one_off"
    if found & words.MINIMUM:
        return "minimum"
    if role != "circuits":
        return "monthly"
    if unit.length or found & {"distance", "variable"}:
        return "distance_cost"
    return "capacity_cost" if unit.speed or "capacity" in found else "fixed_cost"


def _label(heading: str) -> str:
    """The words of a heading that say nothing of a charge, as they are written."""

    def is_plain(token: Token) -> bool:
        return token.word in _PLAIN or token.is_unit

    parts = {part: tokens(part) for part in re.findall(r"[\w&'./-]*\w[\w&'./-]*", heading)}
    whole = {token.word for token in tokens(heading)}  # in which "one off" is one word
    unknown = [
        part
        for part, found in parts.items()
        if not all(is_plain(t) or t.word in _ITEMS or t.word not in whole for t in found)
        or re.search(r"\w&\w", part)
    ]
    if all(part.isdecimal() or part.casefold() == "capacity" for part in unknown):
        return ""
    return " ".join(p for p in parts if p in unknown or (len(p) == 1 and p.isalnum()))
