"""The words for why one demand cannot be carried, or protected."""

from trunkline.core.errors import NoDesignError
from trunkline.core.problem import Demand, Problem, Route
from trunkline.core.routing.paths import Graph, RoutesTo
from trunkline.core.routing.rules import (
    allowed_links,
    over_latency,
    path_fault,
    route_latency,
    shared_hazard,
)
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.support.arrays import Floats
from trunkline.core.support.text import amount

CANDIDATES = "candidate links"
_SOMETHING = "a quote, a list price for its length or a circuit in service"


class Refusals:
    """Makes the errors. `most` is each link's largest load, and `links_are` what to call them."""

    def __init__(self, problem: Problem, most: Floats, links_are: str) -> None:
        self._problem, self._most, self._links_are = problem, most, links_are
        self._least_part = scheme_of(problem).least_part

    def apart(self, demand: Demand) -> NoDesignError:
        """No route keeps the rules. What is wrong with the plainest one names the rule."""
        problem = self._problem
        routes = RoutesTo(Graph(problem), demand.b).routes_from(demand.a, len(problem.sites))
        if route := next(routes, ()):
            free = Demand(demand.id, demand.a, demand.b, demand.volume)
            fault = path_fault(problem, free, route, backup=False)
            return self._uncarried(demand, f"no route keeps the rules, and its shortest {fault}")
        return self._uncarried(demand, f"no {self._links_are} join its sites")

    def too_large(self, demand: Demand) -> NoDesignError:
        """Some routes have circuits all the way, but too few."""
        size = amount(self._least_part(demand))
        return self._uncarried(demand, f"its {size} is more than any one route can hold")

    def unpriced(self, demand: Demand, route: Route) -> NoDesignError:
        """Every route, such as this one, has a link with nothing on it at all."""
        problem, (a, b) = self._problem, self._problem.ends
        for site in (demand.a, demand.b):
            if not (self._most[(a == site) | (b == site)] > 0).any():
                name = problem.sites[site].name
                return self._uncarried(demand, f"no link of {name} has {_SOMETHING}")
        bare = problem.describe(problem.links[next(i for i in route if self._most[i] <= 0)])
        return self._uncarried(
            demand, f"each of its routes has a link without {_SOMETHING}, such as {bare}"
        )

    def too_long(self, demand: Demand, shortest: Route) -> NoDesignError:
        """Its route of fewest links has too many."""
        needs = f"needs {len(shortest)} links{self._that_hold(demand)}"
        return self._error(demand, f"{needs}, above its hop limit of {demand.max_hops}")

    def too_slow(self, demand: Demand, fastest: Route) -> NoDesignError:
        """Its fastest route takes too long."""
        within = f" of at most {demand.max_hops} links" if demand.max_hops else ""
        within += self._that_hold(demand)
        taken = over_latency(route_latency(self._problem, fastest), demand)
        return self._uncarried(demand, f"its fastest route{within} takes {taken}")

    def no_listed_route(self, demand: Demand, first: Route) -> NoDesignError:
        """None of its listed routes will do."""
        fault = path_fault(self._problem, demand, first, backup=False)
        reason = "has no allowed route within its size and limits"
        return self._error(demand, reason + (f": the first {fault}" if fault else ""))

    def no_listed_pair(self, demand: Demand, route: Route, backup: Route) -> NoDesignError:
        """No two of its listed routes, such as these, will do together."""
        shared = shared_hazard(self._problem, demand, route, backup)
        see = f"(see {shared.describe(self._problem)})" if shared else "and within its limits"
        return self._unprotected(demand, f"no two allowed routes are disjoint {see}")

    def all_cross(self, demand: Demand, weak: str) -> NoDesignError:
        """One failure, of what is named in `weak`, cuts every route."""
        return self._unprotected(demand, f"all its routes{self._that_hold(demand)} cross {weak}")

    def no_pair(self, demand: Demand, tried: int | None) -> NoDesignError:
        """No route leaves a backup. That is not proved if only so many were `tried`."""
        limits = [f"{demand.max_hops} links"] if demand.max_hops else []
        limits += [] if demand.max_latency is None else [f"{demand.max_latency:g} ms"]
        which = self._that_hold(demand) + (f" within {' and '.join(limits)}" if limits else "")
        which += f", of the {tried:,} tried," if tried else ""
        backup = f" of at most {demand.max_backup_hops} links" if demand.max_backup_hops else ""
        if self._problem.has_risks:
            backup += " that shares no risk group with it"
        return self._unprotected(demand, f"no route{which} leaves a backup{backup}", not tried)

    def _that_hold(self, demand: Demand) -> str:
        """Words for after "routes", if some links were passed over for their size."""
        is_short = allowed_links(self._problem) & (self._most < self._least_part(demand))
        return " that can hold it" if is_short.any() else ""

    def _uncarried(self, demand: Demand, why: str) -> NoDesignError:
        return self._error(demand, f"cannot be carried: {why}")

    def _unprotected(self, demand: Demand, why: str, proved: bool = True) -> NoDesignError:
        return self._error(demand, f"cannot be protected: {why}", proved)

    def _error(self, demand: Demand, reason: str, proved: bool = True) -> NoDesignError:
        return NoDesignError(f"{self._problem.describe(demand)} {reason}", proved)
