"""The report's order list: what to order from, cancel with and keep with each carrier."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from trunkline.core.analysis.renewal import Bill, charges_on, plan_steps
from trunkline.core.design import Design
from trunkline.core.formats.reports import html, listings, wording
from trunkline.core.formats.tables.sheet import Grid, Value
from trunkline.core.problem import Problem

_ORDER = ("order", "cancel", "keep")
_MONEY = {
    "today": "monthly today",
    "new": "new monthly",
    "monthly": "monthly",
    "one-off": "one-off",
    "ports": "ports monthly",
    "ports one-off": "ports one-off",
}

Row = Sequence[Value]


def by_carrier(problem: Problem, design: Design, bill: Bill) -> Iterator[str]:
    """Each carrier's circuits and money, adding up to the bills. Nothing if none is named."""
    header, *rows = listings.carriers_grid(design)
    if not rows:
        return
    totals = dict(zip(header, _total(header, rows, header[1:]), strict=True))
    bills = {"today": bill.today or 0.0, "new": bill.monthly, "one-off": bill.one_off}
    rest = {name: round(whole - float(totals[name] or 0), 4) for name, whole in bills.items()}
    if any(rest.values()):
        rows.append(("(other charges)", *(rest.get(str(name)) for name in header[1:])))
    grid = [header, *rows, _total(header, rows, header[1:])]
    yield html.heading(wording.titled(problem, "Circuits and bills by carrier", grid))
    yield html.table(_tidied(grid), [*[""] * len(rows), "total"])


def order_list(problem: Problem, design: Design) -> Iterator[str]:
    """A table for each carrier, and one of the charges that are not for circuits."""
    header, *rows = listings.plan_grid(problem, design)
    tables: defaultdict[str, list[Row]] = defaultdict(list)
    for (_, line), row in zip(plan_steps(design), rows, strict=True):
        tables[line.carrier].append(row)
    if tables:
        yield html.heading(wording.titled(problem, "Order list", [header]))
    for carrier in sorted(tables, key=lambda name: (not name, name.casefold())):
        lines = sorted(tables[carrier], key=lambda row: _ORDER.index(str(row[0])))
        grid = _tidied([header, *lines, _total(header, lines, list(_MONEY))], without="carrier")
        yield html.heading(carrier or "No carrier named" * (len(tables) > 1), 3)
        yield html.table(grid, [*(str(row[0]) for row in lines), "total"])
    yield from _other_charges(problem, design)
    if (metrics := listings.metrics_grid(problem, design))[1:]:
        yield html.heading("Metrics to configure")
        yield html.paragraph("The circuits are sized for these metrics. Others may overload them.")
        yield html.table(metrics)


def _total(header: Row, rows: Sequence[Row], summed: Row) -> Row:
    """A last row, with the sums of the `summed` columns."""
    sums = (
        math.fsum(float(row[at] or 0) for row in rows) if name in summed else None
        for at, name in enumerate(header[1:], 1)
    )
    return "Total", *sums


def _tidied(grid: Grid, without: str = "") -> Grid:
    """With fuller headings, and without zeros or columns that hold nothing else."""
    header, *rows = grid
    columns = {
        _MONEY.get(str(name), str(name)): name != without and any(row[at] for row in rows)
        for at, name in enumerate(header)
    }
    return listings.only(columns, ([cell or None for cell in row] for row in rows))


def _other_charges(problem: Problem, design: Design) -> Iterator[str]:
    names = listings.link_names(problem, design)
    header = ("link", "charge", "monthly")
    rows = [
        (names[index], charge.name.strip("()"), charge.quantity * charge.price)
        for index, lease in design.leases.items()
        for charge in charges_on(problem.links[index], lease)
        if charge.quantity
    ]
    if rows:
        yield html.heading(wording.titled(problem, "Other charges", [header]))
        grid: Grid = [header, *rows, _total(header, rows, ["monthly"])]
        yield html.table(grid, [*[""] * len(rows), "total"])
