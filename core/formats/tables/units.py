"""Settling the unit of every column, and the units that the problem counts in."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from statistics import median
from typing import Any

from trunkline.core.columns import TABLES, Column
from trunkline.core.errors import InputError
from trunkline.core.formats.tables.cells import Scale, name_key, take_apart
from trunkline.core.formats.tables.coordinates import in_degrees
from trunkline.core.formats.tables.numbers import read_number
from trunkline.core.formats.tables.quantities import (
    CHANNELS,
    LENGTHS,
    MONEY,
    NO_UNIT,
    SPEEDS,
    TIMES,
    Unit,
    read_unit,
    split_amount,
    tokens,
    unit_in_title,
)
from trunkline.core.formats.tables.sheet import Numeric
from trunkline.core.formats.tables.table import Table
from trunkline.core.problem import Problem
from trunkline.core.tariff import Circuit, Tariff

Tables = Mapping[str, Table]
Spot = tuple[Table, str]
"""A table and the name of one of its columns."""

_READABLE = ("kbit/s", "Mbit/s", "Gbit/s", "Tbit/s", CHANNELS)
_PRICE_LISTS = ("replaced", "circuits", "quotes", "existing")
_UNIT_HEADINGS = {"unit", "units", "uom", "currency", "ccy", "billing", "billed", "frequency"}
_SAME_SIGN = {"$": ("USD", "CAD", "AUD", "NZD", "SGD", "HKD", "MXN"), "¥": ("JPY", "CNY")}
_LONGEST_KM = 45_000


def unit_choices(column: Column) -> tuple[str, ...]:
    """The usual units of a column, for a menu."""
    choices = {
        "traffic": ("bit/s", *_READABLE),
        "length": tuple(LENGTHS)[:3],
        "time": tuple(TIMES),
        "monthly": ("per month", "per quarter", "per year"),
        "per_length": ("per km", "per mile", "per km per year"),
        "per_traffic": ("per Mbit/s", "per Gbit/s"),
    }
    return choices.get(column.unit, ())


def in_unit(tariff: Tariff, unit: str) -> Tariff:
    """The same prices with capacities counted in `unit`, if both units are known."""
    if unit == tariff.unit or not (unit and tariff.unit):
        return tariff
    if not SPEEDS.keys() >= {unit, tariff.unit}:
        raise InputError(f"the traffic is in {unit}, but tariff {tariff.name} is in {tariff.unit}")

    def converted(circuit: Circuit) -> Circuit:
        capacity = float(f"{circuit.capacity * SPEEDS[tariff.unit] / SPEEDS[unit]:.12g}")
        parts = tuple((converted(part), count) for part, count in circuit.parts)
        return replace(circuit, capacity=capacity, parts=parts)

    return replace(tariff, circuits=tuple(map(converted, tariff.circuits)), unit=unit)


def stated_unit(problem: Problem) -> str:
    """The unit of a problem's traffic. Channels that only its tariff implies are just numbers."""
    unit = read_unit(problem.unit, "traffic").speed or problem.unit
    return "" if unit == CHANNELS and not problem.traffic_unit else unit


def repriced(problem: Problem, tariff: Tariff) -> Problem:
    """The problem with another price list, converted to the unit of its traffic."""
    return problem.with_tariff(in_unit(tariff, stated_unit(problem)))


def read_units(table: Table) -> None:
    """Take each column's unit from the user, its heading, a row or column of units, or a title."""
    reading = table.reading
    for name, at in table.columns.items():
        column, key = TABLES[table.role][name], f"{table.role}.{name}"
        if not column.is_number or name in ("latitude", "longitude"):
            continue
        if key in reading.options.units:
            unit = read_unit(reading.options.units[key], column.unit)
            if unit.unknown:
                reading.fault(f"--unit {key}", f"the unit '{unit.unknown}' is not known")
        elif table.corner is not None:
            unit = _matrix_unit(table, column)
        else:
            under = table.units_row[at] if at < len(table.units_row) else ""
            unit = read_unit(table.heading(name), column.unit, heading=True)
            unit = read_unit(under, column.unit, heading=under == table.heading(name)).over(unit)
            if not column.unit:
                unit = replace(unit, unknown="")
            elif column.kind == "amount" and not (
                unit.period if column.unit in MONEY else str(unit)
            ):
                unit = replace(unit.over(_title_unit(table, column)), unknown=unit.unknown)
        table.units[name] = unit.over(table.units.get(name, NO_UNIT))
    _find_unit_columns(table)


