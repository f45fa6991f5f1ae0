"""Whether a choice of metrics keeps the problem's rules, and the loads that links are sized for."""

from collections.abc import Iterator

import numpy as np

from trunkline.core.columns import FIELDS
from trunkline.core.errors import InputError
from trunkline.core.problem import Problem, check_value
from trunkline.core.routing.kept import kept_metrics
from trunkline.core.routing.loads import Load
from trunkline.core.routing.restrictions import has_limit
from trunkline.core.routing.rules import limits_of, over_latency
from trunkline.core.routing.shortest import Metrics, Routers, Spread, loads_by_link
from trunkline.core.routing.ways import ways_of


def spelled_out(problem: Problem, metrics: Metrics) -> dict[int, tuple[int, int | None]]:
    """In the links' order, and each with a reverse metric unless links are directed."""
    one_way = ways_of(problem).one_way
    return {
        index: (there, None if one_way else there if back is None else back)
        for index, (there, back) in sorted(metrics.items())
    }


def planned_loads(problem: Problem, metrics: Metrics) -> dict[int, Load]:
    """The load of each link that is up. Raises InputError naming each rule that is broken.

    Limits bind every shortest path while nothing has failed. In a failure only protected demands
    count, and each of them must still have a path unless it ends at the failed site.
    """
    if faults := list(_metric_faults(problem, spelled_out(problem, metrics))):
        raise InputError(*faults)
    routers = Routers(problem, metrics)
    if faults := list(_path_faults(routers)):
        raise InputError(*faults)
    unprotected: dict[int, str] = {}

    def checked(spread: Spread) -> Spread:
        for number in spread.cut_off.tolist():
            assert spread.failure
            unprotected.setdefault(number, spread.failure.describe(problem))
        return spread

    loads = loads_by_link(routers, map(checked, planned_spreads(problem, metrics)))
    if unprotected:
        raise InputError(
            *(
                f"{problem.describe(problem.demands[number])}: it has no path when {cause} fails"
                for number, cause in sorted(unprotected.items())
            )
        )
    return loads


def planned_spreads(problem: Problem, metrics: Metrics) -> Iterator[Spread]:
    """Where the protected traffic goes in each failure that the plan must survive."""
    if problem.protected:
        routers = Routers(problem, metrics, [d.volume * d.protect for d in problem.demands])
        yield from routers.after(routers.planned_failures())


def _metric_faults(problem: Problem, metrics: Metrics) -> Iterator[str]:
    kept = kept_metrics(problem)
    for index, both in metrics.items():
        if not 0 <= index < len(problem.links):
            yield "a metric is given for a link that the problem does not have"
            continue
        link = problem.links[index]
        for name, metric in zip(("metric", "reverse_metric"), both, strict=True):
            check_value(FIELDS["links"][name], metric, f"{problem.describe(link)}: its {name}")
        if not link.allowed:
            yield f"{problem.describe(link)}: it has a metric, but is not allowed"
        elif kept.get(index, both) != both:
            given, wanted = metric_words(both), metric_words(kept[index])
            yield f"{problem.describe(link)}: its metric is {given}, but is to be kept at {wanted}"


def _path_faults(routers: Routers) -> Iterator[str]:
    problem = routers.problem
    for number in routers.normal.cut_off.tolist():
        yield f"{problem.describe(problem.demands[number])}: it has no path"
    if not any(map(has_limit, problem.demands)):
        return
    longest = routers.longest()
    for number in np.flatnonzero(np.isfinite(longest.hops)).tolist():
        demand = problem.demands[number]
        limits, hops, latency = limits_of(demand), longest.hops[number], longest.latency[number]
        if hops > limits.hops:
            fault = f"has {hops:g} links, above its limit of {limits.hops}"
        elif latency > limits.latency:
            fault = f"takes {over_latency(float(latency), demand)}"
        else:
            continue
        yield f"{problem.describe(demand)}: a shortest path {fault}"


def metric_words(both: tuple[int, int | None]) -> str:
    """Such as "10", or "10 and 30 back" where the two ways differ."""
    there, back = both
    return str(there) if back in (there, None) else f"{there} and {back} back"
