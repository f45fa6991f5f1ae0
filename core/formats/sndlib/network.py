"""SNDlib network files, native and XML."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby

from trunkline.core.errors import InputError
from trunkline.core.formats.sndlib.demands import StatedDemand, native_demands, xml_demands
from trunkline.core.formats.sndlib.model import Model
from trunkline.core.formats.sndlib.syntax import (
    Item,
    child_text,
    entries,
    link_ids,
    parse_native,
    shape,
)
from trunkline.core.formats.source import Reading, blaming, check_site_count, strict_number
from trunkline.core.formats.twins import twins_among
from trunkline.core.formats.xml_file import is_xml, parse_xml
from trunkline.core.problem import Demand, Link, Problem, Route, Site
from trunkline.core.routing.geometry import distance_between
from trunkline.core.support.text import nearest, plain
from trunkline.core.tariff import Circuit, Tariff

_LINK_AMOUNTS = ("installed capacity", "installed cost", "routing cost", "setup cost")
_SECTIONS = ("META", "NODES", "LINKS", "DEMANDS", "ADMISSIBLE_PATHS")


def looks_like_sndlib(text: str) -> bool:
    """Whether the text is XML, or has the native header or a native section."""
    native = r"^\s*(\?SNDlib|(NODES|LINK-CONFIGURATIONS)\s*\()"
    return is_xml(text) or bool(re.search(native, text[:20_000], re.MULTILINE))


def read_network(text: str, name: str, model: Model, reading: Reading) -> Problem:
    """The problem that `model` makes of a network file."""
    network = _Network(model)
    (_read_xml if is_xml(text) else _read_native)(text, name, network, reading)
    reading.stop_on_faults()
    if model.assumed and (twins := twins_among([(k.a, k.b) for k in network.links])):
        said = f"{name}: every link is listed both ways"
        if reading.options.protect:
            network.links = [network.links[first] for first, _ in twins]
            reading.note(
                f"{said}. A pair is one link, as first listed, so no backup uses its twin."
            )
        else:
            reading.note(f"{said}. Each counts, but with --protect a pair is one link.")
    with blaming(name):
        return network.problem()


class _Network:
    """Takes the parts of a network as text, whichever syntax they came in."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.pixels = False
        self.sites: list[Site] = []
        self.links: list[Link] = []
        self.demands: list[Demand] = []
        self._positions: dict[str, dict[str, int]] = {"node": {}, "link": {}, "demand": {}}

    def _define(self, kind: str, name: str, position: int) -> None:
        if not name or name in self._positions[kind]:
            raise InputError(f"{kind} {name} is defined twice" if name else f"a {kind} has no id")
        self._positions[kind][name] = position

    def _find(self, kind: str, name: str) -> int:
        if name not in self._positions[kind]:
            raise InputError(f"unknown {kind} '{name}'{nearest(name, self._positions[kind])}")
        return self._positions[kind][name]

    def _ends(self, names: Sequence[str]) -> tuple[int, int]:
        if len(names) != 2 or names[0] == names[1]:
            raise InputError("expected two different nodes as its ends")
        return self._find("node", names[0]), self._find("node", names[1])

    def add_node(self, name: str, coordinates: Sequence[str]) -> None:
        check_site_count(len(self.sites) + 1)
        self._define("node", name, len(self.sites))
        self.sites.append(Site(name))
        if len(coordinates) not in (0, 2):
            raise InputError("expected two coordinates, or none")
        spot = (strict_number(c.rstrip(","), "coordinate", signed=True) for c in coordinates)
        self.sites[-1] = Site(name, *spot)

    def add_link(
        self, name: str, ends: Sequence[str], amounts: Sequence[str], modules: Sequence[str]
    ) -> None:
        installed, installed_cost, unit_cost, setup = map(strict_number, amounts, _LINK_AMOUNTS)
        if len(modules) % 2:
            raise InputError("each module needs a capacity and a cost")
        numbers = [strict_number(text, "module value") for text in modules]
        cheapest = dict(sorted(zip(numbers[::2], numbers[1::2], strict=True), reverse=True))
        circuits = (Circuit(f"M{plain(q)}", q, cost) for q, cost in sorted(cheapest.items()) if q)
        link = Link(
            name,
            *self._ends(ends),
            1.0,
            Tariff("modules", tuple(circuits), self.model.modular),
            installed=installed,
            installed_cost=installed_cost,
            setup_cost=setup if self.model.fixed_charge else 0.0,
            unit_cost=unit_cost,
        )
        self._define("link", name, len(self.links))
        self.links.append(link)

    def add_demands(self, stated: Iterable[StatedDemand], reading: Reading) -> None:
        for each in stated:
            limit = each.max_hops if self.model.hop_limits else None
            with reading.at(each.place):
                demand = Demand(
                    each.id,
                    *self._ends((each.source, each.target)),
                    each.volume,
                    max_hops=limit,
                    max_backup_hops=limit,
                    protect=self.model.protected,
                    routing_unit=each.unit,
                )
                self._define("demand", each.id, len(self.demands))
                self.demands.append(demand)

    def add_paths(self, name: str, paths: Sequence[Sequence[str]]) -> None:
        if self.model.listed_paths:
            index = self._find("demand", name)
            demand = self.demands[index]
            routes = (tuple(self._find("link", link) for link in path) for path in paths)
            turned = tuple(from_first_site(self.links, demand, route) for route in routes)
            self.demands[index] = replace(demand, routes=demand.routes + turned)

    def problem(self) -> Problem:
        if not self.sites:
            raise InputError("no nodes")
        if self.demands and not self.links:
            raise InputError("a traffic matrix without links; give it to a network with --demands")
        for demand in self.demands if self.model.listed_paths else ():
            if demand.volume and not demand.routes:
                raise InputError(f"the model says EXPLICIT_LIST, but {demand.id} lists no paths")
        spots = [(s.x, s.y) for s in self.sites if s.x is not None and s.y is not None]
        on_earth = all(abs(x) <= 180 and abs(y) <= 90 for x, y in spots)
        geographic = bool(spots) and on_earth and not self.pixels
        far = [distance_between(self.sites[k.a], self.sites[k.b], geographic) for k in self.links]
        known = [distance for distance in far if distance]
        usual = sum(known) / len(known) if known else 1.0
        links = (replace(k, distance=d or usual) for k, d in zip(self.links, far, strict=True))
        return Problem(
            tuple(self.sites),
            tuple(links),
            tuple(self.demands),
            geographic=geographic,
            direction=self.model.direction,
            routing=self.model.routing,
        )


