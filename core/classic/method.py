"""The classic method as a stream of progress events."""

import math
from collections.abc import Iterator

from trunkline.core.classic.candidates import Candidates
from trunkline.core.classic.relaxation import Relaxation
from trunkline.core.classic.subgradient import iterate
from trunkline.core.errors import NoDesignError
from trunkline.core.problem import Problem, Route
from trunkline.core.result import Progress, Row, Stop
from trunkline.core.routing.feasibility import Routing, overload_words
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.routing.ways import ways_of
from trunkline.core.running.record import Record
from trunkline.core.settings import Settings

_HEARTBEAT = 0.1


def classic_refusal(problem: Problem) -> str | None:
    """What the problem asks for that the method cannot do, if anything."""
    if scheme_of(problem).by_metrics:
        return "does not route by metrics"
    if problem.by_samples:
        return "does not size links by samples"
    if problem.protected:
        return "does not design backups"
    if scheme_of(problem).splits:
        return "does not split routes"
    if ways_of(problem).duplex:
        return "has one multiplier for each link, so it cannot size a duplex link's two ways"
    return None


def run_classic(
    problem: Problem, settings: Settings, record: Record, deadline: float = math.inf
) -> Iterator[Progress]:
    """Run the method until it stops or the record's clock reaches `deadline`."""
    record.bound_scope = "candidate-routes"
    candidates: list[list[Route]] = [[] for _ in problem.demands]
    beat = record.seconds + _HEARTBEAT
    for index, routes in Candidates(problem, settings).of_all():
        candidates[index] = routes
        if record.seconds > deadline:
            raise NoDesignError("the time ran out while listing candidate routes", proved=False)
        if record.seconds > beat:
            yield record.progress("Listing candidate routes")
            beat = record.seconds + _HEARTBEAT
    relaxation = Relaxation(problem, candidates)
    best = design = None
    for it in iterate(relaxation, settings):
        if it.best is not None and it.best is not best:
            best = it.best
            design = record.offer_routes(problem, relaxation.routes(best)) or design
        record.raise_bound(it.lower)
        record.check_bound("candidate-routes", design.cost if design else math.inf)
        record.fraction = it.number / settings.iteration_limit
        upper = it.upper_before if it.upper_before < math.inf else None
        dual = it.relaxed.dual
        row = Row("classic", it.number, record.seconds, dual, it.lower, upper, it.lambda_)
        out_of_time = Stop.TIME_LIMIT if record.seconds > deadline else ""
        record.stop_reason = reason = it.stop_reason or out_of_time
        yield record.progress("Adjusting the multipliers", record.log(row))
        if reason:
            break
    if record.design is None:
        routing = Routing(relaxation.routes(it.relaxed.choice), [()] * len(problem.demands))
        raise NoDesignError(
            f"no choice of candidate routes that was tried fits{overload_words(problem, routing)}"
            "; try more routes, or the auto method",
            proved=False,
        )
