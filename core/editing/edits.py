"""Small edits to a problem, each of which gives a new one."""

import math
from collections import Counter
from collections.abc import Container, Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from typing import TypeVar

from trunkline.core.carriers import carrier_key, carriers_on
from trunkline.core.errors import InputError
from trunkline.core.pricing.builtin import TARIFFS, thesis_parts, thesis_tariff
from trunkline.core.problem import UNMEASURED, Demand, Link, Problem, Site
from trunkline.core.routing.geometry import distance_between
from trunkline.core.routing.ways import ways_of
from trunkline.core.support.text import nearest
from trunkline.core.tariff import Circuit, Port, Tariff

Item = TypeVar("Item")

_THESIS_PRICES = "in the thesis's tariffs only the costs per distance can change"


def site_named(problem: Problem, name: str) -> int:
    """The position of a site, by its name in any case."""
    names = [site.name for site in problem.sites]
    alike = [i for i, known in enumerate(names) if known.casefold() == name.strip().casefold()]
    if name not in names and not alike:
        raise InputError(f"unknown site '{name}'{nearest(name, names)}")
    return names.index(name) if name in names else alike[0]


def fresh_ids(items: tuple[Link, ...] | tuple[Demand, ...], count: int) -> list[str]:
    """Numbers that none of `items` has as its id."""
    top = max((int(item.id) for item in items if item.id.isdecimal()), default=0)
    return [str(max(top, len(items)) + n) for n in range(1, count + 1)]


def _put(items: tuple[Item, ...], index: int | None, item: Item) -> tuple[Item, ...]:
    return (*items, item) if index is None else (*items[:index], item, *items[index + 1 :])


def but_for(items: tuple[Item, ...], gone: Container[int]) -> tuple[Item, ...]:
    """The items whose positions are not among those that are `gone`."""
    return tuple(item for index, item in enumerate(items) if index not in gone)


def with_demand(problem: Problem, index: int | None, demand: Demand) -> Problem:
    """Replace the demand at `index`, or add one if that is None."""
    return replace(problem, demands=_put(problem.demands, index, demand))


def without_demands(problem: Problem, gone: set[int]) -> Problem:
    """Remove demands."""
    return replace(problem, demands=but_for(problem.demands, gone))


def with_link(problem: Problem, index: int | None, link: Link) -> Problem:
    """Replace the link at `index`, or add one if that is None."""
    return replace(problem, links=_put(problem.links, index, link))


def usual_tariff(problem: Problem) -> Tariff:
    """The price list that most links have."""
    users = Counter(link.tariff for link in problem.links)
    return max(users, key=users.__getitem__, default=TARIFFS["listing"])


def _distance(ends: tuple[Site, Site], geographic: bool, given: float | None) -> float:
    distance = distance_between(*ends, geographic) if given is None else given
    if distance is None and any(site.network for site in ends):
        return UNMEASURED
    if distance is None:
        unplaced = next(site for site in ends if site.x is None)
        raise InputError(f"give the distance, since {unplaced.name} has no coordinates")
    return distance


def new_link(problem: Problem, a: int, b: int, distance: float | None) -> Link:
    """A link at the usual prices. Without a `distance`, that comes from the coordinates."""
    distance = _distance((problem.sites[a], problem.sites[b]), problem.geographic, distance)
    return Link(fresh_ids(problem.links, 1)[0], a, b, distance, usual_tariff(problem))


def serves(problem: Problem, link: Link, a: int, b: int) -> bool:
    """Whether a circuit from site `a` to site `b` could be on this link."""
    return (link.a, link.b) == (a, b) or (
        (link.b, link.a) == (a, b) and not ways_of(problem).one_way
    )


