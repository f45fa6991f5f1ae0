"""Deciding which of a problem's tables each sheet holds."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from trunkline.core.columns import TABLES
from trunkline.core.errors import InputError
from trunkline.core.formats.source import Reading
from trunkline.core.formats.tables.cells.quantities import looks_like_amount
from trunkline.core.formats.tables.layout.blocks import split_sheet
from trunkline.core.formats.tables.layout.finding import (
    chosen_columns,
    find_table,
    identify,
    is_result_table,
    likely_header,
    match_columns,
    missing_header,
)
from trunkline.core.formats.tables.layout.headers import role_hinted, role_named
from trunkline.core.formats.tables.parts.about import find_settings
from trunkline.core.formats.tables.parts.matrix import subject_of
from trunkline.core.formats.tables.sheet import Sheet
from trunkline.core.formats.tables.table import Table
from trunkline.core.support.text import nearest

Tables = dict[str, Table]
"""Tables by role. One that only gives a column of the links is under that column's name."""

LINK_FILLS = ("distance", "latency", "installed")
_PER_PAIR = {"from", "to", "capacity", "monthly"}


class Seen(NamedTuple):
    """A sheet, the table that it should hold, if any, and that table, if it was found."""

    sheet: Sheet
    role: str | None
    table: Table | None


def sort_sheets(
    sheets: Sequence[Sheet], reading: Reading, seen: list[Seen], elsewhere: Collection[str] = ()
) -> Tables:
    """The tables by role. A sheet's name says which it is; failing that, its headings do.

    Tables that come from `elsewhere` may be faulty here. Each sheet is added to `seen`.
    """
    sheets = [block for sheet in sheets for block in split_sheet(sheet)]
    sorter = _Sorter(reading, elsewhere, alone=len(sheets) == 1)
    roles = [(sheet, sorter.role_of(sheet)) for sheet in sheets]
    for sheet, role in sorted(roles, key=_turn):
        seen.append(sorter.take(sheet, role))
    tables = sorter.tables
    if "distance" in tables and not ("links" in tables or "links" in elsewhere):
        tables["links"] = tables.pop("distance")
    return tables


def _turn(item: tuple[Sheet, str | None]) -> tuple[bool, bool]:
    """Named sheets go first. What may be links or demands goes last, when that is clearer."""
    return item[1] is None, item[1] is None and role_hinted(item[0].name) == "links"


def given_table(
    role: str, sheets: Sequence[Sheet], place: str, reading: Reading, seen: list[Seen]
) -> Tables:
    """The tables of a file that the user gave for one of them. It has that one, or a fault."""
    blocks = [block for sheet in sheets for block in split_sheet(sheet)]
    if len(blocks) > 1:
        mine: list[Seen] = []
        notes, faults = list(reading.notes), len(reading.faults)
        tables = sort_sheets(blocks, reading, mine, elsewhere=TABLES.keys() - {role})
        reading.notes[:] = notes  # the others' sheets are of no concern
        seen += [item for item in mine if item.role == role]
        if role in tables or len(reading.faults) > faults:
            return tables
        blocks = [item.sheet for item in mine if item.role is None][:1]
    if not blocks:
        raise InputError(f"{place}: no {role} table")
    sorter = _Sorter(reading, (), alone=True, given=True)
    seen.append(sorter.take(blocks[0], role))
    return sorter.tables