def _matrix_unit(table: Table, column: Column) -> Unit:
    corner = table.heading(column.name)
    aside = re.search(r"[(\[].*", corner)
    if aside and (unit := read_unit(aside[0], column.unit, heading=True)) != NO_UNIT:
        return unit
    unit = unit_in_title(f"({corner})" if len(corner) < 3 else corner, column.unit)
    return unit if str(unit) else _title_unit(table, column)


def _title_unit(table: Table, column: Column) -> Unit:
    for title in table.titles:
        if (unit := unit_in_title(title, column.unit)) != NO_UNIT:
            table.reading.note(
                f"{table.place}: the unit of {column.name} is taken from '{title[:60]}'."
            )
            return unit
    return NO_UNIT


def _find_unit_columns(table: Table) -> None:
    """A column such as "unit" or "currency" belongs to the amounts whose units it holds."""
    used = set(table.columns.values())
    for at, heading in enumerate(table.headings if table.corner is None else ()):
        words = {token.word for token in tokens(heading)}
        is_period = "period" in words and table.role != "demands"
        if at not in used and (words & _UNIT_HEADINGS or is_period):
            for name in _amounts_in_units_of(table, at):
                table.unit_columns.setdefault(name, []).append(at)


def _amounts_in_units_of(table: Table, at: int) -> list[str]:
    """The nearest size or length whose units a column holds, or else every such price."""
    texts = {cells[at] for _, cells in table.rows[:200]} - {""}
    if not texts or any(text[0].isdigit() for text in texts):
        return []
    kind, spots = TABLES[table.role], table.columns
    measures = {n: kind[n].unit for n in spots if kind[n].kind == "amount" and kind[n].unit}
    nearest_first = sorted(measures, key=lambda name: (spots[name] > at, abs(spots[name] - at)))
    fitting = [
        n for n in nearest_first if not all(read_unit(t, measures[n]).unknown for t in texts)
    ]
    if sizes := [name for name in fitting if measures[name] not in MONEY]:
        return sizes[:1]
    if any(read_unit(text, "monthly").period for text in texts):
        return [name for name in fitting if measures[name] != "charge"]
    # One unknown word right after an amount is its unit. Several are more likely departments.
    is_unit = len(texts) == 1 and table.headings[at].casefold() in ("unit", "units", "uom")
    chosen = table.reading.options.units
    beside = [n for n in measures if spots[n] == at - 1 and f"{table.role}.{n}" not in chosen]
    return fitting or beside * is_unit


def _spots(tables: Tables, *measures: str) -> Iterator[Spot]:
    for table in tables.values():
        for name in table.units:
            if table.role != "about" and TABLES[table.role][name].unit in measures:
                yield table, name


def _cell_units(table: Table, name: str) -> list[Unit]:
    measure = TABLES[table.role][name].unit
    texts = dict.fromkeys(written.unit for written in table.written[name] if written.unit)
    return [read_unit(text, measure) for text in texts]


def _named(spot: Spot, part: str) -> list[str]:
    """The speeds, lengths or currencies that a column names: its own, then its cells'."""
    units = (spot[0].units[spot[1]], *_cell_units(*spot))
    return list(filter(None, dict.fromkeys(getattr(unit, part) for unit in units)))


def _assume(spot: Spot, part: str, unit: str) -> None:
    """Give a column's bare numbers a unit: that of its other cells, or else this one."""
    table, name = spot
    if getattr(table.units[name], part):
        return
    own = _named(spot, part)
    if own and (bare := next((c for c in table.cells(name) if _is_bare(table, c)), None)):
        if len(own) > 1:
            table.reading.fault(
                table.place,
                f"{name} '{bare}' has no unit, and others are in {' and '.join(own)}; "
                f"give it one, or say which with --unit {table.role}.{name}=UNIT",
            )
        table.reading.note(f"{table.place}: {name} '{bare}' is taken to be in {own[0]} too.")
    said: dict[str, Any] = {part: own[0] if own else unit}
    table.units[name] = replace(table.units[name], **said)


def _is_bare(table: Table, cell: str) -> bool:
    return not take_apart(cell).unit and bool(_size(table, cell))


def _size(table: Table, cell: str) -> float:
    """A cell's number without its unit, or 0 if it has none that can be read."""
    try:
        number = split_amount(cell).number
        return abs(
            cell.value if isinstance(cell, Numeric) else read_number(number, "", table.reader.mark)
        )
    except InputError:
        return 0.0


def _sizes(spot: Spot) -> list[float]:
    return sorted(filter(None, (_size(spot[0], cell) for cell in spot[0].cells(spot[1])[:2000])))


def speeds_named(tables: Tables) -> list[str]:
    """Every unit of traffic or capacity that the tables name."""
    return [speed for spot in _spots(tables, "traffic") for speed in _named(spot, "speed")]


