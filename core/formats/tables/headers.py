"""The names that people give to tables and columns."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from trunkline.core.columns import TABLES

COLUMNS = {
    role: {c.name: [c.name.replace("_", ""), *c.synonyms.split()] for c in kind.columns}
    for role, kind in TABLES.items()
}
REQUIRED = {role: kind.required for role, kind in TABLES.items()}
_TITLES = {role: f"{role} {kind.titles}" for role, kind in TABLES.items()}
_UNIT = re.compile(
    r"(in)?(km|mi|miles|[kmg]bps|[kmg]bits?|channels|ds0s?|deg|degrees|usd|eur|gbp)$"
)
_ALL_WORDS = {word for table in COLUMNS.values() for words in table.values() for word in words}


@lru_cache(maxsize=4096)
def _spellings(heading: str) -> tuple[str, ...]:
    """The heading as bare letters: whole, then without brackets, then without a unit."""
    text = unicodedata.normalize("NFKC", heading[:100]).casefold()
    whole, short = (re.sub(r"[\W_]", "", t) for t in (text, re.sub(r"[(\[].*", "", text)))
    if re.search(r"(/|per )\s*(km|mi)", text) and short in ("cost", "price"):
        return ("costperkm",)
    return whole, short, _UNIT.sub("", short)


def known_words(row: Sequence[str]) -> int:
    """How many cells of `row` are a heading in any table."""
    return sum(not _ALL_WORDS.isdisjoint(_spellings(cell)) for cell in row)


def match_columns(role: str, row: Sequence[str]) -> dict[str, list[int]]:
    """For each of the role's columns that `row` names, the best-matching positions."""
    best: dict[str, tuple[tuple[int, int], list[int]]] = {}
    for position, heading in enumerate(row):
        matches = (
            (column, (words.index(spelling), looseness))
            for looseness, spelling in enumerate(_spellings(heading))
            for column, words in COLUMNS[role].items()
            if spelling in words
        )
        for column, rank in matches:
            if column not in best or rank < best[column][0]:
                best[column] = (rank, [position])
            elif rank == best[column][0]:
                best[column][1].append(position)
            break
    return {column: positions for column, (_, positions) in best.items()}


def role_named(title: str) -> str | None:
    """The table that a file or sheet of this name holds."""
    return next((r for r, names in _TITLES.items() if _spellings(title)[0] in names.split()), None)