class _Sorter:
    """Gives out the roles, each to the first sheet that has a claim to it."""

    def __init__(
        self, reading: Reading, elsewhere: Collection[str], alone: bool, given: bool = False
    ) -> None:
        self.tables: Tables = {}
        self._reading, self._elsewhere = reading, elsewhere
        self._alone, self._given = alone, given
        self._by_name: set[str] = set()

    def role_of(self, sheet: Sheet) -> str | None:
        """The role that the user or the sheet's name gives it."""
        chosen = self._reading.options.tables
        for wanted, name in chosen.items():
            if is_called(sheet, name):
                return wanted
        role = None if self._alone else role_named(sheet.name)
        return None if role in chosen else role

    def take(self, sheet: Sheet, role: str | None) -> Seen:
        """Find the sheet's table and file it, or say why not."""
        try:
            table = self._find(sheet, role) if role else self._recognise(sheet)
            if table and (key := self._key(table)):
                self._file(key, table, named=role is not None)
                return Seen(sheet, table.role if self.tables[key] is table else None, table)
        except InputError as error:
            role = role or role_hinted(sheet.name)
            if role not in self._elsewhere:
                self._reading.faults += error.messages
            return Seen(sheet, role if role in TABLES else None, None)
        if sheet.rows and not self._alone and role != "links":
            self._reading.note(f"{sheet.place} is not used.")
        return Seen(sheet, None, None)

    def _find(self, sheet: Sheet, role: str) -> Table | None:
        if role == "about":
            return find_settings(sheet, self._reading)
        table = find_table(sheet, role, self._reading)
        is_empty = not (table.body if table else sheet.rows)
        if is_empty and role == "links":
            self._reading.note(f"{sheet.place} has no rows, so every pair is a candidate link.")
            return None
        if is_empty and role in ("quotes", "existing"):
            return table
        if role == "circuits":
            self._refuse_prices_by_pair(table)
        if table is None:
            raise missing_header(sheet, role, self._reading)
        return table

    def _recognise(self, sheet: Sheet) -> Table | None:
        table, hint = identify(sheet, self._reading), role_hinted(sheet.name)
        has_demands = "demands" in self._elsewhere or "demands" in self.tables
        if table and table.role == "demands" and table.corner is None and has_demands:
            if hint == "links":  # so its "bandwidth" is that of its links
                return find_table(sheet, "links", self._reading)
            if self._alone and "distance" in table.columns:
                return links_in(table)
        if table and table.role == "links" and hint == "distances":
            return _distances(table)
        if table and table.role == "links" and hint != "links":
            self._refuse_prices_by_pair(table)
            if self._alone and not has_demands and "installed" not in table.columns:
                return find_table(sheet, "demands", self._reading) or table
        if table and table.role == "demands" and not self._alone and hint is None:
            self._refuse_prices_by_pair(table)  # its bandwidths may be those of circuits
        if table or is_result_table(sheet):
            return table
        if hint == "about":
            return find_settings(sheet, self._reading)
        # Going on without this table would give an answer, and a wrong one.
        role = "links" if hint == "distances" else hint
        wanted = role not in (None, "sites", *self.tables) and len(sheet.rows) > 1
        if role and wanted and self._looks_like(sheet, role):
            return self._find(sheet, role)
        return None

    def _looks_like(self, sheet: Sheet, role: str) -> bool:
        """Whether it holds figures and, if it is a table that most problems lack, its columns."""
        cells = sheet.rows[-1][1]
        if role in ("quotes", "existing"):
            header = likely_header(sheet, role, self._reading)
            return len(_PER_PAIR & match_columns(sheet, header, role, self._reading).keys()) > 1
        return sum(map(bool, cells)) > 1 and any(map(looks_like_amount, cells))

    def _refuse_prices_by_pair(self, table: Table | None) -> None:
        if table is None or table.corner is not None:
            return
        found = match_columns(table.sheet, table.header, "quotes", self._reading)
        is_offer = table.role == "circuits" or found.keys() & {"carrier", "circuit", "one_off"}
        has_bands = table.columns.keys() & {"min_distance", "max_distance"}
        if found.keys() >= _PER_PAIR and is_offer and not has_bands:
            name = table.sheet.name
            raise InputError(
                f"{table.place}: these are prices for particular pairs. Say whether they are "
                f"offered or in service, with --table 'quotes={name}' or --table 'existing={name}'"
            )

    def _key(self, table: Table) -> str | None:
        """Where a table is filed. A matrix may hold something other than its sheet's name says."""
        if table.corner is None:
            is_fill = table.role == "links" and role_hinted(table.sheet.name) == "distances"
            return "distance" if is_fill and not self._given else table.role
        subject = subject_of(table)
        forced = self._given or table.role in self._reading.options.tables
        if forced and (subject in (None, "other", "traffic") or table.role == "demands"):
            return table.role
        if subject is None and table.role == "demands":
            is_network = role_hinted(table.sheet.name) == "links"
            subject = "distance" if is_network or self._is_the_network() else "traffic"
        if subject in ("traffic", "other") and role_named(table.sheet.name) == "links":
            raise InputError(
                f"{table.place}: its corner or title says that it holds something other than "
                f"distances. If they are, give --links or --table 'links={table.sheet.name}'"
            )
        if subject in ("traffic", "other"):
            return "demands" if subject == "traffic" and table.role == "demands" else None
        table.role, table.columns = "links", {subject or "distance": table.corner}
        return "links" if forced else subject or "distance"

    def _is_the_network(self) -> bool:
        return self._alone and "demands" in self._elsewhere

    def _file(self, key: str, table: Table, named: bool) -> None:
        other = self.tables.setdefault(key, table)
        if other is table:
            self._by_name.update([key] * named)
            if (not named and not self._alone) or key in LINK_FILLS:
                what = f"give each link's {key}" if key in LINK_FILLS else f"be the {key} table"
                self._reading.note(f"{table.place} is taken to {what}.")
        elif key in self._elsewhere or (key in self._by_name and not named):
            self._reading.note(f"{table.place} is not used.")
        else:
            raise InputError(
                f"{table.place}: holds {key}, and so does {other.place}; keep one, or choose with "
                f"--table '{table.role}={table.sheet.name}'"
            )


