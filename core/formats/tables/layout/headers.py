"""Which column a heading names, and which table a title names."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from trunkline.core.columns import TABLES, Column
from trunkline.core.formats.tables.cells.counter_headings import is_a_rate, is_per_second, way_named
from trunkline.core.formats.tables.cells.flow_headings import flow_column, names_an_alias
from trunkline.core.formats.tables.cells.metric_headings import metric_column, speaks_of_a_metric
from trunkline.core.formats.tables.cells.quantities import (
    MONEY,
    ONCE,
    QUALIFIERS,
    SPEEDS,
    read_unit,
    tokens,
)
from trunkline.core.formats.tables.cells.volumes import volume_in
from trunkline.core.formats.tables.vocabulary import INVENTORY_TITLES, QUOTE_TITLES, TENDER_TITLES

Rank = tuple[int, int, int]
"""How well a heading fits, least first: how freely it was read, which synonym, and a tie-break."""
AS_WRITTEN, BY_ITS_WORDS, BY_ITS_UNIT = range(3)
_LAST = 1000

_SYNONYMS = {
    role: {c.name: [c.name.replace("_", ""), *c.synonyms.split()] for c in kind.columns}
    for role, kind in TABLES.items()
}
_ALL_WORDS = {word for table in _SYNONYMS.values() for words in table.values() for word in words}
_ALSO_NAMES = re.compile(
    r"(site|node)?[abdijostuvz12]|sender|receiver|start|end|head|tail|origin|sink|target"
)
_PLACES = (
    *("site", "node", "name", "id", "code", "pop", "location", "router", "endpoint", "end"),
    *("point", "office", "city", "town", "label", "index", "no", "dc", "address", "standort"),
)
_FILLERS = {
    "site": _PLACES,
    "flag": ("type", "level", "class", "mode", "scheme", "required", "needed", "is", "path"),
    "coordinate": ("site", "node", "decimal", "dd", "wgs", "84", "coord", "gps", "geo", "pos"),
    "names": ("id", "ids", "group", "groups", "name", "names"),
}
_PRICE_WORDS = ("cost", "costs", "price", "prices", "charge", "fee", "rate", "tariff", "recurring")
_HEAD_NOUNS = {
    "traffic": ["demand", "capacity", "size"],
    "capacity": ["speed", "bandwidth"],
    "distance": ["length"],
}
_LIMITS = {"max", "maximum", "min", "minimum", "queue", "term", "contract"}
_ONE_WAY = {"in", "inbound", "incoming", "ingress", "rx", "down", "downstream", "download"}
_ONE_WAY |= {"out", "outbound", "outgoing", "egress", "tx", "up", "upstream", "upload"}
_ONE_WAY |= {"forward", "fwd", "reverse", "rev", "return", "sent", "received"}
_TITLE_WORDS = {
    "quotes": " ".join(QUOTE_TITLES),
    "existing": " ".join(INVENTORY_TITLES),
    "circuits": "price prices pricing tariff tariffs ratecard rates catalogue catalog modules",
    "demands": "demand demands traffic flows tm od",
    "distances": "distance distances dist lengths mileage",
    "links": "link links edge edges spans fibre fibres fiber fibers arcs topology trunks",
    "sites": "site sites node nodes locations cities pops offices branches vertices",
    "about": "settings parameters",
}


@lru_cache(maxsize=8192)
def letters(text: str) -> str:
    """`text` without case, spacing or punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text[:100]).casefold())


def could_be_a_name(heading: str) -> bool:
    """Whether a heading, such as "A" or "Node 1", might as well be a site's name."""
    bare = letters(heading)
    return bool(_ALSO_NAMES.fullmatch(bare)) or (bare[-1:] in "abz12" and bare[:-1] in _PLACES)


@lru_cache(maxsize=8192)
def column_named(role: str, heading: str) -> tuple[str, Rank] | None:
    """The column of this table that a heading fits best."""
    if not heading or re.match(r"[-=+]|\d+(?!\d|th)", heading):
        return None
    if role == "counters" and (counter := way_named(heading)):
        is_peak = re.search("(?i)peak|max|busy", heading)
        if is_a_rate(heading):
            return counter, (AS_WRITTEN, 0, 0 if is_peak else 1)
        is_data = volume_in(heading, heading=True)
        return (counter, (AS_WRITTEN, 0, 2 if is_per_second(heading) else 3)) if is_data else None
    if role == "aliases" and names_an_alias(letters(heading)):
        return "alias", (AS_WRITTEN, 0, 0)
    if (way := metric_column(heading)) or speaks_of_a_metric(heading):
        return (way, (AS_WRITTEN, 0, 0)) if way and way in TABLES[role].by_name else None
    fits = [
        (rank, column.name)
        for column in TABLES[role].columns
        if (rank := _rank(column, _SYNONYMS[role][column.name], heading))
    ]
    if not fits and role == "demands" and (name := flow_column(heading, letters(heading))):
        return name, (BY_ITS_WORDS, _LAST, 0)
    if not fits:
        return None if role == "counters" else _by_unit(role, heading)
    rank, name = min(fits, key=lambda fit: (fit[0][0], fit[0][2], fit[0][1]))
    return _redirected(role, name, heading), rank


def _rank(column: Column, synonyms: list[str], heading: str) -> Rank | None:
    for level, tie, spelling in _spellings(column, heading):
        if spelling in synonyms:
            return level, synonyms.index(spelling), tie
    return None


