"""The two plain path searches, for callers that say where a walk may go next.

A *place* is usually a site, and a *step* a link or a lane. `exits` gives the ways on from a place,
so all rules are the caller's. The hot loops have searches of their own.
"""

import heapq
import operator
from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Generic, TypeVar

Place = TypeVar("Place", bound=Hashable)
Step = TypeVar("Step")


class FewestSteps(Generic[Place, Step]):
    """Breadth first from `start`, until it meets `goal`. Of equal walks the first found is taken.

    `exits` gives each next place and the step to it. Whether a step is `usable` is asked only if
    it leads somewhere new, so a slow test belongs there.
    """

    def __init__(
        self,
        start: Place,
        exits: Callable[[Place], Iterable[tuple[Place, Step]]],
        goal: Place | None = None,
        usable: Callable[[Step], bool] = lambda _: True,
    ) -> None:
        came: dict[Place, tuple[Place, Step] | None] = {start: None}
        self._came, queue = came, deque([start])
        while queue:
            for after, step in exits(place := queue.popleft()):
                if after not in came and usable(step):
                    came[after] = place, step
                    if after == goal:
                        return
                    queue.append(after)

    def __contains__(self, place: Place) -> bool:
        return place in self._came

    def walk_to(self, place: Place) -> list[tuple[Place, Step]]:
        """Each step from the start, with the place that it leaves; none if it was not reached."""
        walk = []
        while last := self._came.get(place):
            walk.append(last)
            place = last[0]
        return walk[::-1]

    def steps_to(self, place: Place) -> tuple[Step, ...]:
        """Only the steps of that walk."""
        return tuple(step for _, step in self.walk_to(place))


def shortest_walks(
    start: int,
    exits: Callable[[int], Iterable[tuple[int, Step, float]]],
    *,
    first: float = 0.0,
    extend: Callable[[float, float], float] = operator.add,
) -> Iterator[tuple[int, float, tuple[Step, ...]]]:
    """Each site that can be reached, with its length and steps, nearest first (Dijkstra).

    `exits` gives each next site, the step to it and that step's length. A walk's length is `first`
    at the start, and `extend` must never lower it. Ties go to fewer steps, and then to lower ones.
    """
    settled: set[int] = set()
    heap: list[tuple[float, int, int, tuple[Step, ...]]] = [(first, 0, start, ())]
    while heap:
        length, count, site, steps = heapq.heappop(heap)
        if site in settled:
            continue
        settled.add(site)
        yield site, length, steps
        for after, step, more in exits(site):
            if after not in settled:
                heapq.heappush(heap, (extend(length, more), count + 1, after, (*steps, step)))
