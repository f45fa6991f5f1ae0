"""Dates, and the months between them."""

import math
from calendar import monthrange
from datetime import date

_BY_THE_CLOCK = "No date was given (--today), so the plan is made as of the clock's, "


class ClockDate(date):
    """Today's date where nobody gave one. A result stores it, and a problem does not."""


def with_clock_note(notes: tuple[str, ...], today: date | None) -> tuple[str, ...]:
    """The notes, with one if `today` is the clock's, and without one about another day."""
    note = f"{_BY_THE_CLOCK}{today}."
    kept = tuple(text for text in notes if text == note or not text.startswith(_BY_THE_CLOCK))
    return (*kept, note) if isinstance(today, ClockDate) and note not in kept else kept


def months_between(start: date, end: date) -> float:
    """Whole calendar months, and the days over as a share of the next. 0 if `end` is not later."""
    if end <= start:
        return 0.0
    months = 12 * (end.year - start.year) + end.month - start.month
    if _months_on(start, months) > end.toordinal():
        months -= 1
    before, after = _months_on(start, months), _months_on(start, months + 1)
    return months + (end.toordinal() - before) / (after - before)


def date_after(start: date, months: float) -> date:
    """The day so many months later, or earlier if they are below 0. It undoes `months_between`."""
    whole = math.floor(months)
    before, after = _months_on(start, whole), _months_on(start, whole + 1)
    day = before + round((months - whole) * (after - before))
    return date.fromordinal(min(day, date.max.toordinal()))


def _months_on(start: date, months: int) -> int:
    """The number of the same day so many months later, or of the last day of a shorter month."""
    year, month = divmod(12 * start.year + start.month - 1 + months, 12)
    if year < date.min.year:
        return date.min.toordinal()
    if year > date.max.year:
        return date.max.toordinal() + start.day
    return date(year, month + 1, min(start.day, monthrange(year, month + 1)[1])).toordinal()
