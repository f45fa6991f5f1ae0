"""Deciding which of a problem's tables each sheet holds."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from trunkline.core.columns import TABLES
from trunkline.core.errors import InputError
from trunkline.core.formats.source import Reading
from trunkline.core.formats.tables import vocabulary as words
from trunkline.core.formats.tables.cells.quantities import looks_like_amount
from trunkline.core.formats.tables.layout.aliases import are_aliases
from trunkline.core.formats.tables.layout.blocks import split_sheet
from trunkline.core.formats.tables.layout.choices import (
    flag,
    is_called,
    is_ignored,
)
from trunkline.core.formats.tables.layout.counters import (
    also_lists_links,
    are_counters,
    unusable_counters,
)
from trunkline.core.formats.tables.layout.finding import (
    find_table,
    identify,
    is_result_table,
    likely_header,
    match_columns,
    missing_header,
    told_table,
)
from trunkline.core.formats.tables.layout.headers import role_hinted, role_named
from trunkline.core.formats.tables.layout.naming import (
    hint_for_prices,
    may_be_versions,
    names_a_carrier,
)
from trunkline.core.formats.tables.layout.telling import is_referenced
from trunkline.core.formats.tables.parts.about import find_settings
from trunkline.core.formats.tables.parts.matrix import subject_of
from trunkline.core.formats.tables.shapes.guard import looks_like_inventory, looks_priced
from trunkline.core.formats.tables.sheet import Sheet
from trunkline.core.formats.tables.table import Table
from trunkline.core.formats.tables.vocabulary import phrase

Tables = dict[str, Table]
"""Tables by role. One that only gives a column of the links is under that column's name.

