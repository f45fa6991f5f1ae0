"""Matrices: sites across and down, with traffic, distances or the like in the cells."""

import re

from trunkline.core.columns import TABLES
from trunkline.core.errors import InputError
from trunkline.core.formats.source import Reading
from trunkline.core.formats.tables.cells.quantities import looks_like_amount, tokens, unit_in_title
from trunkline.core.formats.tables.cells.values import name_key
from trunkline.core.formats.tables.layout.headers import is_surely_a_heading, role_named
from trunkline.core.formats.tables.parts.sites import SiteList
from trunkline.core.formats.tables.sheet import Sheet
from trunkline.core.formats.tables.table import Table, is_total

_SEARCH = 30
_SAMPLE = 2000
_BLANK = ("", "-", "\u2013", "\u2014", "x", "X", "n/a", "N/A", "NA")
_NO_LINK = ("inf", "Inf", "INF", "\u221e")
_SUBJECTS = {
    "traffic": "traffic demand demands flow flows volume volumes load tm od",
    "distance": "distance distances dist length lengths mileage",
    "latency": "latency latencies delay delays",
    "installed": "capacity capacities installed",
    "other": "cost costs price prices tariff mrc nrc rental "
    "rtt ping hops duration time times availability",
}
_MEASURED = ("traffic", "distance", "latency")


def find_matrix(sheet: Sheet, role: str, reading: Reading, *, sure: bool) -> Table | None:
    """A matrix has names across its header row that come again down its first column.

    In a sheet that is `sure` to hold the table, a blank corner is enough.
    """
    for header, (_, across) in enumerate(sheet.rows[:_SEARCH]):
        body = [cells for _, cells in sheet.rows[header + 1 : header + 1 + _SAMPLE]]
        if not body:
            break
        corner = min(next(i for i, cell in enumerate(cells) if cell) for cells in body[:50])
        if _is_matrix(across[corner : corner + 1 + _SAMPLE], body, corner, sure):
            holds = "traffic" if role == "demands" else "distance"
            return Table(role, sheet, header, {holds: corner}, reading, corner)
    return None


def _is_matrix(header: list[str], body: list[list[str]], corner: int, sure: bool) -> bool:
    """Whether a header that starts at the corner and the rows have names around numbers."""
    label = name_key(header[0]) if header else ""
    names = {at: name_key(cell) for at, cell in enumerate(header[1:], corner + 1) if cell}
    down = {name_key(cells[corner]) for cells in body if corner < len(cells)}
    # In a list, the first cell of a row is a site like those under it.
    if len(names) < 2 or looks_like_amount(label) or (label and label in down - {*names.values()}):
        return False
    shared = [at for at, name in names.items() if name in down]
    strays = (name for name in names.values() if name not in down and looks_like_amount(name))
    is_square = 2 * len(shared) >= max(len(names), len(down)) and not (label and any(strays))
    is_open = sure and not is_title(header) and re.fullmatch(r"|.*\w ?[/\\] ?\w.*", label)
    if not (is_square or (is_open and not any(map(is_surely_a_heading, header[1:20])))):
        return False
    cells = [row[at] for row in body[:20] for at in (shared or [*names])[:20] if at < len(row)]
    cells = [cell for cell in cells if cell not in _BLANK + _NO_LINK]
    numbers = sum(cell[0] in "=#" or cell[0].isdigit() or looks_like_amount(cell) for cell in cells)
    return 2 * numbers >= len(cells)


def is_title(cells: list[str]) -> bool:
    """Whether a row has just one text, which may be merged across several cells."""
    return len(set(cells) - {""}) == 1


def subject_of(table: Table) -> str | None:
    """What a matrix's corner, titles or name say that it holds: a column's name, or "other"."""
    is_traffic = (
        role_named(table.sheet.name) == "demands" and table.sheet.name.casefold() != "matrix"
    )
    for text in (table.heading(next(iter(table.columns))), *table.titles):
        words = {token.word for token in tokens(text)}
        for subject, names in _SUBJECTS.items():
            # "Capacity needed" or "busy time" does not overrule a sheet that is named for traffic.
            if words.intersection(names.split()) and (subject in _MEASURED or not is_traffic):
                return subject
        for name in _MEASURED:
            measure = TABLES["demands" if name == "traffic" else "links"][name].unit
            if str(unit_in_title(text, measure)):
                return name
    return None


def read_matrix(table: Table, sites: SiteList) -> dict[tuple[int, int], float]:
    """The value of each cell that is not blank, by its row's site and its column's."""
    reading, corner = table.reading, table.corner or 0
    column = TABLES[table.role][next(iter(table.columns))]
    blank = _BLANK + _NO_LINK * (table.role == "links")
    down = {row[corner] for _, row in table.body if corner < len(row)}
    find = sites.finder({*down, *table.headings[corner + 1 :]})

    def site(name: str, place: str, at: int | None = None) -> int | None:
        is_remark = at is not None and name not in down and _is_remark(table, at)
        if sites.knows(name) or not (is_total(name) or is_remark):
            sites.add_new([(name, place)])
            with reading.at(place):
                return find(name)
        return None

    named = ((at, name) for at, name in enumerate(table.headings) if name and at > corner)
    across = {at: site(name, table.header_place, at) for at, name in named}
    unlike = sorted({name for name in down if name and not (sites.knows(name) or is_total(name))})
    if unlike and not sites.closed and len(down) == len(across):
        reading.note(
            f"{table.place}: '{unlike[0]}' has a row but no column, and is a site of its own."
        )
    cells: dict[tuple[int, int], float] = {}
    for number, row in table.body:
        place = table.sheet.row_place(number)
        a = site(row[corner], place) if any(row[corner + 1 :]) else None
        if a is None:
            continue
        filled = [at for at in range(corner + 1, len(row)) if row[at] not in blank]
        plain = table.reader.plain_amounts(column, [row[at] for at in filled])
        for nth, at in enumerate(filled):
            if at not in across:
                reading.fault(place, f"'{row[at]}' is in a column that has no site name")
            elif (b := across[at]) is not None:
                try:
                    if (a, b) in cells:
                        raise InputError("this pair has a second cell; a site is listed twice")
                    cells[a, b] = (
                        plain[nth] if plain else table.reader.value(column, row[at]) or 0.0
                    )
                except InputError as error:
                    reading.fault(f"{place}, column {table.headings[at]}", str(error))
    return cells


def _is_remark(table: Table, at: int) -> bool:
    texts = [row[at] for _, row in table.body if at < len(row) and row[at] not in _BLANK]
    return bool(texts) and not any(text[0].isdigit() or text[0] in "-=.#" for text in texts)


def is_one_sided(cells: dict[tuple[int, int], float]) -> bool:
    """Whether cells, in the order of their rows, lie on only one side of the diagonal."""
    rows = {a: at for at, a in enumerate(dict.fromkeys(a for a, _ in cells))}
    return len({rows[a] < rows[b] for a, b in cells if b in rows}) < 2


def larger_way(cells: dict[tuple[int, int], float]) -> tuple[dict[tuple[int, int], float], int]:
    """Each pair's larger cell if it is not 0, in order, and the number of pairs with two values."""
    pairs = sorted({(a, b) if a < b else (b, a) for (a, b), v in cells.items() if v and a != b})
    both = [[cells[way] for way in ((a, b), (b, a)) if way in cells] for a, b in pairs]
    return dict(zip(pairs, map(max, both), strict=True)), sum(min(v) != max(v) for v in both)
