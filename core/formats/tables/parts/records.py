"""Reading a long table column by column, which is many times as fast as row by row."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import fields
from functools import partial
from itertools import chain, count, repeat
from operator import itemgetter
from typing import Any, TypeVar

from trunkline.core.errors import InputError
from trunkline.core.formats.source import SCREENFUL
from trunkline.core.formats.tables.parts.sites import SiteList
from trunkline.core.formats.tables.table import OVERLONG, Table
from trunkline.core.problem import Demand, Link
from trunkline.core.support.records import from_columns

Record = TypeVar("Record", Link, Demand)


class Records:
    """A table's rows as columns of values. Faults are kept, to be reported in the rows' order."""

    def __init__(self, table: Table) -> None:
        self.table, self.count = table, len(table.rows)
        self._faults = [(number, OVERLONG) for number in table.overlong[: SCREENFUL + 1]]
        self._faulty: set[int] = set()

    def place(self, index: int) -> str:
        """How messages name a row."""
        return self.table.sheet.row_place(self.table.rows[index][0])

    def fault(self, index: int, message: str) -> None:
        """Record what is wrong with a row."""
        self._faulty.add(index)
        self._faults.append((self.table.rows[index][0], message))

    def is_faulty(self, index: int) -> bool:
        """Whether a fault has been recorded for a row."""
        return index in self._faulty

    def values(self, name: str, texts: Sequence[str] | None = None) -> list[Any]:
        """A column's values. Where a cell is faulty, that is None."""
        column, reader = self.table.kind[name], self.table.reader
        if name not in self.table.columns:
            return [column.default] * self.count
        texts = self.table.texts(name) if texts is None else texts
        return reader.plain_amounts(column, texts) or self.each(
            texts, lambda text: reader.value(column, text)
        )

    def ids(self) -> list[str]:
        """Each row's id, which is its number unless it has another."""
        return [name or str(number) for number, name in enumerate(self.values("id"), 1)]

    def ends(
        self, sites: SiteList, texts: Sequence[Sequence[Any]] = ()
    ) -> tuple[list[Any], list[Any]]:
        """The positions of each row's two sites. New sites are added as they first appear.

        `texts` may stand in for the two columns, with None for a site that is not looked for.
        """
        texts = texts or [self.table.texts(end) for end in ("from", "to")]
        if not sites.closed:
            names = list(chain.from_iterable(zip(*texts, strict=True)))
            first = dict(zip(reversed(names), range(len(names) - 1, -1, -1), strict=True))
            sites.add_new((name, self.place(first[name] // 2)) for name in dict.fromkeys(names))
        found = []
        for end, column in zip(("from", "to"), texts, strict=True):
            find = sites.finder(dict.fromkeys(column), self.table.heading(end))
            found.append(self.each(column, partial(_unless_none, find) if None in column else find))
        return found[0], found[1]

    def each(self, texts: Sequence[str], read: Callable[[str], Any]) -> list[Any]:
        """What `read` gives for each row's text, or None where it finds a fault."""
        try:
            return list(map(read, texts))
        except InputError:
            values: list[Any] = [None] * len(texts)
        failures = 0
        for index, text in enumerate(texts):
            try:
                values[index] = read(text)
            except InputError as error:
                self.fault(index, str(error))
                if (failures := failures + 1) > SCREENFUL:  # so reporting them stops the reading
                    break
        return values

    def sound(self, *columns: list[Any], skipped: Sequence[int] = ()) -> list[list[Any]]:
        """Report the faults, and give these columns without the faulty and `skipped` rows."""
        for number, message in sorted(self._faults, key=lambda fault: fault[0]):
            self.table.reading.fault(self.table.sheet.row_place(number), message)
        if not (dropped := self._faulty.union(skipped)):
            return list(columns)
        return [[v for index, v in enumerate(column) if index not in dropped] for column in columns]


def _unless_none(find: Callable[[str], int], name: str | None) -> int | None:
    return None if name is None else find(name)


def like(model: Record, size: int, **columns: Iterable[object]) -> list[Record]:
    """Links or demands with these columns, and otherwise like `model`. Nothing is checked."""
    usual: dict[str, Any] = {f.name: repeat(getattr(model, f.name)) for f in fields(model)}
    return list(from_columns(type(model), size, **usual | columns))


def numbered_pairs(pairs: Collection[tuple[int, int]]) -> dict[str, Iterable[object]]:
    """The columns id, a and b of a link or demand for each pair."""
    ends = {end: map(itemgetter(at), pairs) for at, end in enumerate("ab")}
    return {"id": map(str, count(1)), **ends}
