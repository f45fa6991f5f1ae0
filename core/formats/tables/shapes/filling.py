"""What a sheet says once for many rows: in its name, a title, a subheading or the first row."""

import re
from itertools import pairwise

from trunkline.core.formats.tables import vocabulary as words
from trunkline.core.formats.tables.cells.phrases import speed_in, term_in
from trunkline.core.formats.tables.cells.values import is_stated
from trunkline.core.formats.tables.layout.naming import carrier_in
from trunkline.core.formats.tables.shapes.guard import cell_speaks_of, changes_prices
from trunkline.core.formats.tables.table import Table, lone_text
from trunkline.core.formats.tables.vocabulary import phrase

_GIVEN_ONCE = (
    *("carrier", "from", "to", "site", "name", "circuit", "capacity", "band", "term"),
    *("min_distance", "max_distance"),
)


def follow_subheadings(table: Table) -> None:
    """A row with a single text is a subheading. A term or a speed in it holds for those below."""
    subheadings = {n: text for n, cells in table.body if (text := lone_text(cells))}
    if not subheadings:
        return
    table.set_rows([row for row in table.rows if row[0] not in subheadings])
    last = table.rows[-1][0] if table.rows else 0
    said: dict[str, dict[int, str]] = {"term": {}, "capacity": {}, "carrier": {}}
    for number, text in subheadings.items():
        term, speed = _term_said(text) if table.role != "existing" else "", speed_in(text).cell
        if f"row {number}" in table.ignored_names:
            table.left_out.append((number, "by --ignore"))
        elif whose := words.NAMES_THE_CARRIER.fullmatch(text):
            said["carrier"][number] = whose["name"]
        elif number < last and (term or speed):
            said["term"] |= {number: term} if term else {}
            said["capacity"] |= {number: speed} if speed else {}
        elif number < last and (what := cell_speaks_of(table.role, text)):
            table.ask_about_row(number, text, what)
        else:
            table.left_out.append((number, "a remark"))
            if number < last:
                table.note(
                    f"rows of a single text, such as row {table.left_out[0][0]}, are not used."
                )
    for name, cells_from in said.items():
        if cells_from:
            _fill_from(table, name, cells_from)


def _fill_from(table: Table, name: str, starts: dict[int, str]) -> None:
    at, pending, cell = table.column_for(name), sorted(starts, reverse=True), ""
    for number, cells in table.rows:
        while pending and pending[-1] < number:
            cell = starts[pending.pop()]
        cells[at] = cells[at] or cell
    table.note(f"a {name} in a subheading holds for the rows below it.")


def _term_said(text: str) -> str:
    """The term in a title, unless those months are of something else, such as delivery."""
    is_other = words.LEAD_TIME.search(phrase(text)) and not words.SAYS_A_TERM.search(phrase(text))
    return "" if is_other or re.search(r"(?i)\bfree\b", text) else term_in(text).cell


def follow_dittos(table: Table) -> None:
    """A ditto mark stands for the cell above it."""
    for (_, above), (_, cells) in pairwise(table.rows):
        if not words.DITTOS.isdisjoint(cells):
            cells[:] = [a if c in words.DITTOS else c for a, c in zip(above, cells, strict=True)]


def fill_down(table: Table) -> None:
    """A price with a blank speed, or blank cells at the start of its row, has those above it."""
    spots = sorted({table.columns[name] for name in _GIVEN_ONCE if name in table.columns})
    needed = [table.columns[n] for n in ("from", "to", "site", "capacity") if n in table.columns]
    if table.role == "existing" or not spots:
        return
    speed, filled = table.columns.get("capacity"), 0
    ends = [at for at in needed if at != speed]
    for (_, above), (_, cells) in pairwise(table.rows):
        if cells[spots[0]] and (speed is None or cells[speed]):
            continue
        first = next((at for at in spots if cells[at]), None)
        if first is None:
            continue  # it may be a sum
        blanks = [at for at in spots if at < first]
        if speed is not None and not cells[speed] and not _has_committed_rate(table, cells):
            blanks += [speed] * all(cells[at] in ("", above[at]) for at in ends)
        if set(blanks) & set(needed):
            filled += 1
            for at in blanks:
                cells[at] = above[at]
    if filled:
        table.note("a blank site or speed is taken from the row above.")


def _has_committed_rate(table: Table, cells: list[str]) -> bool:
    return "committed" in table.columns and bool(cells[table.columns["committed"]])


def follow_titles(table: Table) -> None:
    """The sheet's name may give the carrier, and it or a title the term, of rows that have none."""
    for number, remark in table.remarks.items():
        if changes_prices(remark):
            table.ask_about_row(number, remark, "money")
        elif cell_speaks_of(table.role, remark) == "money" and re.search(r"%|[$€£] ?\d", remark):
            table.note(f"'{remark[:80]}' speaks of money, and is not counted in any price.")
    if table.role != "existing":
        _follow_products(table)
        terms = {_term_said(title): title for title in table.titles}
        terms[term_in(table.sheet.name, short=True).cell] = table.sheet.name
        terms.pop("", None)
        if len(terms) == 1 and _fill_blanks(table, "term", next(iter(terms))):
            table.note(f"the term is taken from '{next(iter(terms.values()))[:60]}'.")
        _note_blank_terms(table)
    for remark in table.remarks.values() if table.role != "circuits" else ():
        whose = words.NAMES_THE_CARRIER.fullmatch(remark)
        if whose and _fill_blanks(table, "carrier", whose["name"]):
            table.note(f"the carrier is taken from '{remark[:60]}'.")
    is_named = table.role == "quotes" or (table.role == "existing" and table.has_siblings)
    if is_named and "carrier" not in table.columns and (carrier := carrier_in(table.sheet.name)):
        _fill_blanks(table, "carrier", carrier)
        table.note(f"the carrier is taken to be {carrier}, from its name.")


def _note_blank_terms(table: Table) -> None:
    if "term" in table.columns and table.heading("term") != "term" and table.cells("term"):
        at = table.columns["term"]
        if blanks := [number for number, cells in table.rows if not is_stated(cells[at])]:
            table.note(f"a price with no term, as in row {blanks[0]}, is offered for any term.")


def _follow_products(table: Table) -> None:
    """A product's name may give its term, as in "Wave, 5 year"."""
    for at in table.product_columns:
        terms = {cell: term_in(cell).cell for cell in set(table.cells_at(at))}
        if any(terms.values()) and table.headings[at] not in ("name", "circuit"):
            spot = table.column_for("term")
            for _, cells in table.rows:
                cells[spot] = cells[spot] or terms[cells[at]]
            table.purposes[at] = "term"
            table.note(f"terms are taken from '{table.headings[at]}'.")


def _fill_blanks(table: Table, name: str, cell: str) -> bool:
    at = table.column_for(name)
    blanks = [cells for _, cells in table.rows if not cells[at]]
    for cells in blanks:
        cells[at] = cell
    return bool(blanks)
