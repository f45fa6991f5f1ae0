"""Whether the circuits that a file puts on a link are on offer there, and what they cost."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple, TypeVar

from trunkline.core.design import Lease, Line
from trunkline.core.errors import InputError
from trunkline.core.pricing.offers import Offer, capacity_of, offers_on
from trunkline.core.pricing.staircase import SLACK
from trunkline.core.problem import Link, Problem
from trunkline.core.routing.capacity import capacity_needed
from trunkline.core.routing.loads import Load
from trunkline.core.support.text import plain

Key = TypeVar("Key")
_Taken = list[tuple[Offer, float]]


class ClaimedLink(NamedTuple):
    """One entry of a result's `links`. Its `figures` are named as a Lease's are."""

    figures: dict[str, float]
    capacity: float
    circuits: dict[str, int]
    lines: list[Line] | None = None


def close(a: float, b: float) -> bool:
    """Whether two figures are the same but for rounding."""
    return math.isclose(a, b, rel_tol=1e-7, abs_tol=1e-9)


def circuits_hold(problem: Problem, link: Link, lease: Lease, stated: ClaimedLink) -> bool:
    """Other circuits than the lease's will do if they are as cheap and large enough."""
    same_lines = stated.lines is None or tuple(stated.lines) == lease.lines
    if same_lines and stated.circuits == lease.counts:
        return close(stated.capacity, lease.capacity)
    if not all(
        isinstance(n, int | float) and n >= 0 and not n % 1 for n in stated.circuits.values()
    ):
        return False
    offers = _single_offers(problem, link)
    if stated.lines is None:
        taken = _share_out(offers, stated.circuits, lambda offer: offer.name)
    else:
        taken = _by_lines(offers, stated.lines, link)
    if taken is None or _totals((o.name, n) for o, n in taken) != +Counter(stated.circuits):
        return False
    capacity = link.installed + capacity_of(problem, taken)
    fits = capacity >= _need(problem, link, lease) - SLACK or close(capacity, lease.capacity)
    price, least = (sum(n * offer.cost for offer, n in each) for each in (taken, lease.taken))
    price += link.setup_cost * (bool(capacity) - bool(lease.capacity))
    return fits and close(capacity, stated.capacity) and close(price, least)


def _need(problem: Problem, link: Link, lease: Lease | None) -> float:
    load = Load(lease.load, lease.carried, lease.worst_load) if lease else Load()
    return max(capacity_needed(problem, link, load), link.min_capacity)


def _single_offers(problem: Problem, link: Link) -> list[Offer]:
    """The offers with bundles taken apart, as files list them."""
    offers = offers_on(problem, link).items
    parts = {part: None for o in offers if o.is_listed for part, _ in o.parts(link.distance)}
    return [o for o in offers if not o.is_listed] + [p._replace(most=math.inf) for p in parts]


def _totals(counts: Iterable[tuple[Key, float]]) -> Counter[Key]:
    totals: Counter[Key] = Counter()
    for key, count in counts:
        totals[key] += int(count)
    return +totals


def _share_out(
    offers: Iterable[Offer], counts: Mapping[Key, float], key: Callable[[Offer], Key]
) -> _Taken | None:
    """The cheapest way to take these counts of each kind of offer, or None if there is none."""
    left, taken = dict(counts), []
    for offer in (offers := sorted(offers, key=lambda offer: offer.cost)):
        left[key(offer)] = left.get(key(offer), 0) - offer.pinned
    for offer in offers:
        more = max(0.0, min(left[key(offer)], offer.most - offer.pinned))
        left[key(offer)] -= more
        taken.append((offer, offer.pinned + more))
    return None if any(left.values()) else taken


def _by_lines(offers: list[Offer], lines: list[Line], link: Link) -> _Taken | None:
    """The offers that the lines keep and order, if they also cancel exactly the rest.

    A file that gives no references or terms is not held to them, since they change no price.
    """
    is_labelled = any(line.reference or line.term for line in lines)

    def lines_of(taken: Iterable[tuple[Offer, float]]) -> tuple[Line, ...]:
        whole = tuple((offer, int(count)) for offer, count in taken)
        found = Lease(0.0, 0.0, 0.0, whole, link.distance).lines
        return found if is_labelled else tuple(replace(k, reference="", term=0.0) for k in found)

    def tally(each: Iterable[Line]) -> Counter[Line]:
        return _totals((replace(line, count=1), line.count) for line in each)

    if any(line.count < 0 for line in lines):
        return None
    kept = tally(line for line in lines if line.action != "cancel")
    taken = _share_out(offers, kept, lambda offer: lines_of([(offer, 1)])[0])
    return taken if taken is not None and tally(lines_of(taken)) == tally(lines) else None


def module_cost(
    problem: Problem,
    link: Link,
    lease: Lease | None,
    modules: list[tuple[float, float]],
    rounding: float,
) -> float:
    """The cost of a link with the modules that an SNDlib solution installs on it.

    The load may pass their capacity by as much as the `rounding` of the flows explains.
    """
    if not (lease or modules):
        return 0.0
    need, offers = _need(problem, link, lease), offers_on(problem, link)
    name = problem.describe(link)
    counts: dict[float, float] = {}
    for capacity, count in modules:
        counts[capacity] = counts.get(capacity, 0.0) + count
    listed = sum(capacity * count for capacity, count in counts.items())
    sizes = {offer.capacity for offer in offers.items}
    if counts.get(link.installed) and (
        _holds(listed + rounding, need) or link.installed not in sizes
    ):
        counts[link.installed] -= 1  # solutions list the installed capacity among the modules
    for capacity, count in counts.items():
        if count and (capacity not in sizes or not count.is_integer()):
            raise InputError(f"{name}: cannot lease {plain(count)} of capacity {plain(capacity)}")
    if offers.one_listed and sum(counts.values()) > 1 + sum(k.quantity for k in link.existing):
        raise InputError(f"{name}: has several modules, but may have only one")
    taken = _share_out(offers.items, counts, lambda offer: offer.capacity)
    if taken is None:
        raise InputError(f"{name}: has more modules than are on offer, or lacks one that is kept")
    capacity = link.installed + sum(size * count for size, count in counts.items())
    if not _holds(capacity + rounding * bool(capacity), need):
        is_load = lease and close(need, lease.load)
        what = f"{'load' if is_load else 'the needed'} {need:.10g}"
        raise InputError(f"{name}: {what} is above its capacity {plain(capacity)}")
    cost = link.installed_cost + link.unit_cost * (lease.carried if lease else 0.0) + offers.fees
    return cost + link.setup_cost * bool(capacity) + sum(n * offer.cost for offer, n in taken)


def _holds(capacity: float, need: float) -> bool:
    return need - SLACK <= capacity
