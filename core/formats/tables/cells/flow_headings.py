"""The headings of flow collectors' exports, such as `SRC_IP`, `ibyt` and `octetDeltaCount`."""

import re

from trunkline.core.formats.tables.cells.volumes import volume_in

_ADDRESS = r"(ip(v[46])?)?(addr(ess)?|host(name)?|net(work)?|subnet|prefix|device)?"
_VOLUME = (
    r"(if|hc|in|out|total|sum|of|delta|num|flow|rx|tx|sent|data|traffic|volume|network|d|transferred)*"
    r"((kilo|mega|giga|tera|[kmgt]i?)?(bytes?|octets?)|[kmgt]i?b)"
    r"(in|out|total|sum|delta|count|counter|sent|transferred)*"
    r"((per)?\d*(s|sec|second|m|mins?|minutes?|h|hour|day|interval))?"
)
_COLUMNS = {
    "from": re.compile(rf"sa|(peer|ipv[46]|ip|id)?(src|source|from|orig){_ADDRESS}"),
    "to": re.compile(rf"da|(peer|ipv[46]|ip|id)?(dst|dest|destination|to|resp){_ADDRESS}"),
    "traffic": re.compile(rf"ibyt|{_VOLUME}"),
}
_AN_ALIAS = re.compile(
    rf"(router|device|exporter|loopback|cidr|alias)?{_ADDRESS}(name|range)?(?<!^name)(?<!^range)"
)


def names_an_alias(letters: str) -> bool:
    """Whether a heading, as bare letters, is such as "Subnet" or "Router name"."""
    return bool(letters and _AN_ALIAS.fullmatch(letters))


def flow_column(heading: str, letters: str) -> str | None:
    """The column of the demands that a heading names, given also as bare letters."""
    name = next((name for name, form in _COLUMNS.items() if form.fullmatch(letters)), None)
    return name if name != "traffic" or volume_in(heading, heading=True) else None
