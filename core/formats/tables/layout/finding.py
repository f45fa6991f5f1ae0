"""Finding a table in a sheet. A header is judged by its words and by the rows under it."""

import re
from collections.abc import Iterable
from dataclasses import replace

from trunkline.core.columns import TABLES
from trunkline.core.errors import InputError
from trunkline.core.formats.source import Reading
from trunkline.core.formats.tables.cells.bands import looks_like_band
from trunkline.core.formats.tables.cells.charges import CHARGES, RENT, Charge
from trunkline.core.formats.tables.cells.metric_headings import bare_cost_of_interfaces
from trunkline.core.formats.tables.cells.positions import looks_like_position
from trunkline.core.formats.tables.cells.quantities import looks_like_amount
from trunkline.core.formats.tables.cells.times import is_deadline, is_time, is_time_heading
from trunkline.core.formats.tables.layout.choices import (
    chosen_columns,
    chosen_positions,
    ignored_in,
)
from trunkline.core.formats.tables.layout.headers import (
    AS_WRITTEN,
    BY_ITS_UNIT,
    Rank,
    are_two_ways,
    column_named,
    could_be_a_name,
    known_words,
    letters,
    role_hinted,
)
from trunkline.core.formats.tables.layout.naming import hint_for_prices, names_a_carrier
from trunkline.core.formats.tables.layout.price_columns import (
    add_charges,
    charges_of,
    lacking_columns,
    with_prices,
)
from trunkline.core.formats.tables.layout.priced import (
    priced_column,
    with_two_rows_joined,
)
from trunkline.core.formats.tables.layout.samples import WIDEST, Matches, cells_below, mostly
from trunkline.core.formats.tables.layout.telling import told_role
from trunkline.core.formats.tables.parts.matrix import find_matrix
from trunkline.core.formats.tables.series.named import as_pairs
from trunkline.core.formats.tables.sheet import Sheet
from trunkline.core.formats.tables.table import Table
from trunkline.core.formats.tables.vocabulary import PORT_SPEED, phrase

_HEADER_SEARCH = 30
_SAMPLE = 20
_TOP = 1100
_RESULT_OPENINGS = {
    "action carrier link",
    "item value unit",
    "step date due",
    "origin carrier link",
}
_RESULT_OPENINGS |= {"year first_day last_day", "period first_day last_day"}
_RESULT_OPENINGS |= {"carrier to_order to_cancel"}
_RESULT_HEADINGS = ("unit_price", "use", "links", "metric_today", "metric_before", "worst_failure")
_PRICES = {"fixed_cost", "distance_cost", "capacity_cost"}


def find_table(sheet: Sheet, role: str, reading: Reading, *, sure: bool = True) -> Table | None:
    """The table of this role in `sheet`, below any titles.

    Only if the sheet is `sure` to hold it may a unit alone say which column is which.
    """
    header, matches = _best_header(sheet, role, reading, sure)
    if role == "demands" and not matches and (listed := as_pairs(sheet, sure=sure)):
        header, matches = _best_header(listed, role, reading, sure=True)
        sheet = listed if matches else sheet
    if role in RENT and not sheet.saved:
        sheet, header, matches = _with_grouped_headings(sheet, role, reading, sure, header, matches)
    headings = [sheet.rows[header][1][at[0]] for at in matches.values()]
    may_be_matrix = role in ("demands", "links") and all(map(could_be_a_name, headings))
    matrix = find_matrix(sheet, role, reading, sure=sure) if may_be_matrix else None
    if matrix and (not matches or matrix.header <= header):
        return matrix
    if not matches:
        return _without_header(sheet, role, reading) if sure else None
    table = Table(role, sheet, header, {name: at[0] for name, at in matches.items()}, reading)
    if role in RENT:
        add_charges(table, matches)
    for name, (_, *others) in matches.items():
        texts = [table.headings[at] for at in matches[name]]
        if (
            others
            and (name in ("time", "alias") or all(map(is_time, texts)))
            and name not in table.charges
        ):
            table.repeats[name] = others
        elif name == "capacity" and role in RENT and _are_two_ports(texts, matches):
            table.columns["upstream"] = others[0]
        elif others and name not in table.charges:
            _choose_among(table, name, matches[name])
    if role == "demands" and not table.chosen_columns.get("traffic"):
        _refuse_two_ways(table)
    return table


