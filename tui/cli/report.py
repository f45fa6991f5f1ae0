"""The readable report of a result."""

from collections.abc import Iterable
from itertools import chain, islice
from textwrap import wrap

from trunkline.core.analysis.over_time import actions
from trunkline.core.analysis.renewal import ACTIONS, is_renewal
from trunkline.core.design import Design
from trunkline.core.formats.netdat import type_number
from trunkline.core.formats.reports import calendar_listings, calendar_words, listings, wording
from trunkline.core.formats.reports.pinning import pinning_line
from trunkline.core.formats.summary import what_was_read
from trunkline.core.formats.tables.sheet import Grid, Value
from trunkline.core.problem import Problem
from trunkline.core.result import Result, gap_text
from trunkline.core.routing.geometry import layout
from trunkline.core.support.text import amount
from trunkline.tui.cli.output import labelled, say, show_drawing, show_table, width
from trunkline.tui.drawing.network import Scene, View, design_pens, draw, legend, renewal_views
from trunkline.tui.listings import describe_saving


def show_heading(problem: Problem) -> None:
    """What was read, and the rules that are not the usual ones."""
    say(f"{problem.name}: {what_was_read(problem)}")
    if rules := wording.rules_in_force(problem):
        say(rules)


def show_report(result: Result, most: int | None) -> None:
    """The answer, what the run proved, the map, and up to `most` rows of each table."""
    show_heading(result.problem)
    (_show_calendar if result.design.calendar else _show_plan)(result, most)


def _show_calendar(result: Result, most: int | None) -> None:
    problem = result.problem
    say("", *labelled(calendar_words.answer_lines(result, amount)))
    _paragraph(calendar_words.shortfall(result))
    _paragraph(calendar_words.late_warning(result))
    _table(problem, "Spend by year", calendar_listings.spend_grid(result), None)
    _paragraph(calendar_words.commitments(result, amount))
    _table(problem, "By carrier: circuits and spend", calendar_listings.carriers_grid(result), most)
    steps = {action.period: action.day for action in actions(result)}
    _paragraph(calendar_words.SAFE_ORDER * bool(steps))
    for period, day in steps.items():
        _table(problem, f"On {day}", calendar_listings.actions_grid(result, period), most)
        _table(problem, f"Metrics from {day}", calendar_listings.metrics_grid(result, period), most)
    _table(problem, "Periods", calendar_listings.periods_grid(result), most)
    say("", *labelled(_run_figures(result)))
    say(*filter(None, (result.guarantee, wording.gap_advice(result), pinning_line(result))))


def _paragraph(words: str) -> None:
    if words:
        say("", *wrap(words, width()))


def _show_plan(result: Result, most: int | None) -> None:
    problem, design = result.problem, result.design
    if answer := wording.answer_lines(result):
        say("", *labelled(answer), *filter(None, [result.shortfall]))
    carriers = listings.carriers_grid(design)
    if answer or carriers[1:]:
        _table(problem, "By carrier: circuits and monthly bills", carriers, most)
        for action in ACTIONS:
            _table(problem, action.capitalize(), listings.plan_grid(problem, design, action), most)
    _table(problem, "Metrics to configure", listings.metrics_grid(problem, design), most)
    say("", *labelled(_run_figures(result)))
    sentences = (result.guarantee, wording.gap_advice(result), pinning_line(result))
    say(*filter(None, (*sentences, "" if is_renewal(problem) else describe_saving(result))), "")
    _show_map(problem, design)
    links = "Links" + f" and their {wording.SPREAD_COST}" * wording.has_one_offs(design)
    _table(problem, links, _links(problem, design, most), most, len(design.leases))
    parts = sum(1 for _ in listings.routed_parts(problem, design))
    _table(problem, "Routes", _routes(problem, design, most), most, parts)


def _table(problem: Problem, title: str, grid: Grid, most: int | None, total: int = 0) -> None:
    if grid[1:]:
        show_table(wording.titled(problem, title, grid), grid, most, total)


def _run_figures(result: Result) -> list[tuple[str, str]]:
    engine = "" if result.method == "classic" else f", {result.engine} engine"
    cost, bound = (wording.money(result.problem, x) for x in (result.cost, result.shown_bound))
    term = wording.months(result.problem.term_months)
    spread = f", with one-off charges spread over {term}" * wording.has_one_offs(result.design)
    if result.design.calendar:
        spread = f", the spend a month over {term}"
    lines = [
        ("Method", f"{result.method}{engine}, {result.seconds:.2f} s"),
        ("Stopped", result.stop_reason),
        ("Cost", f"{cost} ({result.status}){spread}"),
        ("Lower bound", f"{bound} ({result.bound_scope.replace('-', ' ')})"),
        ("Gap", gap_text(result.gap, result.method)),
    ]
    if result.method == "classic" and result.history:
        lines.append(("Lambda", f"{result.history[-1].lambda_:g}"))
    return lines


def _show_map(problem: Problem, design: Design) -> None:
    pens = design_pens(design, unit=problem.unit)
    scene = Scene(problem, layout(problem), pens, views=renewal_views(problem, design))
    picture = draw(scene, width(), 16 if len(problem.sites) < 9 else width() // 3, View())
    lines = picture.lines
    drawn = [row for row, line in enumerate(lines) if line] or [0]
    show_drawing([*lines[drawn[0] : drawn[-1] + 1], *legend(scene, View(), width())])
    if picture.omissions:
        say(f"({', '.join(picture.omissions)})")


def _with_column(grid: Grid, at: int, name: str, cells: Iterable[Value]) -> Grid:
    return [
        (*row[:at], cell, *row[at:]) for row, cell in zip(grid, chain([name], cells), strict=False)
    ]


def _links(problem: Problem, design: Design, most: int | None) -> Grid:
    """With their ids and, in a thesis problem, the thesis's type numbers."""
    grid = listings.links_grid(problem, design, most)
    bundles = problem.thesis and not any(link.tariff.mix for link in problem.links[:1])
    if bundles and not any(link.quotes or link.existing for link in problem.links):
        types = (type_number(problem.links[i], lease) for i, lease in design.leases.items())
        grid = _with_column(grid, 1, "type", types)
    return _with_column(grid, 0, "id", (problem.links[index].id for index in design.leases))


def _routes(problem: Problem, design: Design, most: int | None) -> Grid:
    """With their ids and, in a thesis problem, as link numbers too."""
    grid = listings.routes_grid(problem, design, most)
    parts = list(islice(listings.routed_parts(problem, design), most))
    if problem.thesis:
        numbers = (" ".join(problem.links[i].id for i in part.route) for _, part in parts)
        grid = _with_column(grid, grid[0].index("route") + 1, "by link", numbers)
    return _with_column(grid, 0, "id", (problem.demands[index].id for index, _ in parts))
