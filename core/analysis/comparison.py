"""What changed between two results."""

import math
from dataclasses import dataclass, replace
from statistics import fmean
from typing import Literal

from trunkline.core.design import Design, Lease, period_designs
from trunkline.core.result import Result

_NOTHING = Lease(0.0, 0.0, 0.0, ())


@dataclass(frozen=True)
class Change:
    """One link's leases before and after. `index` is its position in the later problem.

    Of a calendar, a lease is that of the link's largest period, at its average cost a month.
    """

    kind: Literal["added", "dropped", "resized", "repriced"]
    pair: str
    index: int | None
    before: Lease
    after: Lease

    @property
    def cost(self) -> float:
        """What the change adds to the cost."""
        return self.after.cost - self.before.cost


def changes(before: Result, after: Result) -> list[Change]:
    """The links that differ, largest change of cost first. They sum to the difference in cost."""
    old, new = _by_key(before), _by_key(after)
    found = []
    for key in old | new:
        was, now = (side[key][2] if key in side else _NOTHING for side in (old, new))
        if was.label != now.label or not math.isclose(was.cost, now.cost, rel_tol=1e-12):
            pair = (new if key in new else old)[key][1]
            found.append(
                Change(_kind(was, now), pair, new[key][0] if key in new else None, was, now)
            )
    return sorted(found, key=lambda change: -abs(change.cost))


def _kind(was: Lease, now: Lease) -> Literal["added", "dropped", "resized", "repriced"]:
    if bool(was.capacity) != bool(now.capacity):
        return "dropped" if was.capacity else "added"
    return "repriced" if was.label == now.label else "resized"


def _by_key(result: Result) -> dict[tuple[frozenset[str], int], tuple[int, str, Lease]]:
    """Links are matched by their sites' names, since ids shift when a problem is edited."""
    problem, leases = result.problem, _over_the_term(result.design)
    seen: dict[frozenset[str], int] = {}
    found = {}
    for index, link in enumerate(problem.links):
        ends = frozenset((problem.sites[link.a].name, problem.sites[link.b].name))
        seen[ends] = seen.get(ends, 0) + 1
        found[ends, seen[ends]] = (index, problem.pair(link), leases.get(index, _NOTHING))
    return found


def _over_the_term(design: Design) -> dict[int, Lease]:
    if not design.calendar:
        return design.leases
    designs, found = period_designs(design), {}
    for index in {index for own in designs for index in own.leases}:
        leases = [own.leases.get(index, _NOTHING) for own in reversed(designs)]
        largest = max(leases, key=lambda lease: lease.capacity)
        found[index] = replace(largest, cost=fmean(lease.cost for lease in leases))
    return found
