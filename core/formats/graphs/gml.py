"""GML, as the Internet Topology Zoo, networkx and igraph write it.

networkx's own reader refuses repeated labels and undeclared parallel edges, which the Zoo has.
"""

import html
import re
from typing import Any

from trunkline.core.errors import InputError
from trunkline.core.formats.graphs.graph import Attributes, Graph
from trunkline.core.formats.source import MOST_DEPTH, too_deep
from trunkline.core.formats.tables.sheet import Edges

# Keys such as Creator and Version may come before it on its line.
_START = re.compile(
    r'^[ \t]*(\w+[ \t]+("[^"\n]*"[ \t]*|[\d.]+[ \t]+))*graph\s*\[', re.MULTILINE | re.IGNORECASE
)
_TOKEN = re.compile(r'#.*|"[^"]*"|[\[\]"]|[^\s\[\]"]+')
_KEY = re.compile(r"[^\W\d][\w.-]*")
_CHARACTER = re.compile(r"&#?\w{1,30};")
_LIST_MARK = "_networkx_list_start"

_Block = dict[str, list[Any]]
"""The values of each key, which may repeat."""


def looks_like_gml(text: str) -> bool:
    """Whether a graph opens near the top."""
    return bool(_START.search(text[:5000]))


def read_gml(text: str, name: str) -> Graph:
    """The file's one graph."""
    graphs = _blocks(_parse(text, name), "graph", name)
    if len(graphs) != 1:
        raise InputError(f"{name}: it has {len(graphs)} graphs; keep one")
    nodes, edges = (map(_attributes, _blocks(graphs[0], key, name)) for key in ("node", "edge"))
    kind = Edges.DIRECTED if graphs[0].get("directed") == ["1"] else Edges.UNDIRECTED
    return Graph(list(nodes), list(edges), kind)


def _parse(text: str, name: str) -> _Block:
    def place(token: re.Match[str]) -> str:
        return f"{name}, line {1 + text.count(chr(10), 0, token.start())}"

    blocks: list[_Block] = [{}]
    opened: list[re.Match[str]] = []
    tokens = (token for token in _TOKEN.finditer(text) if token[0][0] != "#")
    for key in tokens:
        if key[0] == "]" and opened:
            del opened[-1], blocks[-1]
            continue
        if not _KEY.fullmatch(key[0]):
            raise InputError(f"{place(key)}: expected a key, not '{key[0][:20]}'")
        value = next(tokens, None)
        if value is None or value[0] in ("]", '"'):
            raise InputError(f"{place(key)}: '{key[0][:20]}' has no value, or an unclosed quote")
        values = blocks[-1].setdefault(key[0], [])
        if value[0] != "[":
            values.append(_CHARACTER.sub(lambda c: html.unescape(c[0]), value[0].strip('"')))
        elif len(opened) < MOST_DEPTH:
            opened.append(key)
            blocks.append({})
            values.append(blocks[-1])
        else:
            raise too_deep(place(key))
    if opened:
        raise InputError(f"{place(opened[-1])}: '{opened[-1][0][:20]} [' is never closed")
    return blocks[0]


def _blocks(block: _Block, key: str, name: str) -> list[_Block]:
    found = [value for other, values in block.items() if other.lower() == key for value in values]
    if not all(isinstance(value, dict) for value in found):
        raise InputError(f"{name}: each '{key}' needs its attributes in [ ]")
    return found


def _attributes(block: _Block) -> Attributes:
    """A key that repeats is a list."""
    return {
        key: values[0] if len(values) == 1 else [v for v in values if v != _LIST_MARK]
        for key, values in block.items()
    }
