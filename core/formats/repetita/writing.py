"""Today's network and its traffic, as REPETITA's files."""

import re
from dataclasses import replace
from pathlib import Path

from trunkline.core.errors import InputError
from trunkline.core.formats.repetita.reading import demands_beside, read_graph
from trunkline.core.formats.repetita.syntax import MICROSECONDS, UNIT, section
from trunkline.core.formats.source import Reading
from trunkline.core.problem import Link, Problem
from trunkline.core.routing.metrics import UpLink, network_today
from trunkline.core.routing.rules import link_latency
from trunkline.core.routing.ways import ways_of
from trunkline.core.support.speeds import SPEEDS, bits_in
from trunkline.core.support.text import plain

_WEIGHT = re.compile(r"^(\s*(?:\S+\s+){3})\S+")


def graph_files(problem: Problem, path: Path) -> dict[Path, str]:
    """The graph at `path`, and its traffic beside it."""
    if closed := [site.name for site in problem.sites if not site.transit]:
        raise InputError(
            f"a .graph cannot hold 'transit', which keeps routes out of {closed[0]}; "
            "save it as .xlsx, .json or a folder"
        )
    if not (up := network_today(problem).links):
        raise InputError("a .graph holds links in service, and this problem has none")
    graph = _with_new_weights(problem, up) or _graph(problem, up)
    return {path: graph, demands_beside(path): _demands(problem)}


def left_out(problem: Problem) -> list[str]:
    """What the problem says that the files do not."""
    links, demands = problem.links, problem.demands
    found = {
        "prices": problem.is_priced,
        "links without capacity": len(network_today(problem).links) < len(links),
        "risk groups": problem.has_risks and not problem.graph_text,
        "caps": problem.max_utilisation < 1 or any(link.max_utilisation for link in links),
        "protection": problem.protected,
        "its calendar and growth": problem.is_calendar,
        "counters": any(link.measured_load or link.measured_reverse_load for link in links),
        "the mark that its demands are estimates": problem.is_estimated,
        "limits on routes": any(d.max_hops or d.max_latency or d.routes for d in demands),
    }
    return [name for name, is_said in found.items() if is_said]


def _with_new_weights(problem: Problem, up: tuple[UpLink, ...]) -> str | None:
    """The file that the problem was read from, if its network differs only in metrics."""
    if not problem.graph_text or problem.unit != UNIT:
        return None
    source, _, edges = read_graph(problem.graph_text, "", Reading())
    is_same = list(map(_bare, source.links)) == list(map(_bare, problem.links))
    if not is_same or source.sites != problem.sites or ways_of(source) != ways_of(problem):
        return None
    lines = problem.graph_text.split("\n")
    for link, ways in zip(up, edges, strict=True):
        for edge, metric in zip(ways, (link.metric, link.reverse_metric), strict=False):
            lines[edge.line - 1] = _WEIGHT.sub(rf"\g<1>{metric}", lines[edge.line - 1])
    return "\n".join(lines) + "\n"


def _bare(link: Link) -> Link:
    return replace(link, metric=None, reverse_metric=None)


def _graph(problem: Problem, up: tuple[UpLink, ...]) -> str:
    nodes = [f"{_word(site.name)} {site.x or 0.0} {site.y or 0.0}" for site in problem.sites]
    edges: list[str] = []
    for index, capacity, metric, reverse in up:
        link = problem.links[index]
        is_known = link.has_latency or index not in problem.unmeasured
        delay = round(link_latency(problem, link) * MICROSECONDS) if is_known else 0
        for a, b, weight in ((link.a, link.b, metric), (link.b, link.a, reverse)):
            if weight:
                size = _in_kilobits(capacity, problem)
                edges.append(f"edge_{len(edges)} {a} {b} {weight} {size} {delay}")
    return f"{section('NODES', nodes)}\n{section('EDGES', edges)}"


def _demands(problem: Problem) -> str:
    """Where a link's ways are pooled, routers carry each demand both ways in full."""
    rows: list[str] = []
    is_pooled = ways_of(problem).pooled
    for demand in problem.demands:
        size = _in_kilobits(demand.volume, problem)
        for a, b in [(demand.a, demand.b), (demand.b, demand.a)][: 1 + is_pooled]:
            rows.append(f"demand_{len(rows)} {a} {b} {size}")
    return section("DEMANDS", rows)


def _in_kilobits(value: float, problem: Problem) -> float:
    """Amounts of no known unit stay as they are."""
    if problem.unit != UNIT and (bits := bits_in(problem.unit)):
        value = float(f"{value * bits / SPEEDS[UNIT]:.15g}")
    return plain(value)


def _word(name: str) -> str:
    return "_".join(name.replace("#", "_").split())