def _spellings(column: Column, heading: str) -> list[tuple[int, int, str]]:
    """The heading with more and more left out: brackets, units, then words that add nothing."""
    if column.unit not in MONEY and read_unit(heading, "monthly", heading=True).currency:
        return []  # "$/km" is no length
    found = [letters(heading), letters(re.sub(r"[(\[].*", "", heading))]
    words = [token.word for token in tokens(heading) if not token.aside]
    if column.is_number:
        words = [t.word for t in tokens(heading) if not (t.aside or (t.is_unit and t.word != ONCE))]
        found.append("".join(words).removesuffix("in"))
    spellings = [(AS_WRITTEN, tie, spelling) for tie, spelling in enumerate(found)]
    fillers = _FILLERS.get(column.kind, ())
    core = [word for word in words if word not in fillers]
    if column.kind == "site":
        place = min((fillers.index(word) for word in words if word in fillers), default=0)
        bare = "".join(core) or "end" * ("end" in words)
        return [*spellings, (BY_ITS_WORDS, place, {"1": "a", "2": "b"}.get(bare, bare))]
    if column.is_number:
        core = [word for word in core if word not in QUALIFIERS and not word.isdecimal()]
    loose = ["".join(core)]
    if column.name == "traffic" and words and not core and _names_a_speed(heading):
        loose = (
            ["traffic"] if QUALIFIERS.intersection(words) - {"link", "circuit", "line"} else loose
        )
    if column.unit in MONEY:
        loose.append("".join(word for word in core if word not in _PRICE_WORDS))
        unit = read_unit(heading, "monthly", heading=True)
        priced = unit.currency or (unit.period and (core or not unit.speed)) or "per" in heading
        if not loose[-1] and (core or priced or "/" in re.sub("(?i)/s", "", heading)):
            loose.append("price")
    # Capacity must carry the peak, so that goes before an average.
    first = 0 if {"peak", "busy"}.intersection(words) else 1
    return spellings + [(BY_ITS_WORDS, tie, spelling) for tie, spelling in enumerate(loose, first)]


def _names_a_speed(heading: str) -> bool:
    return any(token.word in SPEEDS for token in tokens(heading))


def _redirected(role: str, name: str, heading: str) -> str:
    """An axis may be named in full beside its letter, as in "x (longitude)"."""
    words = {token.word for token in tokens(heading)}
    if name in ("x", "y"):
        for axis, synonyms in _SYNONYMS[role].items():
            if axis in ("latitude", "longitude") and words.intersection(synonyms):
                return axis
    return name


def _by_unit(role: str, heading: str) -> tuple[str, Rank] | None:
    """A heading of unknown words, such as "Strecke (km)", may still say what it measures."""
    words = [token.word for token in tokens(heading)]
    if role == "sites":
        axes = [a for a in ("latitude", "longitude") if set(words) & set(_SYNONYMS[role][a])]
        named = len(axes) == 1 and {"x", "y"} & set(words)
        return (axes[0], (BY_ITS_WORDS, 0, 0)) if named else None
    nouns = [t.word for t in tokens(heading) if not (t.is_unit or t.aside or t.word == "rate")]
    for name in ("traffic", "capacity", "distance"):
        synonyms = _SYNONYMS[role].get(name, [])
        if nouns and nouns[-1] in synonyms[:1] + _HEAD_NOUNS.get(name, []) and synonyms:
            return (name, (BY_ITS_UNIT, 0, 0)) if _LIMITS.isdisjoint(nouns) else None
    if not _ALL_WORDS.isdisjoint(nouns) or "per" in words:
        return None
    speed, length = (read_unit(heading, m, heading=True) for m in ("traffic", "length"))
    for name in ("traffic", "capacity") if speed.speed and "m" not in words else ("distance",):
        unit = length if name == "distance" else speed
        if name in TABLES[role].by_name and str(unit) and not unit.unknown:
            return name, (BY_ITS_UNIT, 1, 0)
    return None


def are_two_ways(heading: str, other: str) -> bool:
    """Whether two headings, such as "In (Mbps)" and "Out (Mbps)", differ only in direction."""
    one, two = ({t.word for t in tokens(h) if not t.is_unit} for h in (heading, other))
    return bool(one - two and two - one) and one ^ two <= _ONE_WAY


def known_words(row: Sequence[str]) -> int:
    """How many cells of `row` are a heading in any table."""
    return sum(map(_is_known, row[:50]))


@lru_cache(maxsize=8192)
def is_surely_a_heading(cell: str) -> bool:
    """Whether a cell is a known heading that is unlikely to be a site's name."""
    return _is_known(cell) and not could_be_a_name(cell)


def is_exactly_known(cell: str) -> bool:
    """Whether a cell is a column's name or a synonym of one, and nothing more."""
    return letters(cell) in _ALL_WORDS


@lru_cache(maxsize=8192)
def _is_known(cell: str) -> bool:
    words = [token.word for token in tokens(cell) if not token.aside]
    if is_exactly_known(cell) or "".join(words) in _ALL_WORDS:
        return True
    plausible = len(words) <= 5 and not re.search(r"[,;\t|]", cell) and _ALL_WORDS & set(words)
    return bool(plausible) and any(column_named(role, cell) for role in TABLES)


def role_named(title: str) -> str | None:
    """The table that a file or sheet of exactly this name holds."""
    bare = letters(title)
    return next((r for r, kind in TABLES.items() if bare in (r, *kind.titles.split())), None)


def role_hinted(title: str) -> str | None:
    """The table that a name such as "Traffic 2027" suggests. It may also be "distances"."""
    words = {token.word for token in tokens(title)} | {letters(title)}
    if "netbox" in words and "circuits" not in words:
        words -= INVENTORY_TITLES
    hints = (role for role, names in _TITLE_WORDS.items() if words.intersection(names.split()))
    return role_named(title) or next(hints, "quotes" if words & TENDER_TITLES else None)
