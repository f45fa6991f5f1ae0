"""What a demand's own rules leave of its routes, as the methods need to know it."""

from trunkline.core.problem import Demand, Problem, Route
from trunkline.core.routing.rules import path_fault


def has_limit(demand: Demand, *, backup: bool = False) -> bool:
    """Whether its working route, or its backup, has a limit on hops or latency."""
    if backup:
        return bool(demand.max_backup_hops)
    return bool(demand.max_hops) or demand.max_latency is not None


def is_restricted(demand: Demand) -> bool:
    """Whether its working route has a limit, or must be one of a list."""
    return bool(demand.routes) or has_limit(demand)


def allowed_routes(problem: Problem, demand: Demand, *, backup: bool = False) -> list[Route]:
    """Those of its listed routes that keep its other rules."""
    return [r for r in demand.routes if not path_fault(problem, demand, r, backup=backup)]
