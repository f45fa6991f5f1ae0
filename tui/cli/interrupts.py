"""Ctrl-C, SIGTERM and a hang-up all stop a command in one way: by KeyboardInterrupt."""

import contextlib
import signal
import time
from collections.abc import Callable, Iterator

_SIGNALS = [number for number in signal.Signals if number.name in ("SIGINT", "SIGTERM", "SIGHUP")]
_ECHO_SECONDS = 1.0  # a hang-up comes from both the shell and the terminal; `timeout` sends two


def interruptible() -> contextlib.AbstractContextManager[None]:
    """A signal raises KeyboardInterrupt, unless it is only an echo of the last one."""
    deaf_until = 0.0

    def interrupt(*_: object) -> None:
        nonlocal deaf_until
        if time.monotonic() >= deaf_until:
            deaf_until = time.monotonic() + _ECHO_SECONDS
            raise KeyboardInterrupt

    return _handled_by(interrupt)


def uninterrupted() -> contextlib.AbstractContextManager[None]:
    """For saving: an impatient second Ctrl-C must not cost the result."""
    return _handled_by(signal.SIG_IGN)


@contextlib.contextmanager
def _handled_by(handler: Callable[..., None] | signal.Handlers) -> Iterator[None]:
    """A signal that is ignored already, as under `nohup`, stays so."""
    heeded = [number for number in _SIGNALS if signal.getsignal(number) != signal.SIG_IGN]
    before = {number: signal.signal(number, handler) for number in heeded}
    try:
        yield
    finally:
        for number, earlier in before.items():
            signal.signal(number, earlier)
