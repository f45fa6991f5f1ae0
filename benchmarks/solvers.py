"""Classic, auto, auto with numba, exact and plain HiGHS side by side, with equal time.

With --data, a folder of reference problems (docs/internals/benchmarks.md), costs are compared with
its best known. Otherwise problems of the thesis's kinds are generated, and the best run is the
reference. Run nothing else meanwhile.

With --counts it prints instead what each move and start of the search achieved in each group.
"""

import argparse
import importlib
import os
import statistics
import sys
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from cases import GROUPS, ONLY_BY_NAME, SEEDS, Case, generated_cases, reference_cases
from trials import trial

from trunkline.core import NoDesignError, Settings, solve
from trunkline.core.auto.engine import BOUND_KERNEL
from trunkline.core.auto.parameters import USUAL
from trunkline.core.auto.solver_worker import Task
from trunkline.core.exact.formulation import column_count
from trunkline.core.exact.method import branch
from trunkline.core.routing.feasibility import first_routes
from trunkline.core.running.record import Record
from trunkline.core.support.achieved import Achieved

LARGEST_FOR_HIGHS = 500_000  # columns
METHODS = ("classic", "auto", "fast", "exact", "highs")  # auto is in plain Python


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


def compare(cases: Sequence[Case], methods: Sequence[str], seeds: int) -> None:
    """Print a group's table."""
    print(f"| problem | reference | {' | '.join(methods)} | best |")
    print("|---|" + "--:|" * (len(methods) + 2))
    relative: dict[str, list[Outcome]] = {method: [] for method in methods}
    for case in cases:
        found = {m: _runs(case, m, seeds) for m in methods if m != "highs" or _suits_highs(case)}
        best = min((o.cost for outcomes in found.values() for o in outcomes), default=1.0)
        reference = case.reference or best
        cells = (cell(found[m], reference) if m in found else "too large" for m in methods)
        print(f"| {case.name} | {reference:.0f} | {' | '.join(cells)} | {best:.0f} |", flush=True)
        for method, outcomes in found.items():
            relative[method] += [Outcome(o.cost / reference, o.gap) for o in outcomes]
    print(f"| **mean** | | {' | '.join(cell(relative[method], 1.0) for method in methods)} | |")


def _suits_highs(case: Case) -> bool:
    return column_count(case.problem) <= LARGEST_FOR_HIGHS


def _runs(case: Case, method: str, seeds: int) -> list[Outcome]:
    if method == "fast":  # so that no run waits for the compiler
        kernel = Task(case.problem, first_routes(case.problem)).kernel
        for name in (kernel, BOUND_KERNEL):
            importlib.import_module(name).compiled_kernel()
    times = seeds if method in ("auto", "fast") else 1
    found = [outcome for seed in range(times) if (outcome := run(case, method, seed + 1))]
    print(case.name, method, found, file=sys.stderr, flush=True)
    return found


def count(cases: Sequence[Case]) -> None:
    """Print what each move and start achieved, in one `trial` of each case."""
    rows: dict[str, list[tuple[float, ...]]] = defaultdict(list)
    for case in cases:
        cost, searcher = trial(case.problem, USUAL, 1)
        counts: dict[str, Achieved] = getattr(searcher, "counts", {})
        for name, c in counts.items():
            shares = 100 * c.saved / cost, 100 * c.work / searcher.work
            rows[name].append((c.tried, c.accepted, c.improved, *shares))
    print("| mean for a search | tried | accepted | improved | saved, % of cost | work, % |")
    print("|---|" + "--:|" * 5)
    for name, found in rows.items():
        means = [sum(column) / len(cases) for column in zip(*found, strict=True)]
        if any(means):
            print(f"| {name} | {' | '.join(f'{mean:,.1f}' for mean in means)} |", flush=True)


def _among(known: Collection[str]) -> Callable[[str], list[str]]:
    def names(text: str) -> list[str]:
        if unknown := set(text.split(",")).difference(known):
            raise argparse.ArgumentTypeError(f"{min(unknown)} is not among {', '.join(known)}")
        return text.split(",")

    return names


def main() -> None:
    """Print one Markdown table per group."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=os.environ.get("TRUNKLINE_BENCH_DATA"))
    parser.add_argument("--groups", type=_among(GROUPS), help=", ".join(GROUPS))
    parser.add_argument("--problems", help="only those with these names, between commas")
    parser.add_argument("--methods", type=_among(METHODS), help=", ".join(METHODS))
    parser.add_argument("--seeds", type=int, help="for auto and fast; the others run once")
    parser.add_argument("--counts", action="store_true")
    arguments = parser.parse_args()
    cases = list(reference_cases(arguments.data) if arguments.data else generated_cases())
    if arguments.problems:
        cases = [case for case in cases if case.name in arguments.problems.split(",")]
    groups = arguments.groups or [group for group in GROUPS if group not in ONLY_BY_NAME]
    if not any(case.group in groups for case in cases):
        parser.error("those groups have no such problems; some need --data")
    for group in groups:
        if chosen := [case for case in cases if case.group == group]:
            print(f"\n{group}\n")
            if arguments.counts:
                count(chosen)
            else:
                methods = arguments.methods or GROUPS[group]
                compare(chosen, methods, arguments.seeds or SEEDS.get(group, 1))


if __name__ == "__main__":
    main()
