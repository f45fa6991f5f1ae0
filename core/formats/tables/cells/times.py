"""Telling that traffic was sampled over time, from a column of times or from times as headings."""

import re

from trunkline.core.formats.tables.cells.quantities import tokens

_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_MONTH_NAME = rf"{_MONTH}(uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?"
_CLOCK = (
    r"\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[ap]m)?( ?(z|utc|gmt|[a-z]{1,3}[sd]?t))?( ?[-+]\d\d(:?\d\d)?)?"
)
_DATE = (
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d{4}-\d\d|\d\d?[-/.]\d\d?[-/.](19|20)?\d\d|\d{8}-\d{4}"
    rf"|(\d\d?[ -])?{_MONTH_NAME}([ -]\d\d?,?)?([ -]\d{{2,4}})?"
)
_TIME = re.compile(
    rf"({_DATE})((,? | @ |t){_CLOCK})?|{_CLOCK}|(h|t|hour|day|week) ?\d\d?|\d\d?h", re.I
)
_TIME_WORDS = {"time", "date", "timestamp", "datetime", "hour", "day", "week", "month", "year"}
_TIME_WORDS |= {"period", "interval", "slot", "timeslot", "sample", "snapshot", "epoch", "minute"}
_BESIDE = {"of", "start", "end", "utc", "local", "id", "no", "number", "index", "stamp", "step"}
_BESIDE |= {"measured", "measurement", "sampled", "poll", "unix", "and", "per", "at"}
_OF_COLLECTORS = re.compile(
    r"t[se]|unix secs|stamp inserted|(time )?bucket|(date )?(first|last) (seen|switched)"
    r"|(time )?flow (start|end)( (milli)?seconds| [mn]s)?|time received( [mn]s)?"
    r"|timestamp per \d* ?\w+"
)


def is_time(text: str) -> bool:
    """Whether a cell is a date or a time of day."""
    return len(text) < 40 and bool(_TIME.fullmatch(text))


def is_time_heading(heading: str) -> bool:
    """Whether a heading says no more than when, as "Hour of day" does and "Lead time" does not."""
    words = [token.word for token in tokens(heading) if not token.aside]
    is_plain = bool(_TIME_WORDS.intersection(words)) and {*words} <= _TIME_WORDS | _BESIDE
    return is_plain or bool(_OF_COLLECTORS.fullmatch(" ".join(words)))


def is_deadline(heading: str) -> bool:
    """Whether a column of dates says when something is due, and not when it was measured."""
    return bool(
        re.search(r"(?i)contract|expir|due|order|install|creat|renew|rfs|ready|needed", heading)
    )
