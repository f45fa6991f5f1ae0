"""An object that lives in another process, and is called by message.

This is a plain subprocess and not `multiprocessing`, which imports the caller's main module again
and so is unsafe from a script or notebook. A worker ends as soon as its input closes, which
happens however its parent dies.
"""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from typing import IO, Any

_BOOT = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    "from trunkline.core.running.worker import serve; serve()"
)
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# A process group of its own keeps Ctrl-C for the parent to handle.
OWN_GROUP: dict[str, Any] = {"creationflags": 0x200} if os.name == "nt" else {"process_group": 0}


class WorkerDied(Exception):
    """The worker's process ended before it answered."""


class Worker:
    """Builds `factory(*args)` in a new process. Each `send` gets one reply, in order.

    An exception raised there, by the factory too, is raised again by `receive`.
    """

    def __init__(self, factory: Callable[..., object], *args: object) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _BOOT],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | _ONE_THREAD,
            **OWN_GROUP,
        )
        self._requests: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._replies: queue.SimpleQueue[tuple[Any, BaseException | None]] = queue.SimpleQueue()
        self._requests.put(pickle.dumps(sys.path))
        self._requests.put(pickle.dumps((factory, args)))
        threading.Thread(target=self._write, args=(self._process.stdin,), daemon=True).start()
        threading.Thread(target=self._read, args=(self._process.stdout,), daemon=True).start()

    def send(self, method: str, *args: object) -> None:
        """Ask for a method call, without waiting."""
        self._requests.put(pickle.dumps((method, args)))

    def receive(self, timeout: float | None = None) -> Any:
        """The next reply. Raises TimeoutError if it is not there in time, or WorkerDied."""
        try:
            value, error = self._replies.get(timeout=None if timeout is None else max(timeout, 0))
        except queue.Empty:
            raise TimeoutError from None
        if isinstance(error, WorkerDied):
            self._replies.put((None, error))
        if error:
            raise error
        return value

    def close(self) -> None:
        """End the process at once."""
        self._process.kill()
        self._requests.put(None)
        self._process.wait()

    def _write(self, pipe: IO[bytes]) -> None:
        with contextlib.suppress(OSError), pipe:
            while (request := self._requests.get()) is not None:
                pipe.write(request)
                pipe.flush()

    def _read(self, pipe: IO[bytes]) -> None:
        try:
            with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError), pipe:
                while True:
                    self._replies.put(pickle.load(pipe))
        finally:
            self._replies.put((None, WorkerDied("a worker process ended unexpectedly")))


class InProcess:
    """Stands in for a Worker when no process can be had. Calls run inside `receive`."""

    def __init__(self, factory: Callable[..., object], *args: object) -> None:
        self._target = factory(*args)
        self._calls: list[tuple[str, tuple[object, ...]]] = []

    def send(self, method: str, *args: object) -> None:
        """Queue a method call."""
        self._calls.append((method, args))

    def receive(self, timeout: float | None = None) -> Any:
        """Make the next call, however long it takes."""
        method, args = self._calls.pop(0)
        return getattr(self._target, method)(*args)

    def close(self) -> None:
        """There is no process to end."""


def serve() -> None:
    """The worker's side: answer calls until the parent goes away."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # a library that prints must not corrupt the replies
    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests,), daemon=True).start()
    factory, factory_args = requests.get()
    target = None
    while True:
        method, args = requests.get()
        try:
            target = factory(*factory_args) if target is None else target
            reply = pickle.dumps((getattr(target, method)(*args), None))
        except Exception as error:
            error.add_note(traceback.format_exc())
            reply = pickle.dumps((None, error))
        replies.write(reply)
        replies.flush()


def _listen(requests: "queue.SimpleQueue[Any]") -> None:
    try:
        while True:
            requests.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)
