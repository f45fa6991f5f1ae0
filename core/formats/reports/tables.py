"""A result as tables for CSV files and workbooks. Those of format 2 have more columns."""

from collections.abc import Sequence
from itertools import chain, repeat, zip_longest

from trunkline.core.analysis.metric_changes import metric_steps
from trunkline.core.analysis.renewal import bill_of, charges_on, is_renewal, plan_steps
from trunkline.core.design import Design, Lease, Line
from trunkline.core.formats.reports.listings import (
    line_money,
    only,
    part_latency,
    part_words,
    port_money,
    route_words,
    routed_parts,
    worst_failure_words,
)
from trunkline.core.formats.reports.pinning import pinning_line
from trunkline.core.formats.reports.wording import gap_advice
from trunkline.core.formats.summary import what_was_read
from trunkline.core.formats.tables.sheet import Grid, Value
from trunkline.core.formats.versions import has_contracts, is_detailed, report_format
from trunkline.core.pricing.offers import spread, utilisation_cap
from trunkline.core.problem import Demand, Link, Problem, Route
from trunkline.core.result import Result, stored_guarantee
from trunkline.core.routing.scheme import scheme_of

_RUN_FIGURES = ("method", "status", "cost", "lower_bound", "bound_scope", "gap", "seconds")


def _ends(problem: Problem, item: Link | Demand) -> tuple[str, str]:
    return problem.sites[item.a].name, problem.sites[item.b].name


def _always(*names: str) -> dict[str, bool]:
    return dict.fromkeys(names, True)


def order_table(problem: Problem, design: Design) -> Grid:
    """What to order. Other charges have lines too, so that the table sums to the cost."""
    rows: list[Sequence[Value]] = [
        ("link", "from", "to", "distance", "circuit", "quantity", "unit_price", "cost")
    ]
    for index, lease in design.leases.items():
        link = problem.links[index]
        lines = [(c.name, float(count), c.price(link.distance)) for c, count in lease.circuits]
        start = (link.id, *_ends(problem, link), link.distance)
        lines += [(c.name, c.quantity, c.price) for c in charges_on(link, lease) if c.quantity]
        rows += [(*start, name, count, price, count * price) for name, count, price in lines]
    return rows


def plan_table(problem: Problem, design: Design) -> Grid:
    """What to keep, cancel and order. Its money columns sum to the bills and to the cost.

    A line's ports are on a row of their own, which has no carrier.
    """

    def place(link: Link) -> tuple[Value, ...]:
        return link.id, *_ends(problem, link), link.distance

    def metric(index: int, line: Line) -> int | None:
        is_up = index in design.metrics and line.action != "cancel"
        return design.metrics[index][0] if is_up else None

    def costed(today: float, monthly: float, one_off: float) -> tuple[float, ...]:
        return today, monthly, one_off, spread(monthly, one_off, problem.term_months)

    rows: list[Sequence[Value]] = []
    metrics = [metric(*step) for step in plan_steps(design)]
    for index, line in plan_steps(design):
        start = (line.action, line.carrier, *place(problem.links[index]), line.circuit)
        contract = line.reference, line.term or None
        rows.append((*start, *contract, line.count, line.monthly, *costed(*line_money(line))))
    for index, line in plan_steps(design):
        if line.port_monthly or line.port_one_off:
            start = ("ports", "", *place(problem.links[index]), f"{line.circuit} ({line.action})")
            money = costed(*port_money(line))
            rows.append((*start, line.reference, None, line.count, line.port_monthly, *money))
    for index, lease in design.leases.items():
        link = problem.links[index]
        for name, price, today, count in charges_on(link, lease):
            money = (today * price, count * price, 0.0, count * price)
            rows.append(("charge", "", *place(link), name, "", None, count, price, *money))
    columns = _always("action", "carrier", "link", "from", "to", "distance", "circuit")
    columns |= dict.fromkeys(("reference", "term"), has_contracts(problem))
    columns |= _always("quantity", "unit_price") | {"today": is_renewal(problem)}
    columns |= _always("monthly", "one_off", "cost") | {"currency": bool(problem.currency)}
    columns |= {"metric": scheme_of(problem).by_metrics}
    return only(columns, ((*row, problem.currency, k) for row, k in zip_longest(rows, metrics)))


def metric_table(problem: Problem, design: Design) -> Grid:
    """The metrics to configure, from each link's first site and back, and today's."""
    header = ("link", "from", "to", "action", "metric", "reverse_metric")
    rows: list[Sequence[Value]] = [(*header, "metric_today", "reverse_metric_today")]
    for step in metric_steps(problem, design):
        link = problem.links[step.link]
        new, today = (both or (None, None) for both in (step.new, step.today))
        rows.append((link.id, *_ends(problem, link), step.action, *new, *today))
    return rows


