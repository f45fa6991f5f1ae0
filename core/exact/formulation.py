"""A problem as a programme: a count for each link and offer, and flows that must fit in them."""

from typing import Literal

import numpy as np

from trunkline.core.design import Design
from trunkline.core.errors import InputError, NoDesignError
from trunkline.core.exact.circuits import LinkCircuits
from trunkline.core.exact.divisible import DivisibleDemands
from trunkline.core.exact.hazards import possible_failures
from trunkline.core.exact.network import Network
from trunkline.core.exact.programme import Programme
from trunkline.core.exact.whole import WholeDemands
from trunkline.core.problem import Problem
from trunkline.core.routing.feasibility import Routing, first_routes
from trunkline.core.routing.restrictions import is_restricted
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.routing.ways import ways_of
from trunkline.core.support.arrays import Floats

MOST_COLUMNS = 3_000_000

Kind = Literal["full", "small", "export"]
"""The *full* programme has a flow for each demand. The *small* one merges them by source and lets
them split, so where the problem does not, it gives only a bound. The one to *export* is the
shortest to state that has the problem's optimum."""


def column_count(problem: Problem, kind: Kind = "export") -> int:
    """About how many columns the programme has."""
    demands = [demand for demand in problem.demands if demand.volume]
    flows, scheme = len(demands), scheme_of(problem)
    if kind == "small" or (kind == "export" and scheme.splits):
        flows = min(flows, len({demand.a for demand in demands}) + sum(map(is_restricted, demands)))
    elif scheme.sized_by_failures:
        flows *= 2 + len(possible_failures(problem))
    return 2 * len(problem.links) * flows


def routes_if_found(problem: Problem) -> Routing | None:
    """The first routes, or None if finding them takes a programme. Raises if there are none."""
    try:
        return first_routes(problem)
    except NoDesignError as error:
        if error.proved:
            raise
        return None


class Formulation:
    """Builds `programme`, and translates between its columns and designs.

    docs/internals/programme.md names the columns and rows.
    """

    def __init__(self, problem: Problem, kind: Kind = "export") -> None:
        if (columns := column_count(problem, kind)) > MOST_COLUMNS:
            raise InputError(
                f"the integer programme would have {columns:,} variables; "
                f"the limit is {MOST_COLUMNS:,}"
            )
        self.problem, self.kind = problem, kind
        self.programme = programme = Programme()
        network, tight = Network(problem), kind != "export"
        self.links = [LinkCircuits(problem, i, programme, tight) for i in range(len(problem.links))]
        self.first_flow = len(programme.names)  # the columns before it are the links'
        self.demands: WholeDemands | DivisibleDemands
        if not scheme_of(problem).splits and kind != "small":
            self.demands = WholeDemands(network, programme, self.links, tight)
        else:
            self.demands = DivisibleDemands(network, programme, self.links, merged=kind != "full")
        for index, link in enumerate(self.links):
            for way in ("", "r") if ways_of(problem).duplex else ("",):
                link.require_fit(
                    f"fit_{link.name}{way}", self.demands.loads[index, way], link.share
                )

    def encode(self, design: Design) -> Floats:
        """The columns' values for a design."""
        values = np.zeros(len(self.programme.names))
        for index, lease in design.leases.items():
            self.links[index].encode(lease, values)
        self.demands.encode(design, values)
        return values
