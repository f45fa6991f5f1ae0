"""The unit of traffic and capacity: what bare numbers count, and what the problem counts in."""

from collections.abc import Mapping
from dataclasses import dataclass
from statistics import median

from trunkline.core.errors import InputError
from trunkline.core.formats.tables.cells.quantities import (
    MONEY,
    SPEEDS,
    USUAL_SPEEDS,
    read_unit,
    split_amount,
)
from trunkline.core.formats.tables.table import Table
from trunkline.core.formats.tables.units.amounts import Amounts, amounts_in

# Where traffic has no unit, the first of these tables that has one speaks for it.
_BY_AUTHORITY = ("replaced", "circuits", "quotes", "existing", "links", "installed")
_WITH_COUNTERS = ("counters", "sites")
# How many times the largest capacity a typical demand may be, and how small a part of the least.
_MOST_CIRCUITS, _MOST_INSTALLED, _LEAST_PART = 20, 1000, 1e-5
_FASTER_THAN_ANY_CIRCUIT = 1e12


@dataclass(frozen=True)
class Given:
    """The units of traffic that do not come from the tables' columns. Each may be empty.

    The settings or a saved problem give the `stated` one, a built-in tariff has its `fixed` one,
    and --gravity may have one on its `total`.
    """

    stated: str = ""
    fixed: str = ""
    total: str = ""


def speeds_named(tables: Mapping[str, Table]) -> list[str]:
    """Every unit of traffic that the tables name, in sizes and in prices."""
    return [unit for c in amounts_in(tables, "traffic", *MONEY) for unit in c.named("speed")]


def settle_traffic(tables: Mapping[str, Table], given: Given) -> str:
    """Give all traffic and capacities a unit if anything has one, and return the problem's."""
    ordered = {k: tables[k] for first in _BY_AUTHORITY for k in tables if k.split()[0] == first}
    capacities = amounts_in(ordered, "traffic")
    measured = [c for c in amounts_in(tables, "traffic") if c.table.role in _WITH_COUNTERS]
    flows = (c for c in amounts_in(tables, "traffic") if c.name == "traffic")
    traffic = min(flows, key=lambda column: column.table.role != "demands", default=None)
    if not given.stated:
        _share_units(measured)
    own = [given.total] if given.total else traffic.named("speed") if traffic else []
    named = speeds_named(tables)
    expected = given.stated or next(iter(own), "")
    for column in capacities if expected or named else ():
        is_foreign = column.table.role == "circuits" and column.table.reading.options.tariff
        _follow_names(column, expected, bool(given.stated and "about" in tables and not is_foreign))
    with_units = [column for column in capacities if column.named("speed")]
    bare = expected or _likely_unit(traffic, with_units, given.fixed) or next(iter(named), "")
    if not bare:
        return _shared_own_unit(traffic, capacities)
    in_use = {given.fixed, bare}.union(*(column.named("speed") for column in with_units)) - {""}
    for column in capacities if not given.stated else ():
        _check_bare_capacity(column, bare, in_use)
    for column in filter(None, (traffic, *capacities, *measured)) if bare in SPEEDS else ():
        column.assume("speed", bare)
    # Bits or bytes per second, or a mix of units, are better counted as the capacities are.
    choices = own * (len(own) == 1) + [u for c in with_units[:1] for u in c.named("speed")[::-1]]
    readable = (unit for unit in choices + own if own and unit in USUAL_SPEEDS)
    return given.stated or given.fixed or next(readable, bare)


def _share_units(measured: list[Amounts]) -> None:
    """Counters and sites' totals that have no unit count as the first of them that has one."""
    units = [unit for column in measured for unit in column.named("speed")]
    for column in measured if units else ():
        if column.lacks("speed"):
            column.settle("speed", units[0])
            column.note(f"has no unit, and is taken to be in {units[0]}.")