def _best_header(sheet: Sheet, role: str, reading: Reading, sure: bool) -> tuple[int, Matches]:
    """The row that names the most columns, among them all that are needed. Else no matches."""
    found: list[tuple[int, Matches]] = []
    for header in range(min(_HEADER_SEARCH, len(sheet.rows))):
        if found and (sheet.saved or _is_data(sheet, header, role, {}, reading)):
            break  # a row that comes after data is data too
        matches = match_columns(sheet, header, role, reading, sure=sure)
        is_whole = not lacking_columns(sheet, header, role, matches)
        if is_whole and not _is_data(sheet, header, role, matches, reading):
            found.append((header, matches))
    return max(found, key=lambda item: len(item[1]), default=(0, {}))


def _with_grouped_headings(
    sheet: Sheet, role: str, reading: Reading, sure: bool, header: int, matches: Matches
) -> tuple[Sheet, int, Matches]:
    """Terms, speeds or carriers may head groups of charges, in a row above their headings."""
    for upper in (header - 1, header) if matches else range(min(_HEADER_SEARCH, len(sheet.rows))):
        if joined := with_two_rows_joined(sheet, upper, role):
            found = match_columns(joined, upper, role, reading, sure=sure)
            if lacking_columns(joined, upper, role, found):
                continue
            joint = charges_of(joined, upper, role, reading, found).values()
            alone = charges_of(sheet, header, role, reading, matches).values()
            keys, own = [c.key for c in joint], [c.key for c in alone]
            if not matches or len(set(filter(None, keys))) > len(set(filter(None, own))):
                return joined, upper, found
            if len(keys) > len(own) if upper == header else _kinds(joint) > _kinds(alone):
                return joined, upper, found
    return sheet, header, matches


def _are_two_ports(headings: list[str], matches: Matches) -> bool:
    """Whether two speeds are both on a circuit's way, so that the slower counts."""
    are_ports = all(PORT_SPEED.search(phrase(heading)) for heading in headings)
    return len(set(headings)) == len(headings) == 2 and are_ports and "upstream" not in matches


def _kinds(charges: Iterable[Charge]) -> int:
    """How many of these charges can be told apart."""
    return len({(charge.column, charge.key, charge.item) for charge in charges})


def _choose_among(table: Table, name: str, spots: list[int]) -> None:
    """Of two columns for one thing, take one that says all that the other does."""
    rows = [[cells[at] if at < len(cells) else "" for at in spots] for _, cells in table.body]
    for nth, at in enumerate(spots):
        if all(set(cells) <= {"", cells[nth]} for cells in rows):
            table.columns[name] = at
            table.also_used.update(spots)
            return
    one, other = (table.headings[at] for at in spots[:2])
    how = "NUMBER" if one == other else "HEADING"
    raise InputError(
        f"{table.header_place}: two columns give '{name}', '{one}' and '{other}'; "
        f"keep one, or choose with --column {table.role}.{name}={how}"
    )


def _refuse_two_ways(table: Table) -> None:
    """Taking the traffic of one direction alone could size the links for the smaller."""
    taken = table.heading("traffic")
    if other := next((text for text in table.headings[:WIDEST] if are_two_ways(taken, text)), ""):
        raise InputError(
            f"{table.header_place}: '{taken}' and '{other}' give the traffic of each direction. "
            "Give each direction a row, or choose with --column demands.traffic=HEADING"
        )


