"""SNDlib solution files, native and XML."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from decimal import Decimal
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from trunkline.core.analysis.verifier import Claim, ClaimedRoute
from trunkline.core.design import Part, parts_of
from trunkline.core.errors import InputError
from trunkline.core.formats.sndlib.syntax import (
    child_text,
    entries,
    link_ids,
    parse_native,
    shape,
)
from trunkline.core.formats.source import Reading, strict_number
from trunkline.core.formats.xml_file import is_xml, parse_xml
from trunkline.core.problem import Demand, Problem
from trunkline.core.result import Result
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.support.text import plain

_WORKING, _BACKUP = "NOS", "DEFAULT_BACKUP"

_Flows = dict[tuple[str, str], list[ClaimedRoute]]
"""The paths of each state and demand."""


def read_solution(text: str, name: str, reading: Reading) -> Claim:
    """What a solution file claims: the modules on each link and each demand's paths."""
    claim = Claim(modules={})
    flows: _Flows = {}
    (_read_xml if is_xml(text) else _read_native)(text, name, claim, flows, reading)
    reading.stop_on_faults()
    for (state, demand), parts in flows.items():
        known = (claim.routes if state == _WORKING else claim.backups).setdefault(demand, [])
        if parts != known:  # a backup may be given again for each failure that needs it
            known += parts
    claim.flow_rounding = _rounding(part.units or 0.0 for parts in flows.values() for part in parts)
    return claim


def _rounding(values: Iterable[float]) -> float:
    """Half of the last decimal that the flows are printed to, or 0 if they all look exact."""
    places = max((-int(Decimal(repr(value)).as_tuple().exponent) for value in values), default=0)
    return 0.5 * 10.0**-places if places > 1 else 0.0


def _add_modules(claim: Claim, link: str, words: list[str]) -> None:
    if len(words) % 2:
        raise InputError("each module needs a capacity and a count")
    numbers = [_amount(word, "module value") for word in words]
    assert claim.modules is not None
    claim.modules.setdefault(link, []).extend(zip(numbers[::2], numbers[1::2], strict=True))


def _parts(paths: Iterable[tuple[str, list[str]]]) -> list[ClaimedRoute]:
    """Solvers also list the paths that they left empty."""
    parts = (ClaimedRoute(links, units=_amount(value, "flow")) for value, links in paths)
    return [part for part in parts if part.units]


def _amount(text: str, what: str) -> float:
    """A solver's 0 may be a hair below it."""
    value = strict_number(text, what, signed=True)
    return 0.0 if -1e-9 < value <= 0 else strict_number(text, what)


def _read_native(text: str, name: str, claim: Claim, flows: _Flows, reading: Reading) -> None:
    sections = parse_native(text, name)
    if "LINK-CONFIGURATIONS" not in sections:
        raise InputError(f"{name}: not an SNDlib solution; it has no LINK-CONFIGURATIONS")
    for title, items in sections.items():
        kind, _, state = title.partition(" ")
        if title != "LINK-CONFIGURATIONS" and kind != "ROUTINGS":
            reading.fault(name, f"unknown section '{title}'")
            continue
        for entry in entries(items):
            with reading.at(f"{name}, line {entry[0].line}"):
                if shape(entry) != "wg":
                    raise InputError("expected an id and a bracketed list")
                key, inner = entry[0].word, entry[1].group
                if kind != "ROUTINGS":
                    _add_modules(claim, key, entry[1].words())
                elif re.fullmatch("(wg)*", shape(inner)):
                    pairs = zip(inner[::2], inner[1::2], strict=True)
                    parts = _parts((value.word, path.words()) for value, path in pairs)
                    flows.setdefault((state or _WORKING, key), []).extend(parts)
                else:
                    raise InputError("a routing is: demand_id ( flow ( links ) ... )")


def _read_xml(text: str, name: str, claim: Claim, flows: _Flows, reading: Reading) -> None:
    root = parse_xml(text, name)
    if root.tag != "solution":
        raise InputError(f"{name}: not an SNDlib solution; its root element is <{root.tag}>")
    for link in root.iter("linkConfiguration"):
        with reading.at(f"{name}, link {link.get('linkId')}"):
            words = [child_text(m, key) for m in link for key in ("capacity", "installCount")]
            _add_modules(claim, link.get("linkId", ""), words)
    for state in root.iter("demandRoutings"):
        for demand in state:
            with reading.at(f"{name}, demand {demand.get('demandId')}"):
                paths = ((child_text(path, "flowPathValue"), link_ids(path)) for path in demand)
                key = state.get("state") or _WORKING, demand.get("demandId", "")
                flows.setdefault(key, []).extend(_parts(paths))


