"""Dates as people write them. One that could be read two ways is refused."""

import re
from calendar import monthrange
from collections.abc import Iterable
from datetime import date
from functools import lru_cache

from trunkline.core.errors import InputError

ORDERS = ("dmy", "mdy")
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
_NAME = (
    rf"(?P<month>{'|'.join(_MONTHS)})"
    r"(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?\.?"
)
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_YEAR, _ANY_YEAR = r"(?P<year>[12]\d{3}|9999)", r"(?P<year>\d{4}|\d\d)"
_CLOCK = re.compile(r"[ t]\d\d?:\d\d.*")
_FORMS = [
    re.compile(form)
    for form in (
        rf"{_YEAR}[-/.](?P<month>\d\d?)[-/.]{_DAY}",
        rf"{_YEAR}[-/](?P<month>\d\d)",
        rf"(?P<month>\d\d?)[-/]{_YEAR}",
        r"(?P<year>20\d\d)(?P<month>[01]\d)(?P<day>[0-3]\d)",
        rf"{_DAY}[ ./-]*{_NAME}[ ,/-]*{_ANY_YEAR}",
        rf"{_NAME} {_DAY},? {_YEAR}",
        rf"{_NAME}[ ,/'-]*{_ANY_YEAR}",
    )
]
_EITHER = re.compile(rf"(?P<first>\d\d?)(?P<mark>[-/.])(?P<second>\d\d?)(?P=mark){_ANY_YEAR}")


def _bare(text: str) -> str:
    return _CLOCK.sub("", " ".join(text[:40].casefold().split()))


@lru_cache(maxsize=4096)
def looks_like_date(text: str) -> bool:
    """Whether a cell is written as a date or a month."""
    return any(form.fullmatch(_bare(text)) for form in (*_FORMS, _EITHER))


def proved_order(texts: Iterable[str]) -> str:
    """Whether these dates show that the day comes first ("dmy") or the month. Else empty."""
    found = [match for text in texts if (match := _EITHER.fullmatch(_bare(text)))]
    parts = zip(ORDERS, ("first", "second"), strict=True)
    orders = [order for order, day in parts if any(int(match[day]) > 12 for match in found)]
    return orders[0] if len(orders) == 1 else ""


def read_date(text: str, order: str, flag: str, *, last: bool) -> date:
    """The day that a cell names: of a whole month its first, or its `last`."""
    bare = _bare(text)
    if either := _EITHER.fullmatch(bare):
        day, month, year = either["first"], either["second"], either["year"]
        if not order and int(day) != int(month):
            raise InputError(
                f"the date '{text}' could have its day or its month first; write it as "
                f"YYYY-MM-DD, or give {flag}=dmy or {flag}=mdy"
            )
        day, month = (month, day) if order == "mdy" else (day, month)
    elif found := next(filter(None, (form.fullmatch(bare) for form in _FORMS)), None):
        day, month, year = found.groupdict().get("day", ""), found["month"], found["year"]
    else:
        raise InputError(f"'{text[:40]}' is not a date; write it as YYYY-MM-DD")
    years = int(year) + 2000 * (len(year) == 2)
    months = int(month) if month.isdigit() else _MONTHS.index(month) + 1
    try:
        return date(years, months, int(day or (monthrange(years, months)[1] if last else 1)))
    except ValueError:
        raise InputError(f"there is no date '{text}'") from None
