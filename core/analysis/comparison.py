"""What changed between two results."""

from dataclasses import dataclass
from typing import Literal

from trunkline.core.design import Lease
from trunkline.core.result import Result

_NOTHING = Lease(0.0, 0.0, 0.0, ())


@dataclass(frozen=True)
class Change:
    """One link's leases before and after. `index` is its position in the later problem."""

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
        if (was.label, was.cost) != (now.label, now.cost):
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
    problem = result.problem
    seen: dict[frozenset[str], int] = {}
    found = {}
    for index, link in enumerate(problem.links):
        ends = frozenset((problem.sites[link.a].name, problem.sites[link.b].name))
        seen[ends] = seen.get(ends, 0) + 1
        lease = result.design.leases.get(index, _NOTHING)
        found[ends, seen[ends]] = (index, problem.pair(link), lease)
    return found