def settle_traffic(tables: Tables, stated: str, fixed: str, total: str = "") -> str:
    """Give all traffic and capacities a unit if any has one, and return the problem's.

    `stated` is the unit that the settings give, `fixed` that of a tariff which is not in the
    tables, and `total` that of the traffic which --gravity makes.
    """
    spots = list(_spots(tables, "traffic"))
    traffic = next((spot for spot in spots if spot[1] == "traffic"), None)
    own = [total] if total else _named(traffic, "speed") if traffic else []
    if stated or own or speeds_named(tables):
        for spot in spots:
            # The settings speak for the tables beside them.
            is_settled = stated and "about" in tables and not _is_given_tariff(spot[0])
            _take_unit_from_names(spot, stated or next(iter(own), ""), bool(is_settled))
    sizes = [spot for spot in spots if spot is not traffic and _named(spot, "speed")]
    listed = [tables.get(key) for key in _PRICE_LISTS]
    sizes.sort(
        key=lambda spot: next((n for n, t in enumerate(listed) if t is spot[0]), len(listed))
    )
    bare = stated or next(iter(own), "") or _likely_traffic_unit(traffic, sizes, fixed)
    if not bare:
        return _shared_own_unit(spots)
    others = {speed for spot in sizes for speed in _named(spot, "speed")} | {fixed, bare} - {""}
    for table, name in spots:
        if not _named((table, name), "speed") and name != "traffic" and _sizes((table, name)):
            _check_bare_capacity(table, name, bare, others, bool(stated))
        if bare in SPEEDS:
            _assume((table, name), "speed", bare)
    readable = own if len(own) == 1 else []
    readable = [*readable, *(_named(sizes[0], "speed")[::-1] if sizes else ()), *own]
    return stated or fixed or next((u for u in readable if u in _READABLE and own), bare)


def _is_given_tariff(table: Table) -> bool:
    return table.role == "circuits" and table.reading.options.tariff is not None


def _take_unit_from_names(spot: Spot, expected: str, is_settled: bool) -> None:
    """A circuit called "10G" with a capacity of 10 shows what capacities count."""
    table, name = spot
    label = table.columns.get("name", table.columns.get("circuit"))
    if name != "capacity" or label is None or _named(spot, "speed") or table.units[name].unknown:
        return
    ratios = []
    for _, cells in table.body[:200]:
        if max(label, table.columns[name]) < len(cells):
            number, unit, _ = split_amount(cells[label])
            speed = read_unit(unit.partition(" ")[0], "traffic").speed
            if speed and (size := _size(table, cells[table.columns[name]])):
                ratios.append(_size(table, number) * SPEEDS[speed] / size)
    for unit in ("bit/s", *_READABLE) if ratios else ():
        if all(0.9 < ratio / SPEEDS[unit] < 1.1 for ratio in ratios):
            table.units[name] = replace(table.units[name], speed=expected if is_settled else unit)
            if unit != expected:
                outcome = f"but traffic_unit says {expected}" if is_settled else "and is read so"
                table.reading.note(
                    f"{table.place}: by the circuits' names capacity is in {unit}, {outcome}."
                )


def _likely_traffic_unit(traffic: Spot | None, sizes: list[Spot], fixed: str) -> str:
    """What traffic without a unit counts: the same as the prices, if that makes sense."""
    if not sizes:
        return fixed
    table, name = source = sizes[0]
    units = _named(source, "speed")
    if fixed and table.role != "circuits":
        units = [fixed]
    elif table.role == "circuits" and table.units[name].speed and len(units) == 1:
        if not fixed and len({unit for spot in sizes for unit in _named(spot, "speed")}) == 1:
            return units[0]
    elif traffic and (amounts := _sizes(traffic)) and (circuits := _in_bits(source)):
        most = max(circuits) * (1000 if table.role == "links" else 20)
        units = [u for u in units if min(circuits) / 1e5 < median(amounts) * SPEEDS[u] <= most]
    if traffic and len(units) != 1:
        raise InputError(
            f"{traffic[0].place}: traffic has no unit, and the capacities in {table.place} do not "
            "settle it. Put it in the heading, or give it as in --unit demands.traffic=Mbit/s"
        )
    unit = max(units, key=SPEEDS.__getitem__)
    where = f"{traffic[0].place}: traffic" if traffic else "Traffic"
    table.reading.note(f"{where} has no unit, and is taken to be in {unit}.")
    return unit


