"""A problem from tables: a CSV folder, a workbook or a single table."""

from collections.abc import Sequence
from itertools import combinations
from typing import cast

from trunkline.core.errors import InputError
from trunkline.core.formats.source import Reading, blaming
from trunkline.core.formats.tables.demands import find_ends, note_both_directions, read_demands
from trunkline.core.formats.tables.roles import sort_sheets
from trunkline.core.formats.tables.sheet import Sheet
from trunkline.core.formats.tables.sites import SiteList
from trunkline.core.formats.tables.table import Table, identify, is_result_table, missing_header
from trunkline.core.pricing.builtin import builtin_tariff
from trunkline.core.problem import Disjoint, Link, Problem
from trunkline.core.routing.geometry import distance_between
from trunkline.core.tariff import Circuit, Tariff

TABLES_FORMAT = 1
_LINK_AMOUNTS = ("installed", "installed_cost", "setup_cost", "unit_cost")


def read_tables(
    sheets: Sequence[Sheet], place: str, tariff: Tariff | None, reading: Reading
) -> Problem:
    """The problem in `sheets`. A `tariff` replaces their own price list."""
    tables = sort_sheets(sheets, reading)
    reading.stop_on_faults()
    if "demands" not in tables:
        if sheets and all(map(is_result_table, sheets[:1])):
            raise InputError(f"{place}: an order list, not a problem; only JSON results open again")
        if len(sheets) == 1 and not (tables.keys() - {"links"}):
            raise missing_header(sheets[0], "demands")
        raise InputError(f"{place}: no demands table; 'trunkline template' writes an example")
    about = _about(tables.get("about"), reading)
    tariff = tariff or _own_tariff(tables.get("circuits"), about, reading)
    sites = SiteList()
    if "sites" in tables:
        sites.read(tables["sites"], reading)
    if "links" in tables:
        links = _listed_links(tables["links"], sites, tariff, reading)
        sites.closed = True
    elif "distance" in tables["demands"].columns:
        links = _listed_links(tables["demands"], sites, tariff, reading)
    elif "sites" in tables:
        links = _every_pair(sites, tariff, reading)
    else:
        raise InputError(
            f"{place}: no distances. Add a distance column, or open the folder or workbook that "
            "also has the sites or links table"
        )
    demands = read_demands(tables["demands"], sites, reading)
    reading.faults[:] = dict.fromkeys(reading.faults)  # one table may be read as links and demands
    reading.stop_on_faults()
    if not sites.sites:
        raise InputError(f"{place}: the tables have headings but no rows")
    with blaming(place):
        return Problem(
            tuple(sites.sites),
            tuple(links),
            tuple(demands),
            geographic=sites.geographic,
            disjoint=cast(Disjoint, about.get("disjoint", "link")),
        )


def read_price_list(sheets: Sequence[Sheet], place: str, reading: Reading) -> Tariff:
    """The circuits table among `sheets`."""
    table = sort_sheets(sheets, reading).get("circuits")
    if table is None:
        unknown = [sheet for sheet in sheets if not identify(sheet)]
        raise (
            missing_header(unknown[0], "circuits")
            if unknown
            else InputError(f"{place}: no circuits table")
        )
    tariff = _circuits(table, reading)
    reading.stop_on_faults()
    return tariff


def _about(table: Table | None, reading: Reading) -> dict[str, str]:
    if table is None:
        return {}
    about = {row["setting"].casefold(): str(row["value"]) for _, row in table.records(reading)}
    if about.get("format", str(TABLES_FORMAT)) != str(TABLES_FORMAT):
        raise InputError(f"{table.sheet.place}: format {about['format']} needs a newer Trunkline")
    return about


def _own_tariff(table: Table | None, about: dict[str, str], reading: Reading) -> Tariff:
    if table:
        return _circuits(table, reading)
    if "tariff" not in about:
        reading.note("No circuits table: priced by the 'listing' tariff. --tariff names another.")
    return builtin_tariff(about.get("tariff", "listing"))


def _circuits(table: Table, reading: Reading) -> Tariff:
    place, costs = table.sheet.place, ("fixed_cost", "distance_cost")
    circuits: dict[str, Circuit] = {}
    if not table.columns.keys() & costs:
        raise InputError(f"{place}: no column called 'fixed_cost' or 'distance_cost'")
    if not table.body:
        raise InputError(f"{place}: no circuits are listed")
    for where, row in table.records(reading):
        with reading.at(where):
            name = str(row["name"])
            if not name or name in circuits:
                raise InputError(f"circuit '{name}' is listed twice" if name else "no circuit name")
            if not any(row.get(cost) for cost in costs):
                raise InputError(f"circuit '{name}' has no price")
            prices = (table.number(row.get(cost, ""), cost, 0.0) for cost in costs)
            fixed, by_distance = prices
            capacity = table.number(row["capacity"], "capacity")
            circuits[name] = Circuit(name, capacity, fixed, by_distance)
    return Tariff("circuits", tuple(circuits.values()))


def _listed_links(table: Table, sites: SiteList, tariff: Tariff, reading: Reading) -> list[Link]:
    links = []
    for number, (place, row) in enumerate(table.records(reading), 1):
        ends = find_ends(row, place, sites, reading)
        with reading.at(place):
            amounts = {name: table.number(row.get(name, ""), name, 0.0) for name in _LINK_AMOUNTS}
            distance = table.number(row["distance"], "distance") if row.get("distance") else None
            if ends and ends[0] != ends[1]:
                if distance is None:
                    distance = _distance(sites, *ends, tariff)
                    if "distance" in row:
                        reading.note(
                            f"{table.sheet.place}: blank distances come from the coordinates."
                        )
                name = str(row.get("id") or number)
                links.append(Link(name, ends[0], ends[1], distance, tariff, **amounts))
            elif ends and table.role == "links":
                raise InputError(f"a link from '{row['from']}' to itself")
    if table.role == "links":
        note_both_directions(table, {(link.a, link.b) for link in links}, sites, reading)
    return links


def _every_pair(sites: SiteList, tariff: Tariff, reading: Reading) -> list[Link]:
    faults = len(reading.faults)
    for index, place in enumerate(sites.places):
        if not any(fault.startswith(f"{place}:") for fault in reading.faults[:faults]):
            with reading.at(place):
                _distance(sites, index, index, tariff)
    pairs = enumerate(combinations(range(0 if reading.faults else len(sites.sites)), 2), 1)
    return [Link(str(n), a, b, _distance(sites, a, b, tariff), tariff) for n, (a, b) in pairs]


def _distance(sites: SiteList, a: int, b: int, tariff: Tariff) -> float:
    ends = sites.sites[a], sites.sites[b]
    distance = distance_between(*ends, sites.geographic)
    if distance is None and any(circuit.distance_cost for circuit in tariff.circuits):
        unplaced = next(site for site in ends if site.x is None)
        raise InputError(
            f"site '{unplaced.name}' has no coordinates; give them, or give its links' distances "
            "in a links table"
        )
    return 1.0 if distance is None else distance