def from_first_site(links: Sequence[Link], demand: Demand, route: Route) -> Route:
    """SNDlib may list an undirected path from either end."""
    backwards = route and demand.a not in (links[route[0]].a, links[route[0]].b)
    return route[::-1] if backwards else route


def _read_native(text: str, name: str, network: _Network, reading: Reading) -> None:
    if re.match(r"\s*\?SNDlib.*type:\s*(model|solution)", text):
        raise InputError(f"{name}: an SNDlib model or solution, not a network")
    sections = parse_native(text, name)
    for title in ("NODES", "LINKS"):
        if title not in sections:
            raise InputError(f"{name}: no {title} section")
    for title in sorted(sections.keys() - _SECTIONS):
        if guess := nearest(title, _SECTIONS):
            raise InputError(f"{name}: unknown section '{title}'{guess}")
        reading.note(f"{name}: the section '{title}' is not used.")
    _read_native_nodes(sections["NODES"], name, network, reading)
    for entry in entries(sections["LINKS"]):
        with reading.at(f"{name}, line {entry[0].line}"):
            if shape(entry) != "wgwwwwg":
                raise InputError("a link is: id ( source target ) four numbers ( modules )")
            amounts = [item.word for item in entry[2:6]]
            network.add_link(entry[0].word, entry[1].words(), amounts, entry[6].words())
    network.add_demands(native_demands(sections.get("DEMANDS", []), name, reading), reading)
    for entry in entries([] if reading.faults else sections.get("ADMISSIBLE_PATHS", [])):
        with reading.at(f"{name}, line {entry[0].line}"):
            if shape(entry) != "wg":
                raise InputError("a demand's paths are: id ( path_id ( links ) ... )")
            network.add_paths(entry[0].word, [p.words() for p in entry[1].group if not p.word])


def _read_native_nodes(items: list[Item], name: str, network: _Network, reading: Reading) -> None:
    lines = [list(line) for _, line in groupby(items, key=lambda item: item.line)]
    bare_list = len(lines) == 1 and "g" not in shape(items)
    for line in () if bare_list else lines:
        if stray := re.search("^w(?=w)|(?<=[wg])w(?!g)", shape(line)):
            reading.fault(
                f"{name}, line {line[0].line}",
                f"'{line[max(stray.start(), 1)].word}' is out of place; a node is: id ( x y )",
            )
    for node, after in zip(items, [*items[1:], None], strict=False):
        if node.word:
            with reading.at(f"{name}, line {node.line}"):
                network.add_node(node.word, after.words() if after else [])


def _read_xml(text: str, name: str, network: _Network, reading: Reading) -> None:
    root = parse_xml(text, name)
    if root.tag != "network":
        raise InputError(f"{name}: not an SNDlib network; its root element is <{root.tag}>")
    network.pixels = any(nodes.get("coordinatesType") == "pixel" for nodes in root.iter("nodes"))
    for node in root.iter("node"):
        with reading.at(f"{name}, node {node.get('id')}"):
            spot = [child_text(c, axis) for c in node.iter("coordinates") for axis in "xy"]
            network.add_node(node.get("id", "").strip(), spot)
    paths = ("preInstalledModule/capacity", "preInstalledModule/cost", "routingCost", "setupCost")
    for link in root.iter("link"):
        with reading.at(f"{name}, link {link.get('id')}"):
            network.add_link(
                link.get("id", "").strip(),
                [child_text(link, end) for end in ("source", "target")],
                [child_text(link, path, "0") for path in paths],
                [child_text(m, k) for m in link.iter("addModule") for k in ("capacity", "cost")],
            )
    network.add_demands(xml_demands(root, name, reading), reading)
    for demand in () if reading.faults else root.iter("demand"):
        with reading.at(f"{name}, demand {demand.get('id')}"):
            listed = [link_ids(path) for path in demand.iter("admissiblePath")]
            network.add_paths(demand.get("id", "").strip(), listed)
