"""Noticing that the terminal has gone, or that the process is asked to end."""

import os
import select
import signal
import sys
import threading
import time
from collections.abc import Callable

_GRACE_SECONDS = 1.5


def on_hang_up(rescue: Callable[[], None], leave: Callable[[], object]) -> None:
    """On SIGHUP, SIGTERM or a lost terminal: call `rescue`, then `leave`, then exit regardless.

    Both run in a thread of their own, because after a dropped connection the app's loop may be
    stuck writing. The thread sleeps in poll(), which reports a hang-up even if no signal comes.
    """
    if sys.platform == "win32":
        return
    wake, alarm = os.pipe()
    for number in (signal.SIGHUP, signal.SIGTERM):
        signal.signal(number, lambda *_: os.write(alarm, b"!"))

    def watch() -> None:
        waiting = select.poll()
        waiting.register(wake, select.POLLIN)
        if sys.platform != "darwin":  # there, poll() does not work on terminals
            waiting.register(0, select.POLLHUP)
        events = dict(waiting.poll())
        try:
            rescue()
            if 0 not in events:
                leave()
                time.sleep(_GRACE_SECONDS)
        finally:
            os._exit(130)

    threading.Thread(target=watch, daemon=True).start()
