"""Amounts of data, which are rates only once their time is known: `Bytes`, `GB/h`, `B/5min`."""

import re
from functools import lru_cache
from typing import NamedTuple

from trunkline.core.support.text import counted

HOUR, DAY = 3600.0, 86400.0
_SPANS = {
    word: seconds
    for seconds, words in {
        1e-3: "ms msec millisecond milliseconds",
        1.0: "s sec secs second seconds",
        60.0: "m min mins minute minutes",
        HOUR: "h hr hrs hour hours hourly",
        DAY: "d day days daily",
        7 * DAY: "week weeks weekly",
        365 * DAY / 12: "month months monthly",
    }.items()
    for word in words.split()
}
_COUNTS = {"": 1.0, "five": 5.0, "ten": 10.0, "fifteen": 15.0}
_SPAN = re.compile(
    r"(?i)(?<![a-z\d.])(?P<per>per )?(?P<count>\d+(?:\.\d+)?|five|ten|fifteen)?[ -]?"
    rf"(?P<word>{'|'.join(_SPANS)})\b"
)
_DATA = re.compile(
    r"(?i)(?<![a-z])(?P<prefix>kilo|mega|giga|tera|peta|[kmgtp]i?)?"
    r"(?P<base> ?bytes?| ?octets?|[io]byt|bits?|b)(?![a-z])"
)
_RUN_TOGETHER = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|_")
_BEFORE = re.compile(r"(?i)(in|out|total|sum|sent|num|flow|[rt]x|\bd)(?=[kmgt]?(byte|octet))")
_AFTER = re.compile(r"(?i)(bytes?|octets?)(?=in|out|total|delta|count|per|sent)|per(?=sec)")
_THOUSANDS = re.compile(r"(?i)\b(?:(thousands?|000s)|(millions?)|billions?)\b")


class Volume(NamedTuple):
    """So many `bits`, counted over so many `seconds`. Those are 0 if they are not said."""

    bits: float
    seconds: float


def _spaced(text: str) -> str:
    text = _RUN_TOGETHER.sub(" ", _BEFORE.sub(r"\g<0> ", text[:200]))
    return " ".join(_AFTER.sub(r"\g<0> ", text).replace("/", " per ").split())


@lru_cache(maxsize=4096)
def volume_in(text: str, *, heading: bool = False) -> Volume | None:
    """The amount of data that a unit or heading names. A speed, such as MB/s, is none."""
    text = _spaced(text)
    if not (data := max(_DATA.finditer(text), key=lambda found: len(found[0]), default=None)):
        return None
    prefix, base = (data["prefix"] or "").casefold(), data["base"].strip()
    spans = (span for span in _SPAN.finditer(text) if _is_a_length(span))
    seconds = next(map(_seconds, spans), 0.0)
    is_odd = base.casefold().startswith("octet") or prefix.endswith("i")  # no speed is so named
    is_speed = re.match(r"(?i) (per )?(s|sec|second)\b", text[data.end() :])
    if (is_speed and not is_odd) or re.search(r"(?i)bps|bits? per s", text):
        return None
    in_bytes = base == "B" or len(base) > 1 > base.casefold().count("bit")
    if not in_bytes and not text[data.end() :].startswith(" per "):
        return None  # people write Mbit for Mbit/s
    if not seconds and (not in_bytes or (heading and data[0] == "B" and "(B)" not in text)):
        return None
    if not heading and not seconds and text.casefold().split(" per ")[0] != data[0].casefold():
        return None
    step = 1024.0 if prefix.endswith("i") else 1000.0
    size = step ** ("kmgtp".index(prefix[0]) + 1) if prefix else 1.0
    if scale := _THOUSANDS.search(text):
        size *= 1000.0 ** (scale.lastindex or 3)
    return Volume(size * (8 if in_bytes else 1), seconds)


def _is_a_length(span: re.Match[str]) -> bool:
    """Whether it is a length of time: "min" alone may be a minimum."""
    return bool(span["per"] or span["count"] or span["word"].endswith("ly"))


def _seconds(span: re.Match[str]) -> float:
    count = (span["count"] or "").casefold()
    return (_COUNTS.get(count) or float(count)) * _SPANS[span["word"].casefold()]


def seconds_in(text: str) -> float:
    """The length of time in a cell or heading, such as "5 min" or "Duration (ms)". Else 0."""
    return next(map(_seconds, _SPAN.finditer(_spaced(text))), 0.0)


def span_words(seconds: float) -> str:
    """Such as "5 minutes"."""
    if seconds == _SPANS["month"]:
        return "a month"
    for name, size in (("day", DAY), ("hour", HOUR), ("minute", 60.0)):
        if seconds >= size and seconds % size == 0:
            return counted(int(seconds // size), name)
    return f"{seconds:,.10g} s"