def load_table(problem: Problem, design: Design) -> Grid:
    """Each link's circuits, load and cost."""
    detailed, shared = is_detailed(problem), scheme_of(problem).sized_by_failures
    columns = _always("link", "from", "to", "circuits", "load", "capacity", "use", "cost")
    columns |= {"max_use": detailed, "worst_load": shared, "worst_failure": shared}
    columns |= {"busiest": problem.by_samples, "worst_time": problem.by_samples and shared}
    columns |= {"unit": detailed and bool(problem.unit), "currency": bool(problem.currency)}

    def row(link: Link, lease: Lease) -> tuple[Value, ...]:
        circuits = lease.description if detailed else lease.label
        figures = (lease.load, lease.capacity, round(lease.use, 4), lease.cost)
        worst = (lease.worst_load, worst_failure_words(problem, lease))
        times = problem.time_at(lease.time), problem.time_at(lease.worst_time)
        more = (utilisation_cap(problem, link), *worst, *times, problem.unit, problem.currency)
        return link.id, *_ends(problem, link), circuits, *figures, *more

    return only(columns, (row(problem.links[i], lease) for i, lease in design.leases.items()))


def route_table(problem: Problem, design: Design, *, detailed: bool = False) -> Grid:
    """Each demand's route, by sites and by link ids. A split demand has a row for each part."""
    detailed, backups = detailed or is_detailed(problem), any(design.backups)
    columns = _always("demand", "from", "to", "traffic", "route", "links")
    columns |= {"backup": backups, "backup_links": backups}
    columns |= {"latency_ms": detailed, "max_latency": detailed}
    rows = []

    def ids(route: Route) -> str:
        return " ".join(problem.links[index].id for index in route)

    for index, part in routed_parts(problem, design):
        demand, backup = problem.demands[index], design.backups[index]
        row: list[Value] = [demand.id, *_ends(problem, demand), part.volume]
        row += [part_words(problem, demand, part), ids(part.route)]
        row += [route_words(problem, demand, backup), ids(backup)]
        latency = part_latency(problem, part, 6) if detailed else None
        rows.append((*row, latency, demand.max_latency, problem.unit))
    return only(columns | {"unit": detailed and bool(problem.unit)}, rows)


def _answer(result: Result) -> Grid:
    """The bills first, then what the run proved."""
    problem, bill = result.problem, bill_of(result.problem, result.design)
    once, monthly = problem.currency, f"{problem.currency} a month".lstrip()
    figures = [
        ("today's bill", bill.today, monthly),
        ("new bill", bill.monthly, monthly),
        ("one-off cost", bill.one_off, once),
        ("of which ports, today", bill.port_today or None, monthly),
        ("of which ports, new", bill.port_monthly or None, monthly),
        ("of which ports, one-off", bill.port_one_off or None, once),
        ("payback", bill.payback_months and round(bill.payback_months, 2), "months"),
        ("saving", bill.saving, monthly),
        ("saving over the term", bill.term_saving, once),
        ("term", bill.term_months, "months"),
    ]
    return summary_table(result, figures, [result.shortfall])


def summary_table(result: Result, figures: Grid, said: Sequence[str]) -> Grid:
    """What was read, those of the `figures` that are known, the run's, and what is to be `said`."""
    problem, monthly = result.problem, f"{result.problem.currency} a month".lstrip()
    figures = [*figures, ("as of", str(problem.today) if problem.today else None, None)]
    proof = stored_guarantee(result), gap_advice(result)
    words = dict.fromkeys((*said, *proof, *problem.notes, *result.notes))
    return [
        ("item", "value", "unit"),
        ("problem", problem.name, None),
        ("read", what_was_read(problem), None),
        *(row for row in figures if row[1] is not None),
        *(
            (k, getattr(result, k), monthly if k in ("cost", "lower_bound") else None)
            for k in _RUN_FIGURES
        ),
        *(("note", text, None) for text in words if text),
        ("format", report_format(problem), None),
    ]


def result_tables(result: Result) -> dict[str, Grid]:
    """The order list, any metrics, loads, routes and a summary, which in format 2 comes first."""
    problem, design = result.problem, result.design
    tables = {"loads": load_table(problem, design), "routes": route_table(problem, design)}
    if scheme_of(problem).by_metrics:
        tables = {"metrics": metric_table(problem, design)} | tables
    if is_detailed(problem):
        return {"summary": _answer(result), "order": plan_table(problem, design)} | tables
    summary = [
        ("item", "value"),
        ("problem", problem.name),
        *((name, getattr(result, name)) for name in _RUN_FIGURES),
        *(("note", text) for text in problem.notes),
        ("format", report_format(problem)),
    ]
    return {"order": order_table(problem, design), **tables, "summary": summary}


def workbook_tables(result: Result) -> dict[str, Grid]:
    """The same, and the summary says whether the routes need traffic engineering."""
    tables = result_tables(result)
    if line := pinning_line(result):
        *rows, last = tables["summary"]
        tables["summary"] = [*rows, ("routers", line, None)[: len(last)], last]
    return tables


def csv_tables(result: Result) -> dict[str, Grid]:
    """The same for CSV files. Format 1 has none for a summary, so its order list has the notes.

    They are in one more column, since programs count on there being three files, and sum the rows.
    """
    tables, notes = result_tables(result), " ".join(result.problem.notes)
    if notes and not is_detailed(result.problem):
        cells = chain(("notes", notes), repeat(None))
        tables["order"] = [(*row, cell) for row, cell in zip(tables["order"], cells, strict=False)]
    return tables
