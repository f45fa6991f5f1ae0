"""A table that has been found in a sheet: its header, columns and rows."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from itertools import chain, filterfalse, islice, takewhile
from typing import Any, NamedTuple

from trunkline.core.columns import TABLES, TableKind
from trunkline.core.errors import InputError
from trunkline.core.formats.source import Reading
from trunkline.core.formats.tables import vocabulary as words
from trunkline.core.formats.tables.cells.charges import RENT, Charge
from trunkline.core.formats.tables.cells.numbers import is_ambiguous
from trunkline.core.formats.tables.cells.quantities import Written
from trunkline.core.formats.tables.cells.values import (
    CellReader,
    is_broken,
    labelled,
    name_key,
    take_apart,
)
from trunkline.core.formats.tables.layout.choices import (
    chosen_for,
    flag,
    headings_meant,
    ignored_in,
)
from trunkline.core.formats.tables.sheet import Broken, Numeric, Rows, Sheet
from trunkline.core.formats.tables.vocabulary import phrase
from trunkline.core.support.text import counted

Row = dict[str, str]
"""A row's cells by the names of their columns."""

_TOTAL = re.compile(
    r"((grand|row|column|sub) ?)?(totals?|sum|summe|gesamt)( (in|out|traffic|from|to|\(.*\)))?:?"
)
_A_SUM = re.compile(r"(?i)(sub[ -]?)?totals?\b")
_FOOTNOTE = re.compile(
    r"(?i)[#*\u2020]|```|\(\d\)|(notes?|sources?|nb) ?:|all (prices|figures|values) "
)
OVERLONG = "more cells than headings; quote any value that has a comma"
_MOST_REASONS = 6
_FOOT = 30
_LIMITS = ("max_latency", "latency", "max_utilisation")
_AT_MOST = re.compile(r"(<=?|\u2264) *(?=\d)")
_PLAIN = re.compile(r"[0-9]+(\.[0-9]+)?")


@lru_cache(maxsize=4096)
def is_total(name: str) -> bool:
    """Whether a row or column with this label sums the others."""
    return bool(_TOTAL.fullmatch(name_key(name)))


def is_footnote(cells: list[str]) -> bool:
    """Whether a row is only a remark, which may be merged across its cells."""
    return (
        bool(_FOOTNOTE.match(cells[0])) and set(cells) <= {"", cells[0]} and not is_broken(cells[0])
    )


def lone_text(cells: list[str]) -> str:
    """The one text of a row that has no other."""
    if len(cells) > 2 and cells[0] and cells[1] and cells[0] != cells[1]:
        return ""
    texts = set(cells) - {""}
    return texts.pop() if len(texts) == 1 else ""


class Taken(NamedTuple):
    """What a row was read as: its number, the names of its sites, and its quote or circuit."""

    number: int
    ends: tuple[str, ...]
    record: Any


