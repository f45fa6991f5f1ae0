"""Tuning metrics: the highest utilisation that `tune` reaches, and its lower bound.

With --data, a folder of reference problems (docs/internals/benchmarks.md), the networks in its
`repetita` are compared with its figures. Networks that are drawn afresh are compared with their
bounds. Run nothing else meanwhile.
"""

import argparse
import csv
import importlib
import math
import os
import random
from collections.abc import Iterator
from itertools import combinations, permutations, product
from pathlib import Path
from statistics import mean

from trunkline.core import Demand, Link, Problem, Site, load, tune
from trunkline.core.tariff import NO_PRICES

METRICS = ("hops", "bandwidth", "distance")
KNOWN = ("experiment", "any_routing")


def drawn(size: int, metrics: str, seed: int) -> Problem:
    """Sites joined to their nearest, faster between the larger, with traffic by their sizes."""
    chance = random.Random(f"{size} {metrics} {seed}")
    sites = [Site(f"S{n}", 1000 * chance.random(), 600 * chance.random()) for n in range(size)]
    weight = [chance.lognormvariate(0, 0.8) for _ in sites]

    def far(a: int, b: int) -> float:
        return math.dist((sites[a].x, sites[a].y), (sites[b].x, sites[b].y))

    pairs = {(a, b) for b in range(1, size) for a in sorted(range(b), key=lambda a: far(a, b))[:2]}
    pairs |= set(chance.sample(list(combinations(range(size), 2)), size // 10))
    links = []
    for number, (a, b) in enumerate(sorted(pairs), 1):
        capacity = 40 if weight[a] * weight[b] * chance.lognormvariate(0, 0.5) > 1 else 10
        metric = {"hops": 1, "bandwidth": 400 // capacity, "distance": math.ceil(far(a, b))}[
            metrics
        ]
        links.append(
            Link(str(number), a, b, far(a, b), NO_PRICES, installed=capacity, metric=metric)
        )
    demands = [
        Demand(f"{a}-{b}", a, b, weight[a] * weight[b] * chance.expovariate(size**1.4 / 10))
        for a, b in permutations(range(size), 2)
    ]
    name = f"drawn-{size}-{metrics}"
    return Problem(tuple(sites), tuple(links), tuple(demands), name=name, direction="duplex")


def networks(data: Path | None) -> Iterator[tuple[Problem, dict[str, str]]]:
    """Each network, with any figures that are known of it."""
    if data:
        with (data / "repetita" / "reference.csv").open() as file:
            for row in csv.DictReader(file):
                yield load(data / "repetita" / f"{row['network']}.graph"), row
    else:
        for size, metrics in product((20, 50, 100), METRICS):
            yield drawn(size, metrics, 1), {}


def main() -> None:
    """Print a Markdown table. Figures are means over the seeds."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=os.environ.get("TRUNKLINE_BENCH_DATA"))
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--time-limit", type=float, default=10.0)
    parser.add_argument("--engine", choices=("python", "numba"), default="python")
    parser.add_argument("--changes", type=int)
    parser.add_argument("--protect", action="store_true")
    options = vars(parser.parse_args())
    data, seeds = options.pop("data"), range(1, 1 + options.pop("seeds"))
    if options["engine"] == "numba":
        importlib.import_module("trunkline.core.tuning.compiled").compiled_kernel()
    columns = ("before", "tuned", "worst seed", "bound", "changes", "seconds", *KNOWN)
    print(f"| network | {' | '.join(columns)} |\n|---|{'--:|' * len(columns)}")
    for problem, known in networks(data):
        runs = [tune(problem, seed=seed, **options) for seed in seeds]
        reached = [run.max_utilisation for run in runs]
        figures = runs[0].before, mean(reached), max(reached), mean(r.lower_bound for r in runs)
        cells = [f"{figure:.4f}" for figure in figures]
        cells += f"{mean(len(r.changes) for r in runs):.0f}", f"{mean(r.seconds for r in runs):.1f}"
        cells += ("" if options["protect"] else known.get(name, "") for name in KNOWN)
        print(f"| {problem.name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
