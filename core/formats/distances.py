"""Links without a distance, as problems are opened again and given coordinates."""

from collections.abc import Mapping, Sequence
from dataclasses import fields
from operator import attrgetter

from trunkline.core.problem import DOUBTFUL, UNMEASURED, Demand, Link, Site, Unmeasured, is_timed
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
        if k.distance == 1
        and (k.a in unplaced or k.b in unplaced)
        and not k.needs_distance(timed, sites)
    ]
    mark = UNMEASURED if len(ones) == len(links) else DOUBTFUL
    return with_distances(links, dict.fromkeys(ones, mark))


def measured(sites: Sequence[Site], links: Sequence[Link], geographic: bool) -> tuple[Link, ...]:
    """The links, with a distance for each that had none and whose sites now have coordinates."""
    found = {
        index: far
        for index, link in enumerate(links)
        if type(link.distance) is Unmeasured
        and (far := distance_between(sites[link.a], sites[link.b], geographic)) is not None
    }
    return with_distances(links, found)


def with_distances(links: Sequence[Link], distances: Mapping[int, float]) -> tuple[Link, ...]:
    """The links, with other distances at these positions."""
    if not distances:
        return tuple(links)
    columns = {field.name: map(attrgetter(field.name), links) for field in fields(Link)}
    columns["distance"] = map(distances.get, range(len(links)), columns["distance"])
    return from_columns(Link, len(links), **columns)