def match_columns(
    sheet: Sheet, header: int, role: str, reading: Reading, *, sure: bool = True
) -> Matches:
    """The columns that a row names, if it is the header. The user's choices come first."""
    row, chosen = sheet.rows[header][1][:WIDEST], chosen_columns(role, reading, sheet)
    matches = {
        name: chosen_positions(row, heading, name) for name, heading in chosen.items() if heading
    }
    if role in ("quotes", "existing"):  # a heading may be meant for another sheet of this table
        chosen = {name: text for name, text in chosen.items() if matches.get(name) or not text}
    taken = {at for positions in matches.values() for at in positions}
    taken |= ignored_in(row, role, sheet, reading.options)
    best: dict[str, Rank] = {}
    for at, heading in enumerate(row):
        if at in taken or not heading:
            continue
        if role in RENT:
            fit = priced_column(role, heading, at, cells_below(sheet, header, at))
        else:
            fit = column_named(role, heading)
        if not fit or (fit[1][0] == BY_ITS_UNIT and not sure and fit[0] in ("traffic", "capacity")):
            continue
        name, rank = fit
        if role == "sites" and mostly(looks_like_position, cells_below(sheet, header, at)):
            name = "position" if name == "name" != heading.casefold() else name
        if letters(heading) == "pop" and mostly(_is_large, cells_below(sheet, header, at)):
            name = "weight"  # a population, not a point of presence
        if name in chosen or not _suits(role, name, rank, cells_below(sheet, header, at)):
            continue
        if name not in best or (rank < best[name] and name != "time"):
            best[name], matches[name] = rank, [at]
        elif rank == best[name] or name == "time":
            matches[name].append(at)
    matches = {name: positions for name, positions in matches.items() if positions}
    if matches and role in RENT:
        return with_prices(sheet, header, role, reading, matches)
    if matches:
        used = taken.union(*matches.values())
        for name, positions in _by_cells(sheet, header, role, matches, used).items():
            if positions and name not in chosen:
                matches[name] = matches.get(name, []) + positions
    return matches


def _is_large(cell: str) -> bool:
    return bool(re.fullmatch(r"[1-9][\d,. ]{4,}", cell))


def _suits(role: str, name: str, rank: Rank, cells: list[str]) -> bool:
    """A heading that only resembles a column of numbers must have numbers under it."""
    column = TABLES[role][name]
    if name == "band":
        return any(map(looks_like_band, cells))
    if name == "position":
        return any(map(looks_like_position, cells))
    if (
        not column.is_number
        or not cells
        or (rank[0] == AS_WRITTEN and (column.stored or rank[1] == 0))
    ):
        return True
    return any(re.search(r"\d|^[=#]", cell) for cell in cells)


def _by_cells(sheet: Sheet, header: int, role: str, matches: Matches, used: set[int]) -> Matches:
    """The columns that their cells give away, whatever their headings."""
    row = sheet.rows[header][1]
    free = [at for at in range(len(row)) if at not in used]
    if role == "sites" and not matches.keys() & {"latitude", "longitude", "x", "y", "position"}:
        spots = (at for at in free if mostly(looks_like_position, cells_below(sheet, header, at)))
        return {"position": list(spots)[:1]}
    if role == "sites" and "name" not in matches and len(matches.keys() - {"weight"}) > 1:
        return {"name": free[:1] if free[:1] == [0] else []}
    if role == "links" and "metric" not in matches:
        return {"metric": [at for at in bare_cost_of_interfaces(row) if at in free]}
    if role not in ("demands", "counters") or not {"from", "to"} <= matches.keys():
        return {}
    samples = [at for at in free if is_time(row[at])]
    if "traffic" not in matches and len(samples) > 1 and role == "demands":
        return {"traffic": samples}
    timed = (
        at
        for at in free
        if is_time_heading(row[at])
        or (mostly(is_time, cells_below(sheet, header, at)) and not is_deadline(row[at]))
    )
    return {"time": list(timed)}