def is_called(sheet: Sheet, name: str) -> bool:
    """Whether the user means this sheet by `name`, which may be a file's with its extension."""
    return sheet.name.casefold() in (name.casefold(), name.casefold().rpartition(".")[0] or None)


def check_choices(seen: list[Seen], tables: Tables, reading: Reading) -> None:
    """Refuse a --table, --column or --unit that fits nothing, which would be ignored."""
    options, names = reading.options, [item.sheet.name for item in seen]
    for role, name in options.tables.items():
        if not any(is_called(item.sheet, name) for item in seen):
            reading.fault(f"--table {role}", f"no sheet is called '{name}'{nearest(name, names)}")
    keys = [("--column", key) for key, heading in options.columns.items() if heading]
    for flag, key in [] if reading.faults else keys + [("--unit", key) for key in options.units]:
        role, _, name = key.partition(".")
        mine = [table for table in tables.values() if table.role == role]
        is_made = role == "demands" and options.gravity is not None
        if not (is_made or any(name in table.columns for table in mine)):
            heading = options.columns.get(key, name)
            hint = nearest(heading, mine[0].headings) if mine else ""
            reading.fault(f"{flag} {key}", f"no {role} table has a column '{heading}'{hint}")


def links_in(demands: Table) -> Table:
    """The links of a single table, in which each row is a link and a demand."""
    found = match_columns(demands.sheet, demands.header, "links", demands.reading)
    if found.get("latency") == [demands.columns.get("max_latency")]:
        del demands.columns["max_latency"]  # a plain "latency" here is the link's own
    shared = {n: at for n, at in demands.columns.items() if n in ("from", "to", "distance", "id")}
    own = {name: at[0] for name, at in found.items() if at[0] not in demands.columns.values()}
    return Table("links", demands.sheet, demands.header, own | shared, demands.reading)


def _distances(table: Table) -> Table:
    """In a list called "distances", a lone column beside the ends holds them, under any heading."""
    others = [
        at for at, text in enumerate(table.headings) if text and at not in table.columns.values()
    ]
    if "distance" in table.columns or len(others) != 1 or chosen_columns("links", table.reading):
        return table
    return replace(table, columns=table.columns | {"distance": others[0]})
