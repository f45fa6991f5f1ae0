"""A graph as its file gives it, whichever format that is."""

from dataclasses import dataclass, field
from typing import Any

from trunkline.core.formats.tables.sheet import Edges

Attributes = dict[str, Any]


@dataclass
class Graph:
    """Each node has an `id`, each edge a `source` and a `target`, and each demand `traffic` too."""

    nodes: list[Attributes]
    edges: list[Attributes]
    kind: Edges
    demands: list[Attributes] = field(default_factory=list)
