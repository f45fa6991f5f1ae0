"""When each contract in an inventory ends."""

import re
from calendar import monthrange
from datetime import date

from trunkline.core.formats.tables import vocabulary as words
from trunkline.core.formats.tables.cells.quantities import PERIODS, read_unit
from trunkline.core.formats.tables.cells.values import is_stated, rough_size, take_apart
from trunkline.core.formats.tables.layout.choices import flag
from trunkline.core.formats.tables.shapes.standing import dates_of
from trunkline.core.formats.tables.table import Table
from trunkline.core.formats.tables.vocabulary import phrase


def date_the_contracts(table: Table, today: date) -> None:
    """Write each contract's end as a plain date, from its start and its term if need be."""
    if table.role != "existing":
        return
    if "months_left" in table.columns and table.heading("months_left") != "months_left":
        table.rewrite("months_left", lambda cell: "0" if _has_run_out(cell) else cell)
    ends = dates_of(table, "ends", last=True)
    if any(end and end < today for end in ends):
        _ask_whether_ceased(table)
    if "term" in table.columns:
        ends = _ends_by_term(table, ends)
    if "ends" in table.columns or any(ends):
        at = table.column_for("ends")
        for (_, cells), end in zip(table.rows, ends, strict=True):
            cells[at] = end.isoformat() if end else ""
    is_dated = table.columns.keys() & {"ends", "months_left"}
    if "cancel_share" in table.columns and table.cells("cancel_share") and not is_dated:
        at = table.columns["cancel_share"]
        if at >= len(table.sheet.rows[table.header][1]):
            at = table.columns["cancel_fee"]
        if table.headings[at] != "cancel_share":
            table.ask(at, "is a share of the rent that is left", "Add a column 'Contract end'")


def _has_run_out(months_left: str) -> bool:
    return bool(re.match(r"-\d", months_left) or words.NO_END.fullmatch(phrase(months_left)))


def _ask_whether_ceased(table: Table) -> None:
    """With no status beside it, a past termination may be the circuit's and not its contract's."""
    heading, said = table.heading("ends"), list(map(phrase, table.headings))
    is_settled = "ends" in table.chosen_columns or any(map(words.STATUS_HEADING.search, said))
    if words.MAY_BE_A_CEASE.fullmatch(phrase(heading)) and not is_settled:
        ceased, ends = (
            flag("column", f"{table.address}.{name}={heading}") for name in ("valid_until", "ends")
        )
        fix = f"If those circuits are gone, give {ceased}; if only their contracts are, {ends}"
        table.ask(table.columns["ends"], "has dates that are past", fix)


def _ends_by_term(table: Table, ends: list[date | None]) -> list[date | None]:
    given = [table.texts(name) for name in ("months_left", "cancel_fee") if name in table.columns]
    terms = [
        0 if end or any(map(is_stated, others)) else _months(table, cell)
        for end, cell, *others in zip(ends, table.texts("term"), *given, strict=True)
    ]
    if not any(terms):
        return ends
    starts = dates_of(table, "starts")
    if any(term and not start for term, start in zip(terms, starts, strict=True)):
        if "ends" not in table.columns and not table.reading.faults:
            fix = "Add a column 'Contract end' or 'Contract start'"
            table.ask(table.columns["term"], "does not say when each contract ends", fix)
        table.note("a contract with no start and no end is taken to have ended.")
    if any(starts):
        table.note(f"a contract is taken to end one term after its '{table.heading('starts')}'.")
    return [
        _months_later(start, term) if term and start else end
        for end, start, term in zip(ends, starts, terms, strict=True)
    ]


def _months(table: Table, cell: str) -> int:
    units = (take_apart(cell).unit, table.chosen_unit("term"), table.heading("term"))
    periods = (read_unit(text, "months", heading=True).period for text in units)
    return round(rough_size(cell) * PERIODS[next(filter(None, periods), "month")])


def _months_later(start: date, months: int) -> date:
    year, month = divmod(12 * start.year + start.month - 1 + months, 12)
    year = min(year, date.max.year)
    return date(year, month + 1, min(start.day, monthrange(year, month + 1)[1]))
