"""SNDlib solution files, native and XML."""

import re
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from trunkline.core.analysis.verifier import Claim, ClaimedRoute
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
from trunkline.core.problem import Problem
from trunkline.core.result import Result
from trunkline.core.support.text import plain

_WORKING, _BACKUP = "NOS", "DEFAULT_BACKUP"


def read_solution(text: str, name: str, reading: Reading) -> Claim:
    """What a solution file claims: the modules on each link and each demand's paths."""
    claim = Claim(modules={})
    (_read_xml if is_xml(text) else _read_native)(text, name, claim, reading)
    reading.stop_on_faults()
    return claim


def _add_modules(claim: Claim, link: str, words: list[str]) -> None:
    if len(words) % 2:
        raise InputError("each module needs a capacity and a count")
    numbers = [strict_number(word, "module value") for word in words]
    assert claim.modules is not None
    claim.modules.setdefault(link, []).extend(zip(numbers[::2], numbers[1::2], strict=True))


def _add_flows(claim: Claim, state: str, demand: str, flows: list[tuple[str, list[str]]]) -> None:
    routes = claim.routes if state == _WORKING else claim.backups
    for value, links in flows:
        route = ClaimedRoute(links, units=strict_number(value, "flow"))
        routes.setdefault(demand, []).append(route)


def _read_native(text: str, name: str, claim: Claim, reading: Reading) -> None:
    sections = parse_native(text, name)
    if "LINK-CONFIGURATIONS" not in sections:
        raise InputError(f"{name}: not an SNDlib solution; it has no LINK-CONFIGURATIONS")
    for title, items in sections.items():
        for entry in entries(items):
            with reading.at(f"{name}, line {entry[0].line}"):
                if shape(entry) != "wg":
                    raise InputError("expected an id and a bracketed list")
                key, inner = entry[0].word, entry[1].group
                if title == "LINK-CONFIGURATIONS":
                    _add_modules(claim, key, entry[1].words())
                elif title.startswith("ROUTINGS ") and re.fullmatch("(wg)*", shape(inner)):
                    pairs = zip(inner[::2], inner[1::2], strict=True)
                    _add_flows(
                        claim, title.split()[1], key, [(v.word, p.words()) for v, p in pairs]
                    )
                else:
                    raise InputError("a routing is: demand_id ( flow ( links ) )")


def _read_xml(text: str, name: str, claim: Claim, reading: Reading) -> None:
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
                flows = [(child_text(path, "flowPathValue"), link_ids(path)) for path in demand]
                _add_flows(claim, state.get("state", _WORKING), demand.get("demandId", ""), flows)


def check_ids(problem: Problem) -> None:
    """Refuse ids that SNDlib's syntax cannot hold."""
    for name in [link.id for link in problem.links] + [demand.id for demand in problem.demands]:
        if not name.isprintable() or re.search(r"[\s()#]|^\?", name):
            raise InputError(f"'{name}' cannot be an SNDlib id; choose another format")


def _modules(result: Result) -> Iterator[tuple[str, list[tuple[float, int]]]]:
    """As in SNDlib's own example, installed capacity is listed as a module."""
    check_ids(result.problem)
    for index, link in enumerate(result.problem.links):
        lease = result.design.leases.get(index)
        modules = [(link.installed, 1)] if link.installed else []
        yield link.id, modules + [(c.capacity, n) for c, n in (lease.leased if lease else ())]


def _routings(result: Result) -> Iterator[tuple[str, list[tuple[str, float, list[str]]]]]:
    problem, design = result.problem, result.design
    for state, routes in ((_WORKING, design.routes), (_BACKUP, design.backups)):
        flows = [
            (demand.id, demand.volume / demand.routing_unit, [problem.links[i].id for i in route])
            for demand, route in zip(problem.demands, routes, strict=True)
            if route and demand.volume
        ]
        if flows or state == _WORKING:
            yield state, flows


def write_native_solution(result: Result) -> str:
    """The design in the native syntax."""
    lines = ["?SNDlib native format; type: solution; version: 1.0"]
    lines += [f"# cost {plain(result.cost)}", "", "LINK-CONFIGURATIONS ("]
    for link, modules in _modules(result):
        lines.append(f"  {link} ( {''.join(f'{plain(q)} {n} ' for q, n in modules)})")
    lines.append(")")
    for state, flows in _routings(result):
        lines += ["", f"ROUTINGS {state} ("]
        for demand, value, links in flows:
            lines += [f"  {demand} (", f"    {plain(value)} ( {' '.join(links)} )", "  )"]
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
        for demand, value, links in flows:
            flow = SubElement(SubElement(routings, "demandRouting", demandId=demand), "flowPath")
            SubElement(flow, "flowPathValue").text = str(plain(value))
            path = SubElement(flow, "routingPath")
            for link in links:
                SubElement(path, "linkId").text = link
    ElementTree.indent(root)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + ElementTree.tostring(root, "unicode") + "\n"
