"""A graph as the tables of a problem: nodes are sites, edges links, and attributes columns."""

import json
import math
from collections import Counter
from collections.abc import Sequence
from typing import Any

from trunkline.core.errors import InputError
from trunkline.core.formats.graphs import places
from trunkline.core.formats.graphs.gml import looks_like_gml, read_gml
from trunkline.core.formats.graphs.graph import Attributes, Graph
from trunkline.core.formats.graphs.graphml import looks_like_graphml, read_graphml
from trunkline.core.formats.graphs.node_link import looks_like_node_link, read_node_link
from trunkline.core.formats.graphs.places import Ends, number_in
from trunkline.core.formats.source import Reading, check_site_count
from trunkline.core.formats.tables.cells.values import name_key
from trunkline.core.formats.tables.sheet import Edges, Sheet, check_size, numeric
from trunkline.core.formats.twins import twins_among
from trunkline.core.support.text import counted, nearest

_FLAT, _GLOBE = ("x", "y"), ("longitude", "latitude")
_LENGTHS = ("dist", "distance", "length")
_TEXTS = ("id", "name", "label", "code", "from", "to")
# The Topology Zoo gives a link's speed in bit/s, and again as a number apart from its unit.
_SPEED, _BARE_SPEED = "LinkSpeedRaw (bit/s)", ("LinkSpeed", "LinkSpeedUnits")

_NOT_FINITE = {math.inf: "Infinity", -math.inf: "-Infinity"}
# What Gephi, d3 and sigma.js keep beside the x and y of a layout.
_OF_DRAWINGS = ({"r", "g", "b"}, {"vx", "vy"}, {"size", "color"})

_Edge = tuple[Ends, Attributes]


def looks_like_graph(text: str) -> bool:
    """Whether the text is node-link JSON, GraphML or GML."""
    return looks_like_node_link(text) or looks_like_graphml(text) or looks_like_gml(text)


def read_graph(text: str, name: str, reading: Reading) -> list[Sheet]:
    """The graph's sites, and its links and demands if it has any."""
    if looks_like_node_link(text):
        graph = read_node_link(text, name, reading)
    else:
        graph = read_graphml(text, name) if looks_like_graphml(text) else read_gml(text, name)
    positions = _positions(graph, name, reading)
    edges = _between_sites(graph.edges, "edge", positions, name, reading)
    demands = _between_sites(graph.demands, "demand", positions, name, reading)
    _note_parallel(edges, graph.kind, name, reading)
    _tidy_attributes([more for _, more in edges], name, reading)
    sites = _named([places.with_axes(node) for node in graph.nodes], name, reading)
    _settle_coordinates(sites, edges, name, reading)
    tables = {"sites": sites} | {
        table: [{"from": sites[a]["name"], "to": sites[b]["name"]} | more for (a, b), more in items]
        for table, items in (("links", edges), ("demands", demands))
    }
    return [_sheet(table, rows, name, graph.kind) for table, rows in tables.items() if rows]


def _text(value: Any) -> str:
    if isinstance(value, float):
        return str(numeric(value)) if math.isfinite(value) else _NOT_FINITE.get(value, "")
    text = value if isinstance(value, str) else "" if value is None else json.dumps(value)
    return " ".join(text.encode("utf-8", "replace").decode().replace("\0", "").split())


def _amount(value: Any) -> str:
    """As text, but blank where a program wrote NaN for a missing number."""
    return "" if (text := _text(value)).lower() == "nan" else text


def _positions(graph: Graph, name: str, reading: Reading) -> dict[str, int]:
    """Each node's position, by its id."""
    if not graph.nodes:
        raise InputError(f"{name}: the graph has no nodes")
    check_site_count(len(graph.nodes), name)
    positions: dict[str, int] = {}
    for at, node in enumerate(graph.nodes):
        key = _text(node.get("id"))
        if not key or positions.setdefault(key, at) != at:
            reading.fault(f"{name}, node {at + 1}", f"id {key} is used twice" if key else "no id")
    reading.stop_on_faults()
    return positions


def _between_sites(
    items: Sequence[Attributes], kind: str, positions: dict[str, int], name: str, reading: Reading
) -> list[_Edge]:
    """Each edge's or demand's two ends, and its other attributes."""
    found = []
    for number, item in enumerate(items, 1):
        ends = []
        for end in ("source", "target"):
            if (key := _text(item.get(end))) in positions:
                ends.append(positions[key])
            else:
                fault = f"no node has the id '{key}'{nearest(key, positions)}"
                reading.fault(f"{name}, {kind} {number}", fault if key else f"no {end}")
        if len(set(ends)) == 2:
            more = {k: v for k, v in item.items() if k not in ("source", "target", "from", "to")}
            found.append(((ends[0], ends[1]), more))
    reading.stop_on_faults()
    if loops := len(items) - len(found):
        reading.note(f"{name}: {counted(loops, kind)} from a node to itself left out.")
    return found


def _note_parallel(edges: list[_Edge], kind: Edges, name: str, reading: Reading) -> None:
    """An edge that only returns is not parallel; the links table deals with those."""
    ways = [ends for ends, _ in edges]
    has_returns = kind is not Edges.UNDIRECTED or twins_among(ways)
    counts = Counter(ends if has_returns else frozenset(ends) for ends in ways)
    if parallel := len({frozenset(ends) for ends, count in counts.items() if count > 1}):
        reading.note(f"{name}: {counted(parallel, 'pair')} with parallel edges. Each is a link.")


