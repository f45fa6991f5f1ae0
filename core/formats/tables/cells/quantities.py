"""Units as people write them, in headings and in cells: `Length (m)`, `10G`, `EUR per Mbps`."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

from trunkline.core.columns import Column, Measure
from trunkline.core.formats.tables.cells.volumes import volume_in
from trunkline.core.support import speeds
from trunkline.core.support.speeds import SPEED_PATTERN, SPEED_WORDS, matched_speed

CHANNELS, SPEEDS = speeds.CHANNELS, speeds.SPEEDS
USUAL_SPEEDS = ("kbit/s", "Mbit/s", "Gbit/s", "Tbit/s", CHANNELS)
LENGTHS = {"km": 1.0, "m": 1e-3, "miles": 1.609344, "ft": 0.0003048, "nautical miles": 1.852}
TIMES = {"ms": 1.0, "s": 1e3, "µs": 1e-3}
PERIODS = {
    "month": 1.0,
    "quarter": 3.0,
    "half year": 6.0,
    "year": 12.0,
    "week": 12 / 52,
    "day": 12 / 365,
}
SIZES = SPEEDS | LENGTHS | TIMES | PERIODS
"""Each unit in bit/s, km, ms or months."""
ONCE = "once"
MONEY = ("charge", "monthly", "per_length", "per_traffic")


def _by_word(spellings: dict[Any, str]) -> dict[str, Any]:
    return {word: meaning for meaning, words in spellings.items() for word in words.split()}


_LENGTH_WORDS = _by_word(
    {
        "km": "km kms kilometre kilometres kilometer kilometers",
        "m": "m metre metres meter meters",
        "miles": "mi mile miles mileage",
        "ft": "ft foot feet",
        "nautical miles": "nmi nm nautical",
    }
)
_TIME_WORDS = _by_word(
    {
        "ms": "ms msec msecs millisecond milliseconds",
        "s": "s sec secs second seconds",
        "µs": "us μs usec microsecond microseconds",
    }
)
_PERIOD_WORDS = _by_word(
    {
        "month": "month months monthly mo mos mth mths mon pm pcm mrc mrr monat mois "
        "monats monatlich mensuel",
        "quarter": "quarter quarters quarterly qtr qrc",
        "half year": "halfyearly",
        "year": "year years yearly annual annually annum yr yrs pa arc arr annualised annualized "
        "yrc jahr jahres jährlich annuel annuelle anual",
        "week": "week weeks weekly",
        "day": "day days daily",
        ONCE: "once oneoff onetime nonrecurring nrc otc upfront einmal einmalig",
    }
)
_SCALE_WORDS = _by_word(
    {
        1e3: "k thousand thousands 000 000s",
        1e5: "lakh lakhs lac lacs",
        1e6: "m mn mio million millions",
        1e7: "crore crores cr",
    }
)
_CODES = (
    "usd eur gbp jpy chf cad aud nzd sek nok dkk pln czk huf inr cny brl zar sgd hkd mxn aed "
    "ron bgn try rub uah krw ils thb php vnd idr myr twd ngn kes sar qar egp isk rsd ars clp pkr"
)
_CURRENCIES = {code: code.upper() for code in _CODES.split()} | _by_word(
    {
        "$": "$ dollar dollars",
        "EUR": "€ euro euros",
        "GBP": "£ pound pounds sterling",
        "¥": "¥ yen yuan",
        "INR": "₹ rs rupee rupees",
        "kr": "kr krona kronor krone kroner",
        "CHF": "franc francs",
        "PLN": "zł zloty",
        "ZAR": "rand",
    }
)
_SURELY_CURRENCIES = {*"$€£¥₹", "usd", "eur", "gbp", "chf", "jpy", "aud", "inr"}
_EVENTS = {"review", "update", "report", "plan", "budget", "survey", "tender", "rfp", "renewal"}
_EVENTS |= {"increase", "uplift", "indexation", "billed", "invoiced", "payable", "reviewed"}
"""In a title with one of these, "annual" need not be said of the prices."""
_AN_END = ("end", "side", "site", "port", "location")
_DEGREES = ("°", "deg", "degree", "degrees")
_CARRIER_SIZES = {"t1": 24, "ds1": 24, "e1": 32, "e3": 512, "t3": 672, "ds3": 672}
_OPTICAL_SIZES = {"oc": 672, "sts": 672, "stm": 2016}

QUALIFIERS = frozenset(
    re.findall(
        r"\w+",
        """peak average avg mean busy hour bh percentile th p estimated est forecast projected
        planned required offered measured current today link circuit route fibre fiber cable road
        span path geo geodesic great circle straight air line list net in of the each""",
    )
)
"""Words of a heading that change neither which column it is nor its unit."""
_REMARKS = QUALIFIERS | frozenset(
    re.findall(
        r"\w+",
        """total max maximum min minimum approx approximate rounded optional actual value unit units
        one way ways both full duplex bidirectional symmetric direction a b z to and or at by for
        if any with ex excl exc incl inc excluding including vat tax gross usable nominal fy q port
        end site pair distance length fixed flat base recurring cost price charge fee rate off time
        non driving rail real direct existing new blank none no limit inclusive exclusive traffic
        capacity bandwidth load data ip utm e n east north wgs epsg decimal advance arrears
        billed rtt rtd round trip down up ends""",
    )
)

_TOKEN = re.compile(
    rf"(?<![^\W\d])(?P<speed>{SPEED_PATTERN})(?![^\W\d])"
    r"|ds0s?|000s|\d+|[^\W\d]+|[/$€£¥₹%°()\[\]]",
    re.I,
)
_JOINED = (
    (re.compile(r"(?i)\bone[ -]?(off|time)\b"), "oneoff"),
    (re.compile(r"(?i)\bnon[ -]?recurr(ing|ent)\b"), "nonrecurring"),
    (re.compile(r"(?i)\b(x|long)[ -](connect|haul)"), lambda both: (both[1] + both[2]).lower()),
    (re.compile(r"(?i)\bo ?& ?m\b|\bmanaged (?=router|cpe|service)"), "maintenance "),
    (re.compile(r"(^|(?<=\w)) ?#$"), " number"),
    (re.compile(r"(?i)\bp[./]([am])\b"), r"p\1"),
    (re.compile(r"(?i)\b(monats|jahres|einmal)(preis|miete|entgelt|kosten)"), r"\1 \2"),
    (re.compile(r"(?i)\bus ?(\$|dollars?)"), "usd "),
    (re.compile(r"(?i)(\bpar |/ ?)an\b"), " per year"),
    (re.compile(r"(?i)\b(semi|half|bi)[ -]?(annual(ly)?|year(ly)?)\b"), "halfyearly"),
    (re.compile(r"(?i)\b(?:for |at )?each (end|side)\b"), r"per \1"),
    (re.compile(r"(?i)\bk(usd|eur|gbp|chf)\b"), r"k \1"),
    (re.compile(r"(?i)\bnautical miles?"), "nautical"),
    (re.compile(r"(?<=[a-z]{2})(?=[A-Z])(?!E\b)"), " "),
    (re.compile(r"(?<=[a-z]{3})(?=([kmgt]bps|km|miles)\b)"), " "),
)
_AMOUNT = re.compile(
    r"(?P<sign>[-+\u2212]?)(?P<before>[$€£¥₹]|US\$|[A-Za-z]{3}|Rs\.?|kr\.?)?\s*"
    r"(?:(?P<times>\d{1,6}) ?[x\u00d7*] ?)?"
    r"(?P<number>[-+\u2212]?(?:[\d.,\uff0e]|[\s'\u2019](?=\d))+(?:[eE][-+]?\d+)?)\s*(?P<after>.*)"
)


class Token(NamedTuple):
    """A word in lower case, or a speed's usual name. One `aside` is in brackets."""

    word: str
    aside: bool

    @property
    def is_unit(self) -> bool:
        """Whether it names a unit of any kind."""
        return self.word in _UNIT_WORDS


