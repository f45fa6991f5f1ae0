"""Completing the columns of a table of prices: its charges, and what stands in for others."""

from trunkline.core.columns import TABLES
from trunkline.core.formats.source import Reading
from trunkline.core.formats.tables.cells.charges import CHARGES, RENT, Charge
from trunkline.core.formats.tables.cells.phrases import ends_in
from trunkline.core.formats.tables.layout.choices import (
    chosen_columns,
    chosen_positions,
    ignored_in,
)
from trunkline.core.formats.tables.layout.priced import (
    are_speeds,
    chosen_charge,
    find_charges,
)
from trunkline.core.formats.tables.layout.samples import WIDEST, Matches, cells_below, mostly
from trunkline.core.formats.tables.sheet import Sheet
from trunkline.core.formats.tables.table import Table


def lacking_columns(sheet: Sheet, header: int, role: str, matches: Matches) -> list[str]:
    """The columns that a table needs, and that this header gives in no way."""
    given = set(matches)
    if given & {"site", "pair"} and role in RENT:
        given |= {"from", "to"}
    if role in ("quotes", "circuits") and "capacity" not in given and matches:
        row = sheet.rows[header][1]
        rents = [chosen_charge(role, "", row[at], False) for at in matches.get(RENT[role], ())]
        given |= {name for charge in rents for name, _ in charge.key}
    return [name for name in TABLES[role].required if name not in given]


def with_prices(
    sheet: Sheet, header: int, role: str, reading: Reading, matches: Matches
) -> Matches:
    """Add the charges, and let what a table of prices has stand in for what it lacks."""
    matches = {name: spots for name, spots in matches.items() if name not in CHARGES}
    route = matches.pop("pair", None)
    is_placed = matches.keys() & {"from", "to", "site"}
    if route and not is_placed and mostly(_is_a_route, cells_below(sheet, header, route[0])):
        matches["pair"] = route
    if (site := matches.pop("site", None)) and not (ends := {"from", "to"} & matches.keys()):
        matches["site"] = site
    elif site and len(ends) == 1 and "side" not in matches:
        matches["to" if "from" in ends else "from"] = site
    if "capacity" not in matches and "committed" in matches:
        matches["capacity"] = matches.pop("committed")
    named = matches.get("circuit") or matches.get("name")
    if "capacity" not in matches and named and are_speeds(cells_below(sheet, header, named[0])):
        matches["capacity"] = named[:1]
    for at, charge in charges_of(sheet, header, role, reading, matches).items():
        matches.setdefault(charge.column, []).append(at)
    return matches


def _is_a_route(cell: str) -> bool:
    return ends_in(cell) is not None


def add_charges(table: Table, matches: Matches) -> None:
    """Make each charge a column. The first of its kind has the usual name."""
    for at, charge in charges_of(
        table.sheet, table.header, table.role, table.reading, matches
    ).items():
        names = (charge.column, table.headings[at], f"{table.headings[at]} (column {at + 1})")
        free = (
            n for n in names[1:] if n not in table.charges and n not in TABLES[table.role].by_name
        )
        name = charge.column if matches[charge.column][0] == at else next(free)
        table.columns[name], table.charges[name] = at, charge


def charges_of(
    sheet: Sheet, header: int, role: str, reading: Reading, matches: Matches
) -> dict[int, Charge]:
    """A header's charges by their positions: those that the user named, and those it shows."""
    row, chosen = sheet.rows[header][1][:WIDEST], chosen_columns(role, reading, sheet)
    plain = {name: at for name, at in matches.items() if name not in CHARGES}
    named = {
        at: chosen_charge(role, name, row[at], "capacity" in plain)
        for name in CHARGES
        if chosen.get(name)
        for at in chosen_positions(row, chosen[name], name)
    }
    used = {at for spots in plain.values() for at in spots} | named.keys()
    used |= ignored_in(row, role, sheet, reading.options)
    samples = {at: cells_below(sheet, header, at) for at in range(len(row)) if at not in used}
    settled = {charge.column for charge in named.values()} | {n for n in chosen if not chosen[n]}
    found = find_charges(role, row, samples, plain)
    return named | {at: charge for at, charge in found.items() if charge.column not in settled}
