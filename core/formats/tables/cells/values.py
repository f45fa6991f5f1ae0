"""The value of a cell, as its column's kind says and in the problem's units."""

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from operator import attrgetter
from typing import Any

from trunkline.core.columns import Column
from trunkline.core.errors import InputError
from trunkline.core.formats.source import Reading, strict_number
from trunkline.core.formats.tables.cells.dates import proved_order, read_date
from trunkline.core.formats.tables.cells.numbers import is_ambiguous, read_number
from trunkline.core.formats.tables.cells.quantities import (
    MONEY,
    NO_UNIT,
    ONCE,
    PERIODS,
    SIZES,
    Unit,
    Written,
    singular,
    split_amount,
    unit_of,
)
from trunkline.core.formats.tables.cells.shortened import Shortened
from trunkline.core.formats.tables.sheet import Broken, Numeric
from trunkline.core.problem import check_value
from trunkline.core.support.text import plain
from trunkline.core.tariff import LARGEST_NUMBER, check_amount, check_share, read_change

_BARE = Written("")
_ERROR_VALUE = re.compile(r"#(N/A|NULL!|DIV/0!|VALUE!|REF!|NAME\?|NUM!|SPILL!|CALC!)")
_NOTHING = ("", "-", "\u2013", "\u2014", "none", "n/a", "unlimited")
_NO_CHARGE = ("waived", "free", "included", "nil")
_FLAGS = dict.fromkeys(("yes", "y", "true", "1", "1.0", "x", "\u2713"), True)
_FLAGS |= dict.fromkeys(("no", "n", "false", "0", "0.0", "-", "none", "n/a"), False)
_UNPROTECTED = re.compile(
    r"(un|non|not|no)\W*(protect\w*|backup|redundan\w+)|1 ?[+:] ?0|best.eff.*|working only"
)
_PROTECTED = re.compile(
    r"1 ?[+:] ?[1n]\b.*"
    r"|(path |link |fully )?(protect(ed|ion)|dedicated|diverse|redundant|shared)\b.*"
    r"|sncp|aps|msp|dpp|sbpp|dual|backup"
)


def name_key(name: str) -> str:
    """A name without differences of case, spacing or how accents are composed."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def stored_as(name: str) -> str:
    """What is left of a name, such as 01, 1e3 or true, once a spreadsheet takes it for a value."""
    try:
        return repr(strict_number(name, "", signed=True))
    except InputError:
        return name.title() if name.casefold() in ("true", "false") else name


def check_cell(text: str, what: str) -> None:
    """Refuse a spreadsheet's error value, or a formula that was never calculated."""
    if isinstance(text, Broken):
        raise InputError(f"{what} is {text.reason}")
    if _ERROR_VALUE.fullmatch(text):
        raise InputError(f"{what} is the spreadsheet error {text}")


class Labelled(str):
    """A cell together with the unit that another column gives it."""

    cell: str
    unit: str


def labelled(cell: str, unit: str) -> str:
    """A cell with the unit from another column, if it holds a number and there is one."""
    if not unit.strip() or cell.casefold() in _NOTHING + _NO_CHARGE or is_broken(cell):
        return cell
    joined = Labelled(f"{cell} {unit.strip()}")
    joined.cell, joined.unit = cell, unit
    return joined


@dataclass(frozen=True)
class Scale:
    """The problem's units. `traffic` is empty if nothing names it."""

    traffic: str = ""
    length: str = "km"


