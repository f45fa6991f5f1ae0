"""A problem as tables, for CSV files and workbooks."""

from collections import Counter
from collections.abc import Sequence
from operator import attrgetter
from typing import Any, NamedTuple

from trunkline.core.columns import SETTINGS, TABLES, Column
from trunkline.core.errors import InputError
from trunkline.core.formats.distances import with_distances
from trunkline.core.formats.tables.parts.links import both_ways
from trunkline.core.formats.tables.series.stored import samples_grid
from trunkline.core.formats.tables.sheet import Grid, Sheet, Value, numeric
from trunkline.core.formats.tables.units.tariffs import stated_unit
from trunkline.core.formats.versions import NEWEST_FORMAT, format_of
from trunkline.core.pricing.builtin import TARIFFS
from trunkline.core.problem import UNMEASURED, Demand, Link, Problem, Unmeasured
from trunkline.core.routing.geometry import distance_between
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.routing.ways import ways_of
from trunkline.core.support.dates import ClockDate
from trunkline.core.tariff import NO_PRICES, InService, Quote, Tariff

# Written even where every row has the default, so that there is a place to type them.
_ZEROS_SHOWN = ("installed", "setup_cost", "fixed_cost", "distance_cost")
_USUAL = ("latitude", "longitude", "x", "y", "distance", "max_hops", "protect", *_ZEROS_SHOWN)
_TOO_MUCH = "tables cannot hold this problem's prices or routes; save it as .json"


def problem_tables(problem: Problem, *, every_column: bool = False) -> dict[str, Grid]:
    """The tables that read back as `problem`. Raises InputError if they cannot hold all of it.

    With `every_column`, tables, columns and settings that it does not use are there to fill in.
    """
    tariff = _one_tariff(problem)
    by_name = tariff == NO_PRICES or (not tariff.mix and TARIFFS.get(tariff.name) == tariff)
    in_units = scheme_of(problem).in_units and any(d.routing_unit != 1 for d in problem.demands)
    if not (by_name or tariff.mix) or in_units or not all(map(_fits_a_row, problem.demands)):
        raise InputError(_TOO_MUCH)
    rows: dict[str, Sequence[Any]] = {"sites": problem.sites, "demands": problem.demands}
    offers = {role: _offers(problem, role) for role in ("quotes", "existing")}
    if not by_name and (tariff.circuits or not any(offers.values())):
        rows["circuits"] = tariff.circuits
    if not links_are_implied(problem) or not tariff.circuits or ways_of(problem).one_way:
        rows["links"] = problem.links
    rows |= {role: found for role, found in offers.items() if found or every_column}
    if problem.ports or every_column:
        rows["ports"] = problem.ports
    about_has_unit = problem.traffic_unit or (by_name and tariff.circuits)
    unit = "" if about_has_unit else stated_unit(problem)
    tables = {role: _grid(problem, role, rows[role], every_column, unit) for role in rows}
    if problem.times:
        tables["samples"] = samples_grid(problem)
    if every_column:
        tables |= {role: [tuple(TABLES[role].by_name)] for role in ("counters", "aliases")}
    return tables | {"about": _about(problem, tariff.name if by_name else "", every_column)}


def problem_sheets(problem: Problem, role: str, place: str) -> list[Sheet]:
    """One of a problem's tables as if it had been read, for use in another problem."""
    items: dict[str, Sequence[Any]] = {"sites": problem.sites, "demands": problem.demands}
    items["links"] = with_distances(problem.links, dict.fromkeys(problem.unmeasured, UNMEASURED))
    if role == "circuits":
        if not (tariff := _one_tariff(problem)).mix:
            raise InputError("its prices are not a circuits table")
        items[role] = tariff.circuits
    unit = problem.traffic_unit or stated_unit(problem)
    sheets = [_as_read(role, place, _grid(problem, role, items[role], False, unit))]
    if role == "demands" and problem.times:
        sheets.append(_as_read("samples", place, samples_grid(problem)))
    return sheets


def _as_read(name: str, place: str, grid: Grid) -> Sheet:
    header, *rows = grid
    cells = [
        [c if isinstance(c, str) else "" if c is None else numeric(c) for c in r] for r in rows
    ]
    return Sheet(name, place, list(enumerate([list(map(str, header)), *cells])))


def _one_tariff(problem: Problem) -> Tariff:
    tariffs = {link.tariff for link in problem.links}
    if len(tariffs) > 1:
        raise InputError(_TOO_MUCH)
    return next(iter(tariffs), TARIFFS["listing"])


def _fits_a_row(demand: Demand) -> bool:
    return not (demand.routes or (demand.protect and demand.max_backup_hops))


class _Placed(NamedTuple):
    """A quote or circuit in service with its link. `link` is the id, if the ends do not tell."""

    offer: Quote | InService
    a: int
    b: int
    link: str


def _offers(problem: Problem, role: str) -> list[_Placed]:
    having = [link for link in problem.links if getattr(link, role)]
    parallel = Counter(frozenset((k.a, k.b)) for k in problem.links) if having else Counter()
    return [
        _Placed(offer, k.a, k.b, k.id if parallel[frozenset((k.a, k.b))] > 1 else "")
        for k in having
        for offer in getattr(k, role)
    ]


