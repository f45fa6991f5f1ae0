"""A REPETITA network as a problem that has capacities and metrics, but no prices."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from trunkline.core.columns import TABLES
from trunkline.core.errors import InputError
from trunkline.core.formats.repetita.syntax import MICROSECONDS, UNIT, Row, read_sections
from trunkline.core.formats.source import Reading, blaming, check_site_count, strict_number
from trunkline.core.formats.tables.cells.values import name_key
from trunkline.core.formats.tables.parts.records import like
from trunkline.core.formats.twins import returns_among
from trunkline.core.problem import UNMEASURED, Demand, Link, Problem, Site, check_value
from trunkline.core.routing.geometry import distance_between
from trunkline.core.support.text import counted, plain
from trunkline.core.tariff import NO_PRICES, check_amount


class Edge(NamedTuple):
    """One way of a link. Its `latency` is in ms."""

    line: int
    label: str
    a: int
    b: int
    metric: int
    capacity: float
    latency: float


class Graph(NamedTuple):
    """A network without traffic, each site's place in the file, and each link's edges."""

    problem: Problem
    places: list[str]
    edges: list[tuple[Edge, ...]]


def demands_beside(graph: Path) -> Path:
    """Where a graph's traffic is, unless it is given."""
    return graph.with_suffix(".demands")


def read_graph(text: str, place: str, reading: Reading) -> Graph:
    """An edge and its return are one link. If any has none of its capacity, links are directed."""
    nodes, rows = read_sections(text, place, reading, "NODES", "EDGES")
    check_site_count(len(nodes), place)
    sites, geographic = _sites(nodes, place, reading)
    edges = _edges(rows, len(sites), place, reading)
    twins = returns_among([(edge.a, edge.b) for edge in edges], [edge.capacity for edge in edges])
    ways: list[tuple[Edge, ...]] = [(edges[one], edges[other]) for one, other in twins]
    is_duplex = 2 * len(ways) == len(edges) and all(a.capacity == b.capacity for a, b in ways)
    risks = {}
    if not is_duplex:
        risks = {edge: (f"link at line {both[0].line}",) for both in ways for edge in both}
        ways = [(edge,) for edge in edges]
        reading.note(
            f"{place}: some edges have no return of the same capacity, so each is a directed link. "
            "An edge and its return are in one risk group."
        )
    elif any(there.latency != back.latency for there, back in ways):
        reading.note(f"{place}: where the two ways differ in delay, the longer counts.")
    links = [
        replace(_link(name, own, sites, geographic), risks=risks.get(own[0], ()))
        for name, own in zip(_ids([own[0].label for own in ways]), ways, strict=True)
    ]
    with blaming(place):
        problem = Problem(
            tuple(sites),
            tuple(links),
            (),
            geographic=geographic,
            direction="duplex" if is_duplex else "directed",
            traffic_unit=UNIT,
            graph_text=text,
        )
    return Graph(problem, [f"{place}, line {node.line}" for node in nodes], ways)


def _sites(nodes: list[Row], place: str, reading: Reading) -> tuple[list[Site], bool]:
    """The sites, and whether they are on the globe. There, 0 0 stands for no coordinates."""
    spots = []
    for line, (_, x, y) in nodes:
        with reading.at(f"{place}, line {line}"):
            spots.append((strict_number(x, "x", signed=True), strict_number(y, "y", signed=True)))
    reading.stop_on_faults()
    in_degrees = all(abs(x) <= 180 and abs(y) <= 90 for x, y in spots)
    names = [words[0] for _, words in nodes]
    uses = Counter(map(name_key, names))
    if len(uses) < len(names):
        reading.note(f"{place}: several nodes have one label; their numbers are added.")
        names = [f"{n} ({at})" if uses[name_key(n)] > 1 else n for at, n in enumerate(names)]
    sites = [
        Site(name) if in_degrees and spot == (0, 0) else Site(name, *spot)
        for name, spot in zip(names, spots, strict=True)
    ]
    return sites, in_degrees and any(site.x is not None for site in sites)


def _edges(rows: list[Row], nodes: int, place: str, reading: Reading) -> list[Edge]:
    edges = []
    for line, (label, source, target, weight, size, delay) in rows:
        with reading.at(f"{place}, line {line}"):
            metric = plain(strict_number(weight, "weight", signed=True))
            check_value(TABLES["links"]["metric"], metric, "its weight, the metric,")
            check_amount(capacity := strict_number(size, "bw"), "bw", positive=True)
            check_amount(latency := strict_number(delay, "delay") / MICROSECONDS, "delay")
            a, b = _node(source, nodes), _node(target, nodes)
            edges.append(Edge(line, label, a, b, int(metric), capacity, latency))
    reading.stop_on_faults()
    if loops := sum(edge.a == edge.b for edge in edges):
        reading.note(f"{place}: {counted(loops, 'edge')} from a node to itself left out.")
    return [edge for edge in edges if edge.a != edge.b]


def _node(word: str, nodes: int) -> int:
    if not (word.isdecimal() and len(word) < 9 and int(word) < nodes):
        raise InputError(f"there is no node '{word[:40]}'; they are numbered 0 to {nodes - 1}")
    return int(word)


def _ids(labels: list[str]) -> list[str]:
    are_unique = len(set(labels)) == len(labels)
    return labels if are_unique else [str(number) for number in range(1, len(labels) + 1)]


def _link(name: str, ways: Sequence[Edge], sites: Sequence[Site], geographic: bool) -> Link:
    there, back = ways[0], ways[-1]
    distance = distance_between(sites[there.a], sites[there.b], geographic)
    return Link(
        name,
        there.a,
        there.b,
        UNMEASURED if distance is None else distance,
        NO_PRICES,
        installed=there.capacity,
        latency=max(there.latency, back.latency),
        metric=there.metric,
        reverse_metric=None if back.metric == there.metric else back.metric,
    )


def read_demands(text: str, place: str, nodes: int, reading: Reading) -> tuple[Demand, ...]:
    """The traffic between the first `nodes` sites, which the file knows by their positions."""
    (rows,) = read_sections(text, place, reading, "DEMANDS")
    usual = {str(node): node for node in range(nodes)}
    labels, sources, targets, volumes = [], [], [], []
    for line, (label, source, target, size) in rows:
        try:
            a = usual[source] if source in usual else _node(source, nodes)
            b = usual[target] if target in usual else _node(target, nodes)
            check_amount(volume := strict_number(size, "bw"), "bw")
        except InputError as error:
            reading.fault(f"{place}, line {line}", str(error))
            continue
        if a != b:
            labels.append(label)
            sources.append(a)
            targets.append(b)
            volumes.append(volume)
        elif volume:
            reading.note(f"{place}: traffic within a site needs no link and is left out.")
    reading.stop_on_faults()
    usual_demand, ids = Demand("", 0, 0, 0.0), _ids(labels)
    return tuple(like(usual_demand, len(ids), id=ids, a=sources, b=targets, volume=volumes))
