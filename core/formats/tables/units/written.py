"""Each column's unit as it is written: in a flag, heading, title, or row or column of units."""

import re
from dataclasses import replace

from trunkline.core.columns import Column
from trunkline.core.formats.tables.cells.charges import RENT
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
    unit_of,
)
from trunkline.core.formats.tables.cells.values import Scale, flag_said, name_key
from trunkline.core.formats.tables.cells.volumes import volume_in
from trunkline.core.formats.tables.table import Table
from trunkline.core.formats.tables.units.amounts import Amounts
from trunkline.core.formats.tables.vocabulary import OF_A_VALUE, phrase

_UNIT_HEADINGS = {"unit", "units", "uom", "currency", "ccy", "billing", "billed", "frequency"}
_UNIT_HEADINGS |= {"cycle", "interval", "basis", "per", "freq", "recurrence", "periodicity"}
_UNIT_HEADINGS |= {"cur", "curr", "währung", "devise"}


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
    for name in table.columns:
        column = table.kind[name]
        if not column.is_number or name in ("latitude", "longitude"):
            continue
        if name == "lead_time" and name in table.units:  # each cell has been given its unit
            continue
        if chosen := table.chosen_unit(name):
            if (unit := unit_of(chosen, column)).unknown:
                table.reading.fault(
                    Amounts(table, name).flag, f"the unit '{unit.unknown}' is not known"
                )
        else:
            unit = (_heading_unit if table.corner is None else _matrix_unit)(table, column)
        table.units[name] = unit.over(table.units.get(name, NO_UNIT))
    _find_unit_columns(table)
    for name in (name for name in ("committed", "upstream") if name in table.columns):
        if (speed := table.units["capacity"].speed) and Amounts(table, name).lacks("speed"):
            Amounts(table, name).settle("speed", speed)
            table.note(f"{name} has no unit, and is taken to be in {speed} as capacity is.")


def convert_to(table: Table, scale: Scale) -> None:
    """Make a table give its amounts in the problem's units. Refuse a unit that is not known."""
    table.reader.scale = scale
    table.reader.ends = 2 if table.role in RENT and not table.by_site else 1
    for name, unit in table.units.items():
        if unit.unknown and unit.unknown != name_key(scale.traffic):
            table.reading.fault(
                table.header_place,
                f"the unit '{unit.unknown}' in '{table.heading(name)}' is not known for "
                f"{name}; say what it is with {Amounts(table, name).flag}=UNIT",
            )


def _heading_unit(table: Table, column: Column) -> Unit:
    heading, at = table.heading(column.name), table.columns[column.name]
    measured = table.charges[column.name].measured if column.name in table.charges else heading
    unit = unit_of(measured, column, heading=True)
    for under in table.units_row[at : at + 1]:
        unit = unit_of(under, column, heading=under == heading).over(unit)
    if not column.unit:
        return replace(unit, unknown="")
    if column.kind != "amount" or (str(unit) and column.unit not in MONEY):
        return unit
    return replace(_with_titles(table, column, unit), unknown=unit.unknown)


def _matrix_unit(table: Table, column: Column) -> Unit:
    corner = table.heading(column.name)
    aside = re.search(r"[(\[].*", corner)
    if aside and (unit := unit_of(aside[0], column, heading=True)) != NO_UNIT:
        return unit
    unit = unit_in_title(f"({corner})" if len(corner) < 3 else corner, column.unit)
    return unit if str(unit) else _with_titles(table, column, NO_UNIT)


def _with_titles(table: Table, column: Column, unit: Unit) -> Unit:
    """A unit with what it leaves unsaid taken from the titles, the nearest first."""
    for title in table.titles:
        said = unit_in_title(title, column.unit)
        if not (str(unit) or str(said)) and (data := unit_of(title, column, heading=True)).bits:
            said = data
        fuller = unit if unit.bits else unit.over(said)
        if replace(fuller, currency=unit.currency, unknown=unit.unknown) != unit:
            table.note(f"the unit of {column.name} is taken from '{title[:60]}'.")
        unit = fuller
    return unit


def _find_unit_columns(table: Table) -> None:
    """A column such as "unit" or "currency" belongs to the amounts whose units it holds."""
    for at in table.unused():
        words = {token.word for token in tokens(table.headings[at])}
        is_said = table.role == "demands" and OF_A_VALUE.fullmatch(phrase(table.headings[at]))
        if is_said and len(said := set(table.cells_at(at))) == 1 and volume_in(min(said)):
            table.unit_columns.setdefault("traffic", []).append(at)
        elif words & _UNIT_HEADINGS or ("period" in words and table.role != "demands"):
            for name in _amounts_in_units_of(table, at):
                table.unit_columns.setdefault(name, []).append(at)
                _check_periods_agree(table, name, at)


def _check_periods_agree(table: Table, name: str, at: int) -> None:
    """A monthly price that is billed by the quarter may or may not be the quarter's."""
    own = read_unit(table.heading(name), "monthly", heading=True).period
    if name in table.charges and own and table.headings[at] not in table.doubts:
        billed = {read_unit(cell, "monthly").period for cell in set(table.cells_at(at))}
        if other := min(billed - {"", own}, default=""):
            table.ask(
                at,
                f"says '{other}', but '{table.heading(name)}' is per {own}",
                "If each amount is for its billing period, call that column 'Recurring charge'",
            )


def _amounts_in_units_of(table: Table, at: int) -> list[str]:
    """The nearest size or length whose units a column holds, or else every such price."""
    texts = {cells[at] for _, cells in table.rows[:200]} - {""}
    if any(text[0].isdigit() for text in texts) or None not in map(flag_said, texts):
        return []
    kind, spots = table.kind, table.columns
    measures = {n: kind[n].unit for n in spots if kind[n].kind == "amount" and kind[n].unit}
    if re.search("(?i)price|cost|charge|bill|pay|invoic|freq|cycle|period", table.headings[at]):
        measures = {name: measure for name, measure in measures.items() if measure in MONEY}
    nearest_first = sorted(measures, key=lambda name: (spots[name] > at, abs(spots[name] - at)))
    fitting = [n for n in nearest_first if not all(unit_of(t, kind[n]).unknown for t in texts)]
    is_beside = [n for n in fitting if measures[n] != "months" or spots[n] == at - 1]
    if sizes := [name for name in is_beside if measures[name] not in MONEY]:
        return sizes[:1]
    if any(read_unit(text, "monthly").period for text in texts):
        return [name for name in fitting if measures[name] not in ("charge", "months")]
    # One unknown word right after an amount is its unit. Several are more likely departments.
    is_unit = len(texts) == 1 and table.headings[at].casefold() in ("unit", "units", "uom")
    beside = [n for n in measures if spots[n] == at - 1 and not table.chosen_unit(n)]
    return fitting or beside * is_unit
