"""Pointing out the sites that a network of routers does not reach."""

from collections.abc import Sequence

from trunkline.core.formats.source import Reading
from trunkline.core.problem import Demand, Problem
from trunkline.core.routing.metrics import capacity_today
from trunkline.core.routing.ways import may_enter
from trunkline.core.tariff import NO_PRICES

_MOST_NAMED = 5


def note_unreached(problem: Problem, places: Sequence[str], reading: Reading) -> None:
    """Name, with its place in the file, each site that some of its traffic cannot reach or leave.

    Only a network with metrics, or without prices, is expected to be whole as it stands.
    """
    standing = (problem.links[index] for index in problem.standing_links)
    if not any(link.metric or link.tariff == NO_PRICES for link in standing):
        return
    reach, apart = _reach(problem), dict[int, Demand]()
    if all(own.bit_count() == len(reach) for own in reach):
        return
    senders = [sum(own >> site & 1 for own in reach) for site in range(len(reach))]
    for demand in problem.demands:
        if demand.volume and not reach[demand.a] >> demand.b & 1:
            is_source_apart = reach[demand.a].bit_count() < senders[demand.b]
            apart.setdefault(demand.a if is_source_apart else demand.b, demand)
    for site, demand in sorted(apart.items())[:_MOST_NAMED]:
        source, target = problem.sites[demand.a].name, problem.sites[demand.b].name
        reading.note(
            f"{places[site]}: '{target}' cannot be reached from '{source}' over the links in "
            "service, though there is traffic to carry."
        )


def _reach(problem: Problem) -> list[int]:
    """For each site, a bit for each site that it can send to."""
    reach = [1 << site for site in range(len(problem.sites))]
    for link in (problem.links[index] for index in problem.standing_links):
        for site in (link.a, link.b):
            if capacity_today(link) and may_enter(problem, link, site):
                reach[site] |= 1 << link.other_end(site)
    for middle in (index for index, site in enumerate(problem.sites) if site.transit):
        reach = [own | reach[middle] if own >> middle & 1 else own for own in reach]
    return reach
