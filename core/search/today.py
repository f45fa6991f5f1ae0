"""Whether the circuits in service can carry the traffic within the rules, and if not, where not."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from random import Random

from trunkline.core.design import metric_design_if_feasible
from trunkline.core.errors import InputError, NoDesignError
from trunkline.core.pricing.cost_table import CostTable
from trunkline.core.pricing.offers import most_capacity
from trunkline.core.problem import Problem, Route
from trunkline.core.result import Shortfall
from trunkline.core.routing.capacity import Overload, overloads
from trunkline.core.routing.feasibility import Routing, first_routes, overloads_of
from trunkline.core.routing.metric_rules import planned_loads
from trunkline.core.routing.metrics import network_today
from trunkline.core.routing.over_time import all_series
from trunkline.core.routing.rules import link_latency
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.routing.shortest import Metrics
from trunkline.core.running.record import Record
from trunkline.core.sampled.network import Network
from trunkline.core.sampled.parameters import Parameters
from trunkline.core.sampled.refitting import Refitting
from trunkline.core.search.annealer import Annealer
from trunkline.core.support.text import amount
from trunkline.core.tariff import Tariff

_NOTHING_NEW = Tariff("in service", ())
_TRIES, _WORK_PER_TRY = 10, 100_000
_MOST_NAMED = 3


@dataclass(frozen=True)
class Today:
    """A `routing` that needs no new circuit, or else the `shortfalls`, the worst first.

    Unless `proved`, they are those of the best routing that was found, and another may fit.
    """

    routing: Routing | None
    shortfalls: tuple[str, ...] = ()
    proved: bool = False

    @property
    def verdict(self) -> str:
        """Where the network falls short, in a sentence."""
        places = _first_few(self.shortfalls, "links")
        if self.proved:
            return f"{Shortfall.PROVED}: {places}."
        return f"{Shortfall.NOT_FOUND}. In the best one tried, {places}."


def offer_today(problem: Problem, record: Record) -> None:
    """Keep today's network as a design, so that the plan is never dearer; or say why it is none."""
    if scheme_of(problem).by_metrics:
        _offer_todays_metrics(problem, record)
    elif any(problem.links[index].existing for index in problem.standing_links):
        today = route_today(problem)
        if today.routing:
            record.offer_routes(problem, *today.routing)
        else:
            record.notes.append(today.verdict)


def shortfall_today(problem: Problem) -> str:
    """Where today's network falls short, in a sentence; nothing if it carries the traffic."""
    if scheme_of(problem).by_metrics:
        return _verdict_on_metrics(problem, network_today(problem).metrics)
    today = route_today(problem)
    return "" if today.routing else today.verdict


def _offer_todays_metrics(problem: Problem, record: Record) -> None:
    """They are offered even if links would need more capacity, since that may be on offer."""
    network = network_today(problem)
    if not (metrics := network.metrics):
        return
    record.starts.append(metrics)
    record.notes += network.notes
    record.offer(metric_design_if_feasible(problem, metrics))
    if any(problem.links[index].existing for index in problem.standing_links):
        record.notes += filter(None, [_verdict_on_metrics(problem, metrics)])


def _verdict_on_metrics(problem: Problem, metrics: Metrics) -> str:
    """Where today's network falls short with these metrics, if it does."""
    today, links = _in_service(problem)
    today = replace(today, keep_metrics=False)
    try:
        first_routes(today, links_are="circuits in service")
        loads = planned_loads(today, {at: metrics[i] for at, i in enumerate(links) if i in metrics})
    except NoDesignError as refusal:
        return Today(None, (refusal.reason,), refusal.proved).verdict
    except InputError as error:
        return f"{Shortfall.BY_METRICS}: {_first_few(error.messages, 'demands')}."
    found = [_shortfall(today, k) for k in overloads(today, loads, partial(most_capacity, today))]
    return f"{Shortfall.BY_METRICS}: {_first_few(found, 'links')}." if found else ""


