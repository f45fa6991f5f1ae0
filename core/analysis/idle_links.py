"""Results of release 2.0.0, which kept every circuit whose fee was at least its rent.

On an idle link with a setup cost, cancelling them all can be cheaper. Such a result is still a
design, but a dear one, and its bound was proved with those links' setup always paid.
"""

import math
from collections.abc import Mapping
from dataclasses import replace

from trunkline.core.analysis.claimed_circuits import ClaimedLink
from trunkline.core.design import Design, lease_for
from trunkline.core.pricing.offers import offers_on
from trunkline.core.problem import Problem
from trunkline.core.result import Result, with_bound_lowered
from trunkline.core.support.text import amount


def overcharges(problem: Problem) -> dict[int, float]:
    """What 2.0.0 charged too much for each link when idle, by the link's position."""
    links = (i for i in problem.standing_links if problem.links[i].setup_cost)
    offered = ((index, offers_on(problem, problem.links[index])) for index in links)
    return {i: o.opening for i, o in offered if o.opening and any(k.least for k in o.items)}


def kept_idle(problem: Problem, design: Design, stated: Mapping[str, ClaimedLink]) -> Design:
    """The design with those circuits kept, on each idle link where the file keeps any."""
    leases = dict(design.leases)
    for index in overcharges(problem):
        link = problem.links[index]
        if link.id in stated and stated[link.id].capacity and not leases[index].capacity:
            held = sum(offer.least * offer.capacity for offer in offers_on(problem, link).items)
            leases[index] = lease_for(problem, replace(link, min_capacity=held), 0) or leases[index]
    return replace(design, cost=math.fsum(lease.cost for lease in leases.values()), leases=leases)


def corrected(result: Result, stored_cost: float) -> Result:
    """The result with bounds that hold: no design is cheaper by more than all the overcharges."""
    excess = math.fsum(overcharges(result.problem).values())
    note = (
        "The release that made this result never cancelled a circuit whose fee is at least its "
        f"rent, even to save an idle link's setup cost. Its bound is lowered by {amount(excess)}."
    )
    if not math.isclose(stored_cost, result.cost):
        note += f" It cost {amount(stored_cost)} as saved; such circuits are now cancelled."
    return with_bound_lowered(result, excess, note)
