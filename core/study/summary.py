"""What a study found, as tables and a chart that every front end shows in its own way."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

from trunkline.core.analysis.over_time import links_leased
from trunkline.core.analysis.renewal import bill_for_the_term, is_renewal
from trunkline.core.columns import RULES, SETTINGS
from trunkline.core.design import period_designs
from trunkline.core.formats.reports.listings import only
from trunkline.core.formats.reports.wording import grouped_money, monthly_bill, titled
from trunkline.core.formats.summary import what_was_read
from trunkline.core.formats.tables.sheet import Grid, Value
from trunkline.core.formats.versions import is_detailed
from trunkline.core.problem import Problem
from trunkline.core.result import Result, gap_text
from trunkline.core.study.grid import SCENARIO_RULES, Cell, Scenario, Trial
from trunkline.core.support.text import amount, percent

Outcomes = dict[Cell, Result | str | None]
"""Each cell's result, the reason it has none, or None if it has not run."""

_CASE_WORDS = {"A": "a T3 costs 9 T1s", "B": "a T3 costs 5 T1s"}
# Each rule by its heading: first those that are choices, then those that are numbers.
_RULES = {
    name if SETTINGS[name].choices else RULES[name].words.format("").strip(): name
    for name in sorted(SCENARIO_RULES, key=lambda name: SETTINGS[name].is_number)
}


class Section(NamedTuple):
    """A titled table. `results` has the result behind each row, where rows stand for results."""

    title: str
    grid: Grid
    note: str = ""
    results: Sequence[Result | None] = ()


class Chart(NamedTuple):
    """Named lines of points."""

    title: str
    lines: dict[str, list[tuple[float, float]]]


@dataclass(frozen=True)
class Summary:
    """A whole study's findings. `subject` says what was read, if the problem is the user's."""

    title: str
    sections: list[Section]
    charts: list[Chart]
    subject: str = ""


def summarise(outcomes: Outcomes) -> Summary:
    """The thesis's tables, or a planner's, and a list of the cells that failed."""
    trials = {c.place: o for c, o in outcomes.items() if isinstance(c.place, Trial)}
    scenarios = {c.place: o for c, o in outcomes.items() if isinstance(c.place, Scenario)}
    summary = _thesis(trials) if trials else _scenarios(next(iter(outcomes)).problem, scenarios)
    if faults := [(cell.label, o) for cell, o in outcomes.items() if isinstance(o, str)]:
        summary.sections.append(Section("Cells that failed", [("cell", "reason"), *faults]))
    return summary


def cell_table(outcomes: Outcomes) -> Grid:
    """One row per cell, for a spreadsheet."""
    figures = ("status", "cost", "lower_bound", "bound_scope", "gap", "seconds", "engine")
    places = [cell.place._asdict() for cell in outcomes]
    columns = {name: any(place[name] is not None for place in places) for name in places[0]}
    columns |= dict.fromkeys(("method", *figures, "note"), True)
    problem = next(iter(outcomes)).problem
    columns |= dict.fromkeys(("monthly", "one_off"), is_detailed(problem))
    rows: list[Sequence[Value]] = []
    for cell, outcome in outcomes.items():
        row: list[Value] = [*cell.place, cell.settings.method]
        if isinstance(outcome, Result):
            paid = bill_for_the_term(outcome)
            row += [*(getattr(outcome, name) for name in figures), None, paid.monthly, paid.one_off]
        else:
            row += ["failed" if outcome else "not run", *[None] * 6, outcome, None, None]
        rows.append((*row, problem.currency))
    return only(columns | {"currency": bool(problem.currency)}, rows)


def _result(outcome: Result | str | None) -> Result | None:
    return outcome if isinstance(outcome, Result) else None


def _missing(has_failed: bool) -> str:
    return "failed" if has_failed else "-"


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
            Section(
                f"Table {number}: case {case} ({_CASE_WORDS[case]})",
                [header, *rows],
                note,
                [_result(trials[auto]) for auto in autos],
            )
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
            row.append(_missing(bool(outcome)))
    if not isinstance(auto, Result):
        return (*row, _missing(bool(auto)), "-", "-")
    saving = percent(1 - auto.cost / best) if 0 < best < math.inf else "-"
    return (*row, amount(auto.cost), saving, gap_text(auto.gap, auto.method))


def _scenarios(problem: Problem, outcomes: dict[Scenario, Result | str | None]) -> Summary:
    runs: defaultdict[Scenario, list[Result]] = defaultdict(list)
    for scenario, outcome in outcomes.items():
        runs[scenario._replace(seed=0)] += [outcome] if isinstance(outcome, Result) else []
    best = {s: min(results, key=lambda r: r.cost) for s, results in runs.items() if results}
    failed = {s._replace(seed=0) for s, outcome in outcomes.items() if isinstance(outcome, str)}
    sections = [_costs(problem, runs, best, failed), _wanted_links(problem, list(best.values()))]
    title = f"Scenarios for {problem.name}"
    return Summary(title, sections, [_cost_chart(list(runs), best)], what_was_read(problem))


