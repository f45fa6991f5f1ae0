"""How a link's capacity serves its two directions, and the *lanes* in which its load is counted."""

from typing import NamedTuple, assert_never

from trunkline.core.problem import Demand, Link, Problem, Route


class Ways(NamedTuple):
    """What `Problem.direction` means. Exactly one of the three holds."""

    pooled: bool = False  # both directions share the capacity, so which way traffic flows is moot
    duplex: bool = False  # each direction has all of the capacity
    one_way: bool = False  # a link is crossed only from its first site


_POOLED, _DUPLEX, _ONE_WAY = Ways(pooled=True), Ways(duplex=True), Ways(one_way=True)


def ways_of(problem: Problem) -> Ways:
    """How the problem's links are used."""
    match problem.direction:
        case "sum":
            return _POOLED
        case "duplex":
            return _DUPLEX
        case "directed":
            return _ONE_WAY
        case unknown:
            assert_never(unknown)


def lane_from(problem: Problem, index: int, site: int) -> int:
    """Link i is lane 2i. Unless its ways are pooled, it is lane 2i + 1 from its second site."""
    return 2 * index + (site != problem.links[index].a and not ways_of(problem).pooled)


def lanes_of(problem: Problem, demand: Demand, route: Route) -> list[int]:
    """The lanes that a route loads."""
    if ways_of(problem).pooled:
        return [2 * index for index in route]
    steps = zip(route, problem.stops(demand, route), strict=False)
    return [lane_from(problem, index, site) for index, site in steps]


def may_enter(problem: Problem, link: Link, site: int) -> bool:
    """Whether any route may cross `link` from `site`."""
    return link.allowed and (site == link.a or not ways_of(problem).one_way)
