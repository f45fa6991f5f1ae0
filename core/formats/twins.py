"""Files that list every link once each way."""

from collections import defaultdict, deque
from collections.abc import Hashable, Mapping, Sequence

Pair = tuple[int, int]


def twins_among(ends: Sequence[Pair], kinds: Sequence[Hashable] = ()) -> list[Pair]:
    """As `returns_among`, but only if every link is also listed the other way."""
    if not ends or ends[0][::-1] not in ends:
        return []
    twins = returns_among(ends, kinds)
    return twins if 2 * len(twins) == len(ends) else []


def returns_among(ends: Sequence[Pair], kinds: Sequence[Hashable] = ()) -> list[Pair]:
    """The positions of each link that is listed again the other way, and of that later twin.

    Among parallel links, those of one of the `kinds` go together first.
    """
    twins = _returns(ends, dict(enumerate(kinds)))
    paired = {index for twin in twins for index in twin}
    twins += _returns(ends, {index: None for index in range(len(ends)) if index not in paired})
    return sorted(twins)


def _returns(ends: Sequence[Pair], kinds: Mapping[int, Hashable]) -> list[Pair]:
    waiting: dict[tuple[int, int, Hashable], deque[int]] = defaultdict(deque)
    twins = []
    for index, kind in kinds.items():
        a, b = ends[index]
        if waiting[b, a, kind]:
            twins.append((waiting[b, a, kind].popleft(), index))
        else:
            waiting[a, b, kind].append(index)
    return sorted(twins)
