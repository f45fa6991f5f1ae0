"""Watching processes through /proc."""

import time
from pathlib import Path


def _stat(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    except OSError:
        return ["Z", "0"]


def descendants(pid):
    pids = [int(path.name) for path in Path("/proc").iterdir() if path.name.isdigit()]
    parents = {child: int(_stat(child)[1]) for child in pids if _stat(child)[0] != "Z"}
    found = {pid}
    while more := {child for child, parent in parents.items() if parent in found} - found:
        found |= more
    return found - {pid}


def wait_until_gone(pids, timeout=20):
    end = time.monotonic() + timeout
    while alive := [pid for pid in pids if _stat(pid)[0] != "Z"]:
        assert time.monotonic() < end, f"still running: {alive}"
        time.sleep(0.05)
