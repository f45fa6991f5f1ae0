"""Demands from counters: how far the worst loads are from the true ones, and the CPU time.

Networks are drawn afresh, and their true demands give the counters. With --noise, each counter is
off by about that share. Run nothing else meanwhile.
"""

import argparse
import random
import time
from dataclasses import replace
from itertools import product

from routers import METRICS, drawn

from trunkline.core import Problem, audit
from trunkline.core.analysis.estimate import Estimate, estimate, misfit


def estimated(true: Problem, noise: float, with_totals: bool) -> tuple[Estimate, float]:
    """The estimate from the counters that these demands give, and its seconds of CPU."""
    chance = random.Random(true.name)

    def read(load: float) -> float:
        return load * chance.lognormvariate(0, noise)

    links = tuple(
        replace(link, measured_load=read(use.load), measured_reverse_load=read(use.reverse_load))
        for link, use in zip(true.links, audit(true, failures=False).links, strict=True)
    )
    sent, received = [0.0] * len(true.sites), [0.0] * len(true.sites)
    for demand in true.demands:
        sent[demand.a] += demand.volume
        received[demand.b] += demand.volume
    totals = (dict(enumerate(map(read, each))) if with_totals else {} for each in (sent, received))
    start = time.process_time()
    found = estimate(replace(true, links=links, demands=()), *totals)
    return found, time.process_time() - start


def main() -> None:
    """Print a Markdown table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sites", type=int, nargs="+", default=(12, 20, 50, 200))
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--noise", type=float, default=0.0)
    parser.add_argument("--no-totals", action="store_true", help="without sent and received")
    options = parser.parse_args()
    print("| network | counters missed | worst loads off | seconds |\n|---|--:|--:|--:|")
    for size, metrics in product(options.sites, METRICS):
        true = drawn(size, metrics, options.seed)
        found, seconds = estimated(true, options.noise, not options.no_totals)
        right, got = (
            [use.worst_load for use in audit(problem).links]
            for problem in (true, replace(true, demands=found.demands))
        )
        off = sum(abs(a - b) for a, b in zip(right, got, strict=True)) / sum(right)
        cells = f"{misfit(found.counters):.2%}", f"{off:.1%}", f"{seconds:.1f}"
        print(f"| {true.name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