def _tidy_attributes(edges: list[Attributes], name: str, reading: Reading) -> None:
    """Leave out what would mislead as a column: ids that only some have, and bare speeds."""
    has_ids = len({_text(edge.get("id")) for edge in edges} - {""}) == len(edges)
    for edge in edges:
        for key in ("key",) if has_ids else ("key", "id"):
            edge.pop(key, None)
        if "LinkSpeedRaw" in edge:
            edge[_SPEED] = edge.pop("LinkSpeedRaw")
        for key in _BARE_SPEED if "LinkSpeedUnits" in edge else ():
            edge.pop(key, None)
    if any(_SPEED in edge for edge in edges) and "links.installed" not in reading.options.columns:
        reading.note(
            f"{name}: its link speeds are not counted as installed capacity. "
            f"To count them, give --column 'links.installed={_SPEED}'."
        )


def _named(nodes: list[Attributes], name: str, reading: Reading) -> list[Attributes]:
    """A site is called by its name, label or id, and by its id too where that is not its alone."""
    names = []
    for node in nodes:
        given = {key.lower(): key for key in node if _text(node[key])}
        key = next(given[word] for word in ("name", "label", "id") if word in given)
        names.append(_text(node[key] if key == "id" else node.pop(key)))
    uses = Counter(map(name_key, names))
    shared = {text: None for text in names if uses[name_key(text)] > 1}
    if shared:
        reading.note(
            f"{name}: several nodes are called {_some(list(shared))}; their ids are added."
        )
    for at, (text, node) in enumerate(zip(names, nodes, strict=True)):
        names[at] = f"{text} ({_text(node['id'])})" if text in shared else text
    dropped = {"name"} if names != [_text(node["id"]) for node in nodes] else {"name", "id"}
    return [
        {"name": text} | {key: value for key, value in node.items() if key not in dropped}
        for text, node in zip(names, nodes, strict=True)
    ]


def _some(names: Sequence[str]) -> str:
    more = f" and {len(names) - 5} more" if len(names) > 5 else ""
    return ", ".join(f"'{name}'" for name in names[:5]) + more


def _settle_coordinates(
    sites: list[Attributes], edges: list[_Edge], name: str, reading: Reading
) -> None:
    """Choose between degrees and a flat map, and place the sites that the file does not."""
    lengths = [(ends, _length(more)) for ends, more in edges]
    known = [(ends, km) for ends, km in lengths if km is not None]
    axes, spots = _GLOBE, places.spots_of(sites, _GLOBE)
    if not spots:
        spots = places.spots_of(sites, _FLAT)
        axes = _GLOBE if places.are_degrees(spots, known) else _FLAT
        if axes == _FLAT and spots and _is_drawing(sites, reading):
            reading.note(
                f"{name}: its x and y are places in a drawing, and are not used. If they are km, "
                "give --column sites.x=x --column sites.y=y."
            )
            spots = {}
            sites[:] = ({k: v for k, v in site.items() if k not in _FLAT} for site in sites)
    needed = {end for ends, km in lengths if km is None for end in ends}
    lacking = [
        at for at in sorted(needed) if not any(_amount(sites[at].get(a)) for a in axes + _FLAT)
    ]
    if lacking and len(spots) > 1:
        guessed = places.among_neighbours(spots, [e for e, _ in edges], len(sites), axes == _GLOBE)
        if lacking := [at for at in lacking if at in guessed]:
            spots |= {at: guessed[at] for at in lacking}
            reading.note(
                f"{name}: no coordinates for {_some([sites[at]['name'] for at in lacking])}. Each "
                "is put in the middle of its neighbours, so its links' lengths are guesses, "
                "unless --sites places it."
            )
    for at, site in enumerate(sites):
        for axis in _FLAT if spots and axes == _GLOBE else ():
            site.pop(axis, None)
        site |= zip(axes, spots[at], strict=True) if at in spots else ()


def _is_drawing(sites: list[Attributes], reading: Reading) -> bool:
    is_chosen = reading.options.columns.keys() & {"sites.x", "sites.longitude"}
    return not is_chosen and any(marks <= site.keys() for site in sites for marks in _OF_DRAWINGS)


def _length(edge: Attributes) -> float | None:
    return next((number_in(value) for key, value in edge.items() if key.lower() in _LENGTHS), None)


def _sheet(table: str, rows: list[Attributes], name: str, kind: Edges) -> Sheet:
    """Attributes that hold others, such as a drawing's, are not columns."""
    header = list({k: None for row in rows for k, v in row.items() if not isinstance(v, dict)})
    place = f"{name}, {({'sites': 'nodes', 'links': 'edges'}).get(table, table)}"
    check_size(place, len(rows), len(rows) * len(header))
    cells = [[_cell(row.get(key), key) for key in header] for row in rows]
    return Sheet(table, place, list(enumerate([list(map(_text, header)), *cells])), edges=kind)


def _cell(value: Any, key: str) -> str:
    if key.lower() in _TEXTS:
        return _text(value)
    if isinstance(value, list):
        return ";".join(map(_text, value))
    if value == math.inf and key.lower().startswith("max"):  # a limit that is none
        return ""
    if (number := number_in(value)) is None:
        return _amount(value)
    is_shortened = isinstance(value, float) and value.is_integer()
    return numeric(number, _text(value), as_typed=not is_shortened)
