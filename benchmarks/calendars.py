"""Calendars: the cost and the gap that auto reaches, and what that saves on deciding all at once.

With --data, a folder of reference problems (docs/internals/benchmarks.md), those in its
`wans/calendars.csv` are compared with their best known costs. Others are drawn afresh. Run nothing
else meanwhile.
"""

import argparse
import csv
import os
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from wans import wan

from trunkline.core import Problem, load, solve

DRAWN_SITES = (12, 30, 60)


def problems(data: Path | None, seed: int) -> Iterator[tuple[Problem, float | None]]:
    """Each problem, with its best known cost in three periods."""
    if data:
        with (data / "wans" / "calendars.csv").open() as file:
            for row in csv.DictReader(file):
                yield load(data / "wans" / row["problem"]), float(row["best_known"])
    for sites in DRAWN_SITES:
        yield wan("calendar", sites, seed), None


def main() -> None:
    """Print a line for each problem and count of periods."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--data", type=Path, default=os.environ.get("TRUNKLINE_BENCH_DATA"))
    parser.add_argument("--only", default="", help="the problems whose names end so")
    parser.add_argument("--periods", type=int, nargs="+", default=[3])
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--engine", choices=("python", "numba"), default="python")
    arguments = parser.parse_args()
    options = {"time_limit": arguments.seconds, "seed": arguments.seed, "engine": arguments.engine}
    print("problem         periods       cost     gap  to day one  to best known  seconds")
    for problem, known in problems(arguments.data, arguments.seed):
        for periods in arguments.periods if problem.name.endswith(arguments.only) else ():
            began = time.perf_counter()
            result = solve(replace(problem, periods=periods), **options)
            assert result.design.calendar
            saved, beaten = (
                f"{result.cost / other - 1:+.1%}" if other else "-"
                for other in (result.design.calendar.day_one, known)
            )
            print(
                f"{problem.name:15} {periods:7} {result.cost:10,.0f} {result.gap:7.1%} {saved:>11} "
                f"{beaten:>14} {time.perf_counter() - began:8.1f}",
                flush=True,
            )


if __name__ == "__main__":
    main()
