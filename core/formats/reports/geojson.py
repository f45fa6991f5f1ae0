"""A design as GeoJSON (RFC 7946), for GIS tools."""

from trunkline.core.formats.json_file import dumps
from trunkline.core.formats.json_problem import Data
from trunkline.core.formats.versions import format_of
from trunkline.core.problem import Problem
from trunkline.core.result import Result
from trunkline.core.routing.geometry import layout
from trunkline.core.support.text import plain


def _points(problem: Problem) -> list[list[float] | None]:
    if any(site.x is not None for site in problem.sites):
        return [None if s.x is None or s.y is None else [s.x, s.y] for s in problem.sites]
    return [[round(x, 3), round(y, 3)] for x, y in layout(problem).tolist()]


def write_geojson(result: Result) -> str:
    """Sites as points and leased links as lines.

    Whatever touches a site without coordinates has a null geometry. A problem that is not
    geographic is written in its own plane, and the file says so.
    """
    problem, design = result.problem, result.design
    points = _points(problem)

    def feature(stops: list[int], **properties: object) -> Data:
        line = [points[stop] for stop in stops]
        kind, coordinates = ("LineString", line) if stops[1:] else ("Point", line[0])
        geometry = {"type": kind, "coordinates": coordinates} if all(line) else None
        return {"type": "Feature", "geometry": geometry, "properties": properties}

    features = [feature([i], kind="site", name=s.name) for i, s in enumerate(problem.sites)]
    for index, lease in design.leases.items():
        link = problem.links[index]
        ends = {"from": problem.sites[link.a].name, "to": problem.sites[link.b].name}
        figures = {name: plain(getattr(lease, name)) for name in ("load", "capacity", "cost")}
        properties = {"kind": "link", "id": link.id, **ends, "circuits": lease.label, **figures}
        if any(design.backups):
            spare = zip(problem.demands, design.backups, strict=True)
            properties["backup_load"] = plain(sum(d.volume for d, b in spare if index in b))
        features.append(feature([link.a, link.b], **properties))
    return dumps(
        {
            "type": "FeatureCollection",
            "format": format_of(problem),
            "geographic": problem.geographic,
            "features": features,
        }
    )
