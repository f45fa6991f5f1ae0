"""The cost of a routing, and the least over all of them. What is not feasible costs infinity."""

import math
from collections import Counter
from dataclasses import replace
from itertools import product

from oracle.loads import NOTHING_FAILED, cap, capacities_needed, failures, moments, volumes_carried
from oracle.metrics import keeps_limits, spread
from oracle.prices import link_price, terms_of
from oracle.routes import Flow, is_lawful, link_latency, ways
from trunkline.core import Tariff


def cost_of(problem, routing):
    """What the links cost under a routing, whether or not it keeps the rules on routes."""
    needed, carried = capacities_needed(problem, routing), volumes_carried(problem, routing)
    return sum(
        link_price(link, terms_of(problem, link), needed[index], carried[index])
        for index, link in enumerate(problem.links)
    )


def routing_of(problem, design):
    """The routes of one of the product's designs."""
    routing = []
    for index, demand in enumerate(problem.demands):
        parts = design.splits.get(index, [(design.routes[index], demand.volume)])
        backup = design.backups[index]
        routing.append(tuple(Flow(route, volume, backup) for route, volume in parts if volume))
    return routing


def true_cost(problem, design):
    """What one of the product's designs costs, from nothing but its routes or metrics."""
    if problem.routing == "metric":
        return cost_by_metrics(problem, design.metrics)
    routing = routing_of(problem, design)
    pairs = zip(problem.demands, routing, strict=True)
    if not all(is_lawful(problem, demand, way) for demand, way in pairs):
        return math.inf
    return cost_of(problem, routing)


def optimum(problem, options=None):
    """The least cost over `options`, which lists some ways for each demand: by default all.

    Where demands split freely this is only the cost of some design, and the optimum may be less.
    """
    options = options or [ways(problem, demand) for demand in problem.demands]

    def least(chosen, best):
        # More traffic never costs less, so a beginning that is too dear need not be completed.
        cost = cost_of(problem, chosen + [()] * (len(options) - len(chosen)))
        if cost >= best or len(chosen) == len(options):
            return min(cost, best)
        for way in options[len(chosen)]:
            best = least([*chosen, way], best)
        return best

    return least([], math.inf) if all(options) else math.inf


def cost_by_metrics(problem, metrics):
    """What the links cost if those in `metrics` are up, and routers find the paths."""
    if not (use := needs_by_metrics(problem, metrics)):
        return math.inf
    return sum(
        link_price(link, terms_of(problem, link), needed, carried)
        for link, needed, carried in zip(problem.links, *use, strict=True)
    )


def needs_by_metrics(problem, metrics):
    """The capacity that each link then needs, and what it carries; None if a rule is broken."""
    if not (all(problem.links[i].allowed for i in metrics) and keeps_limits(problem, metrics)):
        return None
    needed, carried, peaks = Counter(), Counter(), Counter()
    states = [NOTHING_FAILED, *(failures(problem) if problem.protected else ())]
    for moment, state in product(moments(problem), states):
        counted = tuple(
            d
            for d in moment.demands
            if state == NOTHING_FAILED or (d.protect and state.site not in (d.a, d.b))
        )
        loads, cut_off = spread(replace(problem, demands=counted), metrics, state.down)
        if cut_off:
            return None
        for (index, _), load in loads.items():
            needed[index] = max(needed[index], load / cap(problem, problem.links[index], state))
        if state == NOTHING_FAILED:
            peaks |= loads
    for (index, _), load in peaks.items():
        is_sum = problem.direction == "sum"
        carried[index] = max(carried[index], load) if is_sum else carried[index] + load
    links = range(len(problem.links))
    return [needed[index] for index in links], [float(carried[index]) for index in links]


def optimum_by_metrics(problem, choices=(1, 2)):
    """The least such cost with each link down or at one of these metrics. Others may cost less."""
    return min(
        cost_by_metrics(problem, {i: (k, None) for i, k in enumerate(chosen) if k})
        for chosen in product((None, *choices), repeat=len(problem.links))
    )


def fits_today(problem):
    """Whether some routing needs no more than what is installed or in service."""
    nothing = Tariff("nothing to order", ())
    links = tuple(
        replace(link, tariff=nothing, quotes=(), latency=link_latency(problem, link))
        for link in problem.links
    )
    today = replace(problem, links=links, only_carriers=(), without_carriers=())
    return optimum(today) < math.inf
