"""The bound alone, in this process: what it has proved after so many seconds of processor time.

A problem is a file or folder, or a kind of `wans` with its sites and seed, such as mesh:30:1.
"""

import argparse
import importlib
import math
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from wans import wan

from trunkline.core import Problem, load
from trunkline.core.auto.engine import BOUND_KERNEL
from trunkline.core.bounds.branching import BoundSearch
from trunkline.core.bounds.parameters import BoundParameters

USUAL = ("mesh:16:1", "mesh:30:1", "mesh:60:1", "branches:60:1", "branches:200:1", "renewal:60:1")
SHARES = (0.125, 0.25, 0.5, 1.0)  # of the time, after which the bound is shown


def problem_named(name: str, backup: str) -> Problem:
    """With every demand protected in this way, unless that is `none`."""
    kind, *numbers = name.split(":")
    problem = load(name) if Path(name).exists() else wan(kind, *map(int, numbers))
    return problem if backup == "none" else replace(problem.with_protection(), backup=backup)


def bounds(search: BoundSearch, seconds: float) -> Iterator[float]:
    """The bound at each share of the time. It knows no design, so it bans no level."""
    began = time.process_time()
    for share in SHARES:
        while time.process_time() - began < share * seconds and not search.finished:
            search.advance(math.inf)
        yield search.bound


def main() -> None:
    """Print a Markdown table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", default=USUAL)
    parser.add_argument("--seconds", type=float, default=8)
    parser.add_argument("--backups", default="none,shared,dedicated")
    parser.add_argument("--engine", choices=("python", "numba"), default="numba")
    parser.add_argument("--vary", nargs="*", default=(), metavar="steps.momentum=0.7")
    arguments = parser.parse_args()
    pairs = (each.split("=") for each in arguments.vary)
    changes = {name: int(text) if text.isdigit() else float(text) for name, text in pairs}
    parameters = BoundParameters().varied(changes)
    times = " | ".join(f"{share * arguments.seconds:g} s" for share in SHARES)
    print(f"| problem | backups | {times} |\n|---|---|" + "--:|" * len(SHARES))
    for name in arguments.problems:
        for backup in arguments.backups.split(","):
            search = BoundSearch(problem_named(name, backup), parameters)
            if arguments.engine == "numba":
                search.use_compiled(importlib.import_module(BOUND_KERNEL))
            cells = " | ".join(f"{bound:.0f}" for bound in bounds(search, arguments.seconds))
            print(f"| {Path(name).name} | {backup} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