_UNIT_WORDS = {"per", "%", "bytes", *_DEGREES, *SPEEDS, *_CURRENCIES}.union(
    _LENGTH_WORDS, _TIME_WORDS, _PERIOD_WORDS, _SCALE_WORDS, SPEED_WORDS
)


@dataclass(frozen=True)
class Unit:
    """What some text says of an amount's unit. Each part is empty where it says nothing.

    A price may be for a `period`, for each unit of `speed` or `length`, and `per_end`. `scale`
    multiplies the number, as in "k$" or "per 100 km". `unknown` is what was not understood.
    Traffic may be an amount of data: so many `bits`, counted over so many `seconds`.
    """

    speed: str = ""
    length: str = ""
    time: str = ""
    period: str = ""
    currency: str = ""
    scale: float = 1.0
    per_end: bool = False
    percent: bool = False
    degrees: bool = False
    unknown: str = ""
    bits: float = 0.0
    seconds: float = 0.0

    def over(self, other: "Unit") -> "Unit":
        """This unit, with what it leaves unsaid taken from `other`."""
        said = {k: v for k, v in vars(self).items() if v != getattr(NO_UNIT, k)}
        return replace(replace(other, unknown=""), **said) if said else other

    def label(self, measure: Measure) -> str:
        """How to show it beside a column of this measure."""
        if self.bits:
            return ""
        if measure not in MONEY:
            return str(self)
        each = (
            singular(unit)
            for unit in (self.speed, self.length, self.period)
            if unit not in ("", ONCE)
        )
        return " per ".join([self.currency, *each]).strip()

    def __str__(self) -> str:
        return self.speed or self.length or self.time or self.period or self.unknown


