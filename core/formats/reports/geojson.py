"""A design as GeoJSON (RFC 7946), for GIS tools."""

import math
from collections import defaultdict
from collections.abc import Iterator

from trunkline.core.analysis.over_time import days_of
from trunkline.core.analysis.renewal import is_renewal, link_fates
from trunkline.core.calendar.views import period_view
from trunkline.core.design import Design
from trunkline.core.formats.json_design import metric_data
from trunkline.core.formats.json_values import Data, dumps
from trunkline.core.formats.reports.listings import worst_failure_words
from trunkline.core.formats.versions import has_contracts, is_detailed, report_format
from trunkline.core.problem import Link, Problem
from trunkline.core.result import Result
from trunkline.core.routing.geometry import layout
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.support.text import plain

Point = list[float]


def _points(problem: Problem) -> list[Point | None]:
    """A network has no place."""
    return [
        None if s.network else at for s, at in zip(problem.sites, _places(problem), strict=True)
    ]


def _places(problem: Problem) -> list[Point | None]:
    if all(site.x is None or site.network for site in problem.sites):
        return [[round(x, 3), round(y, 3)] for x, y in layout(problem).tolist()]

    def east(x: float) -> float:
        return round((x + 180) % 360 - 180, 9) if problem.geographic and abs(x) > 180 else x

    return [None if s.x is None or s.y is None else [east(s.x), s.y] for s in problem.sites]


def _geometry(points: list[Point | None], geographic: bool) -> Data | None:
    known = [point for point in points if point]
    if len(known) < len(points):
        return None
    if len(known) == 1:
        return {"type": "Point", "coordinates": known[0]}
    lines = _cut_at_antimeridian(*known) if geographic else [known]
    if lines[1:]:
        return {"type": "MultiLineString", "coordinates": lines}
    return {"type": "LineString", "coordinates": lines[0]}


def _cut_at_antimeridian(start: Point, end: Point) -> list[list[Point]]:
    """The shorter way round, in two lines if it crosses longitude 180 (RFC 7946, 3.1.9)."""
    (x1, y1), (x2, y2) = start, end
    if abs(x2 - x1) <= 180:
        return [[start, end]]
    edge = math.copysign(180, x1)
    if x1 == edge:
        return [[[-edge, y1], end]]
    if x2 == -edge:
        return [[start, [edge, y2]]]
    y = round(y1 + (y2 - y1) * (edge - x1) / (x2 + 2 * edge - x1), 6)
    return [[start, [edge, y]], [[-edge, y], end]]


def _links_over_time(result: Result) -> Iterator[tuple[Link, Data]]:
    """A calendar has each period's links, with its days."""
    problem, design = result.problem, result.design
    if not design.calendar:
        yield from _link_properties(problem, problem, design)
    for at, period in enumerate(design.calendar.periods if design.calendar else ()):
        first, last = days_of(problem, period.start, period.end)
        when = {"period": at + 1, "first_day": str(first), "last_day": str(last)}
        links = _link_properties(problem, *period_view(problem, design, at))
        yield from ((link, data | when) for link, data in links)


def _link_properties(
    whole: Problem, problem: Problem, design: Design
) -> Iterator[tuple[Link, Data]]:
    """`problem` is a period of the `whole`, or the same."""
    backup_load: defaultdict[int, float] = defaultdict(float)
    for demand, backup in zip(problem.demands, design.backups, strict=True):
        for index in backup:
            backup_load[index] += demand.volume
    fates = link_fates(problem, design) if is_renewal(problem) else {}
    detailed = is_detailed(whole)
    figures = ("load", "capacity", "cost") + ("monthly", "one_off") * detailed
    figures += ("port_monthly", "port_one_off") * bool(problem.ports)
    for index, lease in design.leases.items():
        link = problem.links[index]
        data: Data = {"kind": "link", "id": link.id, "from": problem.sites[link.a].name}
        circuits = lease.description if detailed else lease.label
        data |= {"to": problem.sites[link.b].name, "circuits": circuits}
        data |= {name: plain(getattr(lease, name)) for name in figures}
        data |= metric_data(design, index)
        if problem.by_samples:
            data["busiest"] = problem.time_at(lease.time) or None
        if scheme_of(problem).sized_by_failures:
            data["worst_load"] = plain(lease.worst_load)
            data["worst_failure"] = worst_failure_words(problem, lease) or None
        elif any(design.backups) and not problem.by_samples:  # peaks would pass for a part of it
            data["backup_load"] = plain(backup_load.get(index, 0))
        if detailed:
            data["utilisation"] = round(lease.use, 4)
        if has_contracts(whole):
            leased = [line for line in lease.lines if line.action != "cancel"]
            data["carriers"] = ", ".join(dict.fromkeys(k.carrier for k in leased if k.carrier))
            data["references"] = ", ".join(k.reference for k in lease.lines if k.reference)
            data["term"] = plain(max((line.term for line in leased), default=0.0)) or None
        yield link, data | ({"change": fates[index]} if index in fates else {})


def write_geojson(result: Result) -> str:
    """Sites as points and links as lines.

    Whatever touches a network or a site without coordinates has a null geometry. A problem that is
    not geographic is written in its own plane, and the file says so.
    """
    problem, points = result.problem, _points(result.problem)

    def feature(stops: list[int], properties: Data) -> Data:
        geometry = _geometry([points[stop] for stop in stops], problem.geographic)
        return {"type": "Feature", "geometry": geometry, "properties": properties}

    features = [
        feature([index], {"kind": "network" if site.network else "site", "name": site.name})
        for index, site in enumerate(problem.sites)
    ]
    features += [feature([k.a, k.b], data) for k, data in _links_over_time(result)]
    units = {"currency": problem.currency, "traffic_unit": problem.unit}
    return dumps(
        {
            "type": "FeatureCollection",
            "format": report_format(problem),
            "geographic": problem.geographic,
            **{name: unit for name, unit in units.items() if unit and is_detailed(problem)},
            **({"notes": list(problem.notes)} if problem.notes else {}),
            "features": features,
        }
    )