def _in_bits(spot: Spot) -> list[float]:
    table, name = spot
    cells = table.cells(name)[:2000]
    units = (read_unit(take_apart(c).unit, "traffic").over(table.units[name]) for c in cells)
    sizes = (_size(table, c) * SPEEDS.get(u.speed, 0) for c, u in zip(cells, units, strict=True))
    return list(filter(None, sizes))


def _check_bare_capacity(
    table: Table, name: str, unit: str, others: set[str], stated: bool
) -> None:
    """A capacity without a unit counts as the traffic does, unless there is room for doubt."""
    if stated or table.units[name].unknown or (others == {unit} and table.role == "links"):
        return
    if len(others) > 1 and name != "installed" and table.role != "circuits":
        table.reading.fault(
            table.header_place,
            f"{name} has no unit, and other tables are in {' and '.join(sorted(others))}; "
            f"say which with --unit {table.role}.{name}=UNIT",
        )
    table.reading.note(f"{table.place}: {name} has no unit, and is taken to be in {unit}.")


def _shared_own_unit(spots: list[Spot]) -> str:
    """A unit that is not known does no harm if traffic and capacity both have it."""
    units = {table.units[name].unknown for table, name in spots if table.role != "links"}
    return units.pop() if len(units) == 1 and len(spots) > 1 else ""


def settle_lengths(tables: Tables, needs_km: bool) -> str:
    """Give all distances and prices by distance a unit, and return the problem's.

    That is km, unless everything is in miles and nothing `needs_km`.
    """
    sites = tables.get("sites")
    on_earth = bool(sites and in_degrees(sites))
    lengths = [s for s in _spots(tables, "length") if not (on_earth and s[0] is sites)]
    rates = list(_spots(tables, "per_length"))
    for spot in lengths:
        _check_metres(spot)
    named = {
        unit for spot in lengths + list(_spots(tables, *MONEY)) for unit in _named(spot, "length")
    }
    distances = [spot for spot in lengths if spot[1] == "distance"]
    if on_earth and all(_named(spot, "length") for spot in distances):
        named.add("km")
    usual = "miles" if named == {"miles"} else "km"
    for table, name in lengths + rates if named - {usual} else ():
        if not _named((table, name), "length") and _sizes((table, name)):
            per = "per" if (table, name) in rates else "in"
            table.reading.note(f"{table.place}: {name} has no unit, and is taken to be {per} km.")
    for spot in lengths + rates:
        _assume(spot, "length", usual)
    has_blanks = any(len(table.cells(name)) < len(table.body) for table, name in distances)
    return "km" if needs_km or (on_earth and has_blanks) else usual


def _check_metres(spot: Spot) -> None:
    """Map grids count in metres, and so do lengths that would go round the Earth in km."""
    table, name = spot
    if _named(spot, "length") or not (sizes := _sizes(spot)):
        return
    heading = table.heading(name).casefold()
    if name in ("x", "y") and heading.startswith(("easting", "northing")):
        if max(_sizes((table, axis))[-1:] for axis in "xy" if axis in table.columns) >= [10_000]:
            table.units[name] = replace(table.units[name], length="m")
    elif name == "distance" and median(sizes) > _LONGEST_KM:
        table.reading.note(
            f"{table.place}: distances are very long for km. If they are metres, give "
            f"--unit {table.role}.distance=m."
        )


def set_scale(tables: Tables, scale: Scale, currency: str) -> None:
    """Make the tables convert to `scale`. Refuse units that are not known, and mixed currencies."""
    for table in tables.values():
        table.reader.scale = scale
        for name, unit in table.units.items():
            if unit.unknown and unit.unknown != name_key(scale.traffic):
                table.reading.fault(
                    table.header_place,
                    f"the unit '{unit.unknown}' in '{table.heading(name)}' is not known for "
                    f"{name}; say what it is with --unit {table.role}.{name}=UNIT",
                )
    prices = list(_spots(tables, *MONEY))
    _note_bare_periods([spot for spot in prices if TABLES[spot[0].role][spot[1]].unit != "charge"])
    signs = {read_unit(currency, "charge").currency} - {""}
    for spot in prices:
        signs.update(_named(spot, "currency"))
        distinct = {s for s in signs if signs.isdisjoint(_SAME_SIGN.get(s, ()))}
        if len(distinct) > 1:
            listed = " and ".join(sorted(distinct))
            raise InputError(f"{spot[0].place}: prices are in {listed}; use one currency")


def _note_bare_periods(prices: list[Spot]) -> None:
    if {period for spot in prices for period in _named(spot, "period")} - {"month", "once"}:
        for table, name in prices:
            if not _named((table, name), "period") and _sizes((table, name)):
                table.reading.note(f"{table.place}: {name} is taken to be per month.")
