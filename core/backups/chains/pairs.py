"""The cheapest two routes that share nothing (Suurballe, 1974)."""

from collections.abc import Iterator, Mapping, Sequence

from trunkline.core.problem import Demand, Problem, Route
from trunkline.core.routing.paths import split_flow
from trunkline.core.routing.walks import shortest_walks

Step = tuple[int, int]
"""A link, and the site from which it is entered."""

Exits = Mapping[int, Sequence[tuple[int, Step, float]]]
"""For each site: each next site, the step to it, and that step's price."""


def cheapest_routes(problem: Problem, demand: Demand, exits: Exits) -> list[Route]:
    """The demand's route and any backup, the one with fewer links first; none if it cannot be."""
    reached = {walk[0]: walk[1:] for walk in shortest_walks(demand.a, exits.__getitem__)}
    if demand.b not in reached:
        return []
    first = reached[demand.b][1]
    if not demand.protect:
        return split_flow(problem, demand, first)
    leaving = dict(first)
    back = {problem.links[link].other_end(site): (link, site) for link, site in first}
    barred = back.keys() - {demand.b} if problem.disjoint == "site" else set()

    def onward(place: int) -> Iterator[tuple[int, Step, float]]:
        """A place is a site, or its complement where the only way on is back along `first`."""
        site = max(place, ~place)
        if site in back:
            yield back[site][1], back[site], 0.0
        for other, step, price in exits[site] if place == site else ():
            if step[0] not in leaving:
                reduced = max(price + reached[site][0] - reached[other][0], 0.0)
                yield ~other if other in barred else other, step, reduced

    for place, _, second in shortest_walks(demand.a, onward):
        if place == demand.b:
            return split_flow(problem, demand, sorted(set(first) ^ set(second)))
    return []
