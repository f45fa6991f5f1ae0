"""The search's incremental loads and prices, against the routing that designs are built from."""

import math
import random

import pytest
from metric_problems import drawn_problem, true_cost

from trunkline.core.metric.candidates import Candidates
from trunkline.core.metric.layout import Layout
from trunkline.core.metric.parameters import Parameters
from trunkline.core.metric.starts import joined
from trunkline.core.routing.shortest import Routers, loads_by_link
from trunkline.core.search.kernel.data import INF


def true_needs(problem, metrics):
    """Each link's need, or None if a demand is cut off."""
    routers = Routers(problem, metrics)
    protected = Routers(problem, metrics, [d.volume * d.protect for d in problem.demands])
    failed = list(protected.after(protected.planned_failures()))
    if any(len(spread.cut_off) for spread in (routers.normal, *failed)):
        return None
    failure_ratio = 0.8 / (problem.failure_utilisation or 0.8)
    loads = loads_by_link(routers, failed)
    return {link: max(load.normal, load.worst * failure_ratio) for link, load in loads.items()}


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
        layout.begin({link: draw.randint(1, most) for link in start})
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
