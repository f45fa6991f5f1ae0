"""Which of the demands to protect have no second route in today's network."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cache

from trunkline.core.problem import Demand, Problem
from trunkline.core.routing.metrics import capacity_today
from trunkline.core.routing.rules import Hazard, hazards_of, risk_groups
from trunkline.core.routing.walks import FewestSteps


def exposed_today(problem: Problem) -> list[Demand]:
    """The protected demands that today's links do not join, or that one failure would cut off.

    Only the links' places count, so no capacity or routing could protect these today.
    """
    exits: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
    for index in problem.standing_links:
        if capacity_today(link := problem.links[index]):
            exits[link.a].append((link.b, index))
            exits[link.b].append((link.a, index))
    groups = risk_groups(problem)

    def links_of(hazard: Hazard) -> Collection[int]:
        if isinstance(hazard.key, str):
            return set(groups[hazard.key])
        return {i for _, i in exits[hazard.key]} if hazard.kind == "site" else {hazard.key}

    def reach(start: int, down: Collection[int] = ()) -> FewestSteps[int, int]:
        return FewestSteps(start, exits.__getitem__, usable=lambda index: index not in down)

    whole = cache(reach)
    pieces: defaultdict[Hazard, list[FewestSteps[int, int]]] = defaultdict(list)

    def is_cut(demand: Demand, hazard: Hazard) -> bool:
        piece = next((piece for piece in pieces[hazard] if demand.a in piece), None)
        if piece is None:
            pieces[hazard].append(piece := reach(demand.a, links_of(hazard)))
        return demand.b not in piece

    def exposed() -> Iterator[Demand]:
        for demand in (each for each in problem.demands if each.protect and each.volume):
            route = whole(demand.a).steps_to(demand.b)
            if not route or any(is_cut(demand, h) for h in hazards_of(problem, demand, route)):
                yield demand

    return list(exposed())
