"""The headings and titles of interface counters, such as "In (Mbps)" and "SNMP export"."""

import re

from trunkline.core.formats.tables.cells.quantities import QUALIFIERS, SPEEDS, tokens

_WAYS = {
    "traffic": "out outbound outgoing egress tx transmit transmitted sent output forward fwd",
    "reverse_traffic": "in inbound incoming ingress rx receive received input reverse rev return",
}
_OF_A_LOAD = "traffic load rate bitrate throughput bandwidth bw bit bits max maximum total speed"
_OF_A_COUNT = {"%", "util", "utilisation", "utilization", "percent", "octets", "bytes", "if", "hc"}
_OF_A_PORT = {"interface", "port", "if", "ifname", "ifdescr", "ifindex", "intf"}
_OF_A_NAME = {"name", "id", "descr", "index", "local"}
_RUN_TOGETHER = re.compile(r"(?<=[A-Z])(?=In|Out)|(?<=In)(?=Octets)")  # "ifHCInOctets"
_TITLE = re.compile(
    r"\b(counters?|snmp|mrtg|(link|interface|port)s? (loads?|traffic|usage|utili[sz]ation))\b"
)


def way_named(heading: str) -> str:
    """The column that a heading such as "Avg Out" would be, even if it is no rate."""
    heading = _RUN_TOGETHER.sub(" ", heading)
    words = set(_words(heading))
    for name, ways in _WAYS.items():
        if words.intersection(ways.split()):
            return name if _other_words(heading) <= {*ways.split(), *_OF_A_COUNT} else ""
    return ""


def is_a_rate(heading: str) -> bool:
    """Whether it is neither a share of the capacity nor an amount of data."""
    words = set(_words(_RUN_TOGETHER.sub(" ", heading)))
    return not words.isdisjoint(SPEEDS) or words.isdisjoint(_OF_A_COUNT)


def is_per_second(heading: str) -> bool:
    """Whether an amount of data is a rate by its name, as LibreNMS's "ifInOctets_rate" is."""
    return "rate" in _words(heading)


def names_a_port(heading: str) -> bool:
    """Whether a heading is such as "Interface" or "Port name"."""
    words = set(_words(heading))
    return bool(words & _OF_A_PORT) and words <= _OF_A_PORT | _OF_A_NAME


def speaks_of_counters(title: str) -> bool:
    """Whether a file's or sheet's name does."""
    return bool(_TITLE.search(" ".join(_words(title))))


def _words(text: str) -> list[str]:
    return [token.word for token in tokens(text)]


def _other_words(heading: str) -> set[str]:
    words = {t.word for t in tokens(heading) if not (t.is_unit or t.aside or t.word.isdecimal())}
    return words - QUALIFIERS - {*_OF_A_LOAD.split()}