def _place_words(scenario: Scenario) -> dict[str, str]:
    words = {"tariff": scenario.tariff, "protection": scenario.protection}
    for heading, name in _RULES.items():
        value = getattr(scenario, name)
        words[heading] = "" if value is None else SETTINGS[name].shown(value)
    return words | {"growth": f"{scenario.growth:g}"}


def _costs(
    problem: Problem,
    runs: dict[Scenario, list[Result]],
    best: dict[Scenario, Result],
    failed: set[Scenario],
) -> Section:
    first = next(iter(best.values())).cost if best else 0.0
    places = {scenario: _place_words(scenario) for scenario in runs}
    billed = is_renewal(problem) or any(
        bill_for_the_term(result).one_off for result in best.values()
    )
    rows: list[Sequence[Value]] = []
    for scenario, results in runs.items():
        place = (places[scenario] | {"growth": scenario.growth}).values()
        if not results:
            rows.append((*place, _missing(scenario in failed), *"------"))
            continue
        result, dearest = best[scenario], max(result.cost for result in results)
        change = percent(result.cost / first - 1) if first else "-"
        spread = percent(dearest / result.cost - 1) if result.cost and results[1:] else "-"
        links = len(links_leased(result))
        figures = (result.cost, change, gap_text(result.gap, result.method), links, spread)
        rows.append(
            (*place, *figures, bill_for_the_term(result).monthly, bill_for_the_term(result).one_off)
        )
    columns = {k: any(words[k] for words in places.values()) for k in places[next(iter(runs))]}
    columns |= dict.fromkeys(("cost", "vs first", "gap", "links"), True)
    note = "Each scenario shows its best seed."
    for name, usual in {"tariff": "own", "protection": "as-is"}.items() if billed else ():
        columns[name] = any(words[name] != usual for words in places.values())
    columns |= {"seed spread": any(results[1:] for results in runs.values()) or not billed}
    grid = only(columns | {monthly_bill(problem): billed, "one-off": billed}, rows)
    if any(bill_for_the_term(result).one_off for result in best.values()):
        note += " The cost is with one-off charges spread."
    today = next((bill_for_the_term(result).today for result in best.values()), None)
    note += "" if today is None else f" Today's bill is {grouped_money(problem, today)} a month."
    return Section(titled(problem, "Cost by scenario", grid), grid, note, list(map(best.get, runs)))


def _cost_chart(scenarios: list[Scenario], best: dict[Scenario, Result]) -> Chart:
    """Against growth or, if that is fixed, another number; a line for each mix of the rest."""
    axes = {"growth": "growth"}
    axes |= {heading: name for heading, name in _RULES.items() if SETTINGS[name].is_number}
    places = [_place_words(scenario) for scenario in scenarios]
    varied = [k for k in places[0] if len({words[k] for words in places}) > 1]
    across = next((name for name in axes if name in varied), "growth")
    lines: defaultdict[str, list[tuple[float, float]]] = defaultdict(list)
    for scenario, result in best.items():
        words = _place_words(scenario)
        named = [f"{k} {words[k]}" if k in axes else words[k] for k in varied if k != across]
        name = ", ".join(filter(None, named)) or "cost"
        lines[name].append((getattr(scenario, axes[across]), result.cost))
    return Chart(f"Cost against {across}", {name: sorted(line) for name, line in lines.items()})


def _wanted_links(problem: Problem, results: list[Result]) -> Section:
    # Where carriers are separate, their parts of a link count as that link.
    wanted: defaultdict[tuple[str, str], list[float]] = defaultdict(list)
    first: dict[tuple[str, str], int] = {}
    for result in results:
        most: dict[tuple[str, str], float] = {}
        for design in period_designs(result.design):
            capacities: defaultdict[tuple[str, str], float] = defaultdict(float)
            for index, lease in design.leases.items():
                if lease.worst_load:
                    link = result.problem.links[index]
                    key = link.split_from or link.id, result.problem.pair(link)
                    capacities[key] += lease.capacity
                    first.setdefault(key, index)
            most |= {key: max(size, most.get(key, 0.0)) for key, size in capacities.items()}
        for key, capacity in most.items():
            wanted[key].append(capacity)
    rows: list[Sequence[Value]] = [("link", "sites", "scenarios", "always", "least", "most")]
    for key, sizes in sorted(wanted.items(), key=lambda item: (-len(item[1]), first[item[0]])):
        always = "yes" if len(sizes) == len(results) else ""
        rows.append((*key, f"{len(sizes)} of {len(results)}", always, min(sizes), max(sizes)))
    everywhere = sum(len(sizes) == len(results) for sizes in wanted.values())
    note = (
        f"Every scenario wants {everywhere} of these {len(wanted)}. Least and most are capacities."
    )
    note += " A calendar wants the most that it has in any period." * problem.is_calendar
    return Section(titled(problem, "Links that the scenarios want", rows), rows, note)
