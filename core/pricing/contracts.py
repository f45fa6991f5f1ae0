"""What contracts add to prices: which of them are on offer, the fee for leaving, and ports."""

import math
from typing import NamedTuple

import numpy as np

from trunkline.core.problem import Link, Problem
from trunkline.core.support.arrays import Ints
from trunkline.core.support.dates import months_between
from trunkline.core.tariff import Circuit, InService, Port

Ends = tuple[tuple[Port, ...], ...]
"""For each end of a link that has ports, the rows that apply there, most specific first."""


class PortCharges(NamedTuple):
    """What the ports at both ends of one circuit cost."""

    monthly: float = 0.0
    one_off: float = 0.0


def ports_at_ends(problem: Problem, link: Link) -> Ends:
    """The rows that price the link's ports."""
    return (problem.ports_at[link.a], problem.ports_at[link.b]) if problem.ports else ()


def port_charges(ends: Ends, capacity: float) -> PortCharges:
    """The ports of one circuit."""
    monthly = one_off = 0.0
    for rows in ends:
        for port in rows:
            if port.capacity is None or math.isclose(port.capacity, capacity):
                monthly, one_off = monthly + port.monthly, one_off + port.one_off
                break
    return PortCharges(monthly, one_off)


def listed_port_charges(ends: Ends, circuit: Circuit) -> PortCharges:
    """The ports of a line of the price list. Each circuit of a bundle has its own."""
    if not (ends and circuit.parts):
        return port_charges(ends, circuit.capacity)
    each = [(port_charges(ends, part.capacity), count) for part, count in circuit.parts]
    return PortCharges(sum(n * c.monthly for c, n in each), sum(n * c.one_off for c, n in each))


def end_kinds(problem: Problem) -> Ints:
    """A number for each link, which is the same where the sites at its ends do alike to prices."""
    kinds: dict[object, int] = {}
    prices = ([(p.capacity, p.monthly, p.one_off) for p in rows] for rows in problem.ports_at)
    keys = ((site.network, *rows) for site, rows in zip(problem.sites, prices, strict=True))
    kind = np.array([kinds.setdefault(key, len(kinds)) for key in keys], dtype=np.int64)
    a, b = (kind[end] for end in problem.ends)
    return np.asarray(np.minimum(a, b) * len(kinds) + np.maximum(a, b))


def months_left(problem: Problem, held: InService) -> float | None:
    """Until the contract ends; None if that is not known."""
    if held.months_left is None and held.ends and problem.today:
        return months_between(problem.today, held.ends)
    return held.months_left


def exit_fee(problem: Problem, held: InService, month: float = 0.0) -> float:
    """What cancelling one circuit costs, so many months from today."""
    left = months_left(problem, held)
    if left is not None and left <= month:
        return 0.0
    if held.cancel_fee or left is None:
        return held.cancel_fee
    share = problem.cancel_share if held.cancel_share is None else held.cancel_share
    return share * held.monthly * (left - month)
