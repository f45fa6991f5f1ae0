"""GraphML, as networkx, the Internet Topology Zoo, Gephi and yEd write it."""

import re
from xml.etree.ElementTree import Element

from trunkline.core.errors import InputError
from trunkline.core.formats.graphs.graph import Attributes, Graph
from trunkline.core.formats.tables.sheet import Edges
from trunkline.core.formats.xml_file import is_xml, parse_xml


def looks_like_graphml(text: str) -> bool:
    """Whether it is XML whose root is a graphml element."""
    return is_xml(text) and bool(re.search(r"<(\w+:)?graphml[\s>/]", text[:20_000]))


def read_graphml(text: str, name: str) -> Graph:
    """The file's one graph. Graphs within its nodes, which are groups, are taken apart."""
    root = parse_xml(text, name)
    graphs = root.findall("graph")
    if len(graphs) != 1:
        raise InputError(f"{name}: it has {len(graphs)} graphs; keep one")
    if root.find(".//hyperedge") is not None:
        raise InputError(f"{name}: it has hyperedges, but a link joins two sites")
    keys = {key.get("id", ""): key for key in root.findall("key")}
    defaults = {kind: _defaults(keys, kind) for kind in ("node", "edge")}

    def attributes(element: Element, *own: str) -> Attributes:
        found = defaults[element.tag] | _data(element, keys)
        if "id" in found and "id" in own:  # igraph keeps the user's id beside its own
            found.setdefault("code", found["id"])
        return found | {key: element.get(key) for key in own}

    nodes = [attributes(n, "id") for n in root.iter("node") if n.find("graph") is None]
    edges = [attributes(edge, "source", "target") for edge in root.iter("edge")]
    usual = "true" if graphs[0].get("edgedefault") == "directed" else "false"
    directed = [edge.get("directed", usual) in ("true", "1") for edge in root.iter("edge")]
    kind = Edges.DIRECTED if all(directed) else Edges.MIXED if any(directed) else Edges.UNDIRECTED
    return Graph(nodes, edges, kind)


def _defaults(keys: dict[str, Element], kind: str) -> Attributes:
    return {
        key.get("attr.name", name): default
        for name, key in keys.items()
        if key.get("for", "all") in (kind, "all") and (default := key.findtext("default"))
    }


def _data(element: Element, keys: dict[str, Element]) -> Attributes:
    found: Attributes = {}
    for data in element.findall("data"):
        key = data.get("key", "")
        if not len(data):
            found[keys.get(key, data).get("attr.name", key)] = data.text or ""
        elif label := data.findtext(".//NodeLabel"):  # yEd has it only in the drawing
            found.setdefault("label", label)
    return found
