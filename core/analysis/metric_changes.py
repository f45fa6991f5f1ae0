"""What to configure for a design routed by metrics, against what the routers have today."""

from typing import Literal, NamedTuple

from trunkline.core.design import Design
from trunkline.core.problem import Problem
from trunkline.core.routing.metrics import network_today

_Both = tuple[int, int | None]


class MetricStep(NamedTuple):
    """The metrics of the link at position `link`, each way. Where it is down it has None."""

    link: int
    today: _Both | None
    new: _Both | None

    @property
    def action(self) -> Literal["set", "change", "leave", "shut down"]:
        """What an engineer does about it."""
        if self.new is None:
            return "shut down"
        return "set" if self.today is None else "leave" if self.today == self.new else "change"


def metric_steps(problem: Problem, design: Design) -> list[MetricStep]:
    """A step for each link that is up today or in the design, or that has capacity in it."""
    today = network_today(problem).metrics
    return [
        MetricStep(index, today.get(index), design.metrics.get(index))
        for index, lease in design.leases.items()
        if lease.capacity or index in today or index in design.metrics
    ]
