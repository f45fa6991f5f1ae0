"""Rows that do not stand today: by their status, or by their dates."""

from collections.abc import Callable
from datetime import date

from trunkline.core.errors import InputError
from trunkline.core.formats.tables import vocabulary as words
from trunkline.core.formats.tables.cells.dates import ORDERS, proved_order, read_date
from trunkline.core.formats.tables.cells.values import (
    check_cell,
    flag_said,
    is_stated,
)
from trunkline.core.formats.tables.table import Table
from trunkline.core.formats.tables.vocabulary import phrase
from trunkline.core.support.dates import ClockDate

_DATES = ("valid_from", "valid_until", "dated", "starts", "ends")


def drop_struck_rows(table: Table) -> None:
    """Leave out a row whose every rent is struck through. Any other stroke is not understood."""
    if not table.sheet.struck:
        return
    rents = [table.columns[name] for name, charge in table.charges.items() if charge.recurs]
    reasons = []
    for number, cells in table.rows:
        struck = table.sheet.struck.get(number, set())
        prices = {cells[at] for at in rents} - {""}
        reasons.append("struck through" * bool(prices and prices <= struck))
        marked = (cells[at] for at in table.columns.values() if cells[at] in struck)
        if not reasons[-1] and (cell := next(marked, "")):
            place = table.sheet.row_place(number)
            table.reading.fault(place, f"'{cell}' is struck through; delete it, or the stroke")
    table.leave_out(reasons, "withdrawn")


def drop_by_status(table: Table) -> None:
    """Leave out the rows that a column of statuses, or of yes and no, says are not in use."""
    for at in table.unused():
        cells = set(table.cells_at(at))
        if judge := _judge_of(table.role, phrase(table.headings[at]), cells):
            table.purposes[at] = "status"
            verdicts = {cell: judge(cell) for cell in cells if is_stated(cell)}
            if unknown := sorted(cell for cell, stands in verdicts.items() if stands is None):
                number = next(number for number, row in table.rows if row[at] == unknown[0])
                table.ask(
                    at,
                    f"has '{unknown[0][:40]}' in row {number}, which is not a known status",
                    "Write Active or Inactive there",
                )
            label = "" if flag_said(min(cells, default="")) is None else f"{table.headings[at]} "
            reasons = {cell: label + cell for cell, stands in verdicts.items() if stands is False}
            what = "not in service" if table.role == "existing" else "not on offer"
            table.leave_out([reasons.get(row[at], "") for _, row in table.rows], what)


def _judge_of(role: str, heading: str, cells: set[str]) -> Callable[[str], bool | None] | None:
    """If the column gives statuses: whether a cell's row stands, or None if that is not known."""

    def by_word(cell: str) -> bool | None:
        if words.IN_USE[role].fullmatch(phrase(cell)):
            return True
        is_out = words.OUT_OF_USE[role].search(phrase(cell))
        return False if is_out and not words.STILL_RUNNING.search(phrase(cell)) else None

    heading = words.YES_OR_NO.sub("", heading)
    if words.REPLACED_BY.fullmatch(heading):
        return lambda _: False
    is_good, is_bad = words.GOOD_FLAG.fullmatch(heading), words.BAD_FLAG.fullmatch(heading)
    says_supply = words.CAN_SUPPLY.search(heading) and role != "existing"
    if is_good or is_bad or (says_supply and None not in map(flag_said, cells - {""})):
        no = bool(is_bad or words.A_NEGATION.search(heading))
        return lambda cell: by_word(cell) if flag_said(cell) is None else flag_said(cell) != no
    if words.STATUS_HEADING.search(heading):
        is_of_contract = role == "existing" and "contract" in heading  # which may have run out
        return lambda cell: (
            (is_of_contract and bool(words.NO_END.fullmatch(phrase(cell)))) or by_word(cell)
        )
    are_short = len(cells) < 20 and all(cell.count(" ") < 3 for cell in cells)
    verdicts = set(map(by_word, filter(is_stated, cells))) if are_short else set()
    is_hinted = True in verdicts and words.MAY_BE_A_STATUS.fullmatch(heading)
    return by_word if is_hinted or verdicts == {True, False} else None


def dates_of(table: Table, name: str, *, last: bool = False) -> list[date | None]:
    """A column's dates. The other columns may show whether the day or the month comes first."""
    if name not in table.columns:
        return [None] * len(table.rows)
    written = {cell for other in _DATES if other in table.columns for cell in table.cells(other)}
    chosen = table.chosen_unit(name).casefold()
    order, settle = chosen or proved_order(written), f"--unit {table.address}.{name}"
    if order and order not in ORDERS:
        raise InputError(f"{settle}: the order of a date is dmy or mdy, not '{order}'")
    days: dict[str, date | None] = {}
    for (number, _), cell in zip(table.rows, table.texts(name), strict=True):
        if cell not in days:
            days[cell] = None
            if is_stated(cell) and not words.NO_END.fullmatch(phrase(cell)):
                with table.reading.at(table.sheet.row_place(number)):
                    check_cell(cell, name)
                    days[cell] = read_date(cell, order, settle, last=last)
    return [days[cell] for cell in table.texts(name)]


def drop_by_date(table: Table, today: date) -> None:
    """Leave out prices that do not hold `today`, and circuits that have been ceased."""
    starts, ends = dates_of(table, "valid_from"), dates_of(table, "valid_until", last=True)
    if not (any(starts) or any(ends)):
        return
    if isinstance(today, ClockDate):
        table.note(f"its dates are held against the clock's, {today}. --today gives another.")
    over = "ceased" if table.role == "existing" else "expired"
    reasons = [
        over if end and end < today else "not yet in force" if start and start > today else ""
        for start, end in zip(starts, ends, strict=True)
    ]
    if all(reasons) and table.role != "existing":
        at = table.columns["valid_until" if over in reasons else "valid_from"]
        table.ask(at, f"leaves no price that holds on {today}", "Give another day with --today")
    else:
        table.leave_out(reasons, f"not in force on {today}")
