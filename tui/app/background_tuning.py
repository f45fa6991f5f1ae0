"""A tuning in a process of its own, so that it never competes with the keyboard."""

from typing import NamedTuple

from trunkline.core.problem import Problem
from trunkline.core.tuning.result import Tuning, TuningProgress
from trunkline.core.tuning.run import Tuner
from trunkline.tui.app.background_run import Remote, give_way


class Wishes(NamedTuple):
    """What the user asks of a tuning, as `Tuner` takes it."""

    changes: int | None = None
    protect: bool = False
    time_limit: float | None = None


class _Host:
    def __init__(self, problem: Problem, wishes: Wishes) -> None:
        give_way()
        self._tuner = Tuner(problem, **wishes._asdict())

    def advance(self) -> TuningProgress | None:
        return next(self._tuner, None)

    def result(self) -> Tuning:
        with self._tuner:
            return self._tuner.result()


class TunerLink(Remote):
    """The app's side."""

    def __init__(self, problem: Problem, wishes: Wishes) -> None:
        super().__init__(_Host, problem, wishes)

    async def advance(self) -> TuningProgress | None:
        """Let it work for a moment. None if it has ended."""
        progress: TuningProgress | None = await self.call("advance")
        return progress

    async def result(self) -> Tuning:
        """End it, with the best so far."""
        tuning: Tuning = await self.call("result")
        return tuning