def _follow_names(column: Amounts, expected: str, is_settled: bool) -> None:
    """A circuit called "10G" with a capacity of 10 shows what capacities count.

    That does not overrule a unit that `is_settled`.
    """
    table = column.table
    label = next((name for name in ("name", "circuit") if name in table.columns), None)
    if column.name != "capacity" or not label or column.named("speed") or column.unit.unknown:
        return
    ratios = []
    for name, cell in zip(table.texts(label)[:200], table.texts("capacity"), strict=False):
        number, unit, _ = split_amount(name)
        speed = read_unit(unit.partition(" ")[0], "traffic").speed
        if speed and (size := column.size(cell)):
            ratios.append(column.size(number) * SPEEDS[speed] / size)
    for unit in ("bit/s", *USUAL_SPEEDS) if ratios else ():
        if all(0.9 < ratio / SPEEDS[unit] < 1.1 for ratio in ratios):
            column.settle("speed", expected if is_settled else unit)
            if unit != expected:
                outcome = f"but traffic_unit says {expected}" if is_settled else "and is read so"
                column.note(f"is in {unit} by the circuits' names, {outcome}.")


def _likely_unit(traffic: Amounts | None, capacities: list[Amounts], fixed: str) -> str:
    """What traffic without a unit counts: the same as the prices, if that makes sense."""
    if not capacities:
        return fixed
    source = capacities[0]
    units, is_list = source.named("speed"), source.table.role == "circuits"
    if fixed and not is_list:
        units = [fixed]
    elif is_list and source.unit.speed and len(units) == 1:
        if not fixed and all(column.named("speed") == units for column in capacities):
            return units[0]
    elif traffic:
        units = _fitting(traffic, source, units)
    if traffic and len(units) != 1:
        raise InputError(
            f"{traffic.table.place}: traffic has no unit, and the capacities in "
            f"{source.table.place} do not settle it. Put it in the heading, or give it as in "
            f"{traffic.flag}=Mbit/s"
        )
    unit = max(units, key=SPEEDS.__getitem__)
    where = f"{traffic.table.place}: traffic" if traffic else "Traffic"
    source.table.reading.note(f"{where} has no unit, and is taken to be in {unit}.")
    return unit


def _fitting(traffic: Amounts, source: Amounts, units: list[str]) -> list[str]:
    """Those `units` in which a typical demand is of a size to go over these capacities."""
    speeds = (
        (size, read_unit(u, "traffic").over(source.unit).speed) for size, u in source.sample()
    )
    bits = [size * SPEEDS[speed] for size, speed in speeds if speed]
    if not (bits and (volumes := [size for size, _ in traffic.sample()])):
        return units
    most = max(bits) * (_MOST_INSTALLED if source.table.role == "links" else _MOST_CIRCUITS)
    return [u for u in units if min(bits) * _LEAST_PART < median(volumes) * SPEEDS[u] <= most]


def _check_bare_capacity(column: Amounts, unit: str, in_use: set[str]) -> None:
    """A capacity without a unit counts as the traffic does, unless there is room for doubt."""
    role = column.table.role
    if column.unit.unknown or (len(in_use) == 1 and role == "links") or not column.lacks("speed"):
        return
    if len(in_use) > 1 and column.name != "installed" and role != "circuits":
        column.table.reading.fault(
            column.table.header_place,
            f"{column.name} has no unit, and other tables are in {' and '.join(sorted(in_use))}; "
            f"say which with {column.flag}=UNIT",
        )
    elif role in ("quotes", "existing") and unit in SPEEDS and _is_too_fast(column, unit):
        column.table.reading.fault(
            column.table.header_place,
            f"{column.name} has no unit, and is too large to be in {unit} as the traffic is; "
            f"say what it is with {column.flag}=UNIT",
        )
    column.note(f"has no unit, and is taken to be in {unit}.")


def _is_too_fast(column: Amounts, unit: str) -> bool:
    return median(size for size, _ in column.sample()) * SPEEDS[unit] >= _FASTER_THAN_ANY_CIRCUIT


def _shared_own_unit(traffic: Amounts | None, capacities: list[Amounts]) -> str:
    """A unit that is not known does no harm if traffic and the circuits all have it."""
    units = {column.unit.unknown for column in capacities if column.table.role != "links"}
    return traffic.unit.unknown if traffic and units == {traffic.unit.unknown} else ""
