"""Files that list every link once each way."""

from collections import defaultdict, deque
from collections.abc import Sequence

Pair = tuple[int, int]


def twins_among(ends: Sequence[Pair]) -> list[Pair]:
    """If every link is also listed the other way: the positions of each one and its later twin."""
    if not ends or ends[0][::-1] not in ends:
        return []
    twins = returns_among(ends)
    return twins if 2 * len(twins) == len(ends) else []


def returns_among(ends: Sequence[Pair]) -> list[Pair]:
    """The positions of each link that is listed again the other way, and of that later twin."""
    waiting: dict[Pair, deque[int]] = defaultdict(deque)
    twins = []
    for index, (a, b) in enumerate(ends):
        if waiting[b, a]:
            twins.append((waiting[b, a].popleft(), index))
        else:
            waiting[a, b].append(index)
    return sorted(twins)
