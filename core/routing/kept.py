"""The metrics that a design may not change."""

from trunkline.core.problem import Problem
from trunkline.core.routing.metrics import capacity_today, network_with
from trunkline.core.routing.ways import ways_of


def kept_metrics(problem: Problem) -> dict[int, tuple[int, int | None]]:
    """Under `keep_metrics`, each link's metric and reverse metric for whenever it is up.

    A link that has none gets it from `metric_rule`. By bandwidth that needs a capacity, so a link
    with none today is left for the design to choose.
    """
    if not problem.keep_metrics:
        return {}
    allowed = {index: link for index, link in enumerate(problem.links) if link.allowed}
    needs_capacity = problem.metric_rule == "bandwidth"
    capacities = {i: capacity_today(k) if needs_capacity else 1.0 for i, k in allowed.items()}
    kept = network_with(problem, capacities).metrics
    one_way = ways_of(problem).one_way
    for index, link in allowed.items():
        if index not in kept and (metric := link.metric or link.reverse_metric):
            kept[index] = metric, None if one_way else link.reverse_metric or metric
    return kept
