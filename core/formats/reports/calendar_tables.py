"""A calendar as tables with all its figures' digits, for CSV files and workbooks."""

from collections.abc import Iterator, Sequence

from trunkline.core.analysis.over_time import actions, calendar_of, days_of, period_traffic, spend
from trunkline.core.analysis.renewal import bill_for_the_term
from trunkline.core.calendar.actions import Action, Spend, spend_between
from trunkline.core.calendar.timeline import Timeline
from trunkline.core.calendar.views import date_of
from trunkline.core.formats.reports import calendar_words
from trunkline.core.formats.reports.calendar_listings import (
    action_money,
    carrier_sums,
    metric_changes,
)
from trunkline.core.formats.reports.listings import only
from trunkline.core.formats.reports.pinning import pinning_line
from trunkline.core.formats.reports.tables import load_table, route_table, summary_table
from trunkline.core.formats.reports.wording import rules_in_force
from trunkline.core.formats.tables.sheet import Grid, Value
from trunkline.core.formats.tables.workbook.writing import Chart, Look
from trunkline.core.periods import Span
from trunkline.core.problem import Problem
from trunkline.core.result import Result
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.support.text import plain

Row = Sequence[Value]

_SPEND = ("monthly_charges", "one_off", "total", "of_which_fees", "of_which_ports")
_MONEY = {*_SPEND, "monthly", "monthly_change", "monthly_bill", "exit_fee", "cost"}
_MONEY |= {"port_monthly", "port_monthly_change", "port_one_off"}
_DATES = {"first_day", "last_day", "date", "due"}


def table_names(problem: Problem) -> list[str]:
    """In the order of the workbook's sheets."""
    names = ["summary", "spend", "actions", "carriers", "circuits", "periods"]
    return [*names, *["metrics"] * scheme_of(problem).by_metrics, "loads", "routes"]


def calendar_tables(result: Result) -> dict[str, Grid]:
    """Each of `table_names`."""
    grids = {name: _TABLES[name](result) for name in table_names(result.problem)}
    return {name: [tuple(map(_without_noise, row)) for row in grid] for name, grid in grids.items()}


def _without_noise(cell: Value) -> Value:
    """Sums of prices that change by percentages end in digits that mean nothing."""
    return float(f"{cell:.13g}") if isinstance(cell, float) else cell


def calendar_looks(result: Result, tables: dict[str, Grid]) -> dict[str, Look]:
    """How a workbook shows their money and dates, and the chart of the spend."""
    years = {str(name) for name in tables["carriers"][0] if str(name).startswith("year_")}
    looks = dict.fromkeys(tables, Look(_MONEY | years, _DATES))
    unit = f" ({result.problem.currency})" * bool(result.problem.currency)
    chart = Chart(f"Spend by year{unit}", "year", _SPEND[:2])
    return looks | {"spend": Look(_MONEY, _DATES, chart), "summary": Look({"value"})}


def _with_currency(problem: Problem, columns: dict[str, bool], rows: Iterator[Row]) -> Grid:
    columns = columns | {"currency": bool(problem.currency)}
    return only(columns, ((*row, problem.currency) for row in rows))


def _summary(result: Result) -> Grid:
    problem, calendar, bill = result.problem, calendar_of(result.design), bill_for_the_term(result)
    once, monthly = problem.currency, f"{problem.currency} a month".lstrip()
    figures: list[tuple[str, Value, Value]] = [
        ("plan", calendar_words.what_to_do(result), None),
        ("spend over the term", calendar_words.total_of(result), once),
        ("of which one-off", bill.one_off, once),
        ("today's bill", bill.today, monthly),
    ]
    if calendar.day_one is not None:
        total = calendar_words.total_of(result, calendar.day_one)
        figures.append((calendar_words.DAY_ONE.lower(), total, once))
    if kept := calendar.unchanged:
        total = calendar_words.total_of(result, kept.cost)
        figures.append((calendar_words.UNCHANGED.lower(), total, once))
        figures.append(("today's network", calendar_words.lifetime(problem, kept), None))
    figures += [("term", plain(problem.term_months), "months"), ("periods", problem.periods, None)]
    words = (
        calendar_words.late_warning(result),
        calendar_words.shortfall(result),
        calendar_words.commitments(result),
        calendar_words.SAFE_ORDER,
        rules_in_force(problem),
        *calendar_words.assumptions(problem),
        pinning_line(result),
    )
    return summary_table(result, figures, words)


def _paid(problem: Problem, paid: Spend) -> Row:
    sums = paid.monthly, paid.one_off, paid.total, paid.fees, paid.port_monthly + paid.port_one_off
    return *map(str, days_of(problem, paid.start, paid.end)), *sums


def _spend(result: Result) -> Grid:
    columns = dict.fromkeys(("year", "first_day", "last_day", *_SPEND), True)
    rows = ((year, *_paid(result.problem, paid)) for year, paid in enumerate(spend(result), 1))
    return _with_currency(result.problem, columns, rows)