class CellReader:
    """Reads a table's cells with its decimal `mark`, from its columns' `units` to the `scale`."""

    def __init__(self, place: str, reading: Reading) -> None:
        self.place, self.reading = place, reading
        self.mark: str | None = None
        self.scale = Scale()
        self.ends = 1  # of a circuit, for a price per end
        self.units: dict[str, Unit] = {}
        self._values: dict[tuple[object, ...], Any] = {}
        self._factors: dict[tuple[str, str], tuple[float, Unit]] = {}

    def plain_amounts(self, column: Column, cells: Sequence[str]) -> list[float] | None:
        """What `value` gives for each cell, at once, if all are sound amounts written plainly."""
        kinds = set(map(type, cells)) if column.kind == "amount" else set()
        digits = "[0-9.]+" if self.mark == "." else "[0-9]+"
        units = set(map(attrgetter("unit"), cells)) if kinds == {Numeric} else {""}
        try:
            if kinds == {Numeric} and len(units) == 1:
                values = list(map(float, map(attrgetter("value"), cells)))
            elif kinds == {str} and re.fullmatch(digits, "".join(cells)):
                values = list(map(float, cells))
            else:
                return None
            self.value(column, cells[0])
        except ValueError:
            return None
        if (factor := self._factors[column.name, units.pop()][0]) != 1:
            values = [rounded(value * factor) for value in values]
        return values if min(values) >= 0 and sum(values) <= LARGEST_NUMBER else None

    def value(self, column: Column, text: str) -> Any:
        """The value of a cell, in the problem's units."""
        if type(text) is str:
            key: tuple[object, ...] = column.name, text
        elif type(text) is Numeric:
            key = column.name, text, text.value, text.unit
        elif type(text) is Labelled and type(text.cell) is str:
            key = column.name, text.cell, text.unit
        else:
            return self._read(column, text)
        if key not in self._values:
            self._values[key] = self._read(column, text)
        return self._values[key]

    def _read(self, column: Column, text: str) -> Any:
        name = column.name
        if not isinstance(text, Numeric):
            check_cell(text, name)
            if not text or _says_nothing(column, text):
                if column.required and column.is_number:
                    raise InputError(f"{name} is missing")
                return column.default
            if name == "available" and text.casefold() in ("yes", "no"):
                return None if text.casefold() == "yes" else 0
        if column.is_number:
            return self._number(column, text)
        if column.kind == "flag":
            return _flag(name, text)
        if column.kind == "date":
            return _date(name, text)
        if column.kind == "names":
            names = map(str.strip, text.split(";"))
            return tuple(dict.fromkeys(n for n in names if n.casefold() not in _NOTHING))
        if column.kind == "choice" and text.casefold() not in column.choices:
            raise InputError(f"{name} must be {' or '.join(column.choices)}, not '{text}'")
        if name == "carrier":  # lines are grouped by it
            return unicodedata.normalize("NFC", text.replace("\xa0", " "))
        return text.casefold() if column.kind == "choice" else str(text)

    def _number(self, column: Column, text: str) -> float:
        value, unit = self._amount(column, text)
        if column.kind == "share":
            # Under "(%)", a spreadsheet's 70 % is still stored as 0.7.
            if unit.percent and (value > 1 or "%" in text):
                value = rounded(value / 100)
            if 1 < value <= 100 and not unit.percent:
                raise InputError(f"{column.name} {text} is above 100 %; write 70% or 0.7")
            check_share(value, column.name, may_be_zero=column.may_be_zero)
        elif column.kind == "change":
            value = _change(column.name, text, value, unit)
        elif unit.percent and column.name == "weight":
            value = rounded(value / 100)
        elif unit.percent:
            raise InputError(f"{column.name} '{text}' cannot be a percentage")
        elif column.kind != "coordinate" and value > LARGEST_NUMBER:
            check_amount(value, column.name)
        elif column.kind == "count":
            if column.name == "max_hops" and value < 1:
                raise InputError(f"max_hops must be 1 or more, or blank, not {text}")
            if column.most:
                check_value(column, plain(value), column.name)
            if not value.is_integer():
                raise InputError(f"{column.name} must be a whole number, not {text}")
            return int(value)
        elif column.unit in MONEY:
            _check_rate(
                column, text, unit, column.unit == "per_traffic", column.unit == "per_length"
            )
        return value

    def price(self, column: Column, text: str, capacity: float, distance: float | None) -> float:
        """A circuit's price, which may be given for each unit of its capacity or its distance."""
        name = column.name
        if _says_nothing(column, text):
            return float(self.value(column, text))
        check_cell(text, name)
        value, unit = self._amount(column, text)
        _check_rate(column, text, unit, True, distance is not None or column.unit == "per_length")
        if unit.speed or column.unit == "per_traffic":
            value = rounded(value * capacity)
            self.reading.note(f"{self.place}: {name} is multiplied by each circuit's capacity.")
        return rounded(value * distance) if unit.length and distance is not None else value

    def _amount(self, column: Column, text: str) -> tuple[float, Unit]:
        name, signed = column.name, column.kind in ("coordinate", "change")
        cell, written = text.cell if isinstance(text, Labelled) else text, take_apart(text)
        if isinstance(cell, Numeric):
            value = float(cell.value)
            if not 0 <= value < math.inf:
                value = strict_number(repr(value), name, signed=signed)
        elif text.startswith("="):
            raise InputError(f"{name} is a formula with no saved value; save it from a spreadsheet")
        else:
            value = written.times * read_number(written.number, name, self.mark, signed=signed)
        if (key := (name, written.unit)) not in self._factors:
            unit = self._unit(column, written.unit, text)
            if unit.unknown and unit.unknown != name_key(self.scale.traffic):
                raise InputError(f"{name} '{text[:40]}': the unit '{unit.unknown}' is not known")
            self._factors[key] = self._factor(column, unit, written.unit), unit
        factor, unit = self._factors[key]
        if unit.seconds and not unit.bits and value:
            raise InputError(f"{name} '{text[:40]}' has no unit, and others are amounts of data")
        if isinstance(cell, Shortened):
            value = cell.amount(name, unit.scale)
        return value if factor == 1 else rounded(value * factor), unit

    def _unit(self, column: Column, in_cell: str, text: str) -> Unit:
        """The unit of a cell, with what it leaves unsaid taken from its column."""
        name, usual = column.name, self.units.get(column.name, NO_UNIT)
        is_prefix = usual.bits == 8 and in_cell.upper() in ("K", "M", "G", "T")
        own = unit_of(in_cell + "B" * is_prefix, column)
        if own.speed and not own.bits and (usual.bits or usual.seconds):
            raise InputError(f"{name} '{text[:40]}' is a rate, among amounts of data")
        if own.seconds and usual.bits:
            raise InputError(f"{name} '{text[:40]}' has its own interval, unlike its column")
        unit = own.over(usual)
        if unit.bits and not unit.seconds:
            raise InputError(
                f"{name} '{text[:40]}' is an amount of data, so its interval is needed. Give it "
                f"with --unit, as in {name}=B/5min"
            )
        return unit

    def _factor(self, column: Column, unit: Unit, in_cell: str) -> float:
        """What turns an amount in `unit` into the problem's units.

        A note tells of each step, but for a circuit's speed such as "10G", which leaves no doubt.
        """
        is_plain = in_cell and column.name in ("capacity", "committed", "upstream")
        factor, is_price = unit.scale, column.unit in MONEY
        steps = [(unit.speed, self.scale.traffic), (unit.length, self.scale.length)]
        steps += [(unit.time, "ms"), (unit.period if unit.period in PERIODS else "", "month")]
        if unit.scale != 1:
            self.reading.note(f"{self.place}: {column.name} is multiplied by {unit.scale:,.10g}.")
        if unit.bits:
            factor *= unit.bits / unit.seconds
        if unit.per_end and self.ends > 1:
            factor *= self.ends
            self.reading.note(f"{self.place}: {column.name} is paid at both ends.")
        for own, wanted in steps:
            if own and wanted and own != wanted:
                if wanted not in SIZES:
                    raise InputError(f"{column.name} is in {own}, but the traffic is in {wanted}")
                factor *= (SIZES[own] / SIZES[wanted]) ** (-1 if is_price else 1)
                words = (f"per {singular(u)}" if is_price else u for u in (own, wanted))
                if not is_plain:
                    self.reading.note(
                        f"{self.place}: {column.name} is converted from {' to '.join(words)}."
                    )
        return factor


