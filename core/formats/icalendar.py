"""All-day events as an iCalendar file (RFC 5545)."""

from collections.abc import Iterable, Iterator
from datetime import UTC, date, datetime
from typing import NamedTuple
from uuid import NAMESPACE_URL, uuid5

from trunkline.core.support.text import printable
from trunkline.core.version import VERSION

_MOST_OCTETS = 75  # in a line
_ESCAPES = str.maketrans({"\\": "\\\\", ";": "\\;", ",": "\\,"})


class Event(NamedTuple):
    """Importing an event with the same `key` again replaces it, and does not add another."""

    key: str
    day: date
    title: str
    details: list[str]


def write_events(events: Iterable[Event]) -> str:
    """The file. The standard wants at least one event in it."""
    stamp = f"{datetime.now(UTC):%Y%m%dT%H%M%SZ}"
    lines = ["BEGIN:VCALENDAR", "VERSION:2.0", f"PRODID:-//Trunkline//Trunkline {VERSION}//EN"]
    for event in events:
        lines += [
            "BEGIN:VEVENT",
            f"UID:{uuid5(NAMESPACE_URL, printable(event.key))}",
            f"DTSTAMP:{stamp}",
            f"DTSTART;VALUE=DATE:{event.day.isoformat().replace('-', '')}",  # with no end: one day
            f"SUMMARY:{_text(event.title)}",
            f"DESCRIPTION:{_text(*event.details)}",
            "TRANSP:TRANSPARENT",
            "END:VEVENT",
        ]
    return "".join(f"{part}\r\n" for line in (*lines, "END:VCALENDAR") for part in _folded(line))


def _text(*lines: str) -> str:
    return "\\n".join(printable(line).translate(_ESCAPES) for line in lines)


def _folded(line: str) -> Iterator[str]:
    """A long line goes on after a space. It is cut between characters, never inside one."""
    part, octets = "", 0
    for character in line:
        size = len(character.encode())
        if octets + size > _MOST_OCTETS:
            yield part
            part, octets = " ", 1
        part, octets = part + character, octets + size
    yield part
