"""Units that headings name, so that tables in different units are not mixed unnoticed."""

import re

from trunkline.core.errors import InputError
from trunkline.core.formats.source import Reading
from trunkline.core.formats.tables.table import Table

_LENGTHS = {"km": 1.0, "mi": 1.609344}
_SPEEDS = {"k": 1e-3, "m": 1.0, "g": 1e3, "t": 1e6}
_LENGTH = re.compile(r"(?<![a-z])(km|mi)(?:les?|leage)?(?![a-z])")
_SPEED = re.compile(r"(?<![a-z])([kmgt])(?:bps|bit|b/s)")
_THOUSANDS = re.compile(r"\b(k ?[$€£]|k(usd|eur|gbp)\b|thousands|millions|000s?\b)")
_COSTS = ("fixed_cost", "distance_cost", "setup_cost", "installed_cost", "unit_cost")


def _unit(table: Table | None, column: str, pattern: re.Pattern[str]) -> str | None:
    if table is None or column not in table.columns:
        return None
    found = pattern.search(table.headings[table.columns[column]].casefold())
    return found and found[1]


def reconcile_units(tables: dict[str, Table], reading: Reading) -> None:
    """Set each table's `factors` so that amounts are in the traffic's unit, and distances in km."""
    sites, demands = tables.get("sites"), tables.get("demands")
    traffic = _unit(demands, "traffic", _SPEED)
    sizes = [(tables.get(role), "capacity") for role in ("circuits", "quotes", "existing")]
    sizes += [(tables.get("links"), column) for column in ("installed", "min_capacity")]
    for table, column in sizes:
        own = _unit(table, column, _SPEED)
        traffic = traffic or own
        if table and own and traffic and own != traffic:
            table.factors[column] = _SPEEDS[own] / _SPEEDS[traffic]
            reading.note(f"{table.sheet.place}: {column} is converted to {traffic.upper()}bit/s.")
    lengths = [(tables.get("links"), "distance"), (demands, "distance")]
    rate = (tables.get("circuits"), "distance_cost")
    named = {_unit(table, column, _LENGTH) for table, column in (*lengths, rate)}
    unnamed = any(t and c in t.columns and not _unit(t, c, _LENGTH) for t, c in lengths)
    if sites and "latitude" in sites.columns and not unnamed:
        named.add("km")
    for table, column in (*lengths, rate) if named >= _LENGTHS.keys() else ():
        if table and _unit(table, column, _LENGTH) == "mi":
            table.factors[column] = _LENGTHS["mi"] ** (1 if column == "distance" else -1)
            reading.note(f"{table.sheet.place}: {column} is converted from miles to km.")
    _check_money(list(tables.values()))


def _check_money(tables: list[Table]) -> None:
    signs: set[str] = set()
    for table in tables:
        for column in filter(table.columns.__contains__, _COSTS):
            at = table.columns[column]
            if _unit(table, column, _THOUSANDS):
                raise InputError(f"{table.sheet.place}: give '{table.headings[at]}' in whole units")
            texts = [table.headings[at], *(row[at] for _, row in table.body if at < len(row))]
            signs.update(re.findall("[$€£¥]", "".join(texts)))
            if len(signs) > 1:
                raise InputError(
                    f"{table.sheet.place}: prices are in {' and '.join(sorted(signs))}; use one "
                    "currency"
                )
