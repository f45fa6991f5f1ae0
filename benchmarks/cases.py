"""The benchmark's problems, in groups."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from trials import generated

from trunkline.core import Problem, generate, load

# The methods that run on each group. HiGHS alone finds next to nothing in the larger thesis groups.
GROUPS = {
    "wans": ("auto", "fast", "highs"),
    "wans-60": ("fast",),
    "long-lists": ("auto",),
    "backups": ("auto", "fast", "highs"),
    "backups-small": ("auto", "fast", "highs"),
    "backups-60": ("fast",),
    "shared": ("auto",),
    "metric": ("auto", "fast"),
    "metric-protected": ("auto", "fast"),
    "split": ("auto",),
    "exact": ("exact",),
    "small": ("classic", "auto", "fast", "highs"),
    "medium": ("classic", "auto", "fast"),
    "large": ("classic", "auto", "fast"),
    "sndlib": ("classic", "auto", "fast", "highs"),
    "protected": ("auto", "fast"),
}
ONLY_BY_NAME = ("wans-60", "backups-60")
SEEDS = {"backups": 3}  # the other groups get one
WITH_BACKUPS = {
    "mesh-30": "shared",
    "mesh-60": "shared",
    "branches-200": "shared",
    "branches-600": "dedicated",
}
# HiGHS can take none of those, but it can take these.
SMALL_WITH_BACKUPS = (
    "mesh 8 shared",
    "branches 10 shared",
    "mesh 12 dedicated",
    "renewal 15 dedicated",
)
LONG_LISTS = ("many-quotes-60", "many-sizes-60", "near-linear-60")
FOR_EXACT = ("n10-listing", "renewal-15", "pdh U-U-E", "polska U-U-M")


@dataclass(frozen=True)
class Case:
    """A problem, its time limit and its reference cost."""

    group: str
    name: str
    problem: Problem
    seconds: float
    reference: float | None = None


def sized(name: str, problem: Problem, reference: float | None) -> Iterator[Case]:
    """A thesis problem in its group, and at 25 sites its protected twin, against twice the cost."""
    sites = len(problem.sites)
    group = "small" if sites <= 10 else "medium" if sites <= 25 else "large"
    yield Case(group, name, problem, 60 if group == "large" else 10, reference)
    if sites == 25:
        yield Case("protected", name, problem.with_protection(), 10, reference and 2 * reference)


def _with_backups(name: str, problem: Problem, reference: float | None) -> Iterator[Case]:
    yield Case("backups", name, problem, 10, reference)
    yield Case("backups-60", name, problem, 60, reference)


def _small_with_backups() -> Iterator[Case]:
    return (Case("backups-small", name, generated(name, 1), 10) for name in SMALL_WITH_BACKUPS)


def generated_cases() -> Iterator[Case]:
    """Problems that need no outside data."""
    for sites in (10, 15, 20, 25, 50, 100):
        for tariff in ("listing", "case-a", "case-b")[: 3 if sites <= 25 else 1]:
            yield from sized(f"n{sites}-{tariff}", generate(sites, seed=sites, tariff=tariff), None)
    for sites in (12, 30):
        problem = replace(generate(sites, seed=sites, tariff="sonet"), routing="metric")
        yield Case("metric", f"n{sites}-sonet", problem, 10)
        yield Case("metric-protected", f"n{sites}-sonet", problem.with_protection(), 20)
    for name, backup in WITH_BACKUPS.items():
        yield from _with_backups(name, generated(f"{name.replace('-', ' ')} {backup}", 1), None)
    yield from _small_with_backups()


def reference_cases(data: Path) -> Iterator[Case]:
    """The problems that the folder's lists name."""
    for case in (*_thesis(data / "thesis"), *_wans(data / "wans"), *_sndlib(data / "sndlib")):
        yield case
        if case.name in FOR_EXACT and case.group in ("small", "wans", "split"):
            yield replace(case, group="exact", seconds=60)
    yield from _small_with_backups()


def _rows(path: Path) -> Iterator[dict[str, str]]:
    return csv.DictReader(path.read_text().splitlines())


def _thesis(folder: Path) -> Iterator[Case]:
    for row in _rows(folder / "reference.csv"):
        problem = load(folder / f"{row['problem']}.dat")
        yield from sized(row["problem"], problem, float(row["best_known"]))


def _wans(folder: Path) -> Iterator[Case]:
    for row in _rows(folder / "reference.csv"):
        name, problem = row["problem"], load(folder / row["problem"])
        yield Case("wans", name, problem, 10, float(row["best_known"]))
        if not row["today"]:
            yield Case("wans-60", name, problem, 60, float(row["best_known"]))
        if backup := WITH_BACKUPS.get(name):
            protected = replace(problem.with_protection(), backup=backup)
            yield from _with_backups(name, protected, float(row[f"{backup}_backups"]))
        elif row["shared_backups"]:
            shared = replace(problem.with_protection(), backup="shared")
            yield Case("shared", name, shared, 20, float(row["shared_backups"]))
    for row in _rows(folder / "metrics.csv"):
        name, problem = row["problem"], replace(load(folder / row["problem"]), routing="metric")
        yield Case("metric", name, problem, 10, float(row["plain"]))
        yield Case("metric-protected", name, problem.with_protection(), 20, float(row["protected"]))
    for name in LONG_LISTS:
        yield Case("long-lists", name, load(folder / name), 10)


def _sndlib(folder: Path) -> Iterator[Case]:
    def problem_of(row: dict[str, str]) -> Problem:
        model = folder / "models" / f"{row['model']}.txt"
        return load(folder / f"{row['network']}.txt", model=model)

    for row in _rows(folder / "reference.csv"):
        group = "protected" if (problem := problem_of(row)).protected else "sndlib"
        yield Case(group, row["network"], problem, 10, float(row["highs_cost"]))
    for row in _rows(folder / "published.csv"):
        name = f"{row['network']} {row['model'][:5]}"
        yield Case("split", name, problem_of(row), 30, float(row["cost"]))
