"""Rows that do not stand today: by their status, by their dates, or because a later one does."""

from calendar import monthrange
from collections import Counter
from collections.abc import Callable
from datetime import date
from operator import itemgetter

from trunkline.core.errors import InputError
from trunkline.core.formats.tables import vocabulary as words
from trunkline.core.formats.tables.cells.dates import ORDERS, proved_order, read_date
from trunkline.core.formats.tables.cells.quantities import PERIODS, read_unit
from trunkline.core.formats.tables.cells.values import (
    check_cell,
    flag_said,
    is_stated,
    rough_size,
    take_apart,
)
from trunkline.core.formats.tables.layout.choices import flag
from trunkline.core.formats.tables.table import Table
from trunkline.core.formats.tables.vocabulary import phrase
from trunkline.core.support.dates import ClockDate

_DATES = ("valid_from", "valid_until", "dated", "starts", "ends")
_WHAT_IT_IS = (
    *("from", "to", "site", "name", "circuit", "capacity", "committed", "carrier", "term"),
    *("band", "min_distance", "max_distance", "link"),
)


def drop_by_status(table: Table) -> None:
    """Leave out the rows that a column of statuses, or of yes and no, says are not in use."""
    for at in table.unused():
        cells = set(table.cells_at(at))
        if judge := _judge_of(table.role, phrase(table.headings[at]), cells):
            table.also_used.add(at)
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
        return False if words.OUT_OF_USE[role].search(phrase(cell)) else None

    if words.GOOD_FLAG.fullmatch(heading):
        return lambda cell: by_word(cell) if flag_said(cell) is None else flag_said(cell)
    if words.BAD_FLAG.fullmatch(heading):
        return lambda cell: by_word(cell) if flag_said(cell) is None else not flag_said(cell)
    if words.STATUS_HEADING.search(heading):
        return by_word
    are_short = len(cells) < 20 and all(cell.count(" ") < 3 for cell in cells)
    verdicts = set(map(by_word, filter(is_stated, cells))) if are_short else set()
    return by_word if verdicts == {True, False} else None


def _dates(table: Table, name: str, *, last: bool = False) -> list[date | None]:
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
    starts, ends = _dates(table, "valid_from"), _dates(table, "valid_until", last=True)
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


def keep_the_latest(table: Table) -> None:
    """Of one circuit's prices or invoices, only those with the latest date count."""
    for name in (name for name in ("valid_from", "dated") if name in table.columns):
        keys = _identities(table)
        if len(set(keys)) == len(set(zip(keys, table.texts(name), strict=True))):
            continue
        days = [day or date.min for day in _dates(table, name)]
        if table.role == "existing":
            days = [day.replace(day=1) for day in days]
        latest = dict(sorted(zip(keys, days, strict=True), key=itemgetter(1)))
        why = "an earlier invoice" if table.role == "existing" else "an earlier price"
        reasons = [why * (day < latest[key]) for key, day in zip(keys, days, strict=True)]
        table.leave_out(reasons, "superseded")
        if table.role == "existing" and len(set(latest.values())) > 1:
            table.note("some circuits are not on the last invoice, and are taken to be in service.")


def _identities(table: Table) -> list[tuple[str, ...]]:
    """What tells each row's circuit from the others."""
    names = [name for name in _WHAT_IT_IS if name in table.columns]
    described = list(zip(*map(table.texts, names), strict=True))
    if "reference" not in table.columns:
        return described
    ends = (
        table.texts(name) for name in ("reference", "from", "to", "site") if name in table.columns
    )
    referred = zip(*ends, strict=True)
    return [
        key if is_stated(key[0]) else other for key, other in zip(referred, described, strict=True)
    ]


def refuse_repeats(table: Table) -> None:
    """A circuit that is listed twice would be counted twice, in the bill and in the capacity."""
    if "reference" not in table.columns or table.heading("reference") == "reference":
        return
    seen: Counter[tuple[str, ...]] = Counter()
    rows = zip(table.rows, table.texts("reference"), _identities(table), strict=True)
    for (number, _), reference, key in rows:
        seen[key] += is_stated(reference) and not words.NO_BID.fullmatch(phrase(reference))
        if seen[key] == 2:
            ignore = flag("ignore", f"{table.address}.{table.heading('reference')}")
            table.reading.fault(
                table.sheet.row_place(number),
                f"circuit '{reference}' is listed twice. Give it one row with its whole price, "
                f"or, if these are two circuits, give {ignore}",
            )


def date_the_contracts(table: Table) -> None:
    """Write each contract's end as a plain date, from its start and its term if need be."""
    if table.role != "existing":
        return
    ends = _dates(table, "ends", last=True)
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


def _ends_by_term(table: Table, ends: list[date | None]) -> list[date | None]:
    given = [table.texts(name) for name in ("months_left", "cancel_fee") if name in table.columns]
    terms = [
        0 if end or any(map(is_stated, others)) else _months(table, cell)
        for end, cell, *others in zip(ends, table.texts("term"), *given, strict=True)
    ]
    if not any(terms):
        return ends
    starts = _dates(table, "starts")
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