def _first_few(faults: Sequence[str], of: str) -> str:
    more = len(faults) - _MOST_NAMED
    return "; ".join(faults[:_MOST_NAMED]) + (f"; and {more} more {of}" if more > 0 else "")


def route_today(problem: Problem) -> Today:
    """Route the traffic on what is in service. The same problem always gives the same answer."""
    today, links = _in_service(problem)
    try:
        _check_listed_routes(problem, today)
        routing = first_routes(today, links_are="circuits in service")
    except NoDesignError as refusal:
        return Today(None, (refusal.reason,), refusal.proved)
    if overloads_of(today, routing):
        routing = _least_lacking(today, routing)
    if today.by_samples and overloads_of(today, routing):
        routing = _refitted(today, routing)
    if too_full := overloads_of(today, routing):
        return Today(None, tuple(_shortfall(today, overload) for overload in too_full))

    def renumbered(routes: list[Route]) -> list[Route]:
        """An idle demand with listed routes goes without, since none of them may be in service."""
        routed = zip(problem.demands, routes, strict=True)
        return [tuple(links[i] for i in r) if d.volume or not d.routes else () for d, r in routed]

    return Today(Routing(*map(renumbered, routing)))


def _in_service(problem: Problem) -> tuple[Problem, list[int]]:
    """The problem with only today's links, all kept and nothing to order; and their positions."""
    kept = list(problem.standing_links)
    place = {index: at for at, index in enumerate(kept)}

    def listed(routes: tuple[Route, ...]) -> tuple[Route, ...]:
        return tuple(tuple(map(place.__getitem__, r)) for r in routes if place.keys() >= set(r))

    links = tuple(
        replace(
            link,
            tariff=_NOTHING_NEW,
            quotes=(),
            latency=link_latency(problem, link) if link.has_latency else None,
            existing=tuple(replace(held, keep=True) for held in link.existing),
        )
        for link in map(problem.links.__getitem__, kept)
    )
    demands = tuple(replace(d, routes=listed(d.routes)) if d.routes else d for d in problem.demands)
    today = replace(problem, links=links, demands=demands, only_carriers=(), without_carriers=())
    return today, kept


def _check_listed_routes(problem: Problem, today: Problem) -> None:
    for demand, now in zip(problem.demands, today.demands, strict=True):
        if demand.volume and demand.routes and not now.routes:
            reason = f"{problem.describe(demand)} has no allowed route that is in service"
            raise NoDesignError(reason, proved=True)


def _least_lacking(today: Problem, routing: Routing) -> Routing:
    """Search briefly for a routing that fits, or else comes nearest."""
    sharing = scheme_of(today).sized_by_failures
    search = Annealer(today, routing, (1, 0), given=[routing], sharing=sharing)
    least = _lacking(today, routing)
    for left in range(_TRIES, 0, -1):
        search.advance(_WORK_PER_TRY, _WORK_PER_TRY * left)
        if best := search.best_routing():
            return best
        tried = search.present_routing()
        if (lacking := _lacking(today, tried)) < least:
            routing, least = tried, lacking
    return routing


def _refitted(today: Problem, routing: Routing) -> Routing:
    """That search knows only the peaks, so go on with the samples themselves."""
    network = Network(today, CostTable(today, today.traffic), range(len(today.links)))
    search = Refitting(network, all_series(today), routing, Parameters(), Random(1))
    for left in range(_TRIES, 0, -1):
        search.advance(_WORK_PER_TRY, _WORK_PER_TRY * left)
        tried = (*search.news(), search.present_routing(), routing)
        if not overloads_of(today, routing := min(tried, key=partial(_lacking, today))):
            break
    return routing


def _lacking(today: Problem, routing: Routing) -> float:
    return sum(overload.lacking for overload in overloads_of(today, routing))


def _shortfall(today: Problem, overload: Overload) -> str:
    needs = f"{amount(overload.needs)} {today.unit}".rstrip()
    when = f" when {overload.failure.describe(today)} fails," if overload.failure else ""
    pair = today.pair(today.links[overload.link])
    return f"{pair} needs {needs}{when} and has {amount(overload.has)}"