def link_between(
    problem: Problem, a: int, b: int, name: str, distance: float | None, carrier: str = ""
) -> tuple[int | None, Link]:
    """The link that joins two sites and its position; or a new one, which has none yet.

    Of the parts of a link whose carriers are separate, it is the `carrier`'s own if there is one.
    """
    found = {k.id: index for index, k in enumerate(problem.links) if serves(problem, k, a, b)}
    parts = {index: problem.links[index] for index in found.values()}
    if not name and len({link.split_from or link.id for link in parts.values()}) == 1:
        own = (index for index, k in parts.items() if carrier_key(carrier) in carriers_on([k]))
        index = next(own, next(iter(parts)))
        return index, parts[index]
    if not found:
        back = (k.distance for k in problem.links if (k.a, k.b) == (b, a))
        link = new_link(problem, a, b, next(back, None) if distance is None else distance)
        return None, replace(link, id=name or link.id)
    if name not in found:
        raise InputError(f"give the link's id: these sites are joined by {' and '.join(found)}")
    return found[name], parts[found[name]]


def without_links(problem: Problem, gone: set[int]) -> Problem:
    """Remove links, and the allowed routes that use them."""
    kept = [index for index in range(len(problem.links)) if index not in gone]
    if not kept:  # the links hold the price list
        raise InputError("a problem needs at least one candidate link")
    moved = {old: new for new, old in enumerate(kept)}
    demands = []
    for demand in problem.demands:
        routes = tuple(tuple(moved[i] for i in r) for r in demand.routes if gone.isdisjoint(r))
        if demand.routes and not routes:
            raise InputError(f"{problem.describe(demand)} would have no allowed route left")
        demands.append(replace(demand, routes=routes) if routes else demand)
    return replace(problem, links=tuple(problem.links[i] for i in kept), demands=tuple(demands))


def _check_site(site: Site, geographic: bool) -> None:
    if not site.name:
        raise InputError("a site needs a name")
    if geographic and (abs(site.x or 0) > 180 or abs(site.y or 0) > 90):
        raise InputError("longitude runs from -180 to 180, and latitude from -90 to 90")


def with_site(problem: Problem, index: int, site: Site) -> Problem:
    """Replace a site. Its ports follow it, and so do distances that came from its coordinates."""
    _check_site(site, problem.geographic)
    sites, links = _put(problem.sites, index, site), list(problem.links)
    for at, link in enumerate(problem.links):
        if index in (link.a, link.b):
            old, now = (
                distance_between(among[link.a], among[link.b], problem.geographic)
                for among in (problem.sites, sites)
            )
            if old is not None and now not in (None, old) and link.distance in (old, round(old)):
                links[at] = replace(link, distance=now or 0.0)
    was = problem.sites[index].name
    ports = (replace(port, site=site.name) if port.site == was else port for port in problem.ports)
    return replace(problem, sites=sites, links=tuple(links), ports=tuple(ports))


def with_new_site(
    problem: Problem, site: Site, neighbour: int | None = None, distance: float | None = None
) -> Problem:
    """Add a site, with a candidate link to every site that it has a distance to.

    The `distance` to one `neighbour` may be given, and must be if the coordinates tell none. A
    carrier's network gets its links as it gets its quotes.
    """
    _check_site(site, problem.geographic)
    if site.network and neighbour is None:
        return replace(problem, sites=(*problem.sites, site))
    far = [distance_between(other, site, problem.geographic) for other in problem.sites]
    if neighbour is not None:
        far[neighbour] = _distance((site, problem.sites[neighbour]), problem.geographic, distance)
    elif all(each is None for each in far) or distance is not None:
        placed = distance is None and any(other.x is not None for other in problem.sites)
        raise InputError(
            f"give {'its coordinates, or ' * placed}a site to link it to and the distance"
        )
    new, tariff = len(problem.sites), usual_tariff(problem)
    pairs = [(other, new, each) for other, each in enumerate(far) if each is not None]
    if ways_of(problem).one_way:
        pairs += [(b, a, each) for a, b, each in pairs]
    names = fresh_ids(problem.links, len(pairs))
    links = (Link(name, *pair, tariff) for name, pair in zip(names, pairs, strict=True))
    return replace(problem, sites=(*problem.sites, site), links=(*problem.links, *links))


