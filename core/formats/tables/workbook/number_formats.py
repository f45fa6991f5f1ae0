"""What a number format says of its number: zeros, a unit, a currency, a scale, or a date."""

import operator
import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from trunkline.core.formats.tables.cells.quantities import read_unit

_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[\$([^\]-]*)(?:-([^\]]*))?\]|\[[^\]]*\]')
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?)\]")
_FIGURE = re.compile(r"(?i)(?:general|[0#?](?:.*[0#?])?)\.?(,*)")
_TESTS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "<>": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
_MULTIPLES = {
    1e3: "k|thousands?|tsd",
    1e6: "m|mm|mn|mio|millions?",
    1e9: "b|bn|mrd|billions?",
}
# Signs that the table reader does not know, or would take for something else, as "Ft" for feet.
_SIGNS = """Ft=HUF zł=PLN Kč=CZK lei=RON лв=BGN Fr=CHF SFr=CHF R=ZAR Rs=INR Rp=IDR RM=MYR R$=BRL
US$=USD C$=CAD CA$=CAD A$=AUD AU$=AUD NZ$=NZD HK$=HKD S$=SGD NT$=TWD ₩=KRW ₺=TRY ₽=RUB ₴=UAH ₪=ILS
฿=THB ₱=PHP ₫=VND ₦=NGN 円=JPY 元=CNY"""
_CURRENCY_SIGNS = dict(pair.split("=") for pair in _SIGNS.split())
_CURRENCY_SIGN = re.compile(
    rf"(?<![^\s(])({'|'.join(map(re.escape, _CURRENCY_SIGNS))})\.?(?![\w$])"
)
# Signs that several currencies share, by the Windows locale that a format gives with them.
_SHARED_SIGNS = {
    "$": {0x409: "USD", 0x1009: "CAD", 0xC0C: "CAD", 0xC09: "AUD", 0x1409: "NZD", 0x80A: "MXN"},
    "kr": {0x41D: "SEK", 0x414: "NOK", 0x814: "NOK", 0x406: "DKK", 0x40F: "ISK"},
    "¥": {0x411: "JPY", 0x804: "CNY"},
}
# Built-in formats go by number, and a file need not spell them out.
_LOCAL_DATES = {*range(27, 37), *range(50, 59), *range(71, 82)}
_LOCAL_CURRENCIES = {5, 6, 7, 8, 42, 44}


class Look(NamedTuple):
    """How one number is shown: padded with zeros, or divided by `scale` and beside a `unit`.

    A scale is `display_only` if the unit is still that of the stored number. It is `marked` if a K
    or an M stands for it.
    """

    digits: int = 0
    decimals: int = 0
    unit: str = ""
    scale: float = 1.0
    display_only: bool = False
    marked: bool = False
    is_date: bool = False


PLAIN = Look()


class _Section(NamedTuple):
    test: Callable[[float, float], bool]
    limit: float
    look: Look


class NumberFormat(NamedTuple):
    """The looks of the numbers that pass each test, and that of all others."""

    sections: tuple[_Section, ...] = ()
    otherwise: Look = PLAIN

    def look_of(self, value: float) -> Look:
        """How this number is shown."""
        for test, limit, look in self.sections:
            if test(value, limit):
                return look
        return self.otherwise


GENERAL = NumberFormat()


def built_in(number: int) -> NumberFormat:
    """The format of this number. A currency's sign is that of whoever opens the file: unknown."""
    from openpyxl.styles.numbers import BUILTIN_FORMATS

    if number in _LOCAL_DATES:
        return NumberFormat(otherwise=Look(is_date=True))
    return (
        GENERAL if number in _LOCAL_CURRENCIES else number_format(BUILTIN_FORMATS.get(number, ""))
    )


@lru_cache(maxsize=256)
def number_format(code: str) -> NumberFormat:
    """The meaning of a code such as `0000`, `yyyy-mm-dd` or `[>=1000]0.0," Gbps";0" Mbps"`.

    Without conditions, the sections are for positive numbers, negative ones and zero. Only the
    first is needed then: the others often leave out the unit, or show a dash.
    """
    parts = [part for part in _sections(code[:255])[:3] if "@" not in _blanked(part)] or [""]
    sections: list[_Section] = []
    for part in parts:
        if not (condition := _CONDITION.search(part)):
            return NumberFormat(tuple(sections), _look(part))
        sections.append(_Section(_TESTS[condition[1]], float(condition[2]), _look(part)))
    return NumberFormat(tuple(sections))


def _blanked(code: str) -> str:
    """The code with spaces for its literal text, so that a place in one is a place in the other."""
    return _LITERAL.sub(lambda found: " " * len(found[0]), code)


def _sections(code: str) -> list[str]:
    return [
        code[found.start(1) : found.end(1)]
        for found in re.finditer("([^;]*);", _blanked(code) + ";")
    ]


def _look(code: str) -> Look:
    from openpyxl.styles.numbers import is_date_format

    if zeros := re.fullmatch(r"(0{1,30})(?:\.(0{1,30}))?", code):
        return Look(digits=len(zeros[1]), decimals=len(zeros[2] or ""))
    bare = _blanked(code)
    figure = _FIGURE.search(bare)
    if figure is None or is_date_format(bare):
        return Look(is_date=is_date_format(bare) or bool(re.match(r"(?i)\[(h+|m+|s+)\]", code)))
    before, after = (
        _LITERAL.sub(_shown, text) for text in (code[: figure.start()], code[figure.end() :])
    )
    return look_between(before, after, 1000.0 ** min(len(figure[1]), 5) / 100 ** ("%" in bare))


def _shown(literal: re.Match[str]) -> str:
    """What a quoted text, an escaped letter or a currency in brackets shows."""
    quoted, escaped, sign, locale = literal.groups()
    if not sign:
        return quoted or escaped or ""
    if locale and re.fullmatch("[0-9A-Fa-f]+", locale):
        sign = _SHARED_SIGNS.get(sign.rstrip("."), {}).get(int(locale, 16) & 0xFFFF, sign)
    return f" {sign} "


def look_between(before: str, after: str, scale: float) -> Look:
    """The look of a number that is divided by `scale`, and shown between two texts."""
    multiple = re.match(rf"(?i)\s*({_MULTIPLES.get(scale, '(?!)')})\b\.?(?!/s)", after)
    sides = (before, after[multiple.end() :] if multiple else after)
    unit = " ".join(" ".join(filter(_says_something, sides)).replace("\uffe5", "¥").split())
    unit = _CURRENCY_SIGN.sub(lambda found: _CURRENCY_SIGNS[found[1]], unit)
    # "2.5 Gbps" and "2.5 k€" account for the scale. "2.5 €" does not.
    is_accounted = scale <= 1 or not all(map(_is_currency, re.split(r"/|\bper\b", unit)[0].split()))
    if multiple or not is_accounted:
        return Look(unit=unit, scale=scale, display_only=True, marked=bool(multiple))
    return Look(unit=unit, scale=scale)


def _says_something(text: str) -> bool:
    return any(c.isalpha() or c == "%" or unicodedata.category(c) == "Sc" for c in text)


def _is_currency(word: str) -> bool:
    """Whether it names a currency and no more, as "k€" does not."""
    unit = read_unit(word, "charge")
    return bool(unit.currency) and unit.scale == 1
