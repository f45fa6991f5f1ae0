"""The price list, from the circuits table."""

from dataclasses import replace
from typing import Any

from trunkline.core.columns import TABLES
from trunkline.core.errors import InputError
from trunkline.core.formats.tables.cells.bands import split_band
from trunkline.core.formats.tables.cells.quantities import LENGTHS, unit_in_title
from trunkline.core.formats.tables.layout.headers import column_named
from trunkline.core.formats.tables.table import Row, Table
from trunkline.core.tariff import Circuit, Tariff

_COSTS = ("fixed_cost", "distance_cost", "capacity_cost")
_TERMS = TABLES["circuits"].optional("name", *_COSTS, "one_off", "min_distance", "max_distance")


def read_price_list(table: Table, name: str) -> Tariff:
    """The circuits table as a tariff of this name."""
    if not table.columns.keys() & _COSTS:
        raise InputError(
            f"{table.place}: no column called 'fixed_cost' or 'distance_cost'. Say which it is "
            "with --column circuits.fixed_cost=HEADING"
        )
    circuits: list[Circuit] = []
    listed: set[tuple[object, ...]] = set()
    carriers = [at for at, text in enumerate(table.headings) if _names_carriers(text)]
    for (place, row), (_, cells) in zip(table.records(), table.rows, strict=True):
        with table.reading.at(place):
            circuit = _circuit(table, row)
            if carriers and cells[carriers[0]] and (not row.get("name") or _key(circuit) in listed):
                circuit = replace(circuit, name=f"{circuit.name} ({cells[carriers[0]]})")
                table.also_used.add(carriers[0])
            if _key(circuit) in listed:
                raise InputError(f"circuit '{circuit.name}' is listed twice")
            listed.add(_key(circuit))
            circuits.append(circuit)
    if "band" in table.columns:
        circuits = _without_gaps(circuits, table)
    if not (circuits or table.reading.faults):
        raise InputError(f"{table.place}: no circuits are listed")
    return Tariff(name, tuple(circuits), unit=table.reader.scale.traffic)


def _names_carriers(heading: str) -> bool:
    return (column_named("quotes", heading) or ("",))[0] == "carrier"


def _key(circuit: Circuit) -> tuple[object, ...]:
    return circuit.name, circuit.min_distance, circuit.max_distance, circuit.term


def _without_gaps(circuits: list[Circuit], table: Table) -> list[Circuit]:
    """In "0-50" and "51-200" the first goes on until the second starts."""
    table.reading.note(f"{table.place}: a band holds from its start until the next one starts.")
    starts = sorted({circuit.min_distance for circuit in circuits})

    def end(circuit: Circuit) -> float | None:
        high = circuit.max_distance
        return high and next(
            (s for s in starts if high < s <= high + LENGTHS["miles"] + 1e-6), high
        )

    return [replace(circuit, max_distance=end(circuit)) for circuit in circuits]


def _band(table: Table, row: Row) -> dict[str, Any]:
    if "band" not in row or row.keys() & {"min_distance", "max_distance"}:
        return table.values(row, "min_distance", "max_distance")
    *ends, unit = split_band(table.get(row, "band"))
    unit = (
        unit or unit_in_title(table.heading("band"), "length").length or table.reader.scale.length
    )
    cells = {
        name: f"{end} {unit}" * bool(end)
        for name, end in zip(("min_distance", "max_distance"), ends, strict=True)
    }
    return table.values(cells, *cells)


def _circuit(table: Table, row: Row) -> Circuit:
    name = table.get(row, "name") or name_by_size(table, row)
    if not any(row.get(cost, "").strip("-") and row[cost].casefold() != "n/a" for cost in _COSTS):
        raise InputError(f"circuit '{name}' has no price")
    capacity = table.get(row, "capacity")
    fixed, by_distance, by_capacity = (table.price(row, cost, capacity) for cost in _COSTS)
    terms = _band(table, row) | table.values(row, *_TERMS)
    one_off = table.price(row, "one_off", capacity)
    return Circuit(name, capacity, fixed + by_capacity, by_distance, one_off=one_off, **terms)


def name_by_size(table: Table, row: Row) -> str:
    """What a circuit that has no name is called."""
    size = str(row["capacity"])
    return (
        f"{size} {table.units['capacity'].speed}".strip()
        if size[-1:].isdigit() and size[0].isdigit()
        else size
    )