NO_UNIT = Unit()


@lru_cache(maxsize=4096)
def tokens(text: str) -> tuple[Token, ...]:
    """The words of a heading, title or unit."""
    text = unicodedata.normalize("NFKC", text[:200]).replace("_", " ")
    for pattern, spelling in _JOINED:
        text = pattern.sub(spelling, text)
    found, depth = [], 0
    for match in _TOKEN.finditer(text):
        word = matched_speed(match) if match["speed"] else match[0].casefold()
        if word in "([":
            depth += 1
        elif word in ")]":
            depth = max(depth - 1, 0)
        else:
            found.append(Token("per" if word == "/" else word, depth > 0))
    return tuple(found)


@lru_cache(maxsize=4096)
def read_unit(text: str, measure: Measure, *, heading: bool = False) -> Unit:
    """The unit that `text` gives an amount of this measure.

    Any word may be part of a heading's name, but what is in its brackets must be understood.
    """
    if measure == "traffic" and (data := volume_in(text, heading=heading)) and data.seconds:
        return Unit(unknown=text.strip())  # only measured traffic may be that
    parts: dict[str, Any] = {}
    unknown, per, count = [], False, 1.0
    words = tokens(text)
    for (word, aside), after in pairwise([*words, Token("", False)]):
        strict = aside or per or not heading
        if word == "per":
            # In "Length/m" the stroke only leads to the unit.
            per = bool(parts) or measure in MONEY or not _meaning(after.word, measure, False)
        elif word == "mileage" and any(_LENGTH_WORDS.get(w, "miles") != "miles" for w, _ in words):
            pass  # a "mileage charge" may be per km
        elif not per and aside and _is_multiple(word, after, measure):
            unknown.append(f"{word} {after.word}")
        elif per and word.isdecimal() and float(word):
            count = float(word)
        elif meaning := _meaning(word, measure, per):
            if parts.setdefault(*meaning) != meaning[1]:
                unknown.append(word)
            if count != 1:
                parts["scale"] = parts.get("scale", 1.0) / count
            per, count = False, 1.0
        elif word in _REMARKS or (word.isdecimal() and heading):
            per = False
        elif word in _PERIOD_WORDS and heading and not per:
            pass  # "monthly peak" and "year 3" say when it was measured
        elif strict or word in _UNIT_WORDS:
            unknown.append("per " * per + word)
            per = False
    return Unit(**parts, unknown=" ".join(unknown))


def unit_of(text: str, column: Column, *, heading: bool = False) -> Unit:
    """As `read_unit`, for a column. Only its traffic may be an amount of data, such as B/5min."""
    if column.name.endswith("traffic") and (data := volume_in(text, heading=heading)):
        return Unit(speed="bit/s", bits=data.bits, seconds=data.seconds)
    return read_unit(text, column.unit, heading=heading)


def _is_multiple(word: str, after: Token, measure: Measure) -> bool:
    """Whether a number counts the unit after it. A year does not, nor a term of "36 months"."""
    if not re.fullmatch(r"(?!0|1$|(19|20)\d\d$)\d+", word) or after.word.startswith("mo"):
        return False
    return bool(_meaning(after.word, measure, False))


def _meaning(word: str, measure: Measure, per: bool) -> tuple[str, Any] | None:
    """Which part of a unit a word gives. "m" may be mega, metres or millions."""
    meanings: dict[str, Any] = {}
    speed = word if word in SPEEDS else SPEED_WORDS.get(word)
    if measure in MONEY:
        meanings["currency"] = _CURRENCIES.get(word)
        meanings["scale"] = None if per else _SCALE_WORDS.get(word)
        meanings["period"] = _PERIOD_WORDS.get(word)
        meanings["per_end"] = per and word in _AN_END
        if word != "m":
            meanings |= {"speed": speed, "length": _LENGTH_WORDS.get(word)}
    elif per:
        return None
    elif measure == "traffic":
        meanings["speed"] = speed
    elif measure == "length":
        meanings = {"length": _LENGTH_WORDS.get(word), "degrees": word in _DEGREES}
    elif measure == "time":
        meanings["time"] = _TIME_WORDS.get(word)
    elif measure == "months":
        meanings["period"] = _PERIOD_WORDS.get(word) if _PERIOD_WORDS.get(word) != ONCE else None
    else:
        meanings = {"percent": word in ("%", "percent", "pct"), "scale": _SCALE_WORDS.get(word)}
    return next(((part, value) for part, value in meanings.items() if value), None)


