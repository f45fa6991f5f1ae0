"""What tuning reports. Utilisations are shares of capacity, of the fullest way of any link."""

from dataclasses import dataclass, field
from typing import NamedTuple

from trunkline.core.problem import Problem
from trunkline.core.routing.rules import Hazard


class MetricChange(NamedTuple):
    """A new metric for the way from site `source` to site `target` of a link. All are positions."""

    link: int
    source: int
    target: int
    old: int
    new: int


class TuningProgress(NamedTuple):
    """The best so far. Some of its `changes` may yet prove needless."""

    seconds: float
    before: float
    max_utilisation: float
    lower_bound: float
    changes: int


@dataclass(frozen=True)
class Tuning:
    """The `problem` with its new metrics, which take the highest utilisation down from `before`.

    No routing at all gets below `lower_bound`. If it is `protected`, those three figures are over
    all single failures too; `worst_failure` is then the one that gives `max_utilisation`, if any
    does, and `normal_utilisation` is with nothing failed.
    """

    problem: Problem = field(repr=False)
    before: float
    max_utilisation: float
    lower_bound: float
    changes: tuple[MetricChange, ...] = field(repr=False)
    protected: bool
    normal_utilisation: float
    worst_failure: Hazard | None
    seconds: float
    stop_reason: str
    engine: str
    notes: tuple[str, ...]
