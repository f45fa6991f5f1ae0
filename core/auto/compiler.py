"""Filling numba's cache in a process of its own, so that the search loses nothing meanwhile."""

import contextlib
import importlib
import os
import subprocess
import sys
import threading

from trunkline.core.auto.engine import SEARCH_KERNEL
from trunkline.core.running.worker import OWN_GROUP

_BUSY = 75  # the exit status when another process is at the same work


class Compiler:
    """Takes only spare processor time, unless it is `urgent`.

    It ends with its parent, unless that calls `leave` first.
    """

    def __init__(self, kernel: str = SEARCH_KERNEL, *, urgent: bool) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, kernel, "0" if urgent else "19"],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            bufsize=0,
            **OWN_GROUP,
        )
        threading.Thread(target=self._process.wait, daemon=True).start()

    @property
    def has_ended(self) -> bool:
        """Whether it has filled the cache, or failed. A worker that then loads will say why."""
        return self._process.returncode not in (None, _BUSY)

    def leave(self) -> None:
        """Let it finish by itself."""
        assert self._process.stdin
        with contextlib.suppress(OSError):
            self._process.stdin.write(b"\n")

    def close(self) -> None:
        """End it, unless it has been left to finish."""
        assert self._process.stdin
        self._process.stdin.close()


def _end_with_parent() -> None:
    if not os.read(0, 1):
        os._exit(0)


def _compile(kernel: str, niceness: int) -> None:
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with open(__file__) as lock:
        if sys.platform != "win32":
            import fcntl

            os.nice(niceness)
            with contextlib.suppress(OSError):  # not every file system has locks
                try:
                    fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                except BlockingIOError:
                    sys.exit(_BUSY)
        importlib.import_module(kernel).compiled_kernel()


if __name__ == "__main__":
    _compile(sys.argv[1], int(sys.argv[2]))
