"""Each column's unit as it is written: in a flag, heading, title, or row or column of units."""

import re
from dataclasses import replace

from trunkline.core.columns import TABLES, Column
from trunkline.core.formats.tables.cells.quantities import (
    LENGTHS,
    MONEY,
    NO_UNIT,
    TIMES,
    USUAL_SPEEDS,
    Unit,
    read_unit,
    tokens,
    unit_in_title,
)
from trunkline.core.formats.tables.cells.values import Scale, name_key
from trunkline.core.formats.tables.table import Table

_UNIT_HEADINGS = {"unit", "units", "uom", "currency", "ccy", "billing", "billed", "frequency"}


def unit_choices(column: Column) -> tuple[str, ...]:
    """The usual units of a column, for a menu."""
    choices = {
        "traffic": ("bit/s", *USUAL_SPEEDS),
        "length": tuple(LENGTHS)[:3],
        "time": tuple(TIMES),
        "monthly": ("per month", "per quarter", "per year"),
        "per_length": ("per km", "per mile", "per km per year"),
        "per_traffic": ("per Mbit/s", "per Gbit/s"),
    }
    return choices.get(column.unit, ())


def read_units(table: Table) -> None:
    """Find the unit of each column of numbers."""
    chosen = table.reading.options.units
    for name in table.columns:
        column, key = TABLES[table.role][name], f"{table.role}.{name}"
        if not column.is_number or name in ("latitude", "longitude"):
            continue
        if key in chosen:
            if (unit := read_unit(chosen[key], column.unit)).unknown:
                table.reading.fault(f"--unit {key}", f"the unit '{unit.unknown}' is not known")
        else:
            unit = (_heading_unit if table.corner is None else _matrix_unit)(table, column)
        table.units[name] = unit.over(table.units.get(name, NO_UNIT))
    _find_unit_columns(table)


def convert_to(table: Table, scale: Scale) -> None:
    """Make a table give its amounts in the problem's units. Refuse a unit that is not known."""
    table.reader.scale = scale
    for name, unit in table.units.items():
        if unit.unknown and unit.unknown != name_key(scale.traffic):
            table.reading.fault(
                table.header_place,
                f"the unit '{unit.unknown}' in '{table.heading(name)}' is not known for "
                f"{name}; say what it is with --unit {table.role}.{name}=UNIT",
            )


def _heading_unit(table: Table, column: Column) -> Unit:
    heading, at = table.heading(column.name), table.columns[column.name]
    unit = read_unit(heading, column.unit, heading=True)
    for under in table.units_row[at : at + 1]:
        unit = read_unit(under, column.unit, heading=under == heading).over(unit)
    if not column.unit:
        return replace(unit, unknown="")
    is_said = unit.period if column.unit in MONEY else str(unit)
    if is_said or column.kind != "amount":
        return unit
    return replace(unit.over(_title_unit(table, column)), unknown=unit.unknown)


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
    if re.search("(?i)price|cost|charge|billing", table.headings[at]):
        measures = {name: measure for name, measure in measures.items() if measure in MONEY}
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