Further sheets of quotes or of circuits in service are under "quotes 2" and so on.
"""

LINK_FILLS = ("distance", "latency", "installed")
OFFERS = ("quotes", "existing")
_PER_PAIR = {"from", "to", "capacity", "monthly"}


class Seen(NamedTuple):
    """A sheet, the table that it should hold, if any, and that table, if it was found.

    It is `doubtful` if reading stopped to ask what the whole sheet is.
    """

    sheet: Sheet
    role: str | None
    table: Table | None
    doubtful: bool = False


class _DoubtError(InputError):
    """A sheet could change the answer, and it is not clear how to read it."""

    def __init__(self, sheet: Sheet, doubt: str) -> None:
        super().__init__(
            f"{sheet.place}: {doubt}. To leave it out, give {flag('ignore', sheet.name)}"
        )


def sort_sheets(
    sheets: Sequence[Sheet], reading: Reading, seen: list[Seen], elsewhere: Collection[str] = ()
) -> Tables:
    """The tables by role. A sheet's name says which it is; failing that, its headings do.

    Tables that come from `elsewhere` may be faulty here. Each sheet is added to `seen`.
    """
    blocks = [block for sheet in _wanted(sheets, reading, seen) for block in split_sheet(sheet)]
    sheets = _wanted(blocks, reading, seen)
    sorter = _Sorter(reading, elsewhere, alone=len(sheets) == 1 and not seen)
    roles = [(sheet, sorter.role_of(sheet)) for sheet in sheets]
    for sheet, role in sorted(roles, key=_turn):
        seen.append(sorter.take(sheet, role))
    tables = sorter.tables
    _check_all_unpriced(tables, "circuits" in elsewhere, reading)
    if "distance" in tables and not ("links" in tables or "links" in elsewhere):
        tables["links"] = tables.pop("distance")
    return tables


def _check_all_unpriced(tables: Tables, has_tariff: bool, reading: Reading) -> None:
    """Beside any prices, circuits that have none would pass for free."""
    others = (table for table in tables.values() if table.body and not table.price_faults)
    if has_tariff or any(table.role in (*OFFERS, "circuits", "ports") for table in others):
        for key in [key for key, table in tables.items() if table.price_faults]:
            reading.faults += tables.pop(key).price_faults


def _wanted(sheets: Sequence[Sheet], reading: Reading, seen: list[Seen]) -> list[Sheet]:
    """The sheets that the user has not said to leave out."""
    for sheet in (sheet for sheet in sheets if is_ignored(sheet.name, reading.options)):
        reading.note(f"{sheet.place} is left out by --ignore.")
        seen.append(Seen(sheet, None, None))
    return [sheet for sheet in sheets if not is_ignored(sheet.name, reading.options)]


def _turn(item: tuple[Sheet, str | None]) -> tuple[bool, bool, bool]:
    """Named sheets go first. What may or may not be demands goes last, when that is clearer."""
    sheet, role = item
    hint = role or role_hinted(sheet.name)
    return role is None, role is None and hint == "links", hint is None and looks_priced(sheet)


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
        for wanted, names in chosen.items():
            if any(is_called(sheet.name, name) for name in (names, *names.split("+"))):
                return wanted
        role = None if self._alone else role_named(sheet.name)
        return None if role in chosen and role not in OFFERS else role

    def take(self, sheet: Sheet, role: str | None) -> Seen:
        """Find the sheet's table and file it, or say why not."""
        try:
            table = self._find(sheet, role) if role else self._recognise(sheet)
            if table and (key := self._key(table)):
                is_filed = self._file(key, table, named=role is not None)
                return Seen(sheet, table.role if is_filed else None, table)
            if sheet.rows and not self._alone and role != "links":
                self._pass_over(sheet)
        except InputError as error:
            role = role or role_hinted(sheet.name)
            if role not in self._elsewhere:
                self._reading.faults += error.messages
            is_doubt = isinstance(error, _DoubtError)
            return Seen(sheet, role if role in TABLES else None, None, is_doubt)
        return Seen(sheet, None, None)

    def _pass_over(self, sheet: Sheet) -> None:
        """Leave a sheet out with a note, unless going on without it could give a wrong answer."""
        is_replaced = role_named(sheet.name) in self._reading.options.tables
        is_replaced |= "quotes" in self._elsewhere  # only one table of this file is wanted
        if not (is_replaced or is_result_table(sheet)) and looks_priced(sheet):
            table = flag("table", f"quotes={sheet.name}")
            raise _DoubtError(
                sheet,
                "this looks like prices or an inventory, but is not read as either. Say which "
                f"table it is, as in {table}",
            )
        why = "" if is_replaced else unusable_counters(sheet, self._reading)
        self._reading.note(f"{sheet.place} is not used." + f" {why}." * bool(why))

    def _find(self, sheet: Sheet, role: str) -> Table | None:
        if role == "about":
            return find_settings(sheet, self._reading)
        if role == "demands":
            self._refuse_counters(sheet)
        table = find_table(sheet, role, self._reading)
        is_empty = not (table.body if table else sheet.rows)
        if is_empty and role == "links":
            self._reading.note(f"{sheet.place} has no rows, so every pair is a candidate link.")
            return None
        if is_empty and role in ("quotes", "existing"):
            return table
        if role == "circuits" and (offers := self._prices_by_pair(sheet, table)):
            if self._given:
                raise InputError(f"{sheet.place}: prices for particular pairs are no price list")
            return offers
        if table is None:
            if why := unusable_counters(sheet, self._reading):
                raise InputError(why)
            missing = missing_header(sheet, role, self._reading)
            if role != "existing" or not (table := _without_prices(sheet, self._reading)):
                raise missing
            table.price_faults = missing.messages
        return table

    def _refuse_counters(self, sheet: Sheet) -> None:
        """A link's load includes the traffic that passes through, so it is no demand."""
        options = self._reading.options
        if "demands" not in options.tables and are_counters(sheet):
            use, keep = (flag("table", f"{role}={sheet.name}") for role in ("counters", "demands"))
            raise InputError(
                unusable_counters(sheet, self._reading)
                or f"{sheet.place}: these are links' counters, not demands. To estimate demands "
                f"from them, put them with the links in one folder or workbook, and give {use}. "
                f"If they are demands, give {keep}"
            )

    def _counters(self, sheet: Sheet) -> Table | None:
        """A list of interfaces is the network too, unless another table is."""
        has_network = {"links", "existing"} & {*self.tables, *self._elsewhere}
        if also_lists_links(sheet) and not has_network:
            return find_table(sheet, "links", self._reading)
        return find_table(sheet, "counters", self._reading)

    def _recognise(self, sheet: Sheet) -> Table | None:
        if is_result_table(sheet):
            return None
        has_demands = "demands" in self._elsewhere or "demands" in self.tables
        chosen = self._reading.options.columns
        is_chosen = not has_demands and any(key.startswith("demands.") for key in chosen)
        if not is_chosen and are_counters(sheet) and not looks_priced(sheet):
            return self._counters(sheet)
        if not self._alone and are_aliases(sheet, self._reading):
            return find_table(sheet, "aliases", self._reading)
        table, hint = identify(sheet, self._reading), role_hinted(sheet.name)
        may_be_circuits = hint_for_prices(sheet.name) is None and (has_demands or not self._alone)
        if may_be_circuits and (offers := self._prices_by_pair(sheet, table)):
            return offers
        if table and table.role == "links" and hint in OFFERS and looks_priced(sheet):
            raise missing_header(sheet, hint, self._reading)
        if may_be_circuits and table and table.role == "links" and looks_like_inventory(sheet):
            return None
        if table and table.role == "demands" and is_chosen:
            self._refuse_counters(sheet)
        if table and table.role == "demands" and table.corner is None and has_demands:
            if hint == "links":  # so its "bandwidth" is that of its links
                return find_table(sheet, "links", self._reading)
            if self._alone and "distance" in table.columns:
                return links_in(table)
        if table and table.role == "links" and hint == "distances":
            return _distances(table)
        is_bare_list = table and table.role == "links" and "installed" not in table.columns
        if is_bare_list and hint != "links" and self._alone and not has_demands:
            return find_table(sheet, "demands", self._reading) or table
        if table:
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

    def _prices_by_pair(self, sheet: Sheet, table: Table | None) -> Table | None:
        """The quotes or circuits in service in a sheet that would otherwise be this `table`."""
        if table and (table.role in OFFERS or table.corner is not None):
            return None
        if table and table.columns.keys() & {"latitude", "min_distance", "max_distance"}:
            return None
        quotes = find_table(sheet, "quotes", self._reading)
        if quotes is None or not any(charge.sure for charge in quotes.charges.values()):
            return None
        has_demands = "demands" in self._elsewhere or "demands" in self.tables
        is_offer = quotes.columns.keys() & {"carrier", "circuit", "one_off"}
        if table and table.role == "demands" and not (has_demands or is_offer):
            return None
        if told := told_table(replace(sheet, name=""), self._reading):
            return find_table(sheet, told.role, self._reading)
        as_inventory = find_table(sheet, "existing", self._reading)
        if names_a_carrier(sheet.name) and not is_referenced(as_inventory):
            return quotes
        offered, held = (flag("table", f"{role}={sheet.name}") for role in OFFERS)
        raise _DoubtError(
            sheet,
            "these are prices for particular pairs or sites. Say whether they are offered or in "
            f"service, with {offered} or {held}",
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

    def _file(self, key: str, table: Table, named: bool) -> bool:
        """File a table, unless another has its place. Quotes and inventories may be several."""
        if key in OFFERS and not named:
            _check_standing(table)
        other = self.tables.setdefault(key, table)
        if other is not table and key in OFFERS:
            self._file_beside(table)
        elif other is not table:
            if key in self._elsewhere:
                self._reading.note(f"{table.place} is not used.")
            elif key in self._by_name and not named and key != "circuits":
                self._pass_over(table.sheet)
            elif table.role in self._reading.options.tables:
                self._reading.note(f"{table.place} is not used.")
            else:
                choose = flag("table", f"{table.role}={table.sheet.name}")
                doubt = f"holds {key}, and so does {other.place}; keep one, or choose with {choose}"
                raise _DoubtError(table.sheet, doubt)
            return False
        self._by_name.update([key] * named)
        if (not named and not self._alone) or key in LINK_FILLS:
            what = f"give each link's {key}" if key in LINK_FILLS else f"be the {key} table"
            what = {"quotes": "hold quotes", "existing": "hold circuits in service"}.get(key, what)
            self._reading.note(f"{table.place} is taken to {what}.")
        return True

    def _file_beside(self, table: Table) -> None:
        siblings = [other for other in self.tables.values() if other.role == table.role]
        for other in siblings:
            if may_be_versions(table.sheet.name, other.sheet.name):
                raise _DoubtError(
                    table.sheet,
                    f"this and {other.place} may be two versions of one sheet. If both count, name "
                    "each for its carrier, or put them in one",
                )
        self.tables[f"{table.role} {len(siblings) + 1}"] = table
        for sibling in (*siblings, table):
            sibling.has_siblings = True


def _check_standing(table: Table) -> None:
    """A sheet such as "Ceased circuits" has no column that says so."""
    if said := words.A_SHEET_APART[table.role].search(phrase(table.sheet.name)):
        use = flag("table", f"{table.role}={table.sheet.name}")
        raise _DoubtError(table.sheet, f"its name says '{said[0]}'. If its rows count, give {use}")


def _without_prices(sheet: Sheet, reading: Reading) -> Table | None:
    """An inventory that lacks only its prices, read as if it had a column of zeros for them."""
    if not sheet.rows:
        return None
    header = likely_header(sheet, "existing", reading)
    rows, width = sheet.rows[:header], len(sheet.rows[header][1])
    for number, cells in sheet.rows[header:]:
        price = "monthly" if len(rows) == header else "0" * (len(set(cells) - {""}) > 1)
        rows.append((number, [*cells[:width], *[""] * (width - len(cells)), price, *cells[width:]]))
    return find_table(replace(sheet, rows=rows), "existing", reading)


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
    if "distance" in table.columns or len(others) != 1 or table.chosen_columns:
        return table
    return replace(table, columns=table.columns | {"distance": others[0]})