def check_fits(problem: Problem) -> None:
    """Refuse a problem whose designs an SNDlib solution cannot describe."""
    if scheme_of(problem).by_metrics:
        raise InputError("an SNDlib solution cannot hold routing by metrics; save it as .json")
    lacking = {
        "carriers' quotes": any(link.quotes for link in problem.links),
        "circuits in service": any(link.existing for link in problem.links),
        "shared backups": scheme_of(problem).sized_by_failures,
        **dict.fromkeys(problem.contract_fields, True),
    }
    if names := [name for name, used in lacking.items() if used]:
        raise InputError(f"an SNDlib solution cannot hold {' or '.join(names)}; save it as .json")
    for name in [link.id for link in problem.links] + [demand.id for demand in problem.demands]:
        if not name.isprintable() or re.search(r"[\s()#]|^\?", name):
            raise InputError(f"'{name}' cannot be an SNDlib id; choose another format")


def _modules(result: Result) -> Iterator[tuple[str, list[tuple[float, int]]]]:
    """Each capacity once. As in SNDlib's own example, installed capacity is listed as a module."""
    check_fits(result.problem)
    for index, link in enumerate(result.problem.links):
        lease = result.design.leases.get(index)
        counts = Counter([link.installed] if link.installed else [])
        for circuit, count in lease.leased if lease else ():
            counts[circuit.capacity] += count
        yield link.id, list(counts.items())


def _routings(result: Result) -> Iterator[tuple[str, dict[str, list[tuple[float, list[str]]]]]]:
    """For each state, each demand's flows in its routing units, with their link ids."""
    problem, design = result.problem, result.design

    def flows(demand: Demand, parts: Iterable[Part]) -> list[tuple[float, list[str]]]:
        units = ((volume / demand.routing_unit, route) for route, volume in parts)
        return [
            (round(value) if scheme_of(problem).in_units else value, [ids[i] for i in route])
            for value, route in units
        ]

    ids = [link.id for link in problem.links]
    carried = [(index, demand) for index, demand in enumerate(problem.demands) if demand.volume]
    yield _WORKING, {d.id: flows(d, parts_of(problem, design, i)) for i, d in carried}
    backups = [(d, Part(design.backups[i], d.volume)) for i, d in carried if design.backups[i]]
    if backups:
        yield _BACKUP, {demand.id: flows(demand, [part]) for demand, part in backups}


def write_native_solution(result: Result) -> str:
    """The design in the native syntax."""
    lines = ["?SNDlib native format; type: solution; version: 1.0"]
    lines += [f"# cost {plain(result.cost)}", "", "LINK-CONFIGURATIONS ("]
    for link, modules in _modules(result):
        lines.append(f"  {link} ( {''.join(f'{plain(q)} {n} ' for q, n in modules)})")
    lines.append(")")
    for state, flows in _routings(result):
        lines += ["", f"ROUTINGS {state} ("]
        for demand, parts in flows.items():
            paths = (f"    {plain(value)} ( {' '.join(links)} )" for value, links in parts)
            lines += [f"  {demand} (", *paths, "  )"]
        lines.append(")")
    return "\n".join(lines) + "\n"


def write_xml_solution(result: Result) -> str:
    """The design in the XML syntax."""
    root = Element("solution", xmlns="http://sndlib.zib.de/solution", version="1.0")
    configurations = SubElement(root, "linkConfigurations")
    for link, modules in _modules(result):
        configuration = SubElement(configurations, "linkConfiguration", linkId=link)
        for capacity, count in modules:
            module = SubElement(configuration, "installedModule")
            SubElement(module, "capacity").text = str(plain(capacity))
            SubElement(module, "installCount").text = str(count)
    for state, flows in _routings(result):
        routings = SubElement(root, "demandRoutings", state=state)
        for demand, parts in flows.items():
            routing = SubElement(routings, "demandRouting", demandId=demand)
            for value, links in parts:
                flow = SubElement(routing, "flowPath")
                SubElement(flow, "flowPathValue").text = str(plain(value))
                path = SubElement(flow, "routingPath")
                for link in links:
                    SubElement(path, "linkId").text = link
    ElementTree.indent(root)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + ElementTree.tostring(root, "unicode") + "\n"
