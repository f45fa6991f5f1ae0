"""The real command in a real pseudo-terminal, with an emulator to read its screen."""

import fcntl
import os
import pty
import select
import struct
import subprocess
import sys
import termios
import time

import pyte

_START = (
    "import fcntl, sys, termios\n"
    "if sys.argv.pop(1): fcntl.ioctl(0, termios.TIOCSCTTY, 0)\n"
    "from trunkline.tui.cli import main; sys.exit(main())"
)


class Terminal:
    """Without `controlling`, closing the terminal sends the app no SIGHUP."""

    def __init__(self, *arguments, controlling=True, **environment):
        self.master, slave = pty.openpty()
        self.screen = pyte.Screen(80, 24)
        self.resize(80, 24)
        self._stream = pyte.ByteStream(self.screen)
        self.received = b""
        inherited = {
            k: v for k, v in os.environ.items() if k not in ("COLUMNS", "LINES", "COLORTERM")
        }
        self.process = subprocess.Popen(
            [sys.executable, "-c", _START, "yes" * controlling, *map(str, arguments)],
            stdin=slave,
            stdout=slave,
            stderr=slave,
            env=inherited | environment,
            start_new_session=True,
        )
        os.close(slave)

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.process.kill()
        self.process.wait()
        self.hang_up()

    def hang_up(self):
        if self.master is not None:
            os.close(self.master)
            self.master = None

    def resize(self, columns, rows):
        self.screen.resize(rows, columns)
        fcntl.ioctl(self.master, termios.TIOCSWINSZ, struct.pack("HHHH", rows, columns, 0, 0))

    def type(self, keys):
        os.write(self.master, keys.encode())

    def receive(self, timeout):
        """What arrives within `timeout`; it returns as soon as there is anything."""
        try:
            is_ready = select.select([self.master], [], [], timeout)[0]
            return os.read(self.master, 1 << 16) if is_ready else b""
        except OSError:
            return b""

    def show(self, data):
        self.received += data
        self._stream.feed(data)

    def read(self, timeout):
        """Receive, and show it."""
        self.show(data := self.receive(timeout))
        return data

    @property
    def text(self):
        return "\n".join(self.screen.display)

    def see(self, *texts, timeout=40):
        end = time.monotonic() + timeout
        while not all(map(self.text.__contains__, texts)):
            assert time.monotonic() < end, f"{texts} did not appear in:\n{self.text}"
            self.read(0.05)

    def settle(self, quiet=0.5):
        while self.read(quiet):
            pass

    def start_run(self, *signs):
        """Press Enter on each screen. By default they are those of the thesis's path."""
        for sign in signs or ("candidate link", "Routes per pair", "Improvement limit"):
            self.see(sign)
            self.type("\r")

    def wait(self):
        """The exit status."""
        end = time.monotonic() + 20
        while self.process.poll() is None and self.master is not None and time.monotonic() < end:
            self.read(0.05)
        return self.process.wait(10)
