"""A calendar as tables for people to read: in the terminal, in the app and on the page."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from trunkline.core.analysis.over_time import actions, calendar_of, days_of, period_traffic, spend
from trunkline.core.calendar.actions import Action, Spend, spend_between
from trunkline.core.carriers import carrier_key
from trunkline.core.formats.reports import calendar_words
from trunkline.core.formats.reports.calendar_words import in_round_figures, total_of
from trunkline.core.formats.reports.listings import names_of_links, only
from trunkline.core.formats.tables.sheet import Grid, Value
from trunkline.core.periods import Calendar, Span
from trunkline.core.result import Result
from trunkline.core.routing.metric_rules import metric_words
from trunkline.core.routing.metrics import network_today


def link_names(result: Result) -> dict[int, str]:
    """Each link that the calendar has in any period."""
    periods = calendar_of(result.design).periods
    return names_of_links(result.problem, {i for period in periods for i in period.design.leases})


def spend_grid(result: Result) -> Grid:
    """The spend in each year, and in a last row all of it."""
    problem, calendar = result.problem, calendar_of(result.design)
    rounded = in_round_figures(result)
    whole = spend_between(calendar, 0, problem.term_months)
    columns = dict.fromkeys(("year", "from", "to", "monthly charges", "one-off", "total"), True)
    columns |= {"of which fees": bool(whole.fees), "of which ports": bool(problem.ports)}

    def row(name: str, paid: Spend) -> tuple[Value, ...]:
        sums = (
            paid.monthly,
            paid.one_off,
            paid.total,
            paid.fees,
            paid.port_monthly + paid.port_one_off,
        )
        return name, *map(str, days_of(problem, paid.start, paid.end)), *map(rounded, sums)

    years = (row(f"Year {year}", paid) for year, paid in enumerate(spend(result), 1))
    return only(columns, (*years, row("Total", whole)))


def comparison_grid(result: Result) -> Grid:
    """The calendar beside the two plans that need none. It has no rows if neither is known."""
    calendar, rounded = calendar_of(result.design), in_round_figures(result)

    def row(name: str, cost: float, holds: str = "holds for the whole term") -> tuple[Value, ...]:
        sums = total_of(result, cost), cost, total_of(result, cost) - total_of(result)
        return name, *map(rounded, sums), holds

    rows = [] if calendar.day_one is None else [row(calendar_words.DAY_ONE, calendar.day_one)]
    if kept := calendar.unchanged:
        holds = calendar_words.lifetime(result.problem, kept)
        rows.append(row(calendar_words.UNCHANGED, kept.cost, holds))
    header = ("plan", "total", "a month", "difference", "its network")
    return [header, *([row("This calendar", result.cost), *rows] if rows else [])]


def paid_for(calendar: Calendar, span: Span, year: Spend) -> float:
    """What its carrier charges for these circuits in a year."""
    edges = [0.0, *(period.end for period in calendar.periods)]
    start, end = edges[span.first], edges[span.end]
    rent = span.monthly * max(min(end, year.end) - max(start, year.start), 0.0)
    dated = ((start, span.one_off), (end, span.exit_fee))
    return span.count * (
        rent + sum(once for month, once in dated if year.start <= month < year.end)
    )


def carrier_sums(result: Result) -> Iterator[tuple[str, int | None, int | None, list[float]]]:
    """Each carrier's circuits to order and to cancel, and its charges by year; then all else."""
    calendar, years = calendar_of(result.design), spend(result)
    by_carrier: defaultdict[str, list[Span]] = defaultdict(list)
    for span in calendar.spans:
        by_carrier[carrier_key(span.carrier)].append(span)
    for key in sorted(by_carrier, key=lambda key: (not key, key)):
        spans = by_carrier[key]
        yield (
            spans[0].carrier if key else "(not named)",
            sum(span.count for span in spans if not span.in_service),
            sum(span.count for span in spans if span.end < len(calendar.periods)),
            [math.fsum(paid_for(calendar, span, year) for span in spans) for year in years],
        )
    ports = [year.port_monthly + year.port_one_off for year in years]
    rest = [
        year.total - own - math.fsum(paid_for(calendar, span, year) for span in calendar.spans)
        for year, own in zip(years, ports, strict=True)
    ]
    for name, sums in (("(ports)", ports), ("(other charges)", rest)):
        if sum(sums) > 1e-9 * total_of(result):
            yield name, None, None, sums


