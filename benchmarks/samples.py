"""What sizing by samples saves against sizing for the peaks, in the same time.

    python benchmarks/samples.py [--seconds 20] [--seeds 3] [FOLDER ...]

Fresh networks are always tried. A folder is a problem whose demands have times.
"""

import argparse
from dataclasses import replace
from statistics import median

from wans import wan, with_samples

from trunkline.core import Problem, load, solve

A_DAY, A_MONTH = 24, 8640


def fresh() -> dict[str, Problem]:
    """Each kind of network, and each way of routing."""
    mesh = with_samples(wan("mesh", 20, 11), A_DAY, 11)
    return {
        "mesh of 20": mesh,
        "the same, shared backups": replace(mesh.with_protection(), backup="shared"),
        "the same, by metrics": replace(mesh, routing="metric"),
        "60 branches": with_samples(wan("branches", 60, 12), A_DAY, 12),
        "renewal of 40": with_samples(wan("renewal", 40, 13), A_DAY, 13),
        "mesh of 32, a month": with_samples(wan("mesh", 32, 14), A_MONTH, 14),
    }


def main() -> None:
    """Print the medians over the seeds."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folders", nargs="*")
    parser.add_argument("--seconds", type=float, default=20)
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    print("| problem | peaks | samples | saving | gap |\n|---|--:|--:|--:|--:|")
    for name, problem in ({p.name: p for p in map(load, arguments.folders)} | fresh()).items():
        peaks, samples = (
            [
                solve(sized, time_limit=arguments.seconds, seed=seed, engine="python")
                for seed in range(1, arguments.seeds + 1)
            ]
            for sized in (problem.without_samples(), replace(problem, sizing="samples"))
        )
        was, now = (median(result.cost for result in results) for results in (peaks, samples))
        gap = median(result.gap for result in samples)
        print(f"| {name} | {was:,.0f} | {now:,.0f} | {1 - now / was:.1%} | {gap:.0%} |", flush=True)


if __name__ == "__main__":
    main()
