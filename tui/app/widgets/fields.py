"""Fields for the kinds of value that the forms ask for."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from typing import Any

from trunkline.core.errors import InputError
from trunkline.core.formats.tables.cells.numbers import read_number
from trunkline.core.settings import Settings
from trunkline.core.support.text import plain
from trunkline.core.tariff import check_share, read_change
from trunkline.tui.app.typed_settings import DEFAULT, SWITCH, read_setting, texts_of
from trunkline.tui.app.widgets.form import Field
from trunkline.tui.listings import shown
from trunkline.tui.parameters import PARAMETERS

_DEFAULTS = texts_of(Settings())


def setting_field(name: str) -> Field:
    """The field for one of the Settings, holding its default."""
    parameter, text = PARAMETERS[name], _DEFAULTS[name]
    choices = SWITCH if text in SWITCH else (DEFAULT,) * (text == DEFAULT) + parameter.choices
    read = partial(read_setting, name)
    return Field(name, parameter.label, parameter.help, text, read, choices, text or DEFAULT)


def number_field(
    name: str,
    label: str,
    help: str,
    value: float | None,
    *,
    optional: bool = False,
    signed: bool = False,
) -> Field:
    """A number, not negative unless `signed`. If `optional`, a blank is None."""

    def read(text: str) -> float | None:
        if optional and not text.strip():
            return None
        return read_number(text.strip(), "", None if "," in text else ".", signed=signed)

    return Field(name, label, help, "" if value is None else str(plain(value)), _terse(read))


def share_field(
    name: str,
    label: str,
    help: str,
    value: float | None,
    *,
    optional: bool = False,
    may_be_zero: bool = False,
) -> Field:
    """A share, such as a utilisation cap, typed as 70 %, 70 or 0.7."""

    def read(text: str) -> float | None:
        if optional and not text.strip():
            return None
        number = read_number(
            text.strip().removesuffix("%").strip(), "", None if "," in text else "."
        )
        share = float(f"{number / 100:.12g}") if "%" in text or number > 1 else number
        check_share(share, "", may_be_zero=may_be_zero)
        return share

    return Field(name, label, help, "" if value is None else f"{100 * value:.10g} %", _terse(read))


def change_field(
    name: str, label: str, help: str, value: float | None, *, blank: float | None = None
) -> Field:
    """A rise or a fall, typed as 30 % or 0.3."""

    def read(text: str) -> float | None:
        if not (digits := text.strip().removesuffix("%").strip()):
            return blank
        number = read_number(digits, "", None if "," in text else ".", signed=True)
        return read_change("", number, is_percent="%" in text)

    return Field(name, label, help, "" if value is None else f"{100 * value:.10g} %", _terse(read))


def date_field(name: str, label: str, help: str, value: date | None) -> Field:
    """A day, year first. A blank is None."""

    def read(text: str) -> date | None:
        try:
            return date.fromisoformat(text.strip()) if text.strip() else None
        except ValueError:
            raise InputError("must be a date such as 2027-01-31") from None

    return Field(name, label, help, value.isoformat() if value else "", read)


def names_field(name: str, label: str, help: str, value: Sequence[str]) -> Field:
    """Any number of names, split by semicolons."""

    def read(text: str) -> tuple[str, ...]:
        return tuple(dict.fromkeys(filter(None, map(str.strip, text.split(";")))))

    return Field(name, label, help, shown("; ".join(value)), read)


def whole(low: int, high: int, *, optional: bool = False) -> Callable[[str], int | None]:
    """Reads a whole number in a range."""

    def read(text: str) -> int | None:
        if optional and not text.strip():
            return None
        if not (text.strip().isdecimal() and len(text) < 20 and low <= int(text) <= high):
            raise InputError(f"must be a whole number from {low} to {high}")
        return int(text)

    return read


def several(read: Callable[[str], Any]) -> Callable[[str], list[Any]]:
    """Reads values separated by commas."""
    return lambda text: [read(part.strip()) for part in text.split(",")]


def _terse(read: Callable[[str], Any]) -> Callable[[str], Any]:
    def terse(text: str) -> Any:
        try:
            return read(text)
        except InputError as error:
            raise InputError(str(error).partition(";")[0].strip()) from None

    return terse
