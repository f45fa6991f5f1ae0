"""Standard output and error that never stop a command, whatever becomes of them."""

import contextlib
import io
import os
import sys
from collections.abc import Iterator
from typing import Any, TextIO


class SteadyStream:
    """Drops what cannot be written. `fault` says why, unless it is only that the reader left."""

    def __init__(self, stream: TextIO | None) -> None:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
        self.was_closed = stream is None
        self.fault = ""
        self._stream = stream or io.StringIO()
        self._is_terminal = self._stream.isatty()  # it no longer says so after a hang-up

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        try:
            self._stream.write(text)
        except OSError as error:
            self._give_up(error)
        return len(text)

    def flush(self) -> None:
        try:
            self._stream.flush()
        except OSError as error:
            self._give_up(error)

    def _give_up(self, error: OSError) -> None:
        if not (self._is_terminal or isinstance(error, BrokenPipeError)):
            self.fault = error.strerror or str(error)
        # What is still in the buffer would fail again as Python exits, and change the status.
        with contextlib.suppress(OSError), open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), self._stream.fileno())


@contextlib.contextmanager
def steady_streams() -> Iterator[SteadyStream]:
    """Put steady streams in place of both standard ones. Gives the standard output."""
    # The next file to be opened would take a closed stream's number, and what libraries print.
    while (spare := os.open(os.devnull, os.O_RDWR)) <= 2:
        pass
    os.close(spare)
    out, err = SteadyStream(sys.stdout), SteadyStream(sys.stderr)
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            yield out
        finally:
            out.flush()
            err.flush()
