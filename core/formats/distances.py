"""Links without a distance, as problems are opened again and given coordinates."""

from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from operator import attrgetter

from trunkline.core.problem import DOUBTFUL, UNMEASURED, Demand, Link, Problem, Site, is_timed
from trunkline.core.routing.geometry import distance_between
from trunkline.core.support.records import from_columns


def saved_links(
    sites: Sequence[Site], links: Sequence[Link], demands: Sequence[Demand]
) -> tuple[Link, ...]:
    """A saved problem's links, with a mark on each distance of 1 that may stand in for none.

    Such a link has a site without coordinates. Nothing rests on its distance, or the problem would
    have been refused. Where other links have true distances, its 1 may be true too.
    """
    unplaced = {index for index, site in enumerate(sites) if site.x is None}
    timed = bool(unplaced) and is_timed(demands)
    ones = [
        index
        for index, k in enumerate(links if unplaced else ())
        if k.distance == 1 and (k.a in unplaced or k.b in unplaced) and not k.needs_distance(timed)
    ]
    mark = UNMEASURED if len(ones) == len(links) else DOUBTFUL
    return _with_distances(links, dict.fromkeys(ones, mark))


def with_new_coordinates(problem: Problem) -> Problem:
    """Measure the links that had no distance, if their sites now have coordinates."""
    sites, found = problem.sites, {}
    for index in problem.unmeasured:
        link = problem.links[index]
        if (far := distance_between(sites[link.a], sites[link.b], problem.geographic)) is not None:
            found[index] = far
    return replace(problem, links=_with_distances(problem.links, found)) if found else problem


def _with_distances(links: Sequence[Link], distances: Mapping[int, float]) -> tuple[Link, ...]:
    if not distances:
        return tuple(links)
    columns = {field.name: map(attrgetter(field.name), links) for field in fields(Link)}
    columns["distance"] = map(distances.get, range(len(links)), columns["distance"])
    return from_columns(Link, len(links), **columns)
