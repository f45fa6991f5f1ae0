"""Random numbers that are the same on both engines."""

from trunkline.core.search.kernel.data import SEED, State


def uniform(st: State) -> float:
    """A number strictly between 0 and 1 (Park and Miller)."""
    st.tally[SEED] = seed = st.tally[SEED] * 48271 % 2147483647
    return seed / 2147483647


def below(st: State, limit: int) -> int:
    """A whole number from 0 to `limit` - 1."""
    return int(uniform(st) * limit)
