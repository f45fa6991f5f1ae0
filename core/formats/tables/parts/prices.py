"""The price list, from the circuits table."""

from collections.abc import Iterator
from dataclasses import replace

from trunkline.core.errors import InputError
from trunkline.core.formats.tables.parts.bands import bands_of
from trunkline.core.formats.tables.parts.charges import Prices, sizes_of
from trunkline.core.formats.tables.parts.records import Records
from trunkline.core.formats.tables.table import Table, Taken
from trunkline.core.tariff import Circuit, Tariff

_COSTS = ("fixed_cost", "distance_cost", "capacity_cost")


def read_price_list(table: Table, name: str) -> Tariff:
    """The circuits table as a tariff of this name."""
    if not table.columns.keys() & _COSTS:
        raise InputError(
            f"{table.place}: no column called 'fixed_cost' or 'distance_cost'. Say which it is "
            "with --column circuits.fixed_cost=HEADING"
        )
    records = Records(table)
    sizes, names = sizes_of(records)
    prices = Prices(records, sizes)
    costs = list(zip(*map(prices.monthly, _COSTS), strict=True))
    others = prices.of("one_off"), prices.of("minimum"), records.values("term")
    bands = bands_of(records, list(zip(sizes, others[2], records.values("carrier"), strict=True)))
    rows = records.sound(list(range(records.count)), names, sizes, costs, bands, *others)
    listed: set[tuple[object, ...]] = set()
    for index, called, size, cost, (low, high), one_off, least, term in zip(*rows, strict=True):
        with table.reading.at(records.place(index)):
            if cost == (None, None, None):
                raise InputError(f"circuit '{called}' has no price")
            fixed, by_distance, by_capacity = (part or 0.0 for part in cost)
            called = _own_name(table, index, called, (called, low, high, term) in listed)
            if (called, low, high, term) in listed:
                raise InputError(f"circuit '{called}' is listed twice")
            listed.add((called, low, high, term))
            circuit = Circuit(
                *(called, size, fixed + by_capacity, by_distance),
                one_off=one_off or 0.0,
                min_distance=low,
                max_distance=high,
                term=term,
            )
            parts = _at_least(circuit, least or 0.0)
            table.taken += [Taken(table.rows[index][0], (), part) for part in parts]
    if not (table.taken or table.reading.faults):
        raise InputError(
            f"{table.place}: no circuits are listed{' with a price' * bool(table.left_out)}"
        )
    if "minimum" in table.columns:
        table.note(f"no circuit costs less than its '{table.heading('minimum')}'.")
    circuits = tuple(row.record for row in table.taken)
    return Tariff(name, circuits, unit=table.reader.scale.traffic)


def _own_name(table: Table, index: int, name: str, is_taken: bool) -> str:
    """A circuit is called after its carrier too, if nothing else tells it from another's."""
    if "carrier" not in table.columns or not (carrier := table.texts("carrier")[index]):
        return name
    is_named = "name" in table.columns and table.texts("name")[index]
    return name if is_named and not is_taken else f"{name} ({carrier})"


def _at_least(circuit: Circuit, least: float) -> Iterator[Circuit]:
    """A least charge is a flat price, up to the distance at which the usual one reaches it."""
    if least <= circuit.price(circuit.min_distance):
        yield circuit
        return
    flat = replace(circuit, fixed_cost=least, distance_cost=0.0)
    even = (least - circuit.fixed_cost) / circuit.distance_cost if circuit.distance_cost else None
    if even is None or not circuit.reaches(even):
        yield flat
    else:
        yield replace(flat, max_distance=even)
        yield replace(circuit, min_distance=even)
