"""What a study found, as tables and a chart that every front end shows in its own way."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

from trunkline.core.formats.tables.sheet import Grid, Value
from trunkline.core.result import Result
from trunkline.core.study.grid import Cell, Scenario, Trial
from trunkline.core.support.text import amount, percent

Outcomes = dict[Cell, Result | str | None]
"""Each cell's result, the reason it has none, or None if it has not run."""

_CASE_WORDS = {"A": "a T3 costs 9 T1s", "B": "a T3 costs 5 T1s"}


class Section(NamedTuple):
    """A titled table."""

    title: str
    grid: Grid
    note: str = ""


class Chart(NamedTuple):
    """Named lines of points."""

    title: str
    lines: dict[str, list[tuple[float, float]]]


@dataclass(frozen=True)
class Summary:
    """A whole study's findings."""

    title: str
    sections: list[Section]
    charts: list[Chart]


def summarise(outcomes: Outcomes) -> Summary:
    """The thesis's tables, or a planner's, and a list of the cells that failed."""
    trials = {c.place: o for c, o in outcomes.items() if isinstance(c.place, Trial)}
    scenarios = {c.place: o for c, o in outcomes.items() if isinstance(c.place, Scenario)}
    summary = (
        _thesis(trials) if trials else _scenarios(next(iter(outcomes)).problem.name, scenarios)
    )
    if faults := [(cell.label, o) for cell, o in outcomes.items() if isinstance(o, str)]:
        summary.sections.append(Section("Cells that failed", [("cell", "reason"), *faults]))
    return summary


def cell_table(outcomes: Outcomes) -> Grid:
    """One row per cell, for a spreadsheet."""
    figures = ("status", "cost", "lower_bound", "bound_scope", "gap", "seconds", "engine")
    rows: list[Sequence[Value]] = [
        (*next(iter(outcomes)).place._fields, "method", *figures, "note")
    ]
    for cell, outcome in outcomes.items():
        start = (*cell.place, cell.settings.method)
        if isinstance(outcome, Result):
            rows.append((*start, *(getattr(outcome, name) for name in figures), None))
        else:
            rows.append((*start, "failed" if outcome else "not run", *[None] * 6, outcome))
    return rows


def _missing(outcome: str | None) -> str:
    return "failed" if outcome else "-"


def _thesis(trials: dict[Trial, Result | str | None]) -> Summary:
    counts = sorted({trial.routes for trial in trials if trial.routes})
    sections = []
    for number, case in enumerate(dict.fromkeys(trial.case for trial in trials), 1):
        header = ("sites", "problem", *(f"Nc={n}" for n in counts), "auto", "saving", "gap")
        autos = [trial for trial in trials if trial.case == case and trial.routes is None]
        rows = [
            (
                str(auto.sites),
                str(auto.problem),
                *_thesis_row([trials[auto._replace(routes=n)] for n in counts], trials[auto]),
            )
            for auto in autos
        ]
        note = "* is no better than with fewer routes. The saving is on the best classic cost."
        sections.append(
            Section(f"Table {number}: case {case} ({_CASE_WORDS[case]})", [header, *rows], note)
        )
    seconds: defaultdict[tuple[int | None, int], list[float]] = defaultdict(list)
    for trial, outcome in trials.items():
        if isinstance(outcome, Result):
            seconds[trial.routes, trial.sites].append(outcome.seconds)

    def line(routes: int | None) -> list[tuple[float, float]]:
        return [(sites, fmean(s)) for (n, sites), s in seconds.items() if n == routes]

    charts = [
        Chart("Classic: mean seconds against sites", {f"Nc={n}": line(n) for n in counts}),
        Chart("Auto: mean seconds against sites", {"auto": line(None)}),
    ]
    return Summary("The thesis's experiment", sections, charts)


def _thesis_row(classics: list[Result | str | None], auto: Result | str | None) -> tuple[str, ...]:
    row, best = [], math.inf
    for outcome in classics:
        if isinstance(outcome, Result):
            row.append(amount(outcome.cost) if outcome.cost < best else "*")
            best = min(best, outcome.cost)
        else:
            row.append(_missing(outcome))
    if not isinstance(auto, Result):
        return (*row, _missing(auto), "-", "-")
    saving = percent(1 - auto.cost / best) if 0 < best < math.inf else "-"
    return (*row, amount(auto.cost), saving, percent(auto.gap))


def _scenarios(name: str, outcomes: dict[Scenario, Result | str | None]) -> Summary:
    runs: defaultdict[Scenario, list[Result]] = defaultdict(list)
    for scenario, outcome in outcomes.items():
        runs[scenario._replace(seed=0)] += [outcome] if isinstance(outcome, Result) else []
    best = {s: min(results, key=lambda r: r.cost) for s, results in runs.items() if results}
    first = next(iter(best.values())).cost if best else 0.0
    rows: list[Sequence[Value]] = [
        ("tariff", "protection", "growth", "cost", "vs first", "gap", "links", "seed spread")
    ]
    lines: defaultdict[str, list[tuple[float, float]]] = defaultdict(list)
    for scenario, results in runs.items():
        start = (scenario.tariff, scenario.protection, f"{scenario.growth:g}")
        if not results:
            rows.append((*start, "none", *"----"))
            continue
        result = best[scenario]
        change = percent(result.cost / first - 1) if first else "-"
        spread = percent(max(r.cost for r in results) / result.cost - 1) if result.cost else "-"
        figures = (amount(result.cost), change, percent(result.gap), str(len(result.design.leases)))
        rows.append((*start, *figures, spread if results[1:] else "-"))
        lines[f"{scenario.tariff}, {scenario.protection}"].append((scenario.growth, result.cost))
    sections = [
        Section("Cost by scenario", rows, "Each scenario shows its best seed."),
        _wanted_links(list(best.values())),
    ]
    return Summary(f"Scenarios for {name}", sections, [Chart("Cost against growth", dict(lines))])


def _wanted_links(results: list[Result]) -> Section:
    wanted = Counter(i for r in results for i, lease in r.design.leases.items() if lease.load)
    rows: list[Sequence[Value]] = [("link", "sites", "scenarios", "always", "least", "most")]
    for index, count in sorted(wanted.items(), key=lambda item: (-item[1], item[0])):
        problem = results[0].problem
        link = problem.links[index]
        sizes = [r.design.leases[index].capacity for r in results if index in r.design.leases]
        always = "yes" if count == len(results) else ""
        share = f"{count} of {len(results)}"
        rows.append(
            (link.id, problem.pair(link), share, always, amount(min(sizes)), amount(max(sizes)))
        )
    everywhere = sum(count == len(results) for count in wanted.values())
    note = (
        f"Every scenario wants {everywhere} of these {len(wanted)}. Least and most are capacities."
    )
    return Section("Links that the scenarios want", rows, note)
