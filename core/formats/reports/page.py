"""A result as one HTML page with a map, for whoever signs the order."""

from collections import Counter
from collections.abc import Iterator

from trunkline.core.analysis.renewal import ACTIONS, bill_of, charges_on, plan_steps
from trunkline.core.design import Design
from trunkline.core.formats.reports import html, listings, wording
from trunkline.core.formats.reports.svg_map import draw_map
from trunkline.core.formats.reports.tables import order_table
from trunkline.core.formats.summary import what_was_read
from trunkline.core.formats.tables.sheet import Grid
from trunkline.core.formats.versions import is_detailed
from trunkline.core.problem import Problem
from trunkline.core.result import Result, gap_text


def write_report(result: Result) -> str:
    """The answer, the map, what to keep, cancel and order, link loads and routes."""
    problem, design = result.problem, result.design
    routes = listings.routes_grid(problem, design)
    notes = dict.fromkeys([*(k.tariff.note for k in problem.links), *problem.notes, *result.notes])
    return html.page(
        f"Network design: {problem.name}",
        [
            html.paragraph(f"{what_was_read(problem)}. {wording.rules_in_force(problem)}"),
            *_answer(result),
            draw_map(problem, design),
            *_plan(problem, design),
            *_section(problem, "Link loads", listings.links_grid(problem, design)),
            f"<details><summary>{html.text(wording.titled(problem, 'Routes', routes))}</summary>",
            html.table(routes),
            "</details>",
            html.heading("Notes"),
            html.paragraph(
                f"Designed by Trunkline's {result.method} method in {result.seconds:.1f} s."
            ),
            *(html.paragraph(note) for note in notes if note and note != result.shortfall),
        ],
    )


def _answer(result: Result) -> Iterator[str]:
    problem, bill = result.problem, bill_of(result.problem, result.design)
    once = problem.currency
    monthly = f"{once} a month".lstrip()
    one_off = html.Tile("One-off cost", html.figure(bill.one_off), once)
    if bill.today is not None:
        months = bill.payback_months
        yield html.tiles(
            html.Tile("Today's bill", html.figure(bill.today), monthly),
            html.Tile("New bill", html.figure(bill.monthly), monthly),
            one_off,
            html.Tile(
                "Payback",
                "none" if months is None else f"{months:.1f}",
                "months" * (months is not None),
            ),
        )
        change, term = (
            wording.change_of_bill(bill, html.figure),
            wording.over_the_term(problem, bill, html.figure),
        )
        yield html.paragraph(f"The new bill is {change}." + f" The plan {term}." * bool(term))
        yield from map(html.paragraph, filter(None, [result.shortfall]))
    elif bill.one_off:
        yield html.tiles(html.Tile("Monthly bill", html.figure(bill.monthly), monthly), one_off)
    unit = monthly if once or bill.today or bill.one_off else ""
    yield html.tiles(
        html.Tile("Cost", html.figure(result.cost), unit),
        html.Tile("Lower bound", html.figure(result.lower_bound), unit),
        html.Tile("Gap", gap_text(result.gap, result.method)),
        minor=bill.today is not None,
    )
    proof = (wording.cost_basis(result), result.guarantee, wording.gap_advice(result))
    yield html.paragraph(" ".join(filter(None, proof)))


def _section(problem: Problem, title: str, grid: Grid, words: str = "") -> Iterator[str]:
    if grid[1:]:
        yield html.heading(wording.titled(problem, title, grid))
        yield html.paragraph(words) if words else ""
        yield html.table(grid)


def _plan(problem: Problem, design: Design) -> Iterator[str]:
    yield from _section(problem, "By carrier", listings.carriers_grid(design))
    for action in ACTIONS:
        totals: Counter[str] = Counter()
        for line in (line for _, line in plan_steps(design) if line.action == action):
            totals[line.circuit] += line.count
        words = (
            f"In all: {', '.join(f'{count} x {name}' for name, count in totals.items()) or 'none'}."
        )
        if is_detailed(problem):
            grid = listings.plan_grid(problem, design, action)
            yield from _section(problem, f"Circuits to {action}", grid, words)
        elif action == "order":  # with list prices alone, one table has the other charges too
            yield from _section(problem, "Circuits to order", order_table(problem, design), words)
            return
    charges = [
        (
            problem.pair(problem.links[index]),
            charge.name.strip("()"),
            charge.quantity * charge.price,
        )
        for index, lease in design.leases.items()
        for charge in charges_on(problem.links[index], lease)
        if charge.quantity
    ]
    yield from _section(problem, "Other charges", [("link", "charge", "monthly"), *charges])
