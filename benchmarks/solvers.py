"""Classic, auto, auto with numba, exact and plain HiGHS side by side, with equal time.

With --data, a folder of reference problems (docs/internals/benchmarks.md), costs are compared with
its best known. Otherwise problems of the thesis's kinds are generated, and the best run is the
reference. Run nothing else meanwhile.
"""

import argparse
import os
import statistics
import sys
from dataclasses import dataclass
from pathlib import Path

from cases import GROUPS, Case, generated_cases, reference_cases

from trunkline.core import NoDesignError, Settings, solve
from trunkline.core.bounds.compiled import compiled_kernel as compiled_bound_kernel
from trunkline.core.exact.formulation import column_count
from trunkline.core.exact.method import branch
from trunkline.core.metric.compiled import compiled_kernel as compiled_metric_kernel
from trunkline.core.routing.feasibility import first_routes
from trunkline.core.running.record import Record
from trunkline.core.search.compiled import compiled_kernel

LARGEST_FOR_HIGHS = 500_000  # columns


@dataclass(frozen=True)
class Outcome:
    """One run."""

    cost: float
    gap: float
    seconds: float = 0.0


def run(case: Case, method: str, seed: int) -> Outcome | None:
    """None if the method does not apply or finds no design."""
    problem, settings = case.problem, Settings(time_limit=case.seconds, seed=seed)
    if method == "highs":
        record = Record()
        record.resume()
        if column_count(problem) <= LARGEST_FOR_HIGHS:
            list(branch(problem, settings, record, first_routes(problem), case.seconds, alone=True))
        return Outcome(record.cost, record.gap) if record.design else None
    try:
        if method == "exact":
            result = solve(problem, settings, method="exact", engine="python")
        elif method != "classic":
            result = solve(problem, settings, engine="numba" if method == "fast" else "python")
        else:
            results = (
                solve(problem, settings, method="classic", routes=n) for n in (8, 12, 16, 20)
            )
            result = min(results, key=lambda result: result.cost)
    except NoDesignError:
        return None
    return Outcome(result.cost, result.gap, result.seconds)


def cell(outcomes: list[Outcome], reference: float) -> str:
    """Mean excess over the reference, and mean certified gap, both in per cent."""
    if not outcomes:
        return "-"
    excess = statistics.fmean(outcome.cost / reference - 1 for outcome in outcomes)
    return f"{100 * excess:+.2f} / {100 * statistics.fmean(o.gap for o in outcomes):.1f}"


def main() -> None:
    """Print one Markdown table per group."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=os.environ.get("TRUNKLINE_BENCH_DATA"))
    parser.add_argument("--seeds", type=int, default=1, help="for auto; the others run once")
    parser.add_argument("--groups", default=",".join(g for g in GROUPS if g != "wans-60"))
    parser.add_argument("--methods", help="in place of each group's own")
    arguments = parser.parse_args()
    cases = list(reference_cases(arguments.data) if arguments.data else generated_cases())
    compiled_kernel()
    compiled_metric_kernel()
    compiled_bound_kernel()
    for group in arguments.groups.split(","):
        methods = arguments.methods.split(",") if arguments.methods else GROUPS[group]
        if not any(case.group == group for case in cases):
            continue
        print(f"\n{group}\n\n| problem | reference | {' | '.join(methods)} | best |")
        print("|---|" + "--:|" * (len(methods) + 2))
        relative: dict[str, list[Outcome]] = {method: [] for method in methods}
        for case in (case for case in cases if case.group == group):
            found = {}
            for method in methods:
                seeds = range(1, 1 + (arguments.seeds if method in ("auto", "fast") else 1))
                found[method] = [o for seed in seeds if (o := run(case, method, seed))]
                print(case.name, method, found[method], file=sys.stderr, flush=True)
            best = min((o.cost for outcomes in found.values() for o in outcomes), default=1.0)
            reference = case.reference or best
            cells = " | ".join(cell(found[method], reference) for method in methods)
            print(f"| {case.name} | {reference:.0f} | {cells} | {best:.0f} |", flush=True)
            for method in methods:
                relative[method] += [Outcome(o.cost / reference, o.gap) for o in found[method]]
        print(f"| **mean** | | {' | '.join(cell(relative[method], 1.0) for method in methods)} | |")


if __name__ == "__main__":
    main()
