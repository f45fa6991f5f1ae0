"""A link's part of the programme: a count for each of its offers, and the rows that they meet."""

import math
from collections import Counter
from typing import NamedTuple

from trunkline.core.design import Lease
from trunkline.core.exact.programme import Programme, Terms, times
from trunkline.core.pricing.builtin import thesis_parts
from trunkline.core.pricing.mixes import cheapest_offers
from trunkline.core.pricing.offers import (
    Offer,
    Offers,
    failure_cap,
    listed_offer,
    most_capacity,
    offers_on,
    utilisation_cap,
)
from trunkline.core.pricing.staircase import SLACK
from trunkline.core.problem import Problem
from trunkline.core.support.arrays import Floats


class Count(NamedTuple):
    """The column that counts an offer's circuits, above the least that it must have."""

    column: int
    offer: Offer


class LinkCircuits:
    """The columns of one link. Its capacity is `free`, plus that of its `counts`.

    If `tight`, counts that a cheapest mix never reaches are ruled out. In a same-speed bundle a
    binary chooses each speed. It is also the count for the circuits of that speed that must stay.
    """

    def __init__(self, problem: Problem, index: int, programme: Programme, tight: bool) -> None:
        self._problem, self._programme, self.name = problem, programme, str(index + 1)
        self.link = link = problem.links[index]
        self.share, self.failure_share = utilisation_cap(problem, link), failure_cap(problem, link)
        self.most = most_capacity(problem, link)
        self._enough = max(problem.traffic / self.share, link.min_capacity)
        self._slack = SLACK if self._enough < 0.01 else 0.0  # else a solver's tolerance covers it
        self._fits: list[tuple[Terms, float]] = [([], 1.0)]
        self._forbidden: set[tuple[float, ...]] = set()
        offered = offers_on(problem, link)
        mixes_listed = not offered.same_speed and any(offer.is_listed for offer in offered.items)
        self._parts = thesis_parts(link.tariff) if mixes_listed else {}
        offers, one_of = self._counted(offered)
        has_choice = offered.same_speed and len(offered.by_speed()) > 1
        held = 0.0 if has_choice else sum(offer.least * offer.capacity for offer in offers)
        self.free = link.installed + held
        paid = sum(offer.least * offer.cost for offer in offers)
        self._least = [(offer.source, offer.least) for offer in offers]
        programme.offset += link.installed_cost + offered.fees + paid
        self.counts: list[Count] = []
        for number, offer in enumerate(offers, 1):
            rivals = [o for o in offers if not has_choice or o.speed == offer.speed]
            most = min(
                offer.most - offer.least, _worth_having(offer, rivals) if tight else math.inf
            )
            if most:
                most = most if self._parts else min(most, math.ceil(self._enough / offer.capacity))
                column = programme.column(f"y_{self.name}_{number}", offer.cost, most)
                self.counts.append(Count(column, offer))
        alone = (column for column, offer in self.counts if offer in one_of)
        programme.require(f"one_{self.name}", times(1.0, alone), "<=", 1)
        self._speeds: dict[float, int] = {}
        if has_choice:
            self._choose_one_speed(offers)
        self.setup: int | None = None
        if (lacking := link.min_capacity - self.free - self._slack) > SLACK:
            programme.require(f"least_{self.name}", self.shares_of(lacking), ">=", 1)
        if offered.opening:
            self.setup = programme.column(f"z_{self.name}", offered.opening)
        else:
            programme.offset += link.setup_cost

    def _counted(self, offered: Offers) -> tuple[list[Offer], set[Offer]]:
        """The offers to count, and those of which the link may have only one."""
        offers = [offer for offer in offered.items if not offer.is_listed]
        if offered.opening:  # what keeping them saves is in the opening, so they come free with it
            offers = [o._replace(least=0, cost=0.0) if o.least else o for o in offers]
        if self._parts:  # five counts say what 119 binaries would
            listed = [
                listed_offer(self._problem, self.link, part)._replace(most=most)
                for part, most in self._parts.items()
            ]
            return offers + listed, {offer for offer in listed if offer.most == 1}
        listed = list(dict.fromkeys(offer for offer in offered.items if offer.is_listed))
        return offers + listed, set(filter(offered.is_one_of, listed))

    def _choose_one_speed(self, offers: list[Offer]) -> None:
        programme = self._programme
        for number, speed in enumerate(dict.fromkeys(offer.speed for offer in offers), 1):
            self._speeds[speed] = programme.column(f"speed_{self.name}_{number}", 0.0)
        programme.require(f"speeds_{self.name}", times(1.0, self._speeds.values()), "<=", 1)
        for y, offer in self.counts:
            terms = [(y, 1.0), (self._speeds[offer.speed], -programme.upper[y])]
            programme.require(f"same_{programme.names[y][2:]}", terms, "<=", 0)
        for speed, column in self._speeds.items():
            if staying := [offer for offer in offers if offer.least and offer.speed == speed]:
                held = sum(offer.least * offer.capacity for offer in staying)
                self.counts.append(Count(column, staying[0]._replace(capacity=held, cost=0.0)))

    def shares_of(self, need: float) -> Terms:
        """The share of `need` that one circuit of each count meets."""
        return [(column, min(1.0, offer.capacity / need)) for column, offer in self.counts]

    def require_fit(self, name: str, load: Terms, share: float) -> None:
        """The load takes at most this share of the capacity."""
        leased = [(y, -share * min(offer.capacity, self._enough)) for y, offer in self.counts]
        self._programme.require(name, load + leased, "<=", share * (self.free + self._slack))
        self._fits.append((load, share))

    def require_use(self, name: str, using: Terms, need: float, *, whole: bool = True) -> None:
        """Traffic that alone takes `need` of capacity has circuits enough for itself.

        `using` sums to the share of that traffic that is on the link. The load's row says this
        only weakly, since a sliver of a large circuit satisfies it.
        """
        held = self.free + self._slack
        if (lacking := need - held) > SLACK:
            leased = [(column, -share) for column, share in self.shares_of(lacking)]
            scale, free = (1.0, 0.0) if whole else (need / lacking, held / lacking)
            terms = [(column, factor * scale) for column, factor in using] + leased
            self._programme.require(f"use_{name}", terms, "<=", free)
        if self.setup is not None:
            self._programme.require(f"setup_{name}", [*using, (self.setup, -1.0)], "<=", 0)

    def require_setup(self) -> None:
        """Any circuit needs the setup."""
        if self.setup is None:
            return
        for y, _ in self.counts:
            terms = [(y, 1.0), (self.setup, -self._programme.upper[y])]
            self._programme.require(f"open_{self._programme.names[y][2:]}", terms, "<=", 0)

    def forbid_overload(self, values: Floats) -> None:
        """If whole demands fit in `values` only by a solver's tolerance, add a row against it.

        The row says that with those demands together the link costs what their load does. Its
        coefficients are costs, so it does not turn on the last digits of the load.
        """
        capacity = self.free + sum(round(values[y]) * offer.capacity for y, offer in self.counts)
        for load, share in self._fits:
            on = {column: volume for column, volume in load if values[column] > 0.5}
            need = max(math.fsum(on.values()) / share, self.link.min_capacity)
            if need <= capacity + SLACK or (need, *on) in self._forbidden:
                continue
            name, terms = f"over_{len(self._programme.rows)}", times(-1.0, on)
            taken = cheapest_offers(self._problem, self.link, need)
            if taken is not None:
                cost = sum((count - offer.least) * offer.cost for offer, count in taken)
                if cost <= sum(round(values[y]) * o.cost for y, o in self.counts) * (1 + 1e-9):
                    continue
                terms += [(y, min(1.0, offer.cost / cost)) for y, offer in self.counts]
            self._forbidden.add((need, *on))
            self._programme.require(name, terms, ">=", 1 - len(on), fine=True)

    def encode(self, lease: Lease, values: Floats) -> None:
        """Write the lease's circuits into `values`."""
        left: Counter[object] = Counter()
        for offer, count in lease.taken:
            for part, each in offer.parts(self.link.distance) if self._parts else ((offer, 1),):
                left[part.source] += count * each
        for source, least in self._least:
            left[source] -= least
        for column, offer in self.counts:
            values[column] = count = int(min(left[offer.source], self._programme.upper[column]))
            left[offer.source] -= count
        if self._speeds:
            self._encode_speed(lease, values)
        if self.setup is not None:
            values[self.setup] = bool(lease.worst_load or lease.capacity)

    def _encode_speed(self, lease: Lease, values: Floats) -> None:
        """The speed that holds most is the one in use."""
        held = dict.fromkeys(self._speeds, 0.0)
        for offer, count in lease.taken:
            held[offer.speed] += count * offer.capacity
        chosen = max(held, key=held.__getitem__)
        for speed, column in self._speeds.items():
            values[column] = speed == chosen
        for column, offer in self.counts:
            if column not in self._speeds.values() and offer.speed != chosen:
                values[column] = 0


def _worth_having(offer: Offer, offers: list[Offer]) -> float:
    """The most of `offer` in a cheapest mix: one more could be swapped for a cheaper circuit."""
    most = math.inf
    for other in offers if offer.cost > 0 else ():
        dearer = math.floor(min(other.cost / offer.cost * (1 + 1e-9), 1e18)) + 1
        if other.most == math.inf and dearer * offer.capacity <= other.capacity:
            most = min(most, dearer - 1)
    return most
