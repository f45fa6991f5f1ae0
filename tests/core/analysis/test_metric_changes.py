from dataclasses import replace

import pytest
from problems import network

from trunkline.core import InService
from trunkline.core.analysis.metric_changes import metric_steps
from trunkline.core.design import design_by_metrics


@pytest.mark.parametrize(("given", "action"), [(None, "set"), (10, "leave")])
def test_a_metric_that_would_follow_an_upgrade_must_be_set(given, action):
    problem = network(["AB", "BC"], [("AB", 15), ("BC", 1)], routing="metric")
    held = (InService("S", 10, 0.5),)
    links = tuple(replace(link, existing=held, metric=given) for link in problem.links)
    problem = replace(problem, links=links, traffic_unit="Gbit/s")
    design = design_by_metrics(problem, {0: (10, None), 1: (10, None)})
    assert [step.action for step in metric_steps(problem, design)] == [action, "leave"]
