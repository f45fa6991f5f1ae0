"""Rows that offer nothing: no-bids, blanks and prices of zero."""

import re
from enum import IntEnum, auto
from functools import lru_cache

from trunkline.core.formats.tables import vocabulary as words
from trunkline.core.formats.tables.cells.quantities import read_unit
from trunkline.core.formats.tables.cells.values import is_broken
from trunkline.core.formats.tables.table import Table
from trunkline.core.formats.tables.vocabulary import phrase

_TRIMMINGS = re.compile(r"(?i)(?<=\d)([.,]-+| ?\*+| ?(\+|plus) ?(vat|tax|gst))$")
_OWN_HEADINGS = ("monthly", "fixed_cost", "distance_cost")


class _Said(IntEnum):
    """What a cell of money says."""

    NOTHING = auto()
    ZERO = auto()
    FREE = auto()
    NO_BID = auto()
    PRICE = auto()


@lru_cache(maxsize=4096)
def _said(cell: str) -> _Said:
    if "1" <= cell[:1] <= "9":
        return _Said.PRICE
    if is_broken(cell) or cell.startswith("="):
        return _Said.PRICE  # which is refused when it is read
    text = phrase(cell)
    if re.search("[-\u2013\u2014]", cell) and _is_currency(cell.strip("-\u2013\u2014 ")):
        return _Said.ZERO  # as accountants write it
    if words.NOTHING.fullmatch(text) and "?" not in cell:
        return _Said.NOTHING
    if words.FREE.fullmatch(text):
        return _Said.FREE
    if words.NO_BID.fullmatch(text) or not text:
        return _Said.NO_BID
    return _Said.ZERO if "0" in cell and not re.search("[1-9]", cell) else _Said.PRICE


def _is_currency(text: str) -> bool:
    unit = read_unit(text, "charge")
    return bool(unit.currency) and not unit.unknown


def drop_no_bids(table: Table) -> None:
    """Leave out what is no offer, and write the words for nothing as a blank or a 0."""
    if table.role != "existing" and table.charges:
        said = {name: list(map(_said, table.texts(name))) for name in table.charges}
        judge = _Judge(table)
        verdicts = {row: judge.verdict(row) for row in set(zip(*said.values(), strict=True))}
        reasons = [verdicts[row] for row in zip(*said.values(), strict=True)]
        if None in reasons:
            _ask_about_zero(table, table.rows[reasons.index(None)][0])
        table.leave_out([reason or "" for reason in reasons], "no bid", "price")
    plain = {_Said.NOTHING: "", _Said.ZERO: "0", _Said.FREE: "0"}
    for name in table.charges:
        table.rewrite(name, lambda cell: plain.get(_said(cell), _TRIMMINGS.sub("", cell)))


class _Judge:
    """Tells from what a row's charges say whether it is an offer."""

    def __init__(self, table: Table) -> None:
        charges = list(table.charges.values())
        rents = [n for n, charge in enumerate(charges) if charge.recurs]
        # A charge that every offer shares, such as a cross-connect, makes no offer by itself.
        keyed = [n for n in rents if charges[n].key or not charges[n].item]
        is_plain = table.role == "circuits" and not any(charge.key for charge in charges)
        self._rents = rents if is_plain else keyed or rents
        self._once = [n for n, charge in enumerate(charges) if charge.column == "one_off"]
        own = [table.heading(name) in _OWN_HEADINGS for name in table.charges]
        self._is_own = all(own[n] for n in rents)
        self._is_own_list = self._is_own and table.role == "circuits"

    def verdict(self, row: tuple[_Said, ...]) -> str | None:
        """Why the row is no offer. Empty if it is one, and None if that is not clear."""
        rents = {row[n] for n in self._rents}
        if _Said.NO_BID in row:
            return "declined or not yet priced"
        if rents & {_Said.PRICE, _Said.FREE} or self._is_own_list:
            return ""
        if _Said.ZERO not in rents:
            return "blank"
        if any(row[n] is _Said.PRICE for n in self._once):
            return "" if self._is_own else None
        return "zero"


def _ask_about_zero(table: Table, number: int) -> None:
    table.reading.fault(
        table.sheet.row_place(number),
        "a monthly price of 0 beside a one-off charge may be a no-bid, or a circuit that is paid "
        "for in advance. Write 'no bid' or 'free' in its place",
    )
