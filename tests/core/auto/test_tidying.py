"""Putting back the metrics that a search changed to no purpose."""

from routed import ring

from trunkline.core.auto.tidying import tidied
from trunkline.core.design import design_by_metrics
from trunkline.core.routing.metrics import with_metrics


def test_only_the_change_that_makes_the_traffic_fit_is_left():
    today = {0: (1, 1), 1: (1, 1), 2: (1, 1), 3: (2, 2), 4: (1, 1)}
    problem = with_metrics(ring(routing="metric"), today)
    design = design_by_metrics(problem, today | {3: (1, 1), 4: (77, 77)})
    *_, last = tidied(problem, design)
    assert last.metrics == today | {3: (1, 1)}