def new_problem(
    name: str, ends: tuple[Site, Site], distance: float | None, tariff: Tariff
) -> Problem:
    """The least that is a problem: two sites on the globe and a link between them."""
    for site in ends:
        _check_site(site, geographic=True)
    link = Link("1", 0, 1, _distance(ends, True, distance), tariff)
    return Problem(ends, (link,), (), name=name, geographic=True)


def without_sites(problem: Problem, gone: set[int]) -> Problem:
    """Remove sites with their links, demands and ports. `closing` keeps a site's contracts."""
    kept = [index for index in range(len(problem.sites)) if index not in gone]
    if len(kept) < 2:
        raise InputError("a problem needs at least two sites")
    moved = {old: new for new, old in enumerate(kept)}

    def ending_there(items: Sequence[Link | Demand]) -> set[int]:
        return {index for index, item in enumerate(items) if item.a in gone or item.b in gone}

    names = {problem.sites[index].name for index in gone}
    rest = without_demands(problem, ending_there(problem.demands))
    rest = without_links(rest, ending_there(problem.links))
    return replace(
        rest,
        sites=but_for(problem.sites, gone),
        ports=tuple(port for port in problem.ports if port.site not in names),
        links=tuple(replace(k, a=moved[k.a], b=moved[k.b]) for k in rest.links),
        demands=tuple(replace(d, a=moved[d.a], b=moved[d.b]) for d in rest.demands),
    )


def with_port(problem: Problem, index: int | None, port: Port) -> Problem:
    """Replace the price of ports at `index`, or add one if that is None."""
    return replace(problem, ports=_put(problem.ports, index, port))


def price_lines(tariff: Tariff) -> tuple[Circuit, ...]:
    """The circuits that a user edits: for the thesis's tariffs, the parts of the bundles."""
    return tuple(thesis_parts(tariff)) or tariff.circuits


def _clash(one: Circuit, other: Circuit) -> bool:
    end = min(one.max_distance or math.inf, other.max_distance or math.inf)
    is_alike = (one.name, one.term) == (other.name, other.term)
    return is_alike and max(one.min_distance, other.min_distance) < end


def with_circuit(problem: Problem, tariff: Tariff, index: int | None, circuit: Circuit) -> Problem:
    """Replace one of `price_lines(tariff)`, or add one if `index` is None."""
    lines = _put(price_lines(tariff), index, circuit)
    if thesis_parts(tariff):
        old = None if index is None else price_lines(tariff)[index]
        if not old or circuit != replace(old, distance_cost=circuit.distance_cost):
            raise InputError(_THESIS_PRICES)
        edited = thesis_tariff("edited", *(line.distance_cost for line in lines))
    elif any(_clash(*two) for two in combinations(lines, 2)):
        raise InputError("each circuit needs a name of its own, within its term and band")
    else:
        edited = _with_lines(tariff, lines)
    return _with_tariffs(problem, {tariff: edited})


def without_circuits(problem: Problem, gone: Mapping[Tariff, set[int]]) -> Problem:
    """Remove lines from each of these price lists."""
    if any(map(thesis_parts, gone)):
        raise InputError(_THESIS_PRICES)
    edited = {old: _with_lines(old, but_for(old.circuits, at)) for old, at in gone.items()}
    return _with_tariffs(problem, edited)


def _with_lines(tariff: Tariff, lines: tuple[Circuit, ...]) -> Tariff:
    return Tariff("edited", lines, tariff.mix, unit=tariff.unit)


def _with_tariffs(problem: Problem, edited: Mapping[Tariff, Tariff]) -> Problem:
    links = (
        replace(k, tariff=edited[k.tariff]) if k.tariff in edited else k for k in problem.links
    )
    return replace(problem, links=tuple(links))
