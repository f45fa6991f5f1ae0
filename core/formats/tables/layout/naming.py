"""What the name of a sheet of prices says: whose they are, and whether they are the latest."""

import re

from trunkline.core.formats.tables import vocabulary as words
from trunkline.core.formats.tables.cells.phrases import Found, speed_in, term_in
from trunkline.core.formats.tables.layout.headers import role_hinted
from trunkline.core.formats.tables.vocabulary import phrase

_NO_NAME = words.NO_CARRIER | words.STALE.union(
    words.QUOTE_TITLES, words.TENDER_TITLES, words.INVENTORY_TITLES
)


def carrier_in(name: str) -> str:
    """The carrier in a name such as "quotes north 2027". Empty if it has none."""
    rest = speed_in(term_in(name.replace("_", " "), short=True).rest).rest
    parts = re.findall(r"[\w&]+", re.sub(r"(?i)\b(appendix|annex|schedule) \w\b", " ", rest))
    kept = [part for part in parts if re.sub(r"\d+$", "", part.casefold()) not in {"", *_NO_NAME}]
    if len(parts) > 1 and parts[-2].casefold() in words.A_CARRIER and len(parts[-1]) < 3:
        kept = parts[-2:]  # "Carrier 2"
    carrier = " ".join(kept)
    return carrier.title() if carrier.islower() else carrier


def names_a_carrier(name: str) -> bool:
    """Whether a name that says nothing of quotes is more likely a carrier's than an inventory's."""
    carrier = phrase(carrier_in(name)).split()
    return len("".join(carrier)) > 1 and words.MAYBE_IN_SERVICE.isdisjoint(carrier)


def hint_for_prices(name: str) -> str | None:
    """The table that a name suggests for a sheet with prices. Many carriers are called "Fibre"."""
    hint = role_hinted(name)
    is_carrier = hint == "links" and re.search(r"(?i)\w[ _-]fib(re|er)\b|\bfib(re|er)[ _-]\w", name)
    return None if is_carrier else hint


def may_be_versions(name: str, other: str) -> bool:
    """Whether two sheets' names suggest that one replaces the other."""
    if carrier_in(name).casefold() != carrier_in(other).casefold():
        return False
    if any(said(name).cell != said(other).cell for said in (speed_in, _term_in_name)):
        return False
    differing = set(phrase(name).split()) ^ set(phrase(other).split())
    if all(re.fullmatch(r"(sheet|table|page|part)\d*", word) for word in phrase(name).split()[:1]):
        return False
    return bool(differing & (words.STALE | words.LATER)) or bool(
        re.search(r"\d", "".join(differing))
    )


def _term_in_name(name: str) -> Found:
    return term_in(name, short=True)
