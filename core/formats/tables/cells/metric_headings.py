"""Which headings name a routing metric. Routers call it a cost, but it is never money."""

import re
from collections.abc import Sequence

from trunkline.core.formats.tables.vocabulary import phrase

_PROTOCOL = r"ospf(?:v\d)?|isis|igp"
_NOUN = r"(?:cost|metric|weight)s?"
_FILLER = r"link|interface|intf|level\d|l\d|wide|current|configured|value|\d"
_WAYS = {
    "metric": " forward fwd ab az atob atoz a aend enda aside local near out",
    "reverse_metric": "reverse rev return back ba za btoa ztoa b z bend zend endb endz bside zside "
    "remote far",
}
_COLUMN = {way: name for name, ways in _WAYS.items() for way in ways.split(" ")}
_OF_ROUTERS = re.compile(rf"\b({_PROTOCOL}|interface|intf|ifname|area|neighbou?r)\b")


def speaks_of_a_metric(heading: str) -> bool:
    """Whether it is a metric of some kind, such as "Planned OSPF cost"."""
    bare = phrase(heading).replace(" ", "")
    return bool("metric" in phrase(heading).split() or re.search(_PROTOCOL, bare)) and bool(
        re.search(_NOUN, bare)
    )


def metric_column(heading: str) -> str | None:
    """Which way's metric a heading such as "IS-IS metric (Z to A)" names, if either."""
    bare = phrase(heading).replace(" ", "")
    if not (speaks_of_a_metric(heading) or "metric" in bare):
        return None
    return _COLUMN.get(re.sub(f"{_PROTOCOL}|{_NOUN}|{_FILLER}", "", bare))


def bare_cost_of_interfaces(headings: Sequence[str]) -> list[int]:
    """The position of a plain "Cost", if the other headings are those of a router's listing."""
    is_listing = any(_OF_ROUTERS.search(phrase(heading)) for heading in headings)
    return [at for at, text in enumerate(headings) if is_listing and text.casefold() == "cost"]
