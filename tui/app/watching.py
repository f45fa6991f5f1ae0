"""Long work on a thread, which tells a screen how far it is and ends when nobody waits for it."""

import time
from collections.abc import Callable
from typing import ParamSpec

from textual.worker import get_current_worker

_SECONDS_BETWEEN_NEWS = 0.2

News = ParamSpec("News")


class Overtaken(Exception):
    """The screen was left, or has asked for something else."""


def watcher(tell: Callable[News, object]) -> Callable[News, None]:
    """For a thread that the current worker awaits. Its screen is told now and then."""
    worker, due = get_current_worker(), 0.0

    def told(*news: News.args, **named: News.kwargs) -> None:
        if worker.is_running and not worker.is_cancelled:
            tell(*news, **named)

    def watch(*news: News.args, **named: News.kwargs) -> None:
        nonlocal due
        if worker.is_cancelled:
            raise Overtaken
        if time.monotonic() > due:
            due = time.monotonic() + _SECONDS_BETWEEN_NEWS
            worker.node.call_later(told, *news, **named)

    return watch