def unit_in_title(text: str, measure: Measure) -> Unit:
    """The unit that a title or a file's name clearly gives, if it gives one."""
    if measure in MONEY:
        return _money_in_title(text, measure)
    words = [
        word
        for (before, _), (word, aside) in pairwise([Token("", False), *tokens(text)])
        # In "the 10 Gbps upgrade" it belongs to the number before it.
        if aside
        or ((len(word) > 2 or word in ("km", "ms")) and not re.fullmatch(r"\d{1,3}", before))
    ]
    meanings = {_meaning(word, measure, False) for word in words} - {None}
    if len(meanings) != 1 or measure not in ("traffic", "length", "time"):
        return NO_UNIT
    return Unit(**dict(filter(None, meanings)))


def _money_in_title(text: str, measure: Measure) -> Unit:
    """As in "Annual prices" or "EUR thousands per year", but not "3 year term"."""
    words = [token.word for token in tokens(text)]
    if not re.search(r"(?i)pric(e|ing)|cost|charge|fee|rates|rental|amounts|figures|tariff", text):
        words = words if _CURRENCIES.keys() & words else []
    if _EVENTS.intersection(words):
        words = [word for word in words if not word.endswith(("ly", "annual"))]
    periods = {
        _PERIOD_WORDS[word]
        for before, word in pairwise(["", *words])
        if word in _PERIOD_WORDS
        and (before == "per" or word.endswith(("ly", "annual")) or word == "pa")
    }
    scales = {
        _SCALE_WORDS[word]
        for word in words
        if word in _SCALE_WORDS and word.isalpha() and len(word) > 3
    }
    period = periods.pop() if len(periods) == 1 and measure != "charge" else ""
    currencies = {
        _CURRENCIES[word]
        for before, word in pairwise(["", *words])  # "Euro Fibre" is a name
        if word in _CURRENCIES and (before in ("in", "currency") or word in _SURELY_CURRENCIES)
    }
    return Unit(
        period=period if period in PERIODS else "",
        scale=max(scales, default=1.0),
        currency=currencies.pop() if len(currencies) == 1 else "",
        per_end=any(pair in (("per", "end"), ("per", "side")) for pair in pairwise(words)),
    )


class Written(NamedTuple):
    """A cell taken apart: "2 x 10G" is the `number` 10, in the `unit` G, 2 `times`."""

    number: str
    unit: str = ""
    times: int = 1


@lru_cache(maxsize=4096, typed=True)
def split_amount(text: str) -> Written:
    """A cell's number and unit. Text that is neither comes back whole, as the number."""
    if text[-1:].isdigit() and text[0].isdigit() and text.replace(".", "", 1).isdigit():
        return Written(text)
    found = _AMOUNT.fullmatch(text) if len(text) < 100 else None
    if (size := _circuit_size(text)).unit or not found:
        return size
    if (found["before"] or "$").casefold().rstrip(".") not in (*_CURRENCIES, "us$"):
        return Written(text)
    if found["after"] and not re.match(r"[^\W\d]|[/$€£¥₹%°(]", found["after"]):
        return Written(text)
    unit = f"{found['before'] or ''} {found['after']}".strip()
    return Written(found["sign"] + found["number"], unit, int(found["times"] or 1))


def _circuit_size(text: str) -> Written:
    """The standard circuits, such as "T1" and "2 x STM-4", are so many channels."""
    found = re.fullmatch(r"(?:(\d{1,6}) ?[x*] ?)?([a-z]+)-? ?(\d{1,3})c?", text.casefold())
    if found:
        times, family, level = found.groups()
        size = _CARRIER_SIZES.get(family + level) or _OPTICAL_SIZES.get(family, 0) * int(level)
        if size:
            return Written(str(size), CHANNELS, int(times or 1))
    return Written(text)


def looks_like_amount(text: str) -> bool:
    """Whether a cell is a number, with or without a unit."""
    number, unit, _ = split_amount(text)
    if not re.fullmatch(r"[-+\u2212]*[\d.,'\u2019\s]*\d[.,]?([eE][-+]?\d+)?", number[:100]):
        return False
    return all(token.is_unit for token in tokens(unit))


def singular(unit: str) -> str:
    """As it is said after "per"."""
    return unit.removesuffix("s") if unit in (*LENGTHS, CHANNELS) else unit


def speed_name(text: str) -> str:
    """The usual name of a unit of traffic, such as "Mbit/s" for "mbps"; any other is kept."""
    unit = read_unit(text, "traffic")
    return unit.speed if unit.speed and not unit.unknown else text
