"""Where a graph's nodes are, from attributes that each tool names in its own way."""

import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from trunkline.core.formats.graphs.graph import Attributes
from trunkline.core.problem import Site
from trunkline.core.routing.geometry import distance_between

Spot = tuple[float, float]
Ends = tuple[int, int]

_PAIRS = ("pos", "position", "coordinates", "coords")
_AXES = {"longitude": "lon long lng", "latitude": "lat", "x": "", "y": ""}
_AXIS_OF = {word: axis for axis, words in _AXES.items() for word in (axis, *words.split())}
_SMOOTHING_ROUNDS = 200


def number_in(value: Any) -> float | None:
    """The finite number that an attribute is, or spells."""
    if isinstance(value, bool) or not isinstance(value, int | float | str) or "_" in str(value):
        return None
    try:
        return float(value) if math.isfinite(float(value)) else None
    except (ValueError, OverflowError):
        return None


def with_axes(node: Attributes) -> Attributes:
    """The node with its coordinates under the table's names for them."""
    found: Attributes = {}
    for key, value in node.items():
        if key.lower() in _PAIRS and isinstance(value, dict):
            found |= {_AXIS_OF[k.lower()]: v for k, v in value.items() if k.lower() in _AXIS_OF}
        elif key.lower() in _PAIRS and (pair := _pair(value, key)):
            found = dict(zip("xy", pair, strict=True)) | found
        else:
            found[_AXIS_OF.get(key.lower(), key)] = value
    return found


def _pair(value: Any, key: str) -> Sequence[Any]:
    """Only in `pos` is a text sure to give x first. Others are left to the table's reader."""
    if isinstance(value, str) and key.lower() == "pos":
        value = re.split(r"[\s,]+", value.strip("()[] !"))
    return value[:2] if isinstance(value, list) and len(value) in (2, 3) else ()


def spots_of(nodes: Sequence[Attributes], axes: tuple[str, str]) -> dict[int, Spot]:
    """The coordinates of each node that has both, by its position."""
    pairs = ((number_in(node.get(axes[0])), number_in(node.get(axes[1]))) for node in nodes)
    return {at: (x, y) for at, (x, y) in enumerate(pairs) if x is not None and y is not None}


def are_degrees(spots: dict[int, Spot], lengths: Sequence[tuple[Ends, float]]) -> bool:
    """Whether the edges' lengths are the kilometres between these longitudes and latitudes."""
    if not all(abs(x) <= 180 and abs(y) <= 90 for x, y in spots.values()):
        return False
    sites = {at: Site("", *spot) for at, spot in spots.items()}
    agree = [
        math.isclose(distance_between(sites[a], sites[b], True) or 0, km, rel_tol=0.02, abs_tol=2)
        for (a, b), km in lengths
        if a in sites and b in sites and km > 4
    ]
    return bool(agree) and sum(agree) >= 0.9 * len(agree)


def among_neighbours(
    spots: dict[int, Spot], edges: Sequence[Ends], count: int, geographic: bool
) -> dict[int, Spot]:
    """A spot for each node that has none but is linked to one: the middle of its neighbours."""
    linked = np.zeros((count, count))
    for a, b in edges:
        linked[a, b] = linked[b, a] = 1.0
    points = np.zeros((count, 4))  # the last column is the share that has come from placed nodes
    for at, spot in spots.items():
        points[at] = (*(_on_globe(*spot) if geographic else (*spot, 0.0)), 1.0)
    free = [at for at in range(count) if at not in spots and linked[at].any()]
    mean = linked[free] / linked[free].sum(axis=1, keepdims=True)
    for _ in range(_SMOOTHING_ROUNDS):
        points[free] = mean @ points
    found = {at: points[at, :3] / points[at, 3] for at in free if points[at, 3]}
    flat = {at: _degrees(*point) if geographic else point[:2] for at, point in found.items()}
    return {at: (round(float(x), 5), round(float(y), 5)) for at, (x, y) in flat.items()}


def _on_globe(longitude: float, latitude: float) -> tuple[float, float, float]:
    east, north = math.radians(longitude), math.radians(latitude)
    return math.cos(north) * math.cos(east), math.cos(north) * math.sin(east), math.sin(north)


def _degrees(x: float, y: float, z: float) -> Spot:
    return math.degrees(math.atan2(y, x)), math.degrees(math.atan2(z, math.hypot(x, y)))
