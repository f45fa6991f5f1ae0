"""Random numbers for kernels, which are the same on both engines."""

from typing import Protocol

SEED = 0
"""Its place in a kernel's tally. It is a whole number from 1 to `SEEDS`."""

SEEDS = 2147483646


class Seeded(Protocol):
    """The state of any kernel."""

    @property
    def tally(self) -> list[int]: ...


def uniform(st: Seeded) -> float:
    """A number strictly between 0 and 1 (Park and Miller)."""
    st.tally[SEED] = seed = st.tally[SEED] * 48271 % 2147483647
    return seed / 2147483647


def below(st: Seeded, limit: int) -> int:
    """A whole number from 0 to `limit` - 1."""
    return int(uniform(st) * limit)