def carriers_grid(result: Result) -> Grid:
    """The same as a table. It has no rows if no carrier is named."""
    rounded, years = in_round_figures(result), range(1, len(spend(result)) + 1)
    header = ("carrier", "order", "cancel", *(f"year {year}" for year in years), "total")
    if not any(span.carrier for span in calendar_of(result.design).spans):
        return [header]
    sums = carrier_sums(result)
    return [header, *((*row, *map(rounded, (*paid, sum(paid)))) for *row, paid in sums)]


def action_money(action: Action) -> tuple[float, float]:
    """What it does to its carrier's monthly bill, and what that carrier charges once."""
    if not (span := action.span):
        return 0.0, 0.0
    if action.kind == "order":
        return span.count * span.monthly, span.count * span.one_off
    return -span.count * span.monthly, span.count * span.exit_fee


def actions_in(result: Result, period: int | None = None) -> list[Action]:
    """The rows of `actions_grid`."""
    return [action for action in actions(result) if period in (None, action.period)]


def actions_grid(result: Result, period: int | None = None) -> Grid:
    """What to do, in a safe order; or only what takes effect as one period begins."""
    listed, names = actions_in(result, period), link_names(result)
    spans = [action.span for action in listed if action.span]
    columns = {
        "date": period is None,
        "action": True,
        "order by": any(action.due < action.day for action in listed),
        "carrier": any(span.carrier for span in spans),
        "link": True,
        "circuits": bool(spans),
        "reference": any(span.reference for span in spans),
        "term": any(action.kind == "order" for action in listed),
        "monthly": bool(spans),
        "one-off": any(action_money(action)[1] for action in listed),
    }

    def row(action: Action) -> Sequence[Value]:
        when = str(action.day), action.kind
        if not (span := action.span):
            return *when, "", "", calendar_words.rerouting(result.problem, action), *[None] * 5
        is_order = action.kind == "order"
        due = f"{action.due}{' LATE' * action.late}" * is_order
        what = span.carrier or "-", names[span.link], f"{span.count} x {span.circuit}"
        term = f"{span.term or result.problem.term_months:g} mo{' assumed' * (not span.term)}"
        return *when, due, *what, span.reference, term * is_order, *action_money(action)

    return only(columns, map(row, listed))


def periods_grid(result: Result) -> Grid:
    """Each period's traffic, the size of its network, and its bills."""
    problem, calendar = result.problem, calendar_of(result.design)
    rounded = in_round_figures(result)
    rows: list[Sequence[Value]] = [
        ("period", "from", "to", "traffic", "links", "circuits", "monthly", "one-off")
    ]
    for at, period in enumerate(calendar.periods):
        leases = period.design.leases.values()
        bills = math.fsum(k.monthly for k in leases), math.fsum(k.one_off for k in leases)
        rows.append(
            (
                at + 1,
                *map(str, days_of(problem, period.start, period.end)),
                period_traffic(problem, period.end),
                sum(bool(lease.capacity) for lease in leases),
                sum(span.count for span in calendar.spans if span.first <= at < span.end),
                *map(rounded, bills),
            )
        )
    return rows


def metric_changes(
    result: Result,
) -> Iterator[tuple[Action, int, tuple[int, int | None] | None, tuple[int, int | None] | None]]:
    """Each link whose metrics an action changes, and those before and after. None is down."""
    periods = calendar_of(result.design).periods
    metrics = [network_today(result.problem).metrics, *(p.design.metrics for p in periods)]
    for action in actions(result) if any(metrics[1:]) else ():
        before, after = metrics[action.period : action.period + 2]
        yield from ((action, i, before.get(i), after.get(i)) for i in action.changed)


def metrics_grid(result: Result, period: int | None = None) -> Grid:
    """The metrics to configure. It has no rows unless routing is by metrics."""
    changes = [each for each in metric_changes(result) if period in (None, each[0].period)]
    names = names_of_links(result.problem, (index for _, index, _, _ in changes))
    rows = (
        (str(action.day), names[index], *(metric_words(k) if k else "down" for k in both))
        for action, index, *both in changes
    )
    return only({"date": period is None, "link": True, "metric before": True, "metric": True}, rows)
