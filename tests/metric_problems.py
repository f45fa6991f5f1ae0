"""Small problems for the search by metrics, with every rule that it must keep."""

from dataclasses import replace

from routed import drawn_network

from trunkline.core import Circuit, InputError, Tariff
from trunkline.core.design import design_by_metrics

PRICES = Tariff("two sizes", (Circuit("small", 2, 30, 0.1), Circuit("large", 10, 90, 0.2)))


def drawn_problem(draw):
    """With ties, limits, partly protected demands, links that cannot grow, and kept metrics."""
    problem, metrics = drawn_network(draw)
    links = [
        replace(
            link,
            id=f"{link.id}/{copy}",
            tariff=draw.choice([PRICES, PRICES, PRICES, link.tariff]),
            installed=draw.choice([0, 0, 8]),
            unit_cost=draw.choice([0, 0, 2]),
            metric=draw.choice([None, metrics.get(index, (None,))[0]]),
            reverse_metric=None
            if problem.direction == "directed"
            else draw.choice([None] * 9 + [2]),
            risks=link.risks if copy else (),
            **dict(zip("ab", draw.sample(range(len(problem.sites)), 2), strict=True)),
        )
        for index, link in enumerate(problem.links)
        for copy in range(2)
    ]
    share = draw.choice([0, 0.5, 1])
    demands = [
        replace(
            demand,
            protect=draw.random() < share,
            max_hops=draw.choice([None] * 5 + [2]),
            max_latency=draw.choice([None] * 5 + [6.0]),
        )
        for demand in problem.demands
    ]
    return replace(
        problem,
        links=tuple(links),
        demands=tuple(demands),
        routing="metric",
        keep_metrics=draw.random() < 0.3,
        max_utilisation=0.8,
        failure_utilisation=draw.choice([None, 1.0]),
    )


def true_cost(problem, metrics):
    try:
        return design_by_metrics(problem, metrics).cost
    except InputError:
        return None
