"""The demands of an SNDlib network, or of one of its traffic matrices, which have no links."""

import re
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

from trunkline.core.errors import InputError
from trunkline.core.formats.sndlib.syntax import Item, child_text, entries, parse_native, shape
from trunkline.core.formats.source import Reading, strict_number
from trunkline.core.formats.tables.sheet import Sheet, check_size, numeric
from trunkline.core.formats.xml_file import is_xml, parse_xml

_META_UNIT = re.compile(r"^\s*META\s*\((?:(?!^\s*\)).)*?^\s*unit\s*=\s*(\S+)", re.M | re.S)
_RATE = re.compile("([KMGT]?)BITPERSEC")


class StatedDemand(NamedTuple):
    """A demand as a file gives it. `volume` is its value times its routing `unit`."""

    place: str
    id: str
    source: str
    target: str
    unit: float
    volume: float
    max_hops: int | None


def _stated(
    place: str, name: str, ends: list[str], unit: str, value: str, hops: str
) -> StatedDemand:
    if len(ends) != 2:
        raise InputError("expected two different nodes as its ends")
    if hops != "UNLIMITED" and not re.fullmatch("[0-9]{1,9}", hops):
        raise InputError(f"hop limit '{hops}' is not a whole number or UNLIMITED")
    size = strict_number(unit, "routing unit")
    volume = size * strict_number(value, "demand value")
    limit = None if hops == "UNLIMITED" else int(hops)
    return StatedDemand(place, name, ends[0], ends[1], size, volume, limit)


def native_demands(items: list[Item], name: str, reading: Reading) -> Iterator[StatedDemand]:
    """The demands of a DEMANDS section. A bad one is recorded as a fault."""
    for entry in entries(items):
        with reading.at(place := f"{name}, line {entry[0].line}"):
            if shape(entry) not in ("wgwww", "wgwwwg"):
                raise InputError("a demand is: id ( source target ) unit value hop_limit")
            yield _stated(place, entry[0].word, entry[1].words(), *(i.word for i in entry[2:5]))


def xml_demands(root: Element, name: str, reading: Reading) -> Iterator[StatedDemand]:
    """The same, from the XML syntax."""
    for demand in root.iter("demand"):
        with reading.at(place := f"{name}, demand {demand.get('id')}"):
            yield _stated(
                place,
                demand.get("id", "").strip(),
                [child_text(demand, end) for end in ("source", "target")],
                child_text(demand, "routingUnit", "1"),
                child_text(demand, "demandValue"),
                child_text(demand, "maxPathLength", "UNLIMITED"),
            )


def stated_demands(text: str, name: str, reading: Reading) -> tuple[list[StatedDemand], str]:
    """The file's demands, and the unit that it declares."""
    if is_xml(text):
        root = parse_xml(text, name)
        stated, unit = list(xml_demands(root, name, reading)), root.findtext("meta/unit", "")
    else:
        stated = list(native_demands(parse_native(text, name).get("DEMANDS", []), name, reading))
        unit = found[1] if (found := _META_UNIT.search(text[:20_000])) else ""
    reading.stop_on_faults()
    rate = _RATE.fullmatch(unit := unit.strip())
    return stated, f"{rate[1].replace('K', 'k')}bit/s" if rate else unit


def read_demand_sheet(text: str, name: str, reading: Reading) -> Sheet:
    """The file's demands as a table, with the unit that it declares in the heading."""
    stated, unit = stated_demands(text, name, reading)
    if not stated:
        raise InputError(f"{name}: it has no demands")
    check_size(name, len(stated), 0)
    if any(d.source == d.target and d.volume for d in stated):
        reading.note(f"{name}: traffic within a site needs no link and is left out.")
    if limited := any(d.max_hops is not None for d in stated):
        reading.note(f"{name}: read as a table, its hop limits bind only the working routes.")
    if any(d.unit != 1 for d in stated):
        reading.note(f"{name}: read as a table, each demand is its value times its routing unit.")
    header = ["id", "from", "to", f"traffic ({unit})" if unit else "traffic", "max_hops"]
    rows = [
        [d.id, d.source, d.target, numeric(d.volume), "" if d.max_hops is None else str(d.max_hops)]
        for d in stated
        if d.source != d.target
    ]
    return Sheet(
        "demands", name, [(n, row[: 4 + limited]) for n, row in enumerate([header, *rows])]
    )
