"""Prices from tables: the list of circuits, carriers' quotes, and the circuits in service."""

from collections import Counter
from dataclasses import replace

from trunkline.core.errors import InputError
from trunkline.core.formats.tables.links import LinkList
from trunkline.core.formats.tables.records import Records
from trunkline.core.formats.tables.table import Row, Table
from trunkline.core.tariff import Circuit, InService, Quote, Tariff

_COSTS = ("fixed_cost", "distance_cost", "capacity_cost")


def read_price_list(table: Table, name: str) -> Tariff:
    """The circuits table as a tariff of this name."""
    if not table.columns.keys() & _COSTS:
        raise InputError(
            f"{table.place}: no column called 'fixed_cost' or 'distance_cost'. Say which it is "
            "with --column circuits.fixed_cost=HEADING"
        )
    circuits: list[Circuit] = []
    listed: Counter[tuple[str, float, float | None]] = Counter()
    for place, row in table.records():
        with table.reading.at(place):
            circuit = _circuit(table, row)
            listed[key := (circuit.name, circuit.min_distance, circuit.max_distance)] += 1
            if listed[key] > 1 and row.get("name"):
                raise InputError(f"circuit '{circuit.name}' is listed twice")
            if listed[key] > 1:
                table.reading.note(f"{place}: a second price for {key[0]}; the cheaper is leased.")
                circuit = replace(circuit, name=f"{circuit.name} ({listed[key]})")
            circuits.append(circuit)
    if not (circuits or table.reading.faults):
        raise InputError(f"{table.place}: no circuits are listed")
    return Tariff(name, tuple(circuits), unit=table.reader.scale.traffic)


def _circuit(table: Table, row: Row) -> Circuit:
    name = table.get(row, "name") or _name_by_size(table, row)
    if not any(row.get(cost, "").strip("-") and row[cost].casefold() != "n/a" for cost in _COSTS):
        raise InputError(f"circuit '{name}' has no price")
    capacity = table.get(row, "capacity")
    fixed, by_distance, by_capacity = (table.price(row, cost, capacity) for cost in _COSTS)
    band = table.values(row, "min_distance", "max_distance")
    one_off = table.price(row, "one_off", capacity)
    return Circuit(name, capacity, fixed + by_capacity, by_distance, one_off=one_off, **band)


def _name_by_size(table: Table, row: Row) -> str:
    size = str(row["capacity"])
    return (
        f"{size} {table.units['capacity'].speed}".strip()
        if size[-1:].isdigit() and size[0].isdigit()
        else size
    )


def add_offers(table: Table, links: LinkList) -> None:
    """Put each quote, or each circuit in service, on its link."""
    records = Records(table)
    rows = list(table.records())
    for a, b, (place, row) in zip(*records.sound(*records.ends(links.sites), rows), strict=True):
        with table.reading.at(place):
            found = links.between((a, b), table.get(row, "link"), table.get(row, "distance"), place)
            if len(found) > 1 and table.role == "existing":
                ids = " or ".join(links.links[index].id for index in found[:4])
                raise InputError(f"the pair has parallel links; give {ids} in a 'link' column")
            for index in found:
                links.add_offer(index, _offer(table, row, links.known_distance(index)))


def _offer(table: Table, row: Row, distance: float | None) -> Quote | InService:
    name = table.get(row, "circuit") or _name_by_size(table, row)
    capacity = table.get(row, "capacity")
    monthly = table.price(row, "monthly", capacity, distance)
    if table.role == "quotes":
        return Quote(
            name, capacity, monthly, **table.values(row, "one_off", "available", "carrier")
        )
    terms = table.values(row, "quantity", "cancel_fee", "keep", "carrier")
    return InService(name, capacity, monthly, **terms)
