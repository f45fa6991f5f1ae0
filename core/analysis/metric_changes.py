"""What to configure for a design routed by metrics, against what the routers have today."""

from typing import Literal, NamedTuple

from trunkline.core.design import Design
from trunkline.core.problem import Problem
from trunkline.core.routing.metrics import network_today, network_with

_Both = tuple[int, int | None]


class MetricStep(NamedTuple):
    """The metrics of the link at position `link`, each way. Where it is down it has None.

    It `drifts` if routers derive its metric from its capacity, and the design changes that.
    """

    link: int
    today: _Both | None
    new: _Both | None
    drifts: bool

    @property
    def action(self) -> Literal["set", "change", "leave", "shut down"]:
        """What an engineer does about it."""
        if self.new is None:
            return "shut down"
        if self.today is None:
            return "set"
        return "change" if self.today != self.new else "set" if self.drifts else "leave"


def metric_steps(problem: Problem, design: Design) -> list[MetricStep]:
    """A step for each link that is up today or in the design, or that has capacity in it."""
    today = network_today(problem).metrics
    capacities = {index: lease.capacity for index, lease in design.leases.items() if index in today}
    untouched = network_with(problem, capacities).metrics
    return [
        MetricStep(i, today.get(i), design.metrics.get(i), untouched.get(i) != today.get(i))
        for i, lease in design.leases.items()
        if lease.capacity or i in today or i in design.metrics
    ]
