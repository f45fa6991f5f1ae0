"""Why a network cannot be tuned, and what a planner should know of its tuning."""

from collections.abc import Iterator

import numpy as np

from trunkline.core.errors import InputError
from trunkline.core.problem import Problem
from trunkline.core.routing.metrics import NONE_IN_SERVICE, Network, unheeded
from trunkline.core.routing.rules import limits_of
from trunkline.core.routing.shortest import Routers
from trunkline.core.support.text import counted
from trunkline.core.tuning.judge import Verdict
from trunkline.core.tuning.network import ArcNetwork


def check_tunable(problem: Problem, today: Network) -> None:
    """Refuse a problem with no network, no traffic, or traffic that no metrics can carry."""
    if not today.links:
        raise InputError(f"there is no network to tune: {NONE_IN_SERVICE}")
    if not problem.traffic:
        raise InputError("there is no traffic to tune the metrics for")
    if len(cut_off := Routers(problem, today.metrics).normal.cut_off):
        demand = problem.demands[cut_off[0]]
        source, target = problem.sites[demand.a].name, problem.sites[demand.b].name
        others = f" ({counted(len(cut_off), 'demand')} in all)" * (len(cut_off) > 1)
        raise InputError(
            f"{problem.describe(demand)} has no path: '{target}' cannot be reached from "
            f"'{source}' over the links in service{others}. No metrics can mend that"
        )


def tuning_notes(network: ArcNetwork, best: Verdict, is_tidy: bool) -> Iterator[str]:
    """What was assumed, left alone or left undone."""
    problem = network.problem
    yield from network.notes
    if drained := int(network.is_drained.sum()):
        yield f"Left alone: {counted(drained, 'metric')} at the value that drains a link."
    if problem.keep_metrics:
        yield "keep_metrics binds only solve, and not tune."
    yield from unheeded(problem)
    if broken := _broken_today(network):
        yield (
            f"Today's paths break the limits on hops or latency of {counted(broken, 'demand')}. "
            "The new metrics make those paths no longer."
        )
    if best.cutting:
        yield f"Whatever the metrics, {counted(best.cutting, 'failure')} cut some traffic off."
    if not is_tidy:
        yield "There was no time to check that every change is needed."


def _broken_today(network: ArcNetwork) -> int:
    allowed = np.transpose(network.limits)
    limited = np.flatnonzero(np.isfinite(allowed).any(axis=1))
    own = [limits_of(network.problem.demands[number]) for number in limited]
    return int((allowed[limited] > np.reshape(own, (-1, 2))).any(axis=1).sum())
