"""A problem to and from plain data. It loses nothing, and is part of every result file.

A record's keys are its class's fields, in their order, and `columns` says what each one holds.
Lists are taken a field at a time, which is several times as fast as a record at a time.
"""

import hashlib
import json
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from dataclasses import MISSING, fields
from functools import partial
from itertools import chain, islice, repeat
from operator import attrgetter
from typing import Any, NamedTuple

from trunkline.core.columns import FIELDS, Column
from trunkline.core.errors import InputError
from trunkline.core.formats import json_values as values
from trunkline.core.formats.distances import saved_links
from trunkline.core.formats.json_values import Data, Read, check_keys, placed, take
from trunkline.core.formats.tables.units.tariffs import stated_unit
from trunkline.core.formats.versions import format_of
from trunkline.core.pricing.builtin import TARIFFS
from trunkline.core.problem import UNMEASURED, Demand, Link, Problem, Site
from trunkline.core.samples import Samples, rates_in
from trunkline.core.support.records import from_columns
from trunkline.core.support.text import nearest, plain
from trunkline.core.tariff import Circuit, InService, Port, Quote, Tariff

RECORDS: dict[str, Any] = {
    "sites": Site,
    "links": Link,
    "demands": Demand,
    "circuits": Circuit,
    "quotes": Quote,
    "existing": InService,
    "ports": Port,
    "about": Problem,
}
_ALWAYS = ("fixed_cost", "distance_cost", "name", "geographic", "disjoint", "thesis")
_LISTS = ("sites", "tariffs", "links", "demands", "times")
_READERS: dict[str, Read] = {
    "text": values.text,
    "choice": values.text,
    "count": values.whole,
    "date": values.day,
    "flag": values.flag,
    "names": values.list_of(values.text),
    **dict.fromkeys(("amount", "coordinate", "share", "change"), values.number),
}


class _Key(NamedTuple):
    """A field in JSON. One without a `column` refers to other records, and has code of its own."""

    column: Column | None
    default: Any
    required: bool


_KEYS = {
    role: {
        f.name: _Key(FIELDS[role].get(f.name), f.default, f.default is MISSING or f.name in _ALWAYS)
        for f in fields(kind)
        if f.name not in (*_LISTS, "notes", "graph_text")
    }
    for role, kind in RECORDS.items()
}


def problem_to_data(problem: Problem, *, hints: bool = True) -> Data:
    """Sites and links are named by their ids; a value that is the default is left out.

    Without `hints`, so is what only matters if the problem is changed later.
    """
    return _Writer(problem, hints).data()


class _Writer:
    def __init__(self, problem: Problem, hints: bool) -> None:
        self._problem, self._hints, self._format = problem, hints, format_of(problem)
        self._tariffs: dict[Tariff, int] = {}
        names = [site.name for site in problem.sites]
        self._special: dict[str, Read] = {
            **dict.fromkeys("ab", names.__getitem__),
            "tariff": lambda tariff: self._tariffs.setdefault(tariff, len(self._tariffs)),
            "routes": lambda routes: [[problem.links[i].id for i in route] for route in routes],
            "samples": lambda each: {"percentile": plain(each.percentile), "rates": each.text},
            "parts": lambda parts: [
                self._rows("circuits", [c])[0] | {"count": n} for c, n in parts
            ],
        }

    def data(self) -> Data:
        problem = self._problem
        links = self._rows("links", problem.links)
        for index in problem.unmeasured:
            link = problem.links[index]
            if problem.sites[link.a].x is not None and problem.sites[link.b].x is not None:
                links[index]["distance"] = None  # a 1 would be taken as given
        return self._rows("about", [problem])[0] | {
            "sites": self._rows("sites", problem.sites),
            "tariffs": list(map(self._tariff, self._tariffs)),
            "links": links,
            "demands": self._rows("demands", problem.demands),
            **({"times": list(problem.times)} if problem.times else {}),
        }

    def _tariff(self, tariff: Tariff) -> Data:
        data: Data = {"name": tariff.name, "mix": tariff.mix, "note": tariff.note}
        # Another price list is converted to this one's unit.
        is_hint = self._hints and stated_unit(self._problem) and tariff.unit != _known_unit(tariff)
        if tariff.unit and (self._format > 1 or is_hint):
            data["unit"] = tariff.unit
        return data | {"circuits": self._rows("circuits", tariff.circuits)}

    def _rows(self, role: str, items: Sequence[Any]) -> list[Data]:
        rows: list[Data] = [{} for _ in items]
        for name, (column, default, required) in _KEYS[role].items():
            if column and not self._is_written(column):
                continue
            found = list(map(attrgetter(name), items))
            holders = rows
            if not required:
                if found.count(default) == len(found):
                    continue
                holders = [row for row, value in zip(rows, found, strict=True) if value != default]
                found = [value for value in found if value != default]
            for row, value in zip(holders, self._plain(name, column, found), strict=True):
                row[name] = value
        return rows

    def _is_written(self, column: Column) -> bool:
        """Format 1 has no place for a limit on backups, which no demand of it then asks for."""
        return column.since <= self._format and (self._hints or not column.hint)

    def _plain(self, name: str, column: Column | None, found: list[Any]) -> Iterable[object]:
        if column is None or name in self._special:
            return map(self._special[name], found)
        if column.kind == "rows":
            return map(list, _regrouped(partial(self._rows, name), found))
        if column.kind in ("text", "choice"):
            return found
        if column.kind == "date":
            return map(str, found)
        return map(plain if column.is_number else bool if column.kind == "flag" else list, found)


