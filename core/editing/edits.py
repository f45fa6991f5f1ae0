"""Small edits to a problem, each of which gives a new one."""

from dataclasses import replace
from typing import TypeVar

from trunkline.core.errors import InputError
from trunkline.core.pricing.builtin import TARIFFS, thesis_parts, thesis_tariff
from trunkline.core.problem import Demand, Link, Problem, Site
from trunkline.core.routing.geometry import distance_between
from trunkline.core.support.text import nearest
from trunkline.core.tariff import Circuit, Tariff

Item = TypeVar("Item")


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


def with_demand(problem: Problem, index: int | None, demand: Demand) -> Problem:
    """Replace the demand at `index`, or add one if that is None."""
    return replace(problem, demands=_put(problem.demands, index, demand))


def without_demand(problem: Problem, index: int) -> Problem:
    """Remove a demand."""
    return replace(problem, demands=problem.demands[:index] + problem.demands[index + 1 :])


def with_link(problem: Problem, index: int | None, link: Link) -> Problem:
    """Replace the link at `index`, or add one if that is None."""
    return replace(problem, links=_put(problem.links, index, link))


def without_links(problem: Problem, gone: set[int]) -> Problem:
    """Remove links, and the allowed routes that use them."""
    kept = [index for index in range(len(problem.links)) if index not in gone]
    moved = {old: new for new, old in enumerate(kept)}
    demands = []
    for demand in problem.demands:
        routes = tuple(tuple(moved[i] for i in r) for r in demand.routes if gone.isdisjoint(r))
        if demand.routes and not routes:
            raise InputError(f"{problem.describe(demand)} would have no allowed route left")
        demands.append(replace(demand, routes=routes) if routes else demand)
    return replace(problem, links=tuple(problem.links[i] for i in kept), demands=tuple(demands))


def with_site(problem: Problem, index: int | None, site: Site) -> Problem:
    """Replace or add a site.

    Distances that came from a moved site's coordinates follow it. A new site gets a candidate link
    to every site that it has a distance to.
    """
    if not site.name:
        raise InputError("a site needs a name")
    if problem.geographic and (abs(site.x or 0) > 180 or abs(site.y or 0) > 90):
        raise InputError("longitude runs from -180 to 180, and latitude from -90 to 90")
    sites = _put(problem.sites, index, site)

    def far(among: tuple[Site, ...], a: int, b: int) -> float | None:
        return distance_between(among[a], among[b], problem.geographic)

    links = list(problem.links)
    if index is None:
        new, tariff = len(problem.sites), links[0].tariff if links else TARIFFS["listing"]
        for other, name in enumerate(fresh_ids(problem.links, new)):
            if (distance := far(sites, other, new)) is not None:
                links.append(Link(name, other, new, distance, tariff))
    for at, link in enumerate(problem.links):
        if index in (link.a, link.b):
            old, now = far(problem.sites, link.a, link.b), far(sites, link.a, link.b)
            if old is not None and now not in (None, old) and link.distance in (old, round(old)):
                links[at] = replace(link, distance=now or 0.0)
    return replace(problem, sites=sites, links=tuple(links))


def without_site(problem: Problem, index: int) -> Problem:
    """Remove a site with its links and demands."""
    if len(problem.sites) <= 2:
        raise InputError("a problem needs at least two sites")
    rest = replace(problem, demands=tuple(d for d in problem.demands if index not in (d.a, d.b)))
    rest = without_links(rest, {i for i, k in enumerate(rest.links) if index in (k.a, k.b)})
    return replace(
        rest,
        sites=problem.sites[:index] + problem.sites[index + 1 :],
        links=tuple(replace(k, a=k.a - (k.a > index), b=k.b - (k.b > index)) for k in rest.links),
        demands=tuple(
            replace(d, a=d.a - (d.a > index), b=d.b - (d.b > index)) for d in rest.demands
        ),
    )


def price_lines(tariff: Tariff) -> tuple[Circuit, ...]:
    """The circuits that a user edits: for the thesis's tariffs, the parts of the bundles."""
    return tuple(thesis_parts(tariff)) or tariff.circuits


def with_circuit(
    problem: Problem, tariff: Tariff, index: int | None, circuit: Circuit | None
) -> Problem:
    """Replace, add (no `index`) or remove (no `circuit`) one of `price_lines(tariff)`."""
    lines = price_lines(tariff)
    if thesis_parts(tariff):
        if (
            index is None
            or not circuit
            or circuit != replace(lines[index], distance_cost=circuit.distance_cost)
        ):
            raise InputError("in the thesis's tariffs only the costs per distance can change")
        edited = thesis_tariff("edited", *(c.distance_cost for c in _put(lines, index, circuit)))
    else:
        circuits = tuple(filter(None, _put(lines, index, circuit)))
        if len({c.name for c in circuits}) < len(circuits) or not all(c.name for c in circuits):
            raise InputError("each circuit needs a name of its own")
        edited = Tariff("edited", circuits, tariff.mix)
    links = (replace(k, tariff=edited) if k.tariff == tariff else k for k in problem.links)
    return replace(problem, links=tuple(links))
