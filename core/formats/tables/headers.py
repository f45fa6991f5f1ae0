"""The names that people give to tables and columns."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

_FROM = (
    "from source src origin orig a aend enda sitea nodea fromsite sourcesite fromnode sourcenode "
    "fromcity site1 node1 start"
)
_TO = (
    "to destination dest dst target sink b z bend zend endb endz siteb sitez nodeb tosite "
    "destinationsite targetsite tonode targetnode tocity site2 node2 end"
)
_DISTANCE = "distance dist length km miles mileage"

# For each table, its columns and their synonyms. The earlier synonym wins when a table has two.
_SYNONYMS = {
    "sites": {
        "name": "name sitename site nodename node city location pop label siteid nodeid id code",
        "latitude": "latitude lat",
        "longitude": "longitude lon long lng",
        "x": "x xcoord xcoordinate easting",
        "y": "y ycoord ycoordinate northing",
    },
    "demands": {
        "from": _FROM,
        "to": _TO,
        "traffic": "traffic volume demandvalue demand channels bandwidth amount value flow load "
        "mbps gbps ds0 ds0s",
        "distance": _DISTANCE,
        "max_hops": "maxhops hoplimit maximumhops hops maxpathlength",
        "protect": "protect protected protection backup",
        "id": "id demandid",
    },
    "circuits": {
        "name": "name circuitname circuit circuittype type product service module",
        "capacity": "capacity size channels bandwidth speed cap",
        "fixed_cost": "fixedcost fixed fixedprice fixedcharge basecost baseprice flatcost "
        "monthlycost mrc cost price",
        "distance_cost": "distancecost costperkm costpermile priceperkm pricepermile perkm permile "
        "costkm pricekm costmile costperdistance distanceprice distancecharge distancerate "
        "variablecost rateperkm ratepermile rate",
    },
    "links": {
        "from": _FROM,
        "to": _TO,
        "distance": _DISTANCE,
        "installed": "installed installedcapacity preinstalled preinstalledcapacity existing "
        "existingcapacity",
        "setup_cost": "setupcost setup setupcharge setupfee installationcost",
        "installed_cost": "installedcost",
        "unit_cost": "unitcost routingcost",
        "id": "id linkid",
    },
    "about": {"setting": "setting", "value": "value"},
}
COLUMNS = {
    role: {column: words.split() for column, words in columns.items()}
    for role, columns in _SYNONYMS.items()
}
REQUIRED = {
    "sites": ("name",),
    "demands": ("from", "to", "traffic"),
    "circuits": ("name", "capacity"),
    "links": ("from", "to"),
    "about": ("setting", "value"),
}
_TITLES = {
    "sites": "sites site nodes locations cities",
    "demands": "demands demand traffic matrix trafficmatrix demandmatrix",
    "circuits": "circuits circuit tariff tariffs prices pricelist modules",
    "links": "links link edges candidatelinks",
    "about": "about",
}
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
