"""Putting back the metrics that a search changed to no purpose."""

from collections.abc import Container, Iterator
from contextlib import suppress

from trunkline.core.design import Design, metric_design_if_feasible
from trunkline.core.errors import InputError
from trunkline.core.problem import Problem
from trunkline.core.routing.metrics import network_today, network_with
from trunkline.core.routing.shortest import Metrics


class Groups:
    """The links to put back together: all, then those that are `running`, then halves of those."""

    def __init__(self, metrics: Metrics, wanted: Metrics, running: Container[int]) -> None:
        changed = [index for index in wanted if wanted[index] != metrics[index]]
        self._groups, self._running = [changed] if changed else [], running

    def __iter__(self) -> Iterator[list[int]]:
        return iter(self._groups)

    def split(self, group: list[int]) -> None:
        """Go on with the parts of a group that could not be put back whole."""
        if (running := [index for index in group if index in self._running]) != group:
            self._groups += filter(None, [running])
        elif half := len(group) // 2:
            self._groups += [group[:half], group[half:]]


def wanted_metrics(problem: Problem, design: Design, running: Metrics) -> Metrics:
    """For the design's links, the metrics that are `running`, or else their usual ones."""
    usual = design.metrics
    with suppress(InputError):  # the rule may need a distance that a new link lacks
        capacities = {index: design.leases[index].capacity for index in design.metrics}
        usual = usual | network_with(problem, capacities).metrics
    return usual | {index: running[index] for index in usual.keys() & running.keys()}


def tidied(problem: Problem, design: Design) -> Iterator[Design]:
    """The design after each try, never dearer and ever nearer to what the routers have today."""
    today = network_today(problem).metrics
    wanted = wanted_metrics(problem, design, today)
    for group in (groups := Groups(design.metrics, wanted, today)):
        restored = {index: wanted[index] for index in group if index in design.metrics}
        trial = metric_design_if_feasible(problem, design.metrics | restored)
        if trial and trial.cost <= design.cost:
            design = trial
        else:
            groups.split(group)
        yield design