def _grid(problem: Problem, role: str, items: Sequence[Any], every_column: bool, unit: str) -> Grid:
    """One table. The headings of traffic and capacities name the `unit`, if there is one."""
    other_axes = ("x", "y") if problem.geographic else ("latitude", "longitude")
    columns: dict[str, list[Value]] = {}
    for column in TABLES[role].columns:
        if column.stored and column.name not in other_axes:
            cells = _cells(problem, column, items)
            usual = column.required or column.name in _USUAL
            if usual or every_column or not {None, ""}.issuperset(cells):
                has_unit = unit and column.unit == "traffic"
                columns[f"{column.name} ({unit})" if has_unit else column.name] = cells
    if "latitude" in columns:  # longitude first, like x
        columns = {name: columns[name] for name in ("name", "longitude")} | columns
    return [tuple(columns), *zip(*columns.values(), strict=True)]


def _cells(problem: Problem, column: Column, items: Sequence[Any]) -> list[Value]:
    if items and isinstance(items[0], _Placed) and column.field not in _Placed._fields:
        items = [item.offer for item in items]
    values = list(map(attrgetter(column.field), items))
    if column.kind == "site":
        return [problem.sites[index].name for index in values]
    if column.name == "distance" and problem.unmeasured:
        return [None if type(far) is Unmeasured else float(far) for far in values]
    is_referred_to = problem.times and items is problem.demands
    if column.name == "id" and not is_referred_to and values == _row_numbers(len(values)):
        return [None] * len(values)
    if column.name in _ZEROS_SHOWN:
        return values
    if values.count(column.default) == len(values):
        return [None] * len(values)
    if column.name in ("installed_cost", "unit_cost"):
        return values
    return [None if value == column.default else as_cell(column, value) for value in values]


def _row_numbers(count: int) -> list[str]:
    return list(map(str, range(1, count + 1)))


def as_cell(column: Column, value: Any) -> Value:
    """A value of the model as its column writes it."""
    if column.kind == "flag":
        return column.shown(value)
    if column.kind == "date":
        return None if value is None else str(value)
    if column.kind == "change" and value is not None and value >= 2:
        return f"{100 * value:.12g}%"
    cell: Value = ";".join(value) if column.kind == "names" else value
    return cell


def _about(problem: Problem, tariff: str, every_setting: bool) -> Grid:
    rows: list[Sequence[Value]] = [("setting", "value")]
    rows.append(("format", NEWEST_FORMAT if every_setting else format_of(problem)))
    if tariff:
        rows.append(("tariff", tariff))
    if not ways_of(problem).one_way and both_ways(problem.links):
        rows.append(("reverse_links", "separate"))
    for name, setting in SETTINGS.items():
        value = getattr(problem, name) if setting.stored else None
        value = None if isinstance(value, ClockDate) else value
        if setting.stored and (every_setting or value != setting.default):
            rows.append((name, as_cell(setting, value)))
    if every_setting:
        meanings = ("meaning", *(SETTINGS[str(row[0])].help for row in rows[1:]))
        return [(*row, meaning) for row, meaning in zip(rows, meanings, strict=True)]
    return rows


def single_table(problem: Problem) -> Grid:
    """The thesis's one table, for a problem whose demands are its links."""
    pairs = [(item.a, item.b) for item in problem.links]
    plain = all(d == Demand(d.id, d.a, d.b, d.volume) for d in problem.demands) and all(
        k == Link(k.id, k.a, k.b, k.distance, TARIFFS["listing"]) for k in problem.links
    )
    if (
        format_of(problem) > 1
        or both_ways(problem.links)
        or not plain
        or pairs != [(item.a, item.b) for item in problem.demands]
    ):
        raise InputError("one table cannot hold this problem; save it as .xlsx, .json or a folder")
    names = [site.name for site in problem.sites]
    hinted = any(demand.read_for != "any" for demand in problem.demands)
    rows: list[Sequence[Value]] = [("source", "destination", "distance", "traffic", "read_for")]
    for link, demand in zip(problem.links, problem.demands, strict=True):
        rows.append((names[link.a], names[link.b], link.distance, demand.volume, demand.read_for))
    return rows if hinted else [row[:-1] for row in rows]


def links_are_implied(problem: Problem) -> bool:
    """Whether the links are just every pair of sites, at the distance between them."""
    sites, size = problem.sites, len(problem.sites)
    pairs = ((a, b) for a in range(size) for b in range(a + 1, size))
    if problem.has_networks:
        return False
    return len(problem.links) == size * (size - 1) // 2 and all(
        link.distance == distance_between(sites[a], sites[b], problem.geographic)
        and link
        == Link(
            str(number),
            a,
            b,
            link.distance,
            link.tariff,
            quotes=link.quotes,
            existing=link.existing,
        )
        for number, (link, (a, b)) in enumerate(zip(problem.links, pairs, strict=True), 1)
    )
