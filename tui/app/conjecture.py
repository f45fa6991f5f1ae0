"""Working out the figures on the conjecture's page, away from the keyboard."""

import asyncio
import contextlib
import importlib.util
import math
from collections.abc import Callable

from trunkline.core.classic.second_relaxation import second_bound
from trunkline.core.result import Result
from trunkline.core.running.worker import WorkerDied
from trunkline.core.settings import Method, Settings
from trunkline.tui.app.background_run import SolverLink
from trunkline.tui.app.method_pages import Findings


def _strongest_method() -> Method:
    """Only HiGHS proves the optimum. Auto closes in on it from both sides."""
    return "exact" if importlib.util.find_spec("highspy") else "auto"


async def find_out(result: Result, findings: Findings, changed: Callable[[], object]) -> None:
    """Fill in the second relaxation's bound, and then the optimum, telling of each change."""
    if findings.second_bound is None:
        findings.second_bound = await asyncio.to_thread(second_bound, result.problem)
        changed()
    settings = Settings(method=_strongest_method(), engine="python", workers=1)
    link = SolverLink(result.problem, settings, result, None)
    with contextlib.closing(link), contextlib.suppress(WorkerDied):  # what it had found still holds
        while not link.stop_reason:
            await link.advance(math.inf)
            findings.best = link.progress
            changed()
    findings.is_complete = True
    changed()
