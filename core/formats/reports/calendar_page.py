"""A calendar as one HTML page, for whoever signs the orders and budgets for them."""

from collections.abc import Iterator

from trunkline.core.analysis.over_time import (
    actions,
    busiest_period,
    period_name,
    spend,
)
from trunkline.core.analysis.renewal import bill_for_the_term
from trunkline.core.calendar.actions import Spend
from trunkline.core.calendar.views import period_view
from trunkline.core.formats.reports import (
    assurance,
    calendar_listings,
    calendar_words,
    charts,
    decision,
    html,
    listings,
    wording,
)
from trunkline.core.formats.reports.pinning import pinning_line
from trunkline.core.formats.reports.svg_map import draw_map
from trunkline.core.formats.reports.svg_timeline import draw_timeline
from trunkline.core.formats.tables.sheet import Grid
from trunkline.core.result import Result
from trunkline.core.support.text import grouped
from trunkline.core.version import VERSION


def write_calendar_page(result: Result) -> str:
    """The spend, what to do and when, the network over time, and the grounds for it."""
    problem, bill = result.problem, bill_for_the_term(result)
    busiest = busiest_period(problem)
    notices = (
        *assurance.faults(result),
        calendar_words.late_warning(result),
        decision.protection_bought(result, bill),
        pinning_line(result),
        assurance.illustrative_prices(problem),
    )
    failure_heading, *failures = assurance.failure_section(
        *period_view(problem, result.design, busiest)
    )
    return html.page(
        f"Network calendar: {problem.name}",
        [
            html.heading(calendar_words.sentence(result), 1),
            _lead(result),
            *(html.element("p", words, "notice") for words in notices),
            *_money(result),
            *_what_to_do(result),
            html.heading("Timeline of the circuits"),
            *draw_timeline(result),
            *_periods(result),
            failure_heading,
            html.paragraph(f"This is {period_name(problem, busiest)}, which has most traffic."),
            *failures,
            *assurance.bound_section(result, bill),
            *assurance.assumption_section(result, bill),
            html.element("footer", f"Planned with Trunkline {VERSION}."),
        ],
    )


def _lead(result: Result) -> str:
    problem, rounded = result.problem, calendar_words.in_round_figures(result)
    today = bill_for_the_term(result).today
    remark = f"{grouped(rounded(result.cost))} a month on average"
    remark += "" if today is None else f"; today's bill is {grouped(rounded(today))}"
    years = [
        (_year_name(year, paid), (paid.monthly, paid.one_off), grouped(rounded(paid.total)))
        for year, paid in enumerate(spend(result), 1)
    ]
    kinds = {"monthly charges": html.BLUE, "one-off charges": "#e0a030"}
    unit = f" ({problem.currency})" * bool(problem.currency)
    return decision.headline(
        f"Spend over {wording.months(problem.term_months)}",
        grouped(rounded(calendar_words.total_of(result))),
        problem.currency,
        remark,
        charts.stacked_bars(years, kinds, f"Spend by year{unit}"),
    )


def _year_name(year: int, paid: Spend) -> str:
    """A last year that is cut short says so, or its bar would look like a fall in the spend."""
    months = paid.end - paid.start
    return f"Year {year}" + f" ({months:g} mo)" * (months < 12)


def _section(result: Result, title: str, grid: Grid, *, has_total: bool = False) -> Iterator[str]:
    if grid[1:]:
        yield html.heading(wording.titled(result.problem, title, grid))
        yield html.table(grid, [*[""] * len(grid[2:]), "total" * has_total])


def _money(result: Result) -> Iterator[str]:
    yield from _section(
        result, "Spend by year", calendar_listings.spend_grid(result), has_total=True
    )
    yield html.element("small", "Each figure is rounded on its own. Fees are for cancelling early.")
    yield html.paragraph(calendar_words.commitments(result))
    yield from _section(result, "Compared with", calendar_listings.comparison_grid(result))
    yield html.element("small", calendar_words.shortfall(result))
    if (carriers := calendar_listings.carriers_grid(result))[1:]:
        counts = (sum(int(row[at] or 0) for row in carriers[1:]) for at in (1, 2))
        years = calendar_listings.spend_grid(result)
        grid = [*carriers, ("Total", *counts, *(row[years[0].index("total")] for row in years[1:]))]
        yield from _section(result, "Circuits and spend by carrier", grid, has_total=True)


def _what_to_do(result: Result) -> Iterator[str]:
    if not (days := {action.period: action.day for action in actions(result)}):
        return
    yield html.heading(wording.titled(result.problem, "What to do, and when", [["monthly"]]))
    ports = "Charges are the carriers', without ports." * bool(result.problem.ports)
    yield html.paragraph(calendar_words.SAFE_ORDER, ports)
    for period, day in days.items():
        header, *rows = calendar_listings.actions_grid(result, period)
        kinds = [
            action.kind + " late" * action.late
            for action in calendar_listings.actions_in(result, period)
        ]
        yield html.heading(html.day(day), 3)
        yield html.table([header, *([cell or None for cell in row] for row in rows)], kinds)
        if (metrics := calendar_listings.metrics_grid(result, period))[1:]:
            yield html.paragraph(
                "The circuits are sized for these metrics, which are set that day."
            )
            yield html.table(metrics)


def _periods(result: Result) -> Iterator[str]:
    """A period in which nothing changes has the map of the one before."""
    problem, periods = result.problem, calendar_listings.periods_grid(result)
    changing = sorted({0, *(action.period for action in actions(result))})
    yield from _section(result, "The network in each period", periods)
    yield html.tabs({f"Period {period + 1}": _network(result, period) for period in changing})
    if len(changing) < problem.periods:
        yield html.element("small", "A period that has no map keeps the network of the one before.")


def _network(result: Result, period: int) -> str:
    problem, design = period_view(result.problem, result.design, period)
    links = listings.links_grid(problem, design)
    loads = html.folded(
        wording.titled(problem, "Link loads on its last day", links), html.table(links)
    )
    name = html.heading(period_name(result.problem, period).capitalize(), 3)
    return name + draw_map(problem, design) + loads