def _is_data(sheet: Sheet, header: int, role: str, matches: Matches, reading: Reading) -> bool:
    """Whether a row is like those around it, though its cells might pass for headings."""
    row = sheet.rows[header][1][:WIDEST]
    named = [row[at] for positions in matches.values() for at in positions if at < len(row)]
    words = [cell for cell in named if not looks_like_amount(cell)]
    for at, cell in enumerate(row):
        if cell and not looks_like_amount(cell) and (matches or header + 1 < len(sheet.rows)):
            over_numbers = mostly(looks_like_amount, cells_below(sheet, header, at))
            if over_numbers and (not matches or cell in named):
                return False
    has_number = any(map(looks_like_amount, row))
    if not matches:
        return has_number and len(set(filter(None, row))) > 2
    if any(column_named(role, c) and not could_be_a_name(c) for c in words):
        return False
    others = [cells for _, cells in sheet.rows[: header + 200] if cells != row]
    recurs = any(cell in cells for cell in words for cells in others)
    chosen = chosen_columns(role, reading, sheet)
    # Words that the user chose, as in "Von, Nach, 2027", are headings unless they come again.
    by_number = any(text.isdigit() and text not in row for text in chosen.values())
    is_chosen = bool(chosen) and not by_number and not all(map(could_be_a_name, words))
    return recurs or (has_number and not is_chosen)


def _without_header(sheet: Sheet, role: str, reading: Reading) -> Table | None:
    """A table that starts with its data, if the user has given its columns by number."""
    chosen = {name: text for name, text in chosen_columns(role, reading, sheet).items() if text}
    if not (chosen and sheet.rows and set(TABLES[role].required) <= chosen.keys()):
        return None
    width = max(len(cells) for _, cells in sheet.rows[:_SAMPLE])
    numbers = [str(number) for number in range(1, width + 1)]
    if not set(chosen.values()) <= set(numbers):
        return None
    headed = replace(sheet, rows=[(0, [f"column {n}" for n in numbers]), *sheet.rows])
    table = Table(role, headed, 0, {name: int(n) - 1 for name, n in chosen.items()}, reading)
    if role in RENT:
        table.charges = {name: Charge(name, "", item=name) for name in chosen if name in CHARGES}
    return table


def is_result_table(sheet: Sheet) -> bool:
    """Whether the sheet is one of those that a result is saved as."""
    header = sheet.rows[0][1] if sheet.rows else []
    if " ".join(header[:3]) in _RESULT_OPENINGS:
        return True
    header = header[1:] if header[:2] in (["period", "link"], ["period", "demand"]) else header
    return header[1:3] == ["from", "to"] and any(cell in _RESULT_HEADINGS for cell in header)


def identify(sheet: Sheet, reading: Reading) -> Table | None:
    """The table that `sheet` holds, told from its headings and any hint in its name or titles."""
    if is_result_table(sheet):
        return None
    hint = role_hinted(sheet.name)
    others = (role for role in TABLES if role not in RENT)
    if table := (
        _by_choices(sheet, others, reading)
        or told_table(sheet, reading)
        or _by_choices(sheet, RENT, reading)
    ):
        return table
    for role in ("demands", "circuits", "links", "sites"):
        table = find_table(sheet, role, reading, sure=hint == role)
        if table and _is_likely(table, hint):
            return table
    return None


def _by_choices(sheet: Sheet, roles: Iterable[str], reading: Reading) -> Table | None:
    """The table whose columns the user named, if the sheet has them all."""
    hint = role_hinted(sheet.name)
    for role in roles:
        chosen = {n: text for n, text in chosen_columns(role, reading, sheet).items() if text}
        is_meant = any(f"{role}.{name}" in reading.options.columns for name in chosen)
        is_meant &= hint not in TABLES and not any(map(str.isdigit, chosen.values()))
        if is_meant and role in ("existing", "circuits") and names_a_carrier(sheet.name):
            is_meant = find_table(sheet, "quotes", reading) is None
        if chosen and (hint == role or is_meant):
            table = find_table(sheet, role, reading)
            if table and chosen.keys() <= table.columns.keys():
                return table
    return None