def _periods(result: Result) -> Grid:
    problem, calendar = result.problem, calendar_of(result.design)

    def rows() -> Iterator[Row]:
        for number, period in enumerate(calendar.periods, 1):
            paid = spend_between(calendar, period.start, period.end)
            bill, traffic = (
                paid.monthly / (paid.end - paid.start),
                period_traffic(problem, paid.end),
            )
            yield number, *_paid(problem, paid), bill, traffic, problem.unit

    names = ("period", "first_day", "last_day", *_SPEND, "monthly_bill", "traffic")
    return _with_currency(
        problem, dict.fromkeys(names, True) | {"unit": bool(problem.unit)}, rows()
    )


_CIRCUIT = ("carrier", "link", "from", "to", "circuit", "reference", "term", "quantity")


def _circuit(problem: Problem, span: Span) -> Row:
    link = problem.links[span.link]
    place = link.id, problem.sites[link.a].name, problem.sites[link.b].name
    return span.carrier, *place, span.circuit, span.reference, span.term or None, span.count


def _actions(result: Result) -> Grid:
    """The one-off charges and the ports' add up to the one-off spend."""
    problem = result.problem

    def row(step: int, action: Action) -> Row:
        when = step, str(action.day), str(action.due), "late" * action.late, action.kind
        if not (span := action.span):
            return *when, *[None] * (len(_CIRCUIT) + 4), calendar_words.rerouting(problem, action)
        count = span.count if action.kind == "order" else -span.count
        ports = count * span.port_monthly, max(count, 0) * span.port_one_off
        return *when, *_circuit(problem, span), *action_money(action), *ports, None

    names = ("step", "date", "due", "late", "action", *_CIRCUIT, "monthly_change", "one_off")
    columns = dict.fromkeys(names, True)
    columns |= dict.fromkeys(("port_monthly_change", "port_one_off"), bool(problem.ports))
    rows = (row(step, action) for step, action in enumerate(actions(result), 1))
    return _with_currency(problem, columns | {"change": True}, rows)


def _carriers(result: Result) -> Grid:
    years = (f"year_{year}" for year in range(1, len(spend(result)) + 1))
    columns = dict.fromkeys(("carrier", "to_order", "to_cancel", *years, "total"), True)
    rows = ((*row, *paid, sum(paid)) for *row, paid in carrier_sums(result))
    return _with_currency(result.problem, columns, rows)


def _circuits(result: Result) -> Grid:
    """Its charges are for one circuit. The last columns are a timeline: how many in each period."""
    problem, calendar = result.problem, calendar_of(result.design)
    edges, periods = Timeline(problem).edges.tolist(), range(problem.periods)

    def row(span: Span) -> Row:
        days = map(str, days_of(problem, edges[span.first], edges[span.end]))
        charges = span.monthly, span.one_off, span.exit_fee, span.port_monthly, span.port_one_off
        return (
            "in service" if span.in_service else "ordered",
            *_circuit(problem, span),
            *(days if span.end else (None, None)),
            *charges,
            problem.currency,
            *(span.count if span.first <= period < span.end else None for period in periods),
        )

    names = ("origin", *_CIRCUIT, "first_day", "last_day", "monthly", "one_off", "exit_fee")
    columns = dict.fromkeys(names, True)
    columns |= dict.fromkeys(("port_monthly", "port_one_off"), bool(problem.ports))
    columns |= {"currency": bool(problem.currency)}
    columns |= {str(date_of(problem, edges[period])): True for period in periods}
    return only(columns, map(row, calendar.spans))


def _metrics(result: Result) -> Grid:
    """Only those that change. A link that is down has none."""
    problem = result.problem
    header = ("period", "link", "from", "to", "date", "metric", "reverse_metric")
    rows: list[Row] = [(*header, "metric_before", "reverse_metric_before")]
    for action, index, before, after in metric_changes(result):
        link = problem.links[index]
        place = link.id, problem.sites[link.a].name, problem.sites[link.b].name
        metrics = *(after or (None, None)), *(before or (None, None))
        rows.append((action.period + 1, *place, str(action.day), *metrics))
    return rows


def _loads(result: Result) -> Grid:
    periods = calendar_of(result.design).periods
    tables = [load_table(result.problem, period.design) for period in periods]
    rows = ((number, *row) for number, table in enumerate(tables, 1) for row in table[1:])
    return [("period", *tables[0][0]), *rows]


def _routes(result: Result) -> Grid:
    """Every demand in the first period, and in the others only those that move."""
    timeline, rows = Timeline(result.problem), list[dict[Value, Value]]()
    header, before = dict[Value, None](), dict[Value, list[tuple[Value, Value]]]()
    for period in sorted({0, *(k.period for k in actions(result) if k.kind == "reroute")}):
        design = calendar_of(result.design).periods[period].design
        names, *table = route_table(timeline.sized(period), design, detailed=True)
        own = [{"period": period + 1, **dict(zip(names, row, strict=True))} for row in table]
        now: dict[Value, list[tuple[Value, Value]]] = {}
        for row in own:
            now.setdefault(row["demand"], []).append((row["links"], row.get("backup_links")))
        rows += (row for row in own if now[row["demand"]] != before.get(row["demand"]))
        header, before = header | dict.fromkeys(("period", *names)), now
    return [tuple(header), *(tuple(map(row.get, header)) for row in rows)]


_TABLES = {
    "summary": _summary,
    "spend": _spend,
    "actions": _actions,
    "carriers": _carriers,
    "circuits": _circuits,
    "periods": _periods,
    "metrics": _metrics,
    "loads": _loads,
    "routes": _routes,
}