def _regrouped(convert: Callable[[list[Any]], Iterable[Any]], groups: list[Any]) -> list[Any]:
    """Convert the members of many short lists at once."""
    converted = iter(convert(list(chain.from_iterable(groups))))
    return [tuple(islice(converted, len(group))) for group in groups]


def _known_unit(tariff: Tariff) -> str:
    """A built-in tariff is known by its name and prices, so its unit need not be stored."""
    return TARIFFS[tariff.name].unit if TARIFFS.get(tariff.name) == tariff else ""


def problem_from_data(data: object, notes: tuple[str, ...] = ()) -> Problem:
    """The reverse of `problem_to_data`. Raises InputError, naming the place of what is wrong."""
    return _Reader().problem(values.as_object(data), notes)


def _position(noun: str, names: Iterable[str]) -> Read:
    """Reads the name of a site or link as its position."""
    positions = {name: index for index, name in enumerate(names)}

    def read(name: Any) -> int:
        try:
            return positions[name]
        except (KeyError, TypeError):
            hint = nearest(values.text(name), islice(positions, 5000))
            raise InputError(f"there is no {noun} '{name:.60}'{hint}") from None

    return read


def _samples(times: tuple[str, ...], data: Any) -> Samples:
    check_keys(values.as_object(data), ["percentile", "rates"])
    rates = rates_in(take(data, "rates", values.text).split(","))
    return Samples(times, rates, take(data, "percentile", values.number))


class _Reader:
    def __init__(self) -> None:
        self._special: dict[str, Read] = {
            "parts": values.list_of(self._part),
            "distance": values.optional(values.number, UNMEASURED),
        }

    def problem(self, data: Data, notes: tuple[str, ...]) -> Problem:
        check_keys(data, [*_KEYS["about"], *_LISTS])
        sites = take(data, "sites", partial(self._records, "sites"))
        tariffs = take(data, "tariffs", values.list_of(self._tariff))

        def tariff(position: Any) -> object:
            if not 0 <= (index := values.whole(position)) < len(tariffs):
                raise values.wrong(f"a position in tariffs, from 0 to {len(tariffs) - 1}", position)
            return tariffs[index]

        self._special |= dict.fromkeys("ab", _position("site", (site.name for site in sites)))
        self._special["tariff"] = tariff
        links = take(data, "links", partial(self._records, "links"))
        link = _position("link", map(attrgetter("id"), links))
        self._special["routes"] = values.list_of(values.list_of(link))
        times = take({"times": []} | data, "times", values.list_of(values.text))
        self._special["samples"] = partial(_samples, times)
        demands = take(data, "demands", partial(self._records, "demands"))
        settings = {name: self._column("about", name, [data])[0] for name in _KEYS["about"]}
        return Problem(sites, saved_links(sites, links, demands), demands, notes=notes, **settings)

    def _tariff(self, data: Any) -> Tariff:
        check_keys(values.as_object(data), [field.name for field in fields(Tariff)])
        name, note = (take(data, key, values.text) for key in ("name", "note"))
        circuits = take(data, "circuits", partial(self._records, "circuits"))
        prices = name, circuits, take(data, "mix", values.flag)
        unit = take({"unit": _known_unit(Tariff(*prices))} | data, "unit", values.text)
        return Tariff(*prices, note, unit=unit)

    def _part(self, data: Any) -> tuple[Circuit, int]:
        check_keys(values.as_object(data), [*_KEYS["circuits"], "count"])
        circuit = {key: value for key, value in data.items() if key != "count"}
        return self._made("circuits", [circuit])[0], take(data, "count", values.whole)

    def _records(self, role: str, rows: Any, start: int = 0) -> tuple[Any, ...]:
        """If anything is wrong, the rows are halved until the first faulty one is alone."""
        half = len(values.as_list(rows)) // 2
        try:
            return self._made(role, rows)
        except InputError as error:
            if not half:
                raise placed(f"[{start}]", error) from None
        first = self._records(role, rows[:half], start)
        return first + self._records(role, rows[half:], start + half)

    def _made(self, role: str, rows: list[Any]) -> tuple[Any, ...]:
        used = dict.fromkeys(chain.from_iterable(map(values.as_object, rows)))
        check_keys(used, _KEYS[role])
        columns = {
            name: self._column(role, name, rows)
            if key.required or name in used
            else repeat(key.default)
            for name, key in _KEYS[role].items()
        }
        records = from_columns(RECORDS[role], len(rows), **columns)
        deque(map(RECORDS[role].__post_init__, records), maxlen=0)
        return records

    def _column(self, role: str, name: str, rows: list[Data]) -> list[Any]:
        column, default, required = _KEYS[role][name]
        try:
            found = [row[name] for row in rows] if required else [row.get(name) for row in rows]
            if column and column.kind == "rows":
                groups = list(map(values.optional(values.as_list, ()), found))
                return _regrouped(partial(self._records, name), groups)
            read = self._special.get(name) or _READERS[FIELDS[role][name].kind]
            return list(map(read if required else values.optional(read, default), found))
        except KeyError:
            raise InputError(f"'{name}' is missing") from None
        except InputError as error:
            raise placed(name, error) from None


def fingerprint(*parts: object) -> str:
    """A digest of plain data, to tell whether it has changed."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:32]
