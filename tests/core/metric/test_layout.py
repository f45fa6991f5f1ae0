"""The search's incremental loads and prices, against the routing that designs are built from."""

import math
import random
from dataclasses import replace

import pytest
from routed import drawn_network

from trunkline.core import Circuit, InputError, Tariff
from trunkline.core.design import design_by_metrics
from trunkline.core.metric.candidates import Candidates
from trunkline.core.metric.layout import Layout
from trunkline.core.metric.parameters import Parameters
from trunkline.core.metric.starts import joined
from trunkline.core.routing.shortest import Routers, loads_by_link
from trunkline.core.search.kernel.data import INF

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


def true_needs(problem, metrics):
    """Each link's need, or None if a demand is cut off."""
    routers = Routers(problem, metrics)
    protected = Routers(problem, metrics, [d.volume * d.protect for d in problem.demands])
    failed = list(protected.after(protected.planned_failures()))
    if any(len(spread.cut_off) for spread in (routers.normal, *failed)):
        return None
    relief = 0.8 / (problem.failure_utilisation or 0.8)
    loads = loads_by_link(routers, failed)
    return {link: max(load.normal, load.worst * relief) for link, load in loads.items()}


def true_cost(problem, metrics):
    try:
        return design_by_metrics(problem, metrics).cost
    except InputError:
        return None


@pytest.mark.parametrize("seed", range(2))
def test_loads_and_prices_follow_any_run_of_changes(seed):
    draw, accepted = random.Random(seed), 0
    for _ in range(25):
        if not (problem := drawn_problem(draw)).traffic:
            continue
        candidates, most = Candidates(problem), draw.choice([2, 2, 500])
        usable = [link for link, price in enumerate(candidates.entry) if price < math.inf]
        if (start := joined(candidates)) == {}:
            assert true_needs(problem, candidates.metrics(dict.fromkeys(usable, 1))) is None
            continue
        layout = Layout(candidates, Parameters())
        assert layout.begin({link: draw.randint(1, most) for link in start})
        for _ in range(12):
            links = draw.sample(usable, min(len(usable), draw.randint(1, 3)))
            change = {k: draw.randint(1, most) for k in links}
            change |= {k: 0 for k in links if k in layout.metric and draw.random() < 0.4}
            metrics = candidates.metrics({k: m for k, m in (layout.metric | change).items() if m})
            score, needs = layout.attempt(change, INF), true_needs(problem, metrics)
            assert (score == INF) == (needs is None)
            layout.conclude(accept := score < INF and draw.random() < 0.7)
            if accept:
                accepted += 1
                assert {k: layout.need(k) for k in layout.up} == pytest.approx(needs, abs=1e-9)
                cost = true_cost(problem, metrics)
                assert layout.is_feasible == (cost is not None)
                if cost is not None:
                    assert (layout.cost, score) == pytest.approx((cost, cost))
    assert accepted > 40
