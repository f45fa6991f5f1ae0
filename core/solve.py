"""Running a method: as a stream of progress events, or in one call."""

from collections.abc import Generator
from dataclasses import replace
from typing import Any, Self

from trunkline.core.classic.method import run_classic
from trunkline.core.errors import NoDesignError
from trunkline.core.problem import Problem
from trunkline.core.record import Record
from trunkline.core.result import Progress, Result
from trunkline.core.settings import Settings


class Run:
    """A solve in progress. Iterate to make it work; between events it is paused.

    `start` is an earlier result to go on from. Use it in a `with` block, or call `close`, so that
    its worker processes end if you stop early.
    """

    def __init__(
        self, problem: Problem, settings: Settings | None = None, *, start: Result | None = None
    ) -> None:
        self.problem = problem
        self.settings = settings or Settings()
        self._record = Record()
        self._events = self._work(start)

    def _work(self, start: Result | None) -> Generator[Progress, None, None]:
        yield from run_classic(self.problem, self.settings, self._record)

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Progress:
        self._record.resume()
        try:
            return next(self._events)
        finally:
            self._record.pause()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def close(self) -> None:
        """Stop for good. `result` still works."""
        self._events.close()

    def result(self) -> Result:
        """The best so far, at any time. Raises NoDesignError if there is no design yet."""
        record = self._record
        reason = record.stop_reason or "stopped before the end"
        if record.design is None:
            raise NoDesignError(reason, proved=False)
        return Result(
            problem=self.problem,
            settings=self.settings,
            design=record.design,
            lower_bound=min(record.lower_bound, record.design.cost),
            bound_scope=record.bound_scope,
            seconds=record.seconds,
            stop_reason=reason,
            engine=record.engine,
            history=tuple(record.history),
            notes=tuple(record.notes),
        )


def solve(
    problem: Problem,
    settings: Settings | None = None,
    *,
    start: Result | None = None,
    **changes: Any,
) -> Result:
    """Solve `problem` to the end. Keywords, such as `time_limit=5`, are fields of Settings."""
    with Run(problem, replace(settings or Settings(), **changes), start=start) as run:
        for _ in run:
            pass
        return run.result()
