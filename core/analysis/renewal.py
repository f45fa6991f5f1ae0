"""A design against today's network: what to keep, cancel and order, and what that saves."""

import math
from dataclasses import KW_ONLY, dataclass, replace
from typing import Final, Literal, NamedTuple

from trunkline.core.analysis.over_time import in_period
from trunkline.core.calendar.actions import spend_between
from trunkline.core.design import Design, Lease, Line
from trunkline.core.errors import InputError
from trunkline.core.pricing.contracts import port_charges, ports_at_ends
from trunkline.core.problem import Link, Problem
from trunkline.core.result import Result
from trunkline.core.routing.metrics import capacity_today

ACTIONS: Final = ("keep", "cancel", "order")
BILL_FIGURES = ("today", "monthly", "one_off", "saving", "payback_months")
PORT_FIGURES = ("port_today", "port_monthly", "port_one_off")

Fate = Literal["kept", "changed", "new", "cancelled"]


@dataclass(frozen=True)
class Bill:
    """The money of a design. `today` is None where no circuit is in service.

    `monthly` is the new bill, and `one_off` is all charges for ordering and cancelling. All
    three include ports, whose parts of them are `port_today`, `port_monthly` and `port_one_off`.
    """

    today: float | None
    monthly: float
    one_off: float
    term_months: float
    _: KW_ONLY
    port_today: float = 0.0
    port_monthly: float = 0.0
    port_one_off: float = 0.0

    @property
    def saving(self) -> float | None:
        """What the monthly bill falls by; below 0 if it rises."""
        if self.today is None:
            return None
        return 0.0 if math.isclose(self.today, self.monthly) else self.today - self.monthly

    @property
    def payback_months(self) -> float | None:
        """How long the saving takes to repay the one-off cost. None if nothing is saved."""
        return self.one_off / self.saving if self.saving and self.saving > 0 else None

    @property
    def term_saving(self) -> float | None:
        """The saving over the whole term, less the one-off cost."""
        return None if self.saving is None else self.saving * self.term_months - self.one_off


class Step(NamedTuple):
    """One line of the plan, on the link at position `link`."""

    link: int
    line: Line


class Charge(NamedTuple):
    """What a link costs apart from its circuits: a price, paid `today` and `quantity` times."""

    name: str
    price: float
    today: float
    quantity: float


def is_renewal(problem: Problem) -> bool:
    """Whether any circuit is in service."""
    return any(problem.links[index].existing for index in problem.standing_links)


def bill_of(problem: Problem, design: Design) -> Bill:
    """Today's bill, the new bill and the one-off cost."""
    if design.calendar:
        raise InputError("a calendar has a bill for each period, and cannot be shown as one")
    leases = design.leases.values()
    today = math.fsum(_today(problem.links[i], lease) for i, lease in design.leases.items())
    port_today = math.fsum(ports_today(problem, problem.links[i]) for i in design.leases)
    return Bill(
        today + port_today if is_renewal(problem) else None,
        math.fsum(lease.monthly for lease in leases),
        math.fsum(lease.one_off for lease in leases),
        problem.term_months,
        port_today=port_today,
        port_monthly=math.fsum(lease.port_monthly for lease in leases),
        port_one_off=math.fsum(lease.port_one_off for lease in leases),
    )


def bill(result: Result, *, period: int | None = None) -> Bill:
    """Today's bill, the new bill, the one-off cost and the payback of a result.

    A calendar needs the position of a `period`. Today's bill is then the one before it.
    """
    found = bill_of(*in_period(result.problem, result.design, period))
    return replace(found, term_months=found.term_months / result.problem.periods)


def bill_for_the_term(result: Result) -> Bill:
    """As `bill`; of a calendar, the average monthly bill and the one-off cost of all periods."""
    if not (calendar := result.design.calendar):
        return bill(result)
    term = result.problem.term_months
    paid = spend_between(calendar, 0, term)
    return replace(
        bill_of(result.problem, calendar.periods[0].design),
        monthly=paid.monthly / term,
        one_off=paid.one_off,
        port_monthly=paid.port_monthly / term,
        port_one_off=paid.port_one_off,
    )


def _today(link: Link, lease: Lease) -> float:
    rent = sum(held.quantity * held.monthly for held in link.existing)
    return rent + sum(charge.today * charge.price for charge in charges_on(link, lease))


def ports_today(problem: Problem, link: Link) -> float:
    """What the ports of the link's circuits in service cost a month."""
    ends = ports_at_ends(problem, link)
    return sum(held.quantity * port_charges(ends, held.capacity).monthly for held in link.existing)


def charges_on(link: Link, lease: Lease) -> list[Charge]:
    """Today's routes are not known, so its charge for traffic is taken to be the design's."""
    charges = (
        Charge("(setup)", link.setup_cost, bool(capacity_today(link)), float(lease.capacity > 0)),
        Charge("(installed capacity)", link.installed_cost, 1.0, 1.0),
        Charge("(traffic carried)", link.unit_cost, lease.carried, lease.carried),
    )
    return [charge for charge in charges if charge.price and (charge.today or charge.quantity)]


def plan_steps(design: Design) -> list[Step]:
    """Every circuit to keep, then to cancel, then to order; each of those by carrier."""
    steps = [Step(index, line) for index, lease in design.leases.items() for line in lease.lines]
    return sorted(
        steps,
        key=lambda s: (ACTIONS.index(s.line.action), not s.line.carrier, s.line.carrier.casefold()),
    )


def link_fates(problem: Problem, design: Design) -> dict[int, Fate]:
    """What becomes of each link that has capacity today or in the design, for a map."""
    fates: dict[int, Fate] = {}
    for index, lease in design.leases.items():
        if not capacity_today(problem.links[index]):
            fates |= {index: "new"} if lease.capacity else {}
        elif not lease.capacity:
            fates[index] = "cancelled"
        else:
            fates[index] = "changed" if any(k.action != "keep" for k in lease.lines) else "kept"
    return fates