@dataclass
class Table:
    """A sheet whose header is at `rows[header]`, with the position of each column that it has.

    A matrix has a `corner` column of names, and `columns` names only what its cells hold. The
    `units` of its `reader` are those of bare numbers, and `unit_columns` hold units row by row.
    `repeats` are further positions of a column: more of a sample's time, or more samples.

    A table of prices has `charges`, each of which is also a column: the first of its kind under the
    usual name, and others under their headings. Reshaping changes its `rows` and adds columns, but
    leaves the sheet alone. In the end each row is `taken` or `left_out`, and `doubts` are the
    headings and rows at which reading stopped to ask. An inventory without prices is given prices
    of 0; its `price_faults` count if anything else has prices.
    """

    role: str
    sheet: Sheet
    header: int
    columns: dict[str, int]
    reading: Reading
    corner: int | None = None
    unit_columns: dict[str, list[int]] = field(default_factory=dict)
    repeats: dict[str, list[int]] = field(default_factory=dict)
    also_used: set[int] = field(default_factory=set)
    purposes: dict[int, str] = field(default_factory=dict)
    charges: dict[str, Charge] = field(default_factory=dict)
    has_siblings: bool = False
    by_site: bool = False
    price_faults: tuple[str, ...] = ()
    networks: set[str] = field(default_factory=set)
    taken: list[Taken] = field(default_factory=list)
    left_out: list[tuple[int, str]] = field(default_factory=list)
    sites_left_out: set[str] = field(default_factory=set)
    doubts: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.reader = CellReader(self.sheet.place, self.reading)
        self.units = self.reader.units
        self._texts: dict[int, list[str]] = {}

    @property
    def place(self) -> str:
        """How messages name it."""
        return self.sheet.place

    @property
    def header_place(self) -> str:
        """How messages name its header."""
        return self.sheet.row_place(self.sheet.rows[self.header][0])

    @cached_property
    def headings(self) -> list[str]:
        """The cells of the header row, and the names of any columns that reshaping added."""
        return list(self.sheet.rows[self.header][1])

    @property
    def kind(self) -> TableKind:
        """Its kind of table, with a column for each further charge."""
        further = tuple((n, c.column) for n, c in self.charges.items() if n != c.column)
        return _with_columns(self.role, further) if further else TABLES[self.role]

    @property
    def address(self) -> str:
        """What stands for it in --column, --unit and --ignore."""
        return self.sheet.name if self.has_siblings else self.role

    @property
    def chosen_columns(self) -> dict[str, str]:
        """The headings that the user gave for its columns."""
        return chosen_for(self.reading.options.columns, self.role, self.sheet)

    def chosen_unit(self, name: str) -> str:
        """The unit that the user gave for a column, if any."""
        chosen = chosen_for(self.reading.options.units, self.role, self.sheet)
        return chosen.get(self.charges[name].column if name in self.charges else name, "")

    @cached_property
    def is_as_saved(self) -> bool:
        """Whether Trunkline saved it, and no one has added a column of their own."""
        own = {column.name for column in TABLES[self.role].columns if column.stored}
        headings = (heading.partition(" (")[0] for heading in self.sheet.rows[self.header][1])
        return self.sheet.saved and own.issuperset(filter(None, headings))

    @cached_property
    def ignored(self) -> set[int]:
        """The positions of the columns that the user has said to leave out."""
        row = self.sheet.rows[self.header][1]
        numbered = [*row, *[""] * (len(self.headings) - len(row))]
        return ignored_in(numbered, self.role, self.sheet, self.reading.options)

    def unused(self) -> list[int]:
        """The positions of the columns that are neither read nor ignored."""
        used = {*self.columns.values(), *self.also_used, *self.purposes, *self.ignored}
        used.update(*self.repeats.values(), *self.unit_columns.values())
        return [at for at in range(len(self.headings)) if at not in used and self.corner is None]

    @cached_property
    def product_columns(self) -> list[int]:
        """The positions of the columns that may say what kind of service a row is."""
        named = {self.columns.get("circuit"), self.columns.get("name")}
        said = enumerate(map(phrase, self.sheet.rows[self.header][1]))
        spots = (at for at, text in said if at in named or words.SERVICE.fullmatch(text))
        return [at for at in spots if at not in self.ignored]

    @cached_property
    def title_words(self) -> str:
        """All the words of its titles."""
        return " ".join(map(phrase, self.titles))

    def note(self, text: str) -> None:
        """Tell the user something of it."""
        self.reading.note(f"{self.place}: {text}")

    def ask(self, at: int, doubt: str, fix: str) -> None:
        """Stop at a column that could change the answer, and say how to settle it."""
        heading = self.headings[at] or str(at + 1)
        self.doubts.append(heading)
        self.also_used.add(at)
        ignore = flag("ignore", f"{self.address}.{heading}")
        called = f"'{heading}'" if self.headings[at] else f"column {heading}"
        self.reading.fault(
            self.header_place, f"{called} {doubt}. {fix}. To leave it out, give {ignore}"
        )

    def heading(self, name: str) -> str:
        """What the file calls a column."""
        at = self.columns[name]
        return self.headings[at] if at < len(self.headings) else ""

    @property
    def titles(self) -> list[str]:
        """Its `remarks`, then the sheet's name."""
        return [*self.remarks.values(), self.sheet.name]

    @cached_property
    def remarks(self) -> dict[int, str]:
        """By row: what is above the header, nearest first, then any footnotes."""
        above, end = self.sheet.rows[: self.header], self.sheet.rows[self.header + 1 :][-_FOOT:]
        lone = takewhile(lambda row: self.role in RENT and lone_text(row[1]), reversed(end))
        below = dict(lone) | {number: cells for number, cells in end if is_footnote(cells)}
        rows = (*reversed(above), *sorted(below.items()))
        return {
            number: " ".join(filter(None, dict.fromkeys(cells)))
            for number, cells in rows
            if f"row {number}" not in self.ignored_names
        }

    @cached_property
    def ignored_names(self) -> list[str]:
        """What --ignore names in it: headings, and remarks as in "row 4"."""
        entries = self.reading.options.ignore
        return [text for entry in entries for text in headings_meant(entry, self.role, self.sheet)]

    def ask_about_row(self, number: int, text: str, what: str) -> None:
        """Stop at a remark that could change the answer."""
        self.doubts.append(f"row {number}")
        self.reading.fault(
            self.sheet.row_place(number),
            f"'{text[:80]}' speaks of {what}, and may hold for other rows. Give that a column. To "
            f"leave it out, give {flag('ignore', f'{self.address}.row {number}')}",
        )

    @cached_property
    def body(self) -> list[tuple[int, list[str]]]:
        """The numbered rows below the header, and below its row of units if it has one."""
        return self.sheet.rows[self.header + 1 + bool(self.units_row) :]

    @cached_property
    def units_row(self) -> list[str]:
        """The row under the header, if it holds units and no data."""
        below = self.sheet.rows[self.header + 1 : self.header + 2]
        if not below or self.role == "about" or self.corner is not None:
            return []
        cells, kind = below[0][1], self.kind
        if self.sheet.saved and cells[0]:
            return []
        for name, at in self.columns.items():
            text = cells[at] if at < len(cells) else ""
            if isinstance(text, Broken) or re.search(r"\d", re.sub("(?i)ds0|000s", "", text)):
                return []
            if name in ("name", "from", "to") and text not in ("", self.heading(name)):
                return []
            if kind[name].is_number and is_broken(text):
                return []
        return cells

    @cached_property
    def overlong(self) -> list[int]:
        """The numbers of the rows that an unquoted comma has given too many cells."""
        width, rows = len(self.headings), self.body if self.sheet.delimiter == "," else []
        long = (row for row in rows if len(row[1]) > width and any(row[1][width:]))
        return [number for number, _ in long]

    @cached_property
    def rows(self) -> list[tuple[int, list[str]]]:
        """The numbered rows of data, at full width: no totals, remarks or repeated headers."""
        headings = self.sheet.rows[self.header][1]
        spots = [*self.columns.values(), *chain(*self.repeats.values())]
        width, overlong = max(len(headings), max(spots) + 1), set(self.overlong)
        kept = []
        for number, cells in self.body:
            if len(cells) < width:
                cells = cells + [""] * (width - len(cells))
            if cells != headings and number not in overlong and self._is_data(number, cells, spots):
                kept.append((number, cells))
        return kept

    def _is_data(self, number: int, cells: list[str], spots: list[int]) -> bool:
        if self.sheet.saved and cells[0] and "to" not in self.columns:
            return True
        label = cells[0] or next(filter(None, cells))
        if is_total(label):
            other = cells[self.columns["to"]] if "to" in self.columns else None
            if other in ("", label) or (other is None and number == self.sheet.rows[-1][0]):
                return False
        if self.role in RENT and _A_SUM.match(label):
            sized = (self.columns[name] for name in ("to", "capacity") if name in self.columns)
            if {cells[at] for at in sized} == {""}:
                return False
        if cells[-1] in ("", label) and is_footnote(cells):
            return self.role == "sites" and label[0] != "#" and label.count(" ") < 2  # "*HQ"
        return bool(cells[spots[0]]) or any(cells[at] for at in spots)

    def set_rows(self, rows: list[tuple[int, list[str]]]) -> None:
        """Have these rows, which may be its own after a change."""
        self.rows = rows
        self._texts.clear()
        vars(self).pop("written", None)

    def all_rows(self, doing: str) -> Iterator[Rows]:
        """Its `rows`, and then any more that its sheet has, as they are there."""
        yield self.rows
        for rows, done in self.sheet.more() if self.sheet.more else ():
            self.reading.tell(f"{doing} {self.place}", done)
            yield rows

    def batches(self, doing: str) -> Iterator["Table"]:
        """All its rows, as tables that are read as this one is."""
        return map(self._with_body, chain([self.body], islice(self.all_rows(doing), 1, None)))

    def _with_body(self, body: Rows) -> "Table":
        batch = replace(self)
        batch.body, batch.reader.mark, batch.reader.scale = (
            body,
            self.reader.mark,
            self.reader.scale,
        )
        batch.units.update(self.units)
        return batch

    def detach(self) -> None:
        """Have rows of its own, all as wide as its headings, which reshaping may change."""
        width = max((len(cells) for _, cells in self.rows), default=0)
        self.headings += [""] * (width - len(self.headings))
        blanks = [""] * len(self.headings)
        self.set_rows([(number, cells + blanks[len(cells) :]) for number, cells in self.rows])

    def column_for(self, name: str) -> int:
        """The position of a column, which is added if the table lacks it."""
        if name not in self.columns:
            self.columns[name] = len(self.headings)
            self.headings.append(name)
            for _, cells in self.rows:
                cells.append("")
        return self.columns[name]

    def drop_column(self, name: str) -> None:
        """Stop reading a column. Another charge of the same kind takes over the usual name."""
        self.also_used.add(self.columns.pop(name))
        self.charges.pop(name, None)
        if heir := next((n for n, c in self.charges.items() if c.column == name), None):
            self.columns[name], self.charges[name] = self.columns.pop(heir), self.charges.pop(heir)

    def rewrite(self, name: str, plain: Callable[[str], str], *, numbers_too: bool = False) -> None:
        """Put each text of a column in another way. By default a workbook's numbers stay."""
        at, changes, faults = self.columns[name], {}, {}
        for cell in {
            cell for cell in self.cells_at(at) if (numbers_too or type(cell) is str) and cell
        }:
            try:
                if (changed := plain(cell)) != cell:
                    changes[cell] = changed
            except InputError as error:
                faults[cell] = str(error)
        for number, cells in self.rows if changes or faults else ():
            if cells[at] in faults:
                self.reading.fault(self.sheet.row_place(number), faults[cells[at]])
            elif numbers_too or type(cells[at]) is str:
                cells[at] = changes.get(cells[at], cells[at])
        self._texts.pop(at, None)

    def leave_out(
        self, reasons: Sequence[str], what: str, noun: str = "row", more: str = ""
    ) -> None:
        """Drop each row that has a reason, and count them in a note."""
        if not any(reasons):
            return
        rows = list(zip(self.rows, reasons, strict=True))
        gone = [(number, why) for (number, _), why in rows if why]
        self.left_out += [(number, f"{what}: {why}") for number, why in gone]
        ends = [self.columns[name] for name in ("from", "to", "site") if name in self.columns]
        self.sites_left_out.update(cells[at] for (_, cells), why in rows if why for at in ends)
        self.set_rows([row for row, why in rows if not why])
        counts = Counter(why[:40] for _, why in gone).most_common(_MOST_REASONS)
        listed = ", ".join(f"{count} {why}" for why, count in counts)
        listed += f"; first in row {gone[0][0]}"
        self.note(f"{counted(len(gone), noun)} left out as {what} ({listed}).{more}")

    def cells_at(self, at: int) -> list[str]:
        """The cell at a position in each of the `rows`."""
        return [cells[at] for _, cells in self.rows]

    def texts(self, name: str) -> list[str]:
        """A column's cell in each of the `rows`."""
        at = self.columns[name]
        if name in self.unit_columns:
            spots = self.unit_columns[name]
            return [labelled(row[at], " ".join(row[i] for i in spots)) for _, row in self.rows]
        if at not in self._texts:
            cells = [row[at] for _, row in self.rows]
            self._texts[at] = list(map(_bare_limit, cells)) if name in _LIMITS else cells
        return self._texts[at]

    def records(self) -> Iterator[tuple[str, Row]]:
        """Each row's place, and its cells by column."""
        for number in self.overlong:
            self.reading.fault(self.sheet.row_place(number), OVERLONG)
        for (number, _), *cells in zip(self.rows, *map(self.texts, self.columns), strict=True):
            yield self.sheet.row_place(number), dict(zip(self.columns, cells, strict=True))

    def cells(self, name: str) -> list[str]:
        """A column's cells that are not blank, or a matrix's."""
        if self.corner is not None:
            return [cell for _, cells in self.body for cell in cells[self.corner + 1 :] if cell]
        more = (row[at] for at in self.repeats.get(name, ()) for _, row in self.rows)
        return list(filter(None, chain(self.texts(name), more)))

    @cached_property
    def written(self) -> dict[str, list[Written]]:
        """For each column of numbers, the ways in which its cells are written."""
        return {
            name: list(dict.fromkeys(map(take_apart, _telling(self.cells(name)))))
            for name in self.columns
            if self.kind[name].is_number
        }

    def values(self, row: Row, *names: str) -> dict[str, Any]:
        """Those of these cells that the table has, by the model's names for them."""
        kind = TABLES[self.role].by_name
        return {kind[n].field: self.reader.value(kind[n], row[n]) for n in names if n in row}

    def get(self, row: Row, name: str) -> Any:
        """The value of one cell, or its default."""
        return self.reader.value(TABLES[self.role][name], row.get(name, ""))


@lru_cache(maxsize=256)
def _with_columns(role: str, further: tuple[tuple[str, str], ...]) -> TableKind:
    """A kind of table with more columns, each with its name and that of the one that it is like."""
    kind = TABLES[role]
    more = (replace(kind[like], name=name, required=False) for name, like in further)
    return replace(kind, columns=(*kind.columns, *more))


def _bare_limit(cell: str) -> str:
    """A limit such as "< 10 ms" without its sign."""
    sign = _AT_MOST.match(cell)
    return cell[sign.end() :] if sign else cell


def _telling(cells: list[str]) -> list[str]:
    """The cells that differ in how they are written. One plain decimal speaks for the others."""
    if set(map(type, cells)) == {str}:
        cells = list(dict.fromkeys(cells))
    texts = dict.fromkeys(cell for cell in cells if type(cell) is not Numeric)
    decimals = (text for text in filter(_PLAIN.fullmatch, texts) if "." in text)
    proof = next((text for text in decimals if not is_ambiguous(text)), "0")
    shown = {cell.unit: cell for cell in cells if isinstance(cell, Numeric) and cell.unit}.values()
    return [proof, *filterfalse(_PLAIN.fullmatch, texts), *shown]
