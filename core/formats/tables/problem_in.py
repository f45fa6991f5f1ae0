"""A problem from tables: a CSV folder, a workbook or a single table."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

from trunkline.core.columns import SETTINGS, TABLES
from trunkline.core.errors import InputError
from trunkline.core.formats.source import Reading, blaming
from trunkline.core.formats.tables.demands import find_ends, note_both_directions, read_demands
from trunkline.core.formats.tables.roles import sort_sheets
from trunkline.core.formats.tables.sheet import Sheet
from trunkline.core.formats.tables.sites import SiteList
from trunkline.core.formats.tables.table import Table, identify, is_result_table, missing_header
from trunkline.core.formats.versions import NEWEST_FORMAT
from trunkline.core.pricing.builtin import builtin_tariff
from trunkline.core.problem import Link, Problem
from trunkline.core.routing.geometry import distance_between
from trunkline.core.support.text import nearest
from trunkline.core.tariff import Circuit, InService, Quote, Tariff

TABLES_FORMAT = 1
_LINK_FIELDS = [c.name for c in TABLES["links"].columns[3:-1]]
_OFFERS = {"quotes": Quote, "existing": InService}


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
    by_pair = [tables[role] for role in _OFFERS if role in tables]
    if by_pair and not (tariff or "circuits" in tables or "tariff" in about):
        tariff = Tariff("circuits", ())
    tariff = tariff or _own_tariff(tables.get("circuits"), about, reading)
    sites = SiteList()
    if "sites" in tables:
        sites.read(tables["sites"], reading)
    if "links" in tables:
        links = _listed_links(tables["links"], sites, tariff, reading)
        sites.closed = True
    elif "distance" in tables["demands"].columns:
        links = _listed_links(tables["demands"], sites, tariff, reading)
    elif by_pair and not ("sites" in tables and tariff.circuits):
        links = []
    elif "sites" in tables:
        links = _every_pair(sites, tariff, reading)
    else:
        raise InputError(
            f"{place}: no distances. Add a distance column, or open the folder or workbook that "
            "also has the sites or links table"
        )
    for table in by_pair:
        _add_offers(table, links, sites, tariff, reading)
    demands = read_demands(
        tables["demands"], sites, about.get("direction", "sum") != "sum", reading
    )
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
            **{name: value for name, value in about.items() if SETTINGS[name].stored},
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


def _about(table: Table | None, reading: Reading) -> dict[str, Any]:
    if table is None:
        return {}
    about, rows = {}, list(table.records(reading))
    for _, row in rows:
        if row["setting"].casefold() == "format" and row["value"] not in map(
            str, range(1, NEWEST_FORMAT + 1)
        ):
            raise InputError(f"{table.sheet.place}: format {row['value']} needs a newer Trunkline")
    for place, row in rows:
        with reading.at(place):
            name = row["setting"].casefold()
            if name not in SETTINGS:
                raise InputError(f"unknown setting '{row['setting']}'{nearest(name, SETTINGS)}")
            about[name] = table.value(SETTINGS[name], row["value"])
    reading.stop_on_faults()
    return about


def _add_offers(
    table: Table, links: list[Link], sites: SiteList, tariff: Tariff, reading: Reading
) -> None:
    by_pair: dict[frozenset[int], list[int]] = {}
    for index, link in enumerate(links):
        by_pair.setdefault(frozenset((link.a, link.b)), []).append(index)
    names = [c.name for c in TABLES[table.role].columns[2:-2]]
    for place, row in table.records(reading):
        if not (ends := find_ends(row, place, sites, reading)):
            continue
        with reading.at(place):
            offer = _OFFERS[table.role](**table.values(row, *names))
            if frozenset(ends) not in by_pair:
                by_pair[frozenset(ends)] = [len(links)]
                far = _distance(sites, *ends, tariff)
                links.append(Link(str(len(links) + 1), *ends, far, tariff))
            here = [
                i for i in by_pair[frozenset(ends)] if row.get("link") in (None, "", links[i].id)
            ]
            if not here or (len(here) > 1 and table.role == "existing"):
                raise InputError("say which of the pair's links it is on, in the 'link' column")
            for i in here:
                offers: Any = (*getattr(links[i], table.role), offer)
                links[i] = replace(links[i], **{table.role: offers})


def _own_tariff(table: Table | None, about: dict[str, str], reading: Reading) -> Tariff:
    if table:
        return _circuits(table, reading)
    if "tariff" not in about:
        reading.note("No circuits table: priced by the 'listing' tariff. --tariff names another.")
    return builtin_tariff(about.get("tariff", "listing"))


def _circuits(table: Table, reading: Reading) -> Tariff:
    place, costs = table.sheet.place, ("fixed_cost", "distance_cost")
    circuits: dict[tuple[str, float], Circuit] = {}
    if not table.columns.keys() & costs:
        raise InputError(f"{place}: no column called 'fixed_cost' or 'distance_cost'")
    if not table.body:
        raise InputError(f"{place}: no circuits are listed")
    for where, row in table.records(reading):
        with reading.at(where):
            name = str(row.get("name") or row["capacity"])
            more = table.values(row, "one_off", "min_distance", "max_distance")
            if not name or (name, more["min_distance"]) in circuits:
                raise InputError(f"circuit '{name}' is listed twice" if name else "no circuit name")
            if not any(row.get(cost) for cost in costs):
                raise InputError(f"circuit '{name}' has no price")
            prices = (table.number(row.get(cost, ""), cost, 0.0) for cost in costs)
            fixed, by_distance = prices
            capacity = table.number(row["capacity"], "capacity")
            circuits[name, more["min_distance"]] = Circuit(
                name, capacity, fixed, by_distance, **more
            )
    return Tariff("circuits", tuple(circuits.values()))


def _listed_links(table: Table, sites: SiteList, tariff: Tariff, reading: Reading) -> list[Link]:
    links = []
    for number, (place, row) in enumerate(table.records(reading), 1):
        ends = find_ends(row, place, sites, reading)
        with reading.at(place):
            amounts = table.values(row, *_LINK_FIELDS) if table.role == "links" else {}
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
