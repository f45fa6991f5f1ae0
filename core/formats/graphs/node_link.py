"""Node-link JSON, as networkx, d3 and topohub write it."""

import json
import re
from typing import Any

from trunkline.core.errors import InputError
from trunkline.core.formats.graphs.graph import Attributes, Graph
from trunkline.core.formats.graphs.places import number_in
from trunkline.core.formats.source import MOST_DEPTH, Reading, too_deep
from trunkline.core.formats.tables.sheet import Edges

_NODES = re.compile(r'"nodes"\s*:\s*\[')


def looks_like_node_link(text: str) -> bool:
    """Whether it is JSON with a list of nodes, even below a comment that JSON does not allow."""
    return text.lstrip().startswith(("{", "//", "/*", "```")) and bool(_NODES.search(text))


def read_node_link(text: str, name: str, reading: Reading) -> Graph:
    """The graph, and the demands that topohub keeps among its attributes."""
    data = _parse(text, name)
    lists = [key for key in ("edges", "links") if data.get(key)]
    if "nodes" not in data or "adjacency" in data:
        raise InputError(f"{name}: a graph, but not in node-link form, with 'nodes' and 'edges'")
    if len(lists) > 1:
        raise InputError(f"{name}: it has both 'edges' and 'links'; keep one")
    nodes = _objects(data["nodes"], "nodes", name)
    edges = [_with_ends(e) for key in lists for e in _objects(data[key], key, name)]
    if not any("id" in node for node in nodes):
        by_place = all(isinstance(edge.get("source"), int) for edge in edges)
        nodes = [{"id": at if by_place else n.get("name"), **n} for at, n in enumerate(nodes)]
    elif _refer_by_place(nodes, edges):
        reading.note(f"{name}: its edges give each node's place in the list, from 0, not its id.")
        edges = [e | {end: nodes[e[end]].get("id") for end in ("source", "target")} for e in edges]
    about = data.get("graph") if isinstance(data.get("graph"), dict) else {}
    demands = _demands(data.get("demands") or about.get("demands") or [], name)
    kind = Edges.DIRECTED if data.get("directed") is True else Edges.UNDIRECTED
    return Graph(nodes, edges, kind, demands)


def _decimal(text: str) -> float | str:
    """A number such as 1.10 or 1e3 may be a name, so keep its spelling. Programs write 1 as 1.0."""
    return float(text) if repr(float(text)) == text else text


def _parse(text: str, name: str) -> Any:
    try:
        data = json.loads(text, parse_float=_decimal)
    except json.JSONDecodeError as error:
        raise InputError(f"{name}, line {error.lineno}: broken JSON: {error.msg}") from None
    except RecursionError:
        raise too_deep(name) from None
    except ValueError:
        raise InputError(f"{name}: broken JSON: a number has thousands of digits") from None
    level = [data]
    for _ in range(MOST_DEPTH):
        inner = (item.values() if isinstance(item, dict) else item for item in level)
        level = [value for values in inner for value in values if isinstance(value, dict | list)]
    if level:
        raise too_deep(name)
    return data


def _objects(items: Any, key: str, name: str) -> list[Attributes]:
    if not (isinstance(items, list) and all(isinstance(item, dict) for item in items)):
        raise InputError(f"{name}: '{key}' must be a list of objects")
    return items


def _with_ends(item: Attributes) -> Attributes:
    ends = {} if "source" in item else {"from": "source", "to": "target"}
    return {ends.get(key, key): value for key, value in item.items()}


def _refer_by_place(nodes: list[Attributes], edges: list[Attributes]) -> bool:
    """As networkx wrote them before its version 2. A mistyped id must not pass for that."""
    ends = [edge.get(end) for edge in edges for end in ("source", "target")]
    if not (ends and all(type(end) is int and 0 <= end < len(nodes) for end in ends)):
        return False
    return all(number_in(node.get("id")) is None for node in nodes)


def _demands(given: Any, name: str) -> list[Attributes]:
    """From a list like that of the edges, or from {source: {target: traffic}}."""
    if not isinstance(given, dict):
        return [_with_ends(demand) for demand in _objects(given, "demands", name)]
    if not all(isinstance(row, dict) for row in given.values()):
        raise InputError(f"{name}: 'demands' must give each source's traffic by target")
    return [
        {"source": source, "target": target, "traffic": traffic}
        for source, row in given.items()
        for target, traffic in row.items()
    ]
