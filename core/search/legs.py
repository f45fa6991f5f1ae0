"""Between the problem's routes and the kernel's legs."""

from collections.abc import Sequence

import numpy as np

from trunkline.core.problem import Problem, Route
from trunkline.core.routing.feasibility import Routing
from trunkline.core.routing.ways import lanes_of, ways_of
from trunkline.core.search.kernel.data import Net, State


def legs_of(problem: Problem) -> list[tuple[int, bool]]:
    """Each leg's demand, and whether it is the backup."""
    return [
        (index, backup)
        for index, demand in enumerate(problem.demands)
        if demand.volume
        for backup in (False, True)[: 1 + demand.protect]
    ]


def kernel_route(problem: Problem, demand: int, route: Route) -> Route:
    """The route in the kernel's links, which are lanes where direction matters."""
    if ways_of(problem).pooled:
        return route
    return tuple(lanes_of(problem, problem.demands[demand], route))


def put_routes(problem: Problem, net: Net, state: State, routing: Routing) -> None:
    """Give each leg its route."""
    for leg, (demand, backup) in enumerate(legs_of(problem)):
        route = kernel_route(problem, demand, routing[backup][demand])
        state.length[leg] = len(route)
        state.route[leg * net.stride : leg * net.stride + len(route)] = route


def take_routes(
    problem: Problem, net: Net, links: Sequence[int], lengths: Sequence[int], others: Routing
) -> Routing:
    """The routes in one of the state's tables. Demands without traffic keep those in `others`."""
    if net.two_way or isinstance(links, np.ndarray):
        links = (np.asarray(links) // (1 + net.two_way)).tolist()
    routing = Routing(list(others.routes), list(others.backups))
    for leg, (demand, backup) in enumerate(legs_of(problem)):
        routing[backup][demand] = tuple(links[leg * net.stride : leg * net.stride + lengths[leg]])
    return routing
