"""A solver's own time."""

import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

Try = TypeVar("Try")


class Clock:
    """Ticks only while the solver works, so that a pause costs it none of its limit."""

    def __init__(self) -> None:
        self._banked = 0.0
        self._since: float | None = None

    def resume(self) -> None:
        """Start the clock."""
        self._since = time.perf_counter()

    def pause(self) -> None:
        """Stop the clock."""
        self._banked, self._since = self.seconds, None

    @property
    def seconds(self) -> float:
        """Solver time so far."""
        return self._banked + (0.0 if self._since is None else time.perf_counter() - self._since)

    def in_time(self, tries: Iterable[Try], deadline: float) -> Iterator[Try]:
        """Stops before a try that would end late, if that takes as long as the last."""
        last = self.seconds
        for tried in tries:
            yield tried
            took, last = self.seconds - last, self.seconds
            if last + took >= deadline:
                return