def _change(name: str, text: str, value: float, unit: Unit) -> float:
    """Under "(%)" a typed number is a percentage, but a spreadsheet's 30 % is stored as 0.3."""
    is_stored = isinstance(text, Numeric) and "%" not in text
    if unit.percent and is_stored and 0 < abs(value) < 1:
        raise InputError(f"{name} {text} could be {text} % or {100 * value:g} %; add the % sign")
    return read_change(name, value, is_percent=unit.percent)


def _says_nothing(column: Column, text: str) -> bool:
    """Whether a word stands where a number would, and means the same as a blank."""
    words = _NOTHING + _NO_CHARGE if column.unit == "charge" else _NOTHING
    return column.is_number and text.casefold() in words


def is_stated(text: str) -> bool:
    """Whether a cell says more than a blank does."""
    return text.casefold() not in _NOTHING


def _date(name: str, text: str) -> date | None:
    if not is_stated(text):
        return None
    try:
        return read_date(text, proved_order([text]), "", last=False)
    except InputError:
        raise InputError(f"{name} must be a date such as 2027-01-31, not '{text}'") from None


def take_apart(text: str) -> Written:
    """A cell's number and unit. A spreadsheet's own number has no text to be read."""
    if isinstance(text, Numeric):
        return Written("", text.unit) if text.unit else _BARE
    if isinstance(text, Labelled):
        number, unit, times = take_apart(text.cell)
        return Written(number, f"{unit} {text.unit}", times)
    return split_amount(text)


def rough_size(text: str) -> float:
    """About how large a cell's number is, before its decimal mark is known. 0 if it has none."""
    if isinstance(text, Numeric):
        return abs(text.value)
    number = split_amount(text).number
    try:
        return abs(read_number(number, "", "." if is_ambiguous(number) else None, signed=True))
    except InputError:
        return 0.0


def flag_said(text: str) -> bool | None:
    """The yes or no of a cell, or None if it is neither."""
    return _FLAGS.get(name_key(text))


def _check_rate(column: Column, text: str, unit: Unit, by_speed: bool, by_length: bool) -> None:
    """Refuse a price that is for something other than its column says."""
    wrong = "" if by_speed else unit.speed
    wrong = wrong or ("" if by_length else unit.length)
    if column.unit == "charge" and unit.period in PERIODS:
        wrong = unit.period
    if wrong:
        raise InputError(f"{column.name} '{text}' cannot be a price per {singular(wrong)}")
    if unit.period == ONCE and column.unit != "charge" and column.name != "setup_cost":
        raise InputError(f"{column.name} '{text}' is paid every month, not once")


def _flag(name: str, text: str) -> bool:
    word = name_key(text)
    if word in _FLAGS:
        return _FLAGS[word]
    if name == "protect" and (_UNPROTECTED.fullmatch(word) or _PROTECTED.fullmatch(word)):
        return not _UNPROTECTED.fullmatch(word)
    raise InputError(f"{name} must be yes or no, not '{text}'")


def is_broken(text: str) -> bool:
    """Whether a cell is an error value, or a formula that was never calculated."""
    return isinstance(text, Broken) or bool(_ERROR_VALUE.fullmatch(text))


def rounded(value: float) -> float:
    """Twelve digits keep 100 Mbit/s at 0.1 Gbit/s, and not a hair above a circuit's capacity."""
    return float(f"{value:.12g}")
