"""The times of samples as seconds, whichever way and in whichever zone they are written."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date
from typing import NamedTuple

import numpy as np

from trunkline.core.errors import InputError
from trunkline.core.formats.tables.cells.dates import ORDERS, proved_order, read_date
from trunkline.core.formats.tables.cells.volumes import DAY, HOUR
from trunkline.core.support.arrays import Floats

_FIRST_DAY = date(1970, 1, 1).toordinal()
_EPOCH = re.compile(r"(?P<whole>[12]\d{9})(?:\.?(?P<part>\d{3}|\d{6}|\d{9})|\.(?P<few>\d+))?")
_COMPACT = re.compile(r"((?:19|20)\d\d)([01]\d)([0-3]\d)[-_t ]?([0-2]\d)([0-5]\d)([0-5]\d)?(z?)")
_CLOCKED = re.compile(
    r"(?:(?P<day>.*?)(?:[ ,@]+|t))?(?P<hour>\d\d?):(?P<minute>\d\d)"
    r"(?::(?P<second>\d\d(?:[.,]\d+)?))? ?(?P<half>[ap]m)? ?(?P<zone>.*)"
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ")
_OFFSET = re.compile(r"(?:utc|gmt)? ?([-+])(\d\d?):?(\d\d)?(?: [a-z]+| ?[(\[].*[)\]])?")
_ZONE = re.compile(r"|[a-z]{1,5}|[a-z_]+/[-+\w/]+|[a-z ]+ time")
_YEAR_LAST = re.compile(r"([a-z]{3} \d\d?) (\d\d:\d\d.*) (\d{4})")  # as the date command has it
_OF_A_LOG = re.compile(r"(?<=/\d{4}):")
_HALF = re.compile(r"(?<=\d) ?([ap])\. ?m\.?")
# Only names that mean one zone: IST, CST and BST each mean several.
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "cet": 1, "cest": 2, "eet": 2}
_ZONES |= {"eest": 3, "est": -5, "edt": -4, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}
_WITH_SUMMER = ({"gmt": 0, "bst": 1}, {"cst": -6, "cdt": -5}, {"aest": 10, "aedt": 11})
"""Names that tell each other's meaning, where a file has just these two."""


class Instants(NamedTuple):
    """The `seconds` of each time, and the `zones` that they name: "" for a time with none."""

    seconds: Floats
    zones: tuple[str, ...]


class _Written(NamedTuple):
    day: str
    clock: float | None
    zone: str


def read_instants(texts: Sequence[str]) -> Instants | None:
    """None unless all are dates or times. Raises InputError if their zones cannot be compared."""
    written = [_taken_apart(text.casefold()) for text in texts]
    days, clocks = {time.day for time in written}, {time.clock for time in written}
    if ("" in days and (len(days) > 1 or None in clocks)) or not (starts := _starts(days, clocks)):
        return None
    examples = {time.zone: text for time, text in zip(written, texts, strict=True)}
    if not all(_ZONE.fullmatch(zone) or _OFFSET.fullmatch(zone) for zone in examples):
        return None  # what follows the clock may change its meaning
    hours = next((both for both in _WITH_SUMMER if both.keys() == examples.keys()), _ZONES)
    offsets = {zone: _offset(zone, hours) for zone in examples}
    if len(offsets) > 1 and (unknown := [z for z, offset in offsets.items() if offset is None]):
        other = next(text for zone, text in examples.items() if zone != unknown[0])
        raise InputError(
            f"the times '{examples[unknown[0]]}' and '{other}' cannot be compared. Give every time "
            "its zone as an offset, such as +01:00, or give none a zone"
        )
    seconds = np.array([starts[t.day] + (t.clock or 0) - (offsets[t.zone] or 0) for t in written])
    zones = {offset: zone.upper() for zone, offset in offsets.items()}
    return Instants(_past_midnight(seconds) if "" in days else seconds, tuple(zones.values()))


def is_full_time(text: str) -> bool:
    """Whether a cell gives both the day and the time of day."""
    written = _taken_apart(text.casefold())
    return bool(written.day) and written.clock is not None


def _taken_apart(text: str) -> _Written:
    if compact := _COMPACT.fullmatch(text):
        text = "{}-{}-{} {}:{}:{}{}".format(*compact.groups("00"))
    if epoch := _EPOCH.fullmatch(text):
        seconds = float(f"{epoch['whole']}.{epoch['part'] or epoch['few'] or 0}")
        return _Written("1970-01-01", seconds, "utc")
    if not (found := _CLOCKED.fullmatch(text := _in_the_usual_way(text))):
        return _Written(text, None, "")
    hour = int(found["hour"])
    if found["half"]:
        hour = hour % 12 + 12 * (found["half"] == "pm")
    second = float((found["second"] or "0").replace(",", "."))
    clock = hour * HOUR + int(found["minute"]) * 60 + second
    if re.match(r"(-|\u2013|to) \d" if found["day"] else r"(-|\u2013|to) ?\d", found["zone"]):
        return _Written(found["day"] or "", clock, "")  # the end of a span, as in 10:00-10:05
    return _Written(found["day"] or "", clock, found["zone"])


def _in_the_usual_way(text: str) -> str:
    """With plain spaces and signs, no weekday, and the whole date before the clock."""
    text = _WEEKDAY.sub("", " ".join(text.replace("\u2212", "-").split()))
    text = _HALF.sub(r" \1m", _OF_A_LOG.sub(" ", text))
    return found.expand(r"\1 \3 \2") if (found := _YEAR_LAST.fullmatch(text)) else text


def _starts(days: set[str], clocks: set[float | None]) -> dict[str, float]:
    """When each day begins. Empty if one is no date, or their order leaves the interval open."""
    if days == {""}:
        return {"": 0.0}
    readings = []
    for order in [proved] if (proved := proved_order(days)) else ORDERS:
        with suppress(InputError):
            dates = {day: read_date(day, order, "", last=False) for day in days}
            readings.append({d: (on.toordinal() - _FIRST_DAY) * DAY for d, on in dates.items()})
    if len(clocks) == 1 and len(days) > 1 and readings and readings[0] != readings[-1]:
        return {}
    return min(readings, key=lambda at: max(at.values()) - min(at.values()), default={})


def _offset(zone: str, hours: Mapping[str, int]) -> float | None:
    if found := _OFFSET.fullmatch(zone):
        return (int(found[2]) * HOUR + int(found[3] or 0) * 60) * (-1 if found[1] == "-" else 1)
    return hours[zone] * HOUR if zone in hours else None


def _past_midnight(clocks: Floats) -> Floats:
    """Times with no day begin after their longest pause, so that 00:00 may follow 23:55."""
    ordered = np.unique(clocks)
    pauses = np.diff(ordered, prepend=ordered[-1] - DAY)
    return np.where(clocks < ordered[pauses.argmax()], clocks + DAY, clocks)
