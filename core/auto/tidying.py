"""Putting back the metrics that a search changed to no purpose."""

from collections.abc import Iterator
from contextlib import suppress

from trunkline.core.design import Design, metric_design_if_feasible
from trunkline.core.errors import InputError
from trunkline.core.problem import Problem
from trunkline.core.routing.metrics import network_today, network_with


def tidied(problem: Problem, design: Design) -> Iterator[Design]:
    """The design after each try, never dearer and ever nearer to what the routers have today.

    All links are tried together, the new ones at their usual metrics. Then today's links are tried
    in halves, and in halves of those that fail.
    """
    today, usual = network_today(problem).metrics, design.metrics
    with suppress(InputError):  # the rule may need a distance that a new link lacks
        capacities = {index: design.leases[index].capacity for index in design.metrics}
        usual = usual | network_with(problem, capacities).metrics
    wanted = usual | {index: today[index] for index in usual.keys() & today.keys()}
    changed = [index for index in wanted if wanted[index] != design.metrics[index]]
    groups = [changed] if changed else []
    for group in groups:
        restored = {index: wanted[index] for index in group if index in design.metrics}
        trial = metric_design_if_feasible(problem, design.metrics | restored)
        if trial and trial.cost <= design.cost:
            design = trial
        elif (running := [index for index in group if index in today]) != group:
            groups += filter(None, [running])
        elif half := len(group) // 2:
            groups += [group[:half], group[half:]]
        yield design
