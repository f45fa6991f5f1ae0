"""Whether the circuits in service can carry the traffic within the rules, and if not, where not."""

from dataclasses import dataclass, replace

from trunkline.core.design import Design, capacity_needed, design_if_feasible
from trunkline.core.errors import NoDesignError
from trunkline.core.pricing.offers import most_capacity
from trunkline.core.pricing.staircase import SLACK
from trunkline.core.problem import Problem, Route
from trunkline.core.result import TODAY_CANNOT, TODAY_NOT_FOUND
from trunkline.core.routing.feasibility import Routing, first_routes, loads_of
from trunkline.core.routing.loads import has_shared_backups
from trunkline.core.running.record import Record
from trunkline.core.search.annealer import Annealer
from trunkline.core.support.text import amount
from trunkline.core.tariff import Tariff

_NOTHING_NEW = Tariff("in service", ())
_TRIES, _WORK_PER_TRY = 10, 100_000
_MOST_NAMED = 3


@dataclass(frozen=True)
class Today:
    """A `design` that needs no new circuit, or else the `shortfalls`, the worst first.

    Unless `proved`, they are those of the best routing that was found, and another may fit.
    """

    design: Design | None
    shortfalls: tuple[str, ...] = ()
    proved: bool = False

    @property
    def verdict(self) -> str:
        """Where the network falls short, in a sentence."""
        named, more = self.shortfalls[:_MOST_NAMED], len(self.shortfalls) - _MOST_NAMED
        places = "; ".join(named) + (f"; and {more} more links" if more > 0 else "")
        if self.proved:
            return f"{TODAY_CANNOT}: {places}."
        return f"{TODAY_NOT_FOUND}. In the best one tried, {places}."


def offer_today(problem: Problem, record: Record) -> None:
    """Keep today's network as a design, so that the plan is never dearer; or say why it is none."""
    if any(problem.links[index].existing for index in problem.standing_links):
        today = route_today(problem)
        record.offer(today.design)
        if today.design is None:
            record.notes.append(today.verdict)


def route_today(problem: Problem) -> Today:
    """Route the traffic on what is in service. The same problem always gives the same answer."""
    today, links = _in_service(problem)
    try:
        _check_listed_routes(problem, today)
        routing = first_routes(today)
    except NoDesignError as refusal:
        reason = refusal.reason.replace("no candidate links", "no circuits in service")
        return Today(None, (reason,), refusal.proved)
    if _lacking(today, routing):
        routing = _least_lacking(today, routing)
    if lacking := _lacking(today, routing):
        worst_first = sorted(lacking, key=lambda index: -lacking[index])
        return Today(None, tuple(_shortfall(today, index, lacking[index]) for index in worst_first))
    routes, backups = ([tuple(links[index] for index in r) for r in each] for each in routing)
    return Today(design_if_feasible(problem, routes, backups))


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
            existing=tuple(replace(held, keep=True) for held in link.existing),
        )
        for link in map(problem.links.__getitem__, kept)
    )
    demands = tuple(replace(d, routes=listed(d.routes)) if d.routes else d for d in problem.demands)
    return replace(problem, links=links, demands=demands), kept


def _check_listed_routes(problem: Problem, today: Problem) -> None:
    for demand, now in zip(problem.demands, today.demands, strict=True):
        if demand.volume and demand.routes and not now.routes:
            reason = f"{problem.describe(demand)} has no allowed route that is in service"
            raise NoDesignError(reason, proved=True)


def _least_lacking(today: Problem, routing: Routing) -> Routing:
    """Search briefly for a routing that fits, or else comes nearest."""
    sharing = has_shared_backups(today)
    search = Annealer(today, routing, (1, 0), given=[routing], sharing=sharing)
    least = sum(_lacking(today, routing).values())
    for left in range(_TRIES, 0, -1):
        search.advance(_WORK_PER_TRY, _WORK_PER_TRY * left)
        if best := search.best_routing():
            return best
        tried = search.present_routing()
        if (lacking := sum(_lacking(today, tried).values())) < least:
            routing, least = tried, lacking
    return routing


def _lacking(today: Problem, routing: Routing) -> dict[int, float]:
    """The capacity that each overloaded link lacks."""
    lacking = {
        index: capacity_needed(today, today.links[index], load)
        - most_capacity(today, today.links[index])
        for index, load in sorted(loads_of(today, routing).items())
    }
    return {index: more for index, more in lacking.items() if more > SLACK}


def _shortfall(today: Problem, index: int, lacking: float) -> str:
    link, unit = today.links[index], f" {today.unit}".rstrip()
    has = most_capacity(today, link)
    return f"{today.pair(link)} needs {amount(has + lacking)}{unit} and has {amount(has)}"