def told_table(sheet: Sheet, reading: Reading) -> Table | None:
    """The quotes or circuits in service in a sheet, if its name or its columns tell which."""
    hint = hint_for_prices(sheet.name)
    if hint in ("quotes", "existing"):
        return find_table(sheet, hint, reading)
    if hint in ("links", "sites"):
        return None
    tables = {role: find_table(sheet, role, reading, sure=False) for role in ("quotes", "existing")}
    return tables.get(told_role(tables["quotes"], tables["existing"], hint) or "")


def role_by_headings(sheet: Sheet) -> str | None:
    """The role of the table at the top of a sheet, whatever the user has said of its columns."""
    try:
        table = identify(replace(sheet, rows=sheet.rows[:_TOP]), Reading())
    except InputError:  # it has a column twice, which is reported when it is read
        return role_hinted(sheet.name) or "demands"
    return table.role if table else None


def _is_likely(table: Table, hint: str | None) -> bool:
    """Whether a table that fits the headings is what the sheet is for."""
    role, columns = table.role, table.columns.keys()
    if role == "demands" and table.corner is None and hint == "distances":
        return letters(table.heading("traffic")) not in ("value", "amount")
    if role == "demands" and table.corner is None and hint != role:
        return not _lists_interfaces(table)
    if role == "circuits":
        ends = {fit[0] for cell in table.headings if (fit := column_named("links", cell))}
        banded = bool(columns & {"min_distance", "max_distance"})
        priced = "name" in columns or bool(columns & _PRICES)
        return priced and (banded or not {"from", "to"} <= ends)
    if role == "sites":
        if not column_named(role, table.heading("name")) and hint != role:
            return {"latitude", "longitude"} <= columns
        return hint == role or bool(columns & {"latitude", "x", "position", "weight"})
    return True


def _lists_interfaces(demands: Table) -> bool:
    """Beside a metric, a "bandwidth" is that of a link, and no traffic."""
    named = [(column_named("links", heading) or ("",))[0] for heading in demands.headings]
    has_metric = "metric" in named or bare_cost_of_interfaces(demands.headings)
    return bool(has_metric) and named[demands.columns["traffic"]] == "installed"


def missing_header(sheet: Sheet, role: str, reading: Reading) -> InputError:
    """The error for a sheet that should hold this table but does not."""
    required, header = TABLES[role].required, likely_header(sheet, role, reading)
    number, cells = sheet.rows[header] if sheet.rows else (1, [])
    matches = match_columns(sheet, header, role, reading) if sheet.rows else {}
    chosen = chosen_columns(role, reading, sheet)
    lacking = lacking_columns(sheet, header, role, matches)
    if not lacking or (
        len(cells) > 2 and not known_words(cells) and _is_data(sheet, header, role, {}, reading)
    ):
        flags = " ".join(f"--column {role}.{name}={n}" for n, name in enumerate(required, 1))
        return InputError(
            f"{sheet.row_place(number)}: this is data, not headings. Add a header row, or "
            f"give the columns by number, as in {flags}"
        )
    names = " or ".join(repr(chosen.get(name) or name) for name in lacking)
    return InputError(
        f"{sheet.row_place(number)}: no column called {names}; "
        f"the {role} table needs {', '.join(required)}, and this row has "
        + (", ".join(repr(cell[:20]) for cell in cells[:8] if cell) or "nothing")
        + f". Say which it is with --column {role}.{(lacking or required)[0]}=HEADING"
    )


def likely_header(sheet: Sheet, role: str | None, reading: Reading) -> int:
    """The row most like a header, in a sheet where none names every column needed."""

    def merit(header: int) -> tuple[int, int]:
        matches = match_columns(sheet, header, role, reading) if role else {}
        named = 0 if not role or _is_data(sheet, header, role, matches, reading) else len(matches)
        return named, min(len(set(sheet.rows[header][1]) - {""}), 2)

    return max(range(min(_HEADER_SEARCH, len(sheet.rows))), key=merit, default=0)
